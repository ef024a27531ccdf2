/** A router against itself: its hellos against its LSP, a capability with nothing behind it, a limit that it has reached. */
import { familyOf, isHostPrefix } from '../../../../dissectors/core/address.js';
import { type Rule, rule } from '../../../../dissectors/core/rule.js';
import { FIRST_FLEX_ALGORITHM } from '../../../../dissectors/tlv/common.js';
import { isReachability, srCapabilities, srv6Capabilities } from '../../../../dissectors/tlvs.js';
import { areasIn } from '../../../network/database/database.js';
import { type HelloState, isOfScope } from '../../../network/links/hello.js';
import { gatherAdverts, isLeakedOrExternal } from '../../../network/model/adverts.js';
import { FAMILIES, familiesIn, type Family } from '../../../network/model/families.js';
import type { Node } from '../../../network/model/node.js';
import { isIn } from '../../../network/model/subnets.js';
import { distinct, groupBy, someOf } from '../../../util/collections.js';
import { at, type Evidence } from '../../findings.js';
import { hasLasted } from '../../losses/lasting.js';
import type { Context } from '../context.js';

const loopbackMissing = rule({
  name: 'loopback-not-advertised',
  severity: 'note',
  summary:
    'No prefix of a router covers its router ID, and it advertises no loopback address of that family, though others do.',
  reference: 'RFC 5305 §4.3',
  advice: 'Nobody has a route to that address. Enable IS-IS on the loopback interface, as passive.',
});

const capabilityUnused = rule({
  name: 'capability-unused',
  severity: 'note',
  summary:
    'A router has an SRGB, SRv6 or a Flex-Algorithm, and no SID for it; or nobody takes part in an algorithm that it defines.',
  reference: 'RFC 8667 §3, RFC 9352 §2, RFC 9350 §11',
  advice: 'It may still carry transit traffic. If paths should end there, give it the SID or locator.',
});

const helloDiffers = rule({
  name: 'hello-differs-from-lsp',
  severity: 'note',
  summary: 'The hellos of a router have an area or a family that its LSP lacks.',
  reference: 'ISO 10589 §7.3.7, RFC 1195 §5.2',
  advice:
    'Its neighbors and the other routers see it differently. Restart IS-IS on it, and report it to its vendor.',
});

const fragmentsExhausted = rule({
  name: 'fragments-exhausted',
  severity: 'warning',
  summary: 'A router uses all 256 LSP fragments.',
  reference: 'RFC 5311 §1',
  advice: 'Redistribute fewer routes, summarize them, or raise the LSP size.',
});

const metricClamped = rule({
  name: 'metric-clamped',
  severity: 'note',
  summary: 'A link has the largest narrow metric, 63, while its wide metric at either end is larger.',
  reference: 'RFC 3787 §5.1',
  advice: 'Routers may take different paths. Use only wide metrics, or keep metrics at 63 or below.',
});

const [FRAGMENTS, LARGEST_NARROW_METRIC] = [256, 63];

interface Router extends Context {
  node: Node;
  /** Of its adjacencies that are up in this level. */
  hellos: HelloState[];
  /** What holds for the whole level or area. */
  loopbackFamilies: readonly Family[];
  algorithms: ReadonlySet<number>;
}

interface Row {
  rule: Rule;
  /** The rest of a sentence that starts with the router's name, if it is at fault. */
  fault(router: Router): string | false | undefined;
  details?: Evidence;
}

const hasLoopback = ({ prefixes }: Node, family: Family): boolean =>
  prefixes.some(
    (reach) => familyOf(reach.prefix) === family && isHostPrefix(reach.prefix) && !isLeakedOrExternal(reach),
  );
const ownIn = ({ network, node }: Router): Node[] => network.nodesOf(node.systemId);

const ROWS: readonly Row[] = [
  {
    rule: loopbackMissing,
    fault: (router) => {
      const { node, loopbackFamilies } = router;
      const lacking = loopbackFamilies.filter(
        (family) => !ownIn(router).some((own) => hasLoopback(own, family)),
      );
      const id = (lacking.length > 0 ? node.routerIds : []).find(
        (each) =>
          lacking.includes(familyOf(each.id)) &&
          node.families.includes(familyOf(each.id)) &&
          !node.prefixes.some(({ prefix }) => !prefix.endsWith('/0') && isIn(prefix, each.id)),
      )?.id;
      return id && `advertises no IPv${familyOf(id)} loopback, and no prefix for its router ID ${id}`;
    },
  },
  {
    rule: capabilityUnused,
    fault: (router) =>
      router.node.capabilities(srCapabilities).length > 0 &&
      !ownIn(router).some(({ advertisedSids }) => advertisedSids.some(({ kind }) => kind === 'prefix-sid')) &&
      'has an SRGB, and no Prefix-SID',
  },
  {
    rule: capabilityUnused,
    fault: (router) =>
      router.node.capabilities(srv6Capabilities).length > 0 &&
      ownIn(router).every(({ advertised }) => advertised.locators.length === 0) &&
      'has the SRv6 capability, and no locator',
  },
  {
    rule: capabilityUnused,
    fault: ({ node }) => {
      const bare = node.algorithms.filter(
        (algorithm) =>
          algorithm >= FIRST_FLEX_ALGORITHM &&
          ![...node.advertisedSids, ...node.locators].some((each) => each.algorithm === algorithm),
      );
      return (
        bare.length > 0 &&
        `takes part in algorithm ${someOf(bare.map(String))}, and has no SID or locator of it`
      );
    },
  },
  {
    rule: capabilityUnused,
    fault: ({ node, algorithms }) => {
      const idle = distinct(node.definitions.map(({ algorithm }) => algorithm)).filter(
        (each) => !algorithms.has(each),
      );
      return (
        idle.length > 0 && `defines algorithm ${someOf(idle.map(String))}, in which no router takes part`
      );
    },
  },
  {
    rule: helloDiffers,
    fault: ({ node: { areas }, hellos }) => {
      const area = hellos
        .flatMap(({ record }) => areasIn(record))
        .find((each) => areas.length > 0 && !areas.includes(each));
      return area && `has area ${area} in its hellos, and not in its LSP`;
    },
  },
  {
    rule: helloDiffers,
    fault: ({ node, hellos }) => {
      const family = hellos
        .flatMap(({ record }) => familiesIn(record.tlvs) ?? [])
        .find((each) => !node.families.includes(each));
      return family && `offers IPv${family} in its hellos, and not in its LSP`;
    },
  },
  {
    rule: fragmentsExhausted,
    fault: ({ node }) =>
      node.fragments.length === FRAGMENTS &&
      node.aliases.length === 0 &&
      `uses all ${FRAGMENTS} fragments of its LSP`,
    details: { lost: 'Anything that did not fit is not advertised' },
  },
  {
    rule: metricClamped,
    fault: ({ network, scope, node }) => {
      const isLarger = (from: Node | undefined, to: string): boolean =>
        from?.advertised.links.some((link) => link.to === to && link.metric > LARGEST_NARROW_METRIC) ?? false;
      // Receivers keep only the wide one of two, so this needs the links as they were sent.
      const sent = node.all(isReachability).length > 0 ? gatherAdverts(node.fragments).links : [];
      const link = sent.find(
        ({ kind, metric, to }) =>
          kind === 'narrow' &&
          metric === LARGEST_NARROW_METRIC &&
          (isLarger(node, to) || isLarger(scope.nodes.get(to), node.id)),
      );
      return (
        link &&
        `gives its link to ${network.name(link.to)} the largest narrow metric, ${link.metric}, though a wide metric of it is larger`
      );
    },
  },
];

export function checkAgainstItself(context: Context): void {
  const { network, scope, routers, findings } = context;
  const up = network.adjacencies.filter(
    ({ state, levels }) => state === 'up' && levels.includes(scope.level),
  );
  const hellos = groupBy(
    up.flatMap((adjacency) => adjacency.hellos),
    ({ sender }) => sender.systemId,
  );
  const loopbackFamilies = FAMILIES.filter(
    (family) => 2 * routers.filter((node) => hasLoopback(node, family)).length > routers.length,
  );
  const algorithms = new Set(routers.flatMap((node) => [...node.algorithms, ...node.ipAlgorithms]));
  for (const node of routers) {
    if (!node.fragmentZero || !hasLasted(network, scope, node)) continue;
    const router = {
      ...context,
      node,
      hellos: (hellos.get(node.systemId) ?? []).filter((hello) => isOfScope(hello, scope)),
      loopbackFamilies,
      algorithms,
    };
    for (const row of ROWS) {
      const fault = row.fault(router);
      if (fault)
        findings.add(row.rule, `${network.name(node.id)} ${fault}`, { ...at(node.place), ...row.details });
    }
  }
}
