/** Reads an expectation file. Whatever it does not understand is an error, never a check that passes. */
import { type ErrorCode, isMap, isScalar, Scalar } from 'yaml';
import { formatAddress, formatPrefix, parsePrefix } from '../../../dissectors/core/address.js';
import { InputError, UserError } from '../../io/errors.js';
import { MIB, readTextFile } from '../../io/text-file.js';
import { parseSystemId } from '../../network/model/network.js';
import { FAILURE_KINDS, type FailureKind } from '../../routing/failures/elements.js';
import { distinct } from '../../util/collections.js';
import { didYouMean } from '../../util/suggest.js';
import { whyNotIgnorable } from '../check.js';
import { behaviorNames, isBehavior } from './behaviors.js';
import type * as Format from './format.js';
import { FORMAT_VERSION, MSD_TYPES } from './format.js';
import {
  boolean,
  checked,
  doubted,
  entries,
  filled,
  integer,
  list,
  mapping,
  type Reader,
  scalar,
  text,
  valued,
} from './readers.js';
import { YamlReader } from './reading.js';
import { parseTyped, textOf } from './typed.js';

export const MAX_EXPECTATION_FILE = 16 * MIB;
const MOST_PROBLEMS = 10;

const octet = integer(0, 255);
const metric = integer(0, 0xffffffff);
const scoped = { level: integer(1, 2), topology: integer(0, 4095) };

const prefix = checked(
  scalar('a prefix such as 10.0.0.0/24', (value) => (value.includes('/') ? parsePrefix(value) : undefined)),
  // With host bits set it could never match, and under `absent` it would always pass.
  (parsed) =>
    formatAddress({ ...parsed, length: 8 * parsed.bytes.length }) === formatAddress(parsed)
      ? undefined
      : `this prefix has bits set past its length; write ${formatPrefix(parsed)}`,
);
const prefixText: Reader<string> = (...place) => {
  const parsed = prefix(...place);
  return parsed && formatPrefix(parsed);
};

const sid = scalar('an IPv6 address or a number', (value) => {
  const address = value.includes('/') ? undefined : parsePrefix(value);
  return address?.family === 6
    ? formatAddress(address)
    : /^\d+$/.test(value)
      ? String(Number(value))
      : undefined;
});

const area = scalar('an area address such as 49.0001', (value) => {
  const digits = value.replaceAll('.', '').toLowerCase();
  return /^(?:[0-9a-f]{2})+$/.test(digits) ? digits.replace(/(?<=^..(?:....)*)(?=.)/g, '.') : undefined;
});

const behavior = checked(
  scalar('a name', (name) => name.replace(/^0+(?=\d+$)/, '')),
  (name) =>
    isBehavior(name) ? undefined : `there is no behavior ${name}${didYouMean(name, behaviorNames())}`,
);
const prefixItems = list(
  mapping<Format.PrefixItem>(
    { prefix: prefixText, metric, algorithm: octet, ...scoped },
    { required: ['prefix'], shorthand: 'prefix' },
  ),
);

const adjacencyItems = list(
  mapping<Format.AdjacencyItem>({ to: text, metric, ...scoped }, { required: ['to'], shorthand: 'to' }),
);
const sidItems = list(
  mapping<Format.SidItem>(
    { sid, index: metric, behavior, algorithm: octet, to: text, prefix: prefixText, ...scoped },
    { shorthand: 'sid' },
  ),
  // 16,001 is a label written wrongly, and not two.
  (value) => /^\d{1,3},\d{3}$/.test(value),
);

function holdings(hint?: string): { [K in keyof Format.Holdings]-?: Reader<Format.Holdings[K]> } {
  return {
    adjacencies: filled(adjacencyItems, hint),
    locators: filled(prefixItems, hint),
    prefixes: filled(prefixItems, hint),
    sids: filled(sidItems, hint),
    algorithms: filled(list(valued(octet)), hint),
  };
}

type MsdName = keyof typeof MSD_TYPES;
const depths = Object.fromEntries(Object.keys(MSD_TYPES).map((name) => [name, valued(octet)])) as Record<
  MsdName,
  Reader<Format.Valued<number>>
>;

const router = mapping<Format.RouterExpectation>({
  systemId: valued(scalar('a system ID such as 0000.0000.0001', parseSystemId)),
  areas: filled(list(valued(area))),
  levels: filled(list(valued(scoped.level))),
  overload: valued(boolean),
  ...holdings('; what must not be there goes under "absent"'),
  minMsd: filled(mapping<NonNullable<Format.RouterExpectation['minMsd']>>(depths)),
  absent: filled(mapping<Format.Holdings>(holdings())),
});

const routerNames = list(text);

/** As `--without` takes it. */
const isLink = (value: string): boolean => /^[^\s,]+,[^\s,]+$/.test(value);
const failure: Reader<string> = (reading, node, name) => {
  const value = text(reading, node, name);
  if (value && isLink(value) && isScalar(node) && node.type === Scalar.PLAIN)
    reading.warn(
      node,
      `${value} is read as the link between the two; put it in quotes, or for two routers add a space`,
    );
  return value;
};

const KINDS = new Map<string, FailureKind>([
  ...FAILURE_KINDS.map((kind) => [kind, kind] as const),
  ['node', 'router'],
]);
const failureKind = scalar('link, lan, router or srlg', (value) =>
  KINDS.get(value.toLowerCase().replace(/s$/, '')),
);
const failureKinds = filled(list(failureKind));

const scopedSurvival = checked(
  mapping<Format.Survival>(
    { failures: failureKinds, algorithm: octet, topology: scoped.topology },
    { required: ['failures'] },
  ),
  ({ algorithm = 0 }) =>
    algorithm > 1 && algorithm < 128
      ? `algorithm ${algorithm} is not assigned; give 0, 1, or 128 to 255`
      : undefined,
);
const survival: Reader<Format.Survival> = (reading, node, name) => {
  if (isMap(node)) return scopedSurvival(reading, node, name);
  const kind = failureKind(reading, node, name);
  return kind && { failures: [kind], line: reading.lineOf(node) };
};

const path = checked(
  mapping<Format.PathExpectation>(
    {
      from: text,
      to: text,
      algorithm: octet,
      topology: scoped.topology,
      without: filled(list(failure, isLink)),
      reachable: boolean,
      cost: metric,
      through: filled(routerNames),
      avoiding: filled(routerNames),
      nextHops: routerNames,
      survives: failureKinds,
    },
    { required: ['from', 'to'] },
  ),
  (each) =>
    each.reachable === false && (each.cost ?? each.through ?? each.avoiding ?? each.nextHops) !== undefined
      ? 'a path that is not reachable has no cost or hops'
      : each.reachable === false && each.survives
        ? 'a path that is not reachable survives nothing'
        : undefined,
);

const ignored = doubted(
  mapping<Format.Ignore>(
    { rule: checked(text, whyNotIgnorable), router: text },
    { required: ['rule'], shorthand: 'rule' },
  ),
  ({ rule, router: only }) =>
    only === undefined && /^expect-(?!vacuous)/.test(rule)
      ? `With ${rule} ignored for every router, no expectation of that kind can fail`
      : undefined,
);

/** In place of the YAML library's words, for the slips that people make. */
const SYNTAX_ADVICE: Partial<Record<ErrorCode, string>> = {
  MULTIPLE_DOCS: 'the file has several YAML documents',
  BLOCK_AS_IMPLICIT_KEY:
    'a line can have only one "key:"; put the second on a line of its own, indented, or check the indentation',
};

const version1 = mapping<Omit<Format.Expectations, 'file' | 'warnings'> & { version: string }>(
  {
    version: text,
    routers: filled(entries(router)),
    everyRouter: filled(router),
    noOtherRouters: valued(boolean),
    absent: filled(
      mapping<NonNullable<Format.Expectations['absent']>>({
        routers: filled(list(valued(text))),
        ...holdings(),
      }),
    ),
    paths: filled(list(path)),
    survives: filled(list(survival)),
    ignore: list(ignored),
  },
  { holdsAnchors: true, added: ['survives'] },
);

export function parseExpectations(source: string, file: string): Format.Expectations {
  const typed = parseTyped(source);
  const { document, lines } = typed;
  const syntax = document.errors.at(0);
  if (syntax)
    throw new UserError(
      `${file}:${lines.linePos(syntax.pos[0]).line}: ${SYNTAX_ADVICE[syntax.code] ?? syntax.message}`,
    );

  const reading = new YamlReader(typed);
  let expectations;
  try {
    const top = isMap(document.contents) ? reading.entriesOf(document.contents, 'the file') : [];
    const version = top.find(({ key }) => key === 'version');
    const given = textOf(reading.targetOf(version?.value));
    if (version && given !== String(FORMAT_VERSION)) {
      throw new InputError(
        file,
        `has version ${isScalar(version.value) ? `"${given}"` : 'in another form'}, and this release reads version ${FORMAT_VERSION}`,
      );
    }
    expectations = version1(reading, document.contents, 'the file');
    if (!version) reading.fail(document.contents, `the file needs "version: ${FORMAT_VERSION}"`);
  } catch (error) {
    throw error instanceof RangeError ? new InputError(file, error.message) : error;
  }
  const [problem, ...more] = distinct(
    reading.problems.map(({ line, value }) => `${file}:${line}: ${value}`),
  ).slice(0, MOST_PROBLEMS);
  if (!expectations || problem)
    throw new UserError(
      problem,
      more.map((line) => `isis-dissect: ${line}`),
    );
  return { ...expectations, file, warnings: reading.warnings };
}

export function readExpectations(path: string): Format.Expectations {
  return parseExpectations(readTextFile(path, MAX_EXPECTATION_FILE), path);
}
