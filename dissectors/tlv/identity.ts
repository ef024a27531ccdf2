/** What a system says about itself: areas, names, addresses, topologies. */
import { bits, flags, strictFlags } from '../core/bits.js';
import type { Tlv } from '../core/record.js';
import { rule } from '../core/rule.js';
import { onlyInFragmentZero, outsideFragmentZero, rejectIf, reportIf } from '../core/checks.js';
import {
  area,
  inUnits,
  ipv4,
  ipv6,
  named,
  octets,
  shownAs,
  systemId,
  text,
  u16,
  u8,
} from '../core/codecs.js';
import { entries } from '../core/entries.js';
import { coded, custom, field, list, opaque, optional, readPrefixed, when } from '../core/field.js';
import { invalidValue, misplacedTlv, noEffect } from '../core/generic-rules.js';
import { titleOf, tlv } from '../core/registry.js';
import { counted } from '../core/text.js';
import { isLinkLocal, nlpidCode, notLinkLocal, topologyCode } from './common.js';
import { HELLO, HELLO_OR_LSP, LSP, topLevel } from './registries.js';

export const areaAddresses = tlv({
  in: [topLevel],
  type: 1,
  name: 'area-addresses',
  label: 'Area Addresses',
  reference: 'ISO 10589 §9',
  pdus: HELLO_OR_LSP,
  fields: [
    custom<{ areas: string[] }>(
      [{ key: 'areas', label: 'Area', type: 'id', repeated: true }],
      (reader, record) => {
        record.areas = [];
        while (reader.left > 0) record.areas.push(readPrefixed(reader, 'Area', area));
      },
    ),
  ],
  fold: true,
  check: [
    rejectIf(outsideFragmentZero, noEffect, 'ISO 10589 §7.2.5'),
    reportIf(
      ({ areas }, { pdu: { header } }) =>
        areas.length > (header.maxAreaAddresses ?? Infinity) &&
        `There are ${areas.length} area addresses, and the header allows ${header.maxAreaAddresses}`,
      invalidValue,
      'RFC 3719 §3.2',
    ),
  ],
});

export const partitionDis = tlv({
  in: [topLevel],
  type: 4,
  name: 'partition-dis',
  label: 'Partition DIS',
  reference: 'ISO 10589 §9.9',
  pdus: LSP,
  fields: [field('systemId', 'System ID', systemId)],
});

export const purgeOriginator = tlv({
  in: [topLevel],
  type: 13,
  name: 'purge-originator',
  label: 'Purge Originator',
  reference: 'RFC 6232 §3',
  pdus: ['purge'],
  fields: [
    field('count', 'Count', u8),
    field('originator', 'Purged by', systemId),
    when((record: { count: number }) => record.count > 1, [field('receivedFrom', 'Received from', systemId)]),
  ],
  check: reportIf(
    ({ count }) =>
      count !== 1 && count !== 2 && `A Purge Originator has a count of ${count}; only 1 and 2 are defined`,
  ),
});

export const lspBufferSize = tlv({
  in: [topLevel],
  type: 14,
  name: 'lsp-buffer-size',
  label: 'LSP Buffer Size',
  reference: 'ISO 10589 §9.8',
  pdus: LSP,
  fields: [field('size', 'Size', inUnits(u16, 'bytes'))],
});

const SHORTEST_FINGERPRINT = 32;
const NARROW_REACHABILITY = [2, 128, 130];
const REACHABILITY = [...NARROW_REACHABILITY, 22, 135, 222, 235, 236, 237];

export const routerFingerprint = tlv({
  in: [topLevel],
  type: 15,
  name: 'router-fingerprint',
  label: 'Router Fingerprint',
  reference: 'RFC 8196 §3.3',
  pdus: ['hello', 'lsp', 'purge'],
  fields: [
    strictFlags(1, { startup: 0x80, autoconfigured: 0x40 }),
    field('fingerprint', 'Fingerprint', octets()),
  ],
  check: [
    onlyInFragmentZero,
    reportIf(
      ({ fingerprint }) =>
        fingerprint.length < 2 * SHORTEST_FINGERPRINT &&
        `A fingerprint has ${counted(fingerprint.length / 2, 'octet')}; it needs ${SHORTEST_FINGERPRINT}`,
    ),
  ],
  checkSiblings({ flags }, reader, siblings) {
    if (!flags.autoconfigured) return;
    const [barred, mode, section] = flags.startup
      ? [REACHABILITY, 'startup', '3.4.1']
      : [NARROW_REACHABILITY, 'autoconfiguration', '3.1'];
    const found = siblings.find(({ type }) => barred.includes(type));
    if (found)
      reader.report(
        misplacedTlv,
        `A router in ${mode} mode advertises ${titleOf(found)}`,
        found.offset,
        `RFC 8196 §${section}`,
      );
  },
});

export const protocolsSupported = tlv({
  in: [topLevel],
  type: 129,
  name: 'protocols-supported',
  label: 'Protocols',
  reference: 'RFC 1195 §5.2',
  pdus: HELLO_OR_LSP,
  fields: [
    list('nlpids', 'Protocol', nlpidCode),
    custom<{ protocols: string[] }>(
      [{ key: 'protocols', label: 'Protocol, by name', type: 'string', repeated: true }],
      (_, record) => {
        record.protocols = (record as typeof record & { nlpids: number[] }).nlpids.map((nlpid) =>
          nlpidCode.nameOf(nlpid),
        );
      },
    ),
  ],
  summary: ({ nlpids, protocols }, hostnames) =>
    protocols
      .map((name, i) => (name === 'unassigned' ? nlpidCode.show(nlpids[i], hostnames) : name))
      .join(', '),
  fold: true,
});

export const interDomainInformation = tlv({
  in: [topLevel],
  type: 131,
  name: 'inter-domain-information',
  label: 'Inter-Domain Info',
  reference: 'RFC 1195 §5.3.5',
  pdus: ['lsp', 'snp'],
  fields: [field('informationType', 'Information type', u8), opaque('Information')],
  check: rejectIf(
    (record) => `${titleOf(record)} is obsolete, so receivers ignore it`,
    noEffect,
    'RFC 3787 §3.1',
  ),
});

export const ipv4InterfaceAddresses = tlv({
  in: [topLevel],
  type: 132,
  name: 'ipv4-interface-addresses',
  label: 'IPv4 Addresses',
  reference: 'RFC 1195 §5.2',
  pdus: HELLO_OR_LSP,
  fields: [list('addresses', 'Address', ipv4)],
});

export const teRouterId = tlv({
  in: [topLevel],
  type: 134,
  name: 'te-router-id',
  label: 'TE Router ID',
  reference: 'RFC 5305 §4.3',
  pdus: LSP,
  fields: [field('routerId', 'Router ID', ipv4)],
  once: { ignored: 'nothing' },
});

export const hostname = tlv({
  in: [topLevel],
  type: 137,
  name: 'hostname',
  label: 'Hostname',
  reference: 'RFC 5301 §3',
  pdus: ['lsp', 'purge'],
  fields: [
    field(
      'hostname',
      'Hostname',
      shownAs(text, (name) => name || 'empty'),
    ),
  ],
  check: reportIf(({ length }) => length === 0 && 'The hostname is empty'),
});

export const ipv6TeRouterId = tlv({
  in: [topLevel],
  type: 140,
  name: 'ipv6-te-router-id',
  label: 'IPv6 TE Router ID',
  reference: 'RFC 6119 §4.1',
  pdus: LSP,
  fields: [field('routerId', 'Router ID', ipv6)],
  once: { ignored: 'nothing' },
  check: notLinkLocal(({ routerId }) => [routerId]),
});

export const multiTopology = tlv({
  in: [topLevel],
  type: 229,
  name: 'multi-topology',
  label: 'Multi-Topology',
  reference: 'RFC 5120 §7.1',
  pdus: HELLO_OR_LSP,
  fields: [
    entries('topologies', 'Topology', [
      bits('Topology', 2, {
        numbers: { mtId: [0x0fff, topologyCode] },
        flags: { overload: 0x8000, attached: 0x4000 },
      }),
    ]),
  ],
  check: [
    onlyInFragmentZero,
    reportIf(
      ({ topologies }, { pdu: { header } }) => {
        const attached = header.isType === 1 && topologies.find(({ flags }) => flags.attached);
        return (
          attached && `The attached bit of topology ${attached.mtId} is set, but the IS type is level 1 only`
        );
      },
      invalidValue,
      'RFC 5120 §4, ISO 10589 §7.2.9.2',
    ),
  ],
});

const globalAddressInHello = rule({
  name: 'global-address-in-hello',
  severity: 'warning',
  summary:
    'A hello has an IPv6 interface address that is not link-local. `--ignore invalid-value` covers it too.',
  reference: 'RFC 5308 §3',
  advice:
    'Some neighbors accept only a link-local next hop. If IPv6 routes are missing on one, give the interface such an address.',
  partOf: invalidValue.name,
  countedPerRouter: true,
});

const onlyLinkLocal = reportIf(({ addresses }: Tlv & { addresses: string[] }) => {
  const wrong = addresses.find((address) => !isLinkLocal(address));
  return wrong && `A hello has the interface address ${wrong}, which is not link-local`;
}, globalAddressInHello);

const noLinkLocal = reportIf(({ addresses }: Tlv & { addresses: string[] }) => {
  const wrong = addresses.find(isLinkLocal);
  return wrong && `An LSP has the link-local interface address ${wrong}`;
});

export const ipv6InterfaceAddresses = tlv({
  in: [topLevel],
  type: 232,
  name: 'ipv6-interface-addresses',
  label: 'IPv6 Addresses',
  reference: 'RFC 5308 §3',
  pdus: HELLO_OR_LSP,
  fields: [list('addresses', 'Address', ipv6)],
  check: (record, reader, parent) =>
    (reader.pdu.class === 'hello' ? onlyLinkLocal : noLinkLocal)(record, reader, parent),
});

export const ipv6GlobalAddresses = tlv({
  in: [topLevel],
  type: 233,
  name: 'ipv6-global-addresses',
  label: 'IPv6 Global Addr.',
  reference: 'RFC 6119 §4.5',
  pdus: HELLO,
  fields: [list('addresses', 'Address', ipv6)],
  check: notLinkLocal(({ addresses }) => addresses),
});

export const genericInformation = tlv({
  in: [topLevel],
  type: 251,
  name: 'generic-information',
  label: 'Generic Info',
  reference: 'RFC 6823 §3.1',
  pdus: LSP,
  fields: [
    flags(1, { ipv6: 0x08, ipv4: 0x04, down: 0x02, domainWide: 0x01 }),
    coded('application', 'Application', named(u16, { 0: 'reserved', 1: 'TRILL' })),
    when(
      (record: { flags: { ipv4: boolean } }) => record.flags.ipv4,
      [field('ipv4Address', 'IPv4 address', ipv4)],
    ),
    when(
      (record: { flags: { ipv6: boolean } }) => record.flags.ipv6,
      [field('ipv6Address', 'IPv6 address', ipv6)],
    ),
    optional(opaque()),
  ],
});
