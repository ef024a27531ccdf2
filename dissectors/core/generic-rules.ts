/** Rules that can fire in any TLV. */
import { rule } from './rule.js';

export const malformed = rule({
  name: 'malformed',
  severity: 'error',
  summary: 'A PDU or TLV does not fit its layout.',
  reference: 'RFC 8918 §4',
  advice: "Receivers skip the damaged part. Send the frame to the vendor of the sender's software.",
});

export const truncated = rule({
  name: 'truncated',
  severity: 'warning',
  summary: 'The capture holds only the start of a PDU. The sender is not at fault.',
  reference: 'pcap-savefile(5)',
  advice: 'Capture again with no snap length (tcpdump -s 0).',
  countedPerRouter: true,
});

export const misplacedTlv = rule({
  name: 'misplaced-tlv',
  severity: 'warning',
  summary: 'A TLV is in a kind of PDU for which IANA does not list it.',
  reference: 'RFC 8918 §3',
  advice: 'Receivers ignore it, and with authentication they refuse such a purge. Check the sender.',
});

export const misplacedSubTlv = rule({
  name: 'misplaced-sub-tlv',
  severity: 'error',
  summary: 'A sub-TLV is under a TLV that does not accept it.',
  reference: 'RFC 8918 §3.3',
  advice: "Receivers ignore it, so what it advertises is lost. Report it to the sender's vendor.",
});

export const reservedBits = rule({
  name: 'reserved-bits',
  severity: 'warning',
  summary: 'Bits that a sender has to leave zero are set.',
  reference: 'RFC 9352 §2, §7, §8',
  advice: 'Receivers ignore them. Check whether the sender follows a draft or a newer specification.',
});

export const invalidValue = rule({
  name: 'invalid-value',
  severity: 'warning',
  summary: 'A field has a value, or a TLV a combination of values, that its specification rules out.',
  reference: 'RFC 8918 §4',
  advice: "Receivers usually ignore the TLV. Check the sender's configuration.",
});
