/** The SIDs that a repair may use in each data plane. */
import { familyOf } from '../../../dissectors/core/address.js';
import type { Family } from '../../network/model/families.js';
import { labelFor, type Sid, srgbOf } from '../../network/model/sids.js';
import { getOrAdd } from '../../util/collections.js';
import { behaviorOf } from '../dataplane/behaviors.js';
import type { SidDirectory } from '../dataplane/directory.js';
import { refusesLabelled } from '../dataplane/mpls.js';
import type { Graph, Vertex } from '../graph.js';
import { linkSidsOf, nodeSidsOf } from '../node-sids.js';
import type { FirstHop } from '../spf.js';
import type { Steering } from './repairs.js';

export type RepairPlane = 'sr-mpls' | 'srv6';

export function planesOf({ dataPlane }: Graph, { node }: Vertex): RepairPlane[] {
  const has = { 'sr-mpls': srgbOf(node).length > 0, srv6: node.locators.length > 0 };
  return (['sr-mpls', 'srv6'] as const).filter((plane) => dataPlane === 'sr' && has[plane]);
}

export function readBy({ node }: Vertex, sid: Sid): Sid | undefined {
  if (sid.prefix && refusesLabelled(node, familyOf(sid.prefix))) return undefined;
  const label = sid.index === undefined ? undefined : labelFor(sid.index, srgbOf(node));
  return label === undefined ? undefined : { ...sid, sid: label, label };
}

function flagsOf({ tlv }: Sid): { backup?: boolean; set?: boolean; ipv6?: boolean } {
  return (tlv as { flags?: object }).flags ?? {};
}

/** With no plane, nothing steers, and only a neighbor that is loop-free by itself repairs. */
export function steeringOf(
  directory: SidDirectory,
  graph: Graph,
  plane: RepairPlane | undefined,
  family: Family,
): Steering {
  const isMpls = plane === 'sr-mpls';
  const [nodeSids, carriers] = [new Map<Vertex, Sid[]>(), new Map<Vertex, boolean>()];
  const linkSids = new Map<FirstHop, Sid[]>();
  const canEnd = (sid: Sid): boolean => isMpls || behaviorOf(sid).payloads.length > 0;
  const endsFirst = (a: Sid, b: Sid): number => Number(canEnd(b)) - Number(canEnd(a));
  // A set of adjacencies may hold the failed link. It need not have the S flag (RFC 8667 §2.2.1).
  const steers = ({ node }: Vertex, sid: Sid): boolean =>
    sid.dataPlane === plane &&
    !flagsOf(sid).set &&
    !directory.neighborSetOf(node.systemId, sid) &&
    (isMpls ? sid.label !== undefined : behaviorOf(sid).kind === 'end');
  // The F flag says which family an Adj-SID is for (RFC 8667 §2.2.1).
  const misfit = (sid: Sid): number => Number(isMpls && flagsOf(sid).ipv6 !== (family === 6));
  let hasEnd: boolean | undefined;
  return {
    isGlobal: !isMpls,
    canEnd,
    hasEnd: () =>
      (hasEnd ??= graph.vertices.some(({ node }) =>
        node.sids.some((sid) => sid.dataPlane === plane && canEnd(sid)),
      )),
    carries: (router) =>
      getOrAdd(carriers, router, () =>
        isMpls ? srgbOf(router.node).length > 0 : router.node.topologyOf(6) === graph.mtId,
      ),
    nodeSid(router, reader) {
      const own = getOrAdd(nodeSids, router, () =>
        nodeSidsOf(graph.network, graph, router)
          .filter(({ dataPlane }) => dataPlane === plane)
          .sort(endsFirst),
      );
      return isMpls ? own.map((sid) => readBy(reader, sid)).find(Boolean) : own.at(0);
    },
    // A protected one may leave a Flex-Algorithm's paths (RFC 9855 §8).
    linkSid: (hop) =>
      getOrAdd(linkSids, hop, () =>
        linkSidsOf(graph, hop)
          .filter((sid) => steers(hop.edge.from, sid))
          .sort(
            (a, b) =>
              endsFirst(a, b) ||
              misfit(a) - misfit(b) ||
              Number(flagsOf(a).backup ?? 0) - Number(flagsOf(b).backup ?? 0),
          ),
      ).at(0),
  };
}
