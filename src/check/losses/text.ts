/** What a loss costs, in words. It counts only what nobody else advertises. */
import { counted } from '../../../dissectors/core/text.js';
import { MAX_PATH_METRIC, type Reach } from '../../network/model/adverts.js';
import type { Network } from '../../network/model/network.js';
import { distinct, someOf } from '../../util/collections.js';

/** `rt3's 4 prefixes`, or the names alone where none is lost. */
export function prefixesOf(
  network: Network,
  systemIds: readonly string[],
  isWanted: (reach: Reach) => boolean = () => true,
): string {
  const { origins } = network;
  const owners = new Set(systemIds);
  const all = [...owners]
    .flatMap((id) => network.routers.get(id) ?? [])
    .flatMap(({ scope, node }) =>
      [...node.prefixes, ...node.locators].map((reach) => ({ scope, node, reach })),
    )
    .filter(({ reach }) => isWanted(reach) && reach.metric <= MAX_PATH_METRIC);
  const shared = all.filter((held) =>
    [...origins.alike(held.scope, held.reach), ...origins.across(held)].some(
      (other) =>
        !owners.has(other.node.systemId) && other.reach.mtId === held.reach.mtId && !origins.isLeaked(other),
    ),
  );
  const count =
    distinct(all.map(({ reach }) => reach.prefix)).length -
    distinct(shared.map(({ reach }) => reach.prefix)).length;
  const names = [...owners].sort().map((id) => network.name(id));
  if (count === 0) return someOf(names);
  const what = counted(count, 'prefix', 'prefixes');
  // The prefixes of a router with no LSP in the capture are not known.
  const isKnown = [...owners].every((id) => network.routers.has(id));
  return names.length === 1
    ? `${names[0]}'s ${what}`
    : `${isKnown ? 'the' : 'at least'} ${what} of ${someOf(names)}`;
}

/** `rt1 and rt2 have no route to rt3's 4 prefixes`. */
export function noRoute(
  network: Network,
  from: readonly string[],
  to: readonly string[],
  what = 'route',
  isWanted?: (reach: Reach) => boolean,
): string {
  const names = distinct(from)
    .sort()
    .map((id) => network.name(id));
  return `${someOf(names)} ${names.length > 1 ? 'have' : 'has'} no ${what} to ${prefixesOf(network, to, isWanted)}`;
}
