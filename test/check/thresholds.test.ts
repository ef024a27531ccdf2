// Each threshold from both sides. The values are written out, so that a change to the table fails here.
import { expect, test } from 'vitest';
import { signsOfBuilding } from '../../src/check/readiness.js';
import { THRESHOLDS } from '../../src/network/thresholds.js';
import { analyze } from '../support/network.js';
import { reach, tlv } from '../support/wire.js';
import { DOWN, INITIALIZING, Scene, times, UP } from './scenes.js';

async function played(play) {
  const scene = new Scene(2);
  play(scene);
  return analyze(scene.file);
}

/** Whether the scene has a finding that matches, as `severity rule: message`. */
const finds = (pattern, play) => async (value) =>
  (await played((scene) => play(scene, value))).findings.some(({ severity, rule, message }) =>
    pattern.test(`${severity} ${rule}: ${message}`),
  );

const upAt = (s, moments) =>
  moments.forEach((time) => [1, 2].forEach((id) => s.hello(time, id, UP, { hold: 4000 })));
const upUntil = (s, end) => {
  s.hello(-0.4, 1, DOWN);
  s.hello(-0.3, 2, INITIALIZING);
  upAt(s, [...times(0, end - 1, 10), end]);
};
const oneWayAt = (s, moments) =>
  moments.forEach((time) => [DOWN, INITIALIZING].forEach((state, i) => s.hello(time, i + 1, state)));

/** r2 lists r3, and drops it at each of the moments. */
function dropping(s, moments, end) {
  upUntil(s, end);
  s.flood(1, 2, s.lsp(2, [1, 3], { lifetime: 4000 }));
  moments.forEach((time, i) => {
    s.flood(time, 2, s.lsp(2, [1], { sequence: 3 + 2 * i, lifetime: 4000 }));
    s.flood(time + 1, 2, s.lsp(2, [1, 3], { sequence: 4 + 2 * i, lifetime: 4000 }));
  });
}

function sending(s, moments, end, tlvs = '') {
  upUntil(s, end);
  s.exchange();
  for (const time of moments) s.send(time, 2, s.lsp(2, [1], { sequence: 3, tlvs }));
}

function regenerating(s, interval, make) {
  upUntil(s, 8 * interval);
  for (let i = 0; i < 8; i++) s.flood(1 + i * interval, 2, s.lsp(2, [1], { sequence: 2 + i, ...make(i) }));
}

/** By threshold: a value that is not enough, one that is, and whether a value has the effect. */
const CASES = {
  sameFrame: [0.02, 0.04, finds(/adjacency-not-up/, (s, gap) => oneWayAt(s, [0, gap, 2 * gap]))],
  stuckHellos: [2, 3, finds(/adjacency-not-up/, (s, count) => oneWayAt(s, times(1, count, 1)))],
  flooding: [
    11,
    13,
    finds(/^warning one-way-link/, (s, age) => {
      upUntil(s, 40 + age);
      s.exchange(undefined, [s.lsp(2, [1, 3]), s.lsp(3, [2])]);
      s.flood(40, 1, s.lsp(1, [2, 3], { sequence: 3 }));
    }),
  ],
  lasting: [14, 16, finds(/^error adjacency-not-up/, (s, age) => oneWayAt(s, [0, 7, age]))],
  outage: [
    19,
    21,
    finds(/^error one-way-link/, (s, age) => {
      upUntil(s, 40 + age);
      s.exchange(undefined, [s.lsp(2, [1, 3]), s.lsp(3, [2, 4]), s.lsp(4, [3])]);
      s.flood(40, 2, s.lsp(2, [1], { sequence: 3 }));
    }),
  ],
  election: [
    19,
    21,
    finds(/lan-id-mismatch/, (s, age) => {
      for (const time of [0, 10, age]) for (const id of [1, 2]) s.lanHello(time, id, [3 - id], [id, 2]);
    }),
  ],
  recent: [29, 31, finds(/^warning lsp-not-flooded/, (s, age) => sending(s, times(10, 30, 5), 30 + age))],
  convergence: [
    34,
    36,
    finds(/adjacency-not-advertised/, (s, age) => {
      upUntil(s, age);
      s.exchange(undefined, [s.lsp(2, [])]);
    }),
  ],
  over: [
    59,
    61,
    finds(/^note adjacency-flapping: This is over/, (s, age) => dropping(s, [10, 15, 20], 20 + age)),
  ],
  retransmissions: [
    3,
    4,
    finds(/lsp-not-flooded/, (s, count) =>
      sending(
        s,
        times(1, count, 1).map((i) => 5 + 5 * i),
        30,
      ),
    ),
  ],
  listings: [
    2,
    3,
    finds(/^error lsp-not-flooded/, (s, count) => {
      const [one, two, three] = [s.lsp(1, [2]), s.lsp(2, [1]), s.lsp(3, [])];
      upUntil(s, 40);
      s.exchange();
      for (const time of [5, 40]) s.csnp(time, 2, [one, two, three]);
      for (const time of [38, 28, 18].slice(0, count)) s.snp(time, 1, [s.lsp(3, [], { sequence: 0 })]);
    }),
  ],
  flaps: [2, 3, finds(/adjacency-flapping/, (s, count) => dropping(s, [10, 15, 20].slice(0, count), 30))],
  flapWindow: [1810, 1790, finds(/adjacency-flapping/, (s, span) => dropping(s, [10, 900, 10 + span], 1830))],
  churnInterval: [
    61,
    59,
    finds(/lsp-churn/, (s, interval) =>
      regenerating(s, interval, (i) => ({ tlvs: reach('10.9.0.0/16', i) })),
    ),
  ],
  refreshes: [290, 310, finds(/lsp-churn/, (s, lifetime) => regenerating(s, 10, () => ({ lifetime })))],
  ageSlack: [
    29,
    31,
    finds(/lsp-expired: .* was purged/, (s, left) => {
      upUntil(s, 120);
      s.exchange(undefined, [s.lsp(2, [1, 3]), s.lsp(3, [2], { lifetime: 100 })]);
      s.flood(101 - left, 1, s.purge(3));
    }),
  ],
  smallLsp: [
    512,
    513,
    finds(/lsp-too-large/, (s, size) => {
      const rest = size - s.lsp(2, [1]).length - 4 - 200;
      sending(s, times(10, 30, 5), 30, tlv(251, '00'.repeat(200)) + tlv(251, '00'.repeat(rest)));
    }),
  ],
  settled: [
    64,
    66,
    async (age) => {
      const { network } = await played((s) => (upUntil(s, age), s.exchange(undefined, [s.lsp(2, [])])));
      return signsOfBuilding(network, network.time - age, network.time).every(
        ({ kind }) => kind !== 'unfinished',
      );
    },
  ],
};

test.each(Object.entries(CASES))('%s', async (_, [without, enough, hasEffect]) => {
  expect([await hasEffect(without), await hasEffect(enough)]).toEqual([false, true]);
});

test('every threshold has a case; those of traffic have theirs in test/traffic', () => {
  const ofTraffic = ['forwarding', 'flight', 'droppedPackets', 'droppedShare', 'recovered'];
  expect([...Object.keys(CASES), ...ofTraffic].sort()).toEqual(Object.keys(THRESHOLDS).sort());
});
