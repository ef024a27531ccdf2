/** What an SRv6 endpoint behavior does with a packet (RFC 8986 §4, RFC 9800 §4). */
import { remembered } from '../../../dissectors/core/text.js';
import { behaviorName, compressionOf } from '../../../dissectors/tlv/behaviors.js';
import type { Sid } from '../../network/model/sids.js';
import { bitsOf, isZero } from './bits.js';
import type { Packet } from './packet.js';

export interface Behavior {
  /** End, End.X and End.T go on to the next segment. End.DT6 and the like end the list. */
  kind: 'end' | 'decapsulation' | 'other';
  /** The payloads that it decapsulates. */
  payloads: Packet['payload'][];
  psp: boolean;
  usp: boolean;
  compression: ReturnType<typeof compressionOf>;
}

const PAYLOADS: Record<string, Packet['payload'][]> = { 4: [4], 6: [6], 46: [4, 6], 2: ['ethernet'] };

const ofCode = remembered((code): Behavior => {
  const name = behaviorName(code);
  const isEnd = /^End(\.[XT])?(?![.\w])/.test(name);
  const table = /End\.D[XT](46|4|6|2)/.exec(name)?.[1];
  return {
    kind: isEnd ? 'end' : table ? 'decapsulation' : 'other',
    payloads: table ? PAYLOADS[table] : name.includes('USD') ? PAYLOADS[46] : [],
    psp: name.includes('PSP'),
    usp: name.includes('USP'),
    compression: compressionOf(code),
  };
});

export function behaviorOf(sid: Sid | undefined): Behavior {
  return ofCode(sid?.behavior ?? 0);
}

/** How many leading bits identify the SID. A node's own NEXT-CSID has no function, whatever its structure says. */
export function significantBits(sid: Sid): number {
  const { sidLength, structure } = sid;
  if (!structure) return sidLength ?? 128;
  const { compression } = behaviorOf(sid);
  const node = structure.blockLength + structure.nodeLength;
  const whole = node + structure.functionLength;
  if (!compression) return structure.argumentLength > 0 ? whole : 128;
  return compression === 'next' && isZero(bitsOf(String(sid.sid)).slice(node, whole)) ? node : whole;
}
