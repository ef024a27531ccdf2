/** Joins the frames that carry one packet on several links. */
import { ipv6Text } from '../../dissectors/core/text.js';
import { isSteered, type Layout, quotedIn } from '../../dissectors/traffic/layout.js';
import type { Arrival } from '../capture/capture-set.js';
import { THRESHOLDS } from '../network/thresholds.js';
import { remember } from '../util/cache.js';
import { type FrameHeaders, HeaderCache, hopLimitOf, identityOf, layoutIn, linkOf } from './headers.js';
import type { Captured } from './link-routers.js';
import type { View } from './view.js';

/** A packet is looked for on further links for this long, and so many are followed at once. */
export const TRACKED_SECONDS = 2;
export const MOST_TRACKED = 4096;
/** No hop limit allows more. */
const MOST_FRAMES = 256;
/** Of identical packets, one that has not been seen for this long gives way to the next. */
const LINK_SECONDS = 0.25;
/** More than a pcapng file has interfaces. Each network namespace numbers its own from 1. */
const PORTS = 0x10001;

export interface SeenFrame {
  headers: FrameHeaders;
  hopLimit: number;
  frame: number;
  file: string | undefined;
  /** The interface that it was captured on. */
  port: number;
  /** Where a cooked header shows it coming in. That names the receiver on a LAN. */
  receivedOn: Port | undefined;
}

interface Port extends Captured {
  port: number;
}

/** One that quotes the packet. */
export interface IcmpError {
  type: number;
  code: number;
  source: string;
  /** The destination that the packet had by then. */
  destination: string;
  frame: number;
}

export interface TrackedPacket {
  identity: number;
  time: number;
  lastTime: number;
  /** Undefined while it has been seen only as plain IPv4, which no SID steers. */
  view: View | undefined;
  frames: SeenFrame[];
  icmpError: IcmpError | undefined;
  /** Its first frame with segments, or else its first. */
  bytes: Uint8Array;
  layout: Layout;
  /** The next packet that is the same in every byte. */
  next: TrackedPacket | undefined;
  /** The frames of an identical packet just before it, of which it may be only a second capture. */
  original: readonly SeenFrame[] | undefined;
  isEnded: boolean;
}

/** The open packets of one identity. Identical packets cross each link in the order in which they were sent. */
interface Queue {
  oldest: TrackedPacket;
  newest: TrackedPacket;
  /** Once there are several: for each link and hop limit, the last frame there and its packet. */
  cursors: Map<number, [SeenFrame, TrackedPacket]> | undefined;
}

function keyOf({ headers, hopLimit }: SeenFrame): number {
  return headers.hash + hopLimit;
}

/** On one link, only a lower hop limit makes it the same packet. */
function mayBeOf({ frames }: TrackedPacket, seen: SeenFrame): boolean {
  return !frames.some(
    ({ headers, hopLimit }) => headers.hash === seen.headers.hash && hopLimit <= seen.hopLimit,
  );
}

export class Tracker {
  private readonly headers = new HeaderCache();
  private readonly ports = new Map<string, Port>();
  private readonly queues = new Map<number, Queue>();
  /** A ring, oldest first. */
  private readonly ring = new Array<TrackedPacket | undefined>(MOST_TRACKED);
  private oldest = 0;
  private count = 0;

  constructor(
    private readonly viewFor: (isSteered: boolean) => View,
    private readonly onEnd: (packet: TrackedPacket) => void,
  ) {}

  get open(): TrackedPacket[] {
    return Array.from(
      { length: this.count },
      (_, i) => this.ring[(this.oldest + i) % MOST_TRACKED] ?? [],
    ).flat();
  }

  add(arrival: Arrival, time: number): void {
    const { frame, path, file } = arrival;
    const { bytes } = frame;
    const layout = layoutIn(arrival);
    if (!layout) return;
    while (time - (this.ring[this.oldest]?.time ?? time) > TRACKED_SECONDS) this.endOldest();
    const isCut = frame.wireLength > bytes.length;
    const quoted = quotedIn(bytes, layout);
    if (quoted) {
      const packet = this.queues.get(identityOf(bytes, quoted, isCut))?.newest;
      if (!packet) return;
      packet.icmpError ??= {
        type: bytes[layout.payloadAt],
        code: bytes[layout.payloadAt + 1],
        source: ipv6Text(bytes, layout.at + 8),
        destination: quoted.outer?.version === 6 ? ipv6Text(bytes, quoted.at + 24) : '::',
        frame: frame.number,
      };
      return;
    }

    const identity = identityOf(bytes, layout, isCut);
    const headers = this.headers.of(arrival, layout);
    const port = (path.ifIndex + 1) * PORTS + (frame.port?.id ?? 0);
    const isReceived = path.direction === 'received' && path.ifIndex >= 0;
    const receivedOn = isReceived
      ? remember(this.ports, `${file} ${port}`, () => ({ file, port, link: linkOf(arrival) }))
      : undefined;
    const seen = {
      headers,
      hopLimit: hopLimitOf(bytes, layout),
      frame: frame.number,
      file,
      port,
      receivedOn,
    };
    const queue = this.queues.get(identity);
    const cursor = queue?.cursors?.get(keyOf(seen));
    // A link may be captured at both ends.
    const twin = cursor?.[0] ?? queue?.newest.frames.find((each) => keyOf(each) === keyOf(seen));
    if (twin && (twin.port !== port || twin.file !== file)) {
      twin.receivedOn = receivedOn ?? twin.receivedOn;
      return;
    }

    let packet = cursor && !cursor[1].isEnded ? cursor[1].next : queue?.oldest;
    while (packet && (!mayBeOf(packet, seen) || (packet.next && time - packet.lastTime > LINK_SECONDS)))
      packet = packet.next;
    if (packet) {
      packet.lastTime = time;
      if (packet.frames.length < MOST_FRAMES) packet.frames.push(seen);
      if (headers.steered && !isSteered(packet.layout))
        Object.assign(packet, { bytes, layout, view: this.viewFor(true) });
      else packet.view ??= headers.dataPlane && this.viewFor(false);
    } else {
      const view = headers.dataPlane && this.viewFor(headers.steered);
      packet = {
        identity,
        time,
        lastTime: time,
        view,
        frames: [seen],
        icmpError: undefined,
        bytes,
        layout,
        next: undefined,
        original: queue && time - queue.newest.time < THRESHOLDS.sameFrame ? queue.newest.frames : undefined,
        isEnded: false,
      };
      this.start(packet);
    }
    if (queue?.cursors) {
      if (queue.cursors.size >= MOST_TRACKED) queue.cursors.clear();
      queue.cursors.set(keyOf(seen), [seen, packet]);
    }
  }

  private start(packet: TrackedPacket): void {
    if (this.count === MOST_TRACKED) this.endOldest();
    this.ring[(this.oldest + this.count++) % MOST_TRACKED] = packet;
    const queue = this.queues.get(packet.identity);
    if (!queue)
      return void this.queues.set(packet.identity, { oldest: packet, newest: packet, cursors: undefined });
    queue.cursors ??= new Map(queue.newest.frames.map((seen) => [keyOf(seen), [seen, queue.newest]]));
    queue.newest = queue.newest.next = packet;
  }

  private endOldest(): void {
    const packet = this.ring[this.oldest];
    this.ring[this.oldest] = undefined;
    this.oldest = (this.oldest + 1) % MOST_TRACKED;
    this.count--;
    if (!packet) return;
    const queue = packet.next && this.queues.get(packet.identity);
    if (queue && packet.next) queue.oldest = packet.next;
    else this.queues.delete(packet.identity);
    packet.isEnded = true;
    packet.next = undefined;
    this.onEnd(packet);
  }
}
