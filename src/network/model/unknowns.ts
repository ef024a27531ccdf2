/** What the printed LSPs of a network do not show. */
import { systemIdOf } from '../../../dissectors/core/ids.js';
import { isStandIn, UNKNOWN_PARTS, type UnknownPart } from '../../../dissectors/core/printed.js';
import { groupBy, someOf } from '../../util/collections.js';
import type { Network } from './network.js';
import type { Scope } from './scopes.js';

/** By part, the systems with an LSP that lacks it. */
export type Unknowns = ReadonlyMap<UnknownPart, ReadonlySet<string>>;

export function unknownsIn({ scopes }: Network): Unknowns {
  const printed = scopes.flatMap(({ lsps }) =>
    lsps.filter(({ record, state }) => record.printed && state === 'live'),
  );
  const byList = [...groupBy(printed, ({ record }) => record.printed?.unknown)];
  const unknowns = new Map<UnknownPart, Set<string>>();
  for (const part of Object.keys(UNKNOWN_PARTS) as UnknownPart[]) {
    const lsps = byList.flatMap(([parts, each]) => (parts?.includes(part) ? each : []));
    if (lsps.length > 0) unknowns.set(part, new Set(lsps.map(({ record }) => systemIdOf(record.lspId))));
  }
  return unknowns;
}

export function hasDefinitions({ scopes }: Network): boolean {
  return scopes.some(({ routers }) => routers.some(({ definitions }) => definitions.length > 0));
}

/** What a result is computed from, beyond links and prefixes. */
export interface Needs {
  algorithm?: number;
  sids?: boolean;
  /** Of backups, or of packets. */
  segmentLists?: boolean;
  srlgs?: boolean;
}

/** The system ID decides between definitions of one priority (RFC 9350 §5.3). */
function isElectedById({ routers }: Scope, wanted: number): boolean {
  const definitions = routers
    .flatMap((node) => node.definitions)
    .filter(({ algorithm }) => algorithm === wanted);
  const highest = definitions.reduce((most, { priority }) => Math.max(most, priority), 0);
  const tied = definitions.filter(({ priority }) => priority === highest);
  const contents = tied.map(({ metricType, constraints }) =>
    JSON.stringify([metricType, constraints], (key, value: unknown) => (key === 'offset' ? 0 : value)),
  );
  return tied.some(({ node }) => isStandIn(node.id)) && new Set(contents).size > 1;
}

function neededParts(
  { scopes }: Network,
  { algorithm = 0, sids = false, segmentLists = false, srlgs = false }: Needs,
): UnknownPart[] {
  const nodes = scopes.flatMap(({ routers }) => routers);
  const parts: UnknownPart[] = ['neighbors', 'prefixes', 'fragments', 'locator-algorithms'];
  const hasSrv6 = nodes.some(({ locators }) => locators.length > 0);
  if (sids || segmentLists) parts.push('capabilities', 'prefix-sids', 'adjacency-sids', 'behaviors');
  if (sids || (segmentLists && hasSrv6)) parts.push('end-sids', 'end-x-sids');
  if ((sids || segmentLists) && hasSrv6) parts.push('srv6-msds');
  if (algorithm > 0) parts.push('capabilities', 'prefix-sids');
  if (algorithm >= 128) parts.push('definitions', 'link-attributes', 'aslas');
  const definitions = nodes
    .flatMap((node) => node.definitions)
    .filter((each) => each.algorithm === algorithm);
  if (
    srlgs ||
    definitions.some(({ constraints }) => constraints.some(({ name }) => name === 'fad-exclude-srlg'))
  )
    parts.push('srlgs');
  if (scopes.some((scope) => isElectedById(scope, algorithm))) parts.push('system-ids');
  return parts;
}

/** The gaps of the database, and what a result needs that its printed LSPs do not show. */
export function gapsFor(network: Network, needs: Needs = {}): string[] {
  const unknowns = unknownsIn(network);
  const needed = unknowns.size > 0 ? neededParts(network, needs) : [];
  const parts = [...unknowns.keys()]
    .filter((part) => needed.includes(part))
    .map((part) => UNKNOWN_PARTS[part]);
  return [
    ...network.gaps(),
    ...(parts.length > 0
      ? [`the text does not show ${someOf(parts, Infinity)}, so the result may differ from the routers' own`]
      : []),
  ];
}
