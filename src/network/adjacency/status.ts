/** The state of every adjacency at the end of the capture, and the reason if it is not up. */
import { hasFailed } from './failure.js';
import {
  hears,
  hearsAnybody,
  type HelloPair,
  type HelloState,
  isAlive,
  isUpWith,
  lanIdOf,
  levelsOf,
  names,
  saysUp,
  shareNeighbor,
} from '../links/hello.js';
import { currentHellos, latestOf, type Link, linksOf } from '../links/links.js';
import type { Network } from '../model/network.js';
import { pairKey } from '../../util/collections.js';
import { THRESHOLDS } from '../thresholds.js';
import { type Attribute, ATTRIBUTES, mayRejectKeys } from './attributes.js';
import { crowdOn, isRenamed, type Pair, pairsBySubnet, pairsOn } from './pairs.js';

export type Reason =
  // The hellos of one end have ended, or of both. `failed`: an LSP confirms that. `silent`: the capture may have ended.
  | 'stopped'
  | 'failed'
  | 'silent'
  // These two are no fault either.
  | 'forming'
  | 'separate-groups'
  // Receivers discard a hello for what it holds.
  | 'discarded'
  // In an attribute. An adjacency that is up may have one too.
  | 'conflict'
  // Three or more routers are point-to-point on one link.
  | 'crowded'
  // By elimination. `apart`: they send hellos in one subnet, and not on one link.
  | 'key'
  | 'apart'
  | 'not-heard'
  | 'handshake'
  // One end stays Up long after the last hello of the other.
  | 'overdue';

export interface Adjacency {
  link: Link;
  /** The end to go to comes first. On a LAN, each level has its own adjacency. */
  hellos: HelloPair;
  /** In which it is up, or could be. */
  levels: (1 | 2)[];
  state: 'up' | 'initializing' | 'one-way' | 'down';
  since: number;
  reason?: Reason;
  attribute?: Attribute;
  /** Nothing says which end is wrong. */
  isMutual?: boolean;
}

/** An interface that still sends hellos, and faces no other in the capture. */
export interface Unanswered {
  link: Link;
  hello: HelloState;
}

type Finding = Pick<Adjacency, 'hellos' | 'reason' | 'attribute' | 'isMutual'>;

/** Whether the two send hellos and should be up, and are not. */
export function isBroken({ state, reason }: Adjacency): boolean {
  return (
    state !== 'up' && !['forming', 'stopped', 'failed', 'silent', 'separate-groups'].includes(reason ?? '')
  );
}

export function systemsOf({ hellos }: Pick<Adjacency, 'hellos'>): [string, string] {
  return [hellos[0].sender.systemId, hellos[1].sender.systemId];
}

/** For how long both ends have gone on sending hellos in this state. */
export function durationOf({ hellos: [a, b], since }: Adjacency): number {
  return Math.min(a.time, b.time) - since;
}

function conflictOf(
  network: Network,
  [a, b]: HelloPair,
  isUp: boolean,
  isAsked: (attribute: Attribute) => boolean,
): Finding | undefined {
  for (const attribute of ATTRIBUTES.filter((row) => row.stops && isAsked(row))) {
    const isWrong = (own: HelloState, other: HelloState): boolean =>
      attribute.conflicts?.({ own, other, network, isUp }) ??
      attribute.value(own, network) !== attribute.value(other, network);
    const [first, second] = [isWrong(a, b), isWrong(b, a)];
    if (first || second)
      return { hellos: first ? [a, b] : [b, a], reason: 'conflict', attribute, isMutual: first && second };
  }
  return undefined;
}

/** Without RFC 5303 at both ends the hellos do not say, and a router takes the link to work. One that floods has. */
function isUpByFlooding(a: HelloState, b: HelloState): boolean {
  const isIdle = ({ sender }: HelloState): boolean => sender.databases.size === 0;
  const retransmits = ({ sender }: HelloState): boolean =>
    [...sender.databases.values()].some(({ entries }) =>
      [...entries.values()].some(({ sent }) => (sent?.count ?? 0) >= THRESHOLDS.retransmissions),
    );
  const staysDown = (own: HelloState, other: HelloState): boolean =>
    isIdle(own) &&
    (own.threeWay
      ? !saysUp(own) && Math.min(own.repeats, other.repeats) >= THRESHOLDS.stuckHellos
      : other.threeWay !== undefined && retransmits(other));
  return !staysDown(a, b) && !staysDown(b, a);
}

function byElimination(a: HelloState, b: HelloState, isOneLink: boolean): Finding {
  const [aHears, bHears] = [hears(a, b.sender), hears(b, a.sender)];
  if (!isOneLink) return { hellos: [a, b], reason: 'apart', isMutual: true };
  if (mayRejectKeys(a, b)) return { hellos: [a, b], reason: 'key', isMutual: true };
  if (aHears && bHears && !saysUp(a) && !saysUp(b))
    return { hellos: [a, b], reason: 'handshake', isMutual: true };
  const hellos: HelloPair = saysUp(a) || (aHears && !saysUp(b)) ? [b, a] : [a, b];
  return { hellos, reason: 'not-heard', isMutual: !aHears && !bHears };
}

/** The one ordered procedure for two interfaces that both still send hellos. */
function statusOf(network: Network, link: Link, hellos: HelloPair, isOneLink: boolean): Adjacency {
  const [a, b] = hellos;
  const levels = levelsOf(a, b);
  const since = Math.max(...hellos.map((hello) => (hello.tries > 0 ? hello.triesSince : hello.since)));
  const hearing = Number(hears(a, b.sender)) + Number(hears(b, a.sender));
  const state = hearing === 0 ? 'down' : hearing === 2 && !hellos.some(saysUp) ? 'initializing' : 'one-way';
  const notUp = (finding: Partial<Finding>): Adjacency => ({
    link,
    hellos,
    levels,
    state,
    since,
    ...finding,
  });
  const conflict = (isAsked: (row: Attribute) => boolean, isUp = false): Finding | undefined =>
    conflictOf(network, hellos, isUp, isAsked);
  const isAuthentication = ({ code }: Attribute): boolean => code === 'auth';

  const isStated = a.kind !== 'p2p' || hellos.every(({ threeWay }) => threeWay);
  const isUp = isStated
    ? isUpWith(a, b) && isUpWith(b, a)
    : !conflict(isAuthentication) && isUpByFlooding(a, b);
  if (isUp && isOneLink && levels.length > 0 && a.sender.systemId !== b.sender.systemId)
    return { ...notUp({}), state: 'up', ...conflict(({ stops }) => stops === 'traffic', true) };
  if (a.record.ignored ?? b.record.ignored)
    return notUp({ reason: 'discarded', hellos: a.record.ignored ? [a, b] : [b, a] });

  // The hellos of one end may show a new setting a moment before those of the other.
  const wasJustUp = hellos.some((hello) => saysUp(hello) && hello.repeats < THRESHOLDS.stuckHellos);
  const ruledOut = wasJustUp ? undefined : conflict(({ stops }) => stops === 'adjacency');
  // A handshake that keeps starting anew never repeats a hello.
  const isStuck =
    Math.min(a.repeats, b.repeats) >= THRESHOLDS.stuckHellos ||
    Math.min(a.tries, b.tries) >= 2 * THRESHOLDS.stuckHellos;
  if (ruledOut && (isOneLink || isStuck)) return notUp(ruledOut);
  if (isStuck && levels.length > 0)
    return notUp((isOneLink ? conflict(() => true) : undefined) ?? byElimination(a, b, isOneLink));
  const isUnderWay = hearing === 2 || (isStated && hellos.some(saysUp)) || !isOneLink;
  return notUp((isUnderWay ? undefined : conflict(isAuthentication)) ?? { reason: 'forming' });
}

/** What kept two routers apart that are now up, if the capture saw that. */
export function formerFaultOf(network: Network, adjacency: Adjacency): Adjacency | undefined {
  const { link, state } = adjacency;
  const hellos = link.points
    .map(({ formerlyStuck }) => formerlyStuck.get(pairKey(...systemsOf(adjacency))))
    .find(Boolean);
  // A capture of all interfaces mixes the hellos of several links.
  if (state !== 'up' || !hellos || hellos[0].record.link.type === 'sll') return undefined;
  const former = statusOf(network, link, hellos, true);
  return isBroken(former) && (former.attribute ?? durationOf(former) >= THRESHOLDS.lasting)
    ? former
    : undefined;
}

function statusesOf(network: Network, link: Link, [x, y]: Pair, isOneLink: boolean): Adjacency[] {
  const latest: HelloPair = [latestOf(x), latestOf(y)];
  const [a, b] = latest;
  const ended = (reason: Reason, since: number): Adjacency[] => [
    {
      link,
      hellos: latest,
      levels: levelsOf(a, b),
      state: reason === 'overdue' ? 'one-way' : 'down',
      since,
      reason,
    },
  ];
  // A capture of all interfaces goes on after one of them has failed.
  const end = latest.some((hello) => isAlive(hello, link.end)) ? link.end : Math.max(a.time, b.time);
  if (isOneLink && (hasFailed(network, link, a, b) || hasFailed(network, link, b, a)))
    return ended('failed', end);
  if (isOneLink && latest.every((hello) => !isAlive(hello, network.time - THRESHOLDS.recent)))
    return ended('silent', link.end);
  if (isOneLink && !isAlive(a, link.end)) {
    // A planned restart asks for more time.
    const mayWait =
      b.time - a.time <= 2 * a.record.holdingTime || a.record.tlvs.some(({ name }) => name === 'restart');
    if (saysUp(b) && names(b, x) && !mayWait) return ended('overdue', a.time + a.record.holdingTime);
    return ended(isAlive(b, link.end) ? 'stopped' : 'silent', a.time);
  }
  const pairs = currentHellos(x).flatMap((own) =>
    currentHellos(y).flatMap((other): HelloPair[] => (levelsOf(own, other).length > 0 ? [[own, other]] : [])),
  );
  return (pairs.length > 0 ? pairs : [latest]).map((pair) => statusOf(network, link, pair, isOneLink));
}

/** Groups of routers may share a LAN on purpose, each with its own area, level or key. */
function markGroups(all: Adjacency[]): void {
  const up = all.filter(({ state }) => state === 'up');
  const linked = new Set(up.flatMap(({ hellos }) => hellos.map(({ sender }) => sender)));
  for (const adjacency of all.filter(isBroken)) {
    const { hellos, reason, attribute } = adjacency;
    const isOneGroup =
      up.some((each) => each.hellos.every(({ sender }) => hellos.some((own) => own.sender === sender))) ||
      (attribute?.stops !== 'adjacency' &&
        (shareNeighbor(...hellos) || lanIdOf(hellos[0]) === lanIdOf(hellos[1])));
    const isChosen = reason === 'key' || (reason === 'conflict' && attribute?.code !== 'duplicate-system-id');
    if (isChosen && !isOneGroup && hellos.every(({ sender }) => linked.has(sender)))
      adjacency.reason = 'separate-groups';
  }
}

export interface Statuses {
  links: readonly Link[];
  adjacencies: Adjacency[];
  unanswered: Unanswered[];
  /** The systems that still send hellos. */
  running: ReadonlySet<string>;
}

export function statusesIn(network: Network): Statuses {
  const links = linksOf(network.exchange.interfaces);
  const adjacencies = links.flatMap((link) => {
    const all = pairsOn(link).flatMap((pair) => statusesOf(network, link, pair, true));
    markGroups(all);
    const crowd = crowdOn(network, link);
    if (crowd.length === 0) return all;
    // Whichever pair is up at the moment, the others are left out.
    const linked = all.find(({ state }) => state === 'up')?.hellos ?? crowd.slice(0, 2);
    const since = Math.max(...crowd.map(({ sender }) => sender.first));
    const left = crowd.filter((hello) => !linked.includes(hello));
    return [
      ...all.filter(({ hellos }) => !hellos.some((hello) => left.includes(hello))),
      ...left.map((hello): Adjacency => ({
        link,
        hellos: [hello, linked[0]],
        levels: levelsOf(hello, linked[0]),
        state: 'down',
        since,
        reason: 'crowded',
      })),
    ];
  });
  const facing = new Set(adjacencies.flatMap(({ hellos }) => hellos.map(({ sender }) => sender)));
  const isCurrent = (hello: HelloState, { end }: Link): boolean =>
    isAlive(hello, Math.max(end, network.time - THRESHOLDS.recent)) && !isRenamed(hello.sender);
  const sending = new Map(
    links.flatMap((link) =>
      link.interfaces
        .map(latestOf)
        .flatMap((hello) => (isCurrent(hello, link) ? [[hello, link] as const] : [])),
    ),
  );
  // One whose neighbor has stopped may only have lost it to a filter, with both ends of the link captured.
  const answered = new Set(
    adjacencies.flatMap(({ reason, hellos }) =>
      reason === 'stopped' ? [] : hellos.map(({ sender }) => sender),
    ),
  );
  const alone = [...sending.keys()].filter(
    ({ sender, kind, threeWay }) =>
      !answered.has(sender) &&
      (kind !== 'p2p' || threeWay) &&
      ![...sender.hellos.values()].some(hearsAnybody),
  );
  for (const pair of pairsBySubnet(network, alone, [...sending.keys()])) {
    const link = sending.get(latestOf(pair[0])) as Link;
    adjacencies.push(...statusesOf(network, link, pair, link.interfaces.includes(pair[1])));
    for (const sender of pair) facing.add(sender);
  }
  const unanswered = [...sending].flatMap(([hello, link]) =>
    facing.has(hello.sender) ? [] : { link, hello },
  );
  const ended = new Set(adjacencies.flatMap(({ reason, hellos }) => (reason === 'failed' ? hellos : [])));
  const running = new Set(
    [...sending.keys()].flatMap((hello) => (ended.has(hello) ? [] : hello.sender.systemId)),
  );
  return { links, adjacencies, unanswered, running };
}
