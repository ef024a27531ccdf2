/** What each node offers as a destination in a graph, and how much a router prefers it. */
import { every } from '../../dissectors/core/registry.js';
import { flexAlgoPrefixMetric } from '../../dissectors/tlvs.js';
import { isLeakedOrExternal, MAX_PATH_METRIC, type Reach } from '../network/model/adverts.js';
import type { Sid } from '../network/model/sids.js';
import { usesPrefixMetric } from './definitions.js';
import type { Graph, Vertex } from './graph.js';

export interface Offer {
  vertex: Vertex;
  reach: Reach;
  metric: number;
  /** Lower wins, whatever the metric. */
  rank: number;
  /** The prefix has no SID of the algorithm: the path is computed, and only the advertiser's own SID can take traffic along it. */
  withoutSid: boolean;
}

/** RFC 5302 §3.3 and RFC 7775 §3.4: level 1, level 2, then what was leaked down; external metrics after all three. */
function rankOf(level: number, reach: Reach): number {
  const byLevel = level === 2 ? 1 : reach.down ? 2 : 0;
  // Among equals, TLVs 236 and 237 win over a locator (RFC 9352 §5).
  return 2 * (byLevel + (reach.externalMetric ? 3 : 0)) + Number(reach.kind === 'locator');
}

export const DEFAULT_ROUTE_RANK = 12;
const WITHOUT_SID_RANK = 100;

/** Undefined if the prefix is not a destination in this graph. */
export function metricOf({ algorithm, dataPlane, definition }: Graph, reach: Reach): number | undefined {
  if (reach.kind === 'ip-algorithm' || dataPlane === 'ip')
    return reach.kind === 'ip-algorithm' && dataPlane === 'ip' && reach.algorithm === algorithm
      ? reach.metric
      : undefined;
  // Strict SPF follows the same paths, so its locators are in the ordinary table too.
  if (reach.kind === 'locator')
    return reach.algorithm === algorithm || (algorithm === 0 && reach.algorithm === 1)
      ? reach.metric
      : undefined;
  if (algorithm === 0) return reach.metric;
  if (!definition || !usesPrefixMetric(definition) || !isLeakedOrExternal(reach)) return reach.metric;
  return every(reach.subTlvs, flexAlgoPrefixMetric).find((tlv) => tlv.algorithm === algorithm)?.metric;
}

/** Undefined if the prefix is no destination in this graph. */
export function offerOf(graph: Graph, vertex: Vertex, reach: Reach): Offer | undefined {
  const { algorithm, mtId, scope } = graph;
  const isUsed = reach.mtId === mtId && !reach.outranked && !reach.disregarded;
  const metric = isUsed ? metricOf(graph, reach) : undefined;
  if (metric === undefined || metric > MAX_PATH_METRIC) return undefined;
  const withoutSid =
    algorithm !== 0 &&
    (reach.kind === 'wide' || reach.kind === 'narrow') &&
    !hasPrefixSid(vertex.node.advertisedSidsOf(reach), algorithm);
  const rank = rankOf(scope.level, reach) + (withoutSid ? WITHOUT_SID_RANK : 0);
  return { vertex, reach, metric, rank, withoutSid };
}

function hasPrefixSid(sids: readonly Sid[], algorithm: number): boolean {
  return sids.some((sid) => sid.kind === 'prefix-sid' && sid.algorithm === algorithm && !sid.disregarded);
}

export function forEachOffer(graph: Graph, visit: (offer: Offer) => void): void {
  for (const vertex of graph.vertices) {
    const { node } = vertex;
    if (node.isPseudonode) continue;
    const hasSids = graph.algorithm !== 0 && hasPrefixSid(node.sids, graph.algorithm);
    for (const reach of [...node.prefixes, ...node.locators]) {
      const offer = offerOf(graph, vertex, reach);
      if (offer && (hasSids || !offer.withoutSid)) visit(offer);
    }
  }
}
