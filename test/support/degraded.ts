/** The same lab, as a worse capture would have shown it. Each gives the inputs of several such captures. */
import { timeOf } from '../../dissectors/link/frame.js';
import { groupBy } from '../../src/util/collections.js';
import { pcapngOf } from './traffic.js';

const inOrder = (frames) => frames.toSorted((a, b) => timeOf(a) - timeOf(b));
const linksOf = (frames) => [...groupBy(frames, ({ port }) => port?.id).values()];

/** `parts` moments, evenly spread within the capture. */
function moments(frames, parts) {
  const times = inOrder(frames).map(timeOf);
  return Array.from(
    { length: parts },
    (_, i) => times[0] + ((times.at(-1) - times[0]) * (i + 1)) / (parts + 1),
  );
}

/** A linear congruential generator, so that a failure can be repeated. */
export function random(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

function skewed(frames, seconds, parity) {
  return frames.map((frame) =>
    (frame.port?.id ?? 0) % 2 === parity ? { ...frame, seconds: frame.seconds + seconds } : frame,
  );
}

export const DEGRADATIONS = {
  'starts late': (frames, tries) =>
    moments(frames, tries).map((start) => [pcapngOf(frames.filter((frame) => timeOf(frame) >= start))]),
  'ends early': (frames, tries) =>
    moments(frames, tries).map((end) => [pcapngOf(frames.filter((frame) => timeOf(frame) <= end))]),
  'sees one link': (frames) => linksOf(frames).map((link) => [pcapngOf(link)]),
  'drops 5% of its frames': (frames, tries) =>
    Array.from({ length: tries }, (_, seed) => {
      const next = random(seed + 1);
      return [pcapngOf(frames.filter(() => next() >= 0.05))];
    }),
  'has each frame twice': (frames) => [[pcapngOf(frames.flatMap((frame) => [frame, frame]))]],
  'has a clock 20 s off on some links': (frames) =>
    [0, 1].flatMap((parity) => {
      const shifted = skewed(frames, 20, parity);
      return [[pcapngOf(shifted)], [pcapngOf(inOrder(shifted))], linksOf(shifted).map(pcapngOf)];
    }),
};

/** Captures of the same frames that must get the same verdict. */
export const RELABELLINGS = {
  'every interface is called eth1': (frames) => {
    const ports = new Map(frames.map(({ port }) => [port?.id, { id: port?.id ?? 0, name: 'eth1' }]));
    return [pcapngOf(frames.map((frame) => ({ ...frame, port: ports.get(frame.port?.id) })))];
  },
  'each link has a file': (frames) => linksOf(frames).map(pcapngOf),
};
