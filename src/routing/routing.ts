/** The graphs of one question: an algorithm, an instance, and what has failed. */
import { FIRST_FLEX_ALGORITHM } from '../../dissectors/tlv/common.js';
import { islandsOf } from '../network/model/islands.js';
import type { Node } from '../network/model/node.js';
import type { Network, Presence } from '../network/model/network.js';
import { type Scope, scopeTitle } from '../network/model/scopes.js';
import type { Definition } from '../network/receiver/capabilities.js';
import { getOrAdd, largest } from '../util/collections.js';
import { DefinerPaths } from './definer-paths.js';
import { elections } from './definitions.js';
import { Failures } from './without.js';
import { buildGraph, type Graph, type Plane, rebuildGraph, type Vertex } from './graph.js';
import { forEachOffer } from './offers.js';
import { type Offers, type Route, routesOf } from './routes.js';
import { PathCache } from './path-cache.js';
import { type Paths, shortestPaths, type Tree } from './spf.js';
import { Withdrawals } from './failures/withdrawals.js';

export interface RoutingOptions {
  algorithm?: number;
  /** By default, a router's lowest. */
  instance?: number;
  /** By default, the unicast topologies 0 and 2. */
  topology?: number;
  failures?: Failures;
  /** Graphs of other moments, with the same failures, to take over. Whoever made them must be done with them. */
  recycled?: Map<string, Graph>;
}

const UNICAST_TOPOLOGIES = [0, 2];

export class Routing {
  readonly algorithm: number;
  readonly failures: Failures;
  private readonly graphs = new Map<Scope, Map<string, Graph>>();
  private readonly islands = new Map<Scope, Map<Node, readonly Node[]>>();
  private readonly candidates = new Map<readonly Node[], Definition[]>();
  private readonly paths = new Map<Scope, DefinerPaths>();
  private readonly inReach = new Map<Definition[], Map<ReadonlySet<Node>, Definition[]>>();
  private readonly lazyPaths = new Map<string, Paths[]>();
  private outranked: Set<string> | undefined;
  private plain: Routing | undefined;
  private readonly withdrawals: Withdrawals | undefined;

  constructor(
    readonly network: Network,
    readonly options: RoutingOptions,
  ) {
    this.algorithm = options.algorithm ?? 0;
    this.failures = options.failures ?? new Failures(network);
    this.withdrawals = this.failures.isEmpty || network.scopes.length < 2 ? undefined : new Withdrawals(this);
  }

  /** Those of the instance. */
  get scopes(): Scope[] {
    const { scopes } = this.network;
    const instance = this.options.instance ?? scopes.at(0)?.instance;
    return scopes.filter((scope) => scope.instance === instance);
  }

  get isFlexible(): boolean {
    return this.algorithm >= FIRST_FLEX_ALGORITHM;
  }

  /** The definitions that a router sees in a scope, the winner first. By default, those of the largest island. */
  election(scope: Scope, viewer?: Node): Definition[] {
    if (!this.isFlexible) return [];
    const { failures } = this;
    const islands = getOrAdd(this.islands, scope, () => islandsOf(scope, (a, b) => failures.separates(a, b)));
    const island = (viewer ? islands.get(viewer) : largest(islands.values())) ?? [];
    const all = getOrAdd(this.candidates, island, () => elections(island).get(this.algorithm) ?? []);
    if (!viewer || all.length === 0) return all;
    const paths = getOrAdd(this.paths, scope, () => new DefinerPaths(scope));
    if (paths.isOpen) return all;
    const reached = paths.from(viewer);
    return getOrAdd(
      getOrAdd(this.inReach, all, () => new Map()),
      reached,
      () => (all.every(({ node }) => reached.has(node)) ? all : all.filter(({ node }) => reached.has(node))),
    );
  }

  graph(scope: Scope, mtId: number, dataPlane: Plane['dataPlane'] = 'sr', viewer?: Node): Graph {
    const definition = this.election(scope, viewer).at(0);
    return getOrAdd(
      getOrAdd(this.graphs, scope, () => new Map()),
      `${mtId} ${dataPlane} ${definition?.node.id}`,
      () => this.build({ scope, mtId, algorithm: this.algorithm, dataPlane, definition }),
    );
  }

  private build(plane: Plane): Graph {
    const { network, failures, options } = this;
    const { scope, mtId, algorithm, dataPlane, definition } = plane;
    const key = `${scopeTitle(scope)} ${mtId} ${algorithm} ${dataPlane} ${definition?.node.id}`;
    const old = options.recycled?.get(key);
    const graph =
      (old && old.network !== network ? rebuildGraph(old, network, plane, failures) : undefined) ??
      buildGraph(network, plane, failures);
    options.recycled?.set(key, graph);
    return graph;
  }

  /** By prefix. An ordinary prefix that outranks one of the algorithm brings its route of algorithm 0. */
  routesOf(
    systemId: string,
    offers: Offers = forEachOffer,
    trees: readonly Paths[] = this.treesOf(systemId),
  ): Map<string, Route> {
    const { withdrawals } = this;
    const standing: Offers = (graph, visit) =>
      offers(graph, (offer) => {
        if (withdrawals?.stands(graph, { scope: graph.scope, node: offer.vertex.node, reach: offer.reach }))
          visit(offer);
      });
    const table = withdrawals
      ? routesOf(trees, standing, (graph, node) => withdrawals.isAttached(graph, node))
      : routesOf(trees, offers);
    this.outranked ??= new Set(
      (this.isFlexible ? this.network.scopes : [])
        .flatMap(({ routers }) => routers.flatMap((node) => [...node.prefixes, ...node.locators]))
        .flatMap((reach) => (reach.outranked && reach.algorithm === this.algorithm ? reach.prefix : [])),
    );
    if (this.outranked.size === 0) return table;
    this.plain ??= new Routing(this.network, { ...this.options, algorithm: 0 });
    for (const [prefix, route] of this.plain.routesOf(systemId, offers, this.plain.pathsOf(systemId)))
      if (this.outranked.has(prefix)) table.set(prefix, route);
    return table;
  }

  presencesOf(systemId: string): Presence[] {
    const all = this.network.routers.get(systemId) ?? [];
    const instance = this.options.instance ?? all.at(0)?.scope.instance;
    return all.filter(({ scope }) => scope.instance === instance);
  }

  /** One for each level, topology and data plane of the router; level 1 first. */
  treesOf(systemId: string): Tree[] {
    return this.rootsOf(systemId).map(({ graph, root }) => shortestPaths(graph, root));
  }

  /** The same for a few destinations, which is all that the routers on a path are asked. */
  pathsOf(systemId: string): Paths[] {
    return getOrAdd(this.lazyPaths, systemId, () =>
      this.rootsOf(systemId).map(({ graph, root }) => PathCache.of(graph).pathsFrom(root)),
    );
  }

  private rootsOf(systemId: string): { graph: Graph; root: Vertex }[] {
    return this.presencesOf(systemId).flatMap(({ scope, node }) => {
      const { topology } = this.options;
      const topologies =
        topology === undefined
          ? UNICAST_TOPOLOGIES.filter((mtId) => mtId === 0 || node.topologies.includes(mtId))
          : [topology];
      const planes: Plane['dataPlane'][] =
        node.ipAlgorithms.includes(this.algorithm) && this.isFlexible ? ['sr', 'ip'] : ['sr'];
      const graphs = topologies.flatMap((mtId) =>
        planes.map((plane) => this.graph(scope, mtId, plane, node)),
      );
      return graphs.flatMap((graph) => {
        const root = graph.byId.get(node.id);
        return root ? { graph, root } : [];
      });
    });
  }
}
