/** Where a frame is not what the forwarding step makes of the frame before it. */
import { isBinding } from '../network/model/sids.js';
import { behaviorOf } from '../routing/dataplane/behaviors.js';
import type { Action } from '../routing/dataplane/domain.js';
import { withoutSpecialLabels } from '../routing/dataplane/mpls.js';
import type { Packet } from '../routing/dataplane/packet.js';
import { endOf, neighborsOf, type Segment } from '../routing/dataplane/segment.js';
import { distinct } from '../util/collections.js';
import { mayHideEarlier } from './frame-segments.js';
import { FIRST_HOP_LIMITS, type Hop, type PacketPath } from './packet-path.js';

export type Departure = { hop: Hop; router: string } & (
  | { kind: 'route'; segment: Segment; nextHops: string[] }
  | { kind: 'adjacency'; segment: Segment }
  /** It forwards a packet whose segments end at itself. */
  | { kind: 'own-sid'; segment: Segment }
  | { kind: 'header'; field: HeaderField; expected: Packet; isSure: boolean }
);

export type HeaderField =
  | 'destination'
  | 'segments-left'
  | 'hop-limit'
  | 'srh-kept'
  | 'srh-removed'
  | 'decapsulated'
  | 'not-decapsulated'
  | 'labels';

/** `steered-again`: by a policy, a binding SID or a repair, none of which IS-IS shows. */
type Comparison = HeaderField | 'same' | 'steered-again';

type Forward = Extract<Action, { kind: 'forward' }>;

function compareIpv6(
  expected: Packet,
  { headers: before, hopLimit: arrived }: Hop,
  { headers: after, hopLimit }: Hop,
  { done }: Forward,
): Comparison {
  if (after.labels.length > 0 || after.depth > before.depth) return 'steered-again';
  if (after.depth < before.depth || !after.packet)
    return expected.dataPlane === 'ip' ? 'same' : 'decapsulated';
  if (after.ipv6?.source !== before.ipv6?.source) return 'steered-again';
  if (expected.dataPlane === 'ip') return 'not-decapsulated';
  const { srh, crh, destination } = after.packet;
  if (srh && srh.list.join() !== before.packet?.srh?.list.join()) return 'steered-again';
  if (destination !== (expected.destination ?? destination)) return 'destination';
  if (srh && !expected.srh) return 'srh-kept';
  if (expected.srh && !srh) {
    // Some routers pop an SRH that is used up as they shift to the last CSID.
    const mayPop =
      expected.srh.left === 0 &&
      done.some(({ segment: { advert } }) => behaviorOf(advert).psp || behaviorOf(advert).usp);
    return mayPop ? 'same' : 'srh-removed';
  }
  if ((srh ?? crh)?.left !== (expected.srh ?? expected.crh)?.left) return 'segments-left';
  return hopLimit < arrived ? 'same' : 'hop-limit';
}

function compareLabels(expected: Packet, arrival: Hop, hop: Hop, { segment }: Forward): Comparison {
  const [wanted, seen] = [expected.labels ?? [], hop.headers.labels].map(withoutSpecialLabels);
  if (wanted.join() === seen.join()) return 'same';
  const top = hop.remaining.at(0);
  const isKept = top !== undefined && (top.special !== undefined || top.index === segment.index);
  // An explicit null does no harm, and a mapping server does not say whether to pop.
  const isFree = isKept && (top.special !== undefined || (segment.advert && isBinding(segment.advert)));
  if (isFree && [wanted, wanted.slice(1)].some((rest) => rest.join() === seen.slice(1).join())) return 'same';
  if (seen.length > wanted.length)
    return isKept && segment.index !== undefined && seen.length === wanted.length + 1
      ? 'labels'
      : 'steered-again';
  // A label outside the SRGB is one of LDP or RSVP, unless the router has not swapped it at all.
  const isForeign = seen.length === wanted.length && top?.index === undefined && top?.standing !== 'unknown';
  return isForeign && seen[0] !== withoutSpecialLabels(arrival.headers.labels)[0]
    ? 'steered-again'
    : 'labels';
}

/** Where IS-IS has `from` send packets for a segment, if that is not to `to`. */
function strayFrom({ view, domain }: PacketPath, hop: Hop, segment: Segment): Departure | undefined {
  const { from, to } = hop;
  if (from === undefined || to === undefined || !segment.owner || !segment.target || segment.withdrawal)
    return undefined;
  // With a level that the capture lacks, the sender may know better.
  if (!view.network.routers.get(to)?.some(({ scope }) => scope.nodes.has(`${from}.00`))) return undefined;
  const nextHops = distinct(
    domain
      .towards(segment)
      ?.at(from)
      ?.firstHops.map(({ router }) => router.node.systemId) ?? [],
  );
  return nextHops.length === 0 || nextHops.includes(to)
    ? undefined
    : { kind: 'route', hop, router: from, segment, nextHops };
}

function afterArrival(
  path: PacketPath,
  hop: Hop,
  arrival: Hop,
  expected: Action,
  router: string,
): Departure | undefined {
  const { domain } = path;
  const { to, headers } = hop;
  if (expected.kind !== 'forward') {
    const [segment] = arrival.remaining;
    const before = arrival.headers;
    const isUnchanged =
      before.ipv6 &&
      headers.depth === before.depth &&
      headers.ipv6?.destination === before.ipv6.destination &&
      headers.ipv6.source === before.ipv6.source;
    // A longer prefix may lead out of a locator, and a host behind the router may have the SID.
    const isOwn =
      segment.owner === router && !segment.isLeaked && !domain.towards(segment)?.at(router)?.firstHops.length;
    return isUnchanged &&
      isOwn &&
      to !== undefined &&
      headers.routing?.segmentsLeft === before.routing?.segmentsLeft
      ? { kind: 'own-sid', hop, router, segment }
      : undefined;
  }
  const { hops, segment, isAdjacency, done } = expected;
  const isStack = arrival.headers.labels.length > 0;
  const planned = hops.find((each) => each.router === to);
  const rest = isStack && !isAdjacency && arrival.stages.at(done.length);
  const packet =
    planned?.packet ?? (rest ? (to === undefined ? undefined : domain.asSentTo(to, rest)) : hops[0].packet);
  if (!packet) return undefined;
  const comparison = (isStack ? compareLabels : compareIpv6)(packet, arrival, hop, expected);
  if (comparison === 'steered-again' || (!segment.owner && done.length === 0)) return undefined;
  if (comparison !== 'same') {
    const isSure =
      comparison === 'labels'
        ? planned !== undefined && packet.labels?.length === headers.labels.length
        : done.length > 0 && (comparison === 'destination' || comparison === 'segments-left');
    return { kind: 'header', hop, router, field: comparison, expected: packet, isSure };
  }
  if (planned || to === undefined) return undefined;
  return isAdjacency ? { kind: 'adjacency', hop, router, segment } : strayFrom(path, hop, segment);
}

/** Whether an adjacency SID that has left no trace in the headers could have sent a packet this way. */
function mayFollowAdjacency({ view, headEnd }: PacketPath, hop: Hop): boolean {
  const isFresh =
    hop.from === headEnd && (hop.arrival !== undefined || FIRST_HOP_LIMITS.includes(hop.hopLimit));
  return (
    !isFresh &&
    mayHideEarlier(hop.headers, hop) &&
    view.directory.nodesOf(hop.from).some(({ sids }) => sids.some(({ neighborId }) => neighborId === hop.to))
  );
}

/** With no frame before it to predict from, a frame can only be on the wrong link. */
function withoutArrival(path: PacketPath, hop: Hop): Departure | undefined {
  const { from, to, previous, headers, remaining } = hop;
  if (hop.rewritten || remaining.length === 0) return undefined;
  const [isCrh, isStack] = [headers.dataPlane === 'crh', headers.dataPlane === 'sr-mpls'];
  const last = isCrh ? remaining[0] : previous;
  if (last && last.owner === from && (neighborsOf(last).includes(to ?? '') || last.standing !== 'advertised'))
    return undefined;
  // The first label may just have been popped.
  if (!previous && !isCrh && (isStack || mayFollowAdjacency(path, hop))) return undefined;
  // The router before a label's owner pops it, and still forwards by it.
  return strayFrom(path, hop, isStack && previous && endOf(previous) === to ? previous : remaining[0]);
}

export function departuresOf(path: PacketPath): Departure[] {
  return path.hops.flatMap((hop) => {
    const { arrival, from } = hop;
    if (from === undefined) return [];
    return (
      (arrival?.expected
        ? afterArrival(path, hop, arrival, arrival.expected, from)
        : withoutArrival(path, hop)) ?? []
    );
  });
}
