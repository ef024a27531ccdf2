/** Whether a state of the database is there to stay, or one that a network passes through while it converges. */
import { type Adjacency, durationOf, systemsOf } from '../../network/adjacency/status.js';
import { NO_TIME } from '../../network/database/domain.js';
import { type HelloState, isOfScope, lanIdOf } from '../../network/links/hello.js';
import type { Network, Presence } from '../../network/model/network.js';
import type { Node } from '../../network/model/node.js';
import type { Scope } from '../../network/model/scopes.js';
import { THRESHOLDS } from '../../network/thresholds.js';

/** Without hellos, the input may be a dump of a database, whose times say nothing. */
export function isTimed({ exchange, time }: Network): boolean {
  return exchange.hasHellos && time !== NO_TIME;
}

/** Whether a node's settings, and whether it lists a neighbor, have long been as they are. */
export function hasLasted(network: Network, scope: Scope, node: Node, neighborId = ''): boolean {
  const { flaps } = network.exchange;
  const changed = flaps.lastChange(scope, node.id, neighborId);
  const isDrop = flaps.lastDrop(scope, node.id, neighborId) === changed;
  if (!isDrop && !isTimed(network)) return true;
  // A router that is new, or the far end of a link that is new, may not yet have generated its LSP.
  const isUnanswered = node.lists(neighborId) && scope.nodes.get(neighborId)?.lists(node.id) !== true;
  const first = isDrop ? NO_TIME : (node.fragments[0].first ?? NO_TIME);
  const wait = isUnanswered ? THRESHOLDS.convergence : THRESHOLDS.outage;
  return network.time - changed >= wait && network.time - first >= THRESHOLDS.convergence;
}

/** The nodes that should list an adjacency in one of its levels, and do not: its ends, and the pseudonode of its LAN. */
export function unlistedEnds(
  network: Network,
  { hellos, levels }: Adjacency,
): (Presence & { hello: HelloState; to: string })[] {
  return hellos.flatMap((hello, i) => {
    const [id, lanId] = [`${hello.sender.systemId}.00`, lanIdOf(hello)];
    const to = lanId ?? `${hellos[1 - i].sender.systemId}.00`;
    const lacks = ({ advertised }: Node, other: string): boolean =>
      advertised.links.every((link) => link.to !== other);
    return (network.routers.get(hello.sender.systemId) ?? [])
      .filter(({ scope }) => levels.includes(scope.level) && isOfScope(hello, scope))
      .flatMap(({ scope, node }) => {
        const lan = scope.nodes.get(lanId ?? '');
        if (lacks(node, to)) return { scope, node, hello, to };
        return lan && lacks(lan, id) ? { scope, node: lan, hello, to: id } : [];
      });
  });
}

/** Those of them that have had the time to, and of which the capture has every LSP. */
export function neverListed(network: Network, adjacency: Adjacency): ReturnType<typeof unlistedEnds> {
  const { state, hellos } = adjacency;
  if (
    state !== 'up' ||
    durationOf(adjacency) < THRESHOLDS.convergence ||
    !hellos.every(({ kind, threeWay }) => kind !== 'p2p' || threeWay)
  )
    return [];
  const end = Math.min(hellos[0].time, hellos[1].time);
  return unlistedEnds(network, adjacency).filter(({ scope, node, hello, to }) => {
    const newest = (lspId: string): number =>
      systemsOf(adjacency)
        .flatMap((id) => network.exchange.databasesOf(id, scope))
        .reduce((most, { entries }) => Math.max(most, entries.get(lspId)?.sequence ?? 0), 0);
    return (
      (node.complete || hello.seenForming) &&
      node.fragments.every(({ record }) => record.sequence >= newest(record.lspId)) &&
      !network.missing.some(({ lspId }) => lspId.startsWith(node.systemId)) &&
      // When a link fails, the last hellos before that still say Up.
      end - (network.exchange.flaps.lastDrop(scope, node.id, to) ?? -Infinity) >= THRESHOLDS.convergence
    );
  });
}
