import { allFields } from '../filter/catalog.js';
import { UserError } from '../io/errors.js';
import { printDocument } from '../render/data/json.js';
import { printTable } from '../render/terminal/table.js';
import { compareText } from '../util/collections.js';
import { didYouMean } from '../util/suggest.js';
import type { Define } from './command.js';
import { EXIT, openConsole } from './console.js';
import { type CommonOptions, examples, withOutputOptions } from './options.js';

function plain(text: string): string {
  return text.toLowerCase().replace(/[-_ ]/g, '');
}

async function run(words: string[], options: CommonOptions & { names?: true }): Promise<number> {
  const all = allFields().map(({ name, type, label }) => ({ name, type, description: label }));
  const parts = words.flatMap((word) => word.split('*')).map(plain);
  const fields = all.filter(({ name, description }) =>
    parts.every((part) => plain(`${name}\n${description}`).includes(part)),
  );
  if (fields.length === 0)
    throw new UserError(
      `no field matches ${words.join(' ')}${didYouMean(
        words[0],
        all.map(({ name }) => name),
      )}`,
    );
  fields.sort((a, b) => compareText(a.name, b.name));

  const { out, style } = await openConsole(options);
  if (options.json) printDocument(out, { fields });
  else if (options.names) for (const { name } of fields) out.line(name);
  else
    printTable(out, style, {
      head: ['Field', 'Type', 'Description'],
      rows: fields.map(({ name, type, description }) => [name, type, description]),
    });
  out.flush();
  return EXIT.done;
}

export const define: Define = (command, exit) => {
  withOutputOptions(command)
    .description(
      'List the field names that -Y and -e take: ours, which follow the JSON, and those of Wireshark.',
    )
    .argument('[pattern...]', 'words that the name or description must contain')
    .option('--names', 'print only the names')
    .addHelpText('after', examples('fields srv6 behavior', 'fields isis.hello'))
    .action(async (words: string[], options: CommonOptions) => {
      exit(await run(words, options));
    });
};
