/** A first expectation file, from a capture of a network that is as it should be. */
import { Document, isScalar, visit } from 'yaml';
import { isStandIn } from '../../../dissectors/core/printed.js';
import { shortBehaviorName } from '../../../dissectors/tlv/behaviors.js';
import type { Reach } from '../../network/model/adverts.js';
import type { Network, Presence } from '../../network/model/network.js';

import type { Sid } from '../../network/model/sids.js';
import { distinct } from '../../util/collections.js';
import { isBehavior } from './behaviors.js';
import { FORMAT_VERSION, MSD_TYPES } from './format.js';
import { neighborsOf } from './holdings.js';

const HEADER = ` What the lab should look like. Check it with: isis-dissect check CAPTURE --expect THIS-FILE
 Delete what you do not require. Add "paths", "survives", "absent" or "ignore" as docs/expectations.md describes.`;

/** Items that differ only in what is left out are written once; an empty list is left out. */
function unique<T>(items: readonly T[]): T[] | undefined {
  return items.length > 0
    ? [...new Map(items.map((item) => [JSON.stringify(item), item])).values()]
    : undefined;
}

function describeRouter(presences: readonly Presence[], nameOf: (systemId: string) => string): object {
  const nodes = presences.map(({ node }) => node);
  const [{ systemId, msds }] = nodes;
  const levels = distinct(presences.map(({ scope }) => scope.level));
  const adjacencies = presences.flatMap((presence) =>
    neighborsOf(presence).map(({ systemId: id, link }) => ({
      to: nameOf(id),
      metric: link.metric,
      level: levels.length > 1 ? presence.scope.level : undefined,
      topology: link.mtId || undefined,
    })),
  );
  const locator = ({ prefix, algorithm, mtId }: Reach): object => ({
    prefix,
    algorithm,
    topology: mtId || undefined,
  });
  // Adjacency SIDs are allocated as neighbors come up, so their values differ from run to run.
  const sid = (each: Sid): object[] => {
    const name = each.behavior === undefined ? undefined : shortBehaviorName(each.behavior);
    const common = {
      behavior: name && !isBehavior(name) ? each.behavior : name,
      algorithm: each.algorithm || undefined,
    };
    if (each.neighborId) return [{ to: nameOf(each.neighborId), ...common }];
    return [
      each.index === undefined
        ? { sid: each.sid, ...common }
        : { prefix: each.prefix, index: each.index, ...common },
    ];
  };
  const depths = Object.entries(MSD_TYPES).flatMap(([name, type]) =>
    msds.has(type) ? [[name, msds.get(type)] as const] : [],
  );
  return {
    systemId: isStandIn(systemId) ? undefined : systemId,
    areas: unique(nodes.flatMap((node) => node.areas)),
    levels,
    overload: nodes.some((node) => node.overloadedIn.length > 0),
    algorithms: unique(nodes.flatMap((node) => [...node.algorithms, ...node.ipAlgorithms])),
    minMsd: depths.length > 0 ? Object.fromEntries(depths) : undefined,
    adjacencies: unique(adjacencies),
    locators: unique(nodes.flatMap((node) => node.locators.map(locator))),
    sids: unique(nodes.flatMap((node) => node.sids.flatMap(sid))),
    prefixes: unique(nodes.flatMap((node) => node.prefixes.map(({ prefix }) => prefix))),
  };
}

export function starterFile(network: Network): string {
  // A hostname stands for its router only if it is plain, and no other router has it.
  const nameOf = (systemId: string): string => {
    const hostname = network.shown.get(systemId) ?? '';
    return /^[\w.-]+$/.test(hostname) && network.lookUp(hostname).join() === systemId ? hostname : systemId;
  };
  const routers = new Map(
    [...network.present].map(([systemId, presences]) => [
      nameOf(systemId),
      describeRouter(presences, nameOf),
    ]),
  );
  const document = new Document(
    { version: FORMAT_VERSION, noOtherRouters: true, routers },
    { aliasDuplicateObjects: false },
  );
  document.commentBefore = HEADER;
  visit(document, {
    Map(_, node) {
      node.flow = node.items.every((pair) => isScalar(pair.value));
    },
    Seq(_, node) {
      node.flow = node.items.every((item) => isScalar(item) && !String(item.value).includes('/'));
    },
  });
  return document.toString({ lineWidth: 0 });
}
