/** Which of a router's SIDs a receiver uses. */
import { contains, prefixLength, toPrefix } from '../../../dissectors/core/address.js';
import { rule } from '../../../dissectors/core/rule.js';
import { FIRST_FLEX_ALGORITHM } from '../../../dissectors/tlv/common.js';
import { behaviorMisplaced, behaviorUnsupported } from '../../../dissectors/tlv/srv6-rules.js';
import { srAlgorithms } from '../../../dissectors/tlvs.js';
import { isAdjacency, isLeakedOrExternal, type Reach } from '../model/adverts.js';
import type { Node } from '../model/node.js';
import { gatherSids, type Sid, sidPhrase } from '../model/sids.js';
import { decoderMark, type Mark, type Marks } from './marks.js';

const endXWithoutLocator = rule({
  name: 'srv6-end-x-without-locator',
  severity: 'error',
  summary:
    'An End.X SID lies in no locator of its router with its topology and algorithm. A warning if the locator could be in a fragment that the capture missed.',
  reference: 'RFC 9352 §8',
  advice: 'Receivers ignore the SID. Allocate it from a locator of the same topology and algorithm.',
});

export const notParticipating = rule({
  name: 'flex-algo-not-participating',
  severity: 'warning',
  summary: 'A router has a locator, prefix or SID of a Flex-Algorithm that it does not list.',
  reference: 'RFC 9350 §11.1',
  advice:
    'It is pruned from that algorithm, so the locator or SID is unreachable. Enable the algorithm on it.',
});

const algorithmNotListed = rule({
  name: 'sr-algorithm-not-listed',
  severity: 'warning',
  summary: 'A Prefix-SID has an algorithm that the router which advertises it does not list.',
  reference: 'RFC 8667 §2.1',
  advice: 'Receivers ignore the SID. Enable the algorithm on that router, or remove the SID.',
});

function byPreference(a: Reach, b: Reach): number {
  return (
    Number(Boolean(a.disregarded)) - Number(Boolean(b.disregarded)) ||
    prefixLength(b.prefix) - prefixLength(a.prefix)
  );
}

function endXMark(node: Node, sid: Sid, marks: Marks): Mark | undefined {
  const address = toPrefix(String(sid.sid));
  const covering = node.advertised.locators.filter(({ prefix }) => contains(toPrefix(prefix), address));
  const ofAlgorithm = covering.filter(({ algorithm }) => algorithm === sid.algorithm);
  const { advert } = sid;
  // TLV 25 names no topology, so a member has those of its bundle (RFC 8668 §3).
  const topologies =
    advert && 'to' in advert && advert.kind === 'members'
      ? node.links.filter((link) => isAdjacency(link) && link.to === advert.to).map(({ mtId }) => mtId)
      : [];
  const homes = ofAlgorithm.filter(({ mtId }) => mtId === sid.mtId || topologies.includes(mtId));
  const home = homes.sort(byPreference).at(0);
  if (home) {
    sid.mtId = home.mtId;
    sid.locator = home;
    return home.disregarded;
  }
  const other = ofAlgorithm.at(0) ?? covering.at(0);
  const fault = (text: string, severity?: 'warning'): Mark =>
    marks.add(endXWithoutLocator, `${sidPhrase(sid)} ${text}`, sid.place, { severity });
  if (other) {
    const [what, own, its] =
      other.algorithm === sid.algorithm
        ? ['topology', sid.mtId, other.mtId]
        : ['algorithm', sid.algorithm, other.algorithm];
    return fault(`has ${what} ${own}, but its locator ${other.prefix} has ${what} ${its}`);
  }
  return node.complete
    ? fault("lies in none of the router's locators")
    : fault('lies in no locator seen; no CSNP shows whether a fragment is missing', 'warning');
}

function algorithmMark(node: Node, sid: Sid, marks: Marks): Mark | undefined {
  const { algorithm, advert } = sid;
  if (algorithm === 0 || node.algorithms.includes(algorithm)) return undefined;
  const isOwnFlexible =
    algorithm >= FIRST_FLEX_ALGORITHM && !(advert && 'prefix' in advert && isLeakedOrExternal(advert));
  return (
    node.whyWithout(srAlgorithms) ??
    marks.add(
      isOwnFlexible ? notParticipating : algorithmNotListed,
      `${sidPhrase(sid)} is of algorithm ${algorithm}, which the router does not list`,
      sid.place,
    )
  );
}

/** Receivers ignore a behavior that is not for this sub-TLV, or that none of them can know (RFC 9352 §7.2, §8.1). */
function behaviorMark({ place, behaviorName }: Sid): Mark | undefined {
  const isUnknown = behaviorName === 'Unassigned' || behaviorName === 'Reserved';
  const cause = place.lsp.record.diagnostics.find(
    ({ rule: name, offset }) =>
      offset === place.offset &&
      (name === behaviorMisplaced.name || (isUnknown && name === behaviorUnsupported.name)),
  );
  return (
    cause && {
      rule: cause.rule === behaviorMisplaced.name ? behaviorMisplaced : behaviorUnsupported,
      message: cause.message,
      place,
    }
  );
}

export function receiveSids(node: Node, marks: Marks): Sid[] {
  const sids = gatherSids(node);
  for (const sid of sids) {
    const { advert, place, tlv, kind } = sid;
    sid.disregarded = advert?.disregarded ?? decoderMark(place.lsp, tlv) ?? behaviorMark(sid);
    if (sid.disregarded) continue;
    if (kind === 'srv6-end-sid' && advert && 'prefix' in advert) sid.locator = advert;
    if (kind === 'prefix-sid') sid.disregarded = algorithmMark(node, sid, marks);
    else if (sid.dataPlane === 'srv6' && sid.prefix === undefined)
      sid.disregarded = endXMark(node, sid, marks);
  }
  return sids;
}
