/** Where the user is in the capture, and the ways to get somewhere else. */
import { placeDiagnostics, type Row } from '../../dissectors/core/rows.js';
import type { Packet } from '../../dissectors/packet.js';
import { ListedPackets } from '../panes/listing.js';
import { Outline } from '../panes/outline.js';
import { summaryOf } from '../panes/packets.js';
import { queryOf } from '../panes/search.js';
import { inSlices } from '../panes/slices.js';
import type { Capture } from './data/capture.js';

export interface Opened {
  index: number;
  packet: Packet;
}

/** A packet, and perhaps a row of it. */
export interface Spot {
  index: number;
  row: number;
}

/** Returns the rows of a packet that are sought, with -1 for its line in the list. */
export type Finder = (index: number) => number[];

export class Selection {
  readonly listing: ListedPackets;
  readonly outline = new Outline();
  filterText = '';
  /** Whether the newest packet is kept selected. */
  isFollowing = false;
  private opened: Opened | undefined;
  private wantsFirst = true;
  private readonly trail: (Spot & { filterText: string })[] = [];

  constructor(
    readonly capture: Capture,
    /** Gets the filtering that goes on in the background. */
    private readonly watch: (work: Promise<unknown>) => void,
  ) {
    this.listing = new ListedPackets(capture);
  }

  get current(): Opened | undefined {
    return this.wantsFirst ? undefined : this.opened;
  }

  get row(): Row | undefined {
    return this.current && this.outline.rows[this.outline.selected];
  }

  open(index: number): void {
    this.wantsFirst = false;
    this.listing.selected = index;
    this.opened = { index, packet: this.capture.dissect(index, { rows: 'full' }).packet };
    this.outline.show(this.opened.packet);
  }

  /** Takes in what the reading and the filtering have found since. */
  settle(): void {
    const { listing } = this;
    if (listing.length === 0) return;
    const last = listing.at(listing.length - 1);
    if (this.isFollowing && (this.wantsFirst || last > listing.selected)) this.open(last);
    else if (this.wantsFirst) this.open(listing.at(0));
  }

  /** Shows the names and findings that have become known since the packet was opened. */
  reopen(): void {
    const { current, outline } = this;
    if (!current) return;
    const { selected, cursor } = outline;
    this.open(current.index);
    outline.select(selected, cursor);
  }

  /** Selects the first match. With no text, the selected packet stays. Throws FilterError. */
  filter(text: string): void {
    const query = queryOf(this.capture, text);
    this.filterText = text.trim();
    this.wantsFirst = query !== undefined || !this.opened;
    this.isFollowing = false;
    this.watch(this.listing.filter(query));
    this.settle();
  }

  /** Goes to a packet, even if the filter has to go for that, and remembers the way back. */
  jump(index: number, offset?: number): void {
    const { opened, outline, filterText } = this;
    if (opened) this.trail.push({ index: opened.index, row: outline.selected, filterText });
    if (!this.listing.has(index)) this.filter('');
    this.isFollowing = false;
    this.open(index);
    if (offset !== undefined) outline.selectSubject(offset);
  }

  back(): boolean {
    const last = this.trail.pop();
    if (!last) return false;
    if (last.filterText !== this.filterText) this.filter(last.filterText);
    if (this.listing.has(last.index)) this.show(last);
    return true;
  }

  show({ index, row }: Spot): void {
    this.isFollowing = false;
    this.open(index);
    this.outline.select(row);
  }

  /** The next spot among the listed packets, going round at the end. */
  async seek(
    find: Finder,
    step: 1 | -1,
    signal: AbortSignal,
    onProgress: (share: number) => void,
  ): Promise<Spot | undefined> {
    const { listing, outline } = this;
    const [{ length }, start] = [listing, listing.positionOf(listing.selected)];
    if (length === 0) return undefined;
    let [done, found]: [number, Spot | undefined] = [0, undefined];
    await inSlices(() => {
      const index = listing.at((start + step * done + length) % length);
      const rows = find(index).filter((row) => done > 0 || (row - outline.selected) * step > 0);
      const row = rows.at(step > 0 ? 0 : -1);
      if (row !== undefined) found = { index, row };
      onProgress(done / length);
      return !found && ++done <= length;
    }, signal);
    return found;
  }
}

export function textFinder(capture: Capture, text: string): Finder {
  const holds = (line: string): boolean => line.toLowerCase().includes(text.toLowerCase());
  return (index) => {
    const { packet } = capture.dissect(index, { rows: 'full' });
    const found = packet.rows.flatMap(({ label, value }, i) => (holds(`${label} ${value}`) ? i : []));
    return found.length === 0 && holds(summaryOf(packet, capture.hostnames).cells.join(' ')) ? [-1] : found;
  };
}

export function problemFinder(capture: Capture): Finder {
  return (index) => {
    if (!summaryOf(capture.dissect(index).packet, capture.hostnames).severity) return [];
    const { rows, record } = capture.dissect(index, { rows: 'full' }).packet;
    const problems = record.diagnostics.filter(({ severity }) => severity !== 'note');
    return [...placeDiagnostics(rows, problems).keys()].sort((a, b) => a - b);
  };
}
