/** The repair of one route after one failure: the shortest list that the routers can forward to the destination. */
import { familyOf } from '../../../dissectors/core/address.js';
import { getOrAdd } from '../../util/collections.js';
import type { Stop } from '../dataplane/walk.js';
import type { Graph, Vertex } from '../graph.js';
import { type Route, routesOf } from '../routes.js';
import type { FirstHop } from '../spf.js';
import type { Detours } from './detours.js';
import type { RepairList, RepairPackets, Sent } from './repair-packets.js';
import { compareLists, type Detour, type Pivot, type RepairPath, type Steering } from './repairs.js';
import { readBy, type RepairPlane, steeringOf } from './steering.js';

/** How many routers that cannot forward a packet are steered around, for one failure. Each takes a search. */
const MOST_AVOIDED = 8;
/** By how many equal-cost first hops a list is looked for. Each takes a search, and in a fabric they are all alike. */
const MOST_FIRST_HOPS = 8;

export interface Repair extends RepairList, Sent {
  detour: Detour;
  /** To the advertiser; only with steps. */
  path?: RepairPath;
}

/** A route before and after a failure. */
export interface Rerouted {
  before: Route;
  after: Route;
  /** Whether what a router sends to the destination by itself avoids the failure. */
  isLoopFree: (detour: Detour, router: Vertex) => boolean;
}

/** One router's repairs in one graph. */
export class Repairer {
  private readonly steerings = new Map<string, Steering>();
  private readonly avoiding = new WeakMap<Detour, Map<Vertex, Detour>>();

  constructor(
    private readonly graph: Graph,
    private readonly detours: Detours,
    private readonly packets: RepairPackets,
  ) {}

  /** Undefined for a route that is lost. */
  reroute(detour: Detour, routes: readonly Route[]): (Rerouted | undefined)[] {
    const table = routesOf([detour.after], (_, visit) => {
      for (const { prefix } of routes) this.packets.offers.get(prefix)?.forEach(visit);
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
    const { detour, plane, steps, packet } = repair;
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
      const other = this.packets.sendAlike(route.before, { plane, first: hop, steps });
      return !other.stop && other.packet.labels?.join() === packet.labels?.join();
    });
  }

  private shortest(detour: Detour, route: Rerouted): Repair | undefined {
    const { planes } = this.packets.targetOf(route.before);
    const tried = (list: RepairList): Repair => ({
      detour,
      ...list,
      ...this.packets.send(route.before, list),
    });
    const hops = detour.inOrder(route.after.firstHops);
    let failed: Repair | undefined;
    for (const plane of planes) {
      for (const first of hops) {
        if (!route.isLoopFree(detour, first.router)) continue;
        const repair = tried({ plane, first, steps: [] });
        if (!repair.stop) return repair;
        failed ??= repair;
      }
    }
    let best: Repair | undefined;
    for (const plane of planes.filter((each) => each !== undefined)) {
      const steering = this.steeringIn(plane, route);
      const isAble = ({ router }: FirstHop): number => Number(steering.carries(router));
      // If no list can work, one is enough to say why.
      const most = steering.hasEnd() ? MOST_FIRST_HOPS : 1;
      for (const first of hops.toSorted((a, b) => isAble(b) - isAble(a)).slice(0, most)) {
        for (const path of this.pathsBy(detour, route, plane, first)) {
          const { steps } = path;
          const isShorter =
            !best ||
            (best.plane === plane ? compareLists(steps, best.steps) < 0 : steps.length < best.steps.length);
          if (steps.length === 0 || !isShorter) continue;
          const repair = tried({ plane, first, steps });
          if (!repair.stop) best = { ...repair, path };
          else if (!failed || isNearer(repair.stop, failed.stop)) failed = repair;
        }
        if (best?.steps.length === 1 && !best.steps[0].sid.neighborId) return best;
      }
    }
    return best ?? failed;
  }

  private steeringIn(plane: RepairPlane | undefined, { before }: Rerouted): Steering {
    const family = plane === 'sr-mpls' ? familyOf(before.prefix) : 6;
    return getOrAdd(this.steerings, `${plane} ${family}`, () =>
      steeringOf(this.packets.domain.directory, this.graph, plane, family),
    );
  }

  private pathsBy(
    detour: Detour,
    route: Rerouted,
    plane: RepairPlane | undefined,
    first: FirstHop,
  ): RepairPath[] {
    const paths = detour.pathsBy(first, this.steeringIn(plane, route));
    return route.after.advertisers
      .flatMap((advertiser) => paths.get(advertiser) ?? [])
      .filter(({ start }) => route.isLoopFree(detour, start))
      .sort((a, b) => compareLists(a.steps, b.steps));
  }

  /** What the destination costs from a pivot, by the advertisers that routers choose among before the failure. */
  private costFrom({ from }: Pivot, route: Route): number {
    const costs =
      route.kind === 'default'
        ? this.packets.targetOf(route).ends.map(({ index }) => from[index])
        : (this.packets.offers.get(route.prefix) ?? [])
            .filter(({ rank }) => rank === route.rank)
            .map(({ vertex, metric }) => from[vertex.index] + metric);
    return costs.reduce((least, cost) => Math.min(least, cost), Infinity);
  }
}

/** A list that only a depth stops says more than one that a router cannot follow. */
function isNearer(stop: Stop, other: Stop | undefined): boolean {
  return 'msd' in stop && other !== undefined && !('msd' in other);
}
