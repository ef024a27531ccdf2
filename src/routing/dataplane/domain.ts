/**
 * The forwarding step: what one router does with one packet, by what it and the others advertise. `traffic` compares
 * frames with it, and `routes` follows segment lists and backups with it.
 */
import { familyOf, toPrefix } from '../../../dissectors/core/address.js';
import type { Network } from '../../network/model/network.js';
import { remember } from '../../util/cache.js';
import { getOrAdd, groupBy } from '../../util/collections.js';
import { Forwarding, prefixDestination, routerDestination } from '../paths/forwarding.js';
import { Routing } from '../routing.js';
import { SidDirectory } from './directory.js';
import type { Drop } from './drops.js';
import { labelsFor, withLabels } from './mpls.js';
import type { Clues } from './clues.js';
import type { Packet, Stage } from './packet.js';
import { endOf, IN_DESTINATION, neighborsOf, type Segment } from './segment.js';
import { stageOf } from './stages.js';

export interface NextHop {
  router: string;
  packet: Packet;
  /** How many parallel links may take it there. */
  links: number;
}

/** The router's own segments are done, and the routing table has the say. */
export interface Lookup {
  kind: 'lookup';
  segment: Segment;
  packet: Packet;
}

type Outcome =
  /** By the route to `segment`, or over the adjacency that it stands for. */
  | { kind: 'forward'; hops: NextHop[]; segment: Segment; isAdjacency: boolean }
  /** The segments end here. `packet` is the IP packet that they carried. */
  | { kind: 'deliver'; packet?: Packet }
  | ({ kind: 'drop' } & Drop)
  /** IS-IS does not say: a binding SID, a label of another protocol, the edge of what is captured. */
  | { kind: 'unknown' };

/** With the segments that the router has completed. */
export type Action<O = Outcome> = O & { done: Stage[] };

export class SrDomain {
  readonly network: Network;
  private readonly routings = new Map<string, Routing>();
  private readonly forwardings = new Map<string, Forwarding>();

  /** A SID is routed in its own algorithm and topology, unless the options of `routing` name one. */
  constructor(
    readonly routing: Routing,
    readonly directory = new SidDirectory(routing.network),
  ) {
    this.network = routing.network;
    this.routings.set(`${routing.algorithm} ${routing.options.topology}`, routing);
  }

  step(at: string, packet: Packet, clues: Clues = {}): Action {
    const action = this.process(at, packet, clues);
    return action.kind === 'lookup' ? { ...this.route(at, action), done: action.done } : action;
  }

  /** The part of the step that needs no route. */
  process(at: string, packet: Packet, clues: Clues = {}): Action<Outcome | Lookup> {
    const done: Stage[] = [];
    if (packet.dataPlane === 'ip') {
      const { destination: target } = packet;
      if (target === undefined) return { kind: 'unknown', done };
      return {
        kind: 'lookup',
        segment: { sid: target, target, standing: 'other', entry: IN_DESTINATION },
        packet,
        done,
      };
    }
    for (let stage; (stage = stageOf(this.directory, packet, at, clues, done.at(-1)));) {
      const { segment, next, drop } = stage;
      const { owner, advert, withdrawal } = segment;
      const over = (sent: Packet): Action => {
        const hops = neighborsOf(segment).map((router) => ({
          router,
          packet: sent,
          links: this.directory.linksBetween(at, router, advert?.mtId),
        }));
        return { kind: 'forward', hops, segment, isAdjacency: true, done };
      };
      // The adjacency of a CRH is active on its own link. Any other is done by then.
      const isCrh = packet.dataPlane === 'crh';
      if (isCrh && advert?.neighborId && owner === at && !withdrawal) return over(packet);
      if ((isCrh ? endOf(segment) : owner) !== at || segment.isLeaked)
        return { kind: 'lookup', segment, packet: stage.packet, done };
      if (segment.isAmbiguous) return { kind: 'unknown', done };
      if (withdrawal) return { kind: 'drop', reason: 'withdrawn-sid', at, segment, packet, done };
      if (drop) return { kind: 'drop', reason: drop, at, segment, packet, done };
      done.push(stage);
      if (stage.isGuess) return { kind: 'unknown', done };
      if (!next) return { kind: 'deliver', done };
      if (advert?.neighborId && !isCrh) return over(next);
      packet = next;
    }
    return { kind: 'deliver', packet: withLabels(packet, []), done };
  }

  /** The routes that lead to a segment; undefined if IS-IS does not say where it is. */
  towards({ target, owner, algorithm = 0, mtId = 0, locator }: Segment): Forwarding | undefined {
    const { options } = this.routing;
    const plane = {
      algorithm: options.algorithm ?? (locator?.outranked ? 0 : algorithm),
      topology: options.topology ?? (mtId === 0 || mtId === 2 ? undefined : mtId),
    };
    if (target === undefined && owner === undefined) return undefined;
    const key = `${plane.algorithm} ${plane.topology}`;
    return remember(this.forwardings, `${key} ${target ?? owner}`, () => {
      const routing = getOrAdd(this.routings, key, () => new Routing(this.network, { ...options, ...plane }));
      return new Forwarding(
        routing,
        target === undefined ? routerDestination(owner ?? '') : prefixDestination(toPrefix(target)),
      );
    });
  }

  /** The packet as `neighbor` gets it on the way to `segment`; undefined if it has no label for that. */
  asSentTo(neighbor: string, { segment, packet }: Pick<Lookup, 'segment' | 'packet'>): Packet | undefined {
    if (packet.dataPlane !== 'sr-mpls') return packet;
    const top = labelsFor(this.directory, segment, neighbor);
    return top && withLabels(packet, [...top, ...(packet.labels ?? []).slice(1)]);
  }

  route(at: string, lookup: Pick<Lookup, 'segment' | 'packet'>): Outcome {
    const { segment, packet } = lookup;
    const { standing, target } = segment;
    const drop = (reason: Drop['reason'], neighbor?: string): Outcome => ({
      kind: 'drop',
      reason,
      at,
      segment,
      packet,
      neighbor,
    });
    const nodes = this.directory.nodesOf(at);
    if (nodes.length === 0) return { kind: 'unknown' };
    if (target && !nodes.some(({ families }) => families.includes(familyOf(target))))
      return drop('no-family');
    const forwarding = this.towards(segment);
    const decision = forwarding?.at(at);
    if (!decision) {
      if (standing === 'unknown' || standing === 'withdrawn') return drop(`${standing}-sid`);
      return forwarding ? drop('no-route') : { kind: 'unknown' };
    }
    if (decision.firstHops.length === 0)
      return packet.dataPlane === 'ip' ? { kind: 'deliver' } : { kind: 'unknown' };
    // Only its router knows what a local label is swapped for (RFC 8660 §2.11.2).
    if (packet.dataPlane === 'sr-mpls' && segment.index === undefined) return { kind: 'unknown' };
    const neighbors = groupBy(decision.firstHops, ({ router }) => router.node.systemId);
    const hops: NextHop[] = [];
    for (const [router, { length: links }] of neighbors) {
      const sent = this.asSentTo(router, lookup);
      if (sent) hops.push({ router, packet: sent, links });
    }
    return hops.length > 0
      ? { kind: 'forward', hops, segment, isAdjacency: false }
      : drop('no-srgb', [...neighbors.keys()][0]);
  }
}
