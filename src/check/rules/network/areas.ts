/** The ways out of a level-1 area, and back into it. */
import { isHostPrefix, prefixLength, toPrefix } from '../../../../dissectors/core/address.js';
import { rule } from '../../../../dissectors/core/rule.js';
import { counted } from '../../../../dissectors/core/text.js';
import { FLAGS_OFFSET } from '../../../network/database/database.js';
import { isLeakedOrExternal, type Reach } from '../../../network/model/adverts.js';
import { islandsOf } from '../../../network/model/islands.js';
import { withNames } from '../../../network/model/network.js';
import { idsOf, type Node } from '../../../network/model/node.js';
import { isDown } from '../../../network/model/networks.js';
import { type Scope, scopeTitle } from '../../../network/model/scopes.js';
import { inLevel2, whyNoExit } from '../../../routing/borders.js';
import { advertsCovering, isRouted } from '../../../routing/longest-match.js';
import { distinct, someOf } from '../../../util/collections.js';
import { at } from '../../findings.js';
import { hasLasted } from '../../losses/lasting.js';
import { prefixesOf } from '../../losses/text.js';
import type { Context } from '../context.js';

const withoutExit = rule({
  name: 'area-without-exit',
  severity: 'warning',
  summary:
    'Level-1 routers have no attached bit, default route, summary or leaked prefix by which to reach the rest of the network.',
  reference: 'ISO 10589 §7.2.9.1, §7.2.9.2',
  advice:
    'Have a border router that is not overloaded set the attached bit, or originate a default route into the area.',
});

const notLeaked = rule({
  name: 'prefix-not-leaked',
  severity: 'note',
  summary:
    'Level 2 has no route to a prefix or locator of a level-1 router. A warning for a loopback or locator, if others are leaked.',
  reference: 'RFC 1195 §3.2',
  advice:
    'Unless that is policy, have the border router advertise it or a summary. Some routers do not by default.',
});

function backboneOf({ network, scope }: Context): Scope | undefined {
  return network.scopes.find(
    ({ level, instance, instanceTopology }) =>
      level === 2 && instance === scope.instance && instanceTopology === scope.instanceTopology,
  );
}

function ownPrefixes({ prefixes, locators }: Node): Reach[] {
  return [...prefixes, ...locators].filter(
    (reach) => !isLeakedOrExternal(reach) && prefixLength(reach.prefix) > 0,
  );
}

/** Unlike the subnets of links, these are what others need a route to. */
function isLoopbackOrLocator({ prefix, kind, algorithm }: Reach): boolean {
  return algorithm === 0 && (kind === 'locator' || isHostPrefix(prefix));
}

/** The routers to which level 2 leads for a prefix, without a default route. */
function advertisersInLevel2(context: Context, { prefix }: Reach): string[] {
  const backbone = backboneOf(context);
  const covering = advertsCovering(context.network, toPrefix(prefix)).filter(
    (held) => held.scope === backbone && isRouted(held) && prefixLength(held.reach.prefix) > 0,
  );
  return covering.flatMap(({ node, reach }) =>
    reach.prefix === covering[0].reach.prefix ? node.systemId : [],
  );
}

/** Whether level 2 leads to one part of an area, and not to the other part, as one summary from both would. */
export function isReachedThroughLevel2(
  context: Context,
  part: readonly Node[],
  other: readonly Node[],
): boolean {
  const others = new Set(other.map(({ systemId }) => systemId));
  return part.flatMap(ownPrefixes).every((reach) => {
    const advertisers = advertisersInLevel2(context, reach);
    return (
      advertisers.length > 0 && !(isLoopbackOrLocator(reach) && advertisers.some((id) => others.has(id)))
    );
  });
}

/** Whether level 2 has the loopback of any level-1 router, so that leaking is the policy of this network. */
function areOthersLeaked(context: Context): boolean {
  const { network } = context;
  return network.scopes
    .flatMap((scope) =>
      scope.level === 1 ? scope.routers.filter((node) => !inLevel2(network, scope, node)) : [],
    )
    .some((node) =>
      ownPrefixes(node).some(
        (reach) => isLoopbackOrLocator(reach) && advertisersInLevel2(context, reach).length > 0,
      ),
    );
}

/** Whether routers of the area advertise summaries for all the loopbacks and locators of one outside it. */
function isCoveredIn({ network, scope }: Context, routers: readonly Node[], outsider: Node): boolean {
  const needed = network.nodesOf(outsider.systemId).flatMap(ownPrefixes).filter(isLoopbackOrLocator);
  return (
    needed.length > 0 &&
    needed.every(({ prefix }) =>
      advertsCovering(network, toPrefix(prefix)).some(
        (held) => held.scope === scope && isRouted(held) && routers.includes(held.node),
      ),
    )
  );
}

function checkPart(context: Context, part: readonly Node[], outside: readonly Node[]): void {
  const { network, scope, findings } = context;
  const routers = part.filter((node) => !node.isPseudonode);
  const insiders = routers.filter((node) => !inLevel2(network, scope, node));
  const borders = routers.filter((node) => inLevel2(network, scope, node));
  const names = (nodes: readonly Node[]): string => someOf(nodes.map(({ id }) => network.name(id)));
  const hasGap = part.some((node) => node.adjacencies.some(({ to }) => !scope.nodes.has(to)));
  // One of them may be a border router whose level-2 LSP the capture lacks.
  const listed = new Set(
    backboneOf(context)?.routers.flatMap(({ adjacencies }) => adjacencies.map(({ to }) => to)),
  );
  if (
    insiders.length === 0 ||
    hasGap ||
    insiders.some(({ id }) => listed.has(id) && !backboneOf(context)?.nodes.has(id))
  )
    return;

  const hasRoutesOut = routers.some(({ prefixes }) =>
    prefixes.some(({ prefix, down }) => down || prefix.endsWith('/0')),
  );
  const topologies = distinct(
    insiders.flatMap((node) => node.families.flatMap((family) => node.topologyOf(family) ?? [])),
  );
  const lack = hasRoutesOut
    ? undefined
    : topologies.map((mtId) => whyNoExit(network, scope, routers, mtId)).find((each) => each !== undefined);
  const have = (nodes: readonly Node[]): string => `${names(nodes)} ${nodes.length > 1 ? 'have' : 'has'}`;
  // Its last level-2 LSP may still list links that have failed.
  const hasLostUplinks = (border: Node): boolean => {
    const node = inLevel2(network, scope, border) ?? border;
    return node.adjacencies.every(({ to }) => isDown(network, node, to));
  };
  const isSettled = routers.every((node) => hasLasted(network, scope, node));
  const unreached = lack && isSettled ? outside.filter((node) => !isCoveredIn(context, routers, node)) : [];
  if (lack && unreached.length > 0)
    findings.add(withoutExit, withNames(lack.text, network.shown).replace(/^no /, 'No '), {
      ...at((lack.culprit ?? insiders[0]).place),
      offset: FLAGS_OFFSET,
      lost: `${have(insiders)} no default route from IS-IS, and no way out to ${prefixesOf(network, idsOf(unreached))}`,
      about:
        lack.culprit && !borders.every(hasLostUplinks)
          ? []
          : [{ kind: 'partition', systems: new Set(idsOf(routers)) }],
    });
  const unknown = (borders.length > 0 ? insiders : [])
    .flatMap(ownPrefixes)
    .filter((reach) => advertisersInLevel2(context, reach).length === 0);
  if (unknown.length === 0) return;
  const needed = unknown.filter(isLoopbackOrLocator);
  const isLeftOut = needed.length > 0 && areOthersLeaked(context);
  const hidden = distinct((isLeftOut ? needed : unknown).map(({ prefix }) => prefix));
  const areLocators = isLeftOut && needed.every(({ kind }) => kind === 'locator');
  const what = areLocators ? counted(hidden.length, 'locator') : counted(hidden.length, 'prefix', 'prefixes');
  findings.add(
    notLeaked,
    `${names(borders)} ${borders.length > 1 ? 'do' : 'does'} not leak ${what} of ${scopeTitle(scope)} into level 2`,
    {
      ...at(borders[0].place),
      severity: isSettled && isLeftOut ? 'warning' : 'note',
      lost: `${have(outside)} no route to ${someOf(hidden, 3)}`,
    },
  );
}

export function checkAreas(context: Context): void {
  const { network, scope } = context;
  if (scope.level !== 1) return;
  const outside = network.scopes
    .filter(
      ({ instance, instanceTopology }) =>
        instance === scope.instance && instanceTopology === scope.instanceTopology,
    )
    .flatMap(({ routers }) => routers)
    .filter((node) => !scope.nodes.has(node.id) && node.adjacencies.length > 0);
  if (outside.length === 0) return;
  const systems = [...new Map(outside.map((node) => [node.id, node])).values()];
  for (const part of distinct(islandsOf(scope).values()))
    if (part.length > 1) checkPart(context, part, systems);
}
