/** What one run of `check` says in each of its outputs. */
import { readFileSync } from 'node:fs';
import { scratch } from './cli.js';
import { OWN, start } from './jobs.js';

let runs = 0;
const captured = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]).sort();

/** `outcome` resolves to the job with its verdict and page. `errors` has the failing rules of JSON, HTML and JUnit. */
export function checking(args, env = {}) {
  const [html, junit] = ['html', 'xml'].map((ending) => scratch(`outcome${runs++}.${ending}`));
  const job = start([...OWN, 'check', ...args, '--json', '--html', html, '--junit', junit], env);
  const outcome = job.ended.then(() => {
    const [verdict, page] = [JSON.parse(job.stdout), readFileSync(html, 'utf8')];
    const errors = [
      verdict.findings.flatMap(({ severity, rule }) => (severity === 'error' ? rule : [])).sort(),
      captured(page, /<li class="error">.*?<code>([^<]+)/g),
      captured(readFileSync(junit, 'utf8'), /<failure type="([^"]+)/g),
    ];
    return { ...job, verdict, page, errors, heading: /<h1[^>]*>(\w+)/.exec(page)[1] };
  });
  return Object.assign(job, { outcome });
}

/** For `toMatchObject`: all outputs agree on these errors, and on nothing else. */
export const agreeing = (status, ...rules) => ({
  status,
  verdict: { passed: status === 0 },
  heading: status === 0 ? 'PASSED' : 'FAILED',
  errors: [rules, rules, rules],
});
