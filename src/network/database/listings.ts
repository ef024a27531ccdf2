/** What the capture shows to exist without showing it whole: the entries of CSNPs, and LSPs that were cut or refused. */
import { systemIdOf } from '../../../dissectors/core/ids.js';
import { every } from '../../../dissectors/core/registry.js';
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
  lsps: Map<string, Sighting>;
  /** A CSNP's range went past the system's last possible fragment, so it has no others. */
  closed: boolean;
}

export class Listings {
  private readonly listings = new Map<string, ListedSystem>();
  /** The same by domain and LSP ID, so that the many entries of CSNPs need no key to be built. */
  private readonly byLspId = new Map<string, Map<string, ListedSystem>>();
  private readonly refusals = new Map<string, { sequence: number; refusal: Refusal }>();

  addCsnp(record: RecordNamed<'csnp'>, now: number): void {
    const domain = domainOf(record);
    const whole = record.diagnostics.every(({ rule }) => rule !== 'malformed' && rule !== 'truncated');
    const listedBy = systemIdOf(record.sourceId);
    for (const { entries } of every(record.tlvs, lspEntries))
      for (const entry of entries) {
        const listing = this.note(domain, entry, record, listedBy, now);
        listing.closed ||= whole && record.endLspId >= `${systemIdOf(entry.lspId)}.00-ff`;
      }
  }

  /** An LSP that was cut, or a purge: that settles the matter even after the database has dropped it. */
  addLsp(record: LspRecord, now: number): void {
    this.note(domainOf(record), record, record, undefined, now);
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
    const all = [...this.listings.values()].flatMap((listing) => [...listing.lsps.values()]);
    return all.flatMap((each) => {
      const key = `${domainKey(each)} ${each.lspId}`;
      if (each.deadline <= now || each.sequence <= (held.get(key) ?? 0)) return [];
      const refused = this.refusals.get(key);
      return refused && refused.sequence >= each.sequence ? { ...each, refusal: refused.refusal } : each;
    });
  }

  /** Whether a CSNP lists exactly these fragments of a router, so that the capture has missed none. */
  confirms(system: System, fragments: readonly StoredLsp[], now: number): boolean {
    const listing = this.listings.get(`${domainKey(system)} ${system.systemId}`);
    if (!listing?.closed) return false;
    const listed = [...listing.lsps.values()].filter(
      (each) => each.deadline > now && each.lspId.startsWith('00', 15),
    );
    const matches = ({ record }: StoredLsp): boolean =>
      listed.some(
        (each) =>
          each.lspId === record.lspId && each.sequence === record.sequence && each.listedBy !== undefined,
      );
    return listed.length === fragments.length && fragments.every(matches);
  }

  private listingOf(domain: string, lspId: string): ListedSystem {
    const byLspId = getOrAdd(this.byLspId, domain, () => new Map());
    let listing = byLspId.get(lspId);
    if (!listing) {
      listing = getOrAdd(this.listings, `${domain} ${systemIdOf(lspId)}`, () => ({
        lsps: new Map(),
        closed: false,
      }));
      byLspId.set(lspId, listing);
    }
    return listing;
  }

  private note(
    domain: Domain,
    entry: Pick<LspRecord, 'lspId' | 'sequence' | 'lifetime'>,
    { frame, file }: PduRecord,
    listedBy: string | undefined,
    now: number,
  ): ListedSystem {
    const { lspId, sequence, lifetime } = entry;
    const listing = this.listingOf(domainKey(domain), lspId);
    const known = listing.lsps.get(lspId);
    if (!known || sequence > known.sequence || (sequence === known.sequence && lifetime === 0)) {
      const deadline = lifetime === 0 ? NO_TIME : now === NO_TIME ? Infinity : now + lifetime;
      const { level, instance, instanceTopology } = domain;
      listing.lsps.set(lspId, {
        level,
        instance,
        instanceTopology,
        lspId,
        sequence,
        deadline,
        source: { frame, file },
        listedBy,
      });
    } else if (sequence === known.sequence) {
      known.listedBy ??= listedBy;
    }
    return listing;
  }
}
