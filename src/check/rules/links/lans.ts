/** The designated router of a LAN and its pseudonode, in hellos and in the database. */
import { isPseudonode, systemIdOf } from '../../../../dissectors/core/ids.js';
import { rule } from '../../../../dissectors/core/rule.js';
import { type HelloState, lanIdOf } from '../../../network/links/hello.js';
import { THRESHOLDS } from '../../../network/thresholds.js';
import { componentsOf } from '../../../util/graph.js';
import { between } from '../../subjects.js';
import type { Node } from '../../../network/model/node.js';
import { compareText, distinct, groupBy, someOf } from '../../../util/collections.js';
import { at, type Evidence } from '../../findings.js';
import type { Context, NetworkContext } from '../context.js';
import { inHello } from './blame.js';

const lanIdMismatch = rule({
  name: 'lan-id-mismatch',
  severity: 'error',
  summary: 'Adjacent routers on a LAN keep naming different DISs or pseudonodes.',
  reference: 'ISO 10589 §8.4.1, §8.4.5',
  advice:
    'Each must copy the LAN ID from the hellos of the router with the highest priority. Restart the circuit, and tell the vendor.',
});

const invalidPseudonode = rule({
  name: 'invalid-pseudonode',
  severity: 'error',
  summary:
    'A LAN ID names no possible pseudonode, or a pseudonode is missing or advertises something that a pseudonode must not.',
  reference: 'ISO 10589 §7.2.3, §7.3.8',
  advice: "Make another router the DIS by its priority, and report it to this one's vendor.",
});

const LAN_ID_OFFSET = 20;
const NOBODY = '0000.0000.0000';

/** The election waits for two hello intervals, and the others learn its result from the next hello. */
function isSettled({ repeats, time, lanIdSince, record }: HelloState): boolean {
  return (
    repeats >= THRESHOLDS.stuckHellos &&
    time - lanIdSince >= Math.min(record.holdingTime, THRESHOLDS.election)
  );
}

function priorityOf({ record }: HelloState): number {
  return record.pdu === 'lan-hello' ? record.priority : 0;
}

function whyImpossible(
  { network }: NetworkContext,
  dis: HelloState,
  lanId: string,
  members: readonly HelloState[],
): string | undefined {
  if (systemIdOf(lanId) === NOBODY) return 'names no DIS, so the LAN has no pseudonode';
  if (!isPseudonode(lanId)) return 'has pseudonode number 0, which stands for the router itself';
  const heard = dis.heard.map((mac) => dis.sender.point.byMac.get(mac)?.systemId);
  const isAbsent = heard.every((id) => id !== undefined && id !== systemIdOf(lanId));
  const named = members.find(({ sender }) => sender.systemId === systemIdOf(lanId));
  if (!named) return isAbsent ? 'names a pseudonode of a DIS that is not on the LAN' : undefined;
  const database = [...named.sender.databases.values()].find(({ level }) => level === dis.kind);
  if (!database || database.entries.has(`${lanId}-00`)) return undefined;
  // It floods, yet neither lists LSPs as a DIS does nor has sent that one since the LAN came up.
  const isIdle =
    database.described.times.length === 0 &&
    !named.sender.point.isJoinedLate &&
    named.time - named.lanIdSince >= THRESHOLDS.convergence &&
    !network.scopes.some(({ nodes }) => nodes.has(lanId)) &&
    !network.missing.some(({ lspId }) => lspId.startsWith(lanId));
  return isIdle || database.described.allAfter(named.since)
    ? 'names a pseudonode for which the DIS has no LSP'
    : undefined;
}

/** `members` are the hellos of one level that have an adjacency on one LAN. */
function checkLan(context: NetworkContext, members: readonly HelloState[]): void {
  const { network, findings } = context;
  const name = ({ sender }: HelloState): string => network.name(sender.systemId);
  const ids = members.map(({ sender }) => sender.systemId);
  // No election passes through a DIS that all agree on and whose number is 0.
  const agreed = distinct(members.map((hello) => lanIdOf(hello) ?? ''));
  const isZero = agreed.length === 1 && ids.some((id) => agreed[0] === `${id}.00`);
  if (!members.every((hello) => (isZero ? hello.repeats > 1 : isSettled(hello)))) return;
  const ranked = members.toSorted(
    (a, b) => priorityOf(b) - priorityOf(a) || compareText(b.sender.mac ?? '', a.sender.mac ?? ''),
  );
  const [dis] = ranked;
  const lanId = lanIdOf(dis) ?? '';
  const dissenters = ranked.filter((hello) => lanIdOf(hello) !== lanId);
  const impossible = whyImpossible(context, dis, lanId, members);
  const blame = (hello: HelloState, lost: string): Evidence => ({
    ...inHello(hello),
    offset: LAN_ID_OFFSET,
    lost,
    about: ids.flatMap((a) =>
      ids.flatMap((b) => (a <= b ? between(a, b, dis.record.level ?? undefined) : [])),
    ),
  });
  if (impossible) {
    findings.add(
      invalidPseudonode,
      `The LAN ID ${lanId} of ${name(dis)} ${impossible}`,
      blame(dis, 'No route crosses the LAN'),
    );
  } else if (dissenters.length > 0) {
    const theirs = distinct(dissenters.map((hello) => network.name(lanIdOf(hello) ?? '')));
    const message = `${someOf(dissenters.map(name))} ${dissenters.length > 1 ? 'name' : 'names'} pseudonode ${someOf(theirs)} as the LAN ID, and ${name(dis)}, which wins the DIS election, ${network.name(lanId)}`;
    findings.add(lanIdMismatch, message, blame(dissenters[0], 'No route crosses the LAN between them'));
  }
}

export function checkLans(context: NetworkContext): void {
  const pairs = context.network.adjacencies.filter(
    ({ state, hellos }) => state === 'up' && hellos[0].kind !== 'p2p',
  );
  const ends = groupBy(
    pairs.flatMap(({ hellos }) => [hellos, hellos.toReversed()]),
    ([own]) => own,
  );
  const lans = componentsOf(ends.keys(), (hello) => (ends.get(hello) ?? []).map(([, other]) => other));
  for (const lan of distinct(lans.values())) checkLan(context, lan);
}

function checkPseudonode({ network, scope, findings }: Context, lan: Node): void {
  const subject = `Pseudonode ${network.name(lan.id)}`;
  const { adjacencies, prefixes } = lan;
  const nested = adjacencies.find(({ to }) => isPseudonode(to));
  const costly = adjacencies.find(({ metric }) => metric !== 0);
  const dis = scope.nodes.get(`${lan.systemId}.00`);
  const affects = [between(lan.id, lan.id), ...adjacencies.map(({ to }) => between(lan.id, to))];
  if (nested)
    findings.add(invalidPseudonode, `${subject} lists another pseudonode, ${network.name(nested.to)}`, {
      ...at(nested),
      affects,
    });
  // A Reverse Metric raises it on purpose (RFC 8500 §3.3).
  if (costly)
    findings.add(
      invalidPseudonode,
      `${subject} lists ${network.name(costly.to)} with metric ${costly.metric}, not 0`,
      { ...at(costly), severity: 'warning' },
    );
  if (prefixes.length > 0)
    findings.add(invalidPseudonode, `${subject} advertises ${prefixes[0].prefix}, which receivers ignore`, {
      ...at(prefixes[0]),
      severity: 'warning',
    });
  if (dis && dis.lists(lan.id) && !lan.lists(dis.id) && lan.fragmentZero && !nested) {
    findings.add(
      invalidPseudonode,
      `${subject} does not list its own DIS, so no route reaches that across the LAN`,
      { ...at(lan.place), severity: 'warning', affects },
    );
  }
}

export function checkPseudonodes(context: Context): void {
  const { network, scope, routers, findings } = context;
  const listed = groupBy(
    routers.flatMap((node) =>
      node.adjacencies
        .filter(({ to }) => !to.endsWith('.00') || to === node.id || to.startsWith(NOBODY))
        .map((link) => ({ node, link })),
    ),
    ({ link }) => link.to,
  );
  for (const [id, [{ node, link }]] of listed) {
    const lan = scope.nodes.get(id);
    if (lan?.isPseudonode) checkPseudonode(context, lan);
    else if (id === node.id || (id.startsWith(NOBODY) && !lan)) {
      const what = id === node.id ? 'itself' : id;
      findings.add(
        invalidPseudonode,
        `${network.name(node.id)} lists ${what} as a neighbor, as a LAN ID without a DIS or pseudonode number would make it`,
        { ...at(link), severity: 'warning', about: [between(node.id, node.id)] },
      );
    }
  }
}
