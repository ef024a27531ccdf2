/** The flows of `traffic`, for a person to read. */
import { counted } from '../../../dissectors/core/text.js';
import type { Output } from '../../io/output.js';
import type { FlowFacts, PathFacts } from '../../library/traffic.js';
import { icmpName } from '../../traffic/outcome.js';
import { printable } from '../../util/escape.js';
import { routerOf } from './findings.js';
import { hanging, type Style } from './style.js';

const PLANES = { srv6: 'SRv6', crh: 'CRH', 'sr-mpls': 'SR-MPLS' };

export function planeText({ dataPlane }: Pick<FlowFacts, 'dataPlane'>): string {
  return PLANES[dataPlane];
}

export function endsText({ source, destination }: Pick<FlowFacts, 'source' | 'destination'>): string {
  return `${source ?? '?'} > ${destination ?? '?'}`;
}

/** A round that is made three times or more is told once. */
function routersText(names: readonly string[]): string {
  for (let start = 0; start < names.length; start++) {
    const size = names.indexOf(names[start], start + 1) - start;
    if (size <= 0) continue;
    let end = start + size;
    while (end < names.length && names[end] === names[end - size]) end++;
    const rounds = Math.floor((end - start) / size);
    if (rounds < 3) continue;
    const round = `(${names.slice(start, start + size).join(' > ')}) ${rounds} times`;
    return [...names.slice(0, start), round, ...names.slice(start + rounds * size)].join(' > ');
  }
  return names.join(' > ');
}

function outcomeText({ outcome, drop, lastSeen }: PathFacts): string {
  if (drop)
    return `dropped${drop.router ? ` at ${routerOf(drop.router)}` : ''}${drop.reason === 'icmp-error' ? '' : `: ${drop.message}`}`;
  if (outcome === 'delivered') return 'delivered';
  return lastSeen.interface === null ? 'not seen further' : `not seen after ${lastSeen.interface}`;
}

export function pathText(path: PathFacts): string {
  const { routers, packets, icmpError } = path;
  return (
    `${routersText(routers.map(routerOf)) || 'between routers that sent no hello'}: ${counted(packets, 'packet')}, ${outcomeText(path)}` +
    (icmpError
      ? `; ICMPv6 ${icmpName(icmpError.type)} from ${icmpError.source} in frame ${icmpError.frame}`
      : '')
  );
}

export function printFlows(out: Output, { palette, width }: Style, flows: readonly FlowFacts[]): void {
  const line = (label: string, text: string, paint?: (text: string) => string, lead = ''): void => {
    const start = `  ${label.padEnd(10)}${lead}`;
    out.line(hanging(start, start.length, printable(text), width, paint));
  };
  for (const flow of flows) {
    const { id, headEnd, packets, segments, paths, rules } = flow;
    if (id > 1) out.newline();
    const title = `Flow ${id}  `;
    const text = `${endsText(flow)}  ${planeText(flow)}, ${counted(packets, 'packet')}`;
    out.line(hanging(palette.bold(title), title.length, text, width, palette.key));
    line('Head-end', headEnd ? routerOf(headEnd) : 'not known');
    const column = Math.max(...segments.map(({ sid }) => String(sid).length)) + 2;
    for (const [i, { sid, meaning, standing }] of segments.entries()) {
      const paint = standing === 'unknown' || standing === 'withdrawn' ? palette.error : palette.good;
      line(i === 0 ? 'Segments' : '', meaning, paint, String(sid).padEnd(column));
    }
    for (const [i, path] of paths.entries())
      line(i > 0 ? '' : paths.length > 1 ? 'Paths' : 'Path', pathText(path), path.drop && palette.error);
    if (rules.length > 0) line('Findings', `${rules.join(', ')}; see check`, palette.warning);
  }
}
