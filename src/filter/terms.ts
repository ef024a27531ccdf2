/** The half of the parser that reads what stands on one side of a comparison. */
import { fieldNamed } from './catalog.js';
import { type Needs, SECRET_HOLDERS } from './field.js';
import { calculated, FUNCTIONS, layered, type Operand, sliced, type Term } from './operands.js';
import { errorAt, type Token } from './tokens.js';

export const MAX_FILTER_DEPTH = 64;

/** The loosest first. */
export const OPERATORS = [
  ['&', 'bitwise_and'],
  ['+', '-'],
  ['*', '/', '%'],
];

export class TermParser {
  readonly needs: Needs[] = [];
  protected position = 0;
  private depth = 0;

  constructor(protected readonly tokens: Token[]) {}

  protected peek(ahead = 0): Token {
    return this.tokens[Math.min(this.position + ahead, this.tokens.length - 1)];
  }

  protected accept(...texts: string[]): boolean {
    const found = this.peek().kind !== 'string' && texts.includes(this.peek().text);
    if (found) this.position++;
    return found;
  }

  protected expect(text: string): void {
    if (!this.accept(text)) throw errorAt(this.peek(), `expected ${text}`);
  }

  protected nested<T>(parse: () => T): T {
    if (++this.depth > MAX_FILTER_DEPTH)
      throw errorAt(this.peek(), `a filter may nest ${MAX_FILTER_DEPTH} deep at most`);
    const result = parse();
    this.depth--;
    return result;
  }

  protected literal(what = 'a value'): Token {
    const token = this.peek();
    if (token.kind !== 'word' && token.kind !== 'string') throw errorAt(token, `expected ${what}`);
    this.position++;
    return token;
  }

  /** A protocol is searched and sliced as its bytes. */
  protected opened(operand: Operand): Operand {
    if (!operand.contents) return operand;
    this.needs.push(SECRET_HOLDERS);
    return { name: operand.name, type: 'bytes', values: operand.contents };
  }

  protected term(what: string, level = 0): Term {
    if (level === OPERATORS.length) return this.primary(what);
    let left = this.term(what, level + 1);
    const depth = this.depth;
    for (;;) {
      if (/^[-/]./.test(this.peek().text)) this.split(1);
      const operator = this.peek();
      if (!this.accept(...OPERATORS[level])) break;
      const right = this.nested(() => this.term('a value', level + 1));
      left = calculated(left, operator, right);
      // Each operator wraps all that came before it.
      this.depth++;
    }
    this.depth = depth;
    return left;
  }

  /** Names, addresses and prefixes have `-` and `/` in them, so a word is cut only where that makes an operator. */
  private split(at: number): void {
    const token = this.peek();
    if (token.kind !== 'word') return;
    const [before, after] = [token.text.slice(0, at), token.text.slice(at)];
    const middle = token.start + at;
    this.tokens.splice(
      this.position,
      1,
      { ...token, text: before, end: middle },
      { ...token, text: after, start: middle },
    );
  }

  private primary(what: string): Term {
    for (const [open, close] of ['{}', '()']) {
      if (!this.accept(open)) continue;
      const inner = this.nested(() => this.term(what));
      this.expect(close);
      return inner;
    }
    if (this.accept('-')) {
      const minus = this.peek(-1);
      return calculated(
        { ...minus, text: '0' },
        minus,
        this.nested(() => this.primary(what)),
      );
    }
    const { text } = this.peek();
    const sign = text.search(/[-/]/);
    const name = sign > 0 ? text.slice(0, sign) : text.slice(1);
    if (sign >= 0 && !fieldNamed(text) && name.includes('.') && fieldNamed(name)) {
      this.split(sign || 1);
      if (text.startsWith('-')) return this.primary(what);
    }
    const token = this.literal(what);
    let operand = token.kind === 'word' ? (this.call(token) ?? this.field(token)) : undefined;
    if (!operand) return token;
    if (this.accept('#')) operand = layered(operand, this.literal('a layer'));
    return this.peek().kind === 'word' && this.peek().text.startsWith('[')
      ? sliced(this.opened(operand), this.literal())
      : operand;
  }

  private call(token: Token): Operand | undefined {
    const call = FUNCTIONS.get(token.text);
    if (!call || !this.accept('(')) return undefined;
    const terms: Term[] = [];
    do terms.push(this.nested(() => this.term('a field')));
    while (this.accept(','));
    this.expect(')');
    return call(terms, token);
  }

  private field({ text }: Token): Operand | undefined {
    const field = fieldNamed(text);
    if (field) {
      this.needs.push(field.needs);
    }
    return field;
  }
}
