import { createHmac } from 'node:crypto';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DecodeCache } from '../../dissectors/cache.js';
import { HostnameTable } from '../../dissectors/core/ids.js';
import { dissectPacket, findPdu } from '../../dissectors/packet.js';
import { PcapParser } from '../../src/capture/pcap.js';
import { decodingOf } from '../../src/capture/settings.js';
import { criteriaFor, Pipeline } from '../../src/engine/pipeline.js';
import { printerFor } from '../../src/engine/printers.js';
import { Output } from '../../src/io/output.js';
import { colours, PLAIN } from '../../src/render/terminal/style.js';
import { FUZZ_RUNS } from '../support/environment.js';
import {
  ethernet,
  hostname,
  lsp,
  neighbor,
  pdu,
  setChecksum,
  system,
  text,
  tlv,
  u32,
} from '../support/wire.js';
import { pduOf, VECTORS } from './vectors.js';

const PORTS = [undefined, { id: 0, name: 'eth0' }, { id: 1, name: 'eth1' }];

function arrivalOf(wire, number, { source = 1, port = 0, cut = 0, ...others } = {}) {
  const whole = ethernet(wire, source);
  const bytes = whole.subarray(0, whole.length - Math.min(cut, wire.length - 1));
  const time = { seconds: 1_800_000_000 + number, nanoseconds: 1000 * number, digits: 6 };
  const frame = {
    number,
    ...time,
    linkType: 1,
    bytes,
    wireLength: whole.length,
    port: PORTS[port],
    ...others,
  };
  return { ...findPdu(frame), file: others.file, first: frame, previous: frame };
}

const hello = (...tlvs) => pdu(17, `03 ${system(1)} 001e`, '01', tlvs);

function signed(sequence) {
  const wire = lsp({ sequence }, tlv(10, '36', '00'.repeat(16)), hostname('r1'));
  const covered = Buffer.from(wire).fill(0, 10, 12).fill(0, 24, 26);
  createHmac('md5', 'key').update(covered).digest().copy(wire, 30);
  return setChecksum(wire);
}

/** The third sighting of a PDU comes from the cache. */
function afterTwice(first, then, options = {}) {
  const cache = new DecodeCache();
  const [, second, third] = [first, first, then].map((wire, i) =>
    cache.dissect(arrivalOf(wire, i + 1), options),
  );
  return { ...third, isShared: second.record.tlvs === third.record.tlvs };
}

test('a hello that repeats has the very same TLVs, and a frame number of its own', () => {
  const { record, isShared } = afterTwice(hello(hostname('r1')), hello(hostname('r1')));
  expect([isShared, record.frame, record.time]).toEqual([true, 3, '2027-01-15T08:00:03.000003Z']);
});

test('a refreshed LSP has the same TLVs and its own header', () => {
  const { record, isShared } = afterTwice(
    lsp({}, hostname('a')),
    lsp({ sequence: 9, lifetime: 5 }, hostname('a')),
  );
  expect(isShared).toBe(true);
  expect(record).toMatchObject({ sequence: 9, lifetime: 5, checksum: { status: 'good' } });
});

test('the checksum of a repeated LSP is checked again', () => {
  const wire = lsp({}, hostname('a'));
  expect(afterTwice(wire, Buffer.from(wire).fill(7, 23, 24)).record.checksum.status).toBe('bad');
});

test('a digest that is replayed with a higher sequence number is bad', () => {
  const replayed = setChecksum(signed(1).fill(2, 23, 24));
  const statusOf = (wire) => afterTwice(signed(1), wire, decodingOf({ keys: ['key'] })).record.tlvs[0].status;
  expect([statusOf(signed(1)), statusOf(replayed)]).toEqual(['good', 'bad']);
});

test('the entries of an SNP are the same with rows and without', () => {
  const property = fc.property(fc.uint8Array({ maxLength: 50, size: 'max' }), fc.nat(2), (value, cut) => {
    const arrival = arrivalOf(
      pdu(27, '', `${system(1)} 00`, [tlv(9, Buffer.from(value).toString('hex'))]),
      1,
      { cut },
    );
    const recordOf = (options) => JSON.stringify(dissectPacket(arrival, options).record);
    expect(recordOf({})).toBe(recordOf({ rows: 'full' }));
  });
  fc.assert(property, { numRuns: 500, seed: 1195 });
});

const entry = (id, sequence) => `04b0 ${system(id)} 0000 ${u32(sequence)} 1234`;
const psnp = (...tlvs) => pdu(27, '', `${system(1)} 00`, tlvs);

test('an SNP of the same size has its own entries, in its own TLVs', () => {
  const [first, second, third] = [entry(1, 1), entry(2, 7), entry(3, 9)];
  const listsIn = (wire) =>
    afterTwice(psnp(tlv(9, first), tlv(9, first, first)), wire).record.tlvs.map(({ entries }) =>
      entries.map(({ lspId, sequence }) => `${lspId.slice(10, 14)} ${sequence}`),
    );
  expect(listsIn(psnp(tlv(9, second), tlv(9, third, first)))).toEqual([['0002 7'], ['0003 9', '0001 1']]);
  expect(listsIn(psnp(tlv(9, second, third), tlv(9, first)))).toEqual([['0002 7', '0003 9'], ['0001 1']]);
});

test('hellos that differ only deep in their padding are told apart', () => {
  const padded = (middle) => hello(tlv(8, '00'.repeat(200)), hostname(middle), tlv(8, '00'.repeat(200)));
  expect(afterTwice(padded('a'), padded('b')).record.tlvs[1].hostname).toBe('b');
});

test('a password that starts in the new header of a repeated LSP stays masked', () => {
  // A checksum that starts with 0x0a and IS type 1 read as TLV 10 with a cleartext password, if the TLVs are out of step.
  const withSequence = (sequence) => lsp({ level: 1, sequence }, tlv(0x61, text('a'.repeat(0x61))));
  let sequence = 2;
  while (withSequence(sequence).readUInt16BE(24) >> 4 !== 0x0a1) sequence++;
  const { secrets } = afterTwice(withSequence(1), withSequence(sequence));
  expect(secrets).toMatchObject([{ offset: 27 }]);
});

test('a checksum TLV in a repeated LSP covers the new header', () => {
  const wire = lsp({}, tlv(12, '0000'));
  // Each of the two checksums covers the other.
  const isGood = (bytes) =>
    dissectPacket(arrivalOf(bytes, 1), {}).record.diagnostics.every(({ rule }) => rule !== 'bad-checksum');
  for (let lifetime = 1; lifetime === 1 || !isGood(wire); lifetime++) {
    wire.writeUInt16BE(lifetime, 10);
    setChecksum(setChecksum(wire, 0, 29));
  }
  const aged = Buffer.from(wire);
  aged[11] ^= 1;
  expect(afterTwice(wire, aged).record.tlvs[0].checksum.status).toBe('bad');
});

test('a full cache lets go of what it held', () => {
  const [cache, options] = [new DecodeCache(20_000), {}];
  const tlvsOf = (name) => cache.dissect(arrivalOf(hello(hostname(name)), 1), options).record.tlvs;
  const [, held] = [tlvsOf('first'), tlvsOf('first')];
  expect(tlvsOf('first')).toBe(held);
  for (let i = 0; i < 1000; i++) tlvsOf(`r${i >> 1}`);
  expect(tlvsOf('first')).not.toBe(held);
});

const recorded = [];
new PcapParser().push(readFileSync('samples/srv6-lan.pcap'), recorded);
const RECORDED = recorded
  .map(findPdu)
  .flatMap((found) => (found.frame ? [Buffer.from(dissectPacket(found, {}).bytes)] : []));
const AWKWARD = [
  ...['a', 'b', 'A'].flatMap((name) => [1, 2].map((id) => lsp({ id }, hostname(name), neighbor(3 - id, 10)))),
  signed(1),
  lsp({}, tlv(10, '01', text('secret')), hostname('a')),
  lsp({}, tlv(12, '1234')),
  lsp({ level: 1 }, tlv(0x61, text('a'.repeat(0x61)))),
  hello(tlv(240, '00', u32(1), system(2), u32(1))),
  hello(tlv(240, '07')),
  psnp(tlv(9, entry(1, 1))),
  psnp(tlv(9, entry(1, 1), entry(2, 1))),
  psnp(tlv(9, entry(1, 1)), tlv(10, '01', text('secret'))),
  psnp(tlv(9, entry(1, 1), '00')),
];

const pick = (items) => fc.noBias(fc.nat(items.length - 1)).map((i) => items[i]);
const seldom = (usual, others) => fc.oneof({ arbitrary: fc.constant(usual), weight: 6 }, others);
const original = fc
  .tuple(
    fc.oneof(pick(RECORDED), pick(AWKWARD), pick(AWKWARD), pick(VECTORS.map(pduOf))),
    seldom(undefined, fc.tuple(fc.noBias(fc.nat()), fc.nat(255))),
  )
  .map(([wire, damage]) => {
    const copy = Buffer.from(wire);
    if (damage) copy[1 + (damage[0] % (copy.length - 1))] = damage[1];
    return copy;
  });
const sighting = fc.record({
  which: fc.noBias(fc.nat(3)),
  lifetime: seldom(1200, pick([0, 1, 0x0a09, 900])),
  sequence: pick([1, 1, 1, 1, 2, 3, 0, 0xffffffff, 0x0a080100]),
  checksum: seldom(undefined, pick([0, 0x0a05])),
  frame: fc.record({
    source: seldom(1, fc.nat(6)),
    port: seldom(0, fc.nat(2)),
    cut: seldom(0, pick([1, 9])),
    flags: seldom(undefined, pick([1, 2])),
    comments: seldom(undefined, fc.constant(['a comment'])),
  }),
});

function arrivalsOf(originals, sightings, named) {
  return sightings.map(({ which, lifetime, sequence, checksum, frame }, i) => {
    const wire = Buffer.from(originals[which % originals.length]);
    if ([18, 20].includes(wire[4]) && wire.length >= 27) {
      wire.writeUInt16BE(lifetime, 10);
      wire.writeUInt32BE(sequence, 20);
      if (checksum === undefined) setChecksum(wire);
      else wire.writeUInt16BE(checksum, 24);
    }
    if ([24, 25, 26, 27].includes(wire[4]) && wire.length >= 35)
      wire.writeUInt32BE(sequence, wire.length - 6);
    const file = named ? ['a.pcap', 'a-file-with-a-much-longer-name.pcap'][i % 2] : undefined;
    return arrivalOf(wire, i + 1, { ...frame, file });
  });
}

const COMMAND_LINES = [
  {},
  { json: true },
  { outputFormat: 'json', readFilter: 'isis.lsp' },
  { brief: true },
  { brief: true, timeFormat: 'r', displayFilter: 'isis.hostname' },
  { verbose: true, hexDump: true },
  { open: ['p2p-hello'], numeric: true },
  { unique: true },
  { outputFormat: 'fields', field: ['frame.number', 'isis.lsp.sequence_number', '_ws.col.Info'] },
];
const STYLES = [Infinity, 60, 80, 160].map((width) => ({ width, palette: PLAIN }));
STYLES.push({ width: 100, palette: await colours() });

async function printed(cache, arrivals, options, settings, style) {
  const pieces = [];
  const out = new Output((bytes) => pieces.push(Buffer.from(bytes)));
  // So small that it is written out in the middle of some texts.
  out.use(new ArrayBuffer(12_000));
  const canvas = { out, style, decoding: decodingOf(settings), hostnames: new HostnameTable(), cache };
  const printer = await printerFor(canvas, { ...options, ...settings });
  const pipeline = new Pipeline(canvas, await criteriaFor(options), printer, options);
  for (const arrival of arrivals) pipeline.process(arrival);
  printer.end?.();
  out.flush();
  return [Buffer.concat(pieces).toString(), pipeline.totals];
}

test('every output is the same with the cache as without it', async () => {
  const property = fc.asyncProperty(
    fc.array(original, { minLength: 1, maxLength: 4 }),
    fc.array(sighting, { minLength: 25, maxLength: 40 }),
    seldom(false, fc.constant(true)),
    pick(COMMAND_LINES),
    pick([{}, {}, { keys: ['key'] }, { showSecrets: true }]),
    pick(STYLES),
    seldom(undefined, fc.constant(20_000)),
    async (originals, sightings, named, options, settings, style, capacity) => {
      const through = (cache) =>
        printed(cache, arrivalsOf(originals, sightings, named), options, settings, style);
      expect(await through(new DecodeCache(capacity))).toEqual(await through(new DecodeCache(0)));
    },
  );
  await fc.assert(property, {
    numRuns: Math.ceil(FUZZ_RUNS / 4),
    seed: Number(process.env.FUZZ_SEED ?? 1195),
  });
});
