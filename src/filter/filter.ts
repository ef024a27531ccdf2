/** Display filters in Wireshark's syntax. A filter is parsed into closures; its text is never run as code. */
import { fieldNamed, unknownFieldMessage } from './catalog.js';
import { allNeeds, type Criterion, type Subject, type Value } from './field.js';
import {
  bytesOf,
  compareValues,
  type Comparison,
  comparisonWith,
  isNumeric,
  parseBytes,
} from './literals.js';
import { isLiteral, looksLikeField, type Operand, type Term } from './operands.js';
import { byteCharacter, compilePattern } from './pattern.js';
import { OPERATORS, TermParser } from './terms.js';
import { zoneNotice } from './time.js';
import { errorAt, type Token, tokenize } from './tokens.js';

type Filter = (subject: Subject) => boolean;
type Test = (value: Value) => boolean;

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

const TESTS = ['in', 'contains', 'matches', '~'];

function notAField(token: Token): Error {
  return errorAt(token, token.kind === 'word' ? unknownFieldMessage(token.text) : 'expected a field');
}

function withValue(operand: Operand, token: Token): Operand {
  if (operand.type !== 'protocol') return operand;
  throw errorAt(
    token,
    `${operand.name} has no value; compare one of its fields (isis-dissect fields ${operand.name})`,
  );
}

class Parser extends TermParser {
  readonly notices: string[] = [];

  whole(): Filter {
    if (this.peek().kind === 'end') return () => true;
    const filter = this.either();
    if (this.peek().kind !== 'end') throw errorAt(this.peek(), `unexpected ${this.peek().text}`);
    return filter;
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
    if (this.opensTerm() || !this.accept('(')) return this.comparison();
    const inner = this.nested(() => this.either());
    this.expect(')');
    return inner;
  }

  /** In `(a + 1) * 2 > b`, only what follows the parentheses shows that they hold no test. */
  private opensTerm(): boolean {
    let [ahead, open] = [0, 0];
    do {
      const { kind, text } = this.peek(ahead++);
      if (kind === 'end') return false;
      if (kind === 'symbol') open += text === '(' ? 1 : text === ')' ? -1 : 0;
    } while (open > 0);
    const { text } = this.peek(ahead);
    return (
      RELATIONS.has(text) || TESTS.includes(text) || OPERATORS.flat().includes(text) || /^[-/]/.test(text)
    );
  }

  private comparison(): Filter {
    const quantifier = this.accept('all') ? true : this.accept('any') ? false : undefined;
    const left = this.term('a field');
    const token = this.peek();
    const relation = token.kind === 'string' ? undefined : RELATIONS.get(token.text);
    if (relation) {
      this.position++;
      return this.relate(left, token, { holds: relation.holds, all: quantifier ?? relation.all });
    }
    if (isLiteral(left)) throw notAField(left);
    const negated = token.text === 'not' && this.peek(1).text === 'in' && this.accept('not');
    if (!TESTS.includes(this.peek().text))
      return over(left, false, (value) => !left.computed || /[^0]/.test(String(value)));
    const operand = withValue(this.peek().text === 'in' ? left : this.opened(left), token);
    const test = this.accept('in')
      ? this.membership(operand)
      : this.accept('contains')
        ? this.containing(operand)
        : this.matching(operand);
    const filter = over(operand, quantifier ?? false, test);
    return negated ? (subject) => !filter(subject) : filter;
  }

  private comparisonWith(operand: Operand, literal: Token): Comparison {
    const compare = comparisonWith(operand, literal);
    const notice = operand.type === 'time' ? zoneNotice(literal.text) : undefined;
    if (notice) this.notices.push(notice);
    return compare;
  }

  private relate(left: Term, relation: Token, { holds, all }: Relation): Filter {
    const token = this.peek();
    // In `isis.link.type == sll`, the name of a protocol is just a word.
    const isWord = !isLiteral(left) && left.type === 'string' && fieldNamed(token.text)?.type === 'protocol';
    const right = isWord ? this.literal() : this.term('a value');
    if (isLiteral(left)) {
      if (isLiteral(right) || looksLikeField(left)) throw notAField(left);
      const compare = this.comparisonWith(withValue(right, token), left);
      return over(right, all, (value) => holds(-compare(value)));
    }
    const operand = withValue(left, relation);
    if (isLiteral(right)) {
      const compare = this.comparisonWith(operand, right);
      return over(operand, all, (value) => holds(compare(value)));
    }
    if (right.type !== operand.type && !(isNumeric(right.type) && isNumeric(operand.type))) {
      throw errorAt(
        token,
        `${operand.name} (${operand.type}) cannot be compared with ${right.name} (${right.type})`,
      );
    }
    return (subject) => {
      const against = (value: Value): boolean =>
        over(right, all, (each) => holds(compareValues(operand.type, value, each)))(subject);
      return over(operand, all, against)(subject);
    };
  }

  private membership(operand: Operand): Test {
    this.expect('{');
    const members: Test[] = [];
    do {
      const low = this.comparisonWith(operand, this.literal());
      const high = this.accept('..') ? this.comparisonWith(operand, this.literal()) : low;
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
    let pattern: RegExp;
    try {
      pattern = compilePattern(token.text, type === 'bytes');
    } catch (error) {
      const { message } = error as Error;
      throw errorAt(
        token,
        error instanceof RangeError ? message : message.replace(/^.*: /s, 'not a regular expression: '),
      );
    }
    const asText = (value: Value): string =>
      type === 'bytes'
        ? String(value).replace(/../g, (pair) => byteCharacter(parseInt(pair, 16)))
        : String(value);
    return (value) => pattern.test(asText(value));
  }
}

/** Throws FilterError, which says where in the text the fault is. */
export function compileFilter(text: string): Criterion {
  const parser = new Parser(tokenize(text));
  const passes = parser.whole();
  const { needs, notices } = parser;
  return { passes, needs: allNeeds(needs), notices };
}
