// Each threshold of the traffic rules, just below and just above its value.
import { expect, test } from 'vitest';
import { readNetwork } from '../../src/index.js';
import { along, capturedRing, ping, ringRouter, steered } from '../support/traffic.js';

let sequence = 0;
const sent = (routers, times) =>
  times.flatMap((time) => {
    const inner = ping(++sequence);
    return along(routers, (hopLimit) => steered('fc00:0:4:fe06::', { hopLimit, inner }), time);
  });
const lost = (...times) => sent([1, 2, 3], times);
const delivered = (...times) => sent([1, 2, 3, 4], times);
const detourWithChangeAt = (time) => [
  ...sent([1, 4], [20]),
  { pdu: ringRouter(4, { sequence: 2, without: 3 }), time },
];
const sidWithdrawnAt = (time) => [
  ...along([1, 2], () => steered('fc00:0:2:e003:4:fe06::')),
  { pdu: ringRouter(2, { sequence: 2, without: 3 }), time },
];
/** Ten packets a second, of which every third is lost until `count` are. */
const lostOfHundred = (count) =>
  Array.from({ length: 100 }, (_, i) =>
    (i % 3 === 0 && i < 3 * count ? lost : delivered)(10 + i / 10),
  ).flat();

test.each([
  ['forwarding: 1.9 s after a change', () => detourWithChangeAt(18.1), []],
  ['forwarding: 2.1 s after a change', () => detourWithChangeAt(17.9), ['warning']],
  ['forwarding: 1.9 s before a change', () => detourWithChangeAt(21.9), []],
  ['forwarding: 2.1 s before a change', () => detourWithChangeAt(22.1), ['warning']],
  ['forwarding: a SID withdrawn 1.9 s before', () => sidWithdrawnAt(18.1), []],
  ['forwarding: a SID withdrawn 2.1 s before', () => sidWithdrawnAt(17.9), ['error']],
  ['flight: 0.4 s before the end', () => lost(39.6), []],
  ['flight: 0.6 s before the end', () => lost(39.4), ['warning']],
  ['droppedPackets: 2', () => [...delivered(10), ...lost(11, 12)], []],
  ['droppedPackets: 3', () => [...delivered(10), ...lost(11, 11.5, 12)], ['warning']],
  ['droppedShare: 3 of 10', () => [...lost(11, 14, 18), ...delivered(10, 12, 13, 15, 16, 17, 19)], []],
  ['droppedShare: 3 of 9', () => [...lost(11, 14, 18), ...delivered(10, 12, 13, 15, 16, 17)], ['warning']],
  ['droppedShare: 32 of 100', () => lostOfHundred(32), []],
  ['droppedShare: 34 of 100', () => lostOfHundred(34), ['warning']],
  ['recovered: 9.9 s', () => [...lost(11, 12, 13), ...delivered(10, 22.9)], ['warning']],
  ['recovered: 10.1 s', () => [...lost(11, 12, 13), ...delivered(10, 23.1)], ['note']],
])('%s', async (_, items, severities) => {
  const { findings } = (await readNetwork(capturedRing(items().sort((a, b) => a.time - b.time)))).check();
  expect(findings.flatMap(({ rule, severity }) => (rule.startsWith('traffic-') ? severity : []))).toEqual(
    severities,
  );
});
