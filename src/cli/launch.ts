/** Loads the bundled command line with the bytecode that the build saved, since compiling is much of a short run. */
import { createRequire } from 'node:module';
import type { main } from './main.js';

// Importing a built-in as an ES module makes Node touch every export, which slows the start.
const require = createRequire(import.meta.url);
const { existsSync, readFileSync, writeFileSync } = require('node:fs') as typeof import('node:fs');
const { Script } = require('node:vm') as typeof import('node:vm');

const BUNDLE = require.resolve('./commands.cjs');
/** Bytecode fits only the Node that made it. Any other finds no cache, and compiles as usual. */
const CACHE = `${BUNDLE}.${process.version}-${process.platform}-${process.arch}.cache`;

export interface Launched {
  main: typeof main;
  /** Saves the bytecode of all that has run so far. */
  saveCache: () => void;
}

export function launch(): Launched {
  const script = new Script(
    `(function (module, require, __filename, importPackage) {${readFileSync(BUNDLE, 'utf8')}\n})`,
    { filename: 'commands.cjs', cachedData: existsSync(CACHE) ? readFileSync(CACHE) : undefined },
  );
  const module = { exports: {} as Pick<Launched, 'main'> };
  const evaluate = script.runInThisContext() as (...scope: unknown[]) => void;
  evaluate(module, require, BUNDLE, (name: string): Promise<unknown> => import(name));
  return { main: module.exports.main, saveCache: () => writeFileSync(CACHE, script.createCachedData()) };
}
