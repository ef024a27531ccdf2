/** What the fixed header of a PDU can get wrong, though it fits its layout. */
import { discardedPdu, invalidHeader, noEffect } from '../core/generic-rules.js';
import { isPseudonode } from '../core/ids.js';
import type { Reader } from '../core/reader.js';
import type { PduName } from './headers.js';
import type { RecordNamed } from './record.js';

/** Offsets in the PDU. */
const [SCOPE, CIRCUIT_TYPE, FIRST_LSP_ID, SEQUENCE, LSP_BITS] = [7, 8, 17, 20, 26];
const [LEVEL_1_ONLY, LEVEL_2] = [1, 3];
const LAST_SEQUENCE = 0xffffffff;

function checkCircuitType(
  { circuitType, level }: RecordNamed<'lan-hello' | 'p2p-hello'>,
  reader: Reader,
): void {
  if (circuitType === 0) {
    reader.refuse(
      discardedPdu,
      'Circuit type 0 is reserved, so receivers discard the hello',
      CIRCUIT_TYPE,
      'ISO 10589 §9.5',
    );
  } else if (level && !(circuitType & level)) {
    const message = `A level-${level} hello has a circuit type of level ${circuitType} only`;
    reader.report(invalidHeader, message, CIRCUIT_TYPE, level === 1 ? 'ISO 10589 §9.5' : 'ISO 10589 §9.6');
  }
}

export function isOrdinarySequence(sequence: number): boolean {
  return sequence !== 0 && sequence !== LAST_SEQUENCE;
}

function checkSequence(sequence: number, reader: Reader): void {
  if (isOrdinarySequence(sequence)) return;
  const message =
    sequence === 0
      ? 'A live LSP has sequence number 0, which is reserved; the first is 1'
      : 'An LSP has the last sequence number, so its router must stop until it has expired';
  reader.report(invalidHeader, message, SEQUENCE, 'ISO 10589 §7.3.16.1');
}

function checkRouterBits({ isType, level, flags }: RecordNamed<'lsp'>, reader: Reader): void {
  const report = (message: string, section: string): void =>
    reader.report(invalidHeader, message, LSP_BITS, `ISO 10589 §${section}`);
  const otherMetric = flags.attachedDelay
    ? 'delay'
    : flags.attachedExpense
      ? 'expense'
      : flags.attachedError && 'error';
  if (isType === LEVEL_1_ONLY) {
    if (level === 2) report('A level-2 LSP has an IS type of level 1 only', '9.9');
    else if (flags.attached || otherMetric)
      report(
        'The attached bit is set, so the area sends its default traffic here, but the IS type is level 1 only',
        '7.2.9.2',
      );
    else if (flags.partitionRepair)
      report('The partition repair bit is set, but the IS type is level 1 only', '7.2.10');
    return;
  }
  if (isType !== LEVEL_2)
    report(`IS type ${isType} is not defined; a level-${level} LSP has ${level === 1 ? '1 or 3' : 3}`, '9.8');
  if (level === 1 && otherMetric && !flags.attached) {
    const message = `The attached bit is set for the ${otherMetric} metric and not for the default metric, so it gives no default route`;
    reader.report(noEffect, message, LSP_BITS, 'ISO 10589 §9.8');
  }
}

function checkLsp(record: RecordNamed<'lsp' | 'fs-lsp'>, reader: Reader): void {
  // A purge only names an LSP, and routers fill the rest of its header as they like.
  if (record.lifetime === 0) return;
  checkSequence(record.sequence, reader);
  // The bits count only in a router's fragment 0 (ISO 10589 §7.2.5). FRR copies them to its pseudonodes.
  if (record.pdu !== 'lsp' || !record.lspId.endsWith('-00')) return;
  if (!isPseudonode(record.lspId)) checkRouterBits(record, reader);
  else if (record.flags.overload)
    reader.report(
      noEffect,
      "Receivers ignore the overload bit in a pseudonode's LSP",
      LSP_BITS,
      'RFC 3719 §12',
    );
}

export function checkHeader(record: RecordNamed<PduName>, reader: Reader): void {
  if (record.scope === 0)
    reader.refuse(
      discardedPdu,
      'Flooding scope 0 is reserved, so receivers discard the PDU',
      SCOPE,
      `RFC 7356 §3.${record.pduType - 9}`,
    );
  switch (record.pdu) {
    case 'lsp':
    case 'fs-lsp':
      return checkLsp(record, reader);
    case 'lan-hello':
    case 'p2p-hello':
      return checkCircuitType(record, reader);
    case 'csnp':
    case 'fs-csnp':
      if (record.startLspId > record.endLspId)
        reader.report(
          invalidHeader,
          'The range of LSP IDs ends before it starts',
          FIRST_LSP_ID,
          'ISO 10589 §9.10',
        );
      return;
    default:
  }
}
