/** LSPs that keep being generated anew, and what keeps changing in them. */
import { nameOf, nodeIdOf } from '../../../../dissectors/core/ids.js';
import { rule } from '../../../../dissectors/core/rule.js';
import { counted } from '../../../../dissectors/core/text.js';
import type { LspHistory } from '../../../network/flooding/instances.js';
import { isSameContent } from '../../../network/database/database.js';
import { type Fact, factsOf } from '../../../network/history/facts.js';
import { withNames } from '../../../network/model/network.js';
import { Node } from '../../../network/model/node.js';
import { distinct, groupBy, someOf } from '../../../util/collections.js';
import { inRecord } from '../../findings.js';
import type { NetworkContext } from '../context.js';
import { ending, seconds } from '../links/flapping.js';
import { THRESHOLDS } from '../../../network/thresholds.js';
import { between, type Subject } from '../../subjects.js';

const churn = rule({
  name: 'lsp-churn',
  severity: 'warning',
  summary:
    'An LSP keeps being regenerated, because something in it keeps changing or for no reason. A note if most routers refresh that often, or once it is over.',
  reference: 'ISO 10589 §7.3.6',
  advice:
    'Each instance is flooded through the whole level. Stop or dampen what changes, or lengthen the refresh interval.',
});

/** Away and back counts twice. */
const CHANGES_OF_PROOF = 2 * THRESHOLDS.flaps;
/** Comparing instances is costly, and a network in which more LSPs churn has one cause. */
const MOST_EXAMINED = 200;
const MOST_CHANGING = 10;

type Facts = ReadonlyMap<string, Fact>;

/** What changed from one instance to the next. A SID that is allocated anew is still the SID of its link or prefix. */
function changesBetween(before: Facts, after: Facts): string[] {
  const changed: Fact[] = [];
  for (const fact of before.values()) {
    const now = after.get(fact.subject);
    if (now?.value !== fact.value) changed.push(now ?? fact);
  }
  for (const fact of after.values()) if (!before.has(fact.subject)) changed.push(fact);
  const comesOrGoes = (subject: string): boolean => before.has(subject) !== after.has(subject);
  const nameOfChange = ({ kind, subject, value }: Fact): string => {
    if (kind === 'sid') return `the ${subject.replace(/SID .*?(?= to | for | in topology|$)/, 'SID')}`;
    return typeof value === 'number' && !comesOrGoes(subject) ? `the metric of ${subject}` : subject;
  };
  return distinct(changed.filter(({ partOf }) => !partOf?.some(comesOrGoes)).map(nameOfChange));
}

function intervalOf({ recent }: LspHistory): number {
  const times = recent.flatMap(({ time }) => time ?? []).slice(-CHANGES_OF_PROOF);
  return times.length < CHANGES_OF_PROOF
    ? Infinity
    : (times[times.length - 1] - times[0]) / (times.length - 1);
}

export function checkChurn({ network, findings }: NetworkContext): void {
  const { instances } = network.exchange;
  const busy = instances
    .all()
    .filter(
      (history) => intervalOf(history) <= THRESHOLDS.churnInterval && network.has(history.system.systemId),
    )
    .sort((a, b) => a.system.level - b.system.level || b.count - a.count);
  const areMostBusy = 2 * new Set(busy.map(({ system }) => system.systemId)).size > network.routers.size;
  const told = new Set<string>();
  let changing = 0;
  for (const [place, history] of busy.slice(0, MOST_EXAMINED).entries()) {
    const { lspId, count, recent } = history;
    const lsps = recent.flatMap((instance) => instances.decode(instance) ?? []);
    const nodes = lsps.map((lsp) => new Node(nodeIdOf(lspId), [lsp]));
    const facts = nodes.map((node) => factsOf(node));
    const steps = facts.slice(1).map((after, i) => changesBetween(facts[i], after));
    const restless = [...groupBy(steps.flat(), String)].flatMap(([what, times]) =>
      times.length >= CHANGES_OF_PROOF ? what : [],
    );
    // A prefix that comes and goes in one LSP does so too in those of the routers that leak it.
    const news = restless.filter((what) => !/^(?:prefix|locator) /.test(what) || !told.has(what));
    for (const what of news) told.add(what);

    const last = lsps[lsps.length - 1];
    const { record } = last;
    const interval = intervalOf(history);
    const comeAndGo = distinct(nodes.flatMap(({ adjacencies }) => adjacencies.map(({ to }) => to))).filter(
      (to) =>
        nodes.filter((node, i) => i > 0 && node.lists(to) !== nodes[i - 1].lists(to)).length >=
        THRESHOLDS.flaps,
    );
    const about: Subject[] = [
      { kind: 'lsp', lspId, level: history.system.level },
      ...comeAndGo.map((to) => between(lspId, to)),
    ];
    const latest = recent[recent.length - 1].time ?? network.time;
    const report = (what: string, severity?: 'note'): void => {
      const times = { first: latest - interval, last: latest, count: 2 };
      const [message, over] = ending(
        network,
        times,
        `LSP ${nameOf(lspId, network.shown)} keeps being regenerated; ${what}`,
        // While routers join or restart, LSPs come in a burst.
        THRESHOLDS.outage,
      );
      const evidence = [`It was regenerated ${count} times, lately every ${seconds(interval)}`];
      findings.add(churn, message, { ...inRecord(record, 20), count, severity, evidence, about, ...over });
    };
    const isIdle = steps.slice(-CHANGES_OF_PROOF).every((step) => step.length === 0);
    const isLast = news.length > 0 && ++changing === MOST_CHANGING;
    const others = isLast ? busy.length - 1 - place : 0;
    if (news.length > 0)
      report(
        `what keeps changing or flapping is ${withNames(someOf(news), network.shown)}` +
          (others > 0 ? ` (not examined: ${counted(others, 'more busy LSP')})` : ''),
      );
    else if (isIdle && !lsps.slice(-CHANGES_OF_PROOF).every((lsp) => isSameContent(lsp, last)))
      report('only the order or packing of its TLVs changes');
    else if (isIdle && interval * THRESHOLDS.refreshes < record.lifetime)
      report('nothing in it changes', areMostBusy ? 'note' : undefined);
    if (isLast) break;
  }
}
