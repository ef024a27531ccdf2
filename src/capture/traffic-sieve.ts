/** Picks the frames that may be SR traffic, before there is a database to ask and without slowing the others. */
import type { Frame } from '../../dissectors/link/frame.js';
import type { Path } from '../../dissectors/link/path.js';
import type { Carrier } from '../../dissectors/packet.js';
import { layoutOf } from '../../dissectors/traffic/layout.js';

/** A packet whose last label has been popped may come first in its file, or be in another. So a lab's all pass. */
export const PLAIN_PACKETS = 4096;
const ICMPV6 = 58;

/** From the ends of two addresses. Pairs that share a slot only let more frames through. */
function slotOf(bytes: Uint8Array, sourceEnd: number, destinationEnd: number): number {
  const source = (bytes[sourceEnd - 3] << 16) | (bytes[sourceEnd - 2] << 8) | bytes[sourceEnd - 1];
  const destination =
    (bytes[destinationEnd - 3] << 16) | (bytes[destinationEnd - 2] << 8) | bytes[destinationEnd - 1];
  return Math.imul(Math.imul(source, 0x9e3779b1) ^ destination, 0x85ebca6b) >>> 16;
}

export class TrafficSieve {
  /** The pairs of addresses that have been seen steered. */
  private steered: Uint8Array | undefined;
  private plain = 0;

  /** For a frame whose `path` has led to no PDU. */
  sift(frame: Frame, path: Path): Carrier | undefined {
    const { bytes, srAt, ipAt } = path;
    if (srAt < 0)
      return ipAt >= 0 && this.mayMatter(bytes, ipAt)
        ? { frame, path, pduOffset: ipAt, traffic: true }
        : undefined;
    const inner = layoutOf(bytes, srAt, path.srIsStack, frame.wireLength)?.inner;
    if (inner) {
      const size = inner.version === 4 ? 4 : 16;
      (this.steered ??= new Uint8Array(2 ** 16))[slotOf(bytes, inner.sourceAt + size, inner.finalAt + size)] =
        1;
    }
    return { frame, path, pduOffset: srAt, traffic: true };
  }

  /** Plain IP: a flow before or after its segments, an ICMPv6 error, or a packet that is sent straight to SIDs. */
  private mayMatter(bytes: Uint8Array, at: number): boolean {
    const isIpv4 = bytes[at] >> 4 === 4;
    // Link-local or multicast.
    if (isIpv4 ? bytes[at + 16] >= 224 : bytes[at + 24] >= 0xfe) return false;
    if (this.plain < PLAIN_PACKETS) return ++this.plain > 0;
    if (isIpv4) return this.steered?.[slotOf(bytes, at + 16, at + 20)] === 1;
    // SID blocks are commonly taken from fc00::/8, or from 5f00::/16 (RFC 9602).
    if (bytes[at + 24] === 0xfc || (bytes[at + 24] === 0x5f && bytes[at + 25] === 0)) return true;
    return (
      (bytes[at + 6] === ICMPV6 && bytes[at + 40] < 128) ||
      this.steered?.[slotOf(bytes, at + 24, at + 40)] === 1
    );
  }
}
