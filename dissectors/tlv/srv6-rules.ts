/** What a single SRv6 TLV can get wrong. Rules that need a router's whole LSP are in `src/check`. */
import { rule } from '../core/rule.js';

export const locatorSize = rule({
  name: 'srv6-locator-size',
  severity: 'error',
  summary: 'A locator is not 1 to 128 bits long.',
  reference: 'RFC 9352 §7.1',
  advice: "Receivers ignore the whole Locator TLV. Correct the locator's length.",
});

export const sidOutsideLocator = rule({
  name: 'srv6-sid-outside-locator',
  severity: 'error',
  summary: 'An End SID lies outside the locator that carries it.',
  reference: 'RFC 9352 §7.2',
  advice: 'Receivers ignore the SID. Allocate it from that locator.',
});

export const behaviorMisplaced = rule({
  name: 'srv6-behavior-misplaced',
  severity: 'error',
  summary: 'A behavior that needs a neighbor is in an End SID, or one that does not is in an End.X SID.',
  reference: 'RFC 9352 §10',
  advice: 'Advertise End and End.DT under the locator, End.X and End.DX under the neighbor.',
});

export const behaviorUnsupported = rule({
  name: 'srv6-behavior-unsupported',
  severity: 'warning',
  summary: 'A SID has a behavior that is unassigned, or that no specification places in IS-IS.',
  reference: 'RFC 9352 §7.2, §10',
  advice:
    'Receivers that do not know the behavior ignore the SID. Check that every router that needs the SID knows it.',
});

export const sidStructure = rule({
  name: 'srv6-sid-structure',
  severity: 'error',
  summary: 'A SID has two SID Structures, or one that adds up to more than 128 bits.',
  reference: 'RFC 9352 §9',
  advice: "Receivers ignore the SID. Correct the locator's block, node, function and argument lengths.",
});

export const csidWithoutStructure = rule({
  name: 'srv6-csid-without-structure',
  severity: 'error',
  summary: 'A compressed SID has no SID Structure, or one without a block or without a CSID.',
  reference: 'RFC 9800 §8',
  advice: 'Head-ends cannot compress it. Have the router advertise the structure.',
});

export const csidArgument = rule({
  name: 'srv6-csid-argument',
  severity: 'error',
  summary: 'The argument bits of an advertised compressed SID are not zero.',
  reference: 'RFC 9800 §8',
  advice: 'Advertise the SID with a zero argument, and check that the SID Structure matches its format.',
});
