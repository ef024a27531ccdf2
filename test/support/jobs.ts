/** Commands that run while the test goes on. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { BIN, ENV, lines, scratch, spawn as runTool } from './cli.js';
import { which } from './environment.js';

export const OWN = [process.execPath, BIN];

export async function until(condition) {
  while (!condition()) await sleep(10);
}

/** `ended` resolves to the same object, with its `status`, which is a signal's name if one ended it. */
export function start([command, ...args], env = {}) {
  const child = spawn(command, args, { env: { ...ENV, ...env } });
  const job = { child, stdout: '', stderr: '', ended: undefined };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (data) => (job[name] += data));
  child.stdin.on('error', () => undefined);
  job.ended = once(child, 'close').then(([status, signal]) =>
    Object.assign(job, { status: status ?? signal }),
  );
  return job;
}

/** A PATH with these programs alone. */
export function pathWith(...programs) {
  const folder = mkdtempSync(scratch('path'));
  for (const program of programs) symlinkSync(which(program), join(folder, program));
  return { PATH: folder };
}

export const childrenOf = ({ child }) => lines(runTool('pgrep', ['-P', `${child.pid}`]).stdout);
export const isGone = (pid) => !/^[^Z]/.test(runTool('ps', ['-o', 'stat=', '-p', `${pid}`]).stdout.trim());
