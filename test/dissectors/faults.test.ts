// What one PDU can get wrong. Each case is constructed from the section that its diagnostic has to cite.
import { describe, expect, test } from 'vitest';
import { withContainers } from '../../dissectors/core/registry.js';
import { coverageFault, dissected, rulesOf, schemaFault } from '../support/dissection.js';
import * as wire from '../support/wire.js';

const { area, capability, endSid, endXSid, f32, hostname, ip, locator, lsp, neighbor, node, pdu, prefix } =
  wire;
const { reach, sized, structure, system, text, tlv, u16, u24, u32, u8 } = wire;

const CRH = 'draft-bonica-lsr-crh-isis-extensions-05';
const SRV6 = 'draft-bashandy-isis-srv6-extensions-01';
const LAN = [2, 1];

const hello = (...tlvs) => pdu(17, `03 ${system(1)} 001e`, '01', tlvs);
const lanHello = (level, circuitType, ...tlvs) =>
  pdu(14 + level, `${u8(circuitType)} ${system(1)} 001e`, `40 ${node(LAN)}`, tlvs);
const csnp = (from, to, ...tlvs) => pdu(25, '', `${node(1)} ${node(from)}00 ${node(to)}00`, tlvs);
const purge = (...tlvs) => lsp({ lifetime: 0 }, ...tlvs);
const scoped = (scope, ...tlvs) =>
  wire.setChecksum(pdu(10, '', `04b0 ${system(1)} 0000 ${u32(1)} 0000 03`, tlvs, scope));
const link = (...subTlvs) => neighbor(2, 1, ...subTlvs);
const host = (...subTlvs) => reach('10.0.0.1/32', 1, subTlvs);
const flooded = (flags, ...subTlvs) => tlv(242, u32(1), flags, ...subTlvs);
const block = (type, ...ranges) =>
  tlv(type, '00', ...ranges.map(([label, size]) => u24(size) + tlv(1, u24(label))));
const binding = (flags, range, sidFlags = '00') =>
  tlv(149, flags, '00', u16(range), prefix('10.0.0.1/32'), tlv(3, sidFlags, '00', u32(100)));
const uN = (sid, ...lengths) => locator('fc00::/32', {}, endSid(sid, 43, structure(...lengths)));
const draftSid = (code) => `00 ${prefix('fc00::1/128')} ${sized(tlv(5, '00', u16(code)))}`;
const asla = (masks, ...attributes) => tlv(16, masks, ...attributes);
const bundle = (to, members, ...subTlvs) =>
  tlv(25, node(to), '00', sized(u8(members.length), ...members.map(u32), ...subTlvs));
const bier = (...encapsulations) =>
  tlv(
    32,
    '000000 0001',
    ...encapsulations.map(([code, label, maxSet = 0]) => tlv(1, u8(maxSet), u24((code << 20) | label))),
  );
const interAs = (routerId, flags, ...subTlvs) => tlv(141, ip(routerId), u24(1), flags, sized(...subTlvs));
const [remoteAs, remoteAsbr] = [tlv(24, u32(65001)), tlv(25, ip('192.0.2.9'))];
const pceAddress = tlv(1, '01', ip('192.0.2.1'));
const pce = (scope, ...more) => tlv(5, pceAddress, tlv(2, scope, '0000'), ...more);
const appSrlg = (masks, identifiers, srlgs = '') => tlv(238, node(2), masks, sized(...identifiers), srlgs);
const ipv6Srlg = (flags, address) => tlv(139, node(2), flags, ip(address), u32(1));
const fingerprint = (flags, size = 32) => tlv(15, flags, '5a'.repeat(size));
const md5 = tlv(10, '36', 'ab'.repeat(16));
const twice = (hex) => hex + hex;

function marked(value, found = []) {
  if (typeof value !== 'object' || value === null) return found;
  if (value.ignored) found.push(value);
  for (const child of Object.values(value)) marked(child, found);
  return found;
}

/** Each case: what is wrong; the PDU with the fault, or with `false` a sound one; rule and section; what is ignored. */
function faults(title, cases) {
  describe(title, () => {
    test.each(cases.map(([name, make, expected, ...ignored]) => [name, { make, expected, ignored }]))(
      '%s',
      (_, { make, expected, ignored }) => {
        const [bad, sound] = [true, false]
          .map(make)
          .map((made) => dissected(typeof made === 'string' ? lsp({}, made) : made).record);
        expect([...new Set(bad.diagnostics.map(({ rule, reference }) => `${rule} ${reference}`))]).toEqual([
          expected,
        ]);
        expect(bad.diagnostics.map(({ message }) => message).join()).not.toMatch(
          /undefined(?! flags)|NaN|\[object/,
        );
        expect(marked(bad).map(({ pdu, type }) => (pdu ? 'PDU' : type))).toEqual(ignored);
        for (const { offset } of marked(bad.tlvs))
          expect(bad.diagnostics.map((each) => each.offset)).toContain(offset);
        expect(schemaFault(bad)).toBeUndefined();
        expect([sound.diagnostics, marked(sound)]).toEqual([[], []]);
      },
    );
  });
}

// prettier-ignore
faults('headers', [
  ['sequence 0, which a purge may have', (bad) => lsp({ sequence: 0, lifetime: bad ? 9 : 0 }), 'invalid-header ISO 10589 §7.3.16.1'],
  ['the last sequence number', (bad) => lsp({ sequence: 0xffffffff - !bad }), 'invalid-header ISO 10589 §7.3.16.1'],
  ['attached on a level-1 router', (bad) => lsp({ level: 1, bits: bad ? 0x09 : 0x0b }), 'invalid-header ISO 10589 §7.2.9.2'],
  ['attached, but not on its pseudonode', (bad) => lsp({ level: 1, bits: 0x09, id: bad ? 1 : LAN }), 'invalid-header ISO 10589 §7.2.9.2'],
  ['attached in a topology', (bad) => lsp({ level: 1, bits: bad ? 1 : 3 }, tlv(229, '4002')), 'invalid-value RFC 5120 §4, ISO 10589 §7.2.9.2'],
  ['attached for another metric alone', (bad) => lsp({ level: 1, bits: bad ? 0x43 : 0x4b }), 'no-effect ISO 10589 §9.8'],
  ['partition repair on a level-1 router', (bad) => lsp({ level: 1, bits: bad ? 0x81 : 0x83 }), 'invalid-header ISO 10589 §7.2.10'],
  ['level 2 from a level-1 router', (bad) => lsp({ level: bad ? 2 : 1, bits: 1 }), 'invalid-header ISO 10589 §9.9'],
  ['IS type 2, which a purge may have', (bad) => lsp({ bits: 2, lifetime: bad ? 9 : 0 }), 'invalid-header ISO 10589 §9.8'],
  ['IS type 0, which later fragments may have', (bad) => lsp({ bits: 0, fragment: bad ? 0 : 1 }), 'invalid-header ISO 10589 §9.8'],
  ['an overloaded pseudonode', (bad) => lsp({ bits: 7, id: bad ? LAN : 1 }), 'no-effect RFC 3719 §12'],
  ['circuit type 0', (bad) => lanHello(1, bad ? 0 : 1), 'discarded-pdu ISO 10589 §9.5', 'PDU'],
  ["a circuit type without the hello's level", (bad) => lanHello(2, bad ? 1 : 3), 'invalid-header ISO 10589 §9.6'],
  ['a CSNP whose range runs backwards', (bad) => csnp(2, bad ? 1 : 2), 'invalid-header ISO 10589 §9.10'],
  ['flooding scope 0', (bad) => scoped(bad ? 0 : 3), 'discarded-pdu RFC 7356 §3.1', 'PDU'],
  ['entries for an unsupported scope', (bad) => pdu(12, '', node(1), [tlv(9)], bad ? 0x83 : 3), 'misplaced-tlv RFC 7356 §3.3'],
]);

// prettier-ignore
faults('SR-MPLS', [
  ['SRGB ranges overlap', (bad) => capability(block(2, [16100 - bad, 100], [16000, 100])), 'unusable-tlv RFC 8660 §2.3', 2],
  ['SRLB ranges overlap', (bad) => capability(block(22, [500, 10], [900, 1], [510 - bad, 5])), 'unusable-tlv RFC 8660 §2.3', 22],
  ['a range of size 0', (bad) => capability(block(2, [16000, bad ? 0 : 1])), 'unusable-tlv RFC 8660 §2.3', 2],
  ['a range with reserved labels', (bad) => capability(block(2, [16 - bad, 100])), 'unusable-tlv RFC 8660 §2.3', 2],
  ['a range past 20 bits', (bad) => capability(block(2, [0xfffff, 1 + bad])), 'unusable-tlv RFC 8660 §2.3', 2],
  ['a range from an index', (bad) => capability(tlv(2, '00', u24(9), tlv(1, (bad ? u32 : u24)(99)))), 'unusable-tlv RFC 8660 §2.3', 2],
  ['a domain-wide SRGB', (bad) => flooded('01', block(bad ? 2 : 22, [16000, 9])), 'tlv-scope RFC 8667 §3.1'],
  ['domain-wide algorithms', (bad) => flooded(bad ? '01' : '00', tlv(19, '00')), 'tlv-scope RFC 8667 §3.2'],
  ['no algorithm 0', (bad) => capability(tlv(19, bad ? '01' : '0100')), 'incomplete-tlv RFC 8667 §3.2'],
  ['L without V, which a mapping server may send', (bad) => (bad ? host(tlv(3, '0400', u32(1))) : binding('00', 4, '04')), 'sr-sid-flags RFC 8667 §2.1.1.1', 3],
  ['a reserved label', (bad) => link(tlv(31, '3000', u24(16 - bad))), 'invalid-value RFC 8660 §2.3'],
  ['a binding of no prefixes', (bad) => binding('00', bad ? 0 : 1), 'invalid-value RFC 8667 §2.4.2'],
  ['a LAN Adj-SID between ASes', (bad) => interAs('1.1.1.1', '00', remoteAs, remoteAsbr, bad ? tlv(32, '3000', system(2), u24(99)) : tlv(31, '3000', u24(99))), 'invalid-value RFC 8667 §2.2.2'],
]);

// prettier-ignore
faults('SRv6', [
  ["structure 0/0/0/0, beside FRR's", (bad) => uN('fc00:0:1::', ...(bad ? [0, 0, 0, 0] : [32, 16, 16, 0])), 'srv6-csid-without-structure RFC 9800 §6.1'],
  ['no block', (bad) => uN('fc00:0:1::', ...(bad ? [0, 48, 0, 80] : [32, 16, 0, 80])), 'srv6-csid-without-structure RFC 9800 §6.1'],
  ['no CSID', (bad) => uN('fc00:0:1::', ...(bad ? [48, 0, 0, 80] : [32, 0, 16, 80])), 'srv6-csid-without-structure RFC 9800 §6.1'],
  ['an argument that is not the rest', (bad) => uN('fc00:0:1::', 32, 16, 16, 64 - bad), 'invalid-value RFC 9800 §6.1'],
  ['CSID 0', (bad) => uN(bad ? 'fc00::' : 'fc00:0:1::', 32, 16, 0, 80), 'invalid-value RFC 9800 §5'],
  ['End.OP outside an End SID', (bad) => (bad ? link(endXSid('fc00::1', 40)) : locator('fc00::/32', {}, endSid('fc00::1', 40))), 'srv6-behavior-unsupported RFC 9352 §7.2, §10'],
  ["the draft's reserved function", (bad) => tlv(27, draftSid(bad ? 0 : 1)), `srv6-behavior-unsupported ${SRV6} §5`],
  ['a function that the draft lacks', (bad) => tlv(27, draftSid(bad ? 5 : 4)), `srv6-behavior-unsupported ${SRV6} §5`],
]);

const onLink = (to, sid) => neighbor(to, 1, tlv(13, ip('2001:db8::2')), sid);
const inBundle = (to, sid) => bundle(to, [1], sid);
const endX = `00 00 00 0005 ${ip('fc00::1')} 00`;

// prettier-ignore
faults('a SID for the other kind of link', [
  [onLink, 2, tlv(43, endX), 'sid-link-kind RFC 9352 §8.1'],
  [onLink, LAN, tlv(44, system(3), endX), 'sid-link-kind RFC 9352 §8.2'],
  [inBundle, 2, tlv(43, endX), 'sid-link-kind RFC 9352 §8.1'],
  [onLink, 2, tlv(31, '3000', u24(99)), 'sid-link-kind RFC 8667 §2.2.1'],
  [onLink, LAN, tlv(32, '3000', system(3), u24(99)), 'sid-link-kind RFC 8667 §2.2.2'],
  [inBundle, 2, tlv(41, '3000', u24(99)), 'sid-link-kind RFC 8668 §4.1'],
  [inBundle, LAN, tlv(42, system(3), '3000', u24(99)), 'sid-link-kind RFC 8668 §4.2'],
  [onLink, 2, tlv(40, draftSid(2)), `sid-link-kind ${SRV6} §6.1`],
  [onLink, LAN, tlv(41, system(3), draftSid(2)), `sid-link-kind ${SRV6} §6.2`],
  [onLink, 2, tlv(45, '0000 0001'), `sid-link-kind ${CRH} §5`],
  [onLink, LAN, tlv(46, '0000', system(3), '0001'), `crh-lan-sid-misplaced ${CRH} §6`],
].map(([place, right, sid, expected]) => [`${expected}, ${place.name}`, (bad) => place(bad ? (right === LAN ? 2 : LAN) : right, sid), expected]));

// prettier-ignore
faults('reserved bits', [
  ['RFC 8667 §2.1', (bit) => host(tlv(3, u8(0x40 | bit), '00', u32(1)))],
  ['RFC 8667 §2.2.1', (bit) => link(tlv(31, u8(0x30 | bit), '00', u24(99)))],
  ['RFC 8667 §2.4', (bit) => binding(u8(bit), 1)],
  ['RFC 8570 §4.1', (bit) => link(tlv(33, u8(0x80 | bit), u24(9)))],
  ['RFC 8570 §4.2', (bit) => link(tlv(34, u32(1), u8(bit), u24(9)))],
  ['RFC 7794 §2.1', (bit) => host(tlv(4, '20', u8(bit)))],
  ['RFC 9479 §4.2', (bit) => link(asla(`0100 ${u8(0x10 | bit)}`))],
  ['RFC 9502 §6.1', (bit) => tlv(126, u16(bit << 12), u32(1), '00 80', prefix('10.0.0.0/8'), '00')],
  ['RFC 9346 §3.2', (bit) => interAs('1.1.1.1', u8(bit), remoteAs, remoteAsbr)],
  ['RFC 8668 §4.1', (bit) => bundle(2, [1], tlv(41, u8(0x30 | bit), '00', u24(99)))],
  ['RFC 8500 §2', (bit) => hello(tlv(16, u8(bit << 2), u24(1), '00'))],
  ['RFC 8196 §3.3', (bit) => fingerprint(u8(bit))],
  ['RFC 9377 §4.1', (bit) => hello(tlv(161, u8(bit), u32(1)))],
  ['RFC 7356 §11', (bit) => hello(tlv(243, u8(3 | (bit << 7))))],
  ['RFC 5073 §4.2', (bit) => capability(tlv(1, u8(bit)))],
  ['RFC 6165 §2.2', (bit) => tlv(147, '0000 00', u16(100 | (bit << 12)))],
].map(([section, make]) => [section, (bad) => make(Number(bad)), `reserved-bits ${section}`]));

// prettier-ignore
faults('once only', [
  ['RFC 8500 §2', hello, tlv(16, '00', u24(1), '00'), 16, 16],
  ['RFC 8500 §2', (hex) => hello(tlv(16, '00', u24(1), sized(hex))), tlv(18, u24(1)), 16],
  ['RFC 8668 §3.2', (hex) => bundle(2, [1], hex, twice(tlv(43, endX))), tlv(9, f32(1)), 9, 9],
  ['RFC 5307 §1.1', link, tlv(4, u32(1), u32(2)), 4, 4],
  ['RFC 5307 §1.2', link, tlv(20, '0200'), 20, 20],
  ['RFC 5029 §2', link, tlv(19, '0001'), 19],
  ['RFC 5330 §3.1', link, tlv(23, '0001'), 23],
  ['RFC 5305 §3.7', link, tlv(18, u24(1))],
  ['RFC 9377 §4.1', hello, tlv(161, '00', u32(1)), 161],
  ['RFC 9377 §4.4', link, tlv(161, '00', u32(1)), 161],
  ['RFC 6119 §4.1', String, tlv(140, ip('2001:db8::1'))],
  ['RFC 6119 §4.4', (hex) => hex + ipv6Srlg('00', '2001:db8::2'), ipv6Srlg('00', '2001:db8::1')],
  ['RFC 5089 §4.1', (hex) => capability(pce('80', hex)), tlv(1, '02', ip('2001:db8::1')), 1],
  ['RFC 5089 §4.5', (hex) => capability(pce('80', hex)), tlv(5, u32(0)), 5],
].map(([section, place, hex, ...ignored]) => [`${section}, type ${parseInt(hex.slice(0, 2), 16)}`, (bad) => place(bad ? twice(hex) : hex), `repeated-tlv ${section}`, ...ignored]));

// prettier-ignore
faults('links', [
  ['attributes beside the legacy flag', (bad) => link(asla(bad ? '8100 10' : '0100 10', tlv(14, u32(1)), tlv(99))), 'invalid-value RFC 9479 §4.2', 14],
  ['reservable bandwidth for SR Policy', (bad) => link(asla(bad ? '0100 c0' : '0100 80', tlv(9, f32(1)), tlv(10, f32(1)))), 'invalid-value RFC 9479 §4.2.2', 10],
  ['unreserved bandwidth for a user application', (bad) => link(asla(`0101 80 ${bad ? '01' : '00'}`, tlv(11, f32(1).repeat(8)))), 'invalid-value RFC 9479 §4.2.2', 11],
  ['two maximum bandwidths', (bad) => link(asla('0100 80', tlv(9, f32(1))), asla('0100 10', tlv(9, f32(1 + bad)))), 'invalid-value RFC 9479 §4.2.1', 9, 9],
  ['SRLGs beside the legacy flag', (bad) => appSrlg('8100 10', [tlv(6, u32(1))], bad ? u32(5) : ''), 'invalid-value RFC 9479 §4.3'],
  ['SRLGs with one identifier twice', (bad) => appSrlg('0100 10', [tlv(6, u32(1)), tlv(bad ? 6 : 8, u32(2))]), 'invalid-value RFC 9479 §4.3', 238],
  ['SRLGs without an identifier', (bad) => appSrlg('0100 10', bad ? [] : [tlv(6, u32(1))]), 'invalid-value RFC 9479 §4.3', 238],
  ['IPv6 SRLGs with an unknown flag', (bad) => ipv6Srlg(bad ? '02' : '00', '2001:db8::1'), 'unusable-tlv RFC 6119 §4.4', 139],
  ['a link-local neighbor', (bad) => link(tlv(13, ip(bad ? 'febf::1' : 'fec0::1'))), 'invalid-value RFC 6119 §4.3'],
  ['an empty extended admin group', (bad) => link(tlv(14, bad ? '' : u32(0))), 'invalid-value RFC 7308 §2.1'],
  ['nine bandwidth constraints', (bad) => link(tlv(22, u32(0), f32(1).repeat(8 + bad))), 'invalid-value RFC 4124 §5.1'],
  ['ERLD on a link', (bad) => (bad ? link(tlv(15, '0105 0205')) : capability(tlv(23, '0205'))), 'no-effect RFC 9088 §4'],
  ['fewer SIDs than members', (bad) => bundle(2, bad ? [1, 2] : [1], tlv(41, '3000', u24(99))), 'invalid-value RFC 8668 §4.1'],
  ['member SIDs with V and without L', (bad) => bundle(2, [1], tlv(41, bad ? '2000' : '3000', u24(99))), 'sr-sid-flags RFC 8668 §4.1', 41],
  ['a delay that members share', (bad) => bundle(2, bad ? [1, 2] : [1], tlv(33, u32(1))), 'invalid-value RFC 8668 §5'],
  ['a bundle named by its neighbor', (bad) => tlv(25, node(2), '80', tlv(bad ? 8 : 6, u32(1)), sized('01', u32(1))), 'invalid-value RFC 8668 §3.1'],
  ['no remote AS', (bad) => interAs('1.1.1.1', '00', bad ? '' : remoteAs, remoteAsbr), 'incomplete-tlv RFC 9346 §3.4.1'],
  ['a short remote AS, and nothing else', (bad) => interAs('1.1.1.1', '00', bad ? tlv(24, u16(1)) : remoteAs + remoteAsbr), 'malformed RFC 9346 §3.4.1'],
  ['no remote ASBR', (bad) => interAs('1.1.1.1', '00', remoteAs, bad ? '' : tlv(26, ip('2001:db8::1'))), 'incomplete-tlv RFC 9346 §3.4.2'],
  ['no local ASBR', (bad) => interAs('0.0.0.0', '00', remoteAs, remoteAsbr, bad ? '' : tlv(45, ip('2001:db8::1'))), 'unusable-tlv RFC 9346 §3.4.4', 141],
  ['cluster ID 0', (bad) => link(tlv(161, '00', u32(bad ? 0 : 1))), 'unusable-tlv RFC 9377 §4.1', 161],
]);

// prettier-ignore
faults('prefixes and algorithms', [
  ['IP algorithm 127', (bad) => capability(tlv(29, u8(128 - bad), '81')), 'invalid-value RFC 9502 §5.1'],
  ['domain-wide IP algorithms', (bad) => flooded(bad ? '01' : '00', tlv(29, '80')), 'tlv-scope RFC 9502 §5.1'],
  ['a threshold with metric 0', (bad) => capability(tlv(26, '80030000', tlv(9, '00', f32(1), u24(bad ? 0 : 1)))), 'invalid-value RFC 9843 §4.1.3.2'],
  ['BIER on a subnet', (bad) => reach(bad ? '10.0.0.0/31' : '10.0.0.0/32', 1, [bier([3, 256])]), 'unusable-tlv RFC 8401 §4.2', 32],
  ['BIER without N', (bad) => host(bier([3, 256]), tlv(4, bad ? '00' : '20')), 'invalid-value RFC 8401 §4.2', 32],
  ['BIER with one length twice', (bad) => host(bier([3, 256], [bad ? 3 : 4, 512])), 'unusable-tlv RFC 8401 §6.2', 32],
  ['BIER labels that overlap', (bad) => host(bier([3, 256, 3 + bad], [4, 260])), 'unusable-tlv RFC 8401 §6.2', 32],
  ['a reserved BIER label', (bad) => host(bier([3, 16 - bad])), 'invalid-value RFC 8401 §6.2'],
]);

// prettier-ignore
faults('routers', [
  ['domain-wide TE capabilities', (bad) => flooded(bad ? '01' : '00', tlv(1, '20')), 'tlv-scope RFC 5073 §5.2'],
  ['topologies in fragment 1', (bad) => lsp({ fragment: Number(bad) }, tlv(229, '0002')), 'misplaced-tlv RFC 5120 §7.1', 229],
  ['areas in fragment 1', (bad) => lsp({ fragment: Number(bad) }, area()), 'no-effect ISO 10589 §7.2.5', 1],
  ['four areas', (bad) => tlv(1, sized('49').repeat(3 + bad)), 'invalid-value RFC 3719 §3.2'],
  ['an empty hostname', (bad) => hostname(bad ? '' : 'a'), 'invalid-value RFC 5301 §3'],
  ['a link-local address in an LSP', (bad) => tlv(232, ip(bad ? 'fe80::1' : '2001:db8::1')), 'invalid-value RFC 5308 §3'],
  ['a short fingerprint', (bad) => fingerprint('40', 32 - bad), 'invalid-value RFC 8196 §3.3'],
  ['a fingerprint in fragment 1', (bad) => lsp({ fragment: Number(bad) }, fingerprint('40')), 'misplaced-tlv RFC 8196 §3.3', 15],
  ['links in startup mode', (bad) => fingerprint(bad ? 'c0' : '40') + link(), 'misplaced-tlv RFC 8196 §3.4.1'],
  ['an area proxy in level 1', (bad) => lsp({ level: bad ? 1 : 2 }, tlv(20)), 'misplaced-tlv RFC 9666 §3.1', 20],
  ['an area SID with V and without L', (bad) => tlv(20, tlv(2, bad ? '40' : '60', u24(99))), 'sr-sid-flags RFC 8667 §2.1.1.1', 2],
  ['a flooding path of one node', (bad) => tlv(18, '0001', bad ? '' : '0002'), 'incomplete-tlv RFC 9667 §5.1.4'],
  ['an overloaded extended LSP', (bad) => lsp({ bits: bad ? 7 : 3 }, tlv(24, system(2), '00')), 'invalid-value RFC 5311 §4.2.5'],
  ['an extended LSP with another neighbor', (bad) => tlv(24, system(2), '00') + neighbor(bad ? 3 : 2, 1), 'invalid-value RFC 5311 §4.2.3'],
  ['an extended LSP with end systems', (bad) => tlv(24, system(bad ? 2 : 1), '00') + tlv(3, '01808080'), 'misplaced-tlv RFC 5311 §4.2.1', 3],
  ['a PCE without an address', (bad) => capability(tlv(5, bad ? '' : pceAddress, tlv(2, '800000'))), 'incomplete-tlv RFC 5089 §4.1'],
  ['a PCE without a scope', (bad) => capability(bad ? tlv(5, pceAddress) : pce('80')), 'incomplete-tlv RFC 5089 §4.2'],
  ['an inter-area PCE without a neighbor area', (bad) => capability(pce('40', bad ? tlv(4, '02', u32(1)) : tlv(4, '01 49'))), 'incomplete-tlv RFC 5089 §4.4'],
  ['a default PCE with a neighbor', (bad) => capability(pce('78', bad ? tlv(4, '01 49') : '')), 'invalid-value RFC 5089 §4.2'],
  ['a domain-wide intra-area PCE', (bad) => flooded('01', pce(bad ? '80' : 'e0')), 'tlv-scope RFC 5089 §5'],
  ['an empty PCE area', (bad) => capability(pce('80', tlv(3, '01', bad ? '' : '49'))), 'malformed RFC 5089 §4.3'],
  ['a key chain that is not UTF-8', (bad) => capability(pce('80', tlv(7, bad ? 'c0af' : text('é')))), 'invalid-value RFC 9353 §3.3.1', 7],
]);

// prettier-ignore
faults('hellos, purges and instances', [
  ['RA without a time', (bad) => hello(tlv(211, '02', bad ? '' : u16(30))), 'incomplete-tlv RFC 8706 §3.2'],
  ['PR without a time', (bad) => hello(tlv(211, bad ? '08' : '01')), 'incomplete-tlv RFC 8706 §3.2'],
  ['RA on a LAN without a neighbor', (bad) => lanHello(1, 1, tlv(211, '02', u16(30), bad ? '' : system(2))), 'incomplete-tlv RFC 8706 §3.2'],
  ['adjacency state 3', (bad) => hello(tlv(240, u8(2 + bad))), 'discarded-pdu RFC 5303 §3.2', 'PDU'],
  ['W on a point-to-point link', (bad) => (bad ? hello : lanHello.bind(null, 1, 1))(tlv(16, '01', u24(1), '00')), 'invalid-value RFC 8500 §2'],
  ['a global interface address', (bad) => hello(tlv(bad ? 232 : 233, ip('2001:db8::1'))), 'global-address-in-hello RFC 5308 §3'],
  ["the other level's scope", (bad) => lanHello(1, 1, tlv(243, bad ? '43' : '42', '05')), 'invalid-value RFC 7356 §11'],
  ['a request for a circuit scope', (bad) => hello(tlv(19, '01', bad ? '01' : '03')), 'invalid-value RFC 9667 §5.1.5'],
  ['two extended sequence numbers', (bad) => hello(tlv(11, u32(1).repeat(3)).repeat(1 + bad)), 'discarded-pdu RFC 7602 §3', 'PDU'],
  ['session 0', (bad) => hello(tlv(11, u32(0), u32(bad ? 0 : 1), u32(1))), 'invalid-value RFC 7602 §3'],
  ['two checksums', (bad) => hello(md5, tlv(12, '0000').repeat(1 + bad)), 'discarded-pdu RFC 3358 §2', 'PDU'],
  ['a checksum beside an HMAC', (bad) => wire.setChecksum(hello(tlv(12, '0000'), bad ? md5 : ''), 0, 22), 'invalid-value RFC 3358 §4'],
  ['a purge originator count of 0', (bad) => purge(tlv(13, bad ? '00' : '01', system(1))), 'invalid-value RFC 6232 §3'],
  ['instance 0 in an LSP', (bad) => tlv(7, u16(bad ? 0 : 1), u16(1)), 'invalid-value RFC 8202 §3.1', 'PDU'],
  ['instance 0 with a topology', (bad) => hello(tlv(7, u16(0), bad ? u16(1) : '')), 'invalid-value RFC 8202 §3.1'],
  ['two instances', (bad) => hello(tlv(7, '0001 0001'), tlv(7, u16(1 + bad), '0002')), 'discarded-pdu RFC 8202 §3.1', 'PDU'],
  ['topology 0 beside another', (bad) => hello(tlv(7, '0001 0001'), tlv(7, '0001', u16(bad ? 0 : 2))), 'discarded-pdu RFC 8202 §3.1', 'PDU'],
  ["multi-topology in an instance's topology", (bad) => tlv(7, '0001', u16(Number(bad))) + tlv(222, '0002'), 'discarded-pdu RFC 8202 §5', 'PDU'],
]);

// prettier-ignore
faults('bridges', [
  ['a TRILL version in fragment 1', (bad) => lsp({ fragment: 1 }, bad ? capability(tlv(13, '00')) : tlv(144, '0001', tlv(13, '00'))), 'misplaced-tlv RFC 7176 §2.3.1', 13],
  ['VLANs that run backwards', (bad) => capability(tlv(10, '0001 0005', u16(5 - bad), u32(0))), 'invalid-value RFC 7176 §2.3.6', 10],
  ['a forwarder for VLAN 0', (bad) => hello(tlv(143, '0000', tlv(3, '0001 0000', u16(bad ? 0 : 1)))), 'invalid-value RFC 7176 §2.2.3', 3],
  ['labels that run backwards', (bad) => capability(tlv(15, '0001', bad ? '00' : '20', u24(5), u24(4), u32(0))), 'invalid-value RFC 7176 §2.3.8', 15],
  ['address size 6', (bad) => hello(tlv(145, bad ? '06' : '00')), 'invalid-value RFC 7176 §2.5', 145],
  ['a group MAC address', (bad) => tlv(147, '0000 00 0001', bad ? '01' : '02', '0000000001'), 'invalid-value RFC 6165 §2.2'],
  ['an SPB instance in fragment 1', (bad) => lsp({ fragment: Number(bad) }, tlv(144, '0000', tlv(1, '00'.repeat(19)))), 'misplaced-tlv RFC 6329 §14.1'],
  ['an excluded root', (bad) => tlv(144, '0000', tlv(21, '00', tlv(22, bad ? '14' : '10', system(1)))), 'invalid-value RFC 7813 §6.2'],
]);

test('in an extended flooding scope, the first label of a block has a 16-bit type and length too', () => {
  const wide = (type, ...parts) => u16(type) + u16(wire.size(...parts)) + parts.join('');
  const { record } = dissected(
    scoped(66, wide(242, u32(1), '00', wide(2, 'c0', u24(8000), wide(1, u24(16000))))),
  );
  expect(record).toMatchObject({
    diagnostics: [],
    tlvs: [{ subTlvs: [{ ranges: [{ label: 16000, size: 8000 }] }] }],
  });
});

describe('a wrong length is one fault', () => {
  const times = (count, make) => Array.from({ length: count }, (_, i) => make(i + 1)).join('');
  const wrapped = (type, value) => u8(type) + u8(wire.size(value) % 256) + value;
  const entries = (count) => times(count, (i) => `04b0 ${node(i)}00 ${u32(2)} ${u16((i * 40503) % 65536)}`);
  const prefixes = times(30, (i) => `${u32(10)} 20 ${ip(`10.0.0.${i}`)}`);
  const neighbors = times(50, (i) => wire.neighborEntry(i, 10));

  test.each([
    [csnp(0, 99, wrapped(9, entries(17))), /^LSP Entries \(9\) holds 272 bytes.* wrapped around to 16$/],
    [csnp(0, 99, wrapped(9, entries(16)), tlv(9, entries(2))), /holds 256 bytes/],
    [lsp({}, area(), wrapped(135, prefixes), hostname('r1')), /^Extended IP Reach \(135\) holds 270 bytes/],
    [lsp({}, wrapped(22, neighbors)), /holds 550 bytes/],
    [csnp(0, 99, '09 10', entries(15)), /^What follows LSP Entries \(9\)/],
    [csnp(0, 99, '09 0e', entries(15)), /^Checksum needs 2 bytes/],
  ])('%#', (bytes, message) => {
    const dissection = dissected(bytes, { rows: 'folded' });
    const { record } = dissection;
    expect(record.diagnostics).toMatchObject([
      { rule: 'malformed', message: expect.stringMatching(message) },
    ]);
    const last = record.tlvs.at(-1);
    expect(record.undecoded).toBe(bytes.toString('hex', last.offset + 2 + last.length));
    expect(coverageFault(dissection)).toBeUndefined();
    expect(dissected(bytes, { only: withContainers(['is-reachability']) }).record.tlvs).toEqual(record.tlvs);
  });

  test('a wrapped length is found at every size, also where the walk happens to end with the PDU', () => {
    for (let count = 24; count < 130; count++) {
      const value = times(count, (i) => wire.neighborEntry(i, 10));
      const { diagnostics } = dissected(
        lsp({}, tlv(129, 'cc'), area(), wrapped(22, value), hostname('r1')),
      ).record;
      expect(diagnostics.map(({ message }) => message)).toEqual([
        expect.stringContaining(`holds ${11 * count} bytes`),
      ]);
    }
  });

  test('damaged TLVs that belong where they are each keep their finding', () => {
    expect(
      rulesOf(dissected(lsp({}, tlv(134, '0a'), tlv(199), hostname('r1'), tlv(140, '0a'), '8409 0a')).record),
    ).toEqual(Array(3).fill('malformed'));
  });
});
