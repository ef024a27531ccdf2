// What a receiver ignores, refuses or prefers. The right results are from the RFCs.
import { describe } from 'vitest';
import { router } from '../support/network.js';
import * as wire from '../support/wire.js';
import {
  asla,
  attributes,
  caps,
  costs,
  DOWN,
  draftCapability,
  draftEntry,
  draftFunction,
  fad,
  finds,
  FLEX,
  flex,
  hopHas,
  ipAlgorithm,
  IPV4,
  IPV6,
  levels,
  links,
  links2,
  located,
  loopback,
  mapping,
  noPath,
  OVERLOADED,
  prefixSid,
  reach2,
  routes,
  row,
  says,
  sidsOf,
  sr,
  srgb,
  srv6,
  testAll,
  topologies,
} from './receiving.js';

const {
  endSid,
  endXSid,
  f32,
  ip,
  locator,
  lsp,
  neighbor,
  neighborEntry,
  node,
  prefix,
  reach,
  sized,
  structure,
  system,
  tlv,
  u16,
  u24,
  u32,
  u8,
} = wire;

describe('definitions of a Flex-Algorithm', () => {
  const flexLoopback = (id, ...more) => loopback(id, prefixSid(id, '40', 128), ...more);
  /** r3 would win with a metric that no link has. */
  const rival = (r2Header, metric) => [
    router(1, flex(1, fad(1)), links(2)),
    router(r2Header, flex(2), links(1), neighbor(3, metric), flexLoopback(2)),
    router(3, flex(3, fad(200, 2)), neighbor(2, metric)),
  ];
  const over = (definition, ...subTlvs) => [
    router(1, flex(1, definition), neighbor(2, 10, ...subTlvs)),
    router(2, flex(2), neighbor(1, 10, ...subTlvs), flexLoopback(2)),
  ];
  const exclude = tlv(1, u32(1));
  const red = tlv(3, u32(1));
  const te = (metric) => tlv(18, u24(metric));
  const bandwidth = tlv(9, f32(1000));
  const leaked = (flags, ...subTlvs) =>
    row(
      flex(1, fad(1, 0, tlv(4, '80'))),
      flex(2) + reach('10.0.0.9/32', 1, [prefixSid(9, flags, 128), ...subTlvs]),
    );
  const fapm = (metric) => tlv(6, '80', u32(metric));
  testAll({
    'one behind an overloaded router is not used': [
      rival({ id: 2, bits: OVERLOADED }, 10),
      costs('r2', 10, FLEX),
    ],
    'one behind a link of the maximum metric is not used': [rival(2, 0xffffff), costs('r2', 10, FLEX)],
    'one that can be reached is used': [rival(2, 10), noPath('r2', /TE default metric/, FLEX)],
    'that of an overloaded router is used': [
      [
        router(1, flex(1, fad(1)), links(2)),
        router({ id: 2, bits: OVERLOADED }, flex(2, fad(9, 2)), links(1)),
      ],
      noPath('r2', /TE default/, FLEX),
    ],
    'one that was leaked down is not the carrier’s': [
      row(flex(1, fad(1)), flex(2) + tlv(242, ip('192.0.2.9'), '03', fad(200, 2))),
      costs('r2', 10, FLEX),
    ],
    'a repeated constraint voids it, so the next wins': [
      row(flex(1, fad(1)), flex(2, fad(200, 2, exclude, exclude))),
      costs('r2', 10, FLEX),
    ],
    'of a split one, the lowest fragment counts': [
      [
        ...over(fad(1, 0, tlv(1, u32(2))), asla(red)),
        lsp({ id: 1, fragment: 1 }, caps(1, fad(1, 0, exclude))),
      ],
      costs('r2', 10, FLEX),
    ],
    'an unknown flag stops the algorithm': [over(fad(1, 0, tlv(4, '0001'))), noPath('r2', /flag/, FLEX)],
    'a zero reference bandwidth is ignored, and thresholds beside it count': [
      over(fad(1, 3, tlv(8, '00', f32(0), f32(0)), tlv(9, '00', f32(1), u24(7))), asla(bandwidth)),
      costs('r2', 7, FLEX),
    ],
    'colours of another application do not count': [
      over(fad(1, 0, exclude), tlv(16, '0100 40', red)),
      costs('r2', 10, FLEX),
    ],
    'colours for any application count': [
      over(fad(1, 0, exclude), tlv(16, '0000', red)),
      noPath('r2', /exclude/, FLEX),
    ],
    'those for any application yield': [
      over(fad(1, 2), tlv(16, '0000', te(5)), asla(te(7))),
      costs('r2', 7, FLEX),
    ],
    'of two values, the first counts': [
      over(fad(1, 2), asla(te(5)), asla(te(7))),
      costs('r2', 5, FLEX),
      says(/asla-conflict/),
    ],
    'two values for any application conflict': [
      over(fad(1, 2), tlv(16, '0000', te(5)), tlv(16, '0000', te(7))),
      costs('r2', 5, FLEX),
      says(/asla-conflict/),
    ],
    'two values for a user’s application conflict': [
      over(fad(1), tlv(16, '0001 80', te(5)), tlv(16, '0001 c0', te(7))),
      says(/asla-conflict/),
    ],
    'two Generic Metrics of one type conflict': [
      over(fad(1, 128), asla(tlv(17, '80', u24(5))), asla(tlv(17, '80', u24(7)))),
      costs('r2', 5, FLEX),
      says(/asla-conflict/),
    ],
    'two Generic Metrics of two types do not': [
      over(fad(1, 129), asla(tlv(17, '80', u24(5))), asla(tlv(17, '81', u24(7)))),
      costs('r2', 7, FLEX),
      finds(),
    ],
    'one L flag sets it for the application': [
      over(fad(1, 2), te(3), asla(te(5)), tlv(16, '8100 10')),
      costs('r2', 3, FLEX),
    ],
    'two maximum bandwidths void each other': [
      over(fad(1, 0, tlv(6, f32(5000))), asla(bandwidth), tlv(16, '0100 40', tlv(9, f32(2000)))),
      costs('r2', 10, FLEX),
    ],
    'a mask of 9 octets voids the ASLA': [
      over(fad(1, 0, exclude), tlv(16, '0900 10', '00'.repeat(8), red)),
      costs('r2', 10, FLEX),
    ],
    'the SRLG TLVs of a link differ in the L flag': [
      [
        router(
          1,
          ...['01', '81'].map((length) => tlv(238, node(2), length, '00 10', sized(tlv(6, ip('10.1.0.1'))))),
        ),
      ],
      says(/asla-conflict/),
    ],
    'attributes in TLV 23 count': [
      [...over(fad(1, 0, exclude)), lsp({ id: 1, fragment: 1 }, tlv(23, neighborEntry(2, 10, asla(red))))],
      noPath('r2', /exclude/, FLEX),
    ],
    'a leaked prefix without its prefix metric': [leaked('e0'), noPath('10.0.0.9', /prefix metric/, FLEX)],
    'a prefix metric above the maximum': [
      leaked('e0', fapm(0xfe000001)),
      noPath('10.0.0.9', /4261412865/, FLEX),
    ],
    'the attribute flags overrule the R flag': [
      leaked('e0', attributes('20'), fapm(100)),
      routes('10.0.0.9/32', '11 r2', FLEX),
    ],
    'the X attribute counts in TLV 135': [
      leaked('00', attributes('80'), fapm(100)),
      routes('10.0.0.9/32', '110 r2', FLEX),
    ],
    'a prefix metric on an own prefix': [
      leaked('40', fapm(100)),
      routes('10.0.0.9/32', '11 r2', FLEX),
      says(/prefix-metric-misplaced/),
    ],
    'a prefix without a SID of the algorithm': [
      row(flex(1, fad(1)), flex(2) + loopback(2, prefixSid(2))),
      noPath('10.0.0.2', /r2 advertises .* no SID of algorithm 128/, FLEX),
    ],
  });
});

describe('prefixes and locators of an algorithm', () => {
  const both = (id, ...more) => srv6(id, tlv(19, '0080'), tlv(29, '80'), ...more);
  const flexLocator = locator('fc00:0:2::/48', FLEX, endSid('fc00:0:2::'));
  testAll({
    'an ordinary prefix that is not routed does not outrank a locator': [
      row(both(1, fad(1)), both(2) + flexLocator + reach('fc00:0:2::/48', 0xffffffff)),
      routes('fc00:0:2::/48', '10 r2', FLEX),
      costs('fc00:0:2::', 10),
    ],
    'nor does that of a router that cannot be reached': [
      [...row(both(1, fad(1)), both(2) + ipAlgorithm('10.9.0.0/16')), router(9, reach('10.9.0.0/16', 1))],
      routes('10.9.0.0/16', '11 r2', FLEX),
    ],
    'TLV 236 outranks TLV 127': [
      row(both(1, fad(1)), both(2) + ipAlgorithm('2001:db8::/48'), reach('2001:db8::/48', 5)),
      routes('2001:db8::/48', '25 r2', FLEX),
    ],
    'a locator and TLV 127 void each other': [
      row(both(1, fad(1)), both(2) + flexLocator, both(3) + ipAlgorithm('fc00:0:2::/48')),
      routes('fc00:0:2::/48', undefined, FLEX),
      sidsOf('r2', '!fc00:0:2::'),
    ],
    'of one router’s two, the first counts': [
      row(both(1, fad(1)), both(2) + ipAlgorithm('10.9.0.0/16', 128, 7) + ipAlgorithm('10.9.0.0/16', 128, 1)),
      routes('10.9.0.0/16', '17 r2', FLEX),
    ],
    'algorithm 5 voids the TLV': [
      row(both(1, fad(1)), both(2) + ipAlgorithm('10.9.0.0/16', 5)),
      noPath('10.9.0.1', /receivers ignore/, FLEX),
    ],
    'a router that is in the algorithm for SR alone carries no plain IP': [
      row(both(1, fad(1)), flex(2), both(3) + ipAlgorithm('10.9.0.0/16')),
      noPath('10.9.0.1', /r2 does not take part/, FLEX),
    ],
    'a source that is in the algorithm for SR alone': [
      row(flex(1, fad(1)), both(2) + ipAlgorithm('10.9.0.0/16')),
      noPath('10.9.0.1', /r1 does not take part/, FLEX),
    ],
    'a locator with two algorithms': [
      row(both(1, fad(1)), both(2) + flexLocator + locator('fc00:0:2::/48', {})),
      noPath('fc00:0:2::', /algorithms 128 and 0/),
    ],
    'a locator of an algorithm that nobody has': [
      row(srv6(1), srv6(2) + locator('fc00:0:2::/48', { algorithm: 5 }, endSid('fc00:0:2::'))),
      routes('fc00:0:2::/48', undefined),
      noPath('fc00:0:2::', /algorithm 5/),
    ],
    'a locator of 0 bits voids its whole TLV': [
      row('', srv6(2) + tlv(27, '0000', u32(0), '0000', prefix('fc00:0:2::/48'), '00', u32(0), '0000 00 00')),
      routes('fc00:0:2::/48', undefined),
    ],
  });
});

describe('the SIDs of a hop', () => {
  const own = endSid('fc00:0:2::');
  const draft = (...entries) => row('', caps(2, draftCapability()) + tlv(27, ...entries));
  const end = draftFunction(1);
  const withEndX = (sid) => [router(1, srv6(1), located(1), neighbor(2, 10, sid)), router(2, links(1))];
  testAll({
    'End.DT6 is no Node SID': [
      row('', srv6(2) + located(2, { sids: endSid('fc00:0:2:1::', 18) + own })),
      hopHas('nodeSid', 'fc00:0:2::'),
    ],
    'End with USD is one': [
      row('', srv6(2) + located(2, { sids: endSid('fc00:0:2::', 28) })),
      hopHas('nodeSid', 'fc00:0:2::'),
    ],
    'a leaked locator has none': [
      row('', srv6(2) + located(9, { flags: '40' }) + located(2)),
      hopHas('nodeSid', 'fc00:0:2::'),
    ],
    'an anycast locator has none': [
      row('', srv6(2) + located(9, { flags: '08' }) + located(2)),
      hopHas('nodeSid', 'fc00:0:2::'),
    ],
    'the A flag of TLV 236 wins': [
      row('', srv6(2) + located(9, { twin: '08' }) + located(2)),
      hopHas('nodeSid', 'fc00:0:2::'),
    ],
    'the R flag of TLV 236 wins': [
      row('', srv6(2) + located(9, { flags: '', twin: '40' }) + located(2)),
      hopHas('nodeSid', 'fc00:0:2::'),
    ],
    'another border router’s copy does not make it anycast': [
      [
        ...row('', srv6(2) + located(2), located(2, { flags: '40' })),
        router({ id: 2, level: 1 }, links(3), srv6(2), located(2)),
        router({ id: 3, level: 1 }, links(2)),
      ],
      hopHas('nodeSid', 'fc00:0:2::'),
    ],
    'a Prefix-SID without N is none': [
      row('', sr(2) + loopback(2, prefixSid(2, '00'))),
      hopHas('nodeSid', undefined),
    ],
    'the attribute flags overrule N': [
      row(
        '',
        sr(2) +
          loopback(9, prefixSid(9), attributes('00')) +
          loopback(2, prefixSid(2, '00'), attributes('20')),
      ),
      hopHas('nodeSid', 16002),
    ],
    'N on a subnet is ignored': [
      row('', sr(2) + reach('10.9.0.0/24', 1, [prefixSid(9)]) + loopback(2, prefixSid(2))),
      hopHas('nodeSid', 16002),
    ],
    'N beside A is ignored': [
      row('', sr(2) + loopback(9, prefixSid(9), attributes('28')) + loopback(2, prefixSid(2))),
      hopHas('nodeSid', 16002),
    ],
    'another router’s A flag makes it anycast': [
      row(
        '',
        sr(2) + loopback(9, prefixSid(9)) + loopback(2, prefixSid(2)),
        sr(3) + loopback(9, prefixSid(9, '00'), attributes('08')),
      ),
      hopHas('nodeSid', 16002),
    ],
    'a shared address with N yields to an own one': [
      row(
        '',
        sr(2) + loopback(9, prefixSid(9)) + loopback(2, prefixSid(2)),
        sr(3) + loopback(9, prefixSid(9)),
      ),
      hopHas('nodeSid', 16002),
    ],
    'V without L voids it': [
      row('', sr(2) + loopback(2, tlv(3, '48 00', u24(16002)))),
      hopHas('nodeSid', undefined),
      sidsOf('r2', '!16002'),
    ],
    'a leaked SID of the draft is none': [
      draft(draftEntry('fc00::9', '80', end), draftEntry('fc00::2', '00', end)),
      hopHas('nodeSid', 'fc00::2'),
    ],
    'nor is an anycast one': [
      draft(draftEntry('fc00::9', '00', end, attributes('08')), draftEntry('fc00::2', '00', end)),
      hopHas('nodeSid', 'fc00::2'),
    ],
    'nor its End.DT6': [
      draft(draftEntry('fc00::9', '00', draftFunction(4)), draftEntry('fc00::2', '00', end)),
      hopHas('nodeSid', 'fc00::2'),
    ],
    'nor one without a function': [
      draft(draftEntry('fc00::9', '00'), draftEntry('fc00::2', '00', end)),
      hopHas('nodeSid', 'fc00::2'),
    ],
    'End.X of another algorithm than its locator': [
      withEndX(endXSid('fc00:0:1:1::', 5, 1)),
      hopHas('linkSid', undefined),
    ],
    'End.X with two structures': [
      withEndX(endXSid('fc00:0:1:1::', 5, 0, structure(32, 16, 16, 0), structure(32, 16, 16, 0))),
      hopHas('linkSid', undefined),
    ],
    'End.DX6 is no Link SID': [
      withEndX(endXSid('fc00:0:1:6::', 16) + endXSid('fc00:0:1:1::')),
      hopHas('linkSid', 'fc00:0:1:1::'),
    ],
    'an End.X SID on a LAN names no neighbor': [
      [
        router(1, srv6(1), located(1), neighbor([2, 1], 10, endXSid('fc00:0:1:1::'))),
        router(2, links([2, 1])),
        lsp({ id: [2, 1] }, neighbor(1, 0), neighbor(2, 0)),
      ],
      hopHas('linkSid', undefined),
    ],
    'a second SRGB does not stand in for a void one': [
      row('', caps(2, srgb(5), srgb()) + loopback(2, prefixSid(2))),
      sidsOf('r2', '2'),
    ],
    'the second algorithm list is ignored': [
      row('', caps(2, srgb(), tlv(19, '00'), tlv(19, '0001')) + loopback(2, prefixSid(2, '40', 1))),
      sidsOf('r2', '!16002'),
    ],
    'of two prefixes with one index, the lower has the label': [
      row(sr(1) + loopback(1, prefixSid(7)), sr(2) + loopback(2, prefixSid(7))),
      hopHas('nodeSid', undefined),
    ],
  });
});

describe('mapping servers', () => {
  testAll({
    'a prefix’s own SID beats a range': [
      row(sr(1) + loopback(2, prefixSid(2)), sr(2) + mapping('10.0.0.1/32', 101, 4)),
      finds(),
    ],
    'the preferred server’s range beats part of another': [
      row(sr(1, tlv(24, 'c8')) + mapping('10.0.0.1/32', 101, 4), sr(2) + mapping('10.0.0.2/32', 202)),
      finds(),
    ],
    'equal servers that differ': [
      row(sr(1) + mapping('10.0.0.1/32', 101, 4), sr(2) + mapping('10.0.0.2/32', 202)),
      finds('warning sr-prefix-sid-conflict r2'),
    ],
    'preference 0': [row('', sr(2, tlv(24, '00')) + mapping('10.0.0.1/32', 101)), sidsOf('r2', '!16101')],
    'a range that runs out of the SRGB': [
      row('', sr(2) + mapping('10.0.0.1/32', 998, 4)),
      finds('warning sr-index-out-of-range r2'),
    ],
    'a range that runs out of addresses': [
      row('', sr(2) + mapping('255.255.255.254/32', 1, 4)),
      finds('warning invalid-value r2'),
    ],
  });
});

describe('families and topologies', () => {
  const v6 = (id) => reach(`2001:db8::${id}/128`, 1);
  const dual = tlv(129, 'cc8e');
  const inBoth = (id, others, entry = 2, bits = 3) =>
    router(
      { id, bits },
      dual,
      topologies(0, entry),
      links(...others),
      links2(...others),
      loopback(id),
      reach2(`2001:db8::${id}/128`),
    );
  testAll({
    'IPv4 over a router without it': [
      row(IPV4 + loopback(1), IPV6, IPV4 + loopback(3)),
      noPath('10.0.0.3', /r2 does not support IPv4/),
      finds('warning transit-without-family r2'),
    ],
    'a router behind one that has none of their families': [
      row(IPV6 + v6(1), IPV4, IPV6 + v6(3)),
      noPath('r3', /r2 does not support IPv6/),
    ],
    'a router behind one that has one of them': [
      row(dual, IPV6, dual + v6(3) + loopback(3)),
      costs('r3', 20),
    ],
    'a router with no address of that one': [
      row(dual, IPV4, dual + v6(3)),
      noPath('r3', /r2 does not support IPv6/),
    ],
    'a router that has the family in another topology': [
      [inBoth(1, [2]), router(2, dual, links(1), v6(2))],
      noPath('r2', /r2 .*topology/),
    ],
    'a router is reached in the topology of the family': [
      [
        router(1, IPV6, topologies(0, 2), neighbor(2, 5), links2(2)),
        router(
          2,
          IPV6,
          topologies(0, 2),
          neighbor(1, 5),
          links2(1),
          srv6(2),
          locator('fc00:0:2::/48', { mt: 2 }, endSid('fc00:0:2::')),
        ),
      ],
      costs('r2', 10),
      hopHas('nodeSid', 'fc00:0:2::'),
    ],
    'single-topology IPv6 over a router that has it in topology 2': [
      [router(1, dual, links(2), v6(1)), inBoth(2, [1, 3]), router(3, dual, links(2), v6(3))],
      noPath('2001:db8::3', /r2 routes that family in topology 2/),
    ],
    'the header’s overload bit is for topology 0': [
      [inBoth(1, [2]), inBoth(2, [1, 3], 2, OVERLOADED), inBoth(3, [2])],
      costs('2001:db8::3', 21),
      noPath('10.0.0.3', /overloaded/),
    ],
    'that of TLV 229 for its own': [
      [inBoth(1, [2]), inBoth(2, [1, 3], 0x8002), inBoth(3, [2])],
      costs('10.0.0.3', 21),
      noPath('2001:db8::3', /overloaded/),
    ],
    'TLV 229 outside fragment 0 is ignored': [
      [
        inBoth(1, [2]),
        router(2, links(1), links2(1), reach2('2001:db8::2/128')),
        lsp({ id: 2, fragment: 1 }, topologies(0, 2)),
      ],
      noPath('2001:db8::2', /TLV 229/),
    ],
    'TLV 237 for topology 0 is ignored': [
      row('', tlv(237, u16(0), u32(1), '00', prefix('2001:db8::2/128'))),
      noPath('2001:db8::2', /topology 0/),
    ],
    'TLV 222 for topology 0 is ignored': [
      [router(1, tlv(222, u16(0), neighborEntry(2, 10))), router(2, links(1))],
      noPath('r2', /topology 0/),
    ],
    'IPv4 in topology 2 is no route': [
      [inBoth(1, [2]), inBoth(2, [1]), lsp({ id: 2, fragment: 1 }, tlv(235, u16(2), u32(1), '08 0b'))],
      noPath('11.0.0.1', /topology 2/),
    ],
    'a router in topology 2 alone, from one without it': [
      [router(1, dual, links(2)), inBoth(2, [1, 3]), router(3, IPV6, topologies(2), links2(2))],
      noPath('r3', /topology/),
    ],
    'a border router without IPv6 drops what its default route draws': [
      levels(dual + v6(1), IPV4, IPV4, dual + v6(3)),
      noPath('2001:db8::3', /r2 does not support IPv6/),
    ],
    ...Object.fromEntries(
      [
        '224.0.0.0/24',
        '0.1.0.0/16',
        '255.255.255.255/32',
        '169.254.1.0/24',
        'ff02::/16',
        '::1/128',
        '::ffff:a00:0/104',
      ].map((cidr) => [
        `${cidr} is no route`,
        [row('', reach(cidr, 1)), noPath(cidr, /martian/), finds('warning martian-prefix r2')],
      ]),
    ),
    'half of all addresses is a route': [
      row('', reach('0.0.0.0/1', 1)),
      routes('0.0.0.0/1', '11 r2'),
      finds(),
    ],
    'a default route does not carry a martian': [
      row('', reach('0.0.0.0/0', 1)),
      noPath('127.0.0.1', /loopback/),
    ],
    'bits past a prefix’s length are ignored': [
      row('', tlv(135, u32(1), '14 0a09ff')),
      routes('10.9.240.0/20', '11 r2'),
    ],
  });
});

describe('metrics and levels', () => {
  const narrow = (type, metric, address = '10.9.0.0') =>
    tlv(type, u8(metric), '808080', ip(address), 'ffff0000');
  const extended = (...tlvs) =>
    lsp({ id: 9 }, wire.area(), tlv(24, system(2), '00'), neighbor(2, 0xfffffe), ...tlvs);
  testAll({
    'a link of the maximum metric': [
      [router(1, neighbor(2, 0xffffff)), router(2, links(1), loopback(2))],
      noPath('10.0.0.2', /maximum metric/),
    ],
    'a locator above the maximum metric': [
      row('', locator('fc00:0:2::/48', { metric: 0xfe000001 })),
      noPath('fc00:0:2::1', /above the maximum/),
    ],
    'a path costs no more than the maximum': [
      row('', reach('::/0', 0xfe000000)),
      routes('::/0', '4261412864 r2'),
    ],
    'a path over an IPv6 default route': [row('', '', reach('::/0', 100)), costs('2001:db8::9', 120)],
    'a path out of the area': [levels('', '', '', loopback(3)), costs('10.0.0.3', 21)],
    'a path out of the area to a default route': [
      levels('', '', '', reach('0.0.0.0/0', 100)),
      costs('192.0.2.99', 120),
    ],
    'a border router that does not leak': [
      levels(loopback(1), '', '', ''),
      noPath('10.0.0.1', /r2 does not leak/, { from: 'r3' }),
      noPath('r1', /r2 does not leak/, { from: 'r3' }),
    ],
    'a border router that leaks with too high a metric': [
      levels(loopback(1), '', reach('10.0.0.1/32', 0xffffffff), ''),
      noPath('10.0.0.1', /above the maximum/, { from: 'r3' }),
    ],
    'the D bit in level 2 is ignored': [
      row('', reach('10.9.0.0/16', 1, [], DOWN), reach('10.9.0.0/16', 1)),
      routes('10.9.0.0/16', '11 r2'),
    ],
    'TLV 128 with an external metric': [row('', narrow(128, 0x41)), noPath('10.9.0.1', /external metric/)],
    'TLV 130 with an internal metric equals TLV 128': [
      row('', narrow(130, 1), narrow(128, 1)),
      routes('10.9.0.0/16', '11 r2'),
    ],
    'TLV 23 makes no adjacency': [
      [router(1, tlv(23, neighborEntry(2, 10))), router(2, links(1))],
      noPath('r2', /two-way/),
    ],
    'the overload bit outside fragment 0 is ignored': [
      [...row('', '', ''), lsp({ id: 2, fragment: 1, bits: OVERLOADED })],
      costs('r3', 20),
    ],
    'a prefix in an extended LSP': [
      [...row('', neighbor(9, 0)), extended(loopback(9))],
      routes('10.0.0.9/32', '11 r2'),
      finds(),
    ],
    'that of an overloaded router is not reached': [
      [
        router(1, links(2)),
        router({ id: 2, bits: OVERLOADED }, links(1), neighbor(9, 0)),
        extended(loopback(9)),
      ],
      noPath('10.0.0.9', /overloaded/),
    ],
    'an extended LSP makes no adjacency': [
      [...row('', neighbor(9, 0)), extended(links(3)), router(3, links(2))],
      noPath('r3', /extended LSP/),
    ],
    'a prefix of a pseudonode': [
      [
        router(1, links([2, 1])),
        router(2, links([2, 1])),
        lsp({ id: [2, 1] }, neighbor(1, 0), neighbor(2, 0), loopback(9)),
      ],
      routes('10.0.0.9/32', undefined),
    ],
  });
});

describe('purges', () => {
  const signed = tlv(10, '36', '00'.repeat(16));
  const purged = (held, ...tlvs) => [...row('', held), lsp({ id: 2, sequence: 2, lifetime: 0 }, ...tlvs)];
  const originator = tlv(13, '01', system(1));
  const stays = costs('r2', 10);
  const goes = routes('10.0.0.2/32', undefined);
  testAll({
    'with a body': [purged(signed, signed, links(1)), stays],
    'with an unknown TLV': [purged(signed, signed, tlv(200, '00')), stays],
    'with an unknown TLV and its originator': [
      purged(signed + loopback(2), signed, originator, tlv(200, '00')),
      goes,
    ],
    'with a hostname': [purged(signed + loopback(2), signed, originator, wire.hostname('r1')), goes],
    'with a body, where nothing is authenticated': [purged(loopback(2), links(1)), goes],
    'with a password in place of the digest': [purged(signed, tlv(10, '01', wire.text('example'))), stays],
  });
});
