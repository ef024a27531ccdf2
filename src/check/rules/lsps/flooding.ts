/** LSPs that do not get from a router to its neighbor. */
import { nameOf, nodeIdOf, systemIdOf } from '../../../../dissectors/core/ids.js';
import { type Rule, rule } from '../../../../dissectors/core/rule.js';
import { counted, hexNumber } from '../../../../dissectors/core/text.js';
import { authenticationDiffers, type Cause, causeOf, causeText } from '../../../network/flooding/causes.js';
import { type Flooding, isProven, type LspState, MISSING } from '../../../network/flooding/status.js';
import { hidesKey, isWrong, UNAUTHENTICATED } from '../../../network/links/authentication.js';
import { databaseOf } from '../../../network/flooding/databases.js';
import type { Interface } from '../../../network/links/interfaces.js';
import type { Network } from '../../../network/model/network.js';
import { THRESHOLDS } from '../../../network/thresholds.js';
import { distinct, someOf } from '../../../util/collections.js';
import type { Evidence } from '../../findings.js';
import { noRoute } from '../../losses/text.js';
import { type Subject, subjectOf } from '../../subjects.js';
import type { NetworkContext } from '../context.js';
import { ending, seconds } from '../links/flapping.js';

const lspAuthMismatch = rule({
  name: 'lsp-auth-mismatch',
  severity: 'error',
  summary:
    'An adjacency is up and LSPs are not accepted across it, and the routers authenticate them differently.',
  reference: 'RFC 5304 §2, RFC 5310 §3',
  advice:
    'Set the same area or domain key on every router of the level. With --key, the check says whose is wrong.',
});

const lspTooLarge = rule({
  name: 'lsp-too-large',
  severity: 'error',
  summary: 'Large LSPs do not cross a link that smaller PDUs do.',
  reference: 'RFC 3719 §5, §6',
  advice:
    'Raise the MTU of the link and its switches, or lower the LSP size on every router. Padded hellos reveal such links.',
});

const lspNotFlooded = rule({
  name: 'lsp-not-flooded',
  severity: 'error',
  summary:
    'An adjacency is up, and an LSP that one end has never gets to the other. A warning if no SNP proves it.',
  reference: 'ISO 10589 §7.3.15, §7.3.17',
  advice:
    'Look for a filter, rate limit or mesh group that drops LSPs on the link, and at the log of the router that lacks it.',
});

const acksIgnored = rule({
  name: 'lsp-acks-ignored',
  severity: 'warning',
  summary: 'A router keeps sending LSPs that its neighbor has acknowledged.',
  reference: 'ISO 10589 §7.3.15.2',
  advice:
    "Its neighbor's SNPs are lost or rejected. Use the same SNP authentication on both, and look for a filter.",
});

const purgeRepeated = rule({
  name: 'purge-repeated',
  severity: 'warning',
  summary: 'A router keeps flooding one purge, long after its neighbors have acknowledged and dropped it.',
  reference: 'ISO 10589 §7.3.16.4',
  advice: 'A purge is kept for one minute. Restart IS-IS on that router, and report it to its vendor.',
});

const RULES: Record<Cause['code'], Rule> = {
  authentication: lspAuthMismatch,
  key: lspAuthMismatch,
  size: lspTooLarge,
  checksum: lspNotFlooded,
  sequence: lspNotFlooded,
  csnp: lspNotFlooded,
  unknown: lspNotFlooded,
};

function lossOf(network: Network, { receiver, lsps }: Flooding): string {
  const to = receiver.owner.systemId;
  const owners = (some: typeof lsps): string[] => distinct(some.map(({ entry }) => systemIdOf(entry.lspId)));
  if (owners(lsps).join() === to) return `The others route by outdated LSPs of ${network.name(to)}`;
  const gone = lsps.filter(({ held, entry }) => held === 0 && entry.lspId.endsWith('.00-00'));
  if (gone.length > 0) return noRoute(network, [to], owners(gone));
  const names = someOf(distinct(lsps.map(({ entry }) => network.name(nodeIdOf(entry.lspId)))));
  return `${network.name(to)} routes by outdated or incomplete LSPs of ${names}`;
}

/** The first LSP of a direction, as the sender sent it there or else showed it. */
function firstOf(
  network: Network,
  flooding: Flooding,
): { lsp: string; times: string | undefined; details: Evidence } {
  const { adjacency, sender, receiver, lsps } = flooding;
  const [{ entry }] = lsps;
  const { lspId, sequence } = entry;
  const here = sender.entries.get(lspId)?.sent;
  const sent = here?.sequence === sequence ? here : undefined;
  const { frame, file } = sent ?? entry;
  const affects = lsps.map((each): Subject => ({
    kind: 'lsp',
    lspId: each.entry.lspId,
    level: sender.level,
  }));
  const isOneOwner = lsps.every((each) => systemIdOf(each.entry.lspId) === systemIdOf(lspId));
  return {
    lsp: `${nameOf(lspId, network.shown)} seq ${hexNumber(sequence, 4)}`,
    times: sent && counted(sent.count, 'time'),
    details: {
      frame,
      file,
      offset: sent ? 12 : 0,
      lspId,
      count: sent?.count,
      systemId: sender.owner.systemId,
      neighborIds: [receiver.owner.systemId],
      evidence: adjacency.link.name ? [`Link ${adjacency.link.name} is up`] : [],
      about: [subjectOf({ ...adjacency, levels: [sender.level] }), ...(isOneOwner ? [affects[0]] : [])],
      affects,
    },
  };
}

/** The ends of the link that see the sender's hellos, and did not see its first LSP. */
function missedAt({ adjacency, sender, lsps: [{ entry }] }: Flooding): string[] {
  const sentAt = (view: Interface): number | undefined =>
    databaseOf(view, sender).entries.get(entry.lspId)?.sent?.sequence;
  const views = sentAt(sender.owner) === entry.sequence ? [...sender.owner.copies] : [];
  return views.flatMap((view) =>
    sentAt(view) !== entry.sequence && adjacency.link.ends.includes(view.point)
      ? (view.point.name ?? [])
      : [],
  );
}

function reportMissing({ network, findings }: NetworkContext, flooding: Flooding): void {
  const { sender, receiver, lsps, hellos } = flooding;
  const ids = [sender.owner.systemId, receiver.owner.systemId];
  const [from, to] = ids.map((id) => network.name(id));
  const cause = causeOf(network, flooding);
  const { lsp, times, details } = firstOf(network, flooding);
  const sizes = cause.code === 'size' ? [`The largest PDU that passes has ${cause.passes} bytes`] : [];
  const lacked = lsps.filter(({ isHeldElsewhere }) => !isHeldElsewhere);
  // A receiver whose SNPs are all lost looks like one that gets no LSP.
  const doubt =
    cause.code === 'unknown' && !receiver.snpAuthentication ? `Unless only the SNPs of ${to} are lost: ` : '';
  const symptom =
    times && cause.code !== 'csnp'
      ? `${from} sends ${lsp} ${times}, and ${to} never ${hellos[0].kind === 'p2p' ? 'acknowledges' : 'accepts'} it`
      : `${from} has ${lsp}, and it is never flooded to ${to}`;
  findings.add(RULES[cause.code], causeText(network, flooding, cause), {
    ...details,
    systemId: cause.culprit,
    neighborIds: ids.filter((id) => id !== cause.culprit),
    severity: (cause.code === 'unknown' ? lacked : lsps).some(isProven) ? undefined : 'warning',
    lost: lacked.length > 0 ? doubt + lossOf(network, { ...flooding, lsps: lacked }) : undefined,
    evidence: [
      symptom + (lsps.length > 1 ? `, like ${counted(lsps.length - 1, 'more LSP')}` : ''),
      ...sizes,
      ...missedAt(flooding).map((name) => `It does not arrive at ${name}`),
      ...(lacked.length === 0 ? [`${to} has them from another link`] : []),
      ...(details.evidence ?? []),
    ],
    alike: cause.code,
  });
}

function reportAcknowledged({ network, findings }: NetworkContext, flooding: Flooding): void {
  const { sender, receiver, lsps } = flooding;
  const ids = [sender.owner.systemId, receiver.owner.systemId];
  const [from, to] = ids.map((id) => network.name(id));
  const [own, its] = [
    sender.snpAuthentication ?? lsps[0].entry.sent?.authentication,
    receiver.snpAuthentication,
  ];
  const differs = own && its && authenticationDiffers([from, own], [to, its]);
  const why = differs
    ? `SNP authentication differs: ${differs}`
    : `its SNPs are lost${own && hidesKey(own) ? ', or fail authentication' : ''}`;
  const isSenderWrong =
    own && its && (own.scheme === UNAUTHENTICATED ? own.scheme !== its.scheme : isWrong(own, its));
  const { lsp, times, details } = firstOf(network, flooding);
  findings.add(acksIgnored, `${from} keeps retransmitting LSPs that ${to} has acknowledged, as ${why}`, {
    ...details,
    systemId: ids[isSenderWrong ? 0 : 1],
    neighborIds: [ids[isSenderWrong ? 1 : 0]],
    evidence: [`${from} sends ${lsp} ${times ?? 'again'}`, ...(details.evidence ?? [])],
    alike: 'snp',
  });
}

export function checkFlooding(context: NetworkContext): void {
  const { network, findings } = context;
  const only = (...states: LspState[]): Flooding[] =>
    network.flooding
      .map((each) => ({ ...each, lsps: each.lsps.filter(({ state }) => states.includes(state)) }))
      .filter(({ lsps }) => lsps.length > 0);
  for (const flooding of only(...MISSING)) reportMissing(context, flooding);
  for (const flooding of only('acknowledged')) reportAcknowledged(context, flooding);
  for (const flooding of [...only('conflicting'), ...only('unpurged')]) {
    const [from, to] = [flooding.sender, flooding.receiver].map(({ owner }) => network.name(owner.systemId));
    const { lsp, times, details } = firstOf(network, flooding);
    const message =
      flooding.lsps[0].state === 'conflicting'
        ? `${from} and ${to} both list ${lsp}, with different checksums, and neither purges it`
        : `${from} sends the purge of ${lsp} ${times}, and ${to} never acknowledges it`;
    findings.add(lspNotFlooded, message, {
      ...details,
      lost: `The level-${flooding.sender.level} databases of ${from} and ${to} stay different`,
    });
  }
}

export function checkPurges({ network, findings }: NetworkContext): void {
  for (const { sender, receiver } of network.flooding)
    for (const { lspId, sent } of sender.entries.values()) {
      const isRepeated =
        sent?.isPurge &&
        sent.count >= THRESHOLDS.retransmissions &&
        sent.time - sent.first > 2 * THRESHOLDS.over;
      if (!isRepeated || receiver.entries.get(lspId)?.isPurged === false) continue;
      const { systemId } = sender.owner;
      const { frame, file, count, first, time } = sent;
      const [message, over] = ending(
        network,
        { first, last: time, count },
        `${network.name(systemId)} keeps flooding the purge of ${nameOf(lspId, network.shown)}, so it never leaves the databases`,
      );
      const evidence = [`It was sent ${count} times in ${seconds(time - first)}`];
      findings.add(purgeRepeated, message, {
        frame,
        file,
        offset: 10,
        systemId,
        lspId,
        count,
        evidence,
        ...over,
      });
    }
}
