/** The JSON Schema of a record, from the TLV descriptions. */
import type { Key } from '../dissectors/core/field.js';
import { STAND_IN } from '../dissectors/core/printed.js';
import { descriptions, type Registry } from '../dissectors/core/registry.js';
import { unknownTlv } from '../dissectors/core/walker.js';
import { HEADERS } from '../dissectors/pdu/headers.js';
import { RECORD_KEYS, TLV_KEYS } from '../dissectors/pdu/keys.js';
import { distinct, groupBy } from '../src/util/collections.js';

type Schema = Record<string, unknown>;

const SCALARS: Record<string, Schema> = {
  integer: { type: 'integer', minimum: 0 },
  // A float that is infinite or not a number has no JSON form.
  float: { type: ['number', 'null'] },
  boolean: { type: 'boolean' },
  string: { type: 'string' },
  bytes: { type: 'string', pattern: '^([0-9a-f]{2})*$' },
  id: { type: 'string', pattern: `^(${STAND_IN.source})?[0-9a-f.-]*$` },
  mac: { type: 'string', pattern: '^[0-9a-f]{2}(:[0-9a-f]{2}){5}$' },
  ipv4: { type: 'string', pattern: '^\\d+(\\.\\d+){3}$' },
  ipv6: { type: 'string', pattern: '^[0-9a-f:.]+$' },
  prefix: { type: 'string', pattern: '^[0-9a-f:.]+/\\d+$' },
};

function membersOf(registry: Registry): Schema {
  const names = [...registry.assigned, ...registry.drafts, unknownTlv].flatMap(
    (description) => description?.name ?? [],
  );
  return { anyOf: names.map((name) => ({ $ref: `#/$defs/${name}` })) };
}

function valueSchema({ type, children, registry, repeated }: Key): Schema {
  const one = registry ? membersOf(registry) : children ? objectSchema(children) : SCALARS[type];
  return repeated ? { type: 'array', items: one } : one;
}

/** Damage can end a record at any field, so only arrays, which are always there, are required. */
function objectSchema(
  keys: readonly Key[],
  required: string[] = [],
  fixed: Record<string, Schema> = {},
): Schema {
  const properties = [...groupBy(keys, ({ key }) => key)].map(([name, alike]): [string, Schema] => {
    const forms = distinct(alike.map((key) => JSON.stringify(valueSchema(key)))).map(
      (form) => JSON.parse(form) as Schema,
    );
    return [
      name,
      { description: alike[0].label, ...(fixed[name] ?? (forms.length > 1 ? { anyOf: forms } : forms[0])) },
    ];
  });
  const arrays = keys.filter((key) => key.repeated).map(({ key }) => key);
  return {
    type: 'object',
    required: distinct([...required, ...arrays]),
    properties: Object.fromEntries(properties),
    additionalProperties: false,
  };
}

/** Unlike the other arrays, it is there only where it has something. Its filter name is `frame.comment`. */
const COMMENTS: Key = { key: 'comments', type: 'string', label: "pcapng's comments on the packet" };

const PRINTED: Key = {
  key: 'printed',
  type: 'object',
  label: "Only for an LSP that was read from a router's text",
  children: [
    { key: 'format', type: 'string', label: 'Whose output it is' },
    { key: 'file', type: 'string', label: 'The text' },
    { key: 'line', type: 'integer', label: "The line of the LSP's header" },
    { key: 'process', type: 'string', label: 'The name of the IS-IS process' },
    { key: 'instance', type: 'integer', label: 'The number that --instance takes for the process' },
    { key: 'unknown', type: 'string', repeated: true, label: 'A part that the text does not show' },
    {
      key: 'names',
      type: 'object',
      repeated: true,
      label: 'A name that the text has in place of a system ID',
      children: [
        { key: 'systemId', type: 'id', label: 'System ID, or its stand-in' },
        { key: 'hostname', type: 'string', label: 'Name' },
      ],
    },
  ],
};

export function recordSchema(): Schema {
  const tlvs = [...descriptions.values()].map(({ name, label, reference, keys }): [string, Schema] => {
    const { properties, ...rest } = objectSchema(keys, ['type', 'name', 'offset', 'length']);
    const common = Object.fromEntries(TLV_KEYS.map(({ key }) => [key, true]));
    return [
      name,
      {
        title: `${label} (${reference})`,
        $ref: '#/$defs/any-tlv',
        ...rest,
        properties: { ...common, name: { const: name }, ...(properties as Schema) },
      },
    ];
  });
  return {
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    title: 'One IS-IS PDU, as isis-dissect --json prints it',
    ...objectSchema([...RECORD_KEYS, COMMENTS, PRINTED], ['frame', 'time', 'link', 'pdu', 'level'], {
      time: { type: ['string', 'null'], pattern: '^\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d(\\.\\d+)?Z$' },
      pdu: { enum: [...Object.keys(HEADERS), 'unknown'] },
      level: { enum: [1, 2, null] },
      comments: { type: 'array', items: SCALARS.string },
    }),
    $defs: {
      'any-tlv': { ...objectSchema(TLV_KEYS), additionalProperties: true },
      ...Object.fromEntries(tlvs),
    },
  };
}
