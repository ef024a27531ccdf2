/** The document of `traffic`: the flows, with their segments and the routers that they crossed. */
import { counted } from '../../dissectors/core/text.js';
import type { DataPlane, SegmentFacts } from '../../dissectors/traffic/record.js';
import { TRAFFIC_RULES } from '../check/rules/traffic.js';
import { UserError } from '../io/errors.js';
import type { Network, RouterRef } from '../network/model/network.js';
import { gapsFor } from '../network/model/unknowns.js';
import { markPath, type Topology } from '../routing/topology.js';
import { factsOfSegment } from '../routing/dataplane/segment.js';
import type { FlowPath } from '../traffic/flow-table.js';
import type { LossReason, Outcome } from '../traffic/outcome.js';
import type { SummarizedFlow, TrafficSummary } from '../traffic/summary.js';

export interface PathFacts {
  packets: number;
  /** As seen, from the head-end on. Links that were not captured leave gaps. */
  routers: RouterRef[];
  /** The router that the packets were last sent to, and the interface that shows it. */
  lastSeen: { router: RouterRef | null; interface: string | null };
  /** `not-seen` where the capture does not show what became of them. */
  outcome: Outcome['kind'];
  /** Where and why they were dropped. The router is null for an ICMPv6 error from an unknown address. */
  drop?: { router: RouterRef | null; reason: LossReason; message: string };
  /** Of its first packet. */
  frame: number;
  file?: string;
  /** The first ICMPv6 error that quotes one of its packets. */
  icmpError?: { type: number; code: number; source: string; frame: number };
}

export interface FlowFacts {
  /** From 1, as `topology --flow` takes it. */
  id: number;
  /** Of the inner packet, or the final destination if there is none. Null where the capture does not show it. */
  source: string | null;
  destination: string | null;
  dataPlane: DataPlane;
  headEnd: RouterRef | null;
  packets: number;
  /** In travel order, with containers unpacked. */
  segments: SegmentFacts[];
  paths: PathFacts[];
  /** The rules of `check` that it breaks. */
  rules: string[];
}

export interface TrafficDocument {
  /** In the order of their first packets. */
  flows: FlowFacts[];
  /** The packets of the flows past the cap. */
  unlistedPackets: number;
  /** Why the database is not whole. */
  gaps: string[];
}

export function trafficDocument({ flows, unlisted }: TrafficSummary, network: Network): TrafficDocument {
  const ref = (router: string | undefined): RouterRef | null =>
    router === undefined ? null : network.ref(router);
  const pathFacts = ({
    packets,
    routers,
    lastInterface,
    frame,
    file,
    outcome,
    icmpError,
  }: FlowPath): PathFacts => ({
    packets,
    routers: routers.map((router) => network.ref(router)),
    lastSeen: { router: ref(routers.at(-1)), interface: lastInterface ?? null },
    outcome: outcome.kind,
    drop:
      outcome.kind === 'dropped'
        ? { router: ref(outcome.router), reason: outcome.reason, message: outcome.text }
        : undefined,
    frame,
    file,
    icmpError: icmpError && {
      type: icmpError.type,
      code: icmpError.code,
      source: icmpError.source,
      frame: icmpError.frame,
    },
  });
  const flowFacts = (flow: SummarizedFlow, i: number): FlowFacts => ({
    id: i + 1,
    source: flow.source,
    destination: flow.destination,
    dataPlane: flow.dataPlane,
    headEnd: ref(flow.headEnd),
    packets: flow.packets,
    segments: flow.segments.map((segment) => factsOfSegment(segment, network)),
    paths: flow.paths.map(pathFacts),
    rules: flow.faults.map((kind) => TRAFFIC_RULES[kind].name),
  });
  return {
    flows: flows.toSorted((a, b) => a.time - b.time || 0).map(flowFacts),
    unlistedPackets: unlisted,
    gaps: gapsFor(network, { segmentLists: true }),
  };
}

/** Marks the paths that the packets of one flow took. */
export function markFlow(topology: Topology, { flows }: TrafficDocument, id: number): void {
  const flow = flows.find((each) => each.id === id);
  if (!flow)
    throw new UserError(`--flow ${id}: the capture has ${counted(flows.length, 'flow')}; see traffic`);
  for (const { routers } of flow.paths)
    markPath(
      topology,
      routers.map(({ systemId }) => systemId),
    );
}
