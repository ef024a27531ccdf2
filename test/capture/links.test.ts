import { expect, test } from 'vitest';
import { portInNamespace } from '../../dissectors/link/frame.js';
import { pcapngWriter } from '../../src/capture/writer.js';
import { records, run, saved, scratch } from '../support/cli.js';
import { readAll } from '../support/dissection.js';
import { bytes, pcap, size, u16 } from '../support/wire.js';
import { ETHERNET, FRAMINGS, gre, ipv4, ipv6, overEthernet, PDU, udp } from './framings.js';

test.each(FRAMINGS)('$name', async ({ linkType, frame, link }) => {
  expect(await readAll(pcap([frame], linkType))).toMatchObject([
    { link, checksum: { status: 'good' }, tlvs: [{ hostname: 'r1' }], diagnostics: [] },
  ]);
});

test('the bits of the link type that announce a check sequence are not part of it', async () => {
  expect(await readAll(pcap([bytes(ETHERNET, 'deadbeef')], 0x24000001))).toHaveLength(1);
});

test.each([
  ['TZSP', (frame) => udp(37008, `01 00 0001 01 ${frame}`), 'truncated'],
  ['ERSPAN', (frame) => gre('1000 88be 00000001 10000009 00000000', frame), 'truncated'],
  ['VXLAN', (frame) => udp(4789, `08000000 00000100 ${frame}`), 'malformed'],
])('a frame that %s has cut is a fault of the router only if that is no mirror', async (_, carry, rule) => {
  const cut = `fefe03 ${PDU.slice(0, -2)}`;
  const frames = [
    overEthernet(u16(size(cut) + 1), cut),
    overEthernet('8870', cut),
    // Its length field shows that it was never longer.
    overEthernet(u16(size(cut)), cut),
  ];
  const all = await readAll(pcap(frames.map((frame) => bytes(carry(frame), 'deadbeef'))));
  expect(all.map(({ diagnostics }) => [...new Set(diagnostics.map((each) => each.rule))])).toEqual([
    [rule],
    [rule],
    ['malformed'],
  ]);
});

const nested = (depth) =>
  depth === 0 ? ETHERNET : overEthernet('0800', ipv4(47, `0000 6558 ${nested(depth - 1)}`));

test('what cannot be looked into is counted and named', () => {
  const fragments = [
    overEthernet('0800', ipv4(47, `0000 00fe ${PDU}`, 0x2000)),
    overEthernet('86dd', ipv6(44, `2f00 0001 00000001 0000 00fe ${PDU}`)),
  ];
  const { status, stdout, stderr } = run(['-'], {
    input: pcap([nested(8), nested(9), ...fragments, overEthernet('0806', '00')].map((hex) => bytes(hex))),
  });
  expect(stdout).toContain('5 frames read: 1 IS-IS PDU, 1 other, 3 skipped.');
  expect(stderr).toMatch(
    /skipped 1 frame nested in more than 8 tunnels\n.*skipped 2 frames with IS-IS in IP fragments/,
  );
  expect(status).toBe(0);
});

test('a file whose link type is not supported is an error', () => {
  expect(run(['-'], { input: pcap([bytes('00'), bytes('00')], 127) })).toEqual({
    status: 2,
    stdout: '',
    stderr:
      'isis-dissect: standard input: skipped 2 frames of link type 127 (IEEE 802.11 radiotap), which is not supported\n',
  });
});

test('the namespace, interface and direction of a frame are still known after -w', () => {
  const cooked = (packetType) =>
    bytes(`0004 0000 00000007 0001 ${packetType} 06 0200000000010000 fefe03`, PDU);
  const blocks = [];
  const writer = pcapngWriter((block) => blocks.push(block));
  for (const frame of [
    { linkType: 276, bytes: cooked('04'), port: portInNamespace(0, 'lab: a', 'eth1') },
    { linkType: 276, bytes: cooked('02'), port: portInNamespace(1, 'b', 'eth2') },
    { linkType: 1, bytes: bytes(ETHERNET), port: { id: 2, name: 'c:eth3' }, flags: 2 },
  ])
    writer.add({ ...frame, seconds: 1, nanoseconds: 0, digits: 6, wireLength: frame.bytes.length });
  run(['check', saved('ends.pcapng', Buffer.concat(blocks)), '-w', scratch('again.pcapng')]);
  expect(
    records([scratch('again.pcapng')]).map(({ link }) => [link.namespace, link.interface, link.direction]),
  ).toEqual([
    ['lab: a', 'lab: a:eth1', 'sent'],
    ['b', 'b:eth2', 'received'],
    [undefined, 'c:eth3', 'sent'],
  ]);
});
