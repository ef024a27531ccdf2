/** Dissects an LSP that was rebuilt from a router's text, and takes back what only the rebuilding put there. */
import type { DecodeOptions } from '../core/options.js';
import { lacks, type PrintedFrame, withStandIns } from '../core/printed.js';
import type { Values } from '../core/record.js';
import { dissect, type Dissection } from './dissect.js';
import { isLsp, type Origin } from './record.js';

function showStandIns(values: Values): void {
  for (const key in values) {
    const value = values[key];
    if (typeof value === 'string') values[key] = withStandIns(value);
    else if (Array.isArray(value)) showStandIns(value as unknown as Values);
    else if (typeof value === 'object' && key !== 'flags') showStandIns(value as Values);
  }
}

export function dissectPrinted(
  pdu: Uint8Array,
  { printed, length }: PrintedFrame,
  origin: Origin,
  options: DecodeOptions,
): Dissection {
  const isRebuilt = lacks({ printed }, 'bytes');
  const { hostnames } = options;
  const dissection = dissect(
    pdu,
    pdu.length,
    { ...origin, link: { type: 'printed', vlans: [], tunnels: [] } },
    isRebuilt
      ? {
          ...options,
          dialect: undefined,
          verify: undefined,
          checksumStatus: 'unverified',
          hostnames: hostnames && { get: (systemId) => hostnames.get(withStandIns(systemId)) },
        }
      : options,
  );
  const { record, rows } = dissection;
  if (isRebuilt && isLsp(record)) record.pduLength = length ?? 0;
  if (lacks({ printed }, 'system-ids')) {
    showStandIns(record as unknown as Values);
    for (const row of rows) row.value = withStandIns(row.value);
  }
  record.printed = printed;
  return dissection;
}
