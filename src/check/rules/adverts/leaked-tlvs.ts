/** What is leaked whole, with a D flag of its own: TLVs 141, 149, 150 and 242, and the SIDs of the 2017 draft. */
import { isUsable, type Tlv } from '../../../../dissectors/core/record.js';
import { rule } from '../../../../dissectors/core/rule.js';
import { draftSid, interAsReachability, routerCapability } from '../../../../dissectors/tlvs.js';
import { attributesOf, type Placed } from '../../../network/model/adverts.js';
import type { Node } from '../../../network/model/node.js';
import type { Scope } from '../../../network/model/scopes.js';
import { draftEntryOf, sidPhrase } from '../../../network/model/sids.js';
import { at } from '../../findings.js';
import type { Context } from '../context.js';

export const downBit = rule({
  name: 'leak-down-bit',
  severity: 'error',
  summary:
    'Something that was leaked down to level 1 is back in level 2, or was leaked down without the D bit. A warning if the capture does not show where it came from.',
  reference: 'RFC 5305 §4.1, RFC 9352 §7.1',
  advice: 'It can make a routing loop. Correct the leaking policy of this border router.',
});

export const leakAltered = rule({
  name: 'leak-altered',
  severity: 'warning',
  summary:
    'Something leaked has lost or changed a SID, flag, algorithm or source router ID, lacks a flag that leaking must set, or should have stayed in its level.',
  reference: 'RFC 8667 §2.1.1, §2.1.2, RFC 7794 §2',
  advice:
    'Routers in the other level may misuse its SID, or have none. Report it to the vendor of the border router.',
});

type Flagged = Tlv & { flags?: { down?: boolean; domainWide?: boolean; attached?: boolean } };
type Named = Placed<Tlv & { routerId: string; flags: { down: boolean; domainWide: boolean } }>;

/** Past the type, length, router ID and flags. */
const CAPABILITIES_OFFSET = 7;

function referenceOf({ type }: Tlv): string {
  return type === 242 ? 'RFC 7981 §2' : type === 141 ? 'RFC 9346 §3.2' : 'RFC 8667 §2.4.1';
}

function checkFlags({ scope, findings }: Context, node: Node): void {
  for (const lsp of node.fragments) {
    for (const tlv of lsp.record.tlvs as Flagged[]) {
      if (!tlv.flags?.down || tlv.flags.domainWide === undefined || !isUsable(tlv)) continue;
      const { domainWide, attached } = tlv.flags;
      const evidence = { ...at({ lsp, offset: tlv.offset }), reference: referenceOf(tlv) };
      if (scope.level === 2)
        findings.add(downBit, `TLV ${tlv.type} has the down (D) bit in level 2`, evidence);
      else if (!domainWide)
        findings.add(leakAltered, `TLV ${tlv.type} is leaked though its S flag is clear`, evidence);
      else if (attached) findings.add(leakAltered, `TLV ${tlv.type} is leaked with its A flag`, evidence);
    }
  }
}

/** Those that name their originator. */
function namedTlvsOf(node: Node): Named[] {
  return [...node.all(routerCapability), ...node.all(interAsReachability)];
}

function capabilitiesIn({ lsp, tlv: { offset, length } }: Named): string {
  return lsp.bytes.subarray(offset + CAPABILITIES_OFFSET, offset + 2 + length).join();
}

/** `strangers` are the routers of the border router's other level that are not in this one. */
function checkCopy({ network, scope, findings }: Context, copy: Named, strangers: readonly Node[]): void {
  const { type, routerId, flags } = copy.tlv;
  const isSource = ({ tlv }: Named): boolean =>
    tlv.type === type && tlv.routerId === routerId && !tlv.flags.down;
  const origin = strangers.find((node) => namedTlvsOf(node).some(isSource));
  if (!origin) return;
  const sources = namedTlvsOf(origin).filter(isSource);
  const subject = `TLV ${type} of ${network.name(origin.id)} is leaked`;
  const evidence = { ...at(copy), reference: referenceOf(copy.tlv) };
  if (!sources.some(({ tlv }) => tlv.flags.domainWide)) {
    if (flags.domainWide || !flags.down)
      findings.add(leakAltered, `${subject} though its S flag is clear`, evidence);
  } else if (scope.level === 1 && !flags.down) {
    findings.add(downBit, `${subject} from level 2 without the down (D) bit`, {
      ...evidence,
      severity: 'warning',
    });
  } else if (type === 242 && sources.every((source) => capabilitiesIn(source) !== capabilitiesIn(copy))) {
    findings.add(leakAltered, `${subject} with other sub-TLVs`, { ...evidence, reference: 'RFC 7981 §4' });
  }
}

function checkDraftSids(
  { network, findings }: Context,
  node: Node,
  other: Node,
  strangers: readonly Node[],
): void {
  const isOwnedBy = ({ sids }: Node, value: string | number): boolean =>
    sids.some(({ kind, sid }) => kind === draftSid.name && sid === value);
  for (const sid of node.sids) {
    const entry = draftEntryOf(sid);
    if (!entry || entry.flags.down || attributesOf(entry)?.anycast || isOwnedBy(other, sid.sid)) continue;
    const owner = strangers.find((each) => isOwnedBy(each, sid.sid));
    if (owner)
      findings.add(
        downBit,
        `${sidPhrase(sid)} is leaked from level 2 without the down (D) bit, as ${network.name(owner.id)} has it there`,
        { ...at(sid.place), reference: draftSid.reference, severity: 'warning' },
      );
  }
}

function checkBorder(context: Context, node: Node, other: { scope: Scope; node: Node }): void {
  const { scope } = context;
  const own = node.routerIds.at(0)?.id ?? other.node.routerIds.at(0)?.id;
  const copies = namedTlvsOf(node).filter(({ tlv }) => tlv.routerId !== own && tlv.routerId !== '0.0.0.0');
  const hasDraftSids = scope.level === 1 && node.all(draftSid).length > 0;
  if (copies.length === 0 && !hasDraftSids) return;
  const strangers = other.scope.routers.filter(({ id }) => !scope.nodes.has(id));
  for (const copy of copies) {
    // What an insider originated, a stranger only carries too.
    const isInsiders = scope.routers.some(
      (each) => each !== node && each.routerIds.some(({ id }) => id === copy.tlv.routerId),
    );
    if (!isInsiders) checkCopy(context, copy, strangers);
  }
  if (hasDraftSids) checkDraftSids(context, node, other.node, strangers);
}

export function checkLeakedTlvs(context: Context, node: Node): void {
  const { network, scope } = context;
  checkFlags(context, node);
  const other = network.origins.inOtherLevel({ scope, node });
  if (other) checkBorder(context, node, other);
}
