/** What takes the whole capture to know: the verdict of `check`, and whose each locator and prefix is. */
import { Readable } from 'node:stream';
import { CaptureSet } from '../../capture/capture-set.js';
import { type DecodeSettings, decodingOf } from '../../capture/settings.js';
import { Check, type CheckOptions, type Verdict } from '../../check/check.js';
import { unreadable } from '../../check/rules/capture.js';
import type { Network } from '../../network/model/network.js';
import { observe } from '../../network/observe.js';
import type { Place } from './capture.js';
import { chunksIn, type Snapshot } from '../../io/spill-file.js';

/** Plain data, since it goes to another thread. */
export interface Case {
  sources: { name: string; input: string | Uint8Array | Snapshot }[];
  /** False for a stream that goes on, and so may break off within a frame. */
  isWhole: boolean;
  settings: DecodeSettings;
  check: CheckOptions;
  numeric?: boolean;
}

export interface Holding extends Place {
  prefix: string;
  systemId: string;
}

export interface Judgement {
  verdict: Verdict;
  holdings: Holding[];
}

/** Without what a border router only passes on. Locators come first, so that they win over the same prefix. */
function holdingsIn(network: Network): Holding[] {
  const presences = [...network.routers.values()].flat();
  return (['locators', 'prefixes'] as const).flatMap((kind) =>
    presences.flatMap(({ scope, node }) =>
      node[kind]
        .filter((reach) => !reach.prefix.endsWith('/0') && !network.origins.isLeaked({ scope, node, reach }))
        .map(({ prefix, offset, lsp: { record } }) => ({
          prefix,
          systemId: node.systemId,
          file: record.file,
          frame: record.frame,
          offset,
        })),
    ),
  );
}

export async function judge({
  sources,
  isWhole,
  settings,
  check: options,
  numeric,
}: Case): Promise<Judgement> {
  const captures = new CaptureSet(
    sources.map(({ name, input }) => ({
      name,
      input: typeof input === 'object' && 'fd' in input ? Readable.from(chunksIn(input)) : input,
    })),
  );
  const ignore = isWhole ? options.ignore : [...options.ignore, { rule: unreadable.name }];
  const check = new Check({ ...options, ignore });
  const network = await observe(captures, {
    decoding: decodingOf(settings),
    watchers: check.watchers,
    numeric,
  });
  return { verdict: check.verdict(captures, network), holdings: holdingsIn(network) };
}
