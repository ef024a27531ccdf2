/** Whose a SID or an address is. */
import { contains, isHostPrefix, prefixLength, toPrefix } from '../../../dissectors/core/address.js';
import { isAnnouncedUnreachable, type Link } from '../../network/model/adverts.js';
import { islandsOf } from '../../network/model/islands.js';
import type { Network } from '../../network/model/network.js';
import type { Node } from '../../network/model/node.js';
import type { Held } from '../../network/model/origins.js';
import type { Scope } from '../../network/model/scopes.js';
import { type Sid, srgbOf } from '../../network/model/sids.js';
import { remember } from '../../util/cache.js';
import { distinct, getOrAdd, groupBy } from '../../util/collections.js';
import { advertsCovering, isRouted, longestLocator, longestMatch } from '../longest-match.js';
import { significantBits } from './behaviors.js';
import { type Bits, bitsOf, prefixOf } from './bits.js';
import type { Segment, Withdrawal } from './segment.js';
import { type Block, SidIndex, type SidKey } from './sid-index.js';

export interface OwnedSid {
  owner: string;
  sid: Sid;
  withdrawal?: Withdrawal;
}

type Srgb = ReturnType<typeof srgbOf>;

/** An SRv6 SID, with the bits that identify it. */
interface Srv6Sid {
  sid: Sid;
  bits: Bits;
}

/** What the longest match gives for an IPv6 address. */
export interface Match extends Pick<Segment, 'standing' | 'locator' | 'withdrawal' | 'cover' | 'isLeaked'> {
  /** Each with its SID, if IS-IS lists one. */
  owners: Map<string, Sid | undefined>;
  /** How many bits of the address the SID takes. */
  length: number;
}

export interface Advertisers {
  owners: string[];
  /** By a host prefix or a locator of their own. */
  isOwn: boolean;
  isLeaked: boolean;
}

export class SidDirectory {
  private readonly matches = new Map<Bits, Match>();
  private readonly advertisers = new Map<string, Advertisers>();
  private readonly srv6Sids = new Map<string, Srv6Sid[]>();
  private readonly adjacencies = new Map<string, Map<Sid['sid'], Sid[]>>();
  private readonly islands = new Map<Scope, Map<Node, readonly Node[]>>();
  private srgbs: Srgb[] | undefined;
  private sidIndex: SidIndex | undefined;

  constructor(
    readonly network: Network,
    private readonly withdrawn: readonly Withdrawal[] = [],
    /** No LSP is missing, so that what none of them has is nobody's. */
    readonly isComplete = true,
  ) {}

  private get index(): SidIndex {
    if (!this.sidIndex) {
      this.sidIndex = SidIndex.of(this.network);
      for (const { owner, sid } of this.withdrawn) if (sid) this.sidIndex.add(owner, sid);
    }
    return this.sidIndex;
  }

  /** For what is in a range that IS-IS hands out, and in no LSP. */
  get unowned(): Pick<Segment, 'standing' | 'special'> {
    return this.isComplete
      ? { standing: 'unknown' }
      : { standing: 'other', special: 'not in the captured LSPs' };
  }

  nodesOf(systemId: string | undefined): Node[] {
    return this.network.nodesOf(systemId ?? '');
  }

  /** Whether links join two routers in some level. */
  areJoined(router: string, other: string | undefined): boolean {
    return (this.network.routers.get(router) ?? []).some(({ scope, node }) => {
      const islands = getOrAdd(this.islands, scope, () => islandsOf(scope));
      const far = scope.nodes.get(`${other}.00`);
      return far !== undefined && islands.get(far) === islands.get(node);
    });
  }

  /** A router's SRGB in each of its levels. Without a router, each SRGB that any has. */
  srgbsOf(router: string | undefined): Srgb[] {
    if (router !== undefined) return this.nodesOf(router).map(srgbOf);
    const keyOf = (srgb: Srgb): string => srgb.map(({ label, size }) => `${label} ${size}`).join();
    return (this.srgbs ??= [
      ...groupBy(
        [...this.network.routers.keys()].flatMap((each) => this.srgbsOf(each)),
        keyOf,
      ).values(),
    ].map(([srgb]) => srgb));
  }

  hasAny(key: SidKey): boolean {
    return this.index.routersWith(key).size > 0;
  }

  blockOf(bits: Bits): Block | undefined {
    return this.index.blockOf(bits);
  }

  /** The SIDs of one router, or of those that have such a SID. Those in use come first. */
  sidsOf(routers: string | { with: SidKey[] }, isWanted: (sid: Sid) => boolean): OwnedSid[] {
    const owners =
      typeof routers === 'string'
        ? [routers]
        : distinct(routers.with.flatMap((key) => [...this.index.routersWith(key)]));
    const found: OwnedSid[] = [];
    for (const owner of owners)
      for (const node of this.nodesOf(owner))
        for (const sid of node.sids) if (isWanted(sid)) found.push({ owner, sid });
    for (const withdrawal of this.withdrawn) {
      const { owner, sid } = withdrawal;
      if (sid && owners.includes(owner) && isWanted(sid)) found.push({ owner, sid, withdrawal });
    }
    return found;
  }

  /** The routers that an adjacency SID leads to, if there are several. */
  neighborSetOf(owner: string, { sid }: Sid): string[] | undefined {
    const bySid = getOrAdd(this.adjacencies, owner, () =>
      groupBy(
        this.nodesOf(owner).flatMap(({ sids }) => sids.filter(({ dataPlane }) => dataPlane !== 'crh')),
        (each) => each.sid,
      ),
    );
    const neighbors = distinct(bySid.get(sid)?.flatMap(({ neighborId }) => neighborId ?? []) ?? []);
    return neighbors.length > 1 ? neighbors : undefined;
  }

  /** Parallel links, of which a capture does not say which has a given SID. */
  linksBetween(router: string, neighbor: string, mtId: number | undefined): number {
    const isParallel = (link: Link): boolean => link.to === `${neighbor}.00` && link.mtId === mtId;
    return Math.max(
      1,
      ...this.nodesOf(router).map(({ adjacencies }) => adjacencies.filter(isParallel).length),
    );
  }

  disregardedSidsOf(index: number): OwnedSid[] {
    return [...this.index.routersWith(`disregarded ${index}`)].flatMap((owner) =>
      this.nodesOf(owner).flatMap(({ advertisedSids }) =>
        advertisedSids.flatMap((sid) => (sid.disregarded && sid.index === index ? { owner, sid } : [])),
      ),
    );
  }

  srv6SidsOf(router: string): Srv6Sid[] {
    return getOrAdd(this.srv6Sids, router, () =>
      this.nodesOf(router)
        .flatMap((node) => node.sids.filter(({ dataPlane }) => dataPlane.endsWith('srv6')))
        .map((sid) => ({ sid, bits: bitsOf(String(sid.sid)).slice(0, significantBits(sid)) })),
    );
  }

  /** The routers with the longest prefix for an address, short of a default. */
  advertisersOf(address: string): Advertisers {
    return remember(this.advertisers, address, () => {
      const { network } = this;
      const covering = advertsCovering(network, toPrefix(address));
      const best = longestMatch(
        network,
        covering.filter((held) => isRouted(held) && !isDefault(held)),
      );
      const isLeaked = best.every((held) => network.origins.isLeaked(held));
      return {
        owners: distinct(best.map(({ node }) => node.systemId)),
        isOwn: !isLeaked && best.some(({ reach }) => reach.kind === 'locator' || isHostPrefix(reach.prefix)),
        isLeaked,
      };
    });
  }

  match(bits: Bits): Match {
    return remember(this.matches, bits, () => {
      const covering = advertsCovering(this.network, prefixOf(bits));
      const match = this.listed(bits.padEnd(128, '0'), covering);
      return (
        this.formerly(bits, match) ?? (match.owners.size > 0 ? match : this.unlisted(bits, match, covering))
      );
    });
  }

  /** By locators and SIDs alone. */
  private listed(bits: Bits, covering: readonly Held[]): Match {
    const { network } = this;
    const { origins } = network;
    const holders = longestLocator(network, covering);
    const holder = holders.at(0);
    // The SIDs of the 2017 draft have no locator.
    const routers = holder
      ? holders.map(({ node }) => node.systemId)
      : [...this.index.routersWith('any draft')];
    const owners: Match['owners'] = new Map();
    let length = 0;
    for (const router of routers) {
      for (const { sid, bits: own } of this.srv6SidsOf(router)) {
        if (own.length < Math.max(1, length) || !bits.startsWith(own)) continue;
        if (own.length > length) owners.clear();
        length = own.length;
        if (!owners.has(router)) owners.set(router, sid);
      }
    }
    const found = { owners, length, locator: holder?.reach, isLeaked: holder && origins.isLeaked(holder) };
    if (owners.size > 0) return { ...found, standing: 'advertised' };
    if (!holder || origins.isSummary(holder)) return { ...found, standing: 'other', cover: holder };
    for (const router of routers) owners.set(router, undefined);
    return { ...found, standing: 'service' };
  }

  /** What was withdrawn, if that is a longer match. */
  private formerly(bits: Bits, { owners, length, locator }: Match): Match | undefined {
    let best: Match | undefined;
    for (const withdrawal of this.withdrawn) {
      const { owner, sid, locator: range } = withdrawal;
      if (range ? owners.size > 0 : !sid?.dataPlane.endsWith('srv6')) continue;
      const covers = toPrefix(range?.prefix ?? String(sid?.sid));
      if (sid) covers.length = significantBits(sid);
      if (covers.length > (best?.length ?? length) && contains(covers, prefixOf(bits)))
        best = {
          standing: 'withdrawn',
          owners: new Map([[owner, sid]]),
          length: covers.length,
          locator,
          withdrawal,
        };
    }
    return best;
  }

  /** Any route may lead to a SID outside this domain, a default too. */
  private unlisted(bits: Bits, match: Match, covering: readonly Held[]): Match {
    const disregarded = covering.find(({ reach }) => reach.kind === 'locator' && reach.disregarded);
    if (!match.cover && !this.blockOf(bits)) return { ...match, cover: disregarded };
    const best = covering.find((held) => isRouted(held) || isAnnouncedUnreachable(held.reach));
    if (!best) return { ...match, standing: 'unknown', cover: disregarded };
    return { ...match, cover: disregarded ?? (isDefault(best) ? undefined : best) };
  }
}

function isDefault({ reach }: Held): boolean {
  return prefixLength(reach.prefix) === 0;
}
