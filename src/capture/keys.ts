/** Checks passwords and digests against the user's keys (RFC 5304 §2, RFC 5310 §3.3). */
import { createRequire } from 'node:module';
import type { Credential, Verdict } from '../../dissectors/core/options.js';
import { isBlank } from '../../dissectors/pdu/secrets.js';
import { SHA_BY_LENGTH } from '../../dissectors/tlv/authentication.js';

const APAD = Buffer.from('878fe1f3', 'hex');

type Crypto = typeof import('node:crypto');

function digestMatches(
  crypto: Crypto,
  { scheme, pdu, offset, length, isLsp }: Credential,
  keys: readonly Buffer[],
): boolean {
  const signed = Buffer.from(pdu).fill(scheme === 'hmac-md5' ? 0 : APAD, offset, offset + length);
  // The lifetime and the checksum change after the digest is made.
  if (isLsp) signed.fill(0, 10, 12).fill(0, 24, 26);
  const hash = scheme === 'hmac-md5' ? 'md5' : String(SHA_BY_LENGTH[length]).replace('SHA-', 'sha');
  const digest = pdu.subarray(offset, offset + length);
  const matches = (key: Buffer): boolean =>
    crypto.createHmac(hash, key).update(signed).digest().equals(digest);
  // RFC 5310 hashes a key longer than the digest; plain HMAC, which some routers use, only one longer than a block.
  const hashed = (key: Buffer): boolean =>
    scheme === 'hmac-sha' && key.length > length && matches(crypto.createHash(hash).update(key).digest());
  return keys.some((key) => matches(key) || hashed(key));
}

export function verifierFor(secrets: readonly string[]): ((credential: Credential) => Verdict) | undefined {
  if (secrets.length === 0) return undefined;
  // Loaded here, since it would slow the start of every run without keys.
  const crypto = createRequire(import.meta.url)('node:crypto') as Crypto;
  const keys = secrets.map((secret) => Buffer.from(secret));
  return (credential) => {
    const { scheme, pdu, offset, length } = credential;
    const good =
      scheme === 'cleartext'
        ? keys.some((key) => key.equals(pdu.subarray(offset, offset + length)))
        : digestMatches(crypto, credential, keys);
    if (good) return 'good';
    return scheme === 'cleartext' && isBlank(pdu, credential) ? 'unverified' : 'bad';
  };
}
