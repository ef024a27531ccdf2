/** Where the bytes of a capture come from. */
import { open } from 'node:fs/promises';

/** A path, `-` for standard input, the file's bytes, or a stream of them. */
export type CaptureInput = string | Uint8Array | AsyncIterable<Uint8Array>;

export interface Source {
  /** For messages. */
  name: string;
  input: CaptureInput;
}

const CHUNK = 256 * 1024;

export function sourceOf(input: CaptureInput): Source {
  if (typeof input !== 'string') return { name: 'input', input };
  return { name: input === '-' ? 'standard input' : input, input };
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Reads only when asked for the next chunk, so a slow consumer holds the reading back. */
export async function* chunksOf(input: CaptureInput): AsyncGenerator<Buffer> {
  if (input instanceof Uint8Array) {
    yield asBuffer(input);
  } else if (input === '-' || typeof input !== 'string') {
    for await (const chunk of input === '-' ? (process.stdin as AsyncIterable<Buffer>) : input)
      yield asBuffer(chunk);
  } else {
    const file = await open(input);
    try {
      for (;;) {
        const { buffer, bytesRead } = await file.read(Buffer.allocUnsafeSlow(CHUNK), 0, CHUNK, null);
        if (bytesRead === 0) return;
        yield buffer.subarray(0, bytesRead);
      }
    } finally {
      await file.close();
    }
  }
}
