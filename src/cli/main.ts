/** The command line: finds the command, and turns errors into one line and a status. */
import { existsSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { UserError } from '../io/errors.js';
import { printable } from '../util/escape.js';
import { nearest } from '../util/suggest.js';
import type { Define } from './command.js';
import { complain, EXIT, toStandardError, toStandardOutput } from './console.js';
import { define as defineDissect } from './dissect/index.js';
import { trailingFilter } from './dissect/tshark.js';

/** Set by the build. */
declare const PACKAGE_VERSION: string;

/** Only the command that runs is loaded, so none slows the start of another. */
const COMMANDS: Record<string, [name: string, summary: string, load: () => Promise<{ define: Define }>][]> = {
  'Read packets:': [
    ['dissect', 'show each PDU (the default)', () => Promise.resolve({ define: defineDissect })],
    ['browse', 'move around in a capture, in three panes', () => import('./browse.js')],
    ['fields', 'list the names that -Y and -e take', () => import('./fields.js')],
  ],
  'Judge a lab:': [
    ['check', 'judge the network by rules and expectations, for CI', () => import('./check.js')],
    ['report', 'write one HTML file with findings and packets', () => import('./report.js')],
    ['diff', 'compare the databases of two captures', () => import('./diff.js')],
  ],
  'See the network:': [
    ['adjacencies', 'show who hears whom on each link, and why not', () => import('./adjacencies.js')],
    ['lsdb', 'show the link-state database', () => import('./lsdb.js')],
    ['sids', 'list every locator and SID, by router', () => import('./sids.js')],
    ['events', 'show what changed, in time order', () => import('./events.js')],
    ['traffic', 'follow SR packets along their segments', () => import('./traffic.js')],
    ['topology', 'draw the network', () => import('./topology.js')],
  ],
  'Follow paths:': [
    ['routes', "compute a router's routes and paths", () => import('./routes.js')],
    ['failures', 'try every single failure, and show what it cuts off', () => import('./failures.js')],
  ],
  'Set up:': [['completion', 'print a shell completion script', () => import('./completion.js')]],
};

const NAMES = Object.values(COMMANDS).flatMap((group) => group.map(([name]) => name));

async function createProgram(wanted: string | undefined, exit: (status: number) => void): Promise<Command> {
  const program = new Command('isis-dissect')
    .usage('[options] <capture...>\n       isis-dissect <command> [options] <capture...>')
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({
      writeOut: toStandardOutput,
      writeErr: (text) => toStandardError(text.replace(/\n$/, '')),
      outputError: (text) => {
        const hint = /^\(Did you mean (.*)\)$/m.exec(text)?.[1];
        const message = text.replace(/^error: |\n\(Did you mean.*|\n$/g, '');
        complain(
          `${message}${hint ? `; did you mean ${hint}` : message.endsWith('.') ? '' : '; see --help'}`,
        );
      },
    });
  for (const [purpose, group] of Object.entries(COMMANDS)) {
    program.commandsGroup(purpose);
    for (const [name, summary, load] of group) {
      const command = program.command(name).summary(summary);
      if (name === wanted || wanted === 'completion') (await load()).define(command, exit);
    }
  }
  defineDissect(program, exit);
  return program
    .description('Dissect IS-IS captures, with SRv6, and check the network in them.')
    .version(PACKAGE_VERSION, '-v, --version', 'print the version');
}

/** Any word may be a capture's name, so a command that is misspelt or misplaced would pass as a missing file. */
function refuseMistakenCommand(program: Command, args: readonly string[]): void {
  if (NAMES.includes(args[0])) return;
  const isOperand = (word: string, i: number): boolean =>
    !word.startsWith('-') &&
    (i === 0 ||
      !program.options.some(
        (option) => option.required && [option.short, option.long].includes(args[i - 1]),
      ));
  const word = args.find(isOperand);
  if (word === undefined || /[./\\]/.test(word)) return;
  if (NAMES.includes(word))
    throw new UserError(`put the command first: isis-dissect ${word} [options] <capture...>`);
  // As in `-r FILE isis`, it may be a filter.
  const meant =
    existsSync(word) || (word !== args[0] && trailingFilter([word], 0).filter)
      ? undefined
      : nearest(word, NAMES);
  if (meant) throw new UserError(`${word}: no such file or command; did you mean ${meant}?`);
}

export async function main(given: string[]): Promise<number> {
  const args = given[0] === 'help' ? [...given.slice(1, 2), '--help'] : given;
  let status: number = EXIT.done;
  try {
    const program = await createProgram(args[0], (code) => (status = code));
    if (args.length === 0) program.help({ error: true });
    refuseMistakenCommand(program, args);
    await program.parseAsync(args, { from: 'user' });
    return status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.unusable;
    if (error instanceof UserError) {
      complain(error.message);
      for (const line of error.details) toStandardError(printable(line));
    } else {
      complain(`internal error: ${String(error)} (set ISIS_DISSECT_DEBUG=1 for a trace)`);
      if (process.env.ISIS_DISSECT_DEBUG) toStandardError(String((error as Error).stack));
    }
    return EXIT.unusable;
  }
}
