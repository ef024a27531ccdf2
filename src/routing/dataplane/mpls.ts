/** Labels, whose meaning depends on the router that reads them (RFC 8660 §2, RFC 8667 §2). */
import { familyOf, formatPrefix, toPrefix } from '../../../dissectors/core/address.js';
import { is } from '../../../dissectors/core/registry.js';
import { prefixSid, srCapabilities } from '../../../dissectors/tlvs.js';
import type { Family } from '../../network/model/families.js';
import type { Node } from '../../network/model/node.js';
import { isBinding, labelFor, type Sid, srgbOf } from '../../network/model/sids.js';
import { losesLabel } from '../../network/receiver/labels.js';
import { distinct } from '../../util/collections.js';
import type { OwnedSid, SidDirectory } from './directory.js';
import type { Clues } from './clues.js';
import type { Packet } from './packet.js';
import { isMirror, leavesDomain, ownerAmong, type Segment } from './segment.js';

/** RFC 3032 §2.1. */
const EXPLICIT_NULL = { 4: 0, 6: 2 };
/** The indicator is followed by a label that is no segment (RFC 6790 §4.2). */
const ENTROPY_INDICATOR = 7;
const FIRST_UNRESERVED = 16;

function isExplicitNull(label: number): boolean {
  return label === EXPLICIT_NULL[4] || label === EXPLICIT_NULL[6];
}

/** From the first label on that is a segment. */
export function withoutSpecialLabels(labels: readonly number[]): readonly number[] {
  let top = 0;
  while (labels[top] < FIRST_UNRESERVED && !isExplicitNull(labels[top]))
    top += labels[top] === ENTROPY_INDICATOR ? 2 : 1;
  return labels.slice(top);
}

export function withLabels({ destination }: Pick<Packet, 'destination'>, labels: readonly number[]): Packet {
  return { dataPlane: labels.length > 0 ? 'sr-mpls' : 'ip', labels, destination };
}

/** It has an SRGB, and the I or V flag for this family is clear (RFC 8667 §3.1). */
export function refusesLabelled(node: Node, family: Family): boolean {
  return node.capabilities(srCapabilities).at(0)?.tlv.flags[`ipv${family}`] === false;
}

/** The prefix `steps` after the first of a binding's range. */
function laterPrefix(first: string, steps: number): string {
  const prefix = toPrefix(first);
  const value = prefix.bytes.reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
  const later = value + (BigInt(steps) << BigInt(8 * prefix.bytes.length - prefix.length));
  const bytes = prefix.bytes.map((_, i) =>
    Number((later >> BigInt(8 * (prefix.bytes.length - 1 - i))) & 255n),
  );
  return formatPrefix({ ...prefix, bytes });
}

/** A leaked SID belongs to the router that has its prefix, and so does one from a mapping server. */
export function numberedSegment(
  directory: SidDirectory,
  number: Segment['sid'],
  { owner: advertiser, sid, withdrawal }: OwnedSid,
  at: string | undefined,
  clues: Clues,
  index?: number,
): Segment {
  const steps = (index ?? 0) - (sid.index ?? 0);
  const prefix = isMirror(sid) ? undefined : sid.prefix;
  const target = prefix && steps > 0 ? laterPrefix(prefix, steps) : prefix;
  const holders = target && !withdrawal ? directory.advertisersOf(target) : undefined;
  return {
    sid: number,
    standing: withdrawal ? 'withdrawn' : 'advertised',
    ...ownerAmong(holders?.owners.length ? holders.owners : [advertiser], at, clues),
    isLeaked: holders?.isLeaked,
    advert: sid,
    withdrawal,
    target,
    algorithm: sid.algorithm,
    mtId: sid.mtId,
    index,
    entry: 0,
  };
}

/** In the SRGB of the reader. Where that is not known, all routers have to agree. */
function indexOf(directory: SidDirectory, label: number, at: string | undefined): number | undefined {
  const indexes = directory.srgbsOf(at).flatMap((srgb) => {
    let passed = 0;
    for (const { label: first = Infinity, size } of srgb) {
      if (label >= first && label < first + size) return passed + label - first;
      passed += size;
    }
    return [];
  });
  return distinct(indexes).length === 1 ? indexes[0] : undefined;
}

function sidOfIndex(directory: SidDirectory, index: number, at: string | undefined): OwnedSid | undefined {
  let all = directory.sidsOf(
    { with: [`index ${index}`, 'any range'] },
    ({ index: first, range = 1 }) => first !== undefined && index >= first && index < first + range,
  );
  all.push(...directory.disregardedSidsOf(index));
  if (all.length < 2) return all.at(0);
  // A capture may hold several networks, each with its own indexes.
  const near = all.filter(({ owner }) => directory.areJoined(owner, at));
  if (near.length > 0) all = near;
  const keepsLabel = ({ owner, sid, withdrawal }: OwnedSid): boolean =>
    !withdrawal &&
    !sid.disregarded &&
    !isBinding(sid) &&
    !directory.network.routers.get(owner)?.some(({ scope }) => losesLabel(scope, sid));
  return all.find(keepsLabel) ?? all[0];
}

/** `previous` is the segment of the label that was above it. */
export function activeLabel(
  directory: SidDirectory,
  label: number,
  at: string | undefined,
  previous: Segment | undefined,
  clues: Clues,
): Segment {
  const plain = { sid: label, entry: 0 };
  if (isExplicitNull(label)) return { ...plain, standing: 'advertised', owner: at, special: 'explicit null' };
  if (previous && (previous.advert ? leavesDomain(previous) : previous.standing !== 'advertised'))
    return { ...plain, standing: 'other' };
  const index = indexOf(directory, label, at);
  const isLocal = (sid: Sid): boolean => sid.index === undefined && sid.label === label;
  const local = at === undefined ? undefined : directory.sidsOf(at, isLocal).at(0);
  if (local) return numberedSegment(directory, label, local, at, clues);
  const global = index === undefined ? undefined : sidOfIndex(directory, index, at);
  if (global?.sid.disregarded && !global.withdrawal) {
    const name = directory.network.name(global.owner);
    return {
      ...plain,
      standing: 'other',
      index,
      special: `a SID of ${name} that receivers ignore (${global.sid.disregarded.rule.name})`,
    };
  }
  if (global) return numberedSegment(directory, label, global, at, clues, index);
  if (index !== undefined) return { ...plain, ...directory.unowned };
  // A label of LDP or RSVP at the top is nobody's service.
  return at === undefined || !previous
    ? { ...plain, standing: 'other' }
    : { ...plain, standing: 'service', owner: at };
}

/**
 * What stands for a global segment on the link to `neighbor`: its label there, an explicit null, or nothing after
 * penultimate hop popping (RFC 8667 §2.1.1.3). Undefined if the neighbor's SRGB cannot hold it (RFC 8660 §2.10.1).
 */
export function labelsFor(
  directory: SidDirectory,
  { index = 0, target, advert }: Pick<Segment, 'index' | 'target' | 'advert'>,
  neighbor: string,
): number[] | undefined {
  const nodes = directory.nodesOf(neighbor);
  const own = nodes.flatMap((node) =>
    node.advertisedAs(target ?? '').flatMap((reach) => node.advertisedSidsOf(reach)),
  );
  const { tlv } = own.find((sid) => sid.index === index && !sid.disregarded) ?? {};
  if (tlv && is(tlv, prefixSid)) {
    if (!tlv.flags.noPhp) return [];
    if (tlv.flags.explicitNull) return [EXPLICIT_NULL[familyOf(target ?? '')]];
  } else if (
    advert &&
    isBinding(advert) &&
    target &&
    directory.advertisersOf(target).owners.includes(neighbor)
  ) {
    return [];
  }
  const label = nodes
    .filter((node) => !target || !refusesLabelled(node, familyOf(target)))
    .map((node) => labelFor(index, srgbOf(node)))
    .find((each) => each !== undefined);
  return label === undefined ? undefined : [label];
}
