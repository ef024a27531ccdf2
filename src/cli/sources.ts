/** The inputs that a command line names. */
import { existsSync, fstatSync, type Stats, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { Ending } from '../capture/live/ending.js';
import type { Request } from '../capture/live/recording.js';
import { type Live, type Source, sourceOf } from '../capture/source.js';
import { UserError } from '../io/errors.js';
import { complain } from './console.js';
import type { CommonOptions } from './options.js';

/** What is known only once the reading starts. */
export interface ReadingHooks {
  wantsTraffic(): boolean;
  /** `where` follows the word "capturing". */
  onCapturing(where: string): void;
}

export function statOf(path: string): Stats | undefined {
  try {
    return path === '-' ? fstatSync(0) : statSync(path);
  } catch {
    return undefined;
  }
}

function isPipe(path: string): boolean {
  const stats = statOf(path);
  return stats !== undefined && (stats.isFIFO() || (path === '-' && stats.isSocket()));
}

function mayGrow(path: string): boolean {
  return path !== '-' && (statOf(path)?.isFile() ?? existsSync(dirname(path)));
}

/** What reads it is loaded when the reading starts. */
function liveSource(
  name: string,
  ending: Ending,
  open: (live: Live) => Promise<AsyncIterable<Uint8Array>>,
  ready?: Promise<void>,
): Source {
  const live = { ending, losses: [], ready };
  async function* chunks(): AsyncGenerator<Uint8Array> {
    yield* await open(live);
  }
  return { name, input: ending.watch(chunks()), live };
}

type Capturer = (names: readonly string[], request: Request, live: Live) => AsyncIterable<Uint8Array>;

const CAPTURERS = {
  interfaces: {
    where: 'on',
    load: async (): Promise<Capturer> => (await import('../capture/live/interfaces.js')).interfaceChunks,
  },
  namespaces: {
    where: 'in the network namespaces that match',
    load: async (): Promise<Capturer> => (await import('../capture/live/namespaces.js')).namespaceChunks,
  },
};

/** All interfaces together are one input, and so are all namespaces. */
function capturedSource(
  kind: keyof typeof CAPTURERS,
  names: readonly string[],
  given: string | undefined,
  ending: Ending,
  reading: ReadingHooks,
): Source {
  const { where, load } = CAPTURERS[kind];
  let onCapturing = (): void => undefined;
  const ready = new Promise<void>((resolve) => (onCapturing = resolve)).then(() =>
    reading.onCapturing(`${where} ${names.join(', ')}`),
  );
  const open = async (live: Live): Promise<AsyncIterable<Uint8Array>> => {
    const filter =
      given ?? (await import('../capture/live/default-filter.js')).defaultFilter(reading.wantsTraffic());
    return (await load())(names, { filter, onCapturing }, live);
  };
  return liveSource(names.join('+'), ending, open, ready);
}

export function sourcesOf(files: readonly string[], options: CommonOptions, reading: ReadingHooks): Source[] {
  const { read = [], hex = [], interface: named = [], captureFilter: filter, autostop, wait } = options;
  // As for tshark, an interface may be a pipe.
  const piped = named.filter((name) => name === '-' || (name.includes('/') && isPipe(name)));
  const interfaces = [...new Set(named.filter((name) => !piped.includes(name)))];
  const namespaces = [...new Set(options.netns)];
  if (namespaces.includes('')) throw new UserError('--netns: give a name, a pattern or a path');
  const paths = [...read, ...files, ...piped];
  if ([...paths, ...hex].filter((path) => path === '-').length > 1)
    throw new UserError('standard input (-) can be read only once');
  if (filter !== undefined && interfaces.length + namespaces.length === 0)
    throw new UserError('-f filters what -i captures on an interface; for a file or a pipe, use -Y');

  const ending = new Ending(wait ?? autostop);
  const sources = paths.map((path) => {
    const source = sourceOf(path);
    if (isPipe(path))
      return liveSource(source.name, ending, async () =>
        (await import('../capture/live/pipe.js')).pipeChunks(path, ending),
      );
    if ((wait ?? options.run) === undefined || !mayGrow(path)) return source;
    return liveSource(path, ending, async (live) => {
      if (!existsSync(path)) complain(`${path}: does not exist yet; waiting for it`);
      return (await import('../capture/live/growing-file.js')).growingChunks(path, live);
    });
  });
  for (const text of hex)
    sources.push(
      text === '-' || existsSync(text) ? sourceOf(text) : { name: '--hex', input: Buffer.from(text) },
    );
  if (interfaces.length > 0) sources.push(capturedSource('interfaces', interfaces, filter, ending, reading));
  if (namespaces.length > 0) sources.push(capturedSource('namespaces', namespaces, filter, ending, reading));

  if (sources.length === 0) throw new UserError('name a capture file, or - for standard input; see --help');
  if (autostop !== undefined && !sources.some(({ live, input }) => live ?? input === '-'))
    throw new UserError('-a ends the reading of an interface or a pipe, and a file ends by itself');
  return sources;
}
