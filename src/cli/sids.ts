import { sidsDocument } from '../library/sids.js';
import { printDocument } from '../render/data/json.js';
import { printSids, sidsCsv } from '../render/terminal/sids.js';
import { printCsv } from '../render/terminal/table.js';
import type { Define } from './command.js';
import { csvOption, type NetworkOptions, readNetwork, warnOfGaps, withAt } from './network.js';
import { collect, examples, OUTPUT, withCaptures, withCommonOptions } from './options.js';
import { Session } from './session.js';

interface Options extends NetworkOptions {
  router?: string[];
  csv?: true;
}

async function run(files: string[], options: Options): Promise<number> {
  const session = await Session.open(files, options);
  const network = await readNetwork(session, session.captures());
  const document = sidsDocument(network, options);
  if (options.json) printDocument(session.out, document);
  else if (options.csv) printCsv(session.out, sidsCsv(document.routers));
  else printSids(session.out, session.style, document.routers);
  warnOfGaps(session, network, '', { sids: true });
  return session.finish();
}

export const define: Define = (command, exit) => {
  withAt(withCaptures(command))
    .description('List every locator and SID by router: SRv6, SR-MPLS, CRH and the SRv6 draft of 2017.')
    .option('--router <router>', 'only this router; repeatable', collect)
    .optionsGroup(OUTPUT)
    .addOption(csvOption());
  withCommonOptions(command)
    .addHelpText(
      'after',
      examples('sids lab.pcap', 'sids lab.pcap --router rt1', 'sids lab.pcap --csv > sids.csv'),
    )
    .action(async (files: string[], options: Options) => exit(await run(files, options)));
};
