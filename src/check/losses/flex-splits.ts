/** Routers that have no path to each other in a Flex-Algorithm. That may be meant, so it is a warning. */
import { rule } from '../../../dissectors/core/rule.js';
import { FIRST_FLEX_ALGORITHM } from '../../../dissectors/tlv/common.js';
import { inTopology } from '../../network/model/families.js';
import { idsOf, type Node } from '../../network/model/node.js';
import { Routing } from '../../routing/routing.js';
import { distinct, groupBy } from '../../util/collections.js';
import type { Context } from '../rules/context.js';
import { noRoute } from './text.js';
import { causeOf, joinedByCause, sidesOf, splitsIn } from './sides.js';

const flexSplit = rule({
  name: 'flex-algo-split',
  severity: 'warning',
  summary: 'A router has a SID, locator or prefix of a Flex-Algorithm in which others cannot reach it.',
  reference: 'RFC 9350 §13',
  advice: 'Let a router or link on the way take part, or take the router out of the algorithm.',
});

export function checkFlexSplits(context: Context, cutOff: ReadonlySet<Node>): void {
  const { network, scope, routers } = context;
  const offers = routers.flatMap((node) => {
    if (cutOff.has(node) || (node.algorithms.length < 2 && node.ipAlgorithms.length === 0)) return [];
    const bySid = [...node.locators, ...node.sids].filter(({ algorithm }) =>
      node.algorithms.includes(algorithm),
    );
    const byIp = node.prefixes.filter(({ algorithm }) => node.ipAlgorithms.includes(algorithm));
    return [...bySid.map((each) => [each, 'sr'] as const), ...byIp.map((each) => [each, 'ip'] as const)]
      .filter(([{ algorithm }]) => algorithm >= FIRST_FLEX_ALGORITHM)
      .map(([{ algorithm, mtId }, dataPlane]) => ({ node, algorithm, mtId, dataPlane }));
  });
  const told = new Set<string>();
  for (const group of groupBy(
    offers,
    ({ algorithm, mtId, dataPlane }) => `${algorithm} ${mtId} ${dataPlane}`,
  ).values()) {
    const [{ algorithm, mtId, dataPlane }] = group;
    const graph = new Routing(network, { algorithm }).graph(scope, mtId, dataPlane);
    for (const split of joinedByCause(splitsIn(graph, distinct(group.map(({ node }) => node))))) {
      const key = `${algorithm} ${split.lost[0].id}`;
      // A link without the algorithm's metric has a finding of its own.
      if (told.has(key) || split.obstacles.every(({ prunedBy }) => prunedBy === 'no-metric')) continue;
      told.add(key);
      const ofLinks = split.obstacles
        .filter(({ kind }) => kind !== 'node')
        .map((each) => ({ ...each, culprit: split.lost[0] }));
      const { message, ...cause } = causeOf(context, [
        ...ofLinks,
        ...split.obstacles.filter(({ kind }) => kind === 'node'),
      ]);
      const [from, to] = sidesOf(split).map(idsOf);
      const lost = noRoute(
        network,
        from,
        to,
        `path in algorithm ${algorithm}${inTopology(mtId)}`,
        () => false,
      );
      context.findings.add(flexSplit, message, { ...cause, lost });
    }
  }
}
