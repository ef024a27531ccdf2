import { describe, expect, test } from 'vitest';
import { routesDocument } from '../../src/library/routes.js';
import { FUZZ_RUNS } from '../support/environment.js';
import { analyze, capture } from '../support/network.js';
import {
  capability,
  endSid,
  endXSid,
  locator,
  reach,
  structure,
  tlv,
  u16,
  u24,
  u8,
} from '../support/wire.js';
import {
  adjacencySid,
  encode,
  END_USD,
  END_X_USD,
  joined,
  nodeSid,
  randomModels,
  srgb,
  srgbOf,
} from './random-networks.js';
import { walker } from './walk.js';

test.each([
  ['link', 0],
  ['node', 0],
  ['srlg', 0],
  ['link', 128],
  ['node', 128],
])(
  '%s protection in algorithm %i avoids the failure, at the cost after convergence',
  async (protect, algorithm) => {
    const lengths = new Set();
    for (const model of randomModels(8, 9855, Math.ceil(FUZZ_RUNS / 100))) {
      // A repair keeps to the definition from before the failure, so here all have the same.
      for (const each of model.routers) each.definition = 'not red';
      const { network } = await analyze(encode(model));
      const costsOf = walker(network, { algorithm });
      for (const from of network.routers.keys()) {
        const tables = new Map();
        const without = (names, prefix) => {
          const name = names.join();
          if (!tables.has(name))
            tables.set(name, routesDocument(network, { from, algorithm, without: names }).routes);
          return tables.get(name).find((each) => each.prefix === prefix);
        };
        for (const route of routesDocument(network, { from, algorithm, protect }).routes) {
          const { prefix, backup, noBackup, reason } = route;
          // Every router and link has its SIDs, so there is a repair wherever there is a path.
          expect(['no-sid', 'msd']).not.toContain(noBackup);
          if (['no-path', 'next-hop-is-destination'].includes(noBackup))
            expect(without(reason.match(/(?<!\w)(r|srlg:)\d[^\s,]*/g), prefix)).toBeUndefined();
          if (!backup) continue;
          const after = without(backup.without, prefix);
          expect(backup.metric).toBe(after.metric);
          expect(after.nextHops).toEqual(expect.arrayContaining(backup.nextHops));
          expect([...new Set(costsOf(from, route))]).toEqual([backup.metric]);
          lengths.add(`${backup.labels ? 'labels' : 'srv6'} ${backup.segments.length}`);
        }
      }
    }
    expect([...lengths]).toEqual(
      expect.arrayContaining(['labels 0', 'labels 1', 'labels 2', 'srv6 0', 'srv6 1']),
    );
  },
);

describe('figure 1 of RFC 9855', () => {
  const [S, N1, D, N2, R1, R2, R3, N3] = [1, 2, 3, 4, 5, 6, 7, 8];
  const LINKS = [
    ...[
      [S, N1],
      [N1, D],
      [S, N2],
      [N2, R1],
      [N1, R1],
      [N1, R2],
      [D, R3],
    ].map((ends) => [...ends, 1]),
    ...[
      [R1, R2],
      [R2, R3],
      [S, N3],
      [N3, R1],
    ].map((ends) => [...ends, 1000]),
  ];
  const routeTo = async (prefix, parts, protect = 'node') => {
    const { network } = await analyze(capture(joined(LINKS, parts)));
    return routesDocument(network, { from: 'r1', protect }).routes.find((each) => each.prefix === prefix);
  };
  const mpls = ({ msd = '', linkMsd = '', hasSids = () => true } = {}, protect = undefined) =>
    routeTo(
      '192.0.2.3/32',
      {
        extra: (id) => [
          hasSids(id) ? capability(srgb(id), msd && tlv(23, msd)) : '',
          reach(`192.0.2.${id}/32`, 0, hasSids(id) ? [nodeSid(id)] : []),
        ],
        ofLink: (from, to) => (hasSids(from) ? [adjacencySid(100 + to), linkMsd && tlv(15, linkMsd)] : []),
      },
      protect,
    );
  const srv6 = (maxSl, maxEncaps, isCompressed = false, maxEndD = 2) => {
    const lengths = structure(32, 16, 16, 0);
    return routeTo('fc00:0:3::/48', {
      extra: (id) => [
        capability(tlv(25, u16(0)), tlv(23, u8(41), u8(maxSl), u8(44), u8(maxEncaps), u8(45), u8(maxEndD))),
        locator(`fc00:0:${id}::/48`, {}, endSid(`fc00:0:${id}::`, isCompressed ? 47 : END_USD, lengths)),
      ],
      ofLink: (from, to) => [endXSid(`fc00:0:${from}:e00${to}::`, isCompressed ? 56 : END_X_USD, 0, lengths)],
    });
  };

  test('the repair is that of §5, each label from the SRGB of its reader', async () => {
    const { backup } = await mpls();
    expect(backup.path.map(({ hostname }) => hostname)).toEqual([N2, R1, R2, R3, D].map((id) => `r${id}`));
    expect(backup.segments.map(({ sid }) => sid)).toEqual([srgbOf(N2) + R1, 100 + R2, 100 + R3]);
    expect(backup).toMatchObject({ metric: 2003, labels: { length: 4, 3: srgbOf(R3) + D } });
  });

  test('a router in both P-space and Q-space takes one segment (§5.2)', async () => {
    expect((await mpls({}, 'link')).backup).toMatchObject({
      metric: 4,
      labels: [srgbOf(N2) + R1, srgbOf(R1) + D],
    });
  });

  test('an End.X SID needs no segment before it (§7.2)', async () => {
    expect((await srv6(1, 2)).backup.segments.map(({ sid }) => sid)).toEqual([
      'fc00:0:5:e006::',
      'fc00:0:6:e007::',
    ]);
  });

  test.each([
    ['4 labels', () => mpls({ msd: '0104' }), undefined],
    ['3 labels', () => mpls({ msd: '0103' }), 'needs 4 labels, and r1 can push 3'],
    ['3 labels, and 4 on the link', () => mpls({ msd: '0103', linkMsd: '0104' }), undefined],
    ['one SID to encapsulate', () => srv6(1, 1), 'an SRH of 2 SIDs, and the Max H.Encaps of r1 is 1'],
    ['no segments left', () => srv6(0, 2), 'reaches r5 with Segments Left 1, and its maximum is 0'],
    [
      'one SID to decapsulate',
      () => srv6(1, 2, false, 1),
      'r6 has to decapsulate a packet with an SRH of 2 SIDs',
    ],
    ['no SRH, and one container', () => srv6(0, 0, true), undefined],
  ])('an MSD of %s', async (_, route, fault) => {
    expect(await route()).toMatchObject(
      fault
        ? { backup: null, noBackup: 'msd', reason: expect.stringContaining(fault) }
        : { backup: { metric: 2003 } },
    );
  });

  test.each([N2, R2])('there is none if r%i has no Segment Routing', async (plain) => {
    expect(await mpls({ hasSids: (id) => id !== plain })).toMatchObject({ backup: null, noBackup: 'no-sid' });
  });
});

describe('a repair with labels, around a square from r1 to r2', () => {
  const routeWith = async ({
    far = 10,
    flags = () => 'c0',
    index = (id) => id,
    label = (to) => 100 + to,
  }) => {
    const links = [
      [1, 2],
      [2, 3],
      [3, 4, far],
      [4, 1],
    ];
    const parts = {
      extra: (id) => [
        capability(tlv(2, flags(id), u24(1000), tlv(1, u24(srgbOf(id))))),
        reach(`192.0.2.${id}/32`, 0, [nodeSid(index(id))]),
      ],
      ofLink: (_, to) => [adjacencySid(label(to))],
    };
    const { network } = await analyze(capture(joined(links, parts)));
    return routesDocument(network, { from: 'r1', backup: true }).routes.find(
      ({ prefix }) => prefix === '192.0.2.2/32',
    );
  };

  test('needs the I flag of the routers that read them (RFC 8667 §3.1)', async () => {
    expect((await routeWith({ flags: () => '80' })).backup.labels).toEqual([srgbOf(4) + 3, srgbOf(3) + 2]);
    const without = (router) => routeWith({ flags: (id) => (id === router ? '40' : 'c0') });
    expect(await without(3)).toMatchObject({
      backup: null,
      reason: expect.stringContaining('r3 does not advertise SR-MPLS for IPv4'),
    });
    expect((await without(4)).backup).toBeNull();
  });

  test('has no label for a prefix that loses it to a lower one (RFC 8660 §A.3.1)', async () => {
    expect((await routeWith({ index: (id) => (id === 2 ? 1 : id) })).backup.labels).toEqual([srgbOf(4) + 3]);
  });

  test('has no Adj-SID that also leads elsewhere (RFC 8667 §2.2.1)', async () => {
    expect((await routeWith({ far: 100 })).backup.labels).toEqual([103, srgbOf(3) + 2]);
    expect((await routeWith({ far: 100, label: () => 100 })).backup).toBeNull();
  });
});

test('a repair takes the Adj-SID whose F flag is that of its family (RFC 8667 §2.2.1)', async () => {
  const links = [
    [1, 2],
    [2, 3],
    [3, 4, 100],
    [4, 1],
  ];
  const parts = {
    extra: (id) => [
      tlv(129, 'cc8e'),
      capability(srgb(id)),
      reach(`192.0.2.${id}/32`, 0, [nodeSid(id)]),
      reach(`2001:db8::${id}/128`, 0, [nodeSid(60 + id)]),
    ],
    ofLink: (_, to) => [adjacencySid(400 + to), tlv(31, 'b000', u24(600 + to))],
  };
  const { network } = await analyze(capture(joined(links, parts)));
  const { routes } = routesDocument(network, { from: 'r1', backup: true });
  const topLabel = (prefix) => routes.find((each) => each.prefix === prefix).backup.labels[0];
  expect(['192.0.2.2/32', '2001:db8::2/128'].map(topLabel)).toEqual([403, 603]);
});

describe('a repair is followed to its destination', () => {
  const routeIn = async (links, parts) => {
    const { network } = await analyze(capture(joined(links, parts)));
    return routesDocument(network, { from: 'r1', backup: true }).routes.find(
      ({ prefix }) => prefix === 'fc00:0:2::/48',
    );
  };
  const srv6 = (end, endX, extra = () => '') => ({
    extra: (id) => [
      extra(id),
      capability(tlv(25, u16(0)), tlv(23, '2909 2c09 2d09')),
      locator(`fc00:0:${id}::/48`, {}, endSid(`fc00:0:${id}::`, end)),
    ],
    ofLink: (from, to) => [endXSid(`fc00:0:${from}:e00${to}::`, endX)],
  });

  test('an End SID with USD follows an End.X SID without it', async () => {
    const links = [
      [1, 2],
      [2, 3],
      [3, 4, 100],
      [4, 1],
    ];
    const sidsWith = async (end, endX) =>
      (await routeIn(links, srv6(end, endX))).backup?.segments.map(({ sid }) => sid);
    expect(await sidsWith(1, END_X_USD)).toEqual(['fc00:0:4:e003::']);
    expect(await sidsWith(END_USD, 5)).toEqual(['fc00:0:4:e003::', 'fc00:0:2::']);
    expect(await sidsWith(1, 5)).toBeUndefined();
  });

  test('a SID whose locator is not routed makes no repair', async () => {
    const parts = (metric) => ({
      extra: (id) => [
        locator(`fc00:0:${id}::/48`, { metric: id === 3 ? metric : 0 }, endSid(`fc00:0:${id}::`, END_USD)),
      ],
    });
    const square = [
      [1, 2],
      [2, 3],
      [3, 4],
      [4, 1],
    ];
    expect((await routeIn(square, parts(0))).backup.segments).toMatchObject([{ hostname: 'r3' }]);
    expect((await routeIn(square, parts(0xfe000001))).backup).toBeNull();
  });

  test.each([
    [
      'one of two equal-cost paths is steered around',
      [5],
      { backup: { metric: 40, segments: [{ hostname: 'r6' }] } },
    ],
    [
      'both leave no backup',
      [5, 6],
      { backup: null, reason: expect.stringContaining('does not forward IPv6') },
    ],
  ])('IPv4 alone on %s', async (_, plain, route) => {
    const links = [
      [1, 2, 25],
      [1, 3],
      [3, 4],
      [4, 5],
      [4, 6],
      [5, 2],
      [6, 2],
    ];
    const parts = srv6(END_USD, END_X_USD, (id) => tlv(129, plain.includes(id) ? 'cc' : 'cc8e'));
    expect(await routeIn(links, parts)).toMatchObject(route);
  });
});
