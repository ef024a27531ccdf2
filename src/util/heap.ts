interface Slot<T> {
  priority: number;
  order: number;
  item: T;
  /** In the list of those that came in order. */
  next: Slot<T> | undefined;
}

function isBefore<T>(a: Slot<T>, b: Slot<T>): boolean {
  return a.priority < b.priority || (a.priority === b.priority && a.order < b.order);
}

/** A priority queue. Items of equal priority come out in the order they went in. */
export class Heap<T> {
  size = 0;
  private added = 0;
  /** Items that come in order, as most frames do, wait in a list. Only the others are sifted. */
  private head: Slot<T> | undefined;
  private tail: Slot<T> | undefined;
  private readonly slots: Slot<T>[] = [];

  /** Infinity when the heap is empty. */
  get lowest(): number {
    return this.front?.priority ?? Infinity;
  }

  push(priority: number, item: T): void {
    const { slots, tail } = this;
    const slot: Slot<T> = { priority, order: this.added++, item, next: undefined };
    this.size++;
    if (!tail) {
      this.head = this.tail = slot;
    } else if (priority >= tail.priority) {
      this.tail = tail.next = slot;
    } else {
      let at = slots.length;
      for (; at > 0 && priority < slots[(at - 1) >> 1].priority; at = (at - 1) >> 1)
        slots[at] = slots[(at - 1) >> 1];
      slots[at] = slot;
    }
  }

  /** Call it only while `size` is above zero. */
  pop(): T {
    const slot = this.front as Slot<T>;
    this.size--;
    if (slot === this.head) {
      this.head = slot.next;
      if (!slot.next) this.tail = undefined;
      // Garbage in the old generation would keep all that follows it alive.
      slot.next = undefined;
    } else {
      this.removeRoot();
    }
    return slot.item;
  }

  private get front(): Slot<T> | undefined {
    const { head, slots } = this;
    return slots.length === 0 || (head && isBefore(head, slots[0])) ? head : slots[0];
  }

  private removeRoot(): void {
    const { slots } = this;
    const last = slots.length - 1;
    let at = 0;
    for (let child = 1; child < last; child = 2 * at + 1) {
      if (child + 1 < last && isBefore(slots[child + 1], slots[child])) child++;
      if (!isBefore(slots[child], slots[last])) break;
      slots[at] = slots[child];
      at = child;
    }
    slots[at] = slots[last];
    slots.pop();
  }
}
