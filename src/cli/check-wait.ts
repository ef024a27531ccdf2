/** `check --wait`: reads until the network has converged, and shows what it is waiting for. */
import type { CaptureSet } from '../capture/capture-set.js';
import { DELAY_MS } from '../capture/live/programs.js';
import type { Check } from '../check/check.js';
import { type LiveVerdict, Wait } from '../check/wait.js';
import type { Network } from '../network/model/network.js';
import type { Watcher } from '../network/observe.js';
import type { RunCommand } from './check-run.js';
import { readNetwork } from './network.js';
import type { Session } from './session.js';

/** Judging a large network must leave most of the time for reading. */
const PAUSE_FACTOR = 4;

/** What the command did last must have reached us, and have had its time to change the database. */
function isFollowedUp({ succeededAt = Infinity }: RunCommand, settle: number): boolean {
  return performance.now() >= succeededAt + DELAY_MS.tcpdump + 1000 * settle;
}

export async function waitForVerdict(
  session: Session,
  captures: CaptureSet,
  check: Check,
  watchers: readonly Watcher[],
  { wait: deadline, settle, command }: { wait: number; settle: number; command: RunCommand | undefined },
): Promise<[Network, LiveVerdict]> {
  const wait = new Wait(settle);
  let [due, isSettled] = [0, false];
  const until = (snapshot: () => Network): boolean => {
    // Nothing can make up for an input that failed.
    if (captures.failures.length > 0) return true;
    // Until then, the terminal is the command's.
    if (command && !isFollowedUp(command, settle)) return false;
    const start = wait.seconds;
    if (start < due || !(wait.isStill || session.progress)) return false;
    const network = snapshot();
    const lacking = captures.sources.find(({ live }) => live?.lacking)?.live?.lacking;
    const obstacle = lacking ?? wait.obstacle(network, () => check.verdict(captures, network));
    due = start + PAUSE_FACTOR * (wait.seconds - start);
    if (obstacle) session.progress?.show(`Waiting, ${Math.floor(start)} of ${deadline} s: ${obstacle}`);
    return (isSettled = obstacle === undefined);
  };
  const network = await readNetwork(session, captures, [...watchers, wait], true, until);
  const cause = captures.sources.find(({ live }) => live)?.live?.ending.cause;
  const ended = isSettled
    ? 'settled'
    : cause === 'time'
      ? 'deadline'
      : cause === 'signal'
        ? 'signal'
        : 'input';
  return [network, wait.conclude(check.verdict(captures, network), network, ended)];
}
