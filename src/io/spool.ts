/** A list of plain data that may outgrow memory: all but its newest items are compressed, in a spill file. */
import { deserialize, serialize } from 'node:v8';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { UserError } from './errors.js';
import { SpillFile } from './spill-file.js';

const BLOCK_ITEMS = 2000;

export class Spool<T> implements Iterable<T> {
  private readonly file = new SpillFile();
  /** Where each block ends in the file. */
  private readonly ends: number[] = [];
  /** The blocks after those, once the file has no room or no folder. */
  private readonly inMemory: Buffer[] = [];
  private readonly newest: T[] = [];

  add(item: T): void {
    if (this.newest.push(item) < BLOCK_ITEMS) return;
    const block = deflateRawSync(serialize(this.newest.splice(0)), { level: 1 });
    if (this.inMemory.length > 0 || !this.spill(block)) this.inMemory.push(block);
  }

  *[Symbol.iterator](): Generator<T> {
    const itemsOf = (block: Buffer): T[] => deserialize(inflateRawSync(block)) as T[];
    for (const [i, end] of this.ends.entries())
      yield* itemsOf(this.file.read(i > 0 ? this.ends[i - 1] : 0, end));
    for (const block of this.inMemory) yield* itemsOf(block);
    yield* this.newest;
  }

  private spill(block: Buffer): boolean {
    try {
      this.file.append(block);
    } catch (error) {
      if (error instanceof UserError) return false;
      throw error;
    }
    this.ends.push(this.file.size);
    return true;
  }
}
