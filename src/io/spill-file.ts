/** Bytes that may outgrow memory: all but the newest are in a temporary file. */
import { readSync, unlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { createTemporary } from './draft.js';
import { naming, UserError } from './errors.js';
import { writeAll } from './output.js';
import { MIB } from './text-file.js';

const CHUNK = 64 * 1024;

/** What has been written so far, in a form that another thread can read. */
export interface Snapshot {
  fd: number;
  stored: number;
  newest: Uint8Array;
}

function readAt(fd: number, at: number, size: number): Buffer {
  const bytes = Buffer.allocUnsafe(size);
  readSync(fd, bytes, 0, size, at);
  return bytes;
}

export function* chunksIn({ fd, stored, newest }: Snapshot): Generator<Uint8Array> {
  for (let at = 0; at < stored; at += CHUNK) yield readAt(fd, at, Math.min(CHUNK, stored - at));
  yield newest;
}

export class SpillFile {
  private fd = -1;
  private stored = 0;
  private readonly buffer = Buffer.allocUnsafeSlow(MIB);
  private buffered = 0;

  get size(): number {
    return this.stored + this.buffered;
  }

  /** The parts stay together, in the file or in memory. Throws UserError if the file cannot be written. */
  append(...parts: Uint8Array[]): void {
    const size = parts.reduce((sum, part) => sum + part.length, 0);
    if (this.buffered + size > this.buffer.length) {
      this.store(this.buffer.subarray(0, this.buffered));
      this.buffered = 0;
    }
    if (size > this.buffer.length) return this.store(Buffer.concat(parts));
    for (const part of parts) {
      this.buffer.set(part, this.buffered);
      this.buffered += part.length;
    }
  }

  /** What one `append` wrote. */
  read(at: number, end: number): Buffer {
    const { fd, stored, buffer } = this;
    return at < stored ? readAt(fd, at, end - at) : Buffer.from(buffer.subarray(at - stored, end - stored));
  }

  snapshot(): Snapshot {
    return {
      fd: this.fd,
      stored: this.stored,
      newest: new Uint8Array(this.buffer.subarray(0, this.buffered)),
    };
  }

  private store(bytes: Uint8Array): void {
    try {
      if (this.fd < 0) {
        const { path, fd } = createTemporary(tmpdir(), 0o600);
        this.fd = fd;
        // With no name, it goes when the process does, however that ends.
        unlinkSync(path);
      }
      writeAll(this.fd, tmpdir(), bytes);
    } catch (error) {
      const { message } = naming(tmpdir(), error) as Error;
      throw new UserError(`${message}; the rest was not read, so set TMPDIR to a folder with free space`);
    }
    this.stored += bytes.length;
  }
}
