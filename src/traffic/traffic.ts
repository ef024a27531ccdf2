/** Follows the SR packets of a capture, and adds them up to flows. */
import type { Packet } from '../../dissectors/packet.js';
import { isHello } from '../../dissectors/pdu/record.js';
import type { Arrival } from '../capture/capture-set.js';
import type { Update } from '../network/database/database.js';
import type { Observation, Watcher } from '../network/observe.js';
import { THRESHOLDS } from '../network/thresholds.js';
import { SrDomain } from '../routing/dataplane/domain.js';
import type { Graph } from '../routing/graph.js';
import { Routing } from '../routing/routing.js';
import { getOrAdd } from '../util/collections.js';
import { CapturedLinks } from './captured-links.js';
import { faultsOf } from './faults.js';
import { FlowTable } from './flow-table.js';
import { endsOf, type FrameHeaders, Hash } from './headers.js';
import { type LinkEnds, LinkRouters } from './link-routers.js';
import { outcomeOf } from './outcome.js';
import { type PacketGroup, pathsOf, type Setting } from './packet-path.js';
import { summaryOf, type TrafficSummary } from './summary.js';
import { type SeenFrame, type TrackedPacket, Tracker } from './tracker.js';
import type { View } from './view.js';
import { Views } from './views.js';

/** Packets wait to be judged, since a hello or LSP that explains them may be still to come. These bound the wait. */
const MOST_FRAMES = 16384;
const MOST_VIEWS = 8;

type Groups = Map<View, Map<number, PacketGroup>>;

/** Returns whether it is the first of its kind. */
function addPacket(
  groups: Groups,
  { view, time, frames, icmpError, bytes, layout, original }: TrackedPacket,
): boolean {
  if (!view) return false;
  const mayBeDuplicate = original !== undefined && original.length > frames.length;
  const sum = new Hash()
    .word(Number(mayBeDuplicate))
    .word(Number(time - view.since < THRESHOLDS.forwarding))
    .word(icmpError?.type ?? -1)
    .word(Number(frames[frames.length - 1].hopLimit <= 1));
  for (const { headers, receivedOn } of frames) sum.hash(headers.hash).word(receivedOn?.port ?? -1);
  const { inner } = layout;
  if (inner) sum.bytes(bytes, inner.sourceAt, inner.version === 4 ? 8 : 32);
  const alike = getOrAdd(groups, view, () => new Map<number, PacketGroup>());
  const known = alike.get(sum.value);
  if (!known)
    alike.set(sum.value, {
      ...endsOf(bytes, layout),
      view,
      time,
      lastTime: time,
      frames,
      icmpError,
      mayBeDuplicate,
      packets: 1,
    });
  else {
    known.packets++;
    known.lastTime = time;
  }
  return !known;
}

export class Traffic implements Watcher {
  readonly findsTraffic = true;
  private following: { views: Views; tracker: Tracker } | undefined;
  private readonly groups: Groups = new Map();
  private readonly routers = new LinkRouters();
  private readonly links = new CapturedLinks(this.routers);
  private readonly graphs = new Map<string, Graph>();
  private waiting = 0;
  private readonly settled = new FlowTable();

  begin(observation: Observation): void {
    const views = new Views(observation.decoding, () => observation.snapshot());
    const tracker = new Tracker(
      (isSteered) => views.forPacket(isSteered),
      (packet) => this.end(packet),
    );
    this.following = { views, tracker };
  }

  tick(time: number): void {
    this.following?.views.tick(time);
  }

  packet(packet: Packet, time: number): void {
    const { record } = packet;
    this.routers.hear(packet, time);
    this.links.note(record.file, time, isHello(record) ? 'hello' : 'pdu');
  }

  update(update: Update): void {
    this.following?.views.update(update);
  }

  traffic(arrival: Arrival, time: number): void {
    this.links.note(arrival.file, time, arrival.path.srAt < 0 ? 'plain' : 'steered');
    this.following?.tracker.add(arrival, time);
  }

  /** Of all that has been read so far. The reading can go on afterwards. */
  summary(): TrafficSummary {
    const table = this.settled.copy();
    const groups: Groups = new Map(
      [...this.groups].map(([view, alike]) => [
        view,
        new Map([...alike].map(([key, group]) => [key, { ...group }])),
      ]),
    );
    for (const packet of this.following?.tracker.open ?? []) addPacket(groups, packet);
    this.judge(groups, table);
    return summaryOf(table);
  }

  private end(packet: TrackedPacket): void {
    if (addPacket(this.groups, packet)) this.waiting += packet.frames.length;
    if (this.waiting < MOST_FRAMES && this.groups.size <= MOST_VIEWS) return;
    this.judge(this.groups, this.settled);
    this.groups.clear();
    this.waiting = 0;
  }

  private judge(groups: Groups, table: FlowTable): void {
    if (!this.following || groups.size === 0) return;
    const { views } = this.following;
    const places = new Map<FrameHeaders, LinkEnds>();
    const place = ({ headers, receivedOn }: SeenFrame): LinkEnds => {
      const ends = getOrAdd(places, headers, () => this.routers.endsOf(headers, headers.family));
      return ends.to === undefined && receivedOn ? { ...ends, to: this.routers.ownerOf(receivedOn) } : ends;
    };
    for (const alike of groups.values())
      for (const { frames } of alike.values())
        for (const frame of frames) this.links.noteLink(frame.file, place(frame));
    for (const [own, alike] of groups) {
      // A capture may start with traffic, and have the LSPs only later.
      const latest = own.isWhole ? own : views.current();
      const view = latest.network.routers.size > own.network.routers.size ? latest : own;
      const setting: Setting = {
        view,
        domain: new SrDomain(new Routing(view.network, { recycled: this.graphs }), view.directory),
        place,
        isEnclosed: (frame, time) =>
          view.isWhole && this.links.showAllTo(frame, view.directory.nodesOf(frame.from), time),
      };
      for (const group of alike.values()) {
        for (const path of pathsOf(group, setting)) {
          const outcome = outcomeOf(path, this.links);
          table.add(path, outcome, faultsOf(path, outcome));
        }
      }
    }
  }
}
