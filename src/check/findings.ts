import { systemIdOf } from '../../dissectors/core/ids.js';
import type { Diagnostic, Severity } from '../../dissectors/core/record.js';
import type { Rule } from '../../dissectors/core/rule.js';
import { type PduRecord, subjectOf } from '../../dissectors/pdu/record.js';
import type { Place } from '../network/model/adverts.js';
import { getOrAdd } from '../util/collections.js';
import type { Subject } from './subjects.js';

export interface Finding extends Omit<Diagnostic, 'frame' | 'offset'> {
  /** Null for what no single frame shows. */
  frame: number | null;
  offset: number | null;
  /** The capture, where there are several; for an expectation, see `expectation`. */
  file?: string;
  /** In a printed database, which has no offsets. `frame` is then the first line of the LSP. */
  line?: number;
  systemId: string | null;
  hostname: string | null;
  /** Only where another router has the same hostname. */
  label?: string;
  /** For a fault between neighbors, the systems at the other end. */
  neighborIds?: string[];
  lspId?: string;
  /** What it costs, where the capture shows that. */
  lost?: string;
  /** The facts that show it, such as the values of both ends. */
  evidence?: string[];
  advice: string;
  /** How many frames showed it. */
  count: number;
  expectation?: { file: string; line: number };
}

/** How a finding stands to others. Only fold.ts reads it. */
export interface Relations {
  about?: Subject[];
  /** What else it explains. */
  affects?: Subject[];
  /** It is a loss of routes, whatever the cause. */
  isLoss?: true;
  /** It was put right before the capture ended. */
  isOver?: boolean;
  /** Findings of a rule and router with the same value here differ only in the neighbor, and are told as one. */
  alike?: string;
}

export type Evidence = Relations &
  Partial<
    Pick<
      Finding,
      | 'frame'
      | 'offset'
      | 'file'
      | 'systemId'
      | 'neighborIds'
      | 'lspId'
      | 'count'
      | 'expectation'
      | 'severity'
      | 'reference'
      | 'lost'
      | 'evidence'
    >
  >;

/** With more distinct messages than this from one router for one rule, the rest are only counted. */
const MOST_PER_ROUTER = 25;

export function inRecord(record: PduRecord, offset: number): Evidence {
  const id = subjectOf(record);
  return {
    frame: record.frame,
    offset,
    file: record.file,
    systemId: id && systemIdOf(id),
    lspId: 'lspId' in record ? id : undefined,
  };
}

export function at({ lsp, offset }: Place): Evidence {
  return { ...inRecord(lsp.record, offset), count: lsp.copies };
}

/** Collects findings. One that repeats is counted, so memory does not grow with the capture. */
export class Findings {
  readonly all = new Set<Finding & Relations>();
  private readonly groups = new Map<string, Map<string, Finding & Relations>>();

  add(rule: Rule, message: string, evidence: Evidence = {}): Finding {
    const {
      frame = null,
      offset = null,
      file,
      systemId = null,
      neighborIds,
      lspId,
      count = 1,
      expectation,
      severity = rule.severity,
      reference = rule.reference,
      ...rest
    } = evidence;
    const groupKey = `${rule.name} ${severity} ${systemId} ${expectation?.line}`;
    const group = getOrAdd(this.groups, groupKey, () => new Map());
    const isFull = group.size >= MOST_PER_ROUTER && systemId !== null && !group.has(message);
    const key = rule.countedPerRouter || isFull ? '' : message;
    const known = group.get(key);
    if (known) {
      known.count += count;
      // The same sentence may hold for two links or levels. A PDU that repeats adds nothing.
      if (rest.about && known.about && known.about.length < MOST_PER_ROUTER)
        known.about = [...known.about, ...rest.about];
      return known;
    }
    const told = isFull ? `More of the same kind, such as: ${message}` : message;
    const finding = {
      rule: rule.name,
      severity,
      message: told,
      frame,
      offset,
      file,
      reference,
      systemId,
      hostname: null,
      neighborIds,
      lspId,
      ...rest,
      advice: rule.advice,
      count,
      expectation,
    };
    group.set(key, finding);
    this.all.add(finding);
    return finding;
  }

  /** A start for one verdict, which leaves these as they are. `revise` alters each copy, or returns false to drop it. */
  copy(revise: (copy: Finding, original: Finding) => boolean): Findings {
    const result = new Findings();
    const copies = new Map([...this.all].map((finding) => [finding, { ...finding }]));
    for (const [original, copy] of copies) if (revise(copy, original)) result.all.add(copy);
    for (const [groupKey, group] of this.groups)
      result.groups.set(
        groupKey,
        new Map([...group].map(([key, finding]) => [key, copies.get(finding) ?? finding])),
      );
    return result;
  }
}

export const SEVERITIES: readonly Severity[] = ['error', 'warning', 'note'];
