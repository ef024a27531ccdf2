/** Bytes to canonical text. Built from character codes, because flat strings serialize fastest. */

const DIGITS = Uint8Array.from('0123456789abcdef', (digit) => digit.charCodeAt(0));
const PAIRS = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));
const [COLON, DOT, DASH, SLASH, ZERO] = [0x3a, 0x2e, 0x2d, 0x2f, 0x30];

// One array per length, so that none is resized on the hot path.
const exact = Array.from({ length: 48 }, (_, length) => new Array<number>(length).fill(0));
const codes = new Uint8Array(48);

function flush(length: number): string {
  const target = exact[length];
  for (let i = 0; i < length; i++) target[i] = codes[i];
  return String.fromCharCode.apply(null, target);
}

function putPair(at: number, byte: number): number {
  codes[at] = DIGITS[byte >> 4];
  codes[at + 1] = DIGITS[byte & 15];
  return at + 2;
}

function putDecimal(at: number, value: number): number {
  if (value >= 100) codes[at++] = ZERO + ((value / 100) | 0);
  if (value >= 10) codes[at++] = ZERO + (((value / 10) | 0) % 10);
  codes[at] = ZERO + (value % 10);
  return at + 1;
}

function putIpv4(at: number, bytes: Uint8Array, from: number): number {
  for (let i = 0; i < 4; i++) {
    if (i > 0) codes[at++] = DOT;
    at = putDecimal(at, bytes[from + i]);
  }
  return at;
}

/** RFC 5952 §4 and §5. */
function putIpv6(bytes: Uint8Array, from: number): number {
  let gapStart = -1;
  let gapLength = 1;
  for (let group = 0, run = 0; group < 8; group++) {
    run = (bytes[from + 2 * group] | bytes[from + 2 * group + 1]) === 0 ? run + 1 : 0;
    if (run > gapLength) {
      gapStart = group - run + 1;
      gapLength = run;
    }
  }
  const mapped = gapStart === 0 && gapLength === 5 && (bytes[from + 10] & bytes[from + 11]) === 0xff;
  let at = 0;
  for (let group = 0; group < 8; group++) {
    if (group === gapStart) {
      codes[at++] = COLON;
      group += gapLength - 1;
      if (group === 7) codes[at++] = COLON;
      continue;
    }
    if (group > 0) codes[at++] = COLON;
    if (mapped && group === 6) return putIpv4(at, bytes, from + 12);
    const value = (bytes[from + 2 * group] << 8) | bytes[from + 2 * group + 1];
    if (value > 0xfff) codes[at++] = DIGITS[value >> 12];
    if (value > 0xff) codes[at++] = DIGITS[(value >> 8) & 15];
    if (value > 0xf) codes[at++] = DIGITS[(value >> 4) & 15];
    codes[at++] = DIGITS[value & 15];
  }
  return at;
}

export function ipv4Text(bytes: Uint8Array, from: number): string {
  return flush(putIpv4(0, bytes, from));
}

export function ipv6Text(bytes: Uint8Array, from: number): string {
  return flush(putIpv6(bytes, from));
}

const masked = new Uint8Array(16);

/** The first `bits` bits at `from` as an address, the rest zero; with `/bits` unless `bare`. */
export function prefixText(
  bytes: Uint8Array,
  from: number,
  bits: number,
  family: 4 | 6,
  bare = false,
): string {
  const whole = bits >> 3;
  for (let i = 0; i < 16; i++) masked[i] = i < whole ? bytes[from + i] : 0;
  if (bits & 7) masked[whole] = bytes[from + whole] & (0xff00 >> (bits & 7));
  const end = family === 4 ? putIpv4(0, masked, 0) : putIpv6(masked, 0);
  if (bare) return flush(end);
  codes[end] = SLASH;
  return flush(putDecimal(end + 1, bits));
}

const RECENT_BITS = 10;

/** For texts of 6 to 8 octets that most PDUs repeat. A string that is used again is also hashed only once. */
class RecentTexts {
  private readonly octets = new Int32Array(3 << RECENT_BITS);
  private readonly texts = new Array<string>(1 << RECENT_BITS).fill('');

  constructor(private readonly make: (bytes: Uint8Array, from: number, size: number) => string) {}

  of(bytes: Uint8Array, from: number, size: number): string {
    const { octets, texts } = this;
    const at = from + size - 4;
    const first = (bytes[from] << 24) | (bytes[from + 1] << 16) | (bytes[from + 2] << 8) | bytes[from + 3];
    const last = (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
    const slot = Math.imul(Math.imul(first + size, 0x85ebca6b) ^ last, 0x9e3779b1) >>> (32 - RECENT_BITS);
    if (octets[3 * slot] === first && octets[3 * slot + 1] === last && octets[3 * slot + 2] === size)
      return texts[slot];
    octets[3 * slot] = first;
    octets[3 * slot + 1] = last;
    octets[3 * slot + 2] = size;
    return (texts[slot] = this.make(bytes, from, size));
  }
}

const ids = new RecentTexts((bytes, from, size) => {
  let at = 0;
  for (let i = 0; i < size; i++) {
    if (i === 7) codes[at++] = DASH;
    else if (i > 0 && i % 2 === 0) codes[at++] = DOT;
    at = putPair(at, bytes[from + i]);
  }
  return flush(at);
});

/** A system ID (6 octets), node ID (7) or LSP ID (8): `0000.0000.0001.00-00`. */
export function idText(bytes: Uint8Array, from: number, size: number): string {
  return ids.of(bytes, from, size);
}

const SECONDS_PER_DAY = 86400;
const NANOSECONDS_PER_UNIT = Array.from({ length: 10 }, (_, digits) => 10 ** (9 - digits));
/** The last time that was written, as character codes. */
const iso = { day: -1, digits: -1, codes: [] as number[] };

function putDigits(text: number[], at: number, count: number, value: number): void {
  for (let i = at + count - 1; i >= at; i--) {
    const tens = (value / 10) | 0;
    text[i] = ZERO + value - 10 * tens;
    value = tens;
  }
}

/** ISO 8601 in UTC, with `digits` decimals. The year has to be 1970 to 9999. */
export function isoText(seconds: number, nanoseconds: number, digits: number): string {
  const day = Math.floor(seconds / SECONDS_PER_DAY);
  if (day !== iso.day || digits !== iso.digits) {
    const start = new Date(seconds * 1000).toISOString().slice(0, digits > 0 ? 20 : 19);
    const codes = Array.from(`${start}${'0'.repeat(digits)}Z`, (character) => character.charCodeAt(0));
    Object.assign(iso, { day, digits, codes });
  }
  const text = iso.codes;
  const second = (seconds - day * SECONDS_PER_DAY) | 0;
  putDigits(text, 11, 2, (second / 3600) | 0);
  putDigits(text, 14, 2, ((second / 60) | 0) % 60);
  putDigits(text, 17, 2, second % 60);
  putDigits(text, 20, digits, (nanoseconds / NANOSECONDS_PER_UNIT[digits]) | 0);
  return String.fromCharCode.apply(null, text);
}

/** Up to 128 bits from bit `start`, in hex, with a colon between groups of 16 bits counted from the right. */
export function bitsText(bytes: Uint8Array, start: number, count: number): string {
  let at = 0;
  for (let left = count, size = count & 3 || 4; left > 0; start += size, size = 4) {
    const pair = (bytes[start >> 3] << 8) | bytes[(start + size - 1) >> 3];
    codes[at++] = DIGITS[(pair >> (16 - (start & 7) - size)) & ((1 << size) - 1)];
    left -= size;
    if ((left & 15) === 0 && left > 0) codes[at++] = COLON;
  }
  return flush(at);
}

const macs = new RecentTexts((bytes, from) => {
  let at = 0;
  for (let i = 0; i < 6; i++) {
    if (i > 0) codes[at++] = COLON;
    at = putPair(at, bytes[from + i]);
  }
  return flush(at);
});

export function macText(bytes: Uint8Array, from: number): string {
  return macs.of(bytes, from, 6);
}

/** An area address or NSAP prefix: `49.0001`. */
export function areaText(bytes: Uint8Array, from: number, size: number): string {
  let text = '';
  for (let i = 0; i < size; i++) text += (i % 2 === 1 ? '.' : '') + PAIRS[bytes[from + i]];
  return text;
}

export function hexText(bytes: Uint8Array, from: number, size: number): string {
  let text = '';
  for (let i = 0; i < size; i++) text += PAIRS[bytes[from + i]];
  return text;
}

/** `0x` and two digits for each of `size` octets. */
export function hexNumber(value: number, size: number): string {
  let text = '0x';
  for (let shift = 8 * (size - 1); shift >= 0; shift -= 8) text += PAIRS[(value >>> shift) & 0xff];
  return text;
}

const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

export function utf8Text(bytes: Uint8Array, from: number, size: number): string {
  let ascii = size < codes.length;
  for (let i = 0; ascii && i < size; i++) ascii = (codes[i] = bytes[from + i]) < 0x80;
  return ascii ? flush(size) : utf8.decode(bytes.subarray(from, from + size));
}

export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${count} ${count === 1 ? singular : plural}`;
}

/** `partitionRepair` with the separator ` ` becomes `partition repair`. */
export function splitWords(key: string, separator: string): string {
  return key.replace(/[A-Z]/g, (capital) => separator + capital.toLowerCase());
}

export function utf8Hex(text: string): string {
  const bytes = new TextEncoder().encode(text);
  return hexText(bytes, 0, bytes.length);
}

/** For what follows from a code, of which there are few, so that each is put together once. */
export function remembered<T>(make: (code: number) => T): (code: number) => T {
  const made: T[] = [];
  return (code) => (made[code] ??= make(code));
}

/** `4 bytes`. */
export const bytesText = remembered((count) => counted(count, 'byte'));

const threeDigits = remembered((value) => String(value).padStart(3, '0'));

/** For numbers that never repeat. V8 would keep the text of each in a cache, which its collector then has to copy. */
export function decimalText(value: number): string {
  return value < 1000 ? String(value) : String(Math.floor(value / 1000)) + threeDigits(value % 1000);
}
