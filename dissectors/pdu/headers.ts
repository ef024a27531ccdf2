/** The fixed headers of every PDU type (ISO 10589 §9, RFC 7356 §3, RFC 7176 §3). */
import { bits } from '../core/bits.js';
import {
  type Codec,
  inHex,
  inUnits,
  lowBits,
  lspId,
  named,
  nodeId,
  octets,
  seconds,
  systemId,
  u16,
  u32,
  u8,
} from '../core/codecs.js';
import { custom, field, type Field, readValue, type RecordOf } from '../core/field.js';
import { checksumField, fletcherHolds, storeFletcher } from '../core/fletcher.js';
import type { PduClass } from '../core/reader.js';
import { hexText, idText } from '../core/text.js';
import { circuitTypeCode } from '../tlv/common.js';

export const LSP_HEADER_LENGTH = 27;
export const LSP_ID_OFFSET = 12;
export const CHECKSUM_OFFSET = 24;

export function renewLspChecksum(lsp: Uint8Array): void {
  storeFletcher(lsp, LSP_ID_OFFSET, CHECKSUM_OFFSET);
}

const inBytes = inUnits(u16, 'bytes');

const pduLength = custom<{ pduLength: number }>(
  [{ key: 'pduLength', label: 'PDU length', type: 'integer' }],
  (reader, record) => {
    reader.pdu.lengthOffset = reader.pos;
    reader.pdu.length = record.pduLength = readValue(reader, 'PDU length', inBytes);
  },
);

const lifetime = field('lifetime', 'Lifetime', seconds);
const sequence = field('sequence', 'Sequence', inHex(u32));

const checksum = checksumField((value, reader, record: { lifetime: number }) => {
  // Purges carry a zero or a real checksum, depending on the sender (RFC 3719 §7).
  if (record.lifetime === 0) return 'unverified';
  if (value === 0) return 'bad';
  if (reader.pdu.length > reader.pdu.captured || reader.pdu.length < reader.pos) return 'unverified';
  return fletcherHolds(reader.bytes, LSP_ID_OFFSET, reader.pdu.length) ? 'good' : 'bad';
});

const isType = [0x03, named(u8, { 1: 'level 1', 3: 'level 2' }, () => 'unused')] as const;

const hello = [
  bits('Circuit type', 1, { numbers: { circuitType: [0x03, circuitTypeCode] } }),
  field('sourceId', 'Source ID', systemId),
  field('holdingTime', 'Holding time', seconds),
  pduLength,
] as const;

const snp = [pduLength, field('sourceId', 'Source ID', nodeId)] as const;

function range(id: Codec<string>): [Field<{ startLspId: string }>, Field<{ endLspId: string }>] {
  return [field('startLspId', 'First LSP ID', id), field('endLspId', 'Last LSP ID', id)];
}

/** RFC 7356 §3.1: a system ID and a 16-bit number, with no pseudonode octet. */
const extendedLspId: Codec<string> = {
  ...lspId,
  read: (bytes, at) => `${idText(bytes, at, 6)}-${hexText(bytes, at + 6, 2)}`,
};

const mtuTest = [
  pduLength,
  field('probeId', 'Probe ID', octets(6)),
  field('sourceId', 'Probe source', systemId),
  field('ackSourceId', 'Ack source', systemId),
] as const;

export const HEADERS = {
  'lan-hello': [...hello, field('priority', 'Priority', lowBits(u8, 0x7f)), field('lanId', 'LAN ID', nodeId)],
  'p2p-hello': [...hello, field('localCircuitId', 'Local circuit', u8)],
  lsp: [
    pduLength,
    lifetime,
    field('lspId', 'LSP ID', lspId),
    sequence,
    checksum,
    bits('IS type', 1, {
      numbers: { isType },
      flags: {
        partitionRepair: 0x80,
        attachedError: 0x40,
        attachedExpense: 0x20,
        attachedDelay: 0x10,
        attached: 0x08,
        overload: 0x04,
      },
    }),
  ],
  csnp: [...snp, ...range(lspId)],
  psnp: snp,
  'fs-lsp': [
    pduLength,
    lifetime,
    field('lspId', 'LSP ID', extendedLspId),
    sequence,
    checksum,
    bits('IS type', 1, { numbers: { isType }, flags: { overload: 0x04 } }),
  ],
  'fs-csnp': [...snp, ...range(extendedLspId)],
  'fs-psnp': snp,
  'mtu-probe': mtuTest,
  'mtu-ack': mtuTest,
} as const;

export type PduName = keyof typeof HEADERS;
export type HeaderOf<N extends PduName> = RecordOf<(typeof HEADERS)[N]>;

export interface PduKind {
  name: PduName;
  title: string;
  level: 1 | 2 | null;
  headerLength: number;
  /** Undefined where IANA's registry does not say which TLVs belong. */
  pduClass: PduClass | undefined;
  fields: readonly Field[];
}

function kind(
  name: PduName,
  title: string,
  level: 1 | 2 | null,
  headerLength: number,
  pduClass?: PduClass,
): PduKind {
  return { name, title, level, headerLength, pduClass, fields: HEADERS[name] };
}

/** Of the PDU that starts at `at`. */
export function pduTypeOf(bytes: Uint8Array, at = 0): number {
  return bytes[at + 4] & 0x1f;
}

export const PDU_KINDS: Readonly<Record<number, PduKind | undefined>> = {
  10: kind('fs-lsp', 'FS-LSP', null, 27, 'lsp'),
  11: kind('fs-csnp', 'FS-CSNP', null, 33, 'snp'),
  12: kind('fs-psnp', 'FS-PSNP', null, 17, 'snp'),
  15: kind('lan-hello', 'L1 LAN hello', 1, 27, 'hello'),
  16: kind('lan-hello', 'L2 LAN hello', 2, 27, 'hello'),
  17: kind('p2p-hello', 'P2P hello', null, 20, 'hello'),
  18: kind('lsp', 'L1 LSP', 1, 27, 'lsp'),
  20: kind('lsp', 'L2 LSP', 2, 27, 'lsp'),
  23: kind('mtu-probe', 'MTU probe', null, 28),
  24: kind('csnp', 'L1 CSNP', 1, 33, 'snp'),
  25: kind('csnp', 'L2 CSNP', 2, 33, 'snp'),
  26: kind('psnp', 'L1 PSNP', 1, 17, 'snp'),
  27: kind('psnp', 'L2 PSNP', 2, 17, 'snp'),
  28: kind('mtu-ack', 'MTU ack', null, 28),
};
