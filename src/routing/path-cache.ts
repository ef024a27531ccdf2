/**
 * Shortest paths between any two routers of a graph, on demand. One search from a router serves all its destinations,
 * and one towards a destination serves all routers on the way, so the questions decide which is made.
 */
import { getOrAdd } from '../util/collections.js';
import { Heap } from '../util/heap.js';
import { type Edge, type Graph, isUsableEdge, type Vertex } from './graph.js';
import { type FirstHop, hopsFrom, isCrossable, type Paths, shortestPaths, type Tree } from './spf.js';

/** A router that asks for more new destinations than this gets a tree of its own. Each tree raises the bar by one. */
const FEW_DESTINATIONS = 4;
/** How many distances the searches of each direction may hold. */
const MOST_DISTANCES = 2_000_000;

/** Dijkstra against the direction of the links, only as far as it is asked. */
class SearchTowards {
  private readonly distances: Float64Array;
  private readonly queue = new Heap<Vertex>();

  constructor(
    private readonly target: Vertex,
    private readonly incoming: readonly Edge[][],
  ) {
    this.distances = new Float64Array(incoming.length).fill(Infinity);
    if (target.pruned !== undefined) return;
    this.distances[target.index] = 0;
    this.queue.push(0, target);
  }

  /** Exact for `root`, and for every vertex that is nearer. Without one, for all. */
  settle(root?: Vertex): Float64Array {
    const { distances, queue, target, incoming } = this;
    while (queue.lowest < (root ? distances[root.index] : Infinity)) {
      const distance = queue.lowest;
      const vertex = queue.pop();
      if (distance > distances[vertex.index] || !isCrossable(vertex, target)) continue;
      for (const { from, metric } of incoming[vertex.index]) {
        if (distance + metric >= distances[from.index]) continue;
        distances[from.index] = distance + metric;
        queue.push(distance + metric, from);
      }
    }
    return distances;
  }
}

export class PathCache {
  private static readonly byGraph = new WeakMap<Graph, PathCache>();
  private readonly trees = new Map<Vertex, Tree>();
  private readonly searches = new Map<Vertex, SearchTowards>();
  private readonly misses = new Map<Vertex, number>();
  private readonly hops = new Map<Vertex, FirstHop[]>();
  private readonly incoming: Edge[][];
  /** Over links of metric 0, distances alone do not tell a path from one that comes back. */
  private hasFreeLinks = false;

  static of(graph: Graph): PathCache {
    const cache = PathCache.byGraph.get(graph) ?? new PathCache(graph);
    PathCache.byGraph.set(graph, cache);
    return cache;
  }

  private constructor(private readonly graph: Graph) {
    this.incoming = graph.vertices.map(() => []);
    for (const { edges, node } of graph.vertices) {
      for (const edge of edges) {
        if (isUsableEdge(edge)) this.incoming[edge.to.index].push(edge);
        if (edge.metric === 0 && !node.isPseudonode) this.hasFreeLinks = true;
      }
    }
  }

  pathsFrom(root: Vertex): Paths {
    return {
      graph: this.graph,
      root,
      distanceTo: (target) =>
        this.searchFor(root, target)?.settle(root)[root.index] ?? this.treeOf(root).distanceTo(target),
      firstHopsTo: (target) => {
        const left = this.searchFor(root, target)?.settle(root);
        if (!left) return this.treeOf(root).firstHopsTo(target);
        const distance = left[root.index];
        if (distance === Infinity) return [];
        return this.hopsOf(root).filter(
          ({ router, metric }) => metric + left[router.index] === distance && isCrossable(router, target),
        );
      },
    };
  }

  treeOf(root: Vertex): Tree {
    return this.kept(this.trees, root, () =>
      shortestPaths(this.graph, root, isUsableEdge, this.hopsOf(root)),
    );
  }

  /** By vertex index. */
  distancesTo(target: Vertex): Float64Array {
    return this.searchTowards(target).settle();
  }

  hopsOf(root: Vertex): FirstHop[] {
    return getOrAdd(this.hops, root, () => hopsFrom(root));
  }

  /** Undefined where the root's own tree is the better choice. */
  private searchFor(root: Vertex, target: Vertex): SearchTowards | undefined {
    if (this.hasFreeLinks || this.trees.has(root)) return undefined;
    if (!this.searches.has(target)) {
      const misses = (this.misses.get(root) ?? 0) + 1;
      const needsTree = misses > FEW_DESTINATIONS + this.trees.size;
      this.misses.set(root, needsTree ? 0 : misses);
      if (needsTree) return undefined;
    }
    return this.searchTowards(target);
  }

  private searchTowards(target: Vertex): SearchTowards {
    return this.kept(this.searches, target, () => new SearchTowards(target, this.incoming));
  }

  /** The oldest makes room. */
  private kept<T>(cache: Map<Vertex, T>, vertex: Vertex, make: () => T): T {
    return getOrAdd(cache, vertex, () => {
      const [oldest] = cache.keys();
      if (cache.size * this.incoming.length > MOST_DISTANCES) cache.delete(oldest);
      return make();
    });
  }
}
