/** The prompt for the display filter. */
import { allFields } from '../filter/catalog.js';
import { FilterError } from '../filter/tokens.js';
import { queryOf } from '../panes/search.js';
import type { Completions, Question, Remark } from './prompt.js';
import type { Selection } from './selection.js';

const BEFORE_A_FIELD = /(?:^|[(!]|&&|\|\||\^\^|\b(?:and|or|xor|not)\s)\s*$/;

let fields: Completions['candidates'] | undefined;

/** The names that start with the word, then those that hold it. */
function complete(before: string): Completions | undefined {
  const start = before.length - (/^[\w.]*/.exec([...before].reverse().join(''))?.[0].length ?? 0);
  const [lead, word] = [before.slice(0, start), before.slice(start)];
  const isInString = lead.replace(/"(?:[^"\\]|\\.)*"/g, '').includes('"');
  if (!/^[a-z_]/i.test(word) || isInString || !BEFORE_A_FIELD.test(lead)) return undefined;
  const holding = (fields ??= allFields()).filter(({ name }) => name.includes(word));
  const candidates = [
    ...holding.filter(({ name }) => name.startsWith(word)),
    ...holding.filter(({ name }) => !name.startsWith(word)),
  ];
  return candidates.some(({ name }) => name !== word) ? { start, candidates } : undefined;
}

function orMistake(attempt: () => Remark | undefined): Remark | undefined {
  try {
    return attempt();
  } catch (error) {
    if (!(error instanceof FilterError)) throw error;
    return { text: error.message, isProblem: true, place: error };
  }
}

export function filterQuestion(selection: Selection, history: string[]): Question {
  return {
    label: 'Filter',
    text: selection.filterText,
    hint: 'a display filter, or words of the list; Tab completes, Up shows earlier ones',
    history,
    complete,
    review: (text) =>
      orMistake(() => {
        const notice = queryOf(selection.capture, text)?.notice;
        return notice === undefined ? undefined : { text: notice };
      }),
    accept: (text) => orMistake(() => void selection.filter(text)),
  };
}
