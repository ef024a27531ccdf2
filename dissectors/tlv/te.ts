/** Traffic-engineering attributes of a link. */
import { flags } from '../core/bits.js';
import { rejectIf, reportIf } from '../core/checks.js';
import { bandwidth, inHex, ipv4, ipv6, named, rateText, u16, u24, u32, u8 } from '../core/codecs.js';
import { coded, custom, field, type Field, list, reserved } from '../core/field.js';
import { first, titleOf, tlv } from '../core/registry.js';
import { rule } from '../core/rule.js';
import { hexNumber } from '../core/text.js';
import { metricTypeCode, notLinkLocal } from './common.js';
import {
  aslaSubTlvs,
  neighborSubTlvs,
  reverseMetricSubTlvs,
  srlgSubTlvs,
  treeSubTlvs,
} from './registries.js';

export const adminGroupMismatch = rule({
  name: 'admin-group-mismatch',
  severity: 'warning',
  summary: 'The admin group and the first word of the extended admin group of a link differ.',
  reference: 'RFC 7308 §2.3.1',
  advice: 'Receivers take colours 0 to 31 from the plain admin group. Configure the same colours in both.',
});

export const genericMetricType = rule({
  name: 'generic-metric-type',
  severity: 'error',
  summary: 'A Generic Metric has type 0, 1 or 2, or a link has two of one type.',
  reference: 'RFC 9843 §2.1',
  advice:
    'Receivers ignore it. Advertise IGP, delay and TE metrics in their own sub-TLVs, and each other type once.',
});

const attribute = [neighborSubTlvs, aslaSubTlvs];
const identifier = [neighborSubTlvs, srlgSubTlvs];

/** Colour c is bit c mod 32, from the least significant, of word c / 32: the numbering that routers print. */
function colorsOf(words: readonly number[]): number[] {
  const colors: number[] = [];
  words.forEach((word, index) => {
    for (let rest = word; rest !== 0; rest &= rest - 1)
      colors.push(32 * index + 31 - Math.clz32(rest & -rest));
  });
  return colors;
}

function colors<R>(wordsOf: (record: R) => readonly number[]): Field<{ colors: number[] }> {
  return custom(
    [{ key: 'colors', label: 'Bit that is set', type: 'integer', repeated: true }],
    (_, record) => {
      record.colors = colorsOf(wordsOf(record as R));
    },
  );
}

function colorsText(words: readonly number[], set: readonly number[]): string {
  const raw = words.map((word) => hexNumber(word, 4)).join(' ');
  return `${raw} (${set.length === 0 ? 'no bits' : `${set.length === 1 ? 'bit' : 'bits'} ${set.join(', ')}`})`;
}

/** An admin group of any number of words (RFC 7308). */
export const colorWords = {
  fields: [list('words', 'Word', inHex(u32)), colors((record: { words: number[] }) => record.words)],
  summary: (record: { words: number[]; colors: number[] }): string => colorsText(record.words, record.colors),
  fold: true,
} as const;

export const adminGroup = tlv({
  in: [...attribute, treeSubTlvs],
  type: 3,
  name: 'admin-group',
  label: 'Admin Group',
  reference: 'RFC 5305 §3.1',
  fields: [field('mask', 'Mask', inHex(u32)), colors((record: { mask: number }) => [record.mask])],
  summary: (record) => colorsText([record.mask], record.colors),
  once: { ignored: 'nothing' },
});

export const linkIdentifiers = tlv({
  in: identifier,
  type: 4,
  name: 'link-identifiers',
  label: 'Link IDs',
  reference: 'RFC 5307 §1.1',
  fields: [field('localId', 'Local', u32), field('remoteId', 'Remote', u32)],
  fold: true,
  once: { ignored: 'all' },
});

export const ipv4InterfaceAddress = tlv({
  in: identifier,
  type: 6,
  name: 'ipv4-interface-address',
  label: 'IPv4 Interface',
  reference: 'RFC 5305 §3.2',
  fields: [field('address', 'Address', ipv4)],
});

export const ipv4NeighborAddress = tlv({
  in: identifier,
  type: 8,
  name: 'ipv4-neighbor-address',
  label: 'IPv4 Neighbor',
  reference: 'RFC 5305 §3.3',
  fields: [field('address', 'Address', ipv4)],
});

export const maxBandwidth = tlv({
  in: attribute,
  type: 9,
  name: 'max-bandwidth',
  label: 'Max Bandwidth',
  reference: 'RFC 5305 §3.4',
  fields: [field('bandwidth', 'Bandwidth', bandwidth)],
  once: { ignored: 'nothing' },
});

export const maxReservableBandwidth = tlv({
  in: attribute,
  type: 10,
  name: 'max-reservable-bandwidth',
  label: 'Reservable',
  reference: 'RFC 5305 §3.5',
  fields: [field('bandwidth', 'Bandwidth', bandwidth)],
  once: { ignored: 'nothing' },
});

export const unreservedBandwidth = tlv({
  in: attribute,
  type: 11,
  name: 'unreserved-bandwidth',
  label: 'Unreserved',
  reference: 'RFC 5305 §3.6',
  fields: [list('bandwidths', 'Bandwidth', bandwidth, { count: 8 })],
  summary: ({ bandwidths }) =>
    bandwidths.every((each) => each === bandwidths[0])
      ? `${rateText(bandwidths[0])} at every priority`
      : `by priority: ${bandwidths.map(rateText).join(', ')}`,
  fold: true,
  once: { ignored: 'nothing' },
});

export const ipv6InterfaceAddress = tlv({
  in: identifier,
  type: 12,
  name: 'ipv6-interface-address',
  label: 'IPv6 Interface',
  reference: 'RFC 6119 §4.2',
  fields: [field('address', 'Address', ipv6)],
  check: notLinkLocal(({ address }) => [address]),
});

export const ipv6NeighborAddress = tlv({
  in: identifier,
  type: 13,
  name: 'ipv6-neighbor-address',
  label: 'IPv6 Neighbor',
  reference: 'RFC 6119 §4.3',
  fields: [field('address', 'Address', ipv6)],
  check: notLinkLocal(({ address }) => [address]),
});

export const extendedAdminGroup = tlv({
  in: attribute,
  type: 14,
  name: 'extended-admin-group',
  label: 'Ext. Admin Group',
  reference: 'RFC 7308 §2.1',
  ...colorWords,
  check: reportIf((record) => record.words.length === 0 && `${titleOf(record)} is empty`),
  checkSiblings(record, reader, siblings) {
    const mask = first(siblings, adminGroup)?.mask;
    if (mask === undefined || record.words.length === 0 || mask === record.words[0]) return;
    const message = `The admin group is ${hexNumber(mask, 4)}, but the extended one starts ${hexNumber(record.words[0], 4)}`;
    reader.report(adminGroupMismatch, message, record.offset);
  },
});

export const genericMetric = tlv({
  in: attribute,
  type: 17,
  name: 'generic-metric',
  label: 'Generic Metric',
  reference: 'RFC 9843 §2.1',
  fields: [coded('metricType', 'Type', metricTypeCode), field('metric', 'Metric', u24)],
  fold: true,
  once: { ignored: 'later', per: (record) => `metric type ${record.metricType}`, rule: genericMetricType },
  check: rejectIf(
    ({ metricType }) => metricType <= 2 && `A Generic Metric has type ${metricType}`,
    genericMetricType,
  ),
});

export const teMetric = tlv({
  in: [...attribute, reverseMetricSubTlvs],
  type: 18,
  name: 'te-metric',
  label: 'TE Metric',
  reference: 'RFC 5305 §3.7',
  fields: [field('metric', 'Metric', u24)],
  once: { ignored: 'nothing' },
});

export const linkAttributes = tlv({
  in: [neighborSubTlvs],
  type: 19,
  name: 'link-attributes',
  label: 'Link Attributes',
  reference: 'RFC 5029 §2',
  fields: [flags(2, { floodingEdge: 0x04, excludedFromProtection: 0x02, localProtection: 0x01 })],
  once: { ignored: 'later' },
});

export const bandwidthConstraints = tlv({
  in: [neighborSubTlvs],
  type: 22,
  name: 'bandwidth-constraints',
  label: 'BW Constraints',
  reference: 'RFC 4124 §5.1',
  fields: [
    coded(
      'model',
      'Model',
      named(u8, { 0: 'Russian dolls', 1: 'maximum allocation', 2: 'maximum allocation with reservation' }),
    ),
    reserved(3),
    list('bandwidths', 'Constraint', bandwidth),
  ],
  check: reportIf(
    ({ bandwidths }) =>
      bandwidths.length > 8 && `A link has ${bandwidths.length} bandwidth constraints; there are at most 8`,
  ),
});

export const unconstrainedLspCount = tlv({
  in: [neighborSubTlvs],
  type: 23,
  name: 'unconstrained-lsp-count',
  label: 'Unconstr. LSPs',
  reference: 'RFC 5330 §3.1',
  fields: [field('count', 'Count', u16)],
  once: { ignored: 'later' },
});
