/** Judges on a thread of its own, because a rule about a large network cannot be paused for a key. */
import { Worker } from 'node:worker_threads';
import type { Verdict } from '../../check/check.js';
import { prepareForWorker } from '../../engine/v8.js';
import { inSlices } from '../../panes/slices.js';
import type { Case, Judgement } from './judgement.js';

/** The lists come as pieces of JSON, to be taken in a few at a time. */
export interface Answer {
  verdict: Verdict;
  findings: string[];
  holdings: string[];
}

/** Keeps the whole process under 300 MB. */
const HEAP_MIB = 128;

async function unpack<T>(pieces: string[]): Promise<T[]> {
  const items: T[] = [];
  await inSlices(() => {
    items.push(...(JSON.parse(pieces.shift() ?? '[]') as T[]));
    return pieces.length > 0;
  });
  return items;
}

/** Undefined if it ran out of memory. */
export async function judgeOnThread(workerData: Case, isBounded: boolean): Promise<Judgement | undefined> {
  const resourceLimits = { ...prepareForWorker(), ...(isBounded && { maxOldGenerationSizeMb: HEAP_MIB }) };
  const answer = await new Promise<Answer | undefined>((resolve, reject) => {
    new Worker(new URL('browse-worker.js', import.meta.url), { workerData, resourceLimits })
      .on('message', resolve)
      .on('error', (error: NodeJS.ErrnoException) =>
        error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? resolve(undefined) : reject(error),
      );
  });
  return (
    answer && {
      verdict: { ...answer.verdict, findings: await unpack(answer.findings) },
      holdings: await unpack(answer.holdings),
    }
  );
}
