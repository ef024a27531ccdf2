/** SRv6 as first drafted in 2017 (draft-bashandy-isis-srv6-extensions-01). */
import { andFlags, bits, strictFlags } from '../core/bits.js';
import { has, reportIf } from '../core/checks.js';
import { named, u16, u8 } from '../core/codecs.js';
import { entries } from '../core/entries.js';
import { coded, custom, field, remark } from '../core/field.js';
import { readPrefix } from '../core/prefix.js';
import type { Reader } from '../core/reader.js';
import type { Tlv } from '../core/record.js';
import { every, first, Registry, tlv } from '../core/registry.js';
import { rule } from '../core/rule.js';
import { sizedSubTlvs, subTlvs, unknownTlv } from '../core/walker.js';
import { lanNeighbor } from '../tlv/common.js';
import { forLink } from '../tlv/link-kind.js';
import { ipv4SourceRouterId, ipv6SourceRouterId, prefixAttributes } from '../tlv/prefixes.js';
import { capabilitySubTlvs, LSP, neighborSubTlvs, NOT_IN_BUNDLES, topLevel } from '../tlv/registries.js';
import { prefixSid } from '../tlv/sr-mpls.js';
import { behaviorUnsupported } from '../tlv/srv6-rules.js';

const document = 'draft-bashandy-isis-srv6-extensions-01';
const draft = { dialect: 'srv6-draft', document } as const;

export const functionMissing = rule({
  name: 'draft-srv6-function-missing',
  severity: 'error',
  summary: 'A SID of the 2017 draft has no Function Descriptor.',
  reference: `${document} §3`,
  advice: 'Receivers cannot know what the SID does. Have the router advertise its function.',
});

export const functionMisplaced = rule({
  name: 'draft-srv6-function-misplaced',
  severity: 'error',
  summary: 'A function that needs a neighbor is in the SID TLV, or one that does not is in an X-SID.',
  reference: `${document} §4, §6`,
  advice: 'Advertise End and End.DT6 in the SID TLV, End.X and End.DX6 under the neighbor.',
});

export const encapLimit = rule({
  name: 'draft-srv6-encap-limit',
  severity: 'warning',
  summary: 'Max T.Encap is advertised though the E flag is clear.',
  reference: `${document} §2.4`,
  advice: 'Receivers ignore the limit. Set E, or leave the limit out.',
});

export const downInLevel2 = rule({
  name: 'draft-srv6-down-in-level-2',
  severity: 'error',
  summary: 'A SID that was leaked down to level 1 is advertised in level 2.',
  reference: `${document} §4`,
  advice: 'This can loop. Stop the router from leaking SIDs with the D flag upwards.',
});

const limitSubTlvs = new Registry('Sub-sub-TLVs of the 2017 SRv6 Capabilities', true);
const sidSubTlvs = new Registry('Sub-TLVs of the 2017 SRv6 SID TLV', true);
const xSidSubTlvs = new Registry('Sub-sub-TLVs of the 2017 X-SIDs', true);

// §7.1 admits these beside the Function Descriptor.
for (const shared of [prefixAttributes, ipv4SourceRouterId, ipv6SourceRouterId])
  sidSubTlvs.assigned[shared.type] = shared;
sidSubTlvs.assigned[prefixSid.type] = { ...prefixSid, parents: undefined };

/** Name, label, and what zero or absence means (§2.1 to §2.5). */
const LIMITS = [
  ['sl', 'Max SL', 'Segments Left must be 0'],
  ['end-pop', 'Max End Pop', 'no PSP or USP'],
  ['t-insert', 'Max T.Insert', 'no T.Insert'],
  ['t-encap', 'Max T.Encap', 'T.Encap only without an SRH'],
  ['end-d', 'Max End D', 'no End.DX6 or End.DT6 after an SRH'],
] as const;

export const draftLimits = LIMITS.map(([name, label, meaningOfZero], i) =>
  tlv({
    in: [limitSubTlvs],
    type: i + 1,
    name: `draft-max-${name}`,
    label,
    reference: `${document} §2.${i + 1}`,
    draft,
    fields: [field('value', 'Limit', u8)],
    summary: ({ value }) => (value === 0 ? `0 (${meaningOfZero})` : String(value)),
  }),
);

const maxTEncap = draftLimits[3];

interface Capabilities {
  flags: { encap: boolean };
  subTlvs: Tlv[];
}

const LIMIT_KEYS = ['maxSl', 'maxEndPop', 'maxTInsert', 'maxTEncap', 'maxEndD'] as const;

/** The limits in force: an absent one is 0, and so is Max T.Encap without the E flag. */
const limits = custom<{ limits: Record<(typeof LIMIT_KEYS)[number], number> }>(
  [
    {
      key: 'limits',
      label: 'Limits in force',
      type: 'object',
      children: LIMIT_KEYS.map((key, i) => ({ key, label: `${LIMITS[i][1]} in force`, type: 'integer' })),
    },
  ],
  (_, record) => {
    const { flags, subTlvs: advertised } = record as typeof record & Capabilities;
    const [maxSl, maxEndPop, maxTInsert, encap, maxEndD] = draftLimits.map(
      (limit) => first(advertised, limit)?.value ?? 0,
    );
    record.limits = { maxSl, maxEndPop, maxTInsert, maxTEncap: flags.encap ? encap : 0, maxEndD };
  },
);

const absences = draftLimits.map((limit, i) =>
  remark(limit.label, (record: Capabilities) => {
    if (first(record.subTlvs, limit)) return undefined;
    return `absent: ${limit === maxTEncap && !record.flags.encap ? 'no T.Encap' : LIMITS[i][2]}`;
  }),
);

/**
 * The start of a damaged SR Local Block reads as clear flags and one unknown sub-sub-TLV: of the reserved type 0 (§7.3),
 * or with the SID/Label's type or length, 1 or 3, as its value.
 */
function isNoLocalBlock({ flags, subTlvs }: Capabilities): boolean {
  if (subTlvs.some(({ type }) => type === 0)) return false;
  if (flags.encap || subTlvs.length !== 1 || subTlvs[0].name !== unknownTlv.name) return true;
  const { data } = subTlvs[0] as Tlv & { data?: string };
  return data !== '01' && data !== '03';
}

export const draftCapabilities = tlv({
  in: [capabilitySubTlvs],
  type: 22,
  name: 'draft-srv6-capabilities',
  label: 'SRv6 Capabilities',
  reference: `${document} §2`,
  draft: { ...draft, fits: isNoLocalBlock },
  fields: [strictFlags(2, { encap: 0x8000 }), subTlvs(limitSubTlvs), limits, ...absences],
  check(record, reader) {
    const limit = first(record.subTlvs, maxTEncap);
    if (limit && !record.flags.encap)
      reader.reject(limit, encapLimit, 'Max T.Encap is advertised with the E flag clear');
  },
});

const [END, END_X, END_DX6, END_DT6] = [1, 2, 3, 4];

export const draftFunction = tlv({
  in: [sidSubTlvs, xSidSubTlvs],
  type: 5,
  name: 'draft-srv6-function',
  label: 'Function',
  reference: `${document} §3`,
  draft,
  fields: [
    strictFlags(1, { psp: 0x80, usp: 0x40 }),
    // The draft's own numbers, not IANA's behavior codes.
    coded(
      'function',
      'Function',
      named(u16, {
        0: 'reserved',
        [END]: 'End',
        [END_X]: 'End.X',
        [END_DX6]: 'End.DX6',
        [END_DT6]: 'End.DT6',
      }),
    ),
  ],
  summary: (record) => `${record.function} (${record.functionName})${andFlags(record.flags)}`,
  fold: true,
  check: reportIf(
    (record) =>
      (record.function < END || record.function > END_DT6) &&
      `A SID has function ${record.function}, which is ${record.functionName}`,
    behaviorUnsupported,
    `${document} §5`,
  ),
});

interface SidEntry {
  offset: number;
  sid: string;
  /** In bits. */
  sidLength: number;
  subTlvs: Tlv[];
}

const sid = custom<Pick<SidEntry, 'sid' | 'sidLength'>>(
  [
    { key: 'sid', label: 'SID', type: 'ipv6' },
    { key: 'sidLength', label: 'SID size in bits', type: 'integer' },
  ],
  (reader, record) => {
    const [address, length] = readPrefix(reader, 'SID', 6, 1).split('/');
    record.sid = address;
    record.sidLength = Number(length);
  },
);

/** `End.X (PSP)`. */
export function functionsText(entry: Pick<SidEntry, 'subTlvs'>): string {
  const texts = every(entry.subTlvs, draftFunction).map(({ functionName, flags }) => {
    const flavors = andFlags(flags).slice(2).toUpperCase();
    return flavors ? `${functionName} (${flavors})` : functionName;
  });
  return texts.join(', ') || 'no function';
}

function summary(entry: SidEntry): string {
  return `${entry.sid}/${entry.sidLength}  ${functionsText(entry)}`;
}

/** A SID without a function needs a credible length: the start of a cut Locator TLV reads as a SID of 2 bits. */
const withSids = {
  ...draft,
  fits: ({ sids }: { sids: SidEntry[] }): boolean =>
    sids.every((entry) => entry.sidLength >= 32 || has(entry.subTlvs, draftFunction)),
};

function checkFunctions(entry: SidEntry, reader: Reader, misplaced: readonly number[]): void {
  if (!has(entry.subTlvs, draftFunction)) {
    reader.report(functionMissing, `SID ${entry.sid} has no Function Descriptor`, entry.offset);
  }
  for (const descriptor of every(entry.subTlvs, draftFunction)) {
    if (!misplaced.includes(descriptor.function)) continue;
    const place = misplaced.includes(END) ? 'the SID TLV' : 'an X-SID';
    reader.report(
      functionMisplaced,
      `SID ${entry.sid} has function ${descriptor.functionName}, which belongs in ${place}`,
      descriptor.offset,
    );
  }
}

export const draftSid = tlv({
  in: [topLevel],
  type: 27,
  name: 'draft-srv6-sid',
  label: 'SRv6 SID',
  reference: `${document} §4`,
  pdus: LSP,
  draft: withSids,
  fields: [
    entries('sids', 'Draft SID', [strictFlags(1, { down: 0x80 }), sid, sizedSubTlvs(sidSubTlvs)], {
      summary,
      highlight: 1,
      required: true,
      check(entry, reader) {
        checkFunctions(entry, reader, [END_X, END_DX6]);
        if (entry.flags.down && reader.pdu.header.level === 2)
          reader.report(downInLevel2, `SID ${entry.sid} has the D flag in level 2`, entry.offset);
      },
    }),
  ],
});

const xSids = entries(
  'sids',
  'Draft X-SID',
  [bits('Flags', 1, { flags: {} }), sid, sizedSubTlvs(xSidSubTlvs)],
  {
    summary,
    highlight: 2,
    required: true,
    check(entry, reader) {
      checkFunctions(entry, reader, [END, END_DT6]);
    },
  },
);

export const draftXSid = tlv({
  in: [neighborSubTlvs],
  type: 40,
  name: 'draft-srv6-x-sid',
  label: 'P2P X-SID',
  reference: `${document} §6.1`,
  parents: NOT_IN_BUNDLES,
  draft: { ...withSids, shadowed: true },
  fields: [xSids],
  check: forLink('point-to-point'),
});

export const draftLanXSid = tlv({
  in: [neighborSubTlvs],
  type: 41,
  name: 'draft-srv6-lan-x-sid',
  label: 'LAN X-SID',
  reference: `${document} §6.2`,
  parents: NOT_IN_BUNDLES,
  draft: withSids,
  fields: [lanNeighbor, xSids],
  check: forLink('LAN'),
});
