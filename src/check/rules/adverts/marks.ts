/** What receivers ignore, and the duties of a sender that take more than one TLV to check. */
import { isHostPrefix } from '../../../../dissectors/core/address.js';
import { invalidValue } from '../../../../dissectors/core/generic-rules.js';
import type { Tlv } from '../../../../dissectors/core/record.js';
import { first } from '../../../../dissectors/core/registry.js';
import * as tlvs from '../../../../dissectors/tlvs.js';
import { attributesOf, isLeakedOrExternal, type Reach } from '../../../network/model/adverts.js';
import { withNames } from '../../../network/model/network.js';
import type { Node } from '../../../network/model/node.js';
import { at } from '../../findings.js';
import type { Context } from '../context.js';
import { checkBier } from './bier.js';
import { checkLinkAttributes } from './link-attributes.js';
import { checkUnsigned } from './unsigned.js';

function checkOwnPrefix({ network, scope, findings }: Context, node: Node, reach: Reach): void {
  if (
    (attributesOf(reach) ?? first(reach.subTlvs, tlvs.prefixSid)?.flags)?.node &&
    !isHostPrefix(reach.prefix)
  ) {
    const message = `${reach.prefix} has the N flag, which receivers ignore on anything but a host prefix`;
    findings.add(invalidValue, message, {
      ...at(reach),
      reference: 'RFC 7794 §2.1, RFC 8667 §2.1.1.2',
      severity: 'note',
    });
  }
  for (const [named, own] of [
    [tlvs.ipv4SourceRouterId, tlvs.teRouterId],
    [tlvs.ipv6SourceRouterId, tlvs.ipv6TeRouterId],
  ] as const) {
    const source = first<Tlv & { routerId: string }>(reach.subTlvs, named)?.routerId;
    const routerId = source && node.all<Tlv & { routerId: string }>(own).at(0)?.tlv.routerId;
    if (
      routerId &&
      routerId !== source &&
      !isLeakedOrExternal(reach) &&
      !network.origins.isLeaked({ scope, node, reach })
    )
      findings.add(
        invalidValue,
        `Its own prefix ${reach.prefix} has source router ID ${source}, not ${routerId}`,
        { ...at(reach), reference: 'RFC 7794 §2.2' },
      );
  }
}

export function checkMarks(context: Context): void {
  const { network, routers, findings } = context;
  checkUnsigned(context);
  checkBier(context);
  for (const node of routers) {
    for (const { rule: fired, message, place, severity, reference } of node.allMarks)
      findings.add(fired, withNames(message, network.shown), { ...at(place), severity, reference });
    checkLinkAttributes(context, node);
    for (const reach of node.prefixes) if (reach.subTlvs.length > 0) checkOwnPrefix(context, node, reach);
    const standard = node.topologies.includes(0)
      ? undefined
      : node.adjacencies.find(({ mtId }) => mtId === 0);
    if (standard)
      findings.add(invalidValue, 'It has links in topology 0, which its TLV 229 does not list', {
        ...at(standard),
        reference: 'RFC 5120 §7.1',
      });
  }
}
