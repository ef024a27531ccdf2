/** Adjacencies that keep going down. */
import { rule } from '../../../../dissectors/core/rule.js';
import { counted } from '../../../../dissectors/core/text.js';
import type { Flap } from '../../../network/adjacency/flaps.js';
import { clockTime } from '../../../network/database/domain.js';
import { type HelloState, isAlwaysLate } from '../../../network/links/hello.js';
import { currentHellos } from '../../../network/links/links.js';
import type { Network } from '../../../network/model/network.js';
import { isOver, THRESHOLDS } from '../../../network/thresholds.js';
import { distinct, groupBy, pairKey, someOf } from '../../../util/collections.js';
import type { Evidence } from '../../findings.js';
import { between } from '../../subjects.js';
import type { NetworkContext } from '../context.js';
import { blamerAmong, inHello } from './blame.js';

const holdTimeTooShort = rule({
  name: 'hold-time-too-short',
  severity: 'error',
  summary: 'A router sends its hellos further apart than the hold time that they announce.',
  reference: 'RFC 3719 §2.2',
  advice: 'Make the hold time at least three hello intervals.',
});

const flapping = rule({
  name: 'adjacency-flapping',
  severity: 'warning',
  summary:
    'An adjacency went down, or a DIS lost its role, three times within half an hour. A note once that is over.',
  reference: 'ISO 10589 §8.2, §8.4',
  advice:
    'Each time, the whole level computes its routes again. Look at the link, at BFD, and at the load on both routers.',
});

const HOLDING_TIME_OFFSET = 15;

export function seconds(value: number): string {
  return `${Number(value.toPrecision(value < 10 ? 2 : 3))} s`;
}

/** For a fault that kept coming back: a note that says when it ended, if it has. */
export function ending(
  network: Network,
  times: Parameters<typeof isOver>[0],
  message: string,
  least?: number,
): [string, Evidence] {
  return isOver(times, network.time, least)
    ? [
        `This is over since ${clockTime(times.last)}: ${message}`,
        { severity: 'note', isOver: true, lost: undefined },
      ]
    : [message, {}];
}

function holdTimeHint({ record, intervals }: HelloState, name: string): string | undefined {
  const hold = `hold time of ${name}, ${record.holdingTime} s`;
  const mean = intervals.total / intervals.inTime;
  if (2.5 * mean > record.holdingTime)
    return `the ${hold}, is short for hellos that come every ${seconds(mean)}`;
  return intervals.late >= 2
    ? `hellos were missing for longer than the ${hold}, ${counted(intervals.late, 'time')}`
    : undefined;
}

export function checkHoldTimes({ network, findings }: NetworkContext): void {
  for (const { interfaces, name } of network.links)
    for (const sender of interfaces) {
      const { systemId } = sender;
      const hello = network.has(systemId) && currentHellos(sender).find(isAlwaysLate);
      if (!hello) continue;
      const { late, shortestLate } = hello.intervals;
      const message = `${network.name(systemId)} announces a hold time of ${hello.record.holdingTime} s, but sends a hello only every ${seconds(shortestLate)}`;
      findings.add(holdTimeTooShort, message, {
        ...inHello(hello),
        offset: HOLDING_TIME_OFFSET,
        count: late,
        evidence: [`The adjacency flaps${name ? ` on link ${name}` : ''}, ${counted(late, 'time')} so far`],
        about: interfaces.map((other) => between(systemId, other.systemId)),
      });
    }
}

/** A router that follows a new DIS drops the old pseudonode, though no adjacency went down. */
function reportHandovers({ network, findings }: NetworkContext, witnesses: readonly Flap[]): void {
  const rivalsOf = ({ neighborId, successors }: Flap): string[] => distinct([neighborId, ...successors]);
  for (const alike of groupBy(witnesses, (flap) => rivalsOf(flap).sort().join()).values()) {
    const [flap] = alike;
    const { neighborId, handovers, first, last, proof } = flap;
    const rivals = rivalsOf(flap);
    const [message, over] = ending(
      network,
      flap,
      `The DIS of a LAN flaps between ${someOf(rivals.map((id) => network.name(id)))}`,
    );
    findings.add(flapping, message, {
      ...proof,
      offset: 0,
      count: handovers,
      systemId: neighborId,
      neighborIds: rivals.slice(1),
      evidence: [`${network.name(neighborId)} lost the role ${handovers} times in ${seconds(last - first)}`],
      about: [between(rivals[0], rivals[1])],
      affects: alike.flatMap(({ systemId }) => rivals.map((id) => between(systemId, id))),
      ...over,
    });
  }
}

export function checkFlaps(context: NetworkContext): void {
  const { network, findings } = context;
  const witnesses = network.exchange.flaps.seen
    .filter(({ proof, systemId }) => proof && network.has(systemId))
    .sort((a, b) => b.count - a.count);
  const isHandover = ({ count, handovers }: Flap): boolean =>
    count - handovers < THRESHOLDS.flaps && handovers > 0;
  const pairs = [
    ...groupBy(
      witnesses.filter((flap) => !isHandover(flap)),
      (flap) => pairKey(flap.systemId, flap.neighborId),
    ).values(),
  ];
  const blame = blamerAmong(
    network,
    pairs.map(([flap]) => [flap.systemId, flap.neighborId]),
  );
  for (const alike of pairs) {
    const [flap] = alike;
    const { count, first, last, proof } = flap;
    const pair = [flap.systemId, flap.neighborId];
    const seen = network.between(pair[0], pair[1]);
    const adjacency = seen.find(({ link }) =>
      alike.some(({ sender }) => sender && link.points.includes(sender.point)),
    );
    const hints = (adjacency ? [adjacency] : seen).flatMap(({ hellos }) =>
      hellos.flatMap(({ sender: { systemId } }, i) => {
        const text = holdTimeHint(hellos[i], network.name(systemId));
        return text ? { systemId, text } : [];
      }),
    );
    const systemId = blame(hints.at(0)?.systemId === pair[1] ? pair.toReversed() : pair);
    const [other] = pair.filter((id) => id !== systemId);
    const why = hints.length > 0 ? `: ${hints[0].text}` : '';
    const [message, over] = ending(
      network,
      flap,
      `The adjacency of ${network.name(systemId)} with ${network.name(other)} flaps${why}`,
    );
    findings.add(flapping, message, {
      ...proof,
      offset: 0,
      count,
      systemId,
      neighborIds: [other],
      evidence: [
        `It went down ${count} times in ${seconds(last - first)}${adjacency?.link.name ? `, on link ${adjacency.link.name}` : ''}`,
      ],
      about: [{ kind: 'adjacency', systems: [systemId, other], link: adjacency?.link }],
      alike: 'adjacency',
      ...over,
    });
  }
  reportHandovers(context, witnesses.filter(isHandover));
}
