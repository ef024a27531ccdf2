/** Puts the frames of a packet in travel order, and tells apart the copies that a router made of it. */
import { type FrameSegments, positionIn } from './frame-segments.js';
import type { LinkEnds } from './link-routers.js';
import type { SeenFrame } from './tracker.js';

type Placed = SeenFrame & LinkEnds & FrameSegments;

function isSteered({ segments }: Placed): boolean {
  return segments.length > 0;
}

/** The clocks of two captures may differ by more than a hop takes, and the hop limit does not. */
export function inTravelOrder<H extends Placed>(hops: H[]): H[] {
  const breaks = (order: H[]): number =>
    order.filter((hop, i) => i > 0 && order[i - 1].to !== hop.from).length;
  const byTime = hops.filter(isSteered);
  const byLimit = byTime.toSorted((a, b) => b.hopLimit - a.hopLimit);
  const isSkewed = breaks(byTime) > 0 && breaks(byLimit) <= breaks(byTime);
  const steered = isSkewed ? byLimit : byTime;
  const end = steered[steered.length - 1].to;
  const plain = hops.filter((hop) => !isSteered(hop));
  const isBefore = (hop: H): boolean =>
    hops.indexOf(hop) < hops.indexOf(byTime[0]) && (!end || hop.from !== end);
  if (!isSkewed && plain.every((hop) => isBefore(hop) || hops.indexOf(hop) > hops.indexOf(byTime[0])))
    return hops;
  return [...plain.filter(isBefore), ...steered, ...plain.filter((hop) => !isBefore(hop))];
}

/** Under one outer header the hop limit falls with every hop, so one packet cannot have it on two links. */
function areRivals(a: Placed, b: Placed): boolean {
  if (a.hopLimit !== b.hopLimit || !isSteered(a) || !isSteered(b)) return false;
  if (a.from !== undefined && a.from !== b.from && (a.from === b.to || a.to === b.from)) return false;
  const [ours, theirs] = [a.headers, b.headers];
  const isFork = a.from !== undefined && a.from === b.from;
  if (ours.labels.length + theirs.labels.length > 0)
    return isFork
      ? !continues(a, b) || ours.labels.length === theirs.labels.length
      : !continues(a, b) && !continues(b, a) && ours.labels.length === theirs.labels.length;
  return (
    ours.depth === theirs.depth &&
    ours.ipv6?.source === theirs.ipv6?.source &&
    (isFork || !(continues(a, b) || continues(b, a)))
  );
}

function continues(before: Placed, after: Placed): boolean {
  return isSteered(after) && positionIn(before.remaining, after.remaining) >= 0;
}

/** One list of frames for each copy (RFC 8986 §4.12, RFC 9524). Nearly always there is one. */
export function copiesOf<H extends Placed>(hops: H[]): H[][] {
  const steered = hops.filter(isSteered);
  const limits = new Set(steered.map(({ hopLimit }) => hopLimit));
  if (limits.size === steered.length || !hops.some((a, i) => hops.slice(0, i).some((b) => areRivals(b, a))))
    return [hops];
  const first = hops.findIndex(isSteered);
  const plain = hops.slice(0, first);
  const copies: H[][] = [];
  for (const hop of hops.slice(first)) {
    const fit = (copy: H[]): number => {
      const last = copy[copy.length - 1];
      if (copy.some((each) => areRivals(each, hop))) return 0;
      const isJoined = hop.from !== undefined && last.to === hop.from;
      return Number(isJoined) + 2 * Number(continues(last, hop) || (isJoined && !isSteered(hop)));
    };
    const best = copies.reduce<H[] | undefined>((a, b) => (fit(b) > (a ? fit(a) : 0) ? b : a), undefined);
    if (best) best.push(hop);
    else if (isSteered(hop))
      copies.push([
        ...plain.filter(({ to }) => to === undefined || to === hop.from).map((each) => ({ ...each })),
        hop,
      ]);
  }
  return copies;
}
