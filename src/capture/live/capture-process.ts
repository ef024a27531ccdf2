/** One running dumpcap or tcpdump. */
import { type ChildProcess, spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { PassThrough, type Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { guard } from '../../io/watchdog.js';

const TIME_TO_STOP_MS = 2000;
const LONGEST_LOG = 64 * 1024;
/** A process has caught up once it has been idle for one such pause. On a link that is never silent, it gets so many. */
const [PAUSE_MS, MOST_PAUSES] = [50, 60];

/** As far as the system tells: on a busy machine, it may be waiting for a core. */
function isAsleep(pid: number | undefined): boolean {
  try {
    return /^State:\s+[SZ]/m.test(readFileSync(`/proc/${pid}/status`, 'utf8'));
  } catch {
    return true;
  }
}

export class CaptureProcess {
  /** Node discards what a child's own stream holds if nobody is reading when the child exits. */
  readonly output = new PassThrough();
  /** Resolves to how it ended, if not well. */
  readonly closed: Promise<string | undefined>;
  log = '';
  private chunks = 0;
  private readonly child: ChildProcess;

  /** `inherited` becomes its descriptor 3. */
  constructor([path, ...args]: readonly string[], inherited?: number) {
    const child = spawn(path, args, {
      stdio: ['ignore', 'pipe', 'pipe', inherited ?? 'ignore'],
      env: { ...process.env, LC_ALL: 'C' },
      // A Ctrl-C would end it before it has handed over its last frames.
      detached: process.platform !== 'win32',
    });
    guard((this.child = child));
    const [stdout, stderr] = child.stdio.slice(1) as Readable[];
    stdout.on('data', () => this.chunks++).pipe(this.output);
    stderr
      .setEncoding('utf8')
      .on('data', (text: string) => (this.log = (this.log + text).slice(-LONGEST_LOG)));
    this.closed = new Promise((resolve) => {
      child.on('error', ({ message }) => resolve(message));
      child.on('close', (status, signal) => resolve(signal ?? (status ? `status ${status}` : undefined)));
    });
  }

  get pid(): number | undefined {
    return this.child.pid;
  }

  /** It has written the header of its file, and misses no frame from then on. */
  get isCapturing(): boolean {
    return this.chunks > 0;
  }

  get isStopped(): boolean {
    return this.child.killed;
  }

  /** A signal makes it drop what is still in its buffer, and not count that. */
  async stopWhenIdle(): Promise<void> {
    let isIdle = false;
    for (let pauses = 0; !isIdle && pauses < MOST_PAUSES; pauses++) {
      const [before, wasAsleep] = [this.chunks, isAsleep(this.pid)];
      await sleep(PAUSE_MS, undefined, { ref: false });
      await new Promise(setImmediate);
      isIdle = wasAsleep && this.chunks === before && !this.output.writableNeedDrain;
    }
    this.stop();
  }

  stop(): void {
    if (this.isStopped || !this.child.kill('SIGTERM')) return;
    setTimeout(() => this.child.kill('SIGKILL'), TIME_TO_STOP_MS).unref();
  }

  /** For when the rest of its output is not wanted. It cannot end while it waits to write that. */
  discard(): void {
    this.child.stdout?.unpipe().resume();
    this.output.destroy();
  }
}
