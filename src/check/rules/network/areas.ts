/** The ways out of a level-1 area, and back into it. */
import { formatPrefix, isHostPrefix, prefixLength, toPrefix } from '../../../../dissectors/core/address.js';
import { rule } from '../../../../dissectors/core/rule.js';
import { counted } from '../../../../dissectors/core/text.js';
import { FLAGS_OFFSET } from '../../../network/database/database.js';
import { isLeakedOrExternal } from '../../../network/model/adverts.js';
import { islandsOf } from '../../../network/model/islands.js';
import { withNames } from '../../../network/model/network.js';
import type { Node } from '../../../network/model/node.js';
import { isDown } from '../../../network/model/networks.js';
import { type Scope, scopeTitle } from '../../../network/model/scopes.js';
import { inLevel2, whyNoExit } from '../../../routing/borders.js';
import { distinct, someOf } from '../../../util/collections.js';
import { at } from '../../findings.js';
import { hasLasted } from '../../losses/lasting.js';
import { prefixesOf } from '../../losses/text.js';
import type { Context } from '../context.js';

const withoutExit = rule({
  name: 'area-without-exit',
  severity: 'warning',
  summary:
    'Level-1 routers have no attached bit, default route or leaked prefix by which to reach the rest of the network.',
  reference: 'ISO 10589 §7.2.9.1, §7.2.9.2',
  advice:
    'Have a border router that is not overloaded set the attached bit, or originate a default route into the area.',
});

const notLeaked = rule({
  name: 'prefix-not-leaked',
  severity: 'note',
  summary:
    'Level 2 has no route to a prefix or locator of a level-1 router. A warning if only its locator is left out, or if other routers are leaked.',
  reference: 'RFC 1195 §3.2',
  advice:
    'Unless that is policy, have the border router advertise it or a summary. Some routers do not by default.',
});

const backbones = new WeakMap<Scope, { prefixes: Set<string>; lengths: number[] }>();

function backboneOf({ network, scope }: Context): Scope | undefined {
  return network.scopes.find(
    ({ level, instance, instanceTopology }) =>
      level === 2 && instance === scope.instance && instanceTopology === scope.instanceTopology,
  );
}

/** Those of a router's own prefixes and locators that nothing in level 2 covers, but a default route. */
function unknownInLevel2(context: Context, node: Node): string[] {
  const own = [...node.prefixes, ...node.locators]
    .filter((reach) => !isLeakedOrExternal(reach) && prefixLength(reach.prefix) > 0)
    .map(({ prefix }) => prefix);
  const backbone = backboneOf(context);
  if (!backbone) return own;
  let known = backbones.get(backbone);
  if (!known) {
    const prefixes = new Set(
      backbone.routers.flatMap((each) => [...each.prefixes, ...each.locators].map(({ prefix }) => prefix)),
    );
    backbones.set(
      backbone,
      (known = {
        prefixes,
        lengths: distinct([...prefixes].map(prefixLength)).filter((length) => length > 0),
      }),
    );
  }
  const { prefixes, lengths } = known;
  const isCovered = (prefix: string): boolean =>
    prefixes.has(prefix) ||
    lengths.some(
      (length) => length < prefixLength(prefix) && prefixes.has(formatPrefix(toPrefix(prefix), length)),
    );
  return own.filter((prefix) => !isCovered(prefix));
}

export function isKnownInLevel2(context: Context, node: Node): boolean {
  return unknownInLevel2(context, node).length === 0;
}

/** Undefined if it has no loopback. */
function hasLoopbackInLevel2(context: Context, node: Node): boolean | undefined {
  const loopbacks = node.prefixes.filter((reach) => isHostPrefix(reach.prefix) && !isLeakedOrExternal(reach));
  const unknown = unknownInLevel2(context, node);
  return loopbacks.length > 0 ? loopbacks.some(({ prefix }) => !unknown.includes(prefix)) : undefined;
}

/** Whether level 2 has the loopback of any level-1 router, so that leaking is the policy of this network. */
function areOthersLeaked(context: Context): boolean {
  const { network } = context;
  return network.scopes.some(
    (scope) =>
      scope.level === 1 &&
      scope.routers.some((node) => !inLevel2(network, scope, node) && hasLoopbackInLevel2(context, node)),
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
  const idsOf = (nodes: readonly Node[]): string[] => nodes.map(({ systemId }) => systemId);
  const have = (nodes: readonly Node[]): string => `${names(nodes)} ${nodes.length > 1 ? 'have' : 'has'}`;
  // Its last level-2 LSP may still list links that have failed.
  const hasLostUplinks = (border: Node): boolean => {
    const node = inLevel2(network, scope, border) ?? border;
    return node.adjacencies.every(({ to }) => isDown(network, node, to));
  };
  const isSettled = routers.every((node) => hasLasted(network, scope, node));
  if (lack && isSettled)
    findings.add(withoutExit, withNames(lack.text, network.shown).replace(/^no /, 'No '), {
      ...at((lack.culprit ?? insiders[0]).place),
      offset: FLAGS_OFFSET,
      lost: `${have(insiders)} no default route from IS-IS, and no way out to ${prefixesOf(network, idsOf(outside))}`,
      about:
        lack.culprit && !borders.every(hasLostUplinks)
          ? []
          : [{ kind: 'partition', systems: new Set(idsOf(routers)) }],
    });
  const unknown = (borders.length > 0 ? insiders : []).map((node) => ({
    node,
    prefixes: unknownInLevel2(context, node),
  }));
  // Its other addresses are in level 2, so the router is meant to be reached.
  const locators = unknown.flatMap(({ node, prefixes }) =>
    hasLoopbackInLevel2(context, node)
      ? node.locators.flatMap(({ prefix, algorithm }) =>
          algorithm === 0 && prefixes.includes(prefix) ? prefix : [],
        )
      : [],
  );
  const hidden = locators.length > 0 ? locators : distinct(unknown.flatMap(({ prefixes }) => prefixes));
  if (hidden.length === 0) return;
  const isLeftOut =
    unknown.some(({ node }) => hasLoopbackInLevel2(context, node) === false) && areOthersLeaked(context);
  const what =
    locators.length > 0 ? counted(hidden.length, 'locator') : counted(hidden.length, 'prefix', 'prefixes');
  findings.add(
    notLeaked,
    `${names(borders)} ${borders.length > 1 ? 'do' : 'does'} not leak ${what} of ${scopeTitle(scope)} into level 2`,
    {
      ...at(borders[0].place),
      severity: isSettled && (locators.length > 0 || isLeftOut) ? 'warning' : 'note',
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
