/**
 * Works out which named router has a system ID that others list as their neighbor. FRR needs this: it prints an LSP
 * under its router's name, and the neighbors in it by ID. An ID is given only to the one router that fits every LSP.
 */
import {
  formatPrefix,
  isHostPrefix,
  type Prefix,
  prefixLength,
  toPrefix,
} from '../../../dissectors/core/address.js';
import { isPseudonode, systemIdOf } from '../../../dissectors/core/ids.js';
import { distinct, getOrAdd, groupBy } from '../../util/collections.js';
import type { Link, Node } from './evidence.js';

/** A prefix that more routers advertise tells no link. With more routers left, none is tried without a lead. */
const MOST_CANDIDATES = 64;

/** A router with more links narrows nothing down, and looking takes long. */
const MOST_LINKS = 512;

interface Mention {
  by: Node;
  link: Link;
}

export interface Inferred {
  /** System IDs, by stand-in. */
  ids: Map<string, string>;
  /** Stand-ins for the IDs of routers that nothing tells apart. Either way round, the network is the same. */
  alike: Map<string, string>;
}

function common(pools: readonly (readonly string[] | undefined)[]): string[] | undefined {
  const [first, ...others] = pools.filter((pool) => pool !== undefined);
  return pools.some(Boolean)
    ? [...new Set(first)].filter((each) => others.every((pool) => pool.includes(each)))
    : undefined;
}

class Inference {
  readonly ids = new Map<string, string>();
  private readonly owners = new Map<string, string>();
  private readonly placed = new Set<string>();
  private readonly bySystem: Map<string, Node[]>;
  private readonly byPrefix = [1, 2].map(() => new Map<string, Node[]>());
  private readonly lengths = new Map<Node, number[]>();
  private readonly byAddress = new Map<string, Node[]>();
  /** By the system listed. */
  private readonly mentions: Map<string, Mention[]>;

  /** `named` are stand-ins, and `loose` the IDs that no name has. Both shrink. */
  constructor(
    nodes: readonly Node[],
    private readonly named: Set<string>,
    private readonly loose: Set<string>,
    private readonly isWhole: boolean,
    /** Whether to choose between routers that fit by what holds only if every link is listed at both ends. */
    private readonly breaksTies: boolean,
  ) {
    this.bySystem = groupBy(nodes, ({ id }) => systemIdOf(id));
    const mentions = nodes.flatMap((by) =>
      by.links.length > MOST_LINKS ? [] : by.links.map((link) => ({ by, link })),
    );
    this.mentions = groupBy(mentions, ({ link }) => systemIdOf(link.to));
    for (const node of nodes) {
      for (const prefix of node.prefixes.keys())
        if (!isHostPrefix(prefix)) getOrAdd(this.byPrefix[node.level - 1], prefix, () => []).push(node);
      for (const address of node.addresses) getOrAdd(this.byAddress, address, () => []).push(node);
    }
  }

  /** Addresses go first, since they do not rest on links being listed at both ends. */
  solve(): void {
    for (const id of this.loose) this.settle(id, this.byAddresses(id));
    for (let before = Infinity; this.loose.size < before;) {
      before = this.loose.size;
      // A set goes on to what is added while it is walked.
      const queue = new Set(this.loose);
      for (const id of queue) {
        queue.delete(id);
        const standIn = this.loose.has(id) && this.settle(id, this.candidates(id));
        for (const { links } of (standIn && this.bySystem.get(standIn)) || [])
          for (const { to } of links) if (this.loose.has(systemIdOf(to))) queue.add(systemIdOf(to));
      }
    }
  }

  /** Whether every link is listed at both ends, but for those of the routers that `alike` has placed. */
  isTwoWay(): boolean {
    return [...this.bySystem].every(([system, nodes]) =>
      nodes.every(({ id, level, links }) => {
        if (this.named.has(system)) return links.length === 0;
        const own = (this.ids.get(system) ?? system) + id.slice(14);
        const isListed = (to: string): boolean =>
          this.nodeOf(to, level)?.links.some((link) => link.to === own) ?? true;
        return this.placed.has(system) || links.every(({ to }) => isListed(to));
      }),
    );
  }

  alike(): Map<string, string> {
    const alike = new Map<string, string>();
    const signature = (id: string): string =>
      (this.mentions.get(id) ?? [])
        .map(({ by, link }) =>
          link.hasSubTlvs || isPseudonode(link.to) ? id : `${by.level} ${by.id} ${link.metric}`,
        )
        .sort()
        .join();
    for (const ids of this.isWhole ? groupBy(this.loose, signature).values() : []) {
      const standIns = ids.length > 1 ? this.candidates(ids[0]) : [];
      if (standIns.length !== ids.length) continue;
      ids.forEach((id, i) => alike.set(id, standIns[i]));
      for (const standIn of standIns) if (this.named.delete(standIn)) this.placed.add(standIn);
    }
    return alike;
  }

  private settle(id: string, candidates: readonly string[] | undefined): string | undefined {
    if (candidates?.length !== 1) return undefined;
    const [standIn] = candidates;
    this.ids.set(standIn, id);
    this.owners.set(id, standIn);
    this.named.delete(standIn);
    this.loose.delete(id);
    return standIn;
  }

  private nodesOf(system: string, level: number): Node[] {
    return (this.bySystem.get(this.owners.get(system) ?? system) ?? []).filter(
      (node) => node.level === level,
    );
  }

  private nodeOf(id: string, level: number): Node | undefined {
    return this.nodesOf(systemIdOf(id), level).find((node) => node.id.slice(14) === id.slice(14));
  }

  /** The named routers among these that may have the ID: none lists itself. */
  private eligible(id: string, nodes: readonly Node[]): string[] {
    const listsIt = ({ id: own, links }: Node): boolean =>
      !isPseudonode(own) &&
      links.some(({ to, lanNeighbors }) => to === `${id}.00` || lanNeighbors.includes(id));
    return nodes
      .filter((node) => !isPseudonode(node.id))
      .map((node) => systemIdOf(node.id))
      .filter((system) => this.named.has(system) && !this.bySystem.get(system)?.some(listsIt));
  }

  /** The few other routers that advertise a prefix of this one. */
  private sharers(node: Node, prefix: string): Node[] {
    const all = this.byPrefix[node.level - 1].get(prefix) ?? [];
    return all.length > MOST_CANDIDATES ? [] : all.filter((other) => other !== node);
  }

  /** Those of the subnet in which an address lies. */
  private sharersAt(node: Node, address: Prefix): Node[] {
    const lengths = getOrAdd(this.lengths, node, () => distinct([...node.prefixes.keys()].map(prefixLength)));
    return lengths.flatMap((length) => {
      const subnet = length < address.length ? formatPrefix(address, length) : '';
      return node.prefixes.has(subnet) ? this.sharers(node, subnet) : [];
    });
  }

  /** Who has the address at the far end of a link, or is the only other router on its subnet. */
  private byAddresses(id: string): string[] | undefined {
    const pools = (this.mentions.get(id) ?? []).map(({ by, link: { to, remoteAddress } }) => {
      if (!remoteAddress || isPseudonode(to)) return undefined;
      const holders = this.byAddress.get(remoteAddress) ?? this.sharersAt(by, toPrefix(remoteAddress));
      return holders.length > 0 ? this.eligible(id, holders) : undefined;
    });
    return common(pools);
  }

  private candidates(id: string): string[] {
    const mentions = this.mentions.get(id) ?? [];
    const fitting =
      common([this.byAddresses(id), ...mentions.flatMap((mention) => this.poolsFrom(id, mention))]) ??
      (this.isWhole && this.named.size <= MOST_CANDIDATES
        ? [
            ...new Set(
              this.eligible(
                id,
                [...this.named].flatMap((each) => this.bySystem.get(each) ?? []),
              ),
            ),
          ]
        : []);
    const tests = [
      (standIn: string): boolean => this.isListedBack(standIn, id),
      (standIn: string): boolean => this.hasAsManyLinks(standIn, id, mentions),
      (standIn: string): boolean => mentions.every((mention) => this.hasMetricOf(standIn, mention)),
    ];
    const left = (this.breaksTies ? tests : []).reduce(
      (all, test) => (all.length > 1 ? all.filter(test) : all),
      fitting,
    );
    return left.length === 1 && !this.isListedBack(left[0], id) ? [] : left;
  }

  private poolsFrom(id: string, { by, link }: Mention): (string[] | undefined)[] {
    const { level } = by;
    const listersOf = (nodeId: string): Node[] =>
      (this.mentions.get(systemIdOf(nodeId)) ?? []).flatMap((each) =>
        each.link.to === nodeId && each.by.level === level ? each.by : [],
      );
    if (isPseudonode(link.to)) {
      // The DIS is on its own LAN, and its pseudonode lists it.
      const isIt = (node: Node): boolean =>
        node.id.slice(14) === link.to.slice(14) && node.links.some(({ to }) => to === `${id}.00`);
      return [
        this.eligible(
          id,
          listersOf(link.to).filter((node) => this.nodesOf(systemIdOf(node.id), level).some(isIt)),
        ),
      ];
    }
    const system = systemIdOf(by.id);
    const listers = this.named.has(system)
      ? undefined
      : listersOf((this.ids.get(system) ?? system) + by.id.slice(14));
    // Where every link of a router has a subnet, its neighbors are among those that advertise them too.
    const sharers = new Set([...by.prefixes.keys()].flatMap((prefix) => this.sharers(by, prefix)));
    const isNumbered =
      this.isWhole && sharers.size > 0 && sharers.size >= new Set(by.links.map(({ to }) => to)).size;
    // With fewer routers that list it than IDs to give away, one of its links is not listed back.
    const unknown = new Set(by.links.map(({ to }) => systemIdOf(to)).filter((each) => this.loose.has(each)));
    const unnumbered = new Set(
      listers?.map((node) => systemIdOf(node.id)).filter((each) => this.named.has(each)),
    );
    return [
      listers && unnumbered.size >= unknown.size ? this.eligible(id, listers) : undefined,
      isNumbered ? this.eligible(id, [...sharers]) : undefined,
    ].map((pool) => (pool?.length === 0 ? undefined : pool));
  }

  /** A neighbor that lists some unknown ID, and not this one, shows that the router has another. */
  private isListedBack(standIn: string, id: string): boolean {
    return (this.bySystem.get(standIn) ?? []).every(
      ({ id: own, level, links }) =>
        isPseudonode(own) ||
        links.every(({ to }) => {
          const listed = this.nodeOf(to, level)?.links.map((link) => systemIdOf(link.to)) ?? [];
          return listed.includes(id) || !listed.some((each) => this.loose.has(each));
        }),
    );
  }

  private hasAsManyLinks(standIn: string, id: string, mentions: readonly Mention[]): boolean {
    const listers = new Set(mentions.flatMap(({ by, link }) => (link.to === `${id}.00` ? by : [])));
    const routers = (this.bySystem.get(standIn) ?? []).filter((node) => !isPseudonode(node.id));
    return (
      listers.size ===
      new Set(routers.flatMap(({ level, links }) => links.map(({ to }) => `${level} ${to}`))).size
    );
  }

  /** A router advertises the subnet of a link with the link's metric. */
  private hasMetricOf(standIn: string, { by, link }: Mention): boolean {
    const theirs = this.nodesOf(standIn, by.level).find((node) => !isPseudonode(node.id));
    const shared = [...by.prefixes].filter(
      ([prefix]) => !isHostPrefix(prefix) && theirs?.prefixes.has(prefix),
    );
    return shared.length === 0 || shared.some(([, metric]) => metric === link.metric);
  }
}

/** `isWhole`: the nodes are a router's whole database, so that every neighbor is among them. */
export function infer(
  nodes: readonly Node[],
  named: readonly string[],
  loose: readonly string[],
  isWhole: boolean,
): Inferred {
  const solved = (breaksTies: boolean): Inferred & { isSound: boolean } => {
    const inference = new Inference(nodes, new Set(named), new Set(loose), isWhole, breaksTies);
    inference.solve();
    const { ids } = inference;
    const alike = inference.alike();
    return {
      ids,
      alike,
      isSound: ids.size + alike.size === loose.length && (!breaksTies || inference.isTwoWay()),
    };
  };
  const sure = solved(false);
  const bold = sure.isSound ? sure : solved(true);
  return bold.isSound ? bold : sure;
}
