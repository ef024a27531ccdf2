/** IPv4, IPv6 and UDP, as far as they lead to a tunnel. */
import { byEtherType, byIpProtocol, byUdpPort, FRAGMENTED, type Layer, next, osi, OTHER } from './path.js';

const FRAGMENT_HEADER = 44;
const EXTENSION_HEADERS = [0, 43, FRAGMENT_HEADER, 60];

export const ipv4: Layer = (path, at) => {
  const { bytes } = path;
  if (!path.has(at, 20) || bytes[at] >> 4 !== 4) return OTHER;
  const inner = byIpProtocol.get(bytes[at + 9]);
  const headerLength = 4 * (bytes[at] & 15);
  const fragment = path.u16(at + 6);
  // Only a first fragment shows what it carries.
  if (!inner || headerLength < 20 || fragment & 0x1fff) return OTHER;
  // Segmentation offload leaves the total length at zero.
  if (path.u16(at + 2) > 0) path.limit(at + path.u16(at + 2));
  path.addressesAt = at + 12;
  path.addressSize = 4;
  const found = inner(path, at + headerLength);
  return found >= 0 && fragment & 0x2000 ? FRAGMENTED : found;
};

export const ipv6: Layer = (path, at) => {
  const { bytes } = path;
  if (!path.has(at, 40) || bytes[at] >> 4 !== 6) return OTHER;
  if (path.u16(at + 4) > 0) path.limit(at + 40 + path.u16(at + 4));
  path.addressesAt = at + 8;
  path.addressSize = 16;
  let protocol = bytes[at + 6];
  let moreFragments = false;
  for (at += 40; EXTENSION_HEADERS.includes(protocol);) {
    if (!path.has(at, 8)) return OTHER;
    const isFragment = protocol === FRAGMENT_HEADER;
    if (isFragment && path.u16(at + 2) & 0xfff8) return OTHER;
    moreFragments ||= isFragment && (bytes[at + 3] & 1) === 1;
    protocol = bytes[at];
    at += isFragment ? 8 : 8 * (bytes[at + 1] + 1);
  }
  const found = next(byIpProtocol, protocol, path, at);
  return found >= 0 && moreFragments ? FRAGMENTED : found;
};

/** For headers that do not say what follows: IP of either version, or the PDU itself. */
export const sniffed: Layer = (path, at) => {
  if (!path.has(at, 1)) return OTHER;
  const version = path.bytes[at] >> 4;
  if (version === 4) return ipv4(path, at);
  return version === 6 ? ipv6(path, at) : osi(path, at);
};

byEtherType.set(0x0800, ipv4);
byEtherType.set(0x86dd, ipv6);
byIpProtocol.set(17, (path, at) =>
  path.has(at, 8) ? next(byUdpPort, path.u16(at + 2), path, at + 8) : OTHER,
);
