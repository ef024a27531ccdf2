import { existsSync, readFileSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { judge } from '../../src/browse/data/judgement.js';
import { lengthOf } from '../../src/browse/terminal/line.js';
import { saved, scratch } from '../support/cli.js';
import { readAll } from '../support/dissection.js';
import { capture, lanHello, router } from '../support/network.js';
import * as wire from '../support/wire.js';
import { browse, DOWN, ENTER, ESC, LEFT, RIGHT, TAB, UP } from './driver.js';

const { endSid, endXSid, hostname, locator, lsp, neighbor, reach, text, tlv } = wire;
const LAN = 'samples/srv6-lan.pcap';
const BROKEN = 'samples/duplicate-locator.pcap';
const WIDE = { width: 160, height: 50 };
const atFrame = async (input, frame, options) => (await browse(input, options)).press(`:${frame}\r`);
const withPassword = () => capture(router(1, tlv(10, '01', text('hunter22'))));

describe('the panes', () => {
  test('all three show at 80x24, with the first packet selected', async () => {
    const screen = (await browse(LAN)).text();
    expect(screen).toMatch(/━ Packets .* 1 of 92 PDUs ━\n> +3 {2}05:47:17.342 {2}L2 LAN hello {2}rt1 /);
    expect(screen).toMatch(
      /─ Frame 3 [^]*Source ID +0000.0000.0001 \(rt1\)[^]*─ Bytes .*\n 0000 {2}83 1b 01 00 10/,
    );
  });

  test('every state fills a screen of any size exactly', async () => {
    const user = await browse(BROKEN);
    for (const keys of ['', 'e', 'c', 'z', 'z?', `${ESC}f`, `${ESC}/isis.`, ` == ${'x'.repeat(80)}`]) {
      await user.press(keys);
      for (const [width, height] of [
        [80, 24],
        [160, 50],
        [120, 30],
        [30, 10],
        [5, 2],
      ]) {
        Object.assign(user, { width, height });
        expect(
          user
            .spans()
            .map(lengthOf)
            .filter((each) => each === width || width < 30),
        ).toHaveLength(height);
      }
    }
  });

  test('arrows and vi keys move alike', async () => {
    const user = await browse(capture(Array.from({ length: 30 }, (_, i) => router(i + 1))));
    const frames = [];
    for (const key of [DOWN, 'j', UP, 'k', 'k', '\x1b[6~', 'G', 'j', '\x1b[5~', 'g', '\x1b[F', '\x1bOH'])
      frames.push((await user.press(key)).frame());
    expect(frames).toEqual([2, 3, 2, 1, 1, 7, 30, 30, 24, 1, 30, 1]);
  });

  test.each([{ height: 60 }, WIDE, { width: 120, height: 70 }])(
    'a field lights its bytes, and a byte selects its field, at %j',
    async (size) => {
      const user = await atFrame(LAN, 38, size);
      await user.click('Hostname (137)');
      expect(user.lit()).toBe(`8903${text('rt1')}`);
      await user.click('9f 8e');
      expect([user.field(), user.lit()]).toEqual(['Checksum: 0x9f8e (good)', '9f8e']);
      await user.press(RIGHT, RIGHT, RIGHT, RIGHT, RIGHT);
      expect([user.field(), user.lit()]).toEqual(['Protocol: 0xcc (IPv4)', 'cc']);
    },
  );

  test('the mouse selects a packet, folds a row and scrolls', async () => {
    const user = await browse(LAN, WIDE);
    await user.click('05:47:17.884');
    expect(user.frame()).toBe(5);
    await user.click('▸ IS-IS header');
    expect(user.text()).toContain('Discriminator');
    await user.click('Discriminator', 65);
    expect(user.field()).toBe('Version: 1');
  });

  test('folds and the selected field stay from packet to packet', async () => {
    const located = (id) => router(id, locator(`fc00:${id}::/32`, {}, endSid(`fc00:${id}::`)));
    const user = await browse(capture(located(1), lanHello(1, {}), located(2)), WIDE);
    expect(user.text()).toContain('End SID');
    await user.press(TAB, RIGHT, 'G', LEFT, LEFT, LEFT, LEFT, ']]');
    expect([user.frame(), user.field()]).toEqual([3, expect.stringMatching(/^SRv6 Locator \(27\)/)]);
    expect(user.text()).toContain('Discriminator');
    expect(user.text()).not.toContain('End SID');
    expect((await user.press('+G')).text()).toContain('Behavior');
    expect((await user.press('-')).text()).not.toContain('▾');
  });

  test('a problem is marked in the list, at its row, and on a row that hides it', async () => {
    const user = await (await browse(BROKEN)).press('e');
    expect(user.text()).toMatch(/>E +23 .*\[srv6-duplicate-locator\]/);
    expect(user.text()).toMatch(
      />E +▾ Locator .*\n +!! error srv6-duplicate-locator: Locator fc00:0:2::\/48 is owned/,
    );
    expect((await user.press('-')).text()).toMatch(/>E ▸ SRv6 Locator/);
  });

  test('the help fits 80x24, and q closes it before it leaves', async () => {
    const user = await (await browse(LAN)).press('?');
    expect(user.text()).toMatch(/Up Down[^]*this help; leave/);
    expect([(await user.press('q')).hasLeft, (await user.press('q')).hasLeft]).toEqual([false, true]);
  });

  test('a PDU of one byte, and a capture with no IS-IS, take every key', async () => {
    const keys = [...'jklh+-\t\r=&yoecpbfz\rf[]G\t\tjl', 'sx\r', 'nN', ':1\r', ESC];
    const cut = await browse(wire.pcap([wire.ethernet(Buffer.of(0x83))]));
    expect((await cut.press(...keys, ESC)).text()).toContain('1 of 1 PDU');
    const none = await browse(wire.pcap([wire.bytes('00'.repeat(12), '0800', '00'.repeat(40))]));
    expect((await none.press(...keys, ESC)).text()).toContain('No IS-IS in 1 frame');
  });
});

describe('the filter', () => {
  test('Enter applies it and selects the first match, and Esc clears it', async () => {
    const user = await (await atFrame(LAN, 38)).press('/frame.number in {18, 38, 42}\r');
    expect([user.frame(), user.text()]).toEqual([18, expect.stringContaining('1 of 3 matches in 92 PDUs')]);
    await user.press('G', ESC);
    expect([user.frame(), user.text()]).toEqual([42, expect.stringContaining('36 of 92 PDUs')]);
    expect((await user.press('/', UP)).lines()[0]).toBe(' Filter: frame.number in {18, 38, 42}');
  });

  test('Tab completes a name, and then goes through the candidates', async () => {
    const user = await (await browse(LAN)).press('/not isis.srv6_end_sid.b');
    expect(user.text()).toMatch(/isis.srv6_end_sid.behavior_name +End SID: Behavior, by name/);
    expect((await user.press(TAB)).lines()[0]).toBe(' Filter: not isis.srv6_end_sid.behavior');
    expect((await user.press(TAB, TAB)).lines()[0]).toBe(' Filter: not isis.srv6_end_sid.behavior_name');
    expect((await user.press(' == "isis.', TAB)).lines()[0]).toMatch(/"isis\.$/);
  });

  test('an error is shown at its place, and keeps the prompt open', async () => {
    const user = await (await browse(LAN)).press('/isis.lsp && isis.hostnme\r');
    expect(user.lines().slice(0, 3)).toEqual([
      ' Filter: isis.lsp && isis.hostnme',
      '                     ^~~~~~~~~~~~',
      '         "isis.hostnme" is not a field; did you mean isis.hostname?',
    ]);
    expect((await user.press(LEFT, LEFT, 'a', ENTER)).text()).toContain('matches in 92 PDUs');
  });

  test('with no match it says so, and shows no packet', async () => {
    const user = await (await browse(LAN)).press('/frame.number == 1000\r');
    expect([user.frame(), user.text()]).toEqual([NaN, expect.stringContaining('No packet matches')]);
  });

  test('pasted text goes to the prompt, and is never taken as keys', async () => {
    const paste = '\x1b[200~isis.sequence == 3\n\x1b[201~';
    const user = await (await browse(LAN)).press(paste);
    expect([user.hasLeft, user.lines()[0]]).toEqual([false, expect.stringContaining('srv6-lan.pcap')]);
    expect((await user.press('/', paste)).lines()[0]).toBe(' Filter: isis.sequence == 3');
  });

  test.each([
    ['Hostname (137)', 'isis.hostname.hostname == "rt1"'],
    ['Sequence', 'isis.sequence == 3'],
    ['Metric', 'isis.srv6_locator.metric == 0'],
    ['End SID (5)', 'isis.srv6_end_sid.sid == fc00:0:1::'],
    ['Extended IP Reach', 'isis.extended_ip_reachability'],
  ])('= on %s filters on %s, and keeps the packet', async (row, filter) => {
    const user = await atFrame(LAN, 38, { width: 110, height: 120 });
    await user.click(row);
    await user.press('=');
    expect([user.lines()[0].split(/ {2,}/)[0], user.frame()]).toEqual([` Filter: ${filter}`, 38]);
  });

  test('in the list = takes the LSP, and & adds to the filter', async () => {
    const user = await (await atFrame(LAN, 38, WIDE)).press('=', 'sSequence\r', '&');
    expect(user.lines()[0]).toContain('(isis.lsp_id == 0000.0000.0001.00-00) && isis.sequence == 3');
  });
});

describe('searching, copying and saving', () => {
  test('a search finds text in folded rows, both ways, and goes round', async () => {
    const user = await browse(
      capture(router(1), router(2, reach('10.9.0.0/16', 7)), router(3, reach('10.9.1.0/24', 7))),
    );
    const found = [];
    for (const keys of ['sMETRIC 7\r', 'n', 'n', 'n', 'n', 'N'])
      found.push([(await user.press(keys)).frame(), user.field()]);
    expect(found).toEqual([
      [2, 'Prefix: 10.9.0.0/16, metric 7'],
      [2, 'Metric: 7'],
      [3, 'Prefix: 10.9.1.0/24, metric 7'],
      [3, 'Metric: 7'],
      [2, 'Prefix: 10.9.0.0/16, metric 7'],
      [3, 'Metric: 7'],
    ]);
    expect((await user.press('snowhere\r')).status()).toBe('Not found: nowhere');
  });

  test('y copies the line, the value or the bytes', async () => {
    const user = await atFrame(LAN, 38);
    expect((await user.press('y')).clipboard).toMatch(/^38 {2}05:47:24.689 {2}L2 LSP {2}rt1.00-00/);
    expect((await user.press('sEnd.X SID (43)\r', 'y')).clipboard).toBe('fc00:0:1:3::');
    expect((await user.press('-', 'gjjj', TAB, 'y')).clipboard).toBe('0000000000010000');
  });

  test.each(['shown.pcap', 'shown.pcapng'])('w saves the listed packets as %s', async (name) => {
    const user = await (await browse(LAN)).press('/frame.number in {38, 49}\r', `w${scratch(name)}\r`);
    const essence = ({ time, pdu, tlvs }) => ({ time, pdu, tlvs });
    const wanted = (await readAll(LAN)).filter(({ frame }) => frame === 38 || frame === 49);
    expect((await readAll(scratch(name))).map(essence)).toEqual(wanted.map(essence));
    expect(readFileSync(scratch(name))[0]).toBe(name.endsWith('ng') ? 0x0a : 0xd4);
    expect(user.text()).toContain('Saved 2 PDUs');
  });

  test('saving asks before it replaces a file, and names what is wrong with a path', async () => {
    const path = saved('kept.pcap', 'old');
    const user = await (await browse(LAN, WIDE)).press(`w${path}\r`);
    expect([user.lines()[1].trim(), readFileSync(path, 'utf8')]).toEqual([
      'This file exists: Enter again replaces it',
      'old',
    ]);
    await user.press(ENTER);
    expect(await readAll(path)).toHaveLength(92);
    expect((await user.press(`w${scratch('')}\r`)).text()).toContain('Name a plain file');
    expect((await user.press(ESC, `w${scratch('no/such.pcap')}\r`)).status()).toMatch(/such.pcap: no such/);
    expect(existsSync(scratch('no'))).toBe(false);
  });
});

describe('findings, changes and owners', () => {
  test('a finding leads to its byte past the filter, and b leads back', async () => {
    const user = await (await browse(BROKEN)).press('/isis.hello\r', 'f');
    expect(user.text()).toMatch(/1 error, 0 warnings[^]*>E error {2}srv6-duplicate-locator {2}rt3[^]*Fix: /);
    await user.press(ENTER);
    expect([user.frame(), user.field()]).toEqual([23, 'Locator: fc00:0:2::/48']);
    expect(user.lit()).toMatch(/^00000000000030fc0000000002/);
    expect([(await user.press('b')).frame(), user.lines()[0]]).toEqual([
      3,
      expect.stringContaining('isis.hello'),
    ]);
  });

  test('a network that is too large is checked only when asked', async () => {
    const user = await browse(BROKEN, {
      judge: async (what, isBounded) => (isBounded ? undefined : judge(what)),
    });
    expect((await user.press('f')).text()).toMatch(/not checked[^]*Press Enter to check it/);
    expect((await user.press(ENTER)).text()).toContain('srv6-duplicate-locator');
  });

  const instance = (sequence, metric, more = {}) => router({ id: 1, sequence, ...more }, neighbor(2, metric));
  const corrupt = (pdu) => Buffer.concat([pdu.subarray(0, -1), Buffer.of(0xee)]);

  test.each([
    [
      'the instance before',
      [instance(1, 10), instance(2, 20)],
      /since frame 1,.*\n ~ metric of adjacency to r2 changed from 10 to 20/,
    ],
    [
      'not a further copy',
      [instance(1, 10), instance(2, 20), instance(2, 20)],
      /since frame 1,.*\n.*from 10 to 20/,
    ],
    [
      'not a stale copy',
      [instance(4, 10), instance(2, 99), instance(5, 20)],
      /since frame 1,.*\n.*from 10 to 20/,
    ],
    [
      'not a corrupt copy',
      [instance(1, 10), corrupt(instance(2, 99)), instance(3, 20)],
      /since frame 1,.*\n.*from 10 to 20/,
    ],
    [
      'not the other level',
      [instance(1, 10), instance(2, 99, { level: 1 }), instance(3, 20)],
      /since frame 1,/,
    ],
    [
      'the latest after a restart',
      [instance(1, 1), instance(2, 2), instance(1, 10), instance(2, 20)],
      /since frame 3,.*\n.*from 10 to 20/,
    ],
    ['a refresh', [instance(1, 10), instance(2, 10)], /A refresh/],
    ['a purge', [instance(1, 10), lsp({ lifetime: 0 })], /since frame 1,.*\n - purged/],
    ['the first', [instance(7, 10)], /first instance/],
    [
      'a SID whose locator is in another fragment',
      [
        router(1, locator('fc00:1::/32', {})),
        lsp({ fragment: 1 }, neighbor(2, 10)),
        lsp({ fragment: 1, sequence: 2 }, neighbor(2, 10, endXSid('fc00:1:e000::'))),
      ],
      /1 since frame 2,.*\n \+ End.X SID fc00:1:e000:: to r2 added/,
    ],
  ])('changes: %s', async (_, pdus, shown) => {
    const user = await browse(capture(...pdus, router(2)));
    expect((await user.press('Gkc')).text()).toMatch(shown);
  });

  test('the previous instance may be in another file, and p goes there', async () => {
    const files = [
      saved('late.pcap', capture({ pdu: instance(2, 20), time: 9 })),
      saved('early.pcap', capture(router(2), instance(1, 10))),
    ];
    const user = await browse(files);
    expect((await user.press('c')).text()).toContain('from 10 to 20');
    expect([(await user.press('p')).frame(), user.text()]).toEqual([
      2,
      expect.stringContaining('3 of 3 PDUs'),
    ]);
  });

  test.each([
    ['a neighbor', 38, 'Neighbor ID 0000.0000.0004', 'LSP ID: 0000.0000.0004.00-00 (rt4)'],
    ['a LAN', 38, 'Neighbor ID 0000.0000.0002.03', 'LSP ID: 0000.0000.0002.03-00 (rt2)'],
    ["an adjacency's SID", 38, 'End.X SID (43)', 'LSP ID: 0000.0000.0004.00-00 (rt4)'],
    ["a LAN adjacency's SID", 38, 'SID fc00:0:1:2::', 'LSP ID: 0000.0000.0003.00-00 (rt3)'],
    ['the sender of a hello', 39, 'Source ID', 'LSP ID: 0000.0000.0003.00-00 (rt3)'],
    ['a MAC address in a hello', 39, '02:00:00:00:01:01', 'LSP ID: 0000.0000.0001.00-00 (rt1)'],
  ])('o goes from %s to its LSP', async (_, frame, sought, field) => {
    const user = await (await atFrame(LAN, frame)).press(`s${sought}\r`);
    expect([user.frame(), (await user.press('o')).field(), (await user.press('b')).frame()]).toEqual([
      frame,
      field,
      frame,
    ]);
  });

  test('o goes from a leaked SID to the router that owns it, and to the instance of that time', async () => {
    const own = locator('fc00:1::/32', {}, endSid('fc00:1::'));
    const user = await browse(
      capture(
        router({ id: 1, level: 1 }, neighbor(2, 10), own),
        router({ id: 2, level: 1, bits: 3 }, neighbor(1, 10)),
        router(2, neighbor(9, 10), own),
        router({ id: 2, level: 1, bits: 3, sequence: 2 }, neighbor(1, 20)),
      ),
    );
    await user.press(':3\r', 'sEnd SID\r', 'o');
    expect([user.frame(), user.field()]).toEqual([1, 'Locator: fc00:1::/32']);
    expect((await user.press('o')).status()).toBe('fc00:1::/32 belongs to r1, whose LSP this is');
    expect((await user.press('g', 'sNeighbor ID\r', 'o')).frame()).toBe(2);
    expect((await user.press('s0000.0000.0009\r', 'o')).status()).toMatch(/no LSP of 0000.0000.0009/);
  });
});

describe('input', () => {
  test('a stream is shown, filtered, judged and followed while it goes on', async () => {
    const stream = new PassThrough();
    const user = await browse(stream, { isLive: true });
    const send = (pdu) => stream.write(wire.pcapRecord(wire.ethernet(pdu), 0));
    const owning = (id) => router(id, locator('fc00:1::/32', {}, endSid('fc00:1::')));
    expect(user.text()).toContain('Waiting for IS-IS');
    stream.write(wire.pcapHeader());
    send(owning(1));
    await expect.poll(user.frame).toBe(1);
    await setTimeout(600);
    send(router(2));
    await expect.poll(user.frame).toBe(2);
    await user.press('/isis.srv6_locator\r');
    send(owning(3));
    // Half a record is no fault yet.
    stream.write(Buffer.alloc(7));
    await expect.poll(user.text, { timeout: 20_000 }).toMatch(/1 of 2 matches in 3 PDUs[^]*\n W +3 /);
    expect((await user.press('f')).text()).not.toContain('unreadable');
    stream.end();
    await expect.poll(user.text, { timeout: 20_000 }).toContain('unreadable-capture');
  });

  test('a capture that outgrows memory is read back from disk, also for the check', async () => {
    const padded = (id) => router(id, ...Array.from({ length: 5 }, () => tlv(199, 'ab'.repeat(250))));
    const bytes = capture(Array.from({ length: 2000 }, (_, i) => ({ pdu: padded(i + 1), time: 0 })));
    const user = await browse(new PassThrough().end(bytes));
    expect(user.browser.intake.judgement.verdict.summary).toMatchObject({ pdus: 2000, routers: 2000 });
    for (const frame of [1, 777, 2000])
      expect((await user.press(`:${frame}\r`)).text()).toContain(
        `${frame.toString(16).padStart(4, '0')}.00-00 (r${frame})`,
      );
  });

  test('what could be read of a damaged file is shown, with the fault', async () => {
    const user = await browse(saved('cut.pcap', capture(router(1), router(2)).subarray(0, -5)), WIDE);
    expect([user.frame(), user.status()]).toEqual([
      1,
      expect.stringMatching(/cut.pcap: cut short in frame 2/),
    ]);
  });
});

describe('text from a capture', () => {
  const NAME = '\x1b]0;x\x07\x9b2J\u202e"\\漢字';

  test('holds nothing that a terminal acts on, in any view or the clipboard', async () => {
    const user = await browse(capture(lsp({}, hostname('a')), lsp({ sequence: 2 }, hostname(NAME))), WIDE);
    for (const keys of ['Gy', 'c+', 'sHostname\r', 'y', '=', '/', `${ESC}f`]) {
      await user.press(keys);
      expect(user.lines().join('') + user.clipboard).not.toMatch(/[\p{Cc}\u202e]/u);
    }
    expect((await user.press(ESC)).text()).toMatch(/1 of 1 match in[^]*\\x1b\]0;x\\x07\\x9b2J\\u202e"\\漢字/);
  });

  test('a password stays masked on the screen, in the clipboard, for a search and in a saved file', async () => {
    const user = await (await browse(withPassword(), WIDE)).press('+', 'sPassword\r', 'y');
    expect([user.field(), user.lit(), user.clipboard]).toEqual([
      'Password: ********',
      '**'.repeat(8),
      '********',
    ]);
    expect(user.text()).not.toMatch(/hunt|r22/);
    expect((await user.press('=')).status()).toBe('No filter can test Password');
    expect((await user.press(TAB, 'y')).clipboard).toBe('2a'.repeat(8));
    expect((await user.press('shunter\r')).status()).toBe('Not found: hunter');
    await user.press(`w${scratch('masked.pcap')}\r`);
    expect(readFileSync(scratch('masked.pcap')).includes('hunter')).toBe(false);
    expect((await readAll(scratch('masked.pcap')))[0].checksum.status).toBe('good');
  });

  test('--show-secrets shows it', async () => {
    const user = await (
      await browse(withPassword(), { settings: { showSecrets: true } })
    ).press('sPassword\r');
    expect([user.field(), user.lit()]).toEqual(['Password: hunter22', text('hunter22')]);
  });
});
