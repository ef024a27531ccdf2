/**
 * The shortest lists of segments that keep traffic on the post-convergence paths, while every other router still
 * forwards as before the failure (RFC 9855 §5).
 *
 * Every old path over the failure meets a pivot: the failed router, the near end of the failed link, or a link that
 * shares its SRLG. A
 * part of a post-convergence path that is cheaper than the way through a pivot is what routers already take. So the
 * trees to and from the pivots give the P-space and Q-space of all routers.
 */
import type { Sid } from '../../network/model/sids.js';
import { getOrAdd } from '../../util/collections.js';
import { Heap } from '../../util/heap.js';
import type { Edge, Vertex } from '../graph.js';
import { PathCache } from '../path-cache.js';
import type { FirstHop, Tree } from '../spf.js';

/** Distances by vertex index, before the failure. Nothing is reached from a pivot that is overloaded. */
export interface Pivot {
  to: Float64Array;
  /** The metric of a link; 0 for a router. */
  across: number;
  from: Float64Array;
}

/** What a data plane offers to steer with. */
export interface Steering {
  /** As `reader` has to be given it. */
  nodeSid(router: Vertex, reader: Vertex): Sid | undefined;
  linkSid(hop: FirstHop): Sid | undefined;
  /** Whether it forwards traffic that is on its way to a SID. */
  carries(router: Vertex): boolean;
  /** Whether a list may end with it: an SRv6 SID has to decapsulate (RFC 8986 §4.16.3). */
  canEnd(sid: Sid): boolean;
  /** Whether any router has such a SID. */
  hasEnd(): boolean;
  /** Whether a link's SID is routed, and needs no segment before it (§7.2). */
  isGlobal: boolean;
}

export interface Step {
  owner: Vertex;
  sid: Sid;
}

/** A way to a router. From `start` on, it is the one that routers take by themselves. */
export interface RepairPath {
  at: Vertex;
  start: Vertex;
  steps: readonly Step[];
  /** Every router since `start` carries SIDs. */
  isSteerable: boolean;
  /** The list needs no further SID to end with. */
  canEnd: boolean;
  previous: RepairPath | undefined;
}

function linksIn(steps: readonly Step[]): number {
  let links = 0;
  for (const { sid } of steps) if (sid.neighborId) links++;
  return links;
}

/** Fewer segments, and among as many, fewer links: a node segment keeps the equal-cost paths (§3). */
export function compareLists(a: readonly Step[], b: readonly Step[]): number {
  return a.length - b.length || linksIn(a) - linksIn(b);
}

/** The post-convergence paths after one failure. */
export class Detour {
  private readonly tight = new Map<Vertex, FirstHop[]>();
  private readonly paths = new Map<Steering, Map<FirstHop, Map<Vertex, RepairPath[]>>>();
  private readonly ordered = new Map<readonly FirstHop[], FirstHop[]>();

  constructor(
    readonly after: Tree,
    readonly isUsable: (edge: Edge) => boolean,
    readonly pivots: readonly Pivot[],
  ) {}

  /** Whether traffic that `start` forwards by itself avoids the failure, given what its goal costs from elsewhere. */
  isAvoided({ index }: Vertex, fromRoot: number, fromPivot: (pivot: Pivot) => number): boolean {
    const cost = fromRoot - this.after.distances[index];
    return this.pivots.every((pivot) => cost < pivot.to[index] + pivot.across + fromPivot(pivot));
  }

  /** For two routers on one post-convergence path. */
  reachesSafely(start: Vertex, goal: Vertex): boolean {
    return (
      start === goal || this.isAvoided(start, this.after.distanceTo(goal), ({ from }) => from[goal.index])
    );
  }

  inOrder(hops: readonly FirstHop[]): FirstHop[] {
    return getOrAdd(this.ordered, hops, () => hops.toSorted((a, b) => a.router.index - b.router.index));
  }

  /** For each router, the ways there by one first hop that no other beats. */
  pathsBy(first: FirstHop, steering: Steering): Map<Vertex, RepairPath[]> {
    return getOrAdd(
      getOrAdd(this.paths, steering, () => new Map()),
      first,
      () => this.search(first, steering),
    );
  }

  /** A failure's searches are much larger than the repairs that are chosen from them. */
  forgetSearches(): void {
    for (const cache of [this.paths, this.tight, this.ordered]) cache.clear();
  }

  private onward(from: Vertex): FirstHop[] {
    const { isUsable, after } = this;
    const { graph, root, distances } = after;
    const isTight = (edge: Edge): boolean =>
      distances[edge.from.index] + edge.metric === distances[edge.to.index] && isUsable(edge);
    return getOrAdd(this.tight, from, () =>
      from.overloaded
        ? []
        : PathCache.of(graph)
            .hopsOf(from)
            .filter(
              ({ edge, router }) =>
                router !== root &&
                isTight(edge) &&
                (edge.to === router || edge.to.edges.some((each) => each.to === router && isTight(each))),
            ),
    );
  }

  private search({ router }: FirstHop, steering: Steering): Map<Vertex, RepairPath[]> {
    const { distances } = this.after;
    const paths = new Map<Vertex, RepairPath[]>();
    const queue = new Heap<RepairPath>();
    const goesAsFar = ({ index: a }: Vertex, { index: b }: Vertex): boolean =>
      this.pivots.every(({ to }) => distances[a] + to[a] >= distances[b] + to[b]);
    const beats = (a: RepairPath, b: RepairPath): boolean =>
      a.canEnd >= b.canEnd &&
      compareLists(a.steps, b.steps) <= 0 &&
      (a.start === a.at ||
        (b.start !== b.at && a.isSteerable >= b.isSteerable && goesAsFar(a.start, b.start)));
    const offer = (path: RepairPath): void => {
      const known = getOrAdd(paths, path.at, () => []);
      for (const each of known) if (beats(each, path)) return;
      for (let i = known.length - 1; i >= 0; i--) if (beats(path, known[i])) known.splice(i, 1);
      known.push(path);
      queue.push(distances[path.at.index], path);
    };

    offer({ at: router, start: router, steps: [], isSteerable: true, canEnd: true, previous: undefined });
    while (queue.size > 0) {
      const path = queue.pop();
      const { at, start, steps, canEnd } = path;
      if (!paths.get(at)?.includes(path)) continue;
      const isSteerable = path.isSteerable && steering.carries(at);
      const restart = (to: Vertex, sid: Sid | undefined, previous: RepairPath | undefined): void => {
        if (sid)
          offer({
            at: to,
            start: to,
            steps: [...steps, { owner: at, sid }],
            isSteerable: true,
            canEnd: steering.canEnd(sid),
            previous,
          });
      };
      if (isSteerable && (at !== start || !canEnd)) restart(at, steering.nodeSid(at, start), path.previous);
      for (const hop of this.onward(at)) {
        if (this.reachesSafely(start, hop.router))
          offer({ at: hop.router, start, steps, isSteerable, canEnd, previous: path });
        if (isSteerable && (steering.isGlobal || at === start))
          restart(hop.router, steering.linkSid(hop), path);
      }
    }
    return paths;
  }
}
