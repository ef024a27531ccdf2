import { InvalidArgumentError, Option } from 'commander';
import { dissectPacket } from '../../dissectors/packet.js';
import { servesLevel } from '../../dissectors/pdu/record.js';
import type { Subject } from '../filter/field.js';
import { firstSightings, type FrameRange, parseFrameRanges, PDU_GROUPS } from '../filter/selection.js';
import { UserError } from '../io/errors.js';
import { fieldPrinter } from '../render/fields.js';
import type { Define } from './command.js';
import {
  collect,
  type CommonOptions,
  examples,
  levelOption,
  OUTPUT,
  wholeNumber,
  withCaptures,
  withCommonOptions,
} from './options.js';
import * as printers from './printers.js';
import { Session } from './session.js';

interface Options extends CommonOptions {
  displayFilter?: string;
  frame?: FrameRange[];
  pdu?: string[];
  level?: number;
  unique?: true;
  count?: number;
  verbose?: true;
  hexDump?: true;
  brief?: true;
  outputFormat?: 'text' | 'json' | 'fields';
  field?: string[];
  fieldOption?: string[];
  write?: string;
  fileFormat?: 'pcap' | 'pcapng';
}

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

async function testsOf({
  pdu,
  level,
  displayFilter,
  unique,
}: Options): Promise<((subject: Subject) => boolean)[]> {
  const tests: ((subject: Subject) => boolean)[] = [];
  if (pdu) tests.push(({ packet }) => pdu.includes(packet.record.pdu));
  if (level) tests.push(({ packet }) => servesLevel(packet.record, level));
  if (displayFilter !== undefined) tests.push((await import('./filter-options.js')).filterOf(displayFilter));
  const isFirst = firstSightings();
  if (unique) tests.push(({ packet }) => isFirst(packet.record));
  return tests;
}

async function printerOf(session: Session, options: Options, selective: boolean): Promise<printers.Printer> {
  const { outputFormat, field = [], fieldOption = [] } = options;
  if (outputFormat !== 'fields' && field.length + fieldOption.length > 0)
    throw new UserError('-e and -E go with -T fields');
  if (options.fileFormat && options.write === undefined) throw new UserError('-F goes with -w');
  if (options.write !== undefined)
    return printers.captureFile(session, options.write, options.fileFormat ?? 'pcapng');
  if (options.json) return printers.jsonLines(session);
  if (outputFormat === 'json') return printers.jsonArray(session);
  if (outputFormat === 'fields') {
    if (field.length === 0) throw new UserError('-T fields needs at least one -e FIELD');
    const { fieldFormatOf, fieldsOf } = await import('./filter-options.js');
    return { print: fieldPrinter(session.out, fieldsOf(field), fieldFormatOf(fieldOption)) };
  }
  const detail = options.brief ? 'brief' : options.verbose ? 'verbose' : 'default';
  return printers.text(
    session,
    { detail, hexDump: options.hexDump ?? false, showSecrets: options.showSecrets ?? false },
    selective,
  );
}

async function run(files: string[], options: Options): Promise<number> {
  const session = await Session.open(files, options);
  const tests = await testsOf(options);
  const { frame: ranges, count = Infinity } = options;
  if (ranges)
    tests.unshift(({ packet: { frame } }) =>
      ranges.some(([from, to]) => frame.number >= from && frame.number <= to),
    );
  const printer = await printerOf(session, options, tests.length > 0);
  const captures = session.captures(session.sources, options.write === undefined);
  let shown = 0;
  await captures.inFileOrder(
    (arrival) => {
      const decoding =
        printer.decoding?.(arrival.frame.bytes[arrival.pduOffset + 4] & 0x1f) ?? session.decoding;
      const subject = {
        packet: dissectPacket(arrival, decoding, captures.fileOf(arrival)),
        first: arrival.first,
        previous: arrival.previous,
      };
      printer.observe?.(subject.packet.record);
      if (!tests.every((test) => test(subject))) return true;
      printer.print(subject);
      return ++shown < count && !session.out.closed;
    },
    printer.flush?.bind(printer) ?? session.out.flush.bind(session.out),
    ranges && Math.max(...ranges.map(([, to]) => to)),
  );
  session.doneReading();
  printer.end?.(captures);
  return session.finish();
}

export const define: Define = (command, exit) => {
  withCaptures(command)
    .description('Show each IS-IS PDU: LSPs as annotated hex and fields, hellos and SNPs on one line.')
    .optionsGroup('Selecting:')
    .option('-Y, --display-filter <filter>', "a display filter, in Wireshark's syntax")
    .option('--frame <list>', 'frame numbers, such as 3,10-20', frameRanges)
    .option('--pdu <kinds>', 'lsp, hello, snp, csnp, psnp, p2p-hello, ...', pduNames)
    .addOption(levelOption('PDUs of this level'))
    .option('--unique', 'each LSP instance once, however often flooded')
    .option('-c, --count <n>', 'stop after showing this many PDUs', wholeNumber(1))
    .optionsGroup(OUTPUT)
    .option('-V, --verbose', 'open hellos and SNPs; a row for every field')
    .option('-x, --hex-dump', 'add a hex dump, labelled by TLV')
    .addOption(new Option('--brief', 'one line per PDU').conflicts(['verbose', 'json']))
    .addOption(
      new Option('-T, --output-format <format>', 'json is one array')
        .choices(['text', 'json', 'fields'])
        .conflicts('json'),
    )
    .option('-e, --field <name>', 'a column of -T fields; repeatable', collect)
    .option('-E, --field-option <name=value>', 'header, separator, quote, occurrence, aggregator', collect)
    .addOption(
      new Option('-w, --write <file>', 'write the selected frames as a capture').conflicts([
        'json',
        'outputFormat',
        'brief',
        'verbose',
        'hexDump',
      ]),
    )
    .addOption(
      new Option('-F, --file-format <format>', 'for -w (default: pcapng)').choices(['pcap', 'pcapng']),
    )
    // Output is flushed as soon as the input pauses, so tshark's -l has nothing to do.
    .addOption(new Option('-l').hideHelp());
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
      ) + '\n  tcpdump -U -w - -i eth0 isis | isis-dissect -',
    )
    .action(async (files: string[], options: Options) => {
      exit(await run(files, options));
    });
};
