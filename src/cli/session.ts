/** What a command that reads captures sets up from the common options, and how it ends. */
import { existsSync, fstatSync, type Stats, statSync } from 'node:fs';
import { createDialect, type Dialect } from '../../dissectors/core/dialect.js';
import type { DecodeOptions } from '../../dissectors/core/options.js';
import { CaptureSet } from '../capture/capture-set.js';
import { verifierFor } from '../capture/keys.js';
import { type Source, sourceOf } from '../capture/source.js';
import { UserError } from '../io/errors.js';
import { FileOutput } from '../io/output.js';
import { MIB, readTextFile } from '../io/text-file.js';
import { complain, type Console, EXIT, isTerminal, openConsole } from './console.js';
import type { CommonOptions } from './options.js';
import { Progress } from './progress.js';

export function codepointsOf(options: CommonOptions): Record<string, number> {
  const pairs = (options.codepoint ?? []).map((text): [string, number] => {
    const match = /^([^=]+)=(\d+|0x[0-9a-f]+)$/i.exec(text);
    if (!match) throw new UserError(`--codepoint ${text}: write NAME=N, such as crh-prefix-sid=40`);
    return [match[1], Number(match[2])];
  });
  return Object.fromEntries(pairs);
}

function dialectOf(options: CommonOptions): Dialect {
  try {
    return createDialect(options.dialect, codepointsOf(options));
  } catch (error) {
    throw error instanceof RangeError ? new UserError(`--codepoint: ${error.message}`) : error;
  }
}

/** A key may start or end with a space, or start with `#`, so a line counts both as it is and trimmed. */
function keysIn(text: string): string[] {
  return text.split(/\r?\n/).flatMap((line) => (line.trim() ? [line, line.trim()] : []));
}

function keysOf(options: CommonOptions): string[] {
  const fromFiles = (options.keyFile ?? []).flatMap((path) => {
    const keys = keysIn(readTextFile(path, MIB));
    if (keys.length === 0) throw new UserError(`${path}: holds no key`);
    return keys;
  });
  if (options.key?.includes('')) throw new UserError('--key is empty');
  return [...new Set([...(options.key ?? []), ...fromFiles, ...keysIn(process.env.ISIS_DISSECT_KEYS ?? '')])];
}

function sourcesOf(files: readonly string[], { read = [], hex = [] }: CommonOptions): Source[] {
  const pasted = hex.map((text) =>
    text === '-' || existsSync(text) ? sourceOf(text) : { name: '--hex', input: Buffer.from(text) },
  );
  const sources = [...[...read, ...files].map(sourceOf), ...pasted];
  if (sources.length === 0) throw new UserError('name a capture file, or - for standard input; see --help');
  if (sources.filter(({ input }) => input === '-').length > 1)
    throw new UserError('standard input (-) can be read only once');
  return sources;
}

function statOf(path: string): Stats | undefined {
  try {
    return path === '-' ? fstatSync(0) : statSync(path);
  } catch {
    return undefined;
  }
}

export class Session {
  readonly out: Console['out'];
  readonly style: Console['style'];
  readonly terminal: boolean;
  readonly decoding: DecodeOptions;
  readonly sources: Source[];
  private readonly progress: Progress | undefined;
  private readonly sets: CaptureSet[] = [];

  private constructor(
    files: readonly string[],
    readonly options: CommonOptions,
    console: Console,
  ) {
    ({ out: this.out, style: this.style, terminal: this.terminal } = console);
    this.sources = sourcesOf(files, options);
    this.decoding = {
      dialect: dialectOf(options),
      verify: verifierFor(keysOf(options)),
      showSecrets: options.showSecrets,
    };
    this.progress = isTerminal(2) ? new Progress(this.sources) : undefined;
  }

  static async open(files: readonly string[], options: CommonOptions): Promise<Session> {
    return new Session(files, options, await openConsole(options));
  }

  /** A command that prints to the terminal while it reads shows its progress that way. */
  captures(sources: readonly Source[] = this.sources, printsWhileReading = false): CaptureSet {
    const progress = printsWhileReading && this.terminal ? undefined : this.progress;
    const set = new CaptureSet(sources, progress?.advance.bind(progress));
    this.sets.push(set);
    return set;
  }

  doneReading(): void {
    this.progress?.clear();
  }

  /** Refuses a path that is one of the inputs, under any name. */
  createFile(path: string, otherInputs: readonly string[] = []): FileOutput {
    const target = statOf(path);
    const inputs = [
      ...this.sources.map(({ input }) => input),
      ...(this.options.keyFile ?? []),
      ...otherInputs,
    ];
    for (const input of inputs) {
      const stats = typeof input === 'string' ? statOf(input) : undefined;
      if (target?.isFile() && stats?.ino === target.ino && stats.dev === target.dev)
        throw new UserError(`${path}: is an input, and will not be overwritten`);
    }
    return new FileOutput(path);
  }

  get failed(): boolean {
    return this.sets.some((set) => set.failures.length > 0);
  }

  /** Reports what could not be read, after all that could. Returns the exit status. */
  finish(status: number = EXIT.done): number {
    this.doneReading();
    this.out.flush();
    for (const set of this.sets) {
      for (const { file, reason } of set.skips()) complain(`${file}: ${reason}`);
      for (const failure of set.failures) complain(failure.message);
    }
    return this.failed ? EXIT.unusable : status;
  }
}
