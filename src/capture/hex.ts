/** Hex text as people paste it: whole frames or bare PDUs, one or many. */
import { type Frame, LINKTYPE_BARE_PDU, LINKTYPE_ETHERNET } from '../../dissectors/link/frame.js';
import { dissectPacket, findPdu } from '../../dissectors/packet.js';
import { FormatError } from '../io/errors.js';
import { decodeText, MIB } from '../io/text-file.js';
import { parseHexDump, type Run } from './hex-dump.js';
import type { Parser } from './parser.js';

export const MAX_HEX_TEXT = 4 * MIB;

/** Pasted bytes do not say what link they came from: a bare PDU, Ethernet, LLC, SLL, SLL2, PPP or HDLC, raw IP, Frame Relay. */
const LIKELY_LINKS = [LINKTYPE_BARE_PDU, LINKTYPE_ETHERNET, 100, 113, 276, 9, 101, 107];
/** Enough for the link headers and the PDU's own. */
const HEAD = 512;
const SMALLEST_FRAME = 60;

function asFrame(bytes: Buffer, linkType: number, wireLength = bytes.length): Frame {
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

/** The link type under which the bytes hold IS-IS, and how long their frame says it is. */
function recognize(bytes: Buffer): { linkType: number; length: number } | undefined {
  for (const linkType of LIKELY_LINKS) {
    const carrier = findPdu(asFrame(bytes.subarray(0, HEAD), linkType, Infinity));
    if (typeof carrier === 'number') continue;
    const { record } = dissectPacket(carrier, {});
    if (record.pdu === 'unknown') continue;
    return {
      linkType,
      length: carrier.pduOffset + ('pduLength' in record ? record.pduLength : bytes.length + 1),
    };
  }
  return undefined;
}

/** Without offsets, a new frame is told from the next line of the last one by the PDU's length. */
function splitRun(run: Run): Buffer[] {
  const all = Buffer.concat(run.lines);
  if (run.origin !== undefined) return [all];
  const parts: Buffer[] = [];
  let [start, at] = [0, 0];
  let wanted = recognize(all)?.length ?? 1;
  for (const line of run.lines) {
    const next = at - start >= wanted ? recognize(all.subarray(at)) : undefined;
    if (next) {
      parts.push(all.subarray(start, at));
      [start, wanted] = [at, next.length];
    }
    at += line.length;
  }
  return [...parts, all.subarray(start)];
}

function whyNoIsis(bytes: Buffer): string {
  const swapped = Buffer.from(bytes.subarray(0, bytes.length & ~1)).swap16();
  if (recognize(swapped))
    return 'the bytes of each word are swapped, as plain hexdump prints them; use hexdump -C or xxd';
  const inside = bytes.findIndex((byte, at) => byte === 0x83 && bytes[at + 2] === 1 && bytes[at + 5] === 1);
  if (inside > 0)
    return `a PDU seems to start at byte ${inside}, after a link header that is not recognized; paste from the 83 on`;
  return `the hex holds no IS-IS: it starts with ${bytes.toString('hex', 0, 4)}, and a PDU starts with 83`;
}

function framesOf(runs: readonly Run[]): Frame[] {
  const frames: Frame[] = [];
  let found = false;
  for (const bytes of runs.flatMap(splitRun)) {
    const last = frames.at(-1);
    const seen = recognize(bytes);
    found ||= seen !== undefined;
    // A paste that is shorter than its PDU was cut by whoever printed it, which is no fault of the sender.
    if (seen) frames.push(asFrame(bytes, seen.linkType, Math.max(seen.length, bytes.length)));
    else if (last && last.bytes.length < last.wireLength && runs[0].origin === undefined)
      last.bytes = Buffer.concat([last.bytes, bytes]);
    else if (bytes.length >= SMALLEST_FRAME / 2) frames.push(asFrame(bytes, LINKTYPE_ETHERNET));
  }
  return found ? frames : [];
}

export class HexParser implements Parser {
  private readonly chunks: Buffer[] = [];
  private size = 0;

  /** `parserFor` finds the parser of a capture file, in case the text is a dump of a whole one. */
  constructor(private readonly parserFor: (head: Buffer) => Parser | undefined) {}

  push(chunk: Buffer): void {
    this.chunks.push(chunk);
    this.size += chunk.length;
    if (this.size > MAX_HEX_TEXT)
      throw new FormatError(
        `is not a capture, and as hex text it is over the limit of ${MAX_HEX_TEXT / MIB} MiB`,
      );
  }

  end(frames: Frame[]): void {
    const runs = parseHexDump(decodeText(Buffer.concat(this.chunks)));
    if (runs.length === 0) throw new FormatError('is not a pcap or pcapng capture, and holds no hex dump');
    const all = Buffer.concat(runs.flatMap((run) => run.lines));
    const file = this.parserFor(all);
    if (file) {
      file.push(all, frames);
      file.end(frames);
      return;
    }
    // Blank lines inside the link header leave no run that can be recognized alone.
    let found = framesOf(runs);
    if (found.length === 0)
      found = framesOf([{ lines: runs.flatMap((run) => run.lines), size: all.length, origin: undefined }]);
    if (found.length === 0) throw new FormatError(whyNoIsis(all));
    for (const frame of found) frames.push({ ...frame, number: frames.length + 1 });
  }
}
