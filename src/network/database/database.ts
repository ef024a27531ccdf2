/** The link-state database, kept as a router keeps it (ISO 10589 §7.3.15 and §7.3.16). */
import { systemIdOf } from '../../../dissectors/core/ids.js';
import { every } from '../../../dissectors/core/registry.js';
import type { LspRecord } from '../../../dissectors/pdu/record.js';
import { areaAddresses, authentication } from '../../../dissectors/tlvs.js';
import { getOrAdd } from '../../util/collections.js';
import { Heap } from '../../util/heap.js';
import { type Domain, domainKey, domainOf, NO_TIME } from './domain.js';

/** How long a purged or expired LSP stays, in seconds. */
const ZERO_AGE_LIFETIME = 60;

/** Of the attached and overload bits in an LSP. */
export const FLAGS_OFFSET = 26;

export interface StoredLsp {
  record: LspRecord;
  bytes: Uint8Array;
  state: 'live' | 'purged' | 'expired';
  /** When a live LSP expires, or any other is removed. */
  deadline: number;
  /** How often this instance was seen. */
  copies: number;
  /** When an instance of this LSP was first seen. */
  first?: number;
}

/** One system's LSPs in one domain, those of its pseudonodes included. */
export interface System extends Domain {
  systemId: string;
  /** From the last fragment 0 that was seen. */
  areas: string[];
  circuits: Set<string>;
  lsps: Map<string, StoredLsp>;
}

export interface Update {
  system: System;
  lsp: StoredLsp;
  /** What it replaced. For an expiry, undefined. */
  previous: StoredLsp | undefined;
  time: number;
}

export function areasIn(record: Pick<LspRecord, 'tlvs'>): string[] {
  return every(record.tlvs, areaAddresses).flatMap((tlv) => tlv.areas);
}

/** Whether two instances agree in what a refresh leaves as it is: the flags, and the TLVs but for the authentication. */
export function isSameContent(a: StoredLsp, b: StoredLsp): boolean {
  if (a.record.tlvs === b.record.tlvs) return true;
  const [ours, theirs] = [a, b].map(({ record }) =>
    record.tlvs.filter(({ name }) => name !== authentication.name),
  );
  return (
    a.bytes[FLAGS_OFFSET] === b.bytes[FLAGS_OFFSET] &&
    ours.length === theirs.length &&
    ours.every(({ offset, length }, n) => {
      for (let i = 0; i < 2 + length; i++)
        if (a.bytes[offset + i] !== b.bytes[theirs[n].offset + i]) return false;
      return true;
    })
  );
}

export function isFragmentZero(lspId: string): boolean {
  return lspId.endsWith('.00-00');
}

/** Positive if the arrival is newer. Between two contents under one number, the checksum decides, so that order does not. */
function compare(arrival: LspRecord, held: StoredLsp): number {
  const { sequence, checksum } = held.record;
  if (arrival.sequence !== sequence) return arrival.sequence - sequence;
  // Of one instance, the captured copy shows more than the printed one.
  if (held.state === 'live' && arrival.lifetime > 0 && (arrival.printed ?? held.record.printed))
    return arrival.printed ? -1 : 1;
  if (arrival.lifetime === 0) return held.state === 'purged' ? 0 : 1;
  return held.state === 'live' ? arrival.checksum.value - checksum.value : -1;
}

function circuitByName({ file, link }: LspRecord): string {
  return `${file}|${link.interface}|${link.vlans.join()}`;
}

export class Database {
  clock = NO_TIME;
  /** By domain and system ID. Level-1 areas are separate networks, so each may have a system of one ID. */
  private readonly byId = new Map<string, System[]>();
  private readonly timers = new Heap<{ system: System; lspId: string }>();
  /** The earliest timer of each LSP, so that a refresh does not add another. */
  private readonly armed = new Map<System, Map<string, number>>();

  constructor(private readonly onUpdate: (update: Update) => void) {}

  systems(): System[] {
    return [...this.byId.values()].flat().filter((system) => system.lsps.size > 0);
  }

  advance(time: number): void {
    while (this.timers.lowest <= time) {
      const due = this.timers.lowest;
      const { system, lspId } = this.timers.pop();
      const armed = this.armed.get(system);
      if (armed?.get(lspId) !== due) continue;
      armed.delete(lspId);
      this.age(system, lspId, due);
    }
    this.clock = Math.max(this.clock, time);
  }

  /** The instance that an arrival would replace. */
  held(record: LspRecord, circuit = circuitByName(record)): LspRecord | undefined {
    return this.systemOf(record, circuit).lsps.get(record.lspId)?.record;
  }

  /** Takes an LSP whose checksum holds, or a purge. `circuit` tells apart the links on which level-1 LSPs are seen. */
  offer(record: LspRecord, bytes: Uint8Array, circuit = circuitByName(record)): void {
    const system = this.systemOf(record, circuit);
    const previous = system.lsps.get(record.lspId);
    const order = previous ? compare(record, previous) : 1;
    if (previous && order === 0) previous.copies++;
    if (order <= 0) return;

    const live = record.lifetime > 0;
    const deadline =
      this.clock === NO_TIME ? Infinity : this.clock + (live ? record.lifetime : ZERO_AGE_LIFETIME);
    const first = previous?.first ?? (record.printed ? NO_TIME : this.clock);
    const lsp: StoredLsp = { record, bytes, state: live ? 'live' : 'purged', deadline, copies: 1, first };
    system.lsps.set(record.lspId, lsp);
    if (live && isFragmentZero(record.lspId)) system.areas = areasIn(record);
    this.arm(system, record.lspId, deadline);
    this.onUpdate({ system, lsp, previous, time: this.clock });
  }

  private systemOf(record: LspRecord, circuit: string): System {
    const domain = domainOf(record);
    const systemId = systemIdOf(record.lspId);
    const namesakes = getOrAdd(this.byId, `${domainKey(domain)} ${systemId}`, () => []);
    const add = (areas: string[]): System => {
      namesakes.push({ ...domain, systemId, areas, circuits: new Set(), lsps: new Map() });
      return namesakes[namesakes.length - 1];
    };
    if (domain.level === 2) return namesakes.at(0) ?? add([]);

    const areas = isFragmentZero(record.lspId) ? areasIn(record) : [];
    // Another area on a link where the system has been seen is a renumbering; on another link it is another system.
    const system =
      namesakes.find((each) => each.areas.some((area) => areas.includes(area))) ??
      namesakes.find((each) => each.circuits.has(circuit)) ??
      namesakes.find((each) => areas.length === 0 || each.areas.length === 0) ??
      add(areas);
    system.circuits.add(circuit);
    return system;
  }

  private arm(system: System, lspId: string, deadline: number): void {
    const armed = getOrAdd(this.armed, system, () => new Map());
    if ((armed.get(lspId) ?? Infinity) <= deadline) return;
    armed.set(lspId, deadline);
    this.timers.push(deadline, { system, lspId });
  }

  private age(system: System, lspId: string, now: number): void {
    const lsp = system.lsps.get(lspId);
    if (!lsp) return;
    if (lsp.deadline > now) {
      this.arm(system, lspId, lsp.deadline);
    } else if (lsp.state === 'live') {
      const expired: StoredLsp = { ...lsp, state: 'expired', deadline: now + ZERO_AGE_LIFETIME };
      system.lsps.set(lspId, expired);
      this.arm(system, lspId, expired.deadline);
      this.onUpdate({ system, lsp: expired, previous: undefined, time: now });
    } else {
      system.lsps.delete(lspId);
    }
  }
}
