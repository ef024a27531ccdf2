/** The benchmark's inputs. They are made once, into bench/data. */
import { closeSync, existsSync, mkdirSync, openSync, readFileSync, renameSync, writeSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { every } from '../dissectors/core/registry.js';
import type { Frame } from '../dissectors/link/frame.js';
import { dissectPacket, findPdu, type Packet } from '../dissectors/packet.js';
import { renewLspChecksum } from '../dissectors/pdu/headers.js';
import { isLsp } from '../dissectors/pdu/record.js';
import { lspEntries } from '../dissectors/tlvs.js';
import { PcapParser } from '../src/capture/pcap.js';
import { isPcapng, PcapngParser } from '../src/capture/pcapng.js';
import { pcapngWriter } from '../src/capture/writer.js';
import * as wire from '../test/support/wire.js';

const { f32, ip, tlv, u16, u24, u32, u8 } = wire;
const DATA = 'bench/data';
const ROUTERS = 100;

function generated(name: string, fill: (write: (bytes: Uint8Array) => void) => void): string {
  const path = `${DATA}/${name}`;
  if (existsSync(path)) return path;
  mkdirSync(DATA, { recursive: true });
  const fd = openSync(`${path}.part`, 'w');
  const pending: Uint8Array[] = [];
  fill((bytes) => {
    if (pending.push(bytes) >= 1000) writeSync(fd, Buffer.concat(pending.splice(0)));
  });
  writeSync(fd, Buffer.concat(pending));
  closeSync(fd);
  renameSync(`${path}.part`, path);
  return path;
}

function file(name: string, frames: () => Iterable<Buffer>): string {
  return generated(`${name}.pcap`, (write) => {
    write(wire.pcapHeader());
    let count = 0;
    // Close enough together that no LSP expires.
    for (const frame of frames()) write(wire.pcapRecord(frame, count++ / 10000));
  });
}

const groups = (router: number): string => `${(router >> 16).toString(16)}:${(router & 0xffff).toString(16)}`;
const dotted = (first: number, value: number): string =>
  `${first}.${(value >> 16) & 255}.${(value >> 8) & 255}.${value & 255}`;
const microSid = wire.structure(16, 32, 16, 0);

function link(from: number, to: number, index: number, sequence: number): string {
  const low = Math.min(from, to);
  const speed = 1.25e8 * (1 + ((from + to) % 40));
  const delay = 100 + ((from * to + 37 * sequence) % 9000);
  const te = [
    tlv(3, u32(1 << (low % 8))),
    tlv(9, f32(speed)),
    tlv(10, f32(speed * 0.75)),
    tlv(
      11,
      ...Array.from({ length: 8 }, (_, priority) =>
        f32(speed * (0.75 - 0.0625 * priority - (sequence % 16) / 64)),
      ),
    ),
    tlv(18, u24(10 + (low % 90))),
    tlv(34, u32(delay), u32(delay + 50)),
  ];
  return wire.neighbor(
    to,
    10 + ((from + to) % 7),
    tlv(6, ip(dotted(10 + index, from))),
    tlv(8, ip(dotted(10 + (index ^ 1), to))),
    ...(index === 0 ? te : []),
    wire.endXSid(`fc00:${groups(from)}:e00${index}::`, 52, 0, microSid),
  );
}

/** One router of a torus, with four SRv6 links, of which one has TE attributes. */
function routerLsp(index: number, routers: number, sequence = 1): Buffer {
  const id = index + 1;
  const side = Math.round(Math.sqrt(routers));
  const neighbors = [1, -1, side, -side].map((step) => ((index + step + routers) % routers) + 1);
  const locator = `fc00:${groups(id)}::`;
  return wire.lsp(
    { id, sequence },
    tlv(129, 'cc8e'),
    wire.area(),
    wire.hostname(`r${id}`),
    tlv(242, ip(dotted(100, id)), '00', tlv(25, u16(0)), tlv(19, u8(0)), tlv(23, '2906 2a03 2c02 2d05')),
    tlv(134, ip(dotted(100, id))),
    ...neighbors.map((to, i) => link(id, to, i, sequence)),
    wire.reach(`${dotted(100, id)}/32`, 10),
    wire.reach(`2001:db8:${groups(id)}::1/128`, 10),
    wire.reach(`${locator}/48`, 0),
    wire.locator(`${locator}/48`, {}, tlv(4, '00'), wire.endSid(locator, 43, microSid)),
  );
}

/** A network in which every LSP is seen once. */
export function network(routers: number): string {
  return file(`network-${routers}`, function* () {
    for (let i = 0; i < routers; i++) yield wire.ethernet(routerLsp(i, routers));
  });
}

/**
 * A network whose routers advertise new delays and bandwidths again and again, so that no two LSPs are alike.
 * tcpdump's address cache takes time quadratic in the number of SIDs, so a fair input has few routers.
 */
export function refreshed(lsps: number): string {
  return file(`refreshed-${lsps}`, function* () {
    for (let round = 1; round <= lsps / ROUTERS; round++)
      for (let i = 0; i < ROUTERS; i++) yield wire.ethernet(routerLsp(i, ROUTERS, round));
  });
}

/** The same, each flooded on three links. They fill the decode cache again and again. */
export function flooded(lsps: number): string {
  return file(`flooded-${lsps}`, function* () {
    for (let i = 0; i < lsps; i++) {
      const original = Math.floor(i / 3);
      yield wire.ethernet(
        routerLsp(original % ROUTERS, ROUTERS, 1 + Math.floor(original / ROUTERS)),
        1 + (i % 3),
      );
    }
  });
}

/** Hellos of eight routers, padded to an MTU of 1500 as most routers do by default. */
export function padded(hellos: number): string {
  return file(`padded-${hellos}`, function* () {
    const padding = [255, 255, 255, 255, 255, 163].map((size) => tlv(8, '00'.repeat(size)));
    const frames = Array.from({ length: 8 }, (_, i) => {
      const adjacency = tlv(240, '00', u32(1), wire.system((i ^ 1) + 1), u32(1));
      const tlvs = [tlv(129, 'cc8e'), wire.area(), adjacency, ...padding];
      return wire.ethernet(wire.pdu(17, `03 ${wire.system(i + 1)} 001e`, '01', tlvs), i + 1);
    });
    for (let i = 0; i < hellos; i++) yield frames[i % frames.length];
  });
}

function packetsIn(path: string): Packet[] {
  const data = path.endsWith('.gz') ? gunzipSync(readFileSync(path)) : readFileSync(path);
  const frames: Frame[] = [];
  (isPcapng(data) ? new PcapngParser() : new PcapParser()).push(data, frames);
  return frames
    .map((frame) => findPdu(frame))
    .flatMap((found) => (typeof found === 'number' ? [] : dissectPacket(found, {})));
}

/** Offsets in an LSP, and in an entry of an SNP. */
const [SEQUENCE, CHECKSUM, LISTED_SEQUENCE, LISTED_CHECKSUM] = [20, 24, 10, 14];

/** A copy of the frame of an LSP, with another sequence number. */
function renumbered({ frame, pduOffset, bytes }: Packet, sequence: number): Buffer {
  const copy = Buffer.from(frame.bytes);
  copy.writeUInt32BE(sequence, pduOffset + SEQUENCE);
  renewLspChecksum(copy.subarray(pduOffset, pduOffset + bytes.length));
  return copy;
}

const RECORDINGS = ['srv6-lan', 'multi-level', 'flex-algo'];

/** The LSPs that routers sent in three of the samples, again and again with new sequence numbers. */
export function recorded(lsps: number): string {
  return file(`recorded-${lsps}`, function* () {
    const originals = RECORDINGS.flatMap((name) => packetsIn(`samples/${name}.pcap`)).filter(({ record }) =>
      isLsp(record),
    );
    for (let i = 0; i < lsps; i++) yield renumbered(originals[i % originals.length], i + 1);
  });
}

/** Six links of a lab that keeps changing. The sample has one of them. */
export const LAB = ['../shared/captures/lab/churn/capture.pcapng', 'samples/churn.pcap.gz'].filter((path) =>
  existsSync(path),
)[0];
/** More than any sequence number in the lab. */
const SEQUENCE_STEP = 0x100;

/** The lab played again and again, with higher sequence numbers in its LSPs and SNPs each round. */
export function replayed(pdus: number): string {
  return generated(`replayed-${LAB.startsWith('samples') ? 'link' : 'lab'}-${pdus}.pcapng`, (write) => {
    const packets = packetsIn(LAB);
    const times = packets.map(({ frame }) => frame.seconds ?? 0);
    const duration = Math.max(...times) - Math.min(...times) + 1;
    const writer = pcapngWriter(write);
    for (let round = 0; round < pdus / packets.length; round++) {
      const raise = round * SEQUENCE_STEP;
      const checksums = new Map<string, number>();
      const copies = packets.map((packet) => {
        const { record, frame, pduOffset } = packet;
        if (!isLsp(record)) return Buffer.from(frame.bytes);
        const copy = renumbered(packet, record.sequence + raise);
        checksums.set(`${record.lspId} ${record.checksum.value}`, copy.readUInt16BE(pduOffset + CHECKSUM));
        return copy;
      });
      packets.forEach(({ record, frame, pduOffset }, i) => {
        const listed = every(record.tlvs, lspEntries).flatMap(({ entries }) => entries);
        for (const { offset, lspId, sequence, checksum } of listed) {
          const at = pduOffset + offset;
          if (sequence > 0) copies[i].writeUInt32BE(sequence + raise, at + LISTED_SEQUENCE);
          copies[i].writeUInt16BE(checksums.get(`${lspId} ${checksum}`) ?? checksum, at + LISTED_CHECKSUM);
        }
        writer.add({ ...frame, bytes: copies[i], seconds: times[i] + round * duration });
      });
    }
    writer.end();
  });
}

function otherTraffic(i: number): Buffer {
  const payload = '00'.repeat([6, 6, 80, 200, 512, 1200][i % 6]);
  const ports = u16(20000 + (i % 500)) + u16(30000);
  const [protocol, transport] =
    i % 3 === 0
      ? ['11', ports + u16(8 + wire.size(payload)) + '0000']
      : ['06', `${ports}${u32(i)} 00000001 5010 ffff 0000 0000`];
  const header = `4500${u16(20 + wire.size(transport, payload))}${u16(i & 0xffff)}4000 40${protocol}0000${ip(dotted(10, i % 200))}${ip('10.9.9.9')}`;
  return wire.bytes('020000000002 020000000001 0800', header, transport, payload);
}

/** TCP and UDP, with an LSP in every hundredth frame. */
export function mixed(frames: number): string {
  return file(`mixed-${frames}`, function* () {
    for (let i = 0; i < frames; i++)
      yield i % 100 === 0
        ? wire.ethernet(routerLsp((i / 100) % ROUTERS, ROUTERS, 1 + Math.floor(i / 100 / ROUTERS)))
        : otherTraffic(i);
  });
}
