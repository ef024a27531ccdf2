import { createHash } from 'node:crypto';
import { afterEach, expect, test, vi } from 'vitest';
import { Spool } from '../../src/io/spool.js';
import { scratch } from '../support/cli.js';

afterEach(() => vi.unstubAllEnvs());

// They do not compress, so they outgrow what a spill file keeps in memory.
const ITEMS = Array.from({ length: 45_000 }, (_, i) => createHash('sha512').update(`${i}`).digest('latin1'));

test.each([
  ['a temporary file', '.'],
  ['no folder for one', 'none'],
])('a long list comes back in order, with %s', (_, folder) => {
  vi.stubEnv('TMPDIR', scratch(folder));
  const spool = new Spool();
  for (const item of ITEMS) spool.add(item);
  expect([...spool].join() === ITEMS.join()).toBe(true);
});
