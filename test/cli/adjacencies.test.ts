// The commands that read the status of adjacencies and flooding. What is right is from the routers' final state.
import { expect, test } from 'vitest';
import { readNetwork } from '../../src/index.js';
import { lines, run } from '../support/cli.js';
import { capture, lanHello, p2pHello } from '../support/network.js';
import { every } from '../check/link-cases.js';

const ONE_WAY = 'samples/one-way-hellos.pcapng.gz';
const UNTAGGED = 'test/fixtures/losses/one-lan-member-untagged.pcapng.gz';
const [UP, INITIALIZING, DOWN] = [0, 1, 2];

test.each([
  ['up', UP, UP],
  ['initializing', INITIALIZING, INITIALIZING],
  ['one-way', DOWN, INITIALIZING],
  ['down', DOWN, DOWN],
])('a point-to-point adjacency is %s', async (state, ...states) => {
  const hellos = states.map((each, i) =>
    p2pHello(i + 1, { state: each, neighbor: each === DOWN ? undefined : 2 - i }),
  );
  const { adjacencies } = (await readNetwork(capture(every(10, 4, () => hellos)))).adjacencies();
  expect(adjacencies).toMatchObject([
    {
      routers: [{ systemId: '0000.0000.0001' }, { systemId: '0000.0000.0002' }],
      levels: [1, 2],
      state,
      since: expect.stringMatching(/^2027-01-15T08:00:00/),
      reason: state === 'up' ? null : expect.stringMatching(/hear/),
    },
  ]);
});

test('a router that nobody answers has a row of its own', async () => {
  const { adjacencies } = (await readNetwork(capture(every(10, 4, () => [lanHello(1, {})])))).adjacencies();
  expect(adjacencies).toMatchObject([
    { routers: [{ systemId: '0000.0000.0001' }], state: 'unanswered', levels: [1] },
  ]);
});

test('the command, its CSV and the library agree', async () => {
  const document = JSON.parse(run(['adjacencies', ONE_WAY, '--json', '--router', 'rt4']).stdout);
  expect(document).toEqual((await readNetwork(ONE_WAY)).adjacencies({ router: 'rt4' }));
  expect(document.adjacencies.map(({ routers, state }) => `${routers[0].hostname} ${state}`)).toEqual([
    'rt1 up',
    'rt2 one-way',
    'rt3 up',
  ]);
  expect(lines(run(['adjacencies', ONE_WAY, '--csv']).stdout)).toHaveLength(7);
});

test('-V shows both ends side by side', () => {
  const { stdout } = run(['adjacencies', UNTAGGED, '-V', '--router', 'rt3']);
  expect(stdout).toMatch(/^Last hello +rt1 +rt3$/m);
  expect(stdout).toMatch(/^VLAN +30 +none$/m);
});

test('routes warns where the router is proven to lack LSPs, and only there', () => {
  const from = (name) =>
    run(['routes', 'test/fixtures/losses/lsps-never-reach-the-dis.pcapng.gz', '--from', name]).stdout;
  expect(from('rt3')).toMatch(/^Warning: rt3 has not received \d LSPs/m);
  expect(from('rt1')).not.toMatch(/Warning/);
});

test('the picture has routers that only send hellos, broken adjacencies and errors', async () => {
  const file = capture(every(10, 4, () => [p2pHello(1, { levels: 1 }), p2pHello(2, { levels: 2 })]));
  expect((await readNetwork(file)).topology()).toMatchObject({
    routers: [{ missing: true, errors: ['level-mismatch'] }, { missing: true }],
    brokenAdjacencies: [
      { source: '0000.0000.0001', target: '0000.0000.0002', state: 'down', cause: 'circuit type' },
    ],
  });
  const dot = run(['topology', UNTAGGED]).stdout;
  expect(dot).toMatch(/error: vlan-mismatch.*color="#c92a2a"/);
  expect(dot).toMatch(/label=<down<br\/>VLAN>.*style=dashed/);
});

test('the last line never reads PASSED beside an error', () => {
  const { status, stdout } = run(['check', ONE_WAY, '--fail-on', 'never']);
  expect([status, stdout.includes('PASSED')]).toEqual([0, false]);
  expect(stdout).toMatch(/^BROKEN.*1 error/m);
});

test('text has one note for all the routers that share it', () => {
  const { stdout } = run(['check', 'samples/healthy-ring.pcap', '--notes']);
  expect(stdout.match(/^note /gm)).toHaveLength(1);
  expect(stdout).toMatch(/Also on: rt\d, rt\d and rt\d/);
});
