/** What a router has shown its database to hold on one interface: by sending an LSP, or by listing it in an SNP. */
import { isPseudonode, systemIdOf } from '../../../dissectors/core/ids.js';
import type { Tlv } from '../../../dissectors/core/record.js';
import { is } from '../../../dissectors/core/registry.js';
import type { Packet } from '../../../dissectors/packet.js';
import type { LspRecord, PduRecord, RecordNamed } from '../../../dissectors/pdu/record.js';
import { lspEntries } from '../../../dissectors/tlvs.js';
import { getOrAdd } from '../../util/collections.js';
import { type Domain, domainKey, domainOf } from '../database/domain.js';
import { type Authentication, authenticationOf } from '../links/authentication.js';
import type { Interface } from '../links/interfaces.js';
import { THRESHOLDS } from '../thresholds.js';

export type Source = Pick<PduRecord, 'frame' | 'file'>;

/** The last few times of something. One that follows too closely is the same occasion. */
export class Occasions {
  readonly times: number[] = [];

  constructor(
    private readonly most: number,
    private readonly spacing: number,
  ) {}

  /** Returns whether it is a new occasion. */
  add(time: number): boolean {
    if (time - this.last < this.spacing) return false;
    if (this.times.push(time) > this.most) this.times.shift();
    return true;
  }

  /** Whether all that it keeps happened after a time. */
  allAfter(time: number): boolean {
    return this.times.length === this.most && this.times[0] > time;
  }

  get last(): number {
    return this.times.length > 0 ? this.times[this.times.length - 1] : -Infinity;
  }
}

const listings = (): Occasions => new Occasions(THRESHOLDS.listings, 4);
const transmissions = (): Occasions => new Occasions(THRESHOLDS.retransmissions, 2.5);

export interface Sent extends Source {
  time: number;
  size: number;
  /** Undefined if the capture cut the LSP. */
  authentication: Authentication | undefined;
  isCorrupt: boolean;
  isPurge: boolean;
  sequence: number;
  /** Of this instance: how often, and when first. */
  count: number;
  first: number;
  /** Of any instance. */
  occasions: Occasions;
}

/** Its source is where the router last showed it. */
export interface LspEntry extends Source {
  lspId: string;
  /** 0 in a request for an LSP that it does not have. */
  sequence: number;
  isPurged: boolean;
  /** As its SNPs last gave it; 0 if they have not. */
  checksum: number;
  /** When it first showed this sequence number, and up to two lower ones before it. */
  steps: { sequence: number; since: number }[];
  /** When it first and last showed any instance. */
  first: number;
  last: number;
  listed: Occasions;
  sent: Sent | undefined;
}

export interface NeighborDatabase extends Domain {
  owner: Interface;
  entries: Map<string, LspEntry>;
  /** The CSNPs that ended a description of the whole database. */
  described: Occasions;
  snpAuthentication: Authentication | undefined;
}

/** Empty if the interface has shown nothing. */
export function databaseOf(owner: Interface, domain: Domain): NeighborDatabase {
  const { level, instance, instanceTopology } = domain;
  return (
    owner.databases.get(domainKey(domain)) ?? {
      level,
      instance,
      instanceTopology,
      owner,
      entries: new Map(),
      described: listings(),
      snpAuthentication: undefined,
    }
  );
}

export function sequenceIn({ entries }: NeighborDatabase, lspId: string): number {
  return entries.get(lspId)?.sequence ?? 0;
}

function entryOf({ entries }: NeighborDatabase, lspId: string, time: number): LspEntry {
  const entry: LspEntry = {
    lspId,
    sequence: -1,
    isPurged: false,
    checksum: 0,
    steps: [],
    first: time,
    last: time,
    frame: 0,
    file: undefined,
    listed: listings(),
    sent: undefined,
  };
  entries.set(lspId, entry);
  return entry;
}

function renumber(entry: LspEntry, sequence: number, time: number): void {
  const steps = sequence > entry.sequence ? entry.steps : [];
  // While the LSP keeps changing, an early step shows for how long the neighbor has been behind.
  if (steps.push({ sequence, since: time }) > 3)
    steps.splice(time - steps[1].since > THRESHOLDS.over ? 0 : 2, 1);
  entry.sequence = sequence;
  entry.steps = steps;
  entry.checksum = 0;
  entry.listed = listings();
}

function show(
  database: NeighborDatabase,
  { lspId, sequence, lifetime }: Pick<LspRecord, 'lspId' | 'sequence' | 'lifetime'>,
  { frame, file }: Source,
  time: number,
): LspEntry {
  const entry = database.entries.get(lspId) ?? entryOf(database, lspId, time);
  if (sequence !== entry.sequence) renumber(entry, sequence, time);
  entry.isPurged = lifetime === 0 && sequence > 0;
  entry.last = time;
  entry.frame = frame;
  entry.file = file;
  return entry;
}

function noteSent(
  database: NeighborDatabase,
  { lspId, sequence, lifetime, pduLength: size, checksum }: LspRecord,
  source: Source,
  authentication: Authentication | undefined,
  time: number,
): void {
  const entry = show(database, { lspId, sequence, lifetime }, source, time);
  const isPurge = lifetime === 0;
  const before = entry.sent?.isPurge === isPurge ? entry.sent : undefined;
  const same = before?.sequence === sequence ? before : undefined;
  entry.sent = {
    frame: source.frame,
    file: source.file,
    time,
    size,
    authentication,
    isCorrupt: checksum.status === 'bad',
    isPurge,
    sequence,
    count: same ? same.count + Number(time - same.time >= THRESHOLDS.sameFrame) : 1,
    first: same?.first ?? time,
    occasions: before?.occasions ?? transmissions(),
  };
  entry.sent.occasions.add(time);
}

function noteListed(database: NeighborDatabase, tlvs: readonly Tlv[], source: Source, time: number): void {
  for (const tlv of tlvs) {
    if (!is(tlv, lspEntries)) continue;
    for (const listed of tlv.entries) {
      const entry = show(database, listed, source, time);
      entry.checksum = listed.checksum;
      entry.listed.add(time);
    }
  }
}

export class NeighborDatabases {
  /** By system ID and domain: how it authenticates its own LSPs. */
  private readonly authentications = new Map<string, Authentication>();

  authenticationOf(systemId: string, domain: Domain): Authentication | undefined {
    return this.authentications.get(`${systemId} ${domainKey(domain)}`);
  }

  hear(sender: Interface, packet: Packet, record: RecordNamed<'lsp' | 'csnp' | 'psnp'>, time: number): void {
    const domain = domainOf(record);
    const database = getOrAdd(sender.databases, domainKey(domain), () => databaseOf(sender, domain));
    const source = { frame: record.frame, file: record.file };
    const authentication = packet.bytes.length >= record.pduLength ? authenticationOf(packet) : undefined;
    if (record.pdu === 'lsp') {
      noteSent(database, record, source, authentication, time);
      if (authentication && record.lifetime > 0 && !isPseudonode(record.lspId))
        this.authentications.set(`${systemIdOf(record.lspId)} ${domainKey(domain)}`, authentication);
      return;
    }
    noteListed(database, record.tlvs, source, time);
    if (!authentication) return;
    database.snpAuthentication = authentication;
    const isSound = record.diagnostics.every(({ rule }) => rule !== 'malformed');
    if (record.pdu === 'csnp' && isSound && record.endLspId.startsWith('ffff.ffff.ffff'))
      database.described.add(time);
  }
}
