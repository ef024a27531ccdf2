/** Takes off a line what terminals, pagers, logs and mail put on it. */
import { stripVTControlCharacters } from 'node:util';

const PAGER =
  /<?-{2,4} ?\(?more(?: \d+%)?\)? ?-{2,4}>?|Press any key to continue \(Q to quit\)|^\(END\)|^lines \d+-\d+\S*/gi;
const CLOCK = String.raw`(?:\d{4}-\d\d-\d\d[T _]|[A-Z][a-z]{2} +\d+ (?:\d{4} )?)?\d\d:\d\d:\d\d(?:[.,]\d+)?(?:Z|[+-]\d\d:?\d\d| UTC)?`;
/** A time, the marks of a quote or a comment, or the name of a container. */
const MARGIN = new RegExp(
  String.raw`^(?:\[[^\]]{0,16}${CLOCK}[^\]]{0,8}\]:? ?|${CLOCK}:?(?: |$)|(?:> ?)+|(?:#|//)(?: |$)|[\w.-]+ +\|(?: |$))`,
);
const TAB_STOP = 8;

export interface Line {
  indent: number;
  text: string;
  /** A pager's prompt was on it. */
  paged: boolean;
}

/** What a terminal shows once backspaces and carriage returns have done their work. */
function overwritten(raw: string): string {
  const cells: string[] = [];
  let at = 0;
  for (const character of raw) {
    if (character === '\r') at = 0;
    else if (character === '\b') at = Math.max(0, at - 1);
    else if (character >= ' ' || character === '\t') cells[at++] = character;
  }
  return cells.join('');
}

export function cleanLine(raw: string): Line {
  let line = raw.trimEnd();
  const paged = /more|press any|^\(END|^lines /i.test(line) && line.search(PAGER) >= 0;
  if (paged) line = line.replace(PAGER, '');
  if (/[^ -~]/.test(line)) {
    line = stripVTControlCharacters(line)
      .replace(/[\ufeff\u200b]/g, '')
      .replace(/[\xa0\u2002-\u200a]/g, ' ');
    line = overwritten(line).trimEnd();
  }
  if (line[0] !== ' ') line = line.replace(MARGIN, '');
  // A remark with an arrow.
  if (line.includes(' <')) line = line.replace(/ <(?:-{2}|<|={2}).*/, '').trimEnd();
  let indent = 0;
  let at = 0;
  for (; line[at] === ' ' || line[at] === '\t'; at++)
    indent += line[at] === ' ' ? 1 : TAB_STOP - (indent % TAB_STOP);
  return { indent, text: line.slice(at).replaceAll('\t', ' '), paged };
}

/** `rt1# `, `root@rt1> `, `RP/0/RP0/CPU0:rt1#` or a shell's, with the command; or a command alone. */
export function promptIn(text: string): { host: string; command: string } | undefined {
  const match = /^(?:<?([\w@:/.~()[\]-]{1,80})[#>$] ?(.*)|((?:sho?w?|display) is.*)|```.*|\$ .*)$/i.exec(
    text,
  );
  return match ? { host: match[1] ?? '', command: match[2] ?? match[3] ?? '' } : undefined;
}

/** What a router's log, or the terminal, writes in the middle of any output. */
export const NOISE =
  /%[A-Z][\w-]*-\d-\w+ ?:|^\{(?:master|backup)|^\[edit|^Message from syslogd|^Connection to \S+ closed|^(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun) [A-Z][a-z]{2} +\d/;

/** Where somebody has left lines out. */
export const ELISION = /^[<([]?(?:\.{2,}|…|-*\s?snip|\W*(?:output|lines?) (?:omm?itt?ed|truncated|removed))/i;
