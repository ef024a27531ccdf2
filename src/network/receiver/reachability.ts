/** Which of a node's links, prefixes and locators a receiver uses, and which of them are parts of one. */
import { invalidValue, noEffect } from '../../../dissectors/core/generic-rules.js';
import { nodeIdOf } from '../../../dissectors/core/ids.js';
import { rule } from '../../../dissectors/core/rule.js';
import { isAlias } from '../../../dissectors/tlvs.js';
import { groupBy } from '../../util/collections.js';
import {
  type Advert,
  type Adverts,
  gatherAdverts,
  identifiersOf,
  isAdjacency,
  type Link,
  type Reach,
} from '../model/adverts.js';
import type { Node } from '../model/node.js';
import { decoderMark, type Mark, type Marks, used } from './marks.js';
import { martianKind } from './martians.js';

const topologyNotListed = rule({
  name: 'topology-not-listed',
  severity: 'warning',
  summary: 'A router advertises links, prefixes or locators in a topology that its TLV 229 does not list.',
  reference: 'RFC 5120 §7.1',
  advice: 'Receivers leave the router out of that topology. Enable the topology on the router as a whole.',
});

export const martianPrefix = rule({
  name: 'martian-prefix',
  severity: 'warning',
  summary: 'A prefix is a loopback, link-local, multicast or reserved address, which no router forwards to.',
  reference: 'RFC 1812 §5.3.7, RFC 5308 §2, RFC 3927 §7',
  advice: 'Receivers install no route. Filter it out of what the router advertises.',
});

const algorithmConflict = rule({
  name: 'srv6-locator-algorithm-conflict',
  severity: 'error',
  summary: 'A router gives one locator two algorithms in one topology.',
  reference: 'RFC 9352 §7.2',
  advice: 'Receivers ignore the whole locator. Use a locator of its own for each algorithm.',
});

export const ipAlgorithmConflict = rule({
  name: 'ip-algo-prefix-conflict',
  severity: 'error',
  summary:
    'A prefix of an IP Flex-Algorithm also has another algorithm, or is also a locator or an ordinary prefix.',
  reference: 'RFC 9502 §6.1, §6.2',
  advice: 'It is not routed in that algorithm. Give each algorithm prefixes of its own.',
});

function prefixMark(reach: Reach, marks: Marks): Mark | undefined {
  const { prefix } = reach;
  const martian = martianKind(prefix);
  if (martian) return marks.add(martianPrefix, `${prefix} is ${martian}, and must not be advertised`, reach);
  return reach.externalMetric && !reach.external
    ? marks.add(invalidValue, `${prefix} is in TLV 128 with an external metric`, reach, {
        reference: 'RFC 5302 §3.3',
      })
    : undefined;
}

/** Marks what falls with its whole TLV or topology. */
function markByHolder(node: Node, adverts: readonly Advert[], marks: Marks): void {
  const unlisted = new Map<number, Mark>();
  for (const advert of adverts) {
    const { lsp, holder, mtId } = advert;
    advert.disregarded = decoderMark(lsp, holder);
    if (advert.disregarded) continue;
    if (mtId === 0 && holder.name.startsWith('mt-')) {
      const message = `TLV ${holder.type} names topology 0, which belongs in the ordinary TLV`;
      const place = { lsp, offset: holder.offset };
      advert.disregarded = marks.add(invalidValue, message, place, { reference: 'RFC 5120 §7.2 to §7.4' });
    } else if (mtId !== 0 && node.fragmentZero && !node.isPseudonode && !node.topologies.includes(mtId)) {
      const message = `It advertises in topology ${mtId} without listing that topology in TLV 229`;
      advert.disregarded = unlisted.get(mtId) ?? marks.add(topologyNotListed, message, advert);
      unlisted.set(mtId, advert.disregarded);
    }
  }
}

/** An extended LSP set is a leaf behind its originator. Those of RFC 3786 had other rules. */
function markExtended(node: Node, { links, prefixes, locators }: Adverts, marks: Marks): void {
  if (node.all(isAlias).some(({ tlv }) => tlv.pseudonode !== undefined)) return;
  const isExtended = ({ lsp, disregarded }: Advert): boolean =>
    !disregarded && nodeIdOf(lsp.record.lspId) !== node.id;
  for (const link of links.filter((each) => isAdjacency(each) && each.to !== node.id && isExtended(each))) {
    const message = `An extended LSP lists ${link.to}, and may list only its originator`;
    link.disregarded = { rule: invalidValue, message, place: link, reference: 'RFC 5311 §4.2.3' };
    // In fragment 0, the decoder has reported it.
    if (!link.lsp.record.lspId.endsWith('-00')) marks.all.push(link.disregarded);
  }
  let behind: Mark | undefined;
  for (const reach of [...prefixes, ...locators]) {
    if (!isExtended(reach) || !node.has('overload', reach.mtId)) continue;
    const message = 'It is overloaded, so the prefixes in its extended LSPs cannot be reached';
    reach.disregarded = behind ??= marks.add(noEffect, message, reach, { reference: 'RFC 5311 §6.3' });
  }
}

/** Joins the adverts that are parts of one (RFC 9885). `coarseKey` is cheap, and rules most pairs out. */
function joined<A extends Advert>(
  adverts: A[],
  coarseKey: (advert: A) => string,
  isSame: (a: A, b: A) => boolean,
): A[] {
  if (adverts.length < 2) return adverts;
  const seen = new Map<string, A[]>();
  return adverts.filter((advert) => {
    if (advert.disregarded) return true;
    const alike = seen.get(coarseKey(advert));
    const whole = alike?.find((other) => other.mtId === advert.mtId && isSame(other, advert));
    if (whole) {
      whole.subTlvs = [...whole.subTlvs, ...advert.subTlvs];
      (whole.laterParts ??= []).push(advert);
    } else if (alike) {
      alike.push(advert);
    } else {
      seen.set(coarseKey(advert), [advert]);
    }
    return !whole;
  });
}

function isSameLink(a: Link, b: Link): boolean {
  // A member's attributes are not those of its bundle.
  if (a.to === '' || a.kind === 'members' || b.kind === 'members') return false;
  const identifiers = identifiersOf(a);
  // Without identifiers, two metrics can only be two parallel links.
  return (
    identifiers === identifiersOf(b) &&
    (identifiers !== '' || a.metric === b.metric || b.kind === 'attributes')
  );
}

const LARGEST_NARROW_METRIC = 63;

/**
 * A router in transition sends both kinds of metric, and the lower one counts (RFC 3787 §5.2).
 * A narrow metric of 63 only says that the wide one does not fit.
 */
function withoutNarrowTwins<A extends Link | Reach>(adverts: A[], keyOf: (advert: A) => string): A[] {
  if (!adverts.some((advert) => advert.kind === 'narrow')) return adverts;
  const wide = groupBy(
    used(adverts).filter((advert) => advert.kind === 'wide' && advert.mtId === 0),
    keyOf,
  );
  return adverts.filter(
    (advert) =>
      advert.kind !== 'narrow' ||
      !wide
        .get(keyOf(advert))
        ?.some(({ metric }) => metric <= advert.metric || advert.metric === LARGEST_NARROW_METRIC),
  );
}

/** The groups of one prefix and topology that have several algorithms. */
function algorithmRivals(reaches: readonly Reach[]): Reach[][] {
  if (reaches.length < 2) return [];
  return [...groupBy(used(reaches), ({ prefix, mtId }) => `${prefix} ${mtId}`).values()].filter(
    (rivals) => rivals.length > 1,
  );
}

function markRivals({ locators, prefixes }: Adverts, marks: Marks): void {
  const algorithms = (rivals: Reach[]): string =>
    `${rivals[0].prefix} has algorithms ${rivals.map((each) => each.algorithm).join(' and ')}`;
  for (const rivals of algorithmRivals(locators)) {
    const mark = marks.add(algorithmConflict, `Locator ${algorithms(rivals)}`, rivals[1]);
    for (const locator of rivals) locator.disregarded = mark;
  }
  for (const rivals of algorithmRivals(prefixes.filter((reach) => reach.kind === 'ip-algorithm'))) {
    const mark = marks.add(
      ipAlgorithmConflict,
      `${algorithms(rivals)}, and only the first counts`,
      rivals[1],
    );
    for (const later of rivals.slice(1)) later.disregarded = mark;
  }
}

export function receiveReachability(node: Node, marks: Marks): Adverts {
  const { links, prefixes, locators } = gatherAdverts(node.fragments);
  markByHolder(node, [...links, ...prefixes, ...locators], marks);
  for (const reach of prefixes) reach.disregarded ??= prefixMark(reach, marks);
  for (const reach of locators) reach.disregarded ??= prefixMark(reach, marks);
  if (node.aliases.length > 0) markExtended(node, { links, prefixes, locators }, marks);

  // The links between a system and its own extended LSPs are no part of the network (RFC 5311 §4.3).
  const real =
    node.aliases.length > 0 ? links.filter(({ to }) => to !== node.id && !node.aliases.includes(to)) : links;
  const ordered = real.every(isAdjacency)
    ? real
    : [...real.filter(isAdjacency), ...real.filter((link) => !isAdjacency(link))];
  const [toOf, prefixOf] = [(link: Link): string => link.to, (reach: Reach): string => reach.prefix];
  const isSame = (a: Reach, b: Reach): boolean =>
    a.kind === b.kind && a.kind !== 'narrow' && a.algorithm === b.algorithm;
  const adverts = {
    links: joined(withoutNarrowTwins(ordered, toOf), toOf, isSameLink),
    prefixes: joined(withoutNarrowTwins(prefixes, prefixOf), prefixOf, isSame),
    locators: joined(locators, prefixOf, isSame),
  };
  markRivals(adverts, marks);
  return adverts;
}
