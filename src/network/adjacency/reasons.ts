/** The reason of an adjacency status as a sentence, and the facts that show it. */
import { clockTime } from '../database/domain.js';
import { hearsAnybody, type HelloState, lanIdOf, shareNeighbor } from '../links/hello.js';
import { pointsMissing } from '../links/links.js';
import type { Network } from '../model/network.js';
import type { Attribute } from './attributes.js';
import type { Adjacency, Reason } from './status.js';

const ETHERNET_MTU = 1500;

function conflictText(network: Network, { hellos: [a, b], state }: Adjacency, attribute: Attribute): string {
  const { label, isDuplicate } = attribute;
  const name = ({ sender }: HelloState): string => network.name(sender.systemId);
  if (a.sender.systemId === b.sender.systemId)
    return `System ID ${a.sender.systemId} sends hellos from ${a.sender.mac} and from ${b.sender.mac}: two routers have it, or a cable joins two ports of one`;
  if (isDuplicate) return `${name(a)} and ${name(b)} have the same ${label}, ${attribute.value(a, network)}`;
  const clause = (own: HelloState, other: HelloState): string => {
    const value = attribute.value(own, network);
    const says = attribute.says?.(value, { own, other, network, isUp: state === 'up' }, own === a);
    return `${name(own)} ${says ?? `has ${label} ${value}`}`;
  };
  return `${clause(a, b)}, but ${clause(b, a)}`;
}

export function reasonText(network: Network, adjacency: Adjacency): string | undefined {
  const { hellos, reason, attribute, isMutual } = adjacency;
  const [a, b] = hellos.map(({ sender }) => network.name(sender.systemId));
  const [{ time, authentication, record }] = hellos;
  if (attribute) return conflictText(network, adjacency, attribute);
  const keys = `${a} and ${b} agree on area and level, but each rejects the ${authentication.scheme} hellos of the other, so their keys seem to differ`;
  const [own, other] = hellos.map(({ threeWay }) => threeWay?.stateName);
  const states = own && other ? `, and stays ${own} while ${b} is ${other}` : '';
  const size = hellos[1].paddedSize ?? 0;
  const padded = size > ETHERNET_MTU ? `; their ${size} bytes may exceed the MTU of the path` : '';
  const isLost = pointsMissing(adjacency.link, hellos[1].sender).length > 0;
  const texts: Record<Reason, string> = {
    forming: `${a} and ${b} have only begun their handshake`,
    stopped: `${a} stopped sending hellos to ${b} at ${clockTime(time)}`,
    failed: `The link between ${a} and ${b} went down at ${clockTime(adjacency.since)}`,
    crowded: `${a}, ${b} and another router are all set to point-to-point on one link, which has room for two`,
    silent: `${a} and ${b} have both stopped sending hellos`,
    'separate-groups': keys,
    discarded: `Receivers discard the hellos of ${a}`,
    conflict: '',
    key: keys,
    apart: `${a} and ${b} send hellos in one subnet, and neither hears the other${padded}`,
    'not-heard': isMutual
      ? `${a} and ${b} do not hear each other's hellos${padded}`
      : `The adjacency is one-way: ${a} does not hear${isLost ? '' : ' or accept'} the hellos of ${b}${isLost ? ', which are lost on the way' : states}`,
    handshake: `${a} and ${b} hear each other's hellos, but both stay in three-way state Initializing`,
    overdue: `${b} stays Up long after the last hello of ${a}, whose hold time is ${record.holdingTime} s`,
  };
  return reason && texts[reason];
}

export function evidenceOf(
  network: Network,
  { link, hellos, state, since, reason, attribute }: Adjacency,
): string[] {
  const [a, b] = hellos;
  const name = ({ sender }: HelloState): string => network.name(sender.systemId);
  const both = (label: string, value: (hello: HelloState) => string | undefined): string | false =>
    hellos.some(value) &&
    `${label}: ${hellos.map((hello) => `${value(hello) ?? 'none'} at ${name(hello)}`).join(', ')}`;
  const isUnexplained = reason === 'not-heard' || reason === 'apart';
  const lost = (isUnexplained || attribute?.code === 'mtu' ? hellos : []).flatMap((hello) =>
    pointsMissing(link, hello.sender).map(
      (point) => `The hellos that ${name(hello)} sends do not arrive at ${point.name ?? 'the other end'}`,
    ),
  );
  const lanIds = reason === 'not-heard' && hellos.every(hearsAnybody) && lanIdOf(a) !== lanIdOf(b);
  return [
    `${link.name ? `Link ${link.name}` : 'The adjacency'} is ${state}${Number.isFinite(since) ? ` since ${clockTime(since)}` : ''}`,
    attribute && attribute.value(a, network) !== attribute.value(b, network)
      ? both(
          attribute.label.replace(/^./, (first) => first.toUpperCase()),
          (hello) => attribute.value(hello, network),
        )
      : false,
    isUnexplained && shareNeighbor(a, b) && 'Both hear other routers on the LAN',
    lanIds && both('They disagree about the DIS. LAN ID', (hello) => network.name(lanIdOf(hello) ?? '')),
    isUnexplained &&
      !shareNeighbor(a, b) &&
      b.paddedSize !== undefined &&
      `The hellos of ${name(b)} are padded to ${b.paddedSize} bytes, which the link must be able to carry`,
    reason === 'key' && a.authentication.status === 'good' && 'Both match a key that was given',
    ...lost,
  ].filter((line) => line !== false);
}
