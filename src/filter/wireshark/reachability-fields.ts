/** Wireshark's names for an LSP's identity, neighbors, prefixes and link attributes. */
import { toPrefix } from '../../../dissectors/core/address.js';
import type { FilterField } from '../field.js';
import {
  addressOf,
  afterPrefix,
  type Alias,
  aliases,
  entriesOf,
  flagAliases,
  type Getter,
  key,
  lengthOf,
  raw,
  tlvs,
  tlvsWhere,
} from './alias.js';

const LSP = 'isis.lsp.';
const LINK = 'isis.lsp.ext_is_reachability.';
const WIDE_NEIGHBORS = [22, 23, 222, 223];
const WIDE_PREFIXES = [135, 235, 236, 237];

const subTlvCode: Alias[] = [
  ['code', 'integer', 'type'],
  ['length', 'integer', 'length'],
];

function inMbits(path: string): Getter {
  return key(path, (bytesPerSecond: number) => Math.fround(Math.fround(bytesPerSecond * 8) / 1e6));
}

/** The four narrow metrics. `unsupported` names the bit that marks the optional ones as absent. */
function narrowMetrics(unsupported: (metric: string) => string): Alias[] {
  return ['default', 'delay', 'expense', 'error'].flatMap((metric, at): Alias[] => [
    [`.${metric}_metric`, 'integer', raw(at, 1, 0x3f)],
    [`.${metric}_metric_ie`, 'boolean', raw(at, 1, 0x40)],
    ...(at > 0 ? [[unsupported(metric), 'boolean', raw(at, 1, 0x80)] satisfies Alias] : []),
  ]);
}

/** The length of a prefix's sub-TLVs, if the bit `mask` of its flags announces any. */
function subTlvLength(prefixAt: number, mask: number, otherwise?: number): Getter {
  return (site) => (raw(4, 1, mask)(site) ? raw(afterPrefix(prefixAt))(site) : otherwise);
}

export function reachabilityFields(): FilterField[] {
  return [
    ...aliases(LSP, tlvs('hostname'), ['hostname', 'string', 'hostname']),
    ...aliases(LSP, tlvs('te-router-id'), ['clv_te_router_id', 'ipv4', 'routerId']),
    ...aliases(LSP, tlvs('ipv6-te-router-id'), ['clv_ipv6_te_router_id', 'ipv6', 'routerId']),
    ...aliases(LSP, tlvs('lsp-buffer-size'), ['originating_lsp_buffer_size', 'integer', 'size']),
    ...aliases(LSP, tlvs('partition-dis'), ['partition_designated_l2_is', 'id', 'systemId']),
    ...aliases(
      `${LSP}purge_originator_id.`,
      tlvs('purge-originator'),
      ['num', 'integer', 'count'],
      ['system_id', 'id', ({ holder }) => [holder.originator, holder.receivedFrom] as (string | undefined)[]],
    ),
    ...aliases(
      `${LSP}rt_capable.`,
      tlvs('router-capability'),
      [
        'router_id',
        'hex32',
        key('routerId', (id: string) => toPrefix(id).bytes.reduce((sum, byte) => 256 * sum + byte)),
      ],
      ['flag_s', 'boolean', 'flags.domainWide'],
      ['flag_d', 'boolean', 'flags.down'],
    ),
    ...aliases(
      LSP,
      tlvs('mt-is-reachability mt-ip-reachability mt-ipv6-reachability srv6-locator mt-sid-binding'),
      ['mtid', 'integer', 'mtId'],
    ),

    ...aliases(LSP, tlvs('is-reachability'), ['is_virtual', 'boolean', 'flags.virtual']),
    ...aliases(
      `${LSP}eis_neighbors`,
      entriesOf(tlvs('is-reachability'), 'neighbors'),
      ['.is_neighbor', 'id', 'neighborId'],
      ...narrowMetrics((metric) =>
        metric === 'delay' ? '_delay_metric.supported' : `.${metric}_metric_supported`,
      ),
    ),
    ...aliases(
      `${LSP}ip_reachability`,
      entriesOf(tlvs('ip-internal-reachability ip-external-reachability'), 'prefixes'),
      ['.ipv4_prefix', 'ipv4', addressOf],
      ['.distribution', 'boolean', 'flags.down'],
      ...narrowMetrics((metric) => `.${metric}_metric_support`),
    ),

    ...aliases(
      LINK,
      entriesOf(
        tlvs('extended-is-reachability is-neighbor-attribute mt-is-reachability mt-is-neighbor-attribute'),
        'neighbors',
      ),
      ['is_neighbor_id', 'id', 'neighborId'],
      ['metric', 'integer', 'metric'],
      ['subclvs_length', 'integer', raw(10)],
    ),
    ...aliases(
      LINK,
      tlvsWhere(
        ({ parent, top }) =>
          parent !== undefined && !parent.name.endsWith('-sid') && WIDE_NEIGHBORS.includes(top.type),
      ),
      ...subTlvCode,
    ),
    ...aliases(
      LINK,
      tlvs('link-identifiers'),
      ['link_local_identifier', 'integer', 'localId'],
      ['link_remote_identifier', 'integer', 'remoteId'],
    ),
    ...aliases(LINK, tlvs('ipv4-interface-address'), ['ipv4_interface_address', 'ipv4', 'address']),
    ...aliases(LINK, tlvs('ipv4-neighbor-address'), ['ipv4_neighbor_address', 'ipv4', 'address']),
    ...aliases(LINK, tlvs('ipv6-interface-address'), ['ipv6_interface_address', 'ipv6', 'address']),
    ...aliases(LINK, tlvs('ipv6-neighbor-address'), ['ipv6_neighbor_address', 'ipv6', 'address']),
    ...aliases(LINK, tlvs('te-metric'), ['traffic_engineering_default_metric', 'integer', 'metric']),
    ...aliases(
      `${LINK}unidirectional_`,
      tlvs('link-delay min-max-delay link-loss'),
      ...flagAliases('link_flags', 2, 'a'),
    ),
    ...aliases(`${LINK}unidirectional_`, tlvs('link-delay'), ['link_delay', 'integer', 'delay']),
    ...aliases(
      `${LINK}unidirectional_`,
      tlvs('min-max-delay'),
      ['link_delay_min', 'integer', 'minDelay'],
      ['link_delay_max', 'integer', 'maxDelay'],
    ),
    ...aliases(`${LINK}unidirectional_`, tlvs('delay-variation'), [
      'delay_variation',
      'integer',
      'variation',
    ]),
    ...aliases(`${LINK}unidirectional_`, tlvs('link-loss'), ['link_loss', 'integer', 'loss']),
    // tshark 4.0 prints the bits of these floats as an integer; we give bytes per second.
    ...['residual', 'available', 'utilized'].flatMap((kind) =>
      aliases(`${LINK}unidirectional_`, tlvs(`${kind}-bandwidth`), [
        `${kind}_bandwidth`,
        'integer',
        key('bandwidth', Math.round),
      ]),
    ),
    ...aliases(LSP, tlvs('max-bandwidth'), ['maximum_link_bandwidth', 'float', inMbits('bandwidth')]),
    ...aliases(LSP, tlvs('max-reservable-bandwidth'), [
      'reservable_link_bandwidth',
      'float',
      inMbits('bandwidth'),
    ]),
    ...aliases(LSP, tlvs('unreserved-bandwidth'), [
      'unrsv_bw.priority_level',
      'float',
      inMbits('bandwidths'),
    ]),
    ...aliases(LSP, tlvs('admin-group'), ['group', 'integer', key('colors', (color: number) => 2 ** color)]),
    ...aliases(LSP, tlvs('extended-admin-group fad-exclude-any fad-include-any fad-include-all'), [
      'extended_admin_group',
      'hex32',
      'words',
    ]),
    ...aliases(
      `${LSP}application.`,
      tlvs('application-link-attributes'),
      ['sabm.legacy', 'boolean', 'legacy'],
      ['sabm.length', 'integer', 'standardMaskLength'],
      ['udabm.length', 'integer', 'userMaskLength'],
      ['udabm.bits', 'bytes', key('userMask', (mask: string) => mask || undefined)],
    ),
    ...aliases(
      `${LSP}application.`,
      tlvsWhere(
        ({ tlv }) =>
          tlv.name === 'application-link-attributes' &&
          'standardMaskLength' in tlv &&
          tlv.standardMaskLength !== 0,
      ),
      ...flagAliases('sabm.bits', 4, 'r s f x'),
    ),
    ...aliases(
      `${LSP}srlg.`,
      tlvs('srlg'),
      ['system_id', 'id', key('neighborId', (id: string) => id.slice(0, 14))],
      ['pseudo_num', 'integer', raw(8)],
      ['flags_numbered', 'boolean', 'flags.numbered'],
      ['ipv4_local', 'ipv4', 'localAddress'],
      ['ipv4_remote', 'ipv4', 'remoteAddress'],
      ['value', 'integer', 'srlgs'],
    ),

    ...aliases(
      `${LSP}ext_ip_reachability.`,
      entriesOf(tlvs('extended-ip-reachability mt-ip-reachability'), 'prefixes'),
      ['ipv4_prefix', 'ipv4', addressOf],
      ['prefix_length', 'integer', lengthOf],
      ['metric', 'integer', 'metric'],
      ['distribution', 'boolean', 'flags.down'],
      ['subtlv', 'boolean', raw(4, 1, 0x40)],
    ),
    // Wireshark also gives this name to the absent sub-TLVs of an IPv6 prefix.
    ...aliases(
      `${LSP}ext_ip_reachability.`,
      entriesOf(
        tlvs('extended-ip-reachability mt-ip-reachability ipv6-reachability mt-ipv6-reachability'),
        'prefixes',
      ),
      [
        'subclvs_length',
        'integer',
        (site) =>
          !String(site.holder.prefix).includes(':')
            ? subTlvLength(5, 0x40, 0)(site)
            : raw(4, 1, 0x20)(site)
              ? undefined
              : 0,
      ],
    ),
    ...aliases(
      `${LSP}ipv6_reachability.`,
      entriesOf(tlvs('ipv6-reachability mt-ipv6-reachability'), 'prefixes'),
      ['ipv6_prefix', 'ipv6', addressOf],
      ['prefix_length', 'integer', lengthOf],
      ['metric', 'integer', 'metric'],
      ['distribution', 'boolean', 'flags.down'],
      ['distribution_internal', 'boolean', 'flags.external'],
      ['subtlv', 'boolean', raw(4, 1, 0x20)],
      ['subclvs_length', 'integer', subTlvLength(6, 0x20)],
    ),
    ...aliases(
      `${LSP}ext_ip_reachability.`,
      tlvsWhere(({ parent, top }) => parent === top && WIDE_PREFIXES.includes(top.type)),
      ...subTlvCode,
    ),
    ...aliases(
      LSP,
      tlvsWhere(({ tlv }) => tlv.name === 'prefix-attributes' && tlv.length > 0),
      ...flagAliases('prefix_attribute.flags', 2, 'x r n'),
    ),
    ...aliases(LSP, tlvs('admin-tags'), ['32_bit_administrative_tag', 'hex32', 'tags']),
  ];
}
