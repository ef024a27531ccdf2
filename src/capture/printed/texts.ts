/**
 * The printed databases among a run's inputs. A text has no time, and its names need what the other inputs show, so
 * its LSPs are held back.
 */
import type { Frame } from '../../../dissectors/link/frame.js';
import { InputError } from '../../io/errors.js';
import type { NamedText } from './frames.js';
import { Sightings } from './sightings.js';
import type { PrintedText, TextWarning } from './text.js';

export class Texts<Input> {
  readonly sightings = new Sightings();
  readonly warnings: (TextWarning & { file: string })[] = [];
  /** By file, then by the first line of the LSP. */
  private readonly frames = new Map<string, Map<number, Frame>>();
  private readonly texts: (NamedText & { input: Input })[] = [];
  private rebuilt = 0;
  private ready: [Input, Frame][] = [];
  private readonly ahead = new Set<Frame>();
  private rebuild: typeof import('./frames.js').rebuild | undefined;

  get count(): number {
    return this.texts.length;
  }

  async add(input: Input, file: string, text: PrintedText): Promise<void> {
    this.rebuild ??= (await import('./frames.js')).rebuild;
    this.texts.push({ ...text, file, input });
  }

  mayBeCut(file: string, line: number): boolean {
    return this.texts.some((text) => text.file === file && text.openLine === line);
  }

  frameAt(file: string, line: number): Frame | undefined {
    return this.frames.get(file)?.get(line);
  }

  /**
   * The LSPs not yet given out. `isEarly`: the captures go on, so nothing is given while names are in doubt, nor an LSP
   * of which they have an instance or list an older one.
   */
  release(isEarly = false): [Input, Frame][] {
    const { texts, sightings } = this;
    if (this.rebuild && this.rebuilt < texts.length) {
      const results = this.rebuild(texts, sightings.all).slice(this.rebuilt);
      if (isEarly && results.some(({ warnings }) => warnings.some(({ kind }) => kind === 'unjoined')))
        return [];
      for (const { frames, ahead, warnings } of results) {
        const { file, input } = texts[this.rebuilt++];
        this.warnings.push(...warnings.map((warning) => ({ ...warning, file })));
        this.frames.set(file, new Map(frames.map((frame) => [frame.number, frame])));
        for (const frame of ahead) this.ahead.add(frame);
        for (const frame of frames) this.ready.push([input, frame]);
      }
    }
    const all = this.ready;
    const waits = ([, frame]: [Input, Frame]): boolean =>
      isEarly && (this.ahead.has(frame) || sightings.instanceOf(frame.bytes) !== undefined);
    this.ready = all.filter(waits);
    return all.filter((each) => !waits(each));
  }

  /** A table of hostnames is of use only beside a database. */
  lonelyTable(): InputError | undefined {
    return this.count > 0 && this.texts.every(({ sections }) => sections.length === 0)
      ? new InputError(this.texts[0].file, 'is a table of hostnames; give the printed database beside it')
      : undefined;
  }
}
