/** The way that a packet took, hop by hop, beside what each router should have done with it. */
import { THRESHOLDS } from '../network/thresholds.js';
import { type Bits, bitsOf, isZero } from '../routing/dataplane/bits.js';
import type { Action, SrDomain } from '../routing/dataplane/domain.js';
import type { Clues } from '../routing/dataplane/clues.js';
import type { Segment } from '../routing/dataplane/segment.js';
import { copiesOf, inTravelOrder } from './copies.js';
import { type FrameSegments, positionIn, segmentsIn } from './frame-segments.js';
import type { Ends } from './headers.js';
import type { LinkEnds } from './link-routers.js';
import type { IcmpError, SeenFrame } from './tracker.js';
import type { View } from './view.js';

/** Packets that went the same way with the same headers, in one view. The frames are those of the first. */
export interface PacketGroup extends Ends {
  view: View;
  time: number;
  lastTime: number;
  frames: readonly SeenFrame[];
  icmpError: IcmpError | undefined;
  /** An identical packet just before went further, so some links may have been captured twice. */
  mayBeDuplicate: boolean;
  packets: number;
}

export interface Hop extends SeenFrame, LinkEnds, FrameSegments {
  /** The segment that comes before the active one, if the capture shows it. */
  previous?: Segment;
  /** The hop that brought the packet to `from`, if that was seen. */
  arrival?: Hop;
  /** Its segments are not the end of those that it had on the hop before. */
  rewritten?: boolean;
  /** What `to` should do with it. */
  expected?: Action;
}

export interface PacketPath {
  group: PacketGroup;
  /** What the segments were looked up in. */
  view: View;
  domain: SrDomain;
  /** From the first with segments on. */
  hops: Hop[];
  /** Those with segments. */
  steered: Hop[];
  segments: Segment[];
  headEnd: string | undefined;
  /** The head-end is more than the router whose prefix has the packet's source. */
  isHeadEndSure: boolean;
  routers: string[];
  icmpError: IcmpError | undefined;
  /** A database from after the packet can name its segments, and cannot prove them wrong. */
  isOfItsTime: boolean;
  isConverging: boolean;
  /** The routers should forward just as the database says. */
  isPredictable: boolean;
}

/** What the packets of one view are judged by. */
export interface Setting {
  view: View;
  domain: SrDomain;
  place: (frame: SeenFrame) => LinkEnds;
  /** Whether every link to the sender of a frame was captured. */
  isEnclosed: (frame: SeenFrame & LinkEnds, time: number) => boolean;
}

/** With any other, a packet has come some way. */
export const FIRST_HOP_LIMITS = [63, 64, 127, 128, 254, 255];

function headEndOf(
  first: Hop,
  { source, time }: PacketGroup,
  { view, isEnclosed }: Setting,
  wasPlain: boolean,
): Pick<PacketPath, 'headEnd' | 'isHeadEndSure'> {
  if (first.arrival) return { headEnd: first.from, isHeadEndSure: true };
  const address = first.headers.ipv6?.source ?? source;
  const { owners, isOwn } =
    address === null ? { owners: [] as string[], isOwn: false } : view.directory.advertisersOf(address);
  // The link to a host has no hellos, so it does not say which router took the plain packet.
  if (wasPlain && owners.length === 0) return { headEnd: first.from, isHeadEndSure: false };
  // The outer source may be anything. Some routers repeat the destination there.
  const { ipv6, packet } = first.headers;
  const isStart = (): boolean =>
    packet?.payload !== undefined &&
    FIRST_HOP_LIMITS.includes(first.hopLimit) &&
    !owners.includes(first.from ?? '') &&
    isEnclosed(first, time);
  if (isStart()) return { headEnd: first.from, isHeadEndSure: false };
  if (ipv6 && ipv6.source === ipv6.destination) return { headEnd: undefined, isHeadEndSure: false };
  // A host may add the segments itself.
  const isFromHost = !isOwn && first.from === undefined && owners.includes(first.to ?? '');
  const headEnd = owners.includes(first.from ?? '')
    ? first.from
    : owners.length === 1
      ? owners[0]
      : undefined;
  return { headEnd: isFromHost ? undefined : headEnd, isHeadEndSure: isOwn };
}

/** What the frames say of a destination that can be read in two ways. */
function cluesIn(frames: readonly (SeenFrame & LinkEnds)[], icmpError: IcmpError | undefined): Clues {
  const destinations = (): string[] => [
    ...frames.flatMap(({ headers }) => headers.ipv6?.destination ?? []),
    ...(icmpError ? [icmpError.destination] : []),
  ];
  const deepest = frames.reduce((most, { headers }) => Math.max(most, headers.depth), 0);
  return {
    shifts(next: Bits, owner) {
      if (
        destinations().some(
          (address) => bitsOf(address).startsWith(next) && isZero(bitsOf(address).slice(next.length)),
        )
      )
        return true;
      // The link to a host has no hellos, so a bare packet on an unknown link after the owner counts too.
      const isDecapsulated = frames.some(
        ({ from, headers }, i) =>
          i > 0 &&
          owner !== undefined &&
          headers.depth < deepest &&
          frames[i - 1].headers.depth === deepest &&
          (from ?? frames[i - 1].to) === owner,
      );
      return isDecapsulated ? false : undefined;
    },
  };
}

function pathOf(group: PacketGroup, setting: Setting, all: Hop[], isCopy: boolean): PacketPath {
  const { view, domain } = setting;
  const { time, icmpError } = group;
  const isOfItsTime = view === group.view;
  const isConverging =
    time - group.view.since < THRESHOLDS.forwarding || group.view.until - time < THRESHOLDS.forwarding;
  const isPredictable = isOfItsTime && view.isWhole && !isConverging;
  const clues = cluesIn(all, group.icmpError);
  let plan: Segment[] = [];
  for (const [i, hop] of all.entries()) {
    if (i > 0 && hop.from !== undefined && all[i - 1].to === hop.from) hop.arrival = all[i - 1];
    if (hop.segments.length === 0) continue;
    if (hop.segments.some(({ coOwners }) => coOwners)) {
      const visits = all.slice(i).flatMap(({ to }) => to ?? []);
      const before =
        hop.segments.length > hop.remaining.length
          ? all.slice(0, i + 1).flatMap(({ from }) => from ?? [])
          : [];
      Object.assign(hop, segmentsIn(view, hop.headers, hop.to, { ...clues, visits: [...visits, ...before] }));
    }
    if (positionIn(plan, hop.remaining) < 0) {
      hop.rewritten = plan.length > 0;
      plan = hop.segments;
    }
    hop.previous = plan[plan.length - hop.remaining.length - 1];
    if (hop.to === undefined) continue;
    // Where routes cannot be relied on, a router still knows its own SIDs.
    const action = domain[isPredictable ? 'step' : 'process'](hop.to, hop.stages[0].packet, clues);
    hop.expected = action.kind === 'lookup' ? undefined : action;
  }

  const steered = all.filter(({ segments }) => segments.length > 0);
  const hops = all.slice(all.indexOf(steered[0]));
  const routers: string[] = [];
  for (const router of hops.flatMap(({ from, to }) => [from, to]))
    if (router !== undefined && router !== routers.at(-1)) routers.push(router);
  const isQuoted =
    !isCopy ||
    steered.some(({ stages }) => stages.some(({ packet }) => packet.destination === icmpError?.destination));
  return {
    group,
    view,
    domain,
    hops,
    steered,
    segments: hops[0].segments,
    routers,
    ...headEndOf(hops[0], group, setting, hops.length < all.length),
    icmpError: isQuoted ? icmpError : undefined,
    isOfItsTime,
    isConverging,
    isPredictable,
  };
}

/** One for each copy of the packet; none if it turns out to be no SR traffic. */
export function pathsOf(group: PacketGroup, setting: Setting): PacketPath[] {
  const { view, place } = setting;
  const frames = group.frames.map((frame) => ({ ...frame, ...place(frame) }));
  const clues = cluesIn(frames, group.icmpError);
  const hops = frames.map((frame): Hop =>
    Object.assign(frame, segmentsIn(view, frame.headers, frame.to, clues)),
  );
  if (hops.every(({ segments }) => segments.length === 0)) return [];
  const copies = copiesOf(hops);
  return copies.map((copy) => pathOf(group, setting, inTravelOrder(copy), copies.length > 1));
}
