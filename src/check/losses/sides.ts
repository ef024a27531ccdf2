/** The sides into which a graph falls, and what stands between them. */
import { withNames } from '../../network/model/network.js';
import type { Node } from '../../network/model/node.js';
import { type Cut, cutsFrom, type Obstacle } from '../../routing/paths/cuts.js';
import type { Graph, Vertex } from '../../routing/graph.js';
import { distinct, groupBy, largest } from '../../util/collections.js';
import { at, type Evidence } from '../findings.js';
import type { Context } from '../rules/context.js';
import { MOST_PARTS } from './partitions.js';

export interface Split extends Cut {
  /** The members beyond the cut, and those on the side of the root. */
  lost: Node[];
  rest: Node[];
  isInward: boolean;
}

function splitsAround(graph: Graph, root: Vertex, members: ReadonlySet<Node>, isInward: boolean): Split[] {
  const cuts = cutsFrom(graph, root, isInward ? 'in' : 'out');
  const beyond = new Set(cuts.flatMap((cut) => cut.beyond.map(({ node }) => node)));
  const rest = cuts.length > 0 ? [...members].filter((node) => !beyond.has(node)) : [];
  return cuts
    .map((cut) => ({
      ...cut,
      lost: cut.beyond.map(({ node }) => node).filter((node) => members.has(node)),
      rest,
      isInward,
    }))
    .filter(({ lost }) => lost.length > 0);
}

/** If all reach one router and it reaches all, all reach each other. So one search each way does, from the largest part. */
export function splitsIn(graph: Graph, routers: readonly Node[]): Split[] {
  const members = new Set(
    routers.filter((node) => node.fragmentZero && node.adjacencies.some(({ to }) => graph.byId.has(to))),
  );
  const rootAmong = (nodes: Iterable<Node>): Vertex | undefined =>
    [...nodes]
      .map(({ id }) => graph.byId.get(id))
      .find((vertex) => vertex && !vertex.overloaded && !vertex.pruned);
  let root = members.size > 1 ? rootAmong(members) : undefined;
  if (!root) return [];
  let outward = splitsAround(graph, root, members, false);
  const most = largest(outward.map(({ lost }) => lost));
  const better = most && most.length > outward[0].rest.length ? rootAmong(most) : undefined;
  if (better) outward = splitsAround(graph, (root = better), members, false);
  if (!graph.vertices.some(({ edges }) => edges.some((edge) => edge.pruned))) return outward;
  const lost = new Set(outward.flatMap((split) => split.lost));
  return [
    ...outward,
    ...splitsAround(graph, root, members, true).filter((split) => !split.lost.some((node) => lost.has(node))),
  ];
}

/** Who has no route to whom. An overloaded router still reaches its own neighbors. */
export function sidesOf({ lost, rest, isInward, obstacles }: Split): [from: Node[], to: Node[]] {
  const overloaded = new Set(obstacles.flatMap(({ kind, culprit }) => (kind === 'overload' ? culprit : [])));
  const others = rest.filter((node) => !overloaded.has(node));
  return isInward ? [lost, others] : [others, lost];
}

export function causeOf(
  { network }: Context,
  obstacles: readonly Obstacle[],
): { message: string } & Evidence {
  const [first, ...others] = distinct(
    obstacles.map(({ text }) => withNames(text, network.shown).replace(/^the /, 'The ')),
  );
  const [{ culprit, place }] = obstacles;
  const more = others.length > 2 ? [...others.slice(0, 2), `And ${others.length - 2} more`] : others;
  return { message: first, ...at(place), systemId: culprit.systemId, evidence: more };
}

/** One split for each cause. Past a limit, the rest are told as one. */
export function joinedByCause(splits: readonly Split[]): Split[] {
  const keyOf = ({ obstacles, isInward }: Split): string =>
    `${isInward} ${distinct(obstacles.map(({ kind, culprit }) => `${kind} ${culprit.id}`))
      .sort()
      .join()}`;
  const groups = [...groupBy(splits, keyOf).values()];
  return [...groups.slice(0, MOST_PARTS), groups.slice(MOST_PARTS).flat()].flatMap((group) =>
    group.length === 0
      ? []
      : {
          ...group[0],
          beyond: group.flatMap(({ beyond }) => beyond),
          lost: group.flatMap(({ lost }) => lost),
          obstacles: group.flatMap(({ obstacles }) => obstacles),
        },
  );
}
