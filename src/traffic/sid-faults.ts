/** Segments that are nobody's, or no longer. */
import { THRESHOLDS } from '../network/thresholds.js';
import { addressOf, bitsOf } from '../routing/dataplane/bits.js';
import { behaviorTitle, endOf, type Segment } from '../routing/dataplane/segment.js';
import { activeSid } from '../routing/dataplane/srv6.js';
import { type Fault, headEndName, nameIn } from './fault.js';
import { isSame } from './frame-segments.js';
import { ICMP_TYPES } from './outcome.js';
import type { Hop, PacketPath } from './packet-path.js';

export function staleSids(path: PacketPath): Fault[] {
  const { segments, headEnd, group, steered } = path;
  return segments.flatMap((segment): Fault[] => {
    const { withdrawal, sid, advert } = segment;
    if (!withdrawal || group.time - withdrawal.time < THRESHOLDS.forwarding) return [];
    const what = withdrawal.locator ? `locator ${withdrawal.locator.prefix}` : behaviorTitle(segment);
    const neighbor = advert?.neighborId ? ` to ${nameIn(path, advert.neighborId)}` : '';
    const cause = `${headEndName(path)} still uses ${sid}, though ${nameIn(path, withdrawal.owner)} withdrew that ${what ?? 'SID'}${neighbor} in frame ${withdrawal.frame}`;
    return [{ kind: 'stale-sid', router: headEnd ?? withdrawal.owner, cause, hop: steered[0] }];
  });
}

/** Whether the packet was seen beyond a segment, which somebody must then know. */
export function hasPassed({ steered }: PacketPath, segment: Segment): boolean {
  return steered.some(({ remaining }) => !remaining.some((each) => isSame(each, segment)));
}

/** The first CSID of an address in a block, if nothing in IS-IS leads to it. */
export function uncoveredFront(
  { view: { directory } }: PacketPath,
  address: string | undefined,
): string | undefined {
  const bits = bitsOf(address ?? '::');
  const block = directory.blockOf(bits);
  if (!block || directory.match(bits).standing !== 'unknown') return undefined;
  return block.next ? addressOf(bits.slice(0, block.bits.length + block.next)) : address;
}

/** The words for a destination that starts with the function of the sender's own SID for this very link. */
export function leftOwnFunction(
  { view }: PacketPath,
  { from, to, headers: { packet } }: Hop,
  isSure = true,
): string {
  const own = packet?.dataPlane === 'srv6' ? activeSid(view.directory, packet, from, {}) : undefined;
  return own?.isLocal && own.owner === from && endOf(own) === to
    ? `; it ${isSure ? 'took' : 'may have taken'} only the locator of its SID ${own.sid} out of the container, and left the function`
    : '';
}

export function unknownSids(path: PacketPath): Fault[] {
  const { segments, headEnd, icmpError, steered } = path;
  const [first] = steered;
  const { dataPlane = 'srv6', ipv6 } = first.headers;
  const refused = icmpError?.type === ICMP_TYPES.unreachable ? icmpError.destination : undefined;
  const front = dataPlane === 'srv6' ? uncoveredFront(path, ipv6?.destination) : undefined;
  if (
    front &&
    first.from !== headEnd &&
    leftOwnFunction(path, first) &&
    !hasPassed(path, first.remaining[0])
  ) {
    // Without the hop before or an error, it could also be the receiver's own CSID of the same number.
    const isSure = ipv6?.destination === refused;
    const cause = `${nameIn(path, first.from)} sends on ${ipv6?.destination}, and no locator covers ${front}${leftOwnFunction(path, first, isSure)}`;
    return [{ kind: 'unknown-sid', router: first.from, cause, hop: first, isDoubtful: !isSure }];
  }

  const sid =
    segments.find((each) => each.standing === 'unknown' && !hasPassed(path, each))?.sid ??
    (dataPlane === 'srv6' ? uncoveredFront(path, refused) : undefined);
  if (sid === undefined || segments.some(({ withdrawal }) => withdrawal)) return [];
  const why = {
    srv6: `${sid}, which no locator covers`,
    crh: `CRH SID ${sid}, which no router advertises for that place`,
    'sr-mpls': `label ${sid}, whose index in the SRGB no router advertises`,
  }[dataPlane];
  const cause = `${headEndName(path)} steers packets through ${why}`;
  // A CRH-FIB may be filled by other means than IS-IS (RFC 9631 §4).
  return [{ kind: 'unknown-sid', router: headEnd, cause, hop: first, isDoubtful: dataPlane === 'crh' }];
}
