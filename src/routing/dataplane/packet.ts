/** The headers by which a router forwards a packet, and what is left of them after each segment. */
import type { DataPlane } from '../../../dissectors/traffic/record.js';
import type { Family } from '../../network/model/families.js';
import type { Demand } from './msd.js';
import type { Segment } from './segment.js';

export interface Srh {
  /** The last segment first. It is shorter than `size` where a capture cut the header. */
  list: readonly string[];
  size: number;
  left: number;
}

export interface Crh {
  sids: readonly number[];
  left: number;
  /** Hdr Ext Len. */
  length: number;
}

export interface Packet {
  /** `ip` once no segment steers it. */
  dataPlane: DataPlane | 'ip';
  /** From the top. */
  labels?: readonly number[];
  /** Of the outer IP header, or the one under the labels. A prefix stands for any of its addresses. */
  destination?: string;
  srh?: Srh;
  crh?: Crh;
  /** What the outer IPv6 header encapsulates, and where that is going. */
  payload?: Family | 'ethernet';
  innerDestination?: string;
}

export type DropReason =
  | 'no-route'
  | 'no-family'
  | 'no-srgb'
  | 'unknown-sid'
  | 'withdrawn-sid'
  | 'bad-segments-left'
  | 'not-last-segment'
  | 'wrong-payload'
  | 'no-decapsulation';

/** What the router at the end of a segment does. */
export interface Completion {
  /** Undefined if the packet ends there. Beside `drop`, it only serves to name the later segments. */
  next?: Packet;
  /** The index of the routing header's entry that it loads. */
  entry?: number;
  drop?: DropReason;
  /** IS-IS does not say what the SID does, and `next` is the likeliest. */
  isGuess?: boolean;
  demands?: Demand[];
}

export interface Stage extends Completion {
  segment: Segment;
  /** While that segment is active. */
  packet: Packet;
}
