/** What TLVs and entries have in common: a row of their own above the rows of their fields. */
import type { Hostnames } from './ids.js';
import type { Reader } from './reader.js';
import { foldFields, joinFields, type RowKind } from './rows.js';

export interface Presentation<R> {
  /** The value shown on the group's own row. `parent` is the TLV or entry above. */
  summary?(record: R, hostnames: Hostnames, parent: never): string;
  /** One row says it all, so the folded view drops the rows of the fields. A lone field always folds. */
  fold?: true;
  /** Repeat the row under the PDU's headline, lowest rank first. */
  highlight?: number;
}

/** Adds the group's row, which owns the bytes from `offset` to the cursor. Returns its index. */
export function openGroup(reader: Reader, kind: RowKind, label: string, offset: number): number {
  if (!reader.rows) return -1;
  reader.row(label, offset, '', false, kind);
  reader.depth++;
  return reader.rows.length - 1;
}

/** Completes the row. A record that broke off has `problem` in place of a summary, and is never folded. */
export function closeGroup<R>(
  reader: Reader,
  index: number,
  style: Presentation<R>,
  record: R,
  problem?: string,
): void {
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
  const foldable = style.fold ?? lone;
  const folded = foldable && reader.folds ? foldFields(rows, index) : undefined;
  if (style.summary) row.value = style.summary(record, reader.hostnames, reader.parent as never);
  else if (foldable)
    row.value = joinFields(
      folded ??
        rows.slice(index + 1).filter((below) => below.kind === 'field' && below.depth === row.depth + 1),
    );
}
