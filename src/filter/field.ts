/** A name that `-Y` and `-e` take. */
import type { ValueType } from '../../dissectors/core/codecs.js';
import type { Frame } from '../../dissectors/link/frame.js';
import type { Packet } from '../../dissectors/packet.js';

export type Value = number | string | boolean;

type Moment = Pick<Frame, 'seconds' | 'nanoseconds'>;

/** A packet, with the times of its file's first frame and of the frame before it. */
export interface Subject {
  packet: Packet;
  first: Moment;
  previous: Moment;
}

export interface FilterField {
  name: string;
  label: string;
  /** A `protocol` can only be tested for presence. */
  type: ValueType | 'protocol' | 'time';
  /** Every occurrence, in wire order. Bytes are in hex. */
  values(subject: Subject): Value[];
  /** Where the printed form is not the value itself. */
  print?(value: Value): string;
}
