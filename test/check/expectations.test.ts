import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { allRules } from '../../src/check/check.js';
import { parseExpectations } from '../../src/check/expectations/parse.js';
import { joined } from '../routing/random-networks.js';
import { document, run, saved, scratch } from '../support/cli.js';
import { analyze, capture } from '../support/network.js';
import { area, capability, hostname, lsp, reach, tlv } from '../support/wire.js';

const LAB = 'samples/srv6-lan.pcap';
const V1 = readFileSync('test/fixtures/expectations-v1.yaml', 'utf8');
const failures = async (text, input = LAB) =>
  (await analyze(input, { expect: `version: 1\n${text}` })).findings
    .filter(({ severity }) => severity === 'error')
    .map(({ rule, message }) => `${rule}: ${message}`);

test.each([
  ['as it is', V1],
  ['with CRLF and a byte-order mark', `\ufeff${V1.replaceAll('\n', '\r\n')}`],
  ['in UTF-16', Buffer.from(`\ufeff${V1.replaceAll('\n', '\r\n')}`, 'utf16le')],
  ['in a Markdown fence', ['```yaml', V1, '```'].join('\n')],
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
    'survives: {failures: link, topology: X}',
    '0',
    '2',
    'expect-survives: The network does not survive every link failure in topology 2: no router computes paths there',
  ],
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

test('every error of expectations has a case', () => {
  const untested = allRules().filter(
    ({ name, severity }) =>
      name.startsWith('expect-') &&
      severity === 'error' &&
      !CASES.some((each) => each[3].startsWith(`${name}:`)),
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
  ['everyRouter:\n  prefixes:\n    -', 'lab.yaml:4: prefixes must be a prefix'],
  ['everyRouter: {algorithms: 1.5}', 'lab.yaml:2: algorithms must be a whole number from 0 to 255, not 1.5'],
  [
    'absent: {prefixes: 10.0.0.1/24}',
    'lab.yaml:2: this prefix has bits set past its length; write 10.0.0.0/24',
  ],
  ['absent: {sids: {behavior: End.DT7}}', 'lab.yaml:2: there is no behavior End.DT7; did you mean End.DT6?'],
  ['ignore: [one-way-lnk]', 'lab.yaml:2: there is no rule one-way-lnk; did you mean one-way-link?'],
  ['ignore: [no-isis]', 'no-isis cannot be ignored'],
  ['paths: [{from: rt1}]', 'lab.yaml:2: paths needs "to"'],
  ['routers: {rt1: *nothing}', 'lab.yaml:2: there is no anchor &nothing'],
  ['absent: {routers: rt2, rt3}', 'unknown key "rt3" in absent; inside { }, a list needs its [ ]'],
  ['absent:\n  routers: rt2\nabsent:\n  routers: rt9', 'lab.yaml:4: absent is given twice'],
  ['absent:\n  routers: rt2\n  “routers”: rt9', 'lab.yaml:4: routers is given twice'],
  ['absent:\n  sids: 16,001', 'not 16,001'],
  ['absent:\n  prefixes: 10.0.0.0/8 11.0.0.0/8', 'prefixes must be a prefix'],
  ['absnt: &a {routers: rt2}', 'did you mean absent?'],
  ['common:\n  a: &a {levels: 2}\n  b: {levels: 1}\neveryRouter: *a', 'unknown key "common"'],
  ['everyRouter: &a {<<: *a}', 'everyRouter is merged into itself'],
  ['everyRouter: {<<: common}', '<< in everyRouter must be a mapping'],
  ['common: &a {overlod: false}\neveryRouter: {<<: *a}', 'lab.yaml:2: unknown key "overlod"'],
  ['routers:\n\trt1:', 'lab.yaml:3: Tabs are not allowed'],
  ['---\nversion: 1', 'several YAML documents'],
])('%j is refused', (text, message) =>
  expect(() => parseExpectations(`version: 1\n${text}`, 'lab.yaml')).toThrow(message),
);

describe('what was meant is read', () => {
  const both = ['rt2', 'rt3'].map((name) => `expect-absent: ${name} must not be in the network`);
  test.each([
    'rt2, rt3',
    'rt2,rt3,',
    'rt2; rt3',
    'rt2，rt3',
    'rt2 rt3',
    'rt2 and rt3',
    '"rt2", "rt3" # both',
    '"rt2, rt3"',
    '[rt2 rt3]',
    '(rt2, rt3)',
    '[“rt2”, ‘rt3’]',
    '„rt2“, «rt3»',
    '“rt2, rt3”',
    '["rt2”, “rt3"]',
    '[\u200brt2, rt\u00ad3]',
    '\n    - rt2, rt3',
    '\n    rt2\n    rt3',
    '\n    -rt2\n    -rt3',
    '\n    – rt2\n    – rt3',
    '\n    - rt2\n      - rt3',
    '|\n    rt2\n    rt3',
    '>-\n    rt2,\n    rt3',
  ])('absent routers: %j', async (list) => {
    expect((await failures(`absent:\n  routers: ${list}`)).sort()).toEqual(both);
  });

  test.each([
    ['absent:\n  prefixes: 10.0.9.0/24, “192.0.2.2/32”', 'rt2 must not have prefix 192.0.2.2/32'],
    ['absent:\n  sids: fc00:0:9::, fc00:0:2::', 'rt2 must not have SID fc00:0:2::'],
    ['absent:\n  sids: [“fc00:0:2::”]', 'rt2 must not have SID fc00:0:2::'],
    ['absent:\n  sids: {sid: fc00:0:2::, behavior: 043}', 'rt2 must not have SID fc00:0:2::'],
    ['“routers”:\n  “rt1”:\n    levels: 2, 1', 'rt1 has no LSP in level 1'],
    ['routers:\n  rt1:\n    adjacencies: {to: rt2}, {to: rt5}', 'rt1 lacks an adjacency to rt5'],
    ['paths:\n- from: rt1\n  to: rt6\n  without: rt4, rt5', 'without rt4, rt5: it is not reachable'],
    ['core: &core [rt8, rt2]\nabsent: {routers: [*core, rt9]}', 'rt2 must not be in the network'],
  ])('%j', async (text, message) => expect(await failures(text)).toEqual([expect.stringContaining(message)]));

  test('each item keeps its line, and the version may be in curly quotes', () => {
    const { absent } = parseExpectations('version: “1”\nabsent:\n  routers: a,\n    b', 'lab.yaml');
    expect(absent.routers).toEqual([
      { value: 'a', line: 3 },
      { value: 'b', line: 4 },
    ]);
  });

  test('a name in straight quotes keeps its commas, spaces and quotes', async () => {
    const input = capture(['a, b', '“c”', 'a'].map((name, i) => lsp({ id: i + 1 }, area(), hostname(name))));
    const text = `routers:\n  "“c”":\nabsent:\n  routers: ["a, b", "a, c"]`;
    expect(await failures(text, input)).toEqual(['expect-absent: a, b must not be in the network']);
  });

  test('own keys win over merged ones, and earlier merges over later', async () => {
    const text = `
templates:
  sound: &sound { overload: false, levels: 2 }
  odd: &odd { overload: true, areas: 49.0002 }
  both: &both { <<: [*sound, *odd] }
routers:
  rt1: { <<: *sound }
  rt2: { <<: *both }
  rt3: { overload: true, <<: *sound }`;
    expect((await failures(text)).sort()).toEqual([
      'expect-overload: rt3 is not overloaded',
      'expect-router: rt2 is in area 49.0001, not 49.0002',
    ]);
  });

  test('merges past the limit on values are refused', () => {
    const keys = Array.from({ length: 1000 }, (_, i) => `k${i}: 1`).join(', ');
    const text = `version: 1\nm: &m {${keys}}\neveryRouter: {<<: [${Array(5001).fill('*m').join(', ')}]}`;
    expect(() => parseExpectations(text, 'lab.yaml')).toThrow('values once its aliases are expanded');
  });

  test('merges of merges do not multiply', async () => {
    const levels = Array.from({ length: 40 }, (_, i) => `&m${i + 1} {<<: [*m${i}, *m${i}]}`);
    const text = `version: 1\neveryRouter: {<<: [&m0 {levels: 1}, ${levels.join(', ')}]}`;
    const plain = 'version: 1\neveryRouter: {levels: 1}';
    const { findings } = await analyze(LAB, { expect: text });
    expect(findings.filter(({ expectation }) => expectation)).toHaveLength(6);
    expect(findings).toEqual((await analyze(LAB, { expect: plain })).findings);
  });
});

describe('what cannot fail gets a warning with its line', () => {
  const warnings = async (text, input = LAB) =>
    (await analyze(input, { expect: `version: 1\n${text}` })).findings
      .filter(({ expectation }) => expectation)
      .map(
        ({ severity, rule, expectation, message }) => `${severity} ${rule} ${expectation.line}: ${message}`,
      );
  const absent = (name) => `absent:\n  routers: ${name}`;

  test.each([
    ['', '1: The file asserts nothing'],
    ['noOtherRouters: false\nignore: one-way-link', '1: The file asserts nothing'],
    ['absent:\nrouters:\n  rt2:', '2: "absent" is empty'],
    ['routers: {}', '2: "routers" is empty'],
    ['everyRouter: null', '2: "everyRouter" is empty'],
    ['paths:\n# - {from: rt1, to: rt2}', '2: "paths" is empty'],
    ['everyRouter:\n  minMsd:', '3: "minMsd" is empty'],
    [
      'routers:\n  rt1:\n    adjacencies: []',
      '4: "adjacencies" is empty, and so checks nothing; what must not',
    ],
    ['routers:\n  rt1:\n    absent:\n    adjacencies: rt2', '4: "absent" is empty'],
    ['routers:\n  rt1: &a {sids: []}\n  rt2: *a', '3: "sids" is empty'],
    ['paths: {from: rt1, to: rt6, avoiding: []}', '2: "avoiding" is empty'],
    ['common: &a {overload: true}\nrouters: {rt1}', '2: &a is never used'],
    [absent('#rt2'), '3: "routers" is empty'],
    [absent('~'), '3: "routers" is empty'],
    [absent('!include gone.yaml'), '3: !include is a YAML tag'],
    ...['tr2', 'rt-2', 'rt02', 'r2', 'rtr2', 'RT 2', 'rt2.lab.test', 'rt2.00-00', '-rt2', 'ｒｔ２'].map(
      (name) => [absent(name), `3: No router is called ${name}; did you mean rt2?`],
    ),
    ...['2', 'clab-lab-rt2'].map((name) => [
      absent(name),
      `3: No router is called ${name}; did you mean rt2?`,
    ]),
    [absent('rt2-rt3'), '3: No router is called rt2-rt3; a link goes under'],
    ['everyRouter: {overload: true}\nignore: expect-overload', '3: With expect-overload ignored'],
    [absent('rtl'), '3: No router is called rtl; did you mean rt1?'],
    [absent('rt*'), '3: No router is called rt*: it is read as one whole name, including "*"'],
    [absent('$GONE'), '3: No router is called $GONE: it is read as one whole name'],
    [absent('rт2'), '3: No router is called rт2: it is read as one whole name'],
    [absent('none'), '3: No router is called none: it is read as a hostname'],
    ...['0000.0000.002', '49.0001.0000.0000.0002.00', '0000.0000.0002.00-00', '192.0.2.2'].map((id) => [
      absent(id),
      `3: ${id} is neither a hostname nor a system ID`,
    ]),
    ['absent: {locators: 192.0.2.2/32}', '2: A locator is IPv6'],
    ['absent: {sids: {to: rt2, prefix: fc00:0:1::/48}}', '2: No SID has both'],
    ['absent: {sids: {sid: fc00:0:1::, index: 1}}', '2: An SRv6 SID has no index'],
    ['everyRouter: {absent: {sids: {index: 1, behavior: End}}}', '2: Only an SRv6 SID has a behavior'],
    ['absent: {sids: {behavior: 70000}}', '2: No SID has behavior 70000'],
    ['routers: {rt1: {absent: {adjacencies: RT1}}}', '2: RT1 is never its own neighbor'],
    ['paths: {from: rt1, to: rt1}', '2: The path leads from rt1 to itself'],
    ['paths: {from: rt1, to: rt6, through: rt6}', '2: Every path goes through its own end'],
    ['paths: {from: rt1, to: rt6, without: rt6, reachable: false}', '2: There is never a path'],
    [
      'paths: {from: rt1, to: rt6, algorithm: 182, reachable: false}',
      '2: No router takes part in algorithm 182',
    ],
    ['paths: {from: rt1, to: rt6, topology: 20, reachable: false}', '2: No router is in topology 20'],
    [
      'paths:\n- from: rt1\n  to: 10.9.0.0/24, 10.0.7.0/24\n  reachable: false',
      '3: 10.9.0.0/24, 10.0.7.0/24 is read as one',
    ],
    ['paths:\n- from: rt1\n  to: rt6\n  without: rt4,rt6', '5: rt4,rt6 is read as the link'],
  ])('%j', async (text, message) =>
    expect(await warnings(text)).toEqual([expect.stringContaining(`warning expect-vacuous ${message}`)]),
  );

  test('an index in place of a label, and names where routers have none, or have spaces in theirs', async () => {
    const spaced = capture(['a b', 'c'].map((name, i) => lsp({ id: i + 1 }, area(), hostname(name))));
    expect(await warnings(absent('c d'), spaced)).toEqual([expect.stringContaining('did you mean c?')]);
    expect(await warnings('absent: {sids: 3}', 'samples/flex-algo.pcap')).toEqual([
      expect.stringContaining('did you mean { index: 3 }?'),
    ]);
    expect(await warnings(absent('rt2'), capture(lsp({ id: 2 }, area())))).toEqual([
      expect.stringContaining('rt2 could be 0000.0000.0002'),
    ]);
  });

  test.each([
    absent('[rt9, rt10, rt1-old, dc1-ce-01, spine.lab.test, 0000.0000.0009]'),
    'routers: {rt1:, rt2: {}}\nignore: []',
    'paths: {from: rt1, to: 192.0.2.1/32, nextHops: []}',
    'paths: {from: rt1, to: rt6, without: "rt4,rt6"}',
    'everyRouter: {levels: !!int 2}',
  ])('but not %j', async (text) => expect(await warnings(text)).toEqual([]));

  test('nor does a second --expect put the first out of use in silence', () => {
    const [first, second] = ['first', 'second'].map((name) => saved(`${name}.yaml`, V1));
    expect(run(['check', LAB, '--expect', first, '--expect', second]).stderr).toContain(
      'first.yaml: not checked',
    );
  });
});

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
    const { findings, passed, summary } = document([
      'check',
      `samples/${name}`,
      '--expect',
      scratch(`${name}.yaml`),
    ]);
    expect([passed, summary.expectations > 8]).toEqual([true, true]);
    expect(findings.filter(({ expectation }) => expectation)).toEqual([]);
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

describe('survives', () => {
  // A ring of 1, 2 and 3, with r4 behind r3. r1 advertises a default route, and r2 and r3 share a prefix.
  const STUB = capture(
    joined(
      [
        [1, 2],
        [2, 3],
        [3, 1],
        [3, 4],
      ],
      {
        extra: (id) => [
          capability(tlv(19, '0080'), id === 2 ? tlv(26, '80000001') : ''),
          reach(`192.0.2.${id}/32`, 1),
          id === 1 ? reach('0.0.0.0/0', 1) : id < 4 ? reach('10.0.0.0/8', 10 * id) : '',
        ],
      },
    ),
  );
  const warnings = async (text, input = STUB) =>
    (await analyze(input, { expect: `version: 1\n${text}` })).findings
      .filter(({ rule }) => rule === 'expect-vacuous')
      .map(({ message }) => message);

  test.each(['[link, lan, router]', 'Links, nodes', '[{failures: [link, router], topology: 0}]'])(
    '%s holds in the lab',
    async (value) => {
      expect([
        ...(await failures(`survives: ${value}`)),
        ...(await warnings(`survives: ${value}`, LAB)),
      ]).toEqual([]);
    },
  );

  test.each([
    ['survives: [link, router]', ['link failure: r3-r4 cuts off r4', 'router failure: r3 cuts off r4']],
    [
      'survives: {failures: router, algorithm: 128}',
      ['r2 cuts off r1, r3 and r4, with no definition of the algorithm left'],
    ],
    ['survives: {failures: link, algorithm: 129}', ['no router computes paths there']],
    ['paths: [{from: r1, to: r3, survives: [link, router]}]', []],
    ['paths: [{from: r1, to: 192.0.2.3/32, survives: [link, router]}]', []],
    ['paths: [{from: r1, to: 10.0.0.0/8, survives: [link, router]}]', []],
    [
      'paths: [{from: r1, to: r4, survives: [link, router]}]',
      ['failure of link r3-r4; it does not survive the failure of router r3'],
    ],
    ['paths: [{from: r2, to: 192.0.2.4/32, survives: link}]', ['failure of link r3-r4']],
    ['paths: [{from: r1, to: r3, without: r2, survives: link}]', ['failure of link r1-r3']],
    ['paths: [{from: r1, to: r3, algorithm: 128, survives: router}]', ['failure of router r2']],
  ])('%s', async (text, expected) => {
    const found = (await failures(text, STUB)).filter((line) => line.startsWith('expect-'));
    expect(found).toEqual(expected.map((part) => expect.stringContaining(part)));
  });

  test('a network that is already in two parts survives nothing', async () => {
    const apart = capture(
      joined([
        [1, 2],
        [2, 3],
        [3, 1],
        [4, 5],
        [4, 5],
      ]),
    );
    expect(await failures('survives: link', apart)).toContainEqual(
      expect.stringContaining('r4 and r5 are cut off already'),
    );
  });

  test.each([
    ['survives: []', '"survives" is empty'],
    ['survives:', '"survives" is empty'],
    ['survives: {failures: []}', '"failures" is empty'],
    ['survives: srlg', 'no SRLG that could fail'],
    ['paths: [{from: r1, to: r2, survives: []}]', '"survives" is empty'],
    ['paths: [{from: r1, to: r2, survives: lan}]', 'no LAN that could fail'],
    ['survives: &kinds [link, ruoter]', '&kinds is never used'],
  ])('%s is vacuous', async (text, message) => {
    expect(await warnings(text)).toEqual([expect.stringContaining(message)]);
  });

  test.each([
    ['survives: true', 'survives must be link, lan, router or srlg, not true'],
    ['survives: [link router]', 'not link router'],
    ['survives: [rt2]', 'not rt2'],
    ['survives: {algorithm: 128}', 'needs "failures"'],
    ['survives: {failures: link, algorithm: 7}', 'algorithm 7 is not assigned'],
    ['survive: link', 'did you mean survives?'],
    ['paths: [{from: a, to: b, reachable: false, survives: link}]', 'survives nothing'],
  ])('%s is refused', (text, message) => {
    expect(() => parseExpectations(`version: 1\n${text}`, 'lab.yaml')).toThrow(message);
  });

  test.each(['survives', 'services'])('a template may still be called %s', (key) => {
    expect(
      parseExpectations(`version: 1\n${key}: &t {overload: false}\neveryRouter: *t`, 'lab.yaml'),
    ).toMatchObject({
      everyRouter: { overload: { value: false } },
      warnings: [],
    });
  });
});

test('two keys on one line are refused in plain words', () =>
  expect(() => parseExpectations('version: 1\nabsent: routers: rt2, rt3', 'lab.yaml')).toThrow(
    'lab.yaml:2: a line can have only one "key:"',
  ));
