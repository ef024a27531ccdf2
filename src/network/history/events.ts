/** The timeline of LSPs and that of hellos, as one list. */
import { isPseudonode, systemIdOf } from '../../../dissectors/core/ids.js';
import type { CaptureSet } from '../../capture/capture-set.js';
import { Spool } from '../../io/spool.js';
import { compareText } from '../../util/collections.js';
import type { Change } from './changes.js';
import { isoTime, NO_TIME } from '../database/domain.js';
import { HelloTimeline } from './hello-timeline.js';
import { type Network, type RouterRef, withNames } from '../model/network.js';
import type { Watcher } from '../observe.js';
import { type TimedChange, Timeline } from './timeline.js';

export type NetworkEvent = {
  time: string | null;
  /** Null for an expiry or a timeout, which no frame shows. */
  frame: number | null;
  file?: string;
} & RouterRef & { pseudonodeId?: string } & Pick<TimedChange, 'level' | 'instance' | 'seenIn'> &
  Change;

/** While the capture's clock stands still, nothing is known to be the next event. This many may wait. */
const MOST_WAITING = 20_000;
const BATCH = 1000;

function inOrder(a: TimedChange, b: TimedChange): number {
  if (a.time !== b.time) return a.time - b.time;
  return (a.record?.frame ?? 0) - (b.record?.frame ?? 0) || compareText(a.seenIn, b.seenIn);
}

/** Events are told with what only the end of the capture shows, such as hostnames. Until then they wait in a spool. */
export class EventLog {
  /** Every router that has an event, though it may have left the database. */
  readonly systemIds = new Set<string>();
  private readonly spool = new Spool<TimedChange>();
  private readonly waiting: TimedChange[] = [];
  private sortAt = BATCH;
  private clock = NO_TIME;
  private readonly lsps = new Timeline((timed) => this.waiting.push(timed));
  readonly watchers: Watcher[] = [
    { tick: (time) => this.advance(time) },
    this.lsps,
    new HelloTimeline((timed) => this.waiting.push(timed)),
  ];

  /** Call it once the captures have been read. The result can be gone through any number of times. */
  replay(network: Network, captures: CaptureSet): Iterable<NetworkEvent> {
    this.lsps.end();
    this.release(Infinity);
    return { [Symbol.iterator]: () => this.told(network, captures) };
  }

  private advance(time: number): void {
    // Timers have run up to the last tick, and not yet up to this one.
    if (this.waiting.length >= this.sortAt) this.release(Math.min(this.clock, this.lsps.untoldSince));
    this.clock = Math.max(this.clock, time);
  }

  private release(before: number): void {
    const { waiting } = this;
    waiting.sort(inOrder);
    const sure = waiting.findLastIndex(({ time }) => time < before) + 1;
    for (const timed of waiting.splice(0, Math.max(sure, waiting.length - MOST_WAITING))) {
      this.systemIds.add(systemIdOf(timed.nodeId));
      this.spool.add(timed);
    }
    this.sortAt = waiting.length + BATCH;
  }

  private *told(network: Network, captures: CaptureSet): Generator<NetworkEvent> {
    // A timeout is old news once an LSP has dropped the adjacency.
    const dropped = new Set<string>();
    // Both ends, and each capture point of a link, show one adjacency, which is told once.
    const up = new Set<string>();
    const links = new Map(
      network.links.flatMap(({ points }, index) => points.map(({ key }) => [key, index])),
    );
    const isNews = ({ time, nodeId, seenIn, heard, record, change }: TimedChange): boolean => {
      if (change.kind !== 'adjacency') return true;
      if (heard) {
        if (!links.has(heard.point)) return false;
        const key = `${links.get(heard.point)} ${heard.adjacency}`;
        if (up.has(key) === (change.action === 'added')) return false;
        if (!up.delete(key)) up.add(key);
      }
      const isTimeout = seenIn === 'hello' && !record;
      // The file has to go on past a timeout for the silence to mean anything.
      if (isTimeout && time > captures.endOf(heard?.file)) return false;
      const pair = [nodeId, change.neighborId].sort().join();
      if (change.action === 'added') dropped.delete(pair);
      else if (seenIn === 'lsp') dropped.add(pair);
      return !isTimeout || !dropped.has(pair);
    };
    for (const timed of this.spool) {
      if (!isNews(timed)) continue;
      const { time, record, nodeId, level, instance, seenIn, change } = timed;
      yield {
        time: isoTime(time),
        frame: record?.frame ?? null,
        file: record?.file,
        ...network.ref(nodeId),
        pseudonodeId: isPseudonode(nodeId) ? nodeId : undefined,
        level,
        instance,
        seenIn,
        ...change,
        message: withNames(change.message, network.shown),
      };
    }
  }
}
