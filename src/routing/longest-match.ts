/** Who advertises the prefixes and locators that cover an address. */
import { familyOf, formatPrefix, type Prefix, prefixLength } from '../../dissectors/core/address.js';
import { isAnnouncedUnreachable, MAX_PATH_METRIC } from '../network/model/adverts.js';
import type { Network } from '../network/model/network.js';
import type { Node } from '../network/model/node.js';
import type { Held } from '../network/model/origins.js';
import { getOrAdd } from '../util/collections.js';

/** It only says which routers to ask, so it can serve a network at several moments. */
export class PrefixIndex {
  private static readonly byNetwork = new WeakMap<Network, PrefixIndex>();
  private readonly routers = new Map<string, Set<string>>();
  private readonly lengths = { 4: new Set<number>(), 6: new Set<number>() };

  static of(network: Network): PrefixIndex {
    let index = PrefixIndex.byNetwork.get(network);
    if (!index) {
      index = new PrefixIndex();
      index.extendTo(network, network.routerNodes);
    }
    return index;
  }

  /** Serves `network` too, which has no other new routers than `changed`. */
  extendTo(network: Network, changed: readonly Node[]): void {
    PrefixIndex.byNetwork.set(network, this);
    for (const { systemId, advertised } of changed) {
      for (const { prefix } of [...advertised.prefixes, ...advertised.locators]) {
        getOrAdd(this.routers, prefix, () => new Set()).add(systemId);
        this.lengths[familyOf(prefix)].add(prefixLength(prefix));
      }
    }
  }

  covering(target: Prefix): [prefix: string, routers: Set<string>][] {
    const found: [string, Set<string>][] = [];
    for (const length of [...this.lengths[target.family]].sort((a, b) => b - a)) {
      const prefix = length <= target.length ? formatPrefix(target, length) : '';
      const routers = this.routers.get(prefix);
      if (routers) found.push([prefix, routers]);
    }
    return found;
  }
}

/** Every advertisement that covers `target`, used or not. The longest come first. */
export function advertsCovering(network: Network, target: Prefix): Held[] {
  const found: Held[] = [];
  for (const [prefix, routers] of PrefixIndex.of(network).covering(target))
    for (const systemId of routers)
      for (const { scope, node } of network.routers.get(systemId) ?? [])
        for (const reach of node.advertisedAs(prefix)) found.push({ scope, node, reach });
  return found;
}

export function isRouted({ reach }: Pick<Held, 'reach'>): boolean {
  return !reach.disregarded && reach.metric <= MAX_PATH_METRIC;
}

/** The first prefix of `covering`, from those who originate it rather than those who leak it. */
export function longestMatch({ origins }: Network, covering: readonly Held[]): Held[] {
  const longest = covering.filter(({ reach }) => reach.prefix === covering[0].reach.prefix);
  const originated = longest.filter((held) => !origins.isLeaked(held));
  return originated.length > 0 ? originated : longest;
}

/** The same among the locators that receivers use. */
export function longestLocator(network: Network, covering: readonly Held[]): Held[] {
  const locators = covering.filter(
    ({ reach }) => reach.kind === 'locator' && !reach.disregarded && !isAnnouncedUnreachable(reach),
  );
  return longestMatch(network, locators);
}

/** Goes on from the name of the router. */
export function announcementText(prefix: string, isPlanned: boolean | undefined): string {
  return `announces ${prefix} as unreachable${isPlanned ? ', for a planned event' : ''} (RFC 9929)`;
}
