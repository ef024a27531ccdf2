/** The eight octets that start every PDU. */
import { custom, type Key } from '../core/field.js';
import { invalidValue } from '../core/generic-rules.js';
import { closeGroup, openGroup } from '../core/group.js';
import type { Reader } from '../core/reader.js';
import { hexNumber } from '../core/text.js';
import { scopeCode } from '../tlv/common.js';
import { PDU_KINDS, pduTypeOf } from './headers.js';

export const DISCRIMINATOR = 0x83;
const FIRST_EXTENDED_SCOPE = 64;

export interface CommonHeader {
  pduType: number;
  maxAreaAddresses?: number;
  scope?: number;
  scopeName?: string;
  /** The top bit beside the scope: priority in an FS-LSP, "scope unsupported" in an FS-PSNP. */
  scopeFlag?: boolean;
}

const KEYS: Key[] = [
  { key: 'pduType', label: 'PDU type', type: 'integer' },
  { key: 'maxAreaAddresses', label: 'Maximum area addresses', type: 'integer' },
  { key: 'scope', label: 'Flooding scope', type: 'integer' },
  { key: 'scopeName', label: 'Flooding scope, by name', type: 'string' },
  { key: 'scopeFlag', label: 'Priority in an FS-LSP, scope unsupported in an FS-PSNP', type: 'boolean' },
];

function addRows(reader: Reader, header: CommonHeader): void {
  const { bytes } = reader;
  const title = PDU_KINDS[header.pduType]?.title ?? 'unknown';
  const scope =
    header.scopeName && `${header.scope} (${header.scopeName})${header.scopeFlag ? ', flag set' : ''}`;
  const style = { summary: (): string => (scope ? `${title}, scope ${scope}` : title), fold: true } as const;
  reader.pos = 0;
  const index = openGroup(reader, 'entry', 'IS-IS header', 0, style);
  const octets = reader.rows
    ? [
        ['Discriminator', `${hexNumber(bytes[0], 1)} (IS-IS)`],
        ['Header length', `${bytes[1]} bytes`],
        ['Version', String(bytes[2])],
        ['ID length', bytes[3] === 0 ? '0 (6 bytes)' : `${bytes[3]} bytes`],
        ['PDU type', `${header.pduType} (${title})`],
        ['Version', String(bytes[5])],
        ['Reserved', String(bytes[6])],
        scope ? ['Scope', scope] : ['Max areas', bytes[7] === 0 ? '0 (3)' : String(bytes[7])],
      ]
    : [];
  for (const [label, value] of octets) reader.row(label, reader.take(1, label), value);
  reader.pos = 8;
  closeGroup(reader, index, style, header);
}

export const commonHeader = custom<CommonHeader>(KEYS, (reader, header) => {
  const { bytes } = reader;
  if (bytes.length > 0 && bytes[0] !== DISCRIMINATOR) {
    throw reader.damaged(`An IS-IS PDU starts with 0x83, not ${hexNumber(bytes[0], 1)}`, 0);
  }
  reader.take(8, 'The header');
  header.pduType = pduTypeOf(bytes);
  const kind = PDU_KINDS[header.pduType];
  if (kind?.name.startsWith('fs-')) {
    header.scope = bytes[7] & 0x7f;
    header.scopeName = scopeCode.nameOf(header.scope);
    header.scopeFlag = bytes[7] >= 0x80;
    if (header.scope >= FIRST_EXTENDED_SCOPE) reader.pdu.headerField = 2;
  } else {
    header.maxAreaAddresses = bytes[7] || 3;
  }
  if (reader.rows) addRows(reader, header);

  if (bytes[2] !== 1 || bytes[5] !== 1) {
    reader.report(
      invalidValue,
      `The version is ${bytes[2]}.${bytes[5]}, not 1.1`,
      bytes[2] === 1 ? 5 : 2,
      'RFC 3719 §3.3',
    );
  }
  if (!kind) reader.report(invalidValue, `PDU type ${header.pduType} is not assigned`, 4, reader.reference);
  else if (bytes[3] !== 0 && bytes[3] !== 6)
    throw reader.damaged(`The ID length is ${bytes[3]}; routers accept only 0 and 6`, 3);
  else if (bytes[1] !== kind.headerLength)
    reader.damaged(`The header length is ${bytes[1]}, not ${kind.headerLength}`, 1);
});
