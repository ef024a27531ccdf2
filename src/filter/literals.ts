/** What a word or string means beside a field of some type, and how the field's values compare with it. */
import { parsePrefix, type Prefix, toPrefix } from '../../dissectors/core/address.js';
import { hexText, utf8Hex } from '../../dissectors/core/text.js';
import type { FilterField, Value } from './field.js';
import { errorAt, type Token } from './tokens.js';

type Type = FilterField['type'];

/** Negative, zero or positive as the value lies below, at or above a literal; NaN if they cannot be compared. */
export type Comparison = (value: Value) => number;

export function isNumeric(type: Type): boolean {
  return type === 'integer' || type === 'float' || type === 'boolean' || type === 'time';
}

/** The value's bytes, in hex. */
export function bytesOf(type: Type, value: Value): string {
  if (type === 'string') return utf8Hex(String(value));
  if (type !== 'ipv4' && type !== 'ipv6' && type !== 'prefix') return String(value).replace(/[.:-]/g, '');
  const { bytes } = toPrefix(String(value));
  return hexText(Uint8Array.from(bytes), 0, bytes.length);
}

export function compareValues(type: Type, a: Value, b: Value): number {
  if (isNumeric(type)) return Number(a) - Number(b);
  const [left, right] = [bytesOf(type, a), bytesOf(type, b)];
  return left < right ? -1 : left > right ? 1 : 0;
}

export function parseInteger(token: Token): number {
  const { text } = token;
  if (/^0[0-7]+$/.test(text)) return parseInt(text, 8);
  if (/^(?:0x[0-9a-f]+|0b[01]+|0|[1-9]\d*)$/i.test(text)) return Number(text);
  throw errorAt(
    token,
    `${text || 'this'} is not a whole number; for a name, use the field that ends in _name`,
  );
}

function parseNumber(type: Type, token: Token): number {
  const { text } = token;
  if (type === 'boolean' && /^(?:true|false)$/i.test(text)) return Number(text.toLowerCase() === 'true');
  if (type === 'boolean') return Number(parseInteger(token) !== 0);
  if (type === 'integer') return parseInteger(token);
  if (/^-?(?:\d+\.?\d*(?:e-?\d+)?|0x[0-9a-f]+)$/i.test(text)) return Number(text);
  const date =
    type === 'time'
      ? Date.parse(/(?:Z|UTC|[+-]\d\d:?\d\d)$/.test(text) ? text : `${text.replace('T', ' ')} UTC`)
      : NaN;
  if (Number.isNaN(date)) throw errorAt(token, `${text} is not a ${type === 'time' ? 'time' : 'number'}`);
  return date / 1000;
}

/** In hex. A string stands for its own bytes, except beside an ID or a MAC address that it spells. */
export function parseBytes(type: Type, token: Token): string {
  const digits = token.text.replace(/^0x|[.:-]/gi, '').toLowerCase();
  const spelt = /^(?:[0-9a-f]{2})+$/.test(digits);
  if (type === 'string' || (token.kind === 'string' && !(spelt && (type === 'id' || type === 'mac')))) {
    if (type === 'id' || type === 'mac')
      throw errorAt(
        token,
        `"${token.text}" is not ${type === 'id' ? 'an ID; to select by name, use isis.hostname' : 'a MAC address'}`,
      );
    return utf8Hex(token.text);
  }
  if (!spelt) throw errorAt(token, `${token.text} is not a sequence of bytes`);
  return digits;
}

function compareBits(value: Prefix, literal: Prefix): number {
  if (value.family !== literal.family) return NaN;
  for (let bit = 0; bit < literal.length; bit += 8) {
    const mask = 0xff00 >> Math.min(8, literal.length - bit);
    const difference = (value.bytes[bit >> 3] & mask) - (literal.bytes[bit >> 3] & mask);
    if (difference !== 0) return difference;
  }
  return 0;
}

/** An address equals a prefix that covers it. So does a prefix, if it is as long or longer. */
function addressComparison(type: Type, token: Token): Comparison {
  const literal = parsePrefix(token.text);
  if (!literal || (type === 'ipv4' && literal.family !== 4) || (type === 'ipv6' && literal.family !== 6)) {
    throw errorAt(
      token,
      `${token.text} is not an ${type === 'ipv4' ? 'IPv4' : type === 'ipv6' ? 'IPv6' : 'IP'} address or prefix`,
    );
  }
  const least = token.text.includes('/') ? literal.length : 0;
  return (value) => {
    const prefix = toPrefix(String(value));
    return (
      compareBits(prefix, literal) ||
      (prefix.family === literal.family ? Math.min(0, prefix.length - least) : NaN)
    );
  };
}

export function comparisonWith(type: Type, token: Token): Comparison {
  if (isNumeric(type)) {
    const literal = parseNumber(type, token);
    // tshark's floats are singles, and 0.1 must equal the single nearest to it.
    return (value) => (type === 'float' && Math.fround(literal) === value ? 0 : Number(value) - literal);
  }
  if (type === 'ipv4' || type === 'ipv6' || type === 'prefix') return addressComparison(type, token);
  const literal = type === 'string' ? token.text : parseBytes(type, token);
  return (value) => {
    const own = type === 'string' ? String(value) : bytesOf(type, value);
    return own < literal ? -1 : own > literal ? 1 : 0;
  };
}
