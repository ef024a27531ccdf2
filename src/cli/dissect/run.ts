import { DecodeCache } from '../../../dissectors/cache.js';
import { HostnameTable } from '../../../dissectors/core/ids.js';
import { counted } from '../../../dissectors/core/text.js';
import type { Arrival, CaptureSet } from '../../capture/capture-set.js';
import { UserError } from '../../io/errors.js';
import { hanging } from '../../render/terminal/style.js';
import { complain, toStandardError } from '../console.js';
import type { CommonOptions } from '../options.js';
import { Session } from '../session.js';
import type { DissectOptions } from '../../engine/options.js';
import { criteriaFor, Pipeline } from '../../engine/pipeline.js';
import { printerFor } from '../../engine/printers.js';
import { trailingFilter } from './tshark.js';

/** `-2` and `-Q` have no other names. */
export type RunOptions = DissectOptions & CommonOptions & { 2?: true; Q?: true };

/** Short runs end before their heap grows, and need not load what caps it. */
const WORTH_A_CAP = 200;

function printClosingLine(
  session: Session,
  captures: CaptureSet,
  { totals, printer }: Pipeline,
  brief: boolean,
  srPackets: number | undefined,
): void {
  const { out, style } = session;
  const [frames, pdus, other] = [captures.count('frames'), captures.count('pdus'), captures.count('other')];
  if (!printer.view || (session.failed && pdus === 0)) return;
  const traffic = srPackets === undefined ? '' : ` and ${counted(srPackets, 'SR packet')}`;
  const shown = totals.shown < pdus + (srPackets ?? 0) ? ` (${totals.shown} shown)` : '';
  const parts = [counted(pdus, 'IS-IS PDU') + traffic + shown, `${other - (srPackets ?? 0)} other`];
  if (frames > pdus + other) parts.push(`${frames - pdus - other} skipped`);
  const problems = `${counted(totals.error, 'error')}, ${counted(totals.warning, 'warning')}`;
  const line = hanging(
    '',
    0,
    captures.texts.count === captures.sources.length
      ? `${counted(pdus, 'printed LSP')} read${shown}. ${problems}.`
      : `${counted(frames, 'frame')} read: ${parts.join(', ')}. ${problems}.`,
    style.width,
  );
  if (brief) {
    // Standard output keeps to one line per PDU, for wc and awk.
    out.flush();
    if (!out.closed) toStandardError(line);
    return;
  }
  if (!printer.view.separated) out.newline();
  out.line(totals.error > 0 ? style.palette.error(line) : line);
}

function refuseConflicts({
  outputFormat,
  field,
  fieldOption,
  fileFormat,
  write,
  readFilter,
  2: twoPasses,
}: RunOptions): void {
  if (outputFormat !== 'fields' && outputFormat !== 'json' && (field ?? fieldOption))
    throw new UserError('-e and -E go with -T fields or -T json');
  if (fileFormat && write === undefined) throw new UserError('-F goes with -w');
  if (readFilter !== undefined && !twoPasses)
    throw new UserError('-R goes with -2, and numbers the frames again; -Y keeps their numbers');
}

export async function run(words: string[], given: RunOptions): Promise<number> {
  refuseConflicts(given);
  const { files, filter } = trailingFilter(
    words,
    (given.read ?? given.hex ?? given.interface ?? given.netns) ? 0 : 1,
  );
  if (filter !== undefined && given.displayFilter !== undefined)
    throw new UserError(`${filter}: is not a file, and -Y has already given a filter`);
  const options = { ...given, displayFilter: filter ?? given.displayFilter };
  const { write, count = Infinity } = options;
  const session = await Session.open(files, options);
  const { out, style, decoding } = session;
  const canvas = { out, style, decoding, hostnames: new HostnameTable(), cache: new DecodeCache() };
  const criteria = await criteriaFor(options);
  if (!options.Q) for (const { notices = [] } of criteria) notices.forEach(complain);
  const captures = session.captures(session.sources, write === undefined);
  const printer =
    write === undefined
      ? await printerFor(canvas, options)
      : (await import('./capture-file.js')).captureFile(session, captures, write, options.fileFormat);
  const pipeline = new Pipeline(canvas, criteria, printer, options);
  const stage =
    options.traffic &&
    new (await import('../../engine/traffic-stage.js')).TrafficStage(canvas, pipeline, options);
  captures.findsTraffic = stage !== undefined;

  let capped = false;
  const visit = (arrival: Arrival): boolean => {
    (stage ?? pipeline).process(arrival);
    return pipeline.totals.shown < count && !out.closed;
  };
  const afterChunk = async (): Promise<void> => {
    if (printer.flush) printer.flush();
    else out.flush();
    if (!capped && pipeline.totals.shown >= WORTH_A_CAP)
      capped = (await import('../../engine/v8.js')).capYoungGeneration();
  };

  const lastFrame =
    options.readFilter === undefined
      ? options.frame && Math.max(...options.frame.map(([, to]) => to))
      : undefined;
  printer.begin?.();
  // A SID is looked up in the database of its packet's time, which may be in another file.
  if (stage && session.sources.length > 1 && !session.sources.some(({ live }) => live))
    await captures.inTimeOrder(
      (arrival) => pipeline.totals.shown < count && !out.closed && visit(arrival),
      lastFrame,
    );
  else await captures.inFileOrder(visit, afterChunk, lastFrame);
  session.doneReading();
  printer.end?.();
  if (!(options.brief && options.Q))
    printClosingLine(session, captures, pipeline, options.brief ?? false, stage?.packets);
  return session.finish();
}
