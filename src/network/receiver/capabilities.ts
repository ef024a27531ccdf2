/** Which of a router's capabilities a receiver uses, and its Flex-Algorithm definitions with their parts joined. */
import { lacks } from '../../../dissectors/core/printed.js';
import { isUsable, type Tlv } from '../../../dissectors/core/record.js';
import { descriptions, first, type TlvOf } from '../../../dissectors/core/registry.js';
import { rule } from '../../../dissectors/core/rule.js';
import * as tlvs from '../../../dissectors/tlvs.js';
import { distinct, groupBy, someOf } from '../../util/collections.js';
import type { Placed } from '../model/adverts.js';
import type { Node } from '../model/node.js';
import { decoderMark, type Mark, type Markable, type Marks } from './marks.js';

export const capabilityUnusable = rule({
  name: 'capability-unusable',
  severity: 'error',
  summary: 'A Router Capability TLV has router ID 0.0.0.0 and no IPv6 TE Router ID.',
  reference: 'RFC 7981 §3',
  advice: 'Receivers must not use anything in it. Give the router an IPv4 or an IPv6 router ID.',
});

const capabilityRepeated = rule({
  name: 'capability-repeated',
  severity: 'warning',
  summary:
    'A router advertises a second SRGB, SRLB, algorithm list, mapping server preference or flood reflection role in one level.',
  reference: 'RFC 8667 §3, RFC 9502 §5.1, RFC 9377 §4.2',
  advice: "Receivers take the first in the lowest fragment. Report it to the sender's vendor.",
});

const partsDiffer = rule({
  name: 'flex-algo-parts-differ',
  severity: 'error',
  summary: 'The parts of a split definition differ in metric type, calculation type or priority.',
  reference: 'RFC 9350 §6',
  advice: "Receivers use the values of the first part. Report it to the sender's vendor.",
});

/** A sub-TLV of TLV 242. */
export type Capability<R extends Tlv = Tlv> = Placed<R> & Markable;

export interface Definition extends Markable {
  node: Node;
  /** The first gives the fixed fields. */
  parts: Placed<TlvOf<typeof tlvs.flexAlgoDefinition>>[];
  algorithm: number;
  metricType: number;
  priority: number;
  /** The first of each kind, and all that exclude SRLGs. */
  constraints: Tlv[];
}

type Holder = Placed<TlvOf<typeof tlvs.routerCapability>>;

const ONCE_PER_ROUTER = new Set<string>(
  [
    tlvs.srCapabilities,
    tlvs.srAlgorithms,
    tlvs.srLocalBlock,
    tlvs.srmsPreference,
    tlvs.ipAlgorithms,
    tlvs.reflectionDiscovery,
  ].map(({ name }) => name),
);

function labelOf({ name, type }: Tlv): string {
  return name === 'unknown' ? `sub-TLV ${type}` : (descriptions.get(name)?.label ?? name);
}

/** A TLV 242 that was leaked is another router's: down it has the D flag, and up the other's router ID. */
function ownHolders(node: Node): Holder[] {
  const holders = node.all(tlvs.routerCapability).filter(({ tlv }) => !tlv.flags.down);
  if (!holders.some(({ tlv }) => tlv.flags.domainWide)) return holders;
  const own = (holders.find(({ tlv }) => !tlv.flags.domainWide) ?? node.all(tlvs.teRouterId).at(0))?.tlv
    .routerId;
  return holders.filter(({ tlv }) => !tlv.flags.domainWide || tlv.routerId === (own ?? tlv.routerId));
}

/** The parts of one TLV share their key (RFC 9885 §5), so any of them may hold the IPv6 ID. */
function routerIdMark(holders: readonly Holder[], marks: Marks): Mark | undefined {
  const anonymous = holders.filter(({ tlv }) => tlv.routerId === '0.0.0.0');
  const content = anonymous.flatMap(({ tlv }) => tlv.subTlvs);
  if (anonymous.length === 0 || content.some((tlv) => tlv.type === 12 && isUsable(tlv))) return undefined;
  if (anonymous.some(({ lsp }) => lacks(lsp.record, 'capability-ipv6-ids'))) return undefined;
  const lost = content.length > 0 ? `, so its ${someOf(distinct(content.map(labelOf)))} cannot be used` : '';
  const message = `Its Router Capability TLV has router ID 0.0.0.0 and no IPv6 TE Router ID${lost}`;
  return marks.add(capabilityUnusable, message, anonymous[0], lost ? {} : { severity: 'warning' });
}

export function receiveCapabilities(node: Node, marks: Marks): Capability[] {
  const holders = ownHolders(node);
  const unusable = routerIdMark(holders, marks);
  const capabilities: Capability[] = [];
  for (const { lsp, tlv: holder } of holders) {
    for (const tlv of holder.subTlvs) {
      const { offset, name } = tlv;
      let disregarded = (holder.routerId === '0.0.0.0' ? unusable : undefined) ?? decoderMark(lsp, tlv);
      // A first one that its content voids leaves the router without any (RFC 8660 §2.3).
      const isEarlier = (other: Capability): boolean =>
        other.tlv.name === name && (!other.disregarded || other.tlv.ignored === true);
      if (!disregarded && ONCE_PER_ROUTER.has(name) && capabilities.some(isEarlier)) {
        const message = `${labelOf(tlv)} (sub-TLV ${tlv.type}) is advertised twice, and only the first counts`;
        disregarded = marks.add(
          capabilityRepeated,
          message,
          { lsp, offset },
          { reference: descriptions.get(name)?.reference },
        );
      }
      capabilities.push({ lsp, offset, tlv, disregarded });
    }
  }
  return capabilities;
}

/** RFC 9350 §6. */
function joinDefinition(node: Node, parts: Definition['parts'], marks: Marks): Definition {
  const { algorithm, metricType, calcType, priority } = parts[0].tlv;
  const subject = `the definition of algorithm ${algorithm}`;
  const constraints: Tlv[] = [];
  for (const part of parts) {
    const { tlv } = part;
    if (tlv.metricType !== metricType || tlv.calcType !== calcType || tlv.priority !== priority)
      marks.add(partsDiffer, `The parts of ${subject} differ in their fixed fields`, part);
    for (const constraint of tlv.subTlvs.filter(isUsable)) {
      const { name, type } = constraint;
      if (name === tlvs.excludeSrlgs.name || !constraints.some((other) => other.type === type))
        constraints.push(constraint);
      else if (name !== 'unknown')
        marks.add(tlvs.repeatedConstraint, `Two parts of ${subject} have sub-TLV ${type}`, part);
    }
  }
  const hasBothMethods =
    first(constraints, tlvs.referenceBandwidth) && first(constraints, tlvs.bandwidthThresholds);
  const disregarded =
    hasBothMethods &&
    marks.add(
      tlvs.repeatedConstraint,
      `Joined, ${subject} has both a reference bandwidth and thresholds`,
      parts[0],
    );
  return { node, parts, algorithm, metricType, priority, constraints, disregarded };
}

export function receiveDefinitions(node: Node, marks: Marks): Definition[] {
  const parts = node.capabilities(tlvs.flexAlgoDefinition);
  if (parts.length === 0) return [];
  return [...groupBy(parts, ({ tlv }) => tlv.algorithm).values()].map((own) =>
    joinDefinition(node, own, marks),
  );
}
