/** Which of two routers a finding names, where nothing shows which is wrong. */
import type { HelloState } from '../../../network/links/hello.js';
import type { Network } from '../../../network/model/network.js';
import { hasLeft } from '../../../network/model/scopes.js';
import { distinct, groupBy } from '../../../util/collections.js';
import { type Evidence, inRecord } from '../../findings.js';

export function inHello({ record, repeats }: HelloState, tlvName?: string): Evidence {
  const offset = record.tlvs.find(({ name }) => name === tlvName)?.offset ?? 8;
  return { ...inRecord(record, offset), count: repeats };
}

/** Of a pair, the one that is at odds with more others. Else the one with no neighbor at all, or the first. */
export function blamerAmong(
  network: Network,
  pairs: readonly (readonly string[])[],
): (pair: readonly string[]) => string {
  const bySystem = groupBy(
    pairs.flatMap(([a, b]) => [
      [a, b],
      [b, a],
    ]),
    ([own]) => own,
  );
  const opponents = (id: string): number =>
    distinct((bySystem.get(id) ?? []).map(([, other]) => other)).length;
  const isLinked = (id: string): boolean =>
    network.routers
      .get(id)
      ?.some(({ scope, node }) => node.adjacencies.length > 0 && !hasLeft(scope, node)) ?? false;
  return ([a, b]) => ((opponents(b) - opponents(a) || Number(isLinked(a)) - Number(isLinked(b))) > 0 ? b : a);
}
