/** Links and prefixes across the database. */
import { rule } from '../../../../dissectors/core/rule.js';
import {
  attributesOf,
  isAnnouncedUnreachable,
  MAX_PATH_METRIC,
  type Reach,
} from '../../../network/model/adverts.js';
import { islandsOf } from '../../../network/model/islands.js';
import type { Node } from '../../../network/model/node.js';
import { announcementText } from '../../../routing/longest-match.js';
import { groupBy, someOf } from '../../../util/collections.js';
import { at } from '../../findings.js';
import type { Context } from '../context.js';
import { checkTwoWay } from './two-way.js';

const multiPartConflict = rule({
  name: 'multi-part-conflict',
  severity: 'warning',
  summary:
    'The parts of one link, prefix or locator give different metrics. A note if a prefix is only repeated.',
  reference: 'RFC 9885 §5',
  advice: 'Receivers that join the parts take the first metric, and others the lowest. Advertise one.',
});

const aboveMaxMetric = rule({
  name: 'prefix-above-max-metric',
  severity: 'warning',
  summary:
    'A prefix has a metric above 0xFE000000, so SPF does not consider it. A note if it seems to serve another purpose.',
  reference: 'RFC 5305 §4, RFC 5308 §2',
  advice: 'Advertise or redistribute it with a lower metric.',
});

const announcedUnreachable = rule({
  name: 'prefix-unreachable',
  severity: 'note',
  summary: 'A router announces that a prefix is unreachable, as under a summary that would hide the loss.',
  reference: 'RFC 9929 §3.2',
  advice:
    'The announcement is right if the owner of the prefix has failed or is in maintenance. Look at that router.',
  partOf: aboveMaxMetric.name,
});

const duplicateHostname = rule({
  name: 'duplicate-hostname',
  severity: 'warning',
  summary: 'Two system IDs have one hostname.',
  reference: 'RFC 5301 §3',
  advice: 'Routing is not affected, but the names do not tell them apart. Rename one.',
});

function checkRouted({ network, scope, findings }: Context, node: Node, reach: Reach): void {
  if (reach.metric <= MAX_PATH_METRIC) return;
  if (isAnnouncedUnreachable(reach)) {
    const text = announcementText(reach.prefix, attributesOf(reach)?.unreachablePlanned);
    return void findings.add(announcedUnreachable, `${network.name(node.id)} ${text}`, at(reach));
  }
  const isRouted = network.origins.alike(scope, reach).some((held) => held.reach.metric <= MAX_PATH_METRIC);
  // With sub-TLVs it has another purpose.
  const severity =
    isRouted || (reach.subTlvs.length > 0 && !reach.prefix.endsWith('/0')) ? 'note' : undefined;
  const message = `${reach.prefix} has metric ${reach.metric}, above the maximum of ${MAX_PATH_METRIC}; nobody routes it to ${network.name(node.id)}`;
  findings.add(aboveMaxMetric, message, { ...at(reach), severity });
}

export function checkLinks(context: Context): void {
  const { network, scope, routers, findings } = context;
  for (const node of routers)
    for (const reach of [...node.prefixes, ...node.locators]) checkRouted(context, node, reach);
  for (const node of scope.nodes.values()) {
    checkTwoWay(context, node);
    for (const advert of [...node.links, ...node.prefixes, ...node.locators]) {
      const other = advert.laterParts?.find(
        (part) => part.metric !== advert.metric && part.kind !== 'attributes',
      );
      const subject = other && ('to' in advert ? `The link to ${network.name(advert.to)}` : advert.prefix);
      // A prefix that is both connected and redistributed comes twice, with nothing to join.
      const isRepetition = other && !('to' in other) && other.subTlvs.length === 0;
      if (other)
        findings.add(
          multiPartConflict,
          `${subject} has metric ${advert.metric} in one part and ${other.metric} in another`,
          { ...at(other), severity: isRepetition ? 'note' : undefined },
        );
    }
  }
  const named = groupBy(routers, (node) => network.hostnames.get(node.systemId)?.toLowerCase());
  const shared = [...named].flatMap(([name, nodes]) =>
    name !== undefined && nodes.length > 1 ? [nodes] : [],
  );
  // The processes of one router have its name, and no link between them.
  const islands = shared.length > 0 ? islandsOf(scope) : undefined;
  for (const namesakes of shared.flatMap((nodes) => [
    ...groupBy(nodes, (node) => node.links.length > 0 && islands?.get(node)).values(),
  ])) {
    if (namesakes.length < 2) continue;
    findings.add(
      duplicateHostname,
      `${network.hostnames.get(namesakes[0].systemId)} is the hostname of ${someOf(namesakes.map((node) => node.systemId))}`,
      at(namesakes[1].place),
    );
  }
}
