/** The output of several capture processes as one pcapng in time order, which names the interfaces. */
import type { Readable } from 'node:stream';
import { type Frame, timeOf } from '../../../dissectors/link/frame.js';
import { MIB } from '../../io/text-file.js';
import { Heap } from '../../util/heap.js';
import { readFrames } from '../frames.js';
import { pcapngWriter } from '../writer.js';

/** Past half of this, frames are passed on early. Past all of it, the processes have to wait. */
const MOST_HELD = 32 * MIB;
/** About what the objects of a frame take. */
const FRAME_OVERHEAD = 400;
const CHUNK = 64 * 1024;

/** Gives a batch of frames their interfaces. */
export type Labeller = (frames: readonly Frame[]) => Frame[];

export class Merger {
  /** How many inputs have not ended. */
  reading = 0;
  private readonly held = new Heap<Frame>();
  private size = 0;
  private readonly blocked: (() => void)[] = [];
  private readonly blocks: Uint8Array[] = [];
  private readonly writer = pcapngWriter((bytes) => this.blocks.push(bytes));

  private get isFull(): boolean {
    return this.size > MOST_HELD;
  }

  async read(input: Readable, label: Labeller): Promise<void> {
    this.reading++;
    try {
      for await (const frames of readFrames({ name: '', input })) {
        const now = Date.now() / 1000;
        for (const frame of label(frames)) {
          // A clock that is set back must not hold frames up.
          this.held.push(Math.min(timeOf(frame) ?? now, now), frame);
          this.size += frame.bytes.length + FRAME_OVERHEAD;
        }
        while (this.isFull) await new Promise<void>((resolve) => this.blocked.push(resolve));
      }
    } catch {
      // The process's own account of why its output is empty or cut is the better one.
    }
    this.reading--;
  }

  /** The frames up to a time, in milliseconds since 1970. */
  *take(upTo: number): Generator<Uint8Array> {
    const isDue = (): boolean => this.held.lowest <= upTo / 1000 || this.size > MOST_HELD / 2;
    while (isDue()) {
      const rest = this.size - CHUNK;
      while (this.size > rest && isDue()) {
        const frame = this.held.pop();
        this.size -= frame.bytes.length + FRAME_OVERHEAD;
        this.writer.add(frame);
      }
      yield Buffer.concat(this.blocks.splice(0));
    }
    for (const resume of this.blocked.splice(0)) resume();
  }
}
