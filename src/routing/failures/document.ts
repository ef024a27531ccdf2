/** The answer of `failures`. */
import { comparePrefixes, toPrefix } from '../../../dissectors/core/address.js';
import type { Network, RouterRef } from '../../network/model/network.js';
import { gapsFor } from '../../network/model/unknowns.js';
import { compareText, distinct, getOrAdd } from '../../util/collections.js';
import { circuitName } from '../without.js';
import { elementName, elementsOf, type FailureKind } from './elements.js';
import { type Outage, outagesOf, type Survey, surveysOf } from './losses.js';
import type { Point } from './mesh.js';
import { routingOptionsOf, type RoutingQuery } from '../query.js';
import { Routing } from '../routing.js';

/** How many cut-off routers one document lists, over all its failures. */
export const MOST_LISTED = 200_000;

export interface TopologyLoss {
  mtId: number;
  /** Only for a Flex-Algorithm in plain IP. */
  dataPlane?: 'ip';
  count: number;
  cutOff: RouterRef[];
  /** Where it is the Flex-Algorithm's definition that the failure takes away. */
  definition?: 'changed' | 'lost';
}

export interface Failure {
  kind: FailureKind;
  /** As `--without` takes it. */
  name: string;
  /** Those of an SRLG. */
  links?: string[];
  /** The other routers that lose the larger part of the network, in any topology. */
  cutOff: RouterRef[];
  /** What only they and a failed router advertise. */
  prefixes: string[];
  locators: string[];
  losses: TopologyLoss[];
  /** The lists are cut short; each `count` is whole. */
  truncated?: true;
}

export interface FailuresDocument {
  algorithm: number;
  without: string[];
  /** Those in which some router computes paths. */
  topologies: number[];
  /** The routers that are outside the larger part before anything fails. */
  apart: RouterRef[];
  /** Those that cut off most come first. */
  failures: Failure[];
  gaps: string[];
}

/** How many routers each loss may list, if the small ones are to be whole. */
function allowance(outages: readonly Outage[]): number {
  const counts = outages.flatMap(({ losses }) => losses.map(({ count }) => count)).sort((a, b) => a - b);
  let left = MOST_LISTED;
  for (const [i, count] of counts.entries()) {
    const share = Math.floor(left / (counts.length - i));
    if (count > share) return Math.max(1, share);
    left -= count;
  }
  return Infinity;
}

class Describer {
  private readonly refs = new Map<string, RouterRef>();
  private readonly keys = new Map<string, ReturnType<typeof toPrefix>>();

  constructor(
    private readonly network: Network,
    private readonly surveys: readonly Survey[],
  ) {}

  routers(points: readonly Point[]): RouterRef[] {
    return distinct(points.map(({ systemId = '' }) => systemId))
      .sort(compareText)
      .map((id) => getOrAdd(this.refs, id, () => this.network.ref(id)));
  }

  failure({ element, losses, count }: Outage, most: number): Failure {
    const { network } = this;
    const { kind, pieces } = element;
    const lost = new Map(losses.map((loss) => [loss.survey, loss.routers(most)]));
    const destinations = this.surveys.flatMap((survey) => {
      const own = kind === 'router' && !survey.isArea ? survey.mesh.pointsOf(pieces[0]) : [];
      const all = [...own, ...(lost.get(survey) ?? [])];
      return all.length > 0 ? survey.destinationsOf(all) : [];
    });
    const listed = (isLocator: boolean): string[] =>
      this.sorted(destinations.filter((each) => each.isLocator === isLocator).map(({ prefix }) => prefix));
    return {
      kind,
      name: elementName(network, element),
      links:
        kind === 'srlg'
          ? pieces.flatMap((piece) => (typeof piece === 'string' ? [] : circuitName(network, piece)))
          : undefined,
      cutOff: this.routers([...lost.values()].flat()),
      prefixes: listed(false),
      locators: listed(true),
      losses: losses.map(({ survey, count: own, definition }) => ({
        mtId: survey.layer.mtId,
        dataPlane: survey.layer.dataPlane === 'ip' ? 'ip' : undefined,
        count: own,
        cutOff: this.routers(lost.get(survey) ?? []),
        definition,
      })),
      truncated: count > most || undefined,
    };
  }

  private sorted(prefixes: readonly string[]): string[] {
    const key = (prefix: string): ReturnType<typeof toPrefix> =>
      getOrAdd(this.keys, prefix, () => toPrefix(prefix));
    return prefixes.length < 2
      ? [...prefixes]
      : distinct(prefixes).sort((a, b) => comparePrefixes(key(a), key(b)));
  }
}

export function failuresDocument(network: Network, query: RoutingQuery = {}): FailuresDocument {
  const routing = new Routing(network, routingOptionsOf(network, query));
  const surveys = surveysOf(routing);
  const outages = outagesOf(surveys, surveys.length > 0 ? elementsOf(routing) : []);
  const [describer, most] = [new Describer(network, surveys), allowance(outages)];
  return {
    algorithm: routing.algorithm,
    without: routing.failures.descriptions,
    topologies: distinct(surveys.map(({ layer }) => layer.mtId)),
    apart: describer.routers(surveys.flatMap((survey) => (survey.isArea ? [] : survey.apart))),
    failures: outages.map((outage) => describer.failure(outage, most)),
    gaps: gapsFor(network, { algorithm: routing.algorithm }),
  };
}
