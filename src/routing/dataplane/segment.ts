/** One segment of a packet, whatever its data plane. */
import type { TlvOf } from '../../../dissectors/core/registry.js';
import type { sidBinding } from '../../../dissectors/tlvs.js';
import type { SegmentFacts, Standing } from '../../../dissectors/traffic/record.js';
import { isAnnouncedUnreachable, type Reach } from '../../network/model/adverts.js';
import type { Network } from '../../network/model/network.js';
import type { Held } from '../../network/model/origins.js';
import { behaviorText, isBinding, type Sid, sidTitle } from '../../network/model/sids.js';
import { announcementText } from '../longest-match.js';
import type { Clues } from './clues.js';

/** A SID or a locator that an earlier LSP had. */
export interface Withdrawal {
  owner: string;
  sid?: Sid;
  locator?: Reach;
  /** Of the first LSP without it. */
  frame: number;
  time: number;
}

export interface Segment {
  /** An address, a label or a CRH SID. */
  sid: string | number;
  standing: Standing;
  owner?: string;
  /** The other owners of an anycast SID, unless it is known which one gets the packet. */
  coOwners?: string[];
  /** The owner only leaks or maps it, and its true end is not in the database. */
  isLeaked?: boolean;
  advert?: Sid;
  /** Of a SID for adjacencies to several routers (RFC 8667 §2.2.1, RFC 8986 §4.2). */
  neighbors?: string[];
  locator?: Reach;
  withdrawal?: Withdrawal;
  /** For a SID that no router owns: the summary or other prefix that leads towards it, or a disregarded locator. */
  cover?: Held;
  /** The address or prefix that routers forward it by, and in which algorithm and topology. */
  target?: string;
  algorithm?: number;
  mtId?: number;
  /** Of a label in the SRGB. */
  index?: number;
  /** The index in the routing header or label stack that it comes from, or IN_DESTINATION. */
  entry: number;
  /** A compressed SID that stands without its router's locator. */
  isLocal?: boolean;
  /** In a NEXT-CSID container, the address that follows it. */
  shifted?: string;
  /** The CSID after its locator may be a function of its owner, or the next locator. */
  isAmbiguous?: boolean;
  /** What it is, if it means the same everywhere. */
  special?: string;
}

export const IN_DESTINATION = -1;

/** Of the owners of an anycast SID, the first that the packet meets. */
export function ownerAmong(
  owners: readonly string[],
  at: string | undefined,
  { visits = [] }: Clues,
): Pick<Segment, 'owner' | 'coOwners'> {
  if (owners.length < 2) return { owner: owners.at(0) };
  const owner = [at, ...visits].find((router) => router !== undefined && owners.includes(router));
  return owner ? { owner } : { owner: owners[0], coOwners: owners.slice(1) };
}

/** The router that has the packet once the segment is done, if there is only one. */
export function endOf(segment: Segment | undefined): string | undefined {
  return segment?.neighbors ? undefined : (segment?.advert?.neighborId ?? segment?.owner);
}

/** Where an adjacency SID may send a packet. */
export function neighborsOf({ neighbors, advert }: Segment): string[] {
  return neighbors ?? (advert?.neighborId ? [advert.neighborId] : []);
}

/** RFC 8667 §2.4.1. */
export function isMirror(sid: Sid): boolean {
  return isBinding(sid) && (sid.tlv as TlvOf<typeof sidBinding>).flags.mirror;
}

/** What follows it is looked up in a mirrored table (RFC 8660 §2.7.3.1), or in another AS (RFC 8667 §2.2). */
export function leavesDomain({ advert: sid }: Segment): boolean {
  return sid !== undefined && (sid.advert ? !('prefix' in sid.advert) && !sid.neighborId : isMirror(sid));
}

export function behaviorTitle({ advert, special }: Segment): string | undefined {
  return advert ? behaviorText(advert) || sidTitle(advert) : special;
}

function coverText({ node, reach }: Held, network: Network): string {
  const name = network.name(node.systemId);
  if (reach.disregarded)
    return `in locator ${reach.prefix} of ${name}, which receivers ignore (${reach.disregarded.rule.name})`;
  return isAnnouncedUnreachable(reach)
    ? `${name} ${announcementText(reach.prefix, false)}`
    : `behind ${reach.prefix} of ${name}`;
}

/** `rt4 uA to rt5`, `a service of rt6`. */
function segmentText(segment: Segment, network: Network): string {
  const { standing, owner, coOwners = [], advert, special, cover, isAmbiguous } = segment;
  if (cover) return coverText(cover, network);
  if (standing === 'unknown') return 'advertised by no router';
  if (owner === undefined) return special ?? 'not in IS-IS';
  const behavior = behaviorTitle(segment);
  const owners =
    coOwners.length > 2
      ? `${network.name(owner)} or one of ${coOwners.length} others`
      : [owner, ...coOwners].map((each) => network.name(each)).join(' or ');
  return (
    (behavior ? `${owners} ${behavior}` : `a service of ${owners}`) +
    (advert?.neighborId
      ? ` to ${neighborsOf(segment)
          .map((each) => network.name(each))
          .join(' or ')}`
      : '') +
    (advert?.address ? `, ${advert.address}` : '') +
    (advert?.algorithm ? `, algorithm ${advert.algorithm}` : '') +
    (standing === 'withdrawn' ? ', withdrawn' : '') +
    (isAmbiguous ? ', ambiguous' : '')
  );
}

export function factsOfSegment(segment: Segment, network: Network): SegmentFacts {
  const { sid, standing, owner, advert } = segment;
  return {
    sid,
    standing,
    behaviorName: advert?.behaviorName ?? behaviorTitle(segment) ?? null,
    behavior: advert?.behavior,
    ...(owner === undefined ? { systemId: null, hostname: null } : network.ref(owner)),
    neighbor: advert?.neighborId === undefined ? undefined : network.ref(advert.neighborId),
    index: advert && segment.index,
    algorithm: segment.algorithm,
    address: advert?.address,
    ambiguous: segment.isAmbiguous || segment.coOwners || segment.neighbors ? true : undefined,
    meaning: segmentText(segment, network),
  };
}
