/** From the runs of a dump to its frames. */
import { type Frame, LINKTYPE_ETHERNET } from '../../../dissectors/link/frame.js';
import { findPdu } from '../../../dissectors/packet.js';
import { groupBy } from '../../util/collections.js';
import { timelessFrame } from '../parser.js';
import { type PduCandidate, recognize } from './recognize.js';
import { goesOn, type Run, startsAtZero } from './runs.js';
import type { Dump } from './tools.js';

/** Fewer bytes that are not IS-IS are an address or an ID in a title. */
const SMALLEST_OTHER = 30;
const LARGEST_WORD = 16;

interface Packet {
  run: Run;
  bytes: Buffer;
  reading: PduCandidate | undefined;
  fault?: string;
}

/** The run's bytes as they are written, and as `hexdump`, `od -x` and `xxd -e` mean them: each word backwards. */
export function readingsOf({ rows, size, wordSize }: Run): Buffer[] {
  const plain = Buffer.concat(rows);
  if (wordSize < 2 || wordSize > LARGEST_WORD) return [plain.subarray(0, size)];
  const swapped = Buffer.from(plain);
  for (let at = 0; at < swapped.length; at += wordSize) swapped.subarray(at, at + wordSize).reverse();
  return [plain.subarray(0, size), swapped.subarray(0, size)];
}

function isSure(reading: PduCandidate | undefined): boolean {
  return reading !== undefined && reading.kind !== 'doubtful';
}

/** Without offsets, a line starts a new frame if a PDU starts there, or if the one before is whole. */
function packetsOf(run: Run, maySwap: boolean): Packet[] {
  const [plain, swapped] = readingsOf(run) as [Buffer, Buffer?];
  const isSwapped =
    maySwap && swapped && recognize(plain)?.kind !== 'pdu' && recognize(swapped)?.kind === 'pdu';
  const all = isSwapped ? swapped : plain;
  const packets: Packet[] = [];
  let [start, at, reading] = [0, 0, recognize(all)];
  for (const row of run.origin === undefined ? run.rows : []) {
    const next = at - start > (reading?.start ?? 0) ? recognize(all.subarray(at)) : undefined;
    const isWhole = reading ? at - start >= reading.end : next?.kind !== 'fragment';
    if (
      next &&
      (next.kind === 'pdu' || (isWhole && (next.kind !== 'fragment' || next.linkType === reading?.linkType)))
    ) {
      packets.push({ run, bytes: all.subarray(start, at), reading });
      [start, reading] = [at, next];
    }
    at += row.length;
  }
  return [...packets, { run, bytes: all.subarray(start), reading, fault: run.fault }];
}

/** Leaves out the hex in titles and prose, and joins a PDU that a blank line or a log message has cut in two. */
function withoutProse(packets: readonly Packet[]): Packet[] {
  const hasOffsets = packets.some(({ run, reading }) => run.origin !== undefined && isSure(reading));
  const kept: Packet[] = [];
  for (const packet of packets) {
    const { run, bytes, reading, fault } = packet;
    const last = kept.at(-1);
    const isOpen = last?.run.origin === undefined && last?.reading && last.bytes.length < last.reading.end;
    if (reading?.kind === 'pdu' || startsAtZero(run)) {
      kept.push(packet);
    } else if (isOpen && run.origin === undefined && goesOn(last.run, run.lead)) {
      last.bytes = Buffer.concat([last.bytes, bytes]);
      last.fault ??= fault;
    } else if (
      hasOffsets ? run.origin !== undefined && reading : (reading ?? fault ?? bytes.length >= SMALLEST_OTHER)
    ) {
      kept.push(packet);
    }
  }
  return kept;
}

/** The first promise that no PDU, or fragment of one, keeps. */
function brokenPromise(
  { promises, advice }: Dump,
  packets: readonly Packet[],
  holdsIsis: (packet: Packet) => boolean,
): string | undefined {
  const kept = packets.filter(holdsIsis).map(({ run }) => run.first);
  let next = 0;
  const broken = promises.find((line, i) => {
    while (kept[next] < line) next++;
    return !(kept[next] < (promises.at(i + 1) ?? Infinity));
  });
  return broken === undefined
    ? undefined
    : `line ${broken + 1}: the bytes of this packet are missing or incomplete; ${advice}`;
}

/** The frames that are whole, none if none is IS-IS, and the first thing that is wrong with the others. */
export function framesOf(dump: Dump): { frames: Frame[]; fault: string | undefined } {
  const all = dump.runs.flatMap((run) => packetsOf(run, !dump.exact));
  const packets = dump.exact ? all : withoutProse(all);
  // What is not surely IS-IS is read as the same link as most of what is.
  const links = groupBy(
    packets.flatMap(({ reading }) => (reading?.kind === 'pdu' ? reading.linkType : [])),
    Number,
  );
  const usual = [...links].sort(([, a], [, b]) => b.length - a.length).at(0)?.[0];

  const frames = packets
    .filter(({ fault }) => !fault)
    .map(({ run, bytes, reading }) => {
      const linkType = (isSure(reading) ? undefined : usual) ?? reading?.linkType ?? LINKTYPE_ETHERNET;
      // A paste that is shorter than its PDU was cut by whoever printed it, which is no fault of the sender.
      return timelessFrame(bytes, linkType, run.wireLength ?? Math.max(reading?.end ?? 0, bytes.length));
    });
  const holdsIsis = ({ bytes, reading }: Packet): boolean =>
    reading !== undefined ||
    (usual !== undefined && typeof findPdu(timelessFrame(bytes, usual)) !== 'number');
  return {
    frames: packets.some(holdsIsis) ? frames : [],
    fault: packets.find(({ fault }) => fault)?.fault ?? brokenPromise(dump, packets, holdsIsis),
  };
}
