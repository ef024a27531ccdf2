/** The record of an SR packet: what `--traffic --json` prints on one line. */
import { type Key, keysOf } from '../core/field.js';
import type { Diagnostic } from '../core/record.js';
import type { Origin } from '../pdu/record.js';
import type { TrafficHeaders } from './dissect.js';
import { ipv6Header, labelStack, routingHeader } from './headers.js';

export type DataPlane = 'srv6' | 'crh' | 'sr-mpls';

/**
 * `service`: a router's own, which IS-IS does not list. `unknown`: in a range that IS-IS hands out, and nobody's.
 * `other`: IS-IS has nothing to say of it.
 */
export type Standing = 'advertised' | 'service' | 'withdrawn' | 'unknown' | 'other';

interface Router {
  systemId: string;
  hostname: string | null;
  label?: string;
}

/** What the database says of a segment. */
export interface SegmentFacts {
  /** An address, a label or a CRH SID. */
  sid: string | number;
  standing: Standing;
  /** Null where IS-IS does not say. */
  behaviorName: string | null;
  behavior?: number;
  /** Of its owner. */
  systemId: string | null;
  hostname: string | null;
  label?: string;
  /** Where an adjacency leads. */
  neighbor?: Router;
  /** Of a label in the SRGB. */
  index?: number;
  algorithm?: number;
  /** What a CRH SID maps to. */
  address?: string;
  /** The headers allow two readings, and the frames do not decide. */
  ambiguous?: true;
  /** All that in words. */
  meaning: string;
}

export interface SegmentRecord extends SegmentFacts {
  /** Its index in the routing header or label stack; undefined if it is in the destination alone. */
  entry?: number;
  active: boolean;
}

export interface TrafficRecord extends Origin, TrafficHeaders {
  /** A pcapng file's comments on the frame. */
  comments?: string[];
  dataPlane: DataPlane;
  /** The routers at the ends of the link, if their hellos have been heard. */
  from: Router | null;
  to: Router | null;
  /** In travel order. */
  segments: SegmentRecord[];
  diagnostics: Diagnostic[];
}

const text = (key: string, label: string): Key => ({ key, label, type: 'string' });
const object = (key: string, children: Key[]): Key => ({ key, label: key, type: 'object', children });
const router = (whose: string): Key[] => [
  { key: 'systemId', label: `${whose}: system ID`, type: 'id' },
  text('hostname', `${whose}: hostname`),
];

export const TRAFFIC_KEYS: Key[] = [
  text('dataPlane', 'srv6, crh or sr-mpls'),
  object('from', router('The sender')),
  object('to', router('The receiver')),
  object('ipv6', keysOf(ipv6Header)),
  object('routing', keysOf(routingHeader)),
  object('mpls', keysOf(labelStack)),
  object('inner', [text('source', 'Inner source'), text('destination', 'Inner destination')]),
  object('segments', [
    text('standing', 'Segment: advertised, service, withdrawn, unknown or other'),
    text('behaviorName', 'Segment: behavior, by name'),
    { key: 'behavior', label: 'Segment: behavior', type: 'integer' },
    ...router("A segment's owner"),
    { key: 'ambiguous', label: 'Segment: it can be read in two ways', type: 'boolean' },
    text('meaning', 'Segment, in words'),
  ]),
];
