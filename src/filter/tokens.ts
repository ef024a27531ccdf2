/** The words and symbols of a display filter. */

export const MAX_FILTER_LENGTH = 8192;

export class FilterError extends Error {
  constructor(
    message: string,
    readonly start: number,
    readonly end: number,
  ) {
    super(message);
  }
}

export interface Token {
  kind: 'word' | 'string' | 'symbol' | 'end';
  /** For a string, its value with escapes resolved. */
  text: string;
  start: number;
  end: number;
}

export function errorAt(token: Pick<Token, 'start' | 'end'>, message: string): FilterError {
  return new FilterError(message, token.start, token.end);
}

// A word runs on through single dots, so that `1..5` is a range and `10.0.0.1` is not.
const TOKEN =
  /\s*(?:(r?"(?:[^"\\]|\\.)*")|(===|!==|==|!=|~=|<=|>=|&&|\|\||\^\^|\.\.|[<>~!&(){},])|(\[[^\]]*\]|(?:[\w:/-]|\.(?!\.))+)|(\S))/y;
const ESCAPES: Record<string, string | undefined> = {
  a: '\x07',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
  '\\': '\\',
  '"': '"',
  "'": "'",
};

function unquote(literal: string, start: number): string {
  if (literal.startsWith('r')) return literal.slice(2, -1).replaceAll('\\"', '"');
  return literal
    .slice(1, -1)
    .replace(/\\(?:x([0-9a-f]{1,2})|u([0-9a-f]{4})|([0-7]{1,3})|(.))/gis, (escape, ...groups: unknown[]) => {
      const [byte, unit, octal, letter] = groups as (string | undefined)[];
      if (letter === undefined)
        return String.fromCharCode(parseInt(byte ?? unit ?? octal ?? '', octal ? 8 : 16));
      const at = start + 1 + Number(groups[4]);
      const known = ESCAPES[letter];
      if (known === undefined)
        throw new FilterError(
          `${escape} is not an escape; write \\${escape}, or use a raw string: r"..."`,
          at,
          at + 2,
        );
      return known;
    });
}

export function tokenize(filter: string): Token[] {
  if (filter.length > MAX_FILTER_LENGTH)
    throw new FilterError(
      `a filter may have ${MAX_FILTER_LENGTH} characters at most`,
      MAX_FILTER_LENGTH,
      MAX_FILTER_LENGTH + 1,
    );
  const tokens: Token[] = [];
  TOKEN.lastIndex = 0;
  for (let match; (match = TOKEN.exec(filter));) {
    const [, string, symbol, word] = match as (string | undefined)[];
    const text = match[0].trimStart();
    const end = TOKEN.lastIndex;
    const start = end - text.length;
    if (string) tokens.push({ kind: 'string', text: unquote(text, start), start, end });
    else if (symbol ?? word) tokens.push({ kind: symbol ? 'symbol' : 'word', text, start, end });
    else if (text === '"') throw new FilterError('this string is never closed', start, filter.length);
    else
      throw new FilterError(
        text === '='
          ? 'write == to compare'
          : text === "'"
            ? 'put strings in double quotes'
            : `unexpected ${text}`,
        start,
        end,
      );
  }
  return [...tokens, { kind: 'end', text: '', start: filter.length, end: filter.length + 1 }];
}
