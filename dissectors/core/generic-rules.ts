/** Rules that can fire in any TLV or header. */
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
  summary: 'A TLV is in a kind of PDU, a level or a fragment that must not carry it.',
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
  reference: 'RFC 9352 §2, RFC 8667 §2.1 and others',
  advice: 'Receivers ignore them. Check whether the sender follows a draft or a newer specification.',
});

export const invalidValue = rule({
  name: 'invalid-value',
  severity: 'warning',
  summary: 'A field has a value, or a TLV a combination of values, that its specification does not allow.',
  reference: 'RFC 8918 §4',
  advice: "Receivers usually ignore the TLV. Check the sender's configuration.",
});

export const unusableTlv = rule({
  name: 'unusable-tlv',
  severity: 'error',
  summary:
    'A TLV has values for which receivers have to ignore all of it, such as an SRGB whose ranges overlap.',
  reference: 'RFC 8918 §4',
  advice: "What it advertises is lost. Correct the sender's configuration, or report it to the vendor.",
});

export const incompleteTlv = rule({
  name: 'incomplete-tlv',
  severity: 'warning',
  summary: 'A TLV lacks a sub-TLV, field or value that its specification requires.',
  reference: 'RFC 8918 §4',
  advice:
    "Receivers may be unable to use it. Complete the sender's configuration, or report it to the vendor.",
});

export const repeatedTlv = rule({
  name: 'repeated-tlv',
  severity: 'warning',
  summary: 'A TLV that may appear once in its PDU or parent appears again.',
  reference: 'RFC 8918 §4',
  advice: "At most one copy is used. Report it to the sender's vendor.",
});

export const tlvScope = rule({
  name: 'tlv-scope',
  severity: 'warning',
  summary: 'Something that has to stay in its level is flooded through the whole domain.',
  reference: 'RFC 7981 §2',
  advice: 'Routers in other levels may act on it. Advertise it with the S flag clear.',
});

export const discardedPdu = rule({
  name: 'discarded-pdu',
  severity: 'error',
  summary: 'A PDU has a value, or a combination of TLVs, for which receivers discard all of it.',
  reference: 'ISO 10589 §9.5, RFC 5303 §3.2 and others',
  advice: "Nothing in it takes effect. Report it to the sender's vendor.",
});

export const noEffect = rule({
  name: 'no-effect',
  severity: 'note',
  summary:
    'A bit or TLV is sent that receivers ignore, such as the attached bit of a metric other than the default.',
  reference: 'RFC 3719 §4, §12, ISO 10589 §7.2.5',
  advice: 'It does no harm, unless the sender depends on its effect.',
});

export const invalidHeader = rule({
  name: 'invalid-header',
  severity: 'warning',
  summary:
    'A header has an impossible value: sequence number 0, the attached bit on a level-1 router, or a level that the sender does not run.',
  reference: 'ISO 10589 §9',
  advice: "Receivers handle it in different ways. Check the sender's IS type, or report it to the vendor.",
});
