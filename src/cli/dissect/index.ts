import { InvalidArgumentError, Option } from 'commander';
import { type FrameRange, parseFrameRanges, PDU_GROUPS } from '../../filter/selection.js';
import type { Define } from '../command.js';
import {
  collect,
  examples,
  levelOption,
  OUTPUT,
  wholeNumber,
  withCaptures,
  withCommonOptions,
} from '../options.js';
import { run, type RunOptions } from './run.js';
import { fileFormatOption, openedKinds, outputFormatOption, withTsharkOptions } from './tshark.js';

function frameRanges(text: string, earlier: FrameRange[] = []): FrameRange[] {
  const ranges = parseFrameRanges(text);
  if (!ranges) throw new InvalidArgumentError('Give frame numbers and ranges, such as 3,10-20.');
  return [...earlier, ...ranges];
}

function pduNames(text: string, earlier: string[] = []): string[] {
  const groups = text
    .toLowerCase()
    .split(',')
    .map((name) => PDU_GROUPS.get(name.trim()));
  if (groups.includes(undefined))
    throw new InvalidArgumentError(`The kinds are ${[...PDU_GROUPS.keys()].join(', ')}.`);
  return [...earlier, ...groups.flatMap((group) => group ?? [])];
}

export const define: Define = (command, exit) => {
  withCaptures(command)
    .description('Show each IS-IS PDU: LSPs as annotated hex and fields, hellos and SNPs on one line.')
    .optionsGroup('Selecting:')
    .option('-Y, --display-filter <filter>', "a display filter, in Wireshark's syntax")
    .option('-R, --read-filter <filter>', 'with -2: as -Y, and number the frames again')
    .option('--frame <list>', 'frame numbers, such as 3,10-20', frameRanges)
    .option('--pdu <kinds>', 'lsp, hello, snp, csnp, psnp, p2p-hello, ...', pduNames)
    .addOption(levelOption('PDUs of this level'))
    .option('--unique', 'each LSP instance once, without its copies')
    .option('--traffic', 'SRv6, CRH and SR-MPLS packets too')
    .option('-c, --count <n>', 'stop after showing this many PDUs', wholeNumber(1))
    .optionsGroup(OUTPUT)
    .option('-V, --verbose', 'show every field, also of hellos and SNPs')
    .option('-x, --hex-dump', 'add a hex dump, labelled by TLV')
    .addOption(new Option('--brief', 'one line per PDU').conflicts(['verbose', 'json']))
    .addOption(
      new Option('-O, --open <protocols>', 'as -V, only for isis.lsp, isis.hello, ...')
        .argParser(openedKinds)
        .conflicts(['brief', 'json']),
    )
    .addOption(
      new Option(
        '-t, --time-format <format>',
        'a: local, u: UTC, with d or doy for the date; r: relative; d, dd: deltas; e: epoch',
      ).choices(['a', 'ad', 'adoy', 'u', 'ud', 'udoy', 'r', 'd', 'dd', 'e']),
    )
    .addOption(outputFormatOption().conflicts('json'))
    .option('-e, --field <name>', 'a field for -T fields or -T json; repeatable', collect)
    .option(
      '-E, --field-option <name=value>',
      'bom, header, separator, quote, occurrence, aggregator',
      collect,
    )
    .addOption(
      new Option('-w, --write <file>', 'write the selected frames as a capture').conflicts([
        'json',
        'outputFormat',
        'brief',
        'verbose',
        'hexDump',
        'open',
      ]),
    )
    .addOption(fileFormatOption())
    .option('-q', 'print no PDUs')
    .option('-Q', 'no count or notices on standard error');
  withTsharkOptions(command);
  withCommonOptions(command, 'print one JSON object per PDU per line')
    .addHelpText(
      'after',
      examples(
        'lab.pcap --pdu lsp --unique',
        'lab.pcap --frame 38 -V -x',
        "lab.pcap -Y 'isis.srv6_end_sid.sid == fc00:0:1::/48'",
        'lab.pcap -T fields -e isis.lsp.lsp_id -e isis.lsp.hostname',
        "lab.pcap --json | jq 'select(.diagnostics != [])'",
        'check lab.pcap --expect lab.yaml',
        '-i eth0',
      ),
    )
    .action(async (files: string[], options: RunOptions) => {
      exit(await run(files, options));
    });
};
