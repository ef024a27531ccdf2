/** The values that routers print, as the octets that they stand for. */
import { parsePrefix, type Prefix } from '../../../dissectors/core/address.js';
import { BEHAVIOR_NAMES } from '../../../dissectors/tlv/behavior-names.js';

/** A string is a router, by name or system ID. It stands for the first of six octets, which are filled in last. */
export type Octets = (number | string)[];

/** Thrown for a line that fits a pattern, and has an impossible value or stands in the wrong place. */
export const UNREADABLE = new Error('the line cannot be read');

export function must<T>(value: T | undefined | null | false): T {
  if (value === undefined || value === null || value === false) throw UNREADABLE;
  return value;
}

export function uint(text: string | number, size: number): number[] {
  const value = Number(text);
  must(Number.isInteger(value) && value >= 0 && value < 256 ** size);
  const octets: number[] = [];
  for (let shift = 8 * (size - 1); shift >= 0; shift -= 8) octets.push((value >>> shift) & 255);
  return octets;
}

export function hexOctets(text: string): number[] {
  const digits = text.replace(/^0x|\./gi, '');
  must(/^(?:[0-9a-f]{2})+$/i.test(digits));
  return [...Buffer.from(digits, 'hex')];
}

export function prefixOf(text: string): Prefix {
  return must(parsePrefix(text));
}

export function address(text: string, family?: 4 | 6): number[] {
  const prefix = prefixOf(text);
  must((family ?? prefix.family) === prefix.family);
  return prefix.bytes;
}

/** In the fewest octets, with the host bits cleared. */
export function prefixOctets({ bytes, length }: Prefix): number[] {
  const octets = bytes.slice(0, (length + 7) >> 3);
  if (length & 7) octets[octets.length - 1] &= 0xff00 >> (length & 7);
  return octets;
}

export const SYSTEM_ID = /^[0-9a-f]{4}\.[0-9a-f]{4}\.[0-9a-f]{4}$/i;

export function system(name: string): Octets {
  return [SYSTEM_ID.test(name) ? name.toLowerCase() : name, 0, 0, 0, 0, 0];
}

/** `rt2.03`, or a system ID with its pseudonode number. */
export function node(text: string): Octets {
  const [, name, pseudonode] = must(/^(.+)\.([0-9a-f]{2})$/i.exec(text));
  return [...system(name), parseInt(pseudonode, 16)];
}

/** Reads `R:0 N:1` and `[N P]`. `letters` names the bits of an octet from the highest on. */
export function flags(text: string, letters: string): number {
  // Beside flags with values, a lone letter is a hostname.
  const hasValues = /\b[A-Z]: ?[01]\b/.test(text);
  let octet = 0;
  for (const [, letter, value] of text.matchAll(/\b([A-Z])\b(?::\s?([01]))?/g))
    if ((value === '1' || !hasValues) && letters.includes(letter)) octet |= 0x80 >> letters.indexOf(letter);
  return octet;
}

/** The value after a word, as in `Weight: 5` or `weight:0x5`. */
export function valueAfter(word: RegExp, text: string): string | undefined {
  const match = word.exec(text);
  return match ? /^[\s:=-]*([^\s,]+)/.exec(text.slice(match.index + match[0].length))?.[1] : undefined;
}

/** A number, `SPF`, `Strict-SPF`, `Flex-algo 128` or `SPF(0)`. */
export function algorithmOf(text: string): number {
  const number = /\d+/.exec(text)?.[0];
  if (number) return uint(number, 1)[0];
  must(/spf/i.test(text));
  return /strict|sspf/i.test(text) ? 1 : 0;
}

/** RFC 9350 §5.1. */
export function metricTypeOf(text: string): number {
  const type =
    /\d+/.exec(text)?.[0] ?? [/igp/i, /delay/i, /\bte\b/i, /bandwidth/i].findIndex((word) => word.test(text));
  return uint(type, 1)[0];
}

const TOPOLOGIES: [RegExp, number][] = [
  [/dstsrc/i, 3996],
  [/v6.*(?:mgmt|management)/i, 5],
  [/v6.*multicast/i, 4],
  [/multicast/i, 3],
  [/v6/i, 2],
  [/mgmt|management/i, 1],
  [/v4|standard|unicast/i, 0],
];

/** A number, or a name of RFC 5120 §7.5 in any spelling. No text is the standard topology. */
export function topologyOf(text: string | undefined): number {
  if (!text?.trim()) return 0;
  const number = /\b\d+\b/.exec(text)?.[0];
  const id = number ? Number(number) : must(TOPOLOGIES.find(([name]) => name.test(text)))[1];
  must(id < 4096);
  return id;
}

/** Bytes per second as an IEEE single (RFC 5305 §3.4), from `10000 kbits/sec`, `6.7Gbps` or `1e+09 (Bytes/sec)`. */
export function rate(text: string): number[] {
  const [, number, scale, unit] = must(/([\d.]+(?:e[+-]?\d+)?)\s*\(?([kMGT]?)(bytes|b)/i.exec(text));
  const octets = Buffer.alloc(4);
  const perSecond = Number(number) * 1000 ** ' kmgt'.indexOf(scale.toLowerCase() || ' ');
  octets.writeFloatBE(unit.length > 1 ? perSecond : perSecond / 8);
  return [...octets];
}

export function words(text: string): number[] {
  return (text.match(/\b(?:0x[0-9a-f]+|[0-9a-f]{8})\b/gi) ?? []).flatMap((word) =>
    uint(parseInt(word, 16), 4),
  );
}

/** An extended admin group (RFC 7308 §2.1) from bit numbers: `1,231`, `3-5` or `RED(1)`. */
export function groupBits(text: string): number[] {
  const octets: number[] = [];
  for (const item of text.split(/[\s,]+/).filter(Boolean)) {
    const [, from, to = from] = must(/^(?:.*\()?(\d{1,3})(?:-(\d{1,3}))?\)?$/.exec(item)) as (
      string | undefined
    )[];
    for (let bit = Number(from); bit <= Number(to); bit++) {
      while (octets.length < 4 * (bit >> 5) + 4) octets.push(0);
      octets[4 * (bit >> 5) + 3 - ((bit & 31) >> 3)] |= 1 << (bit & 7);
    }
  }
  return octets;
}

const SHORT_BEHAVIORS: Record<string, string | undefined> = { N: '', A: '.X' };

/** The same for `uN (PSP/USD)` and for `End with NEXT-CSID, PSP & USD`. */
function behaviorKey(name: string): string {
  const text = name
    .replace(/\bu([A-Z][\w.]*)/, (_, short: string) => `End${SHORT_BEHAVIORS[short] ?? `.${short}`} NEXT`)
    .toUpperCase()
    .replace(/\bNO [A-Z/]+/, '');
  const flavors = ['NEXT', 'ONLY', 'REPLACE', 'PSP', 'USP', 'USD'].filter((flavor) => text.includes(flavor));
  return [/END[\w.]*/.exec(text)?.[0] ?? text, ...flavors].join();
}

const BEHAVIORS = new Map(
  Object.entries(BEHAVIOR_NAMES)
    .map(([code, name = '']): [string, number] => [behaviorKey(name), Number(code)])
    .reverse(),
);

const spellings = new Map<string, number | undefined>();

export function behaviorOf(name: string): number | undefined {
  if (spellings.has(name)) return spellings.get(name);
  const code = /^\d{1,4}$/.test(name) ? Number(name) : BEHAVIORS.get(behaviorKey(name));
  if (spellings.size < BEHAVIORS.size) spellings.set(name, code);
  return code;
}
