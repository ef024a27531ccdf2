// Constructed packets, for what the lab captures do not show. The expected values follow from the RFCs' pseudocode.
import { expect, test } from 'vitest';
import { PLAIN_PACKETS } from '../../src/capture/traffic-sieve.js';
import { readNetwork } from '../../src/index.js';
import { MOST_FLOWS } from '../../src/traffic/flow-table.js';
import { saved } from '../support/cli.js';
import {
  along,
  crh,
  echo,
  fileOf,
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
import { capability, endSid, locator, neighbor, structure, tlv, u8 } from '../support/wire.js';

async function read(...files) {
  const network = await readNetwork(files);
  const { flows, unlistedPackets } = network.traffic();
  const findings = network.check().findings.filter(({ rule }) => rule.startsWith('traffic-'));
  return {
    network,
    flows,
    unlistedPackets,
    findings,
    blamed: findings.map(({ rule, hostname }) => `${rule.slice(8)} ${hostname}`),
    meanings: flows[0]?.segments.map(({ meaning }) => meaning),
    paths: flows[0]?.paths.map(
      ({ routers, packets }) => `${routers.map(({ hostname }) => hostname).join(' ')}: ${packets}`,
    ),
  };
}

const toR4 = (hopLimit) => steered('fc00:0:4:fe06::', { hopLimit });

test.each([
  ['fc00:0:2:e003:e004:fe06::', ['r2 uA to r3', 'r3 uA to r4', 'a service of r4']],
  ['fc00:0:2:e0ff:4:fe06::', ['a service of r2', 'a service of r4']],
  ['fc00:0:2:4:100::', ['r2 uN', 'a service of r4']],
  ['fc00:0:2:4:fff0:1234::', ['r2 uN', 'a service of r4']],
  ['fc00:0:2:3:2:3:4:fe06', ['r2 uN', 'r3 uN', 'r2 uN', 'r3 uN', 'a service of r4']],
  ['2001:db8:f:4:100::', ['a service of r4']],
])('%s is taken apart, and is no fault', async (destination, meanings) => {
  expect(await read(ring([hop(1, 2, steered(destination))]))).toMatchObject({ meanings, blamed: [] });
});

test('REPLACE-CSID containers are unpacked, and the index says how far a packet is', async () => {
  const replacing = (id) => [
    locator(`fd00:0:0:${id}::/64`, {}, endSid(`fd00:0:0:${id}:1::`, 101, structure(48, 16, 16, 48))),
  ];
  const list = ['fd00:0:0:2:1::', '::4:1:3:1'];
  const destinations = ['fd00:0:0:2:1::', 'fd00:0:0:3:1::3', 'fd00:0:0:4:1::2'];
  const hops = along([1, 2, 3, 4], (hopLimit, i) =>
    steered(destinations[i], { header: srh(list, i === 0 ? 1 : 0), hopLimit }),
  );
  for (const seen of [hops, [hops[1]], [hops[2]]]) {
    const { flows, blamed } = await read(ring(seen, { 2: replacing(2), 3: replacing(3), 4: replacing(4) }));
    expect(flows[0].segments.map(({ hostname }) => hostname)).toEqual(['r2', 'r3', 'r4']);
    expect(blamed).toEqual([]);
  }
});

test.each([16, 32])('a CRH-%d has the addresses of its SIDs, and a limit', async (width) => {
  const list = [103, 102, 103, 104];
  const packet = ipv6('2001:db8::1', '2001:db8::2', 43, crh(width, list, 4) + echo());
  const limit = (words) => ({ 3: [capability(tlv(30, `0${words}00`))] });
  const { flows, blamed } = await read(ring([hop(1, 2, packet)], limit(2)));
  expect(flows).toMatchObject([{ dataPlane: 'crh', source: '2001:db8::1', destination: '2001:db8::4' }]);
  expect(flows[0].segments.map(({ sid, address }) => [sid, address])).toEqual(
    [102, ...list].map((sid) => [sid, `2001:db8::${sid - 100}`]),
  );
  expect(blamed).toEqual([]);
  expect((await read(ring([hop(1, 2, packet)], limit(0)))).blamed).toEqual(['exceeds-msd r3']);
});

test("a label is read in its reader's SRGB, and an entropy label is no segment", async () => {
  expect(await read(ring([hop(1, 2, labelled([16003, 7, 99999, 20004, 300]))]))).toMatchObject({
    meanings: ['r3 Prefix-SID', 'r4 Prefix-SID', 'a service of r4'],
    blamed: [],
  });
  expect((await read(ring([hop(1, 2, labelled([16003, 20009]))]))).findings).toMatchObject([
    { rule: 'traffic-unknown-sid', message: expect.stringContaining('label 20009') },
  ]);
});

test('the router that pops a node label still forwards by it', async () => {
  const stacks = [[16003, 20001], [20001], [16001]];
  const hops = along([1, 2, 3, 2], (ttl, i) => labelled(stacks[i], ttl));
  expect(await read(ring(hops))).toMatchObject({ paths: ['r1 r2 r3 r2: 1'], blamed: [] });
});

test('a full-length SID is unknown in a block, and no business of IS-IS outside', async () => {
  const via = (sid) =>
    ring([hop(1, 2, steered('2001:db8:f:2::', { header: srh(['2001:db8:f:2::', sid], 1) }))]);
  expect((await read(via('2001:db8:f:9::'))).blamed).toEqual(['unknown-sid r1']);
  expect((await read(via('2001:db8:e:9::'))).blamed).toEqual([]);
});

test('in a busy capture, the plain packets of a labelled flow are still followed', async () => {
  const noise = Array.from({ length: PLAIN_PACKETS }, (_, i) => hop(1, 2, ping(i, '2001:db8:c::1'), 10));
  const hops = along([1, 2, 3], (ttl, i) => (i === 0 ? labelled([16003], ttl) : ping()));
  expect((await read(ring([...noise, ...hops]))).paths).toEqual(['r1 r2 r3: 1']);
});

test('tunnels and labels that are not SR make no flow', async () => {
  const others = [hop(1, 2, steered('2001:db8::4')), hop(1, 2, labelled([300]), 30), hop(1, 2, ping(), 40)];
  expect((await read(ring(others))).flows).toEqual([]);
});

test('a ping straight to a container is a flow', async () => {
  const { flows, meanings } = await read(ring([hop(1, 2, ipv6('2001:db8::1', 'fc00:0:2:3::', 58, echo()))]));
  expect(meanings).toEqual(['r2 uN', 'r3 uN']);
  expect(flows[0]).toMatchObject({ destination: 'fc00:0:3::', headEnd: { hostname: 'r1' } });
});

test.each([
  [44, 1, 'r1'],
  [45, 4, 'r4'],
])('MSD type %d of router %d limits the SIDs of an SRH', async (type, id, name) => {
  const list = ['2001:db8:f:3::', '2001:db8:f:4:100::'];
  const hops = along([1, 2, 3, 4], (hopLimit, i) =>
    steered(list[i >> 1], { header: srh(list, 1 - (i >> 1)), hopLimit }),
  );
  expect((await read(ring(hops, { [id]: [msd(type, 1)] }))).blamed).toEqual([`exceeds-msd ${name}`]);
  expect((await read(ring(hops, { [id]: [msd(type, 2)] }))).blamed).toEqual([]);
});

test.each([
  [
    'End Pop limits the SRH that a PSP SID removes',
    3,
    (most) => [msd(42, most), locator('2001:db8:e:3::/64', {}, endSid('2001:db8:e:3::', 2))],
  ],
  [
    "a link's MSD takes the place of its router's",
    1,
    (most) => [msd(44, 1), neighbor(2, 10, tlv(15, u8(44), u8(most)))],
  ],
])('%s', async (_, id, limit) => {
  const list = ['2001:db8:e:3::', '2001:db8:f:4:100::'];
  const hops = along([1, 2, 3], (hopLimit) => steered(list[0], { header: srh(list, 1), hopLimit }));
  const exceeded = async (most) =>
    (await read(ring(hops, { [id]: limit(most) }))).blamed.filter((each) => each.startsWith('exceeds'));
  expect([await exceeded(1), await exceeded(2)]).toEqual([[`exceeds-msd r${id}`], []]);
});

test('the Base MPLS Imposition MSD limits what a head-end pushes', async () => {
  const hops = [hop(9, 1, ping()), hop(1, 2, labelled([16003, 20004]), 20.001)];
  const blamed = async (most) => (await read(ring(hops, { 1: [msd(1, most)] }))).blamed;
  expect([await blamed(1), await blamed(2)]).toEqual([['exceeds-msd r1'], []]);
});

test('a router that leaves its own function in the container is blamed, on one link with a warning', async () => {
  const hops = along([1, 2, 3], (hopLimit, i) =>
    steered(i ? 'fc00:0:e003:4:fe06::' : 'fc00:0:2:e003:4:fe06::', { hopLimit }),
  );
  const blamed = { rule: 'traffic-unknown-sid', hostname: 'r2' };
  expect((await read(ring(hops))).findings).toMatchObject([{ ...blamed, severity: 'error' }]);
  expect((await read(ring([hops[1]]))).findings).toMatchObject([{ ...blamed, severity: 'warning' }]);
});

test('an adjacency SID has to lead to its neighbor', async () => {
  const via = (to) =>
    along([1, 2, to], (hopLimit, i) =>
      steered(i ? 'fc00:0:4:fe06::' : 'fc00:0:2:e001:4:fe06::', { hopLimit }),
    );
  expect((await read(ring(via(1)))).blamed).toEqual([]);
  expect((await read(ring(via(3)))).blamed).toEqual(['off-path r2']);
});

test('detours and loops just before or after a change are convergence, and a refresh is no change', async () => {
  const packets = [
    ...along([1, 4], toR4),
    ...along([1, 2, 3, 2, 3], (hopLimit) => steered('fc00:0:4::', { hopLimit, inner: ping(2) })),
  ];
  const blamed = async (time, without) =>
    (await read(ring([...packets, { pdu: ringRouter(4, { sequence: 2, without }), time }]))).blamed;
  expect(await blamed(19, 3)).toEqual([]);
  expect(await blamed(21, 3)).toEqual([]);
  expect(await blamed(19, 0)).toEqual(['loop r3', 'off-path r1']);
  expect(await blamed(25, 3)).toEqual(['loop r3', 'off-path r1']);
});

test('a SID is judged at the time of its packet', async () => {
  const packet = (time) => hop(1, 2, steered('fc00:0:2:e003:4:fe06::', { inner: ping(time) }), time);
  const lsp = (sequence, without, time) => ({ pdu: ringRouter(2, { sequence, without }), time });
  const { findings, flows } = await read(
    ring([packet(10), lsp(2, 3, 20), packet(30), lsp(3, 0, 40), packet(50)]),
  );
  expect(findings).toMatchObject([{ rule: 'traffic-stale-sid', frame: 11, count: 1 }]);
  expect(flows).toMatchObject([{ packets: 3 }]);
});

test('the same packet sent again is no loop', async () => {
  const hops = [20, 20.1, 20.2].flatMap((time) => along([1, 2, 3, 4], toR4, time));
  expect(await read(ring(hops))).toMatchObject({ paths: ['r1 r2 r3 r4: 3'], blamed: [] });
});

test('files of one link each are joined, though their clocks differ and one is there twice', async () => {
  const [a, b, c] = along([1, 2, 3, 4], toR4);
  const files = [a, { ...b, time: 19.7 }, c, c].map((each, i) => saved(`${i}.pcap`, fileOf([each])));
  expect(await read(ring([]), ...files)).toMatchObject({ paths: ['r1 r2 r3 r4: 1'], blamed: [] });
});

test.each([-500, 5000])('a database %d seconds before the traffic names its segments', async (time) => {
  const { meanings, blamed } = await read(ring([]), fileOf([hop(1, 2, steered('fc00:0:2:4:fe06::'), time)]));
  expect(meanings).toEqual(['r2 uN', 'a service of r4']);
  expect(blamed).toEqual([]);
});

test('flows past the cap are counted and still judged, and asking twice changes nothing', async () => {
  const many = Array.from({ length: MOST_FLOWS + 5 }, (_, i) =>
    hop(
      1,
      i > MOST_FLOWS ? 4 : 2,
      steered('fc00:0:4:fe06::', { inner: ping(i, `2001:db8:b::${i.toString(16)}`) }),
    ),
  );
  const { network, flows, unlistedPackets, findings } = await read(ring(many));
  expect([flows.length, unlistedPackets]).toEqual([MOST_FLOWS, 5]);
  expect(findings).toMatchObject([{ rule: 'traffic-off-path', count: 4 }]);
  expect(network.check().findings).toContainEqual(findings[0]);
});
