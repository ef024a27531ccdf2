/** The browser in process: keys go in as a terminal sends them, and the screen comes out as text. */
import { setImmediate } from 'node:timers/promises';
import { Browser } from '../../src/browse/browser.js';
import { Capture } from '../../src/browse/data/capture.js';
import { Intake } from '../../src/browse/data/intake.js';
import { judge } from '../../src/browse/data/judgement.js';
import { dispatch } from '../../src/browse/dispatch.js';
import { GROUPS } from '../../src/browse/keys.js';
import { InputDecoder } from '../../src/browse/terminal/input.js';
import { screenOf } from '../../src/browse/view/screen.js';
import { CaptureSet } from '../../src/capture/capture-set.js';
import { decodingOf } from '../../src/capture/settings.js';
import { sourceOf } from '../../src/capture/source.js';
import { FileOutput } from '../../src/io/file-output.js';

export const [UP, DOWN, RIGHT, LEFT] = [...'ABCD'].map((letter) => `\x1b[${letter}`);
export const [ESC, ENTER, TAB] = ['\x1b', '\r', '\t'];

const textOf = (line) => line.map(({ text }) => text).join('');

export async function browse(
  inputs,
  { width = 80, height = 24, settings = {}, isLive = false, ...more } = {},
) {
  const capture = new Capture(decodingOf(settings));
  const intake = new Intake(capture, {
    sources: [inputs].flat().map(sourceOf),
    open: (sources) => new CaptureSet(sources),
    judge,
    settings,
    check: { failOn: 'error', ignore: [], expectations: undefined },
    ...more,
  });
  const decoder = new InputDecoder();
  const host = {
    changed() {},
    copy: (text) => (user.clipboard = text),
    outputAt: (path) => new FileOutput(path),
    quit(error) {
      if (error) throw error;
      user.hasLeft = true;
    },
  };
  const browser = new Browser(capture, intake, host, GROUPS);
  const spans = () => screenOf(browser, user.width, user.height).lines;
  const idle = async () => {
    while (browser.isBusy || intake.isJudging) await setImmediate();
  };
  const user = {
    browser,
    width,
    height,
    clipboard: undefined,
    hasLeft: false,
    spans,
    lines: () => spans().map((line) => textOf(line).trimEnd()),
    text: () => user.lines().join('\n'),
    status: () => user.lines().at(-1).trim(),
    frame: () => Number(/[─━] Frame (\d+)/.exec(user.text())?.[1]),
    /** The selected row of the tree, as `label: value`. */
    field() {
      const { x, y, width, height } = browser.panes.tree.box;
      const line = user
        .lines()
        .slice(y, y + height)
        .find((each) => each[0] === '>');
      return line
        ?.slice(x + 2, width)
        .replace(/[▸▾]/, '')
        .trim()
        .replace(/ {2,}/, ': ');
    },
    lit() {
      const lines = spans();
      const { y, height } = browser.panes.bytes.box;
      const isLit = ({ text, tones }) =>
        /^[\da-f*]{2}$/.test(text) && (tones.includes('reverse') || tones.includes('underline'));
      return textOf(
        lines
          .slice(y + 1, y + height)
          .flat()
          .filter(isLit),
      );
    },
    async press(...keys) {
      for (const key of keys) {
        for (const input of [...decoder.push(key), ...decoder.pause()]) {
          spans();
          dispatch(browser, input);
          await idle();
        }
      }
      return user;
    },
    /** Clicks on the last place that shows this text. */
    click(text, button = 0) {
      const y = user.lines().findLastIndex((line) => line.includes(text));
      if (y < 0) throw new Error(`"${text}" is not on the screen:\n${user.text()}`);
      return user.press(`\x1b[<${button};${user.lines()[y].indexOf(text) + 1};${y + 1}M`);
    },
  };
  const read = intake.read(browser);
  if (!isLive) await read.then(idle);
  return user;
}
