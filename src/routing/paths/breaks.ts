/** Where hellos and SNPs prove that a path does not work, though the database has it. */
import { contains, toPrefix } from '../../../dissectors/core/address.js';
import { isBroken } from '../../network/adjacency/status.js';
import { isProven, type LspStatus } from '../../network/flooding/status.js';
import { addressesOf, type HelloPair, type HelloState, topologiesOf } from '../../network/links/hello.js';
import { domainKey } from '../../network/database/domain.js';
import { familiesIn, type Family } from '../../network/model/families.js';
import { type Network, withNames } from '../../network/model/network.js';
import { Node } from '../../network/model/node.js';
import type { Scope } from '../../network/model/scopes.js';
import { distinct } from '../../util/collections.js';
import type { Forwarding } from './forwarding.js';
import type { Graph, Vertex } from '../graph.js';

/** With IDs in place of names. */
export interface Break {
  text: string;
  culprit: string;
  /** The other end, if it is a link that breaks. */
  neighbor?: string;
  /** Some routers forward there all the same. */
  isDoubtful?: boolean;
}

/** Why an interface cannot be a next hop for a family. Hellos that list no protocol prove nothing. */
function whyNoNextHop(hello: HelloState, family: Family): string | undefined {
  const offered = familiesIn(hello.record.tlvs);
  if (!offered) return undefined;
  if (!offered.includes(family)) return `does not offer IPv${family}`;
  return addressesOf(hello, family).length === 0 ? `has no IPv${family} address` : undefined;
}

function whyNotOver([a, b]: HelloPair, family: Family): Break | undefined {
  const lacking = [a, b].filter((hello) => whyNoNextHop(hello, family));
  const [one, other] = lacking[0] === b ? [b, a] : [a, b];
  const [culprit, neighbor] = [one.sender.systemId, other.sender.systemId];
  if (lacking.length === 0) return undefined;
  if (lacking.length === 1)
    return { text: `${culprit} ${whyNoNextHop(one, family)} on its link to ${neighbor}`, culprit, neighbor };
  // With no address on either end, IPv4 may be sent to an IPv6 next hop.
  const isDoubtful = family === 4 && lacking.every(({ record }) => familiesIn(record.tlvs)?.includes(4));
  return {
    text: `neither end of the link between ${culprit} and ${neighbor} has IPv${family}`,
    culprit,
    neighbor,
    isDoubtful,
  };
}

/** Why no link between two routers carries a family. Links that the capture does not show may, so all must be seen. */
export function whyNotCarried(
  network: Network,
  { scope, mtId }: Graph,
  [from, to]: [Vertex, Vertex],
  family: Family | undefined,
): Break | undefined {
  const adjacencies = network.between(from.node.systemId, to.node.systemId);
  if (adjacencies.length === 0) return undefined;
  const edges = from.edges.filter(
    ({ to: next }) => next === to || (next.node.isPseudonode && next.node.lists(to.node.id)),
  );
  const reasons = adjacencies.flatMap((adjacency): (Break | undefined)[] => {
    const { hellos, levels, state } = adjacency;
    if (!levels.includes(scope.level) || !hellos.every((hello) => topologiesOf(hello).includes(mtId)))
      return [];
    if (state === 'up') return [family && whyNotOver(hellos, family)];
    // Only a pseudonode joins routers that have no adjacency.
    if (hellos[0].kind === 'p2p' || edges.every((edge) => edge.to === to)) return [];
    const text = `${from.node.id} and ${to.node.id} are on one LAN and have no adjacency`;
    return [
      isBroken(adjacency) ? { text, culprit: to.node.systemId, neighbor: from.node.systemId } : undefined,
    ];
  });
  return reasons.length < edges.length || reasons.includes(undefined) ? undefined : reasons.at(0);
}

/** The LSPs that a router is proven to lack, or to have only in an older instance. */
export function lspsLackedBy({ flooding }: Network, systemId: string): (LspStatus & { domain: string })[] {
  return flooding
    .filter(({ receiver }) => receiver.owner.systemId === systemId)
    .flatMap(({ receiver, lsps }) =>
      lsps
        .filter((lsp) => isProven(lsp) && !lsp.isHeldElsewhere)
        .map((lsp) => ({ ...lsp, domain: domainKey(receiver) })),
    );
}

/** A node as a router knows it that lacks some LSPs; undefined where it has all of this node's. */
function viewOf(
  network: Network,
  lacked: ReturnType<typeof lspsLackedBy>,
  scope: Scope,
  node: Node,
): Node | undefined {
  const fragments = node.fragments.flatMap((lsp) => {
    const { lspId } = lsp.record;
    const lack = lacked.find(({ entry, domain }) => entry.lspId === lspId && domain === domainKey(scope));
    if (!lack) return lsp;
    return lack.held === 0 ? [] : (network.exchange.instances.find(scope, lspId, lack.held) ?? lsp);
  });
  return node.fragments.every((lsp) => fragments.includes(lsp)) ? undefined : new Node(node.id, fragments);
}

/** The nodes whose LSPs a router needs for its route, each with the test of whether an instance will do. */
function needsOf(forwarding: Forwarding, systemId: string): [Node, (view: Node) => boolean][] {
  const { address } = forwarding.destination;
  const own = forwarding.at(systemId);
  const needs: [Node, (view: Node) => boolean][] = [];
  for (const router of forwarding.reach(systemId)) {
    const decision = forwarding.at(router);
    if (decision?.graph !== own?.graph || decision?.prefix !== own?.prefix) continue;
    for (const { edge, router: next } of decision?.firstHops ?? []) {
      const chain = distinct([edge.from.node, edge.to.node, next.node]);
      chain.forEach((node, i) => {
        const ends = [chain.at(i + 1), i > 0 ? chain[i - 1] : undefined].flatMap((end) => end?.id ?? []);
        needs.push([node, (view) => ends.every((end) => view.adjacencies.some(({ to }) => to === end))]);
      });
    }
  }
  if (address && own && own.kind !== 'default') {
    const covers = (view: Node): boolean =>
      [...view.prefixes, ...view.locators].some(({ prefix }) => contains(toPrefix(prefix), address));
    for (const { node } of own.advertisers) needs.push([node, covers]);
  }
  return needs;
}

export function provenBreaks(forwarding: Forwarding, from: string): string[] {
  const { network } = forwarding.routing;
  if (network.adjacencies.length === 0) return [];
  const reasons: string[] = [];
  for (const router of forwarding.reach(from)) {
    const decision = forwarding.at(router);
    if (!decision) continue;
    for (const { edge, router: next } of decision.firstHops) {
      const why = whyNotCarried(
        network,
        decision.graph,
        [edge.from, next],
        forwarding.destination.address?.family,
      );
      if (why && !why.isDoubtful) reasons.push(why.text);
    }
    const lacked = lspsLackedBy(network, router);
    if (lacked.length === 0) continue;
    for (const [node, willDo] of needsOf(forwarding, router)) {
      const view = viewOf(network, lacked, decision.graph.scope, node);
      if (view && !(view.fragmentZero && willDo(view)))
        reasons.push(`${router} never accepted the current LSP of ${node.id}`);
    }
  }
  return distinct(reasons).map((reason) => withNames(reason, network.shown));
}
