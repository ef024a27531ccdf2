/** Why a file that is no readable capture is not one. */
import { decodeText, encodingOf } from '../io/text-file.js';

const TEXT_MODE = 'a text-mode transfer changed its line endings; copy it again in binary mode';
const REDIRECT = 'a PowerShell redirect (>) or an editor re-encoded it as text; save it with tcpdump -w FILE';

const OTHER_FORMATS: [magic: string, advice: string][] = [
  ['fd377a58', 'is compressed with xz; pipe it in: xzcat FILE | isis-dissect -'],
  ['425a68', 'is compressed with bzip2; pipe it in: bzcat FILE | isis-dissect -'],
  ['02214c18', 'is compressed in the legacy format of lz4; pipe it in: lz4cat FILE | isis-dissect -'],
  ['504b0304', 'is a zip archive; unpack it first'],
  ['736e6f6f70', 'is a snoop capture; convert it with editcap'],
  ['474d4255', 'is a Network Monitor capture; convert it with editcap'],
];

/** Control characters that text does not have. Escape is allowed, for the colours of a pasted log. */
// eslint-disable-next-line no-control-regex
const BINARY = /[\0-\x08\x0e-\x19\x1c-\x1f]/;

/** zstd and lz4 are both made of frames, and may start with a skippable one. */
export function compressionOf(head: Buffer): 'gzip' | 'frames' | undefined {
  const magic = head.toString('hex', 0, 4);
  if (magic.startsWith('1f8b')) return 'gzip';
  return /^(?:28b52ffd|04224d18|5.2a4d18)/.test(magic) ? 'frames' : undefined;
}

/** The magic and version of a pcap, or the start of a pcapng up to its byte-order mark, which a terminal may have changed. */
const CAPTURE_START =
  // eslint-disable-next-line no-control-regex
  /(?:\xd4\xc3|M<)\xb2\xa1\x02\0\x04\0|\xa1\xb2(?:\xc3\xd4|<M)\0\x02\0\x04|\r?\n\r{2,3}\n[^]{4}(?:M<\+\x1a|\x1a\+<M)/;

/** `ssh router tcpdump -w -` gives this if the login prints something, or with `-t`. `before` has come already. */
export function whyTextComesFirst(bytes: Buffer, before = 0): string | undefined {
  const text = bytes.toString('latin1');
  const at = text.search(CAPTURE_START);
  const lead = text.slice(0, at);
  if (at < 0 || BINARY.test(lead) || !(before > 0 || /\w/.test(lead))) return undefined;
  return `has ${before + at} bytes of text before the capture, such as a login banner; turn that off, and run ssh without -t, or skip it with tail -c +${before + at + 1}`;
}

/** Undefined if the bytes could be text, and so a hex dump. */
export function whyNotCapture(head: Buffer): string | undefined {
  const start = head.toString('hex', 0, 8);
  const known = OTHER_FORMATS.find(([magic]) => start.startsWith(magic));
  if (known) return known[1];
  if (compressionOf(head)) return 'is compressed more than once; unpack it first';
  const text = decodeText(head.subarray(0, 1024));
  // A terminal's log has the bells and backspaces of typing and of the pager.
  if (!BINARY.test(/[#>] ?sh|more/i.test(text) ? text.replaceAll('\b', '').replaceAll('\x07', '') : text))
    return undefined;
  const banner = whyTextComesFirst(head);
  if (banner) return banner;

  // The version of a pcap and the byte-order mark of a pcapng are ASCII, so they survive re-encoding.
  const opening = text.slice(0, 24);
  const wasPcap = opening.includes('\x02\0\x04\0') || opening.includes('\0\x02\0\x04');
  const wasPcapng = opening.startsWith('\n') && (opening.includes('M<+\x1a') || opening.includes('\x1a+<M'));
  if (wasPcapng && encodingOf(head) === 'utf-8' && head[0] !== 0xef)
    return `is a damaged pcapng: ${TEXT_MODE}`;
  if (wasPcap || wasPcapng) return `is a damaged capture: ${REDIRECT}`;
  const before = text.slice(0, text.search(BINARY));
  if (/^[\t\n -~]{16,}$/.test(before))
    return `is not a capture, and as text it has a control character in line ${before.split('\n').length}`;
  return `is not a pcap or pcapng capture, nor a hex dump (it starts with ${head.toString('hex', 0, 4)})`;
}

/** The magic of a classic pcap survives a text-mode transfer. Afterwards every LF follows a CR, as in no real file. */
export function textModeHint(head: Buffer): string {
  let lineFeeds = 0;
  for (let at = head.indexOf(0x0a); at >= 0; at = head.indexOf(0x0a, at + 1), lineFeeds++) {
    if (head[at - 1] !== 0x0d) return '';
  }
  return lineFeeds > 0 ? `; it looks as if ${TEXT_MODE}` : '';
}
