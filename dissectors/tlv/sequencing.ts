/** TLVs that order PDUs and guard them against corruption and replay. */
import { reportIf } from '../core/checks.js';
import { inHex, lspId, octets, readUint, seconds, u16, u32 } from '../core/codecs.js';
import { entries } from '../core/entries.js';
import { custom, field, type RecordOf } from '../core/field.js';
import { checksumField, fletcherHolds } from '../core/fletcher.js';
import { invalidValue, misplacedTlv } from '../core/generic-rules.js';
import { nameOf } from '../core/ids.js';
import { first, titleOf, tlv } from '../core/registry.js';
import { hexNumber, idText } from '../core/text.js';
import { authentication } from './authentication.js';
import { HELLO_OR_SNP, topLevel } from './registries.js';

const LSP_ENTRY_SIZE = 16;

const describedList = entries(
  'entries',
  'LSP',
  [
    field('lifetime', 'Lifetime', seconds),
    field('lspId', 'LSP ID', lspId),
    field('sequence', 'Sequence', inHex(u32)),
    field('checksum', 'Checksum', inHex(u16)),
  ],
  {
    summary: (entry, hostnames) => `${nameOf(entry.lspId, hostnames)} seq ${hexNumber(entry.sequence, 4)}`,
  },
);

type LspList = RecordOf<[typeof describedList]>;

/** SNPs are many, and their lifetimes keep them from repeating. So a whole list that needs no rows is read by hand. */
export function lspEntriesIn(bytes: Uint8Array, from: number, size: number): LspList['entries'] {
  const list: LspList['entries'] = [];
  for (let offset = from; offset < from + size; offset += LSP_ENTRY_SIZE) {
    list.push({
      offset,
      lifetime: readUint(bytes, offset, 2),
      lspId: idText(bytes, offset + 2, 8),
      sequence: readUint(bytes, offset + 10, 4),
      checksum: readUint(bytes, offset + 14, 2),
    });
  }
  return list;
}

const lspList = custom<LspList>(describedList.keys, (reader, record) => {
  const { bytes, pos, end, left, tree, pdu } = reader;
  if (tree.wanted || end > pdu.captured || left % LSP_ENTRY_SIZE !== 0)
    return describedList.read(reader, record);
  record.entries = lspEntriesIn(bytes, pos, left);
  reader.pos = end;
});

export const lspEntries = tlv({
  in: [topLevel],
  type: 9,
  name: 'lsp-entries',
  label: 'LSP Entries',
  reference: 'ISO 10589 §9.10',
  pdus: ['snp'],
  fields: [lspList],
  check: reportIf(
    (record, { pdu: { header } }) =>
      header.pdu === 'fs-psnp' &&
      header.scopeFlag &&
      `An FS-PSNP that says its scope is unsupported carries ${titleOf(record)}`,
    misplacedTlv,
    'RFC 7356 §3.3',
  ),
});

export const extendedSequenceNumber = tlv({
  in: [topLevel],
  type: 11,
  name: 'extended-sequence-number',
  label: 'Extended Sequence',
  reference: 'RFC 7602 §3',
  pdus: HELLO_OR_SNP,
  // 64 bits do not fit a JSON number.
  fields: [field('session', 'Session', octets(8)), field('packet', 'Packet', u32)],
  once: { ignored: 'pdu' },
  check: reportIf(({ session }) => /^0+$/.test(session) && 'The extended session sequence number is 0'),
});

export const optionalChecksum = tlv({
  in: [topLevel],
  type: 12,
  name: 'optional-checksum',
  label: 'Checksum',
  reference: 'RFC 3358 §2',
  pdus: HELLO_OR_SNP,
  fields: [
    checksumField((value, reader) => {
      if (value === 0 || reader.pdu.length > reader.pdu.captured) return 'unverified';
      return fletcherHolds(reader.bytes, 0, reader.pdu.length) ? 'good' : 'bad';
    }),
  ],
  once: { ignored: 'pdu' },
  checkSiblings({ checksum, offset }, reader, siblings) {
    if (checksum.value !== 0 && first(siblings, authentication)?.digest !== undefined)
      reader.report(invalidValue, 'A PDU with an HMAC also has a checksum', offset, 'RFC 3358 §4');
  },
});
