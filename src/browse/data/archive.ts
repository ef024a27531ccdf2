/** The frames that hold a PDU, on disk, to be fetched by their index. Any kind of input can be browsed this way. */
import type { Frame, Moment } from '../../../dissectors/link/frame.js';
import { type Carrier, findPdu } from '../../../dissectors/packet.js';
import type { Arrival } from '../../capture/capture-set.js';
import { countWhile } from '../../panes/positions.js';
import { Column } from './column.js';
import { SpillFile } from '../../io/spill-file.js';

/** What many frames have in common. */
type Context = Pick<Arrival, 'file' | 'first'> & Pick<Frame, 'linkType' | 'digits' | 'port'>;

/** A record is this many doubles, the frame's bytes, and any further properties of the frame in JSON. */
const NUMBERS = 8;
/** How far back to look for the same context. */
const RECENT = 64;

function momentFrom(seconds: number, nanoseconds: number): Moment {
  return { seconds: Number.isNaN(seconds) ? undefined : seconds, nanoseconds };
}

export class Archive {
  private readonly file = new SpillFile();
  private readonly ends = new Column();
  private readonly contexts: Context[] = [];
  /** The index of each input's first PDU. */
  private readonly starts: [file: string | undefined, index: number][] = [];
  private readonly numbers = new Float64Array(NUMBERS);
  private readonly header = new Uint8Array(this.numbers.buffer);

  get size(): number {
    return this.ends.length;
  }

  add({ frame, file, first, previous }: Arrival): void {
    const { number, seconds, nanoseconds, wireLength, bytes, linkType, digits, port, ...rest } = frame;
    if (first !== this.contexts.at(-1)?.first) this.starts.push([file, this.size]);
    const context = this.contextOf({ file, first, linkType, digits, port });
    this.numbers.set([
      context,
      number,
      wireLength,
      bytes.length,
      seconds ?? NaN,
      nanoseconds,
      previous.seconds ?? NaN,
      previous.nanoseconds,
    ]);
    const more = JSON.stringify(rest);
    this.file.append(this.header, bytes, ...(more === '{}' ? [] : [Buffer.from(more)]));
    this.ends.push(this.file.size);
  }

  at(index: number): Arrival {
    const { header, numbers } = this;
    const record = this.file.read(index > 0 ? this.ends.at(index - 1) : 0, this.ends.at(index));
    record.copy(header);
    const [context, number, wireLength, size] = numbers;
    const { file, first, linkType, digits, port } = this.contexts[context];
    const { seconds, nanoseconds } = momentFrom(numbers[4], numbers[5]);
    const end = header.length + size;
    const bytes = record.subarray(header.length, end);
    const frame: Frame = { number, seconds, nanoseconds, digits, linkType, bytes, wireLength, port };
    if (end < record.length) Object.assign(frame, JSON.parse(record.toString('utf8', end)));
    const { path, pduOffset } = findPdu(frame) as Carrier;
    return { frame, path, pduOffset, file, first, previous: momentFrom(numbers[6], numbers[7]) };
  }

  /** The PDU in this frame, or else the nearest after it in its file, or else the file's last. */
  near(file: string | undefined, frame: number): number | undefined {
    const input = this.starts.findIndex(([name]) => name === file);
    if (input < 0) return undefined;
    const [from, to] = [this.starts[input][1], this.starts.at(input + 1)?.[1] ?? this.size];
    return from + countWhile(to - from - 1, (i) => this.at(from + i).frame.number < frame);
  }

  private contextOf(wanted: Context): number {
    const { contexts } = this;
    for (let i = contexts.length - 1; i >= 0 && i >= contexts.length - RECENT; i--) {
      const { first, linkType, digits, port } = contexts[i];
      if (
        first === wanted.first &&
        port === wanted.port &&
        linkType === wanted.linkType &&
        digits === wanted.digits
      )
        return i;
    }
    return contexts.push(wanted) - 1;
  }
}
