/** Runs every rule over a set of captures, and gives the verdict. */
import type { Severity } from '../../dissectors/core/record.js';
import { type Rule, rules } from '../../dissectors/core/rule.js';
import type { CaptureSet } from '../capture/capture-set.js';
import { UserError } from '../io/errors.js';
import type { Network } from '../network/model/network.js';
import { networksIn } from '../network/model/networks.js';
import type { Watcher } from '../network/observe.js';
import { Routing } from '../routing/routing.js';
import { Traffic } from '../traffic/traffic.js';
import { compareText } from '../util/collections.js';
import { didYouMean } from '../util/suggest.js';
import { assertExpectations } from './expectations/assert.js';
import type { Expectations, Ignore } from './expectations/format.js';
import { type Finding, Findings, SEVERITIES } from './findings.js';
import { fold } from './fold.js';
import { checkSeparateNetworks } from './losses/partitions.js';
import { checkCaptures, noIsis, unreadable } from './rules/capture.js';
import type { NetworkContext } from './rules/context.js';
import { notConverged } from './rules/convergence.js';
import { CHECKS } from './rules/index.js';
import { Identities } from './rules/network/identity.js';
import { PduRules } from './rules/pdus.js';
import { checkTraffic } from './rules/traffic.js';
import { checkTexts, unseenInText, withoutUnknown } from './unknown.js';
import { unseenIn } from './unseen.js';

/** A check that saw nothing, or not everything, must not pass. */
const ALWAYS_FAIL = [noIsis.name, unreadable.name, notConverged.name];

export type FailOn = Severity | 'never';

export interface CheckOptions {
  failOn: FailOn;
  ignore: readonly Ignore[];
  expectations: Expectations | undefined;
}

export interface Verdict {
  passed: boolean;
  failOn: FailOn;
  summary: Record<
    | 'errors'
    | 'warnings'
    | 'notes'
    | 'ignored'
    | 'frames'
    | 'pdus'
    | 'routers'
    | 'networks'
    | 'lsps'
    | 'expectations',
    number
  >;
  /** What the capture could not show, and the verdict thus does not cover. */
  unseen: string[];
  /** Errors first, then in the order of their frames. */
  findings: Finding[];
}

export function allRules(): Rule[] {
  return [...rules.values()].sort((a, b) => compareText(a.name, b.name));
}

export function whyNotIgnorable(name: string): string | undefined {
  if (ALWAYS_FAIL.includes(name)) return `${name} cannot be ignored: such a capture never passes`;
  return rules.has(name)
    ? undefined
    : `there is no rule ${name}${didYouMean(name, rules.keys()) || '; see check --list-rules'}`;
}

/** Each text is a rule or `rule:router`, or several with commas between. */
export function ignoresOf(texts: readonly string[]): Ignore[] {
  return texts
    .flatMap((list) => list.split(','))
    .map((text) => {
      const [, rule, router] = /^([^:]*)(?::(.+))?$/.exec(text.trim()) ?? ['', text];
      const problem = whyNotIgnorable(rule);
      if (problem) throw new UserError(`--ignore: ${problem}`);
      return { rule, router };
    });
}

export function isFailure({ rule, severity }: Pick<Finding, 'rule' | 'severity'>, failOn: FailOn): boolean {
  return (
    ALWAYS_FAIL.includes(rule) ||
    (failOn !== 'never' && SEVERITIES.indexOf(severity) <= SEVERITIES.indexOf(failOn))
  );
}

function inOrder(a: Finding, b: Finding): number {
  return (
    SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) ||
    (a.expectation?.line ?? 0) - (b.expectation?.line ?? 0) ||
    (a.frame ?? 0) - (b.frame ?? 0) ||
    (a.offset ?? 0) - (b.offset ?? 0) ||
    compareText(a.rule, b.rule)
  );
}

export class Check {
  private readonly findings = new Findings();
  private readonly pdus = new PduRules(this.findings);
  private readonly identities = new Identities();
  readonly traffic = new Traffic();
  /** To follow the reading. */
  readonly watchers: Watcher[] = [this.pdus, this.identities, this.traffic];

  constructor(
    private readonly options: CheckOptions = { failOn: 'error', ignore: [], expectations: undefined },
  ) {}

  /** On what has been read so far. It may be asked for again, with the same options or others. */
  verdict(captures: CaptureSet, network: Network, options = this.options): Verdict {
    const findings = this.pdus.withOwners(network);
    const contextOf = (each: Network): NetworkContext => ({
      network: each,
      findings,
      routing: new Routing(each, {}),
    });
    const [context, { parts, count: networks }] = [contextOf(network), networksIn(network)];
    for (const part of parts.map(contextOf))
      for (const check of [...CHECKS, this.identities.check]) check(part);
    checkSeparateNetworks(context, parts);
    checkTraffic(this.traffic.summary(), findings);
    checkCaptures(context, captures);
    checkTexts(findings, captures);
    const expectations = options.expectations
      ? assertExpectations(options.expectations, network, findings)
      : 0;

    const ignores = [...options.ignore, ...(options.expectations?.ignore ?? [])];
    const known = withoutUnknown(findings.all, network, captures);
    const all = fold(known.sort(inOrder), (id) => network.name(id));
    const kept = all.filter(
      (finding) =>
        !ignores.some(
          ({ rule, router }) =>
            (rule === finding.rule || rule === rules.get(finding.rule)?.partOf) &&
            (router === undefined ||
              [finding.systemId, ...(finding.neighborIds ?? [])].some((id) => network.isNamed(router, id))),
        ),
    );
    for (const finding of kept)
      if (finding.systemId !== null) Object.assign(finding, network.ref(finding.systemId));
    kept.sort(inOrder);

    const [errors, warnings, notes] = SEVERITIES.map(
      (severity) => kept.filter((finding) => finding.severity === severity).length,
    );
    const lsps = network.scopes.reduce((sum, scope) => sum + scope.lsps.length, 0);
    const read = {
      frames: captures.count('frames'),
      pdus: captures.count('pdus'),
      routers: network.routers.size,
      networks,
      lsps,
      expectations,
    };
    return {
      passed: !kept.some((finding) => isFailure(finding, options.failOn)),
      failOn: options.failOn,
      summary: { errors, warnings, notes, ignored: all.length - kept.length, ...read },
      unseen: read.pdus > 0 ? [...unseenIn(network), ...unseenInText(network)] : [],
      findings: kept,
    };
  }
}
