/** Reads YAML nodes into typed values. Every scalar arrives as text, so `49.0001` is never mistaken for a number. */
import { type Document, isAlias, isMap, isScalar, isSeq, type LineCounter, type Node } from 'yaml';
import { didYouMean } from '../../util/suggest.js';
import type { Lined, Valued } from './format.js';

/** Aliases can multiply a small file without bound. */
const MOST_NODES = 5_000_000;

export class Reading {
  readonly problems: Valued<string>[] = [];
  private visited = 0;

  constructor(
    private readonly document: Document,
    private readonly lines: LineCounter,
  ) {}

  lineOf(node: unknown): number {
    return this.lines.linePos((node as Node | null)?.range?.[0] ?? 0).line;
  }

  resolve(node: unknown): unknown {
    if (++this.visited > MOST_NODES)
      throw new RangeError(`has more than ${MOST_NODES} values once its aliases are expanded`);
    return isAlias(node) ? (node.resolve(this.document) ?? node) : node;
  }

  fail(node: unknown, message: string): undefined {
    this.problems.push({ line: this.lineOf(node), value: message });
    return undefined;
  }
}

/** Returns undefined after noting a problem. `name` is the key that the node stands under. */
export type Reader<T> = (reading: Reading, node: unknown, name: string) => T | undefined;

export function scalar<T>(expected: string, parse: (text: string) => T | undefined): Reader<T> {
  return (reading, node, name) => {
    const text = isScalar(node) ? String(node.value).trim() : '';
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

/** One item may stand for a list of one. */
export function list<T>(read: Reader<T>): Reader<T[]> {
  return (reading, node, name) =>
    (isSeq(node) ? node.items : [node]).flatMap((item) => read(reading, reading.resolve(item), name) ?? []);
}

function isEmpty(node: unknown): boolean {
  return node === null || (isScalar(node) && ['', '~', 'null'].includes(String(node.value)));
}

/** Calls `visit` for each key. A key with nothing after it stands for its own value, so that errors have a line. */
function eachPair(
  reading: Reading,
  node: unknown,
  name: string,
  visit: (key: string, keyNode: unknown, value: unknown) => void,
): boolean {
  if (!isMap(node))
    return isEmpty(node) || (reading.fail(node, `${name} must be a mapping of keys to values`) ?? false);
  const seen = new Set<string>();
  for (const pair of node.items) {
    const key = isScalar(pair.key) ? String(pair.key.value) : '';
    if (seen.has(key)) reading.fail(pair.key, `${key} is given twice in ${name}`);
    else visit(key, pair.key, reading.resolve(pair.value ?? { range: (pair.key as Node | null)?.range }));
    seen.add(key);
  }
  return true;
}

/** Keys are the user's own names. An entry's line is that of its key. */
export function entries<T extends Lined>(read: Reader<T>): Reader<[string, T][]> {
  return (reading, node, name) => {
    const all: [string, T][] = [];
    eachPair(reading, node, name, (key, keyNode, value) => {
      const item = read(
        reading,
        isMap(value) || isScalar(value) || isSeq(value) || isAlias(value) ? value : null,
        key,
      );
      if (item) all.push([key, { ...item, line: reading.lineOf(keyNode) }]);
    });
    return all;
  };
}

export interface Shape<T> {
  required?: (keyof T & string)[];
  /** The key that a lone scalar stands for. */
  shorthand?: keyof T & string;
}

export function mapping<T>(
  readers: { [K in Exclude<keyof T, 'line'>]-?: Reader<T[K]> },
  shape: Shape<T> = {},
): Reader<T & Lined> {
  const known = readers as Record<string, Reader<unknown>>;
  return (reading, node, name) => {
    const result: Record<string, unknown> = { line: reading.lineOf(node) };
    const before = reading.problems.length;
    if (shape.shorthand && !isMap(node)) {
      result[shape.shorthand] = known[shape.shorthand](reading, node, name);
    } else {
      eachPair(reading, node, name, (key, keyNode, value) => {
        const keys = Object.keys(known);
        if (Object.hasOwn(known, key)) result[key] = known[key](reading, value, key);
        else
          reading.fail(
            keyNode,
            `unknown key "${key}" in ${name}${didYouMean(key, keys) || `; the keys are ${keys.join(', ')}`}`,
          );
      });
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
