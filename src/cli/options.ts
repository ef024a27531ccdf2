/** The options that several commands share. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import { DIALECTS, type DialectName } from '../../dissectors/core/dialect.js';

export interface CommonOptions {
  read?: string[];
  hex?: string[];
  interface?: string[];
  netns?: string[];
  captureFilter?: string;
  /** In seconds, as `wait` is. */
  autostop?: number;
  /** Only `check` has these two. With either, files are followed as they grow. */
  wait?: number;
  run?: string;
  /** No notices. Only `dissect` has it. */
  Q?: true;
  dialect: DialectName;
  codepoint?: string[];
  key?: string[];
  keyFile?: string[];
  showSecrets?: true;
  json?: true;
  numeric?: true;
  color?: boolean;
  width?: number;
}

export const OUTPUT = 'Output:';

export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(
      `Give a whole number ${most < Number.MAX_SAFE_INTEGER ? `from ${least} to ${most}` : `of ${least} or more`}.`,
    );
  };
}

/** A timer cannot run for much longer. */
const MOST_SECONDS = 2_000_000;

export function seconds(text: string): number {
  if (/^(?:\d+\.?\d*|\.\d+)$/.test(text) && Number(text) <= MOST_SECONDS) return Number(text);
  throw new InvalidArgumentError(`Give a number of seconds, up to ${MOST_SECONDS}.`);
}

export function timeLimit(text: string): number {
  if (seconds(text) > 0) return Number(text);
  throw new InvalidArgumentError('Give more than 0 seconds.');
}

function duration(text: string): number {
  if (text.startsWith('duration:')) return timeLimit(text.slice('duration:'.length));
  throw new InvalidArgumentError('The only condition is duration:SECONDS.');
}

function onlyFilter(filter: string, earlier: string | undefined): string {
  if (earlier === undefined || earlier === filter) return filter;
  throw new InvalidArgumentError('Give one filter; it applies to all interfaces.');
}

export function levelOption(description: string): Option {
  return new Option('--level <1|2>', description).argParser(wholeNumber(1, 2));
}

export function withCaptures(command: Command): Command {
  return command.argument(
    '[capture...]',
    "pcap, pcapng, hex text or a router's printed database; - is standard input",
  );
}

export function withOutputOptions(command: Command, json = 'print one JSON document'): Command {
  return command
    .optionsGroup(OUTPUT)
    .option('--json', json)
    .option('--width <columns>', "wrap at this width (default: the terminal's)", wholeNumber(60, 1000))
    .option('--color', 'colour, also when not on a terminal')
    .option('--no-color', 'no colour (also NO_COLOR)');
}

export function withCommonOptions(command: Command, json?: string): Command {
  return withOutputOptions(command, json)
    .option('-n, --numeric', 'show system IDs, not hostnames')
    .option('--show-secrets', 'do not mask cleartext passwords')
    .optionsGroup('Reading:')
    .option('-r, --read <file>', 'a capture file, as in tshark', collect)
    .option('-i, --interface <name>', 'capture live, with dumpcap or tcpdump; repeatable', collect)
    .option('--netns <pattern>', 'capture in matching network namespaces; repeatable', collect)
    .option(
      '-f, --capture-filter <filter>',
      'for -i and --netns (default: all that may hold IS-IS)',
      onlyFilter,
    )
    .option('-a, --autostop <duration:n>', 'end a live input after n seconds', duration)
    .option('--hex <text>', 'a frame or PDU in hex', collect)
    .addOption(
      new Option('--dialect <name>', 'how to read codes that IANA and a draft both use')
        .choices(DIALECTS)
        .default('auto'),
    )
    .option('--codepoint <name=n>', 'give a draft TLV another code, such as crh-prefix-sid=40', collect)
    .option('--key <key>', 'verify authentication; repeatable (also ISIS_DISSECT_KEYS)', collect)
    .option('--key-file <file>', 'a file with one key on each line', collect)
    .optionsGroup('Options:');
}

export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  isis-dissect ${line}`).join('\n')}`;
}
