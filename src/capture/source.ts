/** Where the bytes of a capture come from. */
import { closeSync, createReadStream, openSync, readSync, statSync } from 'node:fs';
import type { Ending } from './live/ending.js';

/** A path, `-` for standard input, the file's bytes, or a stream of them. */
export type CaptureInput = string | Uint8Array | AsyncIterable<Uint8Array>;

/** What an input has that may go on for ever: an interface, a pipe, or a file that is followed as it grows. */
export interface Live {
  /** Shared by the live inputs of a run. */
  ending: Ending;
  /** A sentence for each loss before the input reached us, known once it has ended. */
  losses: string[];
  /** Resolves once no frame will be missed. Absent where none can be. */
  ready?: Promise<void>;
  /** A part of the input that has not appeared yet, as a sentence. */
  lacking?: string;
  /** Known once the start of a compressed file has been unpacked. Text is not followed as it grows. */
  holdsText?: boolean;
}

export interface Source {
  /** For messages. */
  name: string;
  input: CaptureInput;
  live?: Live;
}

/** Small enough that a chunk is garbage before it is promoted to the old generation. */
const CHUNK = 64 * 1024;
/** Signals and timers get their turn after the first chunk, and then this often. */
const CHUNKS_PER_TURN = 8;

export function sourceOf(input: CaptureInput): Source {
  if (typeof input !== 'string') return { name: 'input', input };
  return { name: input === '-' ? 'standard input' : input, input };
}

/** From where the descriptor stands to the present end of its file. */
export async function* chunksFrom(file: number): AsyncGenerator<Uint8Array> {
  for (let count = 0; ; count++) {
    // A thread pool would take longer to hand the read over than the read takes.
    const buffer = Buffer.allocUnsafeSlow(CHUNK);
    const size = readSync(file, buffer);
    if (size === 0) return;
    yield buffer.subarray(0, size);
    if (count % CHUNKS_PER_TURN === 0) await new Promise(setImmediate);
  }
}

async function* fileChunks(path: string): AsyncGenerator<Uint8Array> {
  const file = openSync(path, 'r');
  try {
    yield* chunksFrom(file);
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
