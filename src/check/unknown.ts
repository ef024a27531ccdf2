/** What a printed database does not show is unknown, not absent. No finding may rest on it. */
import { systemIdOf } from '../../dissectors/core/ids.js';
import { lineAt, UNKNOWN_PARTS, type UnknownPart } from '../../dissectors/core/printed.js';
import { rule } from '../../dissectors/core/rule.js';
import { counted } from '../../dissectors/core/text.js';
import type { CaptureSet } from '../capture/capture-set.js';
import type { Network } from '../network/model/network.js';
import { hasDefinitions, type Unknowns, unknownsIn } from '../network/model/unknowns.js';
import { someOf } from '../util/collections.js';
import type { Finding, Findings } from './findings.js';

const TEXT_RULES = {
  unread: rule({
    name: 'lines-not-understood',
    severity: 'warning',
    summary: 'A printed database has lines that could not be read.',
    reference: 'docs/printed.md',
    advice:
      'What they may say is not checked. Print the database again with a wide terminal and no pager, or capture the LSPs.',
  }),
  cut: rule({
    name: 'text-incomplete',
    severity: 'warning',
    summary: 'A printed database lacks its start, its end, or lines between.',
    reference: 'docs/printed.md',
    advice: 'Print it again without a pager, and save all of it.',
  }),
  unjoined: rule({
    name: 'system-id-unknown',
    severity: 'warning',
    summary: 'A name in a printed database cannot be joined to one system ID, so links to it are not known.',
    reference: 'docs/printed.md',
    advice: 'Add the output of "show isis hostname", in the same file or in another.',
  }),
};

interface Withheld {
  /** If an LSP of a router that the finding is about lacks the part. */
  own?: string;
  /** If any LSP does. */
  any?: string;
}

/** By unknown part, the rules that are not reported, or not with the severity after the colon. */
const WITHHELD: Record<UnknownPart, Withheld> = {
  bytes: { own: 'adjacency-not-advertised empty-sub-tlv-block reserved-bits' },
  length: {},
  checksum: {},
  authentication: { own: 'lsp-unauthenticated purge-refused' },
  'is-type': { own: 'invalid-header' },
  'system-ids': {},
  lsps: {
    any: `network-split area-split area-without-exit overloaded-transit neighbor-without-lsp prefix-not-leaked leak-down-bit
      flex-algo-split flex-algo-undefined traffic-unknown-sid traffic-off-path traffic-dropped capability-unused`,
  },
  fragments: {
    own: `one-way-link invalid-pseudonode loopback-not-advertised capability-unused srv6-capability-missing srv6-locator-not-in-reachability srv6-end-x-without-locator
      sr-srgb-missing sr-algorithm-not-listed flex-algo-not-participating flex-algo-end-x-missing msd-forbids-behavior`,
    any: 'network-split area-split area-without-exit prefix-not-leaked flex-algo-split flex-algo-undefined',
  },
  neighbors: {
    own: 'invalid-pseudonode topology-mismatch topology-not-listed metric-style-mismatch msd-link-redundant',
    any: `one-way-link network-split area-split area-without-exit overloaded-transit neighbor-without-lsp prefix-not-leaked
      flex-algo-split transit-without-family transit-without-sr lsp-missed traffic-off-path traffic-dropped`,
  },
  prefixes: {
    own: 'loopback-not-advertised capability-unused family-not-listed srv6-locator-not-in-reachability srv6-locator-topology srv6-end-x-without-locator subnet-mismatch',
    any: 'area-without-exit prefix-not-leaked leak-down-bit traffic-unknown-sid traffic-stale-sid',
  },
  'prefix-attributes': {
    own: `srv6-locator-without-attributes srv6-anycast-flag-missing srv6-leaked-locator-flags srv6-locator-external-flag
      srv6-locator-flags-differ flex-algo-prefix-metric-misplaced srv6-duplicate-locator:warning`,
  },
  capabilities: {
    own: `differs-from-peers srv6-capability-missing sr-srgb-missing sr-algorithm-not-listed flex-algo-not-participating msd-forbids-behavior
      crh-capability-missing capability-unusable incomplete-tlv`,
    any: 'capability-unused transit-without-sr flex-algo-split sr-index-out-of-range traffic-unknown-sid traffic-dropped traffic-wrong-header',
  },
  'capability-ipv6-ids': { own: 'capability-unusable' },
  'prefix-sids': {
    own: 'capability-unused',
    any: 'leak-altered sr-mapping-unused traffic-unknown-sid traffic-stale-sid traffic-dropped traffic-wrong-header',
  },
  'adjacency-sids': {
    any: 'traffic-unknown-sid traffic-stale-sid traffic-off-path traffic-dropped traffic-wrong-header',
  },
  bindings: {},
  'end-sids': {
    own: 'capability-unused differs-from-peers srv6-locator-without-end-sid srv6-end-x-without-locator srv6-anycast-sids-differ srv6-duplicate-locator',
  },
  'end-x-sids': { own: 'flex-algo-end-x-missing' },
  behaviors: {
    any: 'traffic-wrong-header',
    own: 'differs-from-peers srv6-behavior-unsupported srv6-behavior-misplaced srv6-csid-without-structure srv6-anycast-sids-differ',
  },
  'locator-algorithms': {
    own: 'capability-unused srv6-locator-not-in-reachability srv6-end-x-without-locator srv6-locator-algorithm-conflict flex-algo-end-x-missing',
  },
  'locator-origins': {
    own: 'srv6-locator-without-end-sid srv6-locator-not-in-reachability flex-algo-not-participating flex-algo-end-x-missing',
    any: 'srv6-duplicate-locator srv6-anycast-sids-differ srv6-sid-shadowed',
  },
  'srv6-msds': { own: 'msd-forbids-behavior' },
  'link-msds': { own: 'msd-link-redundant' },
  definitions: {
    any: 'flex-algo-undefined flex-algo-definitions-differ flex-algo-split flex-algo-prefix-metric-missing',
  },
  'link-attributes': {
    own: 'flex-algo-link-without-metric flex-algo-legacy-attributes',
    any: 'flex-algo-split',
  },
  aslas: { own: 'flex-algo-link-without-metric flex-algo-legacy-attributes', any: 'flex-algo-split' },
  srlgs: {},
};

/** An expectation that the text cannot confirm still fails, and says why. `about` tells the kinds of SID apart. */
const UNCONFIRMED: [rule: string, part: UnknownPart, about?: RegExp][] = [
  ['expect-adjacency', 'neighbors'],
  ['expect-algorithm', 'capabilities'],
  ['expect-locator', 'prefixes'],
  ['expect-locator', 'locator-algorithms', /algorithm/],
  ['expect-msd', 'capabilities'],
  ['expect-msd', 'srv6-msds', /^(?!.*mpls)/i],
  ['expect-path', 'neighbors'],
  ['expect-path', 'prefixes'],
  ['expect-prefix', 'prefixes'],
  ['expect-router', 'system-ids', /unknown-/],
  ['expect-sid', 'prefix-sids', /index|Prefix-SID/],
  ['expect-sid', 'adjacency-sids', /label|Adj-SID/],
  ['expect-sid', 'end-sids', /End\b(?!\.X)|uN|::/],
  ['expect-sid', 'end-x-sids', /End\.X|uA|::/],
  ['expect-survives', 'lsps'],
  ['expect-survives', 'neighbors'],
];

export const WITHHELD_RULES = Object.entries(WITHHELD).flatMap(([part, lists]) =>
  (['own', 'any'] as const).flatMap((reach) =>
    (lists[reach]?.split(/\s+/) ?? []).map((name) => ({ name, reach, part: part as UnknownPart })),
  ),
);

function lacked(finding: Finding, part: UnknownPart, unknowns: Unknowns): boolean {
  const { systemId, neighborIds = [], lspId } = finding;
  const routers = [systemId ?? [], neighborIds, lspId ? systemIdOf(lspId) : []].flat();
  const lacking = unknowns.get(part);
  return lacking !== undefined && (routers.length === 0 || routers.some((id) => lacking.has(id)));
}

export function checkTexts(findings: Findings, { texts }: CaptureSet): void {
  for (const { kind, file, line, message } of texts.warnings)
    Object.assign(findings.add(TEXT_RULES[kind], `${file}: ${message}`), { file, line });
}

/** Leaves out what rests on unknown parts, and points the rest at their lines. */
export function withoutUnknown(
  findings: Iterable<Finding>,
  network: Network,
  captures: CaptureSet,
): Finding[] {
  if (captures.texts.count === 0) return [...findings];
  const unknowns = unknownsIn(network);
  const kept = [...findings].filter(
    (finding) =>
      !WITHHELD_RULES.some(
        ({ name, reach, part }) =>
          (name === finding.rule || name === `${finding.rule}:${finding.severity}`) &&
          (reach === 'any' ? unknowns.has(part) : lacked(finding, part, unknowns)),
      ),
  );
  for (const finding of kept) {
    const { frame, offset, file = captures.sources[0].name } = finding;
    const text = frame === null ? undefined : captures.texts.frameAt(file, frame)?.text;
    if (text) Object.assign(finding, { file, line: lineAt(text, offset ?? 0), offset: null });
    const parts = UNCONFIRMED.flatMap(([name, part, about]) =>
      name === finding.rule && about?.test(finding.message) !== false && lacked(finding, part, unknowns)
        ? UNKNOWN_PARTS[part]
        : [],
    );
    if (parts.length > 0)
      finding.message = `Not confirmed, since the text does not show ${someOf(parts)}. As far as it shows: ${finding.message}`;
  }
  return kept.filter(
    ({ file = '', line = 0, frame }) => frame === null || !captures.texts.mayBeCut(file, line),
  );
}

/** For the verdict's list of what was not seen. */
export function unseenInText(network: Network): string[] {
  const minor: UnknownPart[] = ['bytes', 'length', 'checksum', 'is-type', 'capability-ipv6-ids'];
  if (!hasDefinitions(network)) minor.push('aslas');
  const unknowns = [...unknownsIn(network)].filter(([part]) => !minor.includes(part));
  // An LSP that is cut lacks nearly everything. Naming each part would say that of the whole text.
  const most = Math.max(0, ...unknowns.map(([, systems]) => systems.size)) / 2;
  const parts: string[] = unknowns.flatMap(([part, systems]) =>
    systems.size > most ? UNKNOWN_PARTS[part] : [],
  );
  const others = new Set(unknowns.flatMap(([, systems]) => (systems.size > most ? [] : [...systems])));
  if (others.size > 0) parts.push(`parts of the LSPs of ${counted(others.size, 'router')}`);
  return parts.length > 0 ? [`in the printed text, ${someOf(parts, Infinity)}`] : [];
}
