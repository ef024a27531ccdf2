import { spawn as start } from 'node:child_process';
import { once } from 'node:events';
import { linkSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { compileFilter } from '../../src/filter/filter.js';
import { BIN, ENV, lines, records, run, saved, scratch, spawn } from '../support/cli.js';
import { describeWith } from '../support/environment.js';
import { capture, p2pHello, router } from '../support/network.js';
import { endSid, hostname, locator, lsp, neighbor, reach, tlv } from '../support/wire.js';

const LAB = 'samples/srv6-lan.pcap';
const frames = (...args) => records([...args]).map(({ frame }) => frame);
const ESCAPE = '\x1b';

describe('the default view', () => {
  test("starts with the router's locator and SIDs, and gives a hello one line", () => {
    // As FRR's own database shows them.
    expect(lines(run([LAB, '--frame', '35,38']).stdout).slice(0, 9)).toEqual([
      'Frame 35  05:47:24.587  L2 LAN hello  rt2  LAN rt2.03  2 neighbors',
      '',
      'Frame 38  05:47:24.689  L2 LSP  rt1.00-00  seq 0x00000003  lifetime 1159 s  checksum good',
      '  Locator          fc00:0:1::/48',
      '  End SID          fc00:0:1::  uN',
      '  LAN End.X SID    fc00:0:1:1::  uA to rt2',
      '  LAN End.X SID    fc00:0:1:2::  uA to rt3',
      '  End.X SID        fc00:0:1:3::  uA to rt4',
      expect.stringMatching(/^Offset +Bytes +Field +Value$/),
    ]);
  });

  test.each([60, 80, 100, 160])('fits %i columns, with no trailing spaces', (width) => {
    const long = capture(
      router(
        1,
        locator(
          '2001:db8:1111:2222:3333:4444:5555:6666/128',
          {},
          endSid('2001:db8:1111:2222:3333:4444:5555:7777'),
        ),
        tlv(199, 'ab'.repeat(90)),
      ),
    );
    const output = run(
      [
        LAB,
        'samples/flex-algo.pcap',
        '-',
        '--unique',
        '-V',
        ...(width >= 80 ? ['-x'] : []),
        '--width',
        String(width),
      ],
      { input: long },
    ).stdout;
    expect(lines(output).filter((line) => line.length > width || line.endsWith(' '))).toEqual([]);
  });

  test('its hex column is the PDU', () => {
    const pdu = router(
      1,
      neighbor(2, 10),
      reach('2001:db8::1/128', 5),
      locator('fc00::/16', {}, endSid('fc00::')),
    );
    for (const args of [[], ['-V'], ['--width', '80']]) {
      const hex = lines(run(['--hex', pdu.toString('hex'), ...args]).stdout).map(
        (line) => /^[0-9a-f ]{4} +((?:[0-9a-f]{2} ?){1,8})/.exec(line.slice(0, 31))?.[1] ?? '',
      );
      expect(hex.join('').replaceAll(' ', '')).toBe(pdu.toString('hex'));
    }
  });

  test('prints a problem at its row, opens a hello that has one, and still ends with status 0', () => {
    const { status, stdout } = run(['-'], {
      input: capture(router(1, locator('fc00::/16', {}, endSid('fd00::'))), p2pHello(1, {}, tlv(132, '0a'))),
    });
    expect(stdout).toMatch(
      /End SID \(5\) +fd00:: +End\n +!! error srv6-sid-outside-locator: .*\(RFC 9352 §7\.2\)\n/,
    );
    expect(stdout).toMatch(/Undecoded +1 byte\n +!! error malformed: Address needs 4 bytes/);
    expect([status, lines(stdout).at(-1)]).toEqual([
      0,
      '2 frames read: 2 IS-IS PDUs, 0 other. 2 errors, 0 warnings.',
    ]);
  });

  test('names systems as it learns them, never from a purge, and not with -n', () => {
    const input = capture(
      p2pHello(1, {}),
      router(1),
      lsp({ lifetime: 0, sequence: 2 }, hostname('purger')),
      p2pHello(1, {}),
    );
    const subjects = (...args) =>
      lines(run(['-', '--brief', ...args], { input }).stdout).map((line) => line.trim().split('  ')[3]);
    expect(subjects()).toEqual(['0000.0000.0001', 'r1.00-00', 'r1.00-00', 'r1']);
    expect(subjects('-n', '--frame', '4')).toEqual(['0000.0000.0001']);
    expect(subjects('--frame', '4')).toEqual(['r1']);
  });

  test('is coloured only when asked, and says the same either way', () => {
    const [plain, coloured] = [run([LAB, '-x']).stdout, run([LAB, '-x', '--color']).stdout];
    expect([plain.includes(ESCAPE), coloured.includes(ESCAPE)]).toEqual([false, true]);
    expect(coloured.replace(new RegExp(`${ESCAPE}\\[\\d+m`, 'g'), '') === plain).toBe(true);
    const hasColour = (args, env) => run([LAB, '-c', '1', ...args], { env }).stdout.includes(ESCAPE);
    expect([
      hasColour([], { FORCE_COLOR: '1' }),
      hasColour(['--no-color'], { FORCE_COLOR: '1' }),
      hasColour(['--json', '--color']),
    ]).toEqual([true, false, false]);
  });
});

describe('selecting', () => {
  const input = saved(
    'mixed.pcap',
    capture(
      p2pHello(1, { levels: 1 }),
      router(1),
      router(1),
      router({ id: 1, level: 1 }),
      router({ id: 1, sequence: 2 }),
      router(1),
      p2pHello(1, {}),
    ),
  );
  test.each([
    [
      ['--frame', '2,4-5,7-'],
      [2, 4, 5, 7],
    ],
    [
      ['--pdu', 'hello'],
      [1, 7],
    ],
    [
      ['--level', '2'],
      [2, 3, 5, 6, 7],
    ],
    [
      ['--pdu', 'lsp', '--unique'],
      [2, 4, 5],
    ],
    [
      ['--pdu', 'lsp', '-c', '2'],
      [2, 3],
    ],
    [['-Y', 'isis.hostname == "r1" and 1 < isis.sequence'], [5]],
    [
      ['-Y', 'isis.three-way-adjacency.state_name == "Down" xor frame.number < 3'],
      [2, 7],
    ],
    [['-Y', '(isis.sequence-3) * -2 == 2 and (isis.lsp) and 3 < isis.sequence * 2'], [5]],
    [['-Y', 'isis.link.type != sll and isis.hostname != ip-1.example and _ws.col.info contains "L1"'], [4]],
    [['isis.lsp.sequence_number', '==', '2'], [5]],
    [
      ['-Y', 'frame.time >= "2027-01-15 08:00:05"'],
      [6, 7],
    ],
  ])('%j', (args, expected) => expect(frames(input, ...args)).toEqual(expected));

  test("the drafts' fields can be filtered and printed", () => {
    const args = [
      '-Y',
      'isis.crh_prefix_sid.sid in {700..800} or isis.draft_srv6_sid.sid == 2001:db8:1::/48',
      '-T',
      'fields',
      '-e',
      'isis.crh_prefix_sid.sid',
      '-e',
      'isis.draft_srv6_function.function_name',
    ];
    expect(
      run([LAB, 'samples/constructed-crh.pcap', 'samples/constructed-srv6-2017.pcap', ...args]).stdout,
    ).toBe('701,70001\t\n\tEnd,End.DT6,End.X,End.DX6,End.X\n');
  });

  test.each([
    [
      'isis.lsp.hostnme',
      '"isis.lsp.hostnme" is not a field; did you mean isis.lsp.hostname?',
      '^~~~~~~~~~~~~~~~',
    ],
    ['isis.level = 2', 'write == to compare', '           ^'],
    ['(isis.lsp or', 'expected a field', '            ^'],
    ['isis.level == two', 'two is not a whole number', '              ^~~'],
    ['isis.hostname matches "("', 'not a regular expression', '                      ^~~'],
    ['isis.type == "LSP"', 'nor one of the names "L1 HELLO", ', '             ^~~~~'],
    ['isis.lsp.hostname + 1', 'isis.lsp.hostname is not a number', '                  ^'],
    ['frame.len - isis.lenght', '"isis.lenght" is not a field', '            ^~~~~~~~~~~'],
    ['frame.time > "2026-12-20 06:47 EST"', 'is not a time', '             ^~~~~~~~~~~~~~~~~~~~~~'],
    ['process.exit(7)', '"process.exit" is not a field', '^~~~~~~~~~~~'],
  ])('-Y %s points at its fault', (filter, message, marker) => {
    const { status, stderr } = run([LAB, '-Y', filter]);
    expect([status, ...lines(stderr)]).toEqual([
      2,
      expect.stringContaining(message),
      `  ${filter}`,
      `  ${marker}`,
    ]);
  });

  test('a filter may be only so long and so deep', () => {
    expect(run([LAB, '-Y', `${'('.repeat(65)}isis${')'.repeat(65)}`]).stderr).toContain('may nest 64 deep');
    expect(run([LAB, '-Y', `${'isis or '.repeat(1024)}isis`]).stderr).toContain('8192 characters at most');
  });
});

describe("tshark's habits", () => {
  const count = (filter, env) => {
    const { stdout, stderr } = run([LAB, '-Y', filter, '--json'], { env });
    return [lines(stdout).length, stderr];
  };

  test('a time without a zone is UTC, which is said where tshark would differ', () => {
    const berlin = { TZ: 'Europe/Berlin' };
    expect(count('frame.time >= "2026-12-20 06:47:24"', berlin)).toEqual([
      0,
      expect.stringMatching(/is read as UTC.*"2026-12-20 06:47:24\+01:00"\n$/),
    ]);
    for (const time of ['2026-12-20 06:47:24+01:00', 'Dec 20, 2026 00:47:24 -0500', '2026-12-20T05:47:24Z'])
      expect(count(`frame.time >= "${time}"`, berlin)).toEqual([66, '']);
    expect(count('frame.time >= "2026-12-20 05:47:24"')).toEqual([66, '']);
  });

  test.each([
    'rt\\d++',
    '(?>rt)',
    'r\\Kt',
    '\\p{L}',
    'r(?i)t',
    '(?i:rt)',
    '[[:^digit:]]',
    '[:digit:]',
    '(*UTF)rt',
    '\\Grt',
  ])('matches refuses %s', (pattern) => {
    expect(() => compileFilter(`isis.hostname matches r"${pattern}"`)).toThrow(
      'in a regular expression is not supported',
    );
  });

  test("Wireshark 4.4's names for SRv6", () => {
    const names = [
      'end_sid.endpoint_behavior',
      ...['lb', 'ln', 'fun', 'arg'].map((part) => `sid_struct.${part}_length`),
    ];
    const filter = 'frame.number == 38 and isis.lsp.srv6_endx_sid.endpoint_behavior == "End.X (NEXT-CSID)"';
    // As FRR's own database shows them.
    expect(
      run([
        LAB,
        '-Y',
        filter,
        '-T',
        'fields',
        '-E',
        'occurrence=l',
        ...names.flatMap((name) => ['-e', `isis.lsp.srv6_${name}`]),
      ]).stdout,
    ).toBe('43\t32\t16\t16\t0\n');
  });

  test('searching a protocol does not find its password', () => {
    const input = capture(router(1, tlv(10, '0168756e74657232')));
    const filter =
      'isis.lsp contains "hunter" or eth matches "hunter" or isis.authentication contains "hunter"';
    expect(run(['-', '-Y', filter, '-T', 'fields', '-e', 'frame.number'], { input })).toEqual({
      status: 0,
      stdout: '',
      stderr: '',
    });
  });

  test('-O opens the kinds that it names, and -t sets the time of a headline', () => {
    const shown = (...args) =>
      run([LAB, '--frame', '35,38', ...args], { env: { TZ: 'Europe/Berlin' } }).stdout;
    expect(shown('-O', 'isis')).toBe(shown('-V'));
    expect(shown('-O', 'isis,isis.hello', '-t', 'ad')).toMatch(
      /^Frame 35 .*\n {2}Link [^]*\nFrame 38 {2}2026-12-20 06:47:24.689453 {2}L2 LSP .*\n\n38 frames/,
    );
  });

  test('-q leaves out the PDUs, and -Q the count', () => {
    expect(run([LAB, '-q'])).toEqual({ status: 0, stdout: '', stderr: '' });
    expect(run([LAB, '-Q', '--brief'])).toEqual({ ...run([LAB, '--brief']), stderr: '' });
  });

  test('a last argument is a filter only if it is no file', () => {
    expect([frames('-r', LAB, 'isis').length, frames('--read-file', LAB, LAB).length]).toEqual([92, 184]);
    expect(run(['-r', LAB, '-q', 'isis.pcap']).stderr).toContain('isis.pcap: no such file');
    expect(run(['-r', LAB, 'isis.lps']).stderr).toContain('"isis.lps" is not a field');
    expect(run(['-r', LAB, '-Y', 'isis', 'isis.lsp']).stderr).toContain('-Y has already given a filter');
  });
});

describe('extracting', () => {
  test('-T json is the records as one array, also when there are none', () => {
    expect(JSON.parse(run([LAB, '-T', 'json']).stdout)).toEqual(records([LAB]));
    expect(run([LAB, '-T', 'json', '--pdu', 'p2p-hello']).stdout).toBe('[]\n');
  });
  test.each(['pcap', 'pcapng'])('-w writes the selected frames as %s', (format) => {
    run([LAB, '--pdu', 'csnp', '-F', format, '-w', scratch('out')]);
    const contents = (...args) => records(args).map(({ time, tlvs }) => [time, tlvs]);
    expect(contents(scratch('out'))).toEqual(contents(LAB, '--pdu', 'csnp'));
  });
  test('-w never writes over an input, whatever its name, nor for one that is missing', () => {
    const input = saved('input.pcap', readFileSync(LAB));
    linkSync(input, scratch('link.pcap'));
    expect(run([input, '-w', scratch('link.pcap')])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('is an input'),
    });
    expect(spawn('sh', ['-c', `"${process.execPath}" "${BIN}" - -w "${input}" < "${input}"`]).status).toBe(2);
    expect(run([scratch('missing'), '-w', input]).status).toBe(2);
    expect(readFileSync(input).equals(readFileSync(LAB))).toBe(true);
  });
});

describe('streaming', () => {
  const many = Array.from({ length: 30_000 }, (_, i) =>
    i % 7 < 2
      ? p2pHello(i % 50, {})
      : lsp({ id: i % 50, sequence: i + 1 }, hostname(`name${i}`), neighbor((i + 9) % 50, 10)),
  );
  const large = saved('large.pcap', capture(many));

  test('a PDU is printed while the input is still open', async () => {
    const child = start(process.execPath, [BIN, '-', '--brief'], { env: ENV });
    child.stdin.write(capture(router(1)));
    expect(String(await once(child.stdout, 'data'))).toContain('r1.00-00');
    child.stdin.end();
    expect(await once(child, 'exit')).toEqual([0, null]);
  });

  test('a count ends the run though the input stays open', async () => {
    const child = start(process.execPath, [BIN, '-', '-c', '1'], { env: ENV });
    child.stdin.write(capture(router(1)));
    expect(await once(child, 'exit')).toEqual([0, null]);
  });

  test('a reader that waits holds the input back, and loses nothing', async () => {
    const child = start(process.execPath, [BIN, '-', '--json'], { env: ENV });
    let taken = false;
    child.stdin.end(readFileSync(large), () => (taken = true));
    await once(child.stdout, 'readable');
    await new Promise((done) => setTimeout(done, 1500));
    expect(taken).toBe(false);
    let count = 0;
    for await (const chunk of child.stdout) count += chunk.toString().split('\n').length - 1;
    expect(count).toBe(30_000);
  });

  test('the help ends quietly too, if nobody reads it', () => {
    const line = `(sleep 0.1; "${process.execPath}" "${BIN}" --help; echo "status $?" >&2) | true`;
    expect(spawn('sh', ['-c', line]).stderr).toBe('status 0\n');
  });

  test.each([1, 200_000])('| head -%i ends quietly', (count) => {
    const { stdout, stderr } = spawn('sh', [
      '-c',
      `("${process.execPath}" "${BIN}" "${large}"; echo "status $?" >&2) | head -${count}`,
    ]);
    expect([lines(stdout).length, stderr]).toEqual([count, 'status 0\n']);
  });

  describeWith(['script'], 'on a terminal', () => {
    const onTerminal = (command, env) =>
      spawn('script', ['-qec', `stty cols 80; "${process.execPath}" "${BIN}" ${command}`, '/dev/null'], {
        env: { TERM: 'xterm', ...env },
      }).stdout;
    test('there is colour, unless NO_COLOR is set, and lines fit', () => {
      expect(onTerminal(`${LAB} --frame 38`)).toContain(ESCAPE);
      const plain = onTerminal(`${LAB} --frame 38`, { NO_COLOR: '1' });
      expect([plain.includes(ESCAPE), Math.max(...plain.split('\r\n').map((line) => line.length))]).toEqual([
        false,
        80,
      ]);
    });
    test('a long read shows its progress, and clears it', () => {
      expect(onTerminal(`"${large}" --json | (sleep 2; cat >/dev/null)`)).toMatch(
        new RegExp(`Reading: \\d+% of \\d+ MiB\r${ESCAPE}\\[K$`),
      );
    });
  });
});

test('a key in a legacy code page is named, since it cannot match', () => {
  const file = saved('keys.txt', Buffer.from('one\nschl\xfcssel\n', 'latin1'));
  expect(run([LAB, '-q', '--key-file', file])).toMatchObject({
    status: 0,
    stderr: expect.stringContaining(`${file}:2: is not UTF-8`),
  });
});

test.each([
  [['-Y', 'isis or ospf'], '"ospf" is not a field; only IS-IS'],
  [['-T', 'fields', '-e', 'tcp.port'], '"tcp.port" is not a field; only IS-IS'],
  [['-d', 'udp.port==4790,vxlan'], "tshark's -d is not supported; tunnels are found"],
  [['-D'], 'dumpcap -D'],
  [['-s', '0'], 'frames are captured whole'],
])('%j is refused with what to do', (args, message) =>
  expect(run([LAB, ...args])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) }),
);
