/**
 * Text as tools print it and people paste it: a router's database, or the hex of whole frames or bare PDUs, one or
 * many, or of a capture file.
 */
import { stripVTControlCharacters } from 'node:util';
import type { Frame } from '../../../dissectors/link/frame.js';
import { FormatError } from '../../io/errors.js';
import { decodeText, MIB } from '../../io/text-file.js';
import { compressionOf, whyTextComesFirst } from '../diagnose.js';
import type { Parser } from '../parser.js';
import { PrintedParser } from '../printed/parser.js';
import type { PrintedText } from '../printed/text.js';
import { framesOf, readingsOf } from './packets.js';
import type { Run } from './runs.js';
import { notationFault, readDump, summaryFault } from './tools.js';

export const MAX_HEX_TEXT = 4 * MIB;

/** Without the mark that mail, a comment or a container's log puts before every line. */
function unquoted(lines: string[]): string[] {
  const filled = lines.filter((line) => line.trim());
  const mark = /^ *(?:>(?: ?>)*|#|\/\/|[\w.-]+ +\|(?= ))/.exec(filled[0] ?? '')?.[0];
  return mark && filled.every((line) => line.startsWith(mark))
    ? lines.map((line) => line.slice(mark.length))
    : lines;
}

function joined(runs: readonly Run[]): Run {
  const size = runs.reduce((sum, run) => sum + run.size, 0);
  const fault = runs.find((run) => run.fault)?.fault;
  return { ...runs[0], rows: runs.flatMap(({ rows }) => rows), size, fault };
}

function whyNoIsis(bytes: Buffer): string {
  if (compressionOf(bytes)) return 'is a dump of a compressed file; turn it back into one, as xxd -r does';
  const inside = bytes.findIndex((byte, at) => byte === 0x83 && bytes[at + 2] === 1 && bytes[at + 5] === 1);
  if (inside > 0)
    return `a PDU seems to start at byte ${inside}, after a link header that is not recognized; paste from the 83 on`;
  return `the hex holds no IS-IS: it starts with ${bytes.toString('hex', 0, 4)}, and a PDU starts with 83`;
}

interface Outcome {
  frames: Frame[];
  fault: string | undefined;
}

export class TextParser implements Parser {
  printed: PrintedText | undefined;
  private database: PrintedParser | undefined;
  private readonly chunks: Buffer[] = [];
  private size = 0;

  /** `parserFor` finds the parser of a capture file, in case the text is a dump of a whole one. */
  constructor(private readonly parserFor: (head: Buffer) => Parser | undefined) {}

  push(chunk: Buffer): void {
    // At once, since a live capture has no end.
    const banner = whyTextComesFirst(chunk, this.size);
    if (banner) throw new FormatError(banner);
    (this.database ??= new PrintedParser(chunk)).push(chunk);
    this.size += chunk.length;
    if (this.size <= MAX_HEX_TEXT) this.chunks.push(chunk);
    else if (!this.database.isRecognized)
      throw new FormatError(
        `is not a capture, and as hex text it is over the limit of ${MAX_HEX_TEXT / MIB} MiB`,
      );
  }

  end(frames: Frame[]): void {
    const printed = this.database?.end();
    const isDatabase = typeof printed === 'object' && printed.sections.length > 0;
    const outcome =
      isDatabase || this.size > MAX_HEX_TEXT ? { frames: [], fault: undefined } : this.readHex();
    for (const frame of outcome.frames) frames.push(frame);
    // A summary or a table of hostnames may be pasted beside hex.
    const found = outcome.frames.length > 0 ? outcome.fault : (printed ?? outcome.fault);
    if (typeof found === 'string') throw new FormatError(found);
    this.printed = found;
  }

  private readHex(): Outcome {
    // Mail and web pages turn spaces into no-break ones.
    const text = stripVTControlCharacters(decodeText(Buffer.concat(this.chunks))).replaceAll('\xa0', ' ');
    return this.read(unquoted(text.split('\n')));
  }

  private read(lines: readonly string[]): Outcome {
    const dump = readDump(lines);
    const { runs, exact } = dump;
    const numbered = runs.filter(({ origin }) => origin !== undefined);
    const whole = exact || runs.length === 0 ? undefined : joined(numbered.length > 0 ? numbered : runs);
    const file = whole && this.readFile(whole);
    if (file) return file;

    let { frames, fault } = framesOf(dump);
    // Blank lines inside the link header leave no run that can be recognized alone.
    if (whole && numbered.length === 0 && runs.length > 1 && !fault && frames.length === 0)
      ({ frames, fault } = framesOf({ ...dump, runs: [whole] }));
    if (frames.length > 0) return { frames: frames.map((frame, i) => ({ ...frame, number: i + 1 })), fault };
    fault = notationFault(lines) ?? fault ?? (numbered.length > 0 ? undefined : summaryFault(lines));
    if (runs.length > 0) fault ??= whyNoIsis(readingsOf(joined(runs))[0]);
    return {
      frames,
      fault: fault ?? 'is not a pcap or pcapng capture, and holds no hex dump or printed IS-IS database',
    };
  }

  /** With its words backwards a file can still have a magic, so the reading with more frames is the right one. */
  private readFile(run: Run): Outcome | undefined {
    const outcomes = readingsOf(run).flatMap((bytes) => {
      const parser = this.parserFor(bytes);
      if (!parser) return [];
      const frames: Frame[] = [];
      try {
        parser.push(bytes, frames);
        parser.end(frames);
        return { frames, fault: run.fault };
      } catch (error) {
        if (!(error instanceof FormatError)) throw error;
        return { frames, fault: run.fault ?? error.message };
      }
    });
    return outcomes.sort((a, b) => b.frames.length - a.frames.length).at(0);
  }
}
