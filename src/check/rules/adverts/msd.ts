/** Maximum SID depths of a router and of its links (RFC 8491). */
import { every, first } from '../../../../dissectors/core/registry.js';
import { rule } from '../../../../dissectors/core/rule.js';
import { ERLD, msdTypeCode } from '../../../../dissectors/tlv/msd.js';
import { draftCapabilities, linkMsd, nodeMsd } from '../../../../dissectors/tlvs.js';
import { type Place, placeOf } from '../../../network/model/adverts.js';
import type { Node } from '../../../network/model/node.js';
import { type Sid, sidPhrase } from '../../../network/model/sids.js';
import { at } from '../../findings.js';
import type { Context } from '../context.js';

const nodeAboveLink = rule({
  name: 'msd-node-above-link',
  severity: 'error',
  summary: 'A Node MSD is higher than the Link MSD of one of its links.',
  reference: 'RFC 8491 §2',
  advice:
    'Controllers may build a SID list that the link cannot carry. Advertise the lowest link value for the node.',
});

const conflict = rule({
  name: 'msd-conflict',
  severity: 'warning',
  summary: 'A router or link gives one MSD type two values.',
  reference: 'RFC 8491 §2, §3',
  advice: 'Different receivers may use different values. Advertise one.',
});

const redundant = rule({
  name: 'msd-link-redundant',
  severity: 'note',
  summary: 'Every link repeats the Node MSD.',
  reference: 'RFC 8491 §4',
  advice: 'The node value alone is enough.',
});

const forbidsBehavior = rule({
  name: 'msd-forbids-behavior',
  severity: 'warning',
  summary:
    "A SID has a behavior or flavor that is impossible with its router's MSD of 0. A note if the router advertises no SRv6 MSD at all.",
  reference: 'RFC 9352 §4',
  advice:
    'Head-ends will not use the SID with an SRH. Advertise the depth that the router has, or drop the flavor.',
});

/** What each SRv6 depth has to be above 0 for, by the behavior's name. */
const NEEDS = [
  {
    msdType: 41,
    limit: 'maxSl',
    section: '4.1',
    behaviors: /^End(?:\.X)?(?: with (?!.*CSID).*)?$/,
    flavors: undefined,
  },
  { msdType: 42, limit: 'maxEndPop', section: '4.2', behaviors: /PSP|USP/, flavors: /PSP|USP/ },
  { msdType: 45, limit: 'maxEndD', section: '4.4', behaviors: /USD|End\.D[TX]/, flavors: /USD/ },
] as const;

interface Depth extends Place {
  msdType: number;
  msdTypeName: string;
  value: number;
}

function depthAt(lsp: Place['lsp'], { offset, msdType, msdTypeName, value }: Omit<Depth, 'lsp'>): Depth {
  return { lsp, offset, msdType, msdTypeName, value };
}

function checkRepeats(depths: readonly Depth[], owner: string, findings: Context['findings']): void {
  for (const depth of depths) {
    const earliest = depths.find((other) => other.msdType === depth.msdType);
    if (earliest?.value !== depth.value)
      findings.add(
        conflict,
        `${depth.msdTypeName} of ${owner} is both ${earliest?.value} and ${depth.value}`,
        at(depth),
      );
  }
}

function hasLinkMsds({ adjacencies }: Node): boolean {
  return adjacencies.some((link) => first(link.subTlvs, linkMsd));
}

function checkNode({ network, findings }: Context, node: Node): void {
  const own = node.capabilities(nodeMsd).flatMap(({ lsp, tlv }) => tlv.msds.map((msd) => depthAt(lsp, msd)));
  checkRepeats(own, 'the router', findings);
  const links = node.adjacencies;
  if (!hasLinkMsds(node)) return;

  const { msds } = node;
  const ofLinks = links.map((link) => {
    const depths = every(link.subTlvs, linkMsd).flatMap((tlv) =>
      tlv.msds.filter(({ msdType }) => msdType !== ERLD).map((msd) => depthAt(placeOf(link, tlv).lsp, msd)),
    );
    const owner = `the link to ${network.name(link.to)}`;
    checkRepeats(depths, owner, findings);
    for (const depth of depths) {
      const ofNode = msds.get(depth.msdType) ?? 0;
      if (ofNode > depth.value)
        findings.add(
          nodeAboveLink,
          `${depth.msdTypeName} is ${ofNode} for the router and ${depth.value} for ${owner}`,
          at(depth),
        );
    }
    return depths;
  });
  if (
    ofLinks.every(
      (depths) => depths.length > 0 && depths.every((depth) => msds.get(depth.msdType) === depth.value),
    )
  ) {
    findings.add(redundant, 'Every link repeats the Node MSD', at(ofLinks[0][0]));
  }
}

function checkBehaviors({ network, scope, findings }: Context, node: Node): void {
  const { msds } = node;
  const limits = node.capabilities(draftCapabilities).at(0)?.tlv.limits;
  if (NEEDS.every(({ msdType }) => msds.get(msdType)) && !limits && !hasLinkMsds(node)) return;
  const hasAny = NEEDS.some(({ msdType }) => msds.has(msdType));
  for (const { msdType, limit, section, behaviors, flavors } of NEEDS) {
    const depthOf = ({ dataPlane, advert }: Sid): number | undefined =>
      dataPlane === 'draft-srv6'
        ? limits?.[limit]
        : (first(advert?.subTlvs ?? [], linkMsd)?.msds.find((msd) => msd.msdType === msdType)?.value ??
          msds.get(msdType));
    // Many routers advertise only some depths, and only a flavor is impossible without its own.
    const isBarred = (sid: Sid): boolean =>
      depthOf(sid) === 0 ||
      (depthOf(sid) === undefined &&
        sid.dataPlane === 'srv6' &&
        flavors?.test(sid.behaviorName ?? '') === true);
    const sid = node.sids.find(
      (each) =>
        isBarred(each) &&
        behaviors.test(each.behaviorName ?? '') &&
        !(
          each.advert &&
          'prefix' in each.advert &&
          network.origins.isLeaked({ scope, node, reach: each.advert })
        ),
    );
    if (!sid) continue;
    const depth = `${msdTypeCode.nameOf(msdType)} is ${depthOf(sid) === 0 ? '0' : 'not advertised, which means 0'}`;
    findings.add(forbidsBehavior, `${sidPhrase(sid)} is ${sid.behaviorName}, but the MSD ${depth}`, {
      ...at(sid.place),
      reference: sid.dataPlane === 'srv6' ? `RFC 9352 §${section}` : draftCapabilities.reference,
      severity: hasAny || depthOf(sid) === 0 ? undefined : 'note',
    });
    if (!hasAny && sid.dataPlane === 'srv6') return;
  }
}

export function checkMsds(context: Context): void {
  for (const node of context.routers) {
    checkNode(context, node);
    checkBehaviors(context, node);
  }
}
