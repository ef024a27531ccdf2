/** The graph that SPF runs on: one scope, one topology, one algorithm. */
import type { Link } from '../network/model/adverts.js';
import type { Network } from '../network/model/network.js';
import type { Node } from '../network/model/node.js';
import type { Scope } from '../network/model/scopes.js';
import type { Definition } from '../network/receiver/capabilities.js';
import { flexMetric, LARGEST_LINK_METRIC, whyPruned, whyPrunedInReverse } from './constraints.js';
import { whyUnsupported } from './definitions.js';
import type { Failures } from './without.js';
import { reverseOf } from './link-attributes.js';

export interface Plane {
  scope: Scope;
  mtId: number;
  algorithm: number;
  /** Participation is declared per data plane: Segment Routing, or plain IP (RFC 9502). */
  dataPlane: 'sr' | 'ip';
  /** The winner, for a Flex-Algorithm that has one. */
  definition: Definition | undefined;
}

export interface Vertex {
  index: number;
  node: Node;
  overloaded: boolean;
  /** Why the node is not in the graph. */
  pruned: string | undefined;
  /** Pruned ones too. */
  edges: Edge[];
}

export interface Edge {
  from: Vertex;
  to: Vertex;
  link: Link;
  metric: number;
  /** Why the link is not in the graph, apart from its ends: as a code, and in words. */
  prunedBy: Pruning | undefined;
  pruned: string | undefined;
}

export interface Graph extends Plane {
  network: Network;
  vertices: Vertex[];
  byId: Map<string, Vertex>;
}

/** `constraint` and `no-metric` are those of a Flex-Algorithm's definition. */
export type Pruning = 'failed' | 'one-way' | 'max-metric' | 'no-metric' | 'constraint';

export const ONE_WAY = 'fails the two-way check';

export function isUsableEdge(edge: Edge): boolean {
  return edge.pruned === undefined && edge.to.pruned === undefined && edge.from.pruned === undefined;
}

function whyNodePruned(
  { algorithm, dataPlane, definition }: Plane,
  node: Node,
  failures: Failures,
): string | undefined {
  if (failures.hasNode(node.id)) return 'has failed (--without)';
  if (!node.fragmentZero) return 'has no fragment 0';
  // Strict SPF follows the ordinary paths, whoever lists it.
  if (algorithm <= 1 || node.isPseudonode) return undefined;
  if (!(dataPlane === 'sr' ? node.algorithms : node.ipAlgorithms).includes(algorithm))
    return `does not take part in algorithm ${algorithm}`;
  if (!definition) return `has no definition of algorithm ${algorithm}`;
  const unsupported = whyUnsupported(definition);
  return unsupported && `cannot follow the definition of algorithm ${algorithm}, which has ${unsupported}`;
}

function whyEdgePruned(
  { mtId, definition }: Plane,
  from: Node,
  to: Node,
  link: Link,
  failures: Failures,
): [Pruning, text: string] | undefined {
  if (failures.hasLink(from.id, to.id, link)) return ['failed', 'has failed (--without)'];
  if (!to.lists(from.id, mtId)) return ['one-way', ONE_WAY];
  // RFC 5305 §3. The metric that is unusable is the IGP's, so another metric type may still use the link.
  if (link.metric === LARGEST_LINK_METRIC && !definition?.metricType)
    return ['max-metric', 'has the maximum metric'];
  if (!definition) return undefined;
  // A pseudonode has no attributes. Those of a LAN are on each router's link to it.
  const forward = from.isPseudonode ? undefined : whyPruned(definition, from, link);
  if (forward !== undefined || to.isPseudonode) return forward;
  const reverse = reverseOf(
    link,
    to.adjacencies.filter((back) => back.to === from.id && back.mtId === mtId),
  );
  const backward = reverse && whyPrunedInReverse(definition, reverse);
  return backward === undefined ? undefined : ['constraint', backward];
}

function setEdges(from: Vertex, { byId }: Graph, plane: Plane, failures: Failures): void {
  const { mtId, definition } = plane;
  const { node } = from;
  from.edges = [];
  for (const link of node.adjacencies) {
    const to = byId.get(link.to);
    if (!to || to === from || (link.mtId !== mtId && !node.isPseudonode)) continue;
    const flexible = definition && (node.isPseudonode ? 0 : flexMetric(definition, node, link));
    const why = whyEdgePruned(plane, node, to.node, link, failures);
    from.edges.push({
      from,
      to,
      link,
      metric: flexible ?? link.metric,
      prunedBy: why?.[0],
      pruned: why?.[1],
    });
  }
}

function stateOf(
  plane: Plane,
  node: Node,
  failures: Failures,
): Pick<Vertex, 'node' | 'overloaded' | 'pruned'> {
  return { node, overloaded: node.has('overload', plane.mtId), pruned: whyNodePruned(plane, node, failures) };
}

export function buildGraph(network: Network, plane: Plane, failures: Failures): Graph {
  const graph: Graph = { ...plane, network, vertices: [], byId: new Map() };
  for (const node of plane.scope.nodes.values()) {
    const { overloaded, pruned } = stateOf(plane, node, failures);
    const vertex = { index: graph.vertices.length, node, overloaded, pruned, edges: [] };
    graph.vertices.push(vertex);
    graph.byId.set(node.id, vertex);
  }
  for (const from of graph.vertices) setEdges(from, graph, plane, failures);
  return graph;
}

/**
 * The same from the graph of another moment, which is no longer used: it takes over its vertices, and reads only the
 * nodes that differ. Undefined if the two do not have the same nodes and definition.
 */
export function rebuildGraph(
  old: Graph,
  network: Network,
  plane: Plane,
  failures: Failures,
): Graph | undefined {
  const { vertices, byId } = old;
  const nodes = [...plane.scope.nodes.values()];
  if (old.definition !== plane.definition || nodes.length !== vertices.length) return undefined;
  const changed = vertices.filter(({ node, index }) => node !== nodes[index]);
  if (changed.some(({ node, index }) => node.id !== nodes[index].id)) return undefined;
  const touched = new Set(changed);
  for (const vertex of changed) {
    const node = nodes[vertex.index];
    // The two-way check makes a link depend on its far end.
    for (const { to } of [...vertex.node.adjacencies, ...node.adjacencies])
      touched.add(byId.get(to) ?? vertex);
    Object.assign(vertex, stateOf(plane, node, failures));
  }
  const graph = { ...plane, network, vertices, byId };
  for (const from of touched) setEdges(from, graph, plane, failures);
  return graph;
}
