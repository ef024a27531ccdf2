/** The verdict of `check`, for a CI system. */
import type { Rule } from '../../../dissectors/core/rule.js';
import { isFailure, type Verdict } from '../../check/check.js';
import type { Finding } from '../../check/findings.js';
import type { Output } from '../../io/output.js';
import { groupBy } from '../../util/collections.js';
import { markup, printable } from '../../util/escape.js';
import { detailsOf, evidenceOf, routerOf, verdictLine } from '../terminal/findings.js';

function headline(finding: Finding): string {
  return [routerOf(finding), finding.message].filter(Boolean).join(': ');
}

function detailLines(finding: Finding): string[] {
  return [...detailsOf(finding).map((parts) => parts.join(' ').trim()), evidenceOf(finding), finding.advice];
}

/** A test case for each finding, and one for each rule that found nothing. */
export function printJunit(
  out: Output,
  verdict: Verdict,
  rules: readonly Rule[],
  ignored: readonly string[],
  suite: string,
): void {
  const byRule = groupBy(verdict.findings, (finding) => finding.rule);
  const open = (rule: string, name: string): string =>
    `    <testcase classname="isis-dissect.${rule}" name="${markup(name)}"`;
  const cases = rules.flatMap(({ name }) => {
    const each = byRule.get(name)?.map((finding) => {
      const text = [`${finding.severity}: ${headline(finding)}`, ...detailLines(finding)]
        .map(markup)
        .join('\n');
      const body = isFailure(finding, verdict.failOn)
        ? `<failure type="${name}" message="${markup(headline(finding))}">${text}</failure>`
        : `<system-out>${text}</system-out>`;
      return `${open(name, `${name}: ${headline(finding)}`)}>${body}</testcase>`;
    });
    return (
      each ?? (ignored.includes(name) ? `${open(name, name)}><skipped/></testcase>` : `${open(name, name)}/>`)
    );
  });
  const failures = verdict.findings.filter((finding) => isFailure(finding, verdict.failOn)).length;
  const counts = `tests="${cases.length}" failures="${failures}" errors="0"`;
  out.line(`<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="isis-dissect" ${counts}>`);
  out.line(
    `  <testsuite name="${markup(suite)}" ${counts} skipped="${cases.filter((each) => each.includes('<skipped/>')).length}">`,
  );
  for (const each of cases) out.line(each);
  out.line('  </testsuite>\n</testsuites>');
}

function commandData(text: string): string {
  return printable(text).replaceAll('%', '%25');
}

function commandProperty(text: string): string {
  return commandData(text).replaceAll(':', '%3A').replaceAll(',', '%2C');
}

/** Workflow commands, which GitHub Actions shows as annotations. */
export function printGithub(out: Output, verdict: Verdict, capture: string, showNotes: boolean): void {
  for (const finding of verdict.findings) {
    const { severity, expectation, rule } = finding;
    if (severity === 'note' && !showNotes) continue;
    const place = `file=${commandProperty(expectation?.file ?? finding.file ?? capture)}${expectation ? `,line=${expectation.line}` : ''}`;
    const lines = [headline(finding), ...detailLines(finding)].map(commandData);
    out.line(`::${severity === 'note' ? 'notice' : severity} ${place},title=${rule}::${lines.join('%0A')}`);
  }
  out.line(verdictLine(verdict));
}
