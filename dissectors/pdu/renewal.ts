/** LSPs and SNPs repeat with other numbers in them. This reads the new numbers into the record of an earlier copy. */
import { readUint } from '../core/codecs.js';
import { fletcherHolds } from '../core/fletcher.js';
import type { DecodeOptions } from '../core/options.js';
import { is } from '../core/registry.js';
import type { Row } from '../core/rows.js';
import { lspEntries, lspEntriesIn, optionalChecksum } from '../tlv/sequencing.js';
import { type Dissection, readHeaderAgain } from './dissect.js';
import { isOrdinarySequence } from './header-checks.js';
import { CHECKSUM_OFFSET, LSP_HEADER_LENGTH, LSP_ID_OFFSET, PDU_KINDS, pduTypeOf } from './headers.js';
import { isLsp, type LspRecord, type PduRecord } from './record.js';
import { findStrayPasswords } from './secrets.js';

/** Offsets in an LSP. */
const [LIFETIME, SEQUENCE, LSP_BITS] = [10, 20, 26];
const NO_ROWS: readonly Row[] = [];

/** The start and end of each run of bytes that two copies of a PDU have in common. */
export type Ranges = readonly number[];

/** What may differ between two copies: an LSP's lifetime, sequence number and checksum, or an SNP's entries. */
export type Varying = 'nothing' | 'header' | 'entries';

export function varyingIn(frame: Uint8Array, at: number, size: number): Varying {
  const name = PDU_KINDS[pduTypeOf(frame, at)]?.name;
  if (name === 'csnp' || name === 'psnp') return 'entries';
  const isLive = name === 'lsp' && size >= LSP_HEADER_LENGTH && readUint(frame, at + LIFETIME, 2) > 0;
  return isLive ? 'header' : 'nothing';
}

/** A digest covers an LSP's sequence number (RFC 5304 §2), so with keys that has to repeat too. */
export function rangesOfLsp(size: number, { verify }: DecodeOptions): Ranges {
  return [0, LIFETIME, LSP_ID_OFFSET, verify ? CHECKSUM_OFFSET : SEQUENCE, LSP_BITS, size];
}

function hasPasswordInHeader(bytes: Uint8Array): boolean {
  return findStrayPasswords(bytes, [], LSP_HEADER_LENGTH).length > 0;
}

/** Undefined unless the rest of the PDU would read the same after other numbers. */
export function fixedRangesOf(
  { record, bytes }: Dissection,
  size: number,
  options: DecodeOptions,
): Ranges | undefined {
  const { tlvs, diagnostics } = record;
  if (record.undecoded !== undefined || record.partial) return undefined;
  if (isLsp(record)) {
    const isSound =
      diagnostics.every(({ offset }) => offset >= LSP_HEADER_LENGTH) && !hasPasswordInHeader(bytes);
    return isSound && tlvs.every(({ type }) => type !== optionalChecksum.type)
      ? rangesOfLsp(size, options)
      : undefined;
  }
  if (diagnostics.length > 0 || !tlvs.every((tlv) => is(tlv, lspEntries))) return undefined;
  return [0, ...tlvs.flatMap(({ offset, length }) => [offset + 2, offset + 2 + length]), size];
}

/** For the usual case, in which the new header has nothing to report. */
function renumber(record: LspRecord, bytes: Uint8Array): boolean {
  const sequence = readUint(bytes, SEQUENCE, 4);
  const value = readUint(bytes, CHECKSUM_OFFSET, 2);
  const isGood =
    record.checksum.status === 'good' && value !== 0 && fletcherHolds(bytes, LSP_ID_OFFSET, bytes.length);
  if (!isGood || !isOrdinarySequence(sequence)) return false;
  record.lifetime = readUint(bytes, LIFETIME, 2);
  record.sequence = sequence;
  record.checksum = { value, status: 'good' };
  return true;
}

/** Returns the rows of an LSP's header, or undefined for a PDU that has to be decoded anew. SNPs get no rows. */
export function renew(
  record: PduRecord,
  bytes: Uint8Array,
  wireLength: number,
  options: DecodeOptions,
): readonly Row[] | undefined {
  if (!isLsp(record)) {
    record.tlvs = record.tlvs.map(({ type, name, offset, length }) => ({
      type,
      name,
      offset,
      length,
      entries: lspEntriesIn(bytes, offset + 2, length),
    }));
    return NO_ROWS;
  }
  if (hasPasswordInHeader(bytes)) return undefined;
  return !options.rows && renumber(record, bytes)
    ? NO_ROWS
    : readHeaderAgain(bytes, wireLength, record, options);
}
