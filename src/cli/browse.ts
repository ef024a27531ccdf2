import { UserError } from '../io/errors.js';
import { checkOptionsOf, type JudgingOptions } from './check-options.js';
import type { Define } from './command.js';
import { isTerminal } from './console.js';
import { collect, examples, withCaptures, withCommonOptions } from './options.js';
import { Session } from './session.js';

interface Options extends JudgingOptions {
  displayFilter?: string;
}

const FOR_PRINTING = ['--json', '--width'];

async function run(files: string[], options: Options): Promise<number> {
  const plain = `isis-dissect ${[...(options.read ?? []), ...files].join(' ') || '<capture>'}`;
  if (options.json) throw new UserError(`browse prints no JSON; use ${plain} --json`);
  if (!isTerminal(1) || process.env.TERM === 'dumb')
    throw new UserError(`browse needs a terminal; to print the PDUs, use ${plain}`);
  const session = await Session.open(files, options);
  if (isTerminal(0) && session.sources.some(({ input }) => input === '-'))
    throw new UserError(
      'standard input is the terminal, which browse needs for keys; pipe a capture into it',
    );

  const { browse } = await import('../browse/run.js');
  const { displayFilter: filter = '', numeric } = options;
  if (filter) (await import('../engine/filter-options.js')).filterOf(filter, '-Y');
  try {
    const intake = await browse({
      sources: session.sources,
      open: (sources) => session.captures(sources, true),
      settings: session.settings,
      check: await checkOptionsOf({ ...options, failOn: 'error' }),
      numeric,
      filter,
      palette: session.style.palette,
      outputAt: (path) => session.outputAt(path),
    });
    const status = session.finish();
    if (intake.trouble) throw intake.trouble;
    return status;
  } finally {
    // The reading and the check may still be going on, and a pipe may never end.
    setImmediate(() => process.exit());
  }
}

export const define: Define = (command, exit) => {
  withCaptures(command)
    .description('Browse a capture: packet list, field tree and bytes. Press ? there for the keys.')
    .option('-Y, --display-filter <filter>', 'start with this display filter')
    .option('--expect <file>', 'add the findings of this YAML file')
    .option('--ignore <rule[:router]>', 'leave a rule out of the findings; repeatable', collect);
  withCommonOptions(command)
    .addHelpText(
      'after',
      examples('browse lab.pcap', 'browse lab.pcap -Y isis.srv6_locator') +
        '\n  tcpdump -U -w - -i eth0 isis | isis-dissect browse -',
    )
    .action(async (files: string[], options: Options) => exit(await run(files, options)));
  for (const option of command.options) if (FOR_PRINTING.includes(option.long ?? '')) option.hideHelp();
};
