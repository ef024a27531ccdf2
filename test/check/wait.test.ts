// When `--wait` would end, on recorded and constructed labs that are played by their own clock.
import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { diffDocument } from '../../src/library/diff.js';
import { describeWith, shared } from '../support/environment.js';
import { capture, csnp, lanHello, p2pHello, router, snp } from '../support/network.js';
import { replay } from '../support/waiting.js';
import { neighbor } from '../support/wire.js';
import { every } from './link-cases.js';

const fixture = (name) => `test/fixtures/labs/${name}`;

describe('recorded labs', () => {
  test.each([
    ...['healthy-ring', 'srv6-lan', 'multi-level'].map((name) => `samples/${name}.pcap`),
    ...readdirSync(fixture('')).flatMap((name) => (name.startsWith('healthy-') ? fixture(name) : [])),
  ])('%s ends early, with the database that it ends up with', async (file) => {
    const { settled, early, network } = await replay(file);
    expect(settled).toBeLessThan(35);
    expect(diffDocument(early, network).differences).toEqual([]);
  });

  test('a neighbor of another area that FRR lists in level 1 is not waited for', async () => {
    const { settled, verdict } = await replay(fixture('eventful-two-areas-both-levels.pcapng.gz'));
    expect([settled, verdict.passed]).toEqual([expect.any(Number), true]);
  });

  test.each(['lsp-password-differs-lan', 'small-mtu-lan-unpadded'])(
    '%s does not pass before the rules have their evidence',
    async (name) => {
      const { settled, verdict } = await replay(fixture(`${name}.pcapng.gz`));
      expect([settled, verdict.passed]).toEqual([undefined, false]);
    },
  );
});

describeWith(['../shared'], 'the reference faults', () => {
  test.each([
    'labs/only-transit-router-overloaded',
    'labs/level-1-area-split',
    'labs/ipv6-multi-topology-missing-on-one-router',
    'labs/hellos-lost-one-way-p2p',
    'more-labs/ipv6-topology-overloaded',
    'more-labs/backbone-split-by-circuit-type',
    'more-labs/vlan-mismatch-on-trunk',
  ])('%s does not pass while its loss is new', async (name) => {
    const { settled, verdict } = await replay(shared('faults', name, 'capture.pcapng'));
    expect([settled, verdict.passed]).toEqual([undefined, false]);
  });

  test.each([
    'lsp-password-differs',
    'large-lsps-dropped-by-small-mtu',
    'hellos-lost-one-way-p2p',
    'hellos-lost-between-two-lan-members',
    'network-type-differs',
    'passive-interface-on-one-end',
  ])('%s never passes, and has only the finding of its cause', async (name) => {
    const { settled, verdict } = await replay(shared('faults/labs', name, 'capture.pcapng'));
    expect([settled, verdict.summary.errors + verdict.summary.warnings]).toEqual([undefined, 1]);
  });
});

describe('a half-built database', () => {
  const [one, two] = [router(1, neighbor(2, 1)), router(2, neighbor(1, 1))];
  const oneWay = [one, two, router(3, neighbor(2, 1))];
  const up = [
    p2pHello(1, { state: 0, neighbor: 2, levels: 2 }),
    p2pHello(2, { state: 0, neighbor: 1, levels: 2 }),
  ];
  const forming = [p2pHello(1, {}), p2pHello(2, {})];
  const sent = (from, pdu) => ({ from, pdu });
  /** These come first, and the hellos follow for some seconds. */
  const lab = (items, seconds = 10, hellos = up) =>
    capture(every(1, seconds, (i) => (i === 0 ? [...forming, ...hellos, ...items] : hellos)));

  test.each([
    ['no LSP', lab([]), /no LSP has been seen/],
    ['a lone first LSP', capture(router(1)), /no two routers list each other/],
    ['a first LSP with only an area and a name', lab([one, two, router(3)]), /LSP of r3 lists no neighbor/],
    ['a neighbor without an LSP', lab([one]), /no first LSP fragment for 0000.0000.0002/],
    ['an LSP that only a CSNP lists', lab([one, two, csnp(one, two, router(3))]), /missed or cut 1 LSP/],
    ['a one-way link', lab(oneWay), /r3 lists r2, which does not list it/],
    ['an adjacency that forms', lab([one, two], 2, [p2pHello(1, { state: 1, neighbor: 2 })]), /is not up/],
    [
      'an adjacency that LSPs do not list',
      lab([router(1, neighbor(3, 1)), router(2, neighbor(3, 1)), router(3, neighbor(1, 1), neighbor(2, 1))]),
      /no LSP of r1 lists its link to r2/,
    ],
    ['an LSP that is sent again', lab([sent(1, one), sent(1, one), sent(2, two)]), /r2 has not taken 1 LSP/],
    ['a neighbor that fell silent', lab([up[1], one, two], 40, [p2pHello(1, {})]), /have stopped/],
    [
      'a lab that had converged',
      capture(every(2, 5, () => [...up, snp(1, [one, two], true)])),
      /converged before the capture began/,
    ],
    [
      'a LAN with two DISes',
      capture(lanHello(1, { heard: [2], level: 2 }), lanHello(2, { heard: [1], level: 2 }), one, two),
      /do not agree on its DIS/,
    ],
  ])('never passes: %s', async (_, input, reason) => {
    const { settled, verdict } = await replay(input, { failOn: 'never' });
    expect([settled, verdict.passed]).toEqual([undefined, false]);
    expect(verdict.findings.find(({ rule }) => rule === 'not-converged').message).toMatch(reason);
  });

  test('is whole once each side has acknowledged the LSP of the other', async () => {
    const flooded = [sent(1, one), sent(2, two), snp(1, [two])];
    expect((await replay(lab([...flooded, snp(2, [one])]))).settled).toBe(4);
    // The acknowledgement may be all that the capture missed, if the LSP is not sent again.
    expect((await replay(lab(flooded))).settled).toBeGreaterThan(7);
  });

  test('is left to the rules once it has stayed so for 65 s', async () => {
    const input = lab([sent(1, one), sent(2, two), snp(1, [two]), snp(2, [one]), oneWay[2]], 80);
    expect(Math.round((await replay(input, { failOn: 'error' })).settled / 5) * 5).toBe(65);
  });

  test('is still while LSPs are only refreshed, and not while they change', async () => {
    const flooding = (metric) =>
      capture(every(1, 10, (i) => [two, router({ id: 1, sequence: i + 1 }, neighbor(2, metric(i)))]));
    expect((await replay(flooding(() => 1))).settled).toBe(4);
    const { settled, verdict } = await replay(
      flooding((i) => i + 1),
      { failOn: 'error' },
    );
    expect([settled, verdict.passed, verdict.wait.unmet]).toEqual([
      undefined,
      true,
      [expect.stringMatching(/has changed within/)],
    ]);
  });
});
