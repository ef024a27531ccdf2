// What the commands make of the constructed PDUs that a receiver must read, ignore or refuse in a certain way.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { routerSids } from '../../src/library/sids.js';
import { trace } from '../../src/routing/paths/trace.js';
import { run } from '../support/cli.js';
import { describeWith, shared } from '../support/environment.js';
import { analyze, routesFrom } from '../support/network.js';

const fileOf = (name) => shared('faults/receiver', `${name}.pcap`);
const FLEX = { algorithm: 128 };

async function open(name, settings) {
  const { network, findings } = await analyze(fileOf(name), { settings });
  const expectations = () => readFileSync(shared('faults/receiver', `${name}.yaml`), 'utf8');
  return {
    network,
    findings,
    /** `severity rule router`, without notes. */
    loud: findings
      .filter(({ severity }) => severity !== 'note')
      .map(({ severity, rule, hostname }) => `${severity} ${rule} ${hostname}`),
    routes: (options) => routesFrom(network, 'r1', options),
    leg: (to, options = {}, from = 'r1') => trace(network, options, network.router(from), to)[0].leg,
    sids: (router) => routerSids(network, network.routers.get(network.router(router))).sids,
    unmet: async () =>
      (await analyze(fileOf(name), { expect: expectations() })).findings
        .filter(({ rule }) => rule === 'expect-path')
        .map(({ message }) => message),
  };
}

const viaR3 = { metric: 10, paths: [{ hops: [{ hostname: 'r3' }] }] };
const finds =
  (...expected) =>
  ({ loud }) =>
    expect(loud.sort()).toEqual(expected);
const says =
  (...patterns) =>
  ({ findings }) =>
    expect(findings.map(({ message }) => message)).toEqual(
      expect.arrayContaining(patterns.map((pattern) => expect.stringMatching(pattern))),
    );
const nodeSid =
  (sid) =>
  ({ leg }) =>
    expect(leg('r2').paths[0].hops[0].nodeSid.sid).toBe(sid);

const ROWS = {
  'fad-of-unreachable-router-wins': ({ leg }) => expect(leg('r3', FLEX)).toMatchObject(viaR3),
  'capability-router-id-zero': ({ leg }) => expect(leg('r3', FLEX)).toMatchObject(viaR3),
  'flex-locator-also-in-tlv-236': ({ leg }) => {
    expect(leg('2001:db8:83::1')).toMatchObject({ ...viaR3, algorithm: 0 });
    expect(leg('2001:db8:83::1', FLEX)).toMatchObject(viaR3);
  },
  'unauthenticated-purge-accepted': async () => {
    const { network, findings } = await open('unauthenticated-purge-accepted', { keys: ['example'] });
    expect([network.routers.size, ...findings.map(({ rule }) => rule)]).toEqual([2, 'purge-refused']);
  },
  'fapm-prefix-sid-r-flag': ({ routes }) => expect(routes(FLEX)).toEqual({ '198.51.100.9/32': '110 r3' }),
  'leaked-prefix-sid-shown-as-node-sid': nodeSid(16002),
  'anycast-prefix-sid-shown-as-node-sid': nodeSid(16002),
  'bundle-end-x-in-topology-2': ({ findings, sids }) => {
    expect(findings).toEqual([]);
    expect(sids('r1').at(-1)).toMatchObject({ mtId: 2, neighborHostname: 'r2', ignored: undefined });
  },
  'end-x-outside-locator-still-used': ({ leg, sids }) => {
    expect(leg('r2').paths[0].hops[0].linkSid).toBeUndefined();
    expect(sids('r1').at(-1)).toMatchObject({ ignored: true, ignoredBy: 'srv6-end-x-without-locator' });
  },
  'srv6-capability-router-id-zero': finds('error capability-unusable r1'),
  'ipv6-attribute-x-flag-not-ignored': ({ routes }) =>
    expect(routes(FLEX)).toEqual({ '2001:db8::2/128': '10 r2' }),
  'ip-algo-prefix-two-algorithms': ({ routes, loud }) =>
    expect([routes(FLEX), loud]).toEqual([{}, ['error ip-algo-prefix-conflict r3']]),
  'ip-algo-prefix-also-in-tlv-135': ({ routes }) =>
    expect(routes(FLEX)).toEqual({ '198.51.100.0/24': '10 r2' }),
  'prefix-sid-algorithm-not-listed': ({ sids }) =>
    expect(sids('r2').map(({ ignored }) => ignored)).toEqual([undefined, true]),
  'mt-transit-without-tlv-229': ({ routes, leg }) => {
    expect(routes()).toEqual({});
    expect(leg('2001:db8:3::1').reasons).toEqual([expect.stringMatching(/topology 2/)]);
  },
  'fad-split-reference-and-thresholds': ({ leg }) =>
    expect(leg('r3', FLEX).reasons).toEqual(['r1 has no definition of algorithm 128']),
  'fad-thresholds-differ': ({ findings }) =>
    expect(findings).toContainEqual(
      expect.objectContaining({ rule: 'flex-algo-definitions-differ', severity: 'note' }),
    ),
  'extended-lsp-end-x': ({ network, findings, sids }) =>
    expect([network.routers.size, findings, sids('r1').at(-1).neighborHostname]).toEqual([2, [], 'r2']),
  'anycast-locator-same-sids-no-a-flag': finds('warning srv6-duplicate-locator r2'),
  'locator-down-bit-back-in-level-2': finds('error leak-down-bit r3'),
  'redistributed-locator-without-attributes': finds('error srv6-leaked-locator-flags r1'),
  'psp-sid-with-max-end-pop-zero': finds('warning msd-forbids-behavior r1'),
  'crh-sid-without-capability': finds('warning crh-capability-missing r1'),
  'crh-prefix-sid-dropped-at-level-boundary': finds('warning leak-altered r2'),
  'mapping-server-range-collides': ({ loud, sids }) =>
    expect([loud, sids('r2')[0].range]).toEqual([['error duplicate-prefix-sid r2'], 4]),
  'ip-algo-undefined': finds('warning flex-algo-undefined r1'),
  'link-local-prefix-in-tlv-236': finds('warning martian-prefix r2'),
  'mt-mixed': async ({ routes, unmet }) => {
    expect(routes()).toEqual({
      '2001:db8::1/128': '0',
      '2001:db8::3/128': '30 r3',
      '2001:db8:23::/64': '30 r3',
    });
    expect(await unmet()).toEqual([expect.stringMatching(/in topology 0, and r1 .* topology 2/)]);
  },
  'ipv6-only-source': ({ routes }) =>
    expect(Object.keys(routes())).toEqual(['2001:db8::1/128', '2001:db8::2/128']),
  'ipv4-only-transit': async ({ loud, unmet }) => {
    expect(loud).toEqual(['warning transit-without-family r2']);
    expect(await unmet()).toEqual([expect.stringMatching(/r2 does not support IPv6/)]);
  },
  'summary-two-abrs': finds(),
  'leaked-no-structure': finds('warning srv6-csid-without-structure null'),
  'same-hostname': () => {
    const file = fileOf('same-hostname');
    for (const args of [
      ['routes', '--from', 'SRSIM@0000.0000.0001'],
      ['lsdb'],
      ['--brief'],
      ['events'],
      ['topology'],
      ['topology', '--format', 'mermaid'],
    ])
      expect(run([...args, file]).stdout).toMatch(
        /SRSIM(@|#64;)0000\.0000\.0002[^]*SRSIM(@|#64;)0000\.0000\.0003/,
      );
    expect(run(['check', file]).stdout).toContain('SRSIM is the hostname of');
  },
  martians: ({ routes, loud }) =>
    expect([routes(), loud]).toEqual([{}, Array(2).fill('warning martian-prefix r2')]),
  'flex-ipv4-only-mt': ({ findings }) => expect(findings).toEqual([]),
  'default-route-with-metric-100': async ({ leg, unmet }) =>
    expect([leg('192.0.2.99').metric, await unmet()]).toEqual([110, []]),
  'default-route-above-max-metric': ({ leg }) =>
    expect(leg('0.0.0.0/0').reasons).toEqual([expect.stringMatching(/metric 4294967295/)]),
  'mapping-server-unused-l-flag': ({ loud, sids }) =>
    expect([loud, sids('r1')[0].label]).toEqual([[], 16100]),
  'srgb-ranges-overlap': ({ loud, sids }) =>
    expect([loud.length, sids('r2')[0].label]).toEqual([1, undefined]),
  'crh-capability-with-sub-sub-tlv': finds(),
  'draft-sid-with-unknown-sub-tlv': ({ findings, sids }) =>
    expect([findings, sids('r1')[0].kind]).toEqual([[], 'draft-srv6-sid']),
  'vendor-end-op': finds(),
  'p2p-end-x-on-lan': finds('warning sid-link-kind r1'),
  'draft-lan-x-sid-on-p2p-link': finds('warning sid-link-kind r1'),
  'draft-function-reserved': says(/function 0, which is reserved/),
  'csid-structure-invalid': says(/0\/0\/0\/0, which is not valid/),
  'sr-algorithms-without-0-twice-domain-wide': says(
    /not list algorithm 0/,
    /sub-TLV 2\) .* twice/,
    /sub-TLV 19\) .* twice/,
    /S flag/,
  ),
  'ip-algo-list-below-128-domain-wide': says(/algorithm 5 /, /S flag/),
  'asla-legacy-flag-with-attributes': says(/legacy \(L\) flag/, /Reservable/),
  'bundle-sid-count-and-flags': says(/1 SID for 2 members/, /V=1 and L=0/, /\(9\) appears twice/),
  'bier-on-subnet-and-repeated-length': says(/no host prefix/, /256 bits appears twice/),
  'reverse-metric-repeated': says(/Reverse Metric .* twice/, /TE Metric .* twice/),
  'restart-ack-without-time': says(/RA has no Remaining Time/),
  'flooding-scope-zero': says(/scope 0/),
  'purge-originator-count-0': says(/count of 0/),
  'fingerprint-short-in-fragment-1': says(/needs 32/, /other than fragment 0/),
  'pce-without-address-or-scope': says(/no PCE Address/, /no Path Scope/),
  'reserved-bits-outside-srv6': finds('warning reserved-bits r1', 'warning reserved-bits r1'),
  'citation-inter-as-short-remote-as': ({ findings }) =>
    expect(findings[0].reference).toBe('RFC 9346 §3.4.1'),
  'extended-scope-srgb': () =>
    expect(run([fileOf('extended-scope-srgb')]).stdout).toMatch(/label 16000 to 23999/),
  'trill-version-capability-bits': () =>
    expect(run([fileOf('trill-version-capability-bits'), '-V']).stdout).toMatch(/affinity[^]*fgl/i),
  'attached-error-bit': ({ routes, findings }) => {
    expect(Object.keys(routes())).toEqual(['10.0.0.1/32', '10.0.0.2/32']);
    expect(findings).toMatchObject([{ message: expect.stringMatching(/no default route/) }]);
  },
  'ipv6-multi-against-single-topology': ({ leg }) =>
    expect(leg('2001:db8:1::1', {}, 'r2').reasons).toEqual([expect.stringMatching(/in topology 2/)]),
};

describeWith(['../shared'], 'what a receiver makes of', () => {
  test.each(Object.entries(ROWS))('%s', async (name, judge) => judge(await open(name)));
});
