/** What single PDUs get wrong, and whose fault that is: a purge's is its sender's, and a leaked SID's its owner's. */
import { badChecksum } from '../../../dissectors/core/fletcher.js';
import { invalidHeader, misplacedTlv } from '../../../dissectors/core/generic-rules.js';
import { nodeIdOf } from '../../../dissectors/core/ids.js';
import type { Diagnostic, Tlv } from '../../../dissectors/core/record.js';
import { every, first, is } from '../../../dissectors/core/registry.js';
import { type Rule, rule, rules } from '../../../dissectors/core/rule.js';
import type { Packet } from '../../../dissectors/packet.js';
import { isLsp, type LspRecord, type PduRecord } from '../../../dissectors/pdu/record.js';
import { authentication, draftSid, prefixAttributes, purgeOriginator } from '../../../dissectors/tlvs.js';
import type { Exchange } from '../../network/exchange.js';
import { domainKey, domainOf } from '../../network/database/domain.js';
import { gatherAdverts, isLeakedOrExternal, type Reach } from '../../network/model/adverts.js';
import type { Network, Presence } from '../../network/model/network.js';
import { isLeakedDraft } from '../../network/model/sids.js';
import type { Observation, Watcher } from '../../network/observe.js';
import type { Refusal } from '../../network/receiver/lsps.js';
import { getOrAdd } from '../../util/collections.js';
import { type Evidence, type Finding, type Findings, inRecord } from '../findings.js';

const purgeRefused = rule({
  name: 'purge-refused',
  severity: 'warning',
  summary: 'A purge of an authenticated LSP has no authentication, or a TLV that purges must not have.',
  reference: 'RFC 5304 §2, RFC 6233 §3',
  advice:
    'Routers that authenticate keep the LSP. Configure the key on the sender, or find out who forged the purge.',
});

/** What a fault is in: a prefix or locator, or a leaked SID of the 2017 draft. */
type Subject = Reach | { record: LspRecord; draftSid: string };

/** Only for a byte of what a border router passes on as it is: a SID, or the attribute flags. */
function subjectAround(record: LspRecord, bytes: Uint8Array, offset: number): Subject | undefined {
  const covers = (tlv: Tlv): boolean => offset >= tlv.offset && offset < tlv.offset + 2 + tlv.length;
  const entry = every(record.tlvs, draftSid)
    .find(covers)
    ?.sids.findLast((each) => each.offset <= offset);
  if (entry) {
    // The D flag in level 2 is the border router's own doing.
    const isPassedOn = isLeakedDraft(entry) && !(entry.flags.down && record.level === 2);
    return isPassedOn ? { record, draftSid: entry.sid } : undefined;
  }
  const { prefixes, locators } = gatherAdverts([
    { record, bytes, state: 'live', deadline: Infinity, copies: 1 },
  ]);
  return [...locators, ...prefixes].find(({ subTlvs }) =>
    subTlvs.some((tlv) => (tlv.name.endsWith('-sid') || is(tlv, prefixAttributes)) && covers(tlv)),
  );
}

/** Null if the capture does not show it; undefined if it is the advertiser. */
function otherOwnerOf(
  network: Network,
  subject: Subject,
  systemId: string | null,
): string | null | undefined {
  if ('draftSid' in subject) {
    const owns = ({ node }: Presence): boolean =>
      node
        .all(draftSid)
        .some(({ tlv }) => tlv.sids.some((each) => each.sid === subject.draftSid && !isLeakedDraft(each)));
    return [...network.routers].find(([, presences]) => presences.some(owns))?.[0] ?? null;
  }
  const border = network.presenceIn(domainOf(subject.lsp.record), systemId ?? '');
  const held = border && { ...border, reach: subject };
  if (!(held ? network.origins.isLeaked(held) : isLeakedOrExternal(subject))) return undefined;
  return (held && network.origins.ownerOf(held)) ?? null;
}

export class PduRules implements Watcher {
  /** The findings about the SID of a prefix or locator, which may turn out to be another router's. */
  private readonly ofSids = new Map<Finding, Subject | null>();
  /** By LSP ID, who first sent its latest purge. The others only pass it on. */
  private readonly purgers = new Map<string, { sequence: number; systemId: string | null }>();
  private exchange: Exchange | undefined;

  constructor(private readonly findings: Findings) {}

  begin({ exchange }: Observation): void {
    this.exchange = exchange;
  }

  packet({ record, bytes }: Packet): void {
    const purge = isLsp(record) && record.lifetime === 0 ? this.blameFor(record) : undefined;
    if (record.diagnostics.length > 0) this.report(record, bytes, purge);
  }

  private report(record: PduRecord, bytes: Uint8Array, purge: Evidence | undefined): void {
    // Receivers refuse an LSP with sequence number 0 or a bad checksum, so it is the fault of whoever sent it.
    const isUnnumbered = isLsp(record) && !purge && record.sequence === 0;
    // Once the checksum fails, the other bytes prove nothing. No checksum is computed for a placeholder.
    const refusals = isUnnumbered ? [invalidHeader.name] : [badChecksum.name];
    const corrupt = record.diagnostics.filter((each) => refusals.includes(each.rule)).slice(0, 1);
    const sender = corrupt.length > 0 && this.exchange?.sender;
    for (const { rule: name, severity, message, offset, reference } of corrupt.length > 0
      ? corrupt
      : purge
        ? withOneBody(record)
        : record.diagnostics) {
      const evidence: Evidence = { ...inRecord(record, offset), severity, reference, ...purge };
      if (sender) evidence.systemId = sender.systemId;
      if (isLsp(record))
        evidence.about = [{ kind: 'lsp', lspId: record.lspId, level: record.level ?? undefined }];
      const finding = this.findings.add(rules.get(name) as Rule, message, evidence);
      if (isLsp(record) && !purge)
        getOrAdd(this.ofSids, finding, () => subjectAround(record, bytes, offset) ?? null);
    }
  }

  refuse(record: LspRecord, { cause, reason }: Refusal): void {
    if (cause !== 'purge') return;
    const offset = first(record.tlvs, authentication)?.offset ?? 10;
    this.findings.add(purgeRefused, `The purge of ${record.lspId} ${reason}, so the LSP stays`, {
      ...inRecord(record, offset),
      ...this.blameFor(record),
      about: [{ kind: 'lsp', lspId: record.lspId }],
    });
  }

  /** The findings so far, with each fault in a leaked SID put down to its owner. */
  withOwners(network: Network): Findings {
    const own = new Set(
      [...this.ofSids.keys()].map(({ rule: name, message, systemId }) => `${name} ${message} ${systemId}`),
    );
    return this.findings.copy((finding, original) => {
      const subject = this.ofSids.get(original);
      const owner = subject ? otherOwnerOf(network, subject, finding.systemId) : undefined;
      if (!subject || owner === undefined) return true;
      const { record } = 'draftSid' in subject ? subject : subject.lsp;
      const key = `${finding.rule} ${finding.message} ${owner}`;
      if (own.has(key)) return false;
      own.add(key);
      finding.message += `, as ${network.name(nodeIdOf(record.lspId))} passes it on${owner ? '' : '; its owner is not in the capture'}`;
      finding.systemId = owner;
      if (finding.severity === 'error') finding.severity = 'warning';
      return true;
    });
  }

  private blameFor(purge: LspRecord): Evidence {
    const key = `${domainKey(domainOf(purge))} ${purge.lspId}`;
    let known = this.purgers.get(key);
    if (known?.sequence !== purge.sequence) {
      known = {
        sequence: purge.sequence,
        systemId: this.exchange?.sender?.systemId ?? null,
      };
      this.purgers.set(key, known);
    }
    const named = purge.tlvs.find(({ name }) => name === purgeOriginator.name) as
      { originator?: string } | undefined;
    return { systemId: named?.originator ?? known.systemId };
  }
}

/** A purge that kept the body of its LSP has one fault, however many TLVs that is. Only an authenticated one must not. */
function withOneBody({ diagnostics, tlvs }: PduRecord): readonly Diagnostic[] {
  const body = diagnostics.filter((each) => each.rule === misplacedTlv.name);
  if (body.length === 0) return diagnostics;
  const message =
    body.length > 1 ? 'A purge still has the TLVs of its LSP, which receivers ignore' : body[0].message;
  const severity = first(tlvs, authentication)?.hash ? body[0].severity : 'note';
  return [
    { ...body[0], message, severity, reference: 'RFC 8918 §3.2' },
    ...diagnostics.filter((each) => !body.includes(each)),
  ];
}
