/** Flows and their faults, added up. Its size follows the number of flows, up to a cap. */
import type { DataPlane } from '../../dissectors/traffic/record.js';
import type { Segment } from '../routing/dataplane/segment.js';
import type { Fault } from './fault.js';
import { FINAL_DESTINATION } from './frame-segments.js';
import type { Ends } from './headers.js';
import type { Outcome } from './outcome.js';
import type { PacketPath } from './packet-path.js';
import type { IcmpError } from './tracker.js';

export const MOST_FLOWS = 10000;
export const MOST_PATHS = 32;
export const MOST_FAULTS = 1000;

/** The packets of a flow that crossed the same routers, with the same outcome and faults. */
export interface FlowPath {
  routers: readonly string[];
  outcome: Outcome;
  /** Of its faults. */
  causes: readonly string[];
  /** Not while the network converged. */
  isJudged: boolean;
  packets: number;
  /** Of its first and last packet. */
  time: number;
  lastTime: number;
  /** Of its first packet, where that was first seen. */
  frame: number;
  file: string | undefined;
  /** The interface on which that packet was last seen. */
  lastInterface: string | undefined;
  icmpError: IcmpError | undefined;
}

export interface Flow extends Ends {
  dataPlane: DataPlane;
  headEnd: string | undefined;
  segments: readonly Segment[];
  /** The same for all flows with this head-end and these segments. */
  policy: string;
  packets: number;
  time: number;
  paths: Map<string, FlowPath>;
}

export interface CountedFault extends Omit<Fault, 'hop' | 'offset' | 'isLoss'> {
  /** In the first frame that shows it. */
  place: { frame: number; file: string | undefined; offset: number };
  /** The first flow that shows it. */
  flow: Ends;
  hasOtherFlows: boolean;
  packets: number;
  /** How many of them were dropped. */
  lost: number;
  /** It touches packets past a cap, of which no more is known. */
  isUnlisted: boolean;
}

export class FlowTable {
  readonly flows = new Map<string, Flow>();
  readonly faults = new Map<string, CountedFault>();
  /** The packets of the flows past the cap. They are judged all the same. */
  unlisted = 0;

  add(path: PacketPath, outcome: Outcome, faults: readonly Fault[]): void {
    const { group, hops, headEnd } = path;
    const { packets, time, source } = group;
    const segments = path.segments.filter(({ special }) => special !== FINAL_DESTINATION);
    const destination = destinationOf(path);
    // The first label depends on the next hop's SRGB, and its index does not.
    const policy = [
      headEnd,
      ...segments.map(({ sid, index, target }) => (index === undefined ? sid : `${index} ${target}`)),
    ].join(' ');
    const key = `${source} ${destination} ${policy}`;
    let flow = this.flows.get(key);
    if (!flow && this.flows.size < MOST_FLOWS) {
      const { dataPlane = 'srv6' } = hops[0].headers;
      this.flows.set(
        key,
        (flow = {
          source,
          destination,
          dataPlane,
          headEnd,
          segments,
          policy,
          packets: 0,
          time,
          paths: new Map(),
        }),
      );
    }
    if (flow) flow.packets += packets;
    else this.unlisted += packets;
    const causes = faults.map(({ cause }) => cause);
    const isListed = flow !== undefined && addPath(flow, path, outcome, causes);
    for (const [i, fault] of faults.entries())
      if (causes.indexOf(fault.cause) === i) this.addFault(fault, { source, destination }, packets, isListed);
  }

  copy(): FlowTable {
    const copy = new FlowTable();
    copy.unlisted = this.unlisted;
    for (const [key, fault] of this.faults) copy.faults.set(key, { ...fault });
    for (const [key, flow] of this.flows)
      copy.flows.set(key, {
        ...flow,
        paths: new Map([...flow.paths].map(([way, path]) => [way, { ...path }])),
      });
    return copy;
  }

  private addFault(
    { hop, offset, isLoss, ...fault }: Fault,
    flow: Ends,
    packets: number,
    isListed: boolean,
  ): void {
    const known = this.faults.get(fault.cause);
    const lost = isLoss ? packets : 0;
    if (known) {
      known.packets += packets;
      known.lost += lost;
      known.hasOtherFlows ||=
        known.flow.source !== flow.source || known.flow.destination !== flow.destination;
      known.isUnlisted ||= !isListed;
    } else if (this.faults.size < MOST_FAULTS) {
      const place = { frame: hop.frame, file: hop.file, offset: offset ?? (hop.headers.ipv6 ? 24 : 0) };
      this.faults.set(fault.cause, {
        ...fault,
        place,
        flow,
        hasOtherFlows: false,
        packets,
        lost,
        isUnlisted: !isListed,
      });
    }
  }
}

export function wayOf({ routers, outcome }: Pick<FlowPath, 'routers' | 'outcome'>): string {
  return `${routers.join()} ${outcome.kind === 'dropped' ? `${outcome.router} ${outcome.reason}` : outcome.kind}`;
}

/** Returns whether there was room. */
function addPath({ paths }: Flow, path: PacketPath, outcome: Outcome, causes: readonly string[]): boolean {
  const { group, hops, routers, icmpError, isConverging } = path;
  const { packets, time, lastTime } = group;
  const key = `${wayOf({ routers, outcome })} ${isConverging} ${causes.join()}`;
  const known = paths.get(key);
  if (known) {
    known.packets += packets;
    known.lastTime = Math.max(known.lastTime, lastTime);
    known.icmpError ??= icmpError;
  } else if (paths.size < 2 * MOST_PATHS) {
    const [{ frame, file }] = hops;
    const lastInterface = hops[hops.length - 1].headers.link.interface;
    paths.set(key, {
      routers,
      outcome,
      causes,
      isJudged: !isConverging,
      packets,
      time,
      lastTime,
      frame,
      file,
      lastInterface,
      icmpError,
    });
  }
  return paths.has(key);
}

/** Where no IP packet is encapsulated, the last segment tells it. */
function destinationOf({ group, hops, segments }: PacketPath): string | null {
  const { dataPlane, packet, hasInner } = hops[0].headers;
  const last = segments[segments.length - 1];
  if (hasInner || dataPlane === 'sr-mpls') return group.destination;
  if (packet?.payload) return packet.srh?.list.at(0) ?? packet.destination ?? null;
  if (dataPlane === 'srv6') return String(last.sid);
  const arrived = hops.find(({ headers }) => headers.routing?.segmentsLeft === 0);
  return arrived?.headers.ipv6?.destination ?? last.advert?.address ?? null;
}
