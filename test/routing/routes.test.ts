import { describe, expect, test } from 'vitest';
import { Failures } from '../../src/routing/without.js';
import { electionsFor, routeTable } from '../../src/routing/route-table.js';
import { Routing } from '../../src/routing/routing.js';
import { trace } from '../../src/routing/paths/trace.js';
import { analyze, capture, router, routesFrom } from '../support/network.js';
import {
  capability,
  endSid,
  endXSid,
  f32,
  ip,
  locator,
  neighbor,
  node,
  prefix,
  reach,
  sized,
  structure,
  tlv,
  u24,
  u32,
  u8,
} from '../support/wire.js';

const networkOf = async (...items) => (await analyze(capture(...items))).network;
const legsOf = (network, to, options = {}) =>
  trace(network, options, '0000.0000.0001', to).map(({ leg }) => leg);
const P = '10.0.0.0/8';

describe('preferences', () => {
  /** r1 has r2 and r3 in level 1, and r4 in level 2. */
  const star = (of2, of3, of4, bits = 3) => [
    router({ id: 1, level: 1, bits: 3 }, neighbor(2, 10), neighbor(3, 20)),
    router({ id: 2, level: 1, bits }, neighbor(1, 10), of2),
    router({ id: 3, level: 1, bits }, neighbor(1, 10), of3),
    ...(of4 === undefined ? [] : [router(1, neighbor(4, 1)), router(4, neighbor(1, 1), of4)]),
  ];
  const route = async (lsps, cidr = P) => routesFrom(await networkOf(lsps), 'r1')[cidr];

  test('level 1 comes before level 2, and level 2 before what was leaked down', async () => {
    expect(await route(star(reach(P, 500), '', reach(P, 1)))).toBe('510 r2');
    expect(await route(star(reach(P, 1, [], 0x80), '', reach(P, 500)))).toBe('501 r4');
  });
  test('an internal metric comes before an external one', async () => {
    const narrow = (metric) => tlv(130, u8(metric), '808080', ip('10.0.0.0'), ip('255.0.0.0'));
    expect(await route(star(narrow(0x41), narrow(50)))).toBe('70 r3');
  });
  test('TLV 236 wins over a locator, which is routed where it stands alone', async () => {
    expect(await route(star(locator('fc00::/16', {}), reach('fc00::/16', 5)), 'fc00::/16')).toBe('25 r3');
    expect(await route(star(locator('fc00::/16', { metric: 3 }), ''), 'fc00::/16')).toBe('13 r2');
  });
  test('equal costs to two advertisers share the route', async () =>
    expect(await route(star(reach(P, 11), reach(P, 1)))).toBe('21 r2 r3'));
  test('a prefix above the maximum path metric is not routed', async () => {
    expect([
      await route(star(reach(P, 0xfe000001), '')),
      await route(star(reach(P, 0xfe000000), '')),
    ]).toEqual([undefined, `${0xfe000000} r2`]);
  });
  test('the nearest attached router gives a default route, only to a router with no level 2', async () => {
    expect([
      await route(star('', '', undefined, 0x0b), '0.0.0.0/0'),
      await route(star('', '', '', 0x0b), '0.0.0.0/0'),
    ]).toEqual(['10 r2', undefined]);
  });
  test('narrow metrics route, and yield to wide ones', async () => {
    const narrow = (to, metric) => tlv(2, '00', u8(metric), '808080', node(to));
    const far = router(2, narrow(1, 5), tlv(128, '07808080', ip('10.0.0.0'), ip('255.0.0.0')));
    expect([
      await route([router(1, narrow(2, 63)), far]),
      await route([router(1, narrow(2, 63), neighbor(2, 100)), far]),
    ]).toEqual(['70 r2', '107 r2']);
  });
  test('a router without its fragment 0 is not used, and the result says so', async () => {
    const network = await networkOf(
      router(1, neighbor(2, 1)),
      router({ id: 2, fragment: 1 }, neighbor(1, 1), reach(P, 1)),
    );
    expect([routesFrom(network, 'r1'), network.gaps()]).toEqual([
      {},
      ['there is no first LSP fragment for r2'],
    ]);
  });
});

describe('Flex-Algorithm', () => {
  const TARGET = 'fc00:2::/32';
  const asla = (...attributes) => tlv(16, '0100 10', ...attributes);
  const takesPart = (...definitions) => capability(tlv(19, '0080'), ...definitions);
  const colors = (mask) => asla(tlv(3, u32(mask)));
  const bandwidth = (value) => asla(tlv(9, f32(value)));
  const delay = (value) => asla(tlv(34, u32(value), u32(value + 9)));

  /** The metric from r1 to r2's locator over one link, or why there is none. */
  async function outcome(metricType, constraint, there, { back = '', more = '' } = {}) {
    const network = await networkOf(
      router(1, takesPart(tlv(26, '80', u8(metricType), '0001', constraint)), neighbor(2, 10, there), more),
      router(2, takesPart(), neighbor(1, 10, back), locator(TARGET, { algorithm: 128 })),
    );
    const [{ metric, reasons }] = legsOf(network, TARGET);
    return metric ?? reasons.join().replace(/^the link from r1 to r2 (is pruned by )?/, '');
  }
  const srlg = (mask) => tlv(238, node(2), mask, sized(tlv(4, u32(1), u32(2))), u32(7));
  const thresholds = tlv(9, '00', f32(100), u24(50), f32(1000), u24(5));

  test.each([
    ['exclude-any', [0, tlv(1, u32(6)), colors(2)], 'exclude-any: has colour 1'],
    [
      'exclude-any, in the second word',
      [0, tlv(1, u32(0), u32(1)), asla(tlv(14, u32(0), u32(1)))],
      'exclude-any: has colour 32',
    ],
    ['colours outside ASLA do not count', [0, tlv(1, u32(2)), tlv(3, u32(2))], 10],
    [
      'unless its L flag says so',
      [0, tlv(1, u32(2)), tlv(3, u32(2)) + tlv(16, '8100 10')],
      'exclude-any: has colour 1',
    ],
    ["nor do another application's", [0, tlv(1, u32(2)), tlv(16, '0100 40', tlv(3, u32(2)))], 10],
    [
      'an ASLA with no mask serves all',
      [0, tlv(1, u32(2)), tlv(16, '0000', tlv(3, u32(2)))],
      'exclude-any: has colour 1',
    ],
    [
      'but yields to one that names the application',
      [0, tlv(1, u32(2)), tlv(16, '0000', tlv(3, u32(2))) + colors(1)],
      10,
    ],
    ['include-any', [0, tlv(2, u32(5)), colors(2)], 'include-any: lacks colours 0, 2'],
    ['include-all', [0, tlv(3, u32(3)), colors(2)], 'include-all: lacks colour 0'],
    ['exclude SRLG', [0, tlv(5, u32(7)), '', { more: srlg('0100 10') }], 'exclude-srlg: is in SRLG 7'],
    ["another application's SRLG", [0, tlv(5, u32(7)), '', { more: srlg('0100 80') }], 10],
    [
      'minimum bandwidth',
      [0, tlv(6, f32(1000)), bandwidth(125)],
      'min-bandwidth: has 1 kbit/s, below 8 kbit/s',
    ],
    ['minimum bandwidth, where the link gives none', [0, tlv(6, f32(1000)), ''], 10],
    ['maximum delay', [0, tlv(7, u24(99)), delay(100)], 'max-delay: has 100 µs, above 99 µs'],
    ['maximum delay, met', [0, tlv(7, u24(100)), delay(100)], 10],
    ['reverse exclude', [0, tlv(10, u32(1)), '', { back: colors(1) }], 'reverse exclude-any: has colour 0'],
    ['reverse include-any', [0, tlv(11, u32(1)), colors(1)], 'reverse include-any: lacks colour 0'],
    ['reverse include-all', [0, tlv(12, u32(3)), '', { back: colors(3) }], 10],
    ['the delay metric', [1, '', delay(700)], 700],
    ['a metric that is missing is not 0', [1, '', asla(tlv(33, u32(5)))], 'has no minimum delay metric'],
    ['a metric of the operator', [130, '', asla(tlv(17, '81', u24(3)), tlv(17, '82', u24(4)))], 4],
    // 1000 / (119 - 119 mod 20)
    ['a reference bandwidth', [3, tlv(8, '00', f32(1000), f32(20)), bandwidth(119)], 10],
    [
      'parallel links as a group',
      [3, tlv(8, '80', f32(1000), f32(1)), bandwidth(100), { more: neighbor(2, 11, bandwidth(150)) }],
      4,
    ],
    [
      'an advertised bandwidth metric',
      [3, tlv(8, '00', f32(1000), f32(1)), asla(tlv(9, f32(1)), tlv(17, '03', u24(77)))],
      77,
    ],
    ['thresholds', [3, thresholds, bandwidth(999)], 50],
    ['below the first threshold', [3, thresholds, bandwidth(99)], 4261412864],
    [
      'an unknown constraint',
      [0, tlv(99), ''],
      'r1 cannot follow the definition of algorithm 128, which has sub-TLV 99',
    ],
  ])('%s', async (_, args, expected) => expect(await outcome(...args)).toBe(expected));

  test('the highest priority wins, then the highest system ID, taking part or not, if it is reachable', async () => {
    const defines = (id, priority) =>
      router(
        id,
        capability(tlv(26, '800000', u8(priority))),
        ...[1, 2, 3].filter((other) => other !== id).map((other) => neighbor(other, 1)),
      );
    const [{ winner, losers }] = electionsFor(
      new Routing(await networkOf(defines(1, 9), defines(2, 9), defines(3, 8), defines(4, 10)), {
        algorithm: 128,
      }),
      '0000.0000.0001',
    );
    expect([winner, ...losers].map(({ hostname }) => hostname)).toEqual(['r2', 'r1', 'r3']);
  });

  test('with the M flag, a leaked prefix needs its prefix metric', async () => {
    const leaked = (cidr, ...more) => reach(cidr, 5, [tlv(3, '0080', u32(1)), ...more], 0x80);
    const routes = async (flags) =>
      routesFrom(
        await networkOf(
          router(1, takesPart(tlv(26, '80000001', tlv(4, flags))), neighbor(2, 10)),
          router(2, takesPart(), neighbor(1, 10), leaked(P, tlv(6, '80', u32(70))), leaked('11.0.0.0/8')),
        ),
        'r1',
        { algorithm: 128 },
      );
    expect([await routes('80'), await routes('00')]).toEqual([
      { [P]: '80 r2' },
      { [P]: '15 r2', '11.0.0.0/8': '15 r2' },
    ]);
  });

  test('plain IP has its own participation', async () => {
    const routes = async (ofR2) =>
      routesFrom(
        await networkOf(
          router(1, capability(tlv(29, '80'), tlv(26, '80000001')), neighbor(2, 10)),
          router(2, ofR2, neighbor(1, 10), tlv(126, '0000', u32(1), '0080', prefix(P), '00')),
        ),
        'r1',
        { algorithm: 128 },
      );
    expect([await routes(capability(tlv(29, '80'))), await routes(takesPart())]).toEqual([
      { [P]: '11 r2' },
      {},
    ]);
  });
});

describe('paths in the recorded lab', async () => {
  const { network } = await analyze('samples/srv6-lan.pcap');
  const paths = (to, ...without) =>
    legsOf(network, to, { failures: new Failures(network, without) })[0].paths.map(({ hops }) =>
      hops.map(({ hostname, total }) => `${hostname}@${total}`).join(' '),
    );

  test('rt1 reaches rt6 at cost 30 through three next hops', () =>
    expect(paths('RT6')).toEqual(['rt2@10 rt4@20 rt6@30', 'rt3@10 rt5@20 rt6@30', 'rt4@20 rt6@30']));
  test.each([
    [['rt4'], ['rt3@10 rt5@20 rt6@30']],
    [
      ['rt6-rt4', 'rt3,rt5'],
      ['rt2@10 rt4@20 rt5@45 rt6@55', 'rt4@20 rt5@45 rt6@55'],
    ],
    [['rt2.03'], ['rt4@20 rt6@30']],
    [['rt1-rt2'], ['rt4@20 rt6@30']],
  ])('without %j', (without, expected) => expect(paths('rt6', ...without)).toEqual(expected));
  test('a cut is explained', () => {
    expect(
      legsOf(network, 'rt6', { failures: new Failures(network, ['rt4', 'rt5-rt6']) })[0].reasons.sort(),
    ).toEqual(['rt4 has failed (--without)', 'the link from rt5 to rt6 has failed (--without)']);
  });
});

describe('SID lists', async () => {
  const chain = (behaviors, lengths, sidOf) =>
    networkOf(
      [1, 2, 3].map((id) =>
        router(
          id,
          ...[id - 1, id + 1].map((to) =>
            neighbor(to, 10, endXSid(sidOf(id, `e00${to}`), behaviors[1], 0, structure(...lengths[1]))),
          ),
          locator(`fc00:0:${id}::/48`, {}, endSid(sidOf(id, '0'), behaviors[0], structure(...lengths[0]))),
        ),
      ),
    );
  const next = await chain(
    [43, 52],
    [
      [32, 16, 0, 80],
      [32, 16, 16, 64],
    ],
    (id, own) => `fc00:0:${id}:${own}::`,
  );
  const segments = (network, to) =>
    legsOf(network, to).map(({ owner, sid, metric }) => `${owner?.hostname} ${sid?.behavior} ${metric}`);

  test('a SID has its router and behavior', () =>
    expect(segments(next, 'fc00:0:3:e002::')).toEqual(['r3 52 20']));
  test('a NEXT-CSID container is taken apart', () =>
    expect(segments(next, 'fc00:0:3:2:1::')).toEqual(['r3 43 20', 'r2 43 10', 'r1 43 10']));
  test('a local CSID belongs to the router that the last one led to', () =>
    expect(segments(next, 'fc00:0:1:e002:e003:3::')).toEqual(['r1 52 0', 'r2 52 0', 'r3 43 0']));
  test('several SIDs are followed in turn, up to one that nobody has', () =>
    expect(segments(next, 'fc00:0:3::,fc00:0:9::,fc00:0:1::')).toEqual([
      'r3 43 20',
      'undefined undefined null',
    ]));
  test('a packed REPLACE-CSID container is read from its low end', async () => {
    const replace = await chain(
      [101, 105],
      [
        [32, 16, 16, 64],
        [32, 16, 16, 64],
      ],
      (id, own) => `fc00:0:${id}:${own}::`,
    );
    expect(segments(replace, 'fc00:0:2::,::1:0:3:0')).toEqual(['r2 101 10', 'r3 101 10', 'r1 101 20']);
  });
});

describe('a prefix that is announced as unreachable (RFC 9929)', () => {
  const networkWith = (flags, metric = 0xfe000001) =>
    networkOf(
      router(1, neighbor(2, 10)),
      router(
        2,
        neighbor(1, 10),
        reach('fc00:0:100::/40', 10),
        reach('fc00:0:105::/48', metric, [tlv(4, flags)]),
      ),
    );

  test('is followed along the summary, as far as the router that announces it', async () => {
    const network = await networkWith('04');
    expect(legsOf(network, 'fc00:0:105::')).toMatchObject([
      {
        reachable: false,
        paths: [{ outcome: 'dropped', hops: [{ hostname: 'r2' }] }],
        reasons: ['r2 announces fc00:0:105::/48 as unreachable (RFC 9929)'],
      },
    ]);
    expect(legsOf(network, 'fc00:0:106::')[0].reachable).toBe(true);
  });

  test('is listed beside the routes, and may be planned', async () => {
    expect(routeTable(new Routing(await networkWith('06'), {}), '0000.0000.0001').unreachable).toMatchObject([
      { prefix: 'fc00:0:105::/48', advertiser: { hostname: 'r2' }, planned: true },
    ]);
  });

  test('needs both the U flag and the metric', async () => {
    for (const network of [await networkWith('02'), await networkWith('04', 10)])
      expect(legsOf(network, 'fc00:0:105::')[0].reachable).toBe(true);
  });
});

test('a path to a default route costs no more than the maximum (RFC 5305 §4)', async () => {
  const network = await networkOf(
    router(1, neighbor(2, 10)),
    router(2, neighbor(1, 10), reach('0.0.0.0/0', 0xfe000000)),
  );
  expect(legsOf(network, '0.0.0.0/0')[0].metric).toBe(0xfe000000);
});
