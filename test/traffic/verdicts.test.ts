// Where and why a packet ends, on a ring whose links are all captured. The expected values follow from the RFCs' pseudocode.
import { describe, expect, test } from 'vitest';
import { readNetwork } from '../../src/index.js';
import { MANY_ROUTERS } from '../../src/traffic/views.js';
import { saved } from '../support/cli.js';
import { p2pHello, router } from '../support/network.js';
import {
  along,
  capturedRing,
  echo,
  fileOf,
  hellos,
  hop,
  ipv6,
  labelled,
  msd,
  ping,
  ring,
  ringRouter,
  srh,
  steered,
} from '../support/traffic.js';
import { endSid, endXSid, locator, neighbor, reach, structure, tlv } from '../support/wire.js';

async function read(...files) {
  const network = await readNetwork(files);
  const { flows } = network.traffic();
  const findings = network.check().findings.filter(({ rule }) => rule.startsWith('traffic-'));
  return {
    flows,
    findings,
    blamed: findings.map(({ severity, rule, hostname }) => `${severity} ${rule.slice(8)} ${hostname}`),
    ends: flows.flatMap(({ paths }) =>
      paths.map(({ outcome, drop }) => (drop ? `${drop.reason} at ${drop.router?.hostname}` : outcome)),
    ),
  };
}

const SERVICE = 'fc00:0:4:fe06::';
/** One ping to r4 for each time, as far as `last`. */
const pings = (times, last) =>
  times.flatMap((time) =>
    along(
      [1, 2, 3, 4].slice(0, last),
      (hopLimit) => steered(SERVICE, { hopLimit, inner: ping(Math.floor(time)) }),
      time,
    ),
  );
const inOrder = (...items) => items.flat().sort((a, b) => a.time - b.time);
const seconds = (from, to) => Array.from({ length: to - from }, (_, i) => from + i);
const ownEnd = (id, behavior) => ({
  [id]: [locator(`2001:db8:e:${id}::/64`, {}, endSid(`2001:db8:e:${id}::`, behavior))],
});

describe('a packet that is not on the next link', () => {
  test('was dropped by the router before, if that link was captured', async () => {
    expect(await read(capturedRing(pings([20], 3)))).toMatchObject({
      ends: ['not-forwarded at r3'],
      blamed: ['warning dropped r3'],
    });
    expect(await read(ring(pings([20, 25], 3)))).toMatchObject({ ends: ['not-seen'], blamed: [] });
  });

  test('may have been on its way when the capture ended', async () => {
    expect(await read(capturedRing(pings([39.6], 3)))).toMatchObject({ ends: ['not-seen'], blamed: [] });
  });

  test('may have taken a parallel link that was not captured', async () => {
    const parallel = {
      3: [neighbor(4, 10, tlv(4, '00000002 00000002'))],
      4: [neighbor(3, 10, tlv(4, '00000002 00000002'))],
    };
    expect((await read(capturedRing(pings([20], 3), parallel))).ends).toEqual(['not-seen']);
  });

  test('proves nothing if the file of that link had a filter, or had ended', async () => {
    const first = saved('first.pcap', fileOf([...hellos(1, 2, 0), ...pings([20], 2), ...hellos(1, 2, 40)]));
    expect((await read(capturedRing([]), first)).ends).toEqual(['not-seen']);
    const second = (end) => saved('second.pcap', fileOf([...hellos(2, 3, 0), ...hellos(2, 3, end)]));
    expect((await read(ring([]), first, second(10))).ends).toEqual(['not-seen']);
    expect((await read(ring([]), first, second(40))).ends).toEqual(['not-forwarded at r2']);
  });

  test('is no fault if the link before is in the file twice', async () => {
    const twice = seconds(10, 15).flatMap((time) => [...pings([time], 2), ...pings([time], 4)]);
    expect(await read(capturedRing(twice))).toMatchObject({ ends: ['delivered', 'not-seen'], blamed: [] });
  });

  test('is no fault in a traceroute', async () => {
    const probe = along([1, 2, 3], (_, i) => steered(SERVICE, { hopLimit: 2 - i }));
    expect(await read(capturedRing(probe))).toMatchObject({ ends: ['hop-limit at r3'], blamed: [] });
  });

  test('is a fault if the hop limit runs out for all', async () => {
    const short = seconds(10, 15).flatMap((time) =>
      along([1, 2, 3], (_, i) => steered(SERVICE, { hopLimit: 2 - i, inner: ping(time) }), time),
    );
    expect((await read(capturedRing(short))).blamed).toEqual(['warning dropped r3']);
  });

  test('is no fault if it only was not recognized again', async () => {
    const changed = along([1, 2, 3, 4], (hopLimit, i) =>
      steered(SERVICE, { hopLimit, inner: ping(i > 0 ? 2 : 1) }),
    );
    expect(await read(capturedRing(changed))).toMatchObject({ ends: ['not-seen', 'delivered'], blamed: [] });
  });

  test.each([
    ['one of many is some loss', [20], seconds(10, 20), []],
    ['every other one is a fault', [11, 13, 15, 17], [10, 12, 14, 16, 18], ['warning dropped r3']],
    ['the last three are a fault', [31, 32, 33], seconds(10, 31), ['warning dropped r3']],
    ['the first five are a fault that is over', seconds(10, 15), seconds(15, 20), ['note dropped r3']],
  ])('%s', async (_, lost, delivered, blamed) => {
    expect((await read(capturedRing(inOrder(pings(lost, 3), pings(delivered, 4))))).blamed).toEqual(blamed);
  });

  test('is an error where the router says that it dropped it', async () => {
    const quoted = steered(SERVICE, { inner: ping(20) });
    const answered = (typeAndCode) =>
      read(
        ring([
          ...pings([20], 2),
          hop(2, 1, ipv6('2001:db8::3', '2001:db8::1', 58, `${typeAndCode}000000000000${quoted}`), 20.01),
        ]),
      );
    expect(await answered('0103')).toMatchObject({
      ends: ['icmp-error at r3'],
      blamed: ['error dropped r3'],
    });
    expect((await answered('0200')).blamed).toEqual(['warning dropped r3']);
    expect((await answered('0104')).blamed).toEqual([]);
  });
});

describe('an endpoint', () => {
  const throughR2 = (list, after, behavior) =>
    read(
      capturedRing(
        along([1, 2, 3, 4], (hopLimit, i) =>
          i === 0
            ? steered(list[0], { header: srh(list, 1), hopLimit })
            : steered(after.to ?? list[1], {
                header: after.left === undefined ? '' : srh(list, after.left),
                hopLimit,
              }),
        ),
        ownEnd(2, behavior),
      ),
    );
  const LIST = ['2001:db8:e:2::', '2001:db8:f:4:100::'];

  test.each([
    ['keeps the SRH without PSP', 1, { left: 0 }, []],
    ['removes it with PSP', 2, {}, []],
    ['keeps it with PSP', 2, { left: 0 }, ['warning wrong-header r2']],
    ['removes it without PSP', 1, {}, ['warning wrong-header r2']],
    ['writes another address', 1, { left: 0, to: '2001:db8:f:4:200::' }, ['error wrong-header r2']],
    ['does not count down', 1, { left: 1 }, ['error wrong-header r2']],
  ])('that %s', async (_, behavior, after, blamed) => {
    expect((await throughR2(LIST, after, behavior)).blamed).toEqual(blamed);
  });

  test.each([
    ['End', 1, 'no-decapsulation at r2', ['warning dropped r2']],
    ['End with USD', 28, 'delivered', []],
    ['End.DT6', 18, 'delivered', []],
    ['End.DT4', 19, 'wrong-payload at r2', ['error dropped r1']],
  ])('with %s as the last SID of an IPv6 payload', async (_, behavior, end, blamed) => {
    expect(await read(capturedRing([hop(1, 2, steered(LIST[0]))], ownEnd(2, behavior)))).toMatchObject({
      ends: [end],
      blamed,
    });
  });

  test('refuses End.DT6 in the middle of a list, which one link shows', async () => {
    const list = ['2001:db8:e:3::', LIST[1]];
    expect(
      (await read(ring([hop(1, 2, steered(list[0], { header: srh(list, 1) }))], ownEnd(3, 18)))).findings,
    ).toMatchObject([
      { severity: 'error', hostname: 'r1', message: expect.stringContaining('has to be the last segment') },
    ]);
  });

  test('may put the packet into a policy of its own', async () => {
    const outer = (hopLimit) =>
      ipv6('2001:db8::2', 'fc00:0:1:fe06::', 41, steered(SERVICE, { hopLimit: 62 }), hopLimit);
    expect(
      await read(
        capturedRing([
          hop(1, 2, steered(SERVICE)),
          hop(2, 1, outer(64), 20.001),
          hop(1, 4, steered(SERVICE, { hopLimit: 61 }), 20.002),
        ]),
      ),
    ).toMatchObject({
      ends: ['delivered'],
      blamed: [],
    });
  });
});

describe('a label', () => {
  const sent = async (...stacks) =>
    (
      await read(
        capturedRing(along([1, 2, 3, 4], (ttl, i) => (stacks[i] ? labelled(stacks[i], ttl) : ping()))),
      )
    ).blamed;

  test.each([
    ["is swapped into the next router's SRGB", [[16004], [20004]], []],
    ["is left in the sender's SRGB", [[16004], [16004]], ['error wrong-header r2']],
    ['is swapped for another prefix', [[16004], [20001]], ['error wrong-header r2']],
    ['is popped too early', [[16004]], ['warning wrong-header r2']],
    ['is not popped before its owner', [[16004], [20004], [16004]], ['warning wrong-header r3']],
    ['becomes an explicit null before its owner', [[16004], [20004], [2]], []],
    ['is swapped for one of LDP', [[16004], [300]], []],
  ])('that %s', async (_, stacks, blamed) => expect(await sent(...stacks)).toEqual(blamed));
});

test('a router has to lower the hop limit', async () => {
  const hops = along([1, 2, 3, 4], (_, i) => steered(SERVICE, { hopLimit: i < 2 ? 63 : 62 }));
  expect(await read(capturedRing(hops))).toMatchObject({
    ends: ['delivered'],
    blamed: ['warning wrong-header r2'],
  });
});

test.each([
  [['2001:db8:f:3::', '2001:db8:f:4:100::'], '2001:db8:f:3::'],
  [['fc00:0:2:3::', SERVICE], 'fc00:0:3::'],
])('the list %s has to be in the order that its destination implies', async (list, destination) => {
  const blamed = async (order) =>
    (await read(ring([hop(1, 2, steered(destination, { header: srh(order, 1) }))]))).blamed;
  expect([await blamed(list), await blamed(list.toReversed())]).toEqual([[], ['warning malformed r1']]);
});

describe('damage', () => {
  const withLength = (packet, change) =>
    packet.replace(/(?<=^.{8}).{4}/, (length) =>
      (parseInt(length, 16) + change).toString(16).padStart(4, '0'),
    );

  test('belongs to the first router that sends it', async () => {
    const hops = along([1, 2, 3, 4], (hopLimit, i) =>
      withLength(steered(SERVICE, { hopLimit }), i > 0 ? 40 : 0),
    );
    expect((await read(capturedRing(hops))).blamed).toEqual(['warning malformed r2']);
  });

  test.each([
    [
      'a Last Entry beyond the header',
      steered(SERVICE, { header: srh([SERVICE], 0).replace(/(?<=^.{8})00/, '03') }),
    ],
    ['an unspecified source', ipv6('::', SERVICE, 41, ping())],
    ['a Next Header of the other family', ipv6('2001:db8::1', SERVICE, 4, ping())],
  ])('such as %s is an error', async (_, packet) => {
    expect((await read(ring([hop(1, 2, packet)]))).blamed).toEqual(['error malformed r1']);
  });
});

describe('two readings', () => {
  /** r2 numbers its functions from 1, as FRR does. */
  const LOW = {
    2: [
      neighbor(3, 10, tlv(4, '00000002 00000002'), endXSid('fc00:0:2:1::', 52, 0, structure(32, 16, 16, 0))),
    ],
  };
  const segmentsOf = async (hops, tlvs = LOW) =>
    (await read(ring(hops, tlvs))).flows[0].segments.map(({ meaning }) => meaning);
  const first = hop(1, 2, steered('fc00:0:2:3::'));

  test('are decided by the next frame', async () => {
    expect(await segmentsOf([first])).toEqual(['a service of r2, ambiguous']);
    expect(await segmentsOf([first, hop(2, 3, steered('fc00:0:3::', { hopLimit: 62 }), 20.001)])).toEqual([
      'r2 uN',
      'r3 uN',
    ]);
    expect(await segmentsOf([first, hop(2, 9, ping(), 20.001)])).toEqual(['a service of r2']);
    expect(await segmentsOf([first], {})).toEqual(['r2 uN', 'r3 uN']);
  });

  test('of an anycast SID are no fault while one owner can take the packet', async () => {
    const list = ['2001:db8:aa::', SERVICE];
    const owner = (most) => [locator('2001:db8:aa::/64', {}, tlv(4, '08'), endSid(list[0])), msd(41, most)];
    const packet = [hop(1, 2, steered(list[0], { header: srh(list, 1) }))];
    expect(await read(ring(packet, { 3: owner(0), 4: owner(1) }))).toMatchObject({
      flows: [{ segments: [{ ambiguous: true, meaning: 'r3 or r4 End' }, {}] }],
      blamed: [],
    });
    expect((await read(ring(packet, { 3: owner(0), 4: owner(0) }))).blamed).toEqual(['error exceeds-msd r3']);
  });
});

test("a SID whose owner's LSP is missing is not called nobody's", async () => {
  const { flows, blamed } = await read(
    ring([hop(1, 2, steered('fc00:0:9:fe06::'))], { 4: [neighbor(9, 10)] }),
  );
  expect(flows[0].segments).toMatchObject([{ standing: 'other', meaning: 'not in the captured LSPs' }]);
  expect(blamed).toEqual([]);
});

test('a ping to a loopback inside a locator is no flow', async () => {
  const packet = ipv6('2001:db8::1', 'fc00:0:4::1', 58, echo());
  expect((await read(capturedRing([hop(1, 2, packet)], { 4: [reach('fc00:0:4::1/128', 0)] }))).flows).toEqual(
    [],
  );
});

test('copies that a router makes are followed apart, in whatever order their frames come', async () => {
  const copy = (sid, routers) => along(routers, (hopLimit) => steered(sid, { hopLimit }));
  const [[a1, a2, a3], [b1, b2]] = [copy(SERVICE, [1, 2, 3, 4]), copy('fc00:0:3:fe06::', [1, 2, 3])];
  const { flows, blamed } = await read(capturedRing([a1, b1, b2, a2, a3]));
  expect(flows.map(({ paths: [{ routers, outcome }] }) => [routers.length, outcome])).toEqual([
    [4, 'delivered'],
    [3, 'delivered'],
  ]);
  expect(blamed).toEqual([]);
});

test('a fault that is over is a note that says when it ended', async () => {
  const detour = along([1, 4], (hopLimit) => steered(SERVICE, { hopLimit, inner: ping(99) }), 10);
  expect((await read(capturedRing([...detour, ...pings([20], 4)]))).findings).toMatchObject([
    { rule: 'traffic-off-path', severity: 'note', message: expect.stringMatching(/it ended at .*:\d\d/) },
  ]);
});

test('a large network is judged by its metrics and SIDs at the time of each packet', async () => {
  const others = seconds(10, 10 + MANY_ROUTERS);
  const start = [...others.map((id) => ({ pdu: router(id, neighbor(4, 1)) })), p2pHello(1, {})];
  const spokes = { 4: others.map((id) => neighbor(id, 1)) };
  const change = (time, id, options) => ({ time, pdu: ringRouter(id, { sequence: time, ...options }) });
  const direct = (time) => hop(1, 4, steered(SERVICE, { inner: ping(time, `2001:db8:b::${time}`) }), time);
  const { flows } = await read(
    ring(
      [
        ...start,
        direct(10),
        change(15, 1, { tlvs: [neighbor(4, 5, tlv(4, '00000002 00000002'))] }),
        direct(20),
        change(25, 1),
        direct(30),
        change(35, 2, { without: 3 }),
        hop(1, 2, steered('fc00:0:2:e003:4:fe06::'), 40),
      ],
      spokes,
    ),
  );
  expect(flows.map(({ rules }) => rules)).toEqual([
    ['traffic-off-path'],
    [],
    ['traffic-off-path'],
    ['traffic-stale-sid'],
  ]);
});
