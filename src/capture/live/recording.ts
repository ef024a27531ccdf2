/** The capture processes of one input, from their start to their last frame. */
import { setTimeout as sleep } from 'node:timers/promises';
import { counted } from '../../../dissectors/core/text.js';
import { FormatError } from '../../io/errors.js';
import type { Live } from '../source.js';
import { CaptureProcess } from './capture-process.js';
import { type Labeller, Merger } from './merger.js';
import { DELAY_MS, droppedIn, faultIn, type Program } from './programs.js';

export interface Request {
  filter: string;
  /** Called once no frame will be missed. */
  onCapturing: () => void;
}

const TICK_MS = 20;

export class Recording {
  private readonly running = new Set<CaptureProcess>();
  private readonly merger = new Merger();
  /** When the end was decided. Later frames are left out, since only some links would have them. */
  private endedAt = Infinity;
  private fault: string | undefined;
  private dropped = 0;

  constructor(
    private readonly program: Program,
    private readonly live: Live,
  ) {
    void live.ending.over.then(() => this.end());
  }

  private get isCapturing(): boolean {
    return this.endedAt === Infinity && [...this.running].every(({ isCapturing }) => isCapturing);
  }

  start(command: readonly string[], inherited?: number): CaptureProcess {
    const child = new CaptureProcess(command, inherited);
    this.running.add(child);
    void child.closed.then((how) => {
      this.running.delete(child);
      this.dropped += droppedIn(child.log);
      if (child.isStopped) return;
      this.fault ??= faultIn(child.log, this.program);
      if (how && !this.live.ending.cause) this.fault ??= `${this.program.name} ended with ${how}`;
      // A capture that lacks one of its links would mislead, so the first to end ends all.
      this.end();
    });
    return child;
  }

  merge({ output }: CaptureProcess, label: Labeller): void {
    void this.merger.read(output, label);
  }

  /** Stops a process once it has handed over what it has captured by now. */
  retire(child: CaptureProcess): void {
    if (this.live.ending.cause === 'reader' || !child.isCapturing) child.stop();
    else setTimeout(() => void child.stopWhenIdle(), DELAY_MS[this.program.name]).unref();
  }

  /** The frames of the merged processes. `onTick` may start and retire some. */
  async *merged(onTick?: () => void): AsyncGenerator<Uint8Array> {
    while (this.endedAt === Infinity || this.merger.reading > 0) {
      if (this.endedAt === Infinity) onTick?.();
      // Taken before the pause, in which all that has been written by then is read.
      const complete = Date.now() - DELAY_MS[this.program.name];
      await sleep(TICK_MS);
      await new Promise(setImmediate);
      yield* this.merger.take(Math.min(complete, this.endedAt));
    }
    yield* this.merger.take(this.endedAt);
  }

  /** Passes the chunks on, and then ends all processes. Throws if one has failed. */
  async *run(chunks: AsyncIterable<Uint8Array>, onCapturing: () => void): AsyncGenerator<Uint8Array> {
    const watch = setInterval(() => {
      if (!this.isCapturing) return;
      clearInterval(watch);
      onCapturing();
    }, TICK_MS);
    const allClosed = (): Promise<unknown> => Promise.all([...this.running].map(({ closed }) => closed));
    try {
      yield* chunks;
      await allClosed();
      if (this.fault) throw new FormatError(this.fault);
    } finally {
      clearInterval(watch);
      for (const child of this.running) {
        child.stop();
        child.discard();
      }
      await allClosed();
      if (this.dropped > 0)
        this.live.losses.push(
          `${this.program.name} dropped ${counted(this.dropped, 'packet')}; capture less with -f`,
        );
    }
  }

  private end(): void {
    // Frames have finer times than this clock.
    this.endedAt = Math.min(this.endedAt, Date.now() + 1);
    for (const child of this.running) this.retire(child);
  }
}
