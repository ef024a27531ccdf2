/** Where each router sends traffic for one destination. Every router decides for itself, as in the network. */
import { familyOf, formatPrefix, type Prefix, prefixLength } from '../../../dissectors/core/address.js';
import { isAnnouncedUnreachable } from '../../network/model/adverts.js';
import type { Family } from '../../network/model/families.js';
import type { Node } from '../../network/model/node.js';
import { martianKind } from '../../network/receiver/martians.js';
import { distinct, getOrAdd } from '../../util/collections.js';
import type { Graph, Vertex } from '../graph.js';
import { advertsCovering } from '../longest-match.js';
import { type Offer, offerOf } from '../offers.js';
import { type Route, routesFamily } from '../routes.js';
import type { Routing } from '../routing.js';
import type { FirstHop } from '../spf.js';

/** The route that matched. On the way to a router there is no prefix. `firstHops` is empty at the destination. */
export type Decision = Pick<Route, 'graph' | 'metric' | 'offered' | 'firstHops' | 'advertisers'> &
  Partial<Pick<Route, 'prefix' | 'kind'>>;

export interface Destination {
  /** The system ID, for a router. */
  router?: string;
  /** Undefined for a router. */
  address?: Prefix;
  /** Undefined for a router that is reached whatever the family. */
  family?: Family;
  /** Undefined if the router has no route. */
  decide(routing: Routing, from: string): Decision | undefined;
  /** Where it is in a graph, reachable or not. */
  verticesIn(graph: Graph): Vertex[];
}

/** The topologies in which a router has addresses of a family. */
export function homesOf({ prefixes, locators }: Node, family: Family): number[] {
  return distinct(
    [...prefixes, ...locators].flatMap(({ prefix, mtId }) => (familyOf(prefix) === family ? mtId : [])),
  );
}

export function routerDestination(systemId: string, family?: Family): Destination {
  const verticesIn = (graph: Graph): Vertex[] => {
    const vertex = graph.byId.get(`${systemId}.00`);
    const homes = vertex && family ? homesOf(vertex.node, family) : [];
    return vertex && (homes.length === 0 || homes.includes(graph.mtId)) ? [vertex] : [];
  };
  return {
    verticesIn,
    router: systemId,
    family,
    decide(routing, from) {
      for (const paths of routing.pathsOf(from)) {
        if (family && from !== systemId && !routesFamily(paths, family)) continue;
        const { graph } = paths;
        const advertisers = verticesIn(graph);
        for (const target of advertisers) {
          const metric = paths.distanceTo(target);
          if (metric < Infinity)
            return { graph, metric, offered: 0, firstHops: paths.firstHopsTo(target), advertisers };
        }
      }
      return undefined;
    },
  };
}

/** The longest match wins. */
export function prefixDestination(target: Prefix): Destination {
  const isMartian = martianKind(formatPrefix(target)) !== undefined;
  const offers = new Map<Graph, Offer[]>();
  const offersIn = (graph: Graph): Offer[] =>
    getOrAdd(offers, graph, () =>
      advertsCovering(graph.network, target).flatMap(({ scope, node, reach }) => {
        const vertex = scope === graph.scope ? graph.byId.get(node.id) : undefined;
        const offer = vertex && offerOf(graph, vertex, reach);
        return offer && !offer.withoutSid ? offer : [];
      }),
    );
  return {
    verticesIn: (graph) => offersIn(graph).map((offer) => offer.vertex),
    address: target,
    family: target.family,
    decide(routing, from) {
      // Not even a default route carries it.
      if (isMartian) return undefined;
      const routes = routing.routesOf(
        from,
        (graph, visit) => offersIn(graph).forEach(visit),
        routing.pathsOf(from),
      );
      let best: Route | undefined;
      for (const route of routes.values())
        if (
          familyOf(route.prefix) === target.family &&
          (!best || prefixLength(route.prefix) > prefixLength(best.prefix))
        )
          best = route;
      // A summary attracts the traffic all the same, and its advertiser has nowhere to send it.
      const isLost =
        best?.firstHops.length === 0 &&
        advertsCovering(routing.network, target).some(
          ({ node, reach }) =>
            node.systemId === from &&
            isAnnouncedUnreachable(reach) &&
            prefixLength(reach.prefix) > prefixLength(best.prefix),
        );
      return isLost ? undefined : best;
    },
  };
}

export interface Step {
  decision: Decision;
  hop: FirstHop;
}

export interface Walk {
  steps: Step[];
  /** The last router. */
  end: string;
  outcome: 'delivered' | 'dropped' | 'loop';
}

export class Forwarding {
  private readonly decisions = new Map<string, Decision | null>();

  constructor(
    readonly routing: Routing,
    readonly destination: Destination,
  ) {}

  at(systemId: string): Decision | undefined {
    return (
      getOrAdd(this.decisions, systemId, () => this.destination.decide(this.routing, systemId) ?? null) ??
      undefined
    );
  }

  /** The equal-cost paths, one by one: there may be more than can be listed. */
  *walks(systemId: string, steps: Step[] = []): Generator<Walk> {
    const decision = this.at(systemId);
    if (steps.some(({ hop }) => hop.edge.from.node.systemId === systemId))
      yield { steps, end: systemId, outcome: 'loop' };
    else if (!decision || decision.firstHops.length === 0)
      yield { steps, end: systemId, outcome: decision ? 'delivered' : 'dropped' };
    else
      for (const hop of decision.firstHops.toSorted((a, b) => a.router.index - b.router.index))
        yield* this.walks(hop.router.node.systemId, [...steps, { decision, hop }]);
  }

  /** The routers that traffic from `systemId` may visit, if it stops at `barrier`. */
  reach(systemId: string, barrier?: string): Set<string> {
    const visited = new Set([systemId]);
    for (const router of visited) {
      if (router !== barrier)
        for (const hop of this.at(router)?.firstHops ?? []) visited.add(hop.router.node.systemId);
    }
    return visited;
  }
}
