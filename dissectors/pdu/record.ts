/** The record of a whole PDU: what `--json` prints on one line. */
import type { Printed } from '../core/printed.js';
import type { Diagnostic, Tlv } from '../core/record.js';
import type { LinkInfo } from '../link/frame.js';
import type { CommonHeader } from './common-header.js';
import type { HeaderOf, PduName } from './headers.js';

export interface Origin {
  /** As Wireshark numbers it. */
  frame: number;
  /** Only when several files are read. */
  file?: string;
  /** ISO 8601 UTC at the file's precision; null where the input has no times. */
  time: string | null;
  link: LinkInfo;
}

interface Body {
  /** Null for a PDU that serves no single level, such as a point-to-point hello. */
  level: 1 | 2 | null;
  tlvs: Tlv[];
  diagnostics: Diagnostic[];
  /** Its specification tells receivers to discard the whole PDU. */
  ignored?: true;
  /** In hex, what follows the point where decoding had to stop. */
  undecoded?: string;
  /** pcapng's comments on the packet, if it has any. */
  comments?: string[];
  /** Only for an LSP that was read from a router's text. */
  printed?: Printed;
}

export type RecordNamed<N extends PduName> = N extends PduName
  ? Origin & Body & CommonHeader & HeaderOf<N> & { pdu: N; partial?: undefined }
  : never;

/** A PDU whose header is cut, damaged or of an unknown type. It has the header fields read so far. */
export type PartialRecord = Origin &
  Body &
  Partial<CommonHeader> & { pdu: PduName | 'unknown'; partial: true };

export type PduRecord = RecordNamed<PduName> | PartialRecord;
export type LspRecord = RecordNamed<'lsp'>;
export type HelloRecord = RecordNamed<'lan-hello' | 'p2p-hello'>;

export function isLsp(record: PduRecord): record is LspRecord {
  return record.pdu === 'lsp' && !record.partial;
}

export function isHello(record: PduRecord): record is HelloRecord {
  return (record.pdu === 'lan-hello' || record.pdu === 'p2p-hello') && !record.partial;
}

/** The ID of the LSP, or of the system that sent any other PDU. */
export function subjectOf(record: PduRecord): string | undefined {
  const { lspId, sourceId } = record as { lspId?: string; sourceId?: string };
  return lspId ?? sourceId;
}

export function servesLevel(record: PduRecord, level: number): boolean {
  return isHello(record) && record.level === null
    ? (record.circuitType & level) !== 0
    : record.level === level;
}

/** For a PDU that is in no frame. */
export function bareOrigin(): Origin {
  return { frame: 1, time: null, link: { type: 'none', vlans: [], tunnels: [] } };
}
