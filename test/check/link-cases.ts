// The rules about what routers say to each other. Each makes a capture with the fault, or with `false` the near miss.
import { lanHello, p2pHello, router, snp } from '../support/network.js';
import { ip, lsp, neighbor, pdu, reach, system, text, tlv, u16, u8 } from '../support/wire.js';

const UP = 0;
/** The items that `make` gives for each round, a round every `interval` seconds. */
export const every = (interval, rounds, make) =>
  Array.from({ length: rounds }, (_, i) =>
    make(i).map((item, j) => ({
      ...(Buffer.isBuffer(item) ? { pdu: item } : item),
      time: i * interval + j / 20,
    })),
  ).flat();
export const upHellos = (ofOne = '', ofTwo = '') => [
  p2pHello(1, { state: UP, neighbor: 2 }, ofOne),
  p2pHello(2, { state: UP, neighbor: 1 }, ofTwo),
];
export const ipv4 = (address) => tlv(129, 'cc') + tlv(132, ip(address));
const sent = (from, payload) => ({ from, pdu: payload });
const password = (value) => tlv(10, '01', text(value));
const filler = tlv(251, '00'.repeat(250)).repeat(4);

/** r1 sends `stuck` for a minute, and r2 acknowledges it only if `isAcknowledged`. */
const flooding = (stuck, isAcknowledged, ofTwo = router(2)) =>
  every(5, 12, (i) => [
    ...upHellos(),
    ...(i === 0 ? [sent(2, ofTwo), snp(1, [ofTwo])] : []),
    ...(isAcknowledged ? (i === 0 ? [sent(1, stuck), snp(2, [stuck])] : []) : [sent(1, stuck)]),
  ]);

const lan = (ofOne, ofTwo) =>
  every(10, 4, () => [lanHello(1, { heard: [2], lanId: ofOne }), lanHello(2, { heard: [1], lanId: ofTwo })]);

const withMaxAreas = (from, most) => ({
  from,
  pdu: pdu(17, u8(3) + system(from) + u16(30), '01', [tlv(240, '02')], most),
});

export const LINK_CASES = {
  'stale-circuit-id': (bad) =>
    every(10, 4, () => [p2pHello(1, { circuit: bad ? 7 : 1 }), p2pHello(2, { state: UP, neighbor: 1 })]),
  'vlan-mismatch': (bad) =>
    every(10, 4, () => [
      { ...p2pHello(1, {}, ipv4('10.0.0.1')), vlan: 23 },
      { ...p2pHello(2, {}, ipv4(bad ? '10.0.0.2' : '10.0.1.2')), vlan: 32 },
    ]),
  'max-areas-mismatch': (bad) => every(10, 4, () => [withMaxAreas(1, 0), withMaxAreas(2, bad ? 254 : 3)]),
  'lan-id-mismatch': (bad) => lan([2, bad ? 2 : 1], [2, 1]),
  'invalid-pseudonode': (bad) => lan([2, bad ? 0 : 1], [2, bad ? 0 : 1]),
  'hellos-unanswered': (bad) => [
    ...every(10, 4, () => [lanHello(1, {}, ipv4('10.0.0.1'))]),
    router(1, reach('10.0.0.0/24', 1)),
    router(2, reach(bad ? '10.0.0.0/24' : '10.0.1.0/24', 1)),
  ],
  'adjacency-not-advertised': (bad) => {
    const lsps = [router(1, neighbor(2, 1)), router(2, neighbor(bad ? 3 : 1, 1))];
    return every(10, 8, () => [...upHellos(), ...lsps, snp(1, lsps, true), snp(2, lsps, true)]);
  },
  'neighbor-without-lsp': (bad) => {
    const lsps = [
      router(1, neighbor(2, 1), neighbor(3, 1)),
      router(2, neighbor(1, 1)),
      ...(bad ? [] : [router(3)]),
    ];
    return every(10, 5, (i) => [...upHellos(), ...(i === 0 ? [...lsps, snp(2, lsps, true)] : [])]);
  },

  // The near miss is unnumbered.
  'subnet-mismatch': (bad) => [
    ...upHellos(ipv4('10.0.1.1'), ipv4('10.0.2.2')),
    router(1, reach(bad ? '10.0.1.0/24' : '10.0.1.1/32', 1)),
    router(2, reach(bad ? '10.0.2.0/24' : '10.0.2.2/32', 1)),
  ],
  'duplicate-interface-address': (bad) => upHellos(ipv4('10.0.0.1'), ipv4(bad ? '10.0.0.1' : '10.0.0.2')),
  'interface-address-missing': (bad) => upHellos(ipv4('10.0.0.1'), bad ? tlv(129, 'cc') : ipv4('10.0.0.2')),
  'family-mismatch': (bad) => upHellos(tlv(129, 'cc'), tlv(129, bad ? '8e' : '8ecc')),

  'lsp-not-flooded': (bad) => flooding(router(1), !bad),
  'lsp-too-large': (bad) => flooding(router(1, bad ? filler : ''), false),
  'lsp-auth-mismatch': (bad) =>
    flooding(router(1, password('a')), false, router(2, password(bad ? 'b' : 'a'))),
  'lsp-acks-ignored': (bad) =>
    every(5, 12, (i) => [...upHellos(), ...(bad || i < 3 ? [sent(1, router(1)), snp(2, [router(1)])] : [])]),
  'lsp-expired': (bad) => [
    { time: 0, pdu: router({ id: 2, lifetime: 100 }, neighbor(1, 1)) },
    { time: 1, pdu: router(1, neighbor(bad ? 2 : 3, 1)) },
    { time: 100, pdu: lsp({ id: 2, lifetime: 0 }) },
    { ...p2pHello(1, {}), time: 130 },
  ],
  'purge-repeated': (bad) => {
    const purge = lsp({ id: 9, lifetime: 0 });
    return every(10, 25, (i) => [
      ...upHellos(),
      ...(i % 6 === 0 && (bad || i === 0) ? [sent(1, purge), snp(2, [purge])] : []),
    ]);
  },
  'purge-refused': (bad) => {
    const md5 = tlv(10, '36', 'ab'.repeat(16));
    return [router(1, md5), lsp({ sequence: 2, lifetime: 0 }, bad ? '' : md5)];
  },

  'hold-time-too-short': (bad) =>
    every(15, 5, () => [p2pHello(1, { state: UP, neighbor: 2, hold: bad ? 10 : 45 })]),
  'adjacency-flapping': (bad) =>
    every(10, bad ? 7 : 5, (i) => [router({ id: 1, sequence: i + 1 }, i % 2 ? '' : neighbor(2, 1))]),
  // The near miss changes something else each time.
  'lsp-churn': (bad) =>
    every(5, 9, (i) => [router({ id: 1, sequence: i + 1 }, reach(`10.0.${bad ? 0 : i}.0/24`, 1 + (i % 2)))]),
};
