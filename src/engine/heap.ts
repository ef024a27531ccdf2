/** Little lives long in a dissection, so heaps of V8's usual size would hold only garbage. */
import { getHeapSpaceStatistics, setFlagsFromString } from 'node:v8';

/** Both halves of a young generation. One that is smaller is collected so often that it costs time. */
const YOUNG_MIB = 8;

/** V8 cannot shrink this thread's young generation, but can be told to stop growing it. Returns whether it was. */
export function capYoungGeneration(): boolean {
  const young = getHeapSpaceStatistics().find((space) => space.space_name === 'new_space');
  if (young && young.space_size < YOUNG_MIB * 2 ** 20) return false;
  setFlagsFromString('--semi-space-growth-factor=1');
  return true;
}

/** A new thread gets the same young generation, and old generations are collected early. */
export function prepareForWorker(): { maxYoungGenerationSizeMb: number } {
  setFlagsFromString('--heap-growing-percent=20');
  return { maxYoungGenerationSizeMb: 1.5 * YOUNG_MIB };
}
