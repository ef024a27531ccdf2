import type { Source } from '../capture/source.js';
import { UserError } from '../io/errors.js';
import { diffDocument } from '../library/diff.js';
import type { Network } from '../network/model/network.js';
import { printDifferences } from '../render/terminal/changes.js';
import { printDocument } from '../render/data/json.js';
import type { Define } from './command.js';
import { EXIT } from './console.js';
import { readNetwork, warnOfGaps } from './network.js';
import { type CommonOptions, examples, OUTPUT, withCommonOptions } from './options.js';
import { Session } from './session.js';

interface Options extends CommonOptions {
  verbose?: true;
}

async function run(files: string[], options: Options): Promise<number> {
  const session = await Session.open(files, options);
  const { sources } = session;
  if (sources.length !== 2) throw new UserError('diff takes two captures: the one before, and the one after');
  const read = async (source: Source): Promise<Network> => {
    const network = await readNetwork(session, session.captures([source]));
    // Two empty databases would be "the same", which a pipeline would take for success.
    if (network.routers.size === 0 && !session.failed)
      throw new UserError(`${source.name}: holds no LSP to compare`);
    return network;
  };
  const [before, after] = sources;
  const networks =
    before.live && after.live
      ? await Promise.all(sources.map(read)).finally(() => before.live?.ending.end('reader'))
      : [await read(before), await read(after)];
  const document = diffDocument(networks[0], networks[1]);
  const { differences } = document;
  if (options.json) printDocument(session.out, document);
  else printDifferences(session.out, session.style, differences, options.verbose ?? false);
  networks.forEach((network, i) => warnOfGaps(session, network, sources[i].name));
  return session.finish(differences.length > 0 ? EXIT.found : EXIT.done);
}

export const define: Define = (command, exit) => {
  command
    .description('Compare what the routers advertise in two captures. The status is 1 if they differ.')
    .usage('[options] <before> <after>')
    .argument('[capture...]', 'the capture before, and the one after')
    .optionsGroup(OUTPUT)
    .option('-V, --verbose', 'list every prefix, even when many differ');
  withCommonOptions(command)
    .addHelpText('after', examples('diff before.pcap after.pcap'))
    .action(async (files: string[], options: Options) => exit(await run(files, options)));
};
