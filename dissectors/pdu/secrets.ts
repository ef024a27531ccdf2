/** Keeping cleartext passwords out of the output. */
import type { Span } from '../core/reader.js';

const BLANK = 0x2a;
const SHORTEST_STRAY = 4;

export function isSecret(secrets: readonly Span[], at: number): boolean {
  return secrets.some(({ offset, length }) => at >= offset && at < offset + length);
}

/** Whether a password is what `blankSecrets` leaves of any. */
export function isBlank(bytes: Uint8Array, { offset, length }: Span): boolean {
  return length > 0 && bytes.subarray(offset, offset + length).every((byte) => byte === BLANK);
}

export function blankSecrets(bytes: Uint8Array, secrets: readonly Span[], shift = 0): Uint8Array {
  const copy = Uint8Array.from(bytes);
  for (const { offset, length } of secrets) copy.fill(BLANK, shift + offset, shift + offset + length);
  return copy;
}

/** Finds what has the form of a cleartext TLV 10 with a printable password, though it was not read as one. */
export function findStrayPasswords(bytes: Uint8Array, known: readonly Span[], before = bytes.length): Span[] {
  const found: Span[] = [];
  for (let at = 0; at < before; at++) {
    if (bytes[at] !== 10 || bytes[at + 2] !== 1) continue;
    const offset = at + 3;
    const password = bytes.subarray(offset, at + 2 + bytes[at + 1]);
    if (password.length < SHORTEST_STRAY || known.some((span) => span.offset === offset)) continue;
    if (password.every((byte) => byte >= 0x20 && byte < 0x7f) && password.some((byte) => byte !== BLANK)) {
      found.push({ offset, length: password.length });
    }
  }
  return found;
}
