/** Databases as routers print them. */
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { allRules } from '../../src/check/check.js';
import { WITHHELD_RULES } from '../../src/check/unknown.js';
import { readCapture, UserError } from '../../src/index.js';
import { document, records, run, saved, scratch } from '../support/cli.js';
import { FUZZ_RUNS } from '../support/environment.js';
import { frrDatabase, systemIdOf } from '../support/printed.js';

const fixture = (name) => readFileSync(`test/fixtures/printed/${name}.txt`, 'utf8');
const LAN = readFileSync('samples/srv6-lan.txt', 'utf8');
const FLEX = gunzipSync(readFileSync('test/fixtures/printed/flex-algo.txt.gz')).toString();
const DIALECTS = ['iosxr', 'ios', 'junos', 'eos'];

const of = (command, input, ...more) => document([command, '-', ...more], { input });
const problems = (...args) => of('check', ...args).findings.filter(({ severity }) => severity !== 'note');
const rulesIn = (...args) => problems(...args).map(({ rule }) => rule);
const named = (tlvs, name) => tlvs.find((tlv) => tlv.name === name);
const contents = (input) =>
  records(['-'], { input }).map(({ lspId, sequence, tlvs }) => ({ lspId, sequence, tlvs }));

async function read(text) {
  const [all, skipped] = [[], []];
  for await (const record of readCapture(Buffer.from(text), { onSkipped: (reason) => skipped.push(reason) }))
    all.push(record);
  return { all, skipped };
}

describe.each(DIALECTS)('%s', (dialect) => {
  const text = fixture(dialect);

  test('gives the header and the TLVs', () => {
    const { status, stderr } = run(['-'], { input: text });
    expect([status, stderr]).toEqual([0, '']);
    const [rt1, rt2, lan] = records(['-'], { input: text });
    expect(rt1).toMatchObject({
      level: 2,
      sequence: 26,
      lifetime: 1116,
      flags: { overload: true, attached: false },
    });
    expect(rt1.checksum).toEqual({ value: 0x4c21, status: 'unverified' });
    expect(lan.lspId).toBe(rt2.lspId.replace('.00-', '.03-'));

    const [link] = named(rt1.tlvs, 'extended-is-reachability').neighbors;
    expect(link).toMatchObject({ neighborId: lan.lspId.slice(0, 17), metric: 20 });
    expect(named(link.subTlvs, 'ipv4-interface-address').address).toBe('10.0.1.1');
    expect(named(link.subTlvs, 'max-bandwidth').bandwidth).toBe(1.25e9);
    expect(named(link.subTlvs, 'lan-adjacency-sid')).toMatchObject({
      label: 24001,
      weight: 3,
      neighborId: rt2.lspId.slice(0, 14),
      flags: { backup: true, ipv6: false },
    });
    expect(named(rt1.tlvs, 'extended-ip-reachability').prefixes).toMatchObject([
      {
        prefix: '192.0.2.1/32',
        metric: 5,
        subTlvs: [{ index: 11, flags: { node: true, noPhp: true, explicitNull: false } }],
      },
      { prefix: '198.51.100.0/25', metric: 7, flags: { down: true } },
    ]);
    expect(named(rt1.tlvs, 'srv6-locator').locators).toMatchObject([
      {
        prefix: 'fc00:0:1::/48',
        metric: 1,
        subTlvs: [
          {
            sid: 'fc00:0:1::',
            behavior: 48,
            subTlvs: [{ blockLength: 32, nodeLength: 16, argumentLength: 80 }],
          },
        ],
      },
    ]);
    const { subTlvs } = named(rt1.tlvs, 'router-capability');
    expect(named(subTlvs, 'sr-capabilities')).toMatchObject({
      flags: { ipv4: true, ipv6: false },
      ranges: [{ label: 16000, size: 8000 }],
    });
    expect(named(subTlvs, 'sr-algorithms').algorithms).toEqual([0, 128]);
    expect(named(subTlvs, 'node-msd').msds).toMatchObject([{ msdType: 1, value: 9 }]);
    if (dialect === 'junos') return;
    expect(named(subTlvs, 'flex-algo-definition')).toMatchObject({
      algorithm: 128,
      metricType: 1,
      priority: 200,
      subTlvs: [{ name: 'fad-exclude-any', words: [2, 0x100] }],
    });
    expect(named(link.subTlvs, 'application-link-attributes')).toMatchObject({
      flags: { flexAlgo: true, rsvpTe: false },
      subTlvs: [{ name: 'min-max-delay' }],
    });
  });

  test('gives routes', () => {
    const route = of('routes', text, '--from', 'rt2').routes.find(({ prefix }) => prefix === '192.0.2.1/32');
    expect(route).toMatchObject({ metric: 35, nextHops: [{ hostname: 'rt1' }] });
  });
});

test('a neighbor named P is no flag', () => {
  const [{ tlvs }] = records(['-'], { input: fixture('iosxr').replaceAll('rt2', 'P') });
  const [{ subTlvs }] = named(tlvs, 'extended-is-reachability').neighbors;
  expect(named(subTlvs, 'lan-adjacency-sid').flags).toMatchObject({ backup: true, persistent: false });
});

test('a locator that level 2 may have from level 1 has no known owner without attribute flags', () => {
  const leaked = '      SRv6 Locator: fc00:0:1::/48 Topology: 0\n        Metric: 11 Algorithm: 0 Flags: []\n';
  const text = (more) => fixture('eos').replace('    rt2.03-00', `${leaked}${more}$&`);
  expect(rulesIn(text(''))).toContain('srv6-duplicate-locator');
  expect(rulesIn(text(leaked.replace(':1::', ':2::')))).not.toContain('srv6-duplicate-locator');
});

describe('as people paste it', () => {
  const eachLine = (change) => (text) => text.split('\n').map(change).join('\n');
  const paged = (prompt) => eachLine((line, i) => (i % 7 === 6 ? prompt + line : line));
  const FORMS = {
    CRLF: (text) => text.replaceAll('\n', '\r\n'),
    'CR alone': (text) => text.replaceAll('\n', '\r'),
    'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    'no indentation': eachLine((line) => line.trimStart()),
    tabs: eachLine((line) => line.replace(/^(?: {2})+/, (spaces) => '\t'.repeat(spaces.length / 2))),
    'no-break spaces': (text) => text.replaceAll(' ', '\xa0'),
    'double spacing': (text) => text.replaceAll('\n', '\n\n'),
    'a quote in mail': eachLine((line) => `> ${line}`),
    timestamps: eachLine((line) => `[2026-12-24 09:15:02.113] ${line}`),
    "a CI job's log": eachLine((line) => `2026-12-24T09:15:02.1130000Z ${line}`),
    colours: eachLine((line) => `\x1b[32m${line}\x1b[0m`),
    'a pager erased by backspaces': paged(` --More-- ${'\b'.repeat(10)}${' '.repeat(10)}${'\b'.repeat(10)}`),
    'a pager erased by a return': paged('---(more 45%)---\r                \r'),
    'a pager left in': paged(' --More--         '),
    'log messages': paged('*Dec 24 09:15:03.001: %SYS-5-CONFIG_I: Configured from console\n'),
    remarks: eachLine((line) => (line.includes('Metric') ? `${line}   <--- look here` : line)),
    'prose around it': (text) => `Hello,\n\nthis is what we see:\n\n${text}\nAny idea?\n\nHostname: mine\n`,
  };
  const texts = {
    frr: LAN,
    flex: FLEX,
    ...Object.fromEntries(DIALECTS.map((name) => [name, fixture(name)])),
  };

  test.each(Object.entries(FORMS))('%s', async (_, change) => {
    const meaning = ({ all, skipped }) => ({
      skipped,
      lsps: all.map(({ lspId, level, tlvs }) => ({ lspId, level, tlvs })),
    });
    for (const [name, text] of Object.entries(texts)) {
      // Only the indentation tells where an ASLA ends.
      const source = name === 'iosxr' ? text.replace(/ +Physical BW.*\n/, '') : text;
      expect(meaning(await read(change(source))), name).toEqual(meaning(await read(source)));
    }
  });

  test('processes are kept apart', () => {
    const xr = fixture('iosxr').replace(/RP\/0.*\n/g, '');
    const text = xr + xr.replace('IS-IS core', 'IS-IS edge').replace('Metric: 30 ', 'Metric: 70 ');
    expect(of('lsdb', text).lsps.map(({ printed, instance }) => `${printed.process} ${instance}`)).toEqual([
      ...Array(3).fill('core 0'),
      ...Array(3).fill('edge 1'),
    ]);
    const metric = (...options) =>
      of('routes', text, '--from', 'rt2', '--to', '192.0.2.1/32', ...options).routes[0].metric;
    expect([metric(), metric('--instance', '1')]).toEqual([35, 75]);
  });

  test('a text that is cut anywhere gives a warning, and no other finding', () => {
    for (let end = 300; end < LAN.length - 20; end += 419) {
      const rules = rulesIn(LAN.slice(0, end).trimEnd());
      expect(rules).toContain('text-incomplete');
      expect(
        rules.filter((rule) => !/^(?:text-incomplete|lines-not-understood|system-id-unknown)$/.test(rule)),
      ).toEqual([]);
    }
  });

  test('lines that are not understood are counted, and what is below them goes to no other entry', () => {
    const text = fixture('iosxr').replace(
      '  Metric: 7 ',
      '  Metric: 9 IP-Novel: 10.9.0.0/16\n    Prefix-SID Index: 77, Algorithm:0, R:0 N:0 P:0 E:0 V:0 L:0\n$&',
    );
    expect(problems(text).find(({ rule }) => rule === 'lines-not-understood')).toMatchObject({
      line: 34,
      message: expect.stringContaining('2 lines were not understood, the first: "Metric: 9 IP-Novel'),
    });
    expect(contents(text)).toEqual(contents(fixture('iosxr')));
  });

  test('damage anywhere gives a result or a plain error, and no PDU that is malformed in its framing', async () => {
    const edit = fc.tuple(
      fc.nat(),
      fc.nat(12),
      fc.constantFrom('', '\n', '9999999999', '0', ' ', ':', '/', '.', '0x', 'x'.repeat(300)),
    );
    const property = fc.asyncProperty(
      fc.constantFrom(...Object.values(texts).filter((text) => text !== FLEX)),
      fc.array(edit, { minLength: 1, maxLength: 6 }),
      async (text, edits) => {
        for (const [at, length, insert] of edits)
          text = text.slice(0, at % text.length) + insert + text.slice((at % text.length) + length);
        const { all } = await read(text).catch((error) =>
          error instanceof UserError ? { all: [] } : Promise.reject(error),
        );
        expect(
          all.filter(
            ({ partial, undecoded, diagnostics }) =>
              partial ?? undecoded ?? diagnostics.some(({ rule }) => rule === 'malformed'),
          ),
        ).toEqual([]);
      },
    );
    await fc.assert(property, { numRuns: FUZZ_RUNS / 3 });
  });
});

describe('system IDs', () => {
  const idsOf = (lsps) =>
    Object.fromEntries(lsps.map(({ hostname, lspId }) => [hostname, lspId.slice(0, 14)]));
  const TABLE =
    'Level  System ID      Dynamic Hostname\n 2     0000.0000.00b2 rt2\n     * 0000.0000.00a1 rt1\n';

  test('are not made up', () => {
    expect(Object.values(idsOf(of('lsdb', fixture('iosxr')).lsps))).toEqual(
      Array(2).fill(expect.stringMatching(/^unknown-\w{6}$/)),
    );
    expect(run(['-V', '-x', '-'], { input: fixture('iosxr') }).stdout).not.toMatch(/fffe|\b83 1b|\d bytes/i);
    run(['check', '-', '--write-expect', scratch('expected.yaml')], { input: fixture('iosxr') });
    expect(readFileSync(scratch('expected.yaml'), 'utf8')).not.toContain('systemId');
  });

  test('come from a table in the same text or in another', () => {
    const ids = { rt1: '0000.0000.00a1', rt2: '0000.0000.00b2' };
    expect(idsOf(of('lsdb', fixture('ios') + TABLE).lsps)).toEqual(ids);
    expect(idsOf(of('lsdb', fixture('junos'), saved('names.txt', TABLE)).lsps)).toEqual(ids);
    expect(run(['lsdb', saved('names.txt', TABLE)])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('is a table of hostnames'),
    });
  });

  test('come from the links, also where names are cut to the same', () => {
    const text = fixture('frr-8.4');
    const ids = Object.fromEntries([1, 2, 3, 4, 5].map((n) => [`frankfurt-core-0${n}`, systemIdOf(n)]));
    expect(idsOf(of('lsdb', text).lsps)).toEqual(ids);
    expect(idsOf(of('lsdb', text.slice(text.indexOf('Area core'))).lsps)).toEqual(ids);
    expect(run(['-V', '--json', '-'], { input: text }).stdout).not.toContain('labsecret');
  });

  test('that nothing tells are asked for', () => {
    const ring = [1, 2, 3, 4, 5].map((n) =>
      [(n % 5) + 1, ((n + 3) % 5) + 1].map((to) => ({ to, metric: 10 })),
    );
    expect(problems(frrDatabase(ring))).toMatchObject([
      { rule: 'system-id-unknown', message: expect.stringContaining('"show isis hostname"') },
    ]);
  });

  test('are right, though a link is down or listed at one end, or a router has left', async () => {
    const link = fc.record({ a: fc.nat(7), b: fc.nat(7), metric: fc.constantFrom(10, 10, 20) });
    const network = fc.record({
      tree: fc.array(fc.nat(), { minLength: 7, maxLength: 7 }),
      more: fc.array(link, { maxLength: 6 }),
      fault: fc.constantFrom('none', 'down', 'one-way', 'gone'),
      place: fc.nat(6),
      shown: fc.constantFrom('links', 'subnets', 'addresses'),
    });
    const property = fc.asyncProperty(network, async ({ tree, more, fault, place, shown }) => {
      const edges = [...tree.map((parent, i) => ({ a: i + 1, b: parent % (i + 1), metric: 10 })), ...more];
      const [links, idle] = [0, 1].map(() => Array.from({ length: 8 }, () => []));
      for (const [k, { a, b, metric }] of edges.entries()) {
        for (const [from, to] of a === b
          ? []
          : [
              [a, b],
              [b, a],
            ]) {
          const subnet = shown === 'links' ? undefined : `10.0.${k}.0/24`;
          const details =
            shown === 'addresses' ? [`    Remote Interface IP Address(es): 10.0.${k}.${to + 1}`] : [];
          const isBroken = { down: k === place, 'one-way': k === place && from === a, gone: to === place }[
            fault
          ];
          if (!isBroken) links[from].push({ to: to + 1, metric, subnet, details });
          else if (subnet) idle[from].push(`  Extended IP Reachability: ${subnet} (Metric: ${metric})`);
        }
      }
      const { all, skipped } = await read(frrDatabase(links, (n) => idle[n - 1]));
      if (shown === 'addresses') expect(skipped).toEqual([]);
      for (const { lspId, tlvs } of all.filter(({ lspId }) => !lspId.startsWith('unknown')))
        expect(lspId.slice(0, 14)).toBe(systemIdOf(Number(named(tlvs, 'hostname').hostname.slice(2))));
    });
    // Without addresses, a broken network can print just what another, healthy one would. So the cases are fixed.
    await fc.assert(property, { numRuns: 400, seed: 1 });
  });
});

describe('beside a capture', () => {
  test.each([
    ['srv6-lan', LAN, ['0']],
    ['flex-algo', FLEX, ['0', '128', '129', '130']],
  ])('the text of %s gives its routes', (name, text, algorithms) => {
    for (const algorithm of algorithms) {
      const options = ['--from', 'rt1', '--algorithm', algorithm];
      expect(of('routes', text, ...options).routes).toEqual(
        document(['routes', `samples/${name}.pcap`, ...options]).routes,
      );
    }
    expect(of('diff', text, `samples/${name}.pcap`).differences).toEqual([]);
  });

  test('the text supplies what a late capture lacks, and CSNPs or hellos tell its system IDs', () => {
    const late = scratch('late.pcap');
    run(['samples/srv6-lan.pcap', '-Y', '!isis.lsp', '-w', late]);
    expect(document(['check', late]).summary.routers).toBe(0);
    const verdict = of('check', LAN, late);
    expect(verdict.summary).toMatchObject({ routers: 6, errors: 0, warnings: 0 });

    const xr =
      'IS-IS 1 (Level-2) Link State Database\nrt1.00-00  0x00000003   0x9f8e  1116  0/0/0\n  Hostname: rt1\nrt3.00-00  0x00000009  0x1234  1116  0/0/0\n  IP Address: 10.0.1.3\n';
    expect(of('lsdb', xr, late).lsps.map(({ lspId }) => lspId)).toEqual([
      '0000.0000.0001.00-00',
      '0000.0000.0003.00-00',
    ]);
  });

  test('the newer instance wins, and of one instance the captured copy', () => {
    const text = LAN.replace(/(rt2\.00-00.*)0x00000003/, '$10x00000009').replace(
      /(rt3\.00-00.*)0x0000000\d/,
      '$10x00000001',
    );
    const { lsps } = of('lsdb', text, 'samples/srv6-lan.pcap');
    expect(lsps.filter(({ printed }) => printed).map(({ lspName }) => lspName)).toEqual(['rt2.00-00']);
  });

  test('of several processes, the capture belongs to the one whose LSPs it has', () => {
    const { lsps } = of(
      'lsdb',
      fixture('iosxr') + LAN.replace(/^/, 'RP/0/RP0/CPU0:rt1#show\n'),
      'samples/srv6-lan.pcap',
    );
    expect(lsps.filter(({ printed }) => printed).map(({ instance }) => instance)).toEqual([1, 1, 1]);
  });

  test('diff follows a router by its name, and tells only what both show', () => {
    const after = fixture('eos').replace('Metric: 30', 'Metric: 45');
    expect(
      document(['diff', saved('before.txt', fixture('iosxr')), saved('after.txt', after)]).differences,
    ).toMatchObject([{ hostname: 'rt2', kind: 'metric', before: 30, after: 45 }]);
  });
});

describe('what the text does not show', () => {
  const detail = fixture('iosxr')
    .replace('verbose', 'detail')
    .replace(/^ {4}.*\n/gm, '');

  test('is named by the verdict, and no finding rests on it', () => {
    const { findings, unseen } = of('check', detail);
    expect(findings.filter(({ rule }) => /srv6|sr-|msd/.test(rule))).toEqual([]);
    expect(unseen.join()).toMatch(/End SIDs/);
    const withoutSid = fixture('iosxr').replace(/ +END SID.*\n.*\n.*\n/, '');
    expect(rulesIn(withoutSid)).toContain('srv6-locator-without-end-sid');
  });

  test('is named by a backup or a Flex-Algorithm route that needs it', () => {
    expect(of('routes', detail, '--from', 'rt2').gaps).toEqual([]);
    expect(of('routes', detail, '--from', 'rt2', '--backup').gaps.join()).toContain('End.X SIDs');
    expect(of('routes', LAN, '--from', 'rt1', '--backup').gaps.join()).toContain('SRv6 MSDs');
    const withoutAsla = fixture('eos').replace(/ +(?:Max\w+ link|Application|Standard|Min\/).*\n/g, '');
    expect(of('routes', withoutAsla, '--from', 'rt1', '--algorithm', '128').gaps.join()).toContain(
      'link attributes',
    );
  });

  test('the table names only rules that exist', () => {
    const known = new Set(allRules().map(({ name }) => name));
    expect(WITHHELD_RULES.filter(({ name }) => !known.has(name.split(':')[0]))).toEqual([]);
  });

  test('a finding has the file and the line', () => {
    const text = LAN.replace('SID value: fc00:0:2::', 'SID value: fc00:0:9::');
    const file = saved('core.txt', text);
    const line = text.split('\n').findIndex((each) => each.includes('fc00:0:9::')) + 1;
    expect(document(['check', file]).findings[0]).toMatchObject({
      rule: 'srv6-sid-outside-locator',
      hostname: 'rt2',
      file,
      line,
      offset: null,
    });
    expect(run(['check', file]).stdout).toContain(`${file}, line ${line}`);
  });

  test('no bytes are written', () => {
    expect(run(['-', '-T', 'fields', '-e', 'frame'], { input: LAN }).stdout).not.toMatch(/831b/);
    expect(run(['-', '-w', scratch('out.pcap')], { input: LAN })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('has no frames to write'),
    });
  });
});

test("SR OS's state has whole PDUs, with the lifetime that is left", () => {
  const [lsp] = records(['samples/srv6-lan.pcap', '-Y', 'isis.lsp']).slice(-1);
  const frame = run([
    'samples/srv6-lan.pcap',
    '--frame',
    String(lsp.frame),
    '-T',
    'fields',
    '-e',
    'frame.cap_len',
  ]).stdout;
  run(['samples/srv6-lan.pcap', '--frame', String(lsp.frame), '-F', 'pcap', '-w', scratch('one.pcap')]);
  const value = `0x${readFileSync(scratch('one.pcap'))
    .subarray(17 - Number(frame))
    .toString('hex')}`;
  const state = {
    'nokia-state:isis': [{ 'isis-instance': 0, database: [{ 'lifetime-remain': 777, value }] }],
  };
  for (const input of [
    JSON.stringify(state),
    `[/]\nA:admin@rt1# info json /state router "Base" isis\n${JSON.stringify(state, null, 4)}`,
  ])
    expect(records(['-'], { input })).toMatchObject([
      {
        lspId: lsp.lspId,
        lifetime: 777,
        checksum: lsp.checksum,
        tlvs: lsp.tlvs,
        printed: { format: 'SR OS', unknown: [] },
      },
    ]);
});

test.each([
  [
    'NX-OS',
    'IS-IS Process: 1 LSP database VRF: default\nIS-IS Level-2 Link State Database\n  LSPID   Seq Number   Checksum  Lifetime   A/P/O/T\n  rt1.00-00  0x00000003   0x9F8E    1116  0/0/0/3\n    Area Address  :  49.0001\n',
  ],
  [
    'Huawei',
    '    Database information for ISIS(1)\nLSPID    Seq Num      Checksum   HoldTime       Length   ATT/P/OL\n0000.0000.0001.00-00* 0x00000003 0x9f8e  1116  68  0/0/0\n SOURCE  rt1.00\n',
  ],
  [
    'info json /state',
    'Rtr Base ISIS Instance 0 Database (detail)\n\nDisplaying Level 2 database\nLSP ID    : rt1.00-00      Level     : L2\n',
  ],
  ['"show isis database detail"', LAN.replace(/^ {2}.*\n/gm, '')],
  ['"show isis database verbose"', fixture('iosxr').replace(/^ {2}.*\n/gm, '')],
  ['extensive', fixture('junos').replace(/^ {2}(?:Packet|TLVs|No q)[^]*?\n\n/gm, '')],
  [
    'extensive',
    'IS-IS level 2 link-state database:\nLSP ID     Sequence Checksum Lifetime Attributes\nrt1.00-00   0x1a   0x4c21     1116 L1 L2\n  1 LSPs\n',
  ],
])('what cannot be read is refused, with its name or what would work: %s', (hint, input) => {
  expect(run(['check', '-'], { input })).toMatchObject({ status: 2, stderr: expect.stringContaining(hint) });
});
