/** Lines of the screen. Text only ever gets there through `span`, which leaves nothing in it that a terminal acts on. */
import stringWidth from 'string-width';
import { type Palette, wrap } from '../../render/terminal/style.js';
import { visible } from '../../util/escape.js';

/** A colour, or an attribute, which shows without colour too. */
export type Tone = Exclude<keyof Palette, 'bands'> | 'reverse' | 'underline';

export interface Span {
  text: string;
  width: number;
  tones: readonly Tone[];
}

export type Line = Span[];

export interface Screenful {
  lines: Line[];
  /** Shown only where text is typed. */
  cursor?: { x: number; y: number };
}

const NARROW = /^[ -~─-╿▸▾…·]*$/;
const MARK = /\p{Mn}|\p{Me}|\p{Cf}/gu;

export function widthOf(text: string): number {
  if (NARROW.test(text)) return text.length;
  return [...text.replace(MARK, '')].reduce((sum, character) => sum + stringWidth(character), 0);
}

export function span(raw: string, ...tones: (Tone | false | undefined)[]): Span {
  const text = visible(raw);
  return { text, width: widthOf(text), tones: tones.filter((tone) => typeof tone === 'string') };
}

export function lengthOf(line: Line): number {
  return line.reduce((sum, { width }) => sum + width, 0);
}

export function blank(width: number): Span {
  return span(' '.repeat(Math.max(0, width)));
}

/** As much of the text as fits. */
function head(text: string, width: number): string {
  if (NARROW.test(text)) return text.slice(0, Math.max(0, width));
  let taken = '';
  for (const character of text) {
    width -= widthOf(character);
    if (width < 0) break;
    taken += character;
  }
  return taken;
}

/** Exactly this wide: padded, or cut with an ellipsis. */
export function fit(line: Line, width: number): Line {
  if (lengthOf(line) <= width) return [...line, blank(width - lengthOf(line))];
  if (width <= 0) return [];
  const kept: Line = [];
  for (const each of line) {
    const room = width - 1 - lengthOf(kept);
    kept.push(each.width <= room ? each : span(`${head(each.text, room)}…`, ...each.tones));
    if (each.width > room) break;
  }
  return fit(kept, width);
}

/** `right` at the right edge, and `left` in what remains. */
export function spread(left: Line, right: Line, width: number): Line {
  return fit([...fit(left, width - lengthOf(right)), ...right], width);
}

/** Breaks at spaces, and within a word that is too long. */
export function wrapped(raw: string, width: number): string[] {
  return wrap(visible(raw), Math.max(2, width), { fitting: (text, columns) => head(text, columns).length });
}

/** Wraps `text` after `lead`, and lines the rest up under it. */
export function hung(lead: Line, text: string, width: number, tone?: Tone): Line[] {
  const indent = lengthOf(lead);
  return wrapped(text, width - indent).map((part, i) => [
    ...(i === 0 ? lead : [blank(indent)]),
    span(part, tone),
  ]);
}

/** In these tones alone. */
export function toned(line: Line, ...tones: Tone[]): Line {
  return line.map((each) => ({ ...each, tones }));
}
