import { Option } from 'commander';
import { printDocument } from '../render/data/json.js';
import { printRoutes } from '../render/terminal/routes.js';
import { PROTECTIONS } from '../routing/failures/backups.js';
import { routesDocument, type RoutesQuery } from '../library/routes.js';
import type { Define } from './command.js';
import { readNetwork, withAt } from './network.js';
import { examples, withCaptures, withCommonOptions } from './options.js';
import { type PathOptions, withRoutingOptions } from './routing-options.js';
import { Session } from './session.js';

type Options = PathOptions & RoutesQuery;

async function run(files: string[], options: Options): Promise<number> {
  const session = await Session.open(files, options);
  const document = routesDocument(await readNetwork(session, session.captures()), options);
  if (options.json) printDocument(session.out, document);
  else printRoutes(session.out, session.style, document);
  return session.finish();
}

export const define: Define = (command, exit) => {
  withCaptures(command)
    .description('Compute the routes of a router, or the paths from it to one destination.')
    .usage('--from <router> [options] <capture...>')
    .requiredOption('--from <router>', 'a hostname or system ID')
    .option('--to <destination>', 'a router, prefix or SID, or SIDs or labels with commas between')
    .option('--backup', 'add the TI-LFA backup of each route')
    .addOption(new Option('--protect <what>', 'what the backups avoid (default: link)').choices(PROTECTIONS));
  withCommonOptions(withAt(withRoutingOptions(command)))
    .addHelpText(
      'after',
      examples(
        'routes lab.pcap --from rt1',
        'routes lab.pcap --from rt1 --to rt6 --algorithm 128',
        'routes lab.pcap --from rt1 --to fc00:0:4:6:: --without rt2-rt4',
        'routes lab.pcap --from rt1 --backup --protect node',
      ),
    )
    .action(async (files: string[], options: Options) => exit(await run(files, options)));
};
