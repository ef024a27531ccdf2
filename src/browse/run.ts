/** Puts the browser on the terminal. */
import { setImmediate } from 'node:timers/promises';
import { decodingOf } from '../capture/settings.js';
import type { Palette } from '../render/terminal/style.js';
import { Browser, type Host } from './browser.js';
import { Capture } from './data/capture.js';
import { Intake, type IntakeOptions } from './data/intake.js';
import { judgeOnThread } from './data/judging-thread.js';
import { dispatch } from './dispatch.js';
import { GROUPS } from './keys.js';
import type { Input } from './terminal/input.js';
import { openKeyboard, Terminal } from './terminal/terminal.js';
import { screenOf } from './view/screen.js';

/** What changes by itself is drawn this often at most. */
const FRAME_MS = 100;
/** An input that cannot be read at all fails before the screen is taken. A silent pipe is not waited for longer. */
const PATIENCE_MS = 300;

export interface Setting extends Omit<IntakeOptions, 'judge'> {
  palette: Palette;
  filter: string;
  outputAt: Host['outputAt'];
}

/** Resolves when the user leaves, or when the input has failed with nothing to show. */
export async function browse({ palette, filter, outputAt, ...reading }: Setting): Promise<Intake> {
  const capture = new Capture(decodingOf(reading.settings), reading.numeric);
  const intake = new Intake(capture, { ...reading, judge: judgeOnThread });
  let quit: Host['quit'] = () => undefined;
  const ended = new Promise<unknown>((resolve) => (quit = resolve));
  let [isOpen, drawnAt] = [false, 0];
  let taken = Promise.resolve();
  let due: NodeJS.Timeout | undefined;

  function draw(): void {
    clearTimeout(due);
    due = undefined;
    try {
      const { width, height } = terminal.size;
      terminal.draw(screenOf(browser, width, height));
    } catch (error) {
      quit(error);
    }
    drawnAt = performance.now();
    if (browser.isBusy) changed();
  }

  async function take(inputs: Input[]): Promise<void> {
    for (const input of inputs) {
      const key = input.kind === 'key' && input.key;
      if (key === 'Ctrl-Z') terminal.suspend();
      else if (key === 'Ctrl-L') terminal.refresh();
      else dispatch(browser, input);
      // A short search ends before a key that was typed ahead can stop it.
      if (browser.task) await setImmediate();
    }
    draw();
  }

  function open(): void {
    if (isOpen) return;
    isOpen = true;
    terminal.open();
  }

  function changed(): void {
    if (capture.size === 0 && !intake.isReading && intake.failures.length > 0) quit();
    else if (isOpen) due ??= setTimeout(draw, Math.max(0, drawnAt + FRAME_MS - performance.now()));
    else if (capture.size > 0) open();
  }

  const terminal = new Terminal(openKeyboard(), palette, {
    exposed: draw,
    input: (inputs) => void (taken = taken.then(() => take(inputs)).catch(quit)),
  });
  const host: Host = { changed, copy: (text) => terminal.copy(text), outputAt, quit };
  const browser = new Browser(capture, intake, host, GROUPS);
  browser.selection.filter(filter);
  const patience = setTimeout(open, PATIENCE_MS);
  intake.read(browser).catch(quit);

  const error = await ended;
  clearTimeout(patience);
  terminal.release();
  if (error) throw error as Error;
  return intake;
}
