import { adjacenciesDocument } from '../library/adjacencies.js';
import { printDocument } from '../render/data/json.js';
import { adjacenciesCsv, printAdjacencies } from '../render/terminal/adjacencies.js';
import { printCsv } from '../render/terminal/table.js';
import type { Define } from './command.js';
import { csvOption, type NetworkOptions, readNetwork, withAt } from './network.js';
import { collect, examples, OUTPUT, withCaptures, withCommonOptions } from './options.js';
import { Session } from './session.js';

interface Options extends NetworkOptions {
  router?: string[];
  verbose?: true;
  csv?: true;
}

async function run(files: string[], options: Options): Promise<number> {
  const session = await Session.open(files, options);
  const document = adjacenciesDocument(await readNetwork(session, session.captures()), options);
  if (options.json) printDocument(session.out, document);
  else if (options.csv) printCsv(session.out, adjacenciesCsv(document.adjacencies));
  else printAdjacencies(session.out, session.style, document.adjacencies, options.verbose ?? false);
  return session.finish();
}

export const define: Define = (command, exit) => {
  withAt(withCaptures(command))
    .description('Show the adjacencies on each link: the state, since when, and why an adjacency is not up.')
    .option('--router <router>', 'only those of this router; repeatable', collect)
    .optionsGroup(OUTPUT)
    .option('-V, --verbose', 'show the last hellos of both ends side by side')
    .addOption(csvOption());
  withCommonOptions(command)
    .addHelpText('after', examples('adjacencies lab.pcap', 'adjacencies lab.pcap --router rt3 -V'))
    .action(async (files: string[], options: Options) => exit(await run(files, options)));
};
