/** Where the headers of an SR packet lie. It notes only offsets, since a capture may have millions of them. */
import { readUint } from '../core/codecs.js';

export const [SRH, CRH_16, CRH_32] = [4, 5, 6];
const [HOP_BY_HOP, ROUTING, DESTINATION_OPTIONS] = [0, 43, 60];
export const [IPV4, IPV6, ETHERNET] = [4, 41, 143];
const ICMPV6 = 58;
const VLAN_TYPES = [0x8100, 0x88a8];
/** What may follow a short packet in its frame: Ethernet's padding, and a checksum or timestamp. */
const MOST_TRAILING = 48;
const MAX_NESTING = 8;

export function isSegmentRouting(routingType: number): boolean {
  return routingType >= SRH && routingType <= CRH_32;
}

/** Whether the protocol is one that a head-end encapsulates. */
export function isEncapsulated(protocol: number): boolean {
  return protocol === IPV4 || protocol === IPV6 || protocol === ETHERNET;
}

export interface IpPacket {
  at: number;
  version: 4 | 6;
  sourceAt: number;
  /** With an SRH, that is its last segment. */
  finalAt: number;
  /** Of an SRH or CRH; -1 without one. */
  routingAt: number;
  /** What follows the extension headers, and where. */
  protocol: number;
  payloadAt: number;
}

export interface Layout {
  at: number;
  /** How many entries of a label stack were captured. */
  labels: number;
  /** Undefined for a label stack. */
  outer: IpPacket | undefined;
  /** The innermost packet, which is the outer one where nothing is encapsulated. */
  inner: IpPacket | undefined;
  /** How many packets and Ethernet frames are encapsulated in IP headers, one in another. */
  depth: number;
  /** What follows the labels, or the outer packet's headers. */
  payloadAt: number;
}

function ipPacketAt(bytes: Uint8Array, at: number): IpPacket | undefined {
  const version = bytes[at] >> 4;
  if (version === 4 && at + 20 <= bytes.length) {
    const payloadAt = at + 4 * Math.max(5, bytes[at] & 15);
    return {
      at,
      version,
      sourceAt: at + 12,
      finalAt: at + 16,
      routingAt: -1,
      protocol: bytes[at + 9],
      payloadAt,
    };
  }
  if (version !== 6 || at + 40 > bytes.length) return undefined;
  let protocol = bytes[at + 6];
  let payloadAt = at + 40;
  let routingAt = -1;
  while (
    (protocol === HOP_BY_HOP || protocol === ROUTING || protocol === DESTINATION_OPTIONS) &&
    payloadAt + 4 <= bytes.length
  ) {
    if (protocol === ROUTING && routingAt < 0 && isSegmentRouting(bytes[payloadAt + 2]))
      routingAt = payloadAt;
    protocol = bytes[payloadAt];
    payloadAt += 8 * (bytes[payloadAt + 1] + 1);
  }
  const hasList = routingAt >= 0 && bytes[routingAt + 2] === SRH && routingAt + 24 <= bytes.length;
  return {
    at,
    version,
    sourceAt: at + 8,
    finalAt: hasList ? routingAt + 8 : at + 24,
    routingAt,
    protocol,
    payloadAt,
  };
}

/** Of the whole IP packet at `at`, as its header has it. */
export function lengthOf(bytes: Uint8Array, at: number): number {
  if (at + 6 > bytes.length) return 0;
  return bytes[at] >> 4 === 4 ? readUint(bytes, at + 2, 2) : 40 + readUint(bytes, at + 4, 2);
}

function packetInEthernet(bytes: Uint8Array, at: number): IpPacket | undefined {
  at += 12;
  while (VLAN_TYPES.includes(readUint(bytes, at, 2))) at += 4;
  const type = readUint(bytes, at, 2);
  const packet = ipPacketAt(bytes, at + 2);
  return type === (packet?.version === 4 ? 0x0800 : 0x86dd) ? packet : undefined;
}

function packetIn(bytes: Uint8Array, { protocol, payloadAt }: IpPacket): IpPacket | undefined {
  if (!isEncapsulated(protocol)) return undefined;
  return protocol === ETHERNET ? packetInEthernet(bytes, payloadAt) : ipPacketAt(bytes, payloadAt);
}

/**
 * Labels do not say what they carry, and a MAC address may start like an IP header (RFC 4928 §2). So the length has to
 * fit the frame. A pseudowire may have a control word, which starts with 0 (RFC 4385 §3).
 */
function packetUnderLabels(bytes: Uint8Array, at: number, end: number): IpPacket | undefined {
  const spareOf = (packet: IpPacket | undefined): number =>
    packet && (packet.version === 6 || (bytes[packet.at] & 15) >= 5)
      ? end - packet.at - lengthOf(bytes, packet.at)
      : -1;
  const bare = ipPacketAt(bytes, at);
  if (spareOf(bare) === 0) return bare;
  return [
    bytes[at] >> 4 === 0 ? packetInEthernet(bytes, at + 4) : undefined,
    packetInEthernet(bytes, at),
    bare,
  ].find((packet) => spareOf(packet) >= 0 && spareOf(packet) <= MOST_TRAILING);
}

/**
 * Of the label stack or IP packet at `at`, in a frame that ended at `end` on the wire. Undefined if not even its first
 * header was captured.
 */
export function layoutOf(
  bytes: Uint8Array,
  at: number,
  isStack: boolean,
  end = bytes.length,
): Layout | undefined {
  let labels = 0;
  for (let bottom = !isStack; !bottom && at + 4 * labels + 4 <= bytes.length; labels++)
    bottom = (bytes[at + 4 * labels + 2] & 1) === 1;
  let inner = isStack
    ? packetUnderLabels(bytes, at + 4 * labels, Math.max(end, bytes.length))
    : ipPacketAt(bytes, at);
  const outer = isStack ? undefined : inner;
  if (!outer && labels === 0) return undefined;
  let depth = 0;
  for (let next; depth < MAX_NESTING && inner && (next = packetIn(bytes, inner)); depth++) inner = next;
  if (inner && isEncapsulated(inner.protocol)) depth++;
  return { at, labels, outer, inner, depth, payloadAt: outer?.payloadAt ?? at + 4 * labels };
}

/** The packet that an ICMPv6 error quotes (RFC 4443 §2.1, §3). */
export function quotedIn(bytes: Uint8Array, { outer }: Layout): Layout | undefined {
  if (outer?.protocol !== ICMPV6 || outer.routingAt >= 0 || !(bytes[outer.payloadAt] < 128)) return undefined;
  return layoutOf(bytes, outer.payloadAt + 8, false);
}

/** Whether its headers alone suggest segments. */
export function isSteered({ outer }: Layout): boolean {
  return !outer || outer.routingAt >= 0 || (outer.version === 6 && isEncapsulated(outer.protocol));
}
