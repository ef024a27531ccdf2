/** Running routers that no link of any level joins to the rest of their network, whatever the cause. */
import { systemIdOf } from '../../../dissectors/core/ids.js';
import { rule } from '../../../dissectors/core/rule.js';
import { reasonText } from '../../network/adjacency/reasons.js';
import { type Adjacency, isBroken, systemsOf } from '../../network/adjacency/status.js';
import { clockTime } from '../../network/database/domain.js';
import { hearsAnybody } from '../../network/links/hello.js';
import { latestOf } from '../../network/links/links.js';
import type { Network, Presence } from '../../network/model/network.js';
import type { Node } from '../../network/model/node.js';
import { familiesOf, Groups, isDown, isWhole, lookLikeOne } from '../../network/model/networks.js';
import { THRESHOLDS } from '../../network/thresholds.js';
import { distinct, groupBy, someOf } from '../../util/collections.js';
import { at, type Evidence } from '../findings.js';
import type { NetworkContext } from '../rules/context.js';
import { inHello } from '../rules/links/blame.js';
import { isOutdated, oneWayLink } from '../rules/network/two-way.js';
import { between, subjectOf } from '../subjects.js';
import { hasLasted, neverListed } from './lasting.js';
import { noRoute } from './text.js';

export const areaSplit = rule({
  name: 'area-split',
  severity: 'error',
  summary:
    'The routers of one level-1 area are in parts that no level-1 link joins. A note if level 2 has their prefixes, and a warning if they were never seen joined.',
  reference: 'ISO 10589 §7.2.10',
  advice: 'Enable level 1 on a link between the parts, or give each part an area of its own.',
});

export const networkSplit = rule({
  name: 'network-split',
  severity: 'error',
  summary:
    'Some routers have no route to others, and no other rule explains it. A warning while it is new, for separate networks that look like one, and for a router with the maximum metric on all its links.',
  reference: 'ISO 10589 §7.2, RFC 5305 §3, RFC 5120 §6',
  advice:
    'Look at the links between the parts with `adjacencies`. `routes --from A --to B` explains any one path.',
});

/** A network with more has one cause. */
export const MOST_PARTS = 25;

/** A link that `node` lists and `far` does not. */
type OneWay = Presence & { far: Node };

interface Partitions {
  /** The system IDs of each, the largest first. */
  parts: string[][];
  oneWay: OneWay[];
}

const known = new WeakMap<Network, Partitions>();

/** Whatever the capture leaves in doubt is taken to join two routers. */
export function partitionsOf(network: Network): Partitions {
  const cached = known.get(network);
  if (cached) return cached;
  const groups = new Groups(network.systems);
  const keyOf = (id: string): string => (id.endsWith('.00') ? systemIdOf(id) : id);
  const oneWay: OneWay[] = [];
  for (const scope of network.scopes)
    for (const node of scope.nodes.values())
      for (const { to } of node.adjacencies) {
        const far = scope.nodes.get(to);
        if (far?.fragmentZero && !far.lists(node.id) && !isOutdated(network, scope, far))
          oneWay.push({ scope, node, far });
        else if (!isDown(network, node, to)) groups.join(keyOf(node.id), keyOf(to));
      }
  for (const adjacency of network.adjacencies) {
    const unused = distinct(neverListed(network, adjacency).map(({ scope }) => scope.level));
    if (adjacency.state === 'up' ? unused.length < adjacency.levels.length : adjacency.reason === 'forming')
      groups.join(...systemsOf(adjacency));
  }
  const partitions = { parts: groups.all(), oneWay };
  known.set(network, partitions);
  return partitions;
}

function placeOf(network: Network, systemId: string): Evidence {
  const node = network.routers.get(systemId)?.[0].node;
  const sender = network.exchange.interfaces.all.get(systemId)?.[0];
  return node ? at(node.place) : sender ? inHello(latestOf(sender)) : {};
}

function areOneArea({ routers }: Network, systemIds: readonly string[]): boolean {
  const scopes = distinct(systemIds.flatMap((id) => routers.get(id)?.map(({ scope }) => scope) ?? []));
  return scopes.length === 1 && scopes[0].level === 1;
}

function reportPartition(
  { network, findings }: NetworkContext,
  rest: string[],
  part: string[],
  oneWay: OneWay[],
): void {
  const systems = new Set(part);
  const crosses = (a: string, b: string): boolean => systems.has(a) !== systems.has(b);
  const adjacencies = network.adjacencies.filter((each) => crosses(...systemsOf(each)));
  const links = oneWay.filter(({ node, far }) => crosses(node.systemId, far.systemId));
  // Two processes of one router have the subnets that they redistribute in common.
  if (adjacencies.length + links.length === 0 && !lookLikeOne(network, rest, part)) return;
  // The hellos of a link tell sooner than the LSPs since when it is down.
  const isOld = (adjacency: Adjacency): boolean =>
    network.time - adjacency.since >= (isBroken(adjacency) ? THRESHOLDS.lasting : THRESHOLDS.outage);
  const down = adjacencies.filter(({ state }) => state !== 'up');
  const isDropped = ({ scope, node, far }: OneWay): boolean =>
    (down.length > 0 && network.exchange.flaps.lastDrop(scope, far.id, node.id) !== undefined) ||
    (hasLasted(network, scope, far, node.id) && hasLasted(network, scope, node, far.id));
  const hasStarted = (ids: readonly string[]): boolean => {
    const senders = ids.flatMap((id) => network.exchange.interfaces.all.get(id) ?? []);
    return (
      senders.length === 0 || senders.some(({ first }) => network.time - first >= THRESHOLDS.convergence)
    );
  };
  const isLasting =
    down.every(isOld) && (links.length > 0 ? links.every(isDropped) : [part, rest].every(hasStarted));
  if (!isLasting && !down.some(({ reason }) => reason === 'conflict')) return;

  const names = (ids: readonly string[]): string => someOf(ids.map((id) => network.name(id)));
  const link = links.at(0);
  const dropped = link && network.exchange.flaps.lastDrop(link.scope, link.far.id, link.node.id);
  const failed = link
    ? []
    : adjacencies.flatMap((each) => (each.state === 'up' ? [] : (reasonText(network, each) ?? [])));
  const cause = link
    ? `${network.name(link.far.id)} ${dropped ? `stopped listing` : 'does not list'} ${network.name(link.node.id)} as a neighbor, and no other link joins`
    : failed.length > 0
      ? `${failed[0]}, and no other link joins`
      : 'The network is split: no adjacency joins';
  // Where the adjacency is up, the end that does not list it is at fault.
  const ends =
    link && (adjacencies.some(({ state }) => state === 'up') ? [link.far, link.node] : [link.node, link.far]);
  const running = part.filter((id) => network.isRunning(id));
  const alone = network.unanswered.filter(({ hello }) => systems.has(hello.sender.systemId)).slice(0, 2);
  findings.add(
    link ? oneWayLink : areOneArea(network, [...rest, ...part]) ? areaSplit : networkSplit,
    `${cause} ${names(part)} to the rest`,
    {
      ...(ends ? at(ends[0].place) : placeOf(network, part[0])),
      neighborIds: ends && [ends[1].systemId],
      severity: 'error',
      lost: noRoute(network, rest, part),
      evidence: [
        ...(dropped ? [`The link went down at ${clockTime(dropped)}`] : []),
        ...failed.slice(1, 3),
        ...(running.length > 0 ? [`Hellos still come from ${names(running)}`] : []),
        ...alone.map(
          ({ hello, link: { name } }) =>
            `Nobody answers ${network.name(hello.sender.systemId)}${name ? ` on ${name}` : ''}`,
        ),
      ],
      // A link that one end does not list is a fault of its own, whatever else is wrong on other links.
      about: link ? links.map(({ node, far }) => between(node.id, far.id)) : [{ kind: 'partition', systems }],
      affects: [{ kind: 'partition', systems }, ...adjacencies.map(subjectOf)],
      isLoss: true,
    },
  );
}

export function checkPartitions(context: NetworkContext): void {
  const { network } = context;
  const { parts, oneWay } = partitionsOf(network);
  if (parts.length < 2) return;
  // One router that shows no life has left. Of several that are joined, one is behind the other.
  const mayRun = (part: string[]): boolean =>
    part.some((id) => network.isRunning(id) ?? (part.length > 1 && network.routers.has(id)));
  const [rest, ...others] = parts
    .filter(mayRun)
    .sort((a, b) => b.length - a.length || Number(isWhole(network, b)) - Number(isWhole(network, a)));
  const byPart = groupBy(
    oneWay.flatMap((link) => [link.node, link.far].map(({ systemId }) => ({ systemId, link }))),
    ({ systemId }) => systemId,
  );
  if (others.length === 0) return;
  const [isRestWhole, families] = [isWhole(network, rest), familiesOf(network, rest)];
  for (const part of others.slice(0, MOST_PARTS)) {
    const shareFamily = familiesOf(network, part).some((family) => families.includes(family));
    const links = distinct(part.flatMap((id) => byPart.get(id) ?? []).map(({ link }) => link));
    if (shareFamily && (isRestWhole || isWhole(network, part)))
      reportPartition(
        context,
        rest.filter((id) => network.isRunning(id) !== false),
        part,
        links,
      );
  }
}

/** Networks that nothing has ever joined may still be meant as one. */
export function checkSeparateNetworks(
  { network, findings }: NetworkContext,
  [main, ...others]: readonly Network[],
): void {
  const hasSettled = ({ scopes }: Network): boolean =>
    scopes.every((scope) => scope.routers.every((node) => hasLasted(network, scope, node)));
  for (const other of others.slice(0, MOST_PARTS)) {
    const [ours, theirs] = [main, other].map(({ systems }) =>
      systems.filter((id) => network.isRunning(id) !== false),
    );
    if (ours.length === 0 || theirs.length === 0 || !lookLikeOne(network, ours, theirs) || !hasSettled(other))
      continue;
    const waiting = [main, other].some(({ unanswered }) =>
      unanswered.some(
        ({ hello }) =>
          hello.threeWay && !hearsAnybody(hello) && hello.time - hello.since >= THRESHOLDS.convergence,
      ),
    );
    const message = `Nothing joins ${someOf(theirs.map((id) => network.name(id)))} to the other routers, so the network seems to be split into partitions`;
    findings.add(areOneArea(network, [...ours, ...theirs]) ? areaSplit : networkSplit, message, {
      ...placeOf(network, theirs[0]),
      // A point-to-point link is there for a neighbor.
      severity: waiting ? 'error' : 'warning',
      lost: noRoute(network, ours, theirs),
      ...(waiting && {
        about: [
          { kind: 'partition', systems: new Set(theirs) },
          { kind: 'partition', systems: new Set(ours) },
        ],
        isLoss: true,
      }),
    });
  }
}
