// Faults on little evidence, each with a healthy twin, in both levels. What is right is model-labelled.
import { describe, expect, test } from 'vitest';
import { analyze } from '../support/network.js';
import { FAULTS, HEALTHY } from './scene-cases.js';
import { KEY, Scene } from './scenes.js';

async function loud(level, play, keys) {
  const scene = new Scene(level);
  play(scene);
  const { findings } = await analyze(scene.file, { settings: { keys } });
  return findings
    .filter(({ severity }) => severity !== 'note')
    .map(
      ({ severity, rule, systemId, message, evidence = [] }) =>
        `r${systemId?.at(-1)} ${severity} ${rule}: ${message}. ${evidence.join('. ')}`,
    );
}

describe.each([1, 2])('level %i', (level) => {
  test.each(FAULTS)('%s', async (_, rule, finding, play) => {
    for (const keys of [[], [KEY]]) {
      const found = await loud(level, (scene) => play(scene, true), keys);
      // With a key, a digest that does not match it has a finding of its own.
      expect(found.filter((each) => !each.includes(' bad-authentication:'))).toEqual([
        expect.stringMatching(finding),
      ]);
      expect(found).toContainEqual(expect.stringContaining(` ${rule}: `));
      expect(await loud(level, (scene) => play(scene, false), keys)).toEqual([]);
    }
  });

  test('a router that has left for good gets one warning', async () => {
    const play = (s) => {
      s.up(90);
      s.exchange(undefined, [s.lsp(2, [1, 3]), s.lsp(3, [2])]);
      s.flood(30, 2, s.lsp(2, [1], { sequence: 3 }));
    };
    expect(await loud(level, play, [])).toEqual([
      expect.stringMatching(/^r3 warning one-way-link: .* has left/),
    ]);
  });

  test.each(HEALTHY)('%s is quiet', async (_, play) => {
    expect(await loud(level, play, [])).toEqual([]);
  });
});
