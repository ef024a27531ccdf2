/** From a captured frame to its dissection. */
import type { DecodeOptions } from './core/options.js';
import { rule } from './core/rule.js';
import { type Frame, timeText } from './link/frame.js';
import { describeLink, locatePdu } from './link/link-types.js';
import { Path } from './link/path.js';
import { dissect, type Dissection } from './pdu/dissect.js';
import { renewLspChecksum } from './pdu/headers.js';
import { dissectPrinted } from './pdu/printed.js';
import { blankSecrets, isBlank } from './pdu/secrets.js';

export const invalidFrameLength = rule({
  name: 'invalid-frame-length',
  severity: 'warning',
  summary: 'The type/length field of a frame is 1501 to 1535, which is neither a length nor an EtherType.',
  reference: 'IEEE 802.3 §3.2.6',
  advice: 'Some neighbors drop such frames. Use an MTU of 1500, or one above 1535.',
});

/** A frame that holds a PDU. */
export interface Carrier {
  frame: Frame;
  path: Path;
  /** Where the PDU starts in the frame. */
  pduOffset: number;
  /** Set where what starts there may be SR traffic, and is no IS-IS. */
  traffic?: true;
  /** If the frame was put together from IP fragments, those as they were captured. */
  parts?: Frame[];
}

export type Packet = Carrier & Dissection;

/** Returns the frame's PDU, or the negative reason why it has none. */
export function findPdu(frame: Frame): Carrier | number {
  return findPduAlong(frame, new Path(frame));
}

/** As `findPdu`, and leaves in `path` what was passed on the way. */
export function findPduAlong(frame: Frame, path: Path): Carrier | number {
  const pduOffset = locatePdu(frame, path);
  return pduOffset < 0 ? pduOffset : { frame, path, pduOffset };
}

export function dissectPacket(
  { frame, path, pduOffset, parts }: Carrier,
  options: DecodeOptions,
  file?: string,
): Packet {
  const time = options.untimed ? null : timeText(frame);
  const origin = { frame: frame.number, file, time, link: describeLink(frame, path) };
  const { buffer, byteOffset } = frame.bytes;
  // Always a plain Uint8Array, never a Buffer, so that the decoders see one type.
  const pdu = new Uint8Array(buffer, byteOffset + pduOffset, path.end - pduOffset);
  const { record, rows, bytes, secrets } = frame.text
    ? dissectPrinted(pdu, frame.text, origin, options)
    : dissect(pdu, path.wireEnd - pduOffset, origin, options);
  if (path.invalidLength) {
    const { name, severity, reference } = invalidFrameLength;
    const message = `The frame's type/length field is ${path.invalidLength}`;
    record.diagnostics.unshift({ rule: name, severity, message, frame: frame.number, offset: 0, reference });
  }
  if (frame.comments) record.comments = frame.comments;
  return { frame, path, pduOffset, parts, record, rows, bytes, secrets };
}

/** The frame with its passwords blanked. An LSP whose checksum was good gets a new one, so that it still is. */
export function maskedFrame({ frame, pduOffset, secrets, record }: Packet): Frame {
  const bytes = blankSecrets(frame.bytes, secrets, pduOffset);
  if ('checksum' in record && record.checksum.status === 'good')
    renewLspChecksum(bytes.subarray(pduOffset, pduOffset + record.pduLength));
  return { ...frame, bytes };
}

/** Whether the packet is such a copy. Its password and its checksum are then not those that the routers saw. */
export function isMasked({ bytes, secrets }: Pick<Packet, 'bytes' | 'secrets'>): boolean {
  return secrets.some((secret) => isBlank(bytes, secret));
}
