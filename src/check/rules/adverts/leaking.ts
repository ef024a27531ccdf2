/** What a border router has to set, keep and not do when it carries something from one level into the other. */
import { contains, isHostPrefix, prefixLength, toPrefix } from '../../../../dissectors/core/address.js';
import { invalidValue } from '../../../../dissectors/core/generic-rules.js';
import { every, first } from '../../../../dissectors/core/registry.js';
import { rule } from '../../../../dissectors/core/rule.js';
import { prefixSid } from '../../../../dissectors/tlvs.js';
import {
  attributesOf,
  identifiesNode,
  isExternal,
  isLeakedOrExternal,
  placeOf,
  type Reach,
  sourceIdsOf,
} from '../../../network/model/adverts.js';
import { type Held, isAnycast } from '../../../network/model/origins.js';
import { sidPhrase } from '../../../network/model/sids.js';
import { used } from '../../../network/receiver/marks.js';
import { someOf } from '../../../util/collections.js';
import { at } from '../../findings.js';
import type { Node } from '../../../network/model/node.js';
import type { Context } from '../context.js';
import { checkLeakedTlvs, downBit, leakAltered } from './leaked-tlvs.js';

const leakedLocatorFlags = rule({
  name: 'srv6-leaked-locator-flags',
  severity: 'error',
  summary:
    'A leaked locator has lost its A flag, or one that was leaked up or redistributed has no attribute flags.',
  reference: 'RFC 9352 §6, §7.1',
  advice:
    'Other routers treat the border router as its only owner. Report it to the vendor of the border router.',
});

function titleOf({ kind, prefix }: Reach): string {
  return kind === 'locator' ? `Locator ${prefix}` : `Prefix ${prefix}`;
}

/** One border router may leak a summary up, and another leak it down again. */
function summarizes({ scope }: Held, { prefix }: Reach): boolean {
  const [summary, length] = [toPrefix(prefix), prefixLength(prefix)];
  const isCovered = (each: Reach): boolean =>
    !each.down && prefixLength(each.prefix) > length && contains(summary, toPrefix(each.prefix));
  return (
    !isHostPrefix(prefix) &&
    scope.routers.some(({ prefixes, locators }) => prefixes.some(isCovered) || locators.some(isCovered))
  );
}

function checkDownBit({ network, scope, findings }: Context, held: Held): void {
  const { node, reach } = held;
  const isLeaked = attributesOf(reach)?.readvertised === true;
  const hasSid = reach.kind === 'locator' || identifiesNode(reach);
  // In level 2, the R flag of a Prefix-SID will do: what else it stands for is not found in level 1.
  const mayBeLeaked =
    scope.level === 2
      ? isLeakedOrExternal(reach)
      : !reach.down && (isLeaked || hasSid || isHostPrefix(reach.prefix));
  // Between two instances in one level, the bit is set on what is redistributed (RFC 5305 §4.1).
  if (isExternal(reach) && !(isLeaked && network.origins.across(held).length > 0)) return;
  if (!mayBeLeaked) return;
  const across = network.origins.across(held);
  const others = across.filter((each) => each.node.id !== node.id);
  const report = (text: string, isProven: boolean): void =>
    void findings.add(downBit, `${titleOf(reach)} ${text}`, {
      ...at(reach),
      severity: isProven ? undefined : 'warning',
    });
  if (scope.level === 2) {
    const cameDown = others.length > 0 && across.every((each) => each.reach.down);
    if (cameDown && (reach.down || !summarizes(others[0], reach)))
      report(`has the down (D) bit in level 1, and is leaked back up to level 2`, reach.down);
    else if (reach.down) report('has the down (D) bit in level 2', false);
    return;
  }
  const owner =
    others.length === across.length ? others.find((each) => !scope.nodes.has(each.node.id)) : undefined;
  if (
    isLeaked ||
    (owner &&
      // Leaking adds the cost of the way, which a second owner of the address would not.
      (hasSid || reach.metric > owner.reach.metric) &&
      !isAnycast(held) &&
      network.origins.alike(scope, reach).every((each) => network.origins.across(each).length > 0))
  )
    report(
      `is leaked from level 2 without the down (D) bit${owner ? `, as ${network.name(owner.node.id)} has it there` : ''}`,
      isLeaked && owner !== undefined,
    );
}

function checkKept({ scope, findings }: Context, held: Held, source: Held): void {
  const { node, reach } = held;
  const title = titleOf(reach);
  const [own, its] = [attributesOf(reach), attributesOf(source.reach)];
  if (reach.kind === 'locator') {
    if (isAnycast(source) && !isAnycast(held))
      findings.add(
        leakedLocatorFlags,
        `Anycast locator ${reach.prefix} is leaked without its A flag`,
        at(reach),
      );
    else if (scope.level === 2 && !own)
      findings.add(leakedLocatorFlags, `${title} is leaked up without attribute flags`, at(reach));
  }
  const keptIds = sourceIdsOf(reach);
  const lost = [
    its?.node && identifiesNode(source.reach) && !identifiesNode(reach) && !own?.anycast && 'its N flag',
    isExternal(source.reach) && !isExternal(reach) && 'its X flag',
    reach.kind !== 'locator' && its?.anycast && !own?.anycast && 'its A flag',
    own && !own.readvertised && 'the R flag',
    sourceIdsOf(source.reach).some((id) => !keptIds.includes(id)) && 'its source router ID',
  ].filter((text) => typeof text === 'string');
  if (lost.length > 0)
    findings.add(leakAltered, `${title} is leaked without ${someOf(lost)}`, {
      ...at(reach),
      reference: 'RFC 7794 §2',
    });

  if (reach.algorithm !== source.reach.algorithm && reach.kind === source.reach.kind)
    findings.add(
      leakAltered,
      `${title} of algorithm ${source.reach.algorithm} is leaked with algorithm ${reach.algorithm}`,
      {
        ...at(reach),
        reference: reach.kind === 'locator' ? 'RFC 9350 §14.2' : 'RFC 9502 §8',
      },
    );

  if (reach.kind === 'locator' || source.reach.subTlvs.length === 0) return;
  const kept = node.advertisedSidsOf(reach);
  for (const sid of used(source.node.advertisedSidsOf(source.reach))) {
    // A border router that is not in an algorithm must not advertise its SIDs.
    if (!node.algorithms.includes(sid.algorithm)) continue;
    if (
      kept.some(
        (each) =>
          each.dataPlane === sid.dataPlane &&
          each.algorithm === sid.algorithm &&
          (each.index ?? each.sid) === (sid.index ?? sid.sid),
      )
    )
      continue;
    const reference =
      sid.dataPlane === 'crh' ? 'draft-bonica-lsr-crh-isis-extensions-05 §4' : 'RFC 8667 §2.1.2';
    findings.add(leakAltered, `${title} is leaked to level ${scope.level} without its ${sidPhrase(sid)}`, {
      ...at(reach),
      reference,
    });
  }
}

/** The neighbors of a border router must not pop a label that is not its own. */
function checkSidFlags({ findings }: Context, reach: Reach): void {
  for (const sid of every(reach.subTlvs, prefixSid)) {
    const { readvertised, noPhp, explicitNull } = sid.flags;
    const wrong = [!readvertised && 'no R flag', !noPhp && 'no P flag', explicitNull && 'the E flag'].filter(
      (text) => typeof text === 'string',
    );
    if (wrong.length > 0)
      findings.add(leakAltered, `The Prefix-SID of leaked prefix ${reach.prefix} has ${someOf(wrong)}`, {
        ...at(placeOf(reach, sid)),
        reference: 'RFC 8667 §2.1.1.2, §2.1.1.3',
      });
  }
}

/** A border router's own prefix is not leaked, in either level; one from another protocol is. */
function checkOwnSidFlags({ network, findings }: Context, held: Held): void {
  const { node, reach } = held;
  const sid = attributesOf(reach) ? undefined : first(reach.subTlvs, prefixSid);
  if (!sid || sid.flags.readvertised === reach.external) return;
  const isOwn = (each: Held): boolean => each.node.id === node.id && !isLeakedOrExternal(each.reach);
  if (reach.external || network.origins.across(held).some(isOwn))
    findings.add(
      invalidValue,
      `The Prefix-SID of ${reach.external ? 'redistributed' : 'its own'} prefix ${reach.prefix} has ${reach.external ? 'no' : 'the'} R flag`,
      { ...at(placeOf(reach, sid)), reference: 'RFC 8667 §2.1.1.2' },
    );
}

/** A router of the network whose only End SID lies in a locator owns that, though it redistributes a static route for it. */
function isOwnLocator({ sids, adjacencies }: Node, reach: Reach): boolean {
  const own = sids.filter(({ locator, neighborId }) => locator?.algorithm === reach.algorithm && !neighborId);
  return (
    adjacencies.length > 0 && own.length > 0 && own.every(({ locator }) => locator?.prefix === reach.prefix)
  );
}

export function checkLeaking(context: Context): void {
  const { network, scope, routers, findings } = context;
  for (const node of routers) {
    checkLeakedTlvs(context, node);
    const isBorder = network.scopes.length > 1 && (network.routers.get(node.systemId)?.length ?? 0) > 1;
    for (const reach of [...node.locators, ...node.prefixes]) {
      if (!isBorder && !reach.down && reach.subTlvs.length === 0 && reach.kind !== 'locator') continue;
      const held = { scope, node, reach };
      const isRepeat =
        reach.kind !== 'locator' &&
        node.advertisedAs(reach.prefix).some(({ kind, down }) => kind === 'locator' && down === reach.down);
      if (!isRepeat) checkDownBit(context, held);
      const source = isBorder ? network.origins.sourceOf(held) : undefined;
      if (source) checkKept(context, held, source);
      if (source ?? (reach.down || attributesOf(reach)?.readvertised)) checkSidFlags(context, reach);
      else if (isBorder || reach.external) checkOwnSidFlags(context, held);
      if (
        reach.kind === 'locator' &&
        !source &&
        !attributesOf(reach) &&
        node.twinOf(reach)?.external &&
        !isOwnLocator(node, reach)
      )
        findings.add(
          leakedLocatorFlags,
          `Locator ${reach.prefix} is redistributed without attribute flags`,
          at(reach),
        );
    }
  }
}
