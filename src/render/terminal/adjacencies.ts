/** The adjacencies, for a person and as CSV. */
import { counted } from '../../../dissectors/core/text.js';
import type { Output } from '../../io/output.js';
import type { AdjacencyRow } from '../../library/adjacencies.js';
import { ATTRIBUTES } from '../../network/adjacency/attributes.js';
import { distinct, groupBy } from '../../util/collections.js';
import { printable } from '../../util/escape.js';
import { routerOf } from './findings.js';
import { hanging, type Style } from './style.js';
import { printTable, type TableData } from './table.js';

const HEAD = ['Router', 'Neighbor', 'Link', 'Level', 'State', 'Since'];
const LABELS = distinct(ATTRIBUTES.map(({ label }) => label));
/** In a narrower terminal, the reasons stand below the table. */
const WIDE = 130;

function cellsOf(
  { routers, link, levels, state, since }: AdjacencyRow,
  timeOf: (iso: string) => string,
): string[] {
  const [router, neighbor = ''] = routers.map(routerOf);
  return [router, neighbor, link ?? '', levels.join(', '), state, since ? timeOf(since) : ''];
}

export function adjacenciesCsv(rows: readonly AdjacencyRow[]): TableData {
  return { head: [...HEAD, 'Reason'], rows: rows.map((row) => [...cellsOf(row, String), row.reason ?? '']) };
}

function titleOf({ routers, link, state }: AdjacencyRow): string {
  return printable(`${routers.map(routerOf).join(' - ')}${link ? ` on ${link}` : ''}: ${state}`);
}

function printReason(out: Output, { palette, width }: Style, row: AdjacencyRow): void {
  out.line(hanging('', 0, titleOf(row), width, row.state === 'up' ? palette.bold : palette.warning));
  if (row.reason) out.line(hanging('  ', 2, printable(row.reason), width));
}

function printHellos(out: Output, style: Style, row: AdjacencyRow): void {
  const { hellos, routers } = row;
  printReason(out, style, row);
  const rows = LABELS.filter((label) => hellos.some(({ fields }) => label in fields)).map((label) => [
    label.replace(/^./, (first) => first.toUpperCase()),
    ...hellos.map(({ fields }) => (label in fields ? fields[label] : 'none')),
  ]);
  const frames = ['Frame', ...hellos.map(({ frame }) => String(frame))];
  printTable(out, style, {
    head: ['Last hello', ...hellos.map((_, i) => routerOf(routers[i]))],
    rows: [frames, ...rows],
  });
}

export function printAdjacencies(
  out: Output,
  style: Style,
  rows: readonly AdjacencyRow[],
  isVerbose: boolean,
): void {
  if (rows.length === 0) return out.line('No adjacencies: the input has no hellos.');
  const isWide = style.width >= WIDE;
  const cells = rows.map((row) => [
    ...cellsOf(row, (iso) => iso.slice(11, 19)),
    isWide ? (row.reason ?? '') : '',
  ]);
  printTable(out, style, { head: [...HEAD, 'Reason'], rows: cells });
  for (const row of rows.filter(({ reason }) => isVerbose || (reason && !isWide))) {
    out.newline();
    (isVerbose ? printHellos : printReason)(out, style, row);
  }
  const states = [...groupBy(rows, ({ state }) => state)].map(([state, alike]) => `${alike.length} ${state}`);
  out.line(`\n${counted(rows.length, 'adjacency', 'adjacencies')}: ${states.join(', ')}. Times are UTC.`);
}
