/** The members of a layer-2 bundle (RFC 8668). */
import { flags } from '../core/bits.js';
import { mplsLabel, nodeId, u32 } from '../core/codecs.js';
import { entries } from '../core/entries.js';
import { field, list, sized, when } from '../core/field.js';
import { tlv } from '../core/registry.js';
import { subTlvs } from '../core/walker.js';
import { lanNeighbor, weight } from './common.js';
import { LSP, neighborSubTlvs, topLevel } from './registries.js';

export const bundleMembers = tlv({
  in: [topLevel],
  type: 25,
  name: 'l2-bundle-members',
  label: 'L2 Bundle Members',
  reference: 'RFC 8668 §3',
  pdus: LSP,
  fields: [
    field('neighborId', 'Neighbor ID', nodeId),
    flags(1, { parallel: 0x80 }),
    when(
      (record: { flags: { parallel: boolean } }) => record.flags.parallel,
      [subTlvs(neighborSubTlvs, { single: true })],
    ),
    entries(
      'descriptors',
      'Descriptor',
      [
        sized(
          'Descriptor length',
          list('memberIds', 'Member', u32, { count: 'octet' }),
          subTlvs(neighborSubTlvs),
        ),
      ],
      { required: true, summary: (descriptor) => `members ${descriptor.memberIds.join(', ')}` },
    ),
  ],
});

const memberSids = [
  flags(1, { ipv6: 0x80, value: 0x20, local: 0x10, set: 0x08, persistent: 0x04 }),
  weight,
  when((record: { flags: { value: boolean } }) => record.flags.value, [list('labels', 'Label', mplsLabel)]),
  when((record: { flags: { value: boolean } }) => !record.flags.value, [list('indexes', 'Index', u32)]),
] as const;

export const bundleAdjacencySid = tlv({
  in: [neighborSubTlvs],
  type: 41,
  name: 'l2-bundle-adjacency-sid',
  label: 'Member Adj-SID',
  reference: 'RFC 8668 §4.1',
  parents: [25],
  fields: memberSids,
});

export const bundleLanAdjacencySid = tlv({
  in: [neighborSubTlvs],
  type: 42,
  name: 'l2-bundle-lan-adjacency-sid',
  label: 'Member LAN Adj-SID',
  reference: 'RFC 8668 §4.2',
  parents: [25],
  fields: [lanNeighbor, ...memberSids],
});
