/** The rules of RFC 9352 and the drafts that need all of one router's LSP. */
import { flagsText } from '../../../../dissectors/core/bits.js';
import { rule } from '../../../../dissectors/core/rule.js';
import { FIRST_FLEX_ALGORITHM } from '../../../../dissectors/tlv/common.js';
import { crhCapability, srv6Capabilities, srv6EndSid } from '../../../../dissectors/tlvs.js';
import { attributesOf, type Reach } from '../../../network/model/adverts.js';
import type { Node } from '../../../network/model/node.js';
import { sidPhrase } from '../../../network/model/sids.js';
import { at } from '../../findings.js';
import type { Context } from '../context.js';

const withoutEndSid = rule({
  name: 'srv6-locator-without-end-sid',
  severity: 'warning',
  summary: 'A locator that is neither leaked nor a summary has no End SID.',
  reference: 'RFC 9352 §7.2',
  advice:
    'Nobody can steer traffic through this router. Check that IS-IS supports the flavor configured for the locator.',
});

const capabilityMissing = rule({
  name: 'srv6-capability-missing',
  severity: 'warning',
  summary: 'A router has a locator and no SRv6 Capabilities.',
  reference: 'RFC 9352 §2',
  advice:
    'Others may not treat it as an SRv6 router. Some routers send TLV 242 only once they have a router ID.',
});

const crhCapabilityMissing = rule({
  name: 'crh-capability-missing',
  severity: 'warning',
  summary: 'A router has a CRH SID of its own and no CRH capability.',
  reference: 'draft-bonica-lsr-crh-isis-extensions-05 §3',
  advice: 'Others may not send it a Compressed Routing Header. Advertise the capability.',
});

const notInReachability = rule({
  name: 'srv6-locator-not-in-reachability',
  severity: 'warning',
  summary: 'A locator of algorithm 0 or 1 is not also advertised as an IPv6 prefix.',
  reference: 'RFC 9352 §5',
  advice: 'Routers without SRv6 have no route to it. Advertise it in TLV 236 or 237 too.',
});

const wrongTopology = rule({
  name: 'srv6-locator-topology',
  severity: 'warning',
  summary: "A locator is in another topology than the router's IPv6 prefixes.",
  reference: 'RFC 9352 §5, §7.1',
  advice: 'Receivers may install no route to it. Advertise it in the topology that carries IPv6.',
});

const flagsDiffer = rule({
  name: 'srv6-locator-flags-differ',
  severity: 'warning',
  summary: 'A locator and the IPv6 prefix that repeats it have different attribute flags.',
  reference: 'RFC 9352 §6',
  advice: 'Receivers take those of the prefix. Advertise the same on both.',
});

const externalFlag = rule({
  name: 'srv6-locator-external-flag',
  severity: 'error',
  summary: 'The X flag of a locator differs from the external bit of the IPv6 prefix that repeats it.',
  reference: 'RFC 9352 §6',
  advice: "Report it to the sender's vendor.",
});

const withoutAttributes = rule({
  name: 'srv6-locator-without-attributes',
  severity: 'note',
  summary: 'A locator has no Prefix Attribute Flags.',
  reference: 'RFC 9352 §7.1',
  advice: 'It does no harm until the locator is leaked upwards or redistributed.',
});

function checkAgainstPrefix(node: Node, locator: Reach, findings: Context['findings']): void {
  const { prefix, algorithm, mtId } = locator;
  const { prefixes } = node.advertised;
  const twin = node.twinOf(locator);
  if (algorithm < FIRST_FLEX_ALGORITHM && !node.advertisedAs(prefix).some(({ kind }) => kind === 'wide'))
    findings.add(notInReachability, `Locator ${prefix} is not advertised as an IPv6 prefix`, at(locator));
  const ipv6 = twin ? [] : prefixes.filter((reach) => reach.prefix.includes(':'));
  if (ipv6.length > 0 && ipv6.every((reach) => reach.mtId !== mtId)) {
    findings.add(
      wrongTopology,
      `Locator ${prefix} is in topology ${mtId}, and the router's IPv6 prefixes in topology ${ipv6[0].mtId}`,
      at(locator),
    );
  }

  const [own, its] = [attributesOf(locator), twin && attributesOf(twin)];
  if (!own && !twin?.external)
    findings.add(withoutAttributes, `Locator ${prefix} has no attribute flags`, at(locator));
  if (twin && own && own.external !== twin.external) {
    findings.add(
      externalFlag,
      `Locator ${prefix} has X=${Number(own.external)}, and its prefix X=${Number(twin.external)}`,
      at(locator),
    );
  }
  // The X of a prefix is its own bit, not the attribute.
  const [ownText, itsText] = [own, its].map((flags) => flags && flagsText({ ...flags, external: false }));
  if (own && its && ownText !== itsText) {
    findings.add(
      flagsDiffer,
      `Locator ${prefix} has flags [${ownText}], and its prefix [${itsText}]`,
      at(locator),
    );
  }
}

/** Each data plane's SIDs come with a capability. One that is there and unusable has its own finding. */
function checkCapabilities({ network, scope, findings }: Context, node: Node): void {
  const lacks = ({ name }: { name: string }): boolean =>
    !node.advertisedCapabilities.some(({ tlv }) => tlv.name === name);
  const isOwn = (reach: Reach): boolean => !network.origins.isLeaked({ scope, node, reach });
  const locator = lacks(srv6Capabilities)
    ? node.locators.find((reach) => isOwn(reach) && !network.origins.isSummary({ scope, node, reach }))
    : undefined;
  if (locator)
    findings.add(capabilityMissing, `Locator ${locator.prefix} comes with no SRv6 Capabilities`, at(locator));
  const sid = node.sids.find(
    ({ dataPlane, advert }) => dataPlane === 'crh' && (!advert || !('prefix' in advert) || isOwn(advert)),
  );
  if (sid && lacks(crhCapability))
    findings.add(crhCapabilityMissing, `${sidPhrase(sid)} comes with no CRH capability`, at(sid.place));
}

export function checkSrv6Nodes(context: Context): void {
  const { network, scope, routers, findings } = context;
  for (const node of routers) {
    for (const reach of node.locators) {
      const held = { scope, node, reach };
      const hasEndSid = reach.subTlvs.some((tlv) => tlv.name === srv6EndSid.name);
      if (!hasEndSid && !network.origins.isLeaked(held) && !network.origins.isSummary(held))
        findings.add(withoutEndSid, `Locator ${reach.prefix} has no End SID`, at(reach));
      checkAgainstPrefix(node, reach, findings);
    }
    checkCapabilities(context, node);
  }
}
