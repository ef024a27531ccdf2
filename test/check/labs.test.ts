// Real FRR labs, each with one fault or healthy and eventful. What is right is model-labelled, from FRR's final state.
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parseCutoff } from '../../src/network/moment.js';
import { CAPTURE, describeWith, shared, sharedFiles } from '../support/environment.js';
import { analyze, capture, router } from '../support/network.js';
import { neighbor, reach } from '../support/wire.js';
import { every, ipv4, upHellos } from './link-cases.js';

const loud = async (file, options) =>
  (await analyze(file, options)).findings.filter(({ severity }) => severity !== 'note');
const fixture = (name) => `test/fixtures/labs/${name}.pcapng.gz`;
const path = (from, to) => `version: 1\npaths:\n  - { from: ${from}, to: "${to}" }\n`;
const pathFailure = async (file, from, to) =>
  (await loud(file, { expect: path(from, to) })).find(({ rule }) => rule === 'expect-path')?.message;

describe('labs of FRR 8.4', () => {
  test.each([
    ['lsp-password-differs-lan', 'lsp-auth-mismatch', 'rt3', /HMAC-MD5/],
    ['small-mtu-lan-unpadded', 'lsp-too-large', 'rt3', /1495 bytes/],
    ['snp-authentication-differs', 'lsp-acks-ignored', 'rt3', /rt3 uses no authentication/],
    ['masks-differ', 'subnet-mismatch', 'rt2', /10\.0\.2\.128\/25/],
    ['backbone-split-by-level-1-router', 'network-split', 'rt3', /rt3 runs no level 2/],
    ['hold-time-too-short-for-loss', 'adjacency-flapping', 'rt3', /hold time of rt3, 2 s/],
    ['redistributed-route-flapping', 'lsp-churn', 'rt3', /198\.51\.100\.0\/24/],
    ['sr-missing-on-transit', 'transit-without-sr', 'rt2', /no SRGB/],
    ['ipv4-on-one-end-only', 'transit-without-family', 'rt3', /rt3 does not offer IPv4/],
    ['lsp-password-differs-in-the-middle', 'lsp-auth-mismatch', 'rt2', /HMAC-MD5/],
    ['dis-keeps-changing', 'adjacency-flapping', 'rt3', /DIS of a LAN flaps between rt3 and rt1/],
  ])('%s has one finding: %s on %s', async (name, rule, hostname, message) => {
    expect(await loud(fixture(name))).toMatchObject([
      { rule, hostname, message: expect.stringMatching(message) },
    ]);
  });

  test('a LAN member that does not hear another has one finding', async () => {
    expect(await loud('samples/one-way-hellos.pcapng.gz')).toMatchObject([
      {
        rule: 'adjacency-not-up',
        hostname: 'rt4',
        message: expect.stringMatching(/rt4 does not hear .* rt2/),
      },
    ]);
  });

  const healthy = readdirSync('test/fixtures/labs').filter((name) => /^(healthy|eventful)-/.test(name));
  test.each(healthy)('%s is quiet, and has no error at any earlier moment', async (name) => {
    const file = `test/fixtures/labs/${name}`;
    expect(await loud(file)).toEqual([]);
    for (const seconds of [4, 8, 12, 20, 31, 45])
      expect((await analyze(file, { at: parseCutoff(`+${seconds}`) })).errors).toEqual([]);
  });

  test('a link that has just failed is no finding, though its last hellos say Up', async () => {
    for (const seconds of [51, 59, 67])
      expect(
        await loud(fixture('eventful-link-down-at-one-end'), { at: parseCutoff(`+${seconds}`) }),
      ).toEqual([]);
  });

  test('a router that has just been shut down is a note', async () => {
    expect((await analyze(fixture('eventful-router-shut-down'))).findings).toContainEqual(
      expect.objectContaining({ rule: 'one-way-link', severity: 'note', hostname: 'rt3' }),
    );
  });

  test('a path fails where a link or a missing LSP stops it, and only there', async () => {
    expect(await pathFailure(fixture('ipv4-on-one-end-only'), 'rt1', '192.0.2.3')).toMatch(
      /rt3 does not offer IPv4/,
    );
    expect(await pathFailure(fixture('ipv4-on-one-end-only'), 'rt1', '2001:db8:ffff::3')).toBeUndefined();
    expect(await pathFailure(fixture('small-mtu-lan-unpadded'), 'rt3', '192.0.2.1')).toMatch(
      /rt3 never accepted .* rt1/,
    );
    expect(await pathFailure(fixture('small-mtu-lan-unpadded'), 'rt3', '192.0.2.2')).toBeUndefined();
  });
});

test('the verdict says what the capture could not show', async () => {
  const unseen = async (file) => (await analyze(file)).unseen;
  expect(await unseen(capture(every(10, 3, () => upHellos())))).toEqual([expect.stringMatching(/^any LSP/)]);
  expect(await unseen(capture(router(1)))).toEqual([expect.stringMatching(/^any hello/)]);
  // One link of a ring of four.
  expect(await unseen('samples/healthy-ring.pcap')).toEqual(['the hellos of 3 of 4 links']);
  expect(await unseen(fixture('healthy-unnumbered'))).toEqual([]);
});

describeWith(['../shared'], 'the reference faults', () => {
  const LEAST = { error: ['error'], warning: ['error', 'warning'] };
  const expectCause = (findings, { culprits, matches, severity = 'warning' }) => {
    expect(findings).toHaveLength(1);
    const [{ rule, message, systemId, severity: found, frame }] = findings;
    expect(`${rule} ${message}`).toMatch(new RegExp(matches, 'i'));
    expect(culprits.map((name) => `0000.0000.000${name.at(-1)}`)).toContain(systemId);
    expect(LEAST[severity]).toContain(found);
    expect(frame).toBeGreaterThan(0);
  };
  const inLab = (name) => shared('faults/labs', name, 'capture.pcapng');
  const labs = readdirSync(shared('faults/labs'));

  test.each(labs)('lab %s', async (name) => {
    const about = JSON.parse(readFileSync(shared('faults/labs', name, 'about.json'), 'utf8'));
    if (about.fault) expectCause(await loud(inLab(name)), about);
    else expect(await loud(inLab(name))).toEqual([]);
  });

  const rows = readFileSync(shared('faults/causes/cases.tsv'), 'utf8').trim().split('\n').slice(1);
  test.each(rows.map((row) => row.split('\t')))('cause %s', async (file, culprits, matches) => {
    expectCause(await loud(shared('faults/causes', file)), { culprits: culprits.split(' '), matches });
  });

  test.each(sharedFiles('faults/causes', /\.ok\.pcap$/))('the twin %s is quiet', async (file) => {
    expect(await loud(file)).toEqual([]);
    expect(await loud(file, { settings: { keys: ['labkey'] } })).toEqual([]);
  });

  test("a purge's fault is that of the router that first sent it, not of the LSP's owner", async () => {
    const { findings } = await analyze(inLab('lsps-filtered-until-they-expire'));
    expect(findings.filter(({ rule }) => rule === 'misplaced-tlv')).toMatchObject([
      { severity: 'note', hostname: expect.stringMatching(/rt[12]/), lspId: '0000.0000.0003.00-00' },
    ]);
  });

  test('with the key, the router whose LSPs it does not match is the one named', async () => {
    const findings = await loud(inLab('lsp-password-differs'), { settings: { keys: ['labkey-md5'] } });
    expect(findings.map(({ rule, hostname, systemId }) => `${rule} ${hostname ?? systemId}`).sort()).toEqual([
      'bad-authentication 0000.0000.0003',
      'lsp-auth-mismatch 0000.0000.0003',
    ]);
  });

  test('a prefix that stays in level 1 is a note, and the reason why there is no path', async () => {
    const file = shared('faults/causes/level-1-prefix-not-in-level-2.pcap');
    expect((await analyze(file)).findings).toMatchObject([
      { rule: 'prefix-not-leaked', severity: 'note', hostname: 'r2' },
    ]);
    expect(await pathFailure(file, 'r3', '192.0.2.1')).toMatch(/r2 does not leak 192\.0\.2\.1\/32/);
  });

  test.each([
    ['lsp-password-differs', 'rt1', '192.0.2.3', /rt2 never accepted the current LSP of rt3/],
    ['large-lsps-dropped-by-small-mtu', 'rt3', 'fc00:0:1::', /rt3 never accepted the current LSP of rt1/],
    ['hellos-lost-between-two-lan-members', 'rt1', '192.0.2.3', /have no adjacency/],
    ['ipv6-not-enabled-on-transit-link', 'rt3', '2001:db8:ffff::1', /neither end .* has IPv6/],
    ['attached-bit-not-sent', 'rt1', '192.0.2.3', /rt2, .* does not set the attached bit/],
  ])('in %s, as FRR confirmed, %s has no path to %s', async (name, from, to, reason) => {
    expect(await pathFailure(inLab(name), from, to)).toMatch(reason);
  });

  test.each(sharedFiles('traffic', CAPTURE).filter((file) => !/fault|frr-ua/.test(file)))(
    '%s is quiet',
    async (file) => {
      expect(await loud(file)).toEqual([]);
    },
  );
});

test('an IPv4-only link breaks no IPv6 path that a parallel link, which the capture does not show, may carry', async () => {
  const lsp = (id, ...metrics) =>
    router(id, ...metrics.map((metric) => neighbor(3 - id, metric)), reach(`2001:db8::${id}/128`, 1));
  const hellos = upHellos(ipv4('10.0.0.1'), ipv4('10.0.0.2'));
  expect(await pathFailure(capture(hellos, lsp(1, 10), lsp(2, 10)), 'r1', '2001:db8::2')).toMatch(
    /neither end/,
  );
  expect(
    await pathFailure(capture(hellos, lsp(1, 10, 5), lsp(2, 10, 5)), 'r1', '2001:db8::2'),
  ).toBeUndefined();
});
