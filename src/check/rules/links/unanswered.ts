/** Hellos that nobody answers, and adjacencies that the database does not bear out. */
import { familyOf, isHostPrefix, prefixLength } from '../../../../dissectors/core/address.js';
import { every } from '../../../../dissectors/core/registry.js';
import { rule } from '../../../../dissectors/core/rule.js';
import { ipv6GlobalAddresses } from '../../../../dissectors/tlvs.js';
import { evidenceOf, reasonText } from '../../../network/adjacency/reasons.js';
import { durationOf, systemsOf, type Unanswered } from '../../../network/adjacency/status.js';
import { arrivalOf } from '../../../network/flooding/instances.js';
import { addressesOf, hearsAnybody, type HelloState } from '../../../network/links/hello.js';
import { latestOf } from '../../../network/links/links.js';
import type { Network } from '../../../network/model/network.js';
import type { Held } from '../../../network/model/origins.js';
import { routersBeyond } from '../../../network/model/scopes.js';
import { isIn, subnetOf, subnetsAround } from '../../../network/model/subnets.js';
import { THRESHOLDS } from '../../../network/thresholds.js';
import { groupBy } from '../../../util/collections.js';
import { at } from '../../findings.js';
import { neverListed } from '../../losses/lasting.js';
import { between, subjectOf } from '../../subjects.js';
import type { NetworkContext } from '../context.js';
import { inHello } from './blame.js';

const unanswered = rule({
  name: 'hellos-unanswered',
  severity: 'warning',
  summary:
    'Nobody answers the hellos of a router, on a subnet that another router advertises. A note if that router has left, and on any other point-to-point link.',
  reference: 'ISO 10589 §8.2, §8.4',
  advice:
    'Check that IS-IS runs on the other router, and that its interface is not passive. If only hosts are meant to be there, make both passive.',
});

const notAdvertised = rule({
  name: 'adjacency-not-advertised',
  severity: 'warning',
  summary: 'An adjacency has been up for over half a minute, and the LSP of one end does not list it.',
  reference: 'ISO 10589 §7.3.6, §7.3.7',
  advice: 'SPF does not use the link. Find out why that router does not generate its LSP again.',
});

/** Where no LSP of the router gives its mask: those that own the longest subnet around its address. */
function ownersAround(network: Network, address: string): Held[] {
  for (const prefix of subnetsAround(address)) {
    const holders = network.scopes.flatMap((scope) => network.origins.alike(scope, { prefix, kind: 'wide' }));
    if (holders.length > 0) return holders.filter((held) => !network.origins.isLeaked(held));
  }
  return [];
}

/** The other routers that advertise the subnet of an interface as their own. */
function sharers(network: Network, hello: HelloState): Held[] {
  const { origins } = network;
  const { systemId } = hello.sender;
  const addresses = [
    ...addressesOf(hello, 4),
    ...every(hello.record.tlvs, ipv6GlobalAddresses).flatMap((tlv) => tlv.addresses),
  ];
  const subnets = addresses.map((address) => subnetOf(network, systemId, address));
  if (addresses.length > 0 && !subnets.some(Boolean))
    return addressesOf(hello, 4).flatMap((address) => ownersAround(network, address));
  return (network.routers.get(systemId) ?? []).flatMap(({ scope, node }) => {
    const neighbors = node.adjacencies.flatMap(({ to }) => routersBeyond(scope, node, to));
    // With only a link-local address to go by, it is any subnet that it shares with a router that is no neighbor.
    return node.prefixes
      .filter(({ prefix }) =>
        addresses.length > 0
          ? subnets.includes(prefix)
          : familyOf(prefix) === 6 && prefixLength(prefix) >= 64,
      )
      .filter((reach) => !isHostPrefix(reach.prefix) && !origins.isLeaked({ scope, node, reach }))
      .flatMap((reach) => [...origins.alike(scope, reach), ...origins.across({ scope, node, reach })])
      .filter((held) => held.node.systemId !== systemId && !origins.isLeaked(held))
      .filter((held) => addresses.length > 0 || !neighbors.includes(held.node.id));
  });
}

function sendsHellosIn({ exchange }: Network, { node, reach }: Held): boolean {
  return (exchange.interfaces.all.get(node.systemId) ?? []).some((sender) =>
    addressesOf(latestOf(sender), 4).some((address) => isIn(reach.prefix, address)),
  );
}

/** The interfaces that have long heard nobody, and one of each LAN whose routers have long heard only each other. */
function askers({ unanswered: alone, adjacencies }: Network): Unanswered[] {
  const lans = groupBy(
    adjacencies.filter(({ state, hellos }) => state === 'up' && hellos[0].kind !== 'p2p'),
    ({ link }) => link,
  );
  const isClosed = ({ heard, sender }: HelloState): boolean =>
    heard.every((mac) => sender.point.byMac.has(mac));
  return [
    ...alone.filter(
      ({ hello }) =>
        hello.repeats >= THRESHOLDS.stuckHellos &&
        (hello.kind !== 'p2p' || hello.threeWay) &&
        ![...hello.sender.hellos.values()].some(hearsAnybody),
    ),
    ...[...lans].flatMap(([link, all]) => {
      const [hello] = all[0].hellos;
      const isStill = all.every(
        (each) => durationOf(each) >= THRESHOLDS.convergence && each.hellos.every(isClosed),
      );
      return isStill && addressesOf(hello, 4).length > 0 ? { link, hello } : [];
    }),
  ];
}

function checkStopped({ network, findings }: NetworkContext): void {
  for (const adjacency of network.adjacencies.filter(({ reason }) => reason === 'stopped')) {
    const [silent, asker] = adjacency.hellos;
    const { systemId } = silent.sender;
    const lsps = (network.routers.get(systemId) ?? []).flatMap(({ node }) => node.fragments.map(arrivalOf));
    const hellos = (network.exchange.interfaces.all.get(systemId) ?? []).map(
      (sender) => latestOf(sender).time,
    );
    // It runs on, and its LSP still has the subnet, so the interface is up and has gone silent.
    const isRunning = [...lsps, ...hellos].some(
      (time) => time > silent.time + silent.record.holdingTime + THRESHOLDS.recent,
    );
    const isMuted = isRunning && sharers(network, asker).some(({ node }) => node.systemId === systemId);
    findings.add(unanswered, reasonText(network, adjacency) ?? '', {
      ...inHello(silent),
      count: 1,
      neighborIds: [asker.sender.systemId],
      severity: isMuted ? 'warning' : 'note',
      evidence: evidenceOf(network, adjacency),
      about: [subjectOf(adjacency)],
      alike: 'stopped',
    });
  }
}

export function checkUnanswered(context: NetworkContext): void {
  const { network, findings } = context;
  checkStopped(context);
  for (const { link, hello } of askers(network)) {
    const { systemId } = hello.sender;
    const name = network.name(systemId);
    const silent = sharers(network, hello).filter(
      (held) =>
        !link.interfaces.some((each) => each.systemId === held.node.systemId) &&
        !sendsHellosIn(network, held),
    );
    const evidence = link.name ? [`${name} sends them on link ${link.name}`] : [];
    // A LAN may have hosts alone. It is worth knowing where that is the router's only way to others.
    if (
      silent.length === 0 &&
      (hello.kind === 'p2p' || !network.routers.has(systemId)) &&
      !hearsAnybody(hello)
    )
      findings.add(
        unanswered,
        `Nobody answers the hellos of ${name}: no other router sends any on its link`,
        {
          ...inHello(hello),
          severity: 'note',
          evidence,
          about: [between(systemId, '')],
        },
      );
    const opening = (other: string): string =>
      hearsAnybody(hello) ? `${network.name(other)} does not answer` : 'Nobody answers';
    for (const [other, [{ reach }]] of groupBy(silent, ({ node }) => node.systemId))
      findings.add(
        unanswered,
        `${opening(other)} the hellos of ${name}, so the interface of ${network.name(other)} seems to be passive`,
        {
          ...inHello(hello),
          systemId: other,
          neighborIds: [systemId],
          // A router that starts may advertise the subnet a moment before its first hello.
          severity: hello.time - hello.since >= THRESHOLDS.lasting ? 'warning' : 'note',
          evidence: [
            ...evidence,
            `${network.name(other)} advertises their subnet ${reach.prefix}, and sends no hello there`,
          ],
          about: [between(systemId, other)],
          alike: 'passive',
        },
      );
  }
}

export function checkAdvertised({ network, findings }: NetworkContext): void {
  // On a LAN, the pseudonode or the member lists the other, which is a one-way link.
  for (const adjacency of network.adjacencies.filter(({ hellos }) => hellos[0].kind === 'p2p'))
    for (const [level, [{ node }, ...more]] of groupBy(
      neverListed(network, adjacency),
      ({ scope }) => scope.level,
    )) {
      const [other] = systemsOf(adjacency).filter((id) => id !== node.systemId);
      const message = `${network.name(node.id)} is up with ${network.name(other)}, but its level-${level} LSP does not list that neighbor`;
      findings.add(notAdvertised, message + (more.length > 0 ? ', nor is it listed back' : ''), {
        ...at(node.place),
        neighborIds: [other],
        evidence: evidenceOf(network, adjacency),
        about: [between(node.id, other, level)],
      });
    }
}
