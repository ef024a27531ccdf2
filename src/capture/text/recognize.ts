/** Pasted bytes do not say what link they came from, so each likely one is tried. */
import { LINKTYPE_BARE_PDU, LINKTYPE_ETHERNET } from '../../../dissectors/link/frame.js';
import { locatePdu } from '../../../dissectors/link/link-types.js';
import { FRAGMENTED, Path } from '../../../dissectors/link/path.js';
import { dissectPacket } from '../../../dissectors/packet.js';
import { PDU_KINDS } from '../../../dissectors/pdu/headers.js';
import { timelessFrame } from '../parser.js';

/** A bare PDU, Ethernet, LLC, SLL, SLL2, Juniper's four, PPP or HDLC, raw IP, Frame Relay, BSD loopback. */
const LIKELY_LINKS = [
  LINKTYPE_BARE_PDU,
  LINKTYPE_ETHERNET,
  100,
  113,
  276,
  178,
  179,
  180,
  181,
  9,
  101,
  107,
  0,
];
/** Enough for the link headers and the PDU's own. */
const HEAD = 512;

export interface PduCandidate {
  linkType: number;
  /** A PDU with a sound header, an IP fragment, or bytes that other traffic could have by chance: 83 and a PDU type. */
  kind: 'pdu' | 'fragment' | 'doubtful';
  /** Where the PDU or the fragment's payload starts, and where its header says that it ends. */
  start: number;
  end: number;
}

function readAs(linkType: number, bytes: Buffer): PduCandidate | undefined {
  const frame = timelessFrame(bytes.subarray(0, HEAD), linkType, Infinity);
  const path = new Path(frame);
  const start = locatePdu(frame, path);
  if (start === FRAGMENTED && path.fragment)
    return {
      linkType,
      kind: 'fragment',
      start: path.fragment.payloadAt,
      end: Math.min(path.wireEnd, 0x20000),
    };
  const type = start < 0 ? undefined : PDU_KINDS[bytes[start + 4] & 0x1f];
  if (!type) return undefined;
  const { record } = dissectPacket({ frame, path, pduOffset: start }, { only: new Set() });
  const sound = bytes[start + 1] === type.headerLength && bytes[start + 2] === 1 && bytes[start + 5] === 1;
  const end = 'pduLength' in record ? start + record.pduLength : bytes.length + 1;
  return { linkType, kind: sound ? 'pdu' : 'doubtful', start, end };
}

export function recognize(bytes: Buffer): PduCandidate | undefined {
  let best: PduCandidate | undefined;
  for (const linkType of LIKELY_LINKS) {
    const reading = readAs(linkType, bytes);
    if (reading?.kind === 'pdu') return reading;
    best ??= reading;
  }
  return best;
}
