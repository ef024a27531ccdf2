/** A router's routes, from its shortest-path trees. */
import { every } from '../../dissectors/core/registry.js';
import { protocolsSupported } from '../../dissectors/tlvs.js';
import type { Graph, Vertex } from './graph.js';
import { DEFAULT_ROUTE_RANK, forEachOffer, MAX_PATH_METRIC, type Offer } from './offers.js';
import type { FirstHop, Tree } from './spf.js';

/** ISO 10589 §7.2.6, where all metrics are narrow. */
const MAX_NARROW_PATH_METRIC = 1023;
/** RFC 9350 §13.1. */
const MAX_FLEX_PATH_METRIC = 0xffffffff;
const [IPV4_NLPID, IPV6_NLPID] = [0xcc, 0x8e];

export interface Route {
  prefix: string;
  /** 0 for the router's own. */
  metric: number;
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

function addOffers(
  table: Map<string, Route>,
  { graph, root, distances, firstHops }: Tree,
  offers: Offers,
): void {
  const isNarrow = root.edges.length > 0 && root.edges.every((edge) => edge.link.kind === 'narrow');
  offers(graph, ({ vertex, reach, metric, rank, withoutSid }) => {
    const distance = distances[vertex.index];
    if (distance === Infinity || (isNarrow && distance + metric > MAX_NARROW_PATH_METRIC)) return;
    const isOwn = vertex === root;
    add(table, {
      prefix: reach.prefix,
      metric: isOwn
        ? 0
        : Math.min(distance + metric, graph.definition ? MAX_FLEX_PATH_METRIC : MAX_PATH_METRIC),
      kind: reach.kind === 'locator' ? 'locator' : withoutSid ? 'without-sid' : 'prefix',
      graph,
      firstHops: firstHops[vertex.index],
      advertisers: [vertex],
      // What a router advertises in level 2 may be what it has learnt in level 1, so that keeps its ordinary rank.
      rank: isOwn && !reach.down ? rank - (graph.scope.level === 1 ? DEFAULT_ROUTE_RANK : 1.5) : rank,
      externalMetric: reach.externalMetric ? metric : 0,
    });
  });
}

/** A router with no level 2 of its own leaves the area by the nearest one that is attached (ISO 10589 §7.2.9.1). */
function addDefaults(table: Map<string, Route>, { graph, root, distances, firstHops }: Tree): void {
  const { mtId } = graph;
  if (graph.scope.level !== 1 || graph.definition) return;
  // RFC 5120 §4 gives each topology its own bit. FRR sets only the header's, and routes every topology by it.
  const bitOf = graph.vertices.some(({ node }) => node.has('attached', mtId)) ? mtId : 0;
  if (root.node.has('attached', bitOf)) return;
  const nlpids = root.node.fragments.flatMap(({ record }) =>
    every(record.tlvs, protocolsSupported).flatMap((tlv) => tlv.nlpids),
  );
  const prefixes = [
    ...(mtId === 0 && (nlpids.includes(IPV4_NLPID) || nlpids.length === 0) ? ['0.0.0.0/0'] : []),
    ...(nlpids.includes(IPV6_NLPID) && mtId === (root.node.topologies.includes(2) ? 2 : 0) ? ['::/0'] : []),
  ];
  for (const vertex of graph.vertices) {
    const metric = distances[vertex.index];
    if (metric === Infinity || vertex.overloaded || !vertex.node.has('attached', bitOf)) continue;
    const route = {
      metric,
      kind: 'default',
      graph,
      firstHops: firstHops[vertex.index],
      advertisers: [vertex],
      rank: DEFAULT_ROUTE_RANK,
      externalMetric: 0,
    } as const;
    for (const prefix of prefixes) add(table, { prefix, ...route });
  }
}

/** By prefix. */
export function routesOf(trees: readonly Tree[], offers: Offers = forEachOffer): Map<string, Route> {
  const table = new Map<string, Route>();
  const hasLevel2 = trees.some(({ graph, root }) => graph.scope.level === 2 && root.edges.length > 0);
  for (const tree of trees) {
    addOffers(table, tree, offers);
    if (!hasLevel2) addDefaults(table, tree);
  }
  return table;
}
