import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { records, saved, spawn } from '../support/cli.js';
import { readAll, rulesOf } from '../support/dissection.js';
import { describeWith } from '../support/environment.js';
import { ethernet, hostname, lsp, reach } from '../support/wire.js';

// Its name ends the last line's ASCII column in something that looks like hex.
const PDU = lsp({}, reach('2001:db8::/32', 10), hostname('a b.r1-------cafe'));
const FRAME = ethernet(PDU);
const pairs = (bytes) => bytes.toString('hex').match(/../g);
const words = (bytes) =>
  bytes
    .toString('hex')
    .match(/.{1,4}/g)
    .join(' ');
const ascii = (bytes) => bytes.toString('latin1').replace(/[^ -~]/g, '.');
const offset = (at, digits = 4) => at.toString(16).padStart(digits, '0');
const dump = (bytes, line) =>
  Array.from({ length: Math.ceil(bytes.length / 16) }, (_, i) =>
    line(bytes.subarray(16 * i, 16 * i + 16), 16 * i),
  ).join('\n');

const FORMS = {
  'one word': (bytes) => bytes.toString('hex'),
  'upper case with 0x': (bytes) => `0x${bytes.toString('hex').toUpperCase()}`,
  spaces: (bytes) => pairs(bytes).join(' '),
  colons: (bytes) => pairs(bytes).join(':'),
  'colons, wrapped': (bytes) => dump(bytes, (row) => `${pairs(row).join(':')}:`),
  hyphens: (bytes) => pairs(bytes).join('-'),
  escapes: (bytes) =>
    dump(
      bytes,
      (row) =>
        `"${pairs(row)
          .map((pair) => `\\x${pair}`)
          .join('')}" \\`,
    ),
  'a C array': (bytes) =>
    `static const unsigned char pkt1[${bytes.length}] = {\n${dump(
      bytes,
      (row) =>
        `${pairs(row)
          .map((pair) => `0x${pair},`)
          .join(' ')} /* ${ascii(row)} */`,
    )}\n};`,
  'plain lines with blank ones between': (bytes) => dump(bytes, (row) => `${pairs(row).join(' ')}\n`),
  'words with no offsets': (bytes) => dump(bytes, words),
  'tcpdump -xx': (bytes) =>
    `05:47:24.689453 IS-IS, L2 LSP, lsp-id 0000.0000.0001.00-00, length 58\n${dump(bytes, (row, at) => `\t0x${offset(at)}:  ${words(row)}`)}`,
  'tcpdump -XX': (bytes) =>
    dump(
      bytes,
      (row, at) => `\t0x${offset(at)}:  ${words(row).padEnd(39)}  ${ascii(row).replaceAll(' ', '.')}`,
    ),
  xxd: (bytes) => dump(bytes, (row, at) => `${offset(at, 8)}: ${words(row).padEnd(39)}  ${ascii(row)}`),
  Wireshark: (bytes) =>
    `Frame 12: 75 bytes on wire (600 bits)\n${dump(bytes, (row, at) => `${offset(at)}   ${pairs(row).join(' ').padEnd(47)}   ${ascii(row)}`)}`,
  'hexdump -C': (bytes) =>
    `${dump(
      bytes,
      (row, at) =>
        `${offset(at, 8)}  ${pairs(row)
          .join(' ')
          .replace(/^.{24}/, '$& ')
          .padEnd(48)}  |${ascii(row)}|`,
    )}\n${offset(bytes.length, 8)}`,
  'od, with octal offsets': (bytes) =>
    dump(bytes, (row, at) => `${at.toString(8).padStart(7, '0')} ${pairs(row).join(' ')}`),
  "FRR's log": (bytes) =>
    dump(
      bytes,
      (row, at) =>
        `2026/12/20 05:47:24 ISIS: [X1Y2Z-3A4B5] 0x000055d0c1a2${offset(0x1230 + at)}: ${pairs(row).join(' ').padEnd(47)}  ${ascii(row)}`,
    ),
  "a router's debug output": (bytes) =>
    `rt1#debug isis packet-dump\n${dump(bytes, (row) => `*Dec 20 05:47:24.689: ${pairs(row).join(' ').toUpperCase()}`)}\nrt1#`,
};

const namesIn = async (text) =>
  (await readAll(Buffer.from(text))).map((record) =>
    [record.checksum.status, record.tlvs.at(-1).hostname, ...rulesOf(record)].join(' '),
  );
const GOOD = 'good a b.r1-------cafe';

test.each(Object.entries(FORMS))('%s', async (_, write) => {
  expect([await namesIn(write(PDU)), await namesIn(write(FRAME))]).toEqual([[GOOD], [GOOD]]);
  expect(await namesIn(`${write(FRAME)}\n\n${write(FRAME)}\n`)).toEqual([GOOD, GOOD]);
});

test('one PDU to a line', async () =>
  expect(await namesIn(`${PDU.toString('hex')}\n`.repeat(3))).toEqual([GOOD, GOOD, GOOD]));

test('as Windows saves it', async () => {
  const text = `Captured on rt1\n${FORMS.xxd(FRAME)}\n`.replaceAll('\n', '\r\n');
  const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');
  for (const file of [`\ufeff${text}`, utf16, Buffer.from(utf16).swap16(), utf16.subarray(2)])
    expect(await namesIn(file)).toEqual([GOOD]);
});

test('half a PDU is truncated, not malformed', async () => {
  for (const whole of [PDU, FRAME])
    expect((await readAll(Buffer.from(whole.subarray(0, -9).toString('hex')))).map(rulesOf)).toEqual([
      ['truncated'],
    ]);
});

test('--hex takes the text, or a file that has it', () => {
  for (const value of [pairs(PDU).join(' '), saved('dump.txt', FORMS.xxd(PDU))])
    expect(records(['--hex', value])).toMatchObject([{ frame: 1, time: null, sequence: 1 }]);
});

test.each([
  [PDU.toString('hex').slice(1), /line 1: .* odd number of digits/],
  [FORMS.spaces(PDU).replace('04 b0', '04 bO'), /line 1: "bO" is not hex/],
  [FORMS.xxd(FRAME).replace(/^00000010.*\n/m, ''), /line 2: offset 00000020 follows 16 bytes/],
  [
    dump(Buffer.from(PDU.subarray(0, 48)).swap16(), (row, at) => `${offset(at, 7)} ${words(row)}`),
    /bytes of each word are swapped/,
  ],
  [`aabbcc${PDU.toString('hex')}`, /a PDU seems to start at byte 3/],
  ['4500001c', /holds no IS-IS/],
])('what is ambiguous is explained: %#', (text, message) =>
  expect(readAll(Buffer.from(text))).rejects.toThrow(message),
);

describeWith(['tcpdump', 'tshark', 'xxd'], "the tools' own dumps", () => {
  const SAMPLE = 'samples/srv6-lan.pcap';
  test.each([
    ['tcpdump', '-nxx', '-r', '-'],
    ['tcpdump', '-nXX', '-r', '-'],
    ['tshark', '-x', '-r', SAMPLE],
    ['tshark', '-Px', '-r', SAMPLE],
    ['xxd', SAMPLE],
    ['xxd', '-p', SAMPLE],
  ])('%s %s', async (tool, ...args) => {
    const contents = async (input) =>
      (await readAll(input)).map(({ frame, tlvs, diagnostics }) => [frame, tlvs, diagnostics]);
    expect(await contents(Buffer.from(spawn(tool, args, { input: readFileSync(SAMPLE) }).stdout))).toEqual(
      await contents(SAMPLE),
    );
  });
});
