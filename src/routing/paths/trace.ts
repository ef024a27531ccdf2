/** `--to`: the paths from a router to a router, a prefix or a list of SIDs. */
import { isHostPrefix, toPrefix } from '../../../dissectors/core/address.js';
import { isPseudonode } from '../../../dissectors/core/ids.js';
import { type Link, MAX_PATH_METRIC } from '../../network/model/adverts.js';
import { FAMILIES, type Family } from '../../network/model/families.js';
import type { Network, RouterRef } from '../../network/model/network.js';
import type { Node } from '../../network/model/node.js';
import { factsOfSid, type SidFacts } from '../../network/model/sids.js';
import { provenBreaks } from './breaks.js';
import { whyNoPath } from './explain.js';
import {
  Forwarding,
  homesOf,
  prefixDestination,
  routerDestination,
  type Step,
  type Walk,
} from './forwarding.js';
import { isNodeSid, linkSidsOf, nodeSidsOf } from '../node-sids.js';
import { Routing, type RoutingOptions } from '../routing.js';
import { SrDomain } from '../dataplane/domain.js';
import type { Packet, Stage } from '../dataplane/packet.js';
import type { Segment } from '../dataplane/segment.js';
import { stageOf } from '../dataplane/stages.js';
import { AS_WRITTEN, parseSegments, whyStopped } from './segment-list.js';

export const MOST_PATHS = 16;

export interface Hop extends RouterRef {
  /** Of the link that leads here, and in all so far. */
  metric: number;
  total: number;
  level: number;
  /** The pseudonode of the LAN that was crossed. */
  via?: string;
  viaName?: string;
  /** The previous router's SID for that link, and this router's own. */
  linkSid?: SidFacts;
  nodeSid?: SidFacts;
}

export interface Leg {
  from: RouterRef;
  /** A router's name, a prefix or a SID. */
  to: string;
  algorithm: number;
  /** For a SID, or an address in a locator. */
  owner?: RouterRef;
  locator?: string;
  sid?: SidFacts;
  /** Where an End.X SID then sends traffic, and the metric of that link. */
  neighbor?: RouterRef;
  exitMetric?: number;
  /** The route that the first router uses. */
  prefix?: string;
  /** That route's; for a default route, that of the cheapest path all the way. */
  metric: number | null;
  /** Whether every path arrives. */
  reachable: boolean;
  paths: { hops: Hop[]; outcome: Walk['outcome'] }[];
  morePaths: boolean;
  /** Why traffic does not arrive. */
  reasons: string[];
}

export interface TracedLeg {
  leg: Leg;
  forwarding: Forwarding;
  isToRouter: boolean;
  /** The link of an End.X SID. */
  exit: Link | undefined;
}

function hopOf(network: Network, { decision: { graph }, hop }: Step, total: number): Hop {
  const { router, edge } = hop;
  const [linkSid, nodeSid] = [
    linkSidsOf(graph, hop).at(0),
    nodeSidsOf(network, graph, router).find(isNodeSid),
  ];
  const via = isPseudonode(edge.to.node.id) ? edge.to.node.id : undefined;
  return {
    ...network.ref(router.node.id),
    metric: hop.metric,
    total,
    level: graph.scope.level,
    via,
    viaName: via && network.name(via),
    linkSid: linkSid && factsOfSid(linkSid),
    nodeSid: nodeSid && factsOfSid(nodeSid),
  };
}

/** A default route's metric counts only the way to its advertiser, so the first router with a real route gives the rest. */
function costOf({ steps, end }: Walk, forwarding: Forwarding): number {
  let cost = 0;
  const last = forwarding.at(end);
  for (const { decision, hop } of steps) {
    if (!decision.prefix?.endsWith('/0')) return cost + decision.metric;
    cost += hop.metric;
  }
  const offered = last?.prefix?.endsWith('/0') && steps.length > 0 ? last.offered : 0;
  return Math.min(cost + offered, last?.graph.definition ? Infinity : MAX_PATH_METRIC);
}

function whyUndelivered(
  forwarding: Forwarding,
  from: string,
  to: string,
  failed: Walk | undefined,
): string[] {
  if (failed?.outcome === 'loop') return [`traffic loops at ${forwarding.routing.network.name(failed.end)}`];
  // The listed paths are only the first few, so every router that traffic can reach is asked.
  const dropping = failed?.end ?? [...forwarding.reach(from)].find((router) => !forwarding.at(router));
  return dropping === undefined ? provenBreaks(forwarding, from) : whyNoPath(forwarding, dropping, to);
}

function traceLeg(forwarding: Forwarding, from: string, to: string, segment?: Segment): TracedLeg {
  const { network, algorithm } = forwarding.routing;
  const walks: Walk[] = [];
  for (const walk of forwarding.walks(from)) if (walks.push(walk) > MOST_PATHS) break;
  const failed = walks.find((walk) => walk.outcome !== 'delivered');
  const paths = walks
    .slice(0, MOST_PATHS)
    .filter((walk) => walk.steps.length > 0 || walk.outcome === 'delivered')
    .map(({ steps, outcome }) => {
      let total = 0;
      return {
        hops: steps.map((step) => hopOf(network, step, (total += step.hop.metric))),
        outcome,
      };
    });
  const reasons = whyUndelivered(forwarding, from, to, failed);
  const { advert: sid, locator, cover } = segment ?? {};
  const owner = segment?.owner ?? (locator && cover?.node.systemId);
  const leg: Leg = {
    from: network.ref(from),
    to,
    algorithm,
    owner: owner === undefined ? undefined : network.ref(owner),
    locator: locator?.prefix,
    sid: sid && factsOfSid(sid),
    prefix: forwarding.at(from)?.prefix,
    neighbor: sid?.neighborId === undefined ? undefined : network.ref(sid.neighborId),
    exitMetric: sid?.neighborId === undefined ? undefined : sid.advert?.metric,
    metric: failed
      ? (forwarding.at(from)?.metric ?? null)
      : Math.min(...walks.map((walk) => costOf(walk, forwarding))),
    reachable: reasons.length === 0,
    paths,
    morePaths: walks.length > MOST_PATHS,
    reasons,
  };
  const advert = sid?.advert;
  return { leg, forwarding, isToRouter: !segment, exit: advert && 'to' in advert ? advert : undefined };
}

/** In a family that the router has addresses of, and that every router on the way forwards, if there is one. */
function directlyTo(routing: Routing, from: string, to: string): Forwarding {
  const [sources, targets] = [from, to].map((id) => routing.presencesOf(id).map(({ node }) => node));
  const listedBy = (nodes: Node[], families: readonly Family[]): Family[] =>
    families.filter((family) => nodes.some((node) => node.families.includes(family)));
  const addressed = FAMILIES.filter((family) => targets.some((node) => homesOf(node, family).length > 0));
  const wanted = addressed.length > 0 ? addressed : listedBy(targets, FAMILIES);
  if (routing.options.topology !== undefined || wanted.length === 0)
    return new Forwarding(routing, routerDestination(to));
  const common = listedBy(sources, wanted);
  const choices = (common.length > 0 ? common : wanted).map(
    (family) => new Forwarding(routing, routerDestination(to, family)),
  );
  const arrives = (choice: Forwarding): boolean =>
    [...choice.reach(from)].every((router) => choice.at(router));
  return choices.find(arrives) ?? choices[0];
}

/** A router outside the first one's area and level is reached by an address of its own. So is one that a failure leaves in another part of the area. */
function towardsRouter(routing: Routing, from: string, to: string): Forwarding {
  const targets = routing.presencesOf(to);
  const isNear = routing
    .presencesOf(from)
    .some(({ scope }) => targets.some((target) => target.scope === scope));
  const own = targets.flatMap(({ scope, node }) =>
    [...node.prefixes.filter(({ prefix }) => isHostPrefix(prefix)), ...node.locators].filter(
      (reach) => !routing.network.origins.isLeaked({ scope, node, reach }),
    ),
  );
  const address = own.find((reach) => reach.algorithm === routing.algorithm) ?? own.at(0);
  const direct = directlyTo(routing, from, to);
  if (!address) return direct;
  const routed = new Forwarding(routing, prefixDestination(toPrefix(address.prefix)));
  const isHealed = (): boolean =>
    !routing.failures.isEmpty && routing.scopes.length > 1 && !direct.at(from) && routed.reach(from).has(to);
  return !isNear || isHealed() ? routed : direct;
}

/** Follows one segment, and says which router has the packet after it; undefined if none does. */
function follow(
  domain: SrDomain,
  from: string,
  segment: Segment,
  stops: (forwarding: Forwarding) => string[],
): [TracedLeg, string | undefined] {
  const { network } = domain;
  const label = String(typeof segment.sid === 'number' ? segment.sid : segment.target);
  const forwarding = domain.towards(segment);
  const traced = traceLeg(
    forwarding ?? new Forwarding(domain.routing, routerDestination(from)),
    from,
    label,
    segment,
  );
  const { leg, exit } = traced;
  if (!forwarding)
    Object.assign(leg, {
      metric: null,
      paths: [],
      reasons: [`IS-IS has no label ${label} for ${network.name(from)}`],
    });
  else if (leg.reachable) leg.reasons = stops(forwarding);
  const end = leg.paths.at(0)?.hops.at(-1)?.systemId ?? from;
  const next = segment.advert?.neighborId ?? end;
  if (leg.reachable && next !== end && hasFailed(domain.routing, end, exit, next))
    leg.reasons.push(`the link of ${label} to ${network.name(next)} has failed (--without)`);
  leg.reachable = leg.reasons.length === 0;
  return [traced, leg.reachable ? next : undefined];
}

/** One leg, or one for each segment of a SID list. A SID is routed in its locator's algorithm unless one is given. */
export function trace(network: Network, options: RoutingOptions, from: string, to: string): TracedLeg[] {
  if (network.lookUp(to).length > 0) {
    const target = network.router(to);
    return [traceLeg(towardsRouter(new Routing(network, options), from, target), from, network.name(target))];
  }
  const domain = new SrDomain(new Routing(network, options));
  const asked = parseSegments(domain.directory, to);
  const legs: TracedLeg[] = [];
  let at: string | undefined = from;
  if (Array.isArray(asked)) {
    for (const segment of asked) if (at) [legs[legs.length], at] = follow(domain, at, segment, () => []);
    return legs;
  }
  let previous: Stage | undefined;
  for (let packet: Packet | undefined = asked; packet && at; packet = previous.next) {
    const start: string = at;
    let stage = stageOf(domain.directory, packet, start, AS_WRITTEN, previous);
    // An anycast SID is that of the nearest owner.
    const nearest = stage?.segment.coOwners && domain.towards(stage.segment)?.reach(start);
    if (nearest)
      stage = stageOf(domain.directory, packet, start, { ...AS_WRITTEN, visits: [...nearest] }, previous);
    if (!stage) break;
    const [current, before] = [stage, previous];
    [legs[legs.length], at] = follow(domain, start, stage.segment, (forwarding) =>
      whyStopped(domain, forwarding, start, current, before),
    );
    previous = stage;
  }
  return legs;
}

function hasFailed({ failures }: Routing, owner: string, link: Link | undefined, neighbor: string): boolean {
  return (
    link !== undefined &&
    (failures.hasLink(`${owner}.00`, link.to, link) ||
      failures.hasLink(link.to, `${neighbor}.00`) ||
      failures.hasNode(link.to) ||
      failures.hasNode(`${neighbor}.00`))
  );
}
