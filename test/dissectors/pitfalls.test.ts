// Faults that other IS-IS decoders have had.
import { expect, test } from 'vitest';
import { dissectPdu } from '../../src/index.js';
import { everyTlv, readAll, rulesOf } from '../support/dissection.js';
import * as wire from '../support/wire.js';

const {
  bytes,
  capability,
  endSid,
  endXSid,
  hostname,
  ip,
  locator,
  lsp,
  neighbor,
  neighborEntry,
  pdu,
  reach,
  structure,
  system,
  tlv,
  u16,
  u24,
  u32,
} = wire;

/** Whatever is wrong with the TLV, the one after it has to be read. */
function read(hex, rules) {
  const record = dissectPdu(lsp({}, hex, hostname('after')));
  expect(rulesOf(record)).toEqual(rules);
  expect(record.tlvs.at(-1).hostname).toBe('after');
  return record.tlvs[0];
}

const hello = (...tlvs) => dissectPdu(pdu(17, `03 ${system(1)} 001e`, '01', tlvs));

test('a stray byte at the end of TLV 242 stays inside it', () => {
  expect(read(capability(tlv(19, '00'), '89'), ['malformed']).subTlvs).toMatchObject([{ algorithms: [0] }]);
});
test('two stray bytes there are a sub-TLV that overruns', () => {
  expect(read(capability(tlv(19, '00'), '1805'), ['malformed']).subTlvs[1]).toMatchObject({
    type: 24,
    length: 5,
    malformed: true,
  });
});
test('a last sub-TLV of length 0 is read', () =>
  expect(read(capability(tlv(30)), []).subTlvs).toMatchObject([{ name: 'mp-tlv-support' }]));
test("leftovers in one neighbor's sub-TLVs do not shift the next neighbor", () => {
  const { neighbors } = read(tlv(22, neighborEntry(2, 10, tlv(18, u24(1)), 'ff'), neighborEntry(3, 20)), [
    'malformed',
  ]);
  expect(neighbors.map(({ neighborId, metric }) => [neighborId, metric])).toEqual([
    ['0000.0000.0002.00', 10],
    ['0000.0000.0003.00', 20],
  ]);
});
test('an ASLA of length 1 is skipped by its length', () => {
  expect(
    read(neighbor(2, 10, tlv(16, '01'), tlv(18, u24(7))), ['malformed']).neighbors[0].subTlvs,
  ).toMatchObject([{ malformed: true, subTlvs: [] }, { metric: 7 }]);
});
test('inner lengths past the end do not wrap around', () => {
  expect(read(tlv(135, u32(1), '48 0a ff', tlv(4, '20')), ['malformed'])).toMatchObject({
    malformed: true,
    prefixes: [{ prefix: '10.0.0.0/8', subTlvs: [{ flags: { node: true } }] }],
  });
  expect(read(capability(tlv(2, 'c0', u24(10), '01 04 0001')), ['malformed']).subTlvs[0]).toMatchObject({
    ranges: [{ size: 10 }],
    undecoded: '0001',
  });
});
test('a value that is too short or too long for its type is reported', () => {
  expect(read(neighbor(2, 10, tlv(6, '0a00')), ['malformed']).neighbors[0].subTlvs[0]).toEqual({
    type: 6,
    name: 'ipv4-interface-address',
    offset: 40,
    length: 2,
    malformed: true,
    undecoded: '0a00',
  });
  expect(read(tlv(134, ip('10.0.0.1'), 'ff'), ['malformed'])).toMatchObject({
    routerId: '10.0.0.1',
    undecoded: 'ff',
  });
});
test('a run of zeros ends', () => expect(dissectPdu(lsp({}, '00'.repeat(1400))).tlvs).toHaveLength(700));
test.each(['0001', '0000000001'])('a SID/Label of %s is neither a label nor an index', (value) => {
  expect(
    read(reach('10.0.0.1/32', 1, [tlv(3, '0000', value)]), ['malformed']).prefixes[0].subTlvs[0],
  ).not.toHaveProperty('index');
});
test('the sub-TLV bit with a length of 0 is noted, and decoding goes on', () => {
  expect(read(tlv(135, u32(1), '48 0a 00', u32(2), '08 0b'), ['empty-sub-tlv-block']).prefixes).toMatchObject(
    [{ prefix: '10.0.0.0/8' }, { prefix: '11.0.0.0/8' }],
  );
});
test('sub-TLVs without the bit damage only their own TLV', () => {
  expect(read(tlv(135, u32(1), '20 0a000001 08', tlv(3, '40ff', u32(1))), ['malformed'])).toMatchObject({
    malformed: true,
    prefixes: [{ prefix: '10.0.0.1/32' }, {}],
  });
});
test.each([1, 5, 11, 15])('TLV 240 may have length %i', (length) => {
  expect(hello(tlv(240, '01'.repeat(length)), tlv(129, 'cc'))).toMatchObject({
    tlvs: [{ state: 1 }, { nlpids: [0xcc] }],
    diagnostics: [],
  });
});
test('TLV 240 of another length does not hide what follows', () => {
  expect(hello(tlv(240, '0101'), tlv(129, 'cc')).tlvs).toMatchObject([
    { state: 1, malformed: true },
    { nlpids: [0xcc] },
  ]);
});
test('a second SID Structure is shown, and voids the SID', () => {
  const [sid] = read(
    locator('fc00::/16', {}, endSid('fc00::', 1, structure(16, 16, 0, 0), structure(32, 16, 0, 0))),
    ['srv6-sid-structure'],
  ).locators[0].subTlvs;
  expect(sid).toMatchObject({ ignored: true, subTlvs: [{ blockLength: 16 }, { blockLength: 32 }] });
});
test('End.X needs 22 bytes and LAN End.X 28', () => {
  const value = endXSid('fc00::1').slice(4);
  const lengths = (...subTlvs) =>
    everyTlv(dissectPdu(lsp({}, neighbor([2, 1], 1, ...subTlvs))).tlvs)
      .slice(1)
      .map(({ length, malformed }) => [length, malformed]);
  expect(
    lengths(
      tlv(43, value),
      tlv(43, value.slice(0, -2)),
      tlv(44, system(3), value),
      tlv(44, system(3), value.slice(0, -2)),
    ),
  ).toEqual([
    [22, undefined],
    [21, true],
    [28, undefined],
    [27, true],
  ]);
});
test('the V and L flags are held against the length', () => {
  expect(
    read(neighbor(2, 1, tlv(31, '3000', u32(5))), ['sr-sid-flags']).neighbors[0].subTlvs[0].ignored,
  ).toBe(true);
});
test('a BIER length code of 15 is out of range', () => {
  expect(
    everyTlv(
      read(reach('10.0.0.1/32', 1, [tlv(32, '0000000001', tlv(1, '00 f00010'))]), ['invalid-value']),
    ).at(-1).bitStringLengthName,
  ).toBe('unassigned');
});
test('a TLV may occur twice', () => {
  expect(
    hello(tlv(132, ip('10.0.0.1')), tlv(132, ip('10.0.0.2'))).tlvs.flatMap(({ addresses }) => addresses),
  ).toEqual(['10.0.0.1', '10.0.0.2']);
});
test('a type/length of 1501 to 1535 is decoded, with a warning', async () => {
  const [record] = await readAll(
    wire.pcap([
      Buffer.concat([bytes('0180c2000015 020000000001', u16(1510), 'fefe03'), lsp({}, hostname('r1'))]),
    ]),
  );
  expect([record.tlvs[0].hostname, rulesOf(record)]).toEqual(['r1', ['invalid-frame-length']]);
});
test('a locator of size 0 or 129 voids the whole TLV', () => {
  for (const size of ['00', '81'])
    expect(read(tlv(27, '0000', u32(1), '0000', size, '00'), ['srv6-locator-size'])).toMatchObject({
      malformed: true,
      locators: [{ metric: 1 }],
    });
});

test('an empty area address is damage, and the areas before it are kept', () => {
  const record = dissectPdu(lsp({}, wire.tlv(1, '03 490001 00')));
  expect([record.tlvs[0].areas, rulesOf(record)]).toEqual([['49.0001'], ['malformed']]);
});
