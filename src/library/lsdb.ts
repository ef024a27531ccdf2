/** The document of `lsdb`: the link-state database. */
import { nameOf } from '../../dissectors/core/ids.js';
import { isStandIn } from '../../dissectors/core/printed.js';
import type { LspRecord } from '../../dissectors/pdu/record.js';
import type { StoredLsp } from '../network/database/database.js';
import { isoTime } from '../network/database/domain.js';
import type { Network } from '../network/model/network.js';
import { scopeTitle } from '../network/model/scopes.js';
import { compareText } from '../util/collections.js';

export interface LsdbOptions {
  level?: number;
}

/** What the database adds to the record of an LSP. */
export interface HeldLsp {
  hostname: string | null;
  /** The LSP ID as text shows it. */
  lspName: string;
  /** Its level, area and instance in words. */
  scopeTitle: string;
  instance: number;
  areas: string[];
  state: 'live' | 'purged' | 'expired';
  remainingLifetime: number;
}

export interface MissingLsp {
  lspId: string;
  lspName: string;
  level: number;
  instance: number;
  sequence: number;
  /** The CSNP that lists it, or a copy that was cut. */
  frame: number;
  file?: string;
  /** The name of the router that sent that CSNP. */
  listedBy?: string;
}

export interface LsdbDocument<Lsp = LspRecord & HeldLsp> {
  time: string | null;
  lsps: Lsp[];
  missing: MissingLsp[];
  /** How many frames held an LSP that receivers do not accept. */
  refused: number;
  /** Why the database is not whole. */
  gaps: string[];
}

function remaining({ state, deadline, record }: StoredLsp, { time }: Network): number {
  if (state !== 'live') return 0;
  return deadline === Infinity ? record.lifetime : Math.round(deadline - time);
}

export function lsdbDocument(network: Network, { level: wanted }: LsdbOptions = {}): LsdbDocument {
  const scopes = network.scopes.filter(({ level }) => (wanted ?? level) === level);
  return {
    time: isoTime(network.time),
    lsps: scopes.flatMap((scope) => {
      const title = scopeTitle(scope);
      // The order of stand-ins means nothing.
      const key = ({ record: { lspId } }: StoredLsp): string =>
        isStandIn(lspId) ? nameOf(lspId, network.shown) : '';
      return scope.lsps
        .toSorted((a, b) => compareText(key(a), key(b)))
        .map((lsp) => ({
          ...lsp.record,
          hostname: network.ref(lsp.record.lspId).hostname,
          lspName: nameOf(lsp.record.lspId, network.shown),
          scopeTitle: title,
          instance: scope.instance,
          areas: scope.areas,
          state: lsp.state,
          remainingLifetime: remaining(lsp, network),
        }));
    }),
    missing: network.missing.map(({ lspId, level, instance, sequence, source, listedBy }) => ({
      lspId,
      lspName: nameOf(lspId, network.shown),
      level,
      instance,
      sequence,
      ...source,
      listedBy: listedBy && network.name(listedBy),
    })),
    refused: network.refused,
    gaps: network.gaps(),
  };
}
