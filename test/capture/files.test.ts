import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readFrames } from '../../src/capture/frames.js';
import { lines, records, run, saved, scratch } from '../support/cli.js';
import { readAll } from '../support/dissection.js';
import { framesIn } from '../support/traffic.js';
import { bytes, pcap, size, text, u16, u32 } from '../support/wire.js';
import { ETHERNET, PDU } from './framings.js';
import { inPieces } from './reading.js';

const SAMPLE = readFileSync('samples/srv6-lan.pcap');
const swapped = (hex) => bytes(hex).reverse().toString('hex');

/** The blocks of one pcapng section, in either byte order. */
function section(little) {
  const [short, word] = [u16, u32].map((write) => (value) => (little ? swapped(write(value)) : write(value)));
  const padded = (hex) => hex + '00'.repeat(-size(hex) & 3);
  const block = (type, body) => word(type) + word(12 + size(body)) + body + word(12 + size(body));
  const option = (code, value) => short(code) + short(size(value)) + padded(value);
  return {
    header: block(0x0a0d0d0a, word(0x1a2b3c4d) + short(1) + short(0) + 'ff'.repeat(8)),
    commented: (comment) =>
      block(0x0a0d0d0a, word(0x1a2b3c4d) + short(1) + short(0) + 'ff'.repeat(8) + option(1, text(comment))),
    port: (linkType, options = {}) =>
      block(
        1,
        short(linkType) +
          '0000' +
          word(0) +
          Object.entries(options)
            .map(([code, value]) => option(Number(code), value))
            .join(''),
      ),
    packet: (port, ticks, frame, ...options) =>
      block(
        6,
        word(port) +
          word(Number(ticks >> 32n)) +
          word(Number(ticks & 0xffffffffn)) +
          word(size(frame)).repeat(2) +
          padded(frame) +
          options.map(([code, value]) => option(code, value)).join(''),
      ),
    simple: (frame) => block(3, word(size(frame)) + padded(frame)),
  };
}

const [le, be] = [section(true), section(false)];
const PCAPNG = bytes(
  le.header,
  le.port(1, { 2: text('eth0'), 9: '09' }),
  le.port(9),
  le.packet(0, 1800000000123456789n, ETHERNET),
  le.packet(1, 1800000001000002n, `0023${PDU}`),
  be.header,
  be.port(1, { 9: '83', 14: u32(0) + u32(1800000000) }),
  be.packet(0, 17n, ETHERNET),
  be.simple(ETHERNET),
);

test('pcapng: each section has its byte order, and each interface its link type and clock', async () => {
  expect(
    (await readAll(PCAPNG)).map(({ frame, time, link }) => [frame, time, link.type, link.interface]),
  ).toEqual([
    [1, '2027-01-15T08:00:00.123456789Z', 'ethernet', 'eth0'],
    [2, '2027-01-15T08:00:01.000002Z', 'ppp', '1'],
    [3, '2027-01-15T08:00:02.1Z', 'ethernet', '0'],
    [4, null, 'ethernet', '0'],
  ]);
});

test('pcapng: a time is exact at every resolution', async () => {
  const resolution = fc.oneof(fc.nat(12), fc.integer({ min: 0x80, max: 0xa0 }));
  const ticks = fc.oneof(fc.bigInt(0n, 2n ** 64n - 1n), fc.bigInt(0n, 2n ** 40n));
  const property = fc.asyncProperty(resolution, ticks, async (code, count) => {
    const perSecond = (code < 0x80 ? 10n : 2n) ** BigInt(code & 0x7f);
    const port = le.port(1, { 9: code.toString(16).padStart(2, '0') });
    const [{ seconds, nanoseconds }] = await framesIn(bytes(le.header, port, le.packet(0, count, ETHERNET)));
    expect([seconds, nanoseconds]).toEqual(
      [count / perSecond, ((count % perSecond) * 10n ** 9n) / perSecond].map(Number),
    );
  });
  await fc.assert(property, { numRuns: 500, seed: 1195 });
});

test.each([
  [{ 3: text('uplink') }, 'uplink'],
  [{ 2: text('eth0'), 3: text('uplink') }, 'eth0'],
  [{ 2: text('-') }, '0'],
  [{ 2: text('-'), 3: text('Standard input') }, '0'],
])('pcapng: an interface with the options %j is %s', async (options, name) => {
  expect(await readAll(bytes(le.header, le.port(1, options), le.packet(0, 0n, ETHERNET)))).toMatchObject([
    { link: { interface: name } },
  ]);
});

describe('comments and flags', () => {
  const first = saved(
    'first.pcapng',
    bytes(
      be.commented('run 7'),
      be.port(1, { 1: text('to rt2'), 3: text('uplink') }),
      be.packet(0, 0n, ETHERNET, [1, text('look\nhere\x1b')], [1, text('again')], [2, u32(2)]),
    ),
  );
  const second = saved('second.pcapng', bytes(le.commented('run 8'), le.port(1), le.packet(0, 0n, ETHERNET)));

  test('a record has them only if its packet does', () =>
    expect(records([first, second]).map(({ comments }) => comments)).toEqual([
      ['look\nhere\x1b', 'again'],
      undefined,
    ]));

  test("a packet's comments are shown as text", () => {
    expect(run([first]).stdout).toMatch(/\n {2}Comment +look\n +here\\x1b\n {2}Comment +again\n/);
    expect(lines(run([first, '--brief']).stdout)).toEqual([
      expect.stringMatching(/ {2}# look here\\x1b; again$/),
    ]);
  });

  test('-w keeps them, from every file', async () => {
    expect(run([first, second, '-w', scratch('both')])).toEqual({ status: 0, stdout: '', stderr: '' });
    const [frames, comments] = [[], []];
    for await (const batch of readFrames({ name: '', input: scratch('both') }, undefined, (each) =>
      comments.push(each),
    ))
      frames.push(...batch);
    expect(comments).toEqual(['run 7', 'run 8']);
    expect(
      frames.map(({ comments, flags, port }) => [comments, flags, port.description, port.comments]),
    ).toEqual([
      [['look\nhere\x1b', 'again'], 2, 'uplink', ['to rt2']],
      [undefined, undefined, undefined, undefined],
    ]);
  });

  test('-F pcap says that it cannot', () => {
    expect(run([first, '-F', 'pcap', '-w', scratch('plain')]).stderr).toContain('left out 3 comments');
  });
});

describe.each([
  ['Nokia', 'a1b2c3d4', 4],
  ['Red Hat 6.1', 'a1b2c3d4', 8],
  ['Kuznetsov', 'a1b2cd34', 8],
  ['SuSE 6.3', 'a1b2cd34', 12],
])('pcap: the variant of %s', (_, magic, extra) => {
  const ARP = `ffffffffffff 020000000001 0806 ${'00'.repeat(28)}`;
  const file = (frames) =>
    bytes(
      magic,
      '00020004 00000000 00000000 00040000 00000001',
      ...frames.map(
        (frame) => u32(1800000000) + u32(7) + u32(size(frame)).repeat(2) + '00'.repeat(extra) + frame,
      ),
    );
  test.each([
    [[ETHERNET], [1]],
    [
      [ARP, ETHERNET, ETHERNET],
      [2, 3],
    ],
  ])('%#', async (frames, numbers) => {
    for (const input of [file(frames), inPieces(file(frames), 3)])
      expect((await readAll(input)).map(({ frame, checksum }) => [frame, checksum.status])).toEqual(
        numbers.map((number) => [number, 'good']),
      );
  });
});

test('pcap: big-endian, with nanoseconds', async () => {
  const file = bytes(
    'a1b23c4d 00020004 00000000 00000000 00040000 00000001',
    u32(1800000000),
    u32(999999999),
    u32(size(ETHERNET)).repeat(2),
    ETHERNET,
  );
  expect(await readAll(file)).toMatchObject([{ time: '2027-01-15T08:00:00.999999999Z' }]);
});

test.each([1, 5, 1000])('chunks of %i bytes read as the whole', async (step) => {
  for (const file of [SAMPLE, PCAPNG, gzipSync(SAMPLE)]) {
    expect(await readAll(inPieces(file, step))).toEqual(await readAll(file));
  }
});

test('formats are told by content, and several files are named in their records', () => {
  const files = [saved('is-pcapng.pcap', PCAPNG), saved('is-gzip.txt', gzipSync(pcap([bytes(ETHERNET)])))];
  expect(
    records(files)
      .map(({ file, frame }) => [files.indexOf(file), frame])
      .join(' '),
  ).toBe('0,1 0,2 0,3 0,4 1,1');
});

describe('bad input gives one line and status 2, after all that could be read', () => {
  const three = pcap(Array(3).fill(bytes(ETHERNET)));
  const withCrlf = (file) => Buffer.from(file.toString('latin1').replaceAll('\n', '\r\n'), 'latin1');
  const redirected = (file) => Buffer.from(`\ufeff${withCrlf(file).toString('latin1')}`, 'utf16le');

  test.each([
    ['empty', Buffer.alloc(0), 0, 'is empty'],
    ['cut in the file header', three.subarray(0, 10), 0, 'cut short inside the pcap file header'],
    [
      'cut in a record header',
      Buffer.concat([three, bytes('0102')]),
      3,
      'cut short inside a record header after frame 3',
    ],
    ['cut in a frame', three.subarray(0, -5), 2, 'cut short in frame 3: 43 of its 48 bytes'],
    [
      'a huge record',
      Buffer.concat([three, bytes('00000000 00000000 01000001 01000001')]),
      3,
      'over the limit of 16 MiB',
    ],
    [
      'another pcap version',
      Buffer.from(three).fill(9, 4, 7),
      0,
      'unsupported version 2313.9 of the pcap format',
    ],
    ['a cut pcapng', PCAPNG.subarray(0, -5), 3, 'cut short inside a block after frame 3'],
    [
      'a huge block',
      Buffer.concat([PCAPNG, bytes('00000006 01000004 00000000')]),
      4,
      'over the limit of 16 MiB',
    ],
    [
      'a packet of no interface',
      bytes(le.header, le.packet(0, 0n, ETHERNET)),
      0,
      'interface 0, which is not described',
    ],
    ['a cut gzip', gzipSync(three).subarray(0, -6), 3, 'the gzip data is cut short'],
    ['a damaged gzip', gzipSync(three).fill(0xff, 10, 20), 0, 'the gzip data is damaged'],
    ['a picture', bytes('89504e470d0a1a0a0000000d49484452'), 0, 'is not a pcap or pcapng capture'],
    ['text with a NUL', Buffer.from('A dump from the lab\n83 \0'), 0, 'a control character in line 2'],
    ['prose', Buffer.from('Dear all,\nthe lab is down.\n'), 0, 'holds no hex dump'],
    ['xz', bytes('fd377a585a00'), 0, 'compressed with xz'],
    ['gzip twice', gzipSync(gzipSync(three)), 0, 'compressed more than once'],
    ['a pcapng after a text-mode transfer', withCrlf(PCAPNG), 0, 'text-mode transfer'],
    ['a pcap after a text-mode transfer', withCrlf(SAMPLE), undefined, 'text-mode transfer'],
    ['a pcap after a PowerShell redirect', redirected(SAMPLE), 0, 'PowerShell redirect'],
    ['a pcapng after a PowerShell redirect', redirected(PCAPNG), 0, 'PowerShell redirect'],
    ['a pcap saved as UTF-8', Buffer.from(SAMPLE.toString()), 0, 'PowerShell redirect'],
    ...[SAMPLE, PCAPNG, withCrlf(PCAPNG)].map((file) => [
      'a capture after a login banner',
      Buffer.concat([Buffer.from('Welcome to rt1\n'), file]),
      0,
      'has 15 bytes of text before the capture',
    ]),
    ['a long banner', Buffer.concat([Buffer.alloc(70_000, 'Keep out\n'), SAMPLE]), 0, 'tail -c +70001'],
    ['too much text', Buffer.alloc(5 << 20, '83 '), 0, 'over the limit of 4 MiB'],
  ])('%s', (_, content, readable, cause) => {
    const file = saved('bad', content);
    const { status, stdout, stderr } = run([file, '--json']);
    expect([status, lines(stderr).length]).toEqual([2, 1]);
    expect(stderr).toContain(`isis-dissect: ${file}: `);
    expect(stderr).toContain(cause);
    if (readable !== undefined) expect(lines(stdout)).toHaveLength(readable);
  });

  test('a missing file or a folder does not stop the files after it', () => {
    const { status, stdout, stderr } = run([scratch('none.pcap'), 'samples', saved('good', three), '--json']);
    expect([status, lines(stdout).length]).toEqual([2, 3]);
    expect(lines(stderr)).toEqual([
      `isis-dissect: ${scratch('none.pcap')}: no such file or directory`,
      'isis-dissect: samples: is a directory',
    ]);
  });
});

test('a gzip bomb is read to its end in a small heap', () => {
  const record = Buffer.concat([bytes('00000000 00000000 00001000 00001000'), Buffer.alloc(1 << 20)]);
  const bomb = Buffer.concat([gzipSync(pcap([])), ...Array(600).fill(gzipSync(record))]);
  // Sampled, because on Linux a process inherits its parent's peak.
  const peak = saved(
    'peak.cjs',
    `let most = 0;
    setInterval(() => (most = Math.max(most, process.memoryUsage.rss())), 5).unref();
    process.on('exit', () => console.error(most));`,
  );
  const { stdout, stderr } = run(['-'], { input: bomb, env: { NODE_OPTIONS: `--require ${peak}` } });
  expect(stdout).toContain('600 frames read');
  // Well under the 600 MB that pass through.
  expect(Number(stderr)).toBeGreaterThan(0);
  expect(Number(stderr)).toBeLessThan(300e6);
});
