/** Routers that links join, and that still have no route to each other in a level or topology. */
import { familyOf } from '../../../dissectors/core/address.js';
import { systemIdOf } from '../../../dissectors/core/ids.js';
import { rule } from '../../../dissectors/core/rule.js';
import { type Family, inTopology } from '../../network/model/families.js';
import { systemsOf } from '../../network/adjacency/status.js';
import { islandsOf } from '../../network/model/islands.js';
import { idsOf, type Node } from '../../network/model/node.js';
import { scopeTitle } from '../../network/model/scopes.js';
import { isUsableEdge } from '../../routing/graph.js';
import type { Obstacle } from '../../routing/paths/cuts.js';
import { THRESHOLDS } from '../../network/thresholds.js';
import { distinct, groupBy, someOf } from '../../util/collections.js';
import { at, type Evidence } from '../findings.js';
import type { Context, NetworkContext } from '../rules/context.js';
import { isReachedThroughLevel2 } from '../rules/network/areas.js';
import { runners } from '../rules/network/planes.js';
import { isOutdated, isPassing, oneWayLink } from '../rules/network/two-way.js';
import { between } from '../subjects.js';
import { checkDistances } from './distances.js';
import { hasLasted, unlistedEnds } from './lasting.js';
import { areaSplit, MOST_PARTS, networkSplit, partitionsOf } from './partitions.js';
import { noRoute } from './text.js';
import { checkFlexSplits } from './flex-splits.js';
import { causeOf, joinedByCause, sidesOf, type Split, splitsIn } from './sides.js';

const overloadedTransit = rule({
  name: 'overloaded-transit',
  severity: 'error',
  summary:
    'Every path between some routers leads through one that has the overload bit. A warning while it is new.',
  reference: 'ISO 10589 §7.2.8.1',
  advice: 'Clear the bit, or give the routers behind it another link.',
});

/** By node ID, the nodes that the other level joins it to. */
type Islands = ReadonlyMap<string, readonly Node[]>;

function islandsInOtherLevel({ network, routing, scope }: Context, mtId: number): Islands {
  const islands = new Map<string, readonly Node[]>();
  for (const other of network.scopes.filter(
    ({ level, instance }) => level !== scope.level && instance === scope.instance,
  )) {
    const { vertices } = routing.graph(other, mtId);
    const usable = new Set(
      vertices.flatMap(({ overloaded, edges }) =>
        overloaded ? [] : edges.filter(isUsableEdge).map(({ from, to }) => `${from.node.id} ${to.node.id}`),
      ),
    );
    const isCut = (a: Node, b: Node): boolean =>
      !usable.has(`${a.id} ${b.id}`) || !usable.has(`${b.id} ${a.id}`);
    for (const [node, island] of islandsOf(other, isCut)) islands.set(node.id, island);
  }
  return islands;
}

/** Leaves out the routers that the other level joins to all of the other side. */
function withoutOtherLevel(islands: Islands, [from, to]: Node[][]): Node[][] {
  const apart = (own: Node[], others: Node[]): Node[] => {
    const [only, ...more] = distinct(others.map(({ id }) => islands.get(id)));
    return own.filter(({ id }) => !only || more.length > 0 || islands.get(id) !== only);
  };
  const unreached = apart(to, from);
  return [unreached.length > 0 ? apart(from, unreached) : [], unreached];
}

/** Where the other level joins two parts, which is where this one should too. */
function bridgeOf(
  { network, scope }: Context,
  { lost, rest }: Split,
): { text: string; culprit: Node } | undefined {
  const [inside, outside] = [lost, rest].map((nodes) => new Map(nodes.map((node) => [node.systemId, node])));
  if (scope.level === 2) {
    const area = network.scopes.find(
      ({ level, routers }) =>
        level === 1 && [inside, outside].every((side) => routers.some(({ systemId }) => side.has(systemId))),
    );
    const inner =
      area?.routers.filter(({ systemId }) => !inside.has(systemId) && !outside.has(systemId)) ?? [];
    const through =
      inner.length > 0 ? `, where ${someOf(inner.map(({ id }) => network.name(id)))} runs no level 2` : '';
    return (
      area && {
        text: `the backbone is joined only through ${scopeTitle(area)}${through}`,
        culprit: inner.at(0) ?? lost[0],
      }
    );
  }
  for (const near of lost) {
    const links =
      network.routers.get(near.systemId)?.find((each) => each.scope.level === 2)?.node.adjacencies ?? [];
    const far = links.flatMap(({ to }) => outside.get(systemIdOf(to)) ?? []).at(0);
    if (!far) continue;
    const hellos = network.between(near.systemId, far.systemId).flatMap((adjacency) => adjacency.hellos);
    const restricted = hellos.find(({ record }) => record.circuitType === 2)?.sender.systemId;
    const text = `the link between ${network.name(near.id)} and ${network.name(far.id)} is level 2 only${restricted ? ` at ${network.name(restricted)}` : ''}`;
    return { text, culprit: restricted === far.systemId ? far : near };
  }
  return undefined;
}

/** Whether the cause has a finding on what is advertised, or an LSP that the capture lacks may join the sides. */
function isInDoubt({ beyond, obstacles }: Split, atGaps: ReadonlySet<Node>): boolean {
  const gapsBeyond = beyond.filter(({ node }) => atGaps.has(node)).length;
  return (
    (gapsBeyond > 0 && gapsBeyond < atGaps.size) ||
    obstacles.some(({ kind, culprit }) => kind === 'disregarded' || !culprit.fragmentZero)
  );
}

/** A link that is coming up will join the sides. One that `culprit` has dropped will not. */
function isClosing(context: Context, { obstacles }: Split): boolean {
  const { network, scope } = context;
  return obstacles.some(({ kind, culprit, ends }) => {
    const lister = ends[0] === culprit ? ends[1] : ends[0];
    const isDropped = network.exchange.flaps.lastDrop(scope, culprit.id, lister.id) !== undefined;
    return (
      kind === 'one-way' &&
      (isDropped ? isOutdated(network, scope, culprit) : isPassing(context, lister, culprit))
    );
  });
}

function isLasting({ network, scope }: Context, { obstacles, lost }: Split): boolean {
  const systems = new Set(idsOf(lost));
  const isStill = network.adjacencies.every((adjacency) => {
    const [a, b] = systemsOf(adjacency);
    if (systems.has(a) === systems.has(b)) return true;
    const isPending = adjacency.state === 'up' && unlistedEnds(network, adjacency).length > 0;
    return network.time - adjacency.since >= (isPending ? THRESHOLDS.convergence : THRESHOLDS.outage);
  });
  const ends =
    obstacles.length > 0
      ? obstacles.flatMap(({ ends }) => [ends, ends.toReversed()])
      : lost.map((node) => [node, node]);
  return isStill && ends.every(([node, other]) => hasLasted(network, scope, node, other.id));
}

/** The maximum metric on all its links takes a router out of service on purpose, and FRR still routes over them. */
function isDrained({ lost, obstacles, isInward }: Split): boolean {
  const isOwnMetric = ({ prunedBy, culprit }: Obstacle): boolean =>
    prunedBy === 'max-metric' && culprit === lost[0];
  return isInward && lost.length === 1 && obstacles.length > 1 && obstacles.every(isOwnMetric);
}

function reportSplit(
  context: Context,
  split: Split,
  mtId: number,
  families: readonly Family[],
  islands: Islands,
): void {
  const { network, scope, findings } = context;
  const { obstacles, lost, rest } = split;
  const isAll = (kind: Obstacle['kind']): boolean => obstacles.every((each) => each.kind === kind);
  const overloads = obstacles.filter(({ kind }) => kind === 'overload');
  const hasLasted = isLasting(context, split);
  if (!hasLasted && obstacles.length > 0 && isAll('one-way')) return;

  const isLeaked =
    scope.level === 1 &&
    obstacles.length === 0 &&
    isReachedThroughLevel2(context, lost, rest) &&
    isReachedThroughLevel2(context, rest, lost);
  const [from, to] = withoutOtherLevel(islands, sidesOf(split)).map(idsOf);
  const isLoss = !isLeaked && from.length > 0;
  const family = mtId !== 0 || isAll('topology') ? families.find(() => families.length === 1) : undefined;
  const details: Evidence = {
    // Parts that nothing keeps apart may be about to join.
    severity:
      isLoss && hasLasted && !isDrained(split)
        ? 'error'
        : isLoss && obstacles.length > 0
          ? 'warning'
          : 'note',
    lost: isLoss
      ? noRoute(
          network,
          from,
          to,
          family ? `IPv${family} route` : 'route',
          (reach) => reach.mtId === mtId && families.includes(familyOf(reach.prefix)),
        )
      : undefined,
    about:
      obstacles.length > 0
        ? obstacles.map(({ ends }) => between(ends[0].id, ends[1].id))
        : [{ kind: 'partition', systems: new Set(idsOf(lost)) }],
    isLoss: isLoss || undefined,
    // The same cause cuts both levels.
    alike: obstacles.length > 0 ? `${obstacles[0].kind} ${mtId}` : undefined,
  };
  if (obstacles.length > 0) {
    const { message, ...cause } = causeOf(context, distinct([...overloads, ...obstacles]));
    const where =
      overloads.length > 0 && mtId !== 0 ? `${family ? ` for IPv${family}` : ''}${inTopology(mtId)}` : '';
    const fired = overloads.length > 0 ? overloadedTransit : isAll('one-way') ? oneWayLink : networkSplit;
    return void findings.add(fired, message + where, { ...cause, ...details });
  }
  const bridge = bridgeOf(context, split);
  const title = scopeTitle(scope).replace('level', 'Level');
  findings.add(
    scope.level === 1 ? areaSplit : networkSplit,
    `${title} is split into partitions${bridge ? `: ${bridge.text}` : ''}`,
    {
      ...at((bridge?.culprit ?? lost[0]).place),
      ...details,
      evidence: isLoss ? undefined : [`Level ${3 - scope.level} carries the routes between the parts`],
    },
  );
}

function checkScope(context: Context, partOf: ReadonlyMap<string, number>): void {
  const { network, routing, scope } = context;
  const cutOff = new Set<Node>();
  const atGaps = new Set(
    [...scope.nodes.values()].filter(
      (node) =>
        node.adjacencies.some(
          ({ to }) => !scope.nodes.has(to) && !network.isOfOtherArea(scope, systemIdOf(to)),
        ) || isOutdated(network, scope, node),
    ),
  );
  for (const [mtId, planes] of groupBy(runners(scope), (plane) => plane.mtId)) {
    const members = distinct(planes.flatMap(({ routers }) => routers));
    const parts = [...groupBy(members, ({ systemId }) => partOf.get(systemId)).values()].sort(
      (a, b) => b.length - a.length,
    );
    const splits = parts
      .slice(0, MOST_PARTS)
      .flatMap((part) => splitsIn(routing.graph(scope, mtId), part))
      .filter(({ lost }) => !lost.every((node) => cutOff.has(node)));
    const told = joinedByCause(
      splits.filter((each) => !isInDoubt(each, atGaps) && !isClosing(context, each)),
    );
    if (told.length > 0) {
      const [families, islands] = [planes.map(({ family }) => family), islandsInOtherLevel(context, mtId)];
      for (const split of told) reportSplit(context, split, mtId, families, islands);
    }
    for (const node of [...splits.flatMap(({ lost }) => lost), ...parts.slice(1).flat()]) cutOff.add(node);
  }
  checkFlexSplits(context, cutOff);
  checkDistances(context);
}

export function checkSplits(context: NetworkContext): void {
  const { parts } = partitionsOf(context.network);
  const partOf = new Map(parts.flatMap((part, index) => part.map((id) => [id, index] as const)));
  for (const scope of context.network.scopes)
    checkScope({ ...context, scope, routers: scope.routers }, partOf);
}
