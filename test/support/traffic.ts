/** A constructed ring of SR routers, and packets that cross it. */
import { readFrames } from '../../src/capture/frames.js';
import { pcapngWriter } from '../../src/capture/writer.js';
import { p2pHello, router } from './network.js';
import * as wire from './wire.js';

const {
  bytes,
  capability,
  endSid,
  endXSid,
  ip,
  locator,
  neighbor,
  reach,
  size,
  structure,
  tlv,
  u16,
  u24,
  u32,
  u8,
} = wire;

export const ipv6 = (source, destination, protocol, payload, hopLimit = 63) =>
  `60000000${u16(size(payload))}${u8(protocol)}${u8(hopLimit)}${ip(source)}${ip(destination)}${payload}`;
export const echo = (sequence = 1) => `80000000 0001${u16(sequence)}`;
export const ping = (sequence = 1, to = '2001:db8:b::1') => ipv6('2001:db8:a::1', to, 58, echo(sequence));

/** `list` is in travel order. */
export const srh = (list, left, protocol = 41, tlvs = '') =>
  `${u8(protocol)}${u8(2 * list.length + size(tlvs) / 8)}04${u8(left)}${u8(list.length - 1)}000000` +
  list.toReversed().map(ip).join('') +
  tlvs;

export function crh(width, list, left) {
  const sids = list
    .toReversed()
    .map(width === 16 ? u16 : u32)
    .join('');
  const words = Math.ceil((4 + size(sids)) / 8);
  return `3a${u8(words - 1)}${width === 16 ? '05' : '06'}${u8(left)}${sids}`.padEnd(16 * words, '0');
}

/** As r1 encapsulates it. */
export const steered = (destination, { header = '', hopLimit = 63, inner = ping() } = {}) =>
  ipv6('2001:db8::1', destination, header ? 43 : 41, header + inner, hopLimit);

export const labelled = (labels, ttl = 63) => ({
  type: '8847',
  payload:
    labels.map((label, i) => u24(16 * label + Number(i === labels.length - 1)) + u8(ttl)).join('') + ping(),
});

/** A packet on the link from one router to another. */
export function hop(from, to, packet, time = 20) {
  const { type = '86dd', payload = packet } = packet;
  return { time, frame: bytes('0200', u32(to), '0200', u32(from), type, payload) };
}

/** The hops along `routers`, with the packet that `make` gives for each and its hop limit. */
export const along = (routers, make, time = 20) =>
  routers.slice(1).map((to, i) => hop(routers[i], to, make(63 - i, i), time + i / 1000));

export const msd = (type, value) => capability(tlv(23, u8(type), u8(value)));
const COMPRESSED = structure(32, 16, 16, 0);

/**
 * Router `id` of the ring 1-2-3-4, where the link from 4 to 1 is long. It has uN fc00:0:id:: and End 2001:db8:f:id::,
 * label index id, and CRH SID 100 + id. To neighbor n it has uA e00n, End.X n and label 15000 + n.
 */
export function ringRouter(id, { sequence = 1, without = 0, tlvs = [] } = {}) {
  const adjacency = (n) => [
    endXSid(`fc00:0:${id}:e00${n}::`, 52, 0, COMPRESSED),
    endXSid(`2001:db8:f:${id}:${n}::`, 5, 0, structure(48, 16, 16, 0)),
    tlv(31, '3000', u24(15000 + n)),
  ];
  return router(
    { id, sequence },
    tlv(129, '8e'),
    capability(tlv(25, '0000'), tlv(2, 'c0', u24(1000), tlv(1, u24(id === 3 ? 20000 : 16000)))),
    reach(`2001:db8::${id}/128`, 0, [tlv(3, '4000', u32(id)), tlv(33, '0000', u16(100 + id))]),
    locator(`fc00:0:${id}::/48`, {}, endSid(`fc00:0:${id}::`, 43, COMPRESSED)),
    locator(`2001:db8:f:${id}::/64`, {}, endSid(`2001:db8:f:${id}::`, 1, structure(48, 16, 16, 0))),
    ...[(id % 4) + 1, ((id + 2) % 4) + 1].map((n) =>
      neighbor(n, id * n === 4 ? 50 : 10, ...(n === without ? [] : adjacency(n))),
    ),
    ...tlvs,
  );
}

/** The ring at time 0, with more TLVs by router; then hops, and LSPs as `{ pdu, time }`. */
export function ring(items, tlvs = {}) {
  const start = [1, 2, 3, 4].flatMap((id) => [p2pHello(id, {}), { pdu: ringRouter(id, { tlvs: tlvs[id] }) }]);
  return fileOf([...start, ...items]);
}

/** Of an adjacency that is up. */
export const hellos = (a, b, time) =>
  [
    [a, b],
    [b, a],
  ].map(([from, to]) => ({ ...p2pHello(from, { state: 0, neighbor: to, circuit: to, hold: 60 }), time }));

/** The ring with the hellos of all its links, until time 40. */
export function capturedRing(items, tlvs = {}) {
  const all = (time) => [1, 2, 3, 4].flatMap((id) => hellos(id, (id % 4) + 1, time));
  return ring([...all(0), ...items, ...all(40)], tlvs);
}

export const fileOf = (items) =>
  Buffer.concat([
    wire.pcapHeader(),
    ...items.map(({ pdu, from, frame = wire.ethernet(pdu, from), time = 0 }) => wire.pcapRecord(frame, time)),
  ]);

export async function framesIn(input) {
  const all = [];
  for await (const frames of readFrames({ name: 'input', input })) all.push(...frames);
  return all;
}

export function pcapngOf(frames) {
  const parts = [];
  const writer = pcapngWriter((part) => parts.push(Buffer.from(part)));
  for (const frame of frames) writer.add(frame);
  writer.end();
  return Buffer.concat(parts);
}
