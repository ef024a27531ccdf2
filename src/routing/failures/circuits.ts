/** Links as they fail: both directions, in every level and topology. */
import { isPseudonode } from '../../../dissectors/core/ids.js';
import type { Link } from '../../network/model/adverts.js';
import type { Network } from '../../network/model/network.js';
import { compareText, distinct, getOrAdd, groupBy, pairKey } from '../../util/collections.js';
import { localIdentifiers, remoteIdentifiers, riskGroupsOf } from '../link-attributes.js';

export interface Circuit {
  /** Node IDs: two routers in order, or a router and its LAN. */
  ends: [string, string];
  /** With itself, all that join the same ends. */
  parallel: Circuit[];
  links: Link[];
}

/** What one end lists of the other, in one level and topology. */
interface ListedLinks {
  from: string;
  links: Link[];
}

function identifiers(from: string, { to, subTlvs }: Link): string[] {
  const tagged = (end: string, ids: (string | number)[]): string[] =>
    ids.filter((id) => id !== 0).map((id) => `${end} ${id}`);
  return [...tagged(from, localIdentifiers(subTlvs)), ...tagged(to, remoteIdentifiers(subTlvs))];
}

/** Parallel links are matched by their addresses or identifiers, and otherwise in the order of their metrics. */
function circuitsFrom(listings: readonly ListedLinks[]): Circuit[] {
  const ends = [listings[0].from, listings[0].links[0].to].sort(
    (a, b) => Number(isPseudonode(a)) - Number(isPseudonode(b)) || compareText(a, b),
  ) as Circuit['ends'];
  const parallel: Circuit[] = [];
  const count = isPseudonode(ends[1]) ? 1 : Math.max(...listings.map(({ links }) => links.length));
  while (parallel.length < count) parallel.push({ ends, parallel, links: [] });
  if (count === 1) {
    parallel[0].links = listings.flatMap(({ links }) => links);
    return parallel;
  }
  const known = new Map<string, Circuit>();
  for (const { from, links } of listings.toSorted((a, b) => b.links.length - a.links.length)) {
    const free = new Set(parallel);
    const assign = (link: Link, circuit: Circuit | undefined): boolean => {
      if (!circuit || !free.delete(circuit)) return false;
      circuit.links.push(link);
      for (const id of identifiers(from, link)) known.set(id, circuit);
      return true;
    };
    const unmatched = links
      .toSorted((a, b) => a.metric - b.metric)
      .filter((link) => !identifiers(from, link).some((id) => assign(link, known.get(id))));
    for (const link of unmatched) assign(link, free.values().next().value);
  }
  return parallel;
}

export class Circuits {
  private static readonly made = new WeakMap<Network, Circuits>();
  readonly byLink = new Map<Link, Circuit>();
  readonly bySrlg = new Map<number, Circuit[]>();
  private readonly byEnds = new Map<string, Circuit[]>();

  static of(network: Network): Circuits {
    const circuits = Circuits.made.get(network) ?? new Circuits(network);
    Circuits.made.set(network, circuits);
    return circuits;
  }

  private constructor({ scopes }: Network) {
    const nodes = scopes.flatMap((scope) => [...scope.nodes.values()]);
    const listings = new Map<string, ListedLinks[]>();
    for (const { id, adjacencies } of nodes)
      for (const links of groupBy(adjacencies, ({ to, mtId }) => to + mtId).values())
        getOrAdd(listings, pairKey(id, links[0].to), () => []).push({ from: id, links });
    for (const [key, all] of listings) {
      const circuits = circuitsFrom(all);
      this.byEnds.set(key, circuits);
      for (const circuit of circuits) for (const link of circuit.links) this.byLink.set(link, circuit);
    }
    for (const { link, srlgs } of nodes.flatMap(riskGroupsOf)) {
      const circuit = this.byLink.get(link);
      if (circuit) for (const srlg of srlgs) getOrAdd(this.bySrlg, srlg, () => []).push(circuit);
    }
    for (const [srlg, circuits] of this.bySrlg) this.bySrlg.set(srlg, distinct(circuits));
  }

  between(a: string, b: string): Circuit[] {
    return this.byEnds.get(pairKey(a, b)) ?? [];
  }
}
