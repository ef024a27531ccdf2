/**
 * Annotated hex and fields, side by side. This is most of the default view's output, so it writes bytes
 * straight into the buffer: cli-table3 lays out a row about a hundred times more slowly.
 */
import type { Repeat } from '../../../dissectors/cache.js';
import type { Span } from '../../../dissectors/core/reader.js';
import type { Diagnostic } from '../../../dissectors/core/record.js';
import { placeDiagnostics, type Row } from '../../../dissectors/core/rows.js';
import type { Output } from '../../io/output.js';
import { putSnippet, type Snippet, snippet } from '../../io/snippet.js';
import { getOrAdd } from '../../util/collections.js';
import { printable } from '../../util/escape.js';
import { MOST_BYTES, putPrintable } from './put-text.js';
import { type Colour, hanging, PLAIN, type Style, wrap } from './style.js';

const [SPACE, NEWLINE] = [0x20, 0x0a];
/** Room for everything on a line but its value. */
const LINE_OVERHEAD = 512;
const OFFSET_DIGITS = 4;
const FILLER_SHOWN = 4;
const MASKED = 256;

/** The two digits of each byte, as one little-endian store; last, those of a masked byte. */
const PAIRS = Uint16Array.from({ length: MASKED + 1 }, (_, byte) =>
  Buffer.from(byte === MASKED ? '**' : byte.toString(16).padStart(2, '0')).readUInt16LE(),
);
const TWO_SPACES = 0x20200000;
/** How much of the buffer is blanked at once. */
const BLANKED = 4096;

const ELLIPSIS = snippet('.. ');

/** A colour's escape sequences, ready to copy. */
interface Tint {
  open: Snippet;
  close: Snippet;
}

function tintOf({ open, close }: Colour): Tint | undefined {
  return open ? { open: snippet(open), close: snippet(close) } : undefined;
}

interface Cell {
  text: Snippet;
  columns: number;
}

/** All of a row that follows from its label, its kind and its place in the tree, ready to copy. */
interface Caption {
  /** The tree's lines and the label. */
  first: Cell;
  /** The tree's lines alone, for where the row continues. */
  further: Cell;
  /** Of the row's bytes. */
  tint: Tint | undefined;
}

function masked(bytes: Uint8Array, secrets: readonly Span[]): Uint16Array {
  const shown = Uint16Array.from(bytes);
  for (const { offset, length } of secrets) shown.fill(MASKED, offset, offset + length);
  return shown;
}

export class FieldTable {
  private readonly perLine: number;
  private readonly bytesColumn: number;
  private readonly bytesWidth: number;
  private readonly fieldColumn: number;
  private readonly valueColumn: number;
  private readonly wide: boolean;
  private readonly dim: Tint | undefined;
  private readonly emphasis: Tint | undefined;
  private readonly heading: Buffer;
  /** By label, then by place in the tree. Labels come from the descriptions, so there are few. */
  private readonly captions = new Map<string, (Caption | undefined)[]>();
  private bytes: Uint8Array = new Uint8Array();
  /** The bytes, with MASKED in place of secrets. */
  private shown: Uint8Array | Uint16Array = this.bytes;
  /** The buffer holds spaces up to here, so padding is only a step forward. */
  private blankUntil = 0;

  constructor(
    private readonly out: Output,
    private readonly style: Style,
  ) {
    const { width, palette } = style;
    this.wide = width >= 100;
    this.dim = tintOf(palette.dim);
    this.emphasis = tintOf(palette.key);
    this.perLine = width < 76 ? 4 : width >= 150 && width < Infinity ? 16 : 8;
    this.bytesColumn = this.wide ? 8 : 7;
    this.bytesWidth = 3 * this.perLine + (this.wide ? 1 : 0);
    this.fieldColumn = this.bytesColumn + this.bytesWidth;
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
    repeat?: Repeat,
  ): void {
    this.bytes = bytes;
    this.shown = secrets.length > 0 ? masked(bytes, secrets) : bytes;
    this.out.bytes(this.heading);
    const problems = diagnostics.length > 0 ? placeDiagnostics(rows, diagnostics) : undefined;
    const firstRepeated = repeat?.firstRow ?? rows.length;
    this.printRows(rows, 0, firstRepeated, problems);
    repeat?.print(this.out, 'table', 0, () => this.printRows(rows, firstRepeated, rows.length, problems));
    if (rows.length === 0) diagnostics.forEach((problem) => this.printProblem(problem));
  }

  /** The row at `to`, if there is one, has to be at the top of the tree. */
  private printRows(
    rows: readonly Row[],
    from: number,
    to: number,
    problems: ReadonlyMap<number, Diagnostic[]> | undefined,
  ): void {
    this.blankUntil = 0;
    // Bit d is set where a later row continues the line of depth d.
    const lines = new Array<number>(to);
    for (let i = to - 1, open = 0; i >= from; i--) {
      const own = 1 << rows[i].depth;
      lines[i] = open & (4 * own - 1);
      open = (open & (own - 1)) | own;
    }
    for (let i = from; i < to; i++) {
      this.printRow(rows[i], lines[i]);
      problems?.get(i)?.forEach((problem) => this.printProblem(problem));
    }
  }

  private printProblem({ severity, rule, message, reference }: Diagnostic): void {
    const { palette, width } = this.style;
    const text = printable(`${severity} ${rule}: ${message} (${reference})`);
    const lead = palette[severity]('!! '.padStart(this.bytesColumn + 3));
    this.out.line(hanging(lead, this.bytesColumn + 3, text, width, palette[severity]));
    this.blankUntil = 0;
  }

  private captionOf(row: Row, lines: number): Caption {
    const { label, depth, kind } = row;
    const look =
      kind === 'tlv' ? 1 : kind === 'undecoded' ? 2 : kind === 'entry' && row.end > row.offset ? 3 : 0;
    // The highest bit of the number tells the depth.
    const place = (((2 << depth) | (lines >> 1)) << 2) | look;
    return this.captions.get(label)?.[place] ?? this.addCaption(row, lines, place);
  }

  private addCaption({ label, depth, kind, offset, end }: Row, lines: number, place: number): Caption {
    const { palette } = this.style;
    const [bar, tee, corner, blank] = this.wide ? ['│  ', '├─ ', '└─ ', '   '] : ['│ ', '├ ', '└ ', '  '];
    const goesOn = Array.from({ length: depth + 1 }, (_, level) => (lines >> (level + 1)) & 1);
    const bars = goesOn.map((on) => (on ? bar : blank));
    const tree = depth === 0 ? '' : bars.slice(0, depth - 1).join('') + (goesOn[depth - 1] ? tee : corner);
    const below = bars.join('').trimEnd();
    const colour = kind === 'undecoded' ? palette.error : kind === 'tlv' ? palette.tlv : PLAIN.dim;
    const paint = kind === 'entry' && end > offset ? palette.bold : colour;
    return (getOrAdd(this.captions, label, () => [])[place] = {
      first: { text: snippet(palette.dim(tree) + paint(label)), columns: tree.length + label.length },
      further: { text: snippet(palette.dim(below)), columns: below.length },
      tint: tintOf(colour),
    });
  }

  private printRow(row: Row, lines: number): void {
    const { perLine, fieldColumn, valueColumn } = this;
    const { width } = this.style;
    const { offset, length } = row;
    const { first, further, tint } = this.captionOf(row, lines);
    const valueStart = Math.max(valueColumn, fieldColumn + first.columns + 1);
    const pieces = width === Infinity ? undefined : this.wrapValue(row.value, valueStart);
    const emphasis = row.highlight > 0 ? this.emphasis : undefined;
    const filler = row.kind === 'padding' && length > perLine && this.isUniform(row);
    const end = offset + (filler ? Math.min(FILLER_SHOWN, perLine - 1) : length);

    const value = pieces ? pieces[0] : row.value;
    let at = this.beginLine(value);
    at = row.end > offset ? this.putOffset(at, offset) : at + OFFSET_DIGITS;
    at = this.putHex(at, offset, Math.min(perLine, end - offset), tint);
    if (filler) putSnippet(this.out.view, at - this.bytesWidth + 3 * (end - offset), ELLIPSIS);
    at = putSnippet(this.out.view, at, first.text);
    this.endLine(at, valueStart - fieldColumn - first.columns, value, emphasis);

    for (let line = 1, from = offset + perLine; from < end || (pieces && line < pieces.length); line++) {
      const piece = pieces?.at(line) ?? '';
      const size = Math.max(0, Math.min(perLine, end - from));
      at = this.putHex(this.beginLine(piece) + OFFSET_DIGITS, from, size, tint);
      from += size;
      if (further.columns === 0 && !piece) at -= this.bytesWidth - 3 * size + 1;
      else at = putSnippet(this.out.view, at, further.text);
      // A word too long for its column, such as a full IPv6 address, starts further left.
      const start = piece ? Math.min(valueColumn, width - piece.length) : 0;
      this.endLine(at, Math.max(1, start - fieldColumn - further.columns), piece, emphasis);
    }
  }

  private beginLine(value: string): number {
    const room = LINE_OVERHEAD + MOST_BYTES * value.length;
    if (this.out.at + room > this.blankUntil) this.blank(room + BLANKED);
    return this.out.at;
  }

  private endLine(at: number, gap: number, value: string, tint: Tint | undefined): void {
    const { out } = this;
    if (value.length > 0) at = this.close(putPrintable(out.buffer, this.open(at + gap, tint), value), tint);
    out.buffer[at] = NEWLINE;
    out.at = at + 1;
  }

  private blank(size: number): void {
    const { out } = this;
    out.reserve(size);
    this.blankUntil = out.at + size;
    out.buffer.fill(SPACE, out.at, this.blankUntil);
  }

  private wrapValue(text: string, valueStart: number): string[] {
    const { width } = this.style;
    let value = printable(text);
    if (valueStart + value.length <= width) return [value];
    const room = width - this.valueColumn;
    const longest = width - this.fieldColumn - 10;
    // Hex data has no spaces to break at.
    if (value.length > longest)
      value = value.replace(new RegExp(`\\S{${longest + 1},}`, 'g'), (word) =>
        word.replace(new RegExp(`.{${room & ~1}}(?=.)`, 'gu'), '$& '),
      );
    const pieces = wrap(value, room, { firstWidth: width - valueStart, atPhrases: true });
    return pieces[0].length > width - valueStart ? ['', ...pieces] : pieces;
  }

  private isUniform({ offset, length }: Row): boolean {
    return this.bytes.subarray(offset, offset + length).every((byte) => byte === this.bytes[offset]);
  }

  private open(at: number, tint: Tint | undefined): number {
    return tint ? putSnippet(this.out.view, at, tint.open) : at;
  }

  private close(at: number, tint: Tint | undefined): number {
    return tint ? putSnippet(this.out.view, at, tint.close) : at;
  }

  private putOffset(at: number, offset: number): number {
    at = this.open(at, this.dim);
    this.out.view.setInt32(at, PAIRS[(offset >> 8) & 0xff] | (PAIRS[offset & 0xff] << 16), true);
    return this.close(at + OFFSET_DIGITS, this.dim);
  }

  /** From after the offset to the field's column. */
  private putHex(at: number, from: number, size: number, tint: Tint | undefined): number {
    at += this.bytesColumn - OFFSET_DIGITS;
    if (size === 0) return at + this.bytesWidth;
    const { shown } = this;
    const { view } = this.out;
    const pairs = PAIRS;
    at = this.open(at, tint);
    for (let i = from; i < from + size; i++, at += 3) view.setInt32(at, pairs[shown[i]] | TWO_SPACES, true);
    return this.close(at - 1, tint) + 1 + this.bytesWidth - 3 * size;
  }
}
