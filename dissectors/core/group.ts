/** What TLVs and entries have in common: a row of their own above the rows of their fields. */
import type { Hostnames } from './ids.js';
import type { Reader } from './reader.js';
import { foldFields, joinFields, type Row, type RowKind } from './rows.js';

export interface Presentation<R> {
  /** The value shown on the group's own row. `parent` is the TLV or entry above. */
  summary?(this: void, record: R, hostnames: Hostnames, parent: never): string;
  /** One row says it all, so the folded view drops the rows of the fields. A lone field always folds. */
  fold?: true;
  /** Repeat the row under the PDU's headline, lowest rank first. */
  highlight?: number;
}

/** Adds the group's row, which owns the bytes from `offset` to the cursor. Returns its index. */
export function openGroup<R>(
  reader: Reader,
  kind: RowKind,
  label: string,
  offset: number,
  style: Presentation<R>,
): number {
  resumeRows(reader);
  const { rows } = reader;
  if (!rows) return -1;
  reader.row(label, offset, '', false, kind);
  reader.depth++;
  if (reader.folds && style.fold && style.summary) {
    reader.paused = rows;
    reader.rows = undefined;
  }
  return rows.length - 1;
}

/** Ends the run of fields that a summary stands for: their bytes go to the group's own row. */
export function resumeRows(reader: Reader): void {
  const { paused } = reader;
  if (!paused) return;
  const group = paused[paused.length - 1];
  group.length = reader.pos - group.offset;
  reader.rows = paused;
  reader.paused = undefined;
}

/** Completes the row. A record that broke off has `problem` in place of a summary, and is never folded. */
export function closeGroup<R>(
  reader: Reader,
  index: number,
  style: Presentation<R>,
  record: R,
  problem?: string,
): void {
  if (problem !== undefined && reader.paused) reader.lacksRows = true;
  resumeRows(reader);
  const { rows } = reader;
  if (!rows) return;
  const row = rows[index];
  reader.depth = row.depth;
  row.end = Math.min(reader.pos, reader.captured);
  if (problem !== undefined) {
    row.value = problem;
    return;
  }
  row.highlight = style.highlight ?? 0;
  const lone = rows.length === index + 2 && rows[index + 1].kind === 'field';
  if (lone && reader.folds) {
    const { length, value } = rows[index + 1];
    rows.pop();
    row.length += length;
    row.value = value;
  } else if (!style.summary && (lone || style.fold)) {
    const own = (below: Row): boolean => below.kind === 'field' && below.depth === row.depth + 1;
    row.value = joinFields(reader.folds ? foldFields(rows, index) : rows.slice(index + 1).filter(own));
  }
  if (style.summary) row.value = style.summary(record, reader.hostnames, reader.parent as never);
}
