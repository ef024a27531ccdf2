/** What a node says, as facts that do not depend on sequence numbers, order, or how they were packed into TLVs and fragments. */
import { flagsText } from '../../../dissectors/core/bits.js';
import type { Printed } from '../../../dissectors/core/printed.js';
import { isUsable, type Tlv, type Values } from '../../../dissectors/core/record.js';
import { splitWords } from '../../../dissectors/core/text.js';
import { routerCapability } from '../../../dissectors/tlvs.js';
import { compareText, distinct, groupBy } from '../../util/collections.js';
import {
  type Advert,
  identifiersOf,
  isAnnouncedUnreachable,
  type Link,
  type Reach,
} from '../model/adverts.js';
import { inTopology } from '../model/families.js';
import type { Node } from '../model/node.js';
import { behaviorText, type Sid, sidPhrase } from '../model/sids.js';

export type FactKind = 'adjacency' | 'prefix' | 'locator' | 'sid' | 'overload' | 'attached' | 'attribute';

export interface Fact {
  kind: FactKind;
  /** What it is about, with IDs in place of names: `prefix 10.0.0.0/24`. No two facts of a node share one. */
  subject: string;
  /** The metric of an adjacency, prefix or locator; a description for the rest. */
  value: number | string;
  /** The subjects of the facts that it is a detail of. It is not worth telling when they come or go. */
  partOf?: string[];
  /** A prefix or locator that is announced as unreachable. */
  isUnreachable?: boolean;
  /** For the JSON output. */
  about?: { neighborId?: string; prefix?: string; sid?: string | number; mtId?: number };
}

/** The routers that a link leads to. By default that is the node it names, pseudonode or not. */
export type Beyond = (link: Link) => string[];

/** TLVs that other facts cover, or that change without any change of meaning. */
const COVERED =
  /^(?:authentication|padding|instance-id|router-capability|multi-topology|srv6-locator|draft-srv6-sid|(?:mt-)?sid-binding|(?:mt-)?is-neighbor-attribute|(?!inter-as|mac).*-reachability)$/;
const UNTOLD = [
  'type',
  'name',
  'offset',
  'length',
  'draft',
  'words',
  'mask',
  'nlpids',
  'loss',
  'standardMaskLength',
  'userMaskLength',
];
/** Lists in which the place of an item means something. */
const ORDERED = ['bandwidths', 'ranges', 'thresholds', 'indexes', 'nodeIds', 'labels', 'memberIds'];

function valueText(key: string, value: unknown): string {
  if (key === 'flags') return flagsText(value as Record<string, boolean>);
  if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean')
    return String(value);
  if (!Array.isArray(value)) return describe(value as Values);
  const items = value.map((item: unknown) => {
    if (key === 'subTlvs') return `${(item as Tlv).name} ${describe(item as Values)}`.trim();
    return valueText('', item);
  });
  return (ORDERED.includes(key) ? items : items.sort()).join('; ');
}

function describe(record: Values): string {
  const told = Object.keys(record).filter(
    (key) => !UNTOLD.includes(key) && !(key.endsWith('Name') && key.slice(0, -4) in record),
  );
  const parts = told.map((key) => [key, valueText(key, record[key])]).filter(([, text]) => text !== '');
  return parts
    .map(([key, text]) =>
      told.length === 1 || key === 'flags' || key === 'subTlvs' ? text : `${splitWords(key, ' ')} ${text}`,
    )
    .join(', ');
}

/** One fact for each kind of TLV. A list that is spread over several TLVs reads the same as in one. */
function attributes(tlvs: readonly Tlv[], owner: string, partOf?: string[]): Fact[] {
  const nameOf = (tlv: Tlv): string => {
    if (tlv.name === 'unknown') return `TLV ${tlv.type}`;
    return tlv.name === 'flex-algo-definition'
      ? `${tlv.name} ${(tlv as Tlv & { algorithm: number }).algorithm}`
      : tlv.name;
  };
  return [...groupBy(tlvs.filter(isUsable), nameOf)].map(([name, alike]) => {
    const texts = alike.map((tlv) => describe(tlv as Tlv & Values));
    const isList =
      alike.every((tlv) => !ORDERED.some((key) => key in tlv)) &&
      Object.keys(alike[0]).filter((key) => !UNTOLD.includes(key)).length === 1;
    const value = distinct(isList ? texts.flatMap((text) => text.split('; ')) : texts)
      .sort()
      .join('; ');
    return { kind: 'attribute', subject: owner ? `${name} of ${owner}` : name, value, partOf };
  });
}

function otherSubTlvs({ subTlvs }: Advert): Tlv[] {
  return subTlvs.filter((tlv) => !tlv.name.endsWith('-sid'));
}

function linkFacts(node: Node, beyond: Beyond): Fact[] {
  const ends = (link: Link): string => beyond(link).toSorted().join(', ') + inTopology(link.mtId);
  const facts: Fact[] = [];
  for (const parallel of groupBy(node.adjacencies, ends).values()) {
    parallel.sort((a, b) => compareText(identifiersOf(a), identifiersOf(b)) || a.metric - b.metric);
    parallel.forEach((link, i) => {
      const which = parallel.length > 1 ? ` (${identifiersOf(link) || `link ${i + 1}`})` : '';
      const own = beyond(link).map((neighborId): Fact => {
        const subject = `adjacency to ${neighborId}${neighborId === link.to ? '' : ' on a LAN'}${inTopology(link.mtId)}${which}`;
        return { kind: 'adjacency', subject, value: link.metric, about: { neighborId, mtId: link.mtId } };
      });
      facts.push(
        ...own,
        ...attributes(
          otherSubTlvs(link),
          `the link to ${ends(link)}${which}`,
          own.map(({ subject }) => subject),
        ),
      );
    });
  }
  return facts;
}

function reachFacts(reach: Reach): Fact[] {
  const { prefix, mtId, algorithm, down, external, externalMetric } = reach;
  const kind = reach.kind === 'locator' ? 'locator' : 'prefix';
  const subject = `${kind} ${prefix}${algorithm === 0 ? '' : ` of algorithm ${algorithm}`}${inTopology(mtId)}`;
  const facts: Fact[] = [
    {
      kind,
      subject,
      value: reach.metric,
      about: { prefix, mtId },
      isUnreachable: isAnnouncedUnreachable(reach),
    },
    ...attributes(otherSubTlvs(reach), subject, [subject]),
  ];
  const flags = flagsText({ down, external, externalMetric });
  return flags
    ? [...facts, { kind: 'attribute', subject: `flags of ${subject}`, value: flags, partOf: [subject] }]
    : facts;
}

function sidFact(sid: Sid): Fact {
  const { neighborId, prefix, mtId, structure, range } = sid;
  const tlv: (Tlv & { flags?: Record<string, boolean>; weight?: number }) | undefined = sid.advert && sid.tlv;
  const purpose = neighborId
    ? ` to ${neighborId}`
    : prefix && sid.dataPlane !== 'srv6'
      ? ` for ${prefix}`
      : '';
  const parts = [
    behaviorText(sid),
    sid.algorithm === 0 ? '' : `algorithm ${sid.algorithm}`,
    structure ? `structure ${Object.values(structure).join('/')}` : '',
    range ? `range ${range}` : '',
    tlv?.weight ? `weight ${tlv.weight}` : '',
    flagsText(tlv?.flags ?? {}),
  ];
  // A label that follows from the SRGB is no fact of the SID's own.
  const subject =
    sidPhrase(sid.index === undefined ? sid : { ...sid, label: undefined }) + purpose + inTopology(mtId);
  return {
    kind: 'sid',
    subject,
    value: parts.filter(Boolean).join(', '),
    about: { sid: sid.sid, neighborId, prefix, mtId },
  };
}

function routerFacts(node: Node): Fact[] {
  const tlvs = node.fragments.flatMap(({ record }) => record.tlvs);
  const capabilities = node.all(routerCapability).map(({ tlv }) => tlv);
  const disregarded = new Set(
    node.advertisedCapabilities.flatMap((each) => (each.disregarded ? each.tlv : [])),
  );
  const offered = capabilities.flatMap((tlv) => tlv.subTlvs).filter((tlv) => !disregarded.has(tlv));
  const bits = (['overload', 'attached'] as const).flatMap((kind) =>
    distinct([0, ...node.topologies])
      .filter((mtId) => node.has(kind, mtId))
      .map((mtId): Fact => ({
        kind,
        subject: `${kind} bit${inTopology(mtId)}`,
        value: '',
        about: { mtId },
      })),
  );
  const settings = {
    'IS type': node.fragmentZero?.record.isTypeName ?? '',
    topologies: node.topologies.toSorted((a, b) => a - b).join(', '),
    'capability router ID': distinct(capabilities.map((tlv) => tlv.routerId))
      .sort()
      .join(', '),
  };
  return [
    ...bits,
    ...Object.entries(settings).flatMap(([subject, value]): Fact[] =>
      value ? [{ kind: 'attribute', subject, value }] : [],
    ),
    ...attributes([...tlvs.filter((tlv) => !COVERED.test(tlv.name)), ...offered], ''),
  ];
}

/** By subject. */
export type Facts = ReadonlyMap<string, Fact> & { printed?: readonly Printed[] };

export function factsOf(node: Node, beyond: Beyond = (link) => [link.to]): Facts {
  const all = [
    ...linkFacts(node, beyond),
    ...node.locators.flatMap(reachFacts),
    ...node.sids.map(sidFact),
    ...node.prefixes.flatMap(reachFacts),
    ...(node.isPseudonode ? [] : routerFacts(node)),
  ];
  const facts = new Map<string, Fact>();
  for (const fact of all) {
    // Of two that say the same in different ways, the choice must not depend on their order.
    const rival = facts.get(fact.subject);
    if (!rival || fact.value < rival.value) facts.set(fact.subject, fact);
  }
  return Object.assign(facts, { printed: node.fragments.flatMap(({ record }) => record.printed ?? []) });
}
