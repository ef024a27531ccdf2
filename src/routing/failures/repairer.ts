/** The repair of one route after one failure: the shortest list that the routers can forward to the destination. */
import { familyOf } from '../../../dissectors/core/address.js';
import type { Sid } from '../../network/model/sids.js';
import { used } from '../../network/receiver/marks.js';
import { getOrAdd } from '../../util/collections.js';
import { attachedIn } from '../borders.js';
import type { SrDomain } from '../dataplane/domain.js';
import { labelsFor, withLabels } from '../dataplane/mpls.js';
import { type Demand, excessesOf } from '../dataplane/msd.js';
import type { Packet } from '../dataplane/packet.js';
import { IN_DESTINATION, type Segment } from '../dataplane/segment.js';
import { compressed, srv6Packet } from '../dataplane/srv6.js';
import { type Stop, Walker } from '../dataplane/walk.js';
import type { Graph, Vertex } from '../graph.js';
import { forEachOffer, type Offer } from '../offers.js';
import { type Route, routesOf } from '../routes.js';
import type { FirstHop } from '../spf.js';
import { Detours } from './detours.js';
import {
  compareLists,
  type Detour,
  type Pivot,
  type RepairPath,
  type Steering,
  type Step,
} from './repairs.js';
import { planesOf, readBy, type RepairPlane, steeringOf } from './steering.js';

/** How many routers that cannot forward a packet are steered around, for one failure. Each takes a search. */
const MOST_AVOIDED = 8;
/** By how many equal-cost first hops a list is looked for. Each takes a search, and in a fabric they are all alike. */
const MOST_FIRST_HOPS = 8;

export interface Repair {
  detour: Detour;
  plane: RepairPlane | undefined;
  first: FirstHop;
  steps: readonly Step[];
  /** To the advertiser; only with steps. */
  path?: RepairPath;
  /** For SR-MPLS, the whole stack. */
  labels?: readonly number[];
  /** What the list asks of the repairing router. */
  demand?: Demand;
  /** Why it does not work. */
  stop?: Stop;
}

type Sent = Pick<Repair, 'labels' | 'demand' | 'stop'>;

/** A route before and after a failure. */
export interface Rerouted {
  before: Route;
  after: Route;
  /** Whether what a router sends to the destination by itself avoids the failure. */
  isLoopFree: (detour: Detour, router: Vertex) => boolean;
}

/** One router's repairs in one graph. */
export class Repairer {
  readonly detours: Detours;
  readonly offers = new Map<string, Offer[]>();
  private readonly steerings = new Map<RepairPlane | undefined, Steering>();
  private readonly planes: RepairPlane[];
  private readonly walker: Walker;
  /** What becomes of a packet with no repair list does not depend on the failure. */
  private readonly direct = new Map<Route, Map<FirstHop, Sent>>();
  private readonly avoiding = new WeakMap<Detour, Map<Vertex, Detour>>();
  private readonly routePlanes = new Map<Route, (RepairPlane | undefined)[]>();

  constructor(
    private readonly domain: SrDomain,
    private readonly graph: Graph,
    root: Vertex,
  ) {
    this.detours = new Detours(graph, root);
    this.planes = planesOf(graph, root);
    this.walker = new Walker(domain, graph);
    forEachOffer(graph, (offer) => getOrAdd(this.offers, offer.reach.prefix, () => []).push(offer));
  }

  /** Undefined for a route that is lost. */
  reroute(detour: Detour, routes: readonly Route[]): (Rerouted | undefined)[] {
    const table = routesOf([detour.after], (_, visit) => {
      for (const { prefix } of routes) this.offers.get(prefix)?.forEach(visit);
    });
    return routes.map((before) => {
      const after = table.get(before.prefix);
      if (!after || after.firstHops.length === 0 || after.kind === 'without-sid') return undefined;
      // Other routers still prefer the advertiser that is lost, so the repair has to go all the way.
      const isSecondChoice = after.rank !== before.rank || after.externalMetric !== before.externalMetric;
      const costs = new Map<Pivot, number>();
      const costOf = (pivot: Pivot): number => getOrAdd(costs, pivot, () => this.costFrom(pivot, before));
      const isLoopFree = (around: Detour, router: Vertex): boolean =>
        after.advertisers.includes(router) ||
        (!isSecondChoice && around.isAvoided(router, after.metric, costOf));
      return { before, after, isLoopFree };
    });
  }

  /** If none works, the shortest that does not; undefined if the SIDs make no list at all. */
  repair(detour: Detour, route: Rerouted): Repair | undefined {
    const repair = this.shortest(detour, route);
    const { stop } = repair ?? {};
    if (!stop || !('reason' in stop) || stop.reason === 'no-decapsulation') return repair;
    // Another of the equal-cost paths may do without that router.
    const router = this.graph.byId.get(`${stop.neighbor ?? stop.at}.00`);
    const others = this.avoiding.get(detour) ?? new Map<Vertex, Detour>();
    this.avoiding.set(detour, others);
    if (!router || (!others.has(router) && others.size >= MOST_AVOIDED)) return repair;
    const other = this.shortest(
      getOrAdd(others, router, () => this.detours.alsoAround(detour, router)),
      route,
    );
    return other && !other.stop ? other : repair;
  }

  /** The post-convergence path that a repair takes, from its first hop on. */
  pathOf({ detour, plane, first, path: known }: Repair, route: Rerouted): Vertex[] {
    const found = known ?? this.pathsBy(detour, route, plane, first).find(({ steps }) => steps.length === 0);
    const routers = [];
    for (let path = found; path; path = path.previous) routers.push(path.at);
    return found ? routers.reverse() : [first.router];
  }

  /** The first hops that can be given the same list. */
  firstHopsOf(repair: Repair, route: Rerouted): FirstHop[] {
    const { detour, plane, steps, labels } = repair;
    const top = steps.at(0);
    const takesIt = (hop: FirstHop): boolean => {
      if (!top) return route.isLoopFree(detour, hop.router);
      const { owner, sid } = top;
      if (
        plane === 'sr-mpls' &&
        (sid.neighborId ? hop.router !== owner : readBy(hop.router, sid)?.label !== sid.label)
      )
        return false;
      return detour.after.firstHopsTo(owner).includes(hop) && detour.reachesSafely(hop.router, owner);
    };
    return route.after.firstHops.filter((hop) => {
      if (hop === repair.first) return true;
      if (!takesIt(hop)) return false;
      if (top && this.walker.isUniform) return !this.excessOn(hop, repair.demand);
      const other = this.tried(detour, route, plane, hop, steps);
      return !other.stop && other.labels?.join() === labels?.join();
    });
  }

  private shortest(detour: Detour, route: Rerouted): Repair | undefined {
    const planes = this.planesFor(route.before);
    const hops = detour.inOrder(route.after.firstHops);
    let failed: Repair | undefined;
    for (const plane of planes) {
      for (const first of hops) {
        if (!route.isLoopFree(detour, first.router)) continue;
        const repair = this.tried(detour, route, plane, first, []);
        if (!repair.stop) return repair;
        failed ??= repair;
      }
    }
    let best: Repair | undefined;
    for (const plane of planes.filter((each) => each !== undefined)) {
      const steering = this.steeringIn(plane);
      const isAble = ({ router }: FirstHop): number => Number(steering.carries(router));
      for (const first of hops.toSorted((a, b) => isAble(b) - isAble(a)).slice(0, MOST_FIRST_HOPS)) {
        for (const path of this.pathsBy(detour, route, plane, first)) {
          const { steps } = path;
          const isShorter =
            !best ||
            (best.plane === plane ? compareLists(steps, best.steps) < 0 : steps.length < best.steps.length);
          if (steps.length === 0 || !isShorter) continue;
          const repair = this.tried(detour, route, plane, first, steps);
          if (!repair.stop) best = { ...repair, path };
          else if (!failed || isNearer(repair.stop, failed.stop)) failed = repair;
        }
        if (best?.steps.length === 1 && !best.steps[0].sid.neighborId) return best;
      }
    }
    return best ?? failed;
  }

  private steeringIn(plane: RepairPlane | undefined): Steering {
    return getOrAdd(this.steerings, plane, () => steeringOf(this.graph, plane));
  }

  private pathsBy(
    detour: Detour,
    route: Rerouted,
    plane: RepairPlane | undefined,
    first: FirstHop,
  ): RepairPath[] {
    const paths = detour.pathsBy(first, this.steeringIn(plane));
    return route.after.advertisers
      .flatMap((advertiser) => paths.get(advertiser) ?? [])
      .filter(({ start }) => route.isLoopFree(detour, start))
      .sort((a, b) => compareLists(a.steps, b.steps));
  }

  private tried(
    detour: Detour,
    route: Rerouted,
    plane: RepairPlane | undefined,
    first: FirstHop,
    steps: readonly Step[],
  ): Repair {
    const send = (): Sent => this.send(route, plane, first, steps);
    const isKept = steps.length === 0 && plane === this.planesFor(route.before)[0];
    const { labels, demand, stop } = isKept
      ? getOrAdd(
          getOrAdd(this.direct, route.before, () => new Map()),
          first,
          send,
        )
      : send();
    return { detour, plane, first, steps, labels, demand, stop };
  }

  /** Puts the list on a packet, as the router would, and follows that. */
  private send(
    { before }: Rerouted,
    plane: RepairPlane | undefined,
    first: FirstHop,
    steps: readonly Step[],
  ): Sent {
    const { directory } = this.domain;
    const { router, edge } = first;
    const { prefix: destination } = before;
    let packet: Packet = { dataPlane: 'ip', destination };
    let demand: Demand | undefined;
    if (plane === 'sr-mpls') {
      const last = steps.at(-1);
      const reader = last ? (last.sid.neighborId ?? last.owner.node.systemId) : router.node.systemId;
      const segment = this.prefixSegmentOf(before);
      const own = segment ? labelsFor(directory, segment, reader) : [];
      const at = (last?.owner ?? edge.from).node.systemId;
      if (segment && !own)
        return {
          stop: {
            reason: 'no-srgb',
            at: last?.sid.neighborId ? at : edge.from.node.systemId,
            neighbor: reader,
            segment,
            packet,
          },
        };
      packet = withLabels(packet, [...steps.flatMap(({ sid }) => sid.label ?? []), ...(own ?? [])]);
      if (steps.length > 0) demand = { msd: 'imposition', value: packet.labels?.length ?? 0 };
    } else if (steps.length > 0) {
      const entries = compressed(
        directory,
        steps.map(({ sid }) => String(sid.sid)),
      );
      packet = { ...srv6Packet(entries), payload: familyOf(destination), innerDestination: destination };
      // One segment needs no SRH (RFC 9352 §4.3).
      if (entries.length > 1) demand = { msd: 'encaps', value: entries.length };
    }
    const stop =
      this.excessOn(first, demand) ??
      this.walker.firstStop({ router: router.node.systemId, packet }, this.endsOf(before));
    return { labels: packet.labels, demand, stop };
  }

  private excessOn({ edge }: FirstHop, demand: Demand | undefined): Stop | undefined {
    return demand && excessesOf(this.domain.network, edge.from.node.systemId, [demand], edge.link).at(0);
  }

  private endsOf({ prefix, kind }: Route): Vertex[] {
    return kind === 'default'
      ? attachedIn(this.graph).filter(({ overloaded }) => !overloaded)
      : (this.offers.get(prefix) ?? []).map(({ vertex }) => vertex);
  }

  /** A locator is reached by SRv6 alone, and labelled traffic stays labelled. */
  private planesFor(route: Route): (RepairPlane | undefined)[] {
    return getOrAdd(this.routePlanes, route, () => {
      const isLocator = this.offers.get(route.prefix)?.some(({ reach }) => reach.kind === 'locator');
      const isLabelled = this.planes.includes('sr-mpls') && this.prefixSegmentOf(route) !== undefined;
      const planes = this.planes.filter((plane) =>
        isLocator ? plane === 'srv6' : !isLabelled || plane === 'sr-mpls',
      );
      return planes.length > 0 ? planes : [undefined];
    });
  }

  /** The destination's own Prefix-SID (RFC 9855 §7.1). */
  private prefixSegmentOf({ prefix: target }: Route): Segment | undefined {
    const { algorithm } = this.graph;
    const isOwn = (sid: Sid): boolean =>
      sid.kind === 'prefix-sid' && sid.algorithm === algorithm && sid.index !== undefined;
    for (const { vertex, reach } of this.offers.get(target) ?? []) {
      const advert = used(vertex.node.advertisedSidsOf(reach)).find(isOwn);
      if (advert)
        return {
          sid: advert.sid,
          standing: 'advertised',
          advert,
          index: advert.index,
          target,
          entry: IN_DESTINATION,
        };
    }
    return undefined;
  }

  /** What the destination costs from a pivot, by the advertisers that routers choose among before the failure. */
  private costFrom({ from }: Pivot, route: Route): number {
    const costs =
      route.kind === 'default'
        ? this.endsOf(route).map(({ index }) => from[index])
        : (this.offers.get(route.prefix) ?? [])
            .filter(({ rank }) => rank === route.rank)
            .map(({ vertex, metric }) => from[vertex.index] + metric);
    return costs.reduce((least, cost) => Math.min(least, cost), Infinity);
  }
}

/** A list that only a depth stops says more than one that a router cannot follow. */
function isNearer(stop: Stop, other: Stop | undefined): boolean {
  return 'msd' in stop && other !== undefined && !('msd' in other);
}
