/** Every key, with its line of the help. */
import * as actions from './actions.js';
import type { Browser } from './browser.js';
import { filterQuestion } from './filter-question.js';
import { problemFinder } from './selection.js';
import type { KeyHelp } from './view/help.js';

type Action = (browser: Browser) => void;

interface Group extends KeyHelp {
  /** By the names of their keys, with a space between. */
  actions: Record<string, Action>;
  /** They work in the help and the findings too. */
  everywhere?: true;
}

const problem =
  (step: 1 | -1): Action =>
  (browser) =>
    actions.seek(browser, problemFinder(browser.selection.capture), step, 'No listed packet has a problem');

export const GROUPS: Group[] = [
  {
    shown: 'Up Down  k j',
    help: 'move; a click and the wheel work too',
    actions: { 'Up k': ({ focus }) => focus.move(-1), 'Down j': ({ focus }) => focus.move(1) },
    everywhere: true,
  },
  {
    shown: 'PgUp PgDn  g G',
    help: 'a page; the first; the last, and follow a live input',
    actions: {
      'PageUp Ctrl-B': ({ focus }) => focus.page(-1),
      'PageDown Ctrl-F': ({ focus }) => focus.page(1),
      'Ctrl-U': ({ focus }) => focus.page(-0.5),
      'Ctrl-D': ({ focus }) => focus.page(0.5),
      'Home g': ({ focus }) => focus.move(-Infinity),
      'End G': ({ focus }) => focus.move(Infinity),
    },
    everywhere: true,
  },
  {
    shown: 'Left Right  h l',
    help: 'fold and unfold, as Enter and Space do; in the bytes, move',
    actions: {
      'Left h': ({ focus }) => focus.sideways(-1),
      'Right l': ({ focus }) => focus.sideways(1),
      'Enter Space': actions.enter,
    },
    everywhere: true,
  },
  {
    shown: '- +',
    help: 'fold all, unfold all',
    actions: {
      '-': ({ selection }) => selection.outline.setAll(false),
      '+': ({ selection }) => selection.outline.setAll(true),
    },
  },
  {
    shown: 'Tab  z',
    help: 'the next pane; this pane alone',
    actions: {
      Tab: (browser) => browser.turn(1),
      'Shift-Tab': (browser) => browser.turn(-1),
      z: (browser) => (browser.isZoomed = !browser.isZoomed),
    },
  },
  {
    shown: '[ ]',
    help: 'the packet before and after, from any pane',
    actions: { '[': ({ panes }) => panes.list.move(-1), ']': ({ panes }) => panes.list.move(1) },
  },
  { shown: ':', help: 'go to a frame by its number', actions: { ':': actions.goToFrame } },
  {
    shown: '/',
    help: 'the display filter',
    actions: { '/': (browser) => browser.ask(filterQuestion(browser.selection, browser.histories.filter)) },
  },
  {
    shown: '=  &',
    help: "filter on the field's value; add that to the filter",
    actions: {
      '= *': (browser) => actions.filterOnValue(browser, false),
      '&': (browser) => actions.filterOnValue(browser, true),
    },
  },
  {
    shown: 's  n N',
    help: 'search for text; the next and the previous match',
    actions: {
      s: actions.search,
      n: (browser) => actions.searchAgain(browser, 1),
      N: (browser) => actions.searchAgain(browser, -1),
    },
  },
  { shown: 'e E', help: 'the next and the previous problem', actions: { e: problem(1), E: problem(-1) } },
  {
    shown: 'f',
    help: 'the findings of check; Enter goes to the byte',
    actions: { f: (browser) => browser.cover(browser.panes.findings) },
    everywhere: true,
  },
  {
    shown: 'c',
    help: 'what changed in an LSP since its previous instance',
    actions: { c: (browser) => browser.toggleChanges() },
  },
  { shown: 'p', help: 'go to that previous instance', actions: { p: actions.goToPrevious } },
  {
    shown: 'o',
    help: 'go to the LSP that owns a neighbor, SID or prefix',
    actions: { o: actions.goToOwner },
  },
  {
    shown: 'b  Backspace',
    help: 'back from a jump',
    actions: {
      'b Backspace Ctrl-O': (browser) => browser.selection.back() || browser.say('No jump to go back from'),
    },
  },
  {
    shown: 'y',
    help: "copy the field's value, its bytes or the packet's line",
    actions: { y: actions.copy },
  },
  { shown: 'w', help: 'save the listed packets', actions: { w: actions.save } },
  {
    shown: 'Esc',
    help: 'close, stop a search, or clear the filter',
    actions: { Escape: (browser) => browser.escape() },
    everywhere: true,
  },
  {
    shown: '?  q',
    help: 'this help; leave',
    actions: {
      '?': (browser) => browser.cover(browser.panes.help),
      q: (browser) => (browser.overlay ? browser.escape() : browser.quit()),
      'Ctrl-C': (browser) => browser.quit(),
    },
    everywhere: true,
  },
];

export function actionFor(key: string, inOverlay: boolean): Action | undefined {
  const name = key === ' ' ? 'Space' : key;
  return GROUPS.filter(({ everywhere }) => everywhere ?? !inOverlay)
    .flatMap((group) => Object.entries(group.actions))
    .find(([keys]) => keys.split(' ').includes(name))?.[1];
}
