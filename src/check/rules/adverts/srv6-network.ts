/** The rules of RFC 9352 that compare the locators of several routers. */
import { familyOf, formatPrefix, prefixLength, toPrefix } from '../../../../dissectors/core/address.js';
import { rule } from '../../../../dissectors/core/rule.js';
import type { Reach } from '../../../network/model/adverts.js';
import type { Node } from '../../../network/model/node.js';
import { isAnycast } from '../../../network/model/origins.js';
import { sidPhrase } from '../../../network/model/sids.js';
import { used } from '../../../network/receiver/marks.js';
import { distinct, groupBy, someOf } from '../../../util/collections.js';
import { at } from '../../findings.js';
import type { Context } from '../context.js';

const duplicateLocator = rule({
  name: 'srv6-duplicate-locator',
  severity: 'error',
  summary:
    'Two routers own one locator, and neither marks it as anycast. A warning if its SIDs are the same on both.',
  reference: 'RFC 9352 §6',
  advice:
    'Their SIDs collide. Give each its own locator, or set the anycast flag if they are meant to share it.',
});

const anycastFlagMissing = rule({
  name: 'srv6-anycast-flag-missing',
  severity: 'warning',
  summary: 'One owner of an anycast locator does not set the A flag.',
  reference: 'RFC 9352 §6',
  advice: 'Configure the locator as anycast on every router that owns it.',
});

const anycastSidsDiffer = rule({
  name: 'srv6-anycast-sids-differ',
  severity: 'error',
  summary:
    'The owners of an anycast locator have different SIDs under it. A warning if the capture may have missed a fragment.',
  reference: 'RFC 9352 §6',
  advice: 'Traffic reaches whichever is nearest, so give them the same SIDs and behaviors.',
});

const sidShadowed = rule({
  name: 'srv6-sid-shadowed',
  severity: 'warning',
  summary: "A more specific prefix or locator than a SID's own covers the SID, and leads elsewhere.",
  reference: 'RFC 9352 §5',
  advice: 'Traffic for the SID follows the more specific route. Renumber one of them.',
});

interface Owned {
  node: Node;
  reach: Reach;
}

function locatorsOf(routers: readonly Node[]): Map<string, Owned[]> {
  return groupBy(
    routers.flatMap((node) => node.locators.map((reach) => ({ node, reach }))),
    ({ reach }) => reach.prefix,
  );
}

function sidSet({ node, reach }: Owned): string {
  return (
    distinct(used(node.advertisedSidsOf(reach)).map((sid) => `${sid.sid} (${sid.behavior})`))
      .sort()
      .join(', ') || 'none'
  );
}

function checkOwners({ network, findings }: Context, owners: Owned[]): void {
  const { prefix } = owners[0].reach;
  const name = ({ node }: Owned): string => network.name(node.id);
  if (!owners.some(isAnycast)) {
    // An End.X SID means another link at each router, so a locator that has one cannot be meant as anycast.
    const hasEndX = ({ node }: Owned): boolean =>
      node.sids.some(({ neighborId, locator }) => neighborId && locator?.prefix === prefix);
    const mayBeMeant =
      sidSet(owners[0]) !== 'none' &&
      owners.every((owned) => sidSet(owned) === sidSet(owners[0]) && !hasEndX(owned));
    findings.add(
      duplicateLocator,
      `Locator ${prefix} is owned by ${someOf(distinct(owners.map(name)))}${mayBeMeant ? ', with the same SIDs and no anycast (A) flag' : ''}`,
      { ...at(owners[owners.length - 1].reach), severity: mayBeMeant ? 'warning' : undefined },
    );
    return;
  }
  for (const owned of owners) {
    if (!isAnycast(owned))
      findings.add(
        anycastFlagMissing,
        `Locator ${prefix} is anycast elsewhere, and has no A flag here`,
        at(owned.reach),
      );
    if (sidSet(owned) === sidSet(owners[0])) continue;
    const message = `Under anycast locator ${prefix}, ${name(owned)} has ${sidSet(owned)} and ${name(owners[0])} has ${sidSet(owners[0])}`;
    findings.add(anycastSidsDiffer, message, {
      ...at(owned.reach),
      severity: owned.node.complete && owners[0].node.complete ? 'error' : 'warning',
    });
  }
}

function checkShadows({ network, scope, routers, findings }: Context): void {
  const all = new Map<string, Owned>();
  const lengths = new Set<number>();
  for (const node of routers) {
    for (const reach of [...node.prefixes, ...node.locators]) {
      if (familyOf(reach.prefix) === 4) continue;
      all.set(reach.prefix, { node, reach });
      lengths.add(prefixLength(reach.prefix));
    }
  }
  const longestFirst = [...lengths].sort((a, b) => b - a);
  const matchOf = (sid: string, home: Reach): Owned | undefined => {
    for (const length of longestFirst) {
      if (length <= prefixLength(home.prefix)) break;
      const match = all.get(length === 128 ? `${sid}/128` : formatPrefix(toPrefix(sid), length));
      if (match) return match;
    }
    return undefined;
  };
  for (const node of routers) {
    for (const sid of node.sids) {
      const match = sid.locator && matchOf(String(sid.sid), sid.locator);
      if (!match || (sid.locator && network.origins.isLeaked({ scope, node, reach: sid.locator }))) continue;
      const isHome = ({ prefix, mtId, algorithm }: Reach): boolean =>
        prefix === match.reach.prefix && mtId === sid.mtId && algorithm === sid.algorithm;
      if (node.prefixes.some(isHome) || node.locators.some(isHome)) continue;
      findings.add(
        sidShadowed,
        `${sidPhrase(sid)} also lies in ${match.reach.prefix} of ${network.name(match.node.id)}, algorithm ${match.reach.algorithm}`,
        at(sid.place),
      );
    }
  }
}

export function checkSrv6Network(context: Context): void {
  const { scope, routers } = context;
  const locators = locatorsOf(routers);
  if (locators.size === 0) return;
  const { origins } = context.network;
  for (const advertisers of locators.values()) {
    if (advertisers.length < 2) continue;
    const owners = advertisers.filter(
      (owned) => !origins.isLeaked({ scope, ...owned }) && !origins.isSummary({ scope, ...owned }),
    );
    if (owners.some(({ node }) => node !== owners[0].node)) checkOwners(context, owners);
  }
  checkShadows(context);
}
