/** Reads YAML nodes into typed values. Every scalar arrives as text, so `49.0001` is never mistaken for a number. */
import { isMap, isNode, isScalar, isSeq, type Scalar } from 'yaml';
import { didYouMean } from '../../util/suggest.js';
import type { Lined, Valued } from './format.js';
import type { Entry, YamlReader } from './reading.js';
import { itemsIn, textOf } from './typed.js';

/** Returns undefined after noting a problem. `name` is the key that the node stands under. */
export type Reader<T> = (reading: YamlReader, node: unknown, name: string) => T | undefined;

export function scalar<T>(expected: string, parse: (text: string) => T | undefined): Reader<T> {
  return (reading, node, name) => {
    const text = textOf(node);
    return (
      (text ? parse(text) : undefined) ??
      reading.fail(node, `${name} must be ${expected}${text ? `, not ${text}` : ''}`)
    );
  };
}

export const text = scalar('a name', (value) => value);

export function integer(least: number, most: number): Reader<number> {
  return scalar(`a whole number from ${least} to ${most}`, (value) =>
    /^\d+$/.test(value) && +value >= least && +value <= most ? +value : undefined,
  );
}

export const boolean = scalar('true or false', (value) =>
  /^(?:true|yes)$/i.test(value) ? true : /^(?:false|no)$/i.test(value) ? false : undefined,
);

export function valued<T>(read: Reader<T>): Reader<Valued<T>> {
  return (reading, node, name) => {
    const value = read(reading, node, name);
    return value === undefined ? undefined : { value, line: reading.lineOf(node) };
  };
}

function isBlank(node: unknown): boolean {
  return node === null || (isScalar(node) && ['', '~'].includes(textOf(node)));
}

/** A list needs no brackets. `isWhole` tells an item that has a comma of its own. */
export function list<T>(read: Reader<T>, isWhole?: (text: string) => boolean): Reader<T[]> {
  return (reading, node, name) => {
    // An alias in a list may stand for another list.
    const written = isBlank(node) ? [] : reading.itemsOf(node).flatMap((item) => reading.itemsOf(item));
    const splits = (item: unknown): item is Scalar =>
      isScalar(item) && !isBlank(item) && !isWhole?.(textOf(item));
    return written
      .flatMap((item) => (splits(item) ? itemsIn(item, reading.typed.source) : [item]))
      .flatMap((item) => read(reading, reading.resolve(item), name) ?? []);
  };
}

/** Adds a test of the whole value, which returns why it asserts nothing. */
export function doubted<T>(read: Reader<T>, doubt: (value: T) => string | undefined): Reader<T> {
  return (reading, node, name) => {
    const value = read(reading, node, name);
    const message = value === undefined ? undefined : doubt(value);
    if (message) reading.warn(node, message);
    return value;
  };
}

/** Warns of a list or mapping with nothing in it. `hint` is for what its writer may have meant. */
export function filled<T extends object>(read: Reader<T>, hint = ''): Reader<T> {
  return (reading, node, name) => {
    const value = read(reading, node, name);
    if (value && Object.keys(value).every((key) => key === 'line'))
      reading.warn(node, `"${name}" is empty, and so checks nothing${hint}`);
    return value;
  };
}

function entriesIn(reading: YamlReader, node: unknown, name: string): Entry[] {
  if (isMap(node)) return reading.entriesOf(node, name);
  if (!isBlank(node) && textOf(node) !== 'null')
    reading.fail(node, `${name} must be a mapping of keys to values`);
  return [];
}

/** Keys are the user's own names. An entry's line is that of its key. */
export function entries<T extends Lined>(read: Reader<T>): Reader<[string, T][]> {
  return (reading, node, name) =>
    entriesIn(reading, node, name).flatMap(({ key, keyNode, value }): [string, T][] => {
      const item = read(reading, reading.resolve(value), key);
      return item ? [[key, { ...item, line: reading.lineOf(keyNode) }]] : [];
    });
}

/** The anchored nodes of a value that holds nothing else; otherwise none. */
function definitionsIn(node: unknown): { anchor?: string }[] {
  if (isNode(node) && node.anchor) return [node];
  const parts = isMap(node) ? node.items.map(({ value }) => value) : isSeq(node) ? node.items : [];
  const found = parts.map(definitionsIn);
  return found.every((each) => each.length > 0) ? found.flat() : [];
}

export interface Shape<T> {
  required?: (keyof T & string)[];
  /** The key that a lone scalar stands for. */
  shorthand?: keyof T & string;
  /** Keys of the user's own may hold anchors, for use elsewhere. */
  holdsAnchors?: boolean;
  /** Keys that came after the first release. A file may have one, or one like it, as a key of its own. */
  added?: string[];
}

export function mapping<T>(
  readers: { [K in Exclude<keyof T, 'line'>]-?: Reader<T[K]> },
  shape: Shape<T> = {},
): Reader<T & Lined> {
  const known = readers as Record<string, Reader<unknown>>;
  const keys = Object.keys(known);
  const original = keys.filter((key) => !shape.added?.includes(key));
  return (reading, node, name) => {
    const result: Record<string, unknown> = { line: reading.lineOf(node) };
    const before = reading.problems.length;
    if (shape.shorthand && !isMap(node)) {
      result[shape.shorthand] = known[shape.shorthand](reading, node, name);
    } else {
      const all = entriesIn(reading, node, name);
      const definitions = [];
      for (const { key, keyNode, value, isBare } of all) {
        const read = (): unknown => known[key](reading, reading.resolve(value), key);
        const anchored = shape.holdsAnchors && !didYouMean(key, original) ? definitionsIn(value) : [];
        if (Object.hasOwn(known, key) && (anchored.length === 0 || reading.accepts(read))) {
          result[key] = read();
          continue;
        }
        const meant = didYouMean(key, keys);
        const hint =
          isBare && key !== all[0].key
            ? '; inside { }, a list needs its [ ]'
            : `; the keys are ${keys.join(', ')}`;
        if (anchored.length === 0) reading.fail(keyNode, `unknown key "${key}" in ${name}${meant || hint}`);
        definitions.push(...anchored);
      }
      for (const each of definitions)
        if (!reading.isUsed(each)) reading.warn(each, `&${each.anchor} is never used, and so checks nothing`);
    }
    if (reading.problems.length > before) return undefined;
    const missing = shape.required?.find((key) => !(key in result));
    return missing ? reading.fail(node, `${name} needs "${missing}"`) : (result as T & Lined);
  };
}

/** Adds a test of the whole value, which returns what is wrong. */
export function checked<T>(read: Reader<T>, fault: (value: T) => string | undefined): Reader<T> {
  return (reading, node, name) => {
    const value = read(reading, node, name);
    const problem = value === undefined ? undefined : fault(value);
    return problem === undefined ? value : reading.fail(node, problem);
  };
}
