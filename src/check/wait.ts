/** `--wait`: tells when a live network has converged. */
import type { Packet } from '../../dissectors/packet.js';
import { isSameContent, type Update } from '../network/database/database.js';
import { NO_TIME } from '../network/database/domain.js';
import type { Network } from '../network/model/network.js';
import type { Watcher } from '../network/observe.js';
import { THRESHOLDS } from '../network/thresholds.js';
import { isFailure, type Verdict } from './check.js';
import { type Finding, Findings } from './findings.js';
import { areaSplit, networkSplit } from './losses/partitions.js';
import { type Sign, signsOfBuilding } from './readiness.js';
import { unreadable } from './rules/capture.js';
import { notConverged } from './rules/convergence.js';

export interface Waited {
  /** What ended the wait. With `settled`, the network had converged, with no failure. */
  ended: 'settled' | 'deadline' | 'signal' | 'input';
  seconds: number;
  /** What it was still waiting for, besides the findings. */
  unmet: string[];
}

export interface LiveVerdict extends Verdict {
  /** Only with `--wait`. */
  wait?: Waited;
}

const MOST_TOLD = 4;

export class Wait implements Watcher {
  private readonly start: number;
  private stillSince: number;
  /** These two are on the capture's clock. */
  private changed = NO_TIME;
  private heard = NO_TIME;

  /** `now` is the wall clock. Both are in seconds. */
  constructor(
    private readonly settle: number,
    private readonly now = (): number => performance.now() / 1000,
  ) {
    this.start = this.stillSince = now();
  }

  get seconds(): number {
    return this.now() - this.start;
  }

  get isStill(): boolean {
    return this.now() - this.stillSince >= this.settle;
  }

  packet(_: Packet, time: number): void {
    this.heard = time;
  }

  update({ lsp, previous, time }: Update): void {
    if (lsp.state === previous?.state && isSameContent(lsp, previous)) return;
    [this.changed, this.stillSince] = [time, this.now()];
  }

  /** The first thing that there is to wait for, if any. The verdict takes the longest, so it is asked for last. */
  obstacle(network: Network, judge: () => Verdict): string | undefined {
    const [first] = this.unmet(this.signs(network));
    if (first) return first;
    const { findings, failOn } = judge();
    // A loss that is new becomes an error if it lasts.
    const isNew = this.heard - this.changed < THRESHOLDS.convergence;
    const mayBecomeError = ({ lost, severity, rule }: Finding): boolean =>
      lost !== undefined && (severity === 'warning' || rule === areaSplit.name || rule === networkSplit.name);
    const failure = findings.find(
      (finding) => isFailure(finding, failOn) || (isNew && mayBecomeError(finding)),
    );
    return failure && `${failure.rule}: ${failure.message}`;
  }

  /** The verdict as it stands, which fails if the database is empty or half-built. */
  conclude(verdict: Verdict, network: Network, ended: Waited['ended']): LiveVerdict {
    const signs = this.signs(network);
    const unmet = ended === 'settled' ? [] : this.unmet(signs);
    const wait = { ended, seconds: Math.round(10 * this.seconds) / 10, unmet };
    const { findings, summary, failOn } = verdict;
    // What is missing or unfinished in a broken network is a symptom, and the cause has its finding.
    const isBroken = findings.some((finding) => !finding.expectation && isFailure(finding, failOn));
    const isLacking = signs.some(({ kind }) => kind === 'missing');
    const telling = isBroken ? ['late'] : isLacking ? ['late', 'missing'] : ['unfinished'];
    const faults = signs.filter(({ kind }) => telling.includes(kind));
    if (faults.length === 0 || summary.pdus === 0 || findings.some(({ rule }) => rule === unreadable.name))
      return { ...verdict, wait };
    const told = faults.slice(0, MOST_TOLD).map(({ text }) => text);
    if (faults.length > MOST_TOLD) told.push(`and ${faults.length - MOST_TOLD} more`);
    const finding = new Findings().add(notConverged, `The database is not whole: ${told.join('; ')}`);
    return {
      ...verdict,
      passed: false,
      summary: { ...summary, errors: summary.errors + 1 },
      findings: findings.toSpliced(summary.errors, 0, finding),
      wait,
    };
  }

  private signs(network: Network): Sign[] {
    return signsOfBuilding(network, this.changed, this.heard);
  }

  private unmet(signs: readonly Sign[]): string[] {
    const restless = this.isStill ? [] : [`the database has changed within the last ${this.settle} s`];
    return [...signs.map(({ text }) => text), ...restless];
  }
}
