/** A priority queue. Items of equal priority come out in the order they went in. */
export class Heap<T> {
  private readonly slots: { priority: number; order: number; item: T }[] = [];
  private added = 0;

  get size(): number {
    return this.slots.length;
  }

  /** Infinity when the heap is empty. */
  get lowest(): number {
    return this.slots.length > 0 ? this.slots[0].priority : Infinity;
  }

  push(priority: number, item: T): void {
    const { slots } = this;
    const slot = { priority, order: this.added++, item };
    let at = slots.length;
    for (; at > 0 && priority < slots[(at - 1) >> 1].priority; at = (at - 1) >> 1)
      slots[at] = slots[(at - 1) >> 1];
    slots[at] = slot;
  }

  /** Call it only while `size` is above zero. */
  pop(): T {
    const { slots } = this;
    const { item } = slots[0];
    const last = slots.length - 1;
    let at = 0;
    for (let child = 1; child < last; child = 2 * at + 1) {
      if (child + 1 < last && this.before(child + 1, child)) child++;
      if (!this.before(child, last)) break;
      slots[at] = slots[child];
      at = child;
    }
    slots[at] = slots[last];
    slots.pop();
    return item;
  }

  private before(i: number, j: number): boolean {
    const a = this.slots[i];
    const b = this.slots[j];
    return a.priority < b.priority || (a.priority === b.priority && a.order < b.order);
  }
}
