/** What PDUs say about who is who: names, addresses, the instances of LSPs, and links. */
import { nodeIdOf, systemIdOf } from '../../../dissectors/core/ids.js';
import type { Tlv } from '../../../dissectors/core/record.js';
import { every, withContainers } from '../../../dissectors/core/registry.js';
import { dissect } from '../../../dissectors/pdu/dissect.js';
import { advertisedHostname } from '../../../dissectors/pdu/headline.js';
import {
  bareOrigin,
  isHello,
  isLsp,
  type LspRecord,
  type PduRecord,
} from '../../../dissectors/pdu/record.js';
import {
  ipv4InterfaceAddresses,
  ipv6GlobalAddresses,
  ipv6InterfaceAddresses,
  lspEntries,
} from '../../../dissectors/tlvs.js';
import { getOrAdd } from '../../util/collections.js';
import type { NamedSystem } from './hostname-table.js';

export interface Link {
  /** A node ID. */
  to: string;
  metric: number;
  remoteAddress: string | undefined;
  /** The systems that its SIDs for a LAN name. */
  lanNeighbors: string[];
  hasSubTlvs: boolean;
}

/** A router or a pseudonode in one level. */
export interface Node {
  id: string;
  level: number;
  links: Link[];
  /** With their metrics. */
  prefixes: Map<string, number>;
  addresses: string[];
}

/** The keys that narrow, wide and multi-topology TLVs have in common. */
interface Reachability extends Tlv {
  neighbors?: {
    offset: number;
    neighborId: string;
    metric: number;
    subTlvs?: (Tlv & { address?: string; neighborId?: string })[];
  }[];
  prefixes?: { prefix: string; metric: number }[];
}

/** The octets of a neighbor without sub-TLVs. */
const BARE_NEIGHBOR = 11;

let only: ReadonlySet<object> | undefined;

export function skim(pdu: Uint8Array): PduRecord {
  only ??= withContainers([
    ...[
      'hostname',
      'lsp-entries',
      'ipv4-interface-addresses',
      'ipv6-interface-addresses',
      'ipv6-global-addresses',
    ],
    ...['is-reachability', 'ip-internal-reachability', 'prefix-sid', 'lan-adjacency-sid'],
    ...['ipv4-interface-address', 'ipv4-neighbor-address', 'ipv6-interface-address', 'ipv6-neighbor-address'],
    ...['srv6-lan-end-x-sid'],
  ]);
  const bytes = new Uint8Array(pdu.buffer, pdu.byteOffset, pdu.length);
  return dissect(bytes, 0xffff, bareOrigin(), { only }).record;
}

function addressesIn({ tlvs }: PduRecord): string[] {
  const lists = [
    ...every(tlvs, ipv4InterfaceAddresses),
    ...every(tlvs, ipv6InterfaceAddresses),
    ...every(tlvs, ipv6GlobalAddresses),
  ];
  return lists.flatMap(({ addresses }) => addresses).filter((address) => !address.startsWith('fe80:'));
}

export function nodesOf(records: Iterable<LspRecord>): Node[] {
  const nodes = new Map<string, Node>();
  for (const record of records) {
    if (record.lifetime === 0) continue;
    const [id, level] = [nodeIdOf(record.lspId), record.level ?? 2];
    const node = getOrAdd(nodes, `${level} ${id}`, (): Node => ({
      id,
      level,
      links: [],
      prefixes: new Map(),
      addresses: [],
    }));
    node.addresses.push(...addressesIn(record));
    for (const {
      neighbors = [],
      prefixes = [],
      malformed,
      truncated,
      offset: start,
      length,
    } of record.tlvs as Reachability[]) {
      if (malformed ?? truncated) continue;
      for (const { prefix, metric } of prefixes) node.prefixes.set(prefix, metric);
      for (const [i, { offset, neighborId, metric, subTlvs = [] }] of neighbors.entries()) {
        const addresses = (end: string): string[] =>
          subTlvs.flatMap(({ name, address }) => (address && name.endsWith(`${end}-address`) ? address : []));
        node.addresses.push(...addresses('interface'));
        const lanNeighbors = subTlvs.flatMap((each) => each.neighborId ?? []);
        node.links.push({
          to: neighborId,
          metric,
          remoteAddress: addresses('neighbor').at(0),
          lanNeighbors,
          hasSubTlvs: (neighbors.at(i + 1)?.offset ?? start + 2 + length) - offset > BARE_NEIGHBOR,
        });
      }
    }
  }
  return [...nodes.values()];
}

/** One instance of an LSP, but for its system ID. */
export function instanceKey(
  level: number | null,
  suffix: string,
  sequence: number,
  checksum: number,
): string {
  return `${level} ${suffix} ${sequence} ${checksum}`;
}

export class Evidence {
  readonly table: NamedSystem[] = [];
  readonly lsps: LspRecord[] = [];
  /** Every system that the PDUs show to exist. */
  readonly systems = new Set<string>();
  /** Those of which they have an LSP. */
  readonly owners = new Set<string>();
  /** By level and LSP ID, the highest that was seen or listed. */
  readonly sequences = new Map<string, number>();
  readonly byInstance = new Map<string, Set<string>>();
  /** From hellos. */
  readonly byAddress = new Map<string, Set<string>>();

  add(pdu: Uint8Array): void {
    const record = skim(pdu);
    if (isHello(record)) {
      this.systems.add(record.sourceId);
      for (const address of addressesIn(record))
        getOrAdd(this.byAddress, address, () => new Set()).add(record.sourceId);
    } else if (isLsp(record) && record.checksum.status !== 'bad') {
      this.lsps.push(record);
      this.owners.add(systemIdOf(record.lspId));
      this.note(record.level, record.lspId, record.sequence, record.checksum.value);
      const hostname = advertisedHostname(record);
      if (hostname) this.table.push({ systemId: systemIdOf(record.lspId), hostname });
    }
    for (const { lspId, sequence, checksum } of every(record.tlvs, lspEntries).flatMap(
      ({ entries }) => entries,
    ))
      this.note(record.level, lspId, sequence, checksum);
  }

  private note(level: number | null, lspId: string, sequence: number, checksum: number): void {
    const systemId = systemIdOf(lspId);
    this.systems.add(systemId);
    const key = `${level} ${lspId}`;
    this.sequences.set(key, Math.max(sequence, this.sequences.get(key) ?? 0));
    if (checksum > 0)
      getOrAdd(this.byInstance, instanceKey(level, lspId.slice(15), sequence, checksum), () => new Set()).add(
        systemId,
      );
  }
}
