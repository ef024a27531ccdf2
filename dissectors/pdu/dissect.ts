/** From the bytes of one PDU to its record and rows. */
import { readFields } from '../core/field.js';
import type { Checksum } from '../core/fletcher.js';
import { malformed, truncated } from '../core/generic-rules.js';
import type { DecodeOptions } from '../core/options.js';
import { CUT, Reader, type Span, Stop } from '../core/reader.js';
import type { Tlv, Values } from '../core/record.js';
import type { Row } from '../core/rows.js';
import { skipUndecoded, walk } from '../core/walker.js';
import { topLevel } from '../tlv/registries.js';
import '../tlvs.js';
import { commonHeader } from './common-header.js';
import { isOutOfStep, takeBackStrayTlvs } from './framing.js';
import { checkHeader } from './header-checks.js';
import { PDU_KINDS, type PduKind, type PduName, pduTypeOf } from './headers.js';
import type { Origin, PduRecord, RecordNamed } from './record.js';
import { blankSecrets, findStrayPasswords } from './secrets.js';

export interface Dissection {
  record: PduRecord;
  /** Empty unless the options ask for rows. Together they own every byte of `bytes` exactly once. */
  rows: Row[];
  /** The captured part of the PDU, without link headers or trailers. Passwords are still in it. */
  bytes: Uint8Array;
  /** Where cleartext passwords lie in `bytes`. */
  secrets: Span[];
}

/** The window of the TLVs, now that the header has given the PDU's length. */
function bodyOf(reader: Reader, kind: PduKind): Reader {
  const { pdu, pos, end: onWire } = reader;
  const report = (fault: string): void =>
    reader.report(malformed, `The PDU length is ${pdu.length}, ${fault}`, pdu.lengthOffset, reader.reference);
  if (pdu.length < kind.headerLength) {
    report('less than its own header');
    return reader.window(pdu.captured - pos);
  }
  if (pdu.length > onWire) report(`but the frame holds ${onWire} bytes`);
  pdu.captured = Math.min(pdu.captured, pdu.length);
  return reader.window(pdu.length - pos);
}

/** Reads what follows the common header, and returns the window of the TLVs. */
function readOwnHeader(header: Reader, record: Values, kind: PduKind): Reader {
  readFields(header, kind.fields, record);
  const body = bodyOf(header, kind);
  checkHeader(record as Values & RecordNamed<PduName>, body);
  return body;
}

/**
 * Reads the header of `bytes` into the record of another PDU, of the same kind and length. Returns the header's rows,
 * or undefined if it has a fault.
 */
export function readHeaderAgain(
  bytes: Uint8Array,
  wireLength: number,
  record: PduRecord,
  options: DecodeOptions,
): Row[] | undefined {
  const values = record as Values & PduRecord;
  const reader = Reader.over(bytes, values, options, wireLength);
  const kind = PDU_KINDS[pduTypeOf(bytes)];
  commonHeader.read(reader, values);
  if (kind) readOwnHeader(reader, values, kind);
  return reader.findings.diagnostics.length === 0 ? reader.tree.rows : undefined;
}

/** Returns the reader that got furthest. */
function read(header: Reader, record: Values, tlvs: Tlv[], kind: PduKind | undefined): Reader {
  const { pdu } = header;
  let reader = header;
  try {
    commonHeader.read(header, record);
    if (kind) {
      reader = readOwnHeader(header, record, kind);
      pdu.class = record.lifetime === 0 ? 'purge' : kind.pduClass;
      walk(reader, topLevel, tlvs, record);
      takeBackStrayTlvs(reader, tlvs, kind.headerLength);
    }
  } catch (stop) {
    if (!(stop instanceof Stop)) throw stop;
    if (stop === CUT) {
      const whole = pdu.length > pdu.captured ? ` of ${pdu.length}` : '';
      reader.report(truncated, `Only ${pdu.captured}${whole} bytes were captured`, pdu.captured);
    }
  }
  if (reader === header) record.partial = true;
  // What is left is a header that could not be read, bytes that are no TLVs, or the first octet of a TLV that was cut.
  const undecoded = reader.pos < pdu.captured && skipUndecoded(reader, pdu.captured);
  if (undecoded) record.undecoded = undecoded;
  return reader;
}

/** `wireLength` is how many bytes the frame had for the PDU, of which `bytes` may be only the first. */
export function dissect(
  bytes: Uint8Array,
  wireLength: number,
  origin: Origin,
  options: DecodeOptions,
): Dissection {
  const kind = bytes.length > 4 ? PDU_KINDS[pduTypeOf(bytes)] : undefined;
  const { frame, file, time, link } = origin;
  const pdu = kind?.name ?? 'unknown';
  const level = kind?.level ?? null;
  const values: Values & { frame: number } =
    file === undefined ? { frame, time, link, pdu, level } : { frame, file, time, link, pdu, level };
  const tlvs: Tlv[] = [];
  const reader = read(Reader.over(bytes, values, options, wireLength), values, tlvs, kind);
  const { tree } = reader;
  const { diagnostics, damage, unknowns, secrets } = reader.findings;
  if (tree.incomplete) return dissect(bytes, wireLength, origin, { ...options, rows: 'full' });
  // Only a full reading can tell which TLVs were never sent.
  if (options.only && kind && isOutOfStep(reader, kind.headerLength))
    return dissect(bytes, wireLength, origin, { ...options, only: undefined });
  values.tlvs = tlvs;
  values.diagnostics = diagnostics;

  const record = values as Values & PduRecord;
  const own = reader.pdu.captured < bytes.length ? bytes.subarray(0, reader.pdu.captured) : bytes;
  const result: Dissection = { record, rows: tree.rows, bytes: own, secrets };
  const misread = damage > 0 || unknowns > 0 || record.partial;
  const strays = misread && !options.showSecrets ? findStrayPasswords(own, secrets) : undefined;
  if (!strays?.length) return result;

  // A wrong length can put a password inside another field, so read a copy that no longer has it.
  const checksumStatus = 'checksum' in record ? (record.checksum as Checksum).status : undefined;
  const again = dissect(blankSecrets(bytes, strays), wireLength, origin, { ...options, checksumStatus });
  return { ...again, bytes: own, secrets: [...again.secrets, ...strays] };
}
