/** Reads the inputs into the capture and has them judged, behind the screen. */
import { constants, openSync, statSync } from 'node:fs';
import { Socket } from 'node:net';
import type { CaptureSet } from '../../capture/capture-set.js';
import { chunksOf, type Source } from '../../capture/source.js';
import { UserError } from '../../io/errors.js';
import { Slices } from '../../panes/slices.js';
import type { Capture } from './capture.js';
import type { Case, Judgement } from './judgement.js';
import { SpillFile } from '../../io/spill-file.js';

/** A stream is judged again from its start, so the pause after each time grows with the time that it took. */
const LEAST_PAUSE_MS = 1000;
const PAUSE_FACTOR = 4;

export interface IntakeOptions extends Pick<Case, 'settings' | 'check' | 'numeric'> {
  sources: readonly Source[];
  open(sources: readonly Source[]): CaptureSet;
  judge(what: Case, isBounded: boolean): Promise<Judgement | undefined>;
}

export interface Listener {
  arrived(): void;
  judged(): void;
  failed(error: unknown): void;
}

const NO_FRAMES =
  'is a printed database, and has no frames to browse; give it to isis-dissect alone for its fields, or to lsdb, check, routes or sids';

function canBeReadAgain(input: Source['input']): input is string | Uint8Array {
  if (typeof input !== 'string') return input instanceof Uint8Array;
  try {
    return input !== '-' && statSync(input).isFile();
  } catch {
    // The reader reports it.
    return true;
  }
}

/** A named pipe is otherwise read by a thread that blocks, and the process cannot end before that does. */
function withoutBlocking(input: Source['input']): Source['input'] {
  if (typeof input !== 'string' || input === '-' || !statSync(input).isFIFO()) return input;
  return new Socket({ fd: openSync(input, constants.O_RDONLY | constants.O_NONBLOCK), writable: false });
}

async function* copiedTo(copy: SpillFile, input: Source['input']): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunksOf(withoutBlocking(input))) {
    copy.append(chunk);
    yield chunk;
  }
}

export class Intake {
  readonly captures: CaptureSet;
  readonly isLive: boolean;
  isReading = true;
  isJudging = false;
  /** The network needs more memory than is taken unasked. */
  isTooLarge = false;
  judgement: Judgement | undefined;
  /** Why the reading ended early, where no input is at fault. */
  trouble: UserError | undefined;
  private readonly kept: { name: string; input: string | Uint8Array | SpillFile }[] = [];
  private listener: Listener | undefined;
  private isBounded = true;
  private isStale = false;
  private pause: NodeJS.Timeout | undefined;
  private pauseMs = LEAST_PAUSE_MS;

  constructor(
    private readonly capture: Capture,
    private readonly options: IntakeOptions,
  ) {
    const sources = options.sources.map((source) => {
      const { name, input } = source;
      const again = canBeReadAgain(input) ? input : new SpillFile();
      this.kept.push({ name, input: again });
      return again instanceof SpillFile ? { ...source, input: copiedTo(again, input) } : source;
    });
    this.captures = options.open(sources);
    this.isLive = this.kept.some(({ input }) => input instanceof SpillFile);
  }

  get names(): string[] {
    return this.kept.map(({ name }) => name);
  }

  get failures(): UserError[] {
    return [...this.captures.failures, ...(this.trouble ? [this.trouble] : [])];
  }

  async read(listener: Listener): Promise<void> {
    this.listener = listener;
    const slices = new Slices();
    const afterChunk = async (): Promise<void> => {
      listener.arrived();
      if (this.isLive) this.judgeSoon();
      if (slices.isOver) await slices.pause();
    };
    try {
      await this.captures.inFileOrder((arrival) => {
        const { text } = arrival.frame;
        if (text) this.trouble ??= new UserError(`${text.printed.file}: ${NO_FRAMES}`);
        else this.capture.add(arrival);
        return (this.isStale = true);
      }, afterChunk);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.trouble = error;
    }
    this.isReading = false;
    this.judgeNow();
    listener.arrived();
  }

  judgeWithoutBound(): void {
    this.isBounded = this.isTooLarge = false;
    this.judgeNow();
  }

  private judgeSoon(): void {
    if (this.isStale) this.pause ??= setTimeout(() => this.judgeNow(), this.pauseMs).unref();
  }

  private judgeNow(): void {
    clearTimeout(this.pause);
    this.pause = undefined;
    this.isStale = true;
    if (!this.isJudging && !this.isTooLarge) this.judge().catch((error) => this.listener?.failed(error));
  }

  private async judge(): Promise<void> {
    const { settings, check, numeric } = this.options;
    const sources = this.kept.map(({ name, input }) => ({
      name,
      input: input instanceof SpillFile ? input.snapshot() : input,
    }));
    const start = performance.now();
    this.isStale = false;
    this.isJudging = true;
    const what = { sources, isWhole: !this.isReading, settings, check, numeric };
    this.judgement = await this.options.judge(what, this.isBounded);
    this.isJudging = false;
    this.isTooLarge = !this.judgement;
    this.pauseMs = Math.max(LEAST_PAUSE_MS, PAUSE_FACTOR * (performance.now() - start));
    this.capture.mark(this.judgement?.verdict.findings ?? []);
    if (this.isReading) this.judgeSoon();
    else if (this.isStale) this.judgeNow();
    this.listener?.judged();
  }
}
