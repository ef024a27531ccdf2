/** What a node's fragments advertise, entry by entry, before a receiver has judged any of it. */
import { familyOf, isHostPrefix } from '../../../dissectors/core/address.js';
import type { Tlv } from '../../../dissectors/core/record.js';
import { every, first, type TlvOf } from '../../../dissectors/core/registry.js';
import type * as tlvs from '../../../dissectors/tlvs.js';
import {
  ipv4SourceRouterId,
  ipv6SourceRouterId,
  prefixAttributes,
  prefixSid,
} from '../../../dissectors/tlvs.js';
import type { StoredLsp } from '../database/database.js';
import type { Mark, Markable } from '../receiver/marks.js';

/** Where something is advertised. */
export interface Place {
  lsp: StoredLsp;
  offset: number;
}

export interface Placed<R> extends Place {
  tlv: R;
}

export interface Advert extends Place, Markable {
  /** The top-level TLV that it is in. */
  holder: Tlv;
  mtId: number;
  metric: number;
  /** Of all parts. */
  subTlvs: readonly Tlv[];
  /** The parts after the first, whose fixed fields do not count. */
  laterParts?: this[];
}

export interface Link extends Advert {
  /** A node ID; empty for a link to another AS. */
  to: string;
  /** Only a wide or narrow link takes part in SPF. TLVs 23, 141 and 223 describe one, and TLV 25 its members. */
  kind: 'wide' | 'narrow' | 'attributes' | 'members';
}

export interface Reach extends Advert {
  prefix: string;
  kind: 'wide' | 'narrow' | 'locator' | 'ip-algorithm';
  algorithm: number;
  down: boolean;
  external: boolean;
  externalMetric: boolean;
  /** It stands, with its SIDs, but an ordinary prefix takes its place in the forwarding table. */
  outranked?: Mark;
}

export interface Adverts {
  links: Link[];
  prefixes: Reach[];
  locators: Reach[];
}

type Described = TlvOf<(typeof tlvs)[keyof typeof tlvs]>;
const LINK_IDENTIFIERS = [4, 6, 8, 12, 13];

/** RFC 5305 §4: a prefix with a larger metric is not routed, and no path costs more. */
export const MAX_PATH_METRIC = 0xfe000000;

export function isAdjacency({ kind }: Link): boolean {
  return kind === 'wide' || kind === 'narrow';
}

export function placeOf(advert: Advert, tlv: Tlv): Place {
  return {
    lsp: (advert.laterParts?.find((part) => part.subTlvs.includes(tlv)) ?? advert).lsp,
    offset: tlv.offset,
  };
}

export function sourceIdsOf({ subTlvs }: Reach): string[] {
  return [...every(subTlvs, ipv4SourceRouterId), ...every(subTlvs, ipv6SourceRouterId)].map(
    ({ routerId }) => routerId,
  );
}

/** The Prefix Attribute Flags as they were sent. */
export function attributesOf(
  reach: Pick<Reach, 'subTlvs'>,
): TlvOf<typeof prefixAttributes>['flags'] | undefined {
  return first(reach.subTlvs, prefixAttributes)?.flags;
}

/** An Unreachable Prefix Announcement (RFC 9929 §3.2). */
export function isAnnouncedUnreachable(reach: Reach): boolean {
  return !reach.disregarded && reach.metric > MAX_PATH_METRIC && attributesOf(reach)?.unreachable === true;
}

/** The R or N flag. Those of a Prefix-SID count only where there are no attribute flags (RFC 8667 §2.1.1.2). */
function hasFlag(reach: Reach, flag: 'readvertised' | 'node'): boolean {
  return (attributesOf(reach) ?? first(reach.subTlvs, prefixSid)?.flags)?.[flag] ?? false;
}

/** TLVs 236 and 237 have an X bit of their own, and that of the attributes is ignored there (RFC 7794 §2.1). */
export function isExternal(reach: Reach): boolean {
  const hasOwnBit = reach.kind === 'wide' && familyOf(reach.prefix) === 6;
  return reach.external || (!hasOwnBit && attributesOf(reach)?.external === true);
}

/** Flagged as coming from another level or from outside IS-IS, so that the advertiser is not the owner. */
export function isLeakedOrExternal(reach: Reach): boolean {
  return reach.down || isExternal(reach) || hasFlag(reach, 'readvertised');
}

/** N counts only on a host prefix (RFC 7794 §2.1), and not beside A (RFC 9352 §6). */
export function identifiesNode(reach: Reach): boolean {
  return hasFlag(reach, 'node') && isHostPrefix(reach.prefix) && !attributesOf(reach)?.anycast;
}

/** What tells parallel links apart. */
export function identifiersOf(link: Link): string {
  const identifiers = link.subTlvs.filter((tlv) => LINK_IDENTIFIERS.includes(tlv.type)) as (Tlv & {
    address?: string;
    localId?: number;
  })[];
  return [...new Set(identifiers.map((tlv) => String(tlv.address ?? tlv.localId)))].sort().join(', ');
}

type Holder = Tlv & { mtId?: number };

interface PrefixEntry {
  offset: number;
  prefix: string;
  metric: number;
  algorithm?: number;
  flags: { down: boolean; external?: boolean; externalMetric?: boolean };
  subTlvs?: Tlv[];
}

function reachOf(lsp: StoredLsp, holder: Holder, kind: Reach['kind'], entry: PrefixEntry): Reach {
  const { offset, prefix, metric, algorithm = 0, flags, subTlvs = [] } = entry;
  return {
    lsp,
    offset,
    holder,
    disregarded: undefined,
    mtId: holder.mtId ?? 0,
    metric,
    subTlvs,
    prefix,
    kind,
    algorithm,
    down: flags.down,
    external: flags.external ?? holder.type === 130,
    externalMetric: flags.externalMetric ?? false,
  };
}

function linkOf(
  lsp: StoredLsp,
  holder: Holder,
  kind: Link['kind'],
  to: string,
  { offset, metric = 0, subTlvs = [] }: { offset: number; metric?: number; subTlvs?: Tlv[] },
): Link {
  return { lsp, offset, holder, disregarded: undefined, mtId: holder.mtId ?? 0, metric, subTlvs, to, kind };
}

/** The entries of one TLV. Of a damaged one, those that were read as far as their prefix or neighbor. */
function gatherFrom(lsp: StoredLsp, tlv: Described, { links, prefixes, locators }: Adverts): void {
  const addLinks = (kind: Link['kind'], entries: readonly { neighborId: string; offset: number }[]): void => {
    for (const entry of entries)
      if (entry.neighborId) links.push(linkOf(lsp, tlv, kind, entry.neighborId, entry));
  };
  const addPrefixes = (kind: Reach['kind'], entries: readonly PrefixEntry[]): void => {
    for (const entry of entries)
      if (entry.prefix) (kind === 'locator' ? locators : prefixes).push(reachOf(lsp, tlv, kind, entry));
  };
  switch (tlv.name) {
    case 'extended-is-reachability':
    case 'mt-is-reachability':
      return addLinks('wide', tlv.neighbors);
    case 'is-reachability':
      return addLinks('narrow', tlv.neighbors);
    case 'is-neighbor-attribute':
    case 'mt-is-neighbor-attribute':
      return addLinks('attributes', tlv.neighbors);
    case 'l2-bundle-members':
      return addLinks(
        'members',
        tlv.descriptors.map((entry) => ({ ...entry, neighborId: tlv.neighborId })),
      );
    case 'inter-as-reachability':
      return void links.push(linkOf(lsp, tlv, 'attributes', '', tlv));
    case 'extended-ip-reachability':
    case 'mt-ip-reachability':
    case 'ipv6-reachability':
    case 'mt-ipv6-reachability':
      return addPrefixes('wide', tlv.prefixes);
    case 'ip-internal-reachability':
    case 'ip-external-reachability':
      return addPrefixes('narrow', tlv.prefixes);
    case 'ipv4-algorithm-reachability':
    case 'ipv6-algorithm-reachability':
      return addPrefixes('ip-algorithm', tlv.prefixes);
    case 'srv6-locator':
      return addPrefixes('locator', tlv.locators);
    default:
  }
}

/** `fragments` are in order, since the first part of anything counts. */
export function gatherAdverts(fragments: readonly StoredLsp[]): Adverts {
  const adverts: Adverts = { links: [], prefixes: [], locators: [] };
  for (const lsp of fragments)
    for (const tlv of lsp.record.tlvs) if (!tlv.truncated) gatherFrom(lsp, tlv as Described, adverts);
  return adverts;
}
