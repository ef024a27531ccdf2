/** Judges the path of a packet. The first router that departs from the forwarding step is the one at fault. */
import { bitsOf } from '../routing/dataplane/bits.js';
import { DROP_REFERENCES, dropText } from '../routing/dataplane/drops.js';
import { type Demand, excessesOf, excessText, referenceOf } from '../routing/dataplane/msd.js';
import { endOf } from '../routing/dataplane/segment.js';
import { someOf } from '../util/collections.js';
import { type Departure, departuresOf } from './departures.js';
import { type Fault, headEndName, nameIn } from './fault.js';
import { ICMP_TYPES, type Outcome } from './outcome.js';
import type { Hop, PacketPath } from './packet-path.js';
import { hasPassed, leftOwnFunction, staleSids, uncoveredFront, unknownSids } from './sid-faults.js';

/** A limit that is not advertised is not judged. Of the owners of an anycast SID, one that can do it is enough. */
function exceededLimits(path: PacketPath): Fault[] {
  const { view, steered, headEnd, isHeadEndSure } = path;
  const check = (routers: (string | undefined)[], demand: Demand, hop: Hop): Fault[] => {
    const [excess, ...others] = routers.map((router = '') => {
      const neighbor = hop.from === router ? hop.to : hop.to === router ? hop.from : undefined;
      return excessesOf(view.network, router, [demand], neighbor).find(({ limit }) => limit !== undefined);
    });
    if (!excess || others.includes(undefined)) return [];
    return [
      {
        kind: 'exceeds-msd',
        router: excess.router,
        cause: excessText(view.network, excess),
        hop,
        reference: referenceOf(excess),
      },
    ];
  };

  const [first] = steered;
  const { labels, packet } = first.headers;
  const faults: Fault[] = [];
  // Further on, a binding label may have added to the stack.
  if (labels.length > 0 && first.from === headEnd)
    faults.push(...check([headEnd], { msd: 'imposition', value: labels.length }, first));
  if (packet?.srh && packet.payload && isHeadEndSure)
    faults.push(...check([headEnd], { msd: 'encaps', value: packet.srh.size }, first));
  for (const start of steered.filter((hop) => hop === first || hop.rewritten)) {
    for (const [i, { segment, demands = [] }] of start.stages.entries()) {
      if (segment.isLeaked || demands.length === 0) continue;
      const router = start.headers.dataPlane === 'crh' ? endOf(segment) : segment.owner;
      const hop =
        steered.find(({ to, remaining }) => to === router && remaining.length === start.stages.length - i) ??
        start;
      if (hop.headers.routing)
        for (const demand of demands)
          faults.push(...check([router, ...(segment.coOwners ?? [])], demand, hop));
    }
  }
  return faults;
}

/** Without the frame before it, the sender of a bad header may only have passed it on. */
function senderName(path: PacketPath, { from, arrival }: Hop): string {
  if (from === undefined) return path.headEnd ? `${headEndName(path)}, or a router after it,` : 'A router';
  return arrival || from === path.headEnd
    ? nameIn(path, from)
    : `${nameIn(path, from)}, or a router before it,`;
}

/** The first frame with damage. Those after it only pass it on. */
function damaged(path: PacketPath): Fault[] {
  const hop = path.steered.find(({ headers }) => headers.damage);
  if (!hop?.headers.damage) return mismatchedList(path);
  const { text, ...rest } = hop.headers.damage;
  const router = hop.from ?? (hop === path.steered[0] ? path.headEnd : undefined);
  return [
    {
      kind: 'malformed',
      router,
      cause: `${senderName(path, hop)} sends packets in which ${text}`,
      hop,
      ...rest,
    },
  ];
}

/** The destination is the active entry of a full SRH, or what shifting leaves of it (RFC 8754 §4.1). */
function mismatchedList(path: PacketPath): Fault[] {
  const [hop] = path.steered;
  const { srh, destination = '::' } = hop.headers.packet ?? {};
  const entry = srh?.list.at(srh.left);
  if (!srh || entry === undefined || entry === destination || !hop.remaining[0].advert) return [];
  const block = path.view.directory.blockOf(bitsOf(destination));
  const csidsOf = (address: string): string => bitsOf(address).slice(block?.bits.length).replace(/0+$/, '');
  if (block?.replace || (block?.next && csidsOf(entry).endsWith(csidsOf(destination)))) return [];
  const cause = `${senderName(path, hop)} sends packets to ${destination}, but Segments Left ${srh.left} points at ${entry} in their SRH`;
  return [
    {
      kind: 'malformed',
      router: hop.from ?? path.headEnd,
      cause,
      hop,
      reference: 'RFC 8754 §4.1',
      isDoubtful: true,
    },
  ];
}

function headerText(
  path: PacketPath,
  { hop, field, expected }: Extract<Departure, { kind: 'header' }>,
): [string, string] {
  const { headers, arrival, to } = hop;
  const before = arrival?.headers.ipv6?.destination;
  const stack = (labels: readonly number[] = []): string =>
    labels.length > 0 ? `label${labels.length > 1 ? 's' : ''} ${labels.join('/')}` : 'no label';
  switch (field) {
    case 'destination':
      return [
        `turns ${before} into ${headers.ipv6?.destination}, and not into ${expected.destination}`,
        expected.crh ? 'RFC 9631 §5' : arrival?.remaining[0].shifted ? 'RFC 9800 §4.1.1' : 'RFC 8986 §4.1',
      ];
    case 'segments-left':
      return [
        `sends packets for ${before} on with Segments Left ${headers.routing?.segmentsLeft}, and not ${(expected.srh ?? expected.crh)?.left}`,
        expected.crh ? 'RFC 9631 §5' : 'RFC 8754 §4.3.1.1',
      ];
    case 'hop-limit':
      return [`does not lower the hop limit of packets for ${before}`, 'RFC 8200 §3'];
    case 'srh-kept':
      return [
        `does not remove the SRH at ${before}, though it advertises the PSP flavor`,
        'RFC 8986 §4.16.1',
      ];
    case 'srh-removed':
      return [
        `removes the SRH from packets for ${before}, though no PSP flavor asks for that`,
        'RFC 8986 §4.16.1',
      ];
    case 'decapsulated':
      return [`decapsulates packets for ${before}, though their segments do not end there`, 'RFC 8986 §4.1'];
    case 'not-decapsulated':
      return [`does not decapsulate packets for its SID ${before}`, 'RFC 8986 §4.16.3'];
    case 'labels':
      return [
        `gets ${stack(arrival?.headers.labels)} and sends ${nameIn(path, to, 'the next router')} ${stack(headers.labels)}, where the SIDs give ${stack(expected.labels)}`,
        'RFC 8660 §2.10.1',
      ];
  }
}

function faultOf(path: PacketPath, departure: Departure): Fault {
  const { hop, router } = departure;
  const [sender, receiver] = [nameIn(path, router), nameIn(path, hop.to, 'another router')];
  if (departure.kind === 'header') {
    const { ipv6 } = hop.headers;
    const front =
      departure.field === 'destination' && path.view.showsAll
        ? uncoveredFront(path, ipv6?.destination)
        : undefined;
    if (front && hop.remaining.at(0)?.isLocal) {
      const cause = `${sender} turns ${hop.arrival?.headers.ipv6?.destination} into ${ipv6?.destination}, which is not the next segment: no locator covers ${front}${leftOwnFunction(path, hop)}`;
      return { kind: 'unknown-sid', router, cause, hop };
    }
    const [text, reference] = headerText(path, departure);
    return {
      kind: 'wrong-header',
      router,
      cause: `${sender} ${text}`,
      hop,
      reference,
      isDoubtful: !departure.isSure,
    };
  }
  const { sid, owner, advert } = departure.segment;
  const cause =
    departure.kind === 'route'
      ? `${sender} sends packets for ${sid} (${nameIn(path, owner)}) to ${receiver}, but the shortest path leads to ${someOf(departure.nextHops.map((each) => nameIn(path, each)))}`
      : departure.kind === 'adjacency'
        ? `${sender} sends packets for its SID ${sid} to ${receiver}, but advertises it for ${nameIn(path, advert?.neighborId)}`
        : `${sender} does not process its own SID ${sid}, and sends the packets on to ${receiver}`;
  return { kind: 'off-path', router, cause, hop };
}

/** The same headers on the same link again. Segments may lead over a link twice, but not with the same ones left. */
function loopIn(path: PacketPath, departures: readonly Fault[]): Fault | undefined {
  const { steered: hops } = path;
  const firstOf = new Map(hops.map(({ headers }, i) => [headers.hash, i] as const).reverse());
  const again = hops.findIndex(({ headers }, i) => firstOf.get(headers.hash) !== i);
  if (again < 0) return undefined;
  const cycle = hops.slice(firstOf.get(hops[again].headers.hash), again);
  const departure = departures.find(({ hop }) =>
    cycle.some(({ headers }) => headers.hash === hop.headers.hash),
  );
  const hop = departure?.hop ?? cycle[0];
  const length = cycle[0].hopLimit - hops[again].hopLimit;
  const name = (router: string | undefined): string => nameIn(path, router, '?');
  const circle =
    cycle.length >= length
      ? `in a loop around ${[...cycle, cycle[0]].map(({ from }) => name(from)).join(' > ')}`
      : `in a loop of ${length} hops that includes ${name(hop.from)} > ${name(hop.to)}`;
  const cause = departure
    ? `${departure.cause}: they go ${circle}`
    : `Packets for ${hop.remaining[0].sid} go ${circle}`;
  return { kind: 'loop', router: hop.from, cause, hop };
}

/** A list that one of its own SIDs has to refuse, whether or not the capture follows the packet that far. */
function refusedList(path: PacketPath, outcome: Outcome): Fault[] {
  const [hop] = path.steered;
  const stage = hop.stages.find(({ drop }) => drop === 'not-last-segment' || drop === 'wrong-payload');
  const at = stage?.segment.owner;
  if (
    !stage?.drop ||
    !at ||
    stage.segment.coOwners ||
    outcome.kind === 'delivered' ||
    hasPassed(path, stage.segment)
  )
    return [];
  const cause = `${headEndName(path)} steers packets that ${nameIn(path, at)} has to drop: ${dropText(path.view.network, { ...stage, reason: stage.drop, at })}`;
  return [
    { kind: 'dropped', router: path.headEnd ?? at, cause, hop, reference: DROP_REFERENCES[stage.drop] },
  ];
}

function dropped(path: PacketPath, outcome: Outcome): Fault[] {
  if (outcome.kind !== 'dropped') return [];
  const { router, text, reference } = outcome;
  const { icmpError, steered } = path;
  const hop = steered[steered.length - 1];
  // A sender adapts to a packet that is too big, and many routers do not answer a ping to a SID.
  const isProven =
    icmpError !== undefined &&
    icmpError.type !== ICMP_TYPES.tooBig &&
    outcome.reason !== 'hop-limit' &&
    hop.headers.packet?.payload !== undefined;
  const who = nameIn(path, router, icmpError?.source);
  return [
    {
      kind: 'dropped',
      router,
      cause: `${who} ${icmpError ? 'drops' : 'seems to drop'} packets: ${text}`,
      hop,
      reference,
      isDoubtful: !isProven,
    },
  ];
}

function fateOf(path: PacketPath, outcome: Outcome): string | undefined {
  const { routers, icmpError } = path;
  const error = icmpError ? `, and frame ${icmpError.frame} is an ICMPv6 error about it` : '';
  if (outcome.kind === 'dropped' && outcome.router)
    return `dropped at ${nameIn(path, outcome.router)}${error}`;
  return routers.length > 0 && outcome.kind !== 'delivered'
    ? `last seen at ${nameIn(path, routers.at(-1))}${error}`
    : undefined;
}

export function faultsOf(path: PacketPath, outcome: Outcome): Fault[] {
  const { view, isOfItsTime, isConverging, isPredictable } = path;
  const faults = [...damaged(path), ...exceededLimits(path), ...(isOfItsTime ? staleSids(path) : [])];
  if (!isConverging) {
    const departures = isPredictable ? departuresOf(path).map((each) => faultOf(path, each)) : [];
    // What follows a wrong header is no longer the packet that was sent.
    const rewrite = departures.findIndex(({ kind, isDoubtful }) => kind !== 'off-path' && !isDoubtful);
    if (rewrite >= 0) departures.length = rewrite + 1;
    // A packet that arrives may have had a SID that is not routed (RFC 8986 §3.3), or one of another protocol.
    else if (isOfItsTime && view.showsAll && outcome.kind !== 'delivered') faults.push(...unknownSids(path));
    const loop = loopIn(path, departures);
    faults.push(...(loop ? [loop] : departures), ...(isPredictable ? refusedList(path, outcome) : []));
    // A drop that another fault explains is that fault's effect.
    if (faults.every(({ kind }) => kind === 'off-path')) faults.push(...dropped(path, outcome));
  }
  const effect = faults.length > 0 ? fateOf(path, outcome) : undefined;
  return faults.map((fault) => ({ ...fault, effect, isLoss: outcome.kind === 'dropped' }));
}
