// What the RFCs allow and few labs do. Each case names the section that gives its expected values.
import { describe, expect, test } from 'vitest';
import { readNetwork } from '../../src/index.js';
import { along, capturedRing, hop, ipv6, labelled, ping, ring, srh, steered } from '../support/traffic.js';
import { endSid, endXSid, ip, locator, neighbor, structure, tlv, u24, u32 } from '../support/wire.js';

async function read(file) {
  const network = await readNetwork(file);
  const [{ segments, paths }] = network.traffic().flows;
  return {
    meanings: segments.map(({ meaning }) => meaning),
    outcome: paths[0].outcome,
    blamed: network
      .check()
      .findings.flatMap(({ rule, hostname }) =>
        rule.startsWith('traffic-') ? `${rule.slice(8)} ${hostname}` : [],
      ),
  };
}

const adjacencySid = (label) => tlv(31, '3000', u24(label));
const parallel = (to, ...sids) => neighbor(to, 10, tlv(4, '00000002 00000002'), ...sids);

describe('REPLACE-CSID', () => {
  const WIDE = structure(48, 16, 16, 48);
  const owning = (id, behavior) => [
    locator(`fd00:0:0:${id}::/64`, {}, endSid(`fd00:0:0:${id}:1::`, behavior, WIDE)),
  ];

  test.each([
    ['before the last CSID', [1, 0, undefined], []],
    ['not at all', [1, 0, 0], ['wrong-header r3']],
  ])('with PSP removes the SRH %s (RFC 9800 §4.2.8)', async (_, lefts, blamed) => {
    const destinations = ['fd00:0:0:2:1::', 'fd00:0:0:3:1::3', 'fd00:0:0:4:1::2'];
    const hops = along([1, 2, 3, 4], (hopLimit, i) =>
      steered(destinations[i], {
        header: lefts[i] === undefined ? '' : srh([destinations[0], '::4:1:3:1'], lefts[i]),
        hopLimit,
      }),
    );
    const tlvs = { 2: owning(2, 102), 3: owning(3, 102), 4: owning(4, 118) };
    expect(await read(capturedRing(hops, tlvs))).toMatchObject({ outcome: 'delivered', blamed });
  });

  test('has 16 bits if the End SID has, also for a local CSID (RFC 9800 §6.4)', async () => {
    const narrow = (id) => [
      locator(`fd00:0:0:${id}::/64`, {}, endSid(`fd00:0:0:${id}::`, 128, structure(48, 16, 0, 64))),
      parallel(id === 4 ? 3 : id + 1, endXSid(`fd00:0:0:${id}:f123::`, 105, 0, WIDE)),
    ];
    const destinations = ['fd00:0:0:2::', 'fd00:0:0:3::6', 'fd00:0:0:4::5'];
    const hops = along([1, 2, 3, 4], (hopLimit, i) =>
      steered(destinations[i], { header: srh([destinations[0], '::4:3:f123'], i ? 0 : 1), hopLimit }),
    );
    expect(await read(ring(hops, { 2: narrow(2), 3: narrow(3), 4: narrow(4) }))).toEqual({
      meanings: [/^r2 End /, /^r2 End.X .* to r3$/, /^r3 End /, /^r4 End /].map((each) =>
        expect.stringMatching(each),
      ),
      outcome: 'delivered',
      blamed: [],
    });
  });

  test('has the argument of an End.DT2M in the next position (RFC 9800 §4.2.7)', async () => {
    const frame = `020000000002 020000000001 86dd ${ping()}`.replaceAll(' ', '');
    const list = ['fd00:0:0:2:1::', '::7:3:200'];
    const hops = along([1, 2, 3], (hopLimit, i) =>
      ipv6('2001:db8::1', i ? 'fd00:0:0:3:200::3' : list[0], 43, srh(list, 1 - i, 143) + frame, hopLimit),
    );
    expect(await read(ring(hops, { 2: owning(2, 101), 3: owning(3, 101) }))).toEqual({
      meanings: ['r2 End with REPLACE-CSID', 'a service of r3'],
      outcome: 'delivered',
      blamed: [],
    });
  });
});

describe.each([1, 3])('a SID for two neighbors may lead to r%i', (to) => {
  const both = (sid) => ({ 2: [parallel(1, sid), parallel(3, sid)] });

  test('as an Adj-SID (RFC 8667 §2.2.1)', async () => {
    const hops = along([1, 2, to], (ttl, i) => (i ? ping() : labelled([15099], ttl)));
    const labelledHops = along([1, 2, to], (ttl, i) => labelled([15099, 300].slice(i), ttl));
    for (const seen of [hops, labelledHops])
      expect(await read(capturedRing(seen, both(adjacencySid(15099))))).toMatchObject({
        meanings: { 0: 'r2 Adj-SID to r1 or r3' },
        blamed: [],
      });
  });

  test('as an End.X SID (RFC 8986 §4.2)', async () => {
    const list = ['2001:db8:f:2:99::', '2001:db8:f:4:100::'];
    const hops = along([1, 2, to], (hopLimit, i) => steered(list[i], { header: srh(list, 1 - i), hopLimit }));
    for (const seen of [hops, [hops[1]]])
      expect((await read(ring(seen, both(endXSid(list[0]))))).blamed).toEqual([]);
  });
});

test('an Adj-SID may be that of a parallel link that was not captured (RFC 8660 §A.1)', async () => {
  const tlvs = { 2: [parallel(3, adjacencySid(9002))], 3: [parallel(2)] };
  const outcome = async (label, more) =>
    (await read(capturedRing([hop(1, 2, labelled([label, 20004]))], more))).outcome;
  expect([await outcome(9002, tlvs), await outcome(15003)]).toEqual(['not-seen', 'dropped']);
});

test.each([
  ['a Mirror SID (RFC 8660 §2.7.3.1)', tlv(149, 'c000 0001 80', ip('2001:db8::4'), tlv(1, u24(9001)))],
  [
    'the Adj-SID of a link to another AS (RFC 8667 §2.2)',
    tlv(141, ip('192.0.2.2'), u24(10), '00 0d', tlv(24, u32(64500)), adjacencySid(9001)),
  ],
])('the label under %s is not read in the SRGB', async (_, advert) => {
  expect(await read(capturedRing([hop(1, 2, labelled([9001, 16009]))], { 2: [advert] }))).toEqual({
    meanings: [expect.stringMatching(/^r2 (Binding|Adj-SID)$/), 'not in IS-IS'],
    outcome: 'not-seen',
    blamed: [],
  });
});

test('a last SID that is not routed is no fault, once its router is seen to decapsulate (RFC 8986 §3.3)', async () => {
  const list = ['2001:db8:f:2::', '2001:db8:f:9:101::'];
  const first = hop(1, 2, steered(list[0], { header: srh(list, 1) }));
  expect(await read(ring([first, hop(2, 9, ping(), 20.001)]))).toMatchObject({
    outcome: 'delivered',
    blamed: [],
  });
});
