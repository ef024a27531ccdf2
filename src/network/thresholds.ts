/** How much evidence is enough. docs/thresholds.md is generated from this table. */

const TABLE = {
  sameFrame: [
    0.03,
    's',
    'A PDU that repeats sooner is a second copy of the frame, or answers another hello.',
  ],
  stuckHellos: [
    3,
    'hellos',
    'A handshake takes two hellos from each end. After this many without progress, it is stuck.',
  ],
  flooding: [
    12,
    's',
    'An LSP reaches every router in this time, even if it is lost once. CSNPs come every 10 s.',
  ],
  lasting: [15, 's', 'A stuck handshake, or a difference between two databases, is proven after this time.'],
  outage: [
    20,
    's',
    'Routes that a failed link or a new setting took away are lost after this time. A restart is over sooner.',
  ],
  election: [20, 's', 'The routers of a LAN agree on its DIS in this time, or within their hold time.'],
  recent: [
    30,
    's',
    'A sign of a flooding fault must be this recent. Clocks of captures may differ by as much.',
  ],
  convergence: [
    35,
    's',
    'Some routers wait 30 s before they generate an LSP, and a usual hold time is 30 s.',
  ],
  over: [
    60,
    's',
    'A fault that kept coming back is over after this time, or after three of its intervals. LSP churn is over after `outage`.',
  ],
  retransmissions: [
    4,
    'times',
    'An LSP that is sent this often, 2.5 s or more apart, is not lost by chance.',
  ],
  listings: [3, 'SNPs', 'This many SNPs, 4 s or more apart, prove what a database holds.'],
  flaps: [3, 'times', 'Something that fails this often flaps. A restart and a link failure are only two.'],
  flapWindow: [1800, 's', 'Failures that lie further apart are not counted as one fault.'],
  churnInterval: [60, 's', 'An LSP churns if its last six instances came at this mean interval or faster.'],
  refreshes: [
    30,
    'times',
    'An unchanged LSP that is sent more often within its lifetime is sent for no reason.',
  ],
  ageSlack: [
    30,
    's',
    'Routers count a lifetime down a little apart. A purge this near to its end is an expiry.',
  ],
  smallLsp: [512, 'bytes', 'Every link carries an LSP of this size, so the MTU explains no smaller loss.'],
  settled: [
    65,
    's',
    'With `--wait`, a network in which nothing has changed for this time is judged as it is.',
  ],
  forwarding: [
    2,
    's',
    'Packets may disagree with the database for this long before and after an LSP changes.',
  ],
  flight: [
    0.5,
    's',
    'A capture must go on for this long after a packet, to show that the packet did not come.',
  ],
  droppedPackets: [3, 'packets', 'Fewer drops are ordinary loss, if other packets get past the router.'],
  droppedShare: [33, '%', 'So is a smaller share of a flow, unless its last packets are all dropped.'],
  recovered: [10, 's', 'A traffic fault between sound packets is over once they have gone on for this long.'],
} as const;

export const THRESHOLD_ROWS = Object.entries(TABLE).map(([name, [value, unit, reason]]) => ({
  name,
  value,
  unit,
  reason,
}));

export const THRESHOLDS = Object.fromEntries(
  THRESHOLD_ROWS.map(({ name, value }) => [name, value]),
) as Record<keyof typeof TABLE, number>;

/** Whether something that happened `count` times from `first` to `last` has stopped by `now`. */
export function isOver(
  { first, last, count }: Record<'first' | 'last' | 'count', number>,
  now: number,
  least = THRESHOLDS.over,
): boolean {
  return now - last > Math.max(least, (3 * (last - first)) / Math.max(1, count - 1));
}
