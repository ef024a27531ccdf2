/** What an SR segment endpoint does to an IPv6 packet (RFC 8754 §4.3.1, RFC 8986 §4, RFC 9800 §4). */
import { behaviorOf } from './behaviors.js';
import { addressOf, bitsOf, isZero } from './bits.js';
import type { SidDirectory } from './directory.js';
import type { Demand } from './msd.js';
import type { Completion, Packet, Srh } from './packet.js';
import type { Segment } from './segment.js';

interface Loaded {
  destination: string;
  left: number;
  isLast: boolean;
}

/** A damaged or cut header is read from the entry that it does have. */
function nextEntry({ list, left }: Srh, destination: string): Loaded | undefined {
  if (left > list.length) left = list.length - Number(list.at(-1) === destination);
  return left > 0 ? { destination: list[left - 1], left: left - 1, isLast: left === 1 } : undefined;
}

/**
 * RFC 9800 §4.2.1, and §4.2.8 for `isLast`. The last bits of the destination hold the position of the active CSID in
 * its container.
 */
function nextCsid(srh: Srh, destination: string, blockLength: number, size: number): Loaded | undefined {
  const bits = bitsOf(destination);
  const count = Math.floor(128 / size);
  const indexLength = Math.ceil(Math.log2(count));
  const index = parseInt(bits.slice(128 - indexLength), 2) || 0;
  const csidAt = (entry: number, position: number): string =>
    entry >= 0 && entry < srh.list.length && position >= 0
      ? bitsOf(srh.list[entry]).slice(position * size, (position + 1) * size)
      : '';
  const [left, position] = index > 0 ? [srh.left, index - 1] : [srh.left - 1, count - 1];
  const csid = csidAt(left, position);
  if (isZero(csid)) return nextEntry(srh, destination);
  const tail =
    bits.slice(blockLength + size, 128 - indexLength) + position.toString(2).padStart(indexLength, '0');
  return {
    destination: addressOf(bits.slice(0, blockLength) + csid + tail),
    left,
    isLast: left === 0 && isZero(csidAt(0, position - 1)),
  };
}

function load(
  directory: SidDirectory,
  { advert, standing }: Segment,
  srh: Srh,
  { destination = '::', payload }: Packet,
): Loaded | undefined {
  const block = directory.blockOf(bitsOf(destination));
  const { kind, compression } = behaviorOf(advert);
  // A SID that IS-IS does not list is taken for a CSID if it has an index.
  const replaces = advert ? compression === 'replace' : !isZero(bitsOf(destination).slice(-3));
  // These load no CSID, and the next position may hold the argument of an End.DT2M (RFC 9800 §4.2.7).
  const decapsulates =
    kind === 'decapsulation' || (standing === 'service' && payload === 'ethernet' && srh.left === 0);
  return block?.replace && replaces && !decapsulates
    ? nextCsid(srh, destination, block.bits.length, block.replace)
    : nextEntry(srh, destination);
}

/** RFC 8986 §4.1.1 and §4.16.3. A SID that IS-IS does not list is taken for the service that the payload needs. */
function processUpperLayer({ advert }: Segment, { srh, payload, innerDestination }: Packet): Completion {
  const { kind, payloads, usp } = behaviorOf(advert);
  const demands: Demand[] = srh && (usp || payload) ? [{ msd: usp ? 'pop' : 'decaps', value: srh.size }] : [];
  if (!payload) return { demands };
  if (kind !== 'other' && !payloads.includes(payload))
    return { demands, drop: kind === 'end' && payloads.length === 0 ? 'no-decapsulation' : 'wrong-payload' };
  return {
    demands,
    next: payload === 'ethernet' ? undefined : { dataPlane: 'ip', destination: innerDestination },
  };
}

export function completeSid(directory: SidDirectory, segment: Segment, packet: Packet): Completion {
  const { kind, psp } = behaviorOf(segment.advert);
  const { srh } = packet;
  const isGuess = kind === 'other';
  // A router that only shifts a container does not look at the SRH (RFC 9800 §4.1.1).
  if (segment.shifted) return { next: { ...packet, destination: segment.shifted }, isGuess: kind !== 'end' };
  const loaded = srh && load(directory, segment, srh, packet);
  const drop = srh && srh.left > srh.size ? 'bad-segments-left' : undefined;
  if (!srh || !loaded) return srh?.left ? { drop, isGuess: true } : processUpperLayer(segment, packet);

  const pops = psp && loaded.isLast;
  const demands: Demand[] = drop ? [] : [{ msd: 'left', value: srh.left }];
  if (pops && !drop) demands.push({ msd: 'pop', value: srh.size });
  return {
    next: {
      ...packet,
      destination: loaded.destination,
      srh: pops ? undefined : { ...srh, left: loaded.left },
    },
    entry: loaded.left,
    drop: drop ?? (kind === 'decapsulation' ? 'not-last-segment' : undefined),
    isGuess: isGuess || srh.list.length < srh.size,
    demands,
  };
}
