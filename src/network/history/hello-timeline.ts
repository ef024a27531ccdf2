/** Adjacencies coming and going, as hellos show them. */
import { first } from '../../../dissectors/core/registry.js';
import { instanceId } from '../../../dissectors/tlvs.js';
import { getOrAdd, pairKey } from '../../util/collections.js';
import { Heap } from '../../util/heap.js';
import { NO_TIME } from '../database/domain.js';
import type { Exchange } from '../exchange.js';
import type { HelloKind, HelloState } from '../links/hello.js';
import { type Interface, neighborsOf } from '../links/interfaces.js';
import type { Observation, Watcher } from '../observe.js';
import type { TimedChange } from './timeline.js';

interface Watched {
  hello: HelloState;
  /** As of its last hello. */
  neighbors: string[];
  armed: boolean;
}

export class HelloTimeline implements Watcher {
  private exchange: Exchange | undefined;
  private readonly watched = new Map<Interface, Map<HelloKind, Watched>>();
  private readonly timers = new Heap<Watched>();

  constructor(private readonly note: (change: TimedChange) => void) {}

  begin({ exchange }: Observation): void {
    this.exchange = exchange;
  }

  tick(time: number): void {
    while (this.timers.lowest <= time) {
      const due = this.timers.lowest;
      const watched = this.timers.pop();
      const { hello } = watched;
      watched.armed = false;
      if (hello.time + hello.record.holdingTime > due) this.arm(watched);
      else for (const neighbor of watched.neighbors.splice(0)) this.tell(hello, neighbor, false, due);
    }
  }

  packet(): void {
    const hello = this.exchange?.hello;
    if (!hello) return;
    const byKind = getOrAdd(this.watched, hello.sender, () => new Map());
    const watched = getOrAdd(byKind, hello.kind, () => ({ hello, neighbors: [], armed: false }));
    const neighbors = neighborsOf(hello);
    for (const gone of watched.neighbors) if (!neighbors.includes(gone)) this.tell(hello, gone, false);
    for (const added of neighbors) if (!watched.neighbors.includes(added)) this.tell(hello, added, true);
    Object.assign(watched, { hello, neighbors });
    if (!watched.armed && hello.time !== NO_TIME) this.arm(watched);
  }

  private arm(watched: Watched): void {
    watched.armed = true;
    this.timers.push(watched.hello.time + watched.hello.record.holdingTime, watched);
  }

  private tell(
    { sender, kind, record, time }: HelloState,
    neighborId: string,
    isUp: boolean,
    timedOutAt?: number,
  ): void {
    const { frame, file, link, level, holdingTime } = record;
    const evidence = timedOutAt === undefined ? 'hellos' : `no hello for ${holdingTime} s`;
    const message = `adjacency with ${neighborId} ${isUp ? 'up' : 'down'} (${evidence}${link.interface ? ` on ${link.interface}` : ''})`;
    this.note({
      time: timedOutAt ?? time,
      record: timedOutAt === undefined ? { frame, file } : undefined,
      heard: { file, point: sender.point.key, adjacency: `${kind} ${pairKey(sender.systemId, neighborId)}` },
      nodeId: `${sender.systemId}.00`,
      level,
      instance: first(record.tlvs, instanceId)?.instance ?? 0,
      seenIn: 'hello',
      change: {
        kind: 'adjacency',
        action: isUp ? 'added' : 'removed',
        message,
        neighborId: `${neighborId}.00`,
      },
    });
  }
}
