/** IPv4 and IPv6 prefixes with wide metrics, and their attributes. */
import { andFlags, bits, flagBitmap, flagDecoder, type Flags, flagsKey, strictFlags } from '../core/bits.js';
import { noUndefinedFlags, reportIf } from '../core/checks.js';
import { ipv4, ipv6, octets, u32 } from '../core/codecs.js';
import { entries } from '../core/entries.js';
import { custom, field, type Field, list } from '../core/field.js';
import { invalidValue } from '../core/generic-rules.js';
import { prefix, PREFIX_KEY, readPrefixBits } from '../core/prefix.js';
import { tlv } from '../core/registry.js';
import { rule } from '../core/rule.js';
import { sizedSubTlvs } from '../core/walker.js';
import { algorithm, andAlgorithm, FIRST_FLEX_ALGORITHM, strictTopology, topology } from './common.js';
import { LSP, prefixSubTlvs, topLevel } from './registries.js';
import type { Tlv } from '../core/record.js';
import type { Reader } from '../core/reader.js';

export const emptySubTlvBlock = rule({
  name: 'empty-sub-tlv-block',
  severity: 'note',
  summary: 'A prefix announces sub-TLVs and has none.',
  reference: 'RFC 5305 §4.2',
  advice: 'It does no harm in principle, but some receivers have failed on it.',
});

export const anycastAndNode = rule({
  name: 'prefix-anycast-and-node',
  severity: 'error',
  summary: 'A prefix or locator has both the anycast (A) and the node (N) flag.',
  reference: 'RFC 9352 §6',
  advice: 'Receivers ignore N. Clear the node flag on anycast prefixes.',
});

const metric = field('metric', 'Metric', u32);
const subTlvBlock = sizedSubTlvs(prefixSubTlvs);

/** The sub-TLVs that follow if the bit `mask` of the octet after the metric is set. */
function flaggedSubTlvs(mask: number): Field<{ subTlvs: Tlv[] }> {
  return custom<{ subTlvs: Tlv[] }>(subTlvBlock.keys, (reader, record) => {
    const entry = record as typeof record & { offset: number; prefix: string };
    if (!(reader.bytes[entry.offset + 4] & mask)) {
      record.subTlvs = [];
      return;
    }
    const at = reader.pos;
    subTlvBlock.read(reader, record);
    if (reader.pos === at + 1)
      reader.report(emptySubTlvBlock, `${entry.prefix} announces sub-TLVs and has none`, at);
  });
}

const IPV4_FLAGS = { down: 0x80 };
const ipv4Flags = flagDecoder(IPV4_FLAGS);

/** RFC 5305 §4: the flags share their octet with the prefix length. */
const controlAndPrefix = custom<{ flags: Flags<typeof IPV4_FLAGS>; prefix: string }>(
  [flagsKey(IPV4_FLAGS), PREFIX_KEY],
  (reader, record) => {
    const at = reader.take(1, 'Control');
    const length = reader.bytes[at] & 0x3f;
    record.flags = ipv4Flags(reader.bytes[at]);
    if (reader.rows)
      reader.row(
        'Control',
        at,
        `length ${length}${andFlags(record.flags)}${reader.bytes[at] & 0x40 ? ', sub-TLVs' : ''}`,
      );
    if (length > 32) throw reader.damaged(`Prefix has ${length} bits; 0 to 32 are allowed`, at);
    record.prefix = readPrefixBits(reader, 'Prefix', length, 4);
  },
);

function summary(entry: {
  prefix: string;
  metric: number;
  flags: Readonly<Record<string, boolean>>;
}): string {
  return `${entry.prefix}, metric ${entry.metric}${andFlags(entry.flags)}`;
}

const ipv4Prefixes = entries('prefixes', 'Prefix', [metric, controlAndPrefix, flaggedSubTlvs(0x40)], {
  summary,
  fold: true,
});

const ipv6Prefixes = entries(
  'prefixes',
  'Prefix',
  [
    metric,
    bits('Flags', 1, { flags: { down: 0x80, external: 0x40 }, unlisted: 0x20 }),
    prefix(6),
    flaggedSubTlvs(0x20),
  ],
  { summary, fold: true },
);

export const extendedIpReachability = tlv({
  in: [topLevel],
  type: 135,
  name: 'extended-ip-reachability',
  label: 'Extended IP Reach',
  reference: 'RFC 5305 §4',
  pdus: LSP,
  fields: [ipv4Prefixes],
});

export const mtIpReachability = tlv({
  in: [topLevel],
  type: 235,
  name: 'mt-ip-reachability',
  label: 'MT IP Reach',
  reference: 'RFC 5120 §7.3',
  pdus: LSP,
  fields: [topology, ipv4Prefixes],
});

export const ipv6Reachability = tlv({
  in: [topLevel],
  type: 236,
  name: 'ipv6-reachability',
  label: 'IPv6 Reach',
  reference: 'RFC 5308 §2',
  pdus: LSP,
  fields: [ipv6Prefixes],
});

export const mtIpv6Reachability = tlv({
  in: [topLevel],
  type: 237,
  name: 'mt-ipv6-reachability',
  label: 'MT IPv6 Reach',
  reference: 'RFC 5120 §7.4',
  pdus: LSP,
  fields: [topology, ipv6Prefixes],
});

const algorithmPrefixStyle = {
  summary: (entry: Parameters<typeof summary>[0] & { algorithm: number }): string =>
    summary(entry) + andAlgorithm(entry),
  fold: true,
} as const;
const algorithmPrefixHead = [metric, strictFlags(1, { down: 0x80 }), algorithm] as const;

function checkAlgorithms(record: Tlv & { prefixes: { algorithm: number }[] }, reader: Reader): void {
  const wrong = record.prefixes.find((entry) => entry.algorithm < FIRST_FLEX_ALGORITHM);
  if (wrong)
    reader.reject(
      record,
      invalidValue,
      `Algorithm ${wrong.algorithm} is not a Flex-Algorithm`,
      reader.reference,
    );
}

export const ipv4AlgorithmPrefixes = tlv({
  in: [topLevel],
  type: 126,
  name: 'ipv4-algorithm-reachability',
  label: 'IPv4 Algo Reach',
  reference: 'RFC 9502 §6.1',
  pdus: LSP,
  fields: [
    strictTopology,
    entries('prefixes', 'Prefix', [...algorithmPrefixHead, prefix(4), subTlvBlock], algorithmPrefixStyle),
  ],
  check: checkAlgorithms,
});

export const ipv6AlgorithmPrefixes = tlv({
  in: [topLevel],
  type: 127,
  name: 'ipv6-algorithm-reachability',
  label: 'IPv6 Algo Reach',
  reference: 'RFC 9502 §6.2',
  pdus: LSP,
  fields: [
    strictTopology,
    entries('prefixes', 'Prefix', [...algorithmPrefixHead, prefix(6), subTlvBlock], algorithmPrefixStyle),
  ],
  check: checkAlgorithms,
});

export const adminTags = tlv({
  in: [prefixSubTlvs],
  type: 1,
  name: 'admin-tags',
  label: 'Admin Tags',
  reference: 'RFC 5130 §3.1',
  fields: [list('tags', 'Tag', u32)],
  fold: true,
});

export const adminTags64 = tlv({
  in: [prefixSubTlvs],
  type: 2,
  name: 'admin-tags-64',
  label: '64-bit Tags',
  reference: 'RFC 5130 §3.2',
  fields: [list('tags', 'Tag', octets(8))],
});

export const prefixAttributes = tlv({
  in: [prefixSubTlvs],
  type: 4,
  name: 'prefix-attributes',
  label: 'Attributes',
  reference: 'RFC 7794 §2.1',
  fields: [
    flagBitmap({
      external: 0x80,
      readvertised: 0x40,
      node: 0x20,
      entropyLabel: 0x10,
      anycast: 0x08,
      unreachable: 0x04,
      unreachablePlanned: 0x02,
    }),
  ],
  check: [
    reportIf(
      ({ flags }, _, parent: { prefix?: string; sid?: string }) =>
        flags.anycast && flags.node && `${parent.prefix ?? parent.sid} has both the A and the N flag`,
      anycastAndNode,
      anycastAndNode.reference,
    ),
    noUndefinedFlags,
  ],
});

export const ipv4SourceRouterId = tlv({
  in: [prefixSubTlvs],
  type: 11,
  name: 'ipv4-source-router-id',
  label: 'Source Router',
  reference: 'RFC 7794 §2.2',
  fields: [field('routerId', 'Router ID', ipv4)],
});

export const ipv6SourceRouterId = tlv({
  in: [prefixSubTlvs],
  type: 12,
  name: 'ipv6-source-router-id',
  label: 'Source Router',
  reference: 'RFC 7794 §2.2',
  fields: [field('routerId', 'Router ID', ipv6)],
});
