/** Why a router has no path to a destination. */
import { formatPrefix, type Prefix } from '../../../dissectors/core/address.js';
import { isAnnouncedUnreachable, attributesOf, MAX_PATH_METRIC } from '../../network/model/adverts.js';
import { inTopology } from '../../network/model/families.js';
import { withNames } from '../../network/model/network.js';
import type { Held } from '../../network/model/origins.js';
import { scopeTitle } from '../../network/model/scopes.js';
import { markText } from '../../network/receiver/marks.js';
import { martianKind } from '../../network/receiver/martians.js';
import { martianPrefix } from '../../network/receiver/reachability.js';
import { distinct, someOf } from '../../util/collections.js';
import { inLevel2, whyNoExit } from '../borders.js';
import { cutsFrom } from './cuts.js';
import { type Destination, type Forwarding, homesOf } from './forwarding.js';
import type { Vertex } from '../graph.js';
import { advertsCovering, announcementText } from '../longest-match.js';
import { metricOf } from '../offers.js';
import { MAX_NARROW_PATH_METRIC, routesFamily } from '../routes.js';
import type { Routing } from '../routing.js';
import type { Tree } from '../spf.js';

const MOST_REASONS = 12;

function whyCutOff({ graph, root, distances }: Tree, targets: readonly Vertex[]): string[] {
  if (targets.every((target) => target.pruned))
    return targets.map(({ node, pruned }) => `${node.id} ${pruned}`);
  if (targets.some(({ index }) => distances[index] < Infinity))
    return [`the path costs more than the ${MAX_NARROW_PATH_METRIC} that narrow metrics allow`];
  const wanted = new Set(targets);
  const obstacles = cutsFrom(graph, root).flatMap((cut) =>
    cut.beyond.some((each) => wanted.has(each)) ? cut.obstacles : [],
  );
  return obstacles.length > 0
    ? obstacles.map(({ text }) => text)
    : [
        `no link leads from ${root.node.id} to ${targets[0].node.id} in ${scopeTitle(graph.scope)}${graph.mtId === 0 ? '' : `, topology ${graph.mtId}`}`,
      ];
}

function whyNotAcrossLevels(
  { network, isFlexible }: Routing,
  trees: readonly Tree[],
  { scope, reach }: Held,
): string {
  const backbone = trees.find(({ graph, root }) => graph.scope.level === 2 && root.edges.length > 0);
  if (backbone && scope.level === 1) {
    const borders = scope.routers.filter((node) => inLevel2(network, scope, node)).map(({ id }) => id);
    return borders.length === 0
      ? `${reach.prefix} is in ${scopeTitle(scope)}, which has no border router`
      : `${someOf(borders)} ${borders.length === 1 ? 'does' : 'do'} not leak ${reach.prefix} from ${scopeTitle(scope)} into level 2`;
  }
  const [{ graph, root, distances }] = trees;
  const near = graph.vertices.filter(({ index }) => distances[index] < Infinity).map(({ node }) => node);
  const exit = isFlexible ? undefined : whyNoExit(network, graph.scope, near, graph.mtId)?.text;
  return `${reach.prefix} is in ${scopeTitle(scope)}, no border router leaks it to ${root.node.id}, and ${exit ?? 'it has no default route'}`;
}

/** Ends the sentence that a router advertises a prefix. `trees` are of its scope and topology. */
function whyNotInAlgorithm(trees: readonly Tree[], { node, reach }: Held): string | undefined {
  const [{ graph, root }] = trees;
  const { algorithm } = graph;
  const dataPlane = reach.kind === 'ip-algorithm' ? 'ip' : 'sr';
  if (!trees.some((tree) => tree.graph.dataPlane === dataPlane)) {
    const what = dataPlane === 'ip' ? 'plain IP' : 'Segment Routing';
    return ` for ${what}, and ${root.node.id} does not take part in algorithm ${algorithm} for that`;
  }
  if (reach.kind === 'locator' || reach.kind === 'ip-algorithm')
    return reach.algorithm === algorithm ? undefined : ` in algorithm ${reach.algorithm}`;
  const sids = node.advertisedSidsOf(reach).filter((sid) => sid.algorithm === algorithm);
  if (sids.length === 0) return ` with no SID of algorithm ${algorithm}`;
  const mark = sids.every((sid) => sid.disregarded) && sids[0].disregarded;
  if (mark) return `, but receivers ignore its SID: ${markText(mark)}`;
  const metric = metricOf(graph, reach);
  if (metric === undefined)
    return ` from another level or protocol, without the prefix metric that the M flag of algorithm ${algorithm} requires`;
  return metric > MAX_PATH_METRIC
    ? ` with prefix metric ${metric}, above the maximum that is routed`
    : undefined;
}

function whyAnnounced({ node, reach }: Held): string {
  return `${node.id} ${announcementText(reach.prefix, attributesOf(reach)?.unreachablePlanned)}`;
}

/** Why something that is advertised is no destination for a router; undefined if it is one. */
function whyUnused(routing: Routing, trees: readonly Tree[], held: Held): string | undefined {
  const { scope, node, reach } = held;
  const subject = `${node.id} advertises ${reach.prefix}`;
  if (reach.disregarded) return `${subject}, but receivers ignore it: ${markText(reach.disregarded)}`;
  if (isAnnouncedUnreachable(reach)) return whyAnnounced(held);
  if (reach.metric > MAX_PATH_METRIC)
    return `${subject} with metric ${reach.metric}, above the maximum that is routed`;
  if (reach.algorithm > 1 && reach.algorithm !== routing.algorithm)
    return `${subject} in algorithm ${reach.algorithm}`;
  const own = trees.filter(({ graph }) => graph.scope === scope);
  if (own.length === 0) return whyNotAcrossLevels(routing, trees, held);
  if (!own.some(({ graph }) => graph.mtId === reach.mtId))
    return `${subject} in topology ${reach.mtId}, and ${own[0].root.node.id} routes that family in topology ${own[0].graph.mtId}`;
  if (routing.algorithm === 0) return undefined;
  const why = whyNotInAlgorithm(
    own.filter(({ graph }) => graph.mtId === reach.mtId),
    held,
  );
  return why && `${subject}${inTopology(reach.mtId)}${why}`;
}

/** A router that has its addresses of a family in another topology than the one that `trees` route it in. */
function whyElsewhere(trees: readonly Tree[], { router, family }: Destination): string[] {
  return trees.flatMap(({ graph, root }) => {
    const node = graph.byId.get(`${router}.00`)?.node;
    return node && family
      ? `${node.id} has IPv${family} in topology ${homesOf(node, family)[0]}, and ${root.node.id} routes that family in topology ${graph.mtId}`
      : [];
  });
}

/** The reasons of the longest matches first. Another level counts only if the router's own have nothing as long. */
function whyNotOffered(routing: Routing, trees: readonly Tree[], target: Prefix): string[] {
  const covering = advertsCovering(routing.network, target).filter(
    ({ scope }) => scope.instance === trees[0].graph.scope.instance,
  );
  const isNear = (held: Held): boolean => trees.some(({ graph }) => graph.scope === held.scope);
  const near = new Set(covering.filter(isNear).map(({ reach }) => reach.prefix));
  return covering
    .filter((held) => isNear(held) || !near.has(held.reach.prefix))
    .flatMap((held) => whyUnused(routing, trees, held) ?? []);
}

function reasonsOf({ routing, destination }: Forwarding, systemId: string, label: string): string[] {
  const { address, family } = destination;
  const all = routing.treesOf(systemId);
  if (all.length > 0 && all.every(({ root }) => root.pruned)) return [`${systemId} ${all[0].root.pruned}`];
  if (family && all.length > 0 && !all.some(({ root }) => root.node.families.includes(family)))
    return [`${systemId} does not support IPv${family}, and drops it`];
  const trees = all.filter((tree) => !tree.root.pruned && (!family || routesFamily(tree, family)));
  const martian = address && martianKind(formatPrefix(address));
  if (martian) return [`${label} is ${martian}, to which no router forwards (${martianPrefix.name})`];
  const announced = (address ? advertsCovering(routing.network, address) : []).find(
    ({ node, reach }) => node.systemId === systemId && isAnnouncedUnreachable(reach),
  );
  if (announced) return [whyAnnounced(announced)];
  const reasons = trees.flatMap((tree) => {
    const targets = destination.verticesIn(tree.graph);
    return targets.length > 0 ? whyCutOff(tree, targets) : [];
  });
  if (address && trees.length > 0) reasons.push(...whyNotOffered(routing, trees, address));
  if (reasons.length === 0) reasons.push(...whyElsewhere(trees, destination));
  const scopes = distinct(all.map(({ graph }) => scopeTitle(graph.scope))).join(' or ');
  const lacking = routing.algorithm === 0 ? '' : ` with a SID or locator of algorithm ${routing.algorithm}`;
  return reasons.length > 0
    ? reasons
    : [`${systemId} has no route to ${label}: nobody in ${scopes} advertises it${lacking}`];
}

export function whyNoPath(forwarding: Forwarding, systemId: string, label: string): string[] {
  const { shown } = forwarding.routing.network;
  return distinct(reasonsOf(forwarding, systemId, label))
    .slice(0, MOST_REASONS)
    .map((reason) => withNames(reason, shown));
}
