/** A router or pseudonode in one level or area: what its live fragments say together, as a receiver takes it. */
import { isPseudonode, nodeIdOf, systemIdOf } from '../../../dissectors/core/ids.js';
import type { Tlv } from '../../../dissectors/core/record.js';
import { type Description, every, is } from '../../../dissectors/core/registry.js';
import { advertisedHostname } from '../../../dissectors/pdu/headline.js';
import { FIRST_FLEX_ALGORITHM } from '../../../dissectors/tlv/common.js';
import {
  ipAlgorithms,
  ipv6TeRouterId,
  multiTopology,
  nodeMsd,
  protocolsSupported,
  routerCapability,
  srAlgorithms,
  teRouterId,
} from '../../../dissectors/tlvs.js';
import { compareText, distinct, groupBy } from '../../util/collections.js';
import { areasIn, type StoredLsp } from '../database/database.js';
import {
  type Capability,
  type Definition,
  receiveCapabilities,
  receiveDefinitions,
} from '../receiver/capabilities.js';
import { type Mark, Marks, used } from '../receiver/marks.js';
import { receiveReachability } from '../receiver/reachability.js';
import { receiveSids } from '../receiver/sids.js';
import {
  type Adverts,
  attributesOf,
  isAdjacency,
  type Link,
  type Place,
  type Placed,
  type Reach,
} from './adverts.js';
import { FAMILIES, familiesIn, type Family, IPV6_TOPOLOGY } from './families.js';
import type { Sid } from './sids.js';

/** A hub or a border router has thousands of entries, and most routers a few. */
const WORTH_AN_INDEX = 32;

/** Unless its name starts with `advertised`, a list holds only what receivers use. Each is made when first asked for. */
export class Node {
  readonly systemId: string;
  readonly isPseudonode: boolean;
  /** Its own in order, then those of its aliases. */
  readonly fragments: readonly StoredLsp[];
  /** Without it, routers use none of the other fragments (ISO 10589 §7.2.5). */
  readonly fragmentZero: StoredLsp | undefined;
  /** The node IDs of its extended LSP sets (RFC 5311). */
  readonly aliases: readonly string[];
  readonly marks = new Marks();
  private adverts: Adverts | undefined;
  private ownCapabilities: Capability[] | undefined;
  private ownDefinitions: Definition[] | undefined;
  private ownSids: Sid[] | undefined;
  private byPrefix: Map<string, Reach[]> | undefined;
  private byAdvert: Map<Sid['advert'], Sid[]> | undefined;
  private byNeighbor: Map<string, Link[]> | undefined;
  private listedTopologies: readonly number[] | undefined;
  private listedFamilies: readonly Family[] | undefined;

  constructor(
    /** With the pseudonode octet. */
    readonly id: string,
    fragments: readonly StoredLsp[],
    /** A CSNP shows that the capture has every fragment. */
    readonly complete = false,
    extended: readonly StoredLsp[] = [],
  ) {
    this.systemId = systemIdOf(id);
    this.isPseudonode = isPseudonode(id);
    const own = fragments.toSorted((a, b) => compareText(a.record.lspId, b.record.lspId));
    this.fragments = own.concat(extended);
    this.fragmentZero = own.find(({ record }) => record.lspId.endsWith('-00'));
    this.aliases = distinct(extended.map(({ record }) => nodeIdOf(record.lspId)));
  }

  get advertised(): Adverts {
    return (this.adverts ??= receiveReachability(this, this.marks));
  }

  get advertisedCapabilities(): readonly Capability[] {
    return (this.ownCapabilities ??= receiveCapabilities(this, this.marks));
  }

  get advertisedDefinitions(): readonly Definition[] {
    return (this.ownDefinitions ??= receiveDefinitions(this, this.marks));
  }

  /** Those of locators and prefixes first, then those of links. */
  get advertisedSids(): readonly Sid[] {
    return (this.ownSids ??= receiveSids(this, this.marks));
  }

  /** Every mark that no single PDU shows. */
  get allMarks(): readonly Mark[] {
    void [this.advertised, this.advertisedDefinitions, this.advertisedSids];
    return this.marks.all;
  }

  get links(): readonly Link[] {
    return used(this.advertised.links);
  }

  /** The links that SPF may use. */
  get adjacencies(): readonly Link[] {
    const { links } = this;
    return links.every(isAdjacency) ? links : links.filter(isAdjacency);
  }

  get prefixes(): readonly Reach[] {
    return used(this.advertised.prefixes);
  }

  get locators(): readonly Reach[] {
    return used(this.advertised.locators);
  }

  get definitions(): readonly Definition[] {
    return used(this.advertisedDefinitions);
  }

  get sids(): readonly Sid[] {
    return used(this.advertisedSids);
  }

  /** Its prefixes and locators of one value, used or not. */
  advertisedAs(prefix: string): readonly Reach[] {
    const { prefixes, locators } = this.advertised;
    if (prefixes.length < WORTH_AN_INDEX)
      return [...prefixes, ...locators].filter((reach) => reach.prefix === prefix);
    return (this.byPrefix ??= groupBy([...prefixes, ...locators], (reach) => reach.prefix)).get(prefix) ?? [];
  }

  /** The IPv6 prefix that repeats a locator. */
  twinOf({ prefix, mtId }: Reach): Reach | undefined {
    const { prefixes } = this.advertised;
    for (const each of prefixes.length < WORTH_AN_INDEX ? prefixes : this.advertisedAs(prefix))
      if (each.prefix === prefix && each.mtId === mtId && each.kind === 'wide' && !each.disregarded)
        return each;
    return undefined;
  }

  /** The advertisement whose attribute flags count: those of a locator's twin win over its own (RFC 9352 §6). */
  flagBearer(reach: Reach): Reach {
    const twin = reach.kind === 'locator' ? this.twinOf(reach) : undefined;
    return twin && attributesOf(twin) ? twin : reach;
  }

  /** The SIDs of one link, prefix or locator, used or not. */
  advertisedSidsOf(advert: Link | Reach): readonly Sid[] {
    return (this.byAdvert ??= groupBy(this.advertisedSids, (sid) => sid.advert)).get(advert) ?? [];
  }

  /** Whether it lists a node as a neighbor, in a topology or in any. A pseudonode's links serve all (RFC 5120 §3). */
  lists(id: string, mtId?: number): boolean {
    const { links } = this.advertised;
    const candidates =
      links.length < WORTH_AN_INDEX ? links : (this.byNeighbor ??= groupBy(links, ({ to }) => to)).get(id);
    const anyTopology = mtId === undefined || this.isPseudonode;
    return (
      candidates?.some(
        (link) =>
          link.to === id && !link.disregarded && isAdjacency(link) && (anyTopology || link.mtId === mtId),
      ) ?? false
    );
  }

  /** The LSP ID in its first fragment, for what concerns the node as a whole. */
  get place(): Place {
    return { lsp: this.fragments[0], offset: 12 };
  }

  get hostname(): string | undefined {
    return this.fragments.map(({ record }) => advertisedHostname(record)).find((name) => name !== undefined);
  }

  get areas(): string[] {
    return this.fragmentZero ? areasIn(this.fragmentZero.record) : [];
  }

  /** From TLVs 134, 140 and 242. */
  get routerIds(): (Place & { id: string })[] {
    const capabilities = this.all(routerCapability).filter(({ tlv }) => !tlv.flags.domainWide);
    return [...this.all(teRouterId), ...this.all(ipv6TeRouterId), ...capabilities]
      .map(({ lsp, offset, tlv }) => ({ lsp, offset, id: tlv.routerId }))
      .filter(({ id }) => id !== '0.0.0.0' && id !== '::');
  }

  get topologies(): readonly number[] {
    this.listedTopologies ??= distinct(this.topologyEntries().map((entry) => entry.mtId));
    return this.listedTopologies.length > 0 ? this.listedTopologies : [0];
  }

  /** A router that lists no protocol at all gets the benefit of the doubt. */
  get families(): readonly Family[] {
    return (this.listedFamilies ??=
      familiesIn(this.all(protocolsSupported).map(({ tlv }) => tlv)) ?? FAMILIES);
  }

  /** The one unicast topology in which it routes a family; undefined if it does not support the family. */
  topologyOf(family: Family): number | undefined {
    if (!this.families.includes(family)) return undefined;
    return family === 6 && this.topologies.includes(IPV6_TOPOLOGY) ? IPV6_TOPOLOGY : 0;
  }

  /** The header's bits hold for topology 0, and TLV 229 has those of the others (RFC 5120 §4). */
  has(flag: 'overload' | 'attached', mtId: number): boolean {
    if (this.isPseudonode) return false;
    if (mtId === 0) return this.fragmentZero?.record.flags[flag] ?? false;
    return this.topologyEntries().some((entry) => entry.mtId === mtId && entry.flags[flag]);
  }

  get overloadedIn(): number[] {
    return distinct([0, ...this.topologies]).filter((mtId) => this.has('overload', mtId));
  }

  all<R extends Tlv>(description: Description<R>): Placed<R>[] {
    const found: Placed<R>[] = [];
    for (const lsp of this.fragments)
      for (const tlv of lsp.record.tlvs)
        if (is(tlv, description)) found.push({ lsp, offset: tlv.offset, tlv });
    return found;
  }

  /** Its own capabilities of one kind, in order. */
  capabilities<R extends Tlv>(description: Description<R>): Capability<R>[] {
    return this.advertisedCapabilities.filter(
      (each): each is Capability<R> => !each.disregarded && is(each.tlv, description),
    );
  }

  /** The mark that leaves it without a capability that it does advertise. */
  whyWithout<R extends Tlv>(description: Description<R>): Mark | undefined {
    const all = this.advertisedCapabilities.filter(({ tlv }) => tlv.name === description.name);
    return all.every((each) => each.disregarded) ? all.at(0)?.disregarded : undefined;
  }

  /** For SR-MPLS and SRv6. A router that lists none has algorithm 0 (RFC 8667 §3.2). */
  get algorithms(): number[] {
    return this.capabilities(srAlgorithms).at(0)?.tlv.algorithms ?? [0];
  }

  /** For plain IP (RFC 9502 §5.1). */
  get ipAlgorithms(): number[] {
    return (this.capabilities(ipAlgorithms).at(0)?.tlv.algorithms ?? []).filter(
      (each) => each >= FIRST_FLEX_ALGORITHM,
    );
  }

  /** By MSD type. */
  get msds(): Map<number, number> {
    const msds = new Map<number, number>();
    for (const { tlv } of this.capabilities(nodeMsd))
      for (const { msdType, value } of tlv.msds) if (!msds.has(msdType)) msds.set(msdType, value);
    return msds;
  }

  private topologyEntries(): { mtId: number; flags: { overload: boolean; attached: boolean } }[] {
    return this.fragmentZero
      ? every(this.fragmentZero.record.tlvs, multiTopology).flatMap((tlv) => tlv.topologies)
      : [];
  }
}

export function idsOf(nodes: readonly Node[]): string[] {
  return nodes.map(({ systemId }) => systemId);
}
