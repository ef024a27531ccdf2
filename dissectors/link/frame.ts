/** A captured frame, and what its link layers say. */
import type { PrintedFrame } from '../core/printed.js';
import { isoText } from '../core/text.js';

export interface Frame {
  /** As Wireshark numbers it. */
  number: number;
  /** Since 1970; undefined where the input has no times. */
  seconds: number | undefined;
  nanoseconds: number;
  /** How many decimals of a second the file records. */
  digits: number;
  /** A LINKTYPE_ number, or one of those below. */
  linkType: number;
  bytes: Uint8Array;
  /** How long the frame was before the snap length cut it. */
  wireLength: number;
  /** Set in pcapng. */
  port: Port | undefined;
  /** pcapng's comments on the packet, and its flags word: direction, reception type and errors. */
  comments?: string[];
  flags?: number;
  /** For a packet that was put together from IP fragments, their frames. Its own number is that of the last. */
  fragments?: number[];
  /** For an LSP that a router printed. Its number is then that of its first line. */
  text?: PrintedFrame;
}

/** An interface of a pcapng file. */
export interface Port {
  id: number;
  name: string | undefined;
  description?: string;
  comments?: string[];
}

/** A capture from a pipe has the name `-`, and "Standard input" describes it no better. */
export function portName({ name, description }: Port): string | undefined {
  if (name === '-') return description === 'Standard input' ? undefined : description;
  return name ?? description;
}

/** The namespace stands in the description, which other programs keep when they cut or merge a pcapng file. */
export function portInNamespace(id: number, namespace: string, name: string): Port {
  return { id, name: `${namespace}:${name}`, description: `${name} in network namespace ${namespace}` };
}

export function namespaceOf({ description }: Port): string | undefined {
  return description && /^\S+ in network namespace (.+)$/s.exec(description)?.[1];
}

/** As the interface that captured the frame saw it. */
export type Direction = 'sent' | 'received';

export const LINKTYPE_ETHERNET = 1;
/** A PDU with no link header, as pasted from a debug log. No capture format has a number for it. */
export const LINKTYPE_BARE_PDU = -1;

export interface Tunnel {
  type: string;
  /** The VNI, GRE key or ERSPAN session. */
  id?: number;
  source?: string;
  destination?: string;
}

export interface LinkInfo {
  type: string;
  /** The pcapng interface's name, description or number, or the ifindex of SLL2. */
  interface?: string;
  /** The Linux network namespace of that interface, whose name then is `namespace:interface`. */
  namespace?: string;
  direction?: Direction;
  /** MAC addresses, of the innermost Ethernet header. */
  source?: string;
  destination?: string;
  /** Outermost first. */
  vlans: number[];
  tunnels: Tunnel[];
}

export type Moment = Pick<Frame, 'seconds' | 'nanoseconds'>;

export function momentOf({ seconds, nanoseconds }: Moment): Moment {
  return { seconds, nanoseconds };
}

/** In seconds since 1970. */
export function timeOf(frame: Moment): number | undefined {
  return frame.seconds === undefined ? undefined : frame.seconds + frame.nanoseconds / 1e9;
}

const LAST_SECOND_OF_9999 = 253402300799;

export function timeText({ seconds, nanoseconds, digits }: Frame): string | null {
  if (seconds === undefined || seconds < 0 || seconds > LAST_SECOND_OF_9999) return null;
  return isoText(seconds, nanoseconds, digits);
}
