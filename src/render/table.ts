/** Summary tables, for the terminal and as CSV. */
import Table from 'cli-table3';
import type { Output } from '../io/output.js';
import { csvCell, printable } from '../util/escape.js';
import { type Style, wrap } from './style.js';

export type Cell = string | number;

export interface TableData {
  head: string[];
  rows: Cell[][];
}

const GAP = 2;
/** cli-table3 takes time quadratic in the rows, so a longer table is padded directly, to the same layout. */
const MOST_LAID_OUT = 300;
const BORDERS = [
  'top',
  'top-mid',
  'top-left',
  'top-right',
  'bottom',
  'bottom-mid',
  'bottom-left',
  'bottom-right',
  'left',
  'left-mid',
  'mid',
  'mid-mid',
  'right',
  'right-mid',
];
const CHARS = { ...Object.fromEntries(BORDERS.map((name) => [name, ''])), middle: ' '.repeat(GAP) };

function longest(texts: readonly string[]): number {
  return texts.reduce((most, text) => Math.max(most, text.length), 0);
}

/** Narrows the columns that have most to give until the table fits. No word is broken, so it may stay too wide. */
function fitWidths(columns: readonly string[][], width: number): number[] {
  const widths = columns.map(longest);
  let excess = widths.reduce((sum, each) => sum + each + GAP, -GAP) - width;
  if (excess <= 0) return widths;
  const least = columns.map((column) => longest(column.flatMap((text) => text.split(' '))));
  for (; excess > 0; excess--) {
    const slack = widths.map((each, i) => each - least[i]);
    if (Math.max(...slack) === 0) break;
    widths[slack.indexOf(Math.max(...slack))]--;
  }
  return widths;
}

/** Columns that are empty throughout are left out. */
export function printTable(out: Output, style: Style, { head, rows }: TableData): void {
  const used = head.map((_, i) => i).filter((i) => rows.some((row) => row[i] !== ''));
  if (used.length === 0) return;
  const numeric = used.map((i) => rows.every((row) => typeof row[i] === 'number' || row[i] === ''));
  const columns = used.map((i) => [
    head[i],
    ...rows.map((row) => (typeof row[i] === 'number' ? String(row[i]) : printable(row[i]))),
  ]);
  const widths = fitWidths(columns, style.width);

  if (rows.length > MOST_LAID_OUT) {
    for (let row = 0; row <= rows.length; row++) {
      const cells = columns.map((column, i) => wrap(column[row], widths[i]));
      for (let line = 0; cells.some((cell) => line < cell.length); line++) {
        const padded = cells.map((cell, i) =>
          (cell.at(line) ?? '')[numeric[i] ? 'padStart' : 'padEnd'](widths[i]),
        );
        const text = padded.join(CHARS.middle).trimEnd();
        out.line(row === 0 ? style.palette.bold(text) : text);
      }
    }
    return;
  }
  const table = new Table({
    chars: CHARS,
    style: { head: [], border: [], 'padding-left': 0, 'padding-right': 0 },
    colAligns: numeric.map((is) => (is ? 'right' : 'left')),
  });
  for (let row = 0; row <= rows.length; row++)
    table.push(columns.map((column, i) => wrap(column[row], widths[i]).join('\n')));
  const headLines = Math.max(...columns.map((column, i) => wrap(column[0], widths[i]).length));
  for (const [i, line] of table.toString().split('\n').entries())
    out.line(i < headLines ? style.palette.bold(line.trimEnd()) : line.trimEnd());
}

export function printCsv(out: Output, { head, rows }: TableData): void {
  for (const row of [head, ...rows]) out.write(`${row.map(csvCell).join(',')}\r\n`);
}
