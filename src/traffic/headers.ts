/** What one frame says of where its packet is to go, and the numbers by which frames are told apart quickly. */
import { readUint } from '../../dissectors/core/codecs.js';
import { malformed } from '../../dissectors/core/generic-rules.js';
import { ipv4Text, ipv6Text, macText } from '../../dissectors/core/text.js';
import type { LinkInfo } from '../../dissectors/link/frame.js';
import { describeLink } from '../../dissectors/link/link-types.js';
import type { Carrier } from '../../dissectors/packet.js';
import { dissectTraffic, type TrafficHeaders } from '../../dissectors/traffic/dissect.js';
import {
  ETHERNET,
  IPV4,
  IPV6,
  isSteered,
  lengthOf,
  type Layout,
  layoutOf,
  SRH,
} from '../../dissectors/traffic/layout.js';
import type { DataPlane } from '../../dissectors/traffic/record.js';
import type { Packet } from '../routing/dataplane/packet.js';
import { type Damage, damageOf, isMislabelled, lengthError, sourceDamageOf } from './damage.js';

/** The same for all frames that differ only in their hop limit, flow label and payload. */
export interface FrameHeaders extends Pick<TrafficHeaders, 'ipv6' | 'routing'> {
  hash: number;
  /** Undefined for plain IPv4. */
  dataPlane: DataPlane | undefined;
  /** It has labels, a routing header or an outer header. Without, only the database can tell it from plain IPv6. */
  steered: boolean;
  /** For the forwarding step. Undefined for plain IPv4. */
  packet: Packet | undefined;
  /** How many outer IP headers it has, and whether an IP packet is inside them. */
  depth: number;
  hasInner: boolean;
  damage: Damage | undefined;
  labels: readonly number[];
  /** Of the outer packet, or of the one under the labels. */
  family: 4 | 6 | undefined;
  link: LinkInfo;
  file: string | undefined;
}

/** 52 bits, so that two of a million packets are not likely to share one. */
export class Hash {
  private low = 0x811c9dc5 | 0;
  private high = 0x2545f491;

  word(value: number): this {
    this.low = Math.imul(this.low ^ value, 0x9e3779b1);
    this.low ^= this.low >>> 15;
    this.high = Math.imul(this.high + value, 0x85ebca6b);
    this.high ^= this.high >>> 13;
    return this;
  }

  /** Bytes that were not captured count as zero. */
  bytes(bytes: Uint8Array, at: number, size: number): this {
    const end = Math.min(at + size, bytes.length);
    for (; at + 4 <= end; at += 4)
      this.word((bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3]);
    for (; at < end; at++) this.word(bytes[at]);
    return this;
  }

  hash(value: number): this {
    return this.word(value | 0).word((value / 2 ** 32) | 0);
  }

  get value(): number {
    return (this.high >>> 12) * 2 ** 32 + (this.low >>> 0);
  }
}

export function layoutIn({ frame, path, pduOffset }: Carrier): Layout | undefined {
  return layoutOf(frame.bytes, pduOffset, path.srAt >= 0 && path.srIsStack, frame.wireLength);
}

function ethernetAt({ path }: Carrier): number {
  return path.srAt >= 0 ? path.srEthernetAt : path.ethernetAt;
}

/** The link that the packet itself is on, without what it carries. */
export function linkOf(carrier: Carrier): LinkInfo {
  const { frame, path } = carrier;
  const link = describeLink(frame, path);
  if (path.srAt < 0) return link;
  const at = ethernetAt(carrier);
  const senderAt = at >= 0 ? at + 6 : path.senderAt;
  return {
    ...link,
    source: senderAt >= 0 ? macText(frame.bytes, senderAt) : undefined,
    destination: at >= 0 ? macText(frame.bytes, at) : undefined,
    vlans: link.vlans.filter((_, i) => path.vlanTags[i] < path.srAt),
    tunnels: link.tunnels.slice(0, path.srTunnels),
  };
}

const PAYLOADS: Record<number, Packet['payload']> = { [IPV4]: 4, [IPV6]: 6, [ETHERNET]: 'ethernet' };

function packetOf({ ipv6, routing, mpls }: TrafficHeaders, { outer }: Layout): Packet | undefined {
  if (mpls) return { dataPlane: 'sr-mpls', labels: mpls.labels.map(({ label }) => label) };
  if (!ipv6 || !outer) return undefined;
  const {
    type,
    segmentsLeft: left = 0,
    segmentList: list = [],
    lastEntry = 0,
    sids = [],
    length = 0,
  } = routing ?? {};
  const plain = { destination: ipv6.destination, payload: PAYLOADS[outer.protocol] };
  if (routing && type !== SRH) return { ...plain, dataPlane: 'crh', crh: { sids, left, length } };
  return { ...plain, dataPlane: 'srv6', srh: routing && { list, size: lastEntry + 1, left } };
}

const MOST_REMEMBERED = 8192;

/** Decodes the same headers only once. */
export class HeaderCache {
  private readonly known = new Map<number, FrameHeaders>();

  of(carrier: Carrier & { file?: string }, layout: Layout): FrameHeaders {
    const { frame, path, file } = carrier;
    const { bytes } = frame;
    const { at, labels, outer, inner, depth } = layout;
    // A mirror may cut its copy of a frame.
    const end = path.srTunnels > 0 ? Infinity : Math.max(frame.wireLength, bytes.length);
    const steered = isSteered(layout);
    const sum = new Hash().word(depth);
    if (steered)
      sum
        .word(lengthError(bytes, layout, end))
        .word(Number(isMislabelled(bytes, layout)) + 2 * Number(inner !== outer));
    if (ethernetAt(carrier) >= 0) sum.bytes(bytes, ethernetAt(carrier), 12);
    else if (path.senderAt >= 0) sum.bytes(bytes, path.senderAt, 6);
    else sum.word(frame.port?.id ?? 0);
    for (const tag of path.vlanTags) sum.word(readUint(bytes, tag, 2) & 0xfff);
    for (let i = 0; i < labels; i++) sum.word(readUint(bytes, at + 4 * i, 3) >> 4);
    if (outer?.version === 6)
      sum.word(outer.protocol in PAYLOADS ? outer.protocol : 0).bytes(bytes, outer.sourceAt, 32);
    if (outer && outer.routingAt >= 0) {
      const { routingAt } = outer;
      // An SRH's TLVs may differ from packet to packet.
      const size = bytes[routingAt + 2] === SRH ? 16 * (bytes[routingAt + 4] + 1) : 8 * bytes[routingAt + 1];
      sum.bytes(bytes, routingAt + 1, Math.min(size, 8 * bytes[routingAt + 1]) + 7);
    }
    const hash = sum.value;
    const known = this.known.get(hash);
    if (known) return known;

    const { headers: decoded = {}, diagnostics = [] } =
      outer?.version === 4 ? {} : dissectTraffic(frame, layout, {});
    const packet = packetOf(decoded, layout);
    const flaw = diagnostics.find(({ rule }) => rule === malformed.name);
    const damage = flaw && {
      text: `the ${decoded.routing ? 'routing ' : ''}header is malformed: ${flaw.message}`,
      offset: flaw.offset,
      reference: flaw.reference ?? malformed.reference,
    };
    const headers: FrameHeaders = {
      hash,
      dataPlane: packet?.dataPlane === 'ip' ? undefined : packet?.dataPlane,
      steered,
      packet,
      depth,
      hasInner: inner !== outer,
      damage: steered
        ? (damageOf(bytes, layout, end) ?? damage ?? sourceDamageOf(decoded.ipv6?.source))
        : undefined,
      ipv6: decoded.ipv6,
      routing: decoded.routing,
      labels: packet?.labels ?? [],
      family: (outer ?? layout.inner)?.version,
      link: linkOf(carrier),
      file,
    };
    if (this.known.size >= MOST_REMEMBERED) this.known.clear();
    this.known.set(hash, headers);
    return headers;
  }
}

/** The same on every link that a packet crosses, whatever is put around it or taken off. */
export function identityOf(bytes: Uint8Array, { outer, inner, payloadAt }: Layout, isCut: boolean): number {
  const sum = new Hash();
  // A snap length leaves less of the payload where there are more headers.
  const most = isCut ? 8 : 32;
  if (!inner) return sum.bytes(bytes, payloadAt, 2 * most).value;
  const { at, version } = inner;
  const length = at + lengthOf(bytes, at) - inner.payloadAt;
  // An outer length that is too small has the next router cut the rest off.
  const outerLength = outer ? lengthOf(bytes, outer.at) : 0;
  const room = outer && outerLength > 40 ? outer.at + outerLength - inner.payloadAt : most;
  if (version === 4) sum.bytes(bytes, at + 4, 4).bytes(bytes, at + 12, 8);
  else sum.word(readUint(bytes, at + 1, 3) & 0xfffff).bytes(bytes, at + 8, 16);
  return sum.word(length).bytes(bytes, inner.payloadAt, Math.min(most, length, room)).value;
}

export function hopLimitOf(bytes: Uint8Array, { at, outer }: Layout): number {
  return bytes[at + (!outer ? 3 : outer.version === 4 ? 8 : 7)];
}

export interface Ends {
  /** Null where labels carry something other than IP. */
  source: string | null;
  destination: string | null;
}

export function endsOf(bytes: Uint8Array, { inner }: Layout): Ends {
  if (!inner) return { source: null, destination: null };
  const text = inner.version === 4 ? ipv4Text : ipv6Text;
  return { source: text(bytes, inner.sourceAt), destination: text(bytes, inner.finalAt) };
}
