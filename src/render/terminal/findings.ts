/** The verdict of `check`, for a person. */
import type { Rule } from '../../../dissectors/core/rule.js';
import { counted, hexNumber } from '../../../dissectors/core/text.js';
import type { Finding } from '../../check/findings.js';
import type { LiveVerdict, Waited } from '../../check/wait.js';
import type { Output } from '../../io/output.js';
import { groupBy, someOf } from '../../util/collections.js';
import { printable } from '../../util/escape.js';
import { hanging, type Style } from './style.js';

export function routerOf({
  label,
  hostname,
  systemId,
}: Pick<Finding, 'label' | 'hostname' | 'systemId'>): string {
  return label ?? hostname ?? systemId ?? '';
}

export function frameText({ file, frame, offset, line }: Finding): string {
  if (line !== undefined) return `${file}, line ${line}`;
  return frame === null
    ? ''
    : `${file === undefined ? '' : `${file}, `}frame ${frame}, byte ${hexNumber(offset ?? 0, 2)}`;
}

/** Where to look, how often it was seen, and what says so. */
export function evidenceOf(finding: Finding): string {
  const { expectation, count, reference } = finding;
  const parts = [
    expectation ? `${expectation.file}:${expectation.line}` : '',
    frameText(finding),
    count > 1 ? `seen ${count} times` : '',
    expectation ? '' : reference,
  ];
  return parts.filter(Boolean).join('; ');
}

const EVIDENCE = 'Evidence:';
const MOST_NAMED = 12;

const ENDINGS: Record<Waited['ended'], string> = {
  settled: 'Converged',
  deadline: 'Reached the deadline',
  signal: 'Interrupted',
  input: 'The input ended',
};

function waitText({ ended, seconds, unmet }: Waited, passed: boolean): string {
  // A pass that was cut short must not read like one that settled.
  return `${ENDINGS[ended]} after ${seconds.toFixed(1)} s${passed && unmet.length > 0 ? `, and ${printable(unmet[0])}` : ''}`;
}

/** The labelled lines between a finding's cause and its fix. */
export function detailsOf({ lost, evidence = [] }: Finding): [label: string, text: string][] {
  const facts = evidence.map((text, i): [string, string] => [i === 0 ? EVIDENCE : '', text]);
  return lost ? [['Lost:', lost], ...facts] : facts;
}

/** With `--fail-on never`, a verdict may pass and have errors. */
export function isClean({ passed, summary }: LiveVerdict): boolean {
  return passed && summary.errors === 0;
}

export function verdictLine(verdict: LiveVerdict): string {
  const { passed, summary, unseen, wait } = verdict;
  const found = [counted(summary.errors, 'error'), counted(summary.warnings, 'warning')];
  if (summary.notes > 0) found.push(counted(summary.notes, 'note'));
  if (summary.ignored > 0) found.push(`${summary.ignored} ignored`);
  const checked = [counted(summary.routers, 'router'), counted(summary.pdus, 'PDU')];
  if (summary.networks > 1) checked[0] += ` in ${summary.networks} separate networks`;
  if (summary.expectations > 0) checked.push(counted(summary.expectations, 'expectation'));
  const limits = unseen.length > 0 ? `. Not seen: ${unseen.join('; ')}` : '';
  const waited = wait ? `. ${waitText(wait, passed)}` : '';
  const word = isClean(verdict) ? 'PASSED' : passed ? 'BROKEN, but --fail-on never' : 'FAILED';
  return `${word}: ${found.join(', ')} (${checked.join(', ')})${waited}${limits}`;
}

/** Each finding alone, but a note together with those of other routers that differ only in names and numbers. */
function alikeNotes(findings: readonly Finding[]): Finding[][] {
  const counts = new Map<string, number>();
  const keyOf = (finding: Finding): unknown => {
    if (finding.severity !== 'note' || finding.systemId === null) return finding;
    const pattern = `${finding.rule} ${finding.message.replaceAll(routerOf(finding), '').replace(/\S*[.:]\S*\w/g, '')}`;
    const nth = counts.get(`${pattern} ${finding.systemId}`) ?? 0;
    counts.set(`${pattern} ${finding.systemId}`, nth + 1);
    return `${pattern} ${nth}`;
  };
  return [...groupBy(findings, keyOf).values()];
}

export function printVerdict(
  out: Output,
  { palette, width }: Style,
  verdict: LiveVerdict,
  showNotes: boolean,
): void {
  for (const [finding, ...alike] of alikeNotes(
    verdict.findings.filter(({ severity }) => showNotes || severity !== 'note'),
  )) {
    const { severity, rule, message, advice } = finding;
    out.line(
      `${palette[severity](severity)}  ${palette.bold(rule)}  ${printable(routerOf(finding))}`.trimEnd(),
    );
    out.line(hanging('  ', 2, printable(message), width));
    const also: [string, string][] =
      alike.length > 0 ? [['Also on:', someOf(alike.map(routerOf), MOST_NAMED)]] : [];
    for (const [label, text] of [...also, ...detailsOf(finding)]) {
      const head = `  ${label || ' '.repeat(EVIDENCE.length)} `;
      out.line(hanging(head, head.length, printable(text), width));
    }
    out.line(hanging('  ', 2, printable(evidenceOf(finding)), width, palette.dim));
    out.line(`${hanging('  Fix: ', 7, advice, width)}\n`);
  }
  const line = verdictLine(verdict);
  for (const part of line.length > width ? line.split(/(?<=\)\.) | (?=Not seen)/) : [line])
    out.line(hanging('', 0, part, width, isClean(verdict) ? palette.key : palette.error));
  if (verdict.summary.notes > 0 && !showNotes) out.line(palette.dim('Add --notes to see the notes.'));
}

export function printRules(out: Output, { palette, width }: Style, rules: readonly Rule[]): void {
  for (const { name, severity, summary, reference } of rules) {
    out.line(`${palette.bold(name)}  ${palette[severity](severity)}`);
    out.line(hanging('  ', 2, `${summary} (${reference})`, width));
  }
}
