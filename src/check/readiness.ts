/** What shows that a network is still being built. The rules forgive all of it, as a state that is passed through. */
import { nameOf } from '../../dissectors/core/ids.js';
import { counted } from '../../dissectors/core/text.js';
import { type Adjacency, isBroken, systemsOf } from '../network/adjacency/status.js';
import { type Flooding, type LspState, MISSING } from '../network/flooding/status.js';
import { hearsAnybody, lanIdOf } from '../network/links/hello.js';
import { THRESHOLDS } from '../network/thresholds.js';
import { lookLikeOne } from '../network/model/networks.js';
import { partitionsOf } from './losses/partitions.js';
import { unlistedEnds } from './losses/lasting.js';
import type { Network } from '../network/model/network.js';
import type { Node } from '../network/model/node.js';
import { hasLeft, type Scope } from '../network/model/scopes.js';
import { distinct, someOf } from '../util/collections.js';

const KINDS = [
  // The capture began after the LSPs that it lacks were flooded.
  'late',
  // The database lacks something, so it cannot be judged.
  'missing',
  // The routers are not done, unless it stays so.
  'unfinished',
  // Nothing is wrong so far, and the next PDUs will tell.
  'unconfirmed',
] as const;

export interface Sign {
  kind: (typeof KINDS)[number];
  text: string;
}

class Survey {
  readonly signs: Sign[] = [];

  constructor(private readonly network: Network) {}

  database(): void {
    const { network } = this;
    const gaps = network.routers.size === 0 ? ['no LSP has been seen'] : network.gaps();
    for (const gap of gaps) this.add('missing', gap);
    const isOld = ({ state, hellos }: Adjacency): boolean =>
      state === 'up' && hellos.every(({ seenForming }) => !seenForming);
    if (gaps.length > 0 && network.adjacencies.some(isOld))
      this.add(
        'late',
        'the lab had converged before the capture began, and floods an LSP again only to change or refresh it',
      );
    if (network.routers.size === 0) return;
    if (!network.scopes.some((scope) => scope.routers.some((node) => node.adjacencies.length > 0)))
      this.add('missing', 'no two routers list each other yet');
    const [main, ...others] = partitionsOf(network).parts;
    if (others.some((part) => part.some((id) => network.isRunning(id)) && lookLikeOne(network, main, part)))
      this.add('unconfirmed', 'no adjacency joins some routers to the others yet');
    for (const scope of network.scopes) for (const node of scope.nodes.values()) this.links(scope, node);
  }

  exchange(): void {
    const { network } = this;
    for (const adjacency of network.adjacencies) this.adjacency(adjacency);
    for (const flooding of network.flooding) this.flooding(flooding);
    for (const { hello } of network.unanswered)
      // A LAN may have hosts alone, and a point-to-point link is there for a neighbor.
      if (!hearsAnybody(hello) && (hello.repeats < THRESHOLDS.stuckHellos || hello.threeWay))
        this.add('unconfirmed', `nobody answers the hellos of ${network.name(hello.sender.systemId)} yet`);
  }

  private add(kind: Sign['kind'], text: string): void {
    this.signs.push({ kind, text });
  }

  private links(scope: Scope, node: Node): void {
    const { network } = this;
    if (node.isPseudonode) {
      // That of a former DIS only waits to expire.
      if (!scope.routers.some((router) => router.lists(node.id))) return;
    } else if (node.links.length === 0) {
      return this.add('unfinished', `the LSP of ${network.name(node.id)} lists no neighbor`);
    } else if (hasLeft(scope, node) && network.isRunning(node.systemId) === false) {
      // In the LSPs alone, a router that has left looks like one that has just come.
      return;
    }
    for (const { to } of node.adjacencies) {
      if (scope.nodes.get(to)?.lists(node.id) === false)
        this.add('unfinished', `${network.name(node.id)} lists ${network.name(to)}, which does not list it`);
    }
  }

  private adjacency(adjacency: Adjacency): void {
    const { network } = this;
    const { state, reason, hellos, levels } = adjacency;
    const [a, b] = systemsOf(adjacency).map((id) => network.name(id));
    if (reason === 'stopped') {
      // Routers may take half a minute to drop a neighbor from their LSP.
      const lister = lanIdOf(hellos[1]) ?? `${hellos[1].sender.systemId}.00`;
      const isUpElsewhere = network.between(...systemsOf(adjacency)).some((each) => each.state === 'up');
      if (
        !isUpElsewhere &&
        network.scopes.some(({ nodes }) => nodes.get(lister)?.lists(`${hellos[0].sender.systemId}.00`))
      )
        this.add('unfinished', `the hellos of ${a} have stopped, and ${network.name(lister)} still lists it`);
    } else if (state !== 'up') {
      if (reason === 'forming' || (levels.length > 0 && isBroken(adjacency)))
        this.add(
          levels.length > 0 ? 'unfinished' : 'unconfirmed',
          `the adjacency of ${a} and ${b} is not up`,
        );
    } else {
      if (lanIdOf(hellos[0]) !== lanIdOf(hellos[1]))
        this.add('unfinished', 'the routers on a LAN do not agree on its DIS');
      const unlisted = unlistedEnds(network, adjacency).map(({ hello }) => hello);
      const isUnseen = (id: string): boolean =>
        levels.some((level) => !network.routers.get(id)?.some(({ scope }) => scope.level === level));
      hellos.forEach((hello, i) => {
        if (unlisted.includes(hello) || isUnseen(hello.sender.systemId))
          this.add('unfinished', `no LSP of ${[a, b][i]} lists its link to ${[b, a][i]}`);
      });
    }
  }

  private flooding({ sender, receiver, lsps, hellos }: Flooding): void {
    const [from, to] = [sender, receiver].map(({ owner }) => this.network.name(owner.systemId));
    const tell = (kind: Sign['kind'], verb: string, states: readonly LspState[]): void => {
      const ids = lsps.flatMap(({ state, entry }) =>
        states.includes(state) ? nameOf(entry.lspId, this.network.shown) : [],
      );
      if (ids.length > 0)
        this.add(kind, `${to} has not ${verb} ${counted(ids.length, 'LSP')} from ${from}: ${someOf(ids)}`);
    };
    tell('unfinished', 'taken', ['retrying', ...MISSING]);
    tell('unconfirmed', hellos[0].kind === 'p2p' ? 'acknowledged' : 'confirmed after a CSNP', [
      'unconfirmed',
    ]);
  }
}

/** Gravest first. `changed` is when the database last changed, and `heard` the time of the last PDU. */
export function signsOfBuilding(network: Network, changed: number, heard: number): Sign[] {
  const survey = new Survey(network);
  survey.database();
  survey.exchange();
  const moved = network.links
    .flatMap(({ interfaces }) => interfaces.flatMap(({ hellos }) => [...hellos.values()]))
    .reduce((latest, { lanIdSince }) => Math.max(latest, lanIdSince), changed);
  const kinds = heard - moved >= THRESHOLDS.settled ? KINDS.slice(0, KINDS.indexOf('unfinished')) : KINDS;
  return kinds.flatMap((kind) =>
    distinct(survey.signs.filter((sign) => sign.kind === kind).map(({ text }) => text)).map((text) => ({
      kind,
      text,
    })),
  );
}
