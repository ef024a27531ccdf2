/** Times whole processes, with their output discarded. */
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';

export interface Measurement {
  /** The median wall time. */
  seconds: number;
  /** The highest peak of resident memory, in MB. */
  megabytes: number;
}

const REPORT = 'bench/data/time.txt';

function once(command: readonly string[]): Measurement {
  const start = process.hrtime.bigint();
  const { status, error } = spawnSync('/usr/bin/time', ['-f', '%M', '-o', REPORT, ...command], {
    stdio: 'ignore',
  });
  const seconds = Number(process.hrtime.bigint() - start) / 1e9;
  if (error) throw new Error('the benchmark needs GNU time at /usr/bin/time');
  // `check` ends with status 1 when it finds a fault.
  if (status !== 0 && !(status === 1 && command.includes('check')))
    throw new Error(
      `${command.join(' ')} ended with status ${status}; the benchmark needs tshark, tcpdump and taskset`,
    );
  return {
    seconds,
    megabytes: (Number(readFileSync(REPORT, 'utf8').trim().split('\n').at(-1)) * 1024) / 1e6,
  };
}

/** The commands take turns, so that a slow spell of the machine falls on all of them. */
export function inTurn(rounds: number, ...commands: (readonly string[])[]): Measurement[] {
  mkdirSync(dirname(REPORT), { recursive: true });
  const runs = Array.from({ length: rounds }, () => commands.map(once));
  return commands.map((_, i) => ({
    seconds: runs.map((round) => round[i].seconds).sort((a, b) => a - b)[rounds >> 1],
    megabytes: Math.max(...runs.map((round) => round[i].megabytes)),
  }));
}
