/** Whose a prefix or locator is, where a border router carries it from one level into the other. */
import { contains, isHostPrefix, prefixLength, toPrefix } from '../../../dissectors/core/address.js';
import { getOrAdd, groupBy } from '../../util/collections.js';
import { attributesOf, isLeakedOrExternal, type Reach, sourceIdsOf } from './adverts.js';
import type { Network, Presence } from './network.js';
import type { Node } from './node.js';
import type { Scope } from './scopes.js';

export interface Held extends Presence {
  reach: Reach;
}

function keyOf({ prefix, kind }: Pick<Reach, 'prefix' | 'kind'>): string {
  return kind === 'locator' ? `locator ${prefix}` : prefix;
}

/** Few routers have a shorter one of their own. */
const USUAL_LOCATOR_LENGTH = 48;

export function isAnycast({ node, reach }: Pick<Held, 'node' | 'reach'>): boolean {
  return attributesOf(node.flagBearer(reach))?.anycast ?? false;
}

function isFlaggedAsLeaked({ node, reach }: Held): boolean {
  return reach.down || isLeakedOrExternal(node.flagBearer(reach));
}

export class Origins {
  private readonly indexes = new Map<Scope, Map<string, Held[]>>();
  private readonly leastHostMetrics = new Map<Node, number>();
  private longestLocator: number | undefined;

  constructor(private readonly network: Network) {}

  /** Every advertisement in a scope of the same prefix, or of the same locator. */
  alike(scope: Scope, reach: Pick<Reach, 'prefix' | 'kind'>): readonly Held[] {
    const index = getOrAdd(this.indexes, scope, () =>
      groupBy(
        scope.routers.flatMap((node) =>
          [...node.prefixes, ...node.locators].map((each) => ({ scope, node, reach: each })),
        ),
        (held) => keyOf(held.reach),
      ),
    );
    return index.get(keyOf(reach)) ?? [];
  }

  /** A border router in its other level. */
  inOtherLevel({ scope, node }: Presence): Presence | undefined {
    const presences = this.network.scopes.length > 1 ? this.network.routers.get(node.systemId) : undefined;
    return presences?.find(
      (each) => each.scope.level !== scope.level && each.scope.instance === scope.instance,
    );
  }

  /** What the routers in a border router's other level advertise of the same prefix, itself included. */
  across(held: Held): readonly Held[] {
    const other = this.inOtherLevel(held);
    return other ? this.alike(other.scope, held.reach) : [];
  }

  /** The advertisement in the other level that this one was made from. Leaking up may leave no flag. */
  sourceOf(held: Held): Held | undefined {
    const { scope, node, reach } = held;
    if (scope.level === 1 && !reach.down) return undefined;
    const sources = this.across(held).filter((each) => !each.reach.down);
    const isOwn = scope.level === 2 && sources.some((each) => each.node.id === node.id);
    return isOwn ? undefined : sources.find((each) => each.node.id !== node.id);
  }

  isLeaked(held: Held): boolean {
    return isFlaggedAsLeaked(held) || this.sourceOf(held) !== undefined;
  }

  /** In level 2, from a border router whose area the capture does not show, and not its router ID. */
  mayBeLeaked({ scope, node, reach }: Held): boolean {
    if (scope.level === 1 || attributesOf(reach) || this.network.routers.get(node.systemId)?.length !== 1)
      return false;
    const address = reach.prefix.split('/')[0];
    // A router that is in level 2 alone cannot be told from one in both, but leaking adds the cost of the way.
    const least = getOrAdd(this.leastHostMetrics, node, () =>
      node.prefixes.reduce(
        (low, { prefix, metric }) => (isHostPrefix(prefix) ? Math.min(low, metric) : low),
        Infinity,
      ),
    );
    return reach.metric > least && !node.routerIds.some(({ id }) => id === address);
  }

  /** The system that first advertised it; undefined if it was leaked from where the capture does not see. */
  ownerOf(held: Held): string | undefined {
    const source = this.sourceOf(held);
    // At most up and then down again, whatever the flags claim.
    const earliest = (source && this.sourceOf(source)) ?? source ?? held;
    const { node, reach } = earliest;
    if (!isFlaggedAsLeaked(earliest)) return node.systemId;
    const id = sourceIdsOf(reach).at(0);
    if (id === undefined) return undefined;
    return [...this.network.routers].find(([, presences]) =>
      presences[0].node.routerIds.some((each) => each.id === id),
    )?.[0];
  }

  /** A locator that stands for longer ones, and so holds no SID of its own. */
  isSummary({ scope, node, reach }: Held): boolean {
    if (reach.subTlvs.some(({ name }) => name.endsWith('-sid'))) return false;
    if (node.sids.some(({ locator }) => locator === reach)) return false;
    const length = prefixLength(reach.prefix);
    const locatorsIn = ({ routers }: Scope): Reach[] => routers.flatMap(({ locators }) => locators);
    this.longestLocator ??= this.network.scopes
      .flatMap(locatorsIn)
      .reduce((most, { prefix }) => Math.max(most, prefixLength(prefix)), 0);
    if (scope.level === 1 && node.fragmentZero?.record.isType === 1) {
      // No border router, so it can only stand for others of its area.
      const isCovered = ({ prefix }: Reach): boolean =>
        prefixLength(prefix) > length && contains(toPrefix(reach.prefix), toPrefix(prefix));
      return length < this.longestLocator && locatorsIn(scope).some(isCovered);
    }
    if (length < this.longestLocator) return true;
    // The capture may not show what it stands for, but several border routers then have the same.
    const hasOwn = node.sids.some(({ locator }) => locator?.algorithm === reach.algorithm);
    const isBare = (other: Held): boolean =>
      other.node !== node && other.node.advertisedSidsOf(other.reach).length === 0;
    return (hasOwn || length < USUAL_LOCATOR_LENGTH) && this.alike(scope, reach).some(isBare);
  }
}
