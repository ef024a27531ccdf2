/** The routers' interfaces, as each interface of the capture sees them. It keeps states, never a log. */
import { basename } from 'node:path';
import { systemIdOf } from '../../../dissectors/core/ids.js';
import { every, first } from '../../../dissectors/core/registry.js';
import type { LinkInfo, Port } from '../../../dissectors/link/frame.js';
import type { Packet } from '../../../dissectors/packet.js';
import type { HelloRecord, PduRecord } from '../../../dissectors/pdu/record.js';
import { instanceId, lanNeighbors, padding, threeWay } from '../../../dissectors/tlvs.js';
import { getOrAdd, pairKey } from '../../util/collections.js';
import type { NeighborDatabase } from '../flooding/databases.js';
import { THRESHOLDS } from '../thresholds.js';
import { authenticationOf } from './authentication.js';
import {
  hearsAnybody,
  type HelloKind,
  type HelloPair,
  type HelloState,
  isAlive,
  isUpWith,
  lanIdOf,
  saysUp,
  UP,
} from './hello.js';

/** One VLAN and instance on one interface of a capture. */
export interface CapturePoint {
  /** Unique. */
  key: string;
  /** The same for all VLANs and instances of that interface. */
  wire: string;
  portId: number | undefined;
  name: string | undefined;
  namespace: string | undefined;
  /** The time of its last PDU. */
  end: number;
  /** Its first hello had already heard another, so the capture has missed what came before. */
  isJoinedLate: boolean;
  interfaces: Map<string, Interface>;
  /** An LSP does not say who sent it, but its frame does. */
  byMac: Map<string | undefined, Interface>;
  /** By pair of systems, their last hellos at a time when they were stuck without an adjacency. */
  formerlyStuck: Map<string, HelloPair>;
}

export interface Interface {
  point: CapturePoint;
  systemId: string;
  mac: string | undefined;
  /** The time of its first hello. */
  first: number;
  hellos: Map<HelloKind, HelloState>;
  /** The systems with which it has had an adjacency. */
  neighbors: Set<string>;
  /** The same system and MAC address at other capture points, where one of these hellos was seen too. */
  copies: Set<Interface>;
  /** By domain. */
  databases: Map<string, NeighborDatabase>;
}

/** Interfaces are told apart by file and number, as many may have one name. Both directions of a tunnel are one. */
function wireOf({ frame, record: { file = '', link } }: Packet): string {
  const tunnels = link.tunnels.map(({ type, id, source, destination }) =>
    [type, id, ...[source, destination].sort()].join(),
  );
  return `${file}|${frame.port?.id}|${link.interface}|${tunnels.join('|')}`;
}

/** An interface that has only a number goes by its file, where there are several. */
function nameOf({ file, link }: PduRecord): string | undefined {
  if (!/^\d*$/.test(link.interface ?? '')) return link.interface;
  const number = link.interface && `#${link.interface}`;
  return file === undefined ? number : basename(file) + (number === '#0' ? '' : (number ?? ''));
}

/** The systems with which the sender of a hello has an adjacency up. */
export function neighborsOf(hello: HelloState): string[] {
  const { sender, kind, threeWay: state } = hello;
  if (kind === 'p2p' && state?.neighborId) return saysUp(hello) ? [state.neighborId] : [];
  const others = [...sender.point.interfaces.values()].flatMap((other) =>
    other === sender ? [] : (other.hellos.get(kind) ?? []),
  );
  return others
    .filter(
      (other) =>
        isUpWith(hello, other) && (kind === 'p2p' ? others.length === 1 : isAlive(other, hello.time)),
    )
    .map((other) => other.sender.systemId);
}

function isWhole({ record, bytes }: Packet): boolean {
  if (record.tlvs.some((tlv) => tlv.name !== padding.name && (tlv.truncated ?? tlv.malformed))) return false;
  // A hello that was cut before its padding may have lost anything.
  return bytes.length >= (record as HelloRecord).pduLength || record.tlvs.at(-1)?.name === padding.name;
}

function handshakeOf({ threeWay: tlv, heard }: Pick<HelloState, 'threeWay' | 'heard'>): string {
  return `${tlv?.state} ${tlv?.localCircuitId} ${tlv?.neighborId} ${tlv?.neighborCircuitId} ${heard.join()}`;
}

/** Counts one more hello, that has the same neighbors as the last unless `isChange`. */
function advance(hello: HelloState, record: HelloRecord, time: number, isChange: boolean): void {
  const { intervals, sender, threeWay: state } = hello;
  // Without times the gap is NaN, and every hello counts.
  const gap = time - hello.time;
  const step = gap < THRESHOLDS.sameFrame ? 0 : 1;
  const { holdingTime } = hello.record;
  if (hearsAnybody(hello) || sender.point.interfaces.size > 1) {
    if (gap >= holdingTime) {
      intervals.late++;
      intervals.shortestLate = Math.min(intervals.shortestLate, gap);
    } else if ((step > 0 && !isChange) || gap > holdingTime / 10) {
      intervals.inTime++;
      intervals.total += gap;
    }
  }
  hello.record = record;
  hello.time = time;
  hello.repeats += step;
  if (state && state.state !== UP) hello.tries += step;
}

function changed(sender: Interface, packet: Packet, record: HelloRecord, time: number): HelloState {
  const kind = record.level ?? 'p2p';
  const before = sender.hellos.get(kind);
  const heard = every(record.tlvs, lanNeighbors).flatMap((tlv) => tlv.addresses);
  const says = { threeWay: first(record.tlvs, threeWay), heard: heard.sort() };
  const isSame = before !== undefined && handshakeOf(before) === handshakeOf(says);
  const isPadded = record.tlvs.some(({ name }) => name === padding.name);
  const isTrying = before !== undefined && before.tries > 0 && says.threeWay?.state !== UP;
  const counted = before && { ...before };
  if (counted) advance(counted, record, time, !isSame);
  return {
    sender,
    kind,
    record,
    time,
    // The original may be a view of a large chunk.
    bytes: packet.bytes.slice(),
    ...says,
    authentication: authenticationOf(packet),
    paddedSize: isPadded ? record.pduLength : before?.paddedSize,
    repeats: counted && isSame ? counted.repeats : 1,
    since: isSame ? before.since : time,
    tries: counted && isTrying ? counted.tries : Number((says.threeWay?.state ?? UP) !== UP),
    triesSince: isTrying ? before.triesSince : time,
    lanIdSince: isSame && lanIdOf(before) === lanIdOf({ record }) ? before.lanIdSince : time,
    seenForming: before !== undefined && (before.seenForming || !isSame),
    intervals: before?.intervals ?? { inTime: 0, late: 0, total: 0, shortestLate: Infinity },
  };
}

/** Before `sender` changes its hellos: keeps those that were stuck, to tell later what has been put right. */
function rememberStuck(sender: Interface, time: number): void {
  const stuckOf = ({ hellos }: Interface): HelloState[] =>
    [...hellos.values()].filter((hello) => hello.repeats >= THRESHOLDS.stuckHellos && isAlive(hello, time));
  const own = stuckOf(sender);
  for (const other of own.length > 0 ? sender.point.interfaces.values() : []) {
    const theirs = other === sender ? [] : stuckOf(other);
    if (theirs.length > 0 && !own.some((a) => theirs.some((b) => isUpWith(a, b) || isUpWith(b, a))))
      sender.point.formerlyStuck.set(pairKey(sender.systemId, other.systemId), [
        { ...own[0] },
        { ...theirs[0] },
      ]);
  }
}

export class Interfaces {
  readonly points = new Map<string, CapturePoint>();
  /** By system ID. */
  readonly all = new Map<string, Interface[]>();
  /** By system ID, the network namespace that its first hello left. */
  readonly namespaces = new Map<string, string>();
  /** Points with no VLAN, tunnel or instance, by port or file and then by interface. It saves building their key. */
  private readonly plainPoints = new Map<Port | string | undefined, Map<string | undefined, CapturePoint>>();
  /** A hello that repeats has the same link and TLV objects as before. */
  private readonly lastByLink = new WeakMap<LinkInfo, HelloState>();

  constructor(private readonly onChange: (before: HelloState, after: HelloState) => void) {}

  pointOf(packet: Packet): CapturePoint {
    const { link, tlvs, file } = packet.record;
    const instance = first(tlvs, instanceId)?.instance ?? 0;
    if (instance !== 0 || link.vlans.length > 0 || link.tunnels.length > 0)
      return this.pointByKey(packet, instance);
    const byName = getOrAdd(this.plainPoints, packet.frame.port ?? file, () => new Map());
    return getOrAdd(byName, link.interface, () => this.pointByKey(packet, 0));
  }

  private pointByKey(packet: Packet, instance: number): CapturePoint {
    const wire = wireOf(packet);
    const key = `${wire}|${packet.record.link.vlans.join()}|${instance}`;
    return getOrAdd(this.points, key, () => ({
      key,
      wire,
      portId: packet.frame.port?.id,
      name: nameOf(packet.record),
      namespace: packet.record.link.namespace,
      end: -Infinity,
      isJoinedLate: false,
      interfaces: new Map(),
      byMac: new Map(),
      formerlyStuck: new Map(),
    }));
  }

  /** Who put an LSP or SNP on the link, if its hellos have been heard. */
  senderOf({ interfaces, byMac }: CapturePoint, record: PduRecord): Interface | undefined {
    const { source } = record.link;
    const latest = byMac.get(source);
    if (!('sourceId' in record)) return source === undefined ? undefined : latest;
    const systemId = systemIdOf(record.sourceId);
    return latest?.systemId === systemId ? latest : interfaces.get(`${systemId} ${source}`);
  }

  /** Returns the state that a whole hello leaves. It is a new object if the hello differs from the last. */
  hear(packet: Packet, record: HelloRecord, time: number): HelloState | undefined {
    const last = this.lastByLink.get(record.link);
    const isRepeat =
      last?.record.tlvs === record.tlvs &&
      last.record.file === record.file &&
      last.sender.point.portId === packet.frame.port?.id;
    const sender = isRepeat ? last.sender : isWhole(packet) && this.interfaceOf(packet, record, time);
    if (!sender) return undefined;
    sender.point.end = time;
    if (!isRepeat) sender.point.byMac.set(sender.mac, sender);
    let hello = sender.hellos.get(record.level ?? 'p2p');
    if (hello && (hello.record.tlvs === record.tlvs || Buffer.compare(hello.bytes, packet.bytes) === 0))
      advance(hello, record, time, false);
    else hello = this.change(sender, packet, record, time);
    if (hello !== last) this.lastByLink.set(record.link, hello);
    return hello;
  }

  private change(sender: Interface, packet: Packet, record: HelloRecord, time: number): HelloState {
    const { point, hellos } = sender;
    rememberStuck(sender, time);
    const hello = changed(sender, packet, record, time);
    const before = hellos.get(hello.kind);
    if (point.interfaces.size === 1 && hellos.size === 0) point.isJoinedLate = hearsAnybody(hello);
    // An interface has one network type at a time.
    for (const kind of hellos.keys()) if ((kind === 'p2p') !== (hello.kind === 'p2p')) hellos.delete(kind);
    hellos.set(hello.kind, hello);
    for (const systemId of neighborsOf(hello)) sender.neighbors.add(systemId);
    this.findCopies(hello);
    if (before) this.onChange(before, hello);
    return hello;
  }

  private interfaceOf(packet: Packet, { sourceId: systemId, link }: HelloRecord, time: number): Interface {
    const point = this.pointOf(packet);
    return getOrAdd(point.interfaces, `${systemId} ${link.source}`, () => {
      if (link.namespace && link.direction === 'sent' && !this.all.has(systemId))
        this.namespaces.set(systemId, link.namespace);
      const made: Interface = {
        point,
        systemId,
        mac: link.source,
        first: time,
        hellos: new Map(),
        neighbors: new Set(),
        copies: new Set(),
        databases: new Map(),
      };
      getOrAdd(this.all, systemId, () => []).push(made);
      return made;
    });
  }

  private findCopies({ sender, kind, bytes }: HelloState): void {
    for (const other of this.all.get(sender.systemId) ?? []) {
      const theirs =
        other.mac === sender.mac && other.point.wire !== sender.point.wire && other.hellos.get(kind);
      if (!theirs || Buffer.compare(theirs.bytes, bytes) !== 0) continue;
      sender.copies.add(other);
      other.copies.add(sender);
    }
  }
}
