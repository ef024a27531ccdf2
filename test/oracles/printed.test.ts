/** Databases as routers print them, against the facts taken from each, and against the capture of the same lab. */
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { document, records, run, scratch } from '../support/cli.js';
import { describeWith, shared, sharedFiles } from '../support/environment.js';

const sorted = (values) => [...new Set(values)].sort();
const nested = (tlvs) =>
  tlvs.flatMap((tlv) => [
    tlv,
    ...nested(
      [tlv, ...(tlv.neighbors ?? []), ...(tlv.prefixes ?? []), ...(tlv.locators ?? [])].flatMap(
        (each) => each.subTlvs ?? [],
      ),
    ),
  ]);

function factsOf(lsps) {
  const tlvs = nested(lsps.flatMap((lsp) => lsp.tlvs));
  const values = (names, key) => sorted(tlvs.flatMap((tlv) => (names.test(tlv.name) ? tlv[key] : [])));
  const prefixes = tlvs.flatMap((tlv) => tlv.prefixes ?? []);
  const sids = prefixes.flatMap(({ prefix, subTlvs = [] }) =>
    subTlvs.flatMap(({ name, algorithm, index }) =>
      name === 'prefix-sid' ? `${prefix} ${algorithm} ${index}` : [],
    ),
  );
  return {
    lsps: Object.fromEntries(
      [1, 2].map((level) => [level, lsps.filter((lsp) => lsp.level === level).length]),
    ),
    hostnames: values(/^hostname$/, 'hostname'),
    isNeighborEntries: tlvs.flatMap((tlv) => tlv.neighbors ?? []).length,
    ipv4Prefixes: sorted(prefixes.map(({ prefix }) => prefix).filter((prefix) => !prefix.includes(':'))),
    ipv6Prefixes: sorted(prefixes.map(({ prefix }) => prefix).filter((prefix) => prefix.includes(':'))),
    srv6Locators: sorted(tlvs.flatMap((tlv) => tlv.locators ?? []).map(({ prefix }) => prefix)),
    srv6EndSids: values(/^srv6-end-sid$/, 'sid'),
    srv6EndXSids: values(/^srv6-(lan-)?end-x-sid$/, 'sid'),
    prefixSids: sorted(sids),
  };
}

describeWith(['../shared'], 'printed databases of other routers', () => {
  const expected = JSON.parse(readFileSync(shared('printed/expected.json'), 'utf8'));

  test.each(Object.entries(expected))('%s', (name, { processes, routes, prefixSids, ...facts }) => {
    const file = shared('printed', name);
    const { lsps } = document(['lsdb', file]);
    expect(factsOf(lsps)).toEqual({
      ...facts,
      // RFC 5952 §5 writes a mapped address with dots.
      ipv6Prefixes: sorted(facts.ipv6Prefixes.map((prefix) => prefix.replace('a7b:6fec', '10.123.111.236'))),
      prefixSids: sorted(prefixSids.map(({ prefix, algorithm, index }) => `${prefix} ${algorithm} ${index}`)),
    });
    expect(records([file])).toHaveLength(lsps.length);
    expect(run(['lsdb', file]).stderr).not.toContain('understood');
    if (processes) expect(sorted(lsps.map(({ printed }) => printed.process))).toEqual(sorted(processes));
    if (!routes) return;
    const table = document(['routes', file, '--from', routes.from]).routes.filter(
      ({ nextHops }) => nextHops.length > 0,
    );
    expect(Object.fromEntries(table.map(({ prefix, metric }) => [prefix, metric]))).toEqual(routes.metrics);
  });

  test('NX-OS is refused by name', () => {
    const { status, stderr } = run(['lsdb', shared('printed/nxos/genie-detail.txt')]);
    expect([status, stderr]).toEqual([2, expect.stringContaining('NX-OS')]);
  });
});

describeWith(['../shared'], "FRR's text beside the capture of the same lab", () => {
  const texts = sharedFiles('captures/lab', /^[^/]+\/rt\d\/isis-database-detail\.txt$/)
    .map((text) => [text, join(dirname(dirname(text)), 'capture.pcapng')])
    // Its LSPs never settle, so the text is of another moment than the capture's end.
    .filter(([text, capture]) => existsSync(capture) && !text.includes('duplicate-system-id'));
  const unplaced = (key, value) =>
    ['frame', 'offset', 'levels', 'neighborHostname'].includes(key) ? undefined : value;

  test.each(texts)('%s', (text, capture) => {
    const router = /rt\d(?=\/isis)/.exec(text)[0];
    const findings = (file) =>
      document(['check', file]).findings.map(({ rule, hostname }) => `${rule} ${hostname}`);
    expect(findings(capture)).toEqual(expect.arrayContaining(findings(text)));
    // Its LSP was never flooded.
    if (text.includes('area-mismatch/rt2')) return;

    for (const algorithm of text.includes('flexalgo') ? ['0', '128', '129', '130'] : ['0']) {
      const routes = (file) => document(['routes', file, '--from', router, '--algorithm', algorithm]).routes;
      if (run(['routes', capture, '--from', router, '--algorithm', algorithm]).status === 0)
        expect(routes(text)).toEqual(routes(capture));
    }
    // A router has only the LSPs of its own levels and area.
    const held = new Set(document(['lsdb', text]).lsps.map(({ hostname, level }) => `${hostname} ${level}`));
    const sids = (file) =>
      document(['sids', file]).routers.flatMap(({ hostname, locators, sids }) =>
        [...locators, ...sids].flatMap((each) =>
          each.levels
            .filter((level) => held.has(`${hostname} ${level}`))
            .map((level) => `${hostname} ${level} ${JSON.stringify(each, unplaced)}`),
        ),
      );
    expect(sorted(sids(text))).toEqual(sorted(sids(capture)));
  });

  test('traffic is judged by the text, where the capture has no LSP', () => {
    const [capture] = sharedFiles('traffic/traffic-fault-loop', /^capture\.pcapng/);
    run([capture, '--traffic', '-Y', '!isis.lsp', '-w', scratch('late.pcapng')]);
    const text = shared('traffic/traffic-fault-loop/rt1/isis-database-detail.txt');
    expect(document(['check', scratch('late.pcapng'), text]).findings.map(({ rule }) => rule)).toContain(
      'traffic-loop',
    );
  });

  test('the text supplies what a late capture missed', () => {
    const folder = shared('faults/more-labs/healthy-late-capture-with-one-change');
    const { passed, summary } = document([
      'check',
      join(folder, 'capture.pcapng'),
      join(folder, 'rt1-terminal.txt'),
    ]);
    expect([passed, summary.routers, summary.warnings]).toEqual([true, 5, 0]);
  });
});
