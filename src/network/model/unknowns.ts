/** What the printed LSPs of a network do not show. */
import { systemIdOf } from '../../../dissectors/core/ids.js';
import { UNKNOWN_PARTS, type UnknownPart } from '../../../dissectors/core/printed.js';
import { groupBy } from '../../util/collections.js';
import type { Network } from './network.js';

/** By part, the systems with an LSP that lacks it. */
export type Unknowns = ReadonlyMap<UnknownPart, ReadonlySet<string>>;

export function unknownsIn({ scopes }: Pick<Network, 'scopes'>): Unknowns {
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
