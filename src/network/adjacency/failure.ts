/** When a link fails, its last hellos still say Up. Then an LSP that came later tells. */
import { domainKey } from '../database/domain.js';
import { arrivalOf } from '../flooding/instances.js';
import { addressesOf, type HelloState, isAlive, lanIdOf, saysUp } from '../links/hello.js';
import type { Link } from '../links/links.js';
import type { Network, Presence } from '../model/network.js';
import { Node } from '../model/node.js';
import { subnetIn } from '../model/subnets.js';

/** The LSP that drops the neighbor may have no way out, while that of the other level withdraws the link's subnet. */
function hasWithdrawnSubnet({ exchange }: Network, { scope, node }: Presence, hello: HelloState): boolean {
  const hasSubnet = (each: Node): boolean =>
    addressesOf(hello, 4).some((address) => subnetIn([each], address));
  if (hasSubnet(node)) return false;
  const then = node.fragments.flatMap((lsp) =>
    arrivalOf(lsp) > hello.time ? (exchange.instances.at(scope, lsp.record.lspId, hello.time) ?? []) : [],
  );
  return then.length > 0 && hasSubnet(new Node(node.id, then));
}

/** Whether the sender of `own` has shown, since the last PDU of the link, that the link is gone. */
export function hasFailed(network: Network, link: Link, own: HelloState, other: HelloState): boolean {
  const to = lanIdOf(own) ?? `${other.sender.systemId}.00`;
  return (network.routers.get(own.sender.systemId) ?? []).some((presence) => {
    const { scope, node } = presence;
    const dropped = network.exchange.flaps.lastDrop(scope, node.id, to) ?? -Infinity;
    if (dropped > link.end && !node.lists(to))
      return saysUp(own) === saysUp(other) && own.sender.databases.has(domainKey(scope));
    return (
      !isAlive(own, network.time) &&
      !isAlive(other, network.time) &&
      hasWithdrawnSubnet(network, presence, own)
    );
  });
}
