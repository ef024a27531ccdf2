// The README and the docs are run: each `$` line of a console block has to print the lines below it.
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { generatedFiles } from '../../scripts/reference.js';
import { BIN, run, scratch, spawn } from '../support/cli.js';
import { describeWith } from '../support/environment.js';

const PAGES = [
  'README.md',
  'samples/README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const read = (path) => readFileSync(path, 'utf8');
const blocks = (page, language) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`(?:${language})\n(.*?)^\`\`\``, 'gms'))].map(
    (match) => match[1],
  );

/** A folder with the samples, the installed command, and the files that the page's blocks name in their first line. */
function workplace(page) {
  const folder = scratch(page.replace('/', '-'));
  if (existsSync(folder)) return folder;
  mkdirSync(join(folder, 'node_modules/.bin'), { recursive: true });
  symlinkSync(resolve('samples'), join(folder, 'samples'));
  symlinkSync(resolve('.'), join(folder, 'node_modules/isis-dissect'));
  symlinkSync(BIN, join(folder, 'node_modules/.bin/isis-dissect'));
  for (const block of blocks(page, 'yaml|js')) {
    const name = /^(?:#|\/\/) (\S+)\n/.exec(block)?.[1];
    if (name) writeFileSync(join(folder, name), block);
  }
  return folder;
}

/** A line of three dots stands for any lines. */
function patternOf(shown) {
  const parts = shown.split(/^\.\.\.\n/m).map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  return new RegExp(`^${parts.join('(?:.*\\n)*?')}$`);
}

function runExample({ page, command, shown }) {
  const cwd = workplace(page);
  const PATH = [join(cwd, 'node_modules/.bin'), dirname(process.execPath), process.env.PATH].join(delimiter);
  const { stdout } = spawn('sh', ['-c', `exec 2>&1; ${command}`], { cwd, env: { PATH, COLUMNS: '80' } });
  expect(stdout).toMatch(patternOf(shown));
}

const examples = PAGES.flatMap((page) =>
  blocks(page, 'console').flatMap((block) =>
    block
      .split(/^\$ /m)
      .slice(1)
      .map((example) => {
        const [command, ...shown] = example.split('\n');
        return { page, command, shown: shown.join('\n') };
      }),
  ),
);
const usesJq = ({ command }) => command.includes('| jq');

describe('examples', () => {
  test.each(examples.filter((example) => !usesJq(example)))('$page: $command', runExample);

  test('every filter in the table of forms selects something', () => {
    const table = /\| Form \|.*?\n\n/s.exec(read('docs/filters.md'))[0];
    const filters = [...table.matchAll(/\| `([^`]+)` \|$/gm)].map((match) => match[1]);
    expect(filters.length).toBeGreaterThan(5);
    expect(
      filters.filter((filter) => run(['samples/srv6-lan.pcap', '--json', '-Y', filter]).stdout === ''),
    ).toEqual([]);
  });

  test('the topology picture is what its command draws', () => {
    const command = /`isis-dissect (topology .*) -o topology.svg`/.exec(read('README.md'))[1];
    expect(run([...command.split(' '), '--format', 'svg']).stdout).toBe(read('docs/images/topology.svg'));
  });
});

describeWith(['jq'], 'jq recipes', () => {
  test.each(examples.filter(usesJq))('$page: $command', runExample);
});

describe('pages', () => {
  test.each(Object.entries(generatedFiles()))('%s is what `npm run docs` writes', (path, text) => {
    expect(read(path)).toBe(text);
  });

  test.each(PAGES)('the links of %s lead somewhere', (page) => {
    const targets = [...read(page).matchAll(/\]\(([^)#:]+)[)#]/g)].map((match) => match[1]);
    expect(targets.filter((target) => !existsSync(join(dirname(page), target)))).toEqual([]);
  });

  test('the README leads to every page, and every sample has its line', () => {
    expect(PAGES.slice(1).filter((page) => !read('README.md').includes(`(${page})`))).toEqual([]);
    expect(
      readdirSync('samples').filter(
        (name) => name !== 'README.md' && !read('samples/README.md').includes(name),
      ),
    ).toEqual([]);
  });
});
