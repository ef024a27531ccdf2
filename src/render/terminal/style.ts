/** How wide the output may be, and its colours. */
import type { Severity } from '../../../dissectors/core/record.js';

export interface Colour {
  (text: string): string;
  open: string;
  close: string;
}

export type Palette = Record<Severity | 'dim' | 'bold' | 'tlv' | 'key' | 'good', Colour> & {
  bands: Colour[];
};

export interface Style {
  /** Infinity when the output is no terminal and no width was given: nothing wraps, so grep finds it. */
  width: number;
  palette: Palette;
}

function colour(paint: (text: string) => string): Colour {
  const [open, close] = paint('\0').split('\0');
  return Object.assign((text: string) => text && open + text + close, { open, close });
}

const none: Colour = Object.assign((text: string) => text, { open: '', close: '' });

export const PLAIN: Palette = {
  error: none,
  warning: none,
  note: none,
  dim: none,
  bold: none,
  tlv: none,
  key: none,
  good: none,
  bands: [none],
};

/** chalk is loaded only when colour is wanted. The 16 basic colours follow the terminal's own theme. */
export async function colours(): Promise<Palette> {
  const { Chalk } = await import('chalk');
  const chalk = new Chalk({ level: 1 });
  return {
    error: colour(chalk.red.bold),
    warning: colour(chalk.yellow),
    note: colour(chalk.blue),
    dim: colour(chalk.dim),
    bold: colour(chalk.bold),
    tlv: colour(chalk.cyan),
    key: colour(chalk.green.bold),
    good: colour(chalk.green),
    bands: [chalk.cyan, chalk.green, chalk.magenta, chalk.yellow].map(colour),
  };
}

export interface Wrapping {
  firstWidth?: number;
  /** Break after a comma where possible. */
  atPhrases?: boolean;
  /** For a screen that no line may overrun: how many characters fit in so many columns. A long word is then split. */
  fitting?: (text: string, columns: number) => number;
}

/** Breaks at spaces. A long word is left whole, unless the options say otherwise. */
export function wrap(
  text: string,
  width: number,
  { firstWidth = width, atPhrases, fitting }: Wrapping = {},
): string[] {
  const lines: string[] = [];
  for (let columns = firstWidth; ; columns = width) {
    const room = fitting?.(text, columns) ?? columns;
    if (text.length <= room) break;
    let cut = atPhrases ? text.lastIndexOf(', ', room - 1) + 1 || text.lastIndexOf('  ', room) : -1;
    if (cut <= 0) cut = text.lastIndexOf(' ', Math.max(0, room));
    if (cut <= 0) cut = fitting ? room : text.indexOf(' ', 1);
    if (cut < 0) break;
    lines.push(text.slice(0, cut).trimEnd());
    text = text.slice(cut).trimStart();
  }
  return [...lines, text];
}

/** Wraps `text` after `lead`, which is `indent` columns wide, and lines the rest up under it. */
export function hanging(
  lead: string,
  indent: number,
  text: string,
  width: number,
  paint: (text: string) => string = none,
): string {
  if (indent + text.length <= width) return lead + paint(text);
  return (
    lead +
    wrap(text, width - indent)
      .map((line) => paint(line))
      .join(`\n${' '.repeat(indent)}`)
  );
}
