/** When adjacencies went down, by the hellos of their link or by the LSPs of their ends. */
import { isPseudonode, nodeIdOf, systemIdOf } from '../../../dissectors/core/ids.js';
import type { Tlv } from '../../../dissectors/core/record.js';
import { hexText } from '../../../dissectors/core/text.js';
import { multiTopology, protocolsSupported } from '../../../dissectors/tlvs.js';
import { getOrAdd } from '../../util/collections.js';
import { FLAGS_OFFSET, type StoredLsp, type System, type Update } from '../database/database.js';
import { type Domain, domainKey } from '../database/domain.js';
import { Occasions, type Source } from '../flooding/databases.js';
import { DOWN, type HelloState } from '../links/hello.js';
import { type Interface, neighborsOf } from '../links/interfaces.js';
import { THRESHOLDS } from '../thresholds.js';

export interface Flap {
  /** The system that lost its neighbor, and that neighbor. */
  systemId: string;
  neighborId: string;
  /** Whose hellos show it; undefined if LSPs do. */
  sender: Interface | undefined;
  count: number;
  first: number;
  last: number;
  /** The systems that took over as DIS when it dropped that neighbor's pseudonode, and how often one did. */
  successors: Set<string>;
  handovers: number;
  downs: Occasions;
  /** Where it first went down often enough within the window. */
  proof: Source | undefined;
}

const NEIGHBOR_TLVS = ['is-reachability', 'extended-is-reachability', 'mt-is-reachability'];

/** What decides whether routes lead through a node. */
interface Transit {
  neighbors: string[];
  /** Its flags, metric styles, families and topologies. */
  settings: string;
}

function transitOf({ record, bytes }: StoredLsp): Transit {
  const neighbors: string[] = [];
  let styles = 0;
  let lists = '';
  for (const tlv of record.tlvs as (Tlv & { neighbors: { neighborId?: string }[] })[]) {
    const style = NEIGHBOR_TLVS.indexOf(tlv.name);
    if (style >= 0) {
      styles |= 1 << style;
      for (const { neighborId } of tlv.neighbors) if (neighborId) neighbors.push(neighborId);
    } else if (tlv.name === protocolsSupported.name || tlv.name === multiTopology.name) {
      lists += hexText(bytes, tlv.offset, 2 + tlv.length);
    }
  }
  return { neighbors, settings: `${bytes[FLAGS_OFFSET]} ${styles} ${lists}` };
}

/** Whether another fragment of the node lists the neighbor. */
function isListedElsewhere({ lsps }: System, lsp: StoredLsp, nodeId: string, neighborId: string): boolean {
  for (const other of lsps.values()) {
    const isFragment = other !== lsp && other.state === 'live' && other.record.lspId.startsWith(nodeId);
    if (isFragment && transitOf(other).neighbors.includes(neighborId)) return true;
  }
  return false;
}

/** Each once. One LSP has few neighbors, and as a rule the same as before, in the same order. */
function without(ids: readonly string[], others: readonly string[]): string[] {
  return ids.filter((id, i) => others[i] !== id && !others.includes(id) && ids.indexOf(id) === i);
}

function lostNeighbors(before: HelloState, after: HelloState): string[] {
  if (before.kind !== 'p2p')
    return before.heard.flatMap((mac) =>
      after.heard.includes(mac) ? [] : (before.sender.point.byMac.get(mac)?.systemId ?? []),
    );
  // Several interfaces of a router may share a MAC address, and in a capture of all of them, a state.
  const isSameCircuit = after.threeWay?.localCircuitId === before.threeWay?.localCircuitId;
  // From Up to Initializing, a router only follows a neighbor that went Down (RFC 5303 §3.2).
  return isSameCircuit && after.threeWay?.state === DOWN ? neighborsOf(before) : [];
}

export class Flaps {
  private readonly all = new Map<string, Flap>();
  /** By domain and node ID: when it last began or stopped to list each neighbor, and, under '', changed its settings. */
  private readonly changes = new Map<string, Map<string, number>>();
  /** That of the pseudonode which a system dropped last. It may list the next one only in a later instance. */
  private readonly leftLans = new Map<System, Flap>();

  hear(before: HelloState, after: HelloState): void {
    const { sender, kind, record, time } = after;
    for (const neighborId of lostNeighbors(before, after))
      this.add(`${sender.point.key} ${kind}`, sender.systemId, neighborId, record, time).sender = sender;
  }

  update({ system, lsp, previous, time }: Update): void {
    if (lsp.state !== 'live' || previous?.state !== 'live' || lsp.record.tlvs === previous.record.tlvs)
      return;
    const before = transitOf(previous);
    const after = transitOf(lsp);
    const nodeId = nodeIdOf(lsp.record.lspId);
    if (after.settings !== before.settings) this.noteChange(system, nodeId, '', time);
    for (const id of without(before.neighbors, after.neighbors)) this.drop(system, lsp, id, time);
    const added = without(after.neighbors, before.neighbors);
    for (const id of added) this.noteChange(system, nodeId, id, time);
    const joined = added.find(isPseudonode);
    if (joined) this.joinLan(system, systemIdOf(joined));
  }

  /** When the LSP of a node last stopped listing another. */
  lastDrop(domain: Domain, nodeId: string, droppedId: string): number | undefined {
    const key = `${domainKey(domain)} ${nodeId} ${droppedId} ${systemIdOf(nodeId)} ${systemIdOf(droppedId)}`;
    return this.all.get(key)?.last;
  }

  /** When a node last changed its settings, or whether it lists another. */
  lastChange(domain: Domain, nodeId: string, neighborId: string): number {
    const times = this.changes.get(`${domainKey(domain)} ${nodeId}`);
    return Math.max(times?.get(neighborId) ?? -Infinity, times?.get('') ?? -Infinity);
  }

  /** One for each end, level and capture point that saw an adjacency go down. */
  get seen(): Flap[] {
    return [...this.all.values()];
  }

  private noteChange(domain: Domain, nodeId: string, what: string, time: number): void {
    getOrAdd(this.changes, `${domainKey(domain)} ${nodeId}`, () => new Map()).set(what, time);
  }

  private drop(system: System, lsp: StoredLsp, id: string, time: number): void {
    const nodeId = nodeIdOf(lsp.record.lspId);
    if (systemIdOf(id) === system.systemId || isListedElsewhere(system, lsp, nodeId, id)) return;
    this.noteChange(system, nodeId, id, time);
    const where = `${domainKey(system)} ${nodeId} ${id}`;
    const flap = this.add(where, system.systemId, systemIdOf(id), lsp.record, time);
    if (isPseudonode(id)) this.leftLans.set(system, flap);
  }

  private joinLan(system: System, dis: string): void {
    const left = this.leftLans.get(system);
    this.leftLans.delete(system);
    if (!left || dis === left.neighborId) return;
    left.handovers++;
    left.successors.add(dis);
  }

  private add(
    where: string,
    systemId: string,
    neighborId: string,
    { frame, file }: Source,
    time: number,
  ): Flap {
    const flap = getOrAdd(this.all, `${where} ${systemId} ${neighborId}`, () => ({
      systemId,
      neighborId,
      sender: undefined,
      count: 0,
      first: time,
      last: time,
      successors: new Set<string>(),
      handovers: 0,
      downs: new Occasions(THRESHOLDS.flaps, 1),
      proof: undefined,
    }));
    if (flap.downs.add(time)) flap.count++;
    flap.last = time;
    if (flap.downs.allAfter(time - THRESHOLDS.flapWindow)) flap.proof ??= { frame, file };
    return flap;
  }
}
