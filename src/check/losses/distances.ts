/** Routers that are too far apart for narrow metrics, though every link between them works. */
import { familyOf, isHostPrefix, toPrefix } from '../../../dissectors/core/address.js';
import type { Reach } from '../../network/model/adverts.js';
import type { Graph, Vertex } from '../../routing/graph.js';
import { advertsCovering } from '../../routing/longest-match.js';
import { hasOnlyNarrowMetrics, MAX_NARROW_PATH_METRIC } from '../../routing/routes.js';
import { shortestPaths } from '../../routing/spf.js';
import { someOf } from '../../util/collections.js';
import { at } from '../findings.js';
import type { Context } from '../rules/context.js';
import { hasLasted } from './lasting.js';
import { networkSplit } from './partitions.js';

function farthestFrom(graph: Graph, root: Vertex, candidates: readonly Vertex[]): Vertex {
  const { distances } = shortestPaths(graph, root);
  const distanceTo = ({ index }: Vertex): number => (distances[index] < Infinity ? distances[index] : -1);
  return candidates.reduce((a, b) => (distanceTo(b) > distanceTo(a) ? b : a));
}

/** One router is asked: the farthest from any other is at an end of the longest path, or near one. */
export function checkDistances({ network, routing, scope, findings }: Context): void {
  if (!scope.routers.some(({ adjacencies }) => adjacencies.some(({ kind }) => kind === 'narrow'))) return;
  const graph = routing.graph(scope, 0);
  const narrow = graph.vertices.filter((vertex) => !vertex.node.isPseudonode && hasOnlyNarrowMetrics(vertex));
  if (narrow.length === 0) return;
  const root = farthestFrom(graph, narrow[0], narrow);
  const { distances } = shortestPaths(graph, root);
  const loopbacksOf = ({ node }: Vertex): Reach[] =>
    node.prefixes.filter(({ prefix }) => isHostPrefix(prefix) && familyOf(prefix) === 4);
  const far = graph.vertices.filter((vertex) => {
    const [own, distance] = [loopbacksOf(vertex), distances[vertex.index]];
    return (
      distance < Infinity &&
      own.length > 0 &&
      own.every(({ metric }) => distance + metric > MAX_NARROW_PATH_METRIC)
    );
  });
  if (far.length === 0) return;
  const { systemId } = root.node;
  const table = routing.routesOf(systemId);
  if (table.has('0.0.0.0/0')) return;
  const hasRoute = ({ prefix }: Reach): boolean =>
    advertsCovering(network, toPrefix(prefix)).some(({ reach }) => table.has(reach.prefix));
  const lost = far.filter((vertex) => !loopbacksOf(vertex).some(hasRoute));
  if (lost.length === 0) return;
  const [{ node, index }] = lost;
  findings.add(
    networkSplit,
    `The path from ${network.name(systemId)} to the prefixes of ${network.name(node.id)} costs more than the ${MAX_NARROW_PATH_METRIC} that narrow metrics allow`,
    {
      ...at(root.node.place),
      severity: scope.routers.every((each) => hasLasted(network, scope, each)) ? 'error' : 'warning',
      lost: `${network.name(systemId)} has no route to the loopback of ${someOf(lost.map((each) => network.name(each.node.id)))}`,
      evidence: [`Its links cost ${distances[index]}. Lower their metrics, or use wide metrics`],
      reference: 'ISO 10589 §7.5.1',
    },
  );
}
