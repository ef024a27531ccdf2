/** The lines of a hex dump, gathered into runs of bytes. */
import { stripVTControlCharacters } from 'node:util';
import { FormatError } from '../io/errors.js';
import { parseHexLine } from './hex-line.js';

const MAX_REPEAT = 65536;

export interface Run {
  /** The bytes of each line. */
  lines: Buffer[];
  size: number;
  /** The first line's offset, as written; undefined in a dump without offsets. */
  origin: string | undefined;
}

function distance(from: string, to: string, radix: 8 | 10 | 16): number {
  // Only the last digits, since FRR's offsets are 64-bit addresses.
  return parseInt(to.slice(-10), radix) - parseInt(from.slice(-10), radix);
}

function continues(run: Run, offset: string): boolean {
  const { origin } = run;
  // Only od, with its seven digits, counts in octal.
  const radixes = offset.length === 7 ? ([16, 10, 8] as const) : ([16, 10] as const);
  return origin !== undefined && radixes.some((radix) => distance(origin, offset, radix) === run.size);
}

function append(run: Run, bytes: Buffer): void {
  run.lines.push(bytes);
  run.size += bytes.length;
}

/** `hexdump` and `xxd -a` print a `*` for repeats of the line before. */
function repeatUpTo(run: Run, offset: string): void {
  const size = distance(run.origin ?? offset, offset, 16);
  const last = run.lines[run.lines.length - 1];
  while (run.size < size && size <= MAX_REPEAT) append(run, last);
}

/** A run ends at a line with no data, or where the offsets start again. */
export function parseHexDump(text: string): Run[] {
  const runs: Run[] = [];
  let interrupted = true;
  let repeats = false;
  for (const [index, line] of stripVTControlCharacters(text).split('\n').entries()) {
    const run = runs.at(-1);
    const bare = line.trim();
    if (run?.origin !== undefined && bare === '*') {
      repeats = true;
      continue;
    }
    // `hexdump` and `od` end with the total size alone.
    const closing = run?.origin !== undefined && /^[0-9a-f]{6,8}$/i.test(bare);
    const parsed = closing ? undefined : parseHexLine(line, index + 1);
    const offset = closing ? bare : parsed?.offset;
    if (run && repeats && offset !== undefined) repeatUpTo(run, offset);
    repeats = false;

    if (!parsed) {
      interrupted = true;
      continue;
    }
    if (run && (offset === undefined ? run.origin === undefined && !interrupted : continues(run, offset))) {
      append(run, parsed.bytes);
    } else if (
      run?.origin !== undefined &&
      !interrupted &&
      offset !== undefined &&
      offset !== run.origin &&
      !/^0+$/.test(offset)
    ) {
      throw new FormatError(
        `line ${index + 1}: offset ${offset} follows ${run.size} bytes, so a line before it is missing, short or repeated`,
      );
    } else {
      runs.push({ lines: [parsed.bytes], size: parsed.bytes.length, origin: offset });
    }
    interrupted = false;
  }
  return runs;
}
