/** The PDUs of the captures that may tell which system a printed name is. They are decoded only if a text needs them. */
import type { Carrier } from '../../../dissectors/packet.js';
import { pduTypeOf } from '../../../dissectors/pdu/headers.js';

const MOST = 100000;

/** By PDU type, where the bytes lie that tell one from the next: the sender, and the ID or the range. */
const IDENTITIES: Readonly<Record<number, [number, number] | undefined>> = {
  15: [9, 15],
  16: [9, 15],
  17: [9, 15],
  18: [12, 20],
  20: [12, 20],
  24: [10, 25],
  25: [10, 25],
};
/** A hello has its addresses before its padding. */
const OF_A_HELLO = 400;
const SEQUENCE = 20;

export class Sightings {
  private readonly pdus = new Map<string, Buffer>();

  get all(): Iterable<Uint8Array> {
    return this.pdus.values();
  }

  /** The captures' newest instance of this LSP. */
  instanceOf(lsp: Uint8Array): Uint8Array | undefined {
    return this.pdus.get(`${pduTypeOf(lsp)} ${Buffer.from(lsp.subarray(12, 20)).toString('latin1')}`);
  }

  /** A database forgets a purge after a minute. An older text must not bring the LSP back then. */
  hasPurged(lsp: Uint8Array): boolean {
    const held = this.instanceOf(lsp);
    const sequence = lsp.subarray(SEQUENCE, SEQUENCE + 4);
    return (
      held?.[10] === 0 &&
      held[11] === 0 &&
      Buffer.compare(held.subarray(SEQUENCE, SEQUENCE + 4), sequence) >= 0
    );
  }

  add({ frame, path, pduOffset, traffic }: Carrier): void {
    const type = pduTypeOf(frame.bytes, pduOffset);
    const identity = IDENTITIES[type];
    if (traffic || !identity || path.end - pduOffset < 27) return;
    const isHello = type < 18;
    const { buffer, byteOffset } = frame.bytes;
    const pdu = Buffer.from(
      buffer,
      byteOffset + pduOffset,
      Math.min(path.end - pduOffset, isHello ? OF_A_HELLO : Infinity),
    );
    const key = `${type} ${pdu.toString('latin1', ...identity)}${isHello ? (frame.port?.id ?? '') : ''}`;
    const held = this.pdus.get(key);
    if (!held && this.pdus.size >= MOST) return;
    if (held && type < 24 && !isHello) {
      const age = held.readUInt32BE(SEQUENCE) - pdu.readUInt32BE(SEQUENCE);
      if (age > 0 || (age === 0 && pdu.length <= held.length && pdu.readUInt16BE(10) > 0)) return;
    }
    if (held?.length === pdu.length) pdu.copy(held);
    else this.pdus.set(key, Buffer.from(pdu));
  }
}
