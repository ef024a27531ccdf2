/** Prefix SIDs of SR-MPLS and CRH across the database. */
import { formatPrefix, toPrefix } from '../../../../dissectors/core/address.js';
import { invalidValue } from '../../../../dissectors/core/generic-rules.js';
import { rule } from '../../../../dissectors/core/rule.js';
import { srCapabilities, srLocalBlock } from '../../../../dissectors/tlvs.js';
import { isExternal, type Place } from '../../../network/model/adverts.js';
import type { Node } from '../../../network/model/node.js';
import type { Network } from '../../../network/model/network.js';
import type { Held } from '../../../network/model/origins.js';
import type { Scope } from '../../../network/model/scopes.js';
import { isBinding, type Sid, sidPhrase, srgbOf } from '../../../network/model/sids.js';
import { preferenceOf } from '../../../network/receiver/conflicts.js';
import { distinct, groupBy, someOf } from '../../../util/collections.js';
import { at, type Evidence } from '../../findings.js';
import type { Context } from '../context.js';

const duplicatePrefixSid = rule({
  name: 'duplicate-prefix-sid',
  severity: 'error',
  summary:
    'One Prefix-SID index, or one CRH Prefix SID, stands for two prefixes or algorithms. A warning if one is leaked, in another level or area, or a link.',
  reference: 'RFC 8402 §3.1, RFC 8660 §2.5',
  advice: 'Only one of them gets the label. Give each prefix its own index; anycast shares the prefix too.',
});

const prefixSidConflict = rule({
  name: 'sr-prefix-sid-conflict',
  severity: 'warning',
  summary: 'Two routers give one prefix different indexes in one algorithm.',
  reference: 'RFC 8402 §3.3',
  advice: 'Use the same index on every router that has the prefix.',
});

const indexOutOfRange = rule({
  name: 'sr-index-out-of-range',
  severity: 'warning',
  summary: "A Prefix-SID index is too large for some router's SRGB.",
  reference: 'RFC 8660 §2.4',
  advice: 'That router has no label for the prefix. Use a smaller index or a larger SRGB.',
});

const srgbMissing = rule({
  name: 'sr-srgb-missing',
  severity: 'warning',
  summary: 'A router gives its own prefixes Prefix-SID indexes, and advertises no SRGB.',
  reference: 'RFC 8667 §3.1, RFC 8660 §2.10.1',
  advice: 'Configure an SRGB, and a router ID if the router sends no capabilities without one.',
});

interface Bound {
  scope: Scope;
  node: Node;
  sid: Sid;
}

/** How many prefixes of one mapping are compared with the others. */
const MOST_MAPPED = 4096;

/** The prefix that comes `step` places after one, at its length. */
function prefixAfter(prefix: string, step: number): string {
  const parsed = toPrefix(prefix);
  const value =
    parsed.bytes.reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n) +
    (BigInt(step) << BigInt(8 * parsed.bytes.length - parsed.length));
  const bytes = parsed.bytes.map((_, i, all) => Number((value >> BigInt(8 * (all.length - 1 - i))) & 0xffn));
  return formatPrefix({ ...parsed, bytes });
}

function meaningOf({ sid }: Bound): string {
  if (sid.prefix === undefined) return 'a link';
  return `${sid.prefix}${sid.algorithm === 0 ? '' : ` in algorithm ${sid.algorithm}`}`;
}

function numberOf({ sid }: Bound): string {
  return sid.dataPlane === 'crh' ? `CRH SID ${sid.sid} of ${sid.sidLength} bits` : `Index ${sid.index}`;
}

/** Every index and CRH SID. A mapping counts where a prefix has no SID of its own, nor a preferred mapping. */
function boundIn(scope: Scope): Bound[] {
  const all: Bound[] = [];
  for (const node of scope.routers)
    for (const sid of node.sids)
      if (sid.dataPlane === 'crh' || sid.index !== undefined) all.push({ scope, node, sid });
  if (!all.some(({ sid }) => isBinding(sid))) return all;
  const expanded = all.flatMap(({ node, sid }) =>
    isBinding(sid)
      ? Array.from({ length: Math.min(sid.range ?? 1, MOST_MAPPED) }, (_, step) => ({
          scope,
          node,
          sid: { ...sid, prefix: prefixAfter(sid.prefix ?? '', step), index: (sid.index ?? 0) + step },
        }))
      : { scope, node, sid },
  );
  const best = new Map<string, number>();
  for (const each of expanded)
    best.set(meaningOf(each), Math.max(preferenceOf(each), best.get(meaningOf(each)) ?? 0));
  return expanded
    .filter((each) => preferenceOf(each) === best.get(meaningOf(each)))
    .sort((a, b) => Number(isBinding(a.sid)) - Number(isBinding(b.sid)));
}

/** Its prefix, if that is leaked. The index of a redistributed one is the advertiser's own choice (RFC 8660 §2.5.2). */
function leakOf({ origins }: Network, { scope, node, sid: { advert } }: Bound): Held | undefined {
  const held = advert && 'prefix' in advert ? { scope, node, reach: advert } : undefined;
  if (!held || !origins.isLeaked(held)) return undefined;
  return isExternal(held.reach) && !held.reach.down && !origins.sourceOf(held) ? undefined : held;
}

/** The fault of a leaked SID is its owner's. */
function blame(network: Network, bound: Bound): Evidence {
  const leak = leakOf(network, bound);
  return leak
    ? { ...at(bound.sid.place), systemId: network.origins.ownerOf(leak) ?? null }
    : at(bound.sid.place);
}

function checkSrgbs({ network, scope, routers, findings }: Context): void {
  const indexOf = (node: Node): Sid | undefined =>
    node.sids.find(
      ({ kind, index, advert }) =>
        kind === 'prefix-sid' &&
        index !== undefined &&
        advert &&
        'prefix' in advert &&
        !network.origins.isLeaked({ scope, node, reach: advert }),
    );
  const bare = routers.filter(
    (node) => indexOf(node) && srgbOf(node).length === 0 && !node.whyWithout(srCapabilities),
  );
  const sid = bare.length > 0 && indexOf(bare[0]);
  if (sid) {
    const names = someOf(bare.map(({ id }) => network.name(id)));
    findings.add(
      srgbMissing,
      `${names} ${bare.length > 1 ? 'have' : 'has'} Prefix-SID indexes and no SRGB; no label stands for ${sid.prefix} or any other prefix there`,
      at(sid.place),
    );
  }
  for (const node of routers) {
    const srgb = srgbOf(node);
    const isGlobal = (label: number, size = 1): boolean =>
      srgb.some(
        (range) =>
          range.label !== undefined && label < range.label + range.size && range.label < label + size,
      );
    if (srgb.length === 0) continue;
    const evidence = (place: Place): Evidence => ({ ...at(place), reference: 'RFC 8660 §2.3' });
    const srlb = node
      .capabilities(srLocalBlock)
      .find(({ tlv }) => tlv.ranges.some(({ label, size }) => label !== undefined && isGlobal(label, size)));
    const local = node.sids.find(
      ({ neighborId, index, label }) =>
        neighborId && index === undefined && label !== undefined && isGlobal(label),
    );
    if (srlb) findings.add(invalidValue, 'The SRLB overlaps the SRGB', evidence(srlb));
    else if (local)
      findings.add(
        invalidValue,
        `${sidPhrase(local)} is a local label inside the SRGB`,
        evidence(local.place),
      );
  }
}

/** `bound` have one number, in all levels and areas of an instance. */
function checkUnique({ network, findings }: Context, bound: readonly Bound[]): void {
  if (bound.length < 2 || bound.every((each) => meaningOf(each) === meaningOf(bound[0]))) return;
  const own = bound.filter((each) => !leakOf(network, each));
  const isRival = (a: Bound, b: Bound): boolean =>
    a.scope === b.scope &&
    a.sid.prefix !== undefined &&
    b.sid.prefix !== undefined &&
    meaningOf(a) !== meaningOf(b);
  const proven = own.find((each, i) => own.slice(0, i).some((earlier) => isRival(earlier, each)));
  const owned = new Set(own.map(meaningOf));
  const uses = bound
    .filter((each) => own.includes(each) || !owned.has(meaningOf(each)))
    .map(
      (each) => `${meaningOf(each)} (${own.includes(each) ? '' : 'leaked by '}${network.name(each.node.id)})`,
    );
  findings.add(duplicatePrefixSid, `${numberOf(bound[0])} stands for ${someOf(distinct(uses))}`, {
    ...blame(network, proven ?? own.at(-1) ?? bound[bound.length - 1]),
    reference: bound[0].sid.dataPlane === 'crh' ? 'RFC 9631 §4' : undefined,
    severity: proven ? undefined : 'warning',
  });
}

function checkIndexes({ network, routers, findings }: Context, all: readonly Bound[]): void {
  const indexed = all.filter(({ sid }) => sid.dataPlane === 'sr-mpls' && sid.prefix !== undefined);
  if (indexed.length === 0) return;
  for (const bound of groupBy(indexed, (each) => `${meaningOf(each)} ${each.sid.mtId}`).values()) {
    const other = bound.find((each) => each.sid.index !== bound[0].sid.index);
    if (other)
      findings.add(
        prefixSidConflict,
        `${meaningOf(other)} has index ${other.sid.index} here and ${bound[0].sid.index} at ${network.name(bound[0].node.id)}`,
        blame(network, other),
      );
  }

  const sizes = routers.map((node) => ({
    node,
    size: srgbOf(node).reduce((sum, range) => sum + range.size, 0),
  }));
  const smallest = sizes
    .filter(({ size }) => size > 0)
    .sort((a, b) => a.size - b.size)
    .at(0);
  for (const each of indexed) {
    if (!smallest || (each.sid.index ?? 0) < smallest.size) continue;
    findings.add(
      indexOutOfRange,
      `${numberOf(each)} of ${each.sid.prefix} is past the ${smallest.size} labels of ${network.name(smallest.node.id)}`,
      blame(network, each),
    );
  }
}

/** A Prefix-SID is unique in the whole domain (RFC 8667 §2.1), so the first scope of an instance checks for all. */
export function checkPrefixSids(context: Context): void {
  const { network, scope } = context;
  checkSrgbs(context);
  const scopes = network.scopes.filter(
    ({ instance, instanceTopology }) =>
      instance === scope.instance && instanceTopology === scope.instanceTopology,
  );
  if (scopes[0] !== scope) return;
  const bound = scopes.map(boundIn);
  for (const alike of groupBy(bound.flat(), numberOf).values()) checkUnique(context, alike);
  scopes.forEach((each, i) => checkIndexes({ ...context, scope: each, routers: each.routers }, bound[i]));
}
