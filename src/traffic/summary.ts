/** What holds at the end of the capture: which faults are over, and which drops are only some loss. */
import { THRESHOLDS } from '../network/thresholds.js';
import { distinct, getOrAdd, groupBy } from '../util/collections.js';
import type { FaultKind } from './fault.js';
import {
  type CountedFault,
  type Flow,
  type FlowPath,
  type FlowTable,
  MOST_PATHS,
  wayOf,
} from './flow-table.js';
import { TRACKED_SECONDS } from './tracker.js';

export interface SummarizedFlow extends Omit<Flow, 'paths'> {
  paths: FlowPath[];
  faults: FaultKind[];
}

export interface SummarizedFault extends CountedFault {
  /** For one that is over: when its last packet was sent, in seconds since 1970. */
  endedAt?: number;
}

export interface TrafficSummary {
  flows: SummarizedFlow[];
  faults: SummarizedFault[];
  unlisted: number;
}

const DROPPED_SHARE = THRESHOLDS.droppedShare / 100;

const packetsOn = (paths: readonly FlowPath[]): number =>
  paths.reduce((sum, { packets }) => sum + packets, 0);
const lastOf = (paths: readonly FlowPath[]): number => Math.max(...paths.map(({ lastTime }) => lastTime));

function pathsPast(flows: readonly Flow[], router: string | undefined, cause: string): FlowPath[] {
  return flows.flatMap(({ paths }) =>
    [...paths.values()].filter(
      ({ routers, outcome, causes }) =>
        !causes.includes(cause) &&
        (outcome.kind === 'delivered' || routers.slice(0, -1).includes(router ?? '')),
    ),
  );
}

function hasExpired({ outcome }: FlowPath): boolean {
  return outcome.kind === 'dropped' && outcome.reason === 'hop-limit';
}

class Summarizer {
  private readonly byPolicy: Map<string, Flow[]>;
  /** How many packets between two addresses are first seen leaving a router. */
  private readonly starting = new Map<string, number>();
  private readonly passing = new Map<string, boolean>();

  constructor(flows: readonly Flow[]) {
    this.byPolicy = groupBy(flows, ({ policy }) => policy);
    for (const { source, destination, paths } of flows) {
      for (const { routers, packets } of paths.values()) {
        const key = `${source} ${destination} ${routers[0]}`;
        this.starting.set(key, (this.starting.get(key) ?? 0) + packets);
      }
    }
  }

  /** Packets that seem to end at a router, while as many seem to start there, were only not recognized. */
  reappear(flow: Flow, { outcome, packets }: FlowPath): boolean {
    if (outcome.kind !== 'dropped' || outcome.reason !== 'not-forwarded') return false;
    const starting = this.starting.get(`${flow.source} ${flow.destination} ${outcome.router}`) ?? 0;
    return flow.headEnd !== outcome.router && 2 * starting >= packets;
  }

  /** When the fault ended for this flow; Infinity if it has not, and undefined if it is none. */
  endOf(flow: Flow, { kind, router, cause }: CountedFault): number | undefined {
    const faulty = [...flow.paths.values()].filter(
      (path) => path.causes.includes(cause) && !(kind === 'dropped' && this.reappear(flow, path)),
    );
    if (faulty.length === 0) return undefined;
    const sound = pathsPast([flow], router, cause);
    const [last, count] = [lastOf(faulty), packetsOn(faulty)];
    // A traceroute's probes are meant to run out, and some go further than others.
    if (
      kind === 'dropped' &&
      faulty.every(hasExpired) &&
      (count < flow.packets || count <= THRESHOLDS.droppedPackets)
    )
      return undefined;
    const rerouted = [...flow.paths.values()].filter(
      ({ routers, outcome, causes }) =>
        causes.length === 0 &&
        outcome.kind !== 'dropped' &&
        routers.length > 1 &&
        kind === 'dropped' &&
        !routers.includes(router ?? ''),
    );
    const isOver = [...sound, ...rerouted].some(
      ({ isJudged, time, lastTime }) =>
        isJudged && lastTime - last > (time > last ? TRACKED_SECONDS : THRESHOLDS.recovered),
    );
    const isLoss = kind === 'dropped' && faulty.every(({ outcome }) => outcome.kind === 'dropped');
    if (isLoss && count < THRESHOLDS.droppedPackets) {
      const others = (): boolean => pathsPast(this.byPolicy.get(flow.policy) ?? [], router, cause).length > 0;
      if (getOrAdd(this.passing, `${flow.policy} ${cause}`, others)) return undefined;
    }
    const hasStopped = last - lastOf(sound) > TRACKED_SECONDS;
    if (isLoss && !hasStopped && count < DROPPED_SHARE * (count + packetsOn(sound))) return undefined;
    return isOver ? last : Infinity;
  }

  /** Those that differ only in their faults are listed as one. */
  pathsOf(flow: Flow): FlowPath[] {
    const paths = [...flow.paths.values()].map((path): FlowPath =>
      this.reappear(flow, path) ? { ...path, outcome: { kind: 'not-seen' } } : path,
    );
    return [...groupBy(paths, wayOf).values()].slice(0, MOST_PATHS).map((alike) => ({
      ...alike[0],
      packets: packetsOn(alike),
      icmpError: alike.find(({ icmpError }) => icmpError)?.icmpError,
    }));
  }
}

export function summaryOf(table: FlowTable): TrafficSummary {
  const all = [...table.flows.values()];
  const summarizer = new Summarizer(all);
  const ends = new Map<CountedFault, number>();
  const flows = all.map((flow) => {
    const kinds: FaultKind[] = [];
    for (const cause of distinct([...flow.paths.values()].flatMap(({ causes }) => causes))) {
      const fault = table.faults.get(cause);
      const end = fault && summarizer.endOf(flow, fault);
      if (!fault || end === undefined) continue;
      kinds.push(fault.kind);
      ends.set(fault, Math.max(end, ends.get(fault) ?? -Infinity));
    }
    return { ...flow, paths: summarizer.pathsOf(flow), faults: distinct(kinds) };
  });
  const faults = [...table.faults.values()].flatMap((fault) => {
    // Past the caps, some loss cannot be told from a fault by the packets that got through.
    const isOpen =
      fault.isUnlisted &&
      (fault.kind !== 'dropped' ||
        !fault.isDoubtful ||
        (!ends.has(fault) && fault.packets >= table.unlisted * DROPPED_SHARE));
    const end = isOpen ? Infinity : ends.get(fault);
    return end === undefined ? [] : { ...fault, endedAt: end < Infinity ? end : undefined };
  });
  return { flows, faults, unlisted: table.unlisted };
}
