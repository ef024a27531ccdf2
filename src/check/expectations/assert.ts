/** Holds the network against an expectation file. */
import { type Rule, rule } from '../../../dissectors/core/rule.js';
import type { Place } from '../../network/model/adverts.js';
import { type Network, parseSystemId, type Presence } from '../../network/model/network.js';

import { distinct, someOf } from '../../util/collections.js';
import { at, type Findings } from '../findings.js';
import { type Expectations, type Holdings, type Lined, MSD_TYPES, type RouterExpectation } from './format.js';
import { wantedIn } from './holdings.js';
import { whyPathFails } from './paths.js';
import { NetworkSurvival } from './survival.js';
import {
  isKnown,
  routersListedIn,
  vacuousItems,
  whyKindsAreVacuous,
  whyNameIsVacuous,
  whyPathIsVacuous,
} from './vacuous.js';

function expectation(name: string, summary: string): Rule {
  const advice = 'Correct the lab, or the expectation if the change was intended.';
  return rule({
    name: `expect-${name}`,
    severity: 'error',
    summary,
    reference: 'docs/expectations.md',
    advice,
  });
}

const RULES = {
  router: expectation(
    'router',
    'An expected router is missing or has another ID, area or level, or there is a router that was not expected.',
  ),
  adjacency: expectation('adjacency', 'An expected adjacency is missing or has another metric.'),
  locator: expectation('locator', 'An expected locator is missing or differs.'),
  prefix: expectation('prefix', 'An expected prefix is missing or differs.'),
  sid: expectation('sid', 'An expected SID is missing or differs.'),
  algorithm: expectation('algorithm', 'A router does not take part in an expected algorithm.'),
  msd: expectation('msd', 'A maximum SID depth is below the expected minimum.'),
  overload: expectation('overload', 'The overload bit is not as expected.'),
  absent: expectation('absent', 'Something that must be absent is there.'),
  path: expectation('path', 'A destination is not reached as expected.'),
  survives: expectation('survives', 'A single failure cuts routers off from the rest.'),
};

const vacuous = rule({
  name: 'expect-vacuous',
  severity: 'warning',
  summary: 'A part of the expectation file is empty, can match nothing, or may not check what was intended.',
  reference: 'docs/expectations.md',
  advice: 'Write what must be true, or delete it.',
});

class Assertions {
  count = 0;
  private readonly warned = new Set<string>();

  constructor(
    private readonly file: string,
    private readonly network: Network,
    private readonly findings: Findings,
  ) {}

  /** Counts one assertion, which has failed if there is a message. */
  judge(kind: keyof typeof RULES, { line }: Lined, message: string | undefined | false, place?: Place): void {
    this.count++;
    if (message)
      this.findings.add(RULES[kind], message, {
        ...(place && at(place)),
        count: 1,
        expectation: { file: this.file, line },
      });
  }

  /** Once, however many routers or aliases lead to the line. */
  warn({ line }: Lined, message: string | undefined): void {
    if (!message || this.warned.has(`${line} ${message}`)) return;
    this.warned.add(`${line} ${message}`);
    this.findings.add(vacuous, message, { expectation: { file: this.file, line } });
  }

  router(presences: readonly Presence[], expected: RouterExpectation): void {
    const { place, systemId } = presences[0].node;
    const name = this.network.name(systemId);
    const [areas, levels] = [
      distinct(presences.flatMap(({ node }) => node.areas)),
      distinct(presences.map(({ scope }) => scope.level as number)),
    ];
    const { systemId: id, overload, minMsd = {} } = expected;
    if (id)
      this.judge(
        'router',
        id,
        id.value !== systemId && `${name} has system ID ${systemId}, not ${id.value}`,
        place,
      );
    for (const area of expected.areas ?? [])
      this.judge(
        'router',
        area,
        !areas.includes(area.value) && `${name} is in area ${areas.join(', ')}, not ${area.value}`,
        place,
      );
    for (const level of expected.levels ?? [])
      this.judge(
        'router',
        level,
        !levels.includes(level.value) && `${name} has no LSP in level ${level.value}`,
        place,
      );

    const overloaded = presences.find(({ node }) => node.overloadedIn.length > 0)?.node;
    if (overload)
      this.judge(
        'overload',
        overload,
        overload.value !== Boolean(overloaded) && `${name} is ${overloaded ? '' : 'not '}overloaded`,
        (overloaded ?? presences[0].node).place,
      );
    for (const [key, type] of Object.entries(MSD_TYPES)) {
      const least = minMsd[key as keyof typeof MSD_TYPES];
      // An absent depth is 0 (RFC 9352 §4).
      const depth =
        least && (presences.map(({ node }) => node.msds.get(type)).find((value) => value !== undefined) ?? 0);
      if (least)
        this.judge(
          'msd',
          least,
          (depth ?? 0) < least.value && `${name} has ${key} ${depth}, below ${least.value}`,
          place,
        );
    }

    for (const wanted of wantedIn(this.network, expected)) {
      const candidates = presences
        .flatMap((presence) => wanted.candidates(presence))
        .sort((a, b) => a.differences.length - b.differences.length);
      const nearest = candidates.at(0);
      const instead = nearest ? `; it has ${nearest.text} with ${nearest.differences.join(', ')}` : '';
      this.judge(
        wanted.kind,
        wanted,
        nearest?.differences.length !== 0 && `${name} lacks ${wanted.text}${instead}`,
        nearest?.place ?? place,
      );
    }
    this.absent(presences, expected.absent);
  }

  absent(presences: readonly Presence[], holdings: Holdings | undefined): void {
    for (const wanted of wantedIn(this.network, holdings)) {
      const holders = presences.flatMap((presence) =>
        wanted
          .candidates(presence)
          .filter((each) => each.differences.length === 0)
          .map((each) => ({ ...each, id: presence.node.id })),
      );
      const names = someOf(distinct(holders.map(({ id }) => this.network.name(id))));
      this.judge(
        'absent',
        wanted,
        holders.length > 0 && `${names} must not have ${wanted.text}`,
        holders.at(0)?.place,
      );
      // A misspelt name would be absent for ever.
      const { names: named } = wanted;
      const isUnknown = named !== undefined && !parseSystemId(named) && !isKnown(this.network, named);
      if (isUnknown) this.judge('router', wanted, `There is ${this.network.whyNotOne(named)}`);
    }
  }
}

/** Returns how many assertions were made. */
export function assertExpectations(expected: Expectations, network: Network, findings: Findings): number {
  const assertions = new Assertions(expected.file, network, findings);
  const present = network.present;
  const listed = new Set<string>();
  const warnings = [...expected.warnings];
  for (const [name, router] of expected.routers ?? []) {
    const found = network.lookUp(name);
    const presences = found.length === 1 ? present.get(found[0]) : undefined;
    for (const systemId of found) listed.add(systemId);
    const why =
      found.length === 1
        ? `${name} has left the network: its neighbors no longer list it`
        : network.whyNotOne(name).replace(/^no /, 'There is no ');
    assertions.judge('router', router, !presences && why);
    if (presences) assertions.router(presences, router);
    warnings.push(...vacuousItems(network, router.absent, found.at(0)));
  }

  const { everyRouter, noOtherRouters, absent } = expected;
  if (everyRouter ?? absent)
    assertions.judge(
      'router',
      everyRouter ?? (absent as Lined),
      present.size === 0 && 'There is no router in the database to compare this with',
    );
  for (const [systemId, presences] of present) {
    if (everyRouter) assertions.router(presences, everyRouter);
    if (noOtherRouters?.value)
      assertions.judge(
        'router',
        noOtherRouters,
        !listed.has(systemId) && `${network.name(systemId)} is not among the routers listed`,
        presences[0].node.place,
      );
  }
  assertions.absent([...present.values()].flat(), absent);
  for (const name of absent?.routers ?? []) {
    const several = routersListedIn(network, name.value);
    for (const each of several.length > 0 ? several : [name.value]) {
      const there = network
        .lookUp(each)
        .flatMap((systemId) => present.get(systemId) ?? [])
        .at(0);
      assertions.judge('absent', name, there && `${each} must not be in the network`, there?.node.place);
      assertions.warn(name, whyNameIsVacuous(network, each));
    }
  }
  for (const path of expected.paths ?? []) {
    const from = network.routers.get(network.lookUp(path.from).at(0) ?? '')?.[0];
    const failure = whyPathFails(network, path);
    assertions.judge('path', path, failure, from?.node.place);
    if (!failure) assertions.warn(path, whyPathIsVacuous(network, path));
    for (const why of whyKindsAreVacuous(network, path.survives)) assertions.warn(path, why);
  }
  const survival = new NetworkSurvival(network);
  for (const item of expected.survives ?? []) {
    for (const kind of item.failures) assertions.judge('survives', item, survival.whyNot(item, kind));
    for (const why of whyKindsAreVacuous(network, item.failures)) assertions.warn(item, why);
  }

  warnings.push(...vacuousItems(network, absent), ...vacuousItems(network, everyRouter?.absent));
  for (const warning of warnings) assertions.warn(warning, warning.value);
  if (assertions.count === 0 && warnings.length === 0) assertions.warn(expected, 'The file asserts nothing');
  return assertions.count;
}
