/** The topology in Graphviz's language, and as SVG laid out by Graphviz. */
import { counted } from '../../dissectors/core/text.js';
import { markup } from '../util/escape.js';
import {
  ALARM_INK,
  type Drawing,
  FADED_INK,
  FILLS,
  INK,
  type Line,
  PATH_INK,
  type Shape,
} from './drawing.js';

/** Past these, the layout takes minutes and the picture cannot be read. */
export const MOST_DRAWN = { shapes: 200, lines: 400 };

/** The widest common sans-serif, so that labels also fit in whatever font stands in for it. */
const FONT = 'DejaVu Sans';

/** Inside an HTML-like label, where Graphviz still expands `\N` and its kin. */
function text(value: string): string {
  return markup(value).replaceAll('\\', '\\\\') || ' ';
}

function shapeStatement(
  { key, id, title, lines, look, overload, onPath }: Shape,
  hrefOf?: (id: string) => string | undefined,
): string {
  const border = onPath ? PATH_INK : overload ? ALARM_INK : look === 'faded' ? FADED_INK : INK;
  const href = hrefOf?.(id);
  const attributes = [
    `label=<<b>${text(title)}</b>${lines.map((line) => `<br/><font point-size="10">${text(line)}</font>`).join('')}>`,
    `tooltip="${id}"`,
    `fillcolor="${FILLS[look]}"`,
    `color="${border}"`,
    id.length > 14 && 'shape=ellipse margin=0.04',
    look === 'faded' && `style="filled,rounded,dashed" fontcolor="${FADED_INK}"`,
    (onPath || overload) && 'penwidth=2.5',
    href && `URL="${markup(href)}"`,
  ];
  return `  ${key} [${attributes.filter(Boolean).join(' ')}];`;
}

function lineStatement({ from, to, lines, faded, onPath }: Line): string {
  const ink = onPath ? PATH_INK : faded ? FADED_INK : undefined;
  const attributes = [
    `label=<${lines.map((line) => ` ${text(line)} `).join('<br/>')}>`,
    ink && `color="${ink}" fontcolor="${ink}"`,
    onPath && 'penwidth=3',
    faded && 'style=dashed',
  ];
  return `  ${from} -- ${to} [${attributes.filter(Boolean).join(' ')}];`;
}

/** `hrefOf` gives the link of a router or LAN, by its ID. */
export function dotOf({ shapes, lines }: Drawing, hrefOf?: (id: string) => string | undefined): string {
  return [
    'graph topology {',
    '  graph [rankdir=LR nodesep=0.5 ranksep=0.35 pad=0.2];',
    `  node [shape=box style="filled,rounded" fontname="${FONT}" fontsize=13 fontcolor="#111827" margin="0.16,0.1"];`,
    `  edge [fontname="${FONT}" fontsize=10 color="${INK}" fontcolor="${INK}"];`,
    ...shapes.map((shape) => shapeStatement(shape, hrefOf)),
    ...lines.map(lineStatement),
    '}',
  ].join('\n');
}

export function whyTooLarge({ shapes, lines }: Drawing): string | undefined {
  if (shapes.length <= MOST_DRAWN.shapes && lines.length <= MOST_DRAWN.lines) return undefined;
  return `the network has ${counted(shapes.length, 'node')} and ${counted(lines.length, 'link')}, and a picture may have ${MOST_DRAWN.shapes} and ${MOST_DRAWN.lines}`;
}

/** Returns the `<svg>` element alone. Graphviz, as WebAssembly, is loaded only here. */
export async function svgOf(dot: string): Promise<string> {
  const { instance } = await import('@viz-js/viz');
  const svg = (await instance()).renderString(dot, { format: 'svg' });
  return svg
    .slice(svg.indexOf('<svg'))
    .replaceAll(`font-family="${FONT}"`, `font-family="${FONT}, Verdana, sans-serif"`)
    .replace(/<!--.*?-->\n|<title>.*?<\/title>\n/g, '')
    .trimEnd();
}
