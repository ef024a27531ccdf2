/** What the commands that work on the database share. */
import { type Command, Option } from 'commander';
import type { CaptureSet } from '../capture/capture-set.js';
import { prepareForNetwork } from '../engine/v8.js';
import { parseCutoff } from '../network/moment.js';
import type { Network } from '../network/model/network.js';
import { gapsFor, type Needs } from '../network/model/unknowns.js';
import { observe, type ObserveOptions, type Watcher } from '../network/observe.js';
import { complain } from './console.js';
import type { CommonOptions } from './options.js';
import type { Session } from './session.js';

export interface NetworkOptions extends CommonOptions {
  at?: string;
}

export function withAt(command: Command): Command {
  return command.option('--at <when>', 'stop at a frame number, a UTC time (05:42:30, ISO 8601) or +SECONDS');
}

export function csvOption(): Option {
  return new Option('--csv', 'print CSV').conflicts('json');
}

/** With `toJudge`, input that cannot be read at all is left to the verdict. */
export async function readNetwork(
  session: Session,
  captures: CaptureSet,
  watchers?: readonly Watcher[],
  toJudge = false,
  until?: ObserveOptions['until'],
): Promise<Network> {
  const { at, numeric } = session.options as NetworkOptions;
  const cutoff = at === undefined ? undefined : parseCutoff(at);
  const end = prepareForNetwork();
  const network = await observe(captures, {
    decoding: session.decoding,
    at: cutoff,
    watchers,
    numeric,
    until,
  }).finally(end);
  session.doneReading();
  if (!toJudge) session.requireSomething(captures);
  return network;
}

export function warnOfGaps(session: Session, network: Network, name = '', needs?: Needs): void {
  session.out.flush();
  for (const gap of gapsFor(network, needs)) complain(`${name && `${name}: `}incomplete database: ${gap}`);
}
