/** Settings of V8 for the command line. The library changes none. */
import { getHeapSpaceStatistics, setFlagsFromString } from 'node:v8';

/** Both halves of a young generation. Little lives long in a dissection, but a smaller one is collected too often. */
const YOUNG_MIB = 8;

/** V8 cannot shrink this thread's young generation, but can be told to stop growing it. Returns whether it was. */
export function capYoungGeneration(mib = YOUNG_MIB): boolean {
  const young = getHeapSpaceStatistics().find((space) => space.space_name === 'new_space');
  if (young && young.space_size < mib * 2 ** 20) return false;
  setFlagsFromString('--semi-space-growth-factor=1');
  return true;
}

/** A new thread gets the same young generation, and old generations are collected early. */
export function prepareForWorker(): { maxYoungGenerationSizeMb: number } {
  setFlagsFromString('--heap-growing-percent=20');
  return { maxYoungGenerationSizeMb: 1.5 * YOUNG_MIB };
}

/** Returns what to call when the reading has ended. */
export function prepareForNetwork(): () => void {
  // It runs much code, each part briefly. With V8's usual inlining, compiling would take a third of the time.
  setFlagsFromString('--max-inlined-bytecode-size=60');
  // The first LSPs all stay in the database. V8 would conclude that the later ones live long too.
  setFlagsFromString('--no-allocation-site-pretenuring');
  // Frames that waited to be put in order become old garbage, of which V8 allows three times the live data.
  setFlagsFromString('--heap-growing-percent=100');
  const timer = setInterval(() => capYoungGeneration(2 * YOUNG_MIB) && clearInterval(timer), 10).unref();
  return () => clearInterval(timer);
}
