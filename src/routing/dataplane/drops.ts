/** Why a router drops a packet, as a code and in words. */
import { familyOf } from '../../../dissectors/core/address.js';
import type { Network } from '../../network/model/network.js';
import { refusesLabelled } from './mpls.js';
import type { DropReason, Packet } from './packet.js';
import { behaviorTitle, type Segment } from './segment.js';

export interface Drop {
  reason: DropReason;
  at: string;
  segment: Segment;
  packet: Packet;
  /** The next hop that has no label for the segment. */
  neighbor?: string;
}

export const DROP_REFERENCES: Record<DropReason, string> = {
  'no-route': 'RFC 8754 §4.2',
  'no-family': 'RFC 8754 §4.2',
  'no-srgb': 'RFC 8660 §2.10.1',
  'unknown-sid': 'RFC 8986 §3.3',
  'withdrawn-sid': 'RFC 9256 §5.1',
  'bad-segments-left': 'RFC 8754 §4.3.1.1',
  'not-last-segment': 'RFC 8986 §4.4',
  'wrong-payload': 'RFC 8986 §4.1.1',
  'no-decapsulation': 'RFC 8986 §4.16.3',
};

export function dropText(network: Network, { reason, at, segment, packet, neighbor = '' }: Drop): string {
  const { sid, target = String(sid), index } = segment;
  const name = network.name(at);
  const own = `${sid} of ${name}, ${behaviorTitle(segment)},`;
  switch (reason) {
    case 'no-route':
      return `${name} has no route to ${target}`;
    case 'no-family':
      return `${name} does not forward IPv${familyOf(target)}`;
    case 'no-srgb': {
      const family = familyOf(target);
      const lack = network.nodesOf(neighbor).some((node) => refusesLabelled(node, family))
        ? `does not advertise SR-MPLS for IPv${family}`
        : `has no SRGB that holds index ${index}`;
      return `${network.name(neighbor)} ${lack}, so ${name} has no label to send it for ${target}`;
    }
    case 'unknown-sid':
      return `no router advertises ${sid}`;
    case 'withdrawn-sid':
      return `${sid} was withdrawn`;
    case 'bad-segments-left':
      return `Segments Left is ${(packet.srh ?? packet.crh)?.left}, which is beyond the list`;
    case 'not-last-segment':
      return `the SID ${own} has to be the last segment`;
    case 'wrong-payload':
      return `the last SID ${own} cannot decapsulate ${packet.payload === 'ethernet' ? 'Ethernet' : `IPv${packet.payload}`}`;
    case 'no-decapsulation':
      return `the last SID ${own} cannot decapsulate without the USD flavor`;
  }
}

export function citedDropText(network: Network, drop: Drop): string {
  return `${dropText(network, drop)} (${DROP_REFERENCES[drop.reason]})`;
}
