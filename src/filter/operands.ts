/** What may stand in place of a field: a slice of it, a function of it, or its bits under a mask. */
import type { FilterField, Value } from './field.js';
import { bytesOf, isNumeric, parseBytes, parseInteger } from './literals.js';
import { errorAt, type Token } from './tokens.js';

export type Operand = Pick<FilterField, 'name' | 'type' | 'values'> & {
  /** Standing alone, it tests for a bit that is set, and not for presence. */
  masked?: true;
};

function mapped(
  operand: Operand,
  type: Operand['type'],
  change: (value: Value) => Value | undefined,
): Operand {
  return {
    name: operand.name,
    type,
    values: (subject) => operand.values(subject).flatMap((value) => change(value) ?? []),
  };
}

function needBytes(operand: Operand, token: Token, action: string): void {
  if (isNumeric(operand.type) || operand.type === 'protocol')
    throw errorAt(token, `${operand.name} has no bytes to ${action}`);
}

/** `[2]`, `[0:6]` (offset and length), `[0-5]` (both ends), `[:2]`, `[-2:]`. */
export function sliced(operand: Operand, token: Token): Operand {
  needBytes(operand, token, 'slice');
  const match = /^\[\s*(-?\d+)?(?:([:-])(\d+)?)?\s*\]$/.exec(token.text) as (string | undefined)[] | null;
  if (!match || (match[1] ?? match[3]) === undefined)
    throw errorAt(token, 'a slice looks like [0:6], [0-5] or [2]');
  const [, first = '0', separator, second] = match;
  return mapped(operand, 'bytes', (value) => {
    const hex = bytesOf(operand.type, value);
    const size = hex.length / 2;
    const from = Number(first) + (first.startsWith('-') ? size : 0);
    const to = !separator
      ? from + 1
      : second === undefined
        ? size
        : separator === ':'
          ? from + Number(second)
          : Number(second) + 1;
    return from >= 0 && from < to && to <= size ? hex.slice(2 * from, 2 * to) : undefined;
  });
}

export function masked(operand: Operand, token: Token): Operand {
  if (operand.type === 'integer' || operand.type === 'boolean') {
    const mask = parseInteger(token);
    return { ...mapped(operand, 'integer', (value) => (Number(value) & mask) >>> 0), masked: true };
  }
  needBytes(operand, token, 'mask');
  const mask = parseBytes('bytes', token);
  const apply = (value: Value): string | undefined => {
    const hex = bytesOf(operand.type, value);
    return hex.length === mask.length
      ? hex.replace(/./g, (digit, i: number) => (parseInt(digit, 16) & parseInt(mask[i], 16)).toString(16))
      : undefined;
  };
  return { ...mapped(operand, 'bytes', apply), masked: true };
}

function recased(change: 'toUpperCase' | 'toLowerCase') {
  return (operand: Operand, token: Token): Operand => {
    if (operand.type !== 'string') throw errorAt(token, `${operand.name} is not a string`);
    return mapped(operand, 'string', (value) => String(value)[change]());
  };
}

export const FUNCTIONS = new Map<string, (operand: Operand, token: Token) => Operand>([
  [
    'count',
    (operand) => ({
      name: operand.name,
      type: 'integer',
      // As in Wireshark, a field that is absent has no count, so `count(x) == 0` matches nothing.
      values: (subject) => [operand.values(subject).length].filter((count) => count > 0),
    }),
  ],
  [
    'len',
    (operand, token) => {
      needBytes(operand, token, 'measure');
      return mapped(operand, 'integer', (value) => bytesOf(operand.type, value).length / 2);
    },
  ],
  ['upper', recased('toUpperCase')],
  ['lower', recased('toLowerCase')],
  [
    'string',
    (operand) =>
      mapped(operand, 'string', (value) => String(typeof value === 'boolean' ? Number(value) : value)),
  ],
]);
