/** For `--traffic`: SR packets in file order, each with its segments as the LSPs before it have them. */
import type { DecodeOptions } from '../../dissectors/core/options.js';
import { timeOf, timeText } from '../../dissectors/link/frame.js';
import { DecodeCache } from '../../dissectors/cache.js';
import { learnHostname } from '../../dissectors/pdu/headline.js';
import { isLsp } from '../../dissectors/pdu/record.js';
import { dissectTraffic, type TrafficDissection } from '../../dissectors/traffic/dissect.js';
import { quotedIn } from '../../dissectors/traffic/layout.js';
import type { SegmentRecord, TrafficRecord } from '../../dissectors/traffic/record.js';
import type { Arrival } from '../capture/capture-set.js';
import { Database } from '../network/database/database.js';
import { NO_TIME } from '../network/database/domain.js';
import type { Network } from '../network/model/network.js';
import { buildScopes } from '../network/model/scopes.js';
import { refusalOf } from '../network/receiver/lsps.js';
import { factsOfSegment, IN_DESTINATION } from '../routing/dataplane/segment.js';
import { type LinkEnds, LinkRouters, networkOfLsps } from './link-routers.js';
import { type FrameSegments, segmentsIn } from './frame-segments.js';
import { type FrameHeaders, HeaderCache, layoutIn, linkOf } from './headers.js';
import type { View } from './view.js';
import { Views } from './views.js';

export interface AnnotatedPacket extends Pick<TrafficDissection, 'rows' | 'bytes'> {
  record: TrafficRecord;
}

function recordsOf({ segments, remaining }: FrameSegments, network: Network): SegmentRecord[] {
  const position = segments.length - remaining.length;
  return segments.map((segment, i) => ({
    ...factsOfSegment(segment, network),
    entry: segment.entry === IN_DESTINATION ? undefined : segment.entry,
    active: i === position,
  }));
}

export class Annotator {
  private readonly hostnames = new Map<string, string>();
  private readonly cache = new DecodeCache();
  private readonly links = new LinkRouters();
  private readonly views: Views;
  private readonly database = new Database((update) => {
    if (update.lsp.state === 'live') learnHostname(this.hostnames, update.lsp.record);
    this.views.update(update);
  });
  private readonly headerCache = new HeaderCache();
  /** Since the last hello of a new interface. */
  private known = new WeakMap<FrameHeaders, LinkEnds & { view: View; segments: SegmentRecord[] }>();

  constructor(
    private readonly decoding: DecodeOptions,
    numeric: boolean | undefined,
  ) {
    const { database, hostnames } = this;
    this.views = new Views(decoding, () => {
      const scopes = buildScopes(database.systems(), () => false);
      return networkOfLsps({ scopes, hostnames, time: database.clock, numeric }, decoding);
    });
  }

  /** Takes a PDU. */
  hear(arrival: Arrival): void {
    const time = timeOf(arrival.frame) ?? NO_TIME;
    this.views.tick(time);
    this.database.advance(time);
    // A copy, since the original is a view of a large chunk.
    const frame = { ...arrival.frame, bytes: Buffer.from(arrival.frame.bytes) };
    const packet = this.cache.dissect({ ...arrival, frame }, this.decoding, arrival.file);
    const { record } = packet;
    if (this.links.hear(packet)) this.known = new WeakMap();
    if (!isLsp(record) || refusalOf(record, record.lifetime === 0 ? this.database.held(record) : undefined))
      return;
    if (record.checksum.status === 'good' || record.printed || record.lifetime === 0)
      this.database.offer(record, packet.bytes);
  }

  /** Undefined for what turns out to be no SR traffic. */
  dissect(arrival: Arrival, rows: DecodeOptions['rows']): AnnotatedPacket | undefined {
    const { frame, file } = arrival;
    const layout = layoutIn(arrival);
    this.views.tick(timeOf(frame) ?? NO_TIME);
    if (!layout || quotedIn(frame.bytes, layout)) return undefined;
    const headers = this.headerCache.of(arrival, layout);
    const view = this.views.forPacket(headers.steered);
    const { network } = view;
    let place = this.known.get(headers);
    if (place?.view !== view) {
      const ends = this.links.endsOf(headers, headers.family);
      place = { ...ends, view, segments: recordsOf(segmentsIn(view, headers, ends.to, {}, true), network) };
      this.known.set(headers, place);
    }
    const { segments } = place;
    if (!headers.dataPlane || segments.length === 0) return undefined;
    const dissection = dissectTraffic(frame, layout, { rows });
    const record: TrafficRecord = {
      frame: frame.number,
      file,
      time: timeText(frame),
      link: linkOf(arrival),
      comments: frame.comments,
      dataPlane: headers.dataPlane,
      from: place.from === undefined ? null : network.ref(place.from),
      to: place.to === undefined ? null : network.ref(place.to),
      ...dissection.headers,
      segments,
      diagnostics: dissection.diagnostics,
    };
    return { record, rows: dissection.rows, bytes: dissection.bytes };
  }
}
