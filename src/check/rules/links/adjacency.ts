/** Why two routers that send hellos have no adjacency, or one that carries no traffic. */
import { type Rule, rule } from '../../../../dissectors/core/rule.js';
import { authentication, threeWay } from '../../../../dissectors/tlvs.js';
import { evidenceOf, reasonText } from '../../../network/adjacency/reasons.js';
import {
  type Adjacency,
  durationOf,
  formerFaultOf,
  isBroken,
  systemsOf,
} from '../../../network/adjacency/status.js';
import { clockTime } from '../../../network/database/domain.js';
import { lanIdOf } from '../../../network/links/hello.js';
import type { Network } from '../../../network/model/network.js';
import { THRESHOLDS } from '../../../network/thresholds.js';
import { groupBy } from '../../../util/collections.js';
import { between, type Subject, subjectOf } from '../../subjects.js';
import type { NetworkContext } from '../context.js';
import { duplicateSystemId } from '../network/identity.js';
import { blamerAmong, inHello } from './blame.js';

const adjacencyNotUp = rule({
  name: 'adjacency-not-up',
  severity: 'error',
  summary:
    'Two routers send hellos and have no adjacency, for a reason that has no rule of its own. A warning in its first seconds, and for two LANs with one subnet.',
  reference: 'RFC 5303 §3.2',
  advice:
    'Make the two ends agree. If they do, look for a filter, a VLAN or an MTU that drops hellos on the way to the router that does not hear.',
});

/** By the code of an attribute. One without a row is reported as adjacency-not-up. */
export const MISMATCHES = {
  'duplicate-system-id': duplicateSystemId,
  vlan: rule({
    name: 'vlan-mismatch',
    severity: 'error',
    summary: 'Two routers of one subnet send their hellos on different VLANs of one wire.',
    reference: 'docs/check.md',
    advice: 'Set the same VLAN on both interfaces, and on the switch ports between them.',
  }),
  area: rule({
    name: 'area-mismatch',
    severity: 'error',
    summary: 'Two neighbors have only level 1 in common, and no area.',
    reference: 'ISO 10589 §8.2.5.2, §8.4.2.2',
    advice: 'Give both the same area in their NET, or enable level 2 on the link.',
  }),
  level: rule({
    name: 'level-mismatch',
    severity: 'error',
    summary: 'One neighbor runs only level 1 on the link, and the other only level 2.',
    reference: 'ISO 10589 §8.2.5.2',
    advice: 'Set the same circuit type on both interfaces.',
  }),
  'network-type': rule({
    name: 'network-type-mismatch',
    severity: 'error',
    summary:
      'One neighbor treats the link as point-to-point, and the other as a LAN; or three treat it as point-to-point.',
    reference: 'RFC 5309 §4.5',
    advice: 'Set the same network type on both interfaces.',
  }),
  mtu: rule({
    name: 'mtu-mismatch',
    severity: 'error',
    summary: 'An adjacency stays down, and the neighbors pad their hellos to different sizes.',
    reference: 'ISO 10589 §8.2.3, RFC 3719 §6',
    advice: 'Set the same MTU on both interfaces.',
  }),
  auth: rule({
    name: 'auth-mismatch',
    severity: 'error',
    summary:
      'An adjacency stays down, and the neighbors authenticate differently, or each rejects the authenticated hellos of the other.',
    reference: 'RFC 5304 §2, RFC 5310 §3',
    advice: 'Set the same type and key on both interfaces. With --key, the check says whose is wrong.',
  }),
  'stale-circuit-id': rule({
    name: 'stale-circuit-id',
    severity: 'error',
    summary:
      'A router keeps naming a circuit ID or system ID that its neighbor does not have, so its hellos are discarded.',
    reference: 'RFC 5303 §3.2',
    advice:
      "Clear the adjacency on that router, and report it to its vendor: it missed the neighbor's restart.",
  }),
  'max-areas': rule({
    name: 'max-areas-mismatch',
    severity: 'error',
    summary: 'An adjacency stays down, and the neighbors allow different numbers of area addresses.',
    reference: 'RFC 3719 §3.2',
    advice: 'Set the maximum number of area addresses to 3 on both.',
  }),
  subnet: rule({
    name: 'subnet-mismatch',
    severity: 'warning',
    summary:
      "A router's IPv4 address on a numbered link lies outside the subnet that its neighbor has there. An error once it has lasted.",
    reference: 'RFC 3787 §10',
    advice:
      'Many routers refuse the adjacency or the next hop. Give both interfaces addresses in one subnet, with one mask.',
  }),
  'duplicate-interface-address': rule({
    name: 'duplicate-interface-address',
    severity: 'error',
    summary: 'Two routers on one link have the same interface address.',
    reference: 'RFC 1195 §4.2, RFC 5308 §3',
    advice: 'Give one of them another address.',
  }),
  'interface-address-missing': rule({
    name: 'interface-address-missing',
    severity: 'warning',
    summary:
      'A router offers a family in its hellos, and no interface address of it, while its neighbor has one.',
    reference: 'RFC 3787 §10, RFC 5308 §3',
    advice: 'Give the interface an address, make it unnumbered, or turn the family off on the link.',
  }),
  family: rule({
    name: 'family-mismatch',
    severity: 'error',
    summary: 'Two neighbors have no address family in common.',
    reference: 'RFC 1195 §4.4, RFC 3787 §9',
    advice: 'Enable IS-IS for the same families on both interfaces.',
  }),
  topology: rule({
    name: 'topology-mismatch',
    severity: 'warning',
    summary:
      'Routers carry IPv6 in different topologies, or two neighbors have no topology in common. An error once it has lasted.',
    reference: 'RFC 5120 §2, §6',
    advice: 'Use multi-topology for IPv6 on every router of the level, or on none.',
  }),
} satisfies Record<string, Rule>;

function ruleOf({ attribute, reason }: Adjacency): Rule {
  if (reason === 'crowded') return MISMATCHES['network-type'];
  const isKey = !attribute && (reason === 'key' || reason === 'separate-groups');
  return isKey
    ? MISMATCHES.auth
    : ((MISMATCHES as Record<string, Rule | undefined>)[attribute?.code ?? ''] ?? adjacencyNotUp);
}

function severityOf(network: Network, adjacency: Adjacency): Rule['severity'] {
  const { state, reason, attribute, hellos, link } = adjacency;
  const hasLasted = reason === 'overdue' || durationOf(adjacency) >= THRESHOLDS.lasting;
  if (reason === 'separate-groups') return 'note';
  // Whether a missing address matters depends on the paths.
  if (state === 'up')
    return attribute?.code === 'interface-address-missing' || !hasLasted
      ? ruleOf(adjacency).severity
      : 'error';
  if (attribute?.code === 'duplicate-system-id') {
    // One router may have two interfaces on a LAN.
    const lanWorks =
      hellos[0].kind !== 'p2p' &&
      network.adjacencies.some((each) => each.link === link && each.state === 'up');
    return lanWorks ? 'warning' : 'error';
  }
  if (reason === 'apart' && hellos[0].kind !== 'p2p') return 'warning';
  return hasLasted || (ruleOf(adjacency) !== adjacencyNotUp && attribute?.stops !== 'traffic')
    ? 'error'
    : 'warning';
}

/** What the graph does not show. A loss of routes comes from the rules about those. */
function lossOf(network: Network, adjacency: Adjacency): string | undefined {
  const { state, hellos, levels, attribute } = adjacency;
  const [a, b] = systemsOf(adjacency);
  const pair = `${network.name(a)} and ${network.name(b)}`;
  if (state === 'up')
    return `${attribute?.family ? `IPv${attribute.family} routes` : 'Routes'} across the link between ${pair} have no usable next hop`;
  const lan = network.scopes.find(({ level }) => levels.includes(level))?.nodes.get(lanIdOf(hellos[0]) ?? '');
  const isHidden = lan?.lists(`${a}.00`) && lan.lists(`${b}.00`) && a !== b;
  return isHidden ? `SPF takes the LAN to join ${pair}, so traffic between them is dropped` : undefined;
}

function affectedBy(adjacency: Adjacency): Subject[] {
  const [a, b] = systemsOf(adjacency);
  if (adjacency.reason === 'crowded')
    return adjacency.link.interfaces.map(({ systemId }) => between(systemId, b));
  return a === b ? [{ kind: 'router', systemId: a }] : [];
}

export function checkAdjacencies({ network, findings }: NetworkContext): void {
  const faults = network.adjacencies.filter(
    // A hello that receivers discard has a finding of its own.
    (each) =>
      (isBroken(each) && each.reason !== 'discarded') ||
      each.reason === 'conflict' ||
      each.reason === 'separate-groups',
  );
  for (const [fired, alike] of groupBy(faults, ruleOf)) {
    const blame = blamerAmong(network, alike.map(systemsOf));
    for (const adjacency of alike) {
      const systems = systemsOf(adjacency);
      const culprit = adjacency.isMutual && blame(systems) !== systems[0] ? 1 : 0;
      const hellos =
        culprit === 0 ? adjacency.hellos : (adjacency.hellos.toReversed() as Adjacency['hellos']);
      const severity = severityOf(network, adjacency);
      findings.add(fired, reasonText(network, { ...adjacency, hellos }) ?? '', {
        ...inHello(
          hellos[0],
          adjacency.attribute?.tlv ?? (fired === MISMATCHES.auth ? authentication.name : threeWay.name),
        ),
        severity,
        neighborIds: [systems[1 - culprit]],
        lost: severity === 'note' ? undefined : lossOf(network, adjacency),
        evidence: evidenceOf(network, { ...adjacency, hellos }),
        about: [subjectOf(adjacency)],
        affects: affectedBy(adjacency),
        alike: adjacency.attribute?.code ?? adjacency.reason,
      });
    }
  }
  for (const adjacency of network.adjacencies) {
    const former = formerFaultOf(network, adjacency);
    if (!former) continue;
    findings.add(
      ruleOf(former),
      `This is over since ${clockTime(adjacency.since)}: ${reasonText(network, former)}`,
      {
        ...inHello(former.hellos[0], former.attribute?.tlv),
        severity: 'note',
        neighborIds: [systemsOf(former)[1]],
      },
    );
  }
}
