import { counted } from '../../dissectors/core/text.js';
import { trafficDocument } from '../library/traffic.js';
import { printDocument } from '../render/data/json.js';
import { printFlows } from '../render/terminal/flows.js';
import { MOST_FLOWS } from '../traffic/flow-table.js';
import { Traffic } from '../traffic/traffic.js';
import type { Define } from './command.js';
import { complain } from './console.js';
import { type NetworkOptions, readNetwork, warnOfGaps, withAt } from './network.js';
import { examples, OUTPUT, withCaptures, withCommonOptions } from './options.js';
import { Session } from './session.js';

async function run(files: string[], options: NetworkOptions): Promise<number> {
  const session = await Session.open(files, options);
  const traffic = new Traffic();
  const network = await readNetwork(session, session.captures(), [traffic]);
  const document = trafficDocument(traffic.summary(), network);
  const { flows, unlistedPackets } = document;
  if (options.json) printDocument(session.out, document);
  else printFlows(session.out, session.style, flows);
  warnOfGaps(session, network, '', { segmentLists: true });
  if (flows.length === 0) complain('there is no SRv6, CRH or SR-MPLS traffic in the capture');
  else if (network.routers.size === 0)
    complain('there is no LSP to name the segments by; add a capture that has them');
  if (unlistedPackets > 0)
    complain(
      `listed the first ${MOST_FLOWS} flows, and left out ${counted(unlistedPackets, 'packet')} of others`,
    );
  return session.finish();
}

export const define: Define = (command, exit) => {
  withAt(withCaptures(command))
    .description(
      'List the SRv6, CRH and SR-MPLS flows: their segments, and the routers that they really crossed.',
    )
    .optionsGroup(OUTPUT);
  withCommonOptions(command)
    .addHelpText(
      'after',
      examples(
        'traffic lab.pcapng',
        'traffic isis.pcap pings.pcap',
        "traffic lab.pcapng --json | jq '.flows[].paths'",
      ),
    )
    .action(async (files: string[], options: NetworkOptions) => exit(await run(files, options)));
};
