/** The last instances of each LSP that has had several, and how its life ended. */
import type { DecodeOptions } from '../../../dissectors/core/options.js';
import { dissect } from '../../../dissectors/pdu/dissect.js';
import { isLsp, type Origin } from '../../../dissectors/pdu/record.js';
import { authentication } from '../../../dissectors/tlvs.js';
import { getOrAdd } from '../../util/collections.js';
import type { StoredLsp, System, Update } from '../database/database.js';
import { type Domain, domainKey } from '../database/domain.js';
import { THRESHOLDS } from '../thresholds.js';

const MOST_KEPT = 12;

/** As bytes, which take a small part of a record's memory. */
export interface Instance {
  sequence: number;
  /** Undefined for the first, whose arrival is not recorded. */
  time: number | undefined;
  bytes: Uint8Array;
  origin: Origin;
}

export interface Ending {
  time: number;
  /** The purge; or the last instance, where no purge was seen. */
  lsp: StoredLsp;
  /** Its lifetime had run out, or nearly. */
  ofAge: boolean;
  /** The lifetime that its last instance was seen with. */
  lifetime: number;
  /** Its last instance had no TLV that says anything. */
  wasEmpty: boolean;
  /** The system that was first seen to send the purge. */
  sender: string | undefined;
}

export interface LspHistory {
  system: System;
  lspId: string;
  /** How many instances replaced another. */
  count: number;
  recent: Instance[];
  ending: Ending | undefined;
  /** How often its lifetime ran out. */
  expiries: number;
  /** How often it was purged before that. */
  purges: number;
}

/** When a live instance was first seen. */
export function arrivalOf({ deadline, record }: StoredLsp): number {
  return deadline - record.lifetime;
}

function instanceOf({ record, bytes }: StoredLsp, time?: number): Instance {
  const { frame, file, link, sequence } = record;
  return { sequence, time, bytes, origin: { frame, file, time: record.time, link } };
}

export class Instances {
  private readonly histories = new Map<System, Map<string, LspHistory>>();

  constructor(private readonly decoding: DecodeOptions) {}

  update({ system, lsp, previous, time }: Update, sender: string | undefined): void {
    const { lspId } = lsp.record;
    const isExpiry = lsp.state === 'expired';
    if (!previous && !isExpiry && !this.histories.get(system)?.has(lspId)) return;
    const history = getOrAdd(
      getOrAdd(this.histories, system, () => new Map()),
      lspId,
      () => ({
        system,
        lspId,
        count: 0,
        recent: previous?.state === 'live' ? [instanceOf(previous)] : [],
        ending: undefined,
        expiries: 0,
        purges: 0,
      }),
    );
    if (lsp.state === 'live') {
      history.count++;
      if (history.recent.push(instanceOf(lsp, time)) > MOST_KEPT) history.recent.shift();
    } else if (isExpiry || previous?.state === 'live') {
      const ofAge = !previous || previous.deadline - time <= THRESHOLDS.ageSlack;
      const { lifetime, tlvs } = (previous ?? lsp).record;
      const wasEmpty = tlvs.every(({ name }) => name === authentication.name);
      history.ending = { time, lsp, ofAge, lifetime, wasEmpty, sender };
      if (ofAge) history.expiries++;
      else history.purges++;
    } else if (history.ending && previous?.state === 'expired') {
      history.ending.lsp = lsp;
    }
  }

  all(): LspHistory[] {
    return [...this.histories.values()].flatMap((histories) => [...histories.values()]);
  }

  decode({ bytes, origin }: Instance): StoredLsp | undefined {
    const { record } = dissect(bytes, bytes.length, origin, this.decoding);
    return isLsp(record) ? { record, bytes, state: 'live', deadline: Infinity, copies: 1 } : undefined;
  }

  /** An earlier instance, if it is still kept. */
  find(domain: Domain, lspId: string, sequence: number): StoredLsp | undefined {
    return this.latest(domain, lspId, (instance) => instance.sequence === sequence);
  }

  /** The instance that was the newest at a time, if it is still kept. */
  at(domain: Domain, lspId: string, time: number): StoredLsp | undefined {
    return this.latest(domain, lspId, (instance) => (instance.time ?? -Infinity) <= time);
  }

  private latest(
    domain: Domain,
    lspId: string,
    isWanted: (instance: Instance) => boolean,
  ): StoredLsp | undefined {
    const instance = [...this.histories]
      .filter(([system]) => lspId.startsWith(system.systemId) && domainKey(system) === domainKey(domain))
      .flatMap(([, histories]) => histories.get(lspId)?.recent ?? [])
      .findLast(isWanted);
    return instance && this.decode(instance);
  }
}
