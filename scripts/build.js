// Bundles the command, the library, the worker of `browse` and the report's page into dist/.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const { version, dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const common = { bundle: true, outdir: 'dist', logLevel: 'warning' };
const forNode = { ...common, platform: 'node', target: 'node20', format: 'esm', packages: 'external' };
const asScript = { ...forNode, format: 'cjs', outExtension: { '.js': '.cjs' } };
/** A plain dissection needs these, so they are bundled, and share the saved bytecode. */
const BUNDLED = ['chalk', 'commander', 'pcap-parser'];
const runNode = (args, stdout) =>
  execFileSync(process.execPath, args, { stdio: ['ignore', stdout, 'inherit'] });

// Types take long to make, so a plain build keeps them. Bytecode must never outlive its source.
const withTypes = process.argv.includes('--types');
for (const name of existsSync('dist') ? readdirSync('dist') : []) {
  if (withTypes || name !== 'types') rmSync(`dist/${name}`, { recursive: true });
}

/** The command line as one function, which src/cli/launch.ts calls. */
async function bundleCommands(name, plugins) {
  const { outputFiles } = await build({
    // Node 20 can reuse the bytecode of a script, but not of an ES module.
    ...asScript,
    entryPoints: ['src/cli/main.ts'],
    packages: 'bundle',
    external: Object.keys(dependencies).filter((each) => !BUNDLED.includes(each)),
    define: { PACKAGE_VERSION: JSON.stringify(version), 'import.meta.url': 'bundleUrl' },
    minifyWhitespace: true,
    minifySyntax: true,
    plugins,
    write: false,
  });
  const body = outputFiles[0].text
    // A script made from bytecode has no import(), so the launcher lends it one.
    .replace(/\bimport\("/g, 'importPackage("')
    // The launcher reads ASCII. esbuild escapes all but what is in regular expressions.
    .replace(/[^\0-~]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const head = "'use strict'; const bundleUrl = require('node:url').pathToFileURL(__filename);";
  mkdirSync('dist', { recursive: true });
  writeFileSync(
    `dist/${name}.cjs`,
    `(function (module, require, __filename, importPackage) {${head}${body}})`,
  );
}

/** main.ts imports the default command at once, and each other one when it is named. */
const withoutOtherCommands = {
  name: 'without-other-commands',
  setup: (bundler) =>
    bundler.onResolve({ filter: /^\.\/[a-z-]+\.js$/ }, ({ kind, importer }) =>
      kind === 'dynamic-import' && importer === resolve('src/cli/main.ts') ? { external: true } : undefined,
    ),
};

await Promise.all([
  bundleCommands('commands', []),
  bundleCommands('dissect', [withoutOtherCommands]),
  build({
    ...forNode,
    entryPoints: {
      index: 'src/index.ts',
      'browse-worker': 'src/browse/data/worker.ts',
    },
  }),
  build({ ...asScript, entryPoints: { launch: 'src/cli/launch.ts' } }),
  build({ ...common, entryPoints: { page: 'src/page/main.ts' }, target: 'es2022', minify: true }),
]);

const licences = BUNDLED.map((name) => {
  const file = readdirSync(`node_modules/${name}`).find((each) => /^license$/i.test(each));
  return `${name}, bundled in commands.cjs and dissect.cjs:\n\n${readFileSync(`node_modules/${name}/${file}`, 'utf8')}`;
});
writeFileSync('dist/LICENSES.txt', licences.join('\n'));

runNode(['scripts/save-bytecode.js'], 'ignore');

if (withTypes) {
  const tsc = fileURLToPath(import.meta.resolve('typescript/bin/tsc'));
  runNode([tsc, '--project', 'tsconfig.types.json'], 'inherit');
}
