import { Check } from '../check/check.js';
import { replacedBy } from '../io/destination.js';
import { UserError } from '../io/errors.js';
import { printDocument } from '../render/data/json.js';
import { verdictLine } from '../render/terminal/findings.js';
import { checkOptionsOf, type JudgingOptions, withJudgingOptions } from './check-options.js';
import type { Define } from './command.js';
import { complain, EXIT } from './console.js';
import { readNetwork } from './network.js';
import { examples, OUTPUT, withCommonOptions } from './options.js';
import { reportFile } from './report-file.js';
import { Session } from './session.js';

interface Options extends JudgingOptions {
  output: string;
}

async function run(files: string[], options: Options): Promise<number> {
  const { output } = options;
  if (options.json && output === '-') throw new UserError('--json and -o - would both use standard output');
  const session = await Session.open(files, options);
  const check = new Check(await checkOptionsOf(options));
  const report = reportFile(session, check, output);
  const captures = session.captures();
  const network = await readNetwork(session, captures, [...check.watchers, ...report.watchers], true);
  const verdict = check.verdict(captures, network);
  // An input that could not be read must not cost the report that is already there.
  if (!session.failed || verdict.summary.pdus > 0 || !replacedBy(output))
    await report.write(captures, network, verdict);
  if (options.json) printDocument(session.out, verdict);
  else if (!session.failed) complain(`${output === '-' ? '' : `wrote ${output}: `}${verdictLine(verdict)}`);
  return session.finish(verdict.passed ? EXIT.done : EXIT.found);
}

export const define: Define = (command, exit) => {
  withJudgingOptions(command)
    .description(
      'Write one HTML file with the verdict, topology, SIDs, flows, timeline and packets. The status is that of check.',
    )
    .optionsGroup(OUTPUT)
    .option('-o, --output <file>', 'the file to write; - is standard output', 'report.html');
  withCommonOptions(command, 'also print the verdict as JSON')
    .addHelpText(
      'after',
      examples('report lab.pcap -o report.html', 'report lab.pcap --expect lab.yaml --fail-on never'),
    )
    .action(async (files: string[], options: Options) => exit(await run(files, options)));
  command.options.find((option) => option.long === '--show-secrets')?.hideHelp();
};
