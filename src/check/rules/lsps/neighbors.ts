/** Neighbors that a router lists, and of which the routers have no LSP. */
import { isPseudonode, systemIdOf } from '../../../../dissectors/core/ids.js';
import { rule } from '../../../../dissectors/core/rule.js';
import { lanIdOf } from '../../../network/links/hello.js';
import { arrivalOf } from '../../../network/flooding/instances.js';
import { groupBy } from '../../../util/collections.js';
import { sequenceIn } from '../../../network/flooding/databases.js';
import { THRESHOLDS } from '../../../network/thresholds.js';
import { between, type Subject } from '../../subjects.js';
import { at } from '../../findings.js';
import type { Context } from '../context.js';

const neighborWithoutLsp = rule({
  name: 'neighbor-without-lsp',
  severity: 'warning',
  summary:
    'A router has listed a neighbor for half a minute, and the routers show no LSP of it, or no fragment 0. An error if hellos show the adjacency, or CSNPs keep lacking the LSP.',
  reference: 'ISO 10589 §7.2.5, §7.2.8.2, §7.3.15',
  advice: 'Its LSPs are not sent, lost or refused. Capture on the link between the two.',
});

export function checkNeighborLsps({ network, scope, routers, findings }: Context): void {
  const { exchange } = network;
  const unknown = routers.flatMap((node) =>
    node.adjacencies.filter(({ to }) => !scope.nodes.get(to)?.fragmentZero).map((link) => ({ node, link })),
  );
  if (unknown.length === 0) return;
  const witnesses = routers.flatMap(({ systemId }) => exchange.databasesOf(systemId, scope));
  const missed = new Set(network.missing.map(({ lspId }) => lspId));
  // Once a router has described its database, whatever it learns later shows on that link.
  const watchedUntil = witnesses
    .flatMap(({ described, owner }) => (described.times.length > 0 ? [...owner.hellos.values()] : []))
    .reduce((latest, { time }) => Math.max(latest, time), -Infinity);
  for (const [to, [{ node, link }]] of groupBy(unknown, (each) => each.link.to)) {
    const [lspId, owner] = [`${to}-00`, systemIdOf(to)];
    if (missed.has(lspId)) continue;
    const hellos = network
      .between(node.systemId, owner)
      .flatMap(({ state, levels, hellos }) => (state === 'up' && levels.includes(scope.level) ? hellos : []));
    // A link that was watched from its first hello on has carried the LSPs of both its ends.
    const watches = hellos.flatMap(({ seenForming, sender, time }) =>
      seenForming && !sender.point.isJoinedLate ? time : [],
    );
    const isOverdue = Math.max(watchedUntil, ...watches) - arrivalOf(link.lsp) >= THRESHOLDS.convergence;
    const isHeld = (): boolean =>
      [...witnesses, ...exchange.databasesOf(owner, scope)].some(
        (database) => sequenceIn(database, lspId) > 0,
      );
    if (!isOverdue || isHeld() || network.isOfOtherArea(scope, owner)) continue;

    const lanIds = isPseudonode(to) ? hellos.flatMap((hello) => lanIdOf(hello) ?? []) : [];
    const subject = `${network.name(node.id)} lists ${isPseudonode(to) ? 'pseudonode ' : ''}${network.name(to)} as a neighbor`;
    const about: Subject[] = [between(node.id, to), { kind: 'lsp', lspId, level: scope.level }];
    const isProven =
      hellos.length > 0 || witnesses.some(({ described }) => described.allAfter(arrivalOf(link.lsp)));
    const details = { ...at(link), severity: isProven ? ('error' as const) : undefined, about };
    if (lanIds.length > 0 && !lanIds.includes(to)) {
      const message = `${subject}, though the LAN ID in the hellos is ${network.name(lanIds[0])}`;
      findings.add(neighborWithoutLsp, message, {
        ...details,
        neighborIds: [owner],
        lost: 'Every route across the LAN to it',
      });
    } else {
      const message = `${subject}, but no ${scope.nodes.has(to) ? 'fragment 0' : 'LSP'} of that is ever flooded or listed`;
      const lost = `Every route to or through ${network.name(to)}`;
      findings.add(neighborWithoutLsp, message, {
        ...details,
        systemId: owner,
        neighborIds: [node.systemId],
        lost,
      });
    }
  }
}
