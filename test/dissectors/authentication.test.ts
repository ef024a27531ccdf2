import { createHash, createHmac } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { dissectPdu } from '../../src/index.js';
import { records, run, saved, scratch } from '../support/cli.js';
import { capture } from '../support/network.js';
import { bytes, hostname, lsp, pdu, system, text, tlv } from '../support/wire.js';

// Both made with the key "example", by the procedures of RFC 5304 and RFC 5310.
const MD5 =
  '831b010014010000003204b00000000000010000000000018071030a11365f3a6e531daf8052642f7aad6e396cbd89027231';
const SHA256 =
  '831b010014010000004404b0000000000001000000000001f875030a2303000151c9531fcacd80feb022c3c8d975f38762010918fdaa45f0fd09866aa80e90b989027231';
const statusOf = (wire, ...keys) => dissectPdu(wire, { keys }).tlvs[0].status;

test.each([MD5, SHA256])('a digest is good, bad or unverified', (hex) => {
  expect([
    statusOf(bytes(hex), 'x', 'example'),
    statusOf(bytes(hex), 'Example'),
    statusOf(bytes(hex)),
  ]).toEqual(['good', 'bad', 'unverified']);
  expect(statusOf(bytes(hex).fill(9, 10, 12), 'example')).toBe('good');
});

test.each([
  ['sha1', 20],
  ['sha224', 28],
  ['sha256', 32],
  ['sha384', 48],
  ['sha512', 64],
])('%s verifies with a key longer than its digest, hashed first or not', (hash, length) => {
  const key = 'k'.repeat(length + 1);
  for (const used of [key, createHash(hash).update(key).digest()]) {
    const hello = pdu(17, `03 ${system(1)} 001e`, '01', [
      tlv(10, '03 0001', '878fe1f3'.repeat(length / 4)),
      tlv(8, '0000'),
    ]);
    createHmac(hash, used).update(hello).digest().copy(hello, 25);
    expect(statusOf(hello, key)).toBe('good');
  }
});

test('keys come from --key, a file as Windows saves it, or the environment', () => {
  const file = saved('keys.txt', Buffer.from('\ufeffother\r\nexample \r\n', 'utf16le'));
  const status = (args, env) => records(['--hex', MD5, ...args], { env })[0].tlvs[0].status;
  expect([
    status(['--key', 'a', '--key', 'example']),
    status(['--key-file', file]),
    status([], { ISIS_DISSECT_KEYS: 'a\nexample' }),
  ]).toEqual(['good', 'good', 'good']);
});

describe('a cleartext password', () => {
  const PASSWORD = 'zebra-42';
  const secret = tlv(10, '01', text(PASSWORD));
  const leaks = (output) => /zebr|7a.?65.?62.?72/.test(output);
  const inputs = {
    'in its place': capture(lsp({}, secret, hostname('r1'))),
    'inside a hostname whose length is wrong': capture(lsp({}, `8920 ${text('r1')}`, secret)),
    'behind a header that cannot be read': capture(lsp({}, secret).fill(4, 3, 4)),
    'in a frame that is cut': capture(lsp({}, secret).subarray(0, -2)),
  };
  const outputs = [
    [],
    ['-V', '-x'],
    ['--json'],
    ['-T', 'fields', '-e', 'frame', '-e', 'isis.hostname', '-e', 'isis.lsp.authentication'],
    ['-w', '-'],
    ['lsdb', '--json'],
    ['check', '--json'],
    ['events'],
  ];

  test.each(Object.entries(inputs))('is in no output when %s', (_, input) => {
    for (const args of outputs) {
      const { stdout, stderr } = run([...args, '-'], { input, encoding: 'latin1' });
      expect(stdout, args.join(' ')).not.toBe('');
      expect(leaks(stdout + stderr), args.join(' ')).toBe(false);
    }
    run(['report', '-', '-o', scratch('report.html')], { input });
    const html = readFileSync(scratch('report.html'), 'utf8');
    expect(leaks(html + gunzipSync(Buffer.from(/octet-stream">([^<]+)/.exec(html)[1], 'base64')))).toBe(
      false,
    );
  });

  test('shows with --show-secrets, and verifies without', () => {
    const input = inputs['in its place'];
    expect(run(['-', '-x', '--show-secrets'], { input }).stdout).toMatch(/Password +zebra-42[^]*7a 65/);
    expect(records(['-', '--key', PASSWORD], { input })[0].tlvs[0]).toMatchObject({
      password: '********',
      status: 'good',
    });
  });

  test('is unverified once -w has masked it, whatever the key', () => {
    const masked = scratch('masked.pcapng');
    run(['-', '-w', masked], { input: inputs['in its place'] });
    expect(records([masked, '--key', PASSWORD])).toMatchObject([
      { tlvs: [{ status: 'unverified' }, { hostname: 'r1' }], diagnostics: [] },
    ]);
    expect(run(['check', masked, '--key', PASSWORD]).status).toBe(0);
  });

  test('of asterisks alone can still be good, and one with other characters bad', () => {
    const status = (password, key) => statusOf(lsp({}, tlv(10, '01', text(password))), key);
    expect([status('***', '***'), status('**x', '***'), status('', '***')]).toEqual(['good', 'bad', 'bad']);
  });
});
