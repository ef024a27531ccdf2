/** One pass over a document: its aliases and merge keys, and what is wrong or doubtful in it. */
import { isAlias, isMap, isNode, isScalar, isSeq, type Node, Scalar, visit, type YAMLMap } from 'yaml';
import type { Valued } from './format.js';
import { textOf, type Typed } from './typed.js';

/** Aliases can multiply a small file without bound. */
const MOST_NODES = 5_000_000;

export interface Entry {
  key: string;
  keyNode: unknown;
  value: unknown;
  /** It has not even a colon, like `b` in `{ list: a, b }`. */
  isBare: boolean;
}

export class YamlReader {
  readonly problems: Valued<string>[] = [];
  readonly warnings: Valued<string>[] = [];
  private readonly targets = new Map<unknown, Node | undefined>();
  private readonly used = new Set<unknown>();
  private readonly merging = new Set<YAMLMap>();
  /** Each mapping is expanded once, or merges of merges would multiply. */
  private readonly merged = new Map<YAMLMap, Entry[]>();
  private visited = 0;

  constructor(readonly typed: Typed) {
    const anchors = new Map<string, Node>();
    visit(typed.document, {
      Node: (_, node) => {
        if (isAlias(node)) {
          this.targets.set(node, anchors.get(node.source));
          if (!anchors.has(node.source))
            this.fail(node, `there is no anchor &${node.source} above this alias`);
        } else if (node.anchor) {
          anchors.set(node.anchor, node);
        }
        if (node.tag?.startsWith('!'))
          this.warn(node, `${node.tag} is a YAML tag, and has no effect: it neither negates nor includes`);
      },
    });
  }

  lineOf(node: unknown): number {
    return this.typed.lines.linePos((node as Node | null)?.range?.[0] ?? 0).line;
  }

  /** Counts the node as a value. */
  resolve(node: unknown): unknown {
    this.count(1);
    return this.targetOf(node);
  }

  /** What an alias stands for; any other node is itself. */
  targetOf(node: unknown): unknown {
    const target = isAlias(node) ? (this.targets.get(node) ?? node) : node;
    if (isNode(target) && target.anchor) this.used.add(target);
    return target;
  }

  /** The items of a sequence, or the node alone. */
  itemsOf(node: unknown): unknown[] {
    return isSeq(node) ? node.items.map((item) => this.targetOf(item)) : [node];
  }

  /** Whether anything has read this node, which has an anchor. */
  isUsed(node: unknown): boolean {
    return this.used.has(node);
  }

  /** Tries a reader, and forgets what it did. */
  accepts(read: () => unknown): boolean {
    const [problems, warnings, used] = [this.problems.length, this.warnings.length, [...this.used]];
    read();
    this.warnings.length = warnings;
    this.merged.clear();
    this.used.clear();
    for (const node of used) this.used.add(node);
    return this.problems.splice(problems).length === 0;
  }

  fail(node: unknown, message: string): undefined {
    this.problems.push({ line: this.lineOf(node), value: message });
    return undefined;
  }

  warn(node: unknown, message: string): void {
    this.warnings.push({ line: this.lineOf(node), value: message });
  }

  /** As YAML has it, a mapping's own keys win over merged ones, and earlier merges over later. Values are unresolved. */
  entriesOf(map: YAMLMap, name: string): Entry[] {
    const entries = new Map<string, Entry>();
    const merged: unknown[] = [];
    for (const pair of map.items) {
      const [keyNode, key] = [pair.key, textOf(this.targetOf(pair.key))];
      // A key with nothing after it lends its place to the value, so that errors have a line.
      const value = pair.value ?? Object.assign(new Scalar(''), { range: (keyNode as Node | null)?.range });
      if (key === '<<' && isScalar(keyNode) && keyNode.type === Scalar.PLAIN)
        merged.push(...this.itemsOf(this.targetOf(value)));
      else if (entries.has(key)) this.fail(keyNode, `${key} is given twice in ${name}`);
      else entries.set(key, { key, keyNode, value, isBare: pair.value === null });
    }
    for (const entry of this.mergedInto(map, merged, name))
      if (!entries.has(entry.key)) entries.set(entry.key, entry);
    return [...entries.values()];
  }

  private mergedInto(map: YAMLMap, sources: readonly unknown[], name: string): Entry[] {
    this.merging.add(map);
    const entries = sources.flatMap((source) => {
      if (!isMap(source))
        return this.fail(source, `<< in ${name} must be a mapping or a list of them, such as *common`) ?? [];
      if (this.merging.has(source)) return this.fail(source, `${name} is merged into itself`) ?? [];
      const merged = this.merged.get(source) ?? this.entriesOf(source, name);
      this.merged.set(source, merged);
      this.count(1 + merged.length);
      return merged;
    });
    this.merging.delete(map);
    return entries;
  }

  private count(values: number): void {
    if ((this.visited += values) > MOST_NODES)
      throw new RangeError(`has more than ${MOST_NODES} values once its aliases are expanded`);
  }
}
