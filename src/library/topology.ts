/** The answer of `topology`. */
import type { Finding } from '../check/findings.js';
import { distinct, groupBy } from '../util/collections.js';
import { UserError } from '../io/errors.js';
import type { Network } from '../network/model/network.js';
import { routingOptionsOf, type RoutingQuery } from '../routing/query.js';
import { Routing } from '../routing/routing.js';
import { buildTopology, type Topology } from '../routing/topology.js';
import { trace } from '../routing/paths/trace.js';

export interface TopologyQuery extends RoutingQuery {
  /** The paths between these two are marked. */
  from?: string;
  to?: string;
  level?: number;
}

export interface TopologyDocument extends Topology {
  /** Why there is no path to mark. */
  reasons: string[];
  gaps: string[];
}

export function requireBothEnds({ from, to }: TopologyQuery): void {
  if ((from === undefined) !== (to === undefined)) throw new UserError('--from and --to go together');
}

/** The routers with an error among `findings` are marked. */
export function topologyDocument(
  network: Network,
  query: TopologyQuery,
  findings: readonly Finding[],
): TopologyDocument {
  requireBothEnds(query);
  const { from, to, level } = query;
  const options = routingOptionsOf(network, query);
  const legs =
    from === undefined || to === undefined
      ? []
      : trace(network, options, network.router(from), to).map(({ leg }) => leg);
  const routing = new Routing(network, { ...options, algorithm: options.algorithm ?? legs.at(0)?.algorithm });
  const topology = buildTopology(routing, level, legs);
  const errors = groupBy(
    findings.filter(({ severity }) => severity === 'error'),
    ({ systemId }) => systemId,
  );
  for (const router of topology.routers.filter(({ id }) => errors.has(id)))
    router.errors = distinct((errors.get(router.id) ?? []).map(({ rule }) => rule));
  return {
    ...topology,
    reasons: legs.flatMap((leg) => leg.reasons),
    gaps: network.gaps(),
  };
}
