/** Follows a packet with the forwarding step, over every equal-cost path, to the first thing that stops it. */
import { familyOf } from '../../../dissectors/core/address.js';
import { FAMILIES, type Family } from '../../network/model/families.js';
import { srgbOf } from '../../network/model/sids.js';
import { distinct, getOrAdd } from '../../util/collections.js';
import { type Graph, isUsableEdge, type Vertex } from '../graph.js';
import { isRouted } from '../longest-match.js';
import { PathCache } from '../path-cache.js';
import { routesFamily } from '../routes.js';
import { isCrossable } from '../spf.js';
import type { Lookup, NextHop, SrDomain } from './domain.js';
import type { Drop } from './drops.js';
import { refusesLabelled } from './mpls.js';
import { type Excess, excessesOf } from './msd.js';
import type { Packet } from './packet.js';

export type Stop = Drop | Excess;

type Position = Pick<NextHop, 'router' | 'packet'>;

function keyOf({ router, packet: { labels, destination, srh } }: Position): string {
  return `${router} ${labels?.join()} ${destination} ${srh?.left}`;
}

/** Within one graph. A transit router that has the family and the label only passes a packet on, and is skipped. */
export class Walker {
  /** How many labels each router's SRGB holds, by vertex index. */
  private readonly srgbSizes: number[];
  private readonly sizes: number[];
  /** All routers have the same families and as many labels, so any of them passes on what another does. */
  readonly isUniform: boolean;
  private readonly unable = new Map<string, Set<Vertex>>();
  private readonly lastAble = new Map<Set<Vertex>, Map<Vertex, Map<Vertex, Vertex>>>();

  constructor(
    private readonly domain: SrDomain,
    private readonly graph: Graph,
  ) {
    this.srgbSizes = graph.vertices.map(({ node }) => srgbOf(node).reduce((sum, { size }) => sum + size, 0));
    const routers = graph.vertices.filter(({ node }) => !node.isPseudonode);
    this.sizes = distinct(routers.map(({ index }) => this.srgbSizes[index]));
    this.isUniform =
      this.sizes.length === 1 &&
      FAMILIES.every((family) =>
        [-1, 0].every((index) => [0, routers.length].includes(this.unableTo(family, index).size)),
      );
  }

  /** `ends` are the advertisers of the packet's own destination. Undefined if it gets to one of them. */
  firstStop(start: Position, ends: readonly Vertex[]): Stop | undefined {
    const { domain } = this;
    const { dataPlane, destination = '' } = start.packet;
    if (dataPlane === 'ip' && this.unableTo(familyOf(destination), -1).size === 0) return undefined;
    const queue = new Map([[keyOf(start), start]]);
    const visit = (position: Position): unknown => queue.set(keyOf(position), position);
    for (const { router, packet } of queue.values()) {
      const isLast = (each: Packet): boolean => each.dataPlane !== 'srv6' && (each.labels?.length ?? 0) < 2;
      if (isLast(packet) && ends.some(({ node }) => node.systemId === router)) continue;
      const action = domain.process(router, packet);
      for (const { demands } of action.done) {
        const excess = excessesOf(domain.network, router, demands).at(0);
        if (excess) return excess;
      }
      if (
        action.kind === 'lookup' &&
        this.skips(router, action, isLast(action.packet) ? ends : undefined, visit)
      )
        continue;
      const outcome = action.kind === 'lookup' ? domain.route(router, action) : action;
      if (outcome.kind === 'drop') return outcome;
      if (outcome.kind === 'forward') outcome.hops.forEach(visit);
      if (outcome.kind === 'deliver' && outcome.packet) visit({ router, packet: outcome.packet });
    }
    return undefined;
  }

  /** Whether the packet is sure to get to the end of its segment. If not, the doubtful place is tried first. */
  private skips(
    router: string,
    lookup: Lookup,
    ends: readonly Vertex[] | undefined,
    visit: (position: Position) => void,
  ): boolean {
    const { graph, domain } = this;
    const { owner, coOwners, target, locator, index = -1 } = lookup.segment;
    const root = graph.byId.get(`${router}.00`);
    const goal = owner === undefined || coOwners ? undefined : graph.byId.get(`${owner}.00`);
    const goals = ends && (owner === undefined || !goal || ends.includes(goal)) ? ends : goal && [goal];
    if (!root || !goals || target === undefined || (locator && !isRouted({ reach: locator }))) return false;
    const unable = this.unableTo(familyOf(target), index);
    if (unable.has(root)) return false;
    const doubtful =
      unable.size === 0
        ? undefined
        : goals.map((each) => this.lastAbleFrom(root, unable).get(each)).find(Boolean);
    for (const { node } of doubtful ? [doubtful] : goals === ends ? [] : goals) {
      const packet = domain.asSentTo(node.systemId, lookup);
      if (packet && node !== root.node) visit({ router: node.systemId, packet });
    }
    return !doubtful;
  }

  /** The routers that do not route a family here, or have no label for an index. -1 stands for no label. */
  private unableTo(family: Family, index: number): Set<Vertex> {
    const { graph, sizes, srgbSizes } = this;
    return getOrAdd(
      this.unable,
      `${family} ${index < 0} ${sizes.filter((size) => size <= index).length}`,
      () =>
        new Set(
          graph.vertices.filter(
            (root) =>
              !root.node.isPseudonode &&
              (srgbSizes[root.index] <= index ||
                (index >= 0 && refusesLabelled(root.node, family)) ||
                !routesFamily({ graph, root }, family)),
          ),
        ),
    );
  }

  /** For each vertex with one of `unable` on a shortest path from `root`, a router before that one. */
  private lastAbleFrom(root: Vertex, unable: Set<Vertex>): Map<Vertex, Vertex> {
    return getOrAdd(
      getOrAdd(this.lastAble, unable, () => new Map()),
      root,
      () => {
        const { distances } = PathCache.of(this.graph).treeOf(root);
        const onward = (from: Vertex): Vertex[] =>
          isCrossable(from, root) && distances[from.index] < Infinity
            ? from.edges
                .filter(
                  (edge) =>
                    isUsableEdge(edge) && distances[from.index] + edge.metric === distances[edge.to.index],
                )
                .map(({ to }) => to)
            : [];
        const found = new Map<Vertex, Vertex>();
        // Each vertex that is reached without them, with the last router on the way.
        const clear = new Map([[root, root]]);
        for (const [from, last] of clear) {
          for (const to of onward(from)) {
            if (unable.has(to)) found.set(to, last);
            else if (!clear.has(to)) clear.set(to, to.node.isPseudonode ? last : to);
          }
        }
        for (const [from, last] of found)
          for (const to of onward(from)) if (!found.has(to)) found.set(to, last);
        return found;
      },
    );
  }
}
