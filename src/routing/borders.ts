/** The routers through which a level-1 area reaches the rest of the network. */
import type { Network } from '../network/model/network.js';
import type { Node } from '../network/model/node.js';
import { type Scope, scopeTitle } from '../network/model/scopes.js';
import { someOf } from '../util/collections.js';
import type { Graph, Vertex } from './graph.js';

/** Its place in level 2, if the capture shows it with a neighbor there. */
export function inLevel2(network: Network, { instance }: Scope, { systemId }: Node): Node | undefined {
  return network.routers
    .get(systemId)
    ?.find(
      ({ scope, node }) => scope.level === 2 && scope.instance === instance && node.adjacencies.length > 0,
    )?.node;
}

/** RFC 5120 §4 gives each topology its own bit. FRR sets only the header's, and routes every topology by it. */
export function attachedAmong(routers: readonly Node[], mtId: number): Node[] {
  const attached = routers.filter((node) => node.has('attached', mtId));
  return attached.length > 0 ? attached : routers.filter((node) => node.has('attached', 0));
}

const attachedByGraph = new WeakMap<Graph, Vertex[]>();

export function attachedIn(graph: Graph): Vertex[] {
  const { vertices, mtId, byId } = graph;
  const attached =
    attachedByGraph.get(graph) ??
    attachedAmong(
      vertices.map(({ node }) => node),
      mtId,
    ).flatMap(({ id }) => byId.get(id) ?? []);
  attachedByGraph.set(graph, attached);
  return attached;
}

/** Why none of an area's `routers` gives the others a default route, with IDs in place of names. */
export function whyNoExit(
  network: Network,
  scope: Scope,
  routers: readonly Node[],
  mtId: number,
): { text: string; culprit: Node | undefined } | undefined {
  const attached = attachedAmong(routers, mtId);
  if (attached.some((node) => !node.has('overload', mtId))) return undefined;
  const borders = routers.filter((node) => inLevel2(network, scope, node));
  const blame = (culprits: Node[], one: string, many: string): { text: string; culprit: Node } => ({
    text: `${someOf(culprits.map(({ id }) => id))}, the way out of ${scopeTitle(scope)}, ${culprits.length === 1 ? one : many}`,
    culprit: culprits[0],
  });
  if (attached.length > 0)
    return blame(
      attached,
      'is overloaded, so its attached bit is not used',
      'are overloaded, so their attached bits are not used',
    );
  if (borders.length > 0)
    return blame(borders, 'does not set the attached bit', 'do not set the attached bit');
  return {
    text: `no router in ${scopeTitle(scope)} sets the attached bit, or is seen to have a level-2 neighbor`,
    culprit: undefined,
  };
}
