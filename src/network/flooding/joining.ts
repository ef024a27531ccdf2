/** A router that joins a LAN gets the older LSPs only by asking for those in the CSNPs (ISO 10589 §7.3.15.2). */
import { type HelloState, lanIdOf } from '../links/hello.js';
import type { Network } from '../model/network.js';
import { databaseOf, type LspEntry, type NeighborDatabase } from './databases.js';

/** Whether the capture saw it start with an empty database, and this LAN has been its only link. */
function isNew(network: Network, own: NeighborDatabase, dis: NeighborDatabase, hello: HelloState): boolean {
  const { systemId, first, point } = own.owner;
  if (point.isJoinedLate || !hello.seenForming) return false;
  const node = network.presenceIn(own, systemId)?.node;
  return (
    node?.fragmentZero !== undefined &&
    (node.fragmentZero.first ?? -Infinity) >= first &&
    (dis.entries.get(`${node.id}-00`)?.first ?? first) >= first &&
    node.adjacencies.every(({ to }) => to === lanIdOf(hello)) &&
    !network.exchange.flaps.seen.some((flap) => flap.systemId === systemId)
  );
}

/** The LSPs of the DIS from before a new router's first hello, if it has asked for none and been sent none. */
export function neverRequested(
  network: Network,
  dis: NeighborDatabase,
  own: NeighborDatabase,
  hello: HelloState,
): LspEntry[] {
  const { first, point } = own.owner;
  if ([...own.entries.values()].some(({ listed }) => listed.times.length > 0)) return [];
  const older = [...dis.entries.values()].filter(
    (entry) => entry.steps[entry.steps.length - 1].since < first && network.instanceOf(dis, entry),
  );
  const members = [...point.interfaces.values()].map((member) => databaseOf(member, own));
  const isSentSince = ({ lspId }: LspEntry): boolean =>
    members.some(({ entries }) => (entries.get(lspId)?.sent?.time ?? -Infinity) >= first);
  return older.length > 0 && !older.some(isSentSince) && isNew(network, own, dis, hello) ? older : [];
}
