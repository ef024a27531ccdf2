/** Links that only one end lists: a router that has left, a change under way, or an end that is at fault. */
import { nodeIdOf } from '../../../../dissectors/core/ids.js';
import { rule } from '../../../../dissectors/core/rule.js';
import { lanIdOf } from '../../../network/links/hello.js';
import { THRESHOLDS } from '../../../network/thresholds.js';
import { isTimed } from '../../losses/lasting.js';
import { prefixesOf } from '../../losses/text.js';
import { between, type Subject } from '../../subjects.js';
import { arrivalOf } from '../../../network/flooding/instances.js';
import { domainKey } from '../../../network/database/domain.js';
import type { Link } from '../../../network/model/adverts.js';
import { inTopology } from '../../../network/model/families.js';
import type { Network } from '../../../network/model/network.js';
import type { Node } from '../../../network/model/node.js';
import { hasLeft, type Scope } from '../../../network/model/scopes.js';
import { distinct, someOf } from '../../../util/collections.js';
import { at } from '../../findings.js';
import type { Context } from '../context.js';

export const oneWayLink = rule({
  name: 'one-way-link',
  severity: 'warning',
  summary:
    'A router lists a neighbor whose LSP does not list it back. A note if the capture ends during the change, or the router is back under another system ID.',
  reference: 'ISO 10589 §7.2.8.2',
  advice:
    'SPF does not use the link. If the capture did not end during a change, look at the adjacency from the other end.',
});

/** Whether the last hellos show the adjacency that a link between two nodes stands for. */
function isUp({ network, scope }: Context, a: Node, b: Node): boolean {
  const lan = [a, b].find((node) => node.isPseudonode)?.id;
  return network
    .between(a.systemId, b.systemId)
    .some(
      ({ state, levels, hellos }) =>
        state === 'up' && levels.includes(scope.level) && hellos.every((hello) => lanIdOf(hello) === lan),
    );
}

const outdated = new WeakMap<Network, Set<string>>();

/** Whether the routers have a newer LSP of it than the capture. */
export function isOutdated(network: Network, scope: Scope, { id }: Node): boolean {
  const ids =
    outdated.get(network) ??
    new Set(network.missing.map((each) => `${domainKey(each)} ${nodeIdOf(each.lspId)}`));
  outdated.set(network, ids);
  return ids.has(`${domainKey(scope)} ${id}`);
}

/** Whether `node` lists `far` alone only because the network is changing, or `node` has moved to the other level. */
export function isPassing(context: Context, node: Node, far: Node): boolean {
  const { network, scope } = context;
  const { flaps } = network.exchange;
  const lastOf = ({ fragments }: Node): number => Math.max(...fragments.map(arrivalOf));
  if (isTimed(network) && network.time - Math.max(lastOf(node), lastOf(far)) < THRESHOLDS.flooding)
    return true;
  if (isOutdated(network, scope, node) || isOutdated(network, scope, far)) return true;
  const dropped = flaps.lastDrop(scope, far.id, node.id);
  if (network.time - (dropped ?? -Infinity) < THRESHOLDS.convergence) return true;
  const isInOtherLevel = network.routers
    .get(node.systemId)
    ?.some((other) => other.scope.level !== scope.level && !hasLeft(other.scope, other.node));
  return (
    isInOtherLevel === true &&
    !isUp(context, node, far) &&
    lastOf(node) < (dropped ?? lastOf(far)) + THRESHOLDS.flooding &&
    hasLeft(scope, node)
  );
}

/** Whether a router that has left is back under another system ID: another has its name, or its router ID. */
function isRenumbered({ scope }: Context, node: Node): boolean {
  const marksOf = ({ hostname, routerIds }: Node): string[] =>
    [hostname ?? [], routerIds.map(({ id }) => id)].flat();
  const own = marksOf(node);
  return (
    hasLeft(scope, node) && scope.routers.some((other) => marksOf(other).some((mark) => own.includes(mark)))
  );
}

/** One finding for a router, however many of its links are not listed back. */
export function checkTwoWay(context: Context, node: Node): void {
  const { network, scope, findings } = context;
  const oneWay: { link: Link; far: Node }[] = [];
  for (const link of node.adjacencies) {
    const far = scope.nodes.get(link.to);
    if (far && !far.lists(node.id, node.isPseudonode ? undefined : link.mtId)) oneWay.push({ link, far });
  }
  if (oneWay.length === 0) return;
  // The pseudonode of a former DIS stays until it expires, with at most that router listing it.
  const isFormer =
    node.isPseudonode &&
    node.adjacencies.every(
      (link) => link.to.startsWith(node.systemId) || oneWay.some((each) => each.link === link),
    ) &&
    !oneWay.some(({ far }) => isUp(context, node, far));
  if (isFormer) return;
  const lasting = isRenumbered(context, node)
    ? []
    : oneWay.filter(({ far }) => !isPassing(context, node, far));
  const told = lasting.length > 0 ? lasting : oneWay;
  const [{ link, far }] = told;
  const name = ({ id, isPseudonode }: Node): string =>
    `${isPseudonode ? 'pseudonode ' : ''}${network.name(id)}`;
  const ends = distinct(told.map((each) => name(each.far)));
  const where = told.every((each) => each.link.mtId === link.mtId) ? inTopology(link.mtId) : '';
  const message = `${name(node).replace(/^pseudonode /, 'Pseudonode ')} lists ${someOf(ends)}${where}, which ${ends.length > 1 ? 'do' : 'does'} not list it back`;
  const isAdjacent = isUp(context, node, far);
  const isCutOff = !node.isPseudonode && hasLeft(scope, node);
  const why = isAdjacent ? ', though their adjacency is up' : isCutOff ? ': it has left or is cut off' : '';
  findings.add(oneWayLink, message + why, {
    ...(isAdjacent ? { ...at(far.place), neighborIds: [node.systemId] } : at(link)),
    severity: lasting.length > 0 ? undefined : 'note',
    lost:
      isCutOff && lasting.length > 0
        ? `Nobody has a level-${scope.level} route to ${prefixesOf(network, [node.systemId])}`
        : undefined,
    about: told.flatMap((each): Subject[] => [
      between(node.id, each.far.id),
      { kind: 'lsp', lspId: `${each.far.id}-00`, level: scope.level },
    ]),
  });
}
