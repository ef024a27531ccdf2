/** `check --run`: the shell command that starts the lab. */
import { type ChildProcess, spawn } from 'node:child_process';
import type { Ending } from '../capture/live/ending.js';
import type { Source } from '../capture/source.js';
import { Findings } from '../check/findings.js';
import { notConverged } from '../check/rules/convergence.js';
import type { LiveVerdict } from '../check/wait.js';
import { UserError } from '../io/errors.js';
import { observeInterrupts } from '../io/interrupts.js';
import { guard } from '../io/watchdog.js';
import type { CommonOptions } from './options.js';

/** For its own cleaning up, after a signal. */
const TIME_TO_STOP_MS = 10_000;

export class RunCommand {
  /** When it ended well, by `performance.now()`. */
  succeededAt: number | undefined;
  /** How it ended, if it failed by itself. */
  failure: string | undefined;
  private readonly ending: Ending;
  private child: ChildProcess | undefined;
  private exited = Promise.resolve();
  private wasStopped = false;

  /** It starts once all the sources are being captured. */
  constructor(
    text: string,
    sources: readonly Source[],
    private readonly limits: Pick<CommonOptions, 'wait' | 'autostop'>,
  ) {
    const inputs = sources.flatMap(({ live }) => live ?? []);
    if (inputs.length === 0) throw new UserError('--run needs a live input: --netns, -i, a pipe or a file');
    this.ending = inputs[0].ending;
    void Promise.all(inputs.map(async ({ ready }) => ready)).then(() => this.start(text));
    void this.ending.over.then(() => this.stop('SIGTERM'));
  }

  /** An input may end before the command does. Unless it is `abandoned`, the command then keeps its time. */
  async finish(abandoned: boolean): Promise<void> {
    if (abandoned) this.ending.end('reader');
    await this.exited;
  }

  /** A lab that is half deployed may look healthy, and must not pass. */
  amend(verdict: LiveVerdict): LiveVerdict {
    const isPlanned = this.limits.autostop !== undefined && this.ending.cause === 'time';
    if (this.failure)
      return failed(verdict, `The command of --run ${this.failure}`, 'Its output is on standard error.');
    if (!this.wasStopped || isPlanned || this.ending.cause === 'reader') return verdict;
    return failed(
      verdict,
      'The command of --run had not ended, and was stopped',
      'Give it more time. If it is not meant to end, start it in the background with &.',
    );
  }

  private start(text: string): void {
    if (this.ending.cause) return;
    // In a process group of its own, a signal reaches all that the shell has started.
    const detached = process.platform !== 'win32';
    const child = (this.child = spawn(text, { shell: true, stdio: ['ignore', 2, 2], detached }));
    guard(child, detached);
    const unobserve = observeInterrupts((signal) => this.stop(signal));
    this.exited = new Promise<string | undefined>((resolve) => {
      child.on('error', ({ message }) => resolve(`could not start: ${message}`));
      child.on('exit', (status, signal) =>
        resolve(status === 0 ? undefined : `ended with ${signal ?? `status ${status}`}`),
      );
    }).then((failure) => {
      unobserve();
      this.child = undefined;
      if (!this.wasStopped) this.ended(failure);
    });
  }

  private ended(failure: string | undefined): void {
    this.failure = failure;
    if (failure) return this.ending.endSoon('failure');
    this.succeededAt = performance.now();
    if ((this.limits.wait ?? this.limits.autostop) === undefined) this.ending.endSoon('command');
  }

  private stop(signal: NodeJS.Signals): void {
    if (!this.child || this.wasStopped) return;
    this.wasStopped = true;
    this.send(signal);
    setTimeout(() => this.send('SIGKILL'), TIME_TO_STOP_MS).unref();
  }

  private send(signal: NodeJS.Signals): void {
    try {
      if (this.child?.pid) process.kill(-this.child.pid, signal);
    } catch {
      this.child?.kill(signal);
    }
  }
}

function failed(verdict: LiveVerdict, message: string, advice: string): LiveVerdict {
  const { findings, summary } = verdict;
  return {
    ...verdict,
    passed: false,
    summary: { ...summary, errors: summary.errors + 1 },
    findings: [{ ...new Findings().add(notConverged, message), advice }, ...findings],
  };
}
