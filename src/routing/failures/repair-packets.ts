/** Puts a repair list on a packet, as the repairing router would, and follows that packet to the destination. */
import { familyOf } from '../../../dissectors/core/address.js';
import type { Sid } from '../../network/model/sids.js';
import { losesLabel } from '../../network/receiver/labels.js';
import { used } from '../../network/receiver/marks.js';
import { getOrAdd } from '../../util/collections.js';
import { attachedIn } from '../borders.js';
import type { SrDomain } from '../dataplane/domain.js';
import { labelsFor, refusesLabelled, withLabels } from '../dataplane/mpls.js';
import { type Demand, excessesOf } from '../dataplane/msd.js';
import type { Packet } from '../dataplane/packet.js';
import { IN_DESTINATION, type Segment } from '../dataplane/segment.js';
import { compressed, srv6Packet } from '../dataplane/srv6.js';
import { type Stop, Walker } from '../dataplane/walk.js';
import type { Graph, Vertex } from '../graph.js';
import { forEachOffer, type Offer } from '../offers.js';
import type { Route } from '../routes.js';
import type { FirstHop } from '../spf.js';
import type { Step } from './repairs.js';
import { planesOf, type RepairPlane } from './steering.js';

export interface RepairList {
  /** Undefined for a router that has neither. */
  plane: RepairPlane | undefined;
  first: FirstHop;
  steps: readonly Step[];
}

export interface Sent {
  packet: Packet;
  /** Why it does not arrive. */
  stop?: Stop;
}

interface Target {
  planes: RepairList['plane'][];
  /** Its own Prefix-SID (RFC 9855 §7.1). */
  segment: Segment | undefined;
  /** The routers at which it has arrived. */
  ends: Vertex[];
}

/** One router's in one graph. */
export class RepairPackets {
  readonly offers = new Map<string, Offer[]>();
  private readonly planes: RepairPlane[];
  private readonly walker: Walker;
  private readonly targets = new Map<Route, Target>();

  constructor(
    readonly domain: SrDomain,
    private readonly graph: Graph,
    root: Vertex,
  ) {
    this.planes = planesOf(graph, root);
    this.walker = new Walker(domain, graph);
    forEachOffer(graph, (offer) => getOrAdd(this.offers, offer.reach.prefix, () => []).push(offer));
  }

  /** A locator is reached by SRv6 alone, and labelled traffic stays labelled. */
  targetOf(route: Route): Target {
    return getOrAdd(this.targets, route, () => {
      const offers = this.offers.get(route.prefix) ?? [];
      const segment = this.planes.includes('sr-mpls') ? this.prefixSegmentIn(offers) : undefined;
      const isLocator = offers.some(({ reach }) => reach.kind === 'locator');
      const planes = this.planes.filter((plane) =>
        isLocator ? plane === 'srv6' : !segment || plane === 'sr-mpls',
      );
      const ends =
        route.kind === 'default'
          ? attachedIn(this.graph).filter(({ overloaded }) => !overloaded)
          : offers.map(({ vertex }) => vertex);
      return { planes: planes.length > 0 ? planes : [undefined], segment, ends };
    });
  }

  send(route: Route, list: RepairList): Sent {
    const sent = this.build(route, list);
    sent.stop ??= this.walker.firstStop(
      { router: list.first.router.node.systemId, packet: sent.packet },
      this.targetOf(route).ends,
    );
    return sent;
  }

  /** For a list that is known to work by another first hop. */
  sendAlike(route: Route, list: RepairList): Sent {
    return this.walker.isUniform ? this.build(route, list) : this.send(route, list);
  }

  private build(route: Route, { plane, first: { router, edge }, steps }: RepairList): Sent {
    const { directory, network } = this.domain;
    const { prefix: destination } = route;
    const root = edge.from.node.systemId;
    const limited = (packet: Packet, demand: Demand): Sent => ({
      packet,
      stop: excessesOf(network, root, [demand], edge.link).at(0),
    });
    const plain: Packet = { dataPlane: 'ip', destination };
    const last = steps.at(-1);
    if (plane !== 'sr-mpls') {
      if (!last) return { packet: plain };
      const entries = compressed(
        directory,
        steps.map(({ sid }) => String(sid.sid)),
      );
      const packet = {
        ...srv6Packet(entries),
        payload: familyOf(destination),
        innerDestination: destination,
      };
      // One segment needs no SRH (RFC 9352 §4.3).
      return entries.length > 1 ? limited(packet, { msd: 'encaps', value: entries.length }) : { packet };
    }
    const { segment } = this.targetOf(route);
    const readers = [
      router.node.systemId,
      ...steps.map(({ sid, owner }) => sid.neighborId ?? owner.node.systemId),
    ];
    const reader = readers[steps.length];
    const own = segment ? labelsFor(directory, segment, reader) : [];
    const refuses = (each: string): boolean =>
      directory.nodesOf(each).some((node) => refusesLabelled(node, familyOf(destination)));
    const unable = own ? readers.slice(0, -1).find(refuses) : reader;
    if (unable) {
      const wanted: Segment = segment ?? { sid: destination, standing: 'other', entry: IN_DESTINATION };
      return {
        packet: plain,
        stop: { reason: 'no-srgb', at: root, neighbor: unable, segment: wanted, packet: plain },
      };
    }
    const labels = [...steps.flatMap(({ sid }) => sid.label ?? []), ...(own ?? [])];
    const packet = withLabels(plain, labels);
    return last ? limited(packet, { msd: 'imposition', value: labels.length }) : { packet };
  }

  private prefixSegmentIn(offers: readonly Offer[]): Segment | undefined {
    const isOwn = ({ kind, algorithm, index }: Sid): boolean =>
      kind === 'prefix-sid' && algorithm === this.graph.algorithm && index !== undefined;
    const advert = offers
      .flatMap(({ vertex, reach }) => used(vertex.node.advertisedSidsOf(reach)))
      // The label of a prefix that loses it leads to the winner (RFC 8660 §2.6).
      .find((sid) => isOwn(sid) && !losesLabel(this.graph.scope, sid));
    return (
      advert && {
        sid: advert.sid,
        standing: 'advertised',
        advert,
        index: advert.index,
        target: advert.prefix,
        entry: IN_DESTINATION,
      }
    );
  }
}
