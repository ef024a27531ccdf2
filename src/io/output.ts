/** Buffered, blocking output: a slow reader holds the program back, and memory stays flat. */
import { writeSync } from 'node:fs';
import { naming } from './errors.js';

const CAPACITY = 256 * 1024;
/** A UTF-16 code unit takes at most this many bytes in UTF-8. */
const WORST_CASE = 3;

export type Sink = (bytes: Uint8Array) => void;

/** The reader went away, as `head` does. */
class Closed extends Error {}

export function writeAll(fd: number, name: string, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length;) {
    try {
      at += writeSync(fd, bytes, at);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EPIPE' || code === 'EOF' || code === 'ECONNRESET') throw new Closed();
      if (code !== 'EAGAIN') throw naming(name, error);
      // Another process made the pipe non-blocking, and it is full.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

export class Output {
  /** Renderers on the hot path write here directly, after `reserve`, and move `at`. */
  buffer = Buffer.allocUnsafeSlow(CAPACITY);
  view = new DataView(this.buffer.buffer);
  at = 0;
  closed = false;
  private flushes = 0;

  constructor(private readonly sink: Sink) {}

  static standard(isTerminal: boolean): Output {
    // Only process.stdout knows how to send UTF-8 to a Windows console.
    if (isTerminal) return new Output((bytes) => void process.stdout.write(Buffer.from(bytes)));
    return new Output((bytes) => {
      writeAll(1, 'standard output', bytes);
    });
  }

  reserve(size: number): void {
    if (this.at + size <= this.buffer.length) return;
    this.flush();
    if (size > this.buffer.length) this.use(new ArrayBuffer(size));
  }

  use(memory: ArrayBuffer): void {
    this.buffer = Buffer.from(memory);
    this.view = new DataView(memory);
  }

  /** Returns how many bytes the text took. */
  write(text: string): number {
    this.reserve(WORST_CASE * text.length);
    const size = this.buffer.write(text, this.at);
    this.at += size;
    return size;
  }

  /** As `write`, and faster for a few ASCII characters. */
  writeShort(text: string): void {
    this.reserve(text.length);
    const { buffer, at } = this;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code > 0x7f) return void this.write(text);
      buffer[at + i] = code;
    }
    this.at += text.length;
  }

  line(text = ''): void {
    this.write(text);
    this.newline();
  }

  newline(): void {
    this.reserve(1);
    this.buffer[this.at++] = 0x0a;
  }

  bytes(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.buffer.set(bytes, this.at);
    this.at += bytes.length;
  }

  /** Calls `write`, and returns a copy of what it wrote, unless some of that has left the buffer. */
  recording(write: () => void): Uint8Array | undefined {
    const { at, flushes } = this;
    write();
    return flushes === this.flushes ? new Uint8Array(this.buffer.subarray(at, this.at)) : undefined;
  }

  flush(): void {
    const pending = this.buffer.subarray(0, this.at);
    this.at = 0;
    this.flushes++;
    this.send(pending);
  }

  close(): void {
    this.flush();
  }

  private send(pending: Uint8Array): void {
    try {
      if (pending.length > 0 && !this.closed) this.sink(pending);
    } catch (error) {
      this.closed = true;
      if (!(error instanceof Closed)) throw error;
    }
  }
}
