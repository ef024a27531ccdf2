/** Headers that the capturing host adds: Linux cooked capture, BSD loopback, and Juniper's. */
import { readUint } from '../core/codecs.js';
import { llc } from './ethernet.js';
import type { Direction } from './frame.js';
import { sniffed } from './ip.js';
import { byEtherType, type Layer, OTHER, type Path } from './path.js';

/** Received LLC frames have protocol 4. In those that the host sent, the field holds the 802.3 length. */
function cookedPayload(path: Path, protocol: number, at: number): number {
  if (protocol >= 0x0600) path.enter('ethertype', at);
  const found = protocol < 0x0600 ? llc(path, at) : OTHER;
  return found === OTHER ? (byEtherType.get(protocol)?.(path, at) ?? OTHER) : found;
}

/** By packet type, as in packet(7): to this host, broadcast, multicast, to another host, outgoing. */
const DIRECTIONS: readonly Direction[] = ['received', 'received', 'received', 'received', 'sent'];

export const sll: Layer = (path, at) => {
  if (!path.has(at, 16)) return OTHER;
  path.enter('sll', at);
  path.direction = DIRECTIONS.at(path.u16(at));
  if (path.u16(at + 4) === 6) path.senderAt = at + 6;
  return cookedPayload(path, path.u16(at + 14), at + 16);
};

export const sll2: Layer = (path, at) => {
  if (!path.has(at, 20)) return OTHER;
  path.enter('sll', at);
  path.ifIndex = readUint(path.bytes, at + 4, 4);
  path.direction = DIRECTIONS.at(path.bytes[at + 10]);
  if (path.bytes[at + 11] === 6) path.senderAt = at + 12;
  return cookedPayload(path, path.u16(at), at + 20);
};

/** The address family's number and byte order vary by system, so the payload is told by its first octet. */
export const loopback: Layer = (path, at) => {
  path.enter('null', at);
  return sniffed(path, at + 4);
};

const JUNIPER_MAGIC = 0x4d4743;
const [HAS_EXTENSIONS, NO_LINK_HEADER] = [0x80, 0x02];

export function juniper(inner: Layer): Layer {
  return (path, at) => {
    if (!path.has(at, 6) || readUint(path.bytes, at, 3) !== JUNIPER_MAGIC) return OTHER;
    path.enter('juniper', at);
    const flags = path.bytes[at + 3];
    const payload = flags & HAS_EXTENSIONS ? at + 6 + path.u16(at + 4) : at + 4;
    return flags & NO_LINK_HEADER ? sniffed(path, payload + 4) : inner(path, payload);
  };
}
