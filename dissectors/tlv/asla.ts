/** Link attributes that hold for some applications only (RFC 9479). */
import { bits, flagBitmap, flagsText } from '../core/bits.js';
import { octets } from '../core/codecs.js';
import { custom, readValue } from '../core/field.js';
import { invalidValue } from '../core/generic-rules.js';
import type { Reader } from '../core/reader.js';
import type { Tlv } from '../core/record.js';
import { tlv } from '../core/registry.js';
import { sizedSubTlvs, subTlvs } from '../core/walker.js';
import { srlgNeighbor, srlgValues } from './gmpls.js';
import { aslaSubTlvs, LSP, neighborSubTlvs, srlgSubTlvs, topLevel } from './registries.js';

const LONGEST_MASK = 8;

export interface ApplicationMasks {
  legacy: boolean;
  standardMaskLength: number;
  userMaskLength: number;
  flags: Readonly<Record<'rsvpTe' | 'srPolicy' | 'lfa' | 'flexAlgo', boolean>>;
}

const masks = [
  custom<{ legacy: boolean; standardMaskLength: number }>(
    [
      { key: 'legacy', label: 'The legacy sub-TLVs hold the values', type: 'boolean' },
      { key: 'standardMaskLength', label: 'Standard mask length', type: 'integer' },
    ],
    (reader, record) => {
      const at = reader.take(1, 'Standard mask length');
      record.legacy = reader.bytes[at] >= 0x80;
      record.standardMaskLength = reader.bytes[at] & 0x7f;
      if (reader.rows)
        reader.row('Standard length', at, `${record.standardMaskLength}${record.legacy ? ', legacy' : ''}`);
    },
  ),
  bits('User length', 1, { numbers: { userMaskLength: 0x7f } }),
  flagBitmap(
    { rsvpTe: 0x80, srPolicy: 0x40, lfa: 0x20, flexAlgo: 0x10 },
    (record: ApplicationMasks) => record.standardMaskLength,
    'Applications',
  ),
  custom<{ userMask: string }>(
    [{ key: 'userMask', label: 'User-defined applications', type: 'bytes' }],
    (reader, record) => {
      const { userMaskLength } = record as typeof record & ApplicationMasks;
      record.userMask = userMaskLength === 0 ? '' : readValue(reader, 'User mask', octets(userMaskLength));
    },
  ),
] as const;

function summary(record: ApplicationMasks & { userMask: string; otherFlags?: true }): string {
  if (record.standardMaskLength + record.userMaskLength === 0)
    return `any application${record.legacy ? ', legacy' : ''}`;
  const parts = [
    flagsText(record.flags),
    record.otherFlags && 'unassigned bits',
    record.userMask && `user mask ${record.userMask}`,
    record.legacy && 'legacy',
  ];
  return parts.filter(Boolean).join(', ') || 'no application';
}

function check(record: Tlv & ApplicationMasks, reader: Reader): void {
  if (Math.max(record.standardMaskLength, record.userMaskLength) > LONGEST_MASK) {
    reader.reject(
      record,
      invalidValue,
      `An application mask is longer than ${LONGEST_MASK} bytes`,
      reader.reference,
    );
  }
}

export const asla = tlv({
  in: [neighborSubTlvs],
  type: 16,
  name: 'application-link-attributes',
  label: 'ASLA',
  reference: 'RFC 9479 §4.2',
  fields: [...masks, subTlvs(aslaSubTlvs)],
  summary,
  fold: true,
  check,
});

export const applicationSrlg = tlv({
  in: [topLevel],
  type: 238,
  name: 'application-srlg',
  label: 'Application SRLG',
  reference: 'RFC 9479 §4.3',
  pdus: LSP,
  fields: [srlgNeighbor, ...masks, sizedSubTlvs(srlgSubTlvs), srlgValues],
  summary,
  check(record, reader) {
    check(record, reader);
    const types = record.subTlvs.map((each) => each.type);
    if (types.length === 0 || new Set(types).size < types.length) {
      reader.reject(
        record,
        invalidValue,
        'The link needs at least one identifier, and each kind at most once',
        reader.reference,
      );
    }
  },
});
