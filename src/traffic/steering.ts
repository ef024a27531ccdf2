/** What one frame says of where its packet is to go, and the numbers by which frames are told apart quickly. */
import { readUint } from '../../dissectors/core/codecs.js';
import { ipv4Text, ipv6Text, macText } from '../../dissectors/core/text.js';
import type { LinkInfo } from '../../dissectors/link/frame.js';
import { describeLink } from '../../dissectors/link/link-types.js';
import type { Carrier } from '../../dissectors/packet.js';
import { dissectTraffic, type TrafficHeaders } from '../../dissectors/traffic/dissect.js';
import { isEncapsulated, isSteered, type Layout, layoutOf, SRH } from '../../dissectors/traffic/layout.js';
import type { DataPlane } from '../../dissectors/traffic/record.js';

/** The same for all frames that differ only in their hop limit, flow label and payload. */
export interface Steering extends Pick<TrafficHeaders, 'ipv6' | 'routing'> {
  hash: number;
  /** Undefined for plain IPv4. */
  dataPlane: DataPlane | undefined;
  /** It has labels, a routing header or an outer header. Without, only the database can tell it from plain IPv6. */
  steered: boolean;
  encapsulates: boolean;
  labels: number[];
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
  return layoutOf(frame.bytes, pduOffset, path.srAt >= 0 && path.srIsStack);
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

const MOST_REMEMBERED = 8192;

/** Decodes each steering once. */
export class Steerings {
  private readonly known = new Map<number, Steering>();

  of(carrier: Carrier & { file?: string }, layout: Layout): Steering {
    const { frame, path, file } = carrier;
    const { bytes } = frame;
    const { at, labels, outer } = layout;
    const sum = new Hash();
    if (ethernetAt(carrier) >= 0) sum.bytes(bytes, ethernetAt(carrier), 12);
    else if (path.senderAt >= 0) sum.bytes(bytes, path.senderAt, 6);
    else sum.word(frame.port?.id ?? 0);
    for (const tag of path.vlanTags) sum.word(readUint(bytes, tag, 2) & 0xfff);
    for (let i = 0; i < labels; i++) sum.word(readUint(bytes, at + 4 * i, 3) >> 4);
    if (outer?.version === 6)
      sum.word(Number(isEncapsulated(outer.protocol))).bytes(bytes, outer.sourceAt, 32);
    if (outer && outer.routingAt >= 0) {
      const { routingAt } = outer;
      // An SRH's TLVs may differ from packet to packet.
      const size = bytes[routingAt + 2] === SRH ? 16 * (bytes[routingAt + 4] + 1) : 8 * bytes[routingAt + 1];
      sum.bytes(bytes, routingAt + 1, Math.min(size, 8 * bytes[routingAt + 1]) + 7);
    }
    const hash = sum.value;
    const known = this.known.get(hash);
    if (known) return known;

    const { ipv6, routing, mpls }: TrafficHeaders =
      outer?.version === 4 ? {} : dissectTraffic(frame, layout, {}).headers;
    const steering: Steering = {
      hash,
      dataPlane: mpls ? 'sr-mpls' : routing && routing.type !== SRH ? 'crh' : ipv6 && 'srv6',
      steered: isSteered(layout),
      encapsulates: outer !== undefined && isEncapsulated(outer.protocol),
      ipv6,
      routing,
      labels: mpls?.labels.map(({ label }) => label) ?? [],
      family: (outer ?? layout.inner)?.version,
      link: linkOf(carrier),
      file,
    };
    if (this.known.size >= MOST_REMEMBERED) this.known.clear();
    this.known.set(hash, steering);
    return steering;
  }
}

/** The same on every link that a packet crosses, whatever is put around it or taken off. */
export function identityOf(bytes: Uint8Array, { inner, payloadAt }: Layout, isCut: boolean): number {
  const sum = new Hash();
  // A snap length leaves less of the payload where there are more headers.
  const most = isCut ? 8 : 32;
  if (!inner) return sum.bytes(bytes, payloadAt, 2 * most).value;
  const { at, version } = inner;
  const end = version === 4 ? at + readUint(bytes, at + 2, 2) : at + 40 + readUint(bytes, at + 4, 2);
  const length = end - inner.payloadAt;
  if (version === 4) sum.bytes(bytes, at + 4, 4).bytes(bytes, at + 12, 8);
  else sum.word(readUint(bytes, at + 1, 3) & 0xfffff).bytes(bytes, at + 8, 16);
  return sum.word(length).bytes(bytes, inner.payloadAt, Math.min(most, length)).value;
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
