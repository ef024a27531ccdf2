/** One router ID or loopback address on two routers, and one subnet on two links. */
import { familyOf, isHostPrefix } from '../../../../dissectors/core/address.js';
import { rule } from '../../../../dissectors/core/rule.js';
import { routersBeyond } from '../../../network/model/scopes.js';
import { componentsOf } from '../../../util/graph.js';
import { attributesOf, identifiesNode, isLeakedOrExternal } from '../../../network/model/adverts.js';
import type { Node } from '../../../network/model/node.js';
import type { Held } from '../../../network/model/origins.js';
import { distinct, groupBy, someOf } from '../../../util/collections.js';
import { at } from '../../findings.js';
import type { Subject } from '../../subjects.js';
import type { Context, NetworkContext } from '../context.js';

const duplicateRouterId = rule({
  name: 'duplicate-router-id',
  severity: 'warning',
  summary: 'Two systems have one router ID.',
  reference: 'RFC 5305 §4.3, RFC 7981 §3',
  advice: 'Traffic engineering, BGP-LS and Segment Routing treat them as one router. Give each its own.',
});

const duplicateAddress = rule({
  name: 'duplicate-address',
  severity: 'warning',
  summary:
    'Two routers own a host address that identifies one of them. A note if it may be an anycast address that is not marked.',
  reference: 'RFC 7794 §2.1, RFC 8402 §3.2',
  advice:
    'Give each its own loopback address. For anycast, use a second address without the N flag, or with the A flag.',
});

const duplicateSubnet = rule({
  name: 'duplicate-subnet',
  severity: 'note',
  summary: 'The routers of two separate links advertise one subnet.',
  reference: 'RFC 1195 §4.2',
  advice: 'Traffic for the subnet goes to whichever link is nearer. Give each link its own.',
});

function addressOf({ reach }: Held): string {
  return reach.prefix.split('/')[0];
}

function ownHosts({ prefixes }: Node): string[] {
  return prefixes
    .filter((reach) => isHostPrefix(reach.prefix) && !isLeakedOrExternal(reach))
    .map(({ prefix }) => prefix);
}

/** Why the address stands for this router alone. */
function whyIdentity(held: Held): string | undefined {
  const { node, reach } = held;
  if (node.routerIds.some(({ id }) => id === addressOf(held))) return 'the router ID';
  if (identifiesNode(reach)) return 'flagged as the node address';
  const isOnly = ownHosts(node).every(
    (prefix) => prefix === reach.prefix || familyOf(prefix) !== familyOf(reach.prefix),
  );
  return isOnly ? `the only IPv${familyOf(reach.prefix)} loopback` : undefined;
}

/** Over a link with peer addresses, each end advertises the other's. */
function arePeers(owners: readonly Held[]): boolean {
  const [a, b] = distinct(owners.map(({ node }) => node));
  const hasIdOf = (node: Node, other: Node): boolean =>
    other.routerIds.some(({ id }) => ownHosts(node).includes(`${id}/32`));
  const isDistinct = !a.routerIds.some(({ id }) => b.routerIds.some((other) => other.id === id));
  return isDistinct && a.adjacencies.some(({ to }) => to === b.id) && hasIdOf(a, b) && hasIdOf(b, a);
}

/** The groups in which several systems have one key. */
function sharedBySystems<T extends { node: Node }>(items: readonly T[], keyOf: (item: T) => string): T[][] {
  const firsts = new Map<string, string>();
  const shared = new Set<string>();
  for (const item of items) {
    const [key, { systemId }] = [keyOf(item), item.node];
    if ((firsts.get(key) ?? systemId) !== systemId) shared.add(key);
    else firsts.set(key, systemId);
  }
  return shared.size === 0
    ? []
    : [
        ...groupBy(
          items.filter((item) => shared.has(keyOf(item))),
          keyOf,
        ).values(),
      ];
}

export function checkAddresses({ network, findings }: NetworkContext): void {
  const names = (group: readonly { node: Node }[]): string =>
    someOf(distinct(group.map(({ node }) => network.name(node.id))));
  const aboutAll = (group: readonly { node: Node }[]): Subject[] =>
    group.map(({ node }) => ({ kind: 'router', systemId: node.systemId }));
  for (const scopes of groupBy(network.scopes, ({ instance }) => instance).values()) {
    const presences = scopes.flatMap((scope) => scope.routers.map((node) => ({ scope, node })));
    const hosts: Held[] = [];
    for (const { scope, node } of presences)
      for (const reach of node.prefixes) if (isHostPrefix(reach.prefix)) hosts.push({ scope, node, reach });
    const alsoAddresses = new Set<string>();
    for (const advertisers of sharedBySystems(hosts, ({ reach }) => reach.prefix)) {
      const owners = advertisers.filter(
        (held) => !network.origins.isLeaked(held) && !network.origins.mayBeLeaked(held),
      );
      if (distinct(owners.map(({ node }) => node.systemId)).length < 2) continue;
      if (owners.some(({ reach }) => attributesOf(reach)?.anycast) || arePeers(owners)) continue;
      const namesakes = owners.filter((held) => whyIdentity(held) === 'the router ID');
      if (distinct(namesakes.map(({ node }) => node.systemId)).length > 1) {
        alsoAddresses.add(addressOf(namesakes[0]));
        continue;
      }
      const identified = namesakes.at(0) ?? owners.find(whyIdentity);
      const culprit = owners.findLast(({ node }) => node.systemId !== identified?.node.systemId) ?? owners[0];
      const subject = `${culprit.reach.prefix} is a duplicate address of ${names(owners)}`;
      const message = identified
        ? `${subject}, and ${whyIdentity(identified)} of ${network.name(identified.node.id)}; traffic for it goes to whichever is nearer`
        : `${subject}, and not marked as anycast`;
      findings.add(duplicateAddress, message, {
        ...at(culprit.reach),
        severity: identified ? undefined : 'note',
        about: aboutAll(owners),
      });
    }
    const ids = presences.flatMap(({ node }) => node.routerIds.map((place) => ({ node, place })));
    for (const group of sharedBySystems(ids, ({ place }) => place.id)) {
      const { place } = group[group.length - 1];
      const alsoAddress = alsoAddresses.has(place.id) ? ', as well as their loopback address' : '';
      findings.add(duplicateRouterId, `${place.id} is the router ID of ${names(group)}${alsoAddress}`, {
        ...at(place),
        about: aboutAll(group),
      });
    }
  }
}

export function checkSubnets({ network, scope, routers, findings }: Context): void {
  const subnets = routers.flatMap((node) =>
    node.prefixes.flatMap((reach) =>
      isHostPrefix(reach.prefix) || reach.prefix.endsWith('/0') || isLeakedOrExternal(reach)
        ? []
        : { scope, node, reach },
    ),
  );
  for (const group of sharedBySystems(subnets, ({ reach }) => reach.prefix).filter(
    ({ length }) => length >= 4,
  )) {
    const owners = new Map(
      group.filter((held) => !network.origins.isLeaked(held)).map(({ node }) => [node.id, node]),
    );
    const neighborsOf = (node: Node): Node[] =>
      node.adjacencies
        .flatMap(({ to }) => routersBeyond(scope, node, to))
        .flatMap((id) => owners.get(id) ?? []);
    const links = distinct(componentsOf(owners.values(), neighborsOf).values()).filter(
      ({ length }) => length > 1,
    );
    if (links.length < 2) continue;
    const names = links.map((ends) => ends.map(({ id }) => network.name(id)).join('-'));
    findings.add(
      duplicateSubnet,
      `${group[0].reach.prefix} is the subnet of separate links: ${someOf(names)}`,
      at(group[group.length - 1].reach),
    );
  }
}
