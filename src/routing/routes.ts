/** A router's routes, from its shortest-path trees. */
import { familyOf } from '../../dissectors/core/address.js';
import { protocolsSupported } from '../../dissectors/tlvs.js';
import { MAX_PATH_METRIC } from '../network/model/adverts.js';
import { FAMILIES, type Family, IPV6_TOPOLOGY } from '../network/model/families.js';
import type { Node } from '../network/model/node.js';
import { attachedIn } from './borders.js';
import type { Graph, Vertex } from './graph.js';
import { DEFAULT_ROUTE_RANK, forEachOffer, type Offer } from './offers.js';
import type { FirstHop, Paths } from './spf.js';

/** ISO 10589 §7.5.1, where all metrics are narrow. */
export const MAX_NARROW_PATH_METRIC = 1023;
/** RFC 9350 §13.1. */
const MAX_FLEX_PATH_METRIC = 0xffffffff;
const DEFAULT_ROUTES = { 4: '0.0.0.0/0', 6: '::/0' };

export interface Route {
  prefix: string;
  /** 0 for the router's own. */
  metric: number;
  /** What the advertiser itself adds. */
  offered: number;
  kind: 'prefix' | 'locator' | 'default' | 'without-sid';
  graph: Graph;
  /** Empty for the router's own. */
  firstHops: readonly FirstHop[];
  advertisers: readonly Vertex[];
  /** Compared in turn; lower wins. */
  rank: number;
  externalMetric: number;
}

/** The offers to consider in a graph. By default, all. */
export type Offers = (graph: Graph, visit: (offer: Offer) => void) => void;

/** Whether a router that sets the attached bit still does. */
type IsAttached = (graph: Graph, node: Node) => boolean;

/** A router that has topology 2 routes IPv6 there alone, and none routes a family that it does not support. */
export function routesFamily(
  { graph: { mtId }, root: { node } }: Pick<Paths, 'graph' | 'root'>,
  family: Family,
): boolean {
  return mtId === 0 || mtId === IPV6_TOPOLOGY
    ? node.topologyOf(family) === mtId
    : node.families.includes(family);
}

export function hasOnlyNarrowMetrics({ edges }: Vertex): boolean {
  return edges.length > 0 && edges.every(({ link }) => link.kind === 'narrow');
}

function add(table: Map<string, Route>, route: Route): void {
  const known = table.get(route.prefix);
  const order = known
    ? route.rank - known.rank || route.externalMetric - known.externalMetric || route.metric - known.metric
    : -1;
  if (order < 0) table.set(route.prefix, route);
  if (!known || order !== 0 || known.graph !== route.graph) return;
  known.firstHops = [...new Set([...known.firstHops, ...route.firstHops])];
  known.advertisers = [...new Set([...known.advertisers, ...route.advertisers])];
}

function addOffers(table: Map<string, Route>, tree: Paths, offers: Offers): void {
  const { graph, root } = tree;
  const families = FAMILIES.filter((family) => routesFamily(tree, family));
  const isNarrow = hasOnlyNarrowMetrics(root);
  offers(graph, ({ vertex, reach, metric, rank, withoutSid }) => {
    const distance = tree.distanceTo(vertex);
    if (distance === Infinity || (isNarrow && distance + metric > MAX_NARROW_PATH_METRIC)) return;
    const isOwn = vertex === root;
    if (!isOwn && !families.includes(familyOf(reach.prefix))) return;
    add(table, {
      prefix: reach.prefix,
      offered: metric,
      metric: isOwn
        ? 0
        : Math.min(distance + metric, graph.definition ? MAX_FLEX_PATH_METRIC : MAX_PATH_METRIC),
      kind: reach.kind === 'locator' ? 'locator' : withoutSid ? 'without-sid' : 'prefix',
      graph,
      firstHops: tree.firstHopsTo(vertex),
      advertisers: [vertex],
      // What a router advertises in level 2 may be what it has learnt in level 1, so that keeps its ordinary rank.
      rank: isOwn && !reach.down ? rank - (graph.scope.level === 1 ? DEFAULT_ROUTE_RANK : 1.5) : rank,
      externalMetric: reach.externalMetric ? metric : 0,
    });
  });
}

/** A router with no level 2 of its own leaves the area by the nearest one that is attached (ISO 10589 §7.2.9.1). */
function addDefaults(table: Map<string, Route>, tree: Paths, isAttached: IsAttached): void {
  const { graph, root } = tree;
  if (graph.scope.level !== 1 || graph.definition) return;
  const attached = attachedIn(graph).filter(({ node }) => isAttached(graph, node));
  if (attached.includes(root)) return;
  // A router that lists no protocol is older than IPv6.
  const prefixes = FAMILIES.filter(
    (family) => routesFamily(tree, family) && (family === 4 || root.node.all(protocolsSupported).length > 0),
  ).map((family) => DEFAULT_ROUTES[family]);
  for (const vertex of attached) {
    const metric = tree.distanceTo(vertex);
    if (metric === Infinity || vertex.overloaded) continue;
    const route = {
      metric,
      offered: 0,
      kind: 'default',
      graph,
      firstHops: tree.firstHopsTo(vertex),
      advertisers: [vertex],
      rank: DEFAULT_ROUTE_RANK,
      externalMetric: 0,
    } as const;
    for (const prefix of prefixes) add(table, { prefix, ...route });
  }
}

/** By prefix. */
export function routesOf(
  trees: readonly Paths[],
  offers: Offers = forEachOffer,
  isAttached: IsAttached = () => true,
): Map<string, Route> {
  const table = new Map<string, Route>();
  const hasLevel2 = trees.some(({ graph, root }) => graph.scope.level === 2 && root.edges.length > 0);
  for (const tree of trees) {
    addOffers(table, tree, offers);
    if (!hasLevel2) addDefaults(table, tree, isAttached);
  }
  return table;
}
