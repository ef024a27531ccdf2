/** What `--to` takes other than a router: addresses, prefixes, and lists of SRv6 SIDs or labels. */
import { formatAddress, formatPrefix, parsePrefix, type Prefix } from '../../../dissectors/core/address.js';
import { UserError } from '../../io/errors.js';
import type { Network } from '../../network/model/network.js';
import type { SidDirectory } from '../dataplane/directory.js';
import type { SrDomain } from '../dataplane/domain.js';
import { citedDropText } from '../dataplane/drops.js';
import { withLabels, withoutSpecialLabels } from '../dataplane/mpls.js';
import { excessesOf, excessText, referenceOf } from '../dataplane/msd.js';
import type { Clues } from '../dataplane/clues.js';
import type { Packet, Stage } from '../dataplane/packet.js';
import { IN_DESTINATION, type Segment } from '../dataplane/segment.js';
import { compressed, srv6Packet } from '../dataplane/srv6.js';
import { stageOf } from '../dataplane/stages.js';
import { advertsCovering, longestLocator } from '../longest-match.js';
import type { Forwarding } from './forwarding.js';

const LARGEST_LABEL = 0xfffff;

/** A locator that is missing must not pass for a service of the router before it. */
export const AS_WRITTEN: Clues = { shifts: (_, owner) => owner !== undefined };

function isAddress({ bytes, length }: Prefix): boolean {
  return length === 8 * bytes.length;
}

function plainSegment(network: Network, prefix: Prefix): Segment {
  const { node, reach: locator } = longestLocator(network, advertsCovering(network, prefix)).at(0) ?? {};
  const target = isAddress(prefix) ? formatAddress(prefix) : formatPrefix(prefix);
  return {
    sid: target,
    target,
    standing: 'other',
    owner: node?.systemId,
    locator,
    algorithm: locator?.algorithm,
    entry: IN_DESTINATION,
  };
}

/** The packet that carries the segments, or else the places to go to in turn. */
export function parseSegments(directory: SidDirectory, text: string): Packet | Segment[] {
  const { network } = directory;
  const words = text.split(/[,\s]+/).filter(Boolean);
  const isLabel = (word: string): boolean => /^\d{1,7}$/.test(word) && Number(word) <= LARGEST_LABEL;
  if (words.every(isLabel) && withoutSpecialLabels(words.map(Number)).length > 0)
    return withLabels({}, words.map(Number));
  const prefixes = words.map(parsePrefix);
  if (prefixes.length === 0 || !prefixes.every((each) => each !== undefined))
    throw new UserError(
      /[:/]|^[\d.]+$/.test(text) && !/^\d{4}\./.test(text)
        ? `${text} is not an address, a prefix or a list of SIDs`
        : network.whyNotOne(text),
    );
  return prefixes.every((each) => each.family === 6 && isAddress(each))
    ? srv6Packet(compressed(directory, prefixes.map(formatAddress)))
    : prefixes.map((prefix) => plainSegment(network, prefix));
}

/** Why the routers on the way to a segment, or at its end, do not take the packet further. */
export function whyStopped(
  domain: SrDomain,
  forwarding: Forwarding,
  from: string,
  stage: Stage,
  previous: Stage | undefined,
): string[] {
  const { network, directory } = domain;
  const reasons: string[] = [];
  const routers = new Set([from]);
  for (const at of routers) {
    if (forwarding.at(at)?.firstHops.length !== 0) {
      const outcome = domain.route(at, stage);
      if (outcome.kind === 'drop') reasons.push(citedDropText(network, outcome));
      if (outcome.kind === 'forward') for (const { router } of outcome.hops) routers.add(router);
    } else if (stage.packet.dataPlane === 'srv6') {
      // Each owner of an anycast SID has its own behavior and limits.
      const own = stageOf(directory, stage.packet, at, AS_WRITTEN, previous);
      if (own?.segment.owner !== at || own.segment.isLeaked) continue;
      if (own.drop) reasons.push(citedDropText(network, { ...own, reason: own.drop, at }));
      for (const excess of excessesOf(network, at, own.demands))
        if (excess.limit !== undefined)
          reasons.push(`${excessText(network, excess)} (${referenceOf(excess)})`);
    }
  }
  return reasons;
}
