/** Where each input goes: to the prompt, to a pane, or to the action of its key. */
import { enter } from './actions.js';
import type { Browser } from './browser.js';
import { actionFor } from './keys.js';
import type { Input } from './terminal/input.js';

const WHEEL_STEP = 3;

function press(browser: Browser, key: string): void {
  actionFor(key, Boolean(browser.overlay))?.(browser);
}

function point(browser: Browser, { action, x, y }: Input & { kind: 'mouse' }): void {
  if (browser.prompt) return;
  const shown = browser.overlay || browser.isZoomed ? [browser.focus] : browser.reachable;
  const pane = shown.find((each) => each.covers(x, y));
  if (action !== 'click') return pane?.move(action === 'up' ? -WHEEL_STEP : WHEEL_STEP);
  if (!pane) return y === 0 ? press(browser, '/') : undefined;
  if (pane.click(x, y) && browser.overlay) enter(browser);
  else if (!browser.overlay) browser.focusOn(pane);
}

export function dispatch(browser: Browser, input: Input): void {
  browser.touched();
  const { task, prompt } = browser;
  if (task && !task.stopper) {
    if (input.kind === 'key' && ['q', 'Ctrl-C'].includes(input.key)) browser.quit();
    return;
  }
  task?.stopper?.abort();
  browser.task = undefined;
  try {
    if (input.kind === 'paste') prompt?.insert(input.text);
    else if (input.kind === 'mouse') point(browser, input);
    else if (prompt) browser.prompt = prompt.press(input.key) ? undefined : browser.prompt;
    else if (!task || input.key !== 'Escape') press(browser, input.key);
  } catch (error) {
    browser.failed(error);
  }
}
