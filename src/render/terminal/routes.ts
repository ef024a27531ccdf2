/** Route tables and paths. */
import { counted } from '../../../dissectors/core/text.js';
import type { Output } from '../../io/output.js';
import type { RouterRef } from '../../network/model/network.js';
import { behaviorText, type SidFacts, sidPhrase, sidText } from '../../network/model/sids.js';
import type { NoBackup, RepairSegment } from '../../routing/failures/backups.js';
import { announcementText } from '../../routing/longest-match.js';
import type { TableRoute } from '../../routing/route-table.js';
import type { Coverage, RoutesDocument, TableDocument } from '../../library/routes.js';
import type { Leg } from '../../routing/paths/trace.js';
import { someOf } from '../../util/collections.js';
import { printable } from '../../util/escape.js';
import { routerOf } from './findings.js';
import { hanging, type Style } from './style.js';
import { printTable } from './table.js';

type Preamble = Pick<RoutesDocument, 'algorithm' | 'without' | 'elections' | 'gaps'> & {
  warnings?: string[];
};

const KIND_REMARKS = {
  prefix: '',
  locator: ' (locator)',
  default: ' (attached)',
  'without-sid': ' (no SID)',
};

const UNPROTECTED: Partial<Record<NoBackup, string>> = {
  'next-hop-is-destination': 'ending at the next hop',
  'no-path': 'with no other path',
  'no-sid': 'lacking SIDs',
  msd: 'over an MSD',
};
const PROTECTED = { link: 'Link', node: 'Node', srlg: 'SRLG' };
const MOST_ON_PATH = 8;

export function say(out: Output, style: Style, text: string, paint?: (text: string) => string): void {
  out.line(hanging('', 2, printable(text), style.width, paint));
}

export function printPreamble(
  out: Output,
  style: Style,
  { algorithm, without, elections, gaps, warnings = [] }: Preamble,
): void {
  const { warning } = style.palette;
  for (const gap of gaps) say(out, style, `Incomplete database: ${gap}.`, warning);
  for (const text of warnings) say(out, style, `Warning: ${text}.`, warning);
  if (without.length > 0) say(out, style, `Without ${someOf(without, Infinity)}.`);
  for (const { scope, winner, losers } of elections) {
    const beaten =
      losers.length > 0
        ? `, over ${someOf(losers.map((each) => `${routerOf(each)} (${each.priority})`))}`
        : '';
    if (winner)
      say(
        out,
        style,
        `Algorithm ${algorithm} in ${scope}: ${winner.definition}. ${routerOf(winner)} wins with priority ${winner.priority}${beaten}.`,
      );
    else say(out, style, `Nobody defines algorithm ${algorithm} in ${scope}.`, warning);
  }
  if (gaps.length + warnings.length + without.length + elections.length > 0) out.newline();
}

function printRouteTable(out: Output, style: Style, { routes }: TableDocument): void {
  const hasLevels = routes.some((route) => route.level !== routes[0].level);
  const hasTopologies = routes.some((route) => route.mtId !== 0);
  const names = (routers: readonly RouterRef[], most: number): string =>
    routers.length === 1
      ? routerOf(routers[0])
      : routers.length <= most
        ? routers.map(routerOf).join(', ')
        : someOf(routers.map(routerOf), most);
  const rows = routes.map(({ prefix, metric, nextHops, level, mtId, kind, advertisers }) => [
    prefix,
    metric,
    nextHops.length === 0 ? 'local' : names(nextHops, Infinity),
    hasLevels ? level : '',
    hasTopologies ? mtId : '',
    names(advertisers, 4) + KIND_REMARKS[kind],
  ]);
  printTable(out, style, { head: ['Prefix', 'Metric', 'Next hops', 'Level', 'MT', 'Advertised by'], rows });
}

function segmentText(segment: RepairSegment): string {
  return `${segment.sid} (${[segment, segment.neighbor ?? []].flat().map(routerOf).join('>')})`;
}

function backupLines({ backup, reason }: TableRoute): string[] {
  if (!backup) return [`no backup: ${reason}`];
  const { without, metric, nextHops, path, segments, labels = [] } = backup;
  const names = path.map(routerOf);
  if (names.length > MOST_ON_PATH) names.splice(MOST_ON_PATH - 3, names.length - MOST_ON_PATH + 1, '...');
  const others = nextHops.length > 1 ? `, or by ${nextHops.slice(1).map(routerOf).join(', ')}` : '';
  const last = labels.length > segments.length ? `, then ${labels[labels.length - 1]}` : '';
  return [
    `without ${someOf(without)}: metric ${metric} by ${names.join(' > ')}${others}`,
    ...(segments.length > 0 ? [`repair ${segments.map(segmentText).join(', ')}${last}`] : []),
  ];
}

function printBackups(out: Output, style: Style, routes: readonly TableRoute[]): void {
  for (const route of routes) {
    const { prefix, metric, nextHops, backup, noBackup } = route;
    if (noBackup === 'local') continue;
    const primary = printable(`metric ${metric} by ${nextHops.map(routerOf).join(', ')}`);
    out.line(hanging(`${style.palette.bold(prefix)}  `, prefix.length + 2, primary, style.width));
    for (const line of backupLines(route))
      out.line(hanging('  ', 2, printable(line), style.width, backup ? undefined : style.palette.warning));
  }
}

function coverageText({ protect, routes, protected: covered, unprotected }: Coverage): string {
  const share = routes > 0 ? ` (${Math.floor((100 * covered) / routes)}%)` : '';
  const lacking = Object.entries(unprotected).map(
    ([why, count]) => `${count} ${UNPROTECTED[why as NoBackup]}`,
  );
  return `${PROTECTED[protect]} protection covers ${covered} of ${counted(routes, 'remote route')}${share}${lacking.length > 0 ? `; ${someOf(lacking)}` : ''}.`;
}

function sidCell(sid: SidFacts | undefined): string {
  return sid ? `${sidText(sid)} ${behaviorText(sid)}`.trim() : '';
}

function ownership({ to, owner, sid, locator, neighbor }: Leg): string | undefined {
  if (!owner) return undefined;
  const towards = neighbor ? ` to ${routerOf(neighbor)}` : '';
  if (sid)
    return `${sidPhrase(sid)} of ${routerOf(owner)}${behaviorText(sid) ? `: ${behaviorText(sid)}` : ''}${towards}${locator ? `, in locator ${locator}` : ''}.`;
  if (!locator) return `${to} is not an advertised SID; ${routerOf(owner)} reads it.`;
  return `${to} is ${to === locator ? 'a' : `no advertised SID; it lies in`} locator ${to === locator ? '' : `${locator} `}of ${routerOf(owner)}.`;
}

function printLeg(out: Output, style: Style, leg: Leg, hasLevels: boolean): void {
  const { from, to, algorithm, metric, prefix, paths, morePaths, reachable, reasons } = leg;
  const subject = `${routerOf(from)} to ${to}, algorithm ${algorithm}`;
  const route = prefix && prefix !== to ? ` by ${prefix}` : '';
  const outcome = reachable
    ? `metric ${metric}${route}, ${morePaths ? 'more than ' : ''}${counted(paths.length, 'path')}`
    : 'no path';
  say(out, style, `${subject}: ${outcome}`, reachable ? style.palette.bold : style.palette.error);
  const owned = ownership(leg);
  if (owned) say(out, style, owned);

  const headings = new Map<number, string>();
  const rows: (string | number)[][] = [];
  paths.forEach(({ hops, outcome: end }, i) => {
    const names =
      printable([from, ...hops].map(routerOf).join(' > ')) + (end === 'delivered' ? '' : ` (${end})`);
    if (hops.length > 0)
      headings.set(rows.length, hanging(`\nPath ${i + 1}: `, 8, names, style.width, style.palette.good));
    for (const hop of hops) {
      rows.push([
        routerOf(hop),
        hop.metric,
        hop.total,
        hasLevels ? hop.level : '',
        hop.viaName ?? '',
        sidCell(hop.linkSid),
        sidCell(hop.nodeSid),
      ]);
    }
  });
  printTable(
    out,
    style,
    { head: ['Hop', 'Metric', 'Total', 'Level', 'LAN', 'Link SID', 'Node SID'], rows },
    headings,
  );
  if (reasons.length > 0 && rows.length > 0) out.newline();
  for (const reason of reasons) out.line(hanging('  - ', 4, printable(reason), style.width));
}

export function printRoutes(out: Output, style: Style, document: RoutesDocument): void {
  const { from, algorithm, routes, coverage } = document;
  printPreamble(out, style, document);
  if ('segments' in document) {
    const { segments, levels } = document;
    segments.forEach((leg, i) => {
      if (segments.length > 1) out.line(style.palette.dim(`${i > 0 ? '\n' : ''}Segment ${i + 1}`));
      printLeg(out, style, leg, levels.length > 1);
    });
    if (!coverage) return;
    out.newline();
    printBackups(out, style, routes);
    if (coverage.routes > 0) out.newline();
  } else {
    if (coverage) printBackups(out, style, routes);
    else printRouteTable(out, style, document);
    if (routes.length > 0) out.newline();
    for (const { prefix, advertiser, planned } of document.unreachable ?? [])
      say(out, style, `${routerOf(advertiser)} ${announcementText(prefix, planned)}.`, style.palette.warning);
    const reasons = document.reasons.map((reason) => `: ${reason}`).join('');
    say(
      out,
      style,
      `${counted(routes.length, 'route')} from ${routerOf(from)} in algorithm ${algorithm}${reasons}.`,
    );
  }
  if (coverage) say(out, style, coverageText(coverage));
}
