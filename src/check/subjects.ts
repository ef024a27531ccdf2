/** What a finding is about. One finding can explain another only on the same subject. */
import { systemIdOf } from '../../dissectors/core/ids.js';
import { type Adjacency, systemsOf } from '../network/adjacency/status.js';
import type { Link } from '../network/links/links.js';

export type Subject =
  // Without a link or levels, any between the two. The second is '' for a neighbor that is not known.
  | { kind: 'adjacency'; systems: readonly [string, string]; link?: Link; levels?: readonly number[] }
  | { kind: 'lsp'; lspId: string; level?: number }
  // The router as a whole: its identity, and so all its adjacencies and LSPs.
  | { kind: 'router'; systemId: string }
  // Every adjacency that could join these systems to the others.
  | { kind: 'partition'; systems: ReadonlySet<string> };

export function between(a: string, b: string, level?: number): Subject {
  return {
    kind: 'adjacency',
    systems: [systemIdOf(a), b && systemIdOf(b)],
    levels: level ? [level] : undefined,
  };
}

export function subjectOf(adjacency: Adjacency): Subject {
  const { link, levels } = adjacency;
  return {
    kind: 'adjacency',
    systems: systemsOf(adjacency),
    link,
    levels: levels.length > 0 ? levels : undefined,
  };
}

export function systemsIn(subject: Subject): Iterable<string> {
  if (subject.kind === 'lsp') return [systemIdOf(subject.lspId)];
  return subject.kind === 'router' ? [subject.systemId] : subject.systems;
}

function agree<T>(a: T | undefined, b: T | undefined): boolean {
  return a === undefined || b === undefined || a === b;
}

export function covers(cause: Subject, symptom: Subject): boolean {
  switch (cause.kind) {
    case 'router':
      return [...systemsIn(symptom)].includes(cause.systemId);
    case 'lsp':
      return symptom.kind === 'lsp' && symptom.lspId === cause.lspId && agree(cause.level, symptom.level);
    case 'partition':
      if (symptom.kind === 'adjacency') return covers(symptom, cause);
      return symptom.kind === 'partition' && [...symptom.systems].every((id) => cause.systems.has(id));
    case 'adjacency':
      if (symptom.kind === 'partition')
        return symptom.systems.has(cause.systems[0]) !== symptom.systems.has(cause.systems[1]);
      return (
        symptom.kind === 'adjacency' &&
        cause.systems.toSorted().join() === symptom.systems.toSorted().join() &&
        agree(cause.link, symptom.link) &&
        (cause.levels?.some((level) => symptom.levels?.includes(level) ?? true) ?? true)
      );
  }
}
