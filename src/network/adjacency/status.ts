/** The state of every adjacency at the end of the capture, and the reason if it is not up. */
import { domainKey } from '../database/domain.js';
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
import { THRESHOLDS } from '../thresholds.js';
import { type Attribute, ATTRIBUTES, mayRejectKeys } from './attributes.js';
import { isRenamed, type Pair, pairsBySubnet, pairsOn } from './pairs.js';

export type Reason =
  // These four are no fault of the link. `silent`: both ends have stopped.
  | 'forming'
  | 'stopped'
  | 'silent'
  | 'separate-groups'
  // Receivers discard a hello for what it holds.
  | 'discarded'
  // In an attribute. An adjacency that is up may have one too.
  | 'conflict'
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
  return state !== 'up' && !['forming', 'stopped', 'silent', 'separate-groups'].includes(reason ?? '');
}

export function systemsOf({ hellos }: Pick<Adjacency, 'hellos'>): [string, string] {
  return [hellos[0].sender.systemId, hellos[1].sender.systemId];
}

/** For how long both ends have gone on sending hellos in this state. */
export function durationOf({ hellos: [a, b], since }: Adjacency): number {
  return Math.min(a.time, b.time) - since;
}

export function conflictOf(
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

/** When a link fails, its last hellos still say Up. Then the LSPs tell, or the time that has passed. */
function isSilent({ exchange, time, routers }: Network, link: Link, [a, b]: HelloPair): boolean {
  const hasDropped = (own: HelloState, other: HelloState): boolean =>
    (routers.get(own.sender.systemId) ?? []).some(({ scope, node }) => {
      const to = lanIdOf(own) ?? `${other.sender.systemId}.00`;
      const dropped = exchange.flaps.lastDrop(scope, node.id, to) ?? -Infinity;
      return dropped > link.end && !node.lists(to) && own.sender.databases.has(domainKey(scope));
    });
  if ([a, b].every((hello) => !isAlive(hello, time - THRESHOLDS.recent))) return true;
  return saysUp(a) === saysUp(b) && (hasDropped(a, b) || hasDropped(b, a));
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
  if (isOneLink && isSilent(network, link, latest)) return ended('silent', link.end);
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

/** Groups of routers may share a LAN on purpose, each with its own area, level, key or system IDs. */
function markGroups(all: Adjacency[]): void {
  const up = all.filter(({ state }) => state === 'up');
  const linked = new Set(up.flatMap(({ hellos }) => hellos.map(({ sender }) => sender)));
  for (const adjacency of all.filter(isBroken)) {
    const { hellos, reason, attribute } = adjacency;
    const isOneGroup =
      up.some((each) => each.hellos.every(({ sender }) => hellos.some((own) => own.sender === sender))) ||
      (attribute?.stops !== 'adjacency' &&
        (shareNeighbor(...hellos) || lanIdOf(hellos[0]) === lanIdOf(hellos[1])));
    const isChosen = reason === 'key' || (reason === 'conflict' && !attribute?.isDuplicate);
    if (isChosen && !isOneGroup && hellos.every(({ sender }) => linked.has(sender)))
      adjacency.reason = 'separate-groups';
  }
}

export interface Statuses {
  links: readonly Link[];
  adjacencies: Adjacency[];
  unanswered: Unanswered[];
}

export function statusesIn(network: Network): Statuses {
  const links = linksOf(network.exchange.interfaces);
  const adjacencies = links.flatMap((link) => {
    const all = pairsOn(link).flatMap((pair) => statusesOf(network, link, pair, true));
    markGroups(all);
    return all;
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
  return { links, adjacencies, unanswered };
}
