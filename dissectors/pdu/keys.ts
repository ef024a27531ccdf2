/** The keys of a record that no TLV description gives, for the filter fields and the JSON Schema. */
import { type Key, keysOf } from '../core/field.js';
import { topLevel } from '../tlv/registries.js';
import { commonHeader } from './common-header.js';
import { HEADERS } from './headers.js';

function keys(...rows: [key: string, type: Key['type'], label: string][]): Key[] {
  return rows.map(([key, type, label]) => ({ key, type, label }));
}

export const TLV_KEYS = keys(
  ['type', 'integer', 'Type code'],
  ['name', 'string', 'Name'],
  ['offset', 'integer', "Offset of the type octet from the PDU's first byte"],
  ['length', 'integer', 'Length of the value'],
  ['draft', 'string', 'The draft whose meaning was used'],
  ['malformed', 'boolean', 'Decoding stopped at damage'],
  ['truncated', 'boolean', 'The captured bytes end inside it'],
  ['ignored', 'boolean', 'Receivers disregard it'],
  ['undecoded', 'bytes', 'The bytes after decoding stopped'],
);

const LINK_KEYS: Key[] = [
  ...keys(
    ['type', 'string', 'Link type'],
    ['interface', 'string', 'Capturing interface'],
    ['namespace', 'string', 'Network namespace of that interface'],
    ['direction', 'string', 'At that interface: sent or received'],
    ['source', 'mac', 'Source MAC address, innermost'],
    ['destination', 'mac', 'Destination MAC address, innermost'],
  ),
  { key: 'vlans', label: 'VLAN ID', type: 'integer', repeated: true },
  {
    key: 'tunnels',
    label: 'Tunnel',
    type: 'object',
    repeated: true,
    children: keys(
      ['type', 'string', 'Tunnel type'],
      ['id', 'integer', 'VNI, GRE key or ERSPAN session'],
      ['source', 'string', 'Tunnel source address'],
      ['destination', 'string', 'Tunnel destination address'],
    ),
  },
];

const DIAGNOSTIC_KEYS = keys(
  ['rule', 'string', 'Rule that fired'],
  ['severity', 'string', 'Severity: error, warning or note'],
  ['message', 'string', 'What is wrong'],
  ['frame', 'integer', 'Frame of the problem'],
  ['offset', 'integer', 'Offset of the problem'],
  ['reference', 'string', 'Document and section'],
);

/** The keys of every kind of PDU together. One that several headers have is listed for each. */
export const RECORD_KEYS: Key[] = [
  ...keys(
    ['frame', 'integer', 'Frame number'],
    ['file', 'string', 'File, when there are several'],
    ['time', 'string', 'Time, ISO 8601 UTC'],
  ),
  { key: 'link', label: 'Link', type: 'object', children: LINK_KEYS },
  ...keys(['pdu', 'string', `PDU: ${Object.keys(HEADERS).join(', ')}`], ['level', 'integer', 'Level']),
  ...keysOf([commonHeader, ...Object.values(HEADERS).flat()]),
  ...keys(
    ['partial', 'boolean', 'The header could not be read whole'],
    ['ignored', 'boolean', 'Receivers discard the PDU'],
    ['undecoded', 'bytes', 'The bytes after decoding stopped'],
  ),
  { key: 'tlvs', label: 'TLV', type: 'tlv', repeated: true, registry: topLevel },
  { key: 'diagnostics', label: 'Diagnostic', type: 'object', repeated: true, children: DIAGNOSTIC_KEYS },
];
