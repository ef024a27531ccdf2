import { extname } from 'node:path';
import { Option } from 'commander';
import { UserError } from '../io/errors.js';
import { markFlow, trafficDocument } from '../library/traffic.js';
import { dotOf } from '../render/graph/dot.js';
import { drawingOf } from '../render/graph/drawing.js';
import { printDocument } from '../render/data/json.js';
import { mermaidOf, whyMermaidRefuses } from '../render/graph/mermaid.js';
import { pictureOf } from '../render/graph/svg.js';
import type { Topology } from '../routing/topology.js';
import { requireBothEnds, topologyDocument, type TopologyQuery } from '../library/topology.js';
import { Check } from '../check/check.js';
import type { Define } from './command.js';
import { complain } from './console.js';
import { readNetwork, warnOfGaps, withAt } from './network.js';
import { examples, levelOption, OUTPUT, wholeNumber, withCaptures, withCommonOptions } from './options.js';
import { type PathOptions, withRoutingOptions } from './routing-options.js';
import { Session } from './session.js';

type Format = 'dot' | 'mermaid' | 'svg' | 'json';

interface Options extends PathOptions, TopologyQuery {
  format?: Format;
  output?: string;
  flow?: number;
}

const BY_EXTENSION: Record<string, Format | undefined> = {
  '.dot': 'dot',
  '.gv': 'dot',
  '.mmd': 'mermaid',
  '.mermaid': 'mermaid',
  '.svg': 'svg',
  '.json': 'json',
};

function formatOf({ json, format, output = '-' }: Options): Format {
  const chosen =
    (json && 'json') ?? format ?? (output === '-' ? 'dot' : BY_EXTENSION[extname(output).toLowerCase()]);
  if (!chosen)
    throw new UserError(`-o ${output}: end the name in .svg, .dot, .mmd or .json, or give --format`);
  return chosen;
}

async function drawn(topology: Topology, format: Exclude<Format, 'json'>): Promise<string> {
  const drawing = drawingOf(topology);
  if (format === 'dot') return dotOf(drawing);
  if (format === 'mermaid') {
    const mermaid = mermaidOf(drawing);
    const tooLarge = whyMermaidRefuses(drawing, mermaid);
    if (tooLarge) complain(`${tooLarge}; give --level, or use --format dot`);
    return mermaid;
  }
  const { svg, shortfall } = await pictureOf(drawing);
  const message = `${shortfall}; --format dot has it all, for your own Graphviz`;
  if (svg === undefined) throw new UserError(message);
  if (shortfall) complain(message);
  return svg;
}

async function run(files: string[], options: Options): Promise<number> {
  const { output = '-', flow } = options;
  requireBothEnds(options);
  const format = formatOf(options);
  const session = await Session.open(files, options);
  session.protect(output);
  const [check, captures] = [new Check(), session.captures()];
  const network = await readNetwork(session, captures, check.watchers);
  const topology = topologyDocument(network, options, check.verdict(captures, network).findings);
  if (flow !== undefined) markFlow(topology, trafficDocument(check.traffic.summary(), network), flow);
  const picture = format === 'json' ? undefined : await drawn(topology, format);
  session.writeTo(output, (out) =>
    picture === undefined ? printDocument(out, topology) : out.line(picture),
  );
  warnOfGaps(session, network);
  if (topology.routers.length === 0) complain('there is no LSP to draw');
  for (const reason of topology.reasons) complain(`no path: ${reason}`);
  return session.finish();
}

export const define: Define = (command, exit) => {
  withCaptures(command)
    .description(
      'Draw the routers, LANs and links, with metrics, locators, levels, overload, faults and single points of failure.',
    )
    .option('--from <router>', 'highlight the paths from this router')
    .option('--to <destination>', 'to this router, prefix or SID')
    .addOption(
      new Option('--flow <n>', 'highlight the paths of this flow, as traffic numbers it')
        .argParser(wholeNumber(1))
        .conflicts(['from', 'to']),
    );
  withAt(withRoutingOptions(command))
    .addOption(levelOption('only this level'))
    .optionsGroup(OUTPUT)
    .addOption(
      new Option('--format <format>', 'default: from the file name after -o, or else dot')
        .choices(['dot', 'mermaid', 'svg', 'json'])
        .conflicts('json'),
    )
    .option('-o, --output <file>', 'write to this file');
  withCommonOptions(command)
    .addHelpText(
      'after',
      examples(
        'topology lab.pcap -o lab.svg',
        'topology lab.pcap --format mermaid',
        'topology lab.pcap --algorithm 128 --from rt1 --to rt6 -o path.svg',
        'topology lab.pcap --flow 2 -o flow.svg',
      ),
    )
    .action(async (files: string[], options: Options) => exit(await run(files, options)));
};
