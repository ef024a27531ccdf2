/** The active segment of an IPv6 packet, also where IS-IS does not list it (RFC 8986, RFC 9800 §4). */
import { behaviorOf } from './behaviors.js';
import { addressOf, type Bits, bitsOf, isZero } from './bits.js';
import type { Match, SidDirectory } from './directory.js';
import type { Clues } from './clues.js';
import type { Packet } from './packet.js';
import { IN_DESTINATION, ownerAmong, type Segment } from './segment.js';
import type { Block } from './sid-index.js';

/** IS-IS does not say which CSIDs are local. Routers take them from e000 up by default. */
function looksLocal(csid: Bits): boolean {
  return csid.startsWith('111');
}

function segmentOf(
  directory: SidDirectory,
  match: Match,
  bits: Bits,
  at: string | undefined,
  clues: Clues,
): Segment {
  const { standing, owners, locator, withdrawal, cover, isLeaked } = match;
  const { owner, coOwners } = ownerAmong([...owners.keys()], at, clues);
  const advert = owners.get(owner ?? '');
  const target = addressOf(bits);
  return {
    sid: advert?.sid ?? target,
    ...(standing === 'unknown' ? directory.unowned : { standing }),
    owner,
    coOwners,
    isLeaked,
    advert,
    locator,
    withdrawal,
    cover,
    target,
    algorithm: locator?.algorithm,
    mtId: locator?.mtId,
    entry: IN_DESTINATION,
  };
}

/** A local CSID means something only at one router, which advertises it joined to its own (RFC 9800 §8). */
function joinedTo(directory: SidDirectory, router: string, bits: Bits, block: Block): Bits | undefined {
  const rest = bits.slice(block.bits.length);
  const nodeEnd = block.bits.length + (block.next || block.replace);
  const choices = directory
    .srv6SidsOf(router)
    .filter((own) => own.bits.startsWith(block.bits) && behaviorOf(own.sid).compression)
    .map((own) => own.bits.slice(0, nodeEnd) + rest);
  return (
    choices.find((each) => directory.match(each).length > nodeEnd) ??
    (looksLocal(rest) ? choices.at(0) : undefined)
  );
}

/** FRR numbers functions from 1 unless it is told otherwise, and they then look like locators. */
function hasLowFunctions(directory: SidDirectory, router: string | undefined, locator: Bits): boolean {
  return directory
    .srv6SidsOf(router ?? '')
    .some(
      ({ bits }) =>
        bits.length > locator.length && bits.startsWith(locator) && !looksLocal(bits.slice(locator.length)),
    );
}

/** Whether the CSID after a locator is a function that IS-IS does not list, or the next locator. */
function readAfter(
  directory: SidDirectory,
  { srh, payload }: Packet,
  { owner }: Segment,
  [locator, rest]: [Bits, Bits],
  block: Block,
  clues: Clues,
): { isFunction: boolean; isAmbiguous?: boolean } {
  const next = block.bits + rest.slice(0, block.next);
  const { owners, cover } = directory.match(next);
  if (owners.size === 0 && looksLocal(rest)) return { isFunction: true };
  // A service ends the list.
  if (srh?.left || !isZero(rest.slice(block.next))) return { isFunction: false };
  const shifts = clues.shifts?.(next, owner);
  if (shifts !== undefined) return { isFunction: !shifts };
  if (owners.size === 0) return { isFunction: true, isAmbiguous: owner !== undefined && cover !== undefined };
  if (!hasLowFunctions(directory, owner, locator)) return { isFunction: false };
  const [last] = owners.values();
  return {
    isFunction: payload !== undefined && !behaviorOf(last).payloads.includes(payload),
    isAmbiguous: true,
  };
}

/** `at` is the router that looks at the destination. */
export function activeSid(
  directory: SidDirectory,
  packet: Packet,
  at: string | undefined,
  clues: Clues,
): Segment {
  let bits = bitsOf(packet.destination ?? '::');
  const block = directory.blockOf(bits);
  if (!block || (!block.next && block.replace !== 16))
    return segmentOf(directory, directory.match(bits), bits, at, clues);

  const { owners, cover } = directory.match(bits);
  const mayBeLocal =
    at !== undefined && owners.size === 0 && (!cover || looksLocal(bits.slice(block.bits.length)));
  const joined = mayBeLocal ? joinedTo(directory, at, bits, block) : undefined;
  bits = joined ?? bits;
  let match = directory.match(bits);
  const whole = segmentOf(directory, match, bits, at, clues);
  const { advert } = whole;
  if (advert && behaviorOf(advert).compression !== 'next') return whole;
  // Without its router, a local CSID could be anybody's.
  const isAnybodys = !whole.owner && looksLocal(bits.slice(block.bits.length));
  if (isAnybodys) match = { ...match, standing: 'other', cover: undefined };
  if (!block.next) return segmentOf(directory, match, bits, at, clues);

  const nodeEnd = block.bits.length + (advert?.structure?.nodeLength || block.next);
  let end = Math.max(match.length, nodeEnd);
  // No CSID is zero, so this is an ordinary address, such as a loopback in the locator.
  if (isZero(bits.slice(end, end + block.next)) && !isZero(bits.slice(end)))
    return advert ? { ...whole, sid: addressOf(bits), advert: undefined, standing: 'service' } : whole;
  let isAmbiguous: boolean | undefined;
  if (!isAnybodys && end === nodeEnd && !isZero(bits.slice(end, end + block.next))) {
    const after = readAfter(directory, packet, whole, [bits.slice(0, end), bits.slice(end)], block, clues);
    isAmbiguous = after.isAmbiguous;
    if (after.isFunction) {
      end += block.next;
      // The function is a wide one, or has an argument, unless a locator follows.
      if (directory.match(block.bits + bits.slice(end, end + block.next)).owners.size === 0)
        end = bits.length;
      match = { ...match, owners: new Map([...match.owners.keys()].map((owner) => [owner, undefined])) };
      if (whole.owner && match.locator) match = { ...match, standing: 'service', withdrawal: undefined };
    }
  }
  const segment = segmentOf(directory, match, bits.slice(0, end), at, clues);
  segment.isLocal = joined !== undefined;
  segment.isAmbiguous = isAmbiguous;
  if (!isZero(bits.slice(end))) segment.shifted = addressOf(block.bits + bits.slice(end));
  return segment;
}

/**
 * The list that a head-end sends for these SIDs: NEXT-CSIDs of one block share a container (RFC 9800 §6.2). The
 * Argument length that §6.1 asks for is not required, since FRR advertises 0.
 */
export function compressed(directory: SidDirectory, addresses: readonly string[]): string[] {
  const entries: string[] = [];
  let open: { block: Bits; bits: Bits; last: Bits } | undefined;
  for (const address of addresses) {
    const { owners, length } = directory.match(bitsOf(address));
    const [sid] = owners.values();
    const bits = bitsOf(address).slice(0, length);
    const isCsid = sid?.sid === address && behaviorOf(sid).compression === 'next';
    const block = isCsid && sid.structure ? bits.slice(0, sid.structure.blockLength) : undefined;
    const csid = bits.slice(block?.length);
    // A locator whose number is also a function of the router before it has to start an entry.
    if (
      open &&
      open.block === block &&
      open.bits.length + csid.length <= 128 &&
      directory.match(open.last + csid).length === open.last.length
    ) {
      open = { block, bits: open.bits + csid, last: bits };
      entries[entries.length - 1] = addressOf(open.bits);
    } else {
      open = block === undefined ? undefined : { block, bits, last: bits };
      entries.push(address);
    }
  }
  return entries;
}

/** With a full SRH, which one entry does not need. `entries` are in travel order. */
export function srv6Packet(entries: readonly string[]): Packet {
  const srh = { list: entries.toReversed(), size: entries.length, left: entries.length - 1 };
  return { dataPlane: 'srv6', destination: entries[0], srh: entries.length > 1 ? srh : undefined };
}
