/** Text from a capture stays text, whatever reads the output. */

// Controls, line separators, invisible and direction-changing marks, and what XML 1.0 cannot hold.
// eslint-disable-next-line no-control-regex
const UNSAFE = /[\0-\x1f\x7f-\x9f\u061c\u200b\u200e\u200f\u2028-\u202e\u2060-\u2069\ufeff\ufffe\uffff]/g;
const BEYOND_ASCII = /[^ -~]/;
const UNSAFE_IN_JSON = /[\x7f-\x9f\u061c\u200b\u200e\u200f\u2028-\u202e\u2060-\u2069\ufeff\ufffe\uffff]/g;

function hex(character: string, digits: number): string {
  return character.charCodeAt(0).toString(16).padStart(digits, '0');
}

/** For a terminal, and the first step of every other escape. */
export function printable(text: string): string {
  if (!BEYOND_ASCII.test(text)) return text;
  return text.replace(UNSAFE, (character) =>
    character < '\u0100' ? `\\x${hex(character, 2)}` : `\\u${hex(character, 4)}`,
  );
}

/** JSON.stringify leaves these as they are. Escaped, they parse to the same value. */
export function safeJson(json: string): string {
  return json.replace(UNSAFE_IN_JSON, (character) => `\\u${hex(character, 4)}`);
}

/** For XML, SVG and HTML, in content or in a quoted attribute. */
export function markup(text: string): string {
  return printable(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** RFC 4180, with an apostrophe before what a spreadsheet would run as a formula. */
export function csvCell(value: string | number): string {
  if (typeof value === 'number') return String(value);
  const text = printable(value).replace(/(^|;)(\s*[=+\-@＝＋－＠])/g, "$1'$2");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
