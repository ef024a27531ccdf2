/** Which routers are at the ends of a captured link, by the hellos on it. */
import type { DecodeOptions } from '../../dissectors/core/options.js';
import type { Tlv } from '../../dissectors/core/record.js';
import { first } from '../../dissectors/core/registry.js';
import type { LinkInfo } from '../../dissectors/link/frame.js';
import type { Packet } from '../../dissectors/packet.js';
import { type HelloRecord, isHello } from '../../dissectors/pdu/record.js';
import { threeWay } from '../../dissectors/tlvs.js';
import { Exchange } from '../network/exchange.js';
import { familiesIn, type Family } from '../network/model/families.js';
import { Network, type Observed } from '../network/model/network.js';
import { distinct, getOrAdd } from '../util/collections.js';

/** Where a frame was captured, and the addresses of its link header. */
export interface Captured {
  link: LinkInfo;
  file?: string;
}

export interface LinkEnds {
  from?: string;
  to?: string;
}

/** A router's interface, as one interface of the capture sees it. */
export interface Sender {
  systemId: string;
  place: string;
  /** Interfaces of a pcapng file may have one name. */
  portId: number | undefined;
  vlans: string;
  isPointToPoint: boolean;
  families: Family[] | undefined;
  file: string | undefined;
  mac: string | undefined;
  /** The capture shows its hellos leaving that interface. */
  isSent: boolean;
  /** The times of its first and last hello, and the longest between two. */
  first: number;
  last: number;
  interval: number;
  holdingTime: number;
  /** The circuit IDs of its three-way adjacencies, by neighbor. */
  circuits: Map<string, Set<number | undefined>>;
}

function placeOf({ file = '', link }: Captured): string {
  return `${file}|${link.interface ?? ''}|${link.vlans.join()}`;
}

function heardAt(sender: Sender, time: number): void {
  sender.interval = Math.max(sender.interval, time - sender.last);
  sender.last = time;
}

export class LinkRouters {
  /** A hello that repeats has the same link and TLV objects as before. */
  private readonly lastByLink = new WeakMap<LinkInfo, { tlvs: Tlv[]; sender: Sender }>();
  private readonly byMac = new Map<string | undefined, Sender[]>();
  private readonly bySystem = new Map<string, Sender[]>();
  private readonly byPlace = new Map<string, Sender[]>();

  /** Returns whether the PDU shows a new interface. */
  hear({ record, frame }: Packet, time = 0): boolean {
    if (!isHello(record)) return false;
    const last = this.lastByLink.get(record.link);
    const portId = frame.port?.id;
    if (last?.tlvs !== record.tlvs || last.sender.file !== record.file)
      return this.learn(record, portId, time);
    heardAt(last.sender, time);
    return false;
  }

  private learn(record: HelloRecord, portId: number | undefined, time: number): boolean {
    const { sourceId: systemId, file, link, holdingTime } = record;
    const place = placeOf(record);
    const alike = getOrAdd(this.byMac, link.source, () => []);
    const known = alike.find(
      (each) => each.place === place && each.portId === portId && each.systemId === systemId,
    );
    const sender: Sender = known ?? {
      systemId,
      place,
      portId,
      vlans: link.vlans.join(),
      isPointToPoint: record.pdu !== 'lan-hello',
      families: familiesIn(record.tlvs),
      file,
      mac: link.source,
      isSent: link.direction === 'sent',
      first: time,
      last: time,
      interval: 0,
      holdingTime,
      circuits: new Map(),
    };
    heardAt(sender, time);
    this.lastByLink.set(link, { tlvs: record.tlvs, sender });
    const { neighborId, localCircuitId } = first(record.tlvs, threeWay) ?? {};
    if (neighborId !== undefined) getOrAdd(sender.circuits, neighborId, () => new Set()).add(localCircuitId);
    if (known) return false;
    alike.push(sender);
    getOrAdd(this.byPlace, place, () => []).push(sender);
    getOrAdd(this.bySystem, systemId, () => []).push(sender);
    return true;
  }

  sendersOf(systemId: string): readonly Sender[] {
    return this.bySystem.get(systemId) ?? [];
  }

  /** The systems whose hellos were captured in the same place. */
  membersBeside({ place, portId }: Sender): string[] {
    return (this.byPlace.get(place) ?? []).flatMap((each) => (each.portId === portId ? each.systemId : []));
  }

  /** The point-to-point links to a neighbor among a sender's hellos. Each has one name wherever it is captured. */
  circuitsTo(sender: Sender, neighbor: string): string[] {
    const { isPointToPoint, circuits, mac } = sender;
    if (!isPointToPoint) return [];
    if (circuits.size > 0) return [...(circuits.get(neighbor) ?? [])].map((id) => `${mac} ${id}`);
    return this.onlyNeighborOf(sender) === neighbor ? [`${mac}`] : [];
  }

  /** The router whose own interface was captured. */
  ownerOf(port: Captured): string | undefined {
    const owners = (this.byPlace.get(placeOf(port)) ?? []).filter(({ isSent }) => isSent);
    return owners.length === 1 ? owners[0].systemId : undefined;
  }

  endsOf(frame: Captured, family: Family | undefined): LinkEnds {
    const { source, destination } = frame.link;
    const sender = this.senderAt(source, frame, family);
    const from = sender?.systemId;
    if (destination !== undefined) return { from, to: this.senderAt(destination, frame, family)?.systemId };
    // A cooked header names only the sender, which is enough on a point-to-point link of its own.
    return { from, to: sender?.isPointToPoint ? this.onlyNeighborOf(sender) : undefined };
  }

  private onlyNeighborOf(sender: Sender): string | undefined {
    const others = distinct(this.membersBeside(sender)).filter((id) => id !== sender.systemId);
    return others.length === 1 ? others[0] : undefined;
  }

  /** IS-IS processes may share a MAC address, and differ in interface, VLAN or address family. */
  private senderAt(mac: string | undefined, frame: Captured, family: Family | undefined): Sender | undefined {
    const [place, vlans] = [placeOf(frame), frame.link.vlans.join()];
    let senders = mac === undefined ? [] : (this.byMac.get(mac) ?? []);
    for (const fits of [
      (sender: Sender) => sender.place === place,
      (sender: Sender) => sender.vlans === vlans,
      (sender: Sender) => family !== undefined && sender.families?.includes(family),
    ])
      if (senders.some(fits)) senders = senders.filter(fits);
    return senders.every(({ systemId }) => systemId === senders[0].systemId) ? senders.at(0) : undefined;
  }
}

/** A network that is known by its LSPs alone. */
export function networkOfLsps(
  known: Pick<Observed, 'scopes' | 'hostnames' | 'time' | 'numeric'>,
  decoding: DecodeOptions,
): Network {
  return new Network({ ...known, exchange: new Exchange(decoding), absent: [], refused: 0 });
}
