/** Reads captures in time order, and builds the network from them. */
import { systemIdOf } from '../../dissectors/core/ids.js';
import type { DecodeOptions } from '../../dissectors/core/options.js';
import { timeOf, timeText } from '../../dissectors/link/frame.js';
import { DecodeCache } from '../../dissectors/cache.js';
import type { Packet } from '../../dissectors/packet.js';
import { learnHostname } from '../../dissectors/pdu/headline.js';
import { isLsp, type LspRecord } from '../../dissectors/pdu/record.js';
import type { Arrival, CaptureSet } from '../capture/capture-set.js';
import { UserError } from '../io/errors.js';
import { groupBy } from '../util/collections.js';
import { Database, type Update } from './database/database.js';
import { isoTime, NO_TIME } from './database/domain.js';
import { Exchange } from './exchange.js';
import type { Cutoff } from './moment.js';
import { Network } from './model/network.js';
import { buildScopes } from './model/scopes.js';
import { Listings } from './database/listings.js';
import { failsAuthentication, type Refusal, refusalOf } from './receiver/lsps.js';

/** What a watcher may ask while the reading goes on. */
export interface Observation {
  decoding: DecodeOptions;
  /** It has heard each packet before a watcher does. */
  exchange: Exchange;
  /** The network as it is now. It takes time linear in the network. */
  snapshot(): Network;
}

/** Follows the reading, for what the final database does not show. */
export interface Watcher {
  /** Whether the captures are to find SR traffic too. */
  readonly findsTraffic?: boolean;
  /** Before the reading. */
  begin?(observation: Observation): void;
  /** For a frame of SR traffic, where the captures are asked to find those too. */
  traffic?(arrival: Arrival, time: number): void;
  /** Before anything that happens at `time`. */
  tick?(time: number): void;
  packet?(packet: Packet, time: number, arrival: Arrival): void;
  update?(update: Update): void;
  /** After `packet`, for an LSP that receivers do not accept. */
  refuse?(record: LspRecord, refusal: Refusal): void;
}

export interface ObserveOptions {
  decoding: DecodeOptions;
  at?: Cutoff;
  watchers?: readonly Watcher[];
  numeric?: boolean;
  /** Asked again and again while live inputs are read, silent or not. The reading ends when it returns true. */
  until?: (snapshot: () => Network) => boolean;
}

/** Times are printed to the millisecond, and one that is copied from the output should include its frame. */
const SLACK = 0.000999;

/** A router with no hostname goes by its network namespace, if it is alone there. */
function withNamespaces(hostnames: Map<string, string>, { interfaces }: Exchange): Map<string, string> {
  const alone = [...groupBy(interfaces.namespaces, ([, name]) => name).values()].filter(
    ({ length }) => length === 1,
  );
  return alone.length === 0 ? hostnames : new Map([...alone.flat(), ...hostnames]);
}

export async function observe(
  captures: CaptureSet,
  { decoding: given, at = {}, watchers = [], numeric, until }: ObserveOptions,
): Promise<Network> {
  if (at.frame !== undefined && captures.sources.length > 1)
    throw new UserError('--at: a frame number is ambiguous with several files; give a time');
  // Only an LSP's time is ever shown, so `receive` writes it.
  const decoding: DecodeOptions = { ...given, untimed: true };
  const hostnames = new Map<string, string>();
  const listings = new Listings();
  const exchange = new Exchange(decoding);
  const cache = new DecodeCache();
  let refused = 0;
  const database = new Database((update) => {
    if (update.lsp.state === 'live') learnHostname(hostnames, update.lsp.record);
    if (!update.lsp.record.printed) exchange.update(update);
    for (const watcher of watchers) watcher.update?.(update);
  });
  // The database's clock runs on in a silence. Frames that a writer held back meanwhile keep their own times.
  let clock = NO_TIME;
  const advance = (time: number): void => {
    clock = Math.max(clock, time);
    for (const watcher of watchers) watcher.tick?.(time);
    database.advance(time);
  };
  const end = (): number => (at.time ? at.time(captures.start) + SLACK : Infinity);

  const snapshot = (): Network => {
    const now = database.clock;
    const systems = database.systems();
    const scopes = buildScopes(systems, (system, fragments) => listings.confirms(system, fragments, now));
    return new Network({
      scopes,
      hostnames: withNamespaces(hostnames, exchange),
      exchange,
      absent: listings.absent(systems, now),
      refused,
      time: now,
      numeric,
    });
  };

  const receive = (packet: Packet, record: LspRecord): void => {
    record.time = timeText(packet.frame);
    const circuit = record.level === 1 ? exchange.interfaces.pointOf(packet).key : '';
    // The router that printed it has accepted it.
    if (record.printed) return database.offer(record, packet.bytes, circuit);
    const refusal = refusalOf(record, record.lifetime === 0 ? database.held(record, circuit) : undefined);
    if (refusal) {
      refused++;
      listings.addRefused(record, refusal);
      for (const watcher of watchers) watcher.refuse?.(record, refusal);
      return;
    }
    if (record.checksum.status === 'unverified') {
      listings.addLsp(record, clock);
      // Where the LSP itself is lost to the snap length, its name is still better than none.
      if (!hostnames.has(systemIdOf(record.lspId))) learnHostname(hostnames, record);
    }
    if (record.checksum.status === 'good' || record.lifetime === 0)
      database.offer(record, packet.bytes, circuit);
  };

  const visit = (arrival: Arrival): void => {
    const time = timeOf(arrival.frame) ?? NO_TIME;
    if (time > end()) return;
    advance(time);
    if (arrival.traffic) {
      for (const watcher of watchers) watcher.traffic?.(arrival, clock);
      return;
    }
    const packet = cache.dissect(arrival, decoding, arrival.file);
    const { record } = packet;
    // What a router prints was sent on no link that we know of.
    if (!record.printed) exchange.hear(packet, clock);
    for (const watcher of watchers) watcher.packet?.(packet, clock, arrival);
    if (record.pdu === 'csnp' && !record.partial && !failsAuthentication(record))
      listings.addCsnp(record, clock);
    if (isLsp(record)) receive(packet, record);
  };
  const present = (): Network => {
    database.advance(captures.now);
    return snapshot();
  };

  captures.findsTraffic ||= watchers.some(({ findsTraffic }) => findsTraffic);
  for (const watcher of watchers) watcher.begin?.({ decoding, exchange, snapshot });
  await captures.inTimeOrder(visit, at.frame, until && (() => until(present)));

  if (at.time && captures.count('frames') > 0) {
    if (captures.end === NO_TIME) throw new UserError('--at: this input has no times; give a frame number');
    if (end() < captures.start)
      throw new UserError(`--at: the capture starts later, at ${isoTime(captures.start)}`);
  }
  // The clock stops with the capture: what happened later, refreshes included, is not known.
  advance(Math.min(end(), captures.now));
  return snapshot();
}
