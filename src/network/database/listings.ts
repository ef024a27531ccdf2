/** What the capture shows to exist without showing it whole: the entries of CSNPs, and LSPs that were cut or refused. */
import { systemIdOf } from '../../../dissectors/core/ids.js';
import { is } from '../../../dissectors/core/registry.js';
import type { LspRecord, PduRecord, RecordNamed } from '../../../dissectors/pdu/record.js';
import { lspEntries } from '../../../dissectors/tlvs.js';
import { getOrAdd } from '../../util/collections.js';
import type { Refusal } from '../receiver/lsps.js';
import type { StoredLsp, System } from './database.js';
import { type Domain, domainKey, domainOf, NO_TIME } from './domain.js';

export interface Sighting extends Domain {
  lspId: string;
  sequence: number;
  /** When it will have expired; already past for a purge. */
  deadline: number;
  /** The CSNP or the cut LSP. */
  source: Pick<PduRecord, 'frame' | 'file'>;
  /** The system that listed it; undefined for a cut LSP. */
  listedBy: string | undefined;
  /** Set if this instance was seen, and receivers do not accept it. */
  refusal?: Refusal;
}

interface ListedSystem {
  lsps: Sighting[];
  /** A CSNP's range went past the system's last possible fragment, so it has no others. */
  closed: boolean;
}

type Entry = Pick<LspRecord, 'lspId' | 'sequence' | 'lifetime'>;

function sightingOf(record: PduRecord, entry: Entry, listedBy: string | undefined, now: number): Sighting {
  const { lspId, sequence, lifetime } = entry;
  const { level, instance, instanceTopology } = domainOf(record);
  const deadline = lifetime === 0 ? NO_TIME : now === NO_TIME ? Infinity : now + lifetime;
  const source = { frame: record.frame, file: record.file };
  return { level, instance, instanceTopology, lspId, sequence, deadline, source, listedBy };
}

export class Listings {
  /** By domain and system ID. */
  private readonly listings = new Map<string, ListedSystem>();
  /** By domain and LSP ID, so that the many entries of CSNPs need no key to be built. */
  private readonly byLspId = new Map<string, Map<string, { listing: ListedSystem; latest: Sighting }>>();
  private readonly refusals = new Map<string, { sequence: number; refusal: Refusal }>();

  addCsnp(record: RecordNamed<'csnp'>, now: number): void {
    const whole = record.diagnostics.every(({ rule }) => rule !== 'malformed' && rule !== 'truncated');
    const [listedBy, end] = [systemIdOf(record.sourceId), whole ? record.endLspId : ''];
    for (const tlv of record.tlvs)
      if (is(tlv, lspEntries)) this.note(record, tlv.entries, listedBy, end, now);
  }

  /** An LSP that was cut, or a purge: that settles the matter even after the database has dropped it. */
  addLsp(record: LspRecord, now: number): void {
    this.note(record, [record], undefined, '', now);
  }

  /** A corrupt LSP's ID and number may be corrupt too, so it only explains what a CSNP lists. */
  addRefused(record: LspRecord, refusal: Refusal): void {
    const key = `${domainKey(domainOf(record))} ${record.lspId}`;
    if (record.lifetime > 0) this.refusals.set(key, { sequence: record.sequence, refusal });
  }

  /** The LSPs that were alive at `now` in a newer instance than any that the database holds. */
  absent(systems: readonly System[], now: number): Sighting[] {
    const held = new Map<string, number>();
    for (const system of this.listings.size > 0 ? systems : []) {
      for (const [lspId, { record }] of system.lsps) {
        const key = `${domainKey(system)} ${lspId}`;
        held.set(key, Math.max(record.sequence, held.get(key) ?? 0));
      }
    }
    const all = [...this.listings.values()].flatMap((listing) => listing.lsps);
    return all.flatMap((each) => {
      const key = `${domainKey(each)} ${each.lspId}`;
      if (each.deadline <= now || each.sequence <= (held.get(key) ?? 0)) return [];
      const refused = this.refusals.get(key);
      return { ...each, refusal: refused && refused.sequence >= each.sequence ? refused.refusal : undefined };
    });
  }

  /** Whether a CSNP lists exactly these fragments of a router, so that the capture has missed none. */
  confirms(system: System, fragments: readonly StoredLsp[], now: number): boolean {
    const listing = this.listings.get(`${domainKey(system)} ${system.systemId}`);
    if (!listing?.closed) return false;
    const listed = listing.lsps.filter((each) => each.deadline > now && each.lspId.startsWith('00', 15));
    const matches = ({ record }: StoredLsp): boolean =>
      listed.some(
        (each) =>
          each.lspId === record.lspId && each.sequence === record.sequence && each.listedBy !== undefined,
      );
    return listed.length === fragments.length && fragments.every(matches);
  }

  /** `end` is where the range of a whole CSNP ends. */
  private note(
    record: PduRecord,
    entries: readonly Entry[],
    listedBy: string | undefined,
    end: string,
    now: number,
  ): void {
    const domain = domainOf(record);
    const byLspId = getOrAdd(this.byLspId, domainKey(domain), () => new Map());
    for (const entry of entries) {
      const { lspId, sequence, lifetime } = entry;
      let known = byLspId.get(lspId);
      if (!known) {
        const key = `${domainKey(domain)} ${systemIdOf(lspId)}`;
        const listing = getOrAdd(this.listings, key, () => ({ lsps: [], closed: false }));
        known = { listing, latest: sightingOf(record, entry, listedBy, now) };
        listing.lsps.push(known.latest);
        byLspId.set(lspId, known);
      } else if (sequence > known.latest.sequence || (sequence === known.latest.sequence && lifetime === 0)) {
        Object.assign(known.latest, sightingOf(record, entry, listedBy, now));
      } else if (sequence === known.latest.sequence) {
        known.latest.listedBy ??= listedBy;
      }
      known.listing.closed ||= end >= `${systemIdOf(lspId)}.00-ff`;
    }
  }
}
