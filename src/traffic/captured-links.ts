/** Whether the captures would show a packet that one router sent to another. Only then does its absence mean anything. */
import { isPseudonode, systemIdOf } from '../../dissectors/core/ids.js';
import { PLAIN_PACKETS } from '../capture/traffic-sieve.js';
import type { Link } from '../network/model/adverts.js';
import type { Node } from '../network/model/node.js';
import { THRESHOLDS } from '../network/thresholds.js';
import type { NextHop } from '../routing/dataplane/domain.js';
import { groupBy } from '../util/collections.js';
import type { LinkEnds, LinkRouters, Sender } from './link-routers.js';

interface CapturedFile {
  first: number;
  last: number;
  hasHellos: boolean;
  hasTraffic: boolean;
  /** The senders and receivers of its traffic. */
  pairs: Set<string>;
}

/** A frame of the same packet on another link. */
interface KnownFrame extends LinkEnds {
  file: string | undefined;
}

export class CapturedLinks {
  private readonly files = new Map<string | undefined, CapturedFile>();
  private plainPackets = 0;

  constructor(private readonly routers: LinkRouters) {}

  note(name: string | undefined, time: number, kind: 'hello' | 'pdu' | 'steered' | 'plain'): void {
    let file = this.files.get(name);
    if (!file)
      this.files.set(
        name,
        (file = { first: time, last: time, hasHellos: false, hasTraffic: false, pairs: new Set() }),
      );
    file.last = time;
    if (kind === 'hello') file.hasHellos = true;
    else if (kind !== 'pdu') file.hasTraffic = true;
    if (kind === 'plain') this.plainPackets++;
  }

  noteLink(name: string | undefined, { from, to }: LinkEnds): void {
    if (from !== undefined && to !== undefined) this.files.get(name)?.pairs.add(`${from} ${to}`);
  }

  goesOn(name: string | undefined, time: number): boolean {
    const { first = Infinity, last = -Infinity } = this.files.get(name) ?? {};
    return first <= time && last - time >= THRESHOLDS.flight;
  }

  /** Whether every link from `sender` to a next hop was captured at that time. */
  show(known: KnownFrame, sender: string, { router, packet, links }: NextHop, time: number): boolean {
    // A capture filter may keep out plain IP, and so does the reader in a busy file that has no segments.
    const isPlain = packet.dataPlane === 'ip';
    if (isPlain && this.plainPackets === 0) return false;
    const isUsable = (name: string | undefined): boolean =>
      this.goesOn(name, time) && (!isPlain || name === known.file || this.plainPackets < PLAIN_PACKETS);
    const circuits = new Set<string>();
    for (const each of this.routers.sendersOf(sender))
      if (isUsable(each.file) && this.isListening(each, time) && this.keepsTraffic(each.file, known))
        for (const circuit of this.circuitsTo(each, router, known)) circuits.add(circuit);
    if (circuits.size >= links) return true;
    // Hellos go to all of a LAN, so only other traffic shows that the capture sees what passes between two members.
    return (
      links === 1 &&
      [...this.files].some(
        ([name, { pairs }]) =>
          pairs.has(`${sender} ${router}`) && isUsable(name) && !this.hasEnded(sender, router, name, time),
      )
    );
  }

  /** Whether a packet that its sender had got from another router would have been seen before. */
  showAllTo(known: KnownFrame, nodes: readonly Node[], time: number): boolean {
    const { from: router = '' } = known;
    const isShown = ([{ to: id }, ...parallel]: Link[]): boolean =>
      !isPseudonode(id) &&
      this.show(
        known,
        systemIdOf(id),
        { router, links: parallel.length + 1, packet: { dataPlane: 'srv6' } },
        time,
      );
    const neighbors = nodes.flatMap(({ adjacencies }) => [
      ...groupBy(adjacencies, ({ to, mtId }) => `${to} ${mtId}`).values(),
    ]);
    return neighbors.length > 0 && neighbors.every(isShown);
  }

  /** A LAN is in a file beside the link before it only if that was made at the sender, or on every link. */
  private circuitsTo(sender: Sender, neighbor: string, { file, from }: KnownFrame): string[] {
    if (sender.isPointToPoint) return this.routers.circuitsTo(sender, neighbor);
    const members = this.routers.membersBeside(sender);
    return sender.file === file && from !== undefined && members.includes(neighbor) && !members.includes(from)
      ? [`${sender.mac}`]
      : [];
  }

  /** A file may be merged from captures that did not end together. */
  private isListening({ file, first, last, interval, holdingTime }: Sender, time: number): boolean {
    const end = this.files.get(file)?.last ?? Infinity;
    return first <= time && (last >= time || end - last <= (interval >= 1 ? 1.5 * interval : holdingTime));
  }

  private hasEnded(sender: string, router: string, name: string | undefined, time: number): boolean {
    const own = this.routers
      .sendersOf(sender)
      .filter((each) => each.file === name && this.routers.circuitsTo(each, router).length > 0);
    return own.length > 0 && !own.some((each) => this.isListening(each, time));
  }

  /** A file with no traffic at all may have had a filter, unless it is one of several that were made alike. */
  private keepsTraffic(name: string | undefined, { file, from = '', to = '' }: KnownFrame): boolean {
    if (this.files.get(name)?.hasTraffic) return true;
    const hasMissed = this.routers
      .sendersOf(from)
      .some((each) => each.file === name && this.routers.circuitsTo(each, to).length > 0);
    return this.files.get(file)?.hasHellos === true && !hasMissed;
  }
}
