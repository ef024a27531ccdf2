import { eventsOf } from '../library/events.js';
import { EventLog } from '../network/history/events.js';
import { eventsCsv, printEventsJson } from '../render/data/events.js';
import { printEvents } from '../render/terminal/changes.js';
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
  const captures = session.captures();
  const log = new EventLog();
  const network = await readNetwork(session, captures, log.watchers);
  const events = eventsOf(log, network, captures, options, () => session.out.closed);
  if (options.json) printEventsJson(session.out, events);
  else if (options.csv) printCsv(session.out, eventsCsv(events));
  else printEvents(session.out, session.style, events, options.verbose ?? false);
  return session.finish();
}

export const define: Define = (command, exit) => {
  withAt(withCaptures(command))
    .description(
      'Show what changed, in time order: adjacencies, metrics, prefixes, locators, SIDs, overload and purges.',
    )
    .option('--router <router>', 'only what concerns this router; repeatable', collect)
    .optionsGroup(OUTPUT)
    .option('-V, --verbose', 'list every prefix, even when many change at once')
    .addOption(csvOption());
  withCommonOptions(command)
    .addHelpText(
      'after',
      examples(
        'events lab.pcap',
        'events lab.pcap --router rt6',
        `events lab.pcap --json | jq -r '.events[].kind'`,
      ),
    )
    .action(async (files: string[], options: Options) => exit(await run(files, options)));
};
