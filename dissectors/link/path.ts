import type { Direction, Frame } from './frame.js';

export const MAX_TUNNELS = 8;
/** More than any length field can give. */
const LONGEST_FRAME = 0x20000;

/** What a layer returns in place of the PDU's offset. */
export const OTHER = -1;
export const FRAGMENTED = -2;
export const TOO_DEEP = -3;
export const UNSUPPORTED = -4;

/** Reads one header at `at`, and returns where the PDU starts or why there is none. */
export type Layer = (path: Path, at: number) => number;

export interface Crossing {
  type: string;
  id: number | undefined;
  /** Where the addresses of the IP header that carries the tunnel start, and their size; 0 without one. */
  addressesAt: number;
  addressSize: number;
}

/** A header on the way, under Wireshark's name for its protocol. */
export interface Header {
  protocol: string;
  at: number;
}

/** Where the IP header of a fragment starts, its offset and flags stand, and its share of the payload starts. */
export interface Fragment {
  version: 4 | 6;
  at: number;
  offsetAt: number;
  payloadAt: number;
}

/** The way from a frame's first byte to its PDU. It notes only offsets, since most frames turn out not to be IS-IS. */
export class Path {
  bytes: Uint8Array;
  /** Where the innermost layer ended on the wire. */
  wireEnd: number;
  /** Where the bytes that can be of that layer end. */
  private capturedEnd: number;
  /** Where the innermost Ethernet header starts, and each VLAN tag, outermost first. */
  ethernetAt = -1;
  vlanTags: readonly number[] = NONE;
  tunnels: readonly Crossing[] = NONE;
  /** The sender's MAC address in a cooked header. */
  senderAt = -1;
  ifIndex = -1;
  direction: Direction | undefined;
  addressesAt = 0;
  addressSize = 0;
  /** A type/length field of 1501 to 1535, which is neither. */
  invalidLength = 0;
  /** Set with the reason FRAGMENTED. */
  fragment: Fragment | undefined;
  /** The innermost IP header. */
  ipAt = -1;
  /** The first label stack or IPv6 header that may hold segments, and the Ethernet header and tunnels before it. */
  srAt = -1;
  srIsStack = false;
  srEthernetAt = -1;
  srTunnels = 0;

  /** `headers`, if given, is filled with every header that is passed. */
  constructor(
    frame: Frame,
    private readonly headers?: Header[],
  ) {
    this.bytes = frame.bytes;
    this.capturedEnd = frame.bytes.length;
    this.wireEnd = Math.max(frame.wireLength, frame.bytes.length);
  }

  /** Where the captured bytes of the innermost layer end. */
  get end(): number {
    return Math.min(this.capturedEnd, this.wireEnd);
  }

  has(at: number, size: number): boolean {
    return at + size <= this.end;
  }

  u16(at: number): number {
    return (this.bytes[at] << 8) | this.bytes[at + 1];
  }

  enter(protocol: string, at: number): void {
    this.headers?.push({ protocol, at });
  }

  noteSegments(at: number, isStack: boolean): void {
    if (this.srAt >= 0) return;
    this.srAt = at;
    this.srIsStack = isStack;
    this.srEthernetAt = this.ethernetAt;
    this.srTunnels = this.tunnels.length;
  }

  limit(end: number): void {
    if (end < this.wireEnd) this.wireEnd = end;
  }

  /** A mirror may cut its copy of the frame at `at`, so only that frame's own headers say where it ended. */
  mirrored(at: number): void {
    this.capturedEnd = this.end;
    this.wireEnd = at + LONGEST_FRAME;
  }

  /** Enters a tunnel and reads its payload with `inner`. */
  cross(type: string, id: number | undefined, inner: Layer, at: number): number {
    if (this.tunnels.length >= MAX_TUNNELS) return TOO_DEEP;
    this.tunnels = [
      ...this.tunnels,
      { type, id, addressesAt: this.addressesAt, addressSize: this.addressSize },
    ];
    this.addressSize = 0;
    return inner(this, at);
  }
}

const NONE: readonly never[] = [];

export const isis: Layer = (path, at) => (path.has(at, 1) && path.bytes[at] === 0x83 ? at : OTHER);

/** An OSI network-layer PDU, which is IS-IS if its first octet says so. */
export const osi: Layer = (path, at) => {
  path.enter('osi', at);
  return isis(path, at);
};

/** What follows a header, by the number that the header gives. Each layer's file enters its own. */
export const byEtherType = new Map<number, Layer>();
export const byIpProtocol = new Map<number, Layer>();
export const byUdpPort = new Map<number, Layer>();

export function next(table: ReadonlyMap<number, Layer>, code: number, path: Path, at: number): number {
  return table.get(code)?.(path, at) ?? OTHER;
}
