/** The rules of RFC 9350 that need a router's whole LSP, or the election. */
import { every, first } from '../../../../dissectors/core/registry.js';
import { rule } from '../../../../dissectors/core/rule.js';
import { FIRST_FLEX_ALGORITHM, metricTypeCode } from '../../../../dissectors/tlv/common.js';
import {
  asla,
  flexAlgoDefinition,
  flexAlgoPrefixMetric,
  prefixSid,
  srAlgorithms,
} from '../../../../dissectors/tlvs.js';
import { attributesOf, isLeakedOrExternal, placeOf } from '../../../network/model/adverts.js';
import { inTopology } from '../../../network/model/families.js';
import { islandsOf } from '../../../network/model/islands.js';
import type { Link } from '../../../network/model/adverts.js';
import type { Node } from '../../../network/model/node.js';
import type { Definition } from '../../../network/receiver/capabilities.js';
import { notParticipating } from '../../../network/receiver/sids.js';
import { definitionText, flexMetric, whyPruned } from '../../../routing/constraints.js';
import { elections, usesPrefixMetric, whyUnsupported } from '../../../routing/definitions.js';
import { colorsOf } from '../../../routing/link-attributes.js';
import { distinct, getOrAdd, groupBy } from '../../../util/collections.js';
import { at } from '../../findings.js';
import type { Context } from '../context.js';

const undefinedAlgorithm = rule({
  name: 'flex-algo-undefined',
  severity: 'warning',
  summary: 'Routers take part in an algorithm that nobody in their area or level defines.',
  reference: 'RFC 9350 §5.3',
  advice: 'They compute nothing for it. Let at least one router advertise the definition; two are safer.',
});

const unsupported = rule({
  name: 'flex-algo-unsupported',
  severity: 'warning',
  summary: 'The winning definition has a type, flag or constraint that is not assigned.',
  reference: 'RFC 9350 §5.3, §6.4',
  advice: 'Routers that do not know it withdraw from the algorithm. Check that all do, or remove it.',
});

const definitionsDiffer = rule({
  name: 'flex-algo-definitions-differ',
  severity: 'note',
  summary:
    "A router's definition loses the election to a different one. A warning if the priorities are equal, and the paths differ.",
  reference: 'RFC 9350 §5.3',
  advice: 'Paths change if the winner goes away. Configure the same definition on both.',
});

const linkWithoutMetric = rule({
  name: 'flex-algo-link-without-metric',
  severity: 'warning',
  summary: 'A link between routers that take part lacks the metric that the definition uses.',
  reference: 'RFC 9350 §13',
  advice: 'The link is pruned. Advertise the metric in an ASLA for Flex-Algorithm, unless that is intended.',
});

const legacyAttributes = rule({
  name: 'flex-algo-legacy-attributes',
  severity: 'warning',
  summary: 'A definition tests colours, and a link has its colours only outside ASLA.',
  reference: 'RFC 9350 §12',
  advice: 'Flex-Algorithm sees the link as having no colour. Advertise them in an ASLA, or set its L flag.',
});

const prefixMetricMisplaced = rule({
  name: 'flex-algo-prefix-metric-misplaced',
  severity: 'warning',
  summary: 'An intra-area prefix has a Flex-Algorithm prefix metric.',
  reference: 'RFC 9350 §13.1',
  advice: 'Receivers ignore it. Only leaked and redistributed prefixes take one.',
});

const prefixMetricMissing = rule({
  name: 'flex-algo-prefix-metric-missing',
  severity: 'warning',
  summary:
    'The definition has the M flag, and a leaked or external prefix with a SID of the algorithm has no prefix metric.',
  reference: 'RFC 9350 §13.1',
  advice:
    'The prefix is unreachable in that algorithm. Check that the border router can reach it and supports the M flag.',
});

const endXMissing = rule({
  name: 'flex-algo-end-x-missing',
  severity: 'note',
  summary: 'A router has a locator of a Flex-Algorithm, and no End.X SID of it for any link.',
  reference: 'RFC 9350 §14.2',
  advice: 'Backup paths of that algorithm cannot be steered over its links.',
});

/** In any data plane. */
function algorithmsOf(node: Node): number[] {
  return distinct([...node.algorithms, ...node.ipAlgorithms]).filter((each) => each >= FIRST_FLEX_ALGORITHM);
}

/** Those in which the algorithm has something to route; the standard one while it has nothing. */
function topologiesOf(routers: readonly Node[], algorithm: number): Set<number> {
  const all = routers.flatMap((node) =>
    [...node.locators, ...node.prefixes, ...node.sids].filter((each) => each.algorithm === algorithm),
  );
  return new Set(all.length > 0 ? all.map(({ mtId }) => mtId) : [0]);
}

/** Whether two definitions make a different link of any that is there. */
function makeDifference({ routers }: Context, a: Definition, b: Definition): boolean {
  const use = (definition: Definition, node: Node, link: Link): number | undefined =>
    whyPruned(definition, node, link) ? undefined : flexMetric(definition, node, link);
  return routers.some((node) => node.adjacencies.some((link) => use(a, node, link) !== use(b, node, link)));
}

function checkElection(context: Context, candidates: readonly Definition[]): void {
  const { network, findings } = context;
  const [winner] = candidates;
  const subject = `algorithm ${winner.algorithm}`;
  const unknown = whyUnsupported(winner);
  if (unknown)
    findings.add(unsupported, `The winning definition of ${subject} has ${unknown}`, at(winner.parts[0]));
  for (const definition of candidates) {
    const { parts } = definition;
    if (definitionText(definition) !== definitionText(winner)) {
      const message = `Its definition of ${subject} (${definitionText(definition)}) loses to that of ${network.name(winner.node.id)} (${definitionText(winner)})`;
      // Only the system ID then decides, which nobody chose.
      const severity =
        definition.priority === winner.priority && makeDifference(context, definition, winner)
          ? 'warning'
          : undefined;
      findings.add(definitionsDiffer, message, { ...at(parts[0]), severity });
    }
  }
}

function checkParticipant(
  { network, scope, findings }: Context,
  node: Node,
  definition: Definition,
  topologies: ReadonlySet<number>,
): void {
  const { algorithm, constraints } = definition;
  const testsColors = constraints.some((tlv) => 'colors' in tlv);
  for (const link of node.adjacencies) {
    const far = scope.nodes.get(link.to);
    if (!far || !topologies.has(link.mtId) || (!far.isPseudonode && !algorithmsOf(far).includes(algorithm)))
      continue;
    const subject = `The link to ${network.name(link.to)}${inTopology(link.mtId)}`;
    if (flexMetric(definition, node, link) === undefined) {
      findings.add(
        linkWithoutMetric,
        `${subject} has no ${metricTypeCode.nameOf(definition.metricType)} metric for algorithm ${algorithm}`,
        at(link),
      );
    }
    if (testsColors && colorsOf(link.subTlvs).length > 0 && every(link.subTlvs, asla).length === 0)
      findings.add(legacyAttributes, `${subject} has colours and no ASLA`, at(link));
  }
  const sids = node.sids.filter((sid) => sid.algorithm === algorithm);
  for (const reach of usesPrefixMetric(definition) ? node.prefixes.filter(isLeakedOrExternal) : []) {
    const hasMetric = every(reach.subTlvs, flexAlgoPrefixMetric).some((tlv) => tlv.algorithm === algorithm);
    if (!hasMetric && sids.some((sid) => sid.advert === reach))
      findings.add(
        prefixMetricMissing,
        `${reach.prefix} has no prefix metric for algorithm ${algorithm}`,
        at(reach),
      );
  }
  const locator = node.locators.find((each) => each.algorithm === algorithm && !isLeakedOrExternal(each));
  if (locator && node.adjacencies.length > 0 && !sids.some((sid) => sid.neighborId)) {
    findings.add(
      endXMissing,
      `Locator ${locator.prefix} has no End.X SID of algorithm ${algorithm}`,
      at(locator),
    );
  }
}

function checkOwnAdverts({ network, scope, findings }: Context, node: Node): void {
  const isForeign = (algorithm: number): boolean =>
    algorithm >= FIRST_FLEX_ALGORITHM &&
    !node.algorithms.includes(algorithm) &&
    !node.whyWithout(srAlgorithms);
  for (const locator of node.locators) {
    if (isForeign(locator.algorithm) && !network.origins.isLeaked({ scope, node, reach: locator }))
      findings.add(
        notParticipating,
        `Locator ${locator.prefix} is of algorithm ${locator.algorithm}`,
        at(locator),
      );
  }
  for (const reach of node.prefixes) {
    if ((reach.subTlvs.length === 0 && reach.algorithm === 0) || isLeakedOrExternal(reach)) continue;
    if (reach.algorithm > 0 && !node.ipAlgorithms.includes(reach.algorithm))
      findings.add(notParticipating, `${reach.prefix} is of IP algorithm ${reach.algorithm}`, {
        ...at(reach),
        reference: 'RFC 9502 §7',
      });
    // Without an R flag to be clear, a prefix in level 2 or an IPv4 one may have come from elsewhere unmarked.
    const metric =
      (attributesOf(reach) ?? first(reach.subTlvs, prefixSid)) &&
      every(reach.subTlvs, flexAlgoPrefixMetric).at(0);
    if (metric && !network.origins.isLeaked({ scope, node, reach }))
      findings.add(
        prefixMetricMisplaced,
        `Intra-area prefix ${reach.prefix} has a prefix metric`,
        at(placeOf(reach, metric)),
      );
  }
}

export function checkFlexAlgorithms(context: Context): void {
  const { scope, routers, findings } = context;
  for (const node of routers) checkOwnAdverts(context, node);
  if (!routers.some((node) => algorithmsOf(node).length + node.definitions.length > 0)) return;
  // Routers that list no neighbor at all vote together: the capture shows too little to tell them apart.
  const islands = islandsOf(scope);
  const reported = new Set<number>();
  const topologies = new Map<number, Set<number>>();
  const anywhere = elections(routers);
  const isIncomplete = context.network.missing.some(({ level }) => level === scope.level);
  for (const voters of groupBy(
    routers,
    (node) => node.adjacencies.length > 0 && islands.get(node),
  ).values()) {
    const elected = elections(voters);
    for (const candidates of elected.values()) checkElection(context, candidates);
    for (const node of voters) {
      for (const algorithm of algorithmsOf(node)) {
        const winner = elected.get(algorithm)?.[0];
        if (winner)
          checkParticipant(
            context,
            node,
            winner,
            getOrAdd(topologies, algorithm, () => topologiesOf(routers, algorithm)),
          );
        // The definition may be in an LSP that the capture missed.
        if (anywhere.has(algorithm) || reported.has(algorithm) || isIncomplete) continue;
        reported.add(algorithm);
        const isVoid = routers.some(
          (each) =>
            each.whyWithout(flexAlgoDefinition) ??
            each.advertisedDefinitions.length > each.definitions.length,
        );
        findings.add(
          undefinedAlgorithm,
          `No router in level ${scope.level} ${isVoid ? 'has a usable definition of' : 'defines'} algorithm ${algorithm}`,
          at(node.place),
        );
      }
    }
  }
}
