/** One running dumpcap or tcpdump. */
import { type ChildProcess, spawn } from 'node:child_process';
import { PassThrough, type Readable } from 'node:stream';
import { guard } from '../../io/watchdog.js';

const TIME_TO_STOP_MS = 2000;
const LONGEST_LOG = 64 * 1024;

export class CaptureProcess {
  /** Node discards what a child's own stream holds if nobody is reading when the child exits. */
  readonly output = new PassThrough();
  /** Resolves to how it ended, if not well. */
  readonly closed: Promise<string | undefined>;
  /** It has written the header of its file, and misses no frame from then on. */
  isCapturing = false;
  log = '';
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
    stdout.once('data', () => (this.isCapturing = true)).pipe(this.output);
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

  get isStopped(): boolean {
    return this.child.killed;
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
