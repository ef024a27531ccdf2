/** Which routers are at the ends of a captured link, by the hellos on it. */
import type { DecodeOptions } from '../../dissectors/core/options.js';
import type { LinkInfo } from '../../dissectors/link/frame.js';
import { isHello, type PduRecord } from '../../dissectors/pdu/record.js';
import { Conversation } from '../network/conversation/conversation.js';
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
interface Sender {
  systemId: string;
  place: string;
  vlans: string;
  isPointToPoint: boolean;
  families: Family[] | undefined;
}

function placeOf({ file = '', link }: Captured): string {
  return `${file}|${link.interface ?? ''}|${link.vlans.join()}`;
}

export class LinkRouters {
  private readonly byMac = new Map<string | undefined, Sender[]>();
  private readonly byPlace = new Map<string, Sender[]>();

  /** Returns whether the PDU shows a new interface. */
  hear(record: PduRecord): boolean {
    if (!isHello(record) || record.partial) return false;
    const [place, systemId] = [placeOf(record), record.sourceId];
    const alike = getOrAdd(this.byMac, record.link.source, () => []);
    if (alike.some((each) => each.place === place && each.systemId === systemId)) return false;
    const sender = {
      systemId,
      place,
      vlans: record.link.vlans.join(),
      isPointToPoint: record.pdu !== 'lan-hello',
      families: familiesIn(record.tlvs),
    };
    alike.push(sender);
    getOrAdd(this.byPlace, place, () => []).push(sender);
    return true;
  }

  endsOf(frame: Captured, family: Family | undefined): LinkEnds {
    const { source, destination } = frame.link;
    const sender = this.senderAt(source, frame, family);
    const from = sender?.systemId;
    if (destination !== undefined) return { from, to: this.senderAt(destination, frame, family)?.systemId };
    // A cooked header names only the sender, which is enough on a point-to-point link of its own.
    const onLink = sender?.isPointToPoint ? (this.byPlace.get(sender.place) ?? []) : [];
    const others = distinct(onLink.map(({ systemId }) => systemId)).filter((id) => id !== from);
    return { from, to: others.length === 1 ? others[0] : undefined };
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
  return new Network({ ...known, conversation: new Conversation(decoding), absent: [], refused: 0 });
}
