import { readFileSync } from 'node:fs';
import Ajv from 'ajv/dist/2020.js';
import { dissect } from '../../dissectors/pdu/dissect.js';
import { readCapture } from '../../src/index.js';

const ORIGIN = { frame: 1, time: null, link: { type: 'none', vlans: [], tunnels: [] } };

export const dissected = (bytes, options = {}, wireLength = bytes.length) =>
  dissect(bytes, wireLength, ORIGIN, options);
export const rulesOf = (record) => record.diagnostics.map(({ rule }) => rule);

export async function readAll(input, options) {
  const all = [];
  for await (const record of readCapture(input, options)) all.push(record);
  return all;
}

/** Every TLV below a record, at any depth. */
export function everyTlv(value, found = []) {
  if (typeof value !== 'object' || value === null) return found;
  if ('type' in value && 'offset' in value) found.push(value);
  for (const child of Object.values(value)) everyTlv(child, found);
  return found;
}

/** Undefined if the rows own each byte exactly once, in order. */
export function coverageFault({ rows, bytes }) {
  let next = 0;
  for (const { offset, length, end, label } of rows) {
    if (length < 0 || end < offset + length || end > bytes.length)
      return `${label} at ${offset} has length ${length} and ends at ${end}`;
    if (length > 0 && offset !== next) return `${label} starts at ${offset}, not ${next}`;
    next += length;
  }
  return next === bytes.length ? undefined : `the rows end at ${next} of ${bytes.length}`;
}

let validate;

/** Undefined if the record, as JSON, fits the published schema. */
export function schemaFault(record) {
  validate ??= new Ajv({ allowUnionTypes: true, inlineRefs: false }).compile(
    JSON.parse(readFileSync('schema/record.schema.json', 'utf8')),
  );
  if (validate(JSON.parse(JSON.stringify(record)))) return undefined;
  return JSON.stringify(validate.errors.filter(({ keyword }) => keyword !== 'const').slice(0, 3));
}
