/** Searches in a graph that is given by the neighbors of each item. */

/** The starts and all that they lead to, nearest first. */
export function reachableFrom<T>(starts: Iterable<T>, next: (item: T) => Iterable<T>): Set<T> {
  const reached = new Set(starts);
  for (const item of reached) for (const other of next(item)) reached.add(other);
  return reached;
}

/** For each item, the connected component that it is in. `next` must be symmetric. */
export function componentsOf<T>(items: Iterable<T>, next: (item: T) => Iterable<T>): Map<T, T[]> {
  const components = new Map<T, T[]>();
  for (const item of items) {
    if (components.has(item)) continue;
    const component = [...reachableFrom([item], next)];
    for (const member of component) components.set(member, component);
  }
  return components;
}
