/** How a PDU is authenticated, as far as that shows on the wire. */
import { first } from '../../../dissectors/core/registry.js';
import { hexText } from '../../../dissectors/core/text.js';
import { isMasked, type Packet } from '../../../dissectors/packet.js';
import { authentication } from '../../../dissectors/tlvs.js';

export const UNAUTHENTICATED = 'no authentication';

export interface Authentication {
  scheme: string;
  keyId?: number;
  /** In hex. It is compared and never shown. */
  password?: string;
  /** Against the keys given. */
  status?: string;
}

const NONE: Authentication = { scheme: UNAUTHENTICATED };

export function authenticationOf(packet: Packet): Authentication {
  const tlv = first(packet.record.tlvs, authentication);
  if (!tlv) return NONE;
  const secret = isMasked(packet) ? undefined : packet.secrets.at(0);
  return {
    scheme: tlv.hash ? `HMAC-${tlv.hash}` : tlv.authTypeName,
    keyId: tlv.keyId,
    password: secret && hexText(packet.bytes, secret.offset, secret.length),
    status: tlv.status,
  };
}

/** Two PDUs may have different keys without showing it. */
export function hidesKey({ scheme, password }: Authentication): boolean {
  return scheme !== UNAUTHENTICATED && password === undefined;
}

/** Whether the keys given show that `own` is the wrong one of the two. */
export function isWrong(own: Authentication, other: Authentication): boolean {
  if (own.status === 'bad') return other.status === 'good' || own.scheme !== other.scheme;
  return other.status === 'good' && own.scheme === UNAUTHENTICATED;
}

/** Whether two routers are seen to be unable to accept each other's PDUs. */
export function areIncompatible(a: Authentication, b: Authentication): boolean {
  const passwordsDiffer = a.password !== undefined && (b.password ?? a.password) !== a.password;
  return a.scheme !== b.scheme || passwordsDiffer || isWrong(a, b) || isWrong(b, a);
}

/** Follows the name of a router, in a sentence that compares it with another. */
export function authenticationText(own: Authentication, other: Authentication, isFirst: boolean): string {
  if (own.scheme !== other.scheme) return `uses ${own.scheme}`;
  const secret = own.password ? 'password' : 'key';
  if (own.status === 'good') return `uses a ${secret} that was given`;
  if (other.status === 'good') return `uses a ${own.scheme} ${secret} that was not given`;
  return isFirst ? `uses one ${secret}` : 'uses another';
}
