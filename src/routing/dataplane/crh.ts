/** The Compact Routing Header, whose SIDs stand for addresses (RFC 9631 §4, §5). */
import type { OwnedSid, SidDirectory } from './directory.js';
import { numberedSegment } from './mpls.js';
import type { Completion, Packet } from './packet.js';
import { endOf, IN_DESTINATION, type Segment } from './segment.js';

function alike(directory: SidDirectory, number: number): OwnedSid[] {
  return directory.sidsOf(
    { with: [`crh ${number}`] },
    ({ dataPlane, sid }) => dataPlane === 'crh' && sid === number,
  );
}

/** In the CRH-FIB of `reader`. */
export function crhSegment(directory: SidDirectory, number: number, reader: string | undefined): Segment {
  const all = alike(directory, number);
  const found =
    all.find(({ owner, sid }) => sid.neighborId && owner === reader) ??
    all.find(({ sid }) => !sid.neighborId) ??
    (reader === undefined && all.length === 1 ? all[0] : undefined);
  if (found) return numberedSegment(directory, number, found, undefined, {});
  const isUnknown = directory.hasAny('any crh') && (reader !== undefined || all.length === 0);
  return { sid: number, ...(isUnknown ? directory.unowned : { standing: 'other' }), entry: 0 };
}

/** The segment that a packet on its way to `at` is in. The first is usually in the destination alone. */
export function activeCrhSegment(
  directory: SidDirectory,
  { crh, destination = '::' }: Packet,
  at: string | undefined,
): Segment {
  const number = crh?.sids.at(crh.left);
  if (crh && number !== undefined) {
    const all = alike(directory, number);
    const found =
      all.find(({ sid }) => sid.address === destination) ??
      all.find(({ sid }) => at !== undefined && sid.neighborId === at);
    const segment = found
      ? numberedSegment(directory, number, found, at, {})
      : crhSegment(directory, number, undefined);
    return { ...segment, entry: crh.left };
  }
  const found = directory
    .sidsOf({ with: [`crh ${destination}`] }, ({ address }) => address === destination)
    .find(({ withdrawal }) => !withdrawal);
  if (found) return { ...numberedSegment(directory, found.sid.sid, found, at, {}), entry: IN_DESTINATION };
  const { owners, isOwn } = directory.advertisersOf(destination);
  const owner = isOwn ? owners[0] : undefined;
  return {
    sid: destination,
    standing: 'other',
    owner,
    special: owner && 'address',
    target: destination,
    entry: IN_DESTINATION,
  };
}

export function completeCrhSegment(directory: SidDirectory, segment: Segment, packet: Packet): Completion {
  const { crh } = packet;
  if (!crh?.left) return {};
  const left = Math.min(crh.left, crh.sids.length) - 1;
  const drop = crh.left > crh.sids.length ? 'bad-segments-left' : undefined;
  if (left < 0) return { drop };
  const destination = crhSegment(directory, crh.sids[left], endOf(segment)).advert?.address;
  return {
    next: { ...packet, destination, crh: { ...crh, left } },
    entry: left,
    drop,
    demands: [{ msd: 'crh', value: 8 * (crh.length + 1) }],
  };
}
