/** The difference between two sets of facts. */
import { comparable } from './comparable.js';
import type { Fact, FactKind, Facts } from './facts.js';

export type ChangeKind = FactKind | 'router' | 'lan' | 'metric' | 'purge' | 'expiry';

export type Change = Fact['about'] & {
  kind: ChangeKind;
  action: 'added' | 'removed' | 'changed';
  message: string;
  before?: number | string;
  after?: number | string;
};

const VERBS: Record<FactKind, [added: string, removed: string]> = {
  adjacency: ['up', 'down'],
  prefix: ['added', 'withdrawn'],
  locator: ['added', 'withdrawn'],
  sid: ['added', 'withdrawn'],
  overload: ['set', 'cleared'],
  attached: ['set', 'cleared'],
  attribute: ['added', 'removed'],
};

const UNREACHABLE = 'announced as unreachable (RFC 9929)';

function added({ kind, subject, value, about, isUnreachable }: Fact): Change {
  if (isUnreachable)
    return { kind, action: 'added', message: `${subject} ${UNREACHABLE}`, ...about, after: value };
  const detail = typeof value === 'number' ? `, metric ${value}` : value && `: ${value}`;
  return { kind, action: 'added', message: `${subject} ${VERBS[kind][0]}${detail}`, ...about, after: value };
}

function removed({ kind, subject, value, about, isUnreachable }: Fact): Change {
  const message = `${subject} ${isUnreachable ? `no longer ${UNREACHABLE}` : VERBS[kind][1]}`;
  return { kind, action: 'removed', message, ...about, before: value };
}

function changed(
  { kind, subject, value: before, about }: Fact,
  { value: after, isUnreachable }: Fact,
): Change {
  const isMetric = typeof before === 'number';
  const message = isUnreachable
    ? `${subject} ${UNREACHABLE}`
    : `${isMetric ? 'metric of ' : ''}${subject} changed from ${before === '' ? 'none' : before} to ${after === '' ? 'none' : after}`;
  return { kind: isMetric ? 'metric' : kind, action: 'changed', message, ...about, before, after };
}

export function compareFacts(was: Facts, is: Facts): Change[] {
  const [before, after] = comparable(was, is);
  const isTold = (fact: Fact, other: ReadonlyMap<string, Fact>, own: ReadonlyMap<string, Fact>): boolean =>
    !fact.partOf || (fact.partOf.every((subject) => other.has(subject)) && !isRenamed(fact, other, own));
  const changes: Change[] = [];
  for (const fact of before.values()) {
    const now = after.get(fact.subject);
    if (now && now.value !== fact.value) changes.push(changed(fact, now));
    if (!now && isTold(fact, after, before)) changes.push(removed(fact));
  }
  for (const fact of after.values())
    if (!before.has(fact.subject) && isTold(fact, before, after)) changes.push(added(fact));
  return changes;
}

/** The attributes of a LAN link are named after the routers on it, so one that joins or leaves renames them all. */
function isRenamed(fact: Fact, other: ReadonlyMap<string, Fact>, own: ReadonlyMap<string, Fact>): boolean {
  if (!fact.partOf?.[0]?.includes(' on a LAN')) return false;
  const stem = fact.subject.split(' of ')[0];
  const isTwin = (each: Fact): boolean =>
    !own.has(each.subject) && each.value === fact.value && each.subject.startsWith(`${stem} of `);
  return [...other.values()].some(isTwin);
}
