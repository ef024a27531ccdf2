// The rules about what receivers accept, and whether the network works. Each makes a capture with the fault, or
// with `false` the near miss. TLVs alone stand for an LSP of router 1.
import { router } from '../support/network.js';
import * as wire from '../support/wire.js';

const { capability, endSid, ip, locator, neighbor, node, prefix, reach, tlv, u16, u24, u32, u8 } = wire;

const OVERLOADED = 7;
const ATTACHED = 0x0b;
const DOWN = 0x80;
const srgb = tlv(2, 'c0', u24(100), tlv(1, u24(16000)));
const prefixSid = (index, algorithm = 0, flags = '40') => tlv(3, flags, u8(algorithm), u32(index));
const loopback = (id, ...subTlvs) => reach(`10.0.0.${id}/32`, 1, subTlvs);
const ipv6 = (id) => reach(`2001:db8::${id}/128`, 1);
const inTopology2 = (id) => tlv(237, u16(2), u32(1), '00', prefix(`2001:db8::${id}/128`));
const ipAlgorithmPrefix = (algorithm) =>
  tlv(126, '0000', u32(1), '00', u8(algorithm), prefix('10.0.0.0/8'), '00');
const colored = (colors) => tlv(16, '0100 10', tlv(3, u32(colors)));

/** A router with a loopback and links of metric 10. */
export const linked = (header, others, ...tlvs) =>
  router(header, loopback(header.id ?? header), ...others.map((other) => neighbor(other, 10)), ...tlvs);

/** r1 in level 1, the border router r2, and r3 of another area in level 2. */
const twoAreas = (bits, inLevel2 = '') => [
  linked({ id: 1, level: 1 }, [2]),
  linked({ id: 2, level: 1, bits }, [1]),
  linked(2, [3], inLevel2),
  linked({ id: 3, area: '490002' }, [2]),
];

export const NETWORK_CASES = {
  'topology-not-listed': (bad) => inTopology2(1) + tlv(229, u16(0), u16(bad ? 3 : 2)),
  'lsp-unauthenticated': (bad) =>
    [1, 2].map((id) => router(id, bad && id === 2 ? '' : tlv(10, '36', '00'.repeat(16)))),
  'martian-prefix': (bad) => reach(bad ? '127.0.0.0/8' : '126.0.0.0/7', 1),
  'prefix-above-max-metric': (bad) => reach('0.0.0.0/0', bad ? 0xfe000001 : 0xfe000000),
  'family-not-listed': (bad) => tlv(129, bad ? 'cc' : '8e') + ipv6(1),
  'ip-algo-prefix-conflict': (bad) => [
    router(1, ipAlgorithmPrefix(128)),
    router(2, ipAlgorithmPrefix(bad ? 129 : 128)),
  ],
  'capability-unusable': (bad) =>
    tlv(242, u32(0), '00', tlv(25, '0000'), bad ? '' : tlv(12, ip('2001:db8::1'))),
  // The near miss is another router's, leaked up.
  'capability-repeated': (bad) =>
    capability(tlv(24, '01')) + tlv(242, ip('192.0.2.9'), bad ? '00' : '01', tlv(24, '02')),
  'sr-algorithm-not-listed': (bad) => capability(tlv(19, bad ? '00' : '0001')) + loopback(1, prefixSid(1, 1)),
  'sr-srgb-missing': (bad) => capability(bad ? '' : srgb) + loopback(1, prefixSid(1)),
  'sr-mapping-unused': (bad) =>
    loopback(1, prefixSid(1)) +
    tlv(149, '0000', u16(1), prefix(`10.0.0.${bad ? 1 : 2}/32`), prefixSid(2, 0, '00')),
  'crh-capability-missing': (bad) =>
    capability(bad ? '' : tlv(30, '0100')) + reach('2001:db8::1/128', 1, [tlv(33, '0000 0001')]),
  'msd-forbids-behavior': (bad) =>
    capability(tlv(23, bad ? '2a00' : '2a01')) + locator('fc00:0:1::/48', {}, endSid('fc00:0:1::', 2)),
  'asla-conflict': (bad) => neighbor(2, 1, colored(1), colored(bad ? 2 : 1)),
  'leak-down-bit': (bad) => [
    router({ id: 1, level: 1 }, reach('10.0.0.0/8', 1, [], DOWN)),
    router({ id: 2, level: 1 }),
    router(2, reach('10.0.0.0/8', 1, [], bad ? DOWN : 0)),
  ],
  'leak-altered': (bad) => [
    router({ id: 1, level: 1 }, loopback(1, prefixSid(1))),
    router({ id: 2, level: 1 }),
    router(2, loopback(1, prefixSid(1, 0, bad ? 'c0' : 'e0'))),
  ],

  'duplicate-router-id': (bad) => [1, 2].map((id) => router(id, tlv(134, ip(`10.0.0.${bad ? 1 : id}`)))),
  // The near miss has the anycast flag.
  'duplicate-address': (bad) => [1, 2].map((id) => router(id, loopback(1, tlv(4, bad ? '20' : '08')))),
  'topology-mismatch': (bad) => [
    router(1, tlv(229, u16(0), u16(2)), inTopology2(1), bad ? '' : ipv6(1)),
    router(2, ipv6(2)),
  ],
  'metric-style-mismatch': (bad) => [
    router(1, tlv(2, '00', '0a808080', node(2)), bad ? '' : neighbor(2, 10)),
    router(2, neighbor(1, 10)),
  ],
  'overloaded-transit': (bad) => [
    linked(1, bad ? [2] : [2, 3]),
    linked({ id: 2, bits: OVERLOADED }, [1, 3]),
    linked(3, bad ? [2] : [1, 2]),
  ],
  // Only the way back is unusable.
  'network-split': (bad) => [linked(1, [2]), linked(2, [], neighbor(1, bad ? 0xffffff : 0xfffffe))],
  'area-split': (bad) =>
    [[2], [1], [4], [3]].map((others, i) =>
      linked(
        { id: i + 1, level: 1, area: bad || i < 2 ? '490001' : '490002' },
        others,
        i % 2 ? reach('10.9.0.0/24', 1) : '',
      ),
    ),
  'flex-algo-split': (bad) =>
    [[2], [1, 3], [2]].map((others, i) =>
      linked(
        i + 1,
        others,
        capability(tlv(19, i === 1 && bad ? '00' : '0080'), tlv(26, '80000000')),
        i === 1 ? '' : locator(`fc00:0:${i + 1}::/48`, { algorithm: 128 }),
      ),
    ),
  'area-without-exit': (bad) => twoAreas(bad ? 3 : ATTACHED),
  'prefix-not-leaked': (bad) => twoAreas(ATTACHED, bad ? '' : reach('10.0.0.0/24', 1)),
  // In the near miss, the direct link is the shorter one.
  'transit-without-family': (bad) => [
    linked(1, [2], ipv6(1), neighbor(3, bad ? 20 : 19)),
    linked(2, [1, 3], tlv(129, 'cc')),
    linked(3, [2], ipv6(3), neighbor(1, bad ? 20 : 19)),
  ],
  'transit-without-sr': (bad) => [
    router(1, capability(srgb), loopback(1, prefixSid(1)), neighbor(2, 10)),
    linked(2, [1, 3], capability(bad ? '' : srgb)),
    router(3, capability(srgb), loopback(3, prefixSid(3)), neighbor(2, 10)),
  ],
};
