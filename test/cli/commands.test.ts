import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { printable } from '../../src/util/escape.js';
import { BIN, document, lines, run, saved, scratch, spawn } from '../support/cli.js';
import { describeWith } from '../support/environment.js';
import { capture, router } from '../support/network.js';
import { area, endSid, hostname, locator, lsp, neighbor, pcap } from '../support/wire.js';

const [LAB, HEALTHY, FAULTY] = ['srv6-lan', 'healthy-ring', 'duplicate-locator'].map(
  (name) => `samples/${name}.pcap`,
);
const COMMANDS = [
  'dissect',
  'check',
  'lsdb',
  'sids',
  'events',
  'diff',
  'routes',
  'adjacencies',
  'topology',
  'report',
  'fields',
  'completion',
];

describe('usage', () => {
  test.each(['', ...COMMANDS])('%s --help has examples and fits 80 columns', (command) => {
    const { status, stdout } = run([command, '--help'].filter(Boolean));
    expect([status, stdout.includes('Examples:'), lines(stdout).filter((line) => line.length > 80)]).toEqual([
      0,
      true,
      [],
    ]);
  });
  test('the version is that of the package', () =>
    expect(run(['--version']).stdout).toBe(`${JSON.parse(readFileSync('package.json', 'utf8')).version}\n`));
  test.each([
    [`chek ${LAB}`, 'did you mean check?'],
    [`--json check ${LAB}`, 'put the command first'],
    [`${LAB} --breif`, 'did you mean --brief?'],
    ['lsdb', 'name a capture file'],
    [`${LAB} --frame 5-2`, 'such as 3,10-20'],
    [`${LAB} -e isis.level`, '-e and -E go with -T fields'],
    [`${LAB} -T fields -e isis.level -E quote=x`, 'write quote=d|s|n'],
    [`${LAB} --codepoint crh=1`, 'crh is not a draft item'],
    [`check ${LAB} --ignore bad-cheksum`, 'did you mean bad-checksum?'],
    [`check ${LAB} --expect none.yaml`, 'none.yaml: no such file'],
    [`lsdb ${LAB} --at noon`, 'give a frame number'],
    [`lsdb ${LAB} ${LAB} --at 5`, 'ambiguous with several files'],
    [`lsdb ${LAB} --at 2020-01-01T00:00:00Z`, 'the capture starts later'],
    [`diff ${LAB}`, 'diff takes two captures'],
    [`routes ${LAB}`, "required option '--from <router>'"],
    [`routes ${LAB} --from rt11`, 'did you mean rt1?'],
    [`routes ${LAB} --from rt1 --to 10.0.0/8`, 'is not an address'],
    [`routes ${LAB} --from rt1 --without rt1-rt6`, 'rt1 has no link to rt6'],
    [`topology ${LAB} -o lab.png`, 'end the name in .svg'],
    [`report ${LAB} -o none/report.html`, 'none/report.html: no such file or directory'],
    ['fields zzz', 'no field matches zzz'],
  ])('%s', (line, message) => {
    const { status, stdout, stderr } = run(line.split(' '));
    expect([status, stdout, lines(stderr)]).toEqual([2, '', [expect.stringContaining(message)]]);
  });
  test.each([
    'check',
    'lsdb',
    'sids',
    'events',
    'topology',
    'routes --from rt1',
    `diff ${LAB}`,
    'report -o /dev/null',
  ])('%s gives one line for a missing file, and results before the error for a cut one', (command) => {
    expect(run([...command.split(' '), 'none.pcap'])).toEqual({
      status: 2,
      stdout: '',
      stderr: 'isis-dissect: none.pcap: no such file or directory\n',
    });
    const { status, stdout, stderr } = run([...command.split(' '), '-', '--json'], {
      input: readFileSync(LAB).subarray(0, -1),
    });
    expect([status, typeof JSON.parse(stdout), lines(stderr).at(-1)]).toEqual([
      2,
      'object',
      expect.stringContaining('cut short'),
    ]);
  });
  test.each([
    'check --notes',
    'lsdb',
    'sids',
    'events',
    'routes --from rt2',
    'routes --from rt1 --to rt6',
    `diff ${LAB}`,
  ])('%s fits 80 columns', (command) => {
    for (const sample of [LAB, 'samples/multi-level.pcap', 'samples/flex-algo.pcap']) {
      expect(
        lines(run([...command.split(' '), sample, '--width', '80']).stdout).filter(
          (line) => line.length > 80,
        ),
      ).toEqual([]);
    }
  });
});

describe('check', () => {
  test.each([
    [[HEALTHY], 0],
    [[HEALTHY, '--fail-on', 'note'], 1],
    [[FAULTY], 1],
    [[FAULTY, '--fail-on', 'never'], 0],
    [[FAULTY, '--ignore', 'srv6-duplicate-locator'], 0],
    [[FAULTY, '--ignore', 'srv6-duplicate-locator:RT3'], 0],
    [[FAULTY, '--ignore', 'srv6-duplicate-locator:rt1'], 1],
    [[saved('nothing.pcap', pcap([])), '--fail-on', 'never'], 1],
    [[HEALTHY, 'none.pcap', '--fail-on', 'never'], 2],
  ])('%j ends with %i', (args, status) => {
    const result = run(['check', ...args, '--json']);
    expect([result.status, JSON.parse(result.stdout).passed]).toEqual([status, status === 0]);
  });
  test('writes JUnit XML, beside its text or in its place', () => {
    const { stdout } = run(['check', FAULTY, '--junit', scratch('results.xml')]);
    const xml = readFileSync(scratch('results.xml'), 'utf8');
    expect([stdout.includes('FAILED: 1 error'), run(['check', FAULTY, '--format', 'junit']).stdout]).toEqual([
      true,
      xml,
    ]);
    expect(xml).toContain(`tests="${xml.match(/<testcase /g).length}" failures="1"`);
    expect(xml.match(/<failure [^>]*>/g)).toEqual([
      '<failure type="srv6-duplicate-locator" message="rt3: Locator fc00:0:2::/48 is owned by rt2 and rt3">',
    ]);
  });
  test('annotates the line of an expectation for GitHub', () => {
    const file = saved('a,b.yaml', 'version: 1\nrouters:\n  rt1: { overload: true }');
    expect(lines(run(['check', HEALTHY, '--expect', file, '--format', 'github']).stdout)[0]).toMatch(
      /^::error file=.*a%2Cb\.yaml,line=3,title=expect-overload::rt1: rt1 is not overloaded%0A/,
    );
  });
  test('lists its rules', () =>
    expect(document(['check', '--list-rules']).rules).toContainEqual(
      expect.objectContaining({ name: 'one-way-link', severity: 'warning' }),
    ));
});

describe('the database commands', () => {
  test('sids has the SIDs and depths that rt1 was configured with', () => {
    const [rt1] = document(['sids', LAB, '--router', '0000.0000.0001']).routers;
    expect(rt1.msds.map(({ value }) => value)).toEqual([4, 3, 2, 5]);
    expect(
      rt1.sids.map(({ sid, behavior, neighborHostname }) => [sid, behavior, neighborHostname].join()),
    ).toEqual(['fc00:0:1::,43,', 'fc00:0:1:1::,52,rt2', 'fc00:0:1:2::,52,rt3', 'fc00:0:1:3::,52,rt4']);
  });
  test("sids gives a Prefix-SID its label in the router's own SRGB, and a CRH SID its address", () => {
    expect(document(['sids', 'samples/flex-algo.pcap', '--router', 'rt3']).routers[0].sids[0]).toMatchObject({
      prefix: '192.0.2.3/32',
      index: 3,
      label: 20003,
    });
    expect(document(['sids', 'samples/constructed-crh.pcap']).routers[0].sids.slice(1, 3)).toMatchObject([
      { sid: 70001, address: '2001:db8::1' },
      { sid: 41, address: '2001:db8:1::2' },
    ]);
  });
  test('a long table is laid out as a short one is', () => {
    const table = (count) =>
      lines(
        run(['lsdb', '-', '-n'], {
          input: capture(Array.from({ length: count }, (_, i) => ({ time: 0, pdu: router(i + 1) }))),
        }).stdout,
      ).slice(0, 9);
    expect(table(400)).toEqual(table(9));
  });
  test('diff ends with 1 only if there is a difference', () => {
    expect(run(['diff', LAB, LAB])).toMatchObject({ status: 0, stdout: 'No differences.\n' });
    expect(run(['diff', HEALTHY, FAULTY])).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('- locator fc00:0:3::/48 withdrawn'),
    });
  });
  test('routes says when the database is incomplete', () => {
    expect(
      run(['routes', '-', '--from', 'r1'], { input: capture(router(1, neighbor(2, 1))) }).stdout,
    ).toContain('Incomplete database: there is no first LSP fragment for 0000.0000.0002.');
  });
  test('topology has every link once, and marks a path and what is pruned', () => {
    const { routers, lans, links } = document([
      'topology',
      'samples/flex-algo.pcap',
      '--algorithm',
      '130',
      '--from',
      'rt1',
      '--to',
      'rt6',
    ]);
    expect([routers.length, lans.length, links.length]).toEqual([6, 1, 10]);
    expect(routers.filter(({ onPath }) => onPath).map(({ hostname: name }) => name)).toEqual([
      'rt1',
      'rt4',
      'rt5',
      'rt6',
    ]);
    expect([
      routers[1].pruned,
      links.filter(({ directions }) => directions.every(({ pruned }) => pruned)).length,
    ]).toEqual(['does not take part in algorithm 130', 7]);
  });
});

describe('text from a capture stays text', () => {
  const NAME = '=cmd|"a,b"<i>&\\N`x`\x1b[31m\n\u009b\u202e%%';
  const input = capture(
    [1, 2].map((id) =>
      lsp(
        { id },
        area(),
        hostname(NAME + id),
        neighbor(3 - id, 1),
        locator('fc00::/16', {}, endSid('fc00::')),
      ),
    ),
  );
  const output = (line) => run([...line.split(' '), '-'], { input }).stdout;

  test.each([
    '-V -x',
    '--brief',
    '--json',
    '-T fields -e isis.hostname',
    'check',
    'check --json',
    'check --format junit',
    'check --format github',
    'lsdb',
    'lsdb --csv',
    'sids',
    'events',
    'events --csv',
    'routes --from 0000.0000.0001',
    'topology',
    'topology --format mermaid',
    'topology --format svg',
  ])('%s', (line) => {
    expect(output(line)).toContain('cmd');
    // eslint-disable-next-line no-control-regex
    expect(output(line)).not.toMatch(/[\x1b\u009b\u202e]|31m\n/);
  });
  test('JSON keeps its value', () =>
    expect(JSON.parse(lines(output('--json'))[0]).tlvs[1].hostname).toBe(`${NAME}1`));
  test('CSV quotes it, and disarms the formula', () => {
    for (const command of ['lsdb', 'sids'])
      expect(output(`${command} --csv`)).toContain(`,"'=cmd|""a,b""<i>`);
  });
  test('XML, DOT and Mermaid have no tag or quote of it', () => {
    for (const line of [
      'check --format junit',
      'topology',
      'topology --format mermaid',
      'topology --format svg',
    ])
      expect(output(line)).not.toMatch(/<i>|"a,b"/);
    expect(output('topology --format svg')).toContain('&lt;i&gt;&amp;\\N');
    expect(output('topology --format mermaid')).not.toMatch(/`|%%/);
  });
});

describe('no name acts as a command in the log of a CI job', () => {
  const NAMES = [
    '##[error]x',
    '##vso[task.complete]',
    '##teamcity[a]',
    '::error::x',
    'a\n::error::x',
    `${'a'.repeat(50)} ::add-mask::x`,
  ];
  const input = capture(
    NAMES.map((name, i) =>
      lsp({ id: i + 1 }, area(), hostname(name), locator('fc00::/16', {}, endSid('fd00::'))),
    ),
  );
  const output = (line) => run([...line.split(' '), '-', '--width', '60'], { input }).stdout;

  test.each(['check', 'check --json', 'check --format junit', 'check --format github', 'events', 'topology'])(
    '%s',
    (line) => {
      const text = output(line).replace(/^::(?:error|warning) file=standard input,/gm, '');
      expect(text).toContain('task.complete');
      expect(text).not.toMatch(/##\w*\[|^\s*::/m);
    },
  );
  test('and JSON and XML keep its value', () => {
    const { findings } = JSON.parse(output('check --json'));
    expect([...new Set(findings.map(({ hostname: name }) => name))].sort()).toEqual(NAMES.toSorted());
    expect(output('check --format junit')).toContain('#&#35;[error]x');
  });
  test('an address is left as it is', () => {
    const addresses = '::1 ::/0 ::ffff:192.0.2.1 fc00::beef ::';
    expect(printable(addresses)).toBe(addresses);
  });
});

test('fields finds our names and those of Wireshark by their words', () => {
  const names = (...words) => document(['fields', ...words]).fields.map(({ name }) => name);
  expect(names('srv6-end-sid', 'behavior')).toEqual([
    'isis.lsp.srv6_end_sid.endpoint_behavior',
    'isis.srv6_end_sid.behavior',
    'isis.srv6_end_sid.behavior_alias',
    'isis.srv6_end_sid.behavior_name',
  ]);
  expect(names('isis.lsp.*endpoint')).toEqual([
    'isis.lsp.srv6_end_sid.endpoint_behavior',
    'isis.lsp.srv6_end_sid.endpoint_function',
    'isis.lsp.srv6_endx_sid.endpoint_behavior',
    'isis.lsp.srv6_endx_sid.endpoint_function',
  ]);
});

describeWith(['bash', 'zsh', 'fish'], 'completion', () => {
  const own = `"${process.execPath}" "${BIN}"`;
  const CASES = [
    ['isis-dissect topo', 'topology'],
    ['isis-dissect check --fail', '--fail-on'],
    ['isis-dissect check --format ju', 'junit'],
    ['isis-dissect -e isis.lsp.hostn', 'isis.lsp.hostname'],
  ];
  test.each(CASES)('%s', (line, expected) => {
    const bash = `isis-dissect() { ${own} "$@"; }; source <(isis-dissect completion bash); COMP_WORDS=(${line}); COMP_CWORD=${line.split(' ').length - 1}; _isis_dissect; echo "\${COMPREPLY[@]}"`;
    expect(spawn('bash', ['-c', bash]).stdout).toBe(`${expected}\n`);
    const fish = `function isis-dissect; ${own} $argv; end; isis-dissect completion fish | source; complete -C '${line}'`;
    expect(
      spawn('fish', ['--no-config', '-c', fish], { env: { HOME: scratch('') } }).stdout.split(/\s/)[0],
    ).toBe(expected);
  });
  test('zsh takes the script', () => {
    expect(
      spawn('zsh', ['-fc', `source <(${own} completion zsh) && echo $_comps[isis-dissect]`], {
        env: { HOME: scratch('') },
      }).stdout,
    ).toContain('_isis_dissect');
  });
});
