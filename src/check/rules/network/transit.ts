/** Shortest paths that lead through a router or link which cannot forward what they are for. */
import type { Severity } from '../../../../dissectors/core/record.js';
import type { TlvOf } from '../../../../dissectors/core/registry.js';
import { type Rule, rule } from '../../../../dissectors/core/rule.js';
import { srCapabilities } from '../../../../dissectors/tlvs.js';
import { familyOf } from '../../../../dissectors/core/address.js';
import { withNames } from '../../../network/model/network.js';
import type { Node } from '../../../network/model/node.js';
import { isBinding } from '../../../network/model/sids.js';
import { type Break, whyNotCarried } from '../../../routing/paths/breaks.js';
import { type Crossing, crossingsIn } from '../../../routing/paths/crossings.js';
import type { Vertex } from '../../../routing/graph.js';
import { at } from '../../findings.js';
import { hasLasted, isTimed } from '../../losses/lasting.js';
import { between } from '../../subjects.js';
import type { Context } from '../context.js';
import { type Runners, runners } from './planes.js';

const familyNotForwarded = rule({
  name: 'transit-without-family',
  severity: 'warning',
  summary:
    'A shortest path between two routers of a family leads over a router or link that does not have the family. An error once a capture shows it to last.',
  reference: 'RFC 1195 §1.4, §4.5',
  advice:
    'One topology serves all families, so SPF uses it anyway. Enable the family there, or use multi-topology.',
});

const transitWithoutSr = rule({
  name: 'transit-without-sr',
  severity: 'warning',
  summary:
    'A shortest path to a Prefix-SID leads through a router that has no SRGB for the family. A note if there is a mapping server.',
  reference: 'RFC 8660 §2.10.1',
  advice: 'Enable Segment Routing on that router, unless LDP carries the labels across it.',
});

/** One finding for each router at fault. `told` has those that have one already. */
function reportCrossings(
  { network, scope, findings }: Context,
  crossings: readonly Crossing[],
  told: Set<string>,
  { fired, loss, severity }: { fired: Rule; loss: string; severity?: Severity },
): void {
  for (const { from, to, fault } of crossings) {
    const culprit = network.routers.get(fault.culprit)?.[0].node;
    if (!culprit || told.has(fault.culprit)) continue;
    told.add(fault.culprit);
    const message = `${fault.text.replace(/^neither/, 'Neither')}, yet the shortest path from ${from.node.id} to ${to.node.id} leads there`;
    const isNew =
      !isTimed(network) ||
      ![from, to].every(({ node }) => hasLasted(network, scope, node)) ||
      !hasLasted(network, scope, culprit, `${fault.neighbor}.00`);
    findings.add(fired, withNames(message, network.shown), {
      ...at(culprit.place),
      severity:
        severity ??
        ((fault.isDoubtful ?? false) || isNew
          ? 'warning'
          : fired === familyNotForwarded
            ? 'error'
            : undefined),
      lost: loss,
      about: fault.neighbor ? [between(fault.culprit, fault.neighbor)] : [],
      isLoss: true,
    });
  }
}

function checkFamily(context: Context, { family, mtId, routers: members }: Runners, told: Set<string>): void {
  const { network, routing, scope, routers } = context;
  if (network.adjacencies.length === 0 && routers.every((node) => node.families.includes(family))) return;
  const graph = routing.graph(scope, mtId);
  const whyNot = (from: Vertex, to: Vertex): Break | undefined => {
    const { systemId } = to.node;
    if (!to.node.families.includes(family))
      return { text: `${systemId} does not support IPv${family}`, culprit: systemId };
    return whyNotCarried(network, graph, [from, to], family);
  };
  const loss = `IPv${family} traffic on that path is dropped or loops`;
  reportCrossings(context, crossingsIn(graph, members, whyNot), told, {
    fired: familyNotForwarded,
    loss,
  });
}

function checkLabels(context: Context, { family, mtId, routers: members }: Runners, told: Set<string>): void {
  const { routing, scope, routers } = context;
  const srgbOf = (node: Node): TlvOf<typeof srCapabilities> | undefined =>
    node.capabilities(srCapabilities).at(0)?.tlv;
  const hasSid = (node: Node): boolean =>
    node.sids.some(({ kind, prefix = '' }) => kind === 'prefix-sid' && familyOf(prefix) === family);
  const capable = members.filter((node) => srgbOf(node)?.flags[`ipv${family}`]);
  if (capable.length === routers.length || !capable.some(hasSid)) return;
  const whyNot = (_: Vertex, { node }: Vertex): Break | undefined => {
    const srgb = srgbOf(node);
    // A router whose SRGB is void, or that has SIDs without one, has a finding of its own.
    if (srgb ? srgb.flags[`ipv${family}`] : (node.whyWithout(srCapabilities) ?? hasSid(node)))
      return undefined;
    return {
      text: `${node.systemId} has no SRGB${srgb ? ` for IPv${family}` : ', so no Segment Routing'}`,
      culprit: node.systemId,
    };
  };
  reportCrossings(context, crossingsIn(routing.graph(scope, mtId), capable, whyNot), told, {
    fired: transitWithoutSr,
    loss: 'The label path of every Prefix-SID behind it ends there',
    severity: routers.some((node) => node.sids.some(isBinding)) ? 'note' : undefined,
  });
}

export function checkTransit(context: Context): void {
  const withoutSr = new Set<string>();
  for (const plane of runners(context.scope).filter(({ routers }) => routers.length > 1)) {
    checkFamily(context, plane, new Set());
    checkLabels(context, plane, withoutSr);
  }
}
