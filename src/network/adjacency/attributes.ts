/** What the two ends of a link must agree or differ in. The first row that conflicts is the reason. */
import { isHostPrefix } from '../../../dissectors/core/address.js';
import { first } from '../../../dissectors/core/registry.js';
import { hexNumber } from '../../../dissectors/core/text.js';
import * as tlvs from '../../../dissectors/tlvs.js';
import { someOf } from '../../util/collections.js';
import { areasIn } from '../database/database.js';
import { areIncompatible, authenticationText, hidesKey, isWrong } from '../links/authentication.js';
import {
  addressesOf,
  hears,
  hearsAnybody,
  type HelloState,
  lanIdOf,
  names,
  shareArea,
  shareNeighbor,
  topologiesOf,
} from '../links/hello.js';
import { FAMILIES, familiesIn, type Family } from '../model/families.js';
import type { Network } from '../model/network.js';
import { isIn, subnetOf } from '../model/subnets.js';

export interface Ends {
  own: HelloState;
  other: HelloState;
  network: Network;
  isUp: boolean;
}

export interface Attribute {
  code: string;
  label: string;
  /** The name of the TLV that has it. */
  tlv?: string;
  value: (hello: HelloState, network: Network) => string | undefined;
  /**
   * What a conflict stops. `adjacency`: none can form. `handshake`: routers differ, so it explains one that is stuck.
   * `traffic`: that too, and an adjacency that is up cannot carry traffic. Without it, the row is only shown.
   */
  stops?: 'adjacency' | 'handshake' | 'traffic';
  /** True if `own` is wrong. It is asked both ways, and if both are, nothing says which. By default, the values differ. */
  conflicts?(ends: Ends): boolean;
  /** Follows the router's name. By default, "has" with the label and the value. */
  says?(value: string | undefined, ends: Ends, isFirst: boolean): string;
  /** The only family that a conflict stops. */
  family?: Family;
  /** Both ends have one value, and must not. */
  isDuplicate?: true;
}

/** Padding cannot fill a last single byte. */
const PADDING_SLACK = 1;

const listed = (values: readonly (string | number)[]): string | undefined =>
  someOf(values.map(String)) || undefined;
const familiesOf = ({ record }: HelloState): Family[] | undefined => familiesIn(record.tlvs);
const circuitId = (id: number | undefined): string | undefined => (id === undefined ? id : hexNumber(id, 4));
const bothOffer = ({ own, other }: Ends, family: Family): boolean =>
  [own, other].every((hello) => familiesOf(hello)?.includes(family));

/** Routers with different keys look like routers that do not hear each other. */
export function mayRejectKeys(a: HelloState, b: HelloState): boolean {
  return !hears(a, b.sender) && !hears(b, a.sender) && hidesKey(a.authentication) && !shareNeighbor(a, b);
}

function isOutsideSubnet({ own, other, network, isUp }: Ends): boolean {
  const subnetsOf = (hello: HelloState): (string | undefined)[] =>
    addressesOf(hello, 4).map((address) => subnetOf(network, hello.sender.systemId, address));
  // A router may take its neighbor's first address as the next hop, whatever others it has.
  const address = addressesOf(own, 4).at(0);
  const theirs = subnetsOf(other);
  if (!address || theirs.length === 0 || theirs.some((subnet) => !subnet || isIn(subnet, address)))
    return false;
  const ours = subnetsOf(own);
  // An unnumbered interface borrows the address of a loopback.
  const isRouterId = (hello: HelloState): boolean =>
    network.routers
      .get(hello.sender.systemId)?.[0]
      .node.routerIds.some(({ id }) => addressesOf(hello, 4).includes(id)) ?? false;
  if ([...ours, ...theirs].some((subnet) => subnet && isHostPrefix(subnet)) || [own, other].every(isRouterId))
    return false;
  // A router that is in the database without a subnet may hide it, or borrow an address that it does not advertise.
  return !(isUp && ours.includes(undefined) && network.routers.has(own.sender.systemId));
}

function addressRows(family: Family): Attribute[] {
  const row = {
    label: `IPv${family} address`,
    tlv: (family === 4 ? tlvs.ipv4InterfaceAddresses : tlvs.ipv6InterfaceAddresses).name,
    value: (hello: HelloState) => listed(addressesOf(hello, family)),
    stops: 'traffic',
    family,
  } as const;
  const isShared = ({ own, other }: Ends): boolean =>
    addressesOf(own, family).some((address) => addressesOf(other, family).includes(address));
  return [
    {
      ...row,
      code: 'duplicate-interface-address',
      isDuplicate: true,
      conflicts: (ends) => bothOffer(ends, family) && isShared(ends),
    },
    {
      ...row,
      code: 'interface-address-missing',
      conflicts: (ends) =>
        bothOffer(ends, family) && !row.value(ends.own) && row.value(ends.other) !== undefined,
      says: (value) =>
        value ? `has ${value}` : `offers IPv${family} and has no IPv${family} address in its hellos`,
    },
  ];
}

export const ATTRIBUTES: readonly Attribute[] = [
  {
    code: 'duplicate-system-id',
    label: 'system ID',
    value: ({ sender }) => sender.systemId,
    stops: 'adjacency',
    isDuplicate: true,
    conflicts: ({ own, other }) => own.sender.systemId === other.sender.systemId,
  },
  {
    code: 'vlan',
    label: 'VLAN',
    value: ({ record }) => record.link.vlans.join('.') || undefined,
    stops: 'adjacency',
    // A switch between two capture points may change the tags.
    conflicts: ({ own, other }) =>
      own.sender.point.wire === other.sender.point.wire &&
      own.record.link.vlans.join() !== other.record.link.vlans.join(),
    says: (value) => (value ? `sends its hellos on VLAN ${value}` : 'sends its hellos with no VLAN tag'),
  },
  {
    code: 'instance',
    label: 'instance',
    tlv: tlvs.instanceId.name,
    value: ({ record }) => String(first(record.tlvs, tlvs.instanceId)?.instance ?? 0),
    stops: 'adjacency',
  },
  {
    code: 'network-type',
    label: 'network type',
    value: ({ kind }) => (kind === 'p2p' ? 'point-to-point' : 'LAN'),
    stops: 'adjacency',
    // An interface that is being configured sends one hello of its default type first.
    conflicts: ({ own, other }) =>
      (own.kind === 'p2p') !== (other.kind === 'p2p') && Math.min(own.repeats, other.repeats) > 1,
    says: (value) => `sends ${value} hellos`,
  },
  {
    code: 'level',
    label: 'circuit type',
    value: ({ record }) => record.circuitTypeName,
    stops: 'adjacency',
    conflicts: ({ own, other }) => (own.record.circuitType & other.record.circuitType) === 0,
  },
  {
    code: 'area',
    label: 'area',
    tlv: tlvs.areaAddresses.name,
    value: ({ record }) => listed(areasIn(record)),
    stops: 'adjacency',
    conflicts: ({ own, other }) =>
      (own.record.circuitType & other.record.circuitType) === 1 && !shareArea(own, other),
    says: (value) => `is in area ${value}`,
  },
  {
    code: 'auth',
    label: 'authentication',
    tlv: tlvs.authentication.name,
    value: ({ authentication: { scheme, keyId, status } }) =>
      [
        scheme,
        keyId === undefined ? '' : `key ID ${keyId}`,
        status === 'good' || status === 'bad' ? status : '',
      ]
        .filter(Boolean)
        .join(', '),
    stops: 'handshake',
    conflicts: ({ own: { authentication: ours }, other: { authentication: theirs } }) =>
      areIncompatible(ours, theirs) && !isWrong(theirs, ours),
    says: (_, { own, other }, isFirst) =>
      authenticationText(own.authentication, other.authentication, isFirst),
  },
  {
    code: 'three-way',
    label: 'three-way state',
    tlv: tlvs.threeWay.name,
    value: ({ threeWay }) => threeWay?.stateName,
    stops: 'handshake',
    conflicts: ({ own, other }) => !own.threeWay && other.threeWay !== undefined,
    says: (value) => (value ? `uses it and is in state ${value}` : 'does not use the three-way handshake'),
  },
  {
    code: 'stale-circuit-id',
    label: 'neighbor system ID',
    tlv: tlvs.threeWay.name,
    value: ({ threeWay }) => threeWay?.neighborId,
    stops: 'handshake',
    conflicts: ({ own, other }) => own.threeWay?.neighborId !== undefined && !names(own, other.sender),
    says: (value, { own }, isFirst) =>
      isFirst ? `keeps naming neighbor ${value} on this circuit` : `has system ID ${own.sender.systemId}`,
  },
  {
    code: 'stale-circuit-id',
    label: 'circuit ID',
    tlv: tlvs.threeWay.name,
    value: ({ threeWay }) => circuitId(threeWay?.localCircuitId),
    stops: 'handshake',
    conflicts: ({ own, other }) =>
      Math.max(own.repeats, other.repeats) === 1 &&
      !hearsAnybody(own) &&
      (other.threeWay?.neighborCircuitId ?? own.threeWay?.localCircuitId) !== own.threeWay?.localCircuitId,
    says: (value, _, isFirst) =>
      isFirst ? `keeps changing its circuit ID, now ${value}` : 'names the one before',
  },
  {
    code: 'stale-circuit-id',
    label: 'neighbor circuit ID',
    tlv: tlvs.threeWay.name,
    value: ({ threeWay }) => circuitId(threeWay?.neighborCircuitId),
    stops: 'handshake',
    conflicts: ({ own: { threeWay: ours }, other: { threeWay: theirs } }) =>
      theirs?.localCircuitId !== undefined &&
      (ours?.neighborCircuitId ?? theirs.localCircuitId) !== theirs.localCircuitId,
    says: (value, { own }, isFirst) =>
      isFirst
        ? `keeps naming circuit ID ${value}`
        : `has circuit ID ${circuitId(own.threeWay?.localCircuitId)}`,
  },
  {
    code: 'max-areas',
    label: 'maximum of area addresses',
    value: ({ record }) => String((record.maxAreaAddresses ?? 0) || 3),
    stops: 'handshake',
    says: (value) => `allows ${value} area addresses`,
  },
  {
    code: 'duplicate-interface-address',
    label: 'MAC address',
    value: ({ sender }) => sender.mac,
    stops: 'traffic',
    isDuplicate: true,
    conflicts: ({ own, other }) =>
      own.kind !== 'p2p' && own.sender.mac !== undefined && own.sender.mac === other.sender.mac,
  },
  {
    code: 'family',
    label: 'families',
    tlv: tlvs.protocolsSupported.name,
    value: (hello) =>
      familiesOf(hello) && (listed((familiesOf(hello) ?? []).map((each) => `IPv${each}`)) ?? 'no IP'),
    stops: 'traffic',
    conflicts: (ends) => {
      const [ours, theirs] = [familiesOf(ends.own), familiesOf(ends.other)];
      if (!ours || !theirs) return !ends.isUp && !ours && theirs !== undefined;
      return ours.length + theirs.length > 0 && !FAMILIES.some((family) => bothOffer(ends, family));
    },
    says: (value) =>
      value ? `offers the protocol family ${value}` : 'has no Protocols Supported TLV in its hellos',
  },
  {
    code: 'topology',
    label: 'topologies',
    tlv: tlvs.multiTopology.name,
    value: (hello) => listed(topologiesOf(hello)),
    stops: 'traffic',
    conflicts: ({ own, other }) => !topologiesOf(own).some((mtId) => topologiesOf(other).includes(mtId)),
    says: (value) => `is in topology ${value}`,
  },
  ...FAMILIES.flatMap(addressRows),
  {
    code: 'subnet',
    label: 'IPv4 subnet',
    tlv: tlvs.ipv4InterfaceAddresses.name,
    value: (hello, network) =>
      listed(addressesOf(hello, 4).flatMap((each) => subnetOf(network, hello.sender.systemId, each) ?? [])),
    stops: 'traffic',
    family: 4,
    conflicts: isOutsideSubnet,
    says: (value, { own }) => `has ${addressesOf(own, 4)[0]}${value ? ` in subnet ${value}` : ''}`,
  },
  {
    code: 'mtu',
    label: 'padded size',
    tlv: tlvs.padding.name,
    value: ({ paddedSize }) => paddedSize?.toString(),
    stops: 'handshake',
    conflicts: ({ own, other }) =>
      (own.paddedSize ?? 0) - (other.paddedSize ?? Infinity) > PADDING_SLACK &&
      !hears(other, own.sender) &&
      !mayRejectKeys(own, other),
    says: (value, _, isFirst) =>
      isFirst ? `pads its hellos to an MTU of ${value} bytes` : `pads to ${value} and does not hear them`,
  },
  { code: 'hold-time', label: 'hold time', value: ({ record }) => `${record.holdingTime} s` },
  {
    code: 'priority',
    label: 'priority',
    value: ({ record }) => ('priority' in record ? String(record.priority) : undefined),
  },
  {
    code: 'lan-id',
    label: 'LAN ID',
    value: (hello, network) => lanIdOf(hello) && network.name(lanIdOf(hello) ?? ''),
  },
  { code: 'heard', label: 'heard', value: ({ heard }) => listed(heard) },
  { code: 'bfd', label: 'BFD', value: ({ record }) => first(record.tlvs, tlvs.bfdEnabled) && 'enabled' },
];
