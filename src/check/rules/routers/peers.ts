/** A router against its peers: the one that differs from all the others of its level or area. */
import { formatPrefix, prefixLength, toPrefix } from '../../../../dissectors/core/address.js';
import { rule } from '../../../../dissectors/core/rule.js';
import { FIRST_FLEX_ALGORITHM } from '../../../../dissectors/tlv/common.js';
import { srCapabilities } from '../../../../dissectors/tlvs.js';
import { isLeakedOrExternal } from '../../../network/model/adverts.js';
import type { Node } from '../../../network/model/node.js';
import type { Sid } from '../../../network/model/sids.js';
import { groupBy } from '../../../util/collections.js';
import { at } from '../../findings.js';
import { hasLasted } from '../../losses/lasting.js';
import type { Context } from '../context.js';

const differsFromPeers = rule({
  name: 'differs-from-peers',
  severity: 'note',
  summary:
    'One router differs from all the others of its level or area: in its SID block, SID structure, flavor, SRGB, algorithms or families.',
  reference: 'docs/check.md',
  advice: 'That is legal. If it is not intended, copy the setting from another router.',
});

function nodeSidOf({ sids }: Node): Sid | undefined {
  return sids.find(
    ({ dataPlane, neighborId, algorithm, locator }) =>
      dataPlane === 'srv6' && !neighborId && algorithm === 0 && locator && !isLeakedOrExternal(locator),
  );
}

/** A router without a value is not compared. Of the rows in one list, only the first that it differs in is told. */
const ROWS: Record<string, (node: Node, sid: Sid | undefined) => string | undefined>[] = [
  {
    'SID structure': (_, sid) =>
      sid?.structure && `block ${sid.structure.blockLength} + node ${sid.structure.nodeLength} bits`,
    'SID block': (_, sid) =>
      sid?.structure && formatPrefix(toPrefix(String(sid.sid)), sid.structure.blockLength),
    'locator length': (_, sid) => sid?.locator && `/${prefixLength(sid.locator.prefix)}`,
  },
  { 'End SID flavor': (_, sid) => sid?.behaviorName },
  {
    'Segment Routing': (node) =>
      [node.capabilities(srCapabilities).length > 0 && 'SR-MPLS', node.locators.length > 0 && 'SRv6']
        .filter(Boolean)
        .join(' and ') || 'none',
    'Flex-Algorithms': ({ algorithms }) =>
      algorithms
        .filter((each) => each >= FIRST_FLEX_ALGORITHM)
        .sort()
        .join(', ') || 'none',
  },
  {
    SRGB: (node) =>
      node
        .capabilities(srCapabilities)
        .at(0)
        ?.tlv.ranges.map(({ size, label }) => `${size} labels from ${label}`)
        .join(', '),
  },
  { families: ({ families }) => families.map((family) => `IPv${family}`).join(' and ') },
];

/** It takes two others to be the odd one. */
const LEAST_PEERS = 2;

export function checkAgainstPeers({ network, scope, routers, findings }: Context): void {
  const settled = routers
    .filter((node) => node.fragmentZero && hasLasted(network, scope, node))
    .map((node) => ({ node, sid: nodeSidOf(node) }));
  for (const rows of ROWS) {
    const told = new Set<Node>();
    for (const [label, valueOf] of Object.entries(rows)) {
      const groups = [...groupBy(settled, ({ node, sid }) => valueOf(node, sid))].filter(
        ([value]) => value !== undefined,
      );
      if (groups.length !== 2) continue;
      const [[odd, [{ node }, ...alike]], [usual, peers]] = groups.sort(
        ([, a], [, b]) => a.length - b.length,
      );
      if (alike.length > 0 || peers.length < LEAST_PEERS || told.has(node)) continue;
      told.add(node);
      findings.add(
        differsFromPeers,
        `${network.name(node.id)} differs from all others in its ${label}: it has ${odd}, and they have ${usual}`,
        at(node.place),
      );
    }
  }
}
