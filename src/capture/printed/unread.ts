/** What a line that was not understood may have said. That much of its LSP is unknown. */
import type { UnknownPart } from '../../../dissectors/core/printed.js';

const HINTS: [RegExp, UnknownPart[]][] = [
  [/\S\.[0-9a-f]{2}(?![\w.:/])|neighbou?r:|topolog|^MT\b|^area|nlpid|protocols|speaks/i, ['neighbors']],
  [/[\d:]\/\d|reachab|topolog|^MT\b|nlpid|protocols|speaks/i, ['prefixes']],
  [/prefix.attr/i, ['prefix-attributes']],
  [/capab|srgb|srlb|block|algo|spring|segment|srv6|msd|depth|router.?id/i, ['capabilities']],
  [/\bsid|-sid|segment/i, ['prefix-sids', 'adjacency-sids']],
  [/binding|mapping/i, ['bindings']],
  [/srv6|\bend\b|locator|structure|flavor/i, ['end-sids', 'end-x-sids', 'behaviors']],
  [/msd|depth|\bsrh/i, ['srv6-msds', 'link-msds']],
  [/flex|\bfad\b|clude|prio|calc/i, ['definitions']],
  [/affin|admin|colou?r|delay|appl|asla|metric|bandwidth|\bbw\b|mask/i, ['link-attributes']],
  [/srlg|shared.risk/i, ['srlgs']],
];

export const ANY_CONTENT = [...new Set(HINTS.flatMap(([, parts]) => parts))];

export function hiddenBy(text: string): UnknownPart[] {
  return HINTS.flatMap(([hint, parts]) => (hint.test(text) ? parts : []));
}

/** Whether it seems to start a neighbor, a prefix or a SID, so that the next lines are not about the one before. */
export function startsEntry(text: string): boolean {
  return /[\d:]\/\d|\S\.[0-9a-f]{2}(?![\w.:/])|::/i.test(text);
}
