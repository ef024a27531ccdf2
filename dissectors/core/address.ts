/** Addresses and prefixes from text, and what contains what. */
import { prefixText } from './text.js';

export interface Prefix {
  family: 4 | 6;
  /** 4 or 16 octets, as written: bits past `length` may be set. */
  bytes: number[];
  length: number;
}

function parseIpv4(text: string): number[] | undefined {
  const bytes = [0, 0, 0, 0];
  let at = 0;
  for (let i = 0; i < 4; i++, at++) {
    const start = at;
    for (let digit; (digit = text.charCodeAt(at) - 0x30) >= 0 && digit <= 9; at++)
      bytes[i] = 10 * bytes[i] + digit;
    const isEnded = i < 3 ? text[at] === '.' : at === text.length;
    if (at === start || at - start > 3 || bytes[i] > 255 || !isEnded) return undefined;
  }
  return bytes;
}

function hexDigit(code: number): number {
  if (code >= 0x30 && code <= 0x39) return code - 0x30;
  const letter = code | 0x20;
  return letter >= 0x61 && letter <= 0x66 ? letter - 0x57 : -1;
}

function parseIpv6(text: string, end: number): number[] | undefined {
  const bytes: number[] = [];
  let gap = text.startsWith('::') ? 0 : -1;
  for (let at = gap === 0 ? 2 : 0; at < end;) {
    const start = at;
    let group = 0;
    for (let digit; at < end && (digit = hexDigit(text.charCodeAt(at))) >= 0; at++)
      group = group * 16 + digit;
    if (text[at] === '.') {
      const tail = parseIpv4(text.slice(start, end));
      if (!tail) return undefined;
      bytes.push(...tail);
      break;
    }
    if (at === start || at - start > 4) return undefined;
    bytes.push(group >> 8, group & 0xff);
    if (at === end) break;
    if (text[at++] !== ':' || at === end) return undefined;
    if (text[at] === ':') {
      if (gap >= 0) return undefined;
      gap = bytes.length;
      at++;
    }
  }
  if (gap < 0) return bytes.length === 16 ? bytes : undefined;
  if (bytes.length > 14) return undefined;
  const whole = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
  for (let i = 0; i < bytes.length; i++) whole[i < gap ? i : i + 16 - bytes.length] = bytes[i];
  return whole;
}

/** Reads `address/length`, or an address alone as a host prefix. */
export function parsePrefix(text: string): Prefix | undefined {
  const slash = text.indexOf('/');
  const end = slash < 0 ? text.length : slash;
  const family = text.includes(':') ? 6 : 4;
  const bytes = family === 6 ? parseIpv6(text, end) : parseIpv4(text.slice(0, end));
  if (!bytes) return undefined;
  if (slash < 0) return { family, bytes, length: bytes.length * 8 };
  const digits = text.slice(slash + 1);
  const length = Number(digits);
  return /^\d{1,3}$/.test(digits) && length <= bytes.length * 8 ? { family, bytes, length } : undefined;
}

/** For text that a decoder wrote, which is always valid. */
export function toPrefix(text: string): Prefix {
  const prefix = parsePrefix(text);
  if (!prefix) throw new Error(`not an address or prefix: ${text}`);
  return prefix;
}

export function contains(outer: Prefix, inner: Prefix): boolean {
  if (outer.family !== inner.family || outer.length > inner.length) return false;
  const whole = outer.length >> 3;
  for (let i = 0; i < whole; i++) if (outer.bytes[i] !== inner.bytes[i]) return false;
  const rest = outer.length & 7;
  return rest === 0 || (outer.bytes[whole] ^ inner.bytes[whole]) >> (8 - rest) === 0;
}

/** The canonical text of the first `length` bits. */
export function formatPrefix(prefix: Prefix, length = prefix.length): string {
  return prefixText(Uint8Array.from(prefix.bytes), 0, length, prefix.family);
}

export function formatAddress(address: Prefix): string {
  return prefixText(Uint8Array.from(address.bytes), 0, address.length, address.family, true);
}

export function prefixLength(text: string): number {
  return Number(text.slice(text.lastIndexOf('/') + 1));
}

export function familyOf(text: string): 4 | 6 {
  return text.includes(':') ? 6 : 4;
}

export function isHostPrefix(text: string): boolean {
  return text.endsWith(familyOf(text) === 6 ? '/128' : '/32');
}

export function comparePrefixes(a: Prefix, b: Prefix): number {
  if (a.family !== b.family) return a.family - b.family;
  for (let i = 0; i < a.bytes.length; i++) if (a.bytes[i] !== b.bytes[i]) return a.bytes[i] - b.bytes[i];
  return a.length - b.length;
}
