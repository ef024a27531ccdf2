/** From one arrival to its output: decode, select, print. */
import type { DecodeOptions } from '../../dissectors/core/options.js';
import { withContainers } from '../../dissectors/core/registry.js';
import { type Moment, momentOf } from '../../dissectors/link/frame.js';
import { learnHostname } from '../../dissectors/pdu/headline.js';
import { servesLevel } from '../../dissectors/pdu/record.js';
import { hostname } from '../../dissectors/tlvs.js';
import { pduTypeOf } from '../../dissectors/pdu/headers.js';
import type { Arrival } from '../capture/capture-set.js';
import { allNeeds, type Criterion, type OutputState, type Needs, type Subject } from '../filter/field.js';
import { firstSightings } from '../filter/selection.js';
import type { DissectOptions } from './options.js';
import type { Canvas, Printer } from './printers.js';

type Totals = Record<'shown' | 'error' | 'warning' | 'note', number>;

/** As with tshark's `-R`, what fails the filter was never in the file: the rest is numbered and timed without it. */
function renumbering(filter: Criterion): Criterion {
  let count = 0;
  let previous: Moment | undefined;
  const passes = (subject: Subject): boolean => {
    if (!filter.passes(subject)) return false;
    const { frame, record } = subject.packet;
    subject.packet.frame = { ...frame, number: ++count };
    for (const numbered of [record, ...record.diagnostics]) numbered.frame = count;
    subject.previous = previous ?? frame;
    previous = momentOf(frame);
    return true;
  };
  return { ...filter, passes };
}

export async function criteriaFor({
  frame: ranges,
  pdu,
  level,
  displayFilter,
  readFilter,
  unique,
}: DissectOptions): Promise<Criterion[]> {
  const criteria: Criterion[] = [];
  const add = (passes: Criterion['passes']): number => criteria.push({ passes, needs: [] });
  if (readFilter !== undefined)
    criteria.push(renumbering((await import('./filter-options.js')).filterOf(readFilter, '-R')));
  if (ranges)
    add(({ packet: { frame } }) => ranges.some(([from, to]) => frame.number >= from && frame.number <= to));
  if (pdu) add(({ packet }) => pdu.includes(packet.record.pdu));
  if (level) add(({ packet }) => servesLevel(packet.record, level));
  if (displayFilter !== undefined)
    criteria.push((await import('./filter-options.js')).filterOf(displayFilter, '-Y'));
  if (unique) criteria.push(firstSightings());
  return criteria;
}

export class Pipeline {
  readonly totals: Totals = { shown: 0, error: 0, warning: 0, note: 0 };
  readonly listing: OutputState;
  private readonly learns: boolean;
  /** Reads just the TLVs that selecting takes, and those of the output if it prints only some. */
  private readonly skimming: DecodeOptions | undefined;

  constructor(
    private readonly canvas: Canvas,
    private readonly criteria: readonly Criterion[],
    readonly printer: Printer,
    options: DissectOptions,
  ) {
    this.listing = { timeFormat: options.timeFormat, numeric: options.numeric, lastShown: undefined };
    this.learns = printer.view !== undefined && !options.numeric;
    const needs = allNeeds([
      ...criteria.map((each) => each.needs),
      printer.needs ?? [],
      this.learns ? [hostname.name] : [],
    ]);
    this.skimming = criteria.length > 0 || printer.needs ? this.reading(needs) : undefined;
  }

  private reading(needs: Needs): DecodeOptions {
    return needs ? { ...this.canvas.decoding, only: withContainers(needs) } : this.canvas.decoding;
  }

  process(arrival: Arrival): void {
    const { printer } = this;
    const whole =
      printer.decoding?.(pduTypeOf(arrival.frame.bytes, arrival.pduOffset)) ?? this.canvas.decoding;
    const decoding = this.skimming ?? whole;
    const { cache } = this.canvas;
    const { file, first, previous } = arrival;
    const subject = {
      packet: cache.dissect(arrival, decoding, file),
      first,
      previous,
      listing: this.listing,
    };
    if (this.learns) learnHostname(this.canvas.hostnames, subject.packet.record);
    if (!this.selects(subject)) return;
    if (decoding !== whole && !printer.needs) subject.packet = cache.dissect(subject.packet, whole, file);
    printer.print(subject);
    this.count(subject, arrival.frame);
  }

  selects(subject: Subject): boolean {
    for (const criterion of this.criteria) if (!criterion.passes(subject)) return false;
    return true;
  }

  /** For a packet that has been printed. */
  count({ packet }: Subject, moment: Moment): void {
    const { totals } = this;
    this.listing.lastShown = moment;
    totals.shown++;
    for (const { severity } of packet.record.diagnostics) totals[severity]++;
  }
}
