/** A network after a few of its routers have changed, without reading the others again. */
import { NO_HOSTNAMES } from '../../dissectors/core/ids.js';
import type { DecodeOptions } from '../../dissectors/core/options.js';
import { FIRST_FLEX_ALGORITHM } from '../../dissectors/tlv/common.js';
import { toPrefix } from '../../dissectors/core/address.js';
import { isAlias } from '../../dissectors/tlvs.js';
import type { System } from '../network/database/database.js';
import { domainKey } from '../network/database/domain.js';
import type { Reach } from '../network/model/adverts.js';
import type { Network } from '../network/model/network.js';
import { Node } from '../network/model/node.js';
import { hasLeft, liveFragments, routersOf, type Scope } from '../network/model/scopes.js';
import { isBinding } from '../network/model/sids.js';
import { SidIndex } from '../routing/dataplane/sid-index.js';
import { advertsCovering, PrefixIndex } from '../routing/longest-match.js';
import { networkOfLsps } from './link-routers.js';

function reachesOf({ advertised }: Node): Map<string, Reach> {
  const keyOf = ({ prefix, kind, algorithm, mtId, disregarded, outranked }: Reach): string =>
    `${prefix} ${kind} ${algorithm} ${mtId} ${Boolean(disregarded ?? outranked)}`;
  return new Map([...advertised.prefixes, ...advertised.locators].map((reach) => [keyOf(reach), reach]));
}

/** Whether a change leaves alone what a snapshot works out between routers: areas, aliases and conflicts. */
function isSelfContained(network: Network, before: Node, after: Node): boolean {
  const isEntangled = (node: Node): boolean =>
    node.aliases.length + node.all(isAlias).length > 0 || node.advertisedSids.some(isBinding);
  if (before.areas.join() !== after.areas.join() || isEntangled(before) || isEntangled(after)) return false;
  const [old, now] = [reachesOf(before), reachesOf(after)];
  const mayConflict = (reach: Reach): boolean =>
    [reach, ...advertsCovering(network, toPrefix(reach.prefix)).map((held) => held.reach)].some(
      ({ prefix, algorithm }) => prefix === reach.prefix && algorithm >= FIRST_FLEX_ALGORITHM,
    );
  return [...old, ...now].every(([key, reach]) => (old.has(key) && now.has(key)) || !mayConflict(reach));
}

/** Undefined where it takes a snapshot: for a node that comes or goes or is missed, and for a change that touches other routers. */
export function withChanges(
  network: Network,
  systems: Iterable<System>,
  decoding: DecodeOptions,
): Network | undefined {
  const copies = new Map<Scope, Scope>();
  const changed: Node[] = [];
  const ids: string[] = [];
  for (const system of systems) {
    const [scope, ...others] = network.scopes.filter(
      (each) => domainKey(each) === domainKey(system) && each.nodes.has(`${system.systemId}.00`),
    ) as [Scope?, ...Scope[]];
    if (!scope || others.length > 0) return undefined;
    const copy = copies.get(scope) ?? { ...scope, nodes: new Map(scope.nodes) };
    copies.set(scope, copy);
    if ([...system.lsps.values()].some(({ state }) => state !== 'live')) return undefined;
    for (const [id, fragments] of liveFragments(system)) {
      const [before, after] = [scope.nodes.get(id), new Node(id, fragments)];
      if (!before || !isSelfContained(network, before, after)) return undefined;
      const unseen = (node: Node): string =>
        node.adjacencies.flatMap(({ to }) => (scope.nodes.has(to) ? [] : to)).join();
      if (unseen(before) !== unseen(after) || !before.fragmentZero !== !after.fragmentZero) return undefined;
      copy.nodes.set(id, after);
      ids.push(id);
      if (!after.isPseudonode) changed.push(after);
    }
  }
  for (const [{ routers, nodes }, copy] of copies) {
    const neighborsOf = (node: Node | undefined): string | undefined =>
      node?.adjacencies.map(({ to }) => to).join();
    const isRewired = ids.some((id) => neighborsOf(nodes.get(id)) !== neighborsOf(copy.nodes.get(id)));
    const current = new Map(changed.map((node) => [nodes.get(node.id), copy.nodes.get(node.id)]));
    copy.routers = isRewired
      ? routersOf(copy).filter((node) => !hasLeft(copy, node))
      : routers.map((node) => current.get(node) ?? node);
  }
  const { hostnames, time, shown } = network;
  const scopes = network.scopes.map((scope) => copies.get(scope) ?? scope);
  const next = networkOfLsps({ scopes, hostnames, time, numeric: shown === NO_HOSTNAMES }, decoding);
  PrefixIndex.of(network).extendTo(next, changed);
  SidIndex.of(network).extendTo(next, changed);
  return next;
}
