/** What the lines of every dialect say, as TLVs. The layouts are those of `dissectors/tlv/`. */
import type { UnknownPart } from '../../../dissectors/core/printed.js';
import { type Branch, Outline } from './outline.js';
import {
  address,
  behaviorOf,
  must,
  node,
  type Octets,
  prefixOctets,
  prefixOf,
  system,
  uint,
} from './values.js';

export interface Header {
  sequence: number;
  checksum: number;
  lifetime: number;
  /** The octet with the attached and overload bits. An IS type of 0 is one that is not printed. */
  bits: number;
  level?: 1 | 2;
  length?: number;
  systemId?: string;
}

interface PrefixOptions {
  topology?: number;
  down?: boolean;
  external?: boolean;
}

interface Applications {
  legacy?: boolean;
  standard?: number;
  user?: number;
  lengths?: [standard: number, user: number];
}

export const OPAQUE_BEHAVIOR = 65535;
const NO_OPTIONAL_METRICS = [0x80, 0x80, 0x80];
const [VALUE_AND_LOCAL, ADJACENCY_VALUE] = [0x0c, 0x20];

export class LspBuilder extends Outline {
  hostname: string | undefined;
  /** False while a dialect prints what comes before the TLVs. */
  inTlvs = true;
  isEnded = false;
  /** For a dialect that names the topology in a heading. */
  topology = 0;
  private masks: { of: Branch; at: number; size: number; values: Applications } | undefined;

  constructor(
    readonly header: Header,
    shown: Set<UnknownPart>,
  ) {
    super(shown);
  }

  name(hostname: string): void {
    this.hostname ??= hostname;
    this.tlv(137, [...Buffer.from(hostname)]);
  }

  interfaceAddress(text: string): void {
    const octets = address(text);
    this.entry(octets.length === 4 ? 132 : 232, octets);
  }

  routerId(text: string): void {
    const octets = address(text);
    this.tlv(octets.length === 4 ? 134 : 140, octets);
  }

  listTopology(id: number, overload: boolean, attached: boolean): void {
    // Only a router of level 2 can be attached.
    if (attached && !(this.header.bits & 3)) this.header.bits |= 3;
    this.entry(229, uint(id | (overload ? 0x8000 : 0) | (attached ? 0x4000 : 0), 2));
  }

  narrowNeighbor(id: string, metric: string): void {
    must(Number(metric) < 64);
    this.entry(2, [Number(metric), ...NO_OPTIONAL_METRICS, ...node(id)], { lead: [0] });
  }

  neighbor(id: string, metric: string, topology = 0): void {
    const shape = {
      kind: 'neighbor',
      sized: true,
      isLink: true,
      lead: topology ? uint(topology, 2) : [],
    } as const;
    this.entry(topology ? 222 : 22, [...node(id), ...uint(metric, 3)], shape);
  }

  /** `externalMetric` is the I/E bit; `external` chooses the TLV. */
  narrowPrefix(
    text: string,
    metric: string,
    options: PrefixOptions & { externalMetric?: boolean } = {},
  ): void {
    const { length } = prefixOf(text);
    must(Number(metric) < 128);
    const first = Number(metric) | (options.down ? 0x80 : 0) | (options.externalMetric ? 0x40 : 0);
    const mask = uint(2 ** 32 - 2 ** (32 - length), 4);
    this.entry(options.external ? 130 : 128, [first, ...NO_OPTIONAL_METRICS, ...address(text, 4), ...mask]);
  }

  prefix(text: string, metric: string, { topology = 0, down, external }: PrefixOptions = {}): void {
    const prefix = prefixOf(must(text.includes('/') && text));
    const isIpv4 = prefix.family === 4;
    const control = down ? 0x80 : 0;
    const head = isIpv4 ? [control | prefix.length] : [control | (external ? 0x40 : 0), prefix.length];
    const type = isIpv4 ? (topology ? 235 : 135) : topology ? 237 : 236;
    const lead = topology ? uint(topology, 2) : [];
    const body = [...uint(metric, 4), ...head, ...prefixOctets(prefix)];
    this.entry(type, body, { kind: 'prefix', flag: isIpv4 ? 0x40 : 0x20, lead });
  }

  prefixSid(value: string, algorithm: number, flags: number): void {
    const sid = uint(value, (flags & VALUE_AND_LOCAL) === VALUE_AND_LOCAL ? 3 : 4);
    this.sub(this.in('prefix', 'binding'), 3, [flags, algorithm, ...sid], 'prefix-sids');
  }

  binding(text: string, range: string, flags: number, topology = 0): void {
    const prefix = prefixOf(text);
    const body = [flags, 0, ...uint(range, 2), prefix.length, ...prefixOctets(prefix)];
    this.tlv(topology ? 150 : 149, topology ? [...uint(topology, 2), ...body] : body, { kind: 'binding' });
    this.shown.add('bindings');
  }

  locator(text: string, metric: string, algorithm: number, { topology = 0, down }: PrefixOptions): void {
    const prefix = prefixOf(text);
    must(prefix.family === 6 && prefix.length > 0);
    const body = [...uint(metric, 4), down ? 0x80 : 0, algorithm, prefix.length, ...prefixOctets(prefix)];
    this.entry(27, body, { kind: 'locator', sized: true, lead: uint(topology, 2) });
  }

  endSid(sid: string, behavior: string): void {
    const body = [0, ...this.behavior(behavior), ...address(sid, 6)];
    this.sub(this.in('locator'), 5, body, 'end-sids', { kind: 'sid', sized: true });
  }

  endXSid(
    sid: string,
    behavior: string,
    flags: number,
    algorithm: number,
    weight: string,
    lanNeighbor?: string,
  ): void {
    const body = [flags, algorithm, ...uint(weight, 1), ...this.behavior(behavior), ...address(sid, 6)];
    this.linkSid(43, body, 0, lanNeighbor, 'end-x-sids');
  }

  adjacencySid(value: string, flags: number, weight: string, lanNeighbor?: string): void {
    const body = [flags, ...uint(weight, 1), ...uint(value, flags & ADJACENCY_VALUE ? 3 : 4)];
    this.linkSid(31, body, 2, lanNeighbor, 'adjacency-sids');
  }

  /** The type for a LAN is the next one, and has the neighbor at `at`. */
  private linkSid(
    type: number,
    body: Octets,
    at: number,
    neighbor: string | undefined,
    part: UnknownPart,
  ): void {
    if (neighbor) body.splice(at, 0, ...system(neighbor));
    const shape = part === 'end-x-sids' ? ({ kind: 'sid', sized: true } as const) : undefined;
    this.sub(this.in('neighbor'), neighbor ? type + 1 : type, body, part, shape);
  }

  private behavior(name: string): number[] {
    const code = behaviorOf(name.trim());
    if (code === undefined) this.unknown.add('behaviors');
    return uint(code ?? OPAQUE_BEHAVIOR, 2);
  }

  /** Two or all four of the lengths. */
  structure(...lengths: string[]): void {
    this.extend(
      this.in('sid'),
      1,
      lengths.flatMap((length) => uint(length, 1)),
    ).size = 4;
  }

  linkAddress(text: string, isRemote: boolean): void {
    const octets = address(text);
    const type = octets.length === 4 ? (isRemote ? 8 : 6) : isRemote ? 13 : 12;
    this.sub(this.in('neighbor', 'srlg'), type, octets);
  }

  /** In the open ASLA, unless the indentation shows that this has ended. */
  attribute(type: number, body: Octets, size?: number): Branch {
    const [link, asla] = [this.in('neighbor'), this.find('asla')];
    // An erased pager prompt adds to the indentation of a line, so only one that is plainly the link's counts.
    const isInside =
      asla && !(this.indent > link.indent && this.indent <= Math.min(asla.indent, link.indent + 2));
    return this.sub(isInside ? asla : link, type, body, 'link-attributes', { size });
  }

  asla(): void {
    const of = this.sub(this.in('neighbor'), 16, [0, 0], 'link-attributes', { kind: 'asla' });
    this.shown.add('aslas');
    this.masks = { of, at: 0, size: 2, values: {} };
  }

  /** The masks of RFC 9479 §4.1, which take several lines. */
  applications(values: Applications): void {
    const open = this.in('asla', 'srlg');
    if (open.kind === 'asla' && open.children.length > 0) {
      this.asla();
      this.in('asla').indent = open.indent;
    }
    const masks = must(this.masks?.of === this.in('asla', 'srlg') && this.masks);
    const { legacy, standard, user, lengths } = Object.assign(masks.values, values);
    const [sizeOfStandard, sizeOfUser] =
      lengths ?? [standard, user].map((mask) => Number(mask !== undefined));
    const mask = (first = 0, size = 0): number[] => Array.from({ length: size }, (_, i) => (i ? 0 : first));
    const octets = [
      (legacy ? 0x80 : 0) | sizeOfStandard,
      sizeOfUser,
      ...mask(standard, sizeOfStandard),
      ...mask(user, sizeOfUser),
    ];
    masks.of.body.splice(masks.at, masks.size, ...octets);
    masks.size = octets.length;
  }

  /** TLV 138, 139 or 238. The next lines give the link's identifiers, and then `srlgs` the values. */
  srlgLink(type: number, neighbor: string): void {
    const of = this.tlv(type, node(neighbor), { kind: 'srlg' });
    if (type === 238) of.body.push(0, 0);
    this.masks = { of, at: 7, size: 2, values: {} };
  }

  srlgs(values: Octets): void {
    const srlg = this.in('srlg');
    const { type, body, children } = srlg;
    const valueOf = (wanted: number): Octets | undefined =>
      children.find((each) => each.type === wanted)?.body;
    if (type === 238) {
      const identifiers = children.flatMap((each) => [each.type, each.body.length, ...each.body]);
      body.push(identifiers.length, ...identifiers);
    } else if (type === 139) {
      body.push(valueOf(13) ? 1 : 0, ...must(valueOf(12)), ...(valueOf(13) ?? []));
    } else {
      const local = valueOf(6);
      body.push(...(local ? [1, ...local, ...(valueOf(8) ?? [0, 0, 0, 0])] : [0, ...must(valueOf(4))]));
    }
    children.length = 0;
    delete srlg.kind;
    body.push(...values);
    this.shown.add('srlgs');
    this.continues('srlgs', (more) => body.push(...more));
  }

  capability(routerId: string, flags: number): void {
    this.tlv(242, [...address(routerId, 4), flags], { kind: 'capability' });
  }

  /** A range of the SRGB (2) or the SRLB (22). */
  labelRange(type: 2 | 22, first: string, size: string, flags = 0): void {
    this.extend(this.in('capability'), type, [...uint(size, 3), 1, 3, ...uint(first, 3)], [flags]);
  }

  algorithms(algorithms: number[]): void {
    this.extend(this.in('capability'), 19, algorithms);
  }

  msd(type: number | string, value: string): void {
    const parent = this.in('capability', 'neighbor');
    const isLink = parent.kind === 'neighbor';
    this.extend(parent, isLink ? 15 : 23, [...uint(type, 1), ...uint(value, 1)]);
    if (isLink) this.shown.add('link-msds');
    if (Number(type) > 40) this.shown.add('srv6-msds');
  }

  definition(algorithm: string, metricType = 0, calculation = 0, priority = '0'): void {
    const body = [...uint(algorithm, 1), metricType, calculation, ...uint(priority, 1)];
    this.sub(this.in('capability'), 26, body, 'definitions', { kind: 'definition' });
  }

  /** For `Exclude-Any`, `include all reverse` and the like (RFC 9350 §6, RFC 9917). */
  constraint(name: string, groups: Octets): Branch {
    const type = (/exclude/i.test(name) ? 1 : /all/i.test(name) ? 3 : 2) + (/rev/i.test(name) ? 9 : 0);
    return this.sub(this.in('definition'), type, groups);
  }

  /** The value of `branch` goes on in the next lines. */
  list(of: string, branch: Branch): void {
    this.continues(of, (octets) => branch.body.push(...octets));
  }
}
