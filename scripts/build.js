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

const withTypes = process.argv.includes('--types');
if (withTypes) rmSync('dist', { recursive: true, force: true });
rmSync('dist/chunks', { recursive: true, force: true });

await Promise.all([
  build({
    ...forNode,
    entryPoints: { cli: 'src/cli/main.ts', 'chunks/dissect-worker': 'src/cli/dissect/worker.ts' },
    splitting: true,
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
