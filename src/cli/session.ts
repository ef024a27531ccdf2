/** What a command that reads captures sets up from the common options, and how it ends. */
import type { DecodeOptions } from '../../dissectors/core/options.js';
import { CaptureSet } from '../capture/capture-set.js';
import { type DecodeSettings, decodingOf } from '../capture/settings.js';
import type { Source } from '../capture/source.js';
import { replacedBy } from '../io/destination.js';
import { UserError } from '../io/errors.js';
import { FileOutput } from '../io/file-output.js';
import { whyKept } from '../io/kept-files.js';
import type { Output } from '../io/output.js';

import { complain, type Console, EXIT, isTerminal, openConsole } from './console.js';
import type { CommonOptions } from './options.js';
import { Progress } from './progress.js';
import { settingsOf } from './settings.js';
import { sourcesOf, statOf } from './sources.js';

export class Session {
  readonly out: Console['out'];
  readonly style: Console['style'];
  readonly terminal: boolean;
  readonly settings: DecodeSettings;
  readonly decoding: DecodeOptions;
  readonly sources: Source[];
  /** Only on a terminal. */
  readonly progress: Progress | undefined;
  private readonly sets: CaptureSet[] = [];
  private readonly faults: string[] = [];
  /** The terminal shows what is read, and has no room for a notice. */
  private isShowing = false;

  private constructor(
    private readonly files: readonly string[],
    readonly options: CommonOptions,
    console: Console,
  ) {
    ({ out: this.out, style: this.style, terminal: this.terminal } = console);
    this.sources = sourcesOf(files, options, {
      wantsTraffic: () => this.sets.some((set) => set.findsTraffic),
      onCapturing: (where) => {
        this.progress?.clear();
        if (!this.isShowing && !options.Q) complain(`capturing ${where}`);
      },
    });
    this.settings = settingsOf(options);
    this.decoding = decodingOf(this.settings);
    this.progress = isTerminal(2) ? new Progress(this.sources) : undefined;
  }

  static async open(files: readonly string[], options: CommonOptions): Promise<Session> {
    return new Session(files, options, await openConsole(options));
  }

  /** A command that prints to the terminal while it reads shows its progress that way. */
  captures(sources: readonly Source[] = this.sources, printsWhileReading = false): CaptureSet {
    this.isShowing = printsWhileReading && this.terminal;
    const progress = this.isShowing ? undefined : this.progress;
    const set = new CaptureSet(sources, progress?.advance.bind(progress));
    this.sets.push(set);
    return set;
  }

  doneReading(): void {
    this.progress?.clear();
  }

  /** Throws if `path` is one of the inputs, under any name. */
  private refuseInput(path: string): void {
    const target = path === '-' ? undefined : statOf(path);
    const { read = [], keyFile = [], expect } = this.options as CommonOptions & { expect?: string };
    for (const input of [
      ...this.sources.map((source) => source.input),
      ...this.files,
      ...read,
      ...keyFile,
      expect,
    ]) {
      const stats = typeof input === 'string' ? statOf(input) : undefined;
      if (target?.isFile() && stats?.ino === target.ino && stats.dev === target.dev)
        throw new UserError(`${path}: is an input, and will not be overwritten`);
    }
  }

  /** Throws if a document at `path` would cost an input or a capture. Ask before reading, to refuse quickly. */
  protect(path: string): void {
    this.refuseInput(path);
    const reason = whyKept(path);
    if (reason) throw new UserError(`${path}: ${reason}, and will not be overwritten; name another file`);
  }

  /** For frames, written while they are read. `-` is standard output. A file takes its place at `close()`. */
  outputAt(path: string): Output {
    this.refuseInput(path);
    // This throws for a folder that does not exist, before a live capture is waited for in vain.
    replacedBy(path);
    const isStream = ({ input }: Source): boolean =>
      typeof input === 'string' ? statOf(input)?.isFile() === false : !(input instanceof Uint8Array);
    return path === '-' ? this.out : new FileOutput(path, this.sources.some(isStream));
  }

  /** Writes a document whole, or not at all. */
  writeTo(path: string, write: (out: Output) => void): void {
    this.protect(path);
    const out = path === '-' ? this.out : new FileOutput(path);
    write(out);
    out.close();
  }

  /** With nothing read, an empty result would only hide the error. */
  requireSomething(captures: CaptureSet): void {
    const [failure, ...more] = captures.failures.map(({ message }) => message);
    if (failure && captures.count('pdus') === 0)
      throw new UserError(
        failure,
        more.map((message) => `isis-dissect: ${message}`),
      );
  }

  /** For what is told at the end and gives status 2, as an input that cannot be read does. */
  fail(message: string): void {
    this.faults.push(message);
  }

  get failed(): boolean {
    return this.faults.length > 0 || this.sets.some((set) => set.failures.length > 0);
  }

  /** Reports what could not be read, after all that could. Returns the exit status. */
  finish(status: number = EXIT.done): number {
    this.doneReading();
    this.out.flush();
    for (const set of this.sets) {
      for (const remark of set.remarks()) complain(remark);
      for (const failure of set.failures) complain(failure.message);
    }
    this.faults.forEach(complain);
    return this.failed ? EXIT.unusable : status;
  }
}
