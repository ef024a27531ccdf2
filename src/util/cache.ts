import { getOrAdd } from './collections.js';

const MOST_REMEMBERED = 8192;

/** `getOrAdd` for a cache, which is emptied when it is full. */
export function remember<K, V>(cache: Map<K, V>, key: K, make: () => NoInfer<V>): V {
  if (cache.size >= MOST_REMEMBERED) cache.clear();
  return getOrAdd(cache, key, make);
}
