/** Bit Index Explicit Replication (RFC 8401). */
import { bits } from '../core/bits.js';
import { named, u16, u8 } from '../core/codecs.js';
import { field } from '../core/field.js';
import { invalidValue } from '../core/generic-rules.js';
import { Registry, tlv } from '../core/registry.js';
import { subTlvs } from '../core/walker.js';
import { algorithm } from './common.js';
import { IP_PREFIXES, prefixSubTlvs } from './registries.js';

const bierSubTlvs = new Registry('Sub-sub-TLVs of BIER Info');

/** RFC 8296 §2.1.2: code k, from 1 to 7, means 2^(k+5) bits. */
const isLengthCode = (code: number): boolean => code >= 1 && code <= 7;
const lengthCode = named(u8, {}, (code) => (isLengthCode(code) ? `${2 ** (code + 5)} bits` : 'unassigned'));

export const bierInfo = tlv({
  in: [prefixSubTlvs],
  type: 32,
  name: 'bier-info',
  label: 'BIER Info',
  reference: 'RFC 8401 §6.1',
  parents: IP_PREFIXES,
  fields: [
    field('bierAlgorithm', 'BIER algorithm', u8),
    algorithm,
    field('subdomain', 'Subdomain', u8),
    field('bfrId', 'BFR ID', u16),
    subTlvs(bierSubTlvs),
  ],
});

export const bierMpls = tlv({
  in: [bierSubTlvs],
  type: 1,
  name: 'bier-mpls-encapsulation',
  label: 'BIER MPLS',
  reference: 'RFC 8401 §6.2',
  fields: [
    field('maxSetId', 'Max set ID', u8),
    bits('Encapsulation', 3, { numbers: { bitStringLength: [0xf00000, lengthCode], label: 0x0fffff } }),
  ],
  check(record, reader) {
    if (!isLengthCode(record.bitStringLength)) {
      reader.reject(
        record,
        invalidValue,
        `Bit-string length code ${record.bitStringLength} is not assigned`,
        'RFC 8296 §2.1.2',
      );
    } else if (record.label + record.maxSetId > 0xfffff) {
      reader.reject(record, invalidValue, 'The label range runs past 20 bits', reader.reference);
    }
  },
});

export const bierPhp = tlv({
  in: [bierSubTlvs],
  type: 2,
  name: 'bier-php-request',
  label: 'BIER PHP',
  reference: 'draft-ietf-bier-php-16',
  fields: [],
  summary: () => 'requested',
});
