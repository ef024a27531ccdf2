/** Display filters in Wireshark's syntax. A filter is parsed into closures; its text is never run as code. */
import { fieldNamed, unknownFieldMessage } from './catalog.js';
import { allNeeds, type Criterion, type Needs, type Subject, type Value } from './field.js';
import { bytesOf, compareValues, comparisonWith, isNumeric, parseBytes } from './literals.js';
import { FUNCTIONS, masked, type Operand, sliced } from './operands.js';
import { errorAt, type Token, tokenize } from './tokens.js';

type Filter = (subject: Subject) => boolean;
type Test = (value: Value) => boolean;

export const MAX_FILTER_DEPTH = 64;

interface Relation {
  holds: (order: number) => boolean;
  /** Whether every occurrence of the field has to satisfy it, or any one. */
  all: boolean;
}

const RELATIONS = new Map(
  (
    [
      ['== eq any_eq', (order) => order === 0, false],
      ['!= ne all_ne', (order) => order !== 0, true],
      ['=== all_eq', (order) => order === 0, true],
      ['!== any_ne ~=', (order) => order !== 0, false],
      ['< lt', (order) => order < 0, false],
      ['<= le', (order) => order <= 0, false],
      ['> gt', (order) => order > 0, false],
      ['>= ge', (order) => order >= 0, false],
    ] satisfies [string, Relation['holds'], boolean][]
  ).flatMap(([spellings, holds, all]) =>
    spellings.split(' ').map((spelling): [string, Relation] => [spelling, { holds, all }]),
  ),
);

function over(operand: Operand, all: boolean, test: Test): Filter {
  return (subject) => {
    const values = operand.values(subject);
    return all ? values.length > 0 && values.every(test) : values.some(test);
  };
}

class Parser {
  readonly needs: Needs[] = [];
  private position = 0;
  private depth = 0;

  constructor(private readonly tokens: Token[]) {}

  whole(): Filter {
    if (this.peek().kind === 'end') return () => true;
    const filter = this.either();
    if (this.peek().kind !== 'end') throw errorAt(this.peek(), `unexpected ${this.peek().text}`);
    return filter;
  }

  private peek(ahead = 0): Token {
    return this.tokens[Math.min(this.position + ahead, this.tokens.length - 1)];
  }

  private accept(...texts: string[]): boolean {
    const found = this.peek().kind !== 'string' && texts.includes(this.peek().text);
    if (found) this.position++;
    return found;
  }

  private expect(text: string): void {
    if (!this.accept(text)) throw errorAt(this.peek(), `expected ${text}`);
  }

  private nested<T>(parse: () => T): T {
    if (++this.depth > MAX_FILTER_DEPTH)
      throw errorAt(this.peek(), `a filter may nest ${MAX_FILTER_DEPTH} deep at most`);
    const result = parse();
    this.depth--;
    return result;
  }

  private series(separators: string[], parse: () => Filter, join: (parts: Filter[]) => Filter): Filter {
    const parts = [parse()];
    while (this.accept(...separators)) parts.push(parse());
    return parts.length === 1 ? parts[0] : join(parts);
  }

  private either(): Filter {
    return this.series(
      ['or', '||'],
      () => this.exclusive(),
      (parts) => (subject) => parts.some((part) => part(subject)),
    );
  }

  private exclusive(): Filter {
    return this.series(
      ['xor', '^^'],
      () => this.both(),
      (parts) => (subject) => parts.filter((part) => part(subject)).length % 2 === 1,
    );
  }

  private both(): Filter {
    return this.series(
      ['and', '&&'],
      () => this.unary(),
      (parts) => (subject) => parts.every((part) => part(subject)),
    );
  }

  private unary(): Filter {
    if (this.accept('not', '!')) {
      const inner = this.nested(() => this.unary());
      return (subject) => !inner(subject);
    }
    if (!this.accept('(')) return this.comparison();
    const inner = this.nested(() => this.either());
    this.expect(')');
    return inner;
  }

  private atOperand(): boolean {
    const { kind, text } = this.peek();
    return (
      kind === 'word' &&
      (fieldNamed(text) !== undefined || (FUNCTIONS.has(text) && this.peek(1).text === '('))
    );
  }

  private literal(): Token {
    const token = this.peek();
    if (token.kind !== 'word' && token.kind !== 'string') throw errorAt(token, 'expected a value');
    this.position++;
    return token;
  }

  private operand(): Operand {
    const token = this.peek();
    if (token.kind !== 'word') throw errorAt(token, 'expected a field');
    this.position++;
    const call = FUNCTIONS.get(token.text);
    const field = fieldNamed(token.text);
    if (field) this.needs.push(field.needs);
    let operand: Operand | undefined = field;
    if (call && this.accept('(')) {
      operand = call(
        this.nested(() => this.operand()),
        token,
      );
      this.expect(')');
    }
    if (!operand) throw errorAt(token, unknownFieldMessage(token.text));
    if (this.peek().kind === 'word' && this.peek().text.startsWith('['))
      operand = sliced(operand, this.literal());
    return this.accept('&', 'bitwise_and') ? masked(operand, this.literal()) : operand;
  }

  private comparison(): Filter {
    const quantifier = this.accept('all') ? true : this.accept('any') ? false : undefined;
    const mirrored = this.mirrored(quantifier);
    if (mirrored) return mirrored;
    const operand = this.operand();
    const token = this.peek();
    const relation = token.kind === 'string' ? undefined : RELATIONS.get(token.text);
    const negated = token.text === 'not' && this.peek(1).text === 'in' && this.accept('not');
    if (!relation && !['in', 'contains', 'matches', '~'].includes(this.peek().text)) {
      return over(operand, false, (value) => !operand.masked || /[^0]/.test(String(value)));
    }
    if (operand.type === 'protocol')
      throw errorAt(
        token,
        `${operand.name} has no value; compare one of its fields (isis-dissect fields ${operand.name})`,
      );
    if (relation) {
      this.position++;
      return this.relate(operand, { holds: relation.holds, all: quantifier ?? relation.all });
    }
    const test = this.accept('in')
      ? this.membership(operand)
      : this.accept('contains')
        ? this.containing(operand)
        : this.matching(operand);
    const filter = over(operand, quantifier ?? false, test);
    return negated ? (subject) => !filter(subject) : filter;
  }

  /** `5 < field`: a value first. */
  private mirrored(quantifier: boolean | undefined): Filter | undefined {
    const relation = RELATIONS.get(this.peek(1).text);
    if (
      !relation ||
      this.atOperand() ||
      !fieldNamed(this.peek(2).text) ||
      /^(?:isis|frame|eth|vlan)\./.test(this.peek().text)
    )
      return undefined;
    const literal = this.literal();
    this.position++;
    const operand = this.operand();
    const compare = comparisonWith(operand.type, literal);
    return over(operand, quantifier ?? relation.all, (value) => relation.holds(-compare(value)));
  }

  private relate(operand: Operand, { holds, all }: Relation): Filter {
    const token = this.peek();
    if (!this.atOperand()) {
      const compare = comparisonWith(operand.type, this.literal());
      return over(operand, all, (value) => holds(compare(value)));
    }
    const other = this.operand();
    if (other.type !== operand.type && !(isNumeric(other.type) && isNumeric(operand.type))) {
      throw errorAt(
        token,
        `${operand.name} (${operand.type}) cannot be compared with ${other.name} (${other.type})`,
      );
    }
    return (subject) => {
      const against = (value: Value): boolean =>
        over(other, all, (each) => holds(compareValues(operand.type, value, each)))(subject);
      return over(operand, all, against)(subject);
    };
  }

  private membership(operand: Operand): Test {
    this.expect('{');
    const members: Test[] = [];
    do {
      const low = comparisonWith(operand.type, this.literal());
      const high = this.accept('..') ? comparisonWith(operand.type, this.literal()) : low;
      members.push((value) => low(value) >= 0 && high(value) <= 0);
      // Wireshark separated members by spaces alone before 3.6.
    } while (this.accept(',') || this.peek().kind === 'word' || this.peek().kind === 'string');
    this.expect('}');
    return (value) => members.some((member) => member(value));
  }

  private containing({ name, type }: Operand): Test {
    const token = this.literal();
    if (isNumeric(type)) throw errorAt(token, `${name} is a number, which contains nothing`);
    if (type === 'string') return (value) => String(value).includes(token.text);
    const needle = parseBytes(type, token);
    return (value) => {
      const hex = bytesOf(type, value);
      let at = hex.indexOf(needle);
      while (at % 2 === 1) at = hex.indexOf(needle, at + 1);
      return at >= 0;
    };
  }

  private matching({ name, type }: Operand): Test {
    this.position++;
    const token = this.literal();
    if (isNumeric(type)) throw errorAt(token, `${name} is a number; match string(${name})`);
    if (token.kind !== 'string') throw errorAt(token, 'put the regular expression in double quotes');
    const [, switched = '', source] = /^(\(\?-?i\))?(.*)$/s.exec(token.text) ?? [];
    let pattern: RegExp;
    try {
      pattern = new RegExp(source, switched === '(?-i)' ? '' : 'i');
    } catch (error) {
      throw errorAt(token, (error as Error).message.replace(/^.*: /, 'not a regular expression: '));
    }
    const asText = (value: Value): string =>
      type === 'bytes'
        ? String(value).replace(/../g, (pair) => String.fromCharCode(parseInt(pair, 16)))
        : String(value);
    return (value) => pattern.test(asText(value));
  }
}

/** Throws FilterError, which says where in the text the fault is. */
export function compileFilter(text: string): Criterion {
  const parser = new Parser(tokenize(text));
  const passes = parser.whole();
  return { passes, needs: allNeeds(parser.needs) };
}
