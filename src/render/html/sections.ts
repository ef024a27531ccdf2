/** The parts of a report that need no script. */
import { counted } from '../../../dissectors/core/text.js';
import type { Verdict } from '../../check/check.js';
import type { Finding } from '../../check/findings.js';
import { routerSids } from '../../library/sids.js';
import type { TrafficDocument } from '../../library/traffic.js';
import type { NetworkEvent } from '../../network/history/events.js';
import type { Network } from '../../network/model/network.js';
import { KIND_NAMES } from '../../routing/failures/losses-text.js';
import type { SinglePoint } from '../../routing/topology.js';
import { topologyDocument } from '../../library/topology.js';
import { markup } from '../../util/escape.js';
import { actorOf, condensedEvents, levelText } from '../terminal/changes.js';
import { drawingOf } from '../graph/drawing.js';
import { pictureOf } from '../graph/svg.js';
import { detailsOf, frameText, routerOf } from '../terminal/findings.js';
import { endsText, pathText, planeText } from '../terminal/flows.js';
import { clockText } from '../../../dissectors/pdu/headline.js';
import { routerSummary, SID_COLUMNS, sidRows } from '../terminal/sids.js';
import type { PacketStore } from './packet-store.js';

export const MOST_ROWS = 5000;

function link(text: string, href: string | undefined): string {
  return href === undefined || text === '' ? markup(text) : `<a href="${markup(href)}">${markup(text)}</a>`;
}

export function notice(text: string): string {
  return `<p class="notice">${markup(text)}</p>`;
}

interface Rows {
  /** As many as a report holds. */
  first: string[];
  total: number;
}

function rowsOf<T>(items: Iterable<T>, render: (item: T) => string): Rows {
  const rows: Rows = { first: [], total: 0 };
  for (const item of items) if (rows.total++ < MOST_ROWS) rows.first.push(render(item));
  return rows;
}

function limited({ first, total }: Rows, wrap: (html: string) => string, command: string): string {
  const rest =
    total > MOST_ROWS
      ? notice(`The first ${MOST_ROWS} of ${total} rows are here. isis-dissect ${command} lists all.`)
      : '';
  return rest + wrap(first.join('\n'));
}

function table(head: readonly string[], rows: Rows, command: string): string {
  if (rows.total === 0) return '<p class="quiet">None.</p>';
  const heading = head.map((name) => `<th scope="col">${name}</th>`).join('');
  return limited(
    rows,
    (body) =>
      `<div class="scroll" tabindex="0"><table><thead><tr>${heading}</tr></thead><tbody>${body}</tbody></table></div>`,
    command,
  );
}

function row(cells: readonly string[]): string {
  return `<tr>${cells.map((cell) => `<td>${cell}</td>`).join('')}</tr>`;
}

function singlePoints(points: readonly SinglePoint[]): string {
  if (points.length === 0)
    return '<p class="quiet">No single failure cuts off another router, in algorithm 0.</p>';
  const rows = rowsOf(points, ({ kind, name, cutsOff }) =>
    row([`${KIND_NAMES[kind]} ${markup(name)}`, counted(cutsOff, 'router')]),
  );
  return (
    `<p class="quiet">These cut other routers off when they fail, in algorithm 0.</p>` +
    table(['Single point of failure', 'Cuts off'], rows, 'failures')
  );
}

export class Sections {
  /** What the picture lacks, once it has been drawn. */
  shortfall: string | undefined;

  constructor(
    private readonly network: Network,
    private readonly store: PacketStore,
  ) {}

  findings({ findings }: Verdict): string {
    const [notes, others] = [true, false].map((isNote) =>
      findings.filter(({ severity }) => (severity === 'note') === isNote),
    );
    const list = (some: readonly Finding[]): string =>
      limited(
        rowsOf(some, (each) => this.finding(each)),
        (items) => `<ul class="findings">${items}</ul>`,
        'check --notes',
      );
    return (
      (others.length > 0 ? list(others) : '<p class="quiet">No errors or warnings.</p>') +
      (notes.length > 0
        ? `<details><summary>${counted(notes.length, 'note')}</summary>${list(notes)}</details>`
        : '')
    );
  }

  async topology({ findings }: Verdict): Promise<string> {
    const topology = topologyDocument(this.network, {}, findings);
    const drawing = drawingOf(topology);
    if (drawing.shapes.length === 0) return '<p class="quiet">The capture has no LSP to draw.</p>';
    const { svg, shortfall } = await pictureOf(drawing, (id) => this.hrefOfNode(id));
    this.shortfall = shortfall;
    const said = shortfall ? notice(`${shortfall[0].toUpperCase()}${shortfall.slice(1)}.`) : '';
    const points = singlePoints(topology.singlePoints);
    if (svg === undefined) return said + points;
    const gaps = topology.gaps.map((gap) => notice(`Incomplete database: ${gap}.`)).join('');
    return `${gaps}${said}<div class="picture">${svg}</div>${points}`;
  }

  sids(): string {
    const rows = [...this.network.routers.values()].flatMap((presences) => {
      const router = routerSids(this.network, presences);
      const own = sidRows(router).map(({ cells, source }) =>
        row(cells.map((cell, i) => link(String(cell), i === 1 ? this.store.hrefOf(source) : undefined))),
      );
      const name = link(routerOf(router), this.hrefOfNode(router.systemId));
      return own.length === 0
        ? []
        : [
            `<tr><th scope="rowgroup" colspan="${SID_COLUMNS.length}">${name} <span class="quiet">${markup(routerSummary(router))}</span></th></tr>`,
            ...own,
          ];
    });
    return table(SID_COLUMNS, rowsOf(rows, String), 'sids');
  }

  flows({ flows, unlistedPackets }: TrafficDocument): string {
    const lines = (texts: readonly string[]): string => texts.map((text) => markup(text)).join('<br>');
    const rows = rowsOf(flows, (flow) =>
      row([
        String(flow.id),
        lines([endsText(flow), `${planeText(flow)}, ${counted(flow.packets, 'packet')}`]),
        flow.headEnd ? link(routerOf(flow.headEnd), this.hrefOfNode(flow.headEnd.systemId)) : '',
        lines(flow.segments.map(({ sid, meaning }) => `${sid} (${meaning})`)),
        flow.rules.map((rule) => link(rule, '#findings')).join('<br>'),
        lines(flow.paths.map(pathText)),
      ]),
    );
    const rest =
      unlistedPackets > 0
        ? notice(`${counted(unlistedPackets, 'packet')} of further flows are left out.`)
        : '';
    return rest + table(['Flow', 'Packets', 'Head-end', 'Segments', 'Findings', 'Paths'], rows, 'traffic');
  }

  timeline(events: Iterable<NetworkEvent>): string {
    const rows = rowsOf(condensedEvents(events), (event) =>
      row([
        clockText(event.time),
        link(String(event.frame ?? ''), this.store.hrefOf(event)),
        levelText(event),
        markup(actorOf(event)),
        markup(event.message),
      ]),
    );
    return table(['Time (UTC)', 'Frame', 'Level', 'Router', 'Event'], rows, 'events');
  }

  private finding(finding: Finding): string {
    const { severity, rule, message, advice, count, expectation, reference, systemId } = finding;
    const place = [
      expectation ? markup(`${expectation.file}:${expectation.line}`) : '',
      link(frameText(finding), this.store.hrefOf(finding)),
      count > 1 ? `seen ${count} times` : '',
      expectation ? '' : markup(reference),
    ];
    const details = [...detailsOf(finding), ['Fix:', advice]].map(
      ([label, text]) => `${label && `<dt>${label}</dt>`}<dd>${markup(text)}</dd>`,
    );
    return `<li class="${severity}"><p><b class="severity">${severity}</b> <code>${rule}</code> ${link(routerOf(finding), this.hrefOfNode(systemId ?? ''))}</p>
<p class="message">${markup(message)}</p><dl>${details.join('')}</dl><p class="quiet">${place.filter(Boolean).join(' · ')}</p></li>`;
  }

  /** `id` is a system ID or a pseudonode ID. */
  private hrefOfNode(id: string): string | undefined {
    const nodeId = id.length > 14 ? id : `${id}.00`;
    const place = this.network.scopes.findLast((scope) => scope.nodes.has(nodeId))?.nodes.get(nodeId)?.place;
    return (
      place &&
      this.store.hrefOf({ frame: place.lsp.record.frame, file: place.lsp.record.file, offset: place.offset })
    );
  }
}
