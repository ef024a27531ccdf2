/** The packets that pass the filter, and the one that is selected. */
import { clamp, countWhile } from './positions.js';
import type { Packets } from './packets.js';
import type { Query } from './search.js';
import { inSlices } from './slices.js';

export class ListedPackets {
  /** A packet's index, or -1. */
  selected = -1;
  query: Query | undefined;
  private matches: number[] = [];
  private tested = 0;
  private filtering = new AbortController();

  constructor(private readonly packets: Packets) {}

  get length(): number {
    return this.query ? this.matches.length : this.packets.size;
  }

  /** The share of the packets that the filter has been tried on. */
  get progress(): number {
    return this.query && this.tested < this.packets.size ? this.tested / this.packets.size : 1;
  }

  /** The index of the packet at a position in the list. */
  at(position: number): number {
    return this.query ? this.matches[position] : position;
  }

  /** Where a packet is in the list, or would be. */
  positionOf(index: number): number {
    return countWhile(this.length, (position) => this.at(position) < index);
  }

  has(index: number): boolean {
    return index >= 0 && (this.query?.passes(index) ?? true);
  }

  /** The packet so many lines from the selected one. */
  moved(step: number): number | undefined {
    return this.length > 0 ? this.at(clamp(this.positionOf(this.selected) + step, this.length)) : undefined;
  }

  /** Returns false if a newer filter took over. */
  filter(query: Query | undefined): Promise<boolean> {
    this.query = query;
    this.matches = [];
    this.tested = 0;
    return this.catchUp();
  }

  /** Tries the filter on the packets that have come since. Returns false if a newer call took over. */
  catchUp(): Promise<boolean> {
    this.stop();
    this.filtering = new AbortController();
    return inSlices(() => {
      if (!this.query || this.tested >= this.packets.size) return false;
      if (this.query.passes(this.tested)) this.matches.push(this.tested);
      this.tested++;
      return true;
    }, this.filtering.signal);
  }

  stop(): void {
    this.filtering.abort();
  }
}
