/** Which routers run each family in each topology, and whether they do so alike. */
import { familyOf } from '../../../../dissectors/core/address.js';
import { type Rule, rule } from '../../../../dissectors/core/rule.js';
import { FAMILIES, type Family, IPV6_TOPOLOGY } from '../../../network/model/families.js';
import { idsOf, type Node } from '../../../network/model/node.js';
import { routersBeyond, type Scope } from '../../../network/model/scopes.js';
import { groupBy, someOf } from '../../../util/collections.js';
import { at } from '../../findings.js';
import type { Context } from '../context.js';
import { MISMATCHES } from '../links/adjacency.js';
import { hasLasted, isTimed } from '../../losses/lasting.js';
import { noRoute } from '../../losses/text.js';
import { between } from '../../subjects.js';

const metricStyleMismatch = rule({
  name: 'metric-style-mismatch',
  severity: 'warning',
  summary:
    'One router advertises only narrow metrics, and another in its level or area only wide ones. An error once it has lasted.',
  reference: 'RFC 3787 §5',
  advice: 'Use wide metrics everywhere, or both styles while you migrate.',
});

const familyNotListed = rule({
  name: 'family-not-listed',
  severity: 'warning',
  summary: 'A router advertises prefixes of a family that it does not list among its protocols.',
  reference: 'RFC 1195 §5.2, RFC 5308 §4',
  advice:
    'It routes nothing of that family, and others may not route to it. Enable the family on the router.',
});

export interface Runners {
  family: Family;
  mtId: number;
  routers: Node[];
}

function hasPrefixOf({ prefixes, locators }: Node, family: Family): boolean {
  return prefixes.some(({ prefix }) => familyOf(prefix) === family) || (family === 6 && locators.length > 0);
}

const known = new WeakMap<Scope, Runners[]>();

/** A router runs a family if it supports it and has a prefix of it. */
export function runners(scope: Scope): Runners[] {
  let all = known.get(scope);
  if (all) return all;
  all = FAMILIES.flatMap((family) => {
    const byTopology = groupBy(
      scope.routers.filter((node) => hasPrefixOf(node, family)),
      (node) => node.topologyOf(family),
    );
    return [...byTopology].flatMap(([mtId, routers]) =>
      mtId === undefined ? [] : { family, mtId, routers },
    );
  });
  known.set(scope, all);
  return all;
}

/** Blames the smaller group, or of two equal ones the first. */
function reportGroups(
  { network, scope, findings }: Context,
  fired: Rule,
  subject: string,
  groups: { routers: readonly Node[]; is: string }[],
  loss: (many: string[], few: string[]) => string,
): void {
  if (groups.some(({ routers }) => routers.length === 0)) return;
  const [few, many] = groups.toSorted((a, b) => a.routers.length - b.routers.length);
  const text = ({ routers, is }: typeof few): string =>
    `${is} on ${someOf(routers.map(({ id }) => network.name(id)))}`;
  const isLasting = groups.every(({ routers }) =>
    routers.some((node) => node.adjacencies.length > 0 && hasLasted(network, scope, node)),
  );
  findings.add(fired, `${subject} is ${text(few)}, but ${text(many)}`, {
    ...at(few.routers[0].place),
    severity: isTimed(network) && isLasting ? 'error' : 'warning',
    lost: loss(idsOf(many.routers), idsOf(few.routers)),
    affects: few.routers.flatMap((node) =>
      node.adjacencies
        .flatMap(({ to }) => [to, ...routersBeyond(scope, node, to)])
        .map((to) => between(node.id, to)),
    ),
  });
}

function checkTopologies(context: Context): void {
  const { network, scope } = context;
  const [single, multi] = [0, IPV6_TOPOLOGY].map((mtId) =>
    (runners(scope).find((each) => each.family === 6 && each.mtId === mtId)?.routers ?? []).filter(
      (node) => node.fragmentZero,
    ),
  );
  // In transition, a router advertises in both topologies and routes by the old one.
  const isOnlyMulti = ({ prefixes }: Node): boolean =>
    !prefixes.some(({ prefix, mtId }) => mtId === 0 && familyOf(prefix) === 6);
  const groups = [
    { routers: single, is: 'in topology 0 (single-topology)' },
    { routers: multi.filter(isOnlyMulti), is: 'in topology 2 (multi-topology)' },
  ];
  reportGroups(context, MISMATCHES.topology, 'IPv6', groups, (many, few) =>
    noRoute(network, many, few, 'IPv6 route', ({ prefix }) => familyOf(prefix) === 6),
  );
}

const [NARROW_TLVS, WIDE_TLVS] = [
  [2, 128, 130],
  [22, 135],
];

function checkMetricStyles(context: Context): void {
  const sends = ({ fragments }: Node, types: number[]): boolean =>
    fragments.some(({ record }) => record.tlvs.some(({ type }) => types.includes(type)));
  const narrow = context.routers.filter((node) => sends(node, NARROW_TLVS) && !sends(node, WIDE_TLVS));
  const wide =
    narrow.length > 0
      ? context.routers.filter((node) => sends(node, WIDE_TLVS) && !sends(node, NARROW_TLVS))
      : [];
  const groups = [
    { routers: narrow, is: 'narrow' },
    { routers: wide, is: 'wide' },
  ];
  reportGroups(
    context,
    metricStyleMismatch,
    'The metric style',
    groups,
    (many, few) => `Unless they are set to read both styles, ${noRoute(context.network, many, few)}`,
  );
}

export function checkPlanes(context: Context): void {
  checkTopologies(context);
  checkMetricStyles(context);
  for (const node of context.routers) {
    for (const family of FAMILIES) {
      const reach = node.families.includes(family)
        ? undefined
        : node.prefixes.find(({ prefix }) => familyOf(prefix) === family);
      if (reach)
        context.findings.add(
          familyNotListed,
          `It advertises ${reach.prefix}, and does not list IPv${family} in TLV 129`,
          at(reach),
        );
    }
  }
}
