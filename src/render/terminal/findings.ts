/** The verdict of `check`, for a person. */
import type { Rule } from '../../../dissectors/core/rule.js';
import { counted, hexNumber } from '../../../dissectors/core/text.js';
import type { Finding } from '../../check/findings.js';
import type { LiveVerdict, Waited } from '../../check/wait.js';
import type { Output } from '../../io/output.js';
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

const ENDINGS: Record<Waited['ended'], string> = {
  settled: 'Right and still',
  deadline: 'Reached the deadline',
  signal: 'Interrupted',
  input: 'The input ended',
};

function waitText({ ended, seconds, unmet }: Waited, passed: boolean): string {
  // A pass that was cut short must not read like one that settled.
  return `${ENDINGS[ended]} after ${seconds.toFixed(1)} s${passed && unmet.length > 0 ? `, and ${printable(unmet[0])}` : ''}`;
}

export function verdictLine({ passed, summary, unseen, wait }: LiveVerdict): string {
  const found = [counted(summary.errors, 'error'), counted(summary.warnings, 'warning')];
  if (summary.notes > 0) found.push(counted(summary.notes, 'note'));
  if (summary.ignored > 0) found.push(`${summary.ignored} ignored`);
  const checked = [counted(summary.routers, 'router'), counted(summary.pdus, 'PDU')];
  if (summary.expectations > 0) checked.push(counted(summary.expectations, 'expectation'));
  const limits = unseen.length > 0 ? `. Not seen: ${unseen.join('; ')}` : '';
  const waited = wait ? `. ${waitText(wait, passed)}` : '';
  return `${passed ? 'PASSED' : 'FAILED'}: ${found.join(', ')} (${checked.join(', ')})${waited}${limits}`;
}

export function printVerdict(
  out: Output,
  { palette, width }: Style,
  verdict: LiveVerdict,
  showNotes: boolean,
): void {
  for (const finding of verdict.findings) {
    const { severity, rule, message, advice } = finding;
    if (severity === 'note' && !showNotes) continue;
    out.line(
      `${palette[severity](severity)}  ${palette.bold(rule)}  ${printable(routerOf(finding))}`.trimEnd(),
    );
    out.line(hanging('  ', 2, printable(message), width));
    out.line(hanging('  ', 2, printable(evidenceOf(finding)), width, palette.dim));
    out.line(`${hanging('  Fix: ', 7, advice, width)}\n`);
  }
  const line = verdictLine(verdict);
  for (const part of line.length > width ? line.split(/(?<=\)\.) | (?=Not seen)/) : [line])
    out.line(hanging('', 0, part, width, verdict.passed ? palette.key : palette.error));
  if (verdict.summary.notes > 0 && !showNotes) out.line(palette.dim('Add --notes to see the notes.'));
}

export function printRules(out: Output, { palette, width }: Style, rules: readonly Rule[]): void {
  for (const { name, severity, summary, reference } of rules) {
    out.line(`${palette.bold(name)}  ${palette[severity](severity)}`);
    out.line(hanging('  ', 2, `${summary} (${reference})`, width));
  }
}
