/** The link-state database, as tables. */
import { lacks } from '../../../dissectors/core/printed.js';
import { counted, hexNumber } from '../../../dissectors/core/text.js';
import type { Output } from '../../io/output.js';
import type { LsdbDocument } from '../../library/lsdb.js';
import { groupBy } from '../../util/collections.js';
import { printable } from '../../util/escape.js';
import { hanging, type Style } from './style.js';
import { printTable, type TableData } from './table.js';

function flagsOf({ state, flags }: LsdbDocument['lsps'][number]): string {
  if (state !== 'live') return state;
  const metrics = [
    flags.attachedDelay && 'delay',
    flags.attachedExpense && 'expense',
    flags.attachedError && 'error',
  ];
  const unused = metrics.flatMap((metric) => (metric ? `attached-${metric}` : []));
  return [
    flags.attached && 'attached',
    ...unused,
    flags.partitionRepair && 'partition',
    flags.overload && 'overload',
  ]
    .filter(Boolean)
    .join(' ');
}

export function lsdbCsv({ lsps }: LsdbDocument): TableData {
  return {
    head: [
      'level',
      'areas',
      'instance',
      'lspId',
      'hostname',
      'state',
      'sequence',
      'checksum',
      'remainingLifetime',
      'pduLength',
      'attached',
      'overload',
      'frame',
    ],
    rows: lsps.map((lsp) => [
      lsp.level ?? '',
      lsp.areas.join(' '),
      lsp.instance,
      lsp.lspId,
      lsp.hostname ?? '',
      lsp.state,
      lsp.sequence,
      lacks(lsp, 'checksum') ? '' : hexNumber(lsp.checksum.value, 2),
      lsp.remainingLifetime,
      lacks(lsp, 'length') ? '' : lsp.pduLength,
      Number(lsp.flags.attached),
      Number(lsp.flags.overload),
      lsp.frame,
    ]),
  };
}

export function printLsdb(out: Output, style: Style, { time, lsps, missing, refused }: LsdbDocument): void {
  for (const [scope, held] of groupBy(lsps, (lsp) => lsp.scopeTitle)) {
    out.line(style.palette.bold(scope.replace('level', 'Level')));
    const isText = held.every(({ printed }) => printed);
    const rows = held.map((lsp) => [
      lsp.lspName,
      hexNumber(lsp.sequence, 4),
      lacks(lsp, 'checksum') ? '-' : hexNumber(lsp.checksum.value, 2),
      lsp.remainingLifetime,
      lacks(lsp, 'length') ? '-' : lsp.pduLength,
      lsp.printed && !isText ? `line ${lsp.frame}` : lsp.frame,
      flagsOf(lsp),
    ]);
    printTable(out, style, {
      head: ['LSP ID', 'Sequence', 'Checksum', 'Lifetime', 'Length', isText ? 'Line' : 'Frame', 'Flags'],
      rows,
    });
    out.newline();
  }
  if (missing.length > 0) {
    out.line(style.palette.warning('Missed by the capture'));
    const rows = missing.map(({ lspName, level, sequence, frame, listedBy }) => [
      lspName,
      level,
      hexNumber(sequence, 4),
      frame,
      listedBy ? `a CSNP of ${listedBy}` : 'a copy that was cut',
    ]);
    printTable(out, style, { head: ['LSP ID', 'Level', 'Sequence', 'Frame', 'Known from'], rows });
    out.newline();
  }
  const left =
    refused > 0 ? ` Left out for a bad checksum or authentication: ${counted(refused, 'frame')}.` : '';
  out.line(
    hanging(
      '',
      0,
      printable(`${counted(lsps.length, 'LSP')}${time ? ` at ${time}` : ''}.${left}`),
      style.width,
    ),
  );
}
