/** Which interfaces face each other: on one link, or in one subnet without hearing anybody. */
import { formatPrefix, isHostPrefix, toPrefix } from '../../../dissectors/core/address.js';
import { distinct, groupBy } from '../../util/collections.js';
import { addressesOf, hearsAnybody, type HelloState, isAlive, names, saysUp } from '../links/hello.js';
import type { Interface } from '../links/interfaces.js';
import { latestOf, type Link } from '../links/links.js';
import type { Network } from '../model/network.js';
import { isIn, subnetOf } from '../model/subnets.js';
import { THRESHOLDS } from '../thresholds.js';

export type Pair = [Interface, Interface];

/** Its port has since sent hellos under another system ID. */
export function isRenamed(sender: Interface): boolean {
  const successor = sender.mac === undefined ? sender : (sender.point.byMac.get(sender.mac) ?? sender);
  return latestOf(sender).time < successor.first && successor.first < latestOf(successor).time;
}

/** Whether a hello names the very interface of another, where a system has several. */
function namesCircuit(hello: HelloState, other: HelloState): boolean {
  const echoed = hello.threeWay?.neighborCircuitId;
  return names(hello, other.sender) && (echoed === undefined || echoed === other.threeWay?.localCircuitId);
}

/** `tcpdump -i any` and merged files put several links in one. Then only hellos that name each other are of one link. */
function isOneLink(a: HelloState, b: HelloState, all: readonly HelloState[]): boolean {
  const isTaken = (hello: HelloState, other: HelloState): boolean =>
    saysUp(hello) && !names(hello, other.sender) && hello.threeWay?.neighborId !== undefined;
  if (isTaken(a, b) && isTaken(b, a)) return false;
  const mayBeMixed = a.record.link.type === 'sll';
  if (!mayBeMixed && (all.length === 2 || all.every(({ kind }) => kind !== 'p2p'))) return true;
  // A port that was left point-to-point on a LAN.
  const isStray = (hello: HelloState): boolean =>
    !hello.threeWay?.neighborId &&
    hello.kind === 'p2p' &&
    all.every((each) => each === hello || each.kind !== 'p2p');
  if ((a.kind === 'p2p') !== (b.kind === 'p2p')) return !mayBeMixed && (isStray(a) || isStray(b));
  const pointsAt = (hello: HelloState, other: HelloState): boolean =>
    namesCircuit(hello, other) ||
    (names(hello, other.sender) && !saysUp(other) && !all.some((each) => namesCircuit(hello, each)));
  return pointsAt(a, b) || pointsAt(b, a);
}

/** Those that still send hellos, and those that were neighbors until one stopped and that nobody has replaced. */
export function pairsOn({ interfaces, end }: Link): Pair[] {
  const hellos = interfaces.filter((sender) => !isRenamed(sender)).map(latestOf);
  const alive = hellos.filter((hello) => isAlive(hello, end));
  const current = alive.flatMap((a, i) =>
    alive.slice(i + 1).flatMap((b): Pair[] => (isOneLink(a, b, alive) ? [[a.sender, b.sender]] : [])),
  );
  const paired = new Set(current.flat());
  const former = hellos.flatMap((stopped, i) =>
    hellos.flatMap((other, j): Pair[] => {
      const [gone, rest] = [stopped.sender, other.sender];
      if (alive.includes(stopped) || i === j || (j < i && !alive.includes(other))) return [];
      const wereNeighbors = gone.neighbors.has(rest.systemId) || rest.neighbors.has(gone.systemId);
      const isReplaced =
        other.kind === 'p2p'
          ? paired.has(rest)
          : alive.some(({ sender }) => sender.systemId === gone.systemId);
      return wereNeighbors && !isReplaced ? [[gone, rest]] : [];
    }),
  );
  return [...current, ...former];
}

/** Those that have an IPv4 address, each with its first, and with the subnet that its router advertises for that. */
function numberedEnds(
  network: Network,
  hellos: readonly HelloState[],
): { hello: HelloState; address: string; subnet: string | undefined }[] {
  return hellos.flatMap((hello) =>
    addressesOf(hello, 4)
      .slice(0, 1)
      .map((address) => ({ hello, address, subnet: subnetOf(network, hello.sender.systemId, address) })),
  );
}

/** A capture may mix links that have one subnet. Then a router has several of the interfaces, or all are up in pairs. */
function areSeveralLinks(hellos: readonly HelloState[]): boolean {
  const hasPartner = (own: HelloState): boolean =>
    saysUp(own) && hellos.some((other) => namesCircuit(own, other) && namesCircuit(other, own));
  return (
    new Set(hellos.map(({ sender }) => sender.systemId)).size < hellos.length || hellos.every(hasPartner)
  );
}

/** The point-to-point interfaces of a link, if three or more have long been in one subnet (RFC 5309 §1). */
export function crowdOn(network: Network, { interfaces, end }: Link): HelloState[] {
  const p2p = interfaces.map(latestOf).filter((hello) => hello.kind === 'p2p' && isAlive(hello, end));
  if (p2p.length < 3) return [];
  const ends = numberedEnds(network, p2p);
  for (const subnet of distinct(ends.map((end) => end.subnet))) {
    const crowd = ends
      .filter(({ address }) => subnet && !isHostPrefix(subnet) && isIn(subnet, address))
      .map(({ hello }) => hello);
    const overlap =
      Math.min(...crowd.map(({ time }) => time)) - Math.max(...crowd.map(({ sender }) => sender.first));
    if (crowd.length > 2 && overlap >= THRESHOLDS.lasting && !areSeveralLinks(crowd)) return crowd;
  }
  return [];
}

/** Hellos of one system ID are a router's own, unless the capture shows one leaving it and the other arriving. */
function areTwoRouters(a: HelloState, b: HelloState): boolean {
  const [ours, theirs] = [a, b].map(({ record }) => record.link.direction);
  const areOpposed =
    a.sender.point === b.sender.point && ours !== undefined && theirs !== undefined && ours !== theirs;
  return a.sender.systemId !== b.sender.systemId || areOpposed;
}

/** Where no LSP gives the mask. */
const USUAL_LENGTH = 24;

/** For each interface in `alone`, another that should hear it: a filter, a VLAN or the cabling keeps them apart. */
export function pairsBySubnet(
  network: Network,
  alone: readonly HelloState[],
  all: readonly HelloState[],
): Pair[] {
  const numbered = numberedEnds(network, alone.length > 0 ? all : []);
  const near = ({ address }: { address: string }): string => formatPrefix(toPrefix(address), USUAL_LENGTH);
  const [byBlock, byHello] = [groupBy(numbered, near), new Map(numbered.map((end) => [end.hello, end]))];
  const byWire = groupBy(alone, ({ sender }) => sender.point.wire);
  const unpaired = new Set(alone);

  const partnersOf = (hello: HelloState): HelloState[] => {
    const own = byHello.get(hello);
    if (!own || isHostPrefix(own.subnet ?? '0.0.0.0/0')) {
      // With no subnet to go by, two ends of point-to-point links that are alone on one wire are meant for each other.
      const onWire = byWire.get(hello.sender.point.wire) ?? [];
      const isPair = onWire.length === 2 && onWire.every(({ kind }) => kind === 'p2p');
      return isPair
        ? onWire.filter(
            ({ sender }) => sender.point !== hello.sender.point && sender.mac !== hello.sender.mac,
          )
        : [];
    }
    const block = byBlock.get(near(own)) ?? [];
    return block
      .filter(({ hello: other, address, subnet }) => {
        const subnets = [own.subnet, subnet].flatMap((each) => each ?? []);
        const isOneSubnet = subnets.every((each) => isIn(each, address) && isIn(each, own.address));
        // A point-to-point interface that has its neighbor is waiting for no other.
        const isFree = unpaired.has(other) || (other.kind !== 'p2p' && hearsAnybody(other));
        return isFree && address !== own.address && isOneSubnet && (subnets.length > 0 || block.length === 2);
      })
      .map((end) => end.hello);
  };
  return alone.flatMap((hello): Pair[] => {
    const partners = unpaired.has(hello)
      ? partnersOf(hello).filter((other) => areTwoRouters(hello, other))
      : [];
    const partner = partners.find((other) => unpaired.has(other)) ?? partners.at(0);
    if (!partner) return [];
    unpaired.delete(hello);
    unpaired.delete(partner);
    return [[hello.sender, partner.sender]];
  });
}
