/** `readNetwork`: a capture is read once, and then asked what each command would print. */
import { DIALECTS } from '../../dissectors/core/dialect.js';
import { CaptureSet } from '../capture/capture-set.js';
import { type DecodeSettings, decodingOf } from '../capture/settings.js';
import { type CaptureInput, type Source, sourceOf } from '../capture/source.js';
import { Check, type FailOn, ignoresOf, type Verdict } from '../check/check.js';
import { type Expectations, FORMAT_VERSION } from '../check/expectations/format.js';
import { parseExpectations, readExpectations } from '../check/expectations/parse.js';
import { SEVERITIES } from '../check/findings.js';
import { UserError } from '../io/errors.js';
import { EventLog } from '../network/history/events.js';
import type { Network } from '../network/model/network.js';
import { parseCutoff } from '../network/moment.js';
import { observe } from '../network/observe.js';
import { PROTECTIONS } from '../routing/failures/backups.js';
import { type FailuresDocument, failuresDocument } from '../routing/failures/document.js';
import type { RoutingQuery } from '../routing/query.js';
import {
  type PathsDocument,
  type RoutesDocument,
  routesDocument,
  type RoutesQuery,
  type TableDocument,
} from './routes.js';
import { type TopologyDocument, topologyDocument, type TopologyQuery } from './topology.js';
import { type AdjacenciesDocument, adjacenciesDocument, type AdjacenciesOptions } from './adjacencies.js';
import { type DiffDocument, diffDocument } from './diff.js';
import { type EventsDocument, eventsOf, type EventsOptions } from './events.js';
import { type LsdbDocument, lsdbDocument, type LsdbOptions } from './lsdb.js';
import { checked, flag, isPlain, kind, names, oneOf, shown, text, texts, whole } from './options.js';
import { type SidsDocument, sidsDocument, type SidsOptions } from './sids.js';
import { markFlow, type TrafficDocument, trafficDocument } from './traffic.js';

export interface NetworkOptions extends DecodeSettings {
  /** As `--at`: a frame number, a UTC time or `+SECONDS`. */
  at?: string | number | Date;
  /** As `-n`: no hostnames. */
  numeric?: boolean;
  /** Called with each reason why a part of the inputs was not read. By default, a process warning is emitted. */
  onSkipped?: (reason: string) => void;
}

export interface CheckOptions {
  /** The path of an expectation file, or what one would hold. */
  expect?: string | Readonly<Record<string, unknown>>;
  failOn?: FailOn;
  /** Each a rule, or `rule:router`. */
  ignore?: readonly string[];
}

/** Each method returns what its command prints with `--json`, and throws UserError where that ends with status 2. */
export interface CapturedNetwork {
  check(options?: CheckOptions): Verdict;
  adjacencies(options?: AdjacenciesOptions): AdjacenciesDocument;
  lsdb(options?: LsdbOptions): LsdbDocument;
  sids(options?: SidsOptions): SidsDocument;
  events(options?: EventsOptions): EventsDocument;
  routes(query: RoutesQuery & { to: string }): PathsDocument;
  routes(query: RoutesQuery & { to?: undefined }): TableDocument;
  routes(query: RoutesQuery): RoutesDocument;
  topology(query?: TopologyQuery & { flow?: number }): TopologyDocument;
  failures(query?: RoutingQuery): FailuresDocument;
  traffic(): TrafficDocument;
  /** From this network to a later one. */
  diff(after: CapturedNetwork): DiffDocument;
}

const READING = {
  dialect: oneOf(DIALECTS),
  codepoints: kind('an object', isPlain),
  keys: texts,
  showSecrets: flag,
  at: kind(
    'a string, a number or a Date',
    (at) => ['string', 'number'].includes(typeof at) || at instanceof Date,
  ),
  numeric: flag,
  onSkipped: kind('a function', (value) => typeof value === 'function'),
};
const CHECK = {
  expect: kind('a path or an object', (value) => typeof value === 'string' || isPlain(value)),
  failOn: oneOf([...SEVERITIES, 'never']),
  ignore: texts,
};
const level = whole(1, 2);
const ROUTING = {
  algorithm: whole(0, 255),
  without: texts,
  topology: whole(0, 4095),
  instance: whole(0, 65535),
};
const ROUTES = {
  ...ROUTING,
  from: { ...text, isRequired: true as const },
  to: text,
  backup: flag,
  protect: oneOf(PROTECTIONS),
};
const TOPOLOGY = { ...ROUTING, from: text, to: text, level, flow: kind('a whole number', Number.isInteger) };

const networks = new WeakMap<CapturedNetwork, Network>();

/** Exactly what JSON holds, and nothing that a later call shares. */
function asJson<T>(document: T): T {
  return JSON.parse(JSON.stringify(document)) as T;
}

function expectationsOf(expect: CheckOptions['expect']): Expectations | undefined {
  if (expect === undefined) return undefined;
  if (typeof expect === 'string') return readExpectations(expect);
  // JSON would make an empty object of a Map.
  const plain = (key: string, value: unknown): unknown => {
    if (value === null || typeof value !== 'object' || Array.isArray(value) || isPlain(value)) return value;
    throw new UserError(`expect: ${key} must be an array or a plain object, not ${shown(value)}`);
  };
  return parseExpectations(JSON.stringify({ version: FORMAT_VERSION, ...expect }, plain, 2), 'expect');
}

function sourceFor(input: unknown): Source {
  if (typeof input === 'string' || input instanceof Uint8Array || Symbol.asyncIterator in Object(input))
    return sourceOf(input as CaptureInput);
  const given = input instanceof URL ? 'a URL; convert it with fileURLToPath' : shown(input);
  throw new UserError(`readNetwork: an input must be a path, a Uint8Array or a stream, not ${given}`);
}

function comparable(captured: CapturedNetwork): Network {
  const network = networks.get(captured);
  if (!network) throw new UserError('diff: give what readNetwork has resolved to');
  // Two empty databases would be "the same", which a test would take for success.
  if (!network.routers.size) throw new UserError('diff: both networks need an LSP to compare');
  return network;
}

/** Several inputs make one network. It rejects with InputError if they hold no PDU because one cannot be read. */
export async function readNetwork(
  inputs: CaptureInput | readonly CaptureInput[],
  options: NetworkOptions = {},
): Promise<CapturedNetwork> {
  const {
    at,
    numeric,
    onSkipped = (reason: string): void => process.emitWarning(reason),
  } = checked('readNetwork', options, READING);
  // Links are told apart by their input, so those that have no path get a number from the second on.
  const sources = (Array.isArray(inputs) ? inputs : [inputs]).map(sourceFor);
  const unnamed = sources.filter(({ input }) => typeof input !== 'string');
  for (const [i, source] of unnamed.entries()) if (i > 0) source.name += ` ${i + 1}`;
  const captures = new CaptureSet(sources);
  const [check, log] = [new Check(), new EventLog()];
  const network = await observe(captures, {
    decoding: decodingOf(options),
    at: at === undefined ? undefined : parseCutoff(at instanceof Date ? at.toISOString() : String(at)),
    watchers: [...check.watchers, ...log.watchers],
    numeric,
  });
  if (captures.failures.length > 0 && captures.count('pdus') === 0) throw captures.failures[0];
  for (const remark of captures.remarks()) onSkipped(remark);
  for (const { message } of captures.failures) onSkipped(message);

  const captured: CapturedNetwork = {
    check: (asked) => {
      const { expect, failOn = 'error', ignore = [] } = checked('check', asked, CHECK);
      return asJson(
        check.verdict(captures, network, {
          failOn,
          ignore: ignoresOf(ignore),
          expectations: expectationsOf(expect),
        }),
      );
    },
    adjacencies: (asked) =>
      asJson(adjacenciesDocument(network, checked('adjacencies', asked, { router: names }))),
    lsdb: (asked) => asJson(lsdbDocument(network, checked('lsdb', asked, { level }))),
    sids: (asked) => asJson(sidsDocument(network, checked('sids', asked, { router: names }))),
    events: (asked) =>
      asJson({ events: [...eventsOf(log, network, captures, checked('events', asked, { router: names }))] }),
    routes: ((query: RoutesQuery) =>
      asJson(routesDocument(network, checked('routes', query, ROUTES)))) as CapturedNetwork['routes'],
    topology: (asked) => {
      const query = checked('topology', asked, TOPOLOGY);
      const topology = topologyDocument(network, query, check.verdict(captures, network).findings);
      if (query.flow !== undefined) markFlow(topology, captured.traffic(), query.flow);
      return asJson(topology);
    },
    failures: (query) => asJson(failuresDocument(network, checked('failures', query, ROUTING))),
    traffic: () => asJson(trafficDocument(check.traffic.summary(), network)),
    diff: (after) => asJson(diffDocument(comparable(captured), comparable(after))),
  };
  networks.set(captured, network);
  return captured;
}
