/** Why LSPs do not cross an adjacency that is up, where the capture shows it. */
import { systemIdOf } from '../../../dissectors/core/ids.js';
import { distinct } from '../../util/collections.js';
import {
  areIncompatible,
  type Authentication,
  authenticationText,
  hidesKey,
  isWrong,
  UNAUTHENTICATED,
} from '../links/authentication.js';
import type { Network } from '../model/network.js';
import { THRESHOLDS } from '../thresholds.js';
import { sequenceIn } from './databases.js';
import { type Flooding, type LspStatus, MISSING } from './status.js';

export type Cause = { culprit: string } & (
  | { code: 'authentication'; ends: [systemId: string, Authentication][] }
  | { code: 'key'; scheme: string }
  | { code: 'size'; smallest: number; passes: number }
  | { code: 'checksum' | 'sequence' | 'csnp' | 'unknown' }
);

function isStuck({ lsps }: Flooding): boolean {
  return lsps.some(({ state }) => MISSING.includes(state));
}

function sizeOf(network: Network, { sender }: Flooding, { entry }: LspStatus): number {
  return entry.sent?.sequence === entry.sequence
    ? entry.sent.size
    : (network.instanceOf(sender, entry)?.pduLength ?? 0);
}

/** The size of the largest LSP that did get across. */
function largestAccepted({ sender, receiver, lsps, hellos }: Flooding): number {
  const stuck = new Set(lsps.map(({ entry }) => entry.lspId));
  let largest = 0;
  for (const { lspId, sent } of sender.entries.values()) {
    // Nobody acknowledges on a LAN.
    const isAccepted =
      sent && (hellos[0].kind === 'p2p' ? sequenceIn(receiver, lspId) >= sent.sequence : !stuck.has(lspId));
    if (isAccepted && !lspId.startsWith(receiver.owner.systemId)) largest = Math.max(largest, sent.size);
  }
  return largest;
}

/** Of two systems that disagree, the one that fewer routers side with, and more are at odds with. */
function oddOneOut(
  { exchange, flooding, routers }: Network,
  { sender }: Flooding,
  a: string,
  b: string,
): string {
  const pairs = flooding.filter(isStuck).map(({ hellos }) => hellos.map((hello) => hello.sender.systemId));
  const support = (systemId: string): number => {
    const own = exchange.databases.authenticationOf(systemId, sender);
    const sides = (other: string): boolean => {
      const its = exchange.databases.authenticationOf(other, sender);
      const holds = (): boolean =>
        exchange.databasesOf(other, sender).some((each) => sequenceIn(each, `${systemId}.00-00`) > 0);
      return (
        its?.scheme === own?.scheme && its?.password === own?.password && (!own || !hidesKey(own) || holds())
      );
    };
    const opponents = distinct(pairs.filter((ids) => ids.includes(systemId)).flat());
    const allies = [...routers.keys()].filter((other) => other !== a && other !== b && sides(other));
    return allies.length - opponents.length + (own?.scheme === UNAUTHENTICATED ? 0 : 0.5);
  };
  return (support(a) - support(b) || (a > b ? -1 : 1)) < 0 ? a : b;
}

/** `flooding` has only LSPs that are missing. */
export function causeOf(network: Network, flooding: Flooding): Cause {
  const { sender, receiver, lsps, hellos } = flooding;
  const [from, to] = [sender.owner.systemId, receiver.owner.systemId];
  if (lsps.every(({ state }) => state === 'unrequested')) return { code: 'csnp', culprit: to };
  const expected = network.exchange.databases.authenticationOf(to, receiver) ?? receiver.snpAuthentication;
  for (const { entry } of lsps) {
    const [origin, used] = [systemIdOf(entry.lspId), entry.sent?.authentication];
    if (!expected || !used || origin === to || !areIncompatible(used, expected)) continue;
    const culprit = isWrong(used, expected)
      ? origin
      : isWrong(expected, used)
        ? to
        : oddOneOut(network, flooding, origin, to);
    const ends: [string, Authentication][] = [
      [origin, used],
      [to, expected],
    ];
    return { code: 'authentication', culprit, ends: culprit === origin ? ends : ends.toReversed() };
  }
  if (lsps.every(({ entry }) => entry.sent?.isCorrupt)) return { code: 'checksum', culprit: from };
  // What it gets is its own LSP from before a restart (ISO 10589 §7.3.16.1).
  if (lsps.every(({ entry, held }) => held > 0 && systemIdOf(entry.lspId) === to))
    return { code: 'sequence', culprit: to };

  const used = lsps.map(({ entry }) => entry.sent?.authentication).find((each) => each !== undefined);
  const mayBeKey = used !== undefined && hidesKey(used);
  const accepted = largestAccepted(flooding);
  const smallest = lsps.reduce((least, each) => Math.min(least, sizeOf(network, flooding, each)), Infinity);
  const passes = Math.max(accepted, hellos[0].record.pduLength);
  if (smallest > Math.max(THRESHOLDS.smallLsp, passes) && (accepted > 0 || !mayBeKey))
    return { code: 'size', culprit: to, smallest, passes };
  const isMutual = network.flooding.some(
    (other) =>
      other.sender.owner === receiver.owner && other.receiver.owner === sender.owner && isStuck(other),
  );
  if (mayBeKey && (isMutual || accepted === 0))
    return { code: 'key', scheme: used.scheme, culprit: oddOneOut(network, flooding, from, to) };
  const isSent = lsps.some(({ entry }) => sender.entries.get(entry.lspId)?.sent?.sequence === entry.sequence);
  return { code: 'unknown', culprit: isSent ? to : from };
}

export function authenticationDiffers(
  [a, ours]: [string, Authentication],
  [b, theirs]: [string, Authentication],
): string | undefined {
  if (!areIncompatible(ours, theirs)) return undefined;
  return `${a} ${authenticationText(ours, theirs, true)}, but ${b} ${authenticationText(theirs, ours, false)}`;
}

export function causeText(
  network: Network,
  { sender, receiver, lsps, hellos }: Flooding,
  cause: Cause,
): string {
  const [from, to] = [sender, receiver].map(({ owner }) => network.name(owner.systemId));
  const level = `level-${sender.level}`;
  switch (cause.code) {
    case 'authentication': {
      const [a, b] = cause.ends.map(([id, used]): [string, Authentication] => [network.name(id), used]);
      return `The authentication of ${level} LSPs differs: ${authenticationDiffers(a, b)}`;
    }
    case 'key':
      return `The ${cause.scheme} authentication key for ${level} LSPs seems to differ between ${cause.culprit === sender.owner.systemId ? `${from} and ${to}` : `${to} and ${from}`}`;
    case 'size':
      return `LSPs of ${cause.smallest} bytes are too large for the MTU from ${from} to ${to}`;
    case 'checksum':
      return `${from} sends LSPs with a bad checksum`;
    case 'sequence':
      return `${to} does not raise its sequence number above that of its old LSP, so the others keep that`;
    case 'csnp':
      return `${to} never asks for the ${level} LSPs from before it joined the LAN, so it does not get or accept the CSNPs of ${from}`;
    case 'unknown': {
      const ended = new Set(
        network.exchange.instances.all().flatMap(({ lspId, ending }) => (ending?.ofAge ? lspId : [])),
      );
      const hasExpired = lsps.some(
        ({ held, isExpired, entry }) => held === 0 && (isExpired || ended.has(entry.lspId)),
      );
      const what =
        cause.culprit === sender.owner.systemId
          ? `${from} never floods some LSPs to ${to}`
          : `${to} never ${hellos[0].kind === 'p2p' ? 'acknowledges' : 'accepts'} some LSPs that ${from} sends`;
      if (!receiver.snpAuthentication || lsps.every(({ isHeldElsewhere }) => isHeldElsewhere)) return what;
      return `${what}, so their ${level} databases stay different${hasExpired ? ' and an old LSP has expired' : ''}`;
    }
  }
}
