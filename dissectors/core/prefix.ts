/** Prefixes that are sent in the fewest octets. */
import { custom, type Field, type Key } from './field.js';
import { malformed } from './generic-rules.js';
import type { Reader } from './reader.js';
import { prefixText } from './text.js';

export const PREFIX_KEY: Key = { key: 'prefix', label: 'Prefix', type: 'prefix' };

/** Reads the octets of a prefix of `bits` bits. They start at `from`; the row also takes in what lies between. */
export function readPrefixBits(
  reader: Reader,
  label: string,
  bits: number,
  family: 4 | 6,
  from = reader.pos,
): string {
  const size = (bits + 7) >> 3;
  const lead = from - reader.pos;
  const at = reader.take(size + lead, label) + lead;
  const prefix = prefixText(reader.bytes, at, bits, family);
  if (reader.rows) reader.row(label, at - lead, prefix);
  return prefix;
}

/** Reads a length octet and the prefix after it. */
export function readPrefix(
  reader: Reader,
  label: string,
  family: 4 | 6,
  least = 0,
  rule = malformed,
): string {
  const at = reader.peek(1, label);
  const bits = reader.bytes[at];
  const most = family === 4 ? 32 : 128;
  if (bits < least || bits > most)
    throw reader.damaged(`${label} has ${bits} bits; ${least} to ${most} are allowed`, at, rule);
  return readPrefixBits(reader, label, bits, family, at + 1);
}

/** A length octet and a prefix, whose family is fixed or follows from the fields before it. */
export function prefix<R>(family: 4 | 6 | ((record: R) => 4 | 6)): Field<{ prefix: string }> {
  return custom<{ prefix: string }>([PREFIX_KEY], (reader, record) => {
    record.prefix = readPrefix(reader, 'Prefix', typeof family === 'number' ? family : family(record as R));
  });
}
