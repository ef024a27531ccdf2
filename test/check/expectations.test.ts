import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { allRules } from '../../src/check/check.js';
import { parseExpectations } from '../../src/check/expectations/parse.js';
import { document, run, saved, scratch } from '../support/cli.js';
import { analyze } from '../support/network.js';

const LAB = 'samples/srv6-lan.pcap';
const V1 = readFileSync('test/fixtures/expectations-v1.yaml', 'utf8');
const failures = async (text, capture = LAB) =>
  (await analyze(capture, { expect: `version: 1\n${text}` })).findings
    .filter(({ severity }) => severity === 'error')
    .map(({ rule, message }) => `${rule}: ${message}`);

test.each([
  ['as it is', V1],
  ['with CRLF and a byte-order mark', `\ufeff${V1.replaceAll('\n', '\r\n')}`],
  ['in UTF-16', Buffer.from(`\ufeff${V1.replaceAll('\n', '\r\n')}`, 'utf16le')],
  ['with no-break spaces', V1.replaceAll(' ', '\u00a0')],
])('a file of version 1 holds, whole, %s', (_, content) => {
  // 11 for each of 6 routers, 6 and 6 for the list of routers, 12 for rt1, 2 for overload, 5 for absence, and 3 paths.
  expect(document(['check', LAB, '--expect', saved('lab.yaml', content)])).toMatchObject({
    passed: true,
    findings: [],
    summary: { expectations: 11 * 6 + 6 + 6 + 12 + 2 + 5 + 3, ignored: 6 },
  });
});

// The values that hold are those of the lab's configuration. Each case changes one.
const CASES = [
  [
    'routers: {rt1:, X: }',
    'rt6',
    'rt7',
    'expect-router: There is no router rt7 in the database; did you mean rt1?',
  ],
  [
    'routers: {rt1: {systemId: X}}',
    '0000.0000.0001',
    '0000.0000.0010',
    'expect-router: rt1 has system ID 0000.0000.0001, not 0000.0000.0010',
  ],
  ['routers: {rt1: {areas: X}}', '49.0001', '49.0010', 'expect-router: rt1 is in area 49.0001, not 49.0010'],
  ['routers: {rt1: {levels: X}}', '2', '1', 'expect-router: rt1 has no LSP in level 1'],
  [
    'noOtherRouters: true\nrouters: {rt1, rt2, rt3, rt4, rt5, X}',
    'rt6',
    '',
    'expect-router: rt6 is not among the routers listed',
  ],
  ['routers: {rt1: {adjacencies: [X]}}', 'rt3', 'rt5', 'expect-adjacency: rt1 lacks an adjacency to rt5'],
  [
    'routers: {rt4: {adjacencies: [{to: rt1, metric: X}]}}',
    '35',
    '20',
    'expect-adjacency: rt4 lacks an adjacency to rt1 (metric 20); it has an adjacency to rt1 with metric 35',
  ],
  [
    'routers: {rt2: {locators: [{prefix: fc00:0:2::/48, algorithm: X}]}}',
    '0',
    '128',
    'expect-locator: rt2 lacks locator fc00:0:2::/48 (algorithm 128); it has locator fc00:0:2::/48 with algorithm 0',
  ],
  [
    'routers: {rt2: {prefixes: X}}',
    '192.0.2.2/32',
    '192.0.2.3/32',
    'expect-prefix: rt2 lacks prefix 192.0.2.3/32',
  ],
  [
    'routers: {rt2: {sids: [{sid: fc00:0:2::, behavior: X}]}}',
    'UN',
    'End',
    'expect-sid: rt2 lacks SID fc00:0:2:: (behavior End); it has End SID fc00:0:2:: with behavior uN',
  ],
  ['routers: {rt2: {algorithms: X}}', '0', '128', 'expect-algorithm: rt2 lacks algorithm 128'],
  ['everyRouter: {minMsd: {maxSl: X}}', '4', '5', 'expect-msd: rt1 has maxSl 4, below 5'],
  ['routers: {rt2: {overload: X}}', 'false', 'true', 'expect-overload: rt2 is not overloaded'],
  [
    'absent: {prefixes: X}',
    '10.0.9.0/24',
    '10.0.7.0/24',
    'expect-absent: rt5 and rt6 must not have prefix 10.0.7.0/24',
  ],
  ['absent: {routers: X}', 'rt7', 'RT6', 'expect-absent: RT6 must not be in the network'],
  [
    'routers: {rt1: {absent: {adjacencies: X}}}',
    'rt5',
    'tr5',
    'expect-router: There is no router tr5 in the database; did you mean rt5?',
  ],
  [
    'paths: {from: rt1, to: 192.0.2.6/32, cost: X}',
    '40',
    '30',
    'expect-path: From rt1 to 192.0.2.6/32: it costs 40, not 30',
  ],
  [
    'paths: {from: rt2, to: rt6, through: X}',
    'rt4',
    'rt5',
    'expect-path: From rt2 to rt6: a path does not go through rt5',
  ],
  [
    'paths: {from: X, to: rt6, through: rt4}',
    'rt2',
    'rt1',
    'expect-path: From rt1 to rt6: a path does not go through rt4',
  ],
  [
    'paths: {from: X, to: rt6, avoiding: rt5}',
    'rt2',
    'rt1',
    'expect-path: From rt1 to rt6: a path goes through rt5',
  ],
  [
    'paths: {from: rt1, to: rt6, avoiding: X, without: rt5}',
    'rt5',
    'tr5',
    'expect-path: From rt1 to rt6 without rt5: no router tr5 in the database; did you mean rt5?',
  ],
  [
    'paths: {from: rt1, to: rt6, reachable: false, without: [X]}',
    'rt4, rt5',
    'rt4',
    'expect-path: From rt1 to rt6 without rt4: it is reachable',
  ],
  [
    'paths: {from: rt1, to: rt6, algorithm: X}',
    '0',
    '128',
    'expect-path: From rt1 to rt6 in algorithm 128: it is not reachable: rt1 does not take part in algorithm 128',
  ],
];

test.each(CASES)('%s', async (template, holds, fails, message) => {
  expect(await failures(template.replace('X', holds))).toEqual([]);
  expect(await failures(template.replace('X', fails))).toEqual([message]);
});

test('every rule of expectations has a case', () => {
  const untested = allRules().filter(
    ({ name }) => name.startsWith('expect-') && !CASES.some((each) => each[3].startsWith(`${name}:`)),
  );
  expect(untested).toEqual([]);
});

test.each([
  ['routers:\n  rt1:\n    locaters: []', 'lab.yaml:4: unknown key "locaters" in rt1; did you mean locators?'],
  [
    'routers:\n  rt1:\n    adjacencies:\n      - {to: rt2, cost: 1}',
    'lab.yaml:5: unknown key "cost" in adjacencies',
  ],
  ['routers:\n  rt1:\n  rt1:', 'lab.yaml:4: rt1 is given twice in routers'],
  ['routers: [rt1]', 'lab.yaml:2: routers must be a mapping'],
  ['everyRouter:\n  overload:', 'lab.yaml:3: overload must be true or false'],
  ['everyRouter:\n  prefixes:', 'lab.yaml:3: prefixes must be a prefix'],
  ['everyRouter: {algorithms: 1.5}', 'lab.yaml:2: algorithms must be a whole number from 0 to 255, not 1.5'],
  [
    'absent: {prefixes: 10.0.0.1/24}',
    'lab.yaml:2: this prefix has bits set past its length; write 10.0.0.0/24',
  ],
  ['absent: {sids: {behavior: End.DT7}}', 'lab.yaml:2: there is no behavior End.DT7; did you mean End.DT6?'],
  ['ignore: [one-way-lnk]', 'lab.yaml:2: there is no rule one-way-lnk; did you mean one-way-link?'],
  ['ignore: [no-isis]', 'no-isis cannot be ignored'],
  ['paths: [{from: rt1}]', 'lab.yaml:2: paths needs "to"'],
  ['routers: {rt1: *nothing}', 'lab.yaml:2:'],
  ['routers:\n\trt1:', 'lab.yaml:3: Tabs are not allowed'],
  ['---\nversion: 1', 'several YAML documents'],
])('%j is refused', (text, message) =>
  expect(() => parseExpectations(`version: 1\n${text}`, 'lab.yaml')).toThrow(message),
);

test('the version is required, and a later one is refused', () => {
  expect(() => parseExpectations('', 'lab.yaml')).toThrow('lab.yaml:1: the file needs "version: 1"');
  expect(() => parseExpectations('version: 2\nnew: key', 'lab.yaml')).toThrow(
    'lab.yaml: has version "2", and this release reads version 1',
  );
});

describe('--write-expect', () => {
  test.each([
    'srv6-lan.pcap',
    'flex-algo.pcap',
    'multi-level.pcap',
    'churn.pcap.gz',
    'constructed-crh.pcap',
    'constructed-srv6-2017.pcap',
  ])('writes a file that holds for %s', (name) => {
    expect(run(['check', `samples/${name}`, '--write-expect', scratch(`${name}.yaml`)]).status).toBe(0);
    const { passed, summary } = document(['check', `samples/${name}`, '--expect', scratch(`${name}.yaml`)]);
    expect([passed, summary.expectations > 8]).toEqual([true, true]);
  });

  test('and that catches a change in another run of the lab, with its line', () => {
    const file = saved(
      'ring.yaml',
      run(['check', 'samples/healthy-ring.pcap', '--write-expect', '-']).stdout,
    );
    const found = document(['check', 'samples/duplicate-locator.pcap', '--expect', file]).findings.filter(
      ({ expectation }) => expectation,
    );
    expect(found.map(({ rule, hostname }) => `${hostname} ${rule}`)).toEqual([
      'rt3 expect-locator',
      'rt3 expect-sid',
      'rt3 expect-prefix',
    ]);
    for (const { expectation } of found)
      expect(readFileSync(file, 'utf8').split('\n')[expectation.line - 1]).toContain('fc00:0:3::');
  });

  test('neither overwrites a file, nor writes one from a capture that fails', () => {
    expect(run(['check', LAB, '--write-expect', saved('kept.yaml', 'mine')]).status).toBe(2);
    expect(
      run(['check', 'samples/duplicate-locator.pcap', '--write-expect', scratch('bad.yaml')]).status,
    ).toBe(1);
    expect([readFileSync(scratch('kept.yaml'), 'utf8'), existsSync(scratch('bad.yaml'))]).toEqual([
      'mine',
      false,
    ]);
  });
});
