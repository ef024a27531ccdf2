/** Hellos give an interface's address without its mask. The router's LSP has the subnet. */
import { contains, formatPrefix, prefixLength, toPrefix } from '../../../dissectors/core/address.js';
import { isLeakedOrExternal } from './adverts.js';
import type { Network } from './network.js';
import type { Node } from './node.js';

/** Anything shorter is an aggregate. */
const SHORTEST_SUBNET = 8;

/** The prefix that a router advertises for an interface address: a host prefix if the interface is unnumbered. */
export function subnetOf(network: Network, systemId: string, address: string): string | undefined {
  return subnetIn(network.nodesOf(systemId), address);
}

export function subnetIn(nodes: readonly Node[], address: string): string | undefined {
  return nodes
    .flatMap(({ prefixes }) => prefixes)
    .filter(
      (reach) =>
        prefixLength(reach.prefix) >= SHORTEST_SUBNET &&
        isIn(reach.prefix, address) &&
        !isLeakedOrExternal(reach),
    )
    .map(({ prefix }) => prefix)
    .sort((a, b) => prefixLength(b) - prefixLength(a))
    .at(0);
}

/** The IPv4 subnets that an interface with this address could be in, the longest first. */
export function subnetsAround(address: string): string[] {
  const host = toPrefix(address);
  return Array.from({ length: 16 }, (_, i) => formatPrefix(host, 31 - i));
}

export function isIn(prefix: string, address: string): boolean {
  // Most prefixes differ in their first digit, and parsing costs more than this test.
  return (
    (prefixLength(prefix) < 16 || prefix[0] === address[0]) && contains(toPrefix(prefix), toPrefix(address))
  );
}
