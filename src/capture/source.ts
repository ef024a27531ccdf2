/** Where the bytes of a capture come from. */
import { closeSync, createReadStream, openSync, readSync, statSync } from 'node:fs';

/** A path, `-` for standard input, the file's bytes, or a stream of them. */
export type CaptureInput = string | Uint8Array | AsyncIterable<Uint8Array>;

export interface Source {
  /** For messages. */
  name: string;
  input: CaptureInput;
}

/** Small enough that a chunk is garbage before it is promoted to the old generation. */
const CHUNK = 64 * 1024;

export function sourceOf(input: CaptureInput): Source {
  if (typeof input !== 'string') return { name: 'input', input };
  return { name: input === '-' ? 'standard input' : input, input };
}

async function* fileChunks(path: string): AsyncGenerator<Buffer> {
  const file = openSync(path, 'r');
  try {
    for (;;) {
      // A thread pool would take longer to hand the read over than the read takes.
      const buffer = Buffer.allocUnsafeSlow(CHUNK);
      const size = readSync(file, buffer);
      if (size === 0) return;
      yield buffer.subarray(0, size);
      await new Promise(setImmediate);
    }
  } finally {
    closeSync(file);
  }
}

function streamOf(input: CaptureInput): AsyncIterable<Uint8Array> | Uint8Array[] {
  if (input instanceof Uint8Array) return [input];
  if (typeof input !== 'string') return input;
  if (input === '-') return process.stdin;
  return statSync(input).isFile() ? fileChunks(input) : createReadStream(input);
}

/**
 * Reads only when asked for the next chunk, so a slow consumer holds the reading back.
 * @internal Keeps Node's types out of the library's.
 */
export async function* chunksOf(
  input: CaptureInput,
  onBytes?: (count: number) => void,
): AsyncGenerator<Buffer> {
  for await (const chunk of streamOf(input)) {
    onBytes?.(chunk.length);
    yield Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
  }
}
