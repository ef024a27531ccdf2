/** The one place where findings meet: a symptom is folded into its cause, which takes over its loss and severity. */
import { distinct, getOrAdd, groupBy, someOf } from '../util/collections.js';
import { type Finding, type Relations, SEVERITIES } from './findings.js';
import { covers, type Subject, systemsIn } from './subjects.js';

const IDENTITY = ['duplicate-system-id'];
const TIMERS = [...IDENTITY, 'hold-time-too-short'];
const SETTINGS = [
  ...['area', 'level', 'network-type', 'vlan', 'mtu', 'auth', 'max-areas'].map((what) => `${what}-mismatch`),
  'stale-circuit-id',
];
const NEXT_HOPS = [
  'family-mismatch',
  'topology-mismatch',
  'subnet-mismatch',
  'interface-address-missing',
  'duplicate-interface-address',
];
const NO_ADJACENCY = [...TIMERS, ...SETTINGS, 'adjacency-not-up'];
const LANS = [...NO_ADJACENCY, 'lan-id-mismatch', 'invalid-pseudonode'];
const REFUSED = ['purge-refused', 'bad-authentication', 'bad-checksum', 'invalid-header'];
const FLOODING = [...LANS, 'lsp-auth-mismatch', 'lsp-too-large', 'lsp-not-flooded'];
const LINKS = [
  ...FLOODING,
  'lsp-expired',
  'adjacency-flapping',
  'hellos-unanswered',
  'adjacency-not-advertised',
  'metric-style-mismatch',
];
const NO_ROUTE = [...LINKS, ...NEXT_HOPS, 'neighbor-without-lsp'];

/** For each symptom, the rules that explain it if they have a finding on its subject. */
export const EXPLAINED_BY: Readonly<Record<string, readonly string[]>> = {
  'duplicate-system-id': [],
  'adjacency-not-up': TIMERS,
  'lan-id-mismatch': NO_ADJACENCY,
  'invalid-pseudonode': [...NO_ADJACENCY, 'lan-id-mismatch'],
  'lsp-auth-mismatch': TIMERS,
  'lsp-too-large': TIMERS,
  'lsp-not-flooded': [...LANS, 'purge-refused'],
  'lsp-acks-ignored': FLOODING,
  'lsp-expired': FLOODING,
  'adjacency-flapping': [...NO_ADJACENCY, ...NEXT_HOPS],
  'lsp-churn': [...FLOODING, 'lsp-expired', 'adjacency-flapping'],
  'hellos-unanswered': [...NO_ADJACENCY, 'adjacency-flapping'],
  'adjacency-not-advertised': [...FLOODING, 'lsp-expired', 'adjacency-flapping', ...NEXT_HOPS],
  'neighbor-without-lsp': [...LINKS, ...REFUSED],
  'duplicate-address': IDENTITY,
  'duplicate-router-id': IDENTITY,
  'transit-without-family': [...NO_ADJACENCY, ...NEXT_HOPS],
  'network-split': NO_ROUTE,
  'area-split': NO_ROUTE,
  'one-way-link': [...NO_ROUTE, 'network-split', 'area-split'],
  'area-without-exit': [...NO_ROUTE, 'network-split', 'area-split', 'one-way-link'],
};

export type Related = Finding & Relations;

const RELATIONS: (keyof Relations)[] = ['about', 'affects', 'isLoss', 'isOver', 'alike'];

function rank({ severity }: Finding): number {
  return SEVERITIES.indexOf(severity);
}

function mayExplain(cause: Related, symptom: Related): boolean {
  if (cause.isOver && !symptom.isOver) return false;
  // A note is no fault, unless routes turn out to be lost by it.
  if (cause.severity === 'note' && !symptom.isLoss && !symptom.isOver) return false;
  if (cause.rule === symptom.rule) return cause.isLoss === true && !symptom.isLoss;
  return EXPLAINED_BY[symptom.rule].includes(cause.rule);
}

/** Faults of one router against several neighbors are one finding. */
function joined([first, ...rest]: Related[], name: (systemId: string) => string): Finding {
  const finding = { ...first, evidence: first.evidence?.length ? first.evidence : undefined };
  for (const key of RELATIONS) Reflect.deleteProperty(finding, key);
  if (rest.length === 0) return finding;
  const neighborIds = distinct([first, ...rest].flatMap((each) => each.neighborIds ?? []));
  const others = neighborIds.filter((id) => !first.neighborIds?.includes(id)).map(name);
  const more =
    others.length > 0 ? `The same holds with ${someOf(others)}` : 'The same is true on another link or level';
  const lost = distinct([first, ...rest].flatMap((each) => each.lost?.split('; ') ?? []))
    .slice(0, 3)
    .join('; ');
  return { ...finding, neighborIds, lost: lost || undefined, evidence: [...(first.evidence ?? []), more] };
}

export function fold(findings: readonly Related[], name: (systemId: string) => string): Finding[] {
  const bySystem = new Map<string, { cause: Related; subject: Subject }[]>();
  for (const cause of findings)
    for (const subject of [...(cause.about ?? []), ...(cause.affects ?? [])])
      for (const id of systemsIn(subject)) getOrAdd(bySystem, id, () => []).push({ cause, subject });
  const causesOf = (symptom: Related): Related[] =>
    (symptom.rule in EXPLAINED_BY ? (symptom.about ?? []) : []).flatMap((own) =>
      [...systemsIn(own)]
        .flatMap((id) => bySystem.get(id) ?? [])
        .flatMap(({ cause, subject }) => (mayExplain(cause, symptom) && covers(subject, own) ? cause : [])),
    );
  const causes = new Map(findings.map((finding) => [finding, distinct(causesOf(finding))]));
  const rootsOf = (finding: Related): Related[] => {
    const direct = causes.get(finding) ?? [];
    return direct.length === 0 ? [finding] : distinct(direct.flatMap(rootsOf));
  };

  const kept = new Map(
    findings.filter((each) => !causes.get(each)?.length).map((each) => [each, { ...each }]),
  );
  const losses = findings.filter((each) => !kept.has(each) && (each.isLoss ?? each.severity === 'error'));
  for (const symptom of losses.sort(
    (a, b) => rank(a) - rank(b) || Number(b.isLoss ?? 0) - Number(a.isLoss ?? 0),
  ))
    for (const cause of rootsOf(symptom).flatMap((root) => kept.get(root) ?? [])) {
      if (rank(symptom) < rank(cause)) cause.severity = symptom.severity;
      cause.lost ??= symptom.lost;
    }
  const groups = groupBy(kept.values(), (each) =>
    each.alike ? `${each.rule} ${each.severity} ${each.systemId} ${each.alike}` : each,
  );
  return [...groups.values()].map((group) => joined(group, name));
}
