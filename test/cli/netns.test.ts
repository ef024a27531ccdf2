// --netns, in network namespaces that the test makes, under names that nothing else has.
import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { markup } from '../../src/util/escape.js';
import { document, lines, records, saved, scratch, spawn } from '../support/cli.js';
import { which } from '../support/environment.js';
import { childrenOf, isGone, OWN, pathWith, start, until } from '../support/jobs.js';
import { BURST, describeWithNamespaces } from '../support/namespace.js';
import { capture, router } from '../support/network.js';
import { agreeing, checking } from '../support/outcome.js';

const PREFIX = `nt-${randomBytes(4).toString('hex')}`;
const LAB = 'test/support/frr-lab.sh';
let labs = 0;
const newLab = () => `${PREFIX}-${labs++}`;

async function shell(...commands) {
  const { status, stderr } = await start(['sh', '-ec', commands.join('\n')]).ended;
  expect(status, stderr).toBe(0);
}

const linking = (a, portA, b, portB) => [
  `ip -n ${a} link add ${portA} type veth peer name ${portB} netns ${b}`,
  `ip -n ${a} link set ${portA} up`,
  `ip -n ${b} link set ${portB} up`,
];
let replays = 0;
const sending = (namespace, port, frames) =>
  `ip netns exec ${namespace} tcpreplay -q -t -K -i ${port} ${saved(`replay${replays++}.pcap`, frames)}`;

/** Setting the filter is the last step of starting a capture. */
async function untilCaptured(...namespaces) {
  for (const name of namespaces)
    await shell(`until ip netns exec ${name} ss -0b | grep -q 'filter ([0-9][0-9]'; do sleep 0.05; done`);
}

async function capturing(args, env) {
  const job = start([...OWN, ...args], env);
  await until(() => job.stderr !== '');
  expect(job.stderr).toMatch(/^isis-dissect: capturing in/);
  return job;
}

const recordsOf = ({ stdout }) => lines(stdout).map((line) => JSON.parse(line));

function removeNamespaces() {
  for (const name of readdirSync('/run/netns').filter((each) => each.startsWith(PREFIX))) {
    for (const pid of lines(spawn('ip', ['netns', 'pids', name]).stdout)) spawn('kill', [pid]);
    spawn('ip', ['netns', 'delete', name]);
  }
}

describeWithNamespaces(['dumpcap', 'tcpdump', 'tcpreplay', 'setpriv', 'pgrep', 'ss'], '--netns', () => {
  afterAll(removeNamespaces);

  describe.concurrent.each(['tcpdump', 'dumpcap'])('with %s', (program) => {
    test('follows namespaces and interfaces as they come and go', async () => {
      const lab = newLab();
      const [a, b, other] = [`${lab}-a`, `${lab}-b`, `${lab}-other`];
      await shell(`ip netns add ${a}`, `ip netns add ${other}`);
      const job = await capturing(['--netns', `${lab}-?`, '--json'], pathWith(program, 'nsenter'));
      for (const id of [1, 2]) {
        await shell(`ip netns add ${b}`);
        await untilCaptured(b);
        await shell(
          ...linking(a, `e${id}`, b, 'eth1'),
          sending(a, `e${id}`, capture(router(id))),
          `ip netns delete ${b}`,
        );
        // The capture must not keep the namespace, and so its link, alive.
        await shell(`while ip -n ${a} link | grep -q ' e${id}@'; do sleep 0.05; done`);
      }
      await shell(...linking(a, 'e3', other, 'eth1'), sending(other, 'eth1', capture(router(3))));
      const children = childrenOf(job);
      job.child.kill('SIGINT');
      expect((await job.ended).status).toBe(0);
      expect(
        recordsOf(job).map(({ lspId, link }) => [lspId[13], link.namespace, link.interface, link.direction]),
      ).toEqual([
        ['1', a, `${a}:e1`, 'sent'],
        ['1', b, `${b}:eth1`, 'received'],
        ['2', a, `${a}:e2`, 'sent'],
        ['2', b, `${b}:eth1`, 'received'],
        ['3', a, `${a}:e3`, 'received'],
      ]);
      await until(() => children.every(isGone));
    });

    test('loses nothing of a burst, and runs the command only once it captures', async () => {
      const lab = newLab();
      const [a, b] = [`${lab}-a`, `${lab}-b`];
      await shell(`ip netns add ${a}`, `ip netns add ${b}`, ...linking(a, 'eth1', b, 'eth1'));
      const args = ['check', '--netns', `${lab}-*`, '--run', sending(a, 'eth1', BURST), '--json'];
      const { stdout } = await start([...OWN, ...args], pathWith(program, 'nsenter', 'ip', 'tcpreplay'))
        .ended;
      expect(JSON.parse(stdout).summary).toMatchObject({ pdus: 4000, lsps: 2000 });
    });
  });

  describe.concurrent('with either', () => {
    test('takes the path of a process, and captures once in a namespace with two names', async () => {
      const name = newLab();
      await shell(`ip netns add ${name}`, ...linking(name, 'e1', name, 'e2'));
      const holder = start(['ip', 'netns', 'exec', name, 'sh', '-c', 'echo; read end']);
      await until(() => holder.stdout !== '');
      const { pid } = holder.child;
      const job = await capturing(['--netns', `/proc/${pid}/ns/net`, '--netns', name, '--json']);
      await shell(sending(name, 'e1', capture(router(1))));
      job.child.kill('SIGTERM');
      holder.child.stdin.end();
      expect(recordsOf(await job.ended).map(({ link }) => link.interface)).toEqual([
        `pid-${pid}:e1`,
        `pid-${pid}:e2`,
      ]);
    });

    test('does not pass while one pattern has no match', async () => {
      const name = newLab();
      await shell(`ip netns add ${name}`, ...linking(name, 'e1', name, 'e2'));
      const command = `ip netns exec ${name} tcpreplay -q -t -i e1 samples/healthy-ring.pcap`;
      const args = [
        '--netns',
        name,
        '--netns',
        `${name}-x*`,
        '--run',
        command,
        '--wait',
        '5',
        '--settle',
        '0',
      ];
      const { status, stderr, heading } = await checking(args).outcome;
      expect([status, heading]).toEqual([2, 'FAILED']);
      expect(stderr).toContain(`no network namespace matches ${name}-x*; ip netns lists them\n`);
    });

    test('blames the command, and not the pattern, when the lab cannot be deployed', async () => {
      const { status, stderr } = await checking(['--netns', newLab(), '--run', 'exit 7', '--wait', '500'])
        .outcome;
      expect([status, lines(stderr).slice(1)]).toEqual([
        2,
        ['isis-dissect: --run: the command ended with status 7'],
      ]);
    });

    test.each([
      [
        'no right to enter',
        ['--bounding-set=-sys_admin'],
        ['tcpdump', 'nsenter'],
        PREFIX,
        /no permission.*run as root/,
      ],
      [
        'no right to capture',
        ['--bounding-set=-net_raw'],
        ['tcpdump', 'nsenter'],
        PREFIX,
        /no permission.*run as root/,
      ],
      ['no nsenter', [], ['tcpdump'], PREFIX, /install util-linux/],
      ['no capture program', [], ['nsenter'], PREFIX, /dumpcap or tcpdump/],
      ['a file', [], ['tcpdump', 'nsenter'], './README.md', /README.md is not a network namespace/],
      ['another kind of namespace', [], ['tcpdump', 'nsenter'], '/proc/self/ns/uts', /cannot enter it/],
      ['a bad pattern', [], ['tcpdump', 'nsenter'], `${PREFIX}[9-0]`, /runs backwards/],
    ])('%s is one line, and the command does not run', async (_, limits, programs, pattern, reason) => {
      const args = ['check', '--netns', pattern, '--run', 'echo ran', '--wait', '500'];
      const job = start([which('setpriv'), ...limits, ...OWN, ...args], pathWith(...programs));
      const { status, stdout, stderr } = await job.ended;
      expect([status, stdout, lines(stderr)]).toEqual([2, '', [expect.stringMatching(reason)]]);
    });
  });
});

describeWithNamespaces(['tcpdump', 'tshark', 'vtysh'], 'FRR routers that --run deploys', () => {
  afterAll(removeNamespaces);

  /** `damage` gives the command that breaks the lab of that name. */
  function deploying(damage, seconds, ...args) {
    const lab = newLab();
    const command = `${LAB} deploy ${lab} 3 '${damage(lab)}'`;
    return { lab, job: checking(['--netns', `${lab}-*`, '--run', command, '--wait', `${seconds}`, ...args]) };
  }

  test.concurrent('pass as soon as they have converged', async () => {
    const evidence = scratch('healthy.pcapng');
    const { lab, job } = deploying(() => '', 120, '--fail-on', 'warning', '-w', evidence);
    const outcome = await job.outcome;
    expect(outcome).toMatchObject(agreeing(0));
    expect(outcome.verdict).toMatchObject({ summary: { routers: 3 }, wait: { ended: 'settled' } });
    expect(outcome.stderr).toContain('deployed 3 routers');
    expect(lines(spawn('tshark', ['-r', evidence, '-Y', 'isis']).stdout)).toHaveLength(
      outcome.verdict.summary.pdus,
    );
    expect(document(['check', evidence]).findings).toEqual(outcome.verdict.findings);
    expect(new Set(records([evidence]).map(({ link }) => link.interface))).toEqual(
      new Set(['rt1:eth2', 'rt2:eth1', 'rt2:eth2', 'rt3:eth1'].map((end) => `${lab}-${end}`)),
    );
  });

  test.concurrent('fail, in every output, when one end of a link has a smaller MTU', async () => {
    const { lab, job } = deploying((lab) => `ip -n ${lab}-rt3 link set eth1 mtu 1400`, 25);
    const outcome = await job.outcome;
    expect(outcome).toMatchObject(agreeing(1, 'mtu-mismatch'));
    // No LSP of rt3 gets out, so it has no hostname.
    const [{ lost, evidence }] = outcome.verdict.findings;
    expect(lost).toContain(`no route to ${lab}-rt3`);
    expect(evidence).toEqual(
      expect.arrayContaining([
        expect.stringContaining(`${lab}-rt2:eth2 - ${lab}-rt3:eth1`),
        expect.stringContaining(`not arrive at ${lab}-rt3:eth1`),
      ]),
    );
    for (const text of [lost, ...evidence]) expect(outcome.page).toContain(`<dd>${markup(text)}</dd>`);
  });
});
