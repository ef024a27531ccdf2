// A lab that has lost routes fails, and a healthy one stays free of errors however badly it is captured.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readNetwork } from '../../src/index.js';
import { DEGRADATIONS } from '../support/degraded.js';
import { describeWith, shared, sharedFiles } from '../support/environment.js';
import { framesIn } from '../support/traffic.js';

const check = async (inputs, options) => (await readNetwork(inputs, { onSkipped: () => {} })).check(options);
const loud = ({ findings }) => findings.filter(({ severity }) => severity !== 'note');
const fixture = (name) => `test/fixtures/losses/${name}.pcapng.gz`;

function expectNoErrorsIn(files, tries) {
  test.each(files)('%s has no error in a worse capture', { timeout: 120_000 }, async (file) => {
    const frames = await framesIn(file);
    for (const [how, degrade] of Object.entries(DEGRADATIONS))
      for (const inputs of degrade(frames, tries))
        expect(
          loud(await check(inputs)).filter(
            ({ severity, rule }) => severity === 'error' && rule !== 'no-isis',
          ),
          how,
        ).toEqual([]);
  });
}

describe('labs of FRR 10.3', () => {
  test.each([
    ['area-loses-its-only-uplink', 'network-split', 'rt3', /link between rt2 and rt3 went down/],
    ['key-change-forgot-one-lan-router', 'auth-mismatch', 'rt2', /keys seem to differ/],
    ['lan-member-goes-deaf', 'adjacency-not-up', 'rt4', /rt4 does not hear/],
    ['level-2-multicast-filtered-on-lan', 'adjacency-not-up', 'rt2', /do not hear each other/],
    ['lsps-never-reach-the-dis', 'lsp-not-flooded', 'rt3', /rt3 never accepts/],
    ['narrow-metrics-on-transit', 'metric-style-mismatch', 'rt2', /narrow on rt2/],
    ['new-lan-router-copies-system-id', 'duplicate-system-id', 'rt4', /rt2 .* and rt4/],
    ['one-lan-member-untagged', 'vlan-mismatch', 'rt3', /no VLAN tag/],
    ['overload-on-both-ways-round-ring', 'overloaded-transit', 'rt2', /overloaded/],
    ['switch-drops-jumbo-hellos', 'adjacency-not-up', 'rt2', /MTU/],
    [
      'three-point-to-point-routers-on-one-segment',
      'network-type-mismatch',
      'rt3',
      /point-to-point on one link/,
    ],
    ['attached-border-cut-from-backbone', 'network-split', 'rt1', /Level 2 is split/],
    ['lan-interface-taken-out-of-isis', 'hellos-unanswered', 'rt3', /rt3 stopped sending hellos/],
    ['two-sites-use-the-same-area', 'area-split', 'rt3', /49\.0001 is split/],
    ['cloned-mac-on-lan', 'duplicate-interface-address', 'rt2', /same MAC address/],
    ['csnps-filtered-before-router-joins-lan', 'lsp-not-flooded', 'rt5', /rt5 never asks .* CSNPs of rt3/],
    ['fragment-zero-never-arrives', 'neighbor-without-lsp', null, /no fragment 0/],
    ['lsp-of-one-router-expires-behind-a-filter', 'lsp-not-flooded', 'rt3', /rt3 never floods .* expired/],
    ['lsp-outgrows-lan-with-lowered-mtu', 'lsp-too-large', 'rt6', /MTU from rt3 to rt6/],
    ['narrow-path-metric-exceeds-1023', 'network-split', 'rt18', /rt18 to the prefixes of rt1 .* 1023/],
    ['maximum-metric-towards-the-lan', 'network-split', 'rt4', /maximum metric/],
  ])('%s fails by %s on %s', async (name, rule, hostname, message) => {
    const errors = loud(await check(fixture(name))).filter(
      ({ rule: found, severity }) => severity === 'error' && !found.startsWith('srv6-'),
    );
    expect(errors).toMatchObject([
      { rule, hostname, message: expect.stringMatching(message), lost: expect.any(String) },
    ]);
  });

  test('a cable that joins two ports of one router is named, beside the loss', async () => {
    expect(loud(await check(fixture('cable-looped-back-to-same-router')))).toEqual(
      expect.arrayContaining([
        expect.objectContaining({ rule: 'duplicate-system-id', message: expect.stringMatching(/cable/) }),
        expect.objectContaining({ rule: 'network-split', severity: 'error' }),
      ]),
    );
  });

  test.each([
    ['border-summary-mistyped', 'prefix-not-leaked'],
    ['core-drained-with-high-metrics', 'network-split'],
    ['isisd-crash-loop', 'adjacency-flapping'],
  ])('%s is a warning of %s', async (name, rule) => {
    expect(loud(await check(fixture(name)))).toMatchObject([{ rule, severity: 'warning' }]);
  });

  test('a capture in one router shows that its neighbor has the same system ID', async () => {
    expect(loud(await check(fixture('both-ends-of-core-link-share-system-id')))).toMatchObject([
      { rule: 'duplicate-system-id', severity: 'error' },
    ]);
  });

  test('links that have one subnet are not one link in a capture of all interfaces', async () => {
    const network = await readNetwork(fixture('hub-with-five-links-in-one-subnet'));
    expect(network.adjacencies().adjacencies.map(({ state }) => state)).toEqual(Array(5).fill('up'));
    expect(network.check().passed).toBe(true);
  });

  test('in a capture of all interfaces, a link has been down since its last hellos', async () => {
    const network = await readNetwork(fixture('backups-of-one-family-in-series'));
    // It was shut at 00:53:41, and hellos come every 2 s.
    expect(network.adjacencies().adjacencies.filter(({ state }) => state === 'down')).toMatchObject([
      { since: expect.stringMatching(/T00:53:(39|40|41)/) },
    ]);
    const splits = network.check().findings.filter(({ rule }) => rule === 'network-split');
    expect(splits.map(({ severity }) => severity)).toEqual(['error', 'error']);
  });

  test('the last router on a LAN loses nothing with the pseudonode', async () => {
    const network = await readNetwork(fixture('healthy-lan-empties-and-refills'), { at: '+36' });
    expect(loud(network.check())).toEqual([]);
  });

  test('an area with summaries in place of a default route has lost only what they do not cover', async () => {
    const exits = loud(await check(fixture('leak-list-misses-one-area'))).filter(
      ({ rule }) => rule === 'area-without-exit',
    );
    expect(exits).toMatchObject([
      { severity: 'warning', lost: expect.stringMatching(/prefixes of rt5 and rt6$/) },
    ]);
  });

  test('an IPv6 loopback does not stand in for an IPv4 one', async () => {
    const { findings } = await check(fixture('redistributed-loopback-lost-to-route-map-typo'));
    expect(findings).toMatchObject([{ rule: 'loopback-not-advertised', hostname: 'rt4', severity: 'note' }]);
  });

  test('a fault that was put right is a note that says when', async () => {
    const verdict = await check(fixture('mended-hello-key-and-one-way-loss'));
    expect(loud(verdict)).toEqual([]);
    expect(verdict.findings).toContainEqual(
      expect.objectContaining({ message: expect.stringMatching(/^This is over since \d\d:\d\d:\d\d UTC/) }),
    );
  });

  test('in a capture of all interfaces of a router, every two members of a LAN are up, whichever level spoke last', async () => {
    for (const at of ['+60', '+61', '+62', '+63']) {
      const { adjacencies } = (
        await readNetwork(fixture('healthy-dis-differs-by-level'), { at })
      ).adjacencies();
      expect(adjacencies.map(({ state }) => state)).toEqual(Array(6).fill('up'));
    }
  });

  test('ignoring the cause accepts its loss', async () => {
    const verdict = await check(fixture('one-lan-member-untagged'), { ignore: ['vlan-mismatch:rt3'] });
    expect([verdict.passed, loud(verdict)]).toEqual([true, []]);
  });

  const healthy = ['labs', 'losses'].flatMap((folder) =>
    readdirSync(`test/fixtures/${folder}`).flatMap((name) =>
      /^(healthy|eventful)-/.test(name) ? `test/fixtures/${folder}/${name}` : [],
    ),
  );
  test.each(healthy.filter((file) => file.includes('losses')))('%s is quiet', async (file) => {
    expect(loud(await check(file))).toEqual([]);
  });
  expectNoErrorsIn(healthy, 2);
});

describeWith(['../shared'], 'the reference labs', () => {
  const LEAST = { error: ['error'], warning: ['error', 'warning'], note: ['error', 'warning', 'note'] };
  const rowsOf = (path) =>
    readFileSync(shared(path), 'utf8')
      .trimEnd()
      .split('\n')
      .slice(1)
      .map((row) => row.split('\t'));

  function expectCause({ findings }, culprits, matches, severity) {
    const named = findings.filter(({ rule, message }) => new RegExp(matches, 'i').test(`${rule} ${message}`));
    const isRight = ({ hostname, systemId, severity: found }) =>
      LEAST[severity].includes(found) &&
      culprits.some((name) =>
        [name, name.replace('rt', '0000.0000.000')].some((each) => each === hostname || each === systemId),
      );
    expect(named.some(isRight), JSON.stringify(findings)).toBe(true);
  }

  test.each(readdirSync(shared('faults/more-labs')))('%s', async (name) => {
    const path = (...parts) => shared('faults/more-labs', name, ...parts);
    const {
      fault,
      over,
      allowed = [],
      culprits,
      matches,
      alsoMatches,
      severity,
    } = JSON.parse(readFileSync(path('about.json'), 'utf8'));
    const links = existsSync(path('links'))
      ? [readdirSync(path('links')).map((file) => path('links', file))]
      : [];
    for (const inputs of [path('capture.pcapng'), ...links, ...[path('any.pcap')].filter(existsSync)]) {
      const verdict = await check(inputs);
      if (!fault || over)
        expect(
          loud(verdict).filter(({ rule, severity: found }) => found === 'error' || !allowed.includes(rule)),
        ).toEqual([]);
      if (fault) expectCause(verdict, culprits, matches, severity);
      if (alsoMatches)
        expect(loud(verdict).map(({ rule, message }) => `${rule} ${message}`)).toContainEqual(
          expect.stringMatching(new RegExp(alsoMatches, 'i')),
        );
    }
  });

  test('BFD took the adjacency down four times', async () => {
    expect(loud(await check(shared('faults/more-labs/bfd-blocked-by-acl/capture.pcapng')))).toMatchObject([
      { rule: 'adjacency-flapping', count: 4 },
    ]);
  });

  test.each([
    ['hellos-lost-one-way-p2p', 'adjacency-not-up'],
    ['hellos-lost-between-two-lan-members', 'adjacency-not-up'],
    ['ipv6-multi-topology-missing-on-one-router', 'topology-mismatch'],
    ['level-1-area-split', 'area-split'],
    ['only-transit-router-overloaded', 'overloaded-transit'],
  ])('%s has lost routes, and fails by %s', async (name, rule) => {
    expect(loud(await check(shared('faults/labs', name, 'capture.pcapng')))).toMatchObject([
      { rule, severity: 'error', lost: expect.any(String) },
    ]);
  });

  test.each(rowsOf('faults/constructed/cases.tsv'))('%s', async (file, culprits, matches, severity) => {
    expectCause(await check(shared('faults/constructed', file)), culprits.split(' '), matches, severity);
    expect(loud(await check(shared('faults/constructed', file.replace('.', '.ok.'))))).toEqual([]);
  });

  test('two independent faults are both found, also when one is ignored', async () => {
    const both = ['interface-address-missing', 'neighbor-without-lsp'];
    for (const ignore of [[], [both[0]], [both[1]]]) {
      const found = loud(await check(shared('faults/constructed/two-independent-faults.pcap'), { ignore }));
      expect(found.map(({ rule }) => rule).sort()).toEqual(both.filter((rule) => !ignore.includes(rule)));
    }
  });

  test('check and events know an announcement that a prefix is unreachable', async () => {
    const network = await readNetwork(shared('faults/constructed/unreachable-prefix-under-summary.pcapng'));
    const says = { hostname: 'r3', message: expect.stringMatching(/fc00:0:105::\/48.* unreachable/) };
    expect(network.check().findings).toContainEqual(
      expect.objectContaining({ ...says, rule: 'prefix-unreachable' }),
    );
    expect(network.events().events).toContainEqual(expect.objectContaining(says));
  });

  test.each(rowsOf('peers/freertr/cases.tsv'))(
    'freeRouter %s has its true findings, and no other',
    async (name, truths) => {
      const found = loud(await check(shared('peers/freertr', name, 'capture.pcapng')));
      const rules = found.map(({ rule }) => (rule === 'global-address-in-hello' ? 'invalid-value' : rule));
      expect([...new Set(rules)].sort()).toEqual(truths.split(' ').filter(Boolean).sort());
    },
  );

  test('--ignore invalid-value covers a global address in a hello', async () => {
    const verdict = await check(shared('peers/freertr/isis041/capture.pcapng'), {
      ignore: ['invalid-value'],
    });
    expect([loud(verdict), verdict.summary.networks]).toEqual([[], 2]);
  });

  test('routes says why a router whose prefixes receivers ignore has none', async () => {
    const network = await readNetwork(shared('peers/freertr/isis035/capture.pcapng'));
    expect(network.routes({ from: '4444.0000.1111' })).toMatchObject({
      routes: [],
      warnings: [expect.stringMatching(/names topology 0/)],
    });
  });

  expectNoErrorsIn(sharedFiles('faults', /healthy-.*capture\.pcapng$/), 4);
});
