/** A PDU in one line. */
import { andFlags } from '../core/bits.js';
import { type Hostnames, type HostnameTable, nameOf, nodeNameOf, systemIdOf } from '../core/ids.js';
import { every, first, is } from '../core/registry.js';
import { counted, hexNumber } from '../core/text.js';
import { hostname, lanNeighbors, lspEntries, purgeOriginator, threeWay } from '../tlvs.js';
import { PDU_KINDS } from './headers.js';
import { isLsp, type PduRecord, type RecordNamed, subjectOf } from './record.js';

export interface Headline {
  /** `L2 LSP`. */
  title: string;
  /** The LSP, or the sender. */
  subject: string;
  details: string[];
}

function lspDetails(record: RecordNamed<'lsp' | 'fs-lsp'>, hostnames: Hostnames): string[] {
  const details = [`seq ${hexNumber(record.sequence, 4)}`];
  if (record.lifetime === 0) {
    const originator = first(record.tlvs, purgeOriginator)?.originator;
    return [...details, originator ? `purged by ${nameOf(originator, hostnames)}` : 'purged'];
  }
  details.push(`lifetime ${record.lifetime} s`, `checksum ${record.checksum.status}`);
  const set = andFlags(record.flags).slice(2);
  return set ? [...details, set] : details;
}

/** The headline of an SNP gives this number, or shows its only entry. */
export function entryCountOf({ tlvs }: PduRecord): number {
  let count = 0;
  for (const tlv of tlvs) if (is(tlv, lspEntries)) count += tlv.entries.length;
  return count;
}

function detailsOf(record: PduRecord, hostnames: Hostnames): string[] {
  if (record.partial) return [];
  switch (record.pdu) {
    case 'lsp':
    case 'fs-lsp':
      return lspDetails(record, hostnames);
    case 'p2p-hello': {
      const state = first(record.tlvs, threeWay);
      const neighbor = state?.neighborId ? ` with ${nameOf(state.neighborId, hostnames)}` : '';
      return [...(state ? [state.stateName + neighbor] : []), `hold ${record.holdingTime} s`];
    }
    case 'lan-hello': {
      const heard = every(record.tlvs, lanNeighbors).reduce((sum, each) => sum + each.addresses.length, 0);
      const elected = record.lanId.startsWith('0000.0000.0000')
        ? 'no DIS'
        : `LAN ${nodeNameOf(record.lanId, hostnames)}`;
      return [elected, counted(heard, 'neighbor')];
    }
    case 'mtu-probe':
    case 'mtu-ack':
      return [counted(record.pduLength, 'byte')];
    default: {
      const count = entryCountOf(record);
      if (count !== 1) return [counted(count, 'LSP')];
      const [{ lspId, sequence }] = every(record.tlvs, lspEntries).flatMap((each) => each.entries);
      return [nameOf(lspId, hostnames), `seq ${hexNumber(sequence, 4)}`];
    }
  }
}

/** The time of day in an ISO time, to the millisecond. */
export function clockText(time: string | null): string {
  return time === null ? '' : time.slice(11, Math.min(23, time.length - 1));
}

export function headlineOf(record: PduRecord, hostnames: Hostnames): Headline {
  const id = subjectOf(record);
  return {
    title: PDU_KINDS[record.pduType ?? -1]?.title ?? 'IS-IS PDU',
    subject: id === undefined ? '' : nameOf('lspId' in record ? id : systemIdOf(id), hostnames),
    details: detailsOf(record, hostnames),
  };
}

/** The name that an LSP gives its sender. A purge carries the purging router's name (RFC 6232 §4), so it teaches none. */
export function advertisedHostname(record: PduRecord): string | undefined {
  if (!isLsp(record) || record.lifetime === 0 || record.checksum.status === 'bad') return undefined;
  // On a pseudonode the TLV names the LAN (RFC 5301 §3).
  if (!record.lspId.startsWith('00', 15)) return undefined;
  const name = first(record.tlvs, hostname)?.hostname;
  return name === '' ? undefined : name;
}

export function learnHostname(hostnames: Pick<HostnameTable, 'set'>, record: PduRecord): void {
  if (record.printed) for (const each of record.printed.names) hostnames.set(each.systemId, each.hostname);
  const name = advertisedHostname(record);
  if (name !== undefined && isLsp(record)) hostnames.set(systemIdOf(record.lspId), name);
}
