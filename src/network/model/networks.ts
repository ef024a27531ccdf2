/** The separate networks of a capture: routers that no link, level or shared subnet joins, now or earlier. */
import { isHostPrefix, prefixLength } from '../../../dissectors/core/address.js';
import { systemIdOf } from '../../../dissectors/core/ids.js';
import { distinct, getOrAdd, groupBy } from '../../util/collections.js';
import { componentsOf } from '../../util/graph.js';
import { type Adjacency, systemsOf } from '../adjacency/status.js';
import { addressesOf } from '../links/hello.js';
import { latestOf } from '../links/links.js';
import { isLeakedOrExternal } from './adverts.js';
import { FAMILIES, familiesIn, type Family } from './families.js';
import { Network } from './network.js';
import type { Node } from './node.js';
import { subnetsAround } from './subnets.js';

/** Sorts systems into groups. A key is a system ID, or something that systems share. */
export class Groups {
  private readonly joined = new Map<string, string[]>();

  constructor(private readonly systems: readonly string[]) {}

  join(a: string, b: string): void {
    getOrAdd(this.joined, a, () => []).push(b);
    getOrAdd(this.joined, b, () => []).push(a);
  }

  /** The largest first. */
  all(): string[][] {
    const known = new Set(this.systems);
    return distinct(componentsOf(this.systems, (key) => this.joined.get(key) ?? []).values())
      .map((keys) => keys.filter((key) => known.has(key)).sort())
      .sort((a, b) => b.length - a.length);
  }
}

/** Whether the capture has the current LSPs of these systems and of all that they list, so they have no other neighbor. */
export function isWhole(network: Network, systemIds: readonly string[]): boolean {
  const outdated = new Set(network.missing.map(({ lspId }) => systemIdOf(lspId)));
  return systemIds.every((systemId) => {
    const presences = network.routers.get(systemId) ?? [];
    const hasUnseenLevel2 = presences.every(
      ({ scope, node }) => scope.level === 1 && node.has('attached', 0),
    );
    const isKnown = (to: string, { scope, node }: (typeof presences)[number]): boolean =>
      scope.nodes.has(to) || network.isOfOtherArea(scope, systemIdOf(to)) || isDown(network, node, to);
    return (
      !hasUnseenLevel2 &&
      !outdated.has(systemId) &&
      presences.every(
        (each) => each.node.fragmentZero && each.node.adjacencies.every(({ to }) => isKnown(to, each)),
      )
    );
  });
}

/** Whether the hellos show that each link on which a router lists a neighbor is down. */
export function isDown(network: Network, node: Node, to: string): boolean {
  const seen = to.endsWith('.00') && !node.isPseudonode ? network.between(node.systemId, systemIdOf(to)) : [];
  const isGone = ({ state, reason, hellos }: Adjacency): boolean =>
    state !== 'up' &&
    reason !== 'forming' &&
    reason !== 'silent' &&
    hellos.some(({ kind }) => kind === 'p2p');
  if (seen.length === 0 || !seen.every(isGone)) return false;
  const listed = node.adjacencies.filter((link) => link.to === to);
  return [...groupBy(listed, ({ mtId }) => mtId).values()].every(({ length }) => length <= seen.length);
}

export function familiesOf({ routers, exchange }: Network, systemIds: readonly string[]): Family[] {
  const all = systemIds.flatMap(
    (id) =>
      routers.get(id)?.flatMap(({ node }) => node.families) ??
      (exchange.interfaces.all.get(id) ?? []).flatMap(
        (each) => familiesIn(latestOf(each).record.tlvs) ?? FAMILIES,
      ),
  );
  return FAMILIES.filter((family) => all.includes(family));
}

/** Whether two groups have a family in common, and no sign that one router runs a process in each. */
export function lookLikeOne(network: Network, ...groups: (readonly string[])[]): boolean {
  // So many routers show what their group is like.
  const [a, b] = groups.map((ids) => ids.slice(0, 200));
  const signsOf = (ids: readonly string[]): string[] =>
    ids.flatMap((id) => [
      ...(network.routers.get(id) ?? []).flatMap(({ node }) =>
        node.links.length > 0 ? [node.hostname ?? [], node.routerIds.map((each) => each.id)].flat() : [],
      ),
      ...(network.exchange.interfaces.all.get(id) ?? []).flatMap(({ mac }) => mac ?? []),
    ]);
  const [signs, families] = [new Set(signsOf(a)), familiesOf(network, a)];
  return (
    familiesOf(network, b).some((family) => families.includes(family)) &&
    !signsOf(b).some((each) => signs.has(each))
  );
}

function systemsByNetwork(network: Network): string[][] {
  const { exchange, scopes } = network;
  const groups = new Groups(network.systems);
  for (const { nodes } of scopes)
    for (const { systemId, advertised } of nodes.values())
      for (const { to } of advertised.links) if (to) groups.join(systemId, systemIdOf(to));
  if (groups.all().length <= 1) return [];

  for (const { systemId, neighborId } of exchange.flaps.seen) groups.join(systemId, neighborId);
  for (const each of network.adjacencies)
    if (each.reason !== 'separate-groups') groups.join(...systemsOf(each));
  for (const { systemId, databases, neighbors } of [...exchange.interfaces.all.values()].flat()) {
    for (const neighborId of neighbors) groups.join(systemId, neighborId);
    for (const { entries } of databases.values())
      for (const lspId of entries.keys()) groups.join(systemId, systemIdOf(lspId));
  }
  const subnets = new Set<string>();
  for (const { systemId, prefixes } of scopes.flatMap(({ routers }) => routers))
    for (const { prefix } of prefixes.filter((reach) => !isLeakedOrExternal(reach))) {
      if (isHostPrefix(prefix) || prefixLength(prefix) === 0) continue;
      subnets.add(prefix);
      groups.join(systemId, prefix);
    }
  for (const { hello } of network.unanswered)
    for (const subnet of addressesOf(hello, 4).flatMap(subnetsAround))
      if (subnets.has(subnet)) groups.join(hello.sender.systemId, subnet);

  // What the capture shows only in part, or what has no link at all, may be of any network that it looks like.
  const parts: { systems: string[]; isPartial: boolean }[] = [];
  for (const systems of groups.all()) {
    const isPartial = systems.length === 1 || !isWhole(network, systems);
    const home = parts.find(
      (part) => (isPartial || part.isPartial) && lookLikeOne(network, part.systems, systems),
    );
    if (home) for (const id of systems) home.systems.push(id);
    else parts.push({ systems, isPartial });
  }
  return parts.map(({ systems }) => systems);
}

/** Each takes time linear in the whole capture. Any more are judged together. */
const MOST_NETWORKS = 100;

/** Each network by itself, the largest first, and how many there are. */
export function networksIn(whole: Network): { parts: Network[]; count: number } {
  const all = systemsByNetwork(whole);
  if (all.length <= 1) return { parts: [whole], count: 1 };
  const indexes = new Map(
    all.flatMap((ids, index) => ids.map((id) => [id, Math.min(index, MOST_NETWORKS - 1)])),
  );
  const parts = [...groupBy(indexes.keys(), (id) => indexes.get(id))].map(([index, ids]) => {
    const isOwn = (id: string): boolean => (indexes.get(systemIdOf(id)) ?? 0) === index;
    const scopes = whole.scopes
      .map((scope) => ({
        ...scope,
        lsps: scope.lsps.filter(({ record }) => isOwn(record.lspId)),
        nodes: new Map([...scope.nodes].filter(([id]) => isOwn(id))),
        routers: scope.routers.filter(({ id }) => isOwn(id)),
      }))
      .filter(({ lsps }) => lsps.length > 0);
    const absent = whole.observed.absent.filter(({ lspId }) => isOwn(lspId));
    return new Network({ ...whole.observed, scopes, absent, within: { whole, systems: new Set(ids) } });
  });
  return { parts, count: all.length };
}
