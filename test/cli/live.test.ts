// Inputs with no end of their own: pipes, growing files, and interfaces in a network namespace that the test makes.
import * as fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { constants, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { CaptureSet } from '../../src/capture/capture-set.js';
import { defaultFilter } from '../../src/capture/live/default-filter.js';
import { Ending } from '../../src/capture/live/ending.js';
import { decodingOf } from '../../src/capture/settings.js';
import { observe } from '../../src/network/observe.js';
import { document, lines, records, run, saved, scratch, spawn as runTool } from '../support/cli.js';
import { describeWith, shared, sharedFiles, which } from '../support/environment.js';
import { childrenOf, isGone, OWN, pathWith, start, until } from '../support/jobs.js';
import { BURST, describeInNamespace } from '../support/namespace.js';
import { capture, router } from '../support/network.js';
import { bytes, ethernet, neighbor, pcap } from '../support/wire.js';

const RING = 'samples/healthy-ring.pcap';
const ring = fs.readFileSync(RING);
const QUICKLY = ['--wait', '50', '--settle', '0.3'];

function fifo(name) {
  runTool('mkfifo', [scratch(name)]);
  return scratch(name);
}

describe.concurrent('check --wait', () => {
  test('ends on a pipe that stays open, and says how long it took', async () => {
    const job = start([...OWN, 'check', '-i', '-', ...QUICKLY]);
    job.child.stdin.write(ring);
    const { status, stdout } = await job.ended;
    expect([status, stdout]).toEqual([0, expect.stringMatching(/^PASSED.*66 PDUs\)\. Converged after \d/)]);
  });

  test('follows a file from before it exists, across a cut frame', async () => {
    const path = scratch('growing.pcap');
    const job = start([...OWN, 'check', path, '--json', ...QUICKLY]);
    await until(() => job.stderr.includes('does not exist yet'));
    fs.writeFileSync(path, ring.subarray(0, 1500));
    await sleep(1000);
    fs.appendFileSync(path, ring.subarray(1500));
    expect(JSON.parse((await job.ended).stdout)).toMatchObject({
      passed: true,
      summary: { pdus: 66 },
      wait: { ended: 'settled' },
    });
  });

  const unfinishedGzip = gzipSync(ring, { finishFlush: constants.Z_SYNC_FLUSH });

  test.each([
    ['one stream', [unfinishedGzip.subarray(0, 500), unfinishedGzip.subarray(500)]],
    ['several', [gzipSync(ring.subarray(0, 1500)), gzipSync(ring.subarray(1500))]],
  ])('follows a compressed file of %s', async (name, [first, rest]) => {
    const path = saved(`${name}.gz`, first);
    const job = start([...OWN, 'check', path, '--json', '--fail-on', 'warning', ...QUICKLY]);
    await sleep(1000);
    fs.appendFileSync(path, rest);
    expect(JSON.parse((await job.ended).stdout)).toMatchObject({
      passed: true,
      summary: { pdus: 66 },
      wait: { ended: 'settled' },
    });
  });

  test('reads compressed text once, as it does any text', async () => {
    const path = saved('text.gz', gzipSync(router(1).toString('hex')));
    const { stdout } = await start([...OWN, 'check', path, '--json', '--wait', '500']).ended;
    expect(JSON.parse(stdout)).toMatchObject({ summary: { pdus: 1 }, wait: { ended: 'input' } });
  });

  test('says at the deadline that a compressor may be holding frames back', async () => {
    const job = start([...OWN, 'check', saved('held.gz', unfinishedGzip.subarray(0, 10)), '--wait', '1']);
    const { status, stderr } = await job.ended;
    expect([status, stderr]).toEqual([1, expect.stringMatching(/held.gz: .*compressor may hold/)]);
  });

  test('reads a FIFO beside one that nobody has opened, and keeps their links apart in the evidence', async () => {
    const [silent, busy, evidence] = [fifo('silent'), fifo('busy'), scratch('evidence.pcapng')];
    const job = start([...OWN, 'check', silent, busy, '-w', evidence, ...QUICKLY]);
    const writer = await fs.promises.open(busy, 'w');
    await writer.write(ring);
    expect((await job.ended).status).toBe(0);
    await writer.close();
    expect(records([evidence]).map(({ link }) => link.interface)).toEqual(Array(66).fill(busy));
  });

  test.each([
    ['nothing', Buffer.alloc(0), 'no-isis'],
    [
      'half a database and half a frame',
      Buffer.concat([capture(router(1, neighbor(2, 1))), bytes('0000')]),
      'not-converged',
    ],
    ['a broken lab', fs.readFileSync('samples/duplicate-locator.pcap'), 'srv6-duplicate-locator'],
  ])('fails at the deadline on %s', async (_, input, rule) => {
    const job = start([...OWN, 'check', '-', '--json', '--wait', '1.5', '--settle', '0']);
    job.child.stdin.write(input);
    const { status, stdout } = await job.ended;
    const { findings, wait } = JSON.parse(stdout);
    const errors = findings.filter(({ severity }) => severity === 'error');
    expect([status, wait.ended, errors.map((each) => each.rule)]).toEqual([1, 'deadline', [rule]]);
  });

  test('does not wait for a pipe that has ended', async () => {
    const job = start([...OWN, 'check', '-', '--json', '--wait', '50']);
    job.child.stdin.end(ring);
    expect(JSON.parse((await job.ended).stdout)).toMatchObject({ passed: true, wait: { ended: 'input' } });
  });
});

describeWith(['zstd', 'lz4'], 'check --wait', () => {
  test.concurrent.each(['zstd', 'lz4'])('follows a file that %s has compressed', async (program) => {
    const whole = runTool(program, ['-c', RING], { encoding: 'buffer' }).stdout;
    const path = saved(`growing.${program}`, whole.subarray(0, 500));
    const job = start([...OWN, 'check', path, '--json', ...QUICKLY]);
    await sleep(1000);
    fs.appendFileSync(path, whole.subarray(500));
    expect(JSON.parse((await job.ended).stdout)).toMatchObject({ passed: true, summary: { pdus: 66 } });
  });
});

describe.concurrent('a live input', () => {
  test.each(['SIGINT', 'SIGTERM'])(
    'ends at %s with a closed array, though a frame is cut',
    async (signal) => {
      const job = start([...OWN, '-', '-T', 'json']);
      job.child.stdin.write(capture(router(1), router(2)).subarray(0, -5));
      await until(() => job.stdout.includes('r1'));
      job.child.kill(signal);
      const { status, stdout, stderr } = await job.ended;
      expect([status, JSON.parse(stdout).length, stderr]).toEqual([0, 1, '']);
    },
  );

  test('ends at once at a second signal, while a file is still being read', async () => {
    const job = start([...OWN, '-', ...Array(2000).fill(RING), '--brief']);
    job.child.stdin.write(capture(router(1)));
    await until(() => job.stdout.includes('r1'));
    job.child.kill('SIGINT');
    await until(() => job.stdout.includes('rt1'));
    job.child.kill('SIGINT');
    expect((await job.ended).status).toBe('SIGINT');
  });

  test('is read beside another, until -a ends both', async () => {
    const job = start([...OWN, fifo('unopened'), '-', '--brief', '-a', 'duration:2']);
    job.child.stdin.write(ring);
    const { status, stdout } = await job.ended;
    expect([status, lines(stdout).length]).toEqual([0, 66]);
  });

  test('ages its LSPs while it is silent', async () => {
    const live = { ending: new Ending(), losses: [] };
    async function* input() {
      yield capture(router({ id: 1, lifetime: 1 }));
      await live.ending.over;
    }
    const network = await observe(new CaptureSet([{ name: 'link', input: input(), live }]), {
      decoding: decodingOf({}),
      until: (snapshot) => snapshot().scopes[0]?.lsps[0].state === 'expired',
    });
    expect(network.routers.size).toBe(0);
  });
});

test.each([
  [['-f', 'isis', RING], '-f filters what -i captures'],
  [['-a', 'duration:1', RING], 'a file ends by itself'],
  [['-a', 'packets:1', '-'], 'duration:SECONDS'],
  [['check', RING, '--settle', '1'], '--settle goes with --wait'],
  [['check', RING, '--wait', '1', '-w', RING], 'is an input'],
  [
    ['check', 'samples/later.pcap', '--wait', '500', '-w', 'none/lab.pcapng'],
    'none/lab.pcapng: no such file',
  ],
])('%j is refused', (args, reason) =>
  expect(run(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(reason) }),
);

describeWith(['tcpdump', '../shared'], 'the default filter', () => {
  test('keeps IS-IS in every framing', async () => {
    const count = async (input) => {
      const captures = new CaptureSet([{ name: 'input', input }]);
      await captures.inTimeOrder(() => undefined);
      return captures.count('pdus');
    };
    const files = [
      ...sharedFiles('cases/framings', /\.pcap$/),
      ...sharedFiles('faults/files', /(tzsp|vntag)\.pcap$/),
    ];
    expect(files.length).toBeGreaterThan(10);
    for (const file of files) {
      const { stdout } = runTool('tcpdump', ['-r', file, '-w', '-', defaultFilter(false)], {
        encoding: 'buffer',
      });
      expect([file, await count(stdout)]).toEqual([file, await count(file)]);
    }
  });

  test('keeps every SR packet where traffic is asked for', () => {
    const packets = (input) => lines(run(['-', '--traffic', '--brief'], { input }).stdout).length;
    const files = sharedFiles('traffic', /(classic|mpls|loop).capture\.pcapng$/);
    expect(files).toHaveLength(3);
    for (const file of files) {
      const { stdout } = runTool('tcpdump', ['-r', file, '-w', '-', defaultFilter(true)], {
        encoding: 'buffer',
      });
      expect([file, packets(stdout)]).toEqual([file, packets(fs.readFileSync(file))]);
    }
  });
});

describeInNamespace(
  ['dumpcap', 'tcpdump', 'tcpreplay', 'setpriv', 'pgrep', '../shared'],
  2,
  'an interface',
  (inside) => {
    async function capturing(program, ...args) {
      const job = start(inside(...OWN, ...args), pathWith(program));
      await until(() => job.stderr !== '');
      expect(job.stderr).toMatch(/^isis-dissect: capturing on/);
      return job;
    }
    async function send(link, file, ...pace) {
      expect(
        (await start(inside('tcpreplay', '-q', '--timer=nano', ...pace, '-i', link, file)).ended).status,
      ).toBe(0);
    }

    describe.each(['dumpcap', 'tcpdump'])('with %s', (program) => {
      test('check ends once a replayed lab has converged, and keeps the evidence', async () => {
        const [expected, evidence] = [scratch(`${program}.yaml`), scratch(`${program}.pcapng`)];
        run(['check', RING, '--write-expect', expected]);
        const options = ['--expect', expected, '--wait', '50', '--settle', '1', '-w', evidence, '--json'];
        const job = await capturing(program, 'check', '-i', 'rx0', '-i', 'rx1', ...options);
        const children = childrenOf(job);
        await Promise.all(['tx0', 'tx1'].map((link) => send(link, RING, '--multiplier=100')));
        const { status, stdout } = await job.ended;
        const { summary, wait } = JSON.parse(stdout);
        expect([status, wait.ended, summary.routers, children.every(isGone)]).toEqual([
          0,
          'settled',
          4,
          true,
        ]);
        // The links also carry the kernel's own IPv6, which is no evidence.
        expect(document(['check', evidence, '--expect', expected]).summary).toEqual({
          ...summary,
          frames: summary.pdus,
        });
        expect(new Set(records([evidence]).map(({ link }) => link.interface))).toEqual(
          new Set(['rx0', 'rx1']),
        );
      });

      test('the default filter keeps tagged frames and no plain IP, and a signal ends the capture', async () => {
        const plain = ethernet(router(1));
        const tagged = (tags) => Buffer.concat([plain.subarray(0, 12), bytes(tags), plain.subarray(12)]);
        const tcp = Buffer.concat([
          plain.subarray(0, 12),
          bytes('0800 45000028 00000000 4006'),
          Buffer.alloc(30),
        ]);
        const job = await capturing(program, '-i', 'rx0', '--brief');
        await send(
          'tx0',
          saved('tags.pcap', pcap([tcp, plain, tagged('81000064'), tagged('88a80005 81000064')])),
          '-t',
        );
        await until(() => lines(job.stdout).length === 3);
        job.child.kill('SIGINT');
        expect(await job.ended).toMatchObject({
          status: 0,
          stderr: expect.stringContaining('3 IS-IS PDUs, 0 other'),
        });
      });

      test.each(['rx0', 'any'])('a burst on %s is kept whole, also just before the end', async (name) => {
        const job = await capturing(program, 'lsdb', '-i', name, '--json');
        await send('tx0', saved('burst.pcap', BURST), '-t', '-K');
        job.child.kill('SIGINT');
        const { stdout, stderr } = await job.ended;
        expect([JSON.parse(stdout).lsps.length, stderr]).toEqual([
          2000,
          expect.not.stringContaining('dropped'),
        ]);
      });

      test('a child that has fallen behind is given time to hand its frames over', async () => {
        const job = await capturing(program, 'lsdb', '-i', 'rx0', '--json');
        const [child] = childrenOf(job).map(Number);
        process.kill(child, 'SIGSTOP');
        await send('tx0', saved('burst.pcap', BURST), '-t', '-K');
        job.child.kill('SIGINT');
        await sleep(2000);
        process.kill(child, 'SIGCONT');
        expect(JSON.parse((await job.ended).stdout).lsps.length).toBe(2000);
      });

      test('traffic has the plain IPv4 hops before the first label and after the last', async () => {
        const job = await capturing(program, 'traffic', '-i', 'rx0');
        await send('tx0', shared('faults/constructed/traffic-mpls-php.pcapng'), '--multiplier=20');
        job.child.kill('SIGINT');
        expect((await job.ended).stdout).toMatch(/Head-end +r2\n[^]*Path +r2 > r3 > r4: 1 packet/);
      });

      test('the child does not outlive a SIGKILL', async () => {
        const job = await capturing(program, 'lsdb', '-i', 'rx0');
        const children = childrenOf(job);
        job.child.kill('SIGKILL');
        expect(children).toHaveLength(2);
        await until(() => children.every(isGone));
      });

      test('packets that the child dropped are reported', async () => {
        const job = await capturing(program, 'check', '-i', 'rx0', '-f', 'ether proto 0x88b5');
        const frame = Buffer.concat([bytes('ffffffffffff 020000000001 88b5'), Buffer.alloc(8000)]);
        const [child] = childrenOf(job).map(Number);
        process.kill(child, 'SIGSTOP');
        await send('tx0', saved('flood.pcap', pcap([frame])), '-t', '-K', '--loop=6000');
        process.kill(child, 'SIGCONT');
        job.child.kill('SIGTERM');
        expect((await job.ended).stdout).toMatch(
          new RegExp(`frames-skipped\n  rx0: ${program} dropped \\d+ packets`),
        );
      });

      test.concurrent.each([
        ['no such interface', [], ['-i', 'rx0', '-i', 'rx9'], /rx9.* -D lists the interfaces/],
        ['a file in place of one', [], ['-i', RING], /is neither an interface|-D lists the interfaces/],
        ['a bad filter', [], ['-i', 'rx0', '-f', 'isis.lsp'], /pcap-filter/],
        [
          'no permission',
          ['--bounding-set=-net_raw'],
          ['-i', 'rx0'],
          /no permission to capture; run as root/,
        ],
      ])('%s is one line', async (_, limits, args, reason) => {
        const line = inside(which('setpriv'), ...limits, ...OWN, 'check', '--wait', '50', ...args);
        const { status, stdout, stderr } = await start(line, pathWith(program)).ended;
        expect([status, stdout, lines(stderr)]).toEqual([2, '', [expect.stringMatching(reason)]]);
      });
    });

    test('with neither program, it says what to install', async () => {
      const { status, stderr } = await start(inside(...OWN, 'sids', '-i', 'rx0'), pathWith()).ended;
      expect([status, lines(stderr)]).toEqual([2, [expect.stringMatching(/dumpcap or tcpdump.*install/)]]);
    });
  },
);
