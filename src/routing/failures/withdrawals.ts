/** What border routers stop advertising once something has failed. The captured LSPs still have it. */
import type { Held } from '../../network/model/origins.js';
import type { Network } from '../../network/model/network.js';
import type { Node } from '../../network/model/node.js';
import type { Scope } from '../../network/model/scopes.js';
import { getOrAdd } from '../../util/collections.js';
import { inLevel2 } from '../borders.js';
import type { Graph, Vertex } from '../graph.js';
import { shortestPaths, type Tree } from '../spf.js';
import type { Failures } from '../without.js';

/** The network after the failures. */
interface Remainder {
  network: Network;
  failures: Failures;
  graph(scope: Scope, mtId: number, dataPlane: Graph['dataPlane'], viewer?: Node): Graph;
}

export class Withdrawals {
  private readonly trees = new Map<Vertex, Tree>();

  constructor(private readonly routing: Remainder) {}

  /** A prefix stays leaked while its border router reaches an advertiser in the other level. */
  stands(graph: Graph, held: Held): boolean {
    const { origins } = this.routing.network;
    if (!origins.sourceOf(held)) return true;
    return origins
      .across(held)
      .some(
        (source) =>
          !source.reach.down &&
          this.reaches(graph, source.scope, held.node, source.node) &&
          (source.scope.level === 1 || this.stands(graph, source)),
      );
  }

  /** The attached bit goes with the last level-2 neighbor. */
  isAttached({ scope }: Graph, node: Node): boolean {
    const { network, failures } = this.routing;
    const upper = inLevel2(network, scope, node);
    return (
      upper?.adjacencies.some(
        (link) => !failures.hasNode(link.to) && !failures.hasLink(node.id, link.to, link),
      ) ?? true
    );
  }

  private reaches({ mtId, dataPlane }: Graph, scope: Scope, from: Node, to: Node): boolean {
    const graph = this.routing.graph(scope, mtId, dataPlane, scope.nodes.get(from.id));
    const [root, target] = [graph.byId.get(from.id), graph.byId.get(to.id)];
    if (!root || !target) return false;
    return getOrAdd(this.trees, root, () => shortestPaths(graph, root)).distances[target.index] < Infinity;
  }
}
