/** The filter box: a display filter, or words to find in the packet list. */
import { withContainers } from '../../dissectors/core/registry.js';
import { compileFilter } from '../filter/filter.js';
import { FilterError } from '../filter/tokens.js';
import type { Capture } from './capture.js';
import { cellsOf } from './packet-list.js';

/** Work is cut into slices this long, so that typing and scrolling go on during a search. */
const SLICE_MS = 12;
const MEANT_AS_FILTER = /^\W*(?:not\W+)?(?:isis|frame|eth|vlan)\.|[=<>&|(){}"~]/;

/** Throws FilterError if the text was meant as a display filter and is not one. */
function testFor(capture: Capture, text: string): (index: number) => boolean {
  if (text.trim() === '') return () => true;
  try {
    const criterion = compileFilter(text);
    const only = criterion.needs && withContainers(criterion.needs);
    return (index) => criterion.passes(capture.dissect(index, { only }));
  } catch (error) {
    if (!(error instanceof FilterError) || MEANT_AS_FILTER.test(text)) throw error;
    const words = text.toLowerCase().split(/\s+/);
    return (index) => {
      const line = cellsOf(capture, index).cells.join(' ').toLowerCase();
      return words.every((word) => line.includes(word));
    };
  }
}

/** The indexes of the packets that match; undefined if a newer search took over. */
export async function search(
  capture: Capture,
  text: string,
  signal: AbortSignal,
): Promise<number[] | undefined> {
  const test = testFor(capture, text);
  const found: number[] = [];
  for (let index = 0, until = performance.now() + SLICE_MS; index < capture.size; index++) {
    if (test(index)) found.push(index);
    if (performance.now() < until) continue;
    await new Promise((resolve) => setTimeout(resolve));
    if (signal.aborted) return undefined;
    until = performance.now() + SLICE_MS;
  }
  return found;
}
