/** The parts of a level or area that no two-way link joins. */
import { componentsOf } from '../../util/graph.js';
import type { Node } from './node.js';
import type { Scope } from './scopes.js';

/** Each node with all the nodes of its island, in any topology. `isCut` takes further links out. */
export function islandsOf(
  { nodes }: Scope,
  isCut: (from: Node, to: Node) => boolean = () => false,
): Map<Node, readonly Node[]> {
  return componentsOf(nodes.values(), (node) =>
    (node.fragmentZero ? node.adjacencies : []).flatMap(({ to }) => {
      const far = nodes.get(to);
      return far?.fragmentZero && far.lists(node.id) && !isCut(node, far) ? far : [];
    }),
  );
}
