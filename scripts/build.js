// Bundles the command and the library into dist/. Few files start faster than many, and each command's
// own code is a chunk that loads only when the command runs.
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
const common = { bundle: true, outdir: 'dist', logLevel: 'warning' };
const forNode = { ...common, platform: 'node', target: 'node20', format: 'esm', packages: 'external' };

// Importing a built-in or a CommonJS package as an ES module makes Node scan it and touch every export,
// which slows the start. require() does neither.
const throughRequire = {
  name: 'through-require',
  setup({ onResolve, onLoad }) {
    const namespace = 'required';
    onResolve({ filter: /^(node:|commander$|pcap-parser$|cli-table3$)/ }, ({ path }) => ({
      path,
      namespace,
    }));
    onLoad({ filter: /./, namespace }, ({ path }) => ({
      contents: `module.exports = nodeRequire('${path}');`,
    }));
  },
};

const withTypes = process.argv.includes('--types');
if (withTypes) rmSync('dist', { recursive: true, force: true });
rmSync('dist/chunks', { recursive: true, force: true });

await Promise.all([
  build({
    ...forNode,
    entryPoints: { cli: 'src/cli/main.ts', 'chunks/dissect-worker': 'src/cli/dissect/worker.ts' },
    splitting: true,
    plugins: [throughRequire],
    banner: {
      js: "import { createRequire as makeRequire } from 'node:module'; const nodeRequire = makeRequire(import.meta.url);",
    },
    minifyWhitespace: true,
    minifySyntax: true,
    chunkNames: 'chunks/[name]-[hash]',
    define: { PACKAGE_VERSION: JSON.stringify(version) },
  }),
  build({ ...forNode, entryPoints: { index: 'src/index.ts' } }),
  build({ ...common, entryPoints: { page: 'src/page/main.ts' }, target: 'es2022', minify: true }),
]);

if (withTypes) {
  const tsc = fileURLToPath(import.meta.resolve('typescript/bin/tsc'));
  execFileSync(process.execPath, [tsc, '--project', 'tsconfig.types.json'], { stdio: 'inherit' });
}
