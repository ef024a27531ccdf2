/** What ends the live inputs of a run, which have no end of their own: a time limit, a signal, a command, or the reader. */
import { catchInterrupts } from '../../io/interrupts.js';

/**
 * Reading goes on for this long after a signal. A writer that got the same Ctrl-C is still flushing, and the copy of
 * the signal that `timeout`, `sudo` and `npx` pass on must not count as a second one.
 */
const GRACE_MS = 300;

/** `command` and `failure` are the two ways for the command of `--run` to end. */
export type Cause = 'time' | 'signal' | 'reader' | 'command' | 'failure';

export class Ending {
  /** Set from the moment that the end is decided. */
  cause: Cause | undefined;
  isOver = false;
  readonly over: Promise<void>;
  private resolve = (): void => undefined;
  private timer: NodeJS.Timeout | undefined;
  private reading = 0;

  /** The seconds count from when the first input is read. */
  constructor(private readonly seconds = Infinity) {
    this.over = new Promise((resolve) => (this.resolve = resolve));
  }

  end(cause: Cause): void {
    this.cause ??= cause;
    this.isOver = true;
    clearTimeout(this.timer);
    catchInterrupts(undefined);
    this.resolve();
  }

  /** Keeps watch while the chunks are read. They have to stop by themselves once it is `over`. */
  async *watch(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    if (this.reading++ === 0 && !this.isOver) catchInterrupts(() => this.endSoon('signal'));
    if (this.seconds < Infinity)
      this.timer ??= setTimeout(() => this.end('time'), 1000 * this.seconds).unref();
    try {
      yield* chunks;
    } finally {
      // The Ctrl-C that ended the writer may be next in line.
      await new Promise(setImmediate);
      if (this.cause) await this.over;
      if (--this.reading === 0) catchInterrupts(undefined);
    }
  }

  /** Leaves writers the time to flush. */
  endSoon(cause: Cause): void {
    if (this.cause) return;
    this.cause = cause;
    setTimeout(() => this.end(cause), GRACE_MS);
  }
}
