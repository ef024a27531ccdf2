/** Ethernet, VLAN tags, and LLC with or without SNAP. */
import { byEtherType, type Layer, next, osi, OTHER, type Path } from './path.js';

const LARGEST_LENGTH = 1500;
const FIRST_ETHERTYPE = 0x0600;
const MAX_VLAN_TAGS = 16;

export const llc: Layer = (path, at) => {
  if (!path.has(at, 4) || path.bytes[at + 2] !== 0x03) return OTHER;
  const saps = path.u16(at);
  if (saps === 0xfefe) return osi(path, at + 3);
  return saps === 0xaaaa ? snap(path, at + 3) : OTHER;
};

export const snap: Layer = (path, at) => {
  if (!path.has(at, 5) || path.bytes[at] !== 0) return OTHER;
  const [organization, protocol] = [path.u16(at + 1), path.u16(at + 3)];
  // RFC 2684 §5.2: bridged Ethernet, after two octets of padding.
  if (organization === 0x80c2 && (protocol === 1 || protocol === 7))
    return path.cross('bridged', undefined, ethernet, at + 7);
  // Jumbo LLC inside SNAP could nest without end.
  return organization === 0 && protocol !== 0x8870 ? next(byEtherType, protocol, path, at + 5) : OTHER;
};

export function typeOrLength(path: Path, value: number, at: number): number {
  if (value >= FIRST_ETHERTYPE) return next(byEtherType, value, path, at);
  if (value > LARGEST_LENGTH) path.invalidLength = value;
  else path.limit(at + value);
  return llc(path, at);
}

export const ethernet: Layer = (path, at) => {
  if (!path.has(at, 14)) return OTHER;
  path.ethernets = path.ethernets.length === 0 ? [at] : [...path.ethernets, at];
  return typeOrLength(path, path.u16(at + 12), at + 14);
};

const vlan: Layer = (path, at) => {
  if (!path.has(at, 4) || path.vlanTags.length >= MAX_VLAN_TAGS) return OTHER;
  path.vlanTags = [...path.vlanTags, at];
  return typeOrLength(path, path.u16(at + 2), at + 4);
};

for (const type of [0x8100, 0x88a8, 0x9100]) byEtherType.set(type, vlan);
byEtherType.set(0x8870, llc);
// L2-IS-IS of TRILL (RFC 6325 §7.2), and OSI as GRE and Cisco number it.
for (const type of [0x22f4, 0x00fe, 0xfefe]) byEtherType.set(type, osi);
// Provider backbone bridging: a 4-octet I-TAG, then the customer's frame.
byEtherType.set(0x88e7, (path, at) => path.cross('pbb', undefined, ethernet, at + 4));
