/** The options that `check` and `report` share. */
import { type Command, Option } from 'commander';
import { type CheckOptions, type FailOn, ignoresOf } from '../check/check.js';
import { complain } from './console.js';
import { type NetworkOptions, withAt } from './network.js';
import { collect, withCaptures } from './options.js';

export interface JudgingOptions extends NetworkOptions {
  expect?: string;
  failOn: FailOn;
  ignore?: string[];
}

function lastFile(file: string, earlier: string | undefined): string {
  if (earlier !== undefined) complain(`${earlier}: not checked, since only the last --expect counts`);
  return file;
}

export function withJudgingOptions(command: Command): Command {
  return withAt(withCaptures(command))
    .option('--expect <file>', 'also compare the network with this YAML file', lastFile)
    .addOption(
      new Option('--fail-on <severity>', 'the lowest severity that fails')
        .choices(['error', 'warning', 'note', 'never'])
        .default('error'),
    )
    .option('--ignore <rule[:router]>', 'ignore a rule; repeatable', collect);
}

export async function checkOptionsOf({ expect, failOn, ignore = [] }: JudgingOptions): Promise<CheckOptions> {
  // The YAML library is loaded only when there is a file to read.
  const expectations =
    expect === undefined
      ? undefined
      : (await import('../check/expectations/parse.js')).readExpectations(expect);
  return { failOn, ignore: ignoresOf(ignore), expectations };
}
