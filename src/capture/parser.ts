import type { Frame } from '../../dissectors/link/frame.js';
import { FormatError } from '../io/errors.js';
import { MIB } from '../io/text-file.js';
import type { PrintedText } from './printed/text.js';

export const MAX_RECORD = 16 * MIB;

/** Turns the chunks of one file into frames. Both methods throw FormatError after adding what they could read. */
export interface Parser {
  push(chunk: Buffer, frames: Frame[]): void;
  end(frames: Frame[]): void;
  /** After the end, if the input was a router's printed database. Its LSPs are not among the frames. */
  readonly printed?: PrintedText;
}

/** Holds the start of a record that spans chunks, and joins it once, when the record is whole. */
export class Backlog {
  size = 0;
  private chunks: Buffer[] = [];
  private needed = 0;

  /** `needed` is how many bytes, `rest` included, the parser needs before it can go on. */
  keep(rest: Buffer, needed: number): void {
    this.chunks = rest.length > 0 ? [rest] : [];
    this.size = rest.length;
    this.needed = needed;
  }

  get held(): Buffer {
    return Buffer.concat(this.chunks);
  }

  /** Calls `parse` with data that starts on a record. Only the record that spans chunks is copied. */
  feed(chunk: Buffer, parse: (data: Buffer) => void): void {
    while (this.size > 0) {
      const missing = this.needed - this.size;
      if (chunk.length < missing) {
        this.chunks.push(chunk);
        this.size += chunk.length;
        return;
      }
      parse(Buffer.concat([...this.chunks, chunk.subarray(0, missing)]));
      chunk = chunk.subarray(missing);
    }
    if (chunk.length > 0) parse(chunk);
  }
}

/** Bytes as a frame with no number, time or interface. */
export function timelessFrame(bytes: Uint8Array, linkType: number, wireLength = bytes.length): Frame {
  return {
    number: 0,
    seconds: undefined,
    nanoseconds: 0,
    digits: 0,
    linkType,
    bytes,
    wireLength,
    port: undefined,
  };
}

export function afterFrame(count: number): string {
  return count === 0 ? 'before its first frame' : `after frame ${count}`;
}

export function tooLarge(what: string, length: number, count: number): FormatError {
  return new FormatError(
    `damaged ${afterFrame(count)}: a ${what} claims ${length} bytes, over the limit of ${MAX_RECORD / MIB} MiB`,
  );
}
