/** Runs the built command. */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, afterEach } from 'vitest';

export const BIN = resolve('bin/isis-dissect.js');

const OWN_VARIABLES = ['COLUMNS', 'FORCE_COLOR', 'NO_COLOR', 'ISIS_DISSECT_KEYS'];
export const ENV = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !OWN_VARIABLES.includes(name)),
);

const folder = mkdtempSync(join(tmpdir(), 'isis-dissect-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));
// Tests here block while a command runs. vitest gives up on a worker that never gets back to its event loop.
afterEach(() => new Promise((done) => setImmediate(done)));

export const scratch = (name) => join(folder, name);

export function saved(name, content) {
  writeFileSync(scratch(name), content);
  return scratch(name);
}

export function spawn(command, args, options = {}) {
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
    ...options,
    env: { ...ENV, TZ: 'UTC', ...options.env },
  });
  if (error && error.code !== 'EPIPE') throw error;
  return { status, stdout, stderr };
}

export const run = (args, options) => spawn(process.execPath, [BIN, ...args], options);
export const lines = (text) => text.split('\n').slice(0, -1);
export const records = (args, options) =>
  lines(run([...args, '--json'], options).stdout).map((line) => JSON.parse(line));

export function document(args, options) {
  const { stdout, stderr } = run([...args, '--json'], options);
  if (!stdout) throw new Error(stderr);
  return JSON.parse(stdout);
}
