/** The segments that the headers of one frame hold, in one view of the database. */
import { behaviorOf } from '../routing/dataplane/behaviors.js';
import { bitsOf } from '../routing/dataplane/bits.js';
import type { Clues } from '../routing/dataplane/clues.js';
import type { Packet, Stage } from '../routing/dataplane/packet.js';
import { endOf, IN_DESTINATION, type Segment } from '../routing/dataplane/segment.js';
import { crhSegment } from '../routing/dataplane/crh.js';
import { stagesOf } from '../routing/dataplane/stages.js';
import type { FrameHeaders } from './headers.js';
import type { View } from './view.js';

export interface FrameSegments {
  /** All that the headers still show, in travel order. Empty if the packet is no SR traffic. */
  segments: Segment[];
  /** The active one, and those after it. */
  remaining: Segment[];
  /** What becomes of the packet at the end of each of those. */
  stages: Stage[];
}

export const FINAL_DESTINATION = 'the final destination';

const PLAIN: FrameSegments = { segments: [], remaining: [], stages: [] };

/** A label changes from link to link, and becomes an explicit null on the last. */
export function isSame(a: Segment | undefined, b: Segment | undefined): boolean {
  if (!a || !b) return false;
  if ((a.special ?? b.special) && (a.owner ?? b.owner)) return a.owner === b.owner;
  if (a.index !== undefined && b.index !== undefined) return a.index === b.index;
  return a.advert && b.advert && typeof a.sid === 'number' ? a.advert === b.advert : a.sid === b.sid;
}

/** Where in `segments` a packet is that has `remaining` left; -1 if those are not their end. */
export function positionIn(segments: readonly Segment[], remaining: readonly Segment[]): number {
  const position = segments.length - remaining.length;
  return position >= 0 && remaining.every((each, i) => isSame(each, segments[position + i])) ? position : -1;
}

/** Those of the whole routing header, where it has entries that are done. */
function listedIn({ directory }: View, packet: Packet, clues: Clues): Segment[] {
  const { srh, crh } = packet;
  if (srh && srh.left < srh.list.length) {
    const left = srh.list.length - 1;
    const stages = stagesOf(
      directory,
      { ...packet, destination: srh.list[left], srh: { ...srh, left } },
      undefined,
      clues,
    );
    return stages.map(({ segment }) =>
      segment.entry === IN_DESTINATION ? { ...segment, entry: left } : segment,
    );
  }
  const segments: Segment[] = [];
  if (crh && crh.left < crh.sids.length)
    for (let entry = crh.sids.length - 1; entry >= 0; entry--)
      segments.push({ ...crhSegment(directory, crh.sids[entry], endOf(segments.at(-1))), entry });
  return segments;
}

/** `to` is the router that the frame was sent to. With `anyLabels`, those that are not SR's count too. */
export function segmentsIn(
  view: View,
  headers: FrameHeaders,
  to: string | undefined,
  clues: Clues = {},
  anyLabels = false,
): FrameSegments {
  const { packet, routing, steered } = headers;
  const { directory } = view;
  if (!packet || (!steered && !directory.blockOf(bitsOf(packet.destination ?? '::')))) return PLAIN;
  const stages = stagesOf(directory, packet, to, clues);
  const remaining = stages.map(({ segment }) => segment);
  if (remaining.length === 0) return PLAIN;
  const listed = listedIn(view, packet, clues);
  const segments = positionIn(listed, remaining) < 0 ? remaining : listed;

  // An inserted SRH ends with the packet's own destination.
  const last = segments[segments.length - 1];
  if (
    packet.srh &&
    !packet.payload &&
    segments.length > 1 &&
    last.entry !== IN_DESTINATION &&
    last.standing === 'other'
  )
    last.special = remaining[remaining.length - 1].special = FINAL_DESTINATION;

  const [first] = segments;
  const isStack = packet.dataPlane === 'sr-mpls';
  // Other tunnels and other labels look the same, and only a whole database tells them apart.
  const cannotTell = !view.isWhole || (isStack && (to === undefined || anyLabels));
  const isInBlock =
    !isStack && directory.blockOf(bitsOf(packet.destination ?? '::')) !== undefined && isForeign(view, first);
  const isSr = steered
    ? routing !== undefined ||
      cannotTell ||
      first.standing !== 'other' ||
      (first.cover ?? first.index) !== undefined ||
      isInBlock
    : first.advert !== undefined || (first.owner !== undefined && segments.length > 1);
  return isSr ? { segments, remaining, stages } : PLAIN;
}

/** A SID of another domain, unlike a router's own address in the block. */
function isForeign({ directory }: View, { target = '::' }: Segment): boolean {
  return !directory.advertisersOf(target).isOwn;
}

/** Whether segments before the active one may have left no trace in the headers. */
export function mayHideEarlier({ routing }: FrameHeaders, { remaining }: FrameSegments): boolean {
  const listed = (routing?.segmentList?.length ?? 0) + (routing?.sids?.length ?? 0);
  const isAtFirst = listed > 0 && routing?.segmentsLeft === listed;
  return (
    !isAtFirst ||
    remaining.some(({ entry, advert }) => entry === IN_DESTINATION && behaviorOf(advert).compression) ||
    !remaining[0].advert
  );
}
