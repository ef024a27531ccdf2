// For every rule: a capture in which it fires, and one that is nearly the same, in which it does not.
import { expect, test } from 'vitest';
import { allRules } from '../../src/check/check.js';
import { ipv4, overEthernet, PDU } from '../capture/framings.js';
import { analyze, capture, csnp, lanHello, p2pHello, router } from '../support/network.js';
import * as wire from '../support/wire.js';
import { LINK_CASES, every } from './link-cases.js';
import { ROUTER_CASES } from './router-cases.js';
import { NETWORK_CASES } from './network-cases.js';
import { TRAFFIC_CASES } from './traffic-cases.js';

const {
  bytes,
  capability,
  endSid,
  endXSid,
  f32,
  hostname,
  ip,
  locator,
  lsp,
  neighbor,
  prefix,
  reach,
  sized,
  structure,
  system,
  text,
  tlv,
  u16,
  u24,
  u32,
  u8,
} = wire;

const LOCATOR = 'fc00:0:1::/48';
const own = (...subTlvs) => locator(LOCATOR, {}, ...subTlvs);
const attributes = (flags) => tlv(4, u8(flags));
const [EXTERNAL, READVERTISED, NODE, ANYCAST] = [0x80, 0x40, 0x20, 0x08];
const prefixSid = (index, algorithm = 0) => tlv(3, '40', u8(algorithm), u32(index));
const algorithms = (...list) => tlv(19, ...list.map(u8));
const fad = (head, ...constraints) => tlv(26, head, ...constraints);
const flexRouter = (id, definition, ...tlvs) =>
  router(id, capability(algorithms(0, 128), definition), ...tlvs);
const flexAsla = (...subTlvs) => tlv(16, '0100 10', ...subTlvs);
const draftSid = (flags, ...codes) =>
  `${flags} ${prefix('fc00::1/128')} ${sized(...codes.map((code) => tlv(5, '00', u16(code))))}`;
const crhSid = (hex) => tlv(33, '0000', hex);
const complete = (...lsps) => [...lsps, csnp(...lsps)];
const repeated = (count, ...hellos) => Array(count).fill(hellos).flat();
const pad = (size) => tlv(8, '00'.repeat(size));
const md5 = tlv(10, '36', 'ab'.repeat(16));
const withFrame = (frame, wireLength) =>
  Buffer.concat([wire.pcapHeader(), wire.pcapRecord(frame, 0, wireLength)]);
const plain = wire.ethernet(router(1));

/** Each makes the capture with the fault, or with `false` the near miss. TLVs alone stand for an LSP of router 1. */
const CASES = {
  ...LINK_CASES,
  ...ROUTER_CASES,
  ...NETWORK_CASES,
  ...TRAFFIC_CASES,
  malformed: (bad) => tlv(134, bad ? '0a00' : ip('10.0.0.1')),
  truncated: (bad) => ({ file: withFrame(plain.subarray(0, bad ? -2 : undefined), plain.length + 4) }),
  'bad-checksum': (bad) => [router({ id: 1, lifetime: bad ? 9 : 0 }).fill(1, 24, 25)],
  'bad-authentication': (bad) => ({
    file: capture(router(1, tlv(10, '01', text('a')))),
    settings: { keys: [bad ? 'b' : 'a'] },
  }),
  'invalid-frame-length': (bad) => ({
    file: withFrame(Buffer.from(plain).fill(bytes(u16(bad ? 1501 : 1500)), 12, 14)),
  }),
  'invalid-value': (bad) => [p2pHello(1, {}, tlv(211, bad ? '03' : '05'))],
  'reserved-bits': (bad) => capability(tlv(25, bad ? '8000' : '4000')),
  'misplaced-tlv': (bad) => [lsp({ lifetime: bad ? 9 : 0 }, tlv(13, '01', system(2)))],
  'misplaced-sub-tlv': (bad) => (bad ? own(prefixSid(1)) : reach(LOCATOR, 1, [prefixSid(1)])),
  'unusable-tlv': (bad) => capability(tlv(2, 'c0', u24(bad ? 0 : 1), tlv(1, u24(16000)))),
  'incomplete-tlv': (bad) => capability(bad ? algorithms(1) : algorithms(0, 1)),
  'repeated-tlv': (bad) => neighbor(2, 1, tlv(18, u24(1)), tlv(bad ? 18 : 99, u24(1))),
  'tlv-scope': (bad) => tlv(242, u32(1), bad ? '01' : '00', algorithms(0)),
  'discarded-pdu': (bad) => [p2pHello(1, { state: bad ? 3 : 2 })],
  'invalid-header': (bad) => [router({ id: 1, sequence: bad ? 0 : 1 })],
  'no-effect': (bad) => [router({ id: 1, level: 1, bits: bad ? 0x43 : 0x0b })],
  'sid-link-kind': (bad) => neighbor([2, bad ? 1 : 0], 1, endXSid('fc00:0:1:1::')),
  'empty-sub-tlv-block': (bad) => tlv(135, u32(1), bad ? '48 0a 00' : '08 0a'),
  'no-isis': (bad) => ({ file: withFrame(Buffer.from(plain).fill(bad ? 0x82 : 0x83, 17, 18)) }),
  'no-lsps': (bad) => [p2pHello(1, {}), ...(bad ? [] : [router(1)])],
  'unreadable-capture': (bad) => ({ file: capture(router(1), router(2)).subarray(0, bad ? -1 : undefined) }),
  'frames-skipped': (bad) => ({
    file: withFrame(bytes(overEthernet('0800', ipv4(47, `0000 00fe ${PDU}`, bad ? 0x2000 : 0x4000)))),
  }),
  'lsp-missed': (bad) => [router({ id: 1, sequence: 2 }), csnp(router({ id: 1, sequence: bad ? 3 : 1 }))],

  'duplicate-system-id': (bad) =>
    ['a', 'b', 'a', bad ? 'b' : 'a'].map((name, i) => lsp({ sequence: i + 1 }, hostname(name))),
  'duplicate-hostname': (bad) => [router(1), lsp({ id: 2 }, hostname(bad ? 'R1' : 'r11'))],
  'area-mismatch': (bad) => [p2pHello(1, { levels: bad ? 1 : 3 }), p2pHello(2, { area: '490002' })],
  'level-mismatch': (bad) => [p2pHello(1, { levels: 1 }), p2pHello(2, { levels: bad ? 2 : 3 })],
  'network-type-mismatch': (bad) => [
    ...repeated(2, p2pHello(1, {}), lanHello(2, {})),
    ...(bad
      ? []
      : [
          { ...p2pHello(2, {}), time: 20 },
          { ...p2pHello(2, { state: 0, neighbor: 1 }), time: 40 },
        ]),
  ],
  'mtu-mismatch': (bad) =>
    repeated(
      3,
      p2pHello(1, { state: bad ? 1 : 0, neighbor: 2 }, pad(200)),
      p2pHello(2, bad ? {} : { state: 0, neighbor: 1 }, pad(100)),
    ),
  'auth-mismatch': (bad) => repeated(bad ? 3 : 2, p2pHello(1, {}, md5), p2pHello(2, {}, md5)),
  'adjacency-not-up': (bad) =>
    every(10, 3, () => [lanHello(1, { heard: [2] }), lanHello(2, { heard: bad ? [] : [1] })]),
  'one-way-link': (bad) => [router(1, neighbor(2, 10)), router(bad ? 2 : 3)],
  'multi-part-conflict': (bad) => reach('10.0.0.0/8', 1) + reach('10.0.0.0/8', bad ? 2 : 1, [attributes(0)]),
  'admin-group-mismatch': (bad) => neighbor(2, 1, tlv(3, u32(1)), tlv(14, u32(bad ? 2 : 1), u32(4))),
  'generic-metric-type': (bad) => neighbor(2, 1, tlv(17, bad ? '02' : '03', u24(1)), tlv(17, '80', u24(1))),
  'prefix-anycast-and-node': (bad) => reach('10.0.0.1/32', 1, [attributes(bad ? ANYCAST | NODE : ANYCAST)]),

  'sr-sid-flags': (bad) => reach('10.0.0.1/32', 1, [tlv(3, bad ? '08' : '0c', '00', u24(16))]),
  'duplicate-prefix-sid': (bad) =>
    [1, 2].map((id) => router(id, reach(`10.0.0.${bad ? id : 9}/32`, 1, [prefixSid(5)]))),
  'sr-prefix-sid-conflict': (bad) =>
    [1, 2].map((id) => router(id, reach('10.0.0.9/32', 1, [prefixSid(id, bad ? 0 : id - 1)]))),
  'sr-index-out-of-range': (bad) =>
    capability(tlv(2, 'c0', u24(100), tlv(1, u24(16000)))) +
    reach('10.0.0.1/32', 1, [prefixSid(bad ? 100 : 99)]),

  'srv6-locator-size': (bad) => tlv(27, '0000', u32(0), '0000', bad ? '81' : '80', ip('fc00::1'), '00'),
  'srv6-sid-outside-locator': (bad) =>
    locator('fc00:0:8::/45', {}, endSid(bad ? 'fc00:0:10::' : 'fc00:0:f::')),
  'srv6-behavior-misplaced': (bad) => own() + neighbor(2, 1, endXSid('fc00:0:1:1::', bad ? 18 : 17)),
  'srv6-behavior-unsupported': (bad) => own(endSid('fc00:0:1::', bad ? 9 : 4)),
  'srv6-sid-structure': (bad) => own(endSid('fc00:0:1::', 1, structure(32, 16, 16, bad ? 65 : 64))),
  'srv6-csid-without-structure': (bad) => own(endSid('fc00:0:1::', bad ? 43 : 1)),
  'srv6-csid-argument': (bad) => own(endSid('fc00:0:1::1', 43, structure(32, 16, 0, bad ? 80 : 79))),
  'srv6-locator-algorithm-conflict': (bad) => [
    router(1, own()),
    router({ id: 1, fragment: 1 }, locator(LOCATOR, { algorithm: 128, mt: bad ? 0 : 2 })),
  ],
  'srv6-end-x-without-locator': (bad) =>
    locator(LOCATOR, { mt: bad ? 2 : 0 }) + neighbor(2, 1, endXSid('fc00:0:1:1::')),
  'srv6-locator-without-end-sid': (bad) => [
    router(1, own()),
    router({ id: 1, fragment: 1 }, bad ? own() : own(endSid('fc00:0:1::'))),
  ],
  'srv6-capability-missing': (bad) => own() + capability(tlv(bad ? 24 : 25, bad ? '01' : '0000')),
  'srv6-locator-not-in-reachability': (bad) => own() + reach(bad ? 'fc00:0:1::/49' : LOCATOR, 0),
  'srv6-flex-locator-in-reachability': (bad) =>
    locator(LOCATOR, { algorithm: bad ? 128 : 1 }) + reach(LOCATOR, 0),
  'srv6-locator-topology': (bad) =>
    locator(LOCATOR, { mt: bad ? 0 : 2 }) + tlv(237, '0002', u32(1), '00', prefix('2001:db8::/32')),
  'srv6-locator-flags-differ': (bad) =>
    own(attributes(ANYCAST)) + reach(LOCATOR, 0, [attributes(bad ? 0 : ANYCAST)]),
  'srv6-locator-external-flag': (bad) => own(attributes(EXTERNAL)) + reach(LOCATOR, 0, [], bad ? 0 : 0x40),
  'srv6-locator-without-attributes': (bad) => (bad ? own() : own(attributes(0))),
  'srv6-duplicate-locator': (bad) => [router(1, own()), router(2, own(attributes(bad ? 0 : ANYCAST)))],
  'srv6-anycast-flag-missing': (bad) => [
    router(1, own(attributes(bad ? 0 : ANYCAST))),
    router(2, own(attributes(ANYCAST))),
  ],
  'srv6-anycast-sids-differ': (bad) =>
    complete(...[1, 2].map((id) => router(id, own(attributes(ANYCAST), endSid('fc00:0:1::', bad ? id : 1))))),
  'srv6-leaked-locator-flags': (bad) => [
    router({ id: 1, level: 1 }, own(attributes(ANYCAST))),
    router({ id: 2, level: 1 }),
    router(2, own(attributes(bad ? READVERTISED : READVERTISED | ANYCAST))),
  ],
  'srv6-sid-shadowed': (bad) => [
    router(1, own(endSid('fc00:0:1:5::'))),
    router(2, reach(bad ? 'fc00:0:1:5::/64' : 'fc00:0:1:6::/64', 1)),
  ],

  'msd-node-above-link': (bad) =>
    capability(tlv(23, '2905')) + neighbor(2, 1, tlv(15, bad ? '2904' : '2906')),
  'msd-conflict': (bad) => capability(tlv(23, '2905')) + capability(tlv(23, bad ? '2904' : '2905')),
  'msd-link-redundant': (bad) =>
    capability(tlv(23, '2905')) +
    neighbor(2, 1, tlv(15, '2905')) +
    neighbor(3, 1, tlv(15, bad ? '2905' : '2906')),

  'flex-algo-invalid-definition': (bad) => capability(fad(bad ? '7f000000' : '80000000')),
  'flex-algo-scope': (bad) => tlv(242, u32(1), bad ? '01' : '00', fad('80000000')),
  'flex-algo-repeated-constraint': (bad) =>
    capability(fad('80000000', tlv(bad ? 1 : 5, u32(1))), fad('80000000', tlv(bad ? 1 : 5, u32(2)))),
  'flex-algo-parts-differ': (bad) => capability(fad('80000001'), fad(bad ? '80000002' : '81000002')),
  'flex-algo-undefined': (bad) => [
    flexRouter(1, ''),
    router(2, capability(fad(bad ? '81000000' : '80000000'))),
  ],
  'flex-algo-unsupported': (bad) => [
    flexRouter(1, fad('80000005', tlv(99))),
    flexRouter(2, fad(bad ? '80000004' : '80000005')),
  ],
  'flex-algo-definitions-differ': (bad) => [
    flexRouter(1, fad('80000005')),
    flexRouter(2, fad(bad ? '80020004' : '80000004')),
  ],
  'flex-algo-not-participating': (bad) => [
    flexRouter(1, '', locator(LOCATOR, { algorithm: bad ? 129 : 128 })),
  ],
  'flex-algo-link-without-metric': (bad) => [
    flexRouter(1, fad('80020000'), neighbor(2, 1, bad ? tlv(18, u24(1)) : flexAsla(tlv(18, u24(1))))),
    flexRouter(2, '', neighbor(1, 1, flexAsla(tlv(18, u24(1))))),
  ],
  'flex-algo-legacy-attributes': (bad) => [
    flexRouter(
      1,
      fad('80000000', tlv(1, u32(1))),
      neighbor(2, 1, tlv(3, u32(1)), bad ? '' : tlv(16, '8100 10')),
    ),
    flexRouter(2, '', neighbor(1, 1)),
  ],
  'flex-algo-repeated-prefix-metric': (bad) =>
    reach('10.0.0.0/8', 1, [tlv(6, '80', u32(1)), tlv(6, bad ? '80' : '81', u32(2))]),
  'flex-algo-prefix-metric-misplaced': (bad) =>
    reach('10.0.0.0/8', 1, [attributes(bad ? 0 : READVERTISED), tlv(6, '80', u32(1))]),
  'flex-algo-prefix-metric-missing': (bad) => [
    flexRouter(
      1,
      fad('80000000', tlv(4, bad ? '80' : '00')),
      reach('10.0.0.0/8', 1, [attributes(READVERTISED), prefixSid(1, 128)]),
    ),
  ],
  'flex-algo-end-x-missing': (bad) => [
    flexRouter(
      1,
      fad('80000000'),
      locator(LOCATOR, { algorithm: 128 }),
      neighbor(2, 1, endXSid('fc00:0:1:1::', 5, bad ? 0 : 128)),
    ),
  ],

  'crh-prefix-sid-not-host': (bad) => reach(bad ? '2001:db8::/127' : '2001:db8::/128', 1, [crhSid('0001')]),
  'crh-adjacency-sid-without-address': (bad) =>
    neighbor(2, 1, tlv(45, '0000 0001'), tlv(bad ? 12 : 13, ip('2001:db8::2'))),
  'crh-lan-sid-misplaced': (bad) => neighbor([2, bad ? 0 : 1], 1, tlv(46, '0000', system(3), '0001')),
  'crh-capability-repeated': (bad) =>
    bad ? capability(tlv(30, '0100'), tlv(30, '0100')) : capability(tlv(30, '0100'), tlv(30)),
  'crh-sid-width': (bad) => ({
    file: capture(router(1, reach('2001:db8::/128', 1, [crhSid(bad ? '000001' : '00000001')]))),
    settings: { dialect: 'crh' },
  }),
  'draft-srv6-function-missing': (bad) => tlv(27, bad ? draftSid('00') : draftSid('00', 1)),
  'draft-srv6-function-misplaced': (bad) => tlv(27, draftSid('00', 1, bad ? 3 : 4)),
  'draft-srv6-encap-limit': (bad) => capability(tlv(22, bad ? '0000' : '8000', tlv(4, '02'))),
  'draft-srv6-down-in-level-2': (bad) => [router({ id: 1, level: bad ? 2 : 1 }, tlv(27, draftSid('80', 1)))],
};

async function findingsOf(made, rule) {
  const { file, settings } =
    typeof made === 'string'
      ? { file: capture(router(1, made)) }
      : Array.isArray(made)
        ? { file: capture(made) }
        : made;
  return (await analyze(file, { settings })).findings.filter((finding) => finding.rule === rule);
}

test.each(Object.entries(CASES))('%s', async (rule, make) => {
  const [found] = await findingsOf(make(true), rule);
  expect(found).toMatchObject({
    severity: allRules().find(({ name }) => name === rule).severity,
    advice: expect.stringMatching(/\.$/),
    reference: expect.any(String),
  });
  expect(found.message).not.toMatch(/undefined(?! flag)|NaN|\[object/);
  expect(await findingsOf(make(false), rule)).toEqual([]);
});

test('every rule has a case; those of expectations, of --wait and of printed text have theirs in their own files', () => {
  expect(
    allRules()
      .filter(({ reference }) => reference !== 'docs/printed.md')
      .map(({ name }) => name)
      .filter((name) => !name.startsWith('expect-') && name !== 'not-converged'),
  ).toEqual(Object.keys(CASES).sort());
});

const severities = async (made, rule) => (await findingsOf(made, rule)).map(({ severity }) => severity);

test('an End.X SID with no locator in sight is an error only if a CSNP shows the LSP to be complete', async () => {
  const zero = router({ id: 1, sequence: 2 }, neighbor(2, 1, endXSid('fc00:0:1:1::')));
  const outcomes = [
    [zero],
    complete(zero),
    [zero, csnp(zero, router({ id: 1, fragment: 1 }))],
    [csnp(router(1)), zero],
  ];
  expect(await Promise.all(outcomes.map((made) => severities(made, 'srv6-end-x-without-locator')))).toEqual([
    ['warning'],
    ['error'],
    ['warning'],
    ['warning'],
  ]);
});

test('a fault that is flooded 500 times is one finding with a count, a router, a frame and a byte', async () => {
  const flood = Array.from({ length: 500 }, (_, i) =>
    router({ id: 1, sequence: 1 + (i >> 2) }, own(endSid('fc00:9::'))),
  );
  // The header has 27 bytes, the area 6, the name 4, and the locator 18 before its sub-TLVs.
  expect(await findingsOf(flood, 'srv6-sid-outside-locator')).toMatchObject([
    {
      count: 500,
      hostname: 'r1',
      systemId: '0000.0000.0001',
      frame: 1,
      offset: 55,
      reference: 'RFC 9352 §7.2',
    },
  ]);
});

test('a state that was corrected is no finding', async () => {
  const renumbered = [
    router(1, own()),
    router(2, own()),
    router({ id: 2, sequence: 2 }, locator('fc00:0:2::/48', {})),
  ];
  const areaFixed = [
    p2pHello(1, { levels: 1 }),
    p2pHello(2, { levels: 1, area: '490002' }),
    p2pHello(2, { levels: 1 }),
  ];
  expect((await analyze(capture(renumbered, areaFixed))).errors).toEqual([]);
});

test('the LSP of a router that was replaced does not make its locator a duplicate', async () => {
  expect(
    await severities(
      [router(1, own(), neighbor(3, 1)), router(2, own(), neighbor(3, 1)), router(3, neighbor(2, 1))],
      'srv6-duplicate-locator',
    ),
  ).toEqual([]);
});

test('two border routers that leak one locator do not own it', async () => {
  const level1 = [
    router({ id: 1, level: 1 }, own()),
    router({ id: 2, level: 1 }),
    router({ id: 3, level: 1 }),
  ];
  expect(
    (
      await analyze(
        capture(
          level1,
          [2, 3].map((id) => router(id, own(attributes(READVERTISED)))),
        ),
      )
    ).errors,
  ).toEqual([]);
});

test('a corrupt LSP proves only its checksum wrong', async () => {
  expect((await analyze(capture(router(1, own(endSid('fc00:0:1::'))).fill(0xff, 38, 39)))).errors).toEqual([
    'bad-checksum',
  ]);
});

test('hellos that differ in their authentication prove a mismatch at once', async () => {
  const password = (value) => tlv(10, '01', text(value));
  for (const [a, b] of [
    [md5, ''],
    [password('a'), password('b')],
  ])
    expect(await severities([p2pHello(1, {}, a), p2pHello(2, {}, b)], 'auth-mismatch')).toEqual(['error']);
});

test('two areas may share a LAN, but a router alone in its area is an error', async () => {
  const pair = (a, b, area) => [lanHello(a, { heard: [b], area }), lanHello(b, { heard: [a], area })];
  expect(new Set(await severities([...pair(1, 2), ...pair(3, 4, '490002')], 'area-mismatch'))).toEqual(
    new Set(['note']),
  );
  expect(await severities([...pair(1, 2), lanHello(3, { area: '490002' })], 'area-mismatch')).toEqual([
    'error',
  ]);
});

test('one system ID at both ends of a link is a duplicate', async () => {
  expect(await severities([p2pHello(1, {}), { ...p2pHello(1, {}), from: 2 }], 'duplicate-system-id')).toEqual(
    ['error'],
  );
});

test('both ways to compute a bandwidth metric void a definition', async () => {
  expect(
    await severities(
      capability(fad('80030000', tlv(8, '00', f32(1), f32(1)), tlv(9, '00', f32(1), u24(1)))),
      'flex-algo-repeated-constraint',
    ),
  ).toEqual(['error']);
});

test('a neighbor without the three-way handshake is a fault only if the other never floods', async () => {
  const old = { from: 2, pdu: wire.pdu(17, `03 ${system(2)} ${u16(30)}`, '01', [wire.area()]) };
  const hellos = every(10, 4, () => [p2pHello(1, { state: 1, neighbor: 2 }), old]);
  expect(await severities(hellos, 'adjacency-not-up')).toEqual(['error']);
  expect(await severities([...hellos, { from: 1, pdu: router(1), time: 31 }], 'adjacency-not-up')).toEqual(
    [],
  );
});

test('churn names a SID that is allocated anew each time, and TLVs that only change their order', async () => {
  const told = async (make) =>
    (
      await findingsOf(
        every(30, 8, (i) => [router({ id: 1, sequence: i + 1 }, make(i))]),
        'lsp-churn',
      )
    ).map(({ severity, message }) => `${severity}: ${message.split('; ')[1]}`);
  expect(await told((i) => neighbor(2, 1, tlv(31, '3000', u24(15000 + i))))).toEqual([
    expect.stringMatching(/^warning: .* the Adj-SID to 0000.0000.0002$/),
  ]);
  const [a, b] = [reach('10.0.0.0/8', 1), reach('11.0.0.0/8', 1)];
  expect(await told((i) => (i % 2 ? a + b : b + a))).toEqual([
    expect.stringMatching(/^warning: only the order/),
  ]);
  // Every router refreshes that often, so it is meant.
  expect(await told(() => a)).toEqual(['note: nothing in it changes']);
});

test('churn everywhere is named on 10 LSPs, and the rest are counted', async () => {
  const all = (i) =>
    Array.from({ length: 30 }, (_, n) =>
      router({ id: n + 1, sequence: i + 1 }, reach(`10.${n}.0.0/16`, i + 1)),
    );
  const found = await findingsOf(every(30, 8, all), 'lsp-churn');
  expect(found).toHaveLength(10);
  expect(found.filter(({ message }) => message.includes('20 more busy LSPs'))).toHaveLength(1);
});

test('a fault in a leaked SID is reported once, on its owner', async () => {
  const faulty = (flags) => own(attributes(flags), endSid('fc00:0:1::', 43));
  const leaked = [
    router({ id: 1, level: 1 }, faulty(0)),
    router({ id: 2, level: 1 }),
    router(2, faulty(READVERTISED)),
  ];
  expect(await findingsOf(leaked, 'srv6-csid-without-structure')).toMatchObject([
    { hostname: 'r1', severity: 'error' },
  ]);
});

test('the LSPs that a capture missed are one finding, without those that it shows to be refused', async () => {
  const [one, two, three] = [1, 2, 3].map((id) => router(id));
  const corrupt = Buffer.from(three).fill(0xff, 30, 31);
  expect(await findingsOf([corrupt, csnp(one, two, three)], 'lsp-missed')).toMatchObject([
    { message: expect.stringMatching(/lists 2 level-2 LSPs .*0001\.00-00.*0002\.00-00 seq 0x00000001$/) },
  ]);
});
