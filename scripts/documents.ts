/** The type of each command's JSON document. `document-schemas.ts` writes a schema for every key. */
import type { TrafficRecord } from '../dissectors/traffic/record.js';
import type {
  AdjacenciesDocument,
  DiffDocument,
  EventsDocument,
  FailuresDocument,
  LsdbDocument,
  RoutesDocument,
  SidsDocument,
  TopologyDocument,
  TrafficDocument,
} from '../src/index.js';
import type { LiveVerdict } from '../src/check/wait.js';
import type { HeldLsp } from '../src/library/lsdb.js';

export interface Documents {
  check: LiveVerdict;
  adjacencies: AdjacenciesDocument;
  lsdb: LsdbDocument<HeldLsp>;
  sids: SidsDocument;
  events: EventsDocument;
  diff: DiffDocument;
  routes: RoutesDocument;
  topology: TopologyDocument;
  failures: FailuresDocument;
  traffic: TrafficDocument;
  /** An SR packet, as isis-dissect --traffic --json prints it */
  'traffic-record': TrafficRecord;
}
