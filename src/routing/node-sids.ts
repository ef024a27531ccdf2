/** The SIDs that steer traffic to one router, or over one link. */
import { isHostPrefix } from '../../dissectors/core/address.js';
import { attributesOf, identifiesNode } from '../network/model/adverts.js';
import type { Network } from '../network/model/network.js';
import { type Held, isAnycast } from '../network/model/origins.js';
import { draftEntryOf, isBinding, isLeakedDraft, type Sid } from '../network/model/sids.js';
import { losesLabel } from '../network/receiver/labels.js';
import { used } from '../network/receiver/marks.js';
import type { Graph, Vertex } from './graph.js';
import type { FirstHop } from './spf.js';

/** End with any flavor, unlike End.DT4, End.B6 and the like. */
const PLAIN_END = /^End(?![.\w])/;

/** A Prefix-SID stands for a router only with the N flag (RFC 8667 §2.1.1.2). */
export function isNodeSid({ advert, dataPlane }: Sid): boolean {
  return dataPlane !== 'sr-mpls' || (advert !== undefined && 'prefix' in advert && identifiesNode(advert));
}

/** Its own, and no other router's: not leaked, anycast, mapped or decapsulating. Those that say so come first. */
export function nodeSidsOf({ origins }: Network, { scope, mtId, algorithm }: Graph, { node }: Vertex): Sid[] {
  const coOwners = ({ advert }: Sid): Held[] =>
    advert && 'prefix' in advert
      ? origins.alike(scope, advert).filter((held) => held.node !== node && !origins.isLeaked(held))
      : [];
  const isOwn = (sid: Sid): boolean => {
    const { advert: reach, behaviorName } = sid;
    if (sid.mtId !== mtId || sid.algorithm !== algorithm || isBinding(sid)) return false;
    if (behaviorName !== undefined && !PLAIN_END.test(behaviorName)) return false;
    const entry = draftEntryOf(sid);
    if (entry) return !isLeakedDraft(entry) && !attributesOf(entry)?.anycast;
    if (!reach || !('prefix' in reach) || origins.isLeaked({ scope, node, reach })) return false;
    const others = coOwners(sid);
    // One advertiser's A flag makes it anycast for all (RFC 9352 §6).
    if (isAnycast({ node, reach }) || others.some(isAnycast) || losesLabel(scope, sid)) return false;
    if (identifiesNode(reach)) return true;
    return others.length === 0 && (reach.kind === 'locator' || isHostPrefix(reach.prefix));
  };
  const doubt = (sid: Sid): number => 2 * Number(!isNodeSid(sid)) + Number(coOwners(sid).length > 0);
  return node.sids.filter(isOwn).sort((a, b) => doubt(a) - doubt(b));
}

/** Those of SRv6 first, and none that decapsulates. The other data planes have one SID for all algorithms. */
export function linkSidsOf({ algorithm }: Graph, { edge, router }: Pick<FirstHop, 'edge' | 'router'>): Sid[] {
  const all = used(edge.from.node.advertisedSidsOf(edge.link)).filter(
    (sid) => sid.neighborId === router.node.systemId && !sid.behaviorName?.startsWith('End.DX'),
  );
  return [
    ...all.filter((sid) => sid.dataPlane === 'srv6' && sid.algorithm === algorithm),
    ...all.filter((sid) => sid.dataPlane !== 'srv6'),
  ];
}
