/** The network as a drawing has it: each router once, each link once, whatever their levels and topologies. */
import { systemIdOf } from '../../dissectors/core/ids.js';
import { isBroken } from '../network/adjacency/status.js';
import type { HelloState } from '../network/links/hello.js';
import type { RouterRef } from '../network/model/network.js';
import type { Node } from '../network/model/node.js';
import { routersOf, type Scope } from '../network/model/scopes.js';
import { compareText, distinct, getOrAdd, pairKey } from '../util/collections.js';
import { Circuits } from './failures/circuits.js';
import { elementName, elementsOf, type FailureKind, type Piece } from './failures/elements.js';
import type { Edge } from './graph.js';
import { outagesOf, surveysOf } from './failures/losses.js';
import type { Routing } from './routing.js';
import type { Leg } from './paths/trace.js';

interface Marked {
  onPath?: true;
  /** Only for a single point of failure: how many other routers are cut off without it. */
  cutsOff?: number;
}

export interface SinglePoint {
  kind: FailureKind;
  /** As `--without` takes it. */
  name: string;
  cutsOff: number;
}

export interface TopologyRouter extends RouterRef, Marked {
  id: string;
  levels: number[];
  areas: string[];
  locators: string[];
  overload: boolean;
  attached: boolean;
  /** Named by a neighbor or known from its hellos, with no LSP of its own in the capture. */
  missing?: true;
  /** The rules of `check` that have an error on it. */
  errors?: string[];
  pruned?: string;
}

export interface TopologyLan extends Marked {
  id: string;
  name: string;
  /** The system ID of the designated router. */
  dis: string;
  pruned?: string;
}

/** One direction of a link in one level and topology. */
export interface Direction {
  from: string;
  level: number;
  mtId: number;
  metric: number;
  pruned?: string;
}

export interface TopologyLink extends Marked {
  /** The IDs of two routers, or of a router and a LAN. */
  source: string;
  target: string;
  directions: Direction[];
}

/** Two routers that send hellos and have no working adjacency, or of which one has stopped. */
export interface BrokenAdjacency {
  source: string;
  target: string;
  state: string;
  /** A short name for the reason. */
  cause: string;
}

export interface Topology {
  algorithm: number;
  routers: TopologyRouter[];
  lans: TopologyLan[];
  links: TopologyLink[];
  brokenAdjacencies: BrokenAdjacency[];
  /** Of the whole network, whichever level is drawn. The worst first. */
  singlePoints: SinglePoint[];
}

class Builder {
  readonly routers = new Map<string, TopologyRouter>();
  readonly lans = new Map<string, TopologyLan>();
  readonly links = new Map<string, TopologyLink>();

  constructor(
    private readonly routing: Routing,
    private readonly cuts: ReadonlyMap<Piece | undefined, number>,
  ) {}

  /** A router goes by its system ID, and a LAN by its pseudonode ID. */
  place(nodeId: string): TopologyRouter | TopologyLan {
    const { network } = this.routing;
    const systemId = systemIdOf(nodeId);
    if (!nodeId.endsWith('.00'))
      return getOrAdd(this.lans, nodeId, () => ({ id: nodeId, name: network.name(nodeId), dis: systemId }));
    return getOrAdd(this.routers, systemId, () => ({
      id: systemId,
      ...network.ref(nodeId),
      levels: [],
      areas: [],
      locators: [],
      overload: false,
      attached: false,
      missing: true,
    }));
  }

  link(a: string, b: string, parallel = 0): TopologyLink {
    const [source, target] = [a, b].sort((x, y) => x.length - y.length || compareText(x, y));
    return getOrAdd(this.links, `${source} ${target} ${parallel}`, () => ({
      source,
      target,
      directions: [],
    }));
  }

  addScope(scope: Scope): void {
    const { options } = this.routing;
    const topologies =
      options.topology === undefined
        ? distinct([0, ...routersOf(scope).flatMap((node) => node.topologies)])
        : [options.topology];
    for (const mtId of topologies) {
      for (const { node, pruned, edges } of this.routing.graph(scope, mtId).vertices) {
        const place = Object.assign(this.place(node.id), pruned ? { pruned } : {}, this.markOf(node.id));
        if (node.isPseudonode) continue;
        this.describe(place as TopologyRouter, scope, node, mtId);
        this.addLinks(place.id, scope, node, mtId, edges);
      }
    }
  }

  addHellos(level: number | undefined): BrokenAdjacency[] {
    const { network } = this.routing;
    const isDrawn = ({ record }: HelloState): boolean => (record.circuitType & (level ?? 3)) !== 0;
    const place = ({ sender }: HelloState): string => this.place(`${sender.systemId}.00`).id;
    for (const { hello } of network.unanswered) if (isDrawn(hello)) place(hello);
    const broken = network.adjacencies.flatMap((adjacency) => {
      const { hellos, state, reason, attribute } = adjacency;
      const hasLeft = reason === 'stopped' && !network.routers.has(hellos[0].sender.systemId);
      if (!hellos.some(isDrawn) || hasLeft || reason === 'silent' || reason === 'failed') return [];
      const [source, target] = hellos.map(place).sort();
      const cause =
        attribute?.label ??
        (reason === 'stopped' ? 'hellos stopped' : reason === 'key' ? 'authentication' : 'hellos lost');
      return isBroken(adjacency) || reason === 'conflict' || reason === 'stopped'
        ? { source, target, state, cause }
        : [];
    });
    return [...new Map(broken.map((each) => [Object.values(each).join(), each])).values()];
  }

  private markOf(piece: Piece | undefined): Marked {
    return this.cuts.has(piece) ? { cutsOff: this.cuts.get(piece) } : {};
  }

  private describe(router: TopologyRouter, scope: Scope, node: Node, mtId: number): void {
    const { network, isFlexible, algorithm } = this.routing;
    const locators = node.locators.filter(
      (each) =>
        each.mtId === mtId &&
        !network.origins.isLeaked({ scope, node, reach: each }) &&
        (!isFlexible || each.algorithm === algorithm),
    );
    delete router.missing;
    router.levels = distinct([...router.levels, scope.level]);
    router.areas = distinct([...router.areas, ...node.areas]);
    router.locators = distinct([...router.locators, ...locators.map(({ prefix }) => prefix)]);
    router.overload ||= node.has('overload', mtId);
    router.attached ||= node.has('attached', mtId);
  }

  private addLinks(from: string, scope: Scope, node: Node, mtId: number, edges: readonly Edge[]): void {
    const { byLink } = Circuits.of(this.routing.network);
    for (const link of node.adjacencies
      .filter((each) => each.mtId === mtId && each.to !== node.id)
      .sort((a, b) => a.metric - b.metric)) {
      const circuit = byLink.get(link);
      const edge = edges.find((each) => each.link === link);
      const direction = {
        from,
        level: scope.level,
        mtId,
        metric: edge?.metric ?? link.metric,
        pruned: edge?.pruned,
      };
      const drawn = this.link(from, this.place(link.to).id, circuit?.parallel.indexOf(circuit));
      Object.assign(drawn, this.markOf(circuit)).directions.push(direction);
    }
  }

  highlight({ from, paths, sid, owner, reachable }: Leg): void {
    const mark = (ids: string[]): void => {
      ids.forEach((id, i) => {
        const place = this.routers.get(id) ?? this.lans.get(id);
        if (place) place.onPath = true;
        if (i > 0) this.link(ids[i - 1], id).onPath = true;
      });
    };
    mark([from.systemId]);
    for (const { hops } of paths)
      mark([from.systemId, ...hops.flatMap(({ via, systemId }) => (via ? [via, systemId] : systemId))]);
    if (!reachable || !owner || !sid?.neighborId) return;
    const lan = [...this.lans.keys()].find((id) =>
      [owner.systemId, sid.neighborId].every((router) => this.links.has(`${router} ${id} 0`)),
    );
    mark(
      lan && sid.kind.includes('lan')
        ? [owner.systemId, lan, sid.neighborId]
        : [owner.systemId, sid.neighborId],
    );
  }
}

export function buildTopology(
  routing: Routing,
  level: number | undefined,
  legs: readonly Leg[] = [],
): Topology {
  const outages = outagesOf(surveysOf(routing), elementsOf(routing)).filter(({ count }) => count > 0);
  const cuts = outages.flatMap(({ element, count }) =>
    element.kind === 'srlg' ? [] : [[element.pieces[0], count] as const],
  );
  const builder = new Builder(routing, new Map(cuts));
  for (const scope of routing.scopes) if ((level ?? scope.level) === scope.level) builder.addScope(scope);
  for (const leg of legs) builder.highlight(leg);
  const brokenAdjacencies = builder.addHellos(level);
  const inOrder = <T>(items: Map<string, T>): T[] =>
    [...items].sort(([a], [b]) => compareText(a, b)).map(([, item]) => item);
  const links = inOrder(builder.links).filter((link) => link.directions.length > 0);
  return {
    algorithm: routing.algorithm,
    routers: inOrder(builder.routers),
    lans: inOrder(builder.lans),
    links,
    brokenAdjacencies,
    singlePoints: outages.map(({ element, count }) => ({
      kind: element.kind,
      name: elementName(routing.network, element),
      cutsOff: count,
    })),
  };
}

/** Marks routers that were crossed in turn, and what joins each to the next: a link, or else a LAN. */
export function markPath({ routers, lans, links }: Topology, path: readonly string[]): void {
  const between = (a: string, b: string): TopologyLink[] =>
    links.filter(({ source, target }) => pairKey(source, target) === pairKey(a, b)).slice(0, 1);
  const used = path.slice(1).flatMap((to, i) => {
    const ways = [
      between(path[i], to),
      ...lans.map(({ id }) => [...between(path[i], id), ...between(to, id)]),
    ];
    return ways.find((way, j) => way.length === (j === 0 ? 1 : 2)) ?? [];
  });
  const places = new Set([...path, ...used.map(({ target }) => target)]);
  for (const each of [...used, ...[...routers, ...lans].filter(({ id }) => places.has(id))])
    each.onPath = true;
}
