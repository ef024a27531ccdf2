/** What the headers of one frame mean in one view of the database. */
import { NumberedSegments } from './numbered.js';
import { endOf, IN_DESTINATION, type Segment } from './segment.js';
import { compressionIn, Srv6Segments } from './srv6.js';
import type { Steering } from './steering.js';
import { remember, type View } from './view.js';

export interface Reading {
  /** All that the headers still show, in travel order. Empty if the packet is no SR traffic. */
  segments: Segment[];
  /** The active one, and those after it. */
  remaining: Segment[];
}

const PLAIN: Reading = { segments: [], remaining: [] };

/** A label changes from link to link, and becomes an explicit null on the last. */
export function isSame(a: Segment | undefined, b: Segment | undefined): boolean {
  if (!a || !b) return false;
  if (a.special ?? b.special) return a.owner === b.owner;
  return a.advert && b.advert ? a.advert === b.advert : a.sid === b.sid;
}

/** Where in `segments` a packet is that has `remaining` left; -1 if those are not their end. */
export function positionIn(segments: readonly Segment[], remaining: readonly Segment[]): number {
  const position = segments.length - remaining.length;
  return position >= 0 && remaining.every((each, i) => isSame(each, segments[position + i])) ? position : -1;
}

export class Interpreter {
  private static readonly byView = new WeakMap<View, Interpreter>();
  readonly srv6: Srv6Segments;
  private readonly numbered: NumberedSegments;
  private readonly readings = new Map<string, Reading>();

  private constructor(private readonly view: View) {
    this.srv6 = new Srv6Segments(view);
    this.numbered = new NumberedSegments(view);
  }

  static of(view: View): Interpreter {
    const interpreter = Interpreter.byView.get(view) ?? new Interpreter(view);
    Interpreter.byView.set(view, interpreter);
    return interpreter;
  }

  /** `to` is the router that the frame was sent to. With `anyLabels`, those that are not SR's count too. */
  read(steering: Steering, to: string | undefined, anyLabels = false): Reading {
    return remember(this.readings, `${steering.hash} ${to} ${anyLabels}`, () => {
      const { dataPlane, routing, steered } = steering;
      if (!dataPlane || (!steered && !this.srv6.isInBlock(steering.ipv6?.destination ?? '::'))) return PLAIN;
      if (dataPlane === 'crh') return this.crh(steering);
      const isStack = dataPlane === 'sr-mpls';
      const reading = isStack ? this.labels(steering, to) : this.addresses(steering, to);
      const first = reading.segments.at(0);
      if (!steered)
        return first?.advert !== undefined || (first?.owner && reading.segments.length > 1) ? reading : PLAIN;
      // Other tunnels and other labels look the same, and only a whole database tells them apart.
      const cannotTell = !this.view.isWhole || (isStack && to === undefined);
      return routing !== undefined || cannotTell || first?.standing !== 'other' || (isStack && anyLabels)
        ? reading
        : PLAIN;
    });
  }

  private labels({ labels }: Steering, to: string | undefined): Reading {
    const segments = this.numbered.ofLabels(labels, to);
    return { segments, remaining: segments };
  }

  private crh({ ipv6, routing }: Steering): Reading {
    const { sids = [], segmentsLeft = 0 } = routing ?? {};
    const { numbered } = this;
    if (segmentsLeft < sids.length) {
      const segments = numbered.ofCrh(sids, sids.length - 1, undefined);
      return { segments, remaining: segments.slice(-segmentsLeft - 1) };
    }
    const first = numbered.ofCrhAddress(ipv6?.destination ?? '::');
    const segments = [first, ...numbered.ofCrh(sids, segmentsLeft - 1, endOf(first))];
    return { segments, remaining: segments };
  }

  private addresses({ ipv6, routing, encapsulates }: Steering, to: string | undefined): Reading {
    const { segmentList: list = [], segmentsLeft = 0 } = routing ?? {};
    const remaining = this.srv6.remaining(ipv6?.destination ?? '::', list, segmentsLeft, to);
    const listed = this.srv6.of(list.map((address, i) => [address, i] as const).reverse(), undefined);
    const position = segmentsLeft < list.length ? positionIn(listed, remaining) : -1;
    const segments = position < 0 ? remaining : listed;
    // An inserted SRH ends with the packet's own destination.
    const last = segments[segments.length - 1];
    const endsAtHost =
      !encapsulates && segments.length > 1 && last.entry !== IN_DESTINATION && last.standing === 'other';
    if (endsAtHost) last.special = remaining[remaining.length - 1].special = FINAL_DESTINATION;
    return { segments, remaining };
  }
}

export const FINAL_DESTINATION = 'the final destination';

/** Whether segments before the active one may have left no trace in the headers. */
export function mayHideEarlier({ routing }: Steering, { remaining }: Reading): boolean {
  const listed = (routing?.segmentList?.length ?? 0) + (routing?.sids?.length ?? 0);
  const isAtFirst = listed > 0 && routing?.segmentsLeft === listed;
  return (
    !isAtFirst ||
    remaining.some((segment) => segment.entry === IN_DESTINATION && compressionIn(segment)) ||
    !remaining[0].advert
  );
}
