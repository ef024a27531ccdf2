import { didYouMean } from '../util/suggest.js';
import type { FilterField } from './field.js';
import { nativeFields, trafficFields } from './native-fields.js';
import { bridgingFields } from './wireshark/bridging-fields.js';
import { carrierFields } from './wireshark/carrier-fields.js';
import { columnFields } from './wireshark/column-fields.js';
import { expertFields } from './wireshark/expert-fields.js';
import { frameFields } from './wireshark/frame-fields.js';
import { pduFields } from './wireshark/pdu-fields.js';
import { reachabilityFields } from './wireshark/reachability-fields.js';
import { segmentRoutingFields } from './wireshark/segment-routing-fields.js';

export function wiresharkFields(): FilterField[] {
  return [
    frameFields,
    columnFields,
    expertFields,
    carrierFields,
    pduFields,
    reachabilityFields,
    segmentRoutingFields,
    bridgingFields,
  ].flatMap((make) => make());
}

export function allFields(): FilterField[] {
  return [...nativeFields(), ...trafficFields(), ...wiresharkFields()];
}

let byName: Map<string, FilterField> | undefined;

function catalog(): Map<string, FilterField> {
  return (byName ??= new Map(allFields().map((field) => [field.name, field])));
}

/** A TLV's name may be typed as JSON has it, with hyphens. */
export function fieldNamed(name: string): FilterField | undefined {
  const field = catalog().get(name.replaceAll('-', '_'));
  if (!field || !/^isis\b/.test(name)) return field;
  // An SR packet has none of a PDU's fields.
  const { contents } = field;
  return {
    ...field,
    values: (subject) => (subject.traffic ? [] : field.values(subject)),
    contents: contents && ((subject) => (subject.traffic ? [] : contents(subject))),
  };
}

/** What else a lab's links carry. Such a name is no slip for one of ours. */
const OTHER_PROTOCOL =
  /^(?:arp|bfd|bgp|cdp|clnp|dhcp|dns|esis|icmp|icmpv6|igmp|lacp|ldp|lldp|ospf|pim|rsvp|ssh|stp|tcp|vrrp)(?:\.|$)/;

export function unknownFieldMessage(name: string): string {
  if (OTHER_PROTOCOL.test(name))
    return `"${name}" is not a field; only IS-IS and the headers before it are read, so leave it out`;
  const suggestion = didYouMean(name, catalog().keys()) || didYouMean(`isis.${name}`, catalog().keys());
  return `"${name}" is not a field${suggestion || '; see isis-dissect fields'}`;
}
