// check --run and --html, on captures that the command writes to a file.
import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { run, saved, scratch } from '../support/cli.js';
import { describeWith, lab, shared } from '../support/environment.js';
import { isGone, until } from '../support/jobs.js';
import { capture, router } from '../support/network.js';
import { agreeing, checking } from '../support/outcome.js';
import { area, hostname, lsp, neighbor, text, tlv } from '../support/wire.js';

const RING = 'samples/healthy-ring.pcap';
const BROKEN = 'samples/duplicate-locator.pcap';
let files = 0;

/** In `command`, $LAB is the file that is being followed. */
function running(command, ...args) {
  const LAB = scratch(`lab${files++}.pcap`);
  return checking([LAB, '--run', command, ...args], { LAB });
}

describe.concurrent('check --run', () => {
  test('ends with the command, whose output goes to standard error', async () => {
    const outcome = await running(`echo out; echo err >&2; cp ${RING} "$LAB"`).outcome;
    expect(outcome).toMatchObject(agreeing(0));
    expect([outcome.verdict.summary.pdus, outcome.stderr]).toEqual([
      66,
      expect.stringMatching(/out\n(.*\n)?err\n/),
    ]);
  });

  test('does not pass on what the command has done so far', async () => {
    const first = saved('first.pcap', capture(router(1, neighbor(2, 1)), router(2, neighbor(1, 1))));
    const last = saved('last.pcap', capture(router(3), lsp({ id: 3, sequence: 2 }, '8920')).subarray(24));
    const command = `cp ${first} "$LAB"; sleep 1.5; cat ${last} >> "$LAB"`;
    const { status, verdict } = await running(command, '--wait', '5', '--settle', '0').outcome;
    expect([status, verdict.summary.pdus]).toEqual([1, 4]);
  });

  test('goes on after the command until the lab has converged', async () => {
    const outcome = await running(`(sleep 2; cp ${RING} "$LAB") &`, '--wait', '50', '--settle', '0.3')
      .outcome;
    expect(outcome).toMatchObject(agreeing(0));
    expect(outcome.verdict.wait.ended).toBe('settled');
  });

  test.each([
    ['exit 3', 'status 3'],
    ['no-such-command', 'status 127'],
    ['kill -KILL $$', 'SIGKILL'],
  ])('ends at once with status 2 after %s, though the lab looks healthy', async (command, how) => {
    const outcome = await running(`cp ${RING} "$LAB"; ${command}`, '--wait', '500').outcome;
    expect(outcome).toMatchObject(agreeing(2, 'not-converged'));
    expect(outcome.stderr).toContain(`isis-dissect: --run: the command ended with ${how}\n`);
    expect(outcome.page).toContain(`The command of --run ended with ${how}`);
  });

  test('stops a command that outlasts --wait, and fails', async () => {
    const outcome = await running(`cp ${RING} "$LAB"; sleep 500`, '--wait', '1.5').outcome;
    expect(outcome).toMatchObject(agreeing(1, 'not-converged'));
  });

  test('stops a command that outlasts -a, as was asked', async () => {
    expect(await running(`cp ${RING} "$LAB"; sleep 500`, '-a', 'duration:1.5').outcome).toMatchObject(
      agreeing(0),
    );
  });

  test.each(['INT', 'TERM'])(
    'passes SIG%s on to what the shell has started, and waits for it',
    async (name) => {
      const script = `process.on('SIG${name}', () => setTimeout(() => process.exit(console.log('cleaned up')), 700));
      setTimeout(() => 0, 500000); console.log('started')`;
      const program = `"${process.execPath}" ${saved(`${name}.cjs`, script)}`;
      const job = running(`trap : ${name}; cp ${RING} "$LAB"; ${program}; true`, '--wait', '500');
      await until(() => job.stderr.includes('started'));
      job.child.kill(`SIG${name}`);
      const outcome = await job.outcome;
      expect(outcome).toMatchObject(agreeing(1, 'not-converged'));
      expect([outcome.verdict.wait.ended, outcome.stderr]).toEqual([
        'signal',
        expect.stringContaining('cleaned up'),
      ]);
    },
  );

  test('waits for a command whose input has ended before it', async () => {
    const job = checking(['-', '--run', 'sleep 1; exit 4', '--wait', '500']);
    job.child.stdin.end(readFileSync(RING));
    expect(await job.outcome).toMatchObject(agreeing(2, 'not-converged'));
  });

  test('does not run the command if an option is wrong', () => {
    const mark = scratch('mark');
    const { status } = run([
      'check',
      scratch('none.pcap'),
      '--run',
      `touch ${mark}`,
      '--html',
      'none/a.html',
    ]);
    expect([status, existsSync(mark)]).toEqual([2, false]);
  });
});

describeWith(['ps'], 'the command of --run', () => {
  test('does not outlive a SIGKILL', async () => {
    const job = running('sleep 500 & echo "pid $!"; wait', '--wait', '500');
    job.outcome.catch(() => undefined);
    await until(() => /pid \d+\n/.test(job.stderr));
    const pid = /pid (\d+)/.exec(job.stderr)[1];
    expect(isGone(pid)).toBe(false);
    job.child.kill('SIGKILL');
    await until(() => isGone(pid));
  });
});

describe.concurrent('check --html', () => {
  test('writes the page that report does', async () => {
    run(['report', BROKEN, '-o', scratch('report.html')]);
    const outcome = await checking([BROKEN]).outcome;
    expect(outcome).toMatchObject(agreeing(1, 'srv6-duplicate-locator'));
    expect(outcome.page).toBe(readFileSync(scratch('report.html'), 'utf8'));
  });

  test('does not say Passed beside an error', async () => {
    const { status, page } = await checking([BROKEN, '--fail-on', 'never']).outcome;
    expect([status, /<(title|h1)[^>]*>passed/i.test(page)]).toEqual([0, false]);
  });

  test('says that the lab has not converged', async () => {
    const half = saved('half.pcap', capture(router(1, neighbor(2, 1))));
    const outcome = await checking([half, '--wait', '1']).outcome;
    expect(outcome).toMatchObject(agreeing(1, 'not-converged'));
    expect(outcome.page).toMatch(/<h1.*deadline/);
  });

  test('keeps a wrong password, which -w would mask', async () => {
    const signed = (id, password) => lsp({ id }, tlv(10, '01', text(password)), area(), hostname(`r${id}`));
    const file = saved('keys.pcap', capture(signed(1, 'right'), signed(2, 'wrong')));
    const outcome = await checking([file, '--key', 'right', '-w', scratch('keys.pcapng')]).outcome;
    expect(outcome).toMatchObject(agreeing(1, 'bad-authentication'));
  });

  test('replaces the page of an earlier run when the input cannot be read', () => {
    const page = saved('earlier.html', '<h1>PASSED</h1>');
    expect(run(['check', 'none.pcap', '--html', page]).status).toBe(2);
    expect(readFileSync(page, 'utf8')).toMatch(/<h1[^>]*>FAILED/);
  });
});

describeWith(['../shared'], 'the shared CI cases', () => {
  const constructed = (name) => shared('faults/constructed', `${name}.pcapng`);

  test('ci-unfinished', async () => {
    const outcome = await checking([constructed('ci-unfinished'), '--wait', '1']).outcome;
    expect(outcome).toMatchObject(agreeing(1, 'not-converged'));
  });

  test.each([
    [constructed('ci-cleartext'), 'labsecret'],
    [lab('auth-clear/capture.pcapng'), 'labkey-clear'],
  ])('%s passes with its key, also once masked', (file, key) => {
    const masked = scratch('masked.pcapng');
    const check = (...args) => run(['check', ...args, '--key', key, '--fail-on', 'warning']).status;
    expect([check(file, '-w', masked), check(masked)]).toEqual([0, 0]);
  });
});

test.each([
  [[RING, '--html', '-'], '--html -: standard output has the verdict'],
  [[RING, '--html', RING], 'is an input'],
  [[RING, '--html', 'a', '--junit', 'a'], 'need a file each'],
  [[RING, '--html', 'a.html', '--show-secrets'], 'passwords'],
  [[RING, '--run', ' '], '--run: give a command'],
  [['--hex', '83', '--run', 'true'], '--run needs a live input'],
  [['--netns', ''], '--netns: give a name'],
])('check %j is refused', (args, reason) =>
  expect(run(['check', ...args])).toMatchObject({ status: 2, stderr: expect.stringContaining(reason) }),
);
