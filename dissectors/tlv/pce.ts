/** Discovery of path computation elements (RFC 5089, RFC 9353). */
import { bits, flags } from '../core/bits.js';
import { area, inHex, ipv4, ipv6, named, text, u32, u8 } from '../core/codecs.js';
import { coded, field, list, opaque, optional, when } from '../core/field.js';
import { Registry, tlv } from '../core/registry.js';
import { subTlvs } from '../core/walker.js';
import { capabilitySubTlvs } from './registries.js';

const pcedSubTlvs = new Registry('Sub-sub-TLVs of PCE Discovery (242/5)');

export const pceDiscovery = tlv({
  in: [capabilitySubTlvs],
  type: 5,
  name: 'pce-discovery',
  label: 'PCE Discovery',
  reference: 'RFC 5089 §4',
  fields: [subTlvs(pcedSubTlvs)],
});

export const pceAddress = tlv({
  in: [pcedSubTlvs],
  type: 1,
  name: 'pce-address',
  label: 'PCE Address',
  reference: 'RFC 5089 §4.1',
  fields: [
    coded('addressType', 'Type', named(u8, { 1: 'IPv4', 2: 'IPv6' })),
    when(
      (record: { addressType: number }) => record.addressType === 1,
      [field('ipv4Address', 'Address', ipv4)],
    ),
    when(
      (record: { addressType: number }) => record.addressType === 2,
      [field('ipv6Address', 'Address', ipv6)],
    ),
  ],
  fold: true,
});

export const pcePathScope = tlv({
  in: [pcedSubTlvs],
  type: 2,
  name: 'pce-path-scope',
  label: 'Path Scope',
  reference: 'RFC 5089 §4.2',
  fields: [
    flags(1, {
      intraArea: 0x80,
      interArea: 0x40,
      defaultInterArea: 0x20,
      interAs: 0x10,
      defaultInterAs: 0x08,
      interLayer: 0x04,
    }),
    bits('Preferences', 2, {
      numbers: {
        intraAreaPreference: 0xe000,
        interAreaPreference: 0x1c00,
        interAsPreference: 0x0380,
        interLayerPreference: 0x0070,
      },
    }),
  ],
});

const domain = [
  coded('domainType', 'Type', named(u8, { 1: 'area', 2: 'AS' })),
  when((record: { domainType: number }) => record.domainType === 1, [field('area', 'Area', area)]),
  when((record: { domainType: number }) => record.domainType === 2, [field('asNumber', 'AS number', u32)]),
  optional(opaque()),
] as const;

export const pceDomain = tlv({
  in: [pcedSubTlvs],
  type: 3,
  name: 'pce-domain',
  label: 'Domain',
  reference: 'RFC 5089 §4.3',
  fields: domain,
  fold: true,
});

export const pceNeighborDomain = tlv({
  in: [pcedSubTlvs],
  type: 4,
  name: 'pce-neighbor-domain',
  label: 'Neighbor Domain',
  reference: 'RFC 5089 §4.4',
  fields: domain,
  fold: true,
});

export const pceCapabilities = tlv({
  in: [pcedSubTlvs],
  type: 5,
  name: 'pce-capabilities',
  label: 'Capabilities',
  reference: 'RFC 5089 §4.5',
  fields: [
    flags(4, {
      gmplsConstraints: 0x80000000,
      bidirectional: 0x40000000,
      diverse: 0x20000000,
      loadBalanced: 0x10000000,
      synchronized: 0x08000000,
      multipleObjectives: 0x04000000,
      additiveConstraints: 0x02000000,
      prioritization: 0x01000000,
      multipleRequests: 0x00800000,
      globalOptimization: 0x00400000,
      p2mp: 0x00200000,
      activeStateful: 0x00100000,
      passiveStateful: 0x00080000,
      activeStatefulP2mp: 0x00040000,
      passiveStatefulP2mp: 0x00020000,
      initiationP2mp: 0x00010000,
      flowspec: 0x00008000,
      tcpAo: 0x00004000,
      tls: 0x00002000,
    }),
    list('moreWords', 'More flags', inHex(u32)),
  ],
});

export const pceKeyId = tlv({
  in: [pcedSubTlvs],
  type: 6,
  name: 'pce-key-id',
  label: 'Key ID',
  reference: 'RFC 9353 §3.2.1',
  fields: [field('keyId', 'Key ID', u8)],
});

export const pceKeyChain = tlv({
  in: [pcedSubTlvs],
  type: 7,
  name: 'pce-key-chain',
  label: 'Key Chain',
  reference: 'RFC 9353 §3.3.1',
  fields: [field('keyChain', 'Name', text)],
});
