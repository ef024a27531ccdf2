// The constructed captures of test/fixtures/traffic, as a user runs them.
import { expect, test } from 'vitest';
import { document, run } from '../support/cli.js';

const file = (name) => `test/fixtures/traffic/${name}${name.startsWith('egress') ? '.pcap' : '.pcapng'}.gz`;
const flowsOf = (name) => document(['traffic', file(name), '--json']).flows;
const problemsOf = (name) =>
  document(['check', file(name), '--json', '--fail-on', 'never']).findings.filter(
    ({ severity }) => severity !== 'note',
  );
const named = (...names) => names.map((hostname) => ({ hostname }));
const routeOf = (name, prefix, ...options) =>
  document(['routes', file(name), '--from', 'r1', '--backup', '--json', ...options]).routes.find(
    (each) => each.prefix === prefix,
  );

test.each([
  ['outer-payload-length-short', 'error', 'traffic-malformed', 'r1', /Payload Length is 40 bytes too small/],
  [
    'egress-bounces-own-service-sid',
    'error',
    'traffic-loop',
    'r3',
    /does not process its own SID fc00:0:3:41::/,
  ],
  ['end-x-drops-packets', 'warning', 'traffic-dropped', 'r2', /fc00:0:2:e003:: leads to r3/],
  ['bad-segments-left', 'error', 'traffic-malformed', 'r1', /Segments Left is 5/],
  ['replication-control', 'error', 'traffic-unknown-sid', 'r1', /fc00:0:77::/],
  ['replication-hides-fault', 'error', 'traffic-unknown-sid', 'r1', /fc00:0:77::/],
])('%s has one finding', (name, severity, rule, hostname, message) => {
  expect(problemsOf(name)).toMatchObject([
    { severity, rule, hostname, message: expect.stringMatching(message) },
  ]);
});

test.each([
  ['outer-payload-length-short.ok', 'delivered'],
  ['egress-bounces-own-service-sid.ok', 'delivered'],
  ['end-x-drops-packets.ok', 'delivered'],
  ['anycast', 'delivered'],
  ['identical-packets', 'delivered'],
  ['mpls-php', 'delivered'],
  ['mpls-pw', 'delivered'],
  ['mpls-binding', 'not-seen'],
  ['default', 'not-seen'],
  ['frr-service', 'not-seen'],
  ['summary', 'not-seen'],
])('%s has no finding, and one path that is %s', (name, outcome) => {
  expect(problemsOf(name)).toEqual([]);
  expect(flowsOf(name)).toMatchObject([{ paths: [{ outcome }] }]);
});

test.each([
  ['anycast', [{ segments: named('r6', 'r5') }]],
  [
    'identical-packets',
    [{ packets: 100, paths: [{ packets: 100, routers: named('r1', 'r2', 'r3', 'r4') }] }],
  ],
  [
    'frr-service',
    [{ segments: [{ sid: 'fc00:0:4:2::', hostname: 'r4', standing: 'service', ambiguous: true }] }],
  ],
  [
    'summary',
    [{ segments: [{ sid: 'fc00:0:2::' }, { sid: 'fc00:0:105::', meaning: 'behind fc00:0:100::/40 of r4' }] }],
  ],
  ['mpls-pw', [{ source: '10.9.0.1', destination: '10.9.0.2', packets: 2 }]],
  ['mpls-php', [{ headEnd: { hostname: 'r2' }, paths: [{ routers: named('r2', 'r3', 'r4') }] }]],
  [
    'outer-payload-length-short',
    [{ packets: 5, paths: [{ drop: { router: { hostname: 'r3' }, reason: 'malformed' } }] }],
  ],
  [
    'end-x-drops-packets',
    [{ paths: [{ packets: 5, drop: { router: { hostname: 'r2' }, reason: 'not-forwarded' } }] }],
  ],
  [
    'replication-hides-fault',
    [
      { paths: [{ routers: named('r1', 'r2', 'r3'), outcome: 'delivered' }], rules: [] },
      {
        paths: [{ routers: named('r1', 'r6'), drop: { reason: 'unknown-sid' } }],
        rules: ['traffic-unknown-sid'],
      },
    ],
  ],
])('%s has its flows', (name, flows) => expect(flowsOf(name)).toMatchObject(flows));

test('the text says where and why', () => {
  expect(run(['traffic', file('end-x-drops-packets')]).stdout).toContain(
    'r1 > r2: 5 packets, dropped at r2: its SID',
  );
});

test.each([
  ['backup-mpls-tail-no-sr', '10.0.0.2/32', 'r3 has no SRGB'],
  ['backup-lfa-ipv4-only', 'fc00:0:2::/48', 'r3 does not forward IPv6'],
  ['backup-no-usd', 'fc00:0:2::/48', 'cannot decapsulate without the USD flavor (RFC 8986 §4.16.3)'],
])('%s has no backup for %s', (name, prefix, reason) => {
  expect(routeOf(name, prefix)).toMatchObject({
    backup: null,
    noBackup: 'no-sid',
    reason: expect.stringContaining(reason),
  });
});

test('a prefix without a label still has a backup through a router without Segment Routing', () => {
  expect(routeOf('backup-mpls-tail-no-sr', '10.0.0.3/32').backup).toMatchObject({
    metric: 40,
    labels: [16004],
  });
});

test('--protect srlg avoids the link that shares a group', () => {
  const backupBy = (protect) => routeOf('backup-shares-srlg', '192.0.2.5/32', '--protect', protect).backup;
  expect(backupBy('link')).toMatchObject({ metric: 30, nextHops: named('r3') });
  expect(backupBy('srlg')).toMatchObject({ metric: 50, nextHops: named('r4'), without: ['r1-r2', 'srlg:7'] });
});
