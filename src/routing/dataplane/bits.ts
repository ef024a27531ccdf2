/** IPv6 addresses as strings of 0s and 1s, which makes a shift a slice. */
import { formatAddress, type Prefix, toPrefix } from '../../../dissectors/core/address.js';
import { remember } from '../../util/cache.js';

export type Bits = string;

const OCTETS = Array.from({ length: 256 }, (_, octet) => octet.toString(2).padStart(8, '0'));
const bitsByAddress = new Map<string, Bits>();
const addressByBits = new Map<Bits, string>();

export function bitsOf(address: string): Bits {
  return remember(bitsByAddress, address, () =>
    toPrefix(address)
      .bytes.map((octet) => OCTETS[octet])
      .join(''),
  );
}

/** Filled up with zeros. */
export function prefixOf(bits: Bits): Prefix {
  const whole = bits.padEnd(128, '0');
  const bytes: number[] = [];
  for (let at = 0; at < 128; at += 8) bytes.push(parseInt(whole.slice(at, at + 8), 2));
  return { family: 6, bytes, length: 128 };
}

export function addressOf(bits: Bits): string {
  return remember(addressByBits, bits, () => formatAddress(prefixOf(bits)));
}

export function isZero(bits: Bits): boolean {
  return !bits.includes('1');
}
