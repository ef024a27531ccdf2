/** What a printed database does not show has not come or gone. */
import type { UnknownPart } from '../../../dissectors/core/printed.js';
import type { Fact, Facts } from './facts.js';

const SUBJECTS: [UnknownPart, RegExp][] = [
  ['neighbors', /^adjacency|^topologies/],
  ['prefixes', /^prefix |^locator |^flags of/],
  ['fragments', /./],
  ['prefix-sids', /^Prefix-SID/i],
  ['adjacency-sids', /Adj-SID/i],
  ['bindings', /^(?:mapping|binding|mirror)/i],
  ['end-sids', /^End SID/],
  ['end-x-sids', /End\.X SID/],
  ['behaviors', /End(?:\.X)? SID/],
  ['locator-algorithms', /^locator |^End SID/],
  ['is-type', /^IS type/],
];

/** Each router prints its own choice of these, or rounds them. */
const UNLIKE = /bandwidth|msd|loss|application|admin-group|prefix-attributes/;

export function comparable(before: Facts, after: Facts): [Facts, Facts] {
  const [was, is] = [before, after].map(({ printed = [] }) => ({
    formats: [
      ...new Set(printed.map(({ format, unknown }) => (unknown.includes('bytes') ? format : ''))),
    ].join(),
    unknown: new Set(printed.flatMap(({ unknown }) => unknown)),
  }));
  if (was.unknown.size + is.unknown.size === 0) return [before, after];
  // What neither shows is in neither, and a part of an LSP that is cut may be in one.
  const isCut = (part: UnknownPart): boolean => part === 'neighbors' || part === 'prefixes';
  const differs = (part: UnknownPart): boolean =>
    isCut(part)
      ? was.unknown.has(part) || is.unknown.has(part)
      : was.unknown.has(part) !== is.unknown.has(part);
  const isUnlike =
    was.formats !== is.formats || (['capabilities', 'link-attributes', 'prefixes'] as const).some(differs);
  const hidden = SUBJECTS.filter(([part]) => differs(part));

  const isKnown = ({ kind, subject }: Fact): boolean => {
    const isInBoth = before.has(subject) && after.has(subject);
    const part = hidden.find(([, subjects]) => subjects.test(subject))?.[0];
    if (part) return isInBoth && (isCut(part) || part === 'fragments');
    return !isUnlike || kind !== 'attribute' || (isInBoth && !UNLIKE.test(subject));
  };
  const known = (facts: Facts): Facts => new Map([...facts].filter(([, fact]) => isKnown(fact)));
  return [known(before), known(after)];
}
