/** A name that `-Y` and `-e` take. */
import type { ValueType } from '../../dissectors/core/codecs.js';
import type { Moment } from '../../dissectors/link/frame.js';
import type { Packet } from '../../dissectors/packet.js';
import type { TrafficRecord } from '../../dissectors/traffic/record.js';

export type Value = number | string | boolean;

/** A packet, with the times of its file's first frame and of the frame before it. */
export interface Subject {
  packet: Packet;
  /** Set for an SR packet. It is then the packet's record too, which has no PDU's keys. */
  traffic?: TrafficRecord;
  first: Moment;
  previous: Moment;
  listing?: OutputState;
}

/** What the columns and `frame.time_delta_displayed` take from the output that the packet is part of. */
export interface OutputState {
  /** As `-t`. */
  timeFormat?: string;
  numeric?: boolean;
  lastShown?: Moment;
}

export type Needs = readonly string[] | undefined;

/** What has to be decoded before raw bytes may be shown. */
export const SECRET_HOLDERS = ['authentication', 'obsolete-authentication'];

export function allNeeds(needs: readonly Needs[]): Needs {
  return needs.includes(undefined) ? undefined : needs.flatMap((names) => names ?? []);
}

export interface FilterField {
  name: string;
  label: string;
  /** A `protocol` has no value to compare. */
  type: ValueType | 'protocol' | 'time';
  /** The names of the TLVs that the values come from. Undefined if they may come from any. */
  needs: Needs;
  /** Every occurrence, in wire order. Bytes are in hex. */
  values(subject: Subject): Value[];
  /** Where the printed form is not the value itself. */
  print?(value: Value): string;
  /** For a protocol, the bytes of each occurrence in hex, to search or slice. They need SECRET_HOLDERS. */
  contents?: (subject: Subject) => string[];
  /** For a protocol that a frame can have more than once, the values in each of its headers. */
  layers?: (subject: Subject) => Value[][];
}

/** A test that selects packets. */
export interface Criterion {
  passes(subject: Subject): boolean;
  needs: Needs;
  /** What to tell the user about how it was read. */
  notices?: string[];
}
