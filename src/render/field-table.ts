/**
 * Annotated hex and fields, side by side. This is most of the default view's output, so it writes bytes
 * straight into the buffer: cli-table3 lays out a row about a hundred times more slowly.
 */
import type { Span } from '../../dissectors/core/reader.js';
import type { Diagnostic } from '../../dissectors/core/record.js';
import { placeDiagnostics, type Row } from '../../dissectors/core/rows.js';
import type { Output } from '../io/output.js';
import { printable } from '../util/escape.js';
import { type Colour, hanging, type Style, wrap } from './style.js';

const DIGITS = Buffer.from('0123456789abcdef');
const [SPACE, NEWLINE, STAR] = [0x20, 0x0a, 0x2a];
/** Room for everything on a line but its label and value. */
const LINE_OVERHEAD = 512;
const FILLER_SHOWN = 4;

interface Branch {
  bytes: Buffer;
  columns: number;
}

export function isSecret(secrets: readonly Span[], at: number): boolean {
  return secrets.some(({ offset, length }) => at >= offset && at < offset + length);
}

/** Copies ASCII to `at` and returns the position after it, or -1 if the text has anything else. */
function putAscii(buffer: Buffer, at: number, text: string): number {
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code < SPACE || code > 0x7e) return -1;
    buffer[at++] = code;
  }
  return at;
}

function putBytes(buffer: Buffer, at: number, bytes: Uint8Array): number {
  for (let i = 0; i < bytes.length; i++) buffer[at++] = bytes[i];
  return at;
}

function putSpaces(buffer: Buffer, at: number, count: number): number {
  for (const end = at + count; at < end; at++) buffer[at] = SPACE;
  return at;
}

export class FieldTable {
  private readonly perLine: number;
  private readonly bytesColumn: number;
  private readonly fieldColumn: number;
  private readonly valueColumn: number;
  private readonly wide: boolean;
  private readonly coloured: boolean;
  private readonly heading: Buffer;
  private readonly branches = new Map<number, Branch>();
  private bytes: Uint8Array = new Uint8Array();
  private secrets: readonly Span[] = [];

  constructor(
    private readonly out: Output,
    private readonly style: Style,
  ) {
    const { width, palette } = style;
    this.wide = width >= 100;
    this.coloured = palette.dim.open !== '';
    this.perLine = width < 76 ? 4 : width >= 150 && width < Infinity ? 16 : 8;
    this.bytesColumn = this.wide ? 8 : 7;
    this.fieldColumn = this.bytesColumn + 3 * this.perLine + (this.wide ? 1 : 0);
    this.valueColumn = this.fieldColumn + (this.wide ? 32 : 25);
    const heading = ('Offset'.padEnd(this.bytesColumn) + 'Bytes').padEnd(this.fieldColumn) + 'Field';
    this.heading = Buffer.from(`${palette.dim(`${heading.padEnd(this.valueColumn)}Value`)}\n`);
  }

  /** `secrets` are the bytes to mask. */
  print(
    rows: readonly Row[],
    bytes: Uint8Array,
    secrets: readonly Span[],
    diagnostics: readonly Diagnostic[],
  ): void {
    this.bytes = bytes;
    this.secrets = secrets;
    this.out.bytes(this.heading);
    const problems = placeDiagnostics(rows, diagnostics);
    // Bit d is set where a later row continues the line of depth d.
    const lines = new Array<number>(rows.length);
    for (let i = rows.length - 1, open = 0; i >= 0; i--) {
      const own = 1 << rows[i].depth;
      lines[i] = open & (4 * own - 1);
      open = (open & (own - 1)) | own;
    }
    for (let i = 0; i < rows.length; i++) {
      this.printRow(rows[i], lines[i]);
      if (problems.size > 0) for (const problem of problems.get(i) ?? []) this.printProblem(problem);
    }
    if (rows.length === 0) for (const problem of diagnostics) this.printProblem(problem);
  }

  private printProblem({ severity, rule, message, reference }: Diagnostic): void {
    const { palette, width } = this.style;
    const text = printable(`${severity} ${rule}: ${message} (${reference})`);
    const lead = palette[severity]('!! '.padStart(this.bytesColumn + 3));
    this.out.line(hanging(lead, this.bytesColumn + 3, text, width, palette[severity]));
  }

  /** The tree's lines before a label, or on a line that continues a row. */
  private branch(depth: number, lines: number, continued: boolean): Branch {
    const key = (lines << 6) | (depth << 1) | Number(continued);
    let branch = this.branches.get(key);
    if (!branch) {
      const [bar, tee, corner, blank] = this.wide ? ['│  ', '├─ ', '└─ ', '   '] : ['│ ', '├ ', '└ ', '  '];
      let text = '';
      for (let level = 1; level <= depth + Number(continued); level++) {
        const goesOn = (lines >> level) & 1;
        text += level === depth && !continued ? (goesOn ? tee : corner) : goesOn ? bar : blank;
      }
      if (continued) text = text.trimEnd();
      this.branches.set(
        key,
        (branch = { bytes: Buffer.from(this.style.palette.dim(text)), columns: text.length }),
      );
    }
    return branch;
  }

  private printRow(row: Row, lines: number): void {
    const { out, perLine, fieldColumn, valueColumn } = this;
    const { palette, width } = this.style;
    const head = this.branch(row.depth, lines, false);
    const labelEnd = fieldColumn + head.columns + row.label.length;
    const valueStart = Math.max(valueColumn, labelEnd + 1);
    const filler = row.kind === 'padding' && row.length > perLine && this.isUniform(row);
    const shown = filler ? Math.min(FILLER_SHOWN, perLine - 1) : row.length;
    // Escaping can only lengthen a value, and only a terminal needs to know by how much.
    const pieces = width === Infinity ? undefined : this.wrapValue(printable(row.value), valueStart);
    const count = Math.max(Math.ceil(shown / perLine), pieces?.length ?? 1);
    const tint = row.kind === 'undecoded' ? palette.error : row.kind === 'tlv' ? palette.tlv : undefined;

    for (let line = 0; line < count; line++) {
      const value = pieces ? (pieces.at(line) ?? '') : line === 0 ? row.value : '';
      out.reserve(LINE_OVERHEAD + row.label.length + 6 * value.length);
      const { buffer } = out;
      const from = row.offset + line * perLine;
      const size = Math.max(0, Math.min(perLine, row.offset + shown - from));
      let at =
        line === 0 && row.end > row.offset
          ? this.putOffset(out.at, row.offset)
          : putSpaces(buffer, out.at, 4);
      at = this.putHex(putSpaces(buffer, at, this.bytesColumn - 4), from, size, tint);
      if (filler && line === 0) at = putAscii(buffer, at, '.. ');
      const branch = line === 0 ? head : this.branch(row.depth, lines, true);
      let column = this.bytesColumn + 3 * (size + (filler && line === 0 ? 1 : 0));
      if (line === 0 || branch.columns > 0 || value) {
        at = putBytes(buffer, putSpaces(buffer, at, fieldColumn - column), branch.bytes);
        column = fieldColumn + branch.columns;
      } else {
        at--;
      }
      if (line === 0) {
        at = this.putText(
          at,
          row.label,
          tint ?? (row.kind === 'entry' && row.end > row.offset ? palette.bold : undefined),
        );
        column = labelEnd;
      }
      if (value) {
        // A word too long for its column, such as a full IPv6 address, starts further left.
        const start =
          line === 0 ? valueStart : Math.max(column + 1, Math.min(valueColumn, width - value.length));
        at = this.putText(
          putSpaces(buffer, at, start - column),
          value,
          row.highlight > 0 ? palette.key : undefined,
        );
      }
      buffer[at] = NEWLINE;
      out.at = at + 1;
    }
  }

  private wrapValue(value: string, valueStart: number): string[] {
    const { width } = this.style;
    const room = width - this.valueColumn;
    const longest = width - this.fieldColumn - 10;
    // Hex data has no spaces to break at.
    if (value.length > longest)
      value = value.replace(new RegExp(`\\S{${longest + 1},}`, 'g'), (word) =>
        word.replace(new RegExp(`.{${room & ~1}}(?=.)`, 'gu'), '$& '),
      );
    const pieces = wrap(value, room, width - valueStart, true);
    return pieces[0].length > width - valueStart ? ['', ...pieces] : pieces;
  }

  private isUniform({ offset, length }: Row): boolean {
    return this.bytes.subarray(offset, offset + length).every((byte) => byte === this.bytes[offset]);
  }

  private open(at: number, tint: Colour | undefined): number {
    return tint && this.coloured ? at + this.out.buffer.write(tint.open, at, 'latin1') : at;
  }

  private close(at: number, tint: Colour | undefined): number {
    return tint && this.coloured ? at + this.out.buffer.write(tint.close, at, 'latin1') : at;
  }

  private putOffset(at: number, offset: number): number {
    const { buffer } = this.out;
    at = this.open(at, this.style.palette.dim);
    for (let shift = 12; shift >= 0; shift -= 4) buffer[at++] = DIGITS[(offset >> shift) & 15];
    return this.close(at, this.style.palette.dim);
  }

  private putHex(at: number, from: number, size: number, tint: Colour | undefined): number {
    const { buffer } = this.out;
    const { bytes, secrets } = this;
    at = this.open(at, tint);
    for (let i = from; i < from + size; i++, at += 3) {
      const hidden = secrets.length > 0 && isSecret(secrets, i);
      buffer[at] = hidden ? STAR : DIGITS[bytes[i] >> 4];
      buffer[at + 1] = hidden ? STAR : DIGITS[bytes[i] & 15];
      buffer[at + 2] = SPACE;
    }
    if (!tint || !this.coloured || size === 0) return this.close(at, tint);
    return putSpaces(buffer, this.close(at - 1, tint), 1);
  }

  private putText(at: number, text: string, tint: Colour | undefined): number {
    const { buffer } = this.out;
    at = this.open(at, tint);
    const end = putAscii(buffer, at, text);
    return this.close(end < 0 ? at + buffer.write(printable(text), at) : end, tint);
  }
}
