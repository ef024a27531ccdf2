/** The capture filter for when none is given. */
import '../../../dissectors/link/link-types.js';
import { byIpProtocol, byUdpPort } from '../../../dissectors/link/path.js';

const [UDP, ROUTING, FRAGMENT, DESTINATION_OPTIONS, ETHERNET] = [17, 43, 44, 60, 143];

/**
 * It names what to leave out: ARP, and IP that is no tunnel. libpcap's `isis` misses jumbo frames, stacked VLAN tags
 * and what a host sends on `any`, and its `vlan` and `mpls` are errors on some link types.
 */
export function defaultFilter(withTraffic: boolean): string {
  // Before its first label and after its last, a packet is plain IP.
  if (withTraffic) return 'not arp';
  const tunnels = [...byIpProtocol.keys()].filter((protocol) => protocol !== UDP);
  return [
    'not (ip or ip6 or arp)',
    ...tunnels.map((protocol) => `proto ${protocol}`),
    ...[...byUdpPort.keys()].map((port) => `udp dst port ${port}`),
    // Only the first fragment shows the port.
    `(ip proto ${UDP} and ip[6:2] & 0x1fff != 0)`,
    `ip6[6] = ${FRAGMENT} or ip6[6] = ${DESTINATION_OPTIONS} or (ip6[6] = ${ROUTING} and ip6[40] = ${ETHERNET})`,
  ].join(' or ');
}
