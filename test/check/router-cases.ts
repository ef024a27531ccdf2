// A router against itself and against its peers. Each makes a capture with the fault, or with `false` the near miss.
import { p2pHello, router } from '../support/network.js';
import {
  capability,
  endSid,
  ip,
  locator,
  lsp,
  neighbor,
  node,
  reach,
  structure,
  tlv,
  u24,
  u32,
} from '../support/wire.js';
import { every, upHellos } from './link-cases.js';
import { linked } from './network-cases.js';

const srgb = tlv(2, 'c0', u24(100), tlv(1, u24(16000)));
const inBlock = (id, block) =>
  router(id, locator(`${block}:${id}::/48`, {}, endSid(`${block}:${id}::`, 43, structure(32, 16, 0, 80))));
const narrow = (to, metric) => tlv(2, '00', metric, '808080', node(to));

export const ROUTER_CASES = {
  'loopback-not-advertised': (bad) => [
    linked(2, []),
    linked(3, []),
    router(1, capability(), reach(bad ? '10.1.0.0/24' : '192.0.2.1/32', 1)),
  ],
  'capability-unused': (bad) =>
    capability(srgb) + reach('10.0.0.1/32', 1, bad ? [] : [tlv(3, '4000', u32(1))]),
  'hello-differs-from-lsp': (bad) => [
    router(1, tlv(129, bad ? 'cc' : 'cc8e')),
    ...every(10, 5, () => upHellos(tlv(129, 'cc8e'), tlv(129, 'cc8e'))),
  ],
  'fragments-exhausted': (bad) => [
    router(1),
    ...Array.from({ length: bad ? 255 : 254 }, (_, i) => lsp({ fragment: i + 1 })),
  ],
  'metric-clamped': (bad) => narrow(2, '3f') + neighbor(2, bad ? 64 : 63),
  'differs-from-peers': (bad) => [
    inBlock(1, 'fc00:0'),
    inBlock(2, 'fc00:0'),
    inBlock(3, bad ? 'fc00:1' : 'fc00:0'),
  ],
  'duplicate-subnet': (bad) =>
    [[2], [1, 5], [5, 4], [3], [2, 3]].map((others, i) =>
      linked(i + 1, others, i < 4 ? reach(`10.9.${bad ? 0 : i >> 1}.0/24`, 1) : ''),
    ),
  // RFC 9929 §3.2: the U flag counts only with a metric above 0xFE000000.
  'prefix-unreachable': (bad) => reach('10.9.0.0/24', bad ? 0xfe000001 : 0xfe000000, [tlv(4, '04')]),
  'global-address-in-hello': (bad) => [p2pHello(1, {}, tlv(232, ip(bad ? '2001:db8::1' : 'fe80::1')))],
};
