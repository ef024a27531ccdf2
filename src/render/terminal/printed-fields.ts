/** The fields of an LSP that a router printed, beside the lines that they come from. It has no bytes to show. */
import { lacks, lineAt, type PrintedFrame } from '../../../dissectors/core/printed.js';
import type { Diagnostic } from '../../../dissectors/core/record.js';
import { placeDiagnostics, type Row } from '../../../dissectors/core/rows.js';
import type { Output } from '../../io/output.js';
import { printable } from '../../util/escape.js';
import { hanging, type Style } from './style.js';

const LINE_WIDTH = 8;

/** Lengths and the fixed header are the rebuilder's, not the router's. */
function isPrinted({ kind, depth, label }: Row, text: PrintedFrame): boolean {
  if (kind !== 'field') return true;
  if (depth > 0) return !/length$|^Reserved|^Control|^SID\/Label|^Optional/i.test(label);
  if (label === 'PDU length') return false;
  return (
    ['LSP ID', 'Lifetime', 'Sequence'].includes(label) || (label === 'Checksum' && !lacks(text, 'checksum'))
  );
}

export function printFields(
  out: Output,
  { palette, width }: Style,
  text: PrintedFrame,
  rows: readonly Row[],
  diagnostics: readonly Diagnostic[],
): void {
  const column = LINE_WIDTH + (width < 100 ? 26 : 32);
  const problems = placeDiagnostics(rows, diagnostics);
  out.line(palette.dim(`${`${'Line'.padEnd(LINE_WIDTH)}Field`.padEnd(column)}Value`));
  let before = 0;
  rows.forEach((row, i) => {
    if (isPrinted(row, text)) {
      const line = row.end > row.offset ? lineAt(text, row.offset) : before;
      const place = (line === before ? '' : String(line)).padEnd(LINE_WIDTH);
      const label = `${'  '.repeat(row.depth)}${row.label} `.padEnd(column - LINE_WIDTH);
      const value = row.kind === 'tlv' && /^\d+ bytes?$/.test(row.value) ? '' : printable(row.value);
      const lead = palette.dim(place) + (row.kind === 'tlv' ? palette.tlv(label) : label);
      out.line(hanging(lead, place.length + label.length, value, width).trimEnd());
      before = line;
    }
    for (const { severity, rule, message, reference } of problems.get(i) ?? []) {
      const problem = printable(`${severity} ${rule}: ${message} (${reference})`);
      out.line(
        hanging(
          palette[severity]('!! '.padStart(LINE_WIDTH + 3)),
          LINE_WIDTH + 3,
          problem,
          width,
          palette[severity],
        ),
      );
    }
  });
}
