/** The inputs of one run. A file that fails is noted, and the others are still read. */
import { type Frame, type Moment, momentOf, timeOf } from '../../dissectors/link/frame.js';
import type { Carrier } from '../../dissectors/packet.js';
import { PDU_KINDS, pduTypeOf } from '../../dissectors/pdu/headers.js';
import { InputError } from '../io/errors.js';
import { Heap } from '../util/heap.js';
import { readFrames } from './frames.js';
import { Turns } from './live/turns.js';
import type { Sightings } from './printed/sightings.js';
import type { PrintedText } from './printed/text.js';
import { Texts } from './printed/texts.js';
import type { Source } from './source.js';
import { Tally } from './tally.js';

/** A frame that holds a PDU, with its place in its file. */
export interface Arrival extends Carrier {
  /** Undefined unless several files are read. */
  file: string | undefined;
  /** The times of the file's first frame and of the one before this, IS-IS or not. */
  first: Moment;
  previous: Moment;
}

/** How far back in time a frame may lie and still be put in order, and how many PDUs may wait for it. */
export const REORDER_SECONDS = 10;
export const REORDER_PDUS = 20000;

/** How long a live input keeps its turn with nothing to give: as a rule, and where someone waits for each frame. */
const [PATIENCE_MS, IMPATIENCE_MS] = [1000, 200];
/** How often a reader that waits for each frame is asked whether it has seen enough. */
const ASKING_MS = 100;

class OpenCapture {
  readonly tally = new Tally();
  private readonly batches: AsyncGenerator<Frame[], PrintedText | undefined>;
  /** Until it has given a frame, or ended. */
  mayBeText = true;
  latest = -Infinity;
  private first: Moment | undefined;
  private previous: Moment | undefined;

  constructor(
    readonly source: Source,
    private readonly file: string | undefined,
    private readonly failures: InputError[],
    private readonly texts: Texts<OpenCapture>,
    onBytes: ((count: number) => void) | undefined,
    onComment: ((comment: string) => void) | undefined,
  ) {
    this.batches = readFrames(source, onBytes, onComment);
  }

  /** Undefined at the end. */
  async next(): Promise<Frame[] | undefined> {
    const { batches, source, tally, failures } = this;
    try {
      const next = await batches.next();
      if (!next.done) {
        if (next.value.length > 0) this.mayBeText = false;
        return next.value;
      }
      if (next.value) await this.texts.add(this, source.name, next.value);
      if (tally.nothingReadable) failures.push(new InputError(source.name, tally.skips().join('; ')));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      failures.push(error);
    }
    this.mayBeText = false;
    tally.end();
    return undefined;
  }

  async close(): Promise<void> {
    await this.batches.return(undefined);
  }

  take(frame: Frame): Arrival | undefined {
    const first = (this.first ??= momentOf(frame));
    const previous = this.previous ?? frame;
    this.previous = frame;
    const carrier = this.tally.sort(frame);
    return (
      carrier && {
        frame: carrier.frame,
        path: carrier.path,
        pduOffset: carrier.pduOffset,
        parts: carrier.parts,
        traffic: carrier.traffic,
        file: this.file,
        first,
        previous: momentOf(previous),
      }
    );
  }
}

/** What is kept of a hello or an SNP is a copy. */
function isKeptWhole({ frame, pduOffset, traffic }: Arrival): boolean {
  return traffic ?? PDU_KINDS[pduTypeOf(frame.bytes, pduOffset)]?.pduClass === 'lsp';
}

/** A frame's bytes are a view of a large chunk, which must not stay in memory for one PDU's sake. */
function detached(arrival: Arrival): Arrival {
  const { frame, path } = arrival;
  const bytes = Buffer.allocUnsafe(frame.bytes.length);
  bytes.set(frame.bytes);
  frame.bytes = path.bytes = bytes;
  return arrival;
}

/** For inputs that were not read to their end. One that is waiting for a frame cannot be closed until it stops that. */
async function abandon(captures: readonly OpenCapture[]): Promise<void> {
  for (const { source } of captures) source.live?.ending.end('reader');
  await Promise.all(captures.map((capture) => capture.close()));
}

export class CaptureSet {
  readonly failures: InputError[] = [];
  /** The times of the earliest and the latest frame of any kind, once read by `inTimeOrder`. */
  start = Infinity;
  end = -Infinity;
  /** Gets each comment on a pcapng file, before the frames that follow it. */
  onComment: ((comment: string) => void) | undefined;
  /** Set it before reading, for frames of SR traffic to arrive too. They still count as other. */
  findsTraffic = false;
  readonly texts = new Texts<OpenCapture>();
  private readonly opened: OpenCapture[] = [];
  /** On the wall clock: when `end` last moved, and when live inputs were last known to have no more. */
  private heardAt = 0;
  private listenedAt = 0;

  constructor(
    readonly sources: readonly Source[],
    private readonly onBytes?: (count: number) => void,
  ) {}

  count(what: 'frames' | 'pdus' | 'other'): number {
    return this.opened.reduce((sum, { tally }) => sum + tally[what], 0);
  }

  /** The time that `inTimeOrder` has reached: that of the latest frame, and any silence of live inputs since. */
  get now(): number {
    return this.end + Math.max(0, (this.listenedAt - this.heardAt) / 1000);
  }

  /** The time of the last frame of the file that arrivals name so. */
  endOf(file: string | undefined): number {
    const capture = this.opened.find(({ source }) => source.name === file);
    return capture && !capture.source.live?.ending.cause ? capture.latest : this.now;
  }

  /** What `skips` has, and what is amiss in printed databases, a line each. */
  remarks(): string[] {
    return [
      ...this.skips().map(({ file, reason }) => `${file}: ${reason}`),
      ...this.texts.warnings.map(({ file, line, message }) => `${file}, line ${line}: ${message}`),
    ];
  }

  /** What was passed over or lost in inputs that could otherwise be read. */
  skips(): { file: string; reason: string }[] {
    const readable = this.opened.filter(({ tally }) => !tally.nothingReadable);
    return readable.flatMap(({ source, tally }) =>
      [...tally.skips(), ...(source.live?.losses ?? [])].map((reason) => ({ file: source.name, reason })),
    );
  }

  /**
   * File by file, up to `lastFrame` of each, until `visit` returns false. Live inputs are read side by side, and
   * printed LSPs come last.
   * `afterChunk` runs whenever the input pauses.
   */
  async inFileOrder(
    visit: (arrival: Arrival) => boolean,
    afterChunk: () => Promise<void> | void,
    lastFrame = Infinity,
  ): Promise<void> {
    const queue = this.sources.map((source) => this.open(source));
    const turns = new Turns<OpenCapture>(PATIENCE_MS);
    try {
      while (queue.length > 0) {
        const [capture, frames] = queue[0].source.live
          ? ((await turns.next(queue.filter(({ source }) => source.live))) ?? [])
          : [queue[0], await queue[0].next()];
        if (!capture) continue;
        let done = !frames;
        const sightings = this.sightings();
        for (let i = 0; frames && i < frames.length && !done; i++) {
          const arrival = capture.take(frames[i]);
          if (arrival) sightings?.add(arrival);
          if (arrival && !visit(arrival)) return;
          done = frames[i].number >= lastFrame;
        }
        if (frames) await afterChunk();
        if (done) await queue.splice(queue.indexOf(capture), 1)[0].close();
      }
      const printed = this.printed(lastFrame);
      if (printed.length > 0 && printed.every(visit)) await afterChunk();
      this.endTexts();
    } finally {
      await abandon(queue);
    }
  }

  /**
   * All inputs as one timeline. Frames with no time keep their place. With `isEnough`, the frames of live inputs are
   * not held back to be put in order, and the reading ends once it returns true. Printed LSPs come last, or as
   * soon as an SR packet or `isEnough` needs them.
   */
  async inTimeOrder(
    visit: (arrival: Arrival) => void,
    lastFrame = Infinity,
    isEnough?: () => boolean,
  ): Promise<void> {
    const waiting = new Heap<Arrival>();
    const files = new Heap<OpenCapture>();
    const live: OpenCapture[] = [];
    const enqueue = (capture: OpenCapture): void => {
      if (!capture.source.live) return files.push(capture.latest, capture);
      live.splice(live.findLastIndex(({ latest }) => latest <= capture.latest) + 1, 0, capture);
    };
    const earliest = (): number => Math.min(files.lowest, live.at(0)?.latest ?? Infinity);
    const turns = new Turns<OpenCapture>(isEnough ? IMPATIENCE_MS : PATIENCE_MS);
    const visitPrinted = (isEarly = false): void => {
      for (const arrival of this.printed(lastFrame, isEarly))
        if (!this.texts.sightings.hasPurged(arrival.frame.bytes)) visit(arrival);
    };
    let hadTraffic = false;
    const visitNext = (): void => {
      const arrival = waiting.pop();
      if (!hadTraffic && arrival.traffic && arrival.path.srAt >= 0) {
        hadTraffic = true;
        visitPrinted(true);
      }
      visit(arrival);
    };
    for (const source of this.sources) enqueue(this.open(source));
    try {
      for (let askAt = 0; files.size + live.length > 0;) {
        const isLive = live.length > 0 && turns.hasCaughtUp(live[0]);
        const file = files.size > 0 && (isLive || files.lowest === earliest()) ? files.pop() : undefined;
        const [capture, frames] = file ? [file, await file.next()] : ((await turns.next(live)) ?? []);
        if (capture) {
          this.hold(capture, frames ?? [], lastFrame, waiting);
          if (!file) live.splice(live.indexOf(capture), 1);
          if (frames && (frames.at(-1)?.number ?? 0) < lastFrame) enqueue(capture);
          else await capture.close();
        }
        const settled = earliest() - REORDER_SECONDS;
        while (waiting.size > REORDER_PDUS || waiting.lowest < settled) visitNext();

        if (files.size > 0 || live.length === 0 || !live.every((each) => turns.hasCaughtUp(each))) continue;
        this.listenedAt = Date.now();
        if (!isEnough || this.listenedAt < askAt) continue;
        askAt = this.listenedAt + ASKING_MS;
        while (waiting.size > 0) visitNext();
        visitPrinted(true);
        if (isEnough()) break;
      }
      visitPrinted();
      this.endTexts();
    } finally {
      await abandon(live);
    }
  }

  private hold(
    capture: OpenCapture,
    frames: readonly Frame[],
    lastFrame: number,
    waiting: Heap<Arrival>,
  ): void {
    const { end } = this;
    const { tally } = capture;
    const sightings = this.sightings();
    for (const frame of frames) {
      if (frame.number > lastFrame) break;
      const time = timeOf(frame);
      if (time !== undefined) {
        capture.latest = Math.max(capture.latest, time);
        this.start = Math.min(this.start, time);
        this.end = Math.max(this.end, time);
      }
      const arrival = capture.take(frame);
      if (!arrival) continue;
      sightings?.add(arrival);
      const isAmongOthers = 2 * tally.pdus < tally.frames;
      waiting.push(
        time ?? capture.latest,
        isAmongOthers || isKeptWhole(arrival) ? detached(arrival) : arrival,
      );
    }
    if (this.end > end) this.heardAt = Date.now();
  }

  /** Undefined once it is clear that no input is a printed database. */
  private sightings(): Sightings | undefined {
    const { texts, opened } = this;
    return texts.count > 0 || opened.some(({ mayBeText }) => mayBeText) ? texts.sightings : undefined;
  }

  private printed(lastFrame: number, isEarly = false): Arrival[] {
    return this.texts
      .release(isEarly)
      .flatMap(([capture, frame]) => (frame.number <= lastFrame && capture.take(frame)) || []);
  }

  private endTexts(): void {
    const failure = this.count('pdus') === 0 && this.texts.lonelyTable();
    if (failure) this.failures.push(failure);
  }

  private open(source: Source): OpenCapture {
    const file = this.sources.length > 1 ? source.name : undefined;
    const capture = new OpenCapture(source, file, this.failures, this.texts, this.onBytes, this.onComment);
    capture.tally.findsTraffic = this.findsTraffic;
    this.opened.push(capture);
    return capture;
  }
}
