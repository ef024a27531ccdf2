/**
 * Who can reach whom in one topology, across levels. Links are points like routers and LANs, so that whatever fails
 * is a point.
 */
import { isLeakedOrExternal } from '../../network/model/adverts.js';
import type { Node } from '../../network/model/node.js';
import type { Scope } from '../../network/model/scopes.js';
import { compareText, getOrAdd } from '../../util/collections.js';
import { attachedAmong } from '../borders.js';
import { Circuits } from './circuits.js';
import type { Piece } from './elements.js';
import { isUsableEdge, type Plane, type Vertex } from '../graph.js';
import type { Routing } from '../routing.js';

export interface Layer extends Pick<Plane, 'mtId' | 'dataPlane'> {
  scopes: readonly Scope[];
}

export interface Point {
  /** Only for a router. */
  systemId: string | undefined;
  /** Level 1 depends on level 2, and never joins two parts of it. */
  tier: number;
  overloaded: boolean;
  /** Away from the middle of the network: where traffic goes next, and where it comes from. */
  next: [out: Point[], back: Point[]];
  /** At most how many routers may be in this router's part of the network, and in another part too. */
  shared: number;
}

export const WAYS = [0, 1] as const;
export type Way = (typeof WAYS)[number];

/** Those of an area's border routers that advertise its prefixes in level 2. */
export function leakersOf({ network }: Routing, area: Scope): Set<string> {
  const { origins, scopes } = network;
  const scope = scopes.find(({ level, instance }) => level === 2 && instance === area.instance);
  const leaks = (node: Node | undefined): boolean =>
    scope !== undefined &&
    node !== undefined &&
    [...node.prefixes, ...node.locators].some(
      (reach) => isLeakedOrExternal(reach) || origins.isLeaked({ scope, node, reach }),
    );
  return new Set(area.routers.filter(({ id }) => leaks(scope?.nodes.get(id))).map(({ id }) => id));
}

export class Mesh {
  /** The best roots first: level 2, then level 1, then the overloaded. */
  readonly routers: Point[] = [];
  private readonly byPiece = new Map<Piece, Point[]>();

  constructor(
    private readonly routing: Routing,
    readonly layer: Layer,
  ) {
    const scopes = layer.scopes.toSorted((a, b) => b.level - a.level);
    // An area that holds all of level 2 does not depend on it.
    const isFlat = scopes.some(
      ({ level, nodes }) => level === 1 && scopes[0].routers.every(({ id }) => nodes.has(id)),
    );
    const hasLevels = scopes[0].level === 2 && !isFlat;
    for (const scope of scopes) this.addScope(scope, hasLevels ? scope.level : 1, scopes.length > 1);
    this.routers.sort(
      (a, b) =>
        Number(a.overloaded) - Number(b.overloaded) ||
        b.tier - a.tier ||
        compareText(a.systemId ?? '', b.systemId ?? ''),
    );
  }

  pointsOf(piece: Piece): readonly Point[] {
    return this.byPiece.get(piece) ?? [];
  }

  /** A node in the graph that it computes itself: each island elects its own definition. */
  vertexOf(scope: Scope, node: Node): Vertex | undefined {
    return this.routing.graph(scope, this.layer.mtId, this.layer.dataPlane, node).byId.get(node.id);
  }

  private point(piece: Piece, tier: number, router?: Vertex): Point {
    const points = getOrAdd(this.byPiece, piece, () => []);
    const known = points.find((point) => router ?? point.tier === tier);
    if (known) return known;
    const overloaded = router?.overloaded ?? false;
    const point: Point = { systemId: router?.node.systemId, tier, overloaded, next: [[], []], shared: 0 };
    points.push(point);
    if (router) this.routers.push(point);
    return point;
  }

  private addScope(scope: Scope, tier: number, hasOthers: boolean): void {
    const { network } = this.routing;
    const present = new Set(scope.routers);
    const points = new Map<Vertex, Point>();
    for (const node of scope.nodes.values()) {
      const vertex = this.vertexOf(scope, node);
      if (!vertex || vertex.pruned) continue;
      const isJoined = vertex.edges.some(({ prunedBy }) => prunedBy !== 'one-way');
      // With no neighbor in level 2, a router of both levels is one of level 1.
      const isElsewhere = hasOthers && scope.level === 2 && network.routers.get(node.systemId)?.length !== 1;
      const belongs = present.has(node) && node.topologies.includes(this.layer.mtId) && !isElsewhere;
      if (isJoined || belongs)
        points.set(vertex, this.point(node.id, tier, node.isPseudonode ? undefined : vertex));
    }

    const gates = this.gatesOf(scope, points, tier);
    const leads = (from: Point, to: Point, way: Way): boolean =>
      to.tier === tier && (from.tier === tier || gates[way].has(from));
    const overloadedOn = new Map<Vertex, number>();
    const { byLink } = Circuits.of(network);
    for (const [vertex, from] of points) {
      if (from.tier > tier) from.shared += points.size;
      for (const edge of vertex.edges) {
        const [to, circuit] = [points.get(edge.to), byLink.get(edge.link)];
        from.shared += edge.to.node.isPseudonode
          ? getOrAdd(overloadedOn, edge.to, () => edge.to.edges.filter((each) => each.to.overloaded).length)
          : Number(edge.to.overloaded);
        if (!to || !circuit || !isUsableEdge(edge) || Math.min(from.tier, to.tier) > tier) continue;
        const link = this.point(circuit, tier);
        for (const way of WAYS) {
          const [near, far] = way === 0 ? [from, to] : [to, from];
          if (!leads(near, far, way)) continue;
          near.next[way].push(link);
          link.next[way].push(far);
        }
      }
    }
  }

  /** The border routers that let traffic into an area, and out of it. Where none is seen to, all are taken to. */
  private gatesOf(scope: Scope, points: ReadonlyMap<Vertex, Point>, tier: number): Set<Point>[] {
    const borders = [...points].filter(([vertex, point]) => point.tier > tier && !vertex.overloaded);
    if (borders.length === 0) return WAYS.map(() => new Set());
    const leakers = leakersOf(this.routing, scope);
    const attached = new Set(attachedAmong(scope.routers, this.layer.mtId).map(({ id }) => id));
    return [leakers, attached].map((ids) => {
      const some = borders.filter(([{ node }]) => ids.has(node.id));
      return new Set((some.length > 0 ? some : borders).map(([, point]) => point));
    });
  }
}

/**
 * The sets of `routers` that exchange traffic with one router that is not overloaded, the largest first.
 * The first of each is that router. Those that are overloaded, or in level 1, may be in several.
 */
export function partsOf(routers: readonly Point[], failed: readonly Point[] = []): Point[][] {
  const wanted = new Set(routers);
  const isFailed = new Set(failed);
  const placed = new Set<Point>();
  const parts: Point[][] = [];
  // Then nothing in or beyond an earlier part belongs to a later one.
  const areDisjoint = routers.every(({ overloaded, tier }) => !overloaded && tier === routers[0].tier);
  for (const root of routers) {
    if (placed.has(root) || isFailed.has(root)) continue;
    const [out, back] = WAYS.map((way) => {
      const reached = new Set([root]);
      for (const point of reached)
        for (const next of point.overloaded ? [] : point.next[way])
          if (!isFailed.has(next) && !(areDisjoint && placed.has(next))) reached.add(next);
      return reached;
    });
    const part = [...out].filter((point) => wanted.has(point) && back.has(point));
    for (const point of part) placed.add(point);
    parts.push(part);
  }
  return parts.sort((a, b) => b.length - a.length);
}

/** Whether there is an alternative path for each of some links, so that nothing can be lost with them all. */
export function haveDetours<T>(
  links: readonly (readonly [T, T])[],
  next: (point: T) => Iterable<T>,
): boolean {
  return links.every(([from, to]) => {
    const reached = new Set([from]);
    for (const point of reached) {
      for (const each of next(point)) reached.add(each);
      if (reached.has(to)) return true;
    }
    return false;
  });
}
