/** The rules of RFC 8401 that take all of a router's BIER sub-TLVs, or those of several routers. */
import { unusableTlv } from '../../../../dissectors/core/generic-rules.js';
import { every, is, type TlvOf } from '../../../../dissectors/core/registry.js';
import { overlapIn } from '../../../../dissectors/tlv/labels.js';
import { bierInfo, bierMpls } from '../../../../dissectors/tlvs.js';
import { type Placed, placeOf } from '../../../network/model/adverts.js';
import type { Held } from '../../../network/model/origins.js';
import { distinct, groupBy, someOf } from '../../../util/collections.js';
import { at } from '../../findings.js';
import type { Context } from '../context.js';

type Info = Held & Placed<TlvOf<typeof bierInfo>>;

function infosIn({ network, scope, routers }: Context): Info[] {
  const infos: Info[] = [];
  for (const node of routers)
    for (const reach of node.prefixes)
      for (const tlv of reach.subTlvs)
        if (is(tlv, bierInfo)) infos.push({ scope, node, reach, tlv, ...placeOf(reach, tlv) });
  return infos.filter((info) => !network.origins.isLeaked(info));
}

export function checkBier(context: Context): void {
  const { network, findings } = context;
  const infos = infosIn(context);
  const report = (message: string, group: Info[], section: string): void =>
    void findings.add(unusableTlv, message, {
      ...at(group[group.length - 1]),
      reference: `RFC 8401 §${section}`,
    });
  for (const own of groupBy(infos, ({ node }) => node).values()) {
    const overlap = overlapIn(
      own
        .flatMap(({ tlv }) => every(tlv.subTlvs, bierMpls))
        .map(({ label, maxSetId }) => ({ label, size: maxSetId + 1 })),
    );
    if (overlap) report(`Its BIER sub-TLVs have label ${overlap}, so receivers ignore them all`, own, '6.2');
  }
  for (const [subdomain, members] of groupBy(infos, ({ tlv }) => tlv.subdomain)) {
    const topologies = distinct(members.map(({ reach }) => reach.mtId));
    if (topologies.length > 1) {
      report(
        `BIER subdomain ${subdomain} is in topologies ${topologies.join(' and ')}, so receivers ignore it`,
        members,
        '5.1',
      );
      continue;
    }
    for (const [id, holders] of groupBy(members, ({ tlv }) => tlv.bfrId)) {
      const names = distinct(holders.map(({ node }) => network.name(node.id)));
      // ID 0 stands for none.
      if (id !== 0 && names.length > 1)
        report(
          `${someOf(names)} have BFR ID ${id} in BIER subdomain ${subdomain}, so it is valid for none`,
          holders,
          '5.2',
        );
    }
  }
}
