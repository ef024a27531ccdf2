/** Sorts the database into the parts within which LSPs are flooded: level 2, and each level-1 area, per instance. */
import { nodeIdOf, systemIdOf } from '../../../dissectors/core/ids.js';
import { first } from '../../../dissectors/core/registry.js';
import { isAlias } from '../../../dissectors/tlvs.js';
import { compareText, distinct, groupBy } from '../../util/collections.js';
import type { StoredLsp, System } from '../database/database.js';
import { type Domain, domainKey } from '../database/domain.js';
import { markConflicts } from '../receiver/conflicts.js';
import { Node } from './node.js';

export interface Scope extends Domain {
  /** The addresses of a level-1 area; empty for level 2, and for an area whose address was not seen. */
  areas: string[];
  /** In LSP ID order, with purged and expired ones. */
  lsps: StoredLsp[];
  /** The nodes that have a live fragment, by node ID and in that order. */
  nodes: Map<string, Node>;
  /** Without pseudonodes, and without routers that have left, whose LSPs only wait to expire. */
  routers: readonly Node[];
}

export type IsComplete = (system: System, fragments: readonly StoredLsp[]) => boolean;

export function scopeTitle({
  level,
  areas,
  instance,
  instanceTopology,
  lsps,
}: Omit<Scope, 'nodes' | 'routers'>): string {
  const area = level === 1 ? `, area ${areas.join(' and ') || 'unknown'}` : '';
  const printed = lsps.at(0)?.record.printed;
  if (printed?.instance) return `level ${level}${area}, process ${printed.process} (instance ${instance})`;
  return `level ${level}${area}${instance === 0 ? '' : `, instance ${instance} topology ${instanceTopology}`}`;
}

export function liveFragments(system: System): Map<string, StoredLsp[]> {
  return groupBy(
    [...system.lsps.values()].filter((lsp) => lsp.state === 'live'),
    ({ record }) => nodeIdOf(record.lspId),
  );
}

/** Systems that share an address are one area, however many addresses that takes. */
function splitIntoAreas(systems: readonly System[]): System[][] {
  const leader = new Map<string, string>();
  const find = (area: string): string => {
    for (let next; (next = leader.get(area)) !== undefined;) area = next;
    return area;
  };
  for (const { areas } of systems) {
    for (const area of areas) if (find(area) !== find(areas[0])) leader.set(find(area), find(areas[0]));
  }
  const known = systems.filter((system) => system.areas.length > 0);
  const only = distinct(known.map((system) => find(system.areas[0])));

  // Without its fragment 0, a system goes with its neighbors, or with those seen on the same link.
  const guess = (system: System): string => {
    if (only.length === 1) return only[0];
    const links = [...liveFragments(system)].flatMap(([id, fragments]) => new Node(id, fragments).links);
    const near =
      known.find((other) => links.some((link) => systemIdOf(link.to) === other.systemId)) ??
      known.find((other) => [...system.circuits].some((circuit) => other.circuits.has(circuit)));
    return near ? find(near.areas[0]) : '';
  };
  return [
    ...groupBy(systems, (system) =>
      system.areas.length > 0 ? find(system.areas[0]) : guess(system),
    ).values(),
  ];
}

/** An extended LSP set speaks for the system that its fragment 0 names (RFC 5311 §4.4). */
function joinExtendedSets(nodes: Map<string, Node>): void {
  for (const alias of nodes.values()) {
    const named = alias.fragmentZero && first(alias.fragmentZero.record.tlvs, isAlias);
    const owner = named && nodes.get(`${named.systemId}.00`);
    if (!owner || owner === alias || alias.isPseudonode) continue;
    const [own, extended] = [true, false].map((isOwn) =>
      owner.fragments.filter(({ record }) => (nodeIdOf(record.lspId) === owner.id) === isOwn),
    );
    nodes.set(
      owner.id,
      new Node(owner.id, own, owner.complete && alias.complete, [...extended, ...alias.fragments]),
    );
    nodes.delete(alias.id);
  }
}

function scopeOf(systems: System[], isComplete: IsComplete): Scope {
  const { level, instance, instanceTopology } = systems[0];
  const nodes = new Map<string, Node>();
  const lsps: StoredLsp[] = [];
  for (const system of systems.sort((a, b) => compareText(a.systemId, b.systemId))) {
    const own = [...system.lsps.values()].sort((a, b) => compareText(a.record.lspId, b.record.lspId));
    for (const lsp of own) lsps.push(lsp);
    for (const [id, fragments] of groupBy(
      own.filter((lsp) => lsp.state === 'live'),
      ({ record }) => nodeIdOf(record.lspId),
    )) {
      nodes.set(id, new Node(id, fragments, isComplete(system, fragments)));
    }
  }
  joinExtendedSets(nodes);
  const areas = level === 1 ? distinct(systems.flatMap((system) => system.areas)).sort() : [];
  const scope: Scope = { level, instance, instanceTopology, areas, lsps, nodes, routers: [] };
  scope.routers = routersOf(scope).filter((node) => !hasLeft(scope, node));
  markConflicts(scope);
  return scope;
}

export function buildScopes(systems: readonly System[], isComplete: IsComplete): Scope[] {
  const groups = [...groupBy(systems, domainKey).values()].flatMap((members) =>
    members[0].level === 1 ? splitIntoAreas(members) : [members],
  );
  const scopes = groups.map((members) => scopeOf(members, isComplete));
  return scopes.sort(
    (a, b) =>
      a.instance - b.instance ||
      a.instanceTopology - b.instanceTopology ||
      a.level - b.level ||
      compareText(a.areas.join(), b.areas.join()),
  );
}

export function routersOf(scope: Scope): Node[] {
  return [...scope.nodes.values()].filter((node) => !node.isPseudonode);
}

/** A router that has left keeps its LSP until it expires. Every neighbor that it names has dropped it. */
export function hasLeft(scope: Scope, node: Node): boolean {
  const dropped = (neighbor: Node | undefined): boolean => {
    if (!neighbor) return false;
    // A DIS that has left is still listed by its own pseudonode.
    if (neighbor.systemId !== node.systemId) return !neighbor.lists(node.id);
    return neighbor.links.every(
      (link) =>
        link.to === node.id || scope.nodes.get(link.to)?.links.every((back) => back.to !== neighbor.id),
    );
  };
  const { adjacencies } = node;
  return adjacencies.length > 0 && adjacencies.every((link) => dropped(scope.nodes.get(link.to)));
}

/** The routers that a link leads to: the far end, or the others on its LAN. */
export function routersBeyond(scope: Scope, node: Node, to: string): string[] {
  const lan = scope.nodes.get(to);
  if (!lan?.isPseudonode) return [to];
  return distinct(lan.adjacencies.map((link) => link.to)).filter((id) => id !== node.id);
}
