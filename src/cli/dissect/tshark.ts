/** What a command line from tshark may have that ours would not. */
import { existsSync } from 'node:fs';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { PDU_GROUPS } from '../../filter/selection.js';
import { UserError } from '../../io/errors.js';
import { collect, type CommonOptions } from '../options.js';

const JSON_LINES = '--json prints one record per line, and -T json -e FIELD chosen fields';
const ONE_LINE = '--brief prints one line per PDU, and -T fields -e _ws.col.Info a column';

/** The values of `-T` that are left out, with what to use. */
const OTHER_FORMATS = new Map([
  ['ek', JSON_LINES],
  ['jsonraw', JSON_LINES],
  ['pdml', JSON_LINES],
  ['psml', ONE_LINE],
  ['tabs', ONE_LINE],
  ['ps', 'isis-dissect report writes a page to print'],
]);

function statistics(name: string): string {
  if (name.startsWith('expert')) return 'isis-dissect check lists the problems';
  if (name.startsWith('io,stat'))
    return 'isis-dissect events shows what happened when, and -T fields -e frame.time_relative -e isis.type lists PDUs to count';
  return '--brief ends with the counts, -T fields -e frame.protocols | sort | uniq -c gives them by protocol, and isis-dissect check lists the problems';
}

/** The options that are left out, with what to use. */
const OTHER_OPTIONS: [flags: string, instead: (value: string) => string][] = [
  ['-z <statistics>', statistics],
  ['-G [report]', () => 'isis-dissect fields lists the fields'],
  ['-j <protocols>', () => JSON_LINES],
  ['-J <protocols>', () => JSON_LINES],
  ['-P', () => ONE_LINE],
  ['-d <rule>', () => 'tunnels are found only on their usual ports'],
  ['-o <preference>', () => 'there are no preferences, and --key verifies authentication'],
  ['-N <flags>', () => 'system IDs get their hostnames, unless -n is given'],
  ['-D', () => 'dumpcap -D or tcpdump -D lists the interfaces'],
  ['-s <snaplen>', () => 'frames are captured whole'],
  ['-b <ring>', () => 'keep a ring of files with dumpcap -b, and name them all'],
];

function refusal(what: string, instead: string): UserError {
  return new UserError(`tshark's ${what} is not supported; ${instead}`);
}

/** An option with `choices`, whose value first passes through `change`. */
function choice(
  flags: string,
  description: string,
  choices: string[],
  change: (text: string) => string,
): Option {
  const option = new Option(flags, description).choices(choices);
  const check = option.parseArg?.bind(option);
  return option.argParser((text) => check?.(change(text), ''));
}

export function outputFormatOption(): Option {
  return choice(
    '-T, --output-format <format>',
    'json prints one array',
    ['text', 'json', 'fields'],
    (text) => {
      const instead = OTHER_FORMATS.get(text);
      if (instead) throw refusal(`-T ${text}`, instead);
      return text;
    },
  );
}

export function fileFormatOption(): Option {
  const renamed = (text: string): string => text.replace(/libpcap$/, 'pcap');
  return choice(
    '-F, --file-format <format>',
    'for -w (default: pcapng)',
    ['pcap', 'nsecpcap', 'pcapng'],
    renamed,
  );
}

/** `isis` alone is every kind; beside `isis.lsp` it is just the common header of those. */
export function openedKinds(text: string): string[] {
  const protocols = text.toLowerCase().split(/[, ]+/);
  const kinds = protocols
    .filter((name) => name.startsWith('isis.'))
    .map((name) => PDU_GROUPS.get(name.slice(5)));
  if (kinds.includes(undefined))
    throw new InvalidArgumentError('Give isis, isis.hello, isis.lsp, isis.csnp or isis.psnp.');
  if (kinds.length === 0 && protocols.includes('isis')) return ['unknown', ...PDU_GROUPS.keys()];
  return kinds.flatMap((group) => group ?? []);
}

export function withTsharkOptions(command: Command): Command {
  // Output is flushed as soon as the input pauses, one pass finds all, and our JSON repeats no key.
  for (const flags of ['-l', '-2', '--no-duplicate-keys']) command.addOption(new Option(flags).hideHelp());
  command.addOption(new Option('--read-file <file>').hideHelp());
  command.on('option:read-file', (file: string) => {
    command.setOptionValue('read', collect(file, command.opts<CommonOptions>().read));
  });
  for (const [flags, instead] of OTHER_OPTIONS) {
    const option = new Option(flags).hideHelp();
    command.addOption(option).on(`option:${option.name()}`, (value: string) => {
      throw refusal(flags.slice(0, 2), instead(value));
    });
  }
  return command;
}

const PROTOCOL =
  /(?<![\w./\\-])(?:isis|frame|eth|vlan|llc|sll|ip|ipv6|udp|gre|erspan|vxlan|geneve|mpls|tzsp|pkt_comment|_ws)(?![\w/\\-])/;
const FILE_NAME = /\.(?:pcap|pcapng|cap|dmp|txt|hex|log|gz|zst|lz4)$/i;

/** The last arguments are a filter if they are no files, and name a protocol. At least `least` stay captures. */
export function trailingFilter(
  words: readonly string[],
  least: number,
): { files: string[]; filter?: string } {
  let first = words.length;
  while (
    first > least &&
    words[first - 1] !== '-' &&
    !FILE_NAME.test(words[first - 1]) &&
    !existsSync(words[first - 1])
  )
    first--;
  const filter = words.slice(first).join(' ');
  return PROTOCOL.test(filter) ? { files: words.slice(0, first), filter } : { files: [...words] };
}
