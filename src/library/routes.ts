/** The answer of `routes`. */
import { nameOf } from '../../dissectors/core/ids.js';
import { counted } from '../../dissectors/core/text.js';
import { UserError } from '../io/errors.js';
import type { Advert } from '../network/model/adverts.js';
import { markText } from '../network/receiver/marks.js';
import type { Network, RouterRef } from '../network/model/network.js';
import { gapsFor } from '../network/model/unknowns.js';
import { distinct, someOf } from '../util/collections.js';
import { type NoBackup, type Protection, PROTECTIONS } from '../routing/failures/backups.js';
import { lspsLackedBy } from '../routing/paths/breaks.js';
import { routingOptionsOf, type RoutingQuery } from '../routing/query.js';
import {
  type Election,
  electionsFor,
  type RouteTable,
  routeTable,
  type TableRoute,
} from '../routing/route-table.js';
import { Routing } from '../routing/routing.js';
import { type Leg, trace } from '../routing/paths/trace.js';

export interface RoutesQuery extends RoutingQuery {
  from: string;
  /** A router, a prefix, or SIDs or labels with commas between. */
  to?: string;
  backup?: boolean;
  /** It implies `backup`. By default, `link`. */
  protect?: Protection;
}

export interface Coverage {
  protect: Protection;
  /** Those that the router forwards to another. */
  routes: number;
  protected: number;
  /** How many have no backup, by reason. */
  unprotected: Partial<Record<NoBackup, number>>;
}

interface Common {
  from: RouterRef;
  algorithm: number;
  without: string[];
  elections: Election[];
  /** Why the database is not whole. */
  gaps: string[];
  /** Why the router's own table differs from this one, or why this one is empty. */
  warnings: string[];
  /** Only with backups. */
  coverage?: Coverage;
}

export type TableDocument = Common & RouteTable;

export interface PathsDocument extends Common {
  reachable: boolean;
  segments: Leg[];
  /** The one that leads there. With backups, a router stands for all that it advertises. */
  routes: TableRoute[];
  /** Those that the database has. */
  levels: number[];
}

export type RoutesDocument = TableDocument | PathsDocument;

function coverageOf(routes: readonly TableRoute[], protect: Protection): Coverage {
  const coverage: Coverage = { protect, routes: 0, protected: 0, unprotected: {} };
  for (const { noBackup } of routes) {
    if (noBackup === 'local' || noBackup === 'not-forwarded') continue;
    coverage.routes++;
    if (noBackup) coverage.unprotected[noBackup] = (coverage.unprotected[noBackup] ?? 0) + 1;
    else coverage.protected++;
  }
  return coverage;
}

function warningsFor(network: Network, from: string): string[] {
  const name = network.name(from);
  const lacked = distinct(
    lspsLackedBy(network, from).map(({ entry }) => nameOf(entry.lspId, network.shown)),
  ).sort();
  const nodes = network.nodesOf(from);
  const unused = (what: string, adverts: readonly Advert[]): string[] => {
    const mark = adverts.every(({ disregarded }) => disregarded) ? adverts.at(0)?.disregarded : undefined;
    return mark ? [`receivers ignore all ${what} of ${name}: ${markText(mark)}`] : [];
  };
  return [
    ...(lacked.length > 0
      ? [
          `${name} has not received ${counted(lacked.length, 'LSP')} on which these routes depend: ${someOf(lacked)}`,
        ]
      : []),
    ...unused(
      'links',
      nodes.flatMap(({ advertised }) => advertised.links),
    ),
    ...unused(
      'prefixes',
      nodes.flatMap(({ advertised }) => advertised.prefixes),
    ),
  ];
}

export function routesDocument(network: Network, query: RoutesQuery): RoutesDocument {
  const from = network.router(query.from);
  const options = routingOptionsOf(network, query);
  const protect = query.protect ?? (query.backup ? 'link' : undefined);
  if (protect && !PROTECTIONS.includes(protect))
    throw new UserError(`--protect ${protect}: give link, node or srlg`);
  const traced = query.to === undefined ? undefined : trace(network, options, from, query.to);
  const routing = traced?.[0].forwarding.routing ?? new Routing(network, options);
  const common = {
    from: network.ref(from),
    algorithm: routing.algorithm,
    without: routing.failures.descriptions,
    elections: electionsFor(routing, from),
    gaps: gapsFor(network, {
      algorithm: routing.algorithm,
      segmentLists: protect !== undefined,
      srlgs: protect === 'srlg',
    }),
    warnings: warningsFor(network, from),
  };
  if (!traced) {
    const table = routeTable(routing, from, { protect });
    return { ...common, ...table, coverage: protect && coverageOf(table.routes, protect) };
  }
  const segments = traced.map(({ leg }) => leg);
  const [{ prefix }] = segments;
  const router = protect && prefix === undefined ? network.lookUp(query.to ?? '').at(0) : undefined;
  const { routes } = routeTable(routing, from, {
    protect,
    only: (route) =>
      route.prefix === prefix || route.advertisers.some(({ node }) => node.systemId === router),
  });
  return {
    ...common,
    reachable: segments.every((leg) => leg.reachable),
    segments,
    routes,
    levels: distinct(network.scopes.map(({ level }) => level)).sort(),
    coverage: protect && coverageOf(routes, protect),
  };
}
