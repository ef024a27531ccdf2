/** Times whole processes on one core, with their output discarded. */
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';

export interface Measurement {
  /** The median CPU time, of user and system together. Other work on the machine changes it less than wall time. */
  seconds: number;
  /** The highest peak of resident memory, in MB. */
  megabytes: number;
}

const REPORT = 'bench/data/time.txt';
/** The shell counts milliseconds, and GNU time knows the memory. */
const TIMED = `TIMEFORMAT='%3U %3S'; time taskset -c 0 /usr/bin/time -q -f %M -o ${REPORT} "$@" >/dev/null 2>&1`;

function once(command: readonly string[]): Measurement {
  const { status, stderr } = spawnSync('bash', ['-c', TIMED, 'bash', ...command], { encoding: 'utf8' });
  // `check` ends with status 1 when it finds a fault.
  if (status !== 0 && !(status === 1 && command.includes('check')))
    throw new Error(
      `${command.join(' ')} ended with status ${status}; the benchmark needs tshark, tcpdump, taskset and GNU time`,
    );
  const [user, system] = stderr.replaceAll(',', '.').trim().split(' ').map(Number);
  return { seconds: user + system, megabytes: (Number(readFileSync(REPORT, 'utf8')) * 1024) / 1e6 };
}

/** The commands take turns, so that a slow period of the machine affects all of them. */
export function inTurn(rounds: number, ...commands: (readonly string[])[]): Measurement[] {
  mkdirSync(dirname(REPORT), { recursive: true });
  const runs = Array.from({ length: rounds }, () => commands.map(once));
  return commands.map((_, i) => ({
    seconds: runs.map((round) => round[i].seconds).sort((a, b) => a - b)[rounds >> 1],
    megabytes: Math.max(...runs.map((round) => round[i].megabytes)),
  }));
}
