/** A name that `-Y` and `-e` take. */
import type { ValueType } from '../../dissectors/core/codecs.js';
import type { Moment } from '../../dissectors/link/frame.js';
import type { Packet } from '../../dissectors/packet.js';

export type Value = number | string | boolean;

/** A packet, with the times of its file's first frame and of the frame before it. */
export interface Subject {
  packet: Packet;
  first: Moment;
  previous: Moment;
}

export type Needs = readonly string[] | undefined;

export function allNeeds(needs: readonly Needs[]): Needs {
  return needs.includes(undefined) ? undefined : needs.flatMap((names) => names ?? []);
}

export interface FilterField {
  name: string;
  label: string;
  /** A `protocol` can only be tested for presence. */
  type: ValueType | 'protocol' | 'time';
  /** The names of the TLVs that the values come from. Undefined if they may come from any. */
  needs: Needs;
  /** Every occurrence, in wire order. Bytes are in hex. */
  values(subject: Subject): Value[];
  /** Where the printed form is not the value itself. */
  print?(value: Value): string;
}

/** A test that selects packets. */
export interface Criterion {
  passes(subject: Subject): boolean;
  needs: Needs;
}
