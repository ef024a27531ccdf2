/** The lines that several routers print alike. A dialect's own rules come first. */
import type { UnknownPart } from '../../../../dissectors/core/printed.js';
import type { LineRule } from '../dialect.js';
import type { LspBuilder } from '../lsp-builder.js';
import { address, flags, hexOctets, must, rate, system, uint, words } from '../values.js';

export const NLPID = { ipv4: 0xcc, ipv6: 0x8e, clnp: 0x81 };
const [ANOMALOUS, LOSS_UNIT] = [0x80, 0.000003];

/** `IPv4, IPv6`, `0xCC 0x8E` or `0xCC(IPv4)`. */
function protocols(lsp: LspBuilder, text: string): void {
  for (const word of text.toLowerCase().split(/[\s,]+/)) {
    const name = word === 'ip' ? 'ipv4' : word;
    const code =
      name in NLPID ? NLPID[name as keyof typeof NLPID] : (/^0x[0-9a-f]+|^\d+$/.exec(word)?.[0] ?? -1);
    lsp.entry(129, uint(code, 1));
  }
}

export function area(lsp: LspBuilder, text: string): void {
  const octets = hexOctets(text);
  must(octets.length <= 20);
  lsp.entry(1, [octets.length, ...octets]);
}

/** A delay or a loss, after its A bit (RFC 8570 §4). */
export function measured(value: string | number, line: string): number[] {
  return [/anomalous|A-bit: ?1|\bA: ?1/i.test(line) ? ANOMALOUS : 0, ...uint(value, 3)];
}

export function loss(lsp: LspBuilder, percent: string, line: string): void {
  lsp.attribute(36, measured(Math.round(Number(percent) / LOSS_UNIT), line));
}

/** The first octet of a standard mask, from its number or the names of the applications (RFC 9479 §4.1). */
export function applicationMask(text: string): number {
  const number = /0x([0-9a-f]{1,2})/i.exec(text)?.[1];
  const names = [/rsvp/i, /sr-?(?:te|policy)/i, /lfa|loop-free/i, /flex/i];
  return number
    ? parseInt(number, 16)
    : names.reduce((mask, name, i) => mask | (name.test(text) ? 0x80 >> i : 0), 0);
}

const HIDDEN_IN: Record<string, Record<string, UnknownPart[] | undefined>> = {
  lsp: {
    27: ['end-sids'],
    138: ['srlgs'],
    139: ['srlgs'],
    149: ['bindings'],
    150: ['bindings'],
    222: ['neighbors'],
    235: ['prefixes'],
    236: ['prefixes'],
    237: ['prefixes'],
    238: ['srlgs'],
    242: ['capabilities', 'definitions'],
  },
  neighbor: {
    15: ['link-msds'],
    16: ['link-attributes'],
    31: ['adjacency-sids'],
    32: ['adjacency-sids'],
    43: ['end-x-sids'],
    44: ['end-x-sids'],
  },
  prefix: { 3: ['prefix-sids'], 4: ['prefix-attributes'], 6: ['definitions'] },
  locator: { 4: ['prefix-attributes'], 5: ['end-sids'] },
  capability: {
    2: ['capabilities'],
    19: ['capabilities'],
    23: ['capabilities'],
    25: ['capabilities'],
    26: ['definitions'],
  },
};

/** The router has the TLV, and prints only its type. */
function undecoded(lsp: LspBuilder, sub: string, type: string): void {
  const place = sub ? lsp.find('neighbor', 'prefix', 'locator', 'capability')?.kind : 'lsp';
  for (const part of HIDDEN_IN[place ?? 'lsp'][type] ?? []) lsp.unknown.add(part);
  if (!sub) lsp.close();
}

function purgeOriginator(lsp: LspBuilder, name: string): void {
  lsp.tlv(13, [1, ...system(name)]);
}

function purgeReceivedFrom(lsp: LspBuilder, name: string): void {
  const { body } = must(lsp.tlvs.findLast(({ type, body }) => type === 13 && body[0] === 1));
  body.splice(0, 1, 2);
  body.push(...system(name));
}

export const COMMON_LINES: LineRule[] = [
  [/^Hostname: *(.+)/i, (lsp, name) => lsp.name(name)],
  [
    /^Area address(?:es)?: *([0-9a-f., ]*)(?:\(\d+\))?$/i,
    (lsp, areas) => areas.match(/[^ ,]+/g)?.forEach((each) => area(lsp, each)),
  ],
  [/^(?:NLPID|Protocols Supported|Speaks): *(.+)/i, protocols],
  [/^(?:IP(?:v[46])? )?(?:Interface )?Address: *(\S+)$/i, (lsp, text) => lsp.interfaceAddress(text)],
  [/^(?:TE |IP |IPv[46] ){0,2}Router ID: *(\S+)$/i, (lsp, text) => lsp.routerId(text)],
  [
    /^(?:LSP Buffer Size|LSP MTU|Originating Buffer Size): *(\d+)/i,
    (lsp, size) => lsp.tlv(14, uint(size, 2)),
  ],
  [/^Router Cap(?:ability)?: *([\d.]+)(.*)/i, (lsp, id, rest) => lsp.capability(id, flags(rest, '......DS'))],
  [
    /^Segment Routing: (.*?),? (?:SRGB|Global Block) Base: (\d+) Range: (\d+)/i,
    (lsp, families, first, size) => lsp.labelRange(2, first, size, flags(families, 'IV')),
  ],
  [/^SRGB Base: (\d+) Range: (\d+)/, (lsp, first, size) => lsp.labelRange(2, first, size)],
  [
    /^(?:(?:SR|Segment Routing) Local Block:?(?: SRLB)?|SRLB) Base: (\d+) Range: (\d+)/i,
    (lsp, first, size) => lsp.labelRange(22, first, size),
  ],
  [/^SRv6:? O(?:flag)?: ?([01])/i, (lsp, oam) => lsp.sub(lsp.in('capability'), 25, [Number(oam) << 6, 0])],
  [
    /^(?:IPv[46] )?Source Router ID: *(\S+)$/i,
    (lsp, id) => lsp.sub(lsp.in('prefix', 'locator'), id.includes(':') ? 12 : 11, address(id)),
  ],
  [
    /^(?:Route |Admin\.? |Administrative )+Tag(?: \d)?: *(\d+)$/i,
    (lsp, tag) => lsp.extend(lsp.in('prefix', 'locator'), 1, uint(tag, 4)),
  ],
  [
    /^Prefix[- ]Attr(?:ibute[- ]Flags)?: *(.*)/i,
    (lsp, text) => {
      lsp.sub(lsp.in('prefix', 'locator'), 4, [flags(text, 'XRNEAU')], 'prefix-attributes');
      if (lsp.find('locator')) lsp.shown.add('locator-origins');
      if (!text.includes('A:')) lsp.unknown.add('prefix-attributes');
    },
  ],
  [
    /^Local interface (?:ID|index): (\d+), Remote interface (?:ID|index): (\d+)/i,
    (lsp, local, remote) => lsp.sub(lsp.in('neighbor', 'srlg'), 4, [...uint(local, 4), ...uint(remote, 4)]),
  ],
  [
    /^(?:Local Interface|Link Local) ID: (\d+)$/,
    (lsp, id) => lsp.sub(lsp.in('neighbor', 'srlg'), 4, [...uint(id, 4), 0, 0, 0, 0]),
  ],
  [
    /^(?:Remote Interface|Link Remote) ID: (\d+)$/,
    (lsp, id) =>
      must(lsp.in('neighbor', 'srlg').children.findLast(({ type }) => type === 4)).body.splice(
        4,
        4,
        ...uint(id, 4),
      ),
  ],
  [
    /^(?:Local )?Interface IP(?:v[46])? Address(?:\(es\))?: *(\S+)$/i,
    (lsp, text) => lsp.linkAddress(text, false),
  ],
  [
    /^(?:Remote Interface|Neighbor(?:'s)?) IP(?:v[46])? Address(?:\(es\))?: *(\S+)$/i,
    (lsp, text) => lsp.linkAddress(text, true),
  ],
  [
    /^(?:Traffic Engineering Metric|TE (?:default )?metric): *(\d+)/i,
    (lsp, metric) => lsp.attribute(18, uint(metric, 3)),
  ],
  [/^Maximum (?:link )?(?:bandwidth|BW): *(.+)/i, (lsp, text) => lsp.attribute(9, rate(text))],
  [/^Maximum reservable (?:link )?(?:bandwidth|BW): *(.+)/i, (lsp, text) => lsp.attribute(10, rate(text))],
  [
    /^(?:Unreserved (?:Bandwidth|BW)|Global Pool BW Unreserved|Current reservable bandwidth):$/i,
    (lsp) => lsp.list('rates', lsp.attribute(11, [], 32)),
  ],
  [
    /^((?:\[\d\]|TE class \d|Priority \d) ?:.*)/,
    (lsp, text) => lsp.carryOn('rates', text.split(':').slice(1).flatMap(rate)),
  ],
  [
    /^(?:\w+\.? ){0,2}(Residual|Available|Utilized) (?:Bandwidth|BW): *(.+)/i,
    (lsp, kind, text) => lsp.attribute(37 + 'rau'.indexOf(kind[0].toLowerCase()), rate(text)),
  ],
  [/^((?:0x[0-9a-f]{1,8}\b\s*)+)$/i, (lsp, text) => lsp.carryOn('words', words(text))],
  [/^Application[- ]Specific Link Attributes?:?$/i, (lsp) => lsp.asla()],
  [
    /^(ASLA: )?L flag: ([01]), SA-Length:? (\d), UDA-Length:? (\d)/,
    (lsp, starts, legacy, standard, user) => {
      if (starts) lsp.asla();
      lsp.applications({ legacy: legacy === '1', lengths: [Number(standard), Number(user)] });
    },
  ],
  [
    /^Standard Applications?: *(.*)/i,
    (lsp, text) =>
      lsp.applications({ standard: applicationMask(text), ...(text.includes('[L]') && { legacy: true }) }),
  ],
  [
    /^User[- ]Defined Applications?: *(.*)/i,
    (lsp, text) => {
      const named = [...text.matchAll(/APP([0-7])\b/g)].reduce(
        (mask, [, bit]) => mask | (0x80 >> Number(bit)),
        0,
      );
      lsp.applications({ user: named || applicationMask(text) });
    },
  ],
  [/^(?:Generator|Purge originator(?: ID)?|POI): *(\S+)$/i, purgeOriginator],
  [/^(?:Received[- ]From|Purge originator upstream neighbor): *(\S+)$/i, purgeReceivedFrom],
  [
    /^(?:Unknown |Unsupported |Unrecognized )?(Sub-?)?TLV\b[\s,:(]*(?:type|code)?[\s:#]*(\d+)\b.*length/i,
    undecoded,
  ],
  [/^Code: (\d+) Length: \d+/, (lsp, type) => undecoded(lsp, '', type)],
  // A digest proves nothing without the bytes, and a password is a secret.
  [/^(?:Auth(?:entication)?\b|Password:|HMAC-)/i, (lsp) => lsp.close()],
  [/^(?:SR Algorithm|SR Local Block|(?:Node |Link )?Maximum SID Depth|SID Structure|(?:Sub-)*Sub-?tlvs):?$/i],
];
