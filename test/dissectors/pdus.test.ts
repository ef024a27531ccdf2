import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parsePrefix } from '../../dissectors/core/address.js';
import { rateText } from '../../dissectors/core/codecs.js';
import { bitsText, ipv6Text } from '../../dissectors/core/text.js';
import { headlineOf } from '../../dissectors/pdu/headline.js';
import { dissectPdu } from '../../src/index.js';
import { coverageFault, dissected, rulesOf } from '../support/dissection.js';
import {
  bytes,
  endSid,
  hostname,
  ip,
  locator,
  lsp,
  node,
  pdu,
  setChecksum,
  structure,
  system,
  text,
  tlv,
  u16,
  u32,
} from '../support/wire.js';

const RANGE = `${node(1)}02 ${node([9, 3])}04`;
const fsLsp = (scope, ...tlvs) =>
  setChecksum(pdu(10, '', `04b0 ${system(1)} 0102 ${u32(5)} 0000 07`, tlvs, scope));

describe('headers', () => {
  test.each([
    [
      pdu(15, `03 ${system(7)} 001e`, `c1 ${node([8, 2])}`, []),
      {
        pdu: 'lan-hello',
        level: 1,
        circuitType: 3,
        sourceId: '0000.0000.0007',
        holdingTime: 30,
        pduLength: 27,
        priority: 65,
        lanId: '0000.0000.0008.02',
      },
    ],
    [
      pdu(16, `02 ${system(7)} 0009`, `40 ${node([8, 2])}`, [], 5),
      { pdu: 'lan-hello', level: 2, maxAreaAddresses: 5 },
    ],
    [
      pdu(17, `01 ${system(7)} 001e`, '09', []),
      { pdu: 'p2p-hello', level: null, circuitTypeName: 'level 1', localCircuitId: 9, maxAreaAddresses: 3 },
    ],
    [
      lsp({ id: [26, 3], fragment: 4, sequence: 0xfffffffe, lifetime: 999, level: 1, bits: 0x8d }),
      {
        pdu: 'lsp',
        level: 1,
        lspId: '0000.0000.001a.03-04',
        sequence: 0xfffffffe,
        lifetime: 999,
        isType: 1,
        flags: { partitionRepair: true, attached: true, attachedError: false, overload: true },
      },
    ],
    [
      lsp({ bits: 0x53 }),
      {
        level: 2,
        isType: 3,
        flags: { attachedError: true, attachedExpense: false, attachedDelay: true, attached: false },
      },
    ],
    [
      pdu(24, '', node(7) + RANGE, []),
      {
        pdu: 'csnp',
        level: 1,
        sourceId: '0000.0000.0007.00',
        startLspId: '0000.0000.0001.00-02',
        endLspId: '0000.0000.0009.03-04',
      },
    ],
    [pdu(25, '', node(7) + RANGE, []), { pdu: 'csnp', level: 2 }],
    [pdu(26, '', node([7, 1]), []), { pdu: 'psnp', level: 1, sourceId: '0000.0000.0007.01' }],
    [pdu(27, '', node(7), []), { pdu: 'psnp', level: 2 }],
    [
      fsLsp(0x83, hostname('r1')),
      {
        pdu: 'fs-lsp',
        scope: 3,
        scopeFlag: true,
        lspId: '0000.0000.0001-0102',
        sequence: 5,
        checksum: { status: 'good' },
        flags: { overload: true },
        tlvs: [{ hostname: 'r1' }],
      },
    ],
    [
      fsLsp(66, `00f2 000b ${ip('1.1.1.1')} 00 0013 0002 0080`, '1234 0001 ff'),
      {
        scope: 66,
        tlvs: [
          { type: 242, length: 11, subTlvs: [{ algorithms: [0, 128] }] },
          { type: 0x1234, name: 'unknown' },
        ],
      },
    ],
    [
      pdu(11, '', node(7) + RANGE, [], 4),
      { pdu: 'fs-csnp', scopeName: 'level 2', endLspId: '0000.0000.0009-0304' },
    ],
    [pdu(12, '', node(7), [], 5), { pdu: 'fs-psnp', scopeName: 'domain', scopeFlag: false }],
    [
      pdu(23, '', `0a0b0c0d0e0f ${system(7)} ${system(0)}`, [tlv(8, '00')]),
      { pdu: 'mtu-probe', probeId: '0a0b0c0d0e0f', sourceId: '0000.0000.0007' },
    ],
    [
      pdu(28, '', `0a0b0c0d0e0f ${system(7)} ${system(8)}`, []),
      { pdu: 'mtu-ack', ackSourceId: '0000.0000.0008' },
    ],
  ])('%#', (wire, expected) => {
    const dissection = dissected(wire, { rows: 'full' });
    expect(dissection.record).toMatchObject({ ...expected, diagnostics: [] });
    expect(coverageFault(dissection)).toBeUndefined();
    expect(headlineOf(dissection.record, new Map()).subject).toMatch(/^0000\.0000\./);
  });

  test.each([
    ['a wrong header length', 1, 30, { tlvs: [{ hostname: 'r1' }] }, 'malformed'],
    ['an ID length of 4', 3, 4, { partial: true, tlvs: [] }, 'malformed'],
    ['an unassigned PDU type', 4, 9, { pdu: 'unknown', partial: true }, 'invalid-value'],
    ['version 2', 2, 2, { tlvs: [{ hostname: 'r1' }] }, 'invalid-value'],
    [
      'a PDU length past the frame',
      9,
      200,
      { tlvs: [{ hostname: 'r1' }], checksum: { status: 'unverified' } },
      'malformed',
    ],
    ['a PDU length inside the header', 9, 5, { tlvs: [{ hostname: 'r1' }] }, 'malformed'],
  ])('%s', (_, at, value, expected, rule) => {
    const record = dissectPdu(lsp({}, hostname('r1')).fill(value, at, at + 1));
    expect(record).toMatchObject(expected);
    expect(rulesOf(record)).toEqual([rule]);
  });
});

describe('checksums', () => {
  const example = () => bytes('831b010014010000001f04b0000000000001000000000001d1f90389027231');
  const status = (wire) => dissectPdu(wire).checksum.status;

  test('the lifetime and a trailer are outside it', () => {
    expect(dissectPdu(example()).checksum).toEqual({ value: 0xd1f9, status: 'good' });
    expect(status(Buffer.concat([example().fill(1, 10, 12), bytes('deadbeef')]))).toBe('good');
  });
  test('two swapped bytes fail it', () => expect(status(example().fill('1r', 29))).toBe('bad'));
  test('zero is bad in a live LSP, and nothing is in a purge', () => {
    expect(status(example().fill(0, 24, 26))).toBe('bad');
    expect([example().fill(0, 10, 12), example().fill(0, 10, 12).fill(0, 24, 26)].map(status)).toEqual([
      'unverified',
      'unverified',
    ]);
  });
  test('the sums do not overflow in the longest LSP', () =>
    expect(status(lsp({}, ...Array(254).fill(tlv(199, 'fe'.repeat(255)))))).toBe('good'));
  test('TLV 12 covers the whole PDU', () => {
    const psnp = setChecksum(pdu(27, '', node(1), [tlv(12, u16(0))]), 0, 19);
    expect(dissectPdu(psnp).tlvs[0].checksum.status).toBe('good');
    expect(dissectPdu(psnp.fill(7, 12, 13)).tlvs[0].checksum.status).toBe('bad');
  });
});

describe('text', () => {
  test.each([
    '::',
    '::1',
    '1::',
    '2001:db8:0:1:1:1:1:1',
    '2001:0:0:1::1',
    '2001:db8::1:0:0:1',
    'a:b0:c00:d000::',
  ])('RFC 5952: %s', (address) => {
    expect(ipv6Text(bytes(ip(address)), 0)).toBe(address);
  });
  test('a mapped IPv4 address is dotted', () =>
    expect(ipv6Text(bytes(ip('::ffff:c000:201')), 0)).toBe('::ffff:192.0.2.1'));
  test("IPv6 text is that of Node's URL parser, and reads back", () => {
    const groups = fc.array(fc.oneof(fc.constant(0), fc.nat(0xfffe)), { minLength: 8, maxLength: 8 });
    const property = fc.property(groups, (values) => {
      const raw = bytes(...values.map(u16));
      expect(`[${ipv6Text(raw, 0)}]`).toBe(new URL(`http://[${values.map(u16).join(':')}]`).hostname);
      expect(parsePrefix(ipv6Text(raw, 0)).bytes).toEqual([...raw]);
    });
    fc.assert(property, { seed: 5952, numRuns: 500 });
  });
  test.each([
    '',
    ':',
    ':::',
    '1::2::3',
    '1:2:3:4:5:6:7',
    '12345::',
    '::/129',
    '1.2.3',
    '1.2.3.256',
    '1.2.3.4.',
    '1.2..4',
    '1.2.3.0004',
    '1.2.3.4x',
    '1.2.3.4/33',
    '1.2.3.4/',
    'rt1',
  ])('"%s" is no prefix', (value) => {
    expect(parsePrefix(value)).toBeUndefined();
  });
  test('bandwidths are shown in bits per second', () => {
    expect([0, 125, 1.25e9, 156250, 125625, 176258176].map(rateText)).toEqual([
      '0 bit/s',
      '1 kbit/s',
      '10 Gbit/s',
      '1.25 Mbit/s',
      '1.005 Mbit/s',
      '1.41 Gbit/s',
    ]);
  });
  test('bits need not start or end on a byte', () =>
    expect([bitsText(bytes('abcdef12'), 4, 20), bitsText(bytes('abcd'), 3, 7)]).toEqual(['b:cdef', '2f']));
});

describe('rows', () => {
  const values = (wire, label) =>
    dissected(wire, { rows: 'folded' })
      .rows.filter((row) => row.label === label)
      .map(({ value }) => value);

  test('a SID is split by its structure', () => {
    const wire = lsp(
      {},
      locator('2001:db8:a00:1::/64', {}, endSid('2001:db8:a00:1:e1:ff00::', 1, structure(40, 24, 16, 8))),
    );
    expect(values(wire, 'SID parts')).toEqual([
      'block 20:010d:b80a, node 00:0001, function 00e1, argument ff',
    ]);
  });
  test('a behavior has its number, its name, and its short or former name', () => {
    const wire = lsp(
      {},
      locator('fc00::/16', {}, ...[48, 40, 62, 32768, 5000].map((behavior) => endSid('fc00::', behavior))),
    );
    expect(values(wire, 'Behavior')).toEqual([
      '48 (End with NEXT-CSID, PSP & USD, uN)',
      '40 (End.MAP; formerly End.OP)',
      '62 (uDT6 (End.DT6 with NEXT-CSID))',
      '32768 (Reserved for Private Use)',
      '5000 (Unassigned)',
    ]);
  });
  test('a folded entry that breaks shows the fields read so far', () => {
    const wire = lsp({}, tlv(22, node(2), '0000'), tlv(137, text('r1')));
    expect([values(wire, 'Neighbor ID'), values(wire, 'Hostname (137)')]).toEqual([
      ['0000.0000.0002.00'],
      ['r1'],
    ]);
  });
});
