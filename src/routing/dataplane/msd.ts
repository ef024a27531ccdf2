/** What a packet asks of a router, and what the router says it can do (RFC 8491, RFC 9352 §4, and the CRH draft). */
import { every } from '../../../dissectors/core/registry.js';
import { crhCapability, linkMsd } from '../../../dissectors/tlvs.js';
import type { Link } from '../../network/model/adverts.js';
import type { Network } from '../../network/model/network.js';
import { counted } from '../../../dissectors/core/text.js';

export interface Demand {
  msd: keyof typeof MSDS;
  value: number;
}

export interface Excess extends Demand {
  router: string;
  /** Undefined if it advertises none. */
  limit: number | undefined;
}

const srh = (size: number): string => `an SRH of ${counted(size, 'SID')}`;

const MSDS = {
  imposition: {
    type: 1,
    name: 'Base MPLS Imposition MSD',
    reference: 'RFC 8491 §5',
    task: (labels: number) => `pushes ${counted(labels, 'label')}`,
  },
  left: {
    type: 41,
    name: 'SRH Max SL',
    reference: 'RFC 9352 §4.1',
    task: (left: number) => `gets an SRH with Segments Left ${left}`,
  },
  pop: {
    type: 42,
    name: 'SRH Max End Pop',
    reference: 'RFC 9352 §4.2',
    task: (size: number) => `has to pop ${srh(size)}`,
  },
  encaps: {
    type: 44,
    name: 'SRH Max H.encaps',
    reference: 'RFC 9352 §4.3',
    task: (size: number) => `adds ${srh(size)}`,
  },
  decaps: {
    type: 45,
    name: 'SRH Max End D',
    reference: 'RFC 9352 §4.4',
    task: (size: number) => `has to decapsulate a packet with ${srh(size)}`,
  },
  crh: {
    type: undefined,
    name: 'CRH limit',
    reference: crhCapability.reference,
    task: (bytes: number) => `gets a CRH of ${bytes} bytes`,
  },
};

/** A link's value comes before its router's (RFC 8491 §4). Of several links to a neighbor, any may be the one. */
function limitOf(
  network: Network,
  router: string,
  { msd }: Demand,
  over: string | Link | undefined,
): number | undefined {
  const { type } = MSDS[msd];
  const values = (network.routers.get(router) ?? []).flatMap(({ node }) => {
    if (type === undefined)
      return node
        .capabilities(crhCapability)
        .slice(0, 1)
        .map(({ tlv }) => 8 * (tlv.maxCrhLength + 1));
    const links =
      typeof over === 'string'
        ? node.adjacencies.filter(({ to }) => to === `${over}.00`)
        : over
          ? [over]
          : [];
    const ofLinks = links.map(
      ({ subTlvs }) =>
        every(subTlvs, linkMsd)
          .flatMap(({ msds }) => msds)
          .find(({ msdType }) => msdType === type)?.value,
    );
    return (links.length > 0 ? ofLinks : [undefined]).flatMap((value) => value ?? node.msds.get(type) ?? []);
  });
  return values.length > 0 ? Math.max(...values) : undefined;
}

/**
 * `over` is the link that the packet crosses, or the neighbor on it. An absent SRv6 depth is 0 (RFC 9352 §4), and an
 * absent label depth says nothing (RFC 8491 §5).
 */
export function excessesOf(
  network: Network,
  router: string,
  demands: readonly Demand[] = [],
  over?: string | Link,
): Excess[] {
  return demands.flatMap((demand) => {
    const limit = limitOf(network, router, demand, over);
    const unadvertised = demand.msd === 'imposition' || demand.msd === 'crh' ? Infinity : 0;
    return demand.value > (limit ?? unadvertised) ? { ...demand, router, limit } : [];
  });
}

export function excessText(network: Network, { router, msd, value, limit }: Excess): string {
  const { name, task } = MSDS[msd];
  const most =
    msd === 'crh'
      ? `takes at most ${limit}`
      : limit === undefined
        ? `advertises no ${name}`
        : `its ${name} is ${limit}`;
  return `${network.name(router)} ${task(value)}, but ${most}`;
}

export function referenceOf({ msd }: Demand): string {
  return MSDS[msd].reference;
}
