/** What the keys do that take more than a step in a pane. */
import { statSync } from 'node:fs';
import { homedir } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import { hexText } from '../../dissectors/core/text.js';
import { isLsp, subjectOf } from '../../dissectors/pdu/record.js';
import { blankSecrets } from '../../dissectors/pdu/secrets.js';
import { FilterError } from '../filter/tokens.js';
import { naming, UserError } from '../io/errors.js';
import { summaryOf } from '../panes/packets.js';
import type { Browser } from './browser.js';
import { ownerOf } from './data/owners.js';
import { filterText, type Term, termsFor } from './data/row-filter.js';
import { savePackets } from './data/save.js';
import type { Remark } from './prompt.js';
import { type Finder, type Opened, textFinder } from './selection.js';

/** How often saving looks whether the list is complete. */
const WAIT_MS = 50;

/** A UserError is shown on the last line. */
function opened({ selection }: Browser): Opened {
  if (!selection.current) throw new UserError('No packet is selected');
  return selection.current;
}

/** In the list, a packet stands for its LSP or its sender. */
function selectedTerms(browser: Browser): Term[] {
  const { record } = opened(browser).packet;
  const { outline, row } = browser.selection;
  if (row && browser.focus !== browser.panes.list) return termsFor(record, outline, outline.selected);
  const value = subjectOf(record);
  return value === undefined ? [] : [{ name: 'lspId' in record ? 'isis.lsp_id' : 'isis.source_id', value }];
}

export function filterOnValue(browser: Browser, narrows: boolean): void {
  const { selection, histories } = browser;
  const test = filterText(selectedTerms(browser));
  if (!test) throw new UserError(`No filter can test ${selection.row?.label ?? 'this packet'}`);
  const { index } = opened(browser);
  const keeps = narrows && selection.listing.query?.kind === 'filter';
  const text = keeps ? `(${selection.filterText}) && ${test}` : test;
  try {
    selection.filter(text);
  } catch (error) {
    throw error instanceof FilterError ? new UserError(error.message) : error;
  }
  histories.filter.push(text);
  selection.open(index);
}

export function copy(browser: Browser): void {
  const { selection, focus, panes } = browser;
  const { capture, row } = selection;
  const { packet } = opened(browser);
  let text: string;
  if (!row || (focus !== panes.tree && focus !== panes.bytes)) {
    text = summaryOf(packet, capture.hostnames).cells.filter(Boolean).join('  ');
  } else if (focus === panes.bytes) {
    const shown = blankSecrets(packet.bytes, capture.decoding.showSecrets ? [] : packet.secrets);
    text = hexText(shown, row.offset, row.end - row.offset);
  } else {
    const [term, ...more] = selectedTerms(browser);
    text = typeof term?.value === 'string' && more.length === 0 ? term.value : row.value;
  }
  browser.copy(text);
}

export function seek(browser: Browser, finder: Finder, step: 1 | -1, failure: string): void {
  const { selection } = browser;
  opened(browser);
  browser.start('Searching', true, async (signal, onProgress) => {
    const spot = await selection.seek(finder, step, signal, onProgress);
    if (signal.aborted) return;
    if (!spot) throw new UserError(failure);
    selection.show(spot);
    if (spot.row >= 0) browser.focusOn(browser.panes.tree);
  });
}

export function searchAgain(browser: Browser, step: 1 | -1, text = browser.histories.search.at(-1)): void {
  if (text === undefined) return search(browser);
  seek(browser, textFinder(browser.selection.capture, text), step, `Not found: ${text}`);
}

export function search(browser: Browser): void {
  opened(browser);
  browser.ask({
    label: 'Search',
    hint: 'text in a field or in the list; n and N find the next and previous match',
    history: browser.histories.search,
    accept: (text) => void (text && searchAgain(browser, 1, text)),
  });
}

export function goToFrame(browser: Browser): void {
  const { selection } = browser;
  const { file } = opened(browser).packet.record;
  browser.ask({
    label: 'Frame',
    accept(text): Remark | undefined {
      if (!/^\s*\d+\s*$/.test(text)) return { text: 'Give a frame number', isProblem: true };
      selection.jump(selection.capture.archive.near(file, Number(text)) ?? 0);
      if (opened(browser).packet.record.frame !== Number(text))
        browser.say(`No PDU in frame ${Number(text)}`);
      return undefined;
    },
  });
}

export function goToOwner(browser: Browser): void {
  const { selection, intake } = browser;
  const target = ownerOf(selection.capture, intake.judgement?.holdings, opened(browser), selection.outline);
  if (typeof target === 'string') throw new UserError(target);
  browser.jump(target.index, target.offset);
}

export function goToPrevious(browser: Browser): void {
  const { index, packet } = opened(browser);
  if (!isLsp(packet.record)) throw new UserError('Select an LSP first');
  const previous = browser.selection.capture.lsps.previous(index, packet.record);
  if (previous === undefined) throw new UserError('This is the first instance in the capture');
  browser.jump(previous);
}

function goToFinding(browser: Browser): void {
  const { intake, selection, panes } = browser;
  if (intake.isTooLarge) return intake.judgeWithoutBound();
  const { finding } = panes.findings;
  if (!finding) return;
  const index = selection.capture.indexOf(finding);
  if (index === undefined) throw new UserError('No single frame shows this finding');
  browser.jump(index, finding.offset ?? 0);
}

export function enter(browser: Browser): void {
  const { focus, panes, selection } = browser;
  if (focus === panes.findings) goToFinding(browser);
  else if (focus === panes.help) browser.escape();
  else if (focus === panes.list) browser.focusOn(panes.tree);
  else if (focus === panes.tree) selection.outline.toggle();
}

export function save(browser: Browser): void {
  const { intake } = browser;
  const { capture, listing } = browser.selection;
  opened(browser);
  let toReplace: string | undefined;
  browser.ask({
    label: 'Save as',
    hint: 'a file for the listed packets: pcapng, unless it ends in .pcap',
    accept(text): Remark | undefined {
      const path = text.trim().replace(/^~(?=\/)/, homedir());
      let stats;
      try {
        stats = statSync(path, { throwIfNoEntry: false });
      } catch (error) {
        throw naming(path, error);
      }
      if (path === '' || path === '-' || stats?.isFile() === false) throw new UserError('Name a plain file');
      const out = browser.host.outputAt(path);
      if (stats && toReplace !== path) {
        toReplace = path;
        return { text: 'This file exists: Enter again replaces it', isProblem: true };
      }
      browser.start('Saving', false, async (_, onProgress) => {
        while (listing.progress < 1 || (intake.isReading && !intake.isLive)) await setTimeout(WAIT_MS);
        browser.say(await savePackets(capture, listing, path, out, onProgress));
      });
      return undefined;
    },
  });
}
