/** TI-LFA: what a router does for each route when its link, its next hop or the link's SRLGs fail (RFC 9855). */
import { counted } from '../../../dissectors/core/text.js';
import type { Network, RouterRef } from '../../network/model/network.js';
import { factsOfSid, type SidFacts } from '../../network/model/sids.js';
import { compareText, distinct, getOrAdd, groupBy, someOf } from '../../util/collections.js';
import { SrDomain } from '../dataplane/domain.js';
import { citedDropText } from '../dataplane/drops.js';
import { type Excess, excessText } from '../dataplane/msd.js';
import type { Graph, Vertex } from '../graph.js';
import type { Route } from '../routes.js';
import type { Routing } from '../routing.js';
import type { FirstHop } from '../spf.js';
import { Detours, type Failed, failedWith, namesOf, type Protection } from './detours.js';
import { RepairPackets } from './repair-packets.js';
import { type Repair, Repairer, type Rerouted } from './repairer.js';

export { type Protection, PROTECTIONS } from './detours.js';

/** A SID with its owner. For SR-MPLS, `sid` is the label that its reader expects. */
export type RepairSegment = RouterRef & Omit<SidFacts, 'label'> & { neighbor?: RouterRef };

export interface Backup {
  /** The failure, as `--without` takes it. Of equal-cost next hops, the one whose repair costs most. */
  without: string[];
  /** After convergence. */
  metric: number;
  /** Those that take the same segments. */
  nextHops: RouterRef[];
  /** From the first of them to the advertiser. */
  path: RouterRef[];
  /** The repair list in travel order, without the destination. */
  segments: RepairSegment[];
  /** For SR-MPLS, the whole stack from the top, with the destination's label. */
  labels?: number[];
}

export type NoBackup = 'local' | 'not-forwarded' | 'next-hop-is-destination' | 'no-path' | 'no-sid' | 'msd';

export type Protected =
  | { backup: Backup; noBackup?: undefined; reason?: undefined }
  | { backup: null; noBackup: NoBackup; reason: string };

function none(noBackup: NoBackup, reason: string): Protected {
  return { backup: null, noBackup, reason };
}

/** The outcome of one failure. Most are not a route's worst, and never become a `Backup`. */
interface Repaired {
  without: string[];
  route: Rerouted;
  repair: Repair;
}

function depthText(network: Network, excess: Excess): string {
  const { msd, value, limit = 0, router } = excess;
  const name = network.name(router);
  if (msd === 'imposition')
    return `the repair needs ${counted(value, 'label')}, and ${name} can push ${limit}`;
  if (msd === 'encaps')
    return `the repair needs an SRH of ${value} SIDs, and the Max H.Encaps of ${name} is ${limit}`;
  if (msd === 'left')
    return `the repair reaches ${name} with Segments Left ${value}, and its maximum is ${limit}`;
  return excessText(network, excess);
}

function whyNone(network: Network, without: string[], { after }: Rerouted, stop: Repair['stop']): Protected {
  const name = someOf(without);
  if (!stop)
    return none('no-sid', `the SIDs cannot steer along the path of metric ${after.metric} without ${name}`);
  return 'msd' in stop
    ? none('msd', `without ${name}, ${depthText(network, stop)}`)
    : none('no-sid', `without ${name}, ${citedDropText(network, stop)}`);
}

function isWorse(a: Repaired, b: Repaired): boolean {
  return (
    (a.route.after.metric - b.route.after.metric ||
      a.repair.steps.length - b.repair.steps.length ||
      compareText(b.without[0], a.without[0])) > 0
  );
}

interface Failure {
  failed: Failed;
  without: string[];
  affected: Route[];
}

/** The failures to try, each with the routes whose worst it may be. */
function failuresOf(
  graph: Graph,
  routes: readonly Route[],
  protection: Protection,
  packets: RepairPackets,
): Failure[] {
  const [byName, byHop] = [new Map<string, Failure>(), new Map<FirstHop, Failure>()];
  const failureOf = (hop: FirstHop): Failure =>
    getOrAdd(byHop, hop, () => {
      const failed = failedWith(graph, hop, protection);
      const without = namesOf(graph, failed);
      return getOrAdd(byName, without.join(), () => ({ failed, without, affected: [] }));
    });
  for (const route of routes) {
    const all = distinct(route.firstHops.map(failureOf));
    const [plane] = packets.targetOf(route).planes;
    const works = (first: FirstHop): boolean =>
      first.metric > 0 && !packets.send(route, { plane, first, steps: [] }).stop;
    // Two equal-cost links protect each other, at no cost and with no list, so every failure has the same result.
    const one = protection === 'link' && all.length > 1 ? route.firstHops.find(works) : undefined;
    const areAlike = one && route.firstHops.some((hop) => failureOf(hop) !== failureOf(one) && works(hop));
    const first = all.reduce((a, b) => (compareText(b.without[0], a.without[0]) < 0 ? b : a));
    for (const failure of areAlike ? [first] : all) failure.affected.push(route);
  }
  return [...byName.values()];
}

/** `routes` are one router's in one graph. A route with equal-cost next hops has a backup only if each can fail. */
function protect(
  domain: SrDomain,
  graph: Graph,
  routes: readonly Route[],
  protection: Protection,
  results: Map<Route, Protected>,
): void {
  const { network } = domain;
  const root = routes[0].firstHops[0].edge.from;
  const [detours, packets] = [new Detours(graph, root), new RepairPackets(domain, graph, root)];
  const repairer = new Repairer(graph, detours, packets);
  const worst = new Map<Route, Repaired>();
  for (const { failed, without, affected } of failuresOf(graph, routes, protection, packets)) {
    const some = affected.filter((route) => !results.has(route));
    if (some.length === 0) continue;
    const detour = detours.around(failed);
    repairer.reroute(detour, some).forEach((route, i) => {
      const before = some[i];
      const repair = route && repairer.repair(detour, route);
      const known = worst.get(before);
      if (!route) {
        const isOnly = packets.offers.get(before.prefix)?.every(({ vertex }) => vertex === failed.router);
        results.set(
          before,
          isOnly
            ? none('next-hop-is-destination', `it ends at ${without[0]}`)
            : none('no-path', `no path without ${someOf(without)}`),
        );
      } else if (!repair || repair.stop) results.set(before, whyNone(network, without, route, repair?.stop));
      else if (!known || isWorse({ without, route, repair }, known))
        worst.set(before, { without, route, repair });
    });
    detour.forgetSearches();
  }

  const refs = new Map<Vertex, RouterRef>();
  const ref = (vertex: Vertex): RouterRef => getOrAdd(refs, vertex, () => network.ref(vertex.node.id));
  for (const [before, { without, route, repair }] of worst) {
    if (results.has(before)) continue;
    const others = repairer.firstHopsOf(repair, route).map(({ router }) => router);
    const backup = {
      without,
      metric: route.after.metric,
      nextHops: distinct([repair.first.router, ...others.sort((a, b) => a.index - b.index)]).map(ref),
      path: repairer.pathOf(repair, route).map(ref),
      segments: repair.steps.map(({ owner, sid }) => ({
        ...factsOfSid(sid),
        label: undefined,
        ...ref(owner),
        neighbor: sid.neighborId === undefined ? undefined : network.ref(sid.neighborId),
      })),
      labels: repair.packet.labels && [...repair.packet.labels],
    };
    results.set(before, { backup });
  }
}

export function backupsOf(
  routing: Routing,
  routes: readonly Route[],
  protection: Protection,
): Map<Route, Protected> {
  const results = new Map<Route, Protected>();
  for (const route of routes) {
    if (route.firstHops.length === 0) results.set(route, none('local', 'local'));
    else if (route.kind === 'without-sid') results.set(route, none('not-forwarded', 'it has no SID'));
  }
  const domain = new SrDomain(routing);
  const remote = routes.filter((route) => !results.has(route));
  for (const [graph, some] of groupBy(remote, (route) => route.graph))
    protect(domain, graph, some, protection, results);
  return results;
}
