// `routes --to` with a list of segments, on the ring of the traffic tests.
import { expect, test } from 'vitest';
import { readNetwork } from '../../src/index.js';
import { router } from '../support/network.js';
import { msd, ring } from '../support/traffic.js';
import { endSid, locator, neighbor, tlv } from '../support/wire.js';

async function follow(to, tlvs = {}, items = []) {
  const { segments } = (await readNetwork(ring(items, tlvs))).routes({ from: 'r1', to });
  return segments.map(
    ({ owner, neighbor: next, reasons }) =>
      reasons[0] ?? [owner, next].flatMap((each) => each?.hostname ?? []).join('>'),
  );
}

test.each([
  ['fc00:0:2:e003:4:fe06::', ['r2>r3', 'r4']],
  ['fc00:0:4::1', ['r4']],
  ['16003,15004,16001', ['r3', 'r3>r4', 'r1']],
  ['16003,20002', ['r3', 'r2']],
  ['16003,16002', ['r3', 'r3']],
  ['16009', ['IS-IS has no label 16009 for r1']],
  ['fc00:0:2:9::', ['r2', expect.stringContaining('r2 has no route to fc00:0:9::')]],
])('%s is followed segment by segment', async (to, legs) => expect(await follow(to)).toEqual(legs));

test('a SID that decapsulates has to be the last', async () => {
  const tlvs = { 3: [locator('2001:db8:e:3::/64', {}, endSid('2001:db8:e:3::', 18))] };
  expect(await follow('2001:db8:f:2::,2001:db8:e:3::', tlvs)).toEqual(['r2', 'r3']);
  expect(await follow('2001:db8:e:3::,2001:db8:f:2::', tlvs)).toEqual([
    expect.stringContaining('has to be the last segment'),
  ]);
});

test('an advertised MSD stops a list, unless its CSIDs share a container', async () => {
  const tlvs = { 2: [msd(41, 1)] };
  expect(await follow('2001:db8:f:2::,2001:db8:f:3::,2001:db8:f:4::', tlvs)).toEqual([
    'r2 gets an SRH with Segments Left 2, but its SRH Max SL is 1 (RFC 9352 §4.1)',
  ]);
  expect(await follow('fc00:0:2::,fc00:0:3::,fc00:0:4::', tlvs)).toEqual(['r2', 'r3', 'r4']);
});

test('an anycast SID is that of the nearest owner', async () => {
  const anycast = [locator('2001:db8:aa::/64', {}, tlv(4, '08'), endSid('2001:db8:aa::'))];
  expect(await follow('2001:db8:f:4::,2001:db8:aa::', { 2: anycast, 3: anycast })).toEqual(['r4', 'r3']);
});

test('a label does not cross a router without an SRGB', async () => {
  const shortcut = { pdu: router(9, neighbor(1, 1), neighbor(4, 1)) };
  expect(await follow('16004', { 1: [neighbor(9, 1)], 4: [neighbor(9, 1)] }, [shortcut])).toEqual([
    expect.stringContaining('r9 has no SRGB'),
  ]);
});
