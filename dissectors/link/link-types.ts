/** From a frame to its PDU, by the frame's link type. */
import { ipv4Text, ipv6Text, macText } from '../core/text.js';
import { ethernet, llc } from './ethernet.js';
import {
  type Frame,
  LINKTYPE_BARE_PDU,
  LINKTYPE_ETHERNET,
  type LinkInfo,
  namespaceOf,
  portName,
  type Tunnel,
} from './frame.js';
import { juniper, loopback, sll, sll2 } from './host-headers.js';
import { rawIp, sniffed } from './ip.js';
import { type Crossing, type Header, isis, type Layer, Path, UNSUPPORTED } from './path.js';
import { ciscoHdlc, frameRelay, ppp } from './serial.js';

const SUPPORTED: [numbers: number[], name: string, layer: Layer][] = [
  [[LINKTYPE_BARE_PDU], 'none', isis],
  [[LINKTYPE_ETHERNET], 'ethernet', ethernet],
  [[100, 106], 'llc', llc],
  [[113], 'sll', sll],
  [[276], 'sll2', sll2],
  [[104, 112], 'cisco-hdlc', ciscoHdlc],
  [[9, 50], 'ppp', ppp],
  [[107], 'frame-relay', frameRelay],
  [[101, 12, 14], 'raw-ip', rawIp],
  [[228, 229], 'raw-ip', sniffed],
  [[0, 108], 'loopback', loopback],
  [[178], 'juniper-ethernet', juniper(ethernet)],
  [[179], 'juniper-ppp', juniper(ppp)],
  [[180], 'juniper-frame-relay', juniper(frameRelay)],
  [[181], 'juniper-cisco-hdlc', juniper(ciscoHdlc)],
];

const LINKS = new Map(
  SUPPORTED.flatMap(([numbers, name, layer]) => numbers.map((number) => [number, { name, layer }])),
);

const UNSUPPORTED_NAMES: Readonly<Record<number, string | undefined>> = {
  6: 'Token Ring',
  8: 'SLIP',
  10: 'FDDI',
  105: 'IEEE 802.11',
  117: 'pflog',
  123: 'SunATM',
  127: 'IEEE 802.11 radiotap',
  130: 'Juniper MLPPP',
  131: 'Juniper MLFR',
  135: 'Juniper ATM2',
  137: 'Juniper ATM1',
  147: 'private use',
  164: 'Juniper monitor',
  189: 'USB',
  192: 'PPI',
  197: 'Endace ERF',
  220: 'USB',
  227: 'SocketCAN',
  239: 'NFLOG',
  252: 'Wireshark upper PDU',
  253: 'Netlink',
  258: 'PKTAP',
};

/** `105 (IEEE 802.11)`. */
export function unsupportedLinkName(linkType: number): string {
  const name = UNSUPPORTED_NAMES[linkType];
  return name ? `${linkType} (${name})` : String(linkType);
}

/** Returns the offset of the frame's PDU, or one of the negative reasons of `path.ts`. */
export function locatePdu(frame: Frame, path: Path): number {
  return LINKS.get(frame.linkType)?.layer(path, 0) ?? UNSUPPORTED;
}

/** The headers before the PDU, outermost first. Few runs need them, so they are found in a walk of their own. */
export function headersOf(frame: Frame): Header[] {
  const headers: Header[] = [];
  locatePdu(frame, new Path(frame, headers));
  return headers;
}

function describeTunnel(bytes: Uint8Array, { type, id, addressesAt, addressSize }: Crossing): Tunnel {
  const tunnel: Tunnel = id === undefined ? { type } : { type, id };
  if (addressSize === 0) return tunnel;
  const text = addressSize === 4 ? ipv4Text : ipv6Text;
  return { ...tunnel, source: text(bytes, addressesAt), destination: text(bytes, addressesAt + addressSize) };
}

/** By the lowest two bits of pcapng's flags. */
const FLAGGED_DIRECTIONS = [undefined, 'received', 'sent', undefined] as const;

export function describeLink(frame: Frame, path: Path): LinkInfo {
  const { bytes, ethernetAt, senderAt, ifIndex } = path;
  const link = { type: LINKS.get(frame.linkType)?.name ?? 'unknown' } as LinkInfo;
  const port = frame.port && (portName(frame.port) ?? String(frame.port.id));
  const namespace = frame.port && namespaceOf(frame.port);
  const direction = path.direction ?? FLAGGED_DIRECTIONS[(frame.flags ?? 0) & 3];
  if (ifIndex >= 0 && !namespace)
    link.interface = port === undefined ? String(ifIndex) : `${port}/${ifIndex}`;
  else if (port !== undefined) link.interface = port;
  if (namespace) link.namespace = namespace;
  if (direction) link.direction = direction;
  if (ethernetAt >= 0) {
    link.source = macText(bytes, ethernetAt + 6);
    link.destination = macText(bytes, ethernetAt);
  } else if (senderAt >= 0) {
    link.source = macText(bytes, senderAt);
  }
  link.vlans = path.vlanTags.map((at) => path.u16(at) & 0xfff);
  link.tunnels = path.tunnels.map((crossing) => describeTunnel(bytes, crossing));
  return link;
}
