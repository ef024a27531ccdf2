/** What a backup has to avoid, and the paths that are left (RFC 9855 §2). */
import type { Link } from '../../network/model/adverts.js';
import { distinct, getOrAdd } from '../../util/collections.js';
import { type Edge, type Graph, isUsableEdge, type Vertex } from '../graph.js';
import { PathCache } from '../path-cache.js';
import { type FirstHop, shortestPaths } from '../spf.js';
import { circuitName, nodeName, srlgName } from '../without.js';
import { type Circuit, Circuits } from './circuits.js';
import { Detour, type Pivot } from './repairs.js';

export const PROTECTIONS = ['link', 'node', 'srlg'] as const;
export type Protection = (typeof PROTECTIONS)[number];

/** At least a router or a link. */
export interface Failed {
  router?: Vertex;
  circuit?: Circuit;
  srlgs: number[];
}

export function failedWith({ network }: Graph, hop: FirstHop, protection: Protection): Failed {
  const { byLink, bySrlg } = Circuits.of(network);
  const router = protection === 'node' ? hop.router : undefined;
  // A router cannot tell a dead neighbor from its own dead link, so on a LAN node protection avoids both.
  const circuit = hop.edge.to === router ? undefined : byLink.get(hop.edge.link);
  const groups =
    protection === 'srlg' && circuit ? [...bySrlg].filter(([, all]) => all.includes(circuit)) : [];
  return { router, circuit, srlgs: groups.map(([srlg]) => srlg).sort((a, b) => a - b) };
}

/** As `--without` takes them. */
export function namesOf({ network }: Graph, { router, circuit, srlgs }: Failed): string[] {
  return [
    ...(router ? [nodeName(network, router.node.id)] : []),
    ...(circuit ? [circuitName(network, circuit)] : []),
    ...srlgs.map((srlg) => srlgName(network, srlg)),
  ];
}

/** Those of one router. */
export class Detours {
  private readonly pivots = new Map<Vertex, Pivot>();

  constructor(
    private readonly graph: Graph,
    private readonly root: Vertex,
  ) {}

  /** On a LAN, the link that fails is the router's own, and a DIS leaves its LAN behind. */
  around({ router, circuit, srlgs }: Failed): Detour {
    const { graph, root } = this;
    const { bySrlg } = Circuits.of(graph.network);
    const circuits = distinct([circuit ?? [], ...srlgs.map((srlg) => bySrlg.get(srlg) ?? [])].flat());
    const links = new Set<Link>(circuits.flatMap((each) => each.links));
    const isUsable = (edge: Edge): boolean =>
      edge.to !== router && !links.has(edge.link) && isUsableEdge(edge);
    // A path over one of the root's own links meets the root.
    const remote = distinct(circuits.flatMap(({ ends }) => (ends.includes(root.node.id) ? [] : ends)))
      .flatMap((id) => graph.byId.get(id)?.edges ?? [])
      .filter((edge) => links.has(edge.link) && isUsableEdge(edge));
    const pivots = [
      ...[router, circuit && root].flatMap((vertex) => (vertex ? this.pivotAt(vertex) : [])),
      ...remote.map(({ from, to, metric }) => ({
        to: this.pivotAt(from).to,
        across: metric,
        from: this.pivotAt(to).from,
      })),
    ];
    const isUp = ({ edge, router: next }: FirstHop): boolean =>
      isUsable(edge) &&
      (edge.to === next || edge.to.edges.some((onward) => onward.to === next && isUsable(onward)));
    const hops = PathCache.of(graph).hopsOf(root).filter(isUp);
    return new Detour(shortestPaths(graph, root, isUsable, hops), isUsable, pivots);
  }

  /** The same paths, less those through a router that cannot forward the packet. */
  alsoAround({ after, isUsable, pivots }: Detour, router: Vertex): Detour {
    return new Detour(after, (edge) => edge.to !== router && isUsable(edge), [
      ...pivots,
      this.pivotAt(router),
    ]);
  }

  private pivotAt(vertex: Vertex): Pivot {
    const { graph } = this;
    return getOrAdd(this.pivots, vertex, () => ({
      to: PathCache.of(graph).distancesTo(vertex),
      across: 0,
      from: shortestPaths(graph, vertex, (edge) => !vertex.overloaded && isUsableEdge(edge)).distances,
    }));
  }
}
