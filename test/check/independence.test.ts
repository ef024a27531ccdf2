// No rule sees another, no fault hides another, and no name decides what a link is.
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { allRules } from '../../src/check/check.js';
import { EXPLAINED_BY } from '../../src/check/fold.js';
import { CHECKS } from '../../src/check/rules/index.js';
import { readNetwork } from '../../src/index.js';
import { reachableFrom } from '../../src/util/graph.js';
import { random, RELABELLINGS } from '../support/degraded.js';
import { analyze, capture, p2pHello, router } from '../support/network.js';
import { framesIn, pcapngOf } from '../support/traffic.js';
import { ip, neighbor, reach, tlv } from '../support/wire.js';
import { every, ipv4 } from './link-cases.js';
import { FAULTS } from './scene-cases.js';
import { Scene } from './scenes.js';

const LABS = ['labs', 'losses'].flatMap((folder) =>
  readdirSync(`test/fixtures/${folder}`).flatMap((name) =>
    name.endsWith('.gz') ? `test/fixtures/${folder}/${name}` : [],
  ),
);
const loud = (findings) => findings.filter(({ severity }) => severity !== 'note');
const summaries = (findings) =>
  loud(findings)
    .map(({ severity, rule, systemId }) => `${severity} ${rule} ${systemId}`)
    .sort();

function sceneOf(play) {
  const scene = new Scene(2);
  play(scene, true);
  return scene.file;
}

test('the verdict is the same in whatever order the rules run', async () => {
  const [usual, next] = [[...CHECKS], random(1)];
  for (const input of [...LABS, ...FAULTS.map((fault) => sceneOf(fault.at(-1)))]) {
    const network = await readNetwork(input);
    const expected = network.check();
    const shuffled = usual
      .map((check) => [next(), check])
      .sort(([a], [b]) => a - b)
      .map(([, check]) => check);
    for (const order of [usual.toReversed(), shuffled, usual]) {
      CHECKS.splice(0, Infinity, ...order);
      expect(network.check()).toEqual(expected);
    }
  }
});

test('symptoms are explained by rules that exist, and never in a circle', () => {
  const names = allRules().map(({ name }) => name);
  for (const [symptom, causes] of Object.entries(EXPLAINED_BY)) {
    expect(names).toEqual(expect.arrayContaining([symptom, ...causes]));
    expect(reachableFrom(causes, (cause) => EXPLAINED_BY[cause] ?? [])).not.toContain(symptom);
  }
});

test.each(LABS)('%s has one verdict, however its interfaces and files are named', async (file) => {
  const [frames, { findings }] = [await framesIn(file), await analyze(file)];
  for (const relabel of Object.values(RELABELLINGS))
    expect(summaries((await analyze(relabel(frames))).findings)).toEqual(summaries(findings));
});

// Each fault of r1 and r2, together with one between r1 and r8 on another link of the same name.
test.each(FAULTS)('a fault on another link hides nothing when %s', async (_, rule, __, play) => {
  const first = await framesIn(sceneOf(play));
  const seconds = first.at(-1).seconds - first[0].seconds;
  const hellos = every(1, seconds + 1, () => [
    { ...p2pHello(1, { levels: 1, circuit: 9 }), from: 101 },
    p2pHello(8, { levels: 2 }),
  ]);
  const onPort = (frames, id) => frames.map((frame) => ({ ...frame, port: { id, name: 'eth1' } }));
  const both = pcapngOf(
    [...onPort(first, 0), ...onPort(await framesIn(capture(hellos)), 1)].sort(
      (a, b) => a.seconds - b.seconds,
    ),
  );
  const rules = (findings) =>
    loud(findings)
      .map((finding) => finding.rule)
      .sort();
  const own = rule.split(' ')[1];
  expect(rules((await analyze(both)).findings)).toEqual([own, 'level-mismatch'].sort());
  expect(rules((await analyze(both, { ignore: [{ rule: 'level-mismatch' }] })).findings)).toEqual([own]);
});

const pair = (a, b, ...tlvs) =>
  [
    [a, b],
    [b, a],
  ].map(([id, other]) => router(id, neighbor(other, 10), reach(`10.0.0.${id}/32`, 1), ...tlvs));
const verdictOf = async (...items) => (await readNetwork(capture(...items))).check();

test('two networks with no family in common are judged alone, and counted', async () => {
  const routerId = tlv(134, ip('192.0.2.1'));
  const [one, three] = [1, 3].map((id) =>
    router(id, neighbor(id + 1, 10), routerId, tlv(129, id === 1 ? 'cc' : '8e')),
  );
  const [two, four] = [2, 4].map((id) => router(id, neighbor(id - 1, 10), tlv(129, id === 2 ? 'cc' : '8e')));
  expect(await verdictOf(one, two, three, four)).toMatchObject({ summary: { networks: 2 }, findings: [] });
});

test('two networks that look like one get a warning, and a shared subnet makes them one that has lost routes', async () => {
  expect(await verdictOf(pair(1, 2), pair(3, 4))).toMatchObject({
    summary: { networks: 2 },
    findings: [{ rule: 'network-split', severity: 'warning' }],
  });
  const subnet = reach('10.9.0.0/24', 1);
  expect(await verdictOf(pair(1, 2, subnet), pair(3, 4, subnet))).toMatchObject({
    summary: { networks: 1 },
    // The subnet is not lost, as both sides have it.
    findings: expect.arrayContaining([
      expect.objectContaining({
        rule: 'network-split',
        severity: 'error',
        lost: 'r1 and r2 have no route to the 2 prefixes of r3 and r4',
      }),
    ]),
  });
});

test('a running router that nobody answers has lost its routes, though no rule knows why', async () => {
  const hellos = every(10, 6, () => [p2pHello(3, {}, ipv4('10.5.0.3'))]);
  const { findings } = await verdictOf(pair(1, 2), hellos);
  expect(loud(findings)).toMatchObject([
    { rule: 'hellos-unanswered', severity: 'error', lost: 'r1 and r2 have no route to 0000.0000.0003' },
  ]);
});
