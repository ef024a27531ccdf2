/** Shortest paths from one router, with every equal-cost first hop. */
import { Heap } from '../util/heap.js';
import { type Edge, type Graph, isUsableEdge, type Vertex } from './graph.js';

/** The first router on a path, and the root's own link that leads there. */
export interface FirstHop {
  router: Vertex;
  edge: Edge;
  /** Up to that router, across a LAN if there is one. */
  metric: number;
}

/** From one router. */
export interface Paths {
  graph: Graph;
  root: Vertex;
  /** Infinity where there is no path. */
  distanceTo(target: Vertex): number;
  firstHopsTo(target: Vertex): readonly FirstHop[];
}

export interface Tree extends Paths {
  /** By vertex index; Infinity where there is no path. */
  distances: Float64Array;
  firstHops: (readonly FirstHop[])[];
}

/** An overloaded router can be reached, and not crossed (ISO 10589 §7.2.8.1). */
export function isCrossable(vertex: Vertex, root: Vertex): boolean {
  return vertex === root || !vertex.overloaded;
}

/** The next routers, across LANs too. */
export function hopsFrom(vertex: Vertex, isUsable = isUsableEdge): FirstHop[] {
  return vertex.edges
    .filter(isUsable)
    .flatMap((edge) =>
      edge.to.node.isPseudonode
        ? edge.to.edges
            .filter((onward) => isUsable(onward) && onward.to !== vertex)
            .map((onward) => ({ router: onward.to, edge, metric: edge.metric + onward.metric }))
        : { router: edge.to, edge, metric: edge.metric },
    );
}

export function shortestPaths(
  graph: Graph,
  root: Vertex,
  isUsable = isUsableEdge,
  ownHops = hopsFrom(root, isUsable),
): Tree {
  const distances = new Float64Array(graph.vertices.length).fill(Infinity);
  const firstHops = new Array<readonly FirstHop[]>(graph.vertices.length).fill([]);
  const queued = new Uint8Array(graph.vertices.length);
  // A list of first hops is shared with the vertices after it, and may grow in place only until then.
  const unshared = new Array<FirstHop[] | undefined>(graph.vertices.length);
  const queue = new Heap<Vertex>();

  // A vertex is visited again if it gains first hops, which links of metric 0 make possible.
  const offer = (vertex: Vertex, distance: number, hops: readonly FirstHop[]): void => {
    const { index } = vertex;
    if (vertex === root || distance > distances[index]) return;
    // A path that left the root over this LAN must not come back to it at no cost.
    if (vertex.node.isPseudonode) hops = hops.filter((hop) => hop.edge.to !== vertex);
    const isCloser = distance < distances[index];
    const before = firstHops[index].length;
    if (isCloser) {
      distances[index] = distance;
      firstHops[index] = hops;
      unshared[index] = undefined;
    } else if (hops !== firstHops[index]) {
      for (const hop of hops) {
        if (firstHops[index].includes(hop)) continue;
        const own = (unshared[index] ??= [...firstHops[index]]);
        own.push(hop);
        firstHops[index] = own;
      }
    }
    if (!isCloser && firstHops[index].length === before) return;
    if (isCloser || !queued[index]) queue.push(distance, vertex);
    queued[index] = 1;
  };

  if (root.pruned === undefined) distances[root.index] = 0;
  // A pseudonode is no next hop: the routers behind it are.
  for (const { to, metric } of root.edges.filter(isUsable))
    if (to.node.isPseudonode) distances[to.index] = Math.min(metric, distances[to.index]);
  for (const hop of ownHops) offer(hop.router, hop.metric, [hop]);
  while (queue.size > 0) {
    const distance = queue.lowest;
    const vertex = queue.pop();
    if (distance > distances[vertex.index]) continue;
    queued[vertex.index] = 0;
    unshared[vertex.index] = undefined;
    if (!isCrossable(vertex, root)) continue;
    for (const edge of vertex.edges)
      if (distance + edge.metric <= distances[edge.to.index] && isUsable(edge))
        offer(edge.to, distance + edge.metric, firstHops[vertex.index]);
  }
  return {
    graph,
    root,
    distances,
    firstHops,
    distanceTo: ({ index }) => distances[index],
    firstHopsTo: ({ index }) => firstHops[index],
  };
}
