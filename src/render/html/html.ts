/** One HTML file that needs nothing from outside. */
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { counted } from '../../../dissectors/core/text.js';
import type { DecodeSettings } from '../../capture/settings.js';
import type { LiveVerdict } from '../../check/wait.js';
import { MIB } from '../../io/text-file.js';
import type { TrafficDocument } from '../../library/traffic.js';
import type { NetworkEvent } from '../../network/history/events.js';
import type { Network } from '../../network/model/network.js';
import { someOf } from '../../util/collections.js';
import { markup } from '../../util/escape.js';
import { isClean, verdictLine } from '../terminal/findings.js';
import { MOST_BYTES, MOST_PACKETS, type PacketStore } from './packet-store.js';
import { PAYLOAD_ID } from './payload.js';
import { notice, Sections } from './sections.js';

export interface Report {
  files: readonly string[];
  network: Network;
  verdict: LiveVerdict;
  traffic: TrafficDocument;
  events: Iterable<NetworkEvent>;
  store: PacketStore;
  settings: DecodeSettings;
}

/** The build puts the page's script and styles beside the bundle. */
function asset(name: string): string {
  return readFileSync(new URL(name, import.meta.url), 'utf8');
}

const PANES = `<noscript><p class="notice">The packet panes need JavaScript. Some CI servers block it: download the file and open it.</p></noscript>
<div class="toolbar"><input id="filter" type="search" aria-label="Filter" spellcheck="false" autocomplete="off"
 placeholder="Press / to filter: a word, or a display filter such as isis.srv6_end_sid.sid == fc00::/16"><span id="status" role="status">Loading</span></div>
<div class="panes"><div id="list" role="listbox" aria-label="Packets" tabindex="0"></div>
<div id="tree" role="tree" aria-label="Fields" tabindex="0"></div><div id="hex" role="group" aria-label="Bytes" tabindex="0"></div></div>
<p class="quiet">Tab moves between the panes, and the arrow keys within one. The address bar links to what is selected.</p>`;

/** `shortfall` says what the picture lacks, as the page does. */
export async function reportHtml({
  files,
  network,
  verdict,
  traffic,
  events,
  store,
  settings,
}: Report): Promise<{ html: string; shortfall: string | undefined }> {
  const sections = new Sections(network, store);
  const limits = `A report holds ${MOST_PACKETS} PDUs or ${MOST_BYTES / MIB} MiB; the other sections cover the whole capture.`;
  const leftOut =
    store.leftOut > 0
      ? notice(
          `The first ${counted(store.count, 'PDU')} are here, and the last ${store.leftOut} are left out. ${limits}`,
        )
      : '';
  const parts = [
    ['findings', 'Findings', sections.findings(verdict)],
    ['topology', 'Topology', await sections.topology(verdict)],
    ['sids', 'SIDs', sections.sids()],
    ...(traffic.flows.length > 0 ? [['flows', 'Flows', sections.flows(traffic)]] : []),
    ['timeline', 'Timeline', sections.timeline(events)],
    ['packets', 'Packets', leftOut + PANES],
  ];
  const script = asset('page.js');
  const policy = `default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-${createHash('sha256').update(script).digest('base64')}'`;
  const names = markup(someOf(files));
  const html = `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
<title>${isClean(verdict) ? 'Passed' : verdict.passed ? 'Broken' : 'Failed'}: ${names}</title><style>${asset('page.css')}</style></head>
<body><header><strong>isis-dissect</strong><nav>${parts.map(([id, title]) => `<a href="#${id}">${title}</a>`).join('')}</nav>
<button id="theme" type="button" hidden></button></header>
<main><h1 class="${isClean(verdict) ? 'passed' : 'failed'}">${markup(verdictLine(verdict))}</h1><p class="quiet">${names}</p>
${parts.map(([id, title, body]) => `<section id="${id}"><h2>${title}</h2>\n${body}</section>`).join('\n')}</main>
<script id="${PAYLOAD_ID}" type="application/octet-stream">${store.encode(network, settings, verdict.findings)}</script>
<script>${script}</script></body></html>`;
  return { html, shortfall: sections.shortfall };
}
