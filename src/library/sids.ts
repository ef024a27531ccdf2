/** The document of `sids`: locators and SIDs by router. */
import { first } from '../../dissectors/core/registry.js';
import { msdTypeCode } from '../../dissectors/tlv/msd.js';
import { crhCapability, draftCapabilities, linkMsd } from '../../dissectors/tlvs.js';
import type { Place } from '../network/model/adverts.js';
import type { Network, Presence, RouterRef } from '../network/model/network.js';
import { gapsFor } from '../network/model/unknowns.js';
import { isAnycast } from '../network/model/origins.js';
import { factsOfSid, type SidFacts, srgbOf } from '../network/model/sids.js';
import { distinct, groupBy } from '../util/collections.js';

export interface SidsOptions {
  /** Only these, by hostname or system ID. */
  router?: string | readonly string[];
}

export interface SidsDocument {
  routers: RouterSids[];
  /** Why the database is not whole. */
  gaps: string[];
}

export interface Msd {
  msdType: number;
  msdTypeName: string;
  value: number;
}

export interface Source {
  levels: number[];
  frame: number;
  offset: number;
  file?: string;
}

export type LocatorEntry = {
  prefix: string;
  algorithm: number;
  mtId: number;
  metric: number;
  anycast: boolean;
  leaked: boolean;
  ignored?: true;
  ignoredBy?: string;
} & Source;
export type SidEntry = SidFacts & {
  neighborHostname?: string;
  neighborLabel?: string;
  linkMsds?: Msd[];
} & Source;

export interface RouterSids extends RouterRef {
  algorithms: number[];
  msds: Msd[];
  srgb: { label?: number; size: number }[];
  /** Of the CRH capability, and of the capabilities of the 2017 draft. */
  maxCrhLength?: number;
  draftLimits?: Record<string, number>;
  /** The capabilities that receivers ignore, each with the rule. */
  ignored?: { name: string; ignoredBy: string }[];
  locators: LocatorEntry[];
  sids: SidEntry[];
}

/** A router in both levels says the same twice, which is listed once. */
function acrossLevels<T extends object>(
  presences: readonly Presence[],
  read: (presence: Presence) => [T, Place][],
): (T & Source)[] {
  const all = presences.flatMap((presence) =>
    read(presence).map(([item, place]) => ({ item, place, level: presence.scope.level })),
  );
  const groups =
    presences.length === 1
      ? all.map((each) => [each])
      : [...groupBy(all, ({ item }) => JSON.stringify(item)).values()];
  return groups.map((group) => {
    const [{ item, place }] = group;
    return Object.assign(item, {
      levels: distinct(group.map(({ level }) => level)),
      frame: place.lsp.record.frame,
      offset: place.offset,
      file: place.lsp.record.file,
    });
  });
}

export function routerSids(network: Network, presences: readonly Presence[]): RouterSids {
  const nodes = presences.map(({ node }) => node);
  const locators = acrossLevels(presences, ({ scope, node }) =>
    node.advertised.locators.map((each) => {
      const { prefix, algorithm, mtId, metric } = each;
      return [
        {
          prefix,
          algorithm,
          mtId,
          metric,
          anycast: isAnycast({ node, reach: each }),
          leaked: network.origins.isLeaked({ scope, node, reach: each }),
          ignored: each.disregarded && (true as const),
          ignoredBy: each.disregarded?.rule.name,
        },
        each,
      ];
    }),
  );
  const sids = acrossLevels(presences, ({ node }) =>
    node.advertisedSids.map((sid) => {
      const neighbor = sid.neighborId === undefined ? undefined : network.ref(sid.neighborId);
      const linkMsds = first(sid.advert?.subTlvs ?? [], linkMsd)?.msds.map(
        ({ msdType, msdTypeName, value }) => ({ msdType, msdTypeName, value }),
      );
      return [
        Object.assign(factsOfSid(sid), {
          neighborHostname: neighbor?.hostname ?? undefined,
          neighborLabel: neighbor?.label,
          linkMsds,
        }),
        sid.place,
      ];
    }),
  );
  const ignored = nodes
    .flatMap((node) => node.advertisedCapabilities)
    .flatMap(({ tlv, disregarded }) =>
      disregarded ? { name: tlv.name, ignoredBy: disregarded.rule.name } : [],
    );
  return {
    ...network.ref(nodes[0].id),
    algorithms: distinct(nodes.flatMap((node) => node.algorithms)),
    msds: [...new Map(nodes.flatMap((node) => [...node.msds]))].map(([msdType, value]) => ({
      msdType,
      msdTypeName: msdTypeCode.nameOf(msdType),
      value,
    })),
    srgb: (nodes.map(srgbOf).find((ranges) => ranges.length > 0) ?? []).map(({ label, size }) => ({
      label,
      size,
    })),
    maxCrhLength: nodes.flatMap((node) => node.capabilities(crhCapability)).at(0)?.tlv.maxCrhLength,
    draftLimits: nodes.flatMap((node) => node.capabilities(draftCapabilities)).at(0)?.tlv.limits,
    ignored: ignored.length > 0 ? [...new Map(ignored.map((each) => [each.name, each])).values()] : undefined,
    locators,
    sids,
  };
}

export function sidsDocument(network: Network, { router }: SidsOptions = {}): SidsDocument {
  const wanted = router === undefined ? undefined : [router].flat().map((name) => network.router(name));
  const routers = [...network.routers]
    .filter(([systemId]) => wanted?.includes(systemId) ?? true)
    .map(([, presences]) => routerSids(network, presences));
  return { routers, gaps: gapsFor(network, { sids: true }) };
}
