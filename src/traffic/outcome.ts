/** How the path of a packet ends: delivered, dropped, or not seen further. */
import { dropText, DROP_REFERENCES } from '../routing/dataplane/drops.js';
import type { DropReason } from '../routing/dataplane/packet.js';
import { someOf } from '../util/collections.js';
import type { CapturedLinks } from './captured-links.js';
import { FINAL_DESTINATION } from './frame-segments.js';
import type { Hop, PacketPath } from './packet-path.js';
import type { IcmpError } from './tracker.js';

/** `not-forwarded`: the link that it should take was captured, and does not have it. */
export type LossReason = DropReason | 'not-forwarded' | 'malformed' | 'hop-limit' | 'icmp-error';

export interface Loss {
  kind: 'dropped';
  /** Undefined for an ICMPv6 error from an address that is no router's. */
  router: string | undefined;
  reason: LossReason;
  text: string;
  reference?: string;
}

export type Outcome = Loss | { kind: 'delivered' | 'not-seen' };

const [DELIVERED, NOT_SEEN] = [{ kind: 'delivered' }, { kind: 'not-seen' }] as const;

/** RFC 4443 §2.1, §3.1. */
export const ICMP_TYPES = { unreachable: 1, tooBig: 2, timeExceeded: 3 };
const PORT_UNREACHABLE = 4;
const ICMP_NAMES = ['', 'destination unreachable', 'packet too big', 'time exceeded', 'parameter problem'];

export function icmpName(type: number): string {
  return ICMP_NAMES[type] || `error ${type}`;
}

function expired(router: string | undefined): Loss {
  return { kind: 'dropped', router, reason: 'hop-limit', text: 'the hop limit ran out' };
}

/** Undefined if the error is about the packet inside, or comes from the application that it was meant for. */
function byIcmpError(
  { view, steered, routers }: PacketPath,
  { type, code, source, destination }: IcmpError,
): Loss | undefined {
  const isOuter = steered.some(
    ({ headers, stages }) =>
      headers.ipv6?.destination === destination ||
      stages.some(
        ({ packet, segment }) =>
          headers.ipv6 && packet.destination === destination && segment.special !== FINAL_DESTINATION,
      ),
  );
  const { owners, isOwn } = view.directory.advertisersOf(source);
  if (!isOuter || (type === ICMP_TYPES.unreachable && code === PORT_UNREACHABLE)) return undefined;
  // Both ends of a link advertise its subnet.
  const last = routers.at(-1) ?? '';
  const router = owners.includes(last) ? last : isOwn && owners.length === 1 ? owners[0] : undefined;
  if (type === ICMP_TYPES.timeExceeded) return expired(router);
  return {
    kind: 'dropped',
    router,
    reason: 'icmp-error',
    text: `it answers with ICMPv6 ${icmpName(type)}, code ${code}`,
    reference: 'RFC 4443 §3',
  };
}

/** For a packet that is seen again without its segments. */
function afterSegments(last: Hop, next: Hop): Outcome {
  const { labels, depth } = next.headers;
  if (labels.length === 0)
    return last.headers.labels.length > 0 || depth < last.headers.depth || depth === 0 ? DELIVERED : NOT_SEEN;
  // The label of a service, or else one of LDP or RSVP.
  return last.remaining.findLast(({ advert }) => advert)?.owner === next.to ? DELIVERED : NOT_SEEN;
}

function byPrediction(path: PacketPath, last: Hop, links: CapturedLinks): Outcome {
  const { view, group, isPredictable } = path;
  const { expected, to: router, headers, remaining } = last;
  const final = remaining.find(({ special }) => special === FINAL_DESTINATION);
  if (final && (remaining.length === 1 || expected?.done.length === remaining.length - 1)) return DELIVERED;
  const { damage } = headers;
  const isRead = expected?.kind === 'deliver' || (expected?.kind === 'unknown' && expected.done.length > 0);
  if (isRead && damage && !damage.isDoubtful)
    return { kind: 'dropped', router, reason: 'malformed', text: damage.text };
  if (!expected) return last.hopLimit <= 1 && router !== undefined ? expired(router) : NOT_SEEN;
  if (expected.kind === 'unknown') return NOT_SEEN;
  if (expected.kind === 'deliver') return headers.depth > 1 ? NOT_SEEN : DELIVERED;
  const { segment } = expected;
  if (expected.kind === 'drop') {
    const { reason } = expected;
    // Another protocol may have a route to what IS-IS does not know. Local policy may decapsulate (RFC 8754 §4.3.1.2).
    // LDP may have a label for a next hop without an SRGB, so that link has to show that none is sent.
    const { neighbor, packet } = expected;
    const mayPass =
      neighbor !== undefined &&
      !links.show(last, router ?? '', { router: neighbor, packet, links: 1 }, group.time);
    const isSure =
      reason === 'bad-segments-left' ||
      (isPredictable &&
        !mayPass &&
        segment.standing !== 'other' &&
        (reason !== 'no-decapsulation' || links.goesOn(last.file, group.time)));
    if (isSure)
      return {
        kind: 'dropped',
        router,
        reason,
        text: dropText(view.network, expected),
        reference: DROP_REFERENCES[reason],
      };
  }
  if (last.hopLimit <= 1) return expired(router);
  if (expected.kind === 'drop' || !isPredictable || !(segment.owner ?? segment.cover)) return NOT_SEEN;
  if (group.mayBeDuplicate || !expected.hops.every((hop) => links.show(last, router ?? '', hop, group.time)))
    return NOT_SEEN;
  const names = someOf(expected.hops.map((hop) => view.network.name(hop.router)));
  const way = expected.isAdjacency
    ? `its SID ${segment.sid}`
    : `its route to ${segment.target ?? segment.sid}`;
  const text = `${way} leads to ${names}, and they do not appear on ${expected.hops.length > 1 ? 'those captured links' : 'that captured link'}`;
  return { kind: 'dropped', router, reason: 'not-forwarded', text };
}

export function outcomeOf(path: PacketPath, links: CapturedLinks): Outcome {
  const { hops, steered, icmpError } = path;
  const last = steered[steered.length - 1];
  const next = hops.at(hops.indexOf(last) + 1);
  const predicted = next ? afterSegments(last, next) : byPrediction(path, last, links);
  const reported = icmpError && byIcmpError(path, icmpError);
  // The prediction has the better reason, where the error bears it out.
  const isConfirmed =
    predicted.kind === 'dropped' &&
    predicted.reason !== 'not-forwarded' &&
    (reported?.router ?? predicted.router) === predicted.router;
  return reported && !isConfirmed ? reported : predicted;
}
