/** One line of a hex dump: an optional log prefix and offset, the bytes, and an optional ASCII column. */
import { FormatError } from '../io/errors.js';

export interface HexLine {
  /** As written, since dumps count in hex, decimal or octal. */
  offset: string | undefined;
  bytes: Buffer;
}

interface Word {
  text: string;
  start: number;
  end: number;
}

const HEX_WORD =
  /^(?:0x)?(?:[0-9a-f]{2})+$|^[0-9a-f]{2}(?:[:-][0-9a-f]{2})+:?$|^[0-9a-f]{4}(?:\.[0-9a-f]{4})+$|^(?:\\x[0-9a-f]{2})+$|^0x[0-9a-f]$/i;
const OFFSET = /^(?:0x)?[0-9a-f]{1,16}:?$/i;
const CLOCK = /^\d\d:\d\d:\d\d:?$/;
/** As many bytes before a bad word make it a typing error, and not a title that happens to start with hex. */
const SURELY_DATA = 4;

function digitsOf({ text }: Word): string {
  return text.replace(/^0x|\\x|[:.-]/gi, '').padStart(2, '0');
}

function bytesOf(words: readonly Word[]): Buffer {
  return Buffer.from(words.map(digitsOf).join(''), 'hex');
}

function isOffset(word: Word, next: Word | undefined, third: Word | undefined): boolean {
  if (!OFFSET.test(word.text) || !next || !HEX_WORD.test(next.text)) return false;
  if (word.text.endsWith(':')) return true;
  const [width, nextWidth] = [digitsOf(word).length, digitsOf(next).length];
  if (width < 4) return false;
  const standsApart = next.start - word.end > (third ? third.start - next.end : 1);
  const markedAlone = /^0x/i.test(word.text) && !/^0x/i.test(next.text);
  // In `831b 01`, the shorter word is only the end of an odd number of bytes.
  const wider = width > nextWidth && (third !== undefined || word.text.startsWith('0'));
  return standsApart || markedAlone || wider;
}

/** Dumps differ in how they show spaces and unprintable bytes, so only the other characters are compared. */
function isAsciiOf(column: string, bytes: Buffer): boolean {
  const visible = (text: string): string => text.replace(/[^!-~]|[.|]/g, '');
  return visible(column) === visible(bytes.toString('latin1'));
}

/** Reads words from `first` on, or returns the first word that is neither hex nor part of an ASCII column. */
function readFrom(
  line: string,
  words: readonly Word[],
  first: number,
): HexLine | { bad: Word; after: number } {
  const hasOffset = isOffset(words[first], words.at(first + 1), words.at(first + 2));
  const offset = hasOffset ? words[first].text.replace(/^0x|:$/gi, '') : undefined;
  const rest = words.slice(hasOffset ? first + 1 : first);
  const firstBad = rest.findIndex((word) => !HEX_WORD.test(word.text));
  const hexWords = firstBad < 0 ? rest.length : firstBad;

  // The column may itself look like hex, so try every wide gap in a line of a dump's width.
  for (let split = 1; split <= Math.min(hexWords, 64) && split < rest.length; split++) {
    const wide = rest[split].start - rest[split - 1].end > 1;
    if (!wide && split < hexWords) continue;
    const bytes = bytesOf(rest.slice(0, split));
    const column = line.slice(rest[split - 1].end).trim();
    const fits = column.replace(/ /g, '').length <= bytes.length + 2;
    const foreign =
      split === hexWords && wide && (hasOffset || column.includes('.')) && !/ \S+ \S+ /.test(column);
    if (fits && (isAsciiOf(column, bytes) || foreign)) return { offset, bytes };
  }
  const bytes = bytesOf(rest.slice(0, hexWords));
  return firstBad < 0 ? { offset, bytes } : { bad: rest[firstBad], after: bytes.length };
}

/** Returns undefined for a line with no data, such as a title. */
export function parseHexLine(text: string, number: number): HexLine | undefined {
  let line = text.replace(/\s/g, (space) => (space === '\t' ? '  ' : ' '));
  // The punctuation of a C array or string, which has no ASCII column outside its comments.
  if (/0x[0-9a-f]{1,2}\s*[,}]|\\x[0-9a-f]{2}/i.test(line))
    line = line
      .split('/*')[0]
      .replace(/^[^{]*\{/, '')
      .replace(/[,;"'}]|\\$/g, ' ');
  else if (/^[0-9a-f, ]+$/i.test(line)) line = line.replace(/,/g, ' ');
  const words = [...line.matchAll(/\S+/g)].map(({ 0: word, index }) => ({
    text: word,
    start: index,
    end: index + word.length,
  }));

  // Data starts the line, or follows a log prefix that ends in a colon or a bracket.
  for (let first = 0; first < Math.min(words.length, 16); first++) {
    if (first > 0 && !/[:\]]$/.test(words[first - 1].text)) continue;
    if (CLOCK.test(words[first].text) && first < words.length - 1) continue;
    const found = readFrom(line, words, first);
    if ('bytes' in found) return found;
    const odd = /^(?:0x)?[0-9a-f]+$/i.test(found.bad.text);
    if (found.after < SURELY_DATA && !(odd && found.bad.text.length > 16)) continue;
    const shown = found.bad.text.length > 20 ? `${found.bad.text.slice(0, 20)}...` : found.bad.text;
    throw new FormatError(
      `line ${number}: "${shown}" ${odd ? 'has an odd number of digits, so one is missing or extra' : 'is not hex'}`,
    );
  }
  return undefined;
}
