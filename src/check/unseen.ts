/** What the capture could not show, so that a pass on little evidence does not read like one on a whole network. */
import { systemIdOf } from '../../dissectors/core/ids.js';
import { counted } from '../../dissectors/core/text.js';
import type { Network } from '../network/model/network.js';
import { pairKey } from '../util/collections.js';

export function unseenIn(network: Network): string[] {
  const { exchange, scopes, routers, missing } = network;
  if (routers.size === 0) return ['any LSP, so no route, prefix or SID was checked'];
  const absent = new Set([
    ...missing.map(({ lspId }) => systemIdOf(lspId)),
    ...network.systems.filter((id) => !routers.has(id)),
  ]);
  const links = new Map<string, boolean>();
  const { hasHellos } = exchange;
  for (const scope of scopes) {
    const { nodes, routers: present } = scope;
    for (const { systemId, adjacencies } of present) {
      for (const { to } of adjacencies) {
        const far = systemIdOf(to);
        if (!nodes.get(to)?.fragmentZero && !network.isOfOtherArea(scope, far)) absent.add(far);
        if (!hasHellos || far === systemId) continue;
        const key = to.endsWith('.00') ? pairKey(systemId, far) : to;
        links.set(key, links.get(key) === true || network.between(systemId, far).length > 0);
      }
    }
  }
  const unheard = [...links.values()].filter((isHeard) => !isHeard).length;
  return [
    ...(hasHellos ? [] : ['any hello, so no adjacency or flooding was checked']),
    ...(unheard > 0 ? [`the hellos of ${unheard} of ${counted(links.size, 'link')}`] : []),
    ...(absent.size > 0 ? [`LSPs of ${counted(absent.size, 'router')}`] : []),
  ];
}
