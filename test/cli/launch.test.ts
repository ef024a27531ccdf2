// The command may meet a Node other than the one that saved its bytecode.
import { cpSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { scratch, spawn } from '../support/cli.js';

test.each(['commands', 'dissect'])('Node accepts the bytecode that the build saved for %s', (bundle) => {
  const path = `dist/${bundle}.cjs`;
  const cache = readdirSync('dist').find((file) => file.startsWith(`${bundle}.cjs.`));
  const load = `new vm.Script(fs.readFileSync('${path}', 'latin1'), { cachedData: fs.readFileSync('dist/${cache}') })`;
  expect(spawn(process.execPath, ['-p', `String(${load}.cachedDataRejected)`]).stdout).toBe('false\n');
});

test.each([
  ['missing', (cache) => rmSync(cache)],
  ['foreign', (cache) => writeFileSync(cache, Buffer.alloc(4096, 0x5a))],
])('the command runs when its bytecode is %s', (name, spoil) => {
  const copy = scratch(name);
  for (const part of ['bin', 'dist', 'package.json']) cpSync(part, join(copy, part), { recursive: true });
  symlinkSync(resolve('node_modules'), join(copy, 'node_modules'), 'junction');
  const caches = readdirSync('dist').filter((file) => file.endsWith('.cache'));
  expect(caches).toHaveLength(2);
  for (const cache of caches) spoil(join(copy, 'dist', cache));

  const args = [join(copy, 'bin/isis-dissect.js'), 'samples/srv6-lan.pcap', '--frame', '38', '--color'];
  expect(spawn(process.execPath, args)).toEqual({
    status: 0,
    stdout: expect.stringContaining('mfc00:0:1::/48\x1b['),
    stderr: '',
  });
});
