/** Lengths and types in the headers of an SR packet that contradict the rest of it. */
import { readUint } from '../../dissectors/core/codecs.js';
import { counted } from '../../dissectors/core/text.js';
import { IPV4, IPV6, type Layout, lengthOf } from '../../dissectors/traffic/layout.js';

export interface Damage {
  /** Goes on from "packets in which". */
  text: string;
  /** From the IPv6 header or the first label. */
  offset: number;
  reference: string;
  isDoubtful?: boolean;
}

const [PAYLOAD_LENGTH, NEXT_HEADER, SOURCE] = [4, 6, 8];

/**
 * By how many bytes the outer Payload Length is too small (above 0) or too large (below 0). It runs for every frame.
 * `end` is where the frame ended on the wire.
 */
export function lengthError(bytes: Uint8Array, { outer }: Layout, end: number): number {
  if (outer?.version !== 6) return 0;
  const { at, payloadAt, protocol } = outer;
  const declared = readUint(bytes, at + PAYLOAD_LENGTH, 2);
  // A jumbogram, or segmentation offload.
  if (declared === 0) return 0;
  const version = protocol === IPV4 ? 4 : protocol === IPV6 ? 6 : -1;
  const needed = payloadAt + (bytes[payloadAt] >> 4 === version ? lengthOf(bytes, payloadAt) : 0);
  const claimed = at + 40 + declared;
  return needed > claimed ? needed - claimed : Math.min(0, end - claimed);
}

/** Whether the Next Header names another IP version than the one that follows. */
export function isMislabelled(bytes: Uint8Array, { outer }: Layout): boolean {
  if (outer?.version !== 6 || outer.payloadAt >= bytes.length) return false;
  const version = bytes[outer.payloadAt] >> 4;
  return outer.protocol === IPV4 ? version !== 4 : outer.protocol === IPV6 && version !== 6;
}

/** RFC 4291 §2.5.2, §2.5.3 and §2.7. */
export function sourceDamageOf(source: string | undefined): Damage | undefined {
  if (source !== '::' && source !== '::1' && !/^ff..:/.test(source ?? '')) return undefined;
  return {
    text: `the outer source is ${source}, which no router may forward`,
    offset: SOURCE,
    reference: 'RFC 4291 §2.5, §2.7',
  };
}

export function damageOf(bytes: Uint8Array, layout: Layout, end: number): Damage | undefined {
  const error = lengthError(bytes, layout, end);
  const length = { offset: PAYLOAD_LENGTH, reference: 'RFC 8200 §3' };
  if (error > 0)
    return {
      ...length,
      text: `the outer Payload Length is ${counted(error, 'byte')} too small, so the next router truncates them`,
    };
  // A capture may have cut the frame without saying so.
  if (error < 0)
    return {
      ...length,
      text: `the outer Payload Length is ${counted(-error, 'byte')} more than the frame holds`,
      isDoubtful: true,
    };
  if (!layout.outer || !isMislabelled(bytes, layout)) return undefined;
  const { at, routingAt, protocol } = layout.outer;
  return {
    text: `the Next Header is ${protocol}, but no IPv${protocol === IPV4 ? 4 : 6} packet follows`,
    offset: routingAt < 0 ? NEXT_HEADER : routingAt - at,
    reference: 'RFC 8986 §5.1',
  };
}
