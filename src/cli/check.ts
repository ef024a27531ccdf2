import { resolve } from 'node:path';
import { Option } from 'commander';
import type { CaptureSet } from '../capture/capture-set.js';
import { allRules, Check, type CheckOptions, type Verdict } from '../check/check.js';
import { replacedBy } from '../io/destination.js';
import { UserError } from '../io/errors.js';
import type { Output } from '../io/output.js';
import type { Network } from '../network/model/network.js';
import type { Watcher } from '../network/observe.js';
import { printGithub, printJunit } from '../render/data/ci.js';
import { printRules, printVerdict, verdictLine } from '../render/terminal/findings.js';
import { printDocument } from '../render/data/json.js';
import { checkOptionsOf, type JudgingOptions, withJudgingOptions } from './check-options.js';
import type { RunCommand } from './check-run.js';
import type { Define } from './command.js';
import { complain, EXIT, openConsole } from './console.js';
import { readNetwork, warnOfGaps } from './network.js';
import { examples, OUTPUT, seconds, timeLimit, withCommonOptions } from './options.js';
import { Session } from './session.js';

interface Options extends JudgingOptions {
  format?: 'text' | 'json' | 'junit' | 'github';
  junit?: string;
  html?: string;
  notes?: true;
  listRules?: true;
  writeExpect?: string;
  settle?: number;
  write?: string;
}

const SETTLE_SECONDS = 3;

async function listRules(options: Options): Promise<number> {
  const { out, style } = await openConsole(options);
  const rules = allRules().map(({ name, severity, summary, reference, advice }) => ({
    name,
    severity,
    summary,
    reference,
    advice,
  }));
  if (options.json ?? options.format === 'json') printDocument(out, { rules });
  else printRules(out, style, rules);
  out.flush();
  return EXIT.done;
}

async function writeStarter(
  session: Session,
  network: Network,
  verdict: Verdict,
  path: string,
): Promise<void> {
  if (!verdict.passed || network.routers.size === 0) {
    complain(
      `${path}: not written, since ${verdict.passed ? 'the capture has no LSP' : 'the capture fails the check; add --fail-on never to write it anyway'}`,
    );
    return;
  }
  const { starterFile } = await import('../check/expectations/write.js');
  session.writeTo(path, (out) => out.write(starterFile(network)));
  warnOfGaps(session, network);
}

function print(session: Session, options: Options, checking: CheckOptions, verdict: Verdict): void {
  const { out, style, sources } = session;
  const showNotes = options.notes ?? options.failOn === 'note';
  const format = options.json ? 'json' : options.format;
  const ignored = [...checking.ignore, ...(checking.expectations?.ignore ?? [])].flatMap(
    ({ rule, router }) => (router ? [] : rule),
  );
  const applied = allRules().filter(({ name }) => checking.expectations ?? !name.startsWith('expect-'));
  const junit = (target: Output): void =>
    printJunit(target, verdict, applied, ignored, sources.map(({ name }) => name).join(' '));
  if (options.junit !== undefined) session.writeTo(options.junit, junit);

  if (options.writeExpect === '-' && verdict.passed) complain(verdictLine(verdict));
  else if (format === 'json') printDocument(out, verdict);
  else if (format === 'junit') junit(out);
  else if (format === 'github') printGithub(out, verdict, sources[0].name, showNotes);
  else if (!session.failed || verdict.summary.pdus > 0) printVerdict(out, style, verdict, showNotes);
}

function refuseConflicts({ writeExpect, junit, html, write, wait, settle, run }: Options): void {
  if (settle !== undefined && wait === undefined) throw new UserError('--settle goes with --wait');
  if (run?.trim() === '') throw new UserError('--run: give a command');
  if (write === '-' || html === '-')
    throw new UserError(`${write === '-' ? '-w' : '--html'} -: standard output has the verdict; name a file`);
  if (writeExpect !== undefined && replacedBy(writeExpect))
    throw new UserError(`${writeExpect}: exists already, and may have been edited; remove it first`);
  const outputs = Object.entries({
    '--junit': junit,
    '--html': html,
    '--write-expect': writeExpect,
    '-w': write,
  }).flatMap(([option, path]) => (path === undefined || path === '-' ? [] : { option, path }));
  for (const { option, path } of outputs) {
    const other = outputs.find((each) => each.option !== option && resolve(each.path) === resolve(path));
    if (other) throw new UserError(`${path}: ${option} and ${other.option} need a file each`);
  }
}

async function judge(
  session: Session,
  captures: CaptureSet,
  check: Check,
  watchers: readonly Watcher[],
  { wait, settle = SETTLE_SECONDS }: Options,
  command: RunCommand | undefined,
): Promise<[Network, Verdict]> {
  if (wait !== undefined)
    return (await import('./check-wait.js')).waitForVerdict(session, captures, check, watchers, {
      wait,
      settle,
      command,
    });
  const network = await readNetwork(session, captures, watchers, true);
  return [network, check.verdict(captures, network)];
}

async function run(files: string[], options: Options): Promise<number> {
  if (options.listRules) return listRules(options);
  refuseConflicts(options);
  const { writeExpect, junit, html, write } = options;
  const session = await Session.open(files, options);
  if (junit !== undefined) session.protect(junit);
  const checking = await checkOptionsOf(options);
  const check = new Check(checking);
  const captures = session.captures();
  const evidence =
    write === undefined
      ? []
      : [(await import('./dissect/capture-file.js')).evidenceFile(session, captures, write)];
  const report =
    html === undefined ? undefined : (await import('./report-file.js')).reportFile(session, check, html);
  const watchers = [...check.watchers, ...evidence, ...(report?.watchers ?? [])];
  const command =
    options.run === undefined
      ? undefined
      : new (await import('./check-run.js')).RunCommand(options.run, session.sources, options);
  const [network, judged] = await judge(session, captures, check, watchers, options, command);
  for (const file of evidence) file.end();
  await command?.finish(session.failed);
  const verdict = command?.amend(judged) ?? judged;
  if (command?.failure) session.fail(`--run: the command ${command.failure}`);
  print(session, options, checking, verdict);
  session.out.flush();
  await report?.write(captures, network, verdict);
  if (writeExpect !== undefined) await writeStarter(session, network, verdict, writeExpect);
  return session.finish(
    verdict.passed && (writeExpect === undefined || network.routers.size > 0) ? EXIT.done : EXIT.found,
  );
}

export const define: Define = (command, exit) => {
  withJudgingOptions(command)
    .description(
      'Check the network in the captures. The status is 0 if it passes, 1 if it fails, and 2 if an input cannot be read or the command of --run fails.',
    )
    .addOption(
      new Option('--wait <seconds>', 'end when the network has converged and passes, or after this long')
        .argParser(timeLimit)
        .conflicts(['at', 'autostop']),
    )
    .option('--settle <seconds>', `how long nothing may change (default: ${SETTLE_SECONDS})`, seconds)
    .option('--run <command>', 'run this shell command once the capture is ready')
    .option('--write-expect <file>', 'write a first expectation file from a good capture')
    .option('--list-rules', 'list the rules, and read no capture')
    .optionsGroup(OUTPUT)
    .addOption(
      new Option('--format <format>', 'of standard output')
        .choices(['text', 'json', 'junit', 'github'])
        .conflicts('json'),
    )
    .option('--junit <file>', 'also write JUnit XML to this file')
    .option('--html <file>', 'also write the HTML report to this file')
    .option('-w, --write <file>', 'also save the checked frames, as pcapng')
    .option('--notes', 'show notes too');
  withCommonOptions(command)
    .addHelpText(
      'after',
      examples(
        'check lab.pcap',
        'check good.pcap --write-expect lab.yaml',
        'check lab.pcap --expect lab.yaml --junit results.xml',
        'check -i br0 -i br1 --expect lab.yaml --wait 120 -w lab.pcapng',
        "check --netns 'clab-*' --run 'containerlab deploy' --wait 120",
        'check lab.pcap --fail-on warning --ignore one-way-link:rt3',
      ),
    )
    .action(async (files: string[], options: Options) => exit(await run(files, options)));
};
