import type { Output } from '../io/output.js';
import { safeJson } from '../util/escape.js';

/** Writes the value on one line, with no newline. */
export function writeJson(out: Output, value: unknown): void {
  const json = JSON.stringify(value);
  const size = out.write(json);
  // Plain ASCII, by far the common case, needs no further escape.
  if (size === json.length && !json.includes('\x7f')) return;
  out.at -= size;
  out.write(safeJson(json));
}

/** One document, with each item of its arrays on a line of its own. It is never one string, whatever its size. */
export function printDocument(out: Output, document: object): void {
  const members = Object.entries(document).filter(([, value]) => value !== undefined);
  out.line('{');
  members.forEach(([key, value], member) => {
    out.write(`  ${JSON.stringify(key)}: `);
    if (Array.isArray(value) && value.length > 0) {
      value.forEach((item, i) => {
        out.write(i === 0 ? '[\n    ' : ',\n    ');
        writeJson(out, item);
      });
      out.write('\n  ]');
    } else {
      writeJson(out, value);
    }
    out.line(member < members.length - 1 ? ',' : '');
  });
  out.line('}');
}
