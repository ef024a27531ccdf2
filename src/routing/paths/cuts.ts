/** The parts of a graph that a router is cut off from, and what stands in between. It takes linear time. */
import { FLAGS_OFFSET } from '../../network/database/database.js';
import { isAdjacency, type Link, type Place } from '../../network/model/adverts.js';
import type { Node } from '../../network/model/node.js';
import { markText } from '../../network/receiver/marks.js';
import { getOrAdd, groupBy } from '../../util/collections.js';
import { type Edge, type Graph, isUsableEdge, ONE_WAY, type Pruning, type Vertex } from '../graph.js';
import { isCrossable } from '../spf.js';

export interface Obstacle {
  kind: 'node' | 'overload' | 'one-way' | 'link' | 'disregarded' | 'topology';
  /** For a link that is in the graph's topology. */
  prunedBy?: Pruning;
  /** Only to be shown, with IDs in place of names. */
  text: string;
  culprit: Node;
  /** The two ends of the link at which traffic stops. */
  ends: [near: Node, far: Node];
  place: Place;
}

export interface Cut {
  beyond: Vertex[];
  /** Empty if no link of any kind leads there. */
  obstacles: Obstacle[];
}

/** Whether traffic leaves the root, or goes to it. */
export type Direction = 'out' | 'in';

function reachedFrom(graph: Graph, root: Vertex, direction: Direction): Set<Vertex> {
  const inward = new Map<Vertex, Edge[]>();
  if (direction === 'in')
    for (const { edges } of graph.vertices)
      for (const edge of edges) getOrAdd(inward, edge.to, () => []).push(edge);
  const reached = new Set([root]);
  for (const vertex of reached) {
    if (!isCrossable(vertex, root)) continue;
    for (const edge of direction === 'out' ? vertex.edges : (inward.get(vertex) ?? []))
      if (isUsableEdge(edge)) reached.add(direction === 'out' ? edge.to : edge.from);
  }
  return reached;
}

const edgeIndexes = new WeakMap<Vertex, Map<Vertex, Edge[]>>();

/** Indexed, since a hub may have thousands of cuts around it. */
function edgesBetween(from: Vertex, to: Vertex): Edge[] {
  if (!edgeIndexes.has(from))
    edgeIndexes.set(
      from,
      groupBy(from.edges, (edge) => edge.to),
    );
  return edgeIndexes.get(from)?.get(to) ?? [];
}

function linkObstacle({ mtId }: Graph, from: Vertex, to: Vertex): Omit<Obstacle, 'ends'> {
  const subject = `the link from ${from.node.id} to ${to.node.id}`;
  const edge = edgesBetween(from, to).at(0);
  if (edge) {
    const [kind, culprit] =
      edge.prunedBy === 'one-way' ? (['one-way', to] as const) : (['link', from] as const);
    const text = `${subject} ${edge.prunedBy === 'constraint' ? 'is pruned by ' : ''}${edge.pruned}`;
    return { kind, prunedBy: edge.prunedBy, text, culprit: culprit.node, place: edge.link };
  }
  const links = from.node.advertised.links.filter((link) => link.to === to.node.id && isAdjacency(link));
  const mark = links.find((link) => link.mtId === mtId)?.disregarded;
  if (mark)
    return {
      kind: 'disregarded',
      text: `${subject} is disregarded: ${markText(mark)}`,
      culprit: from.node,
      place: mark.place,
    };
  if (links.length === 0)
    return { kind: 'one-way', text: `${subject} ${ONE_WAY}`, culprit: from.node, place: from.node.place };
  const outsider = [from, to].find(({ node }) => !node.isPseudonode && !node.topologies.includes(mtId))?.node;
  return outsider
    ? {
        kind: 'topology',
        text: `${outsider.id} is not in topology ${mtId}`,
        culprit: outsider,
        place: outsider.place,
      }
    : {
        kind: 'topology',
        text: `${subject} is not in topology ${mtId}`,
        culprit: from.node,
        place: links[0],
      };
}

function obstacleOf(graph: Graph, root: Vertex, near: Vertex, far: Vertex, direction: Direction): Obstacle {
  const ends: Obstacle['ends'] = [near.node, far.node];
  if (far.pruned)
    return {
      kind: 'node',
      text: `${far.node.id} ${far.pruned}`,
      culprit: far.node,
      ends,
      place: far.node.place,
    };
  const [from, to] = direction === 'out' ? [near, far] : [far, near];
  if (!isCrossable(near, root) && edgesBetween(from, to).some(isUsableEdge)) {
    const text = `${near.node.id} is overloaded, and carries no transit traffic`;
    return {
      kind: 'overload',
      text,
      culprit: near.node,
      ends,
      place: { lsp: near.node.place.lsp, offset: FLAGS_OFFSET },
    };
  }
  const obstacle = linkObstacle(graph, from, to);
  // Where only the other end has the link in another topology, that is the cause and not the two-way check.
  const reverse = obstacle.kind === 'one-way' ? linkObstacle(graph, to, from) : obstacle;
  return { ...(reverse.kind === 'topology' || reverse.kind === 'disregarded' ? reverse : obstacle), ends };
}

export function cutsFrom(graph: Graph, root: Vertex, direction: Direction = 'out'): Cut[] {
  const reached = reachedFrom(graph, root, direction);
  if (reached.size === graph.vertices.length) return [];
  // Links of any topology, used or not, and whichever end lists them.
  const touching = new Map<Vertex, Set<Vertex>>();
  const touch = (from: Vertex, link: Link): void => {
    const to = isAdjacency(link) ? graph.byId.get(link.to) : undefined;
    if (to && !reached.has(from)) getOrAdd(touching, from, () => new Set()).add(to);
    if (to && !reached.has(to)) getOrAdd(touching, to, () => new Set()).add(from);
  };
  for (const vertex of graph.vertices) for (const link of vertex.node.advertised.links) touch(vertex, link);

  const seen = new Set(reached);
  return graph.vertices.flatMap((start) => {
    if (seen.has(start)) return [];
    seen.add(start);
    const cut: Cut = { beyond: [start], obstacles: [] };
    for (const far of cut.beyond) {
      for (const other of touching.get(far) ?? []) {
        if (reached.has(other)) cut.obstacles.push(obstacleOf(graph, root, other, far, direction));
        else if (!seen.has(other)) cut.beyond.push(other);
        seen.add(other);
      }
    }
    return cut;
  });
}
