/** A router's routes, as the JSON output has them. */
import { comparePrefixes, toPrefix } from '../../dissectors/core/address.js';
import { isAnnouncedUnreachable, attributesOf } from '../network/model/adverts.js';
import type { Network, RouterRef } from '../network/model/network.js';
import { scopeTitle } from '../network/model/scopes.js';
import { getOrAdd } from '../util/collections.js';
import { type Backup, backupsOf, type NoBackup, type Protection } from './failures/backups.js';
import { definitionText } from './constraints.js';
import type { Vertex } from './graph.js';
import type { Route } from './routes.js';
import type { Routing } from './routing.js';
import type { FirstHop } from './spf.js';

interface Reached {
  metric: number;
  /** Empty for the router's own prefixes. */
  nextHops: RouterRef[];
  level: number;
  mtId: number;
}

export interface Election {
  scope: string;
  /** Null if nobody defines the algorithm. */
  winner: (RouterRef & { priority: number; definition: string }) | null;
  losers: (RouterRef & { priority: number; definition: string })[];
}

export interface TableRoute extends Reached, Pick<Route, 'prefix' | 'kind'> {
  advertisers: RouterRef[];
  /** Only where backups are asked for. Beside null, the reason as a code and in words. */
  backup?: Backup | null;
  noBackup?: NoBackup;
  reason?: string;
}

export interface RouteTable {
  routes: TableRoute[];
  routers: (RouterRef & Reached)[];
  /** What routers that it reaches announce as unreachable (RFC 9929); absent if nothing. */
  unreachable?: { prefix: string; advertiser: RouterRef; planned: boolean }[];
  /** Why the router computes nothing. */
  reasons: string[];
}

export function electionsFor(routing: Routing, systemId: string): Election[] {
  return (routing.isFlexible ? routing.presencesOf(systemId) : []).map(({ scope, node }) => {
    const all = routing.election(scope, node).map((each) => ({
      ...routing.network.ref(each.node.id),
      priority: each.priority,
      definition: definitionText(each),
    }));
    return { scope: scopeTitle(scope), winner: all.at(0) ?? null, losers: all.slice(1) };
  });
}

/** Thousands of routes share a few sets of next hops. */
function referencer(network: Network): {
  of(vertex: Vertex): RouterRef;
  hops(hops: readonly FirstHop[]): RouterRef[];
} {
  const refs = new Map<Vertex, RouterRef>();
  const sets = new Map<readonly FirstHop[], RouterRef[]>();
  const of = (vertex: Vertex): RouterRef => getOrAdd(refs, vertex, () => network.ref(vertex.node.id));
  return {
    of,
    hops: (hops) =>
      getOrAdd(sets, hops, () =>
        [...new Set(hops.map((hop) => hop.router))].sort((a, b) => a.index - b.index).map(of),
      ),
  };
}

export function routeTable(
  routing: Routing,
  systemId: string,
  { protect, only = () => true }: { protect?: Protection; only?: (route: Route) => boolean } = {},
): RouteTable {
  const { network } = routing;
  const trees = routing.treesOf(systemId);
  const refs = referencer(network);
  const sorted = [...routing.routesOf(systemId, undefined, trees).values()]
    .filter(only)
    .map((route) => ({ route, key: toPrefix(route.prefix) }))
    .sort((a, b) => comparePrefixes(a.key, b.key));
  const backups =
    protect &&
    backupsOf(
      routing,
      sorted.map(({ route }) => route),
      protect,
    );
  const routes = sorted.map(({ route }) => ({
    prefix: route.prefix,
    metric: route.metric,
    nextHops: refs.hops(route.firstHops),
    level: route.graph.scope.level,
    mtId: route.graph.mtId,
    kind: route.kind,
    advertisers: route.advertisers.map((vertex) => refs.of(vertex)),
    ...backups?.get(route),
  }));
  const routers: RouteTable['routers'] = [];
  const unreachable = new Map<string, NonNullable<RouteTable['unreachable']>[number]>();
  for (const { graph, root, distances, firstHops } of trees) {
    for (const vertex of graph.vertices) {
      const metric = distances[vertex.index];
      const { node } = vertex;
      if (node.isPseudonode || metric === Infinity) continue;
      for (const reach of [...node.prefixes, ...node.locators].filter(isAnnouncedUnreachable)) {
        const [{ prefix }, planned] = [reach, attributesOf(reach)?.unreachablePlanned === true];
        unreachable.set(`${prefix} ${node.id}`, { prefix, advertiser: refs.of(vertex), planned });
      }
      if (vertex === root) continue;
      const { systemId: id, hostname, label } = refs.of(vertex);
      routers.push({
        systemId: id,
        hostname,
        label,
        metric,
        nextHops: refs.hops(firstHops[vertex.index]),
        level: graph.scope.level,
        mtId: graph.mtId,
      });
    }
  }
  const idle = trees.length > 0 && trees.every(({ root }) => root.pruned);
  return {
    routes,
    routers,
    unreachable: unreachable.size > 0 ? [...unreachable.values()] : undefined,
    reasons: idle ? [`${network.name(systemId)} ${trees[0].root.pruned}`] : [],
  };
}
