/** The Compressed Routing Header extensions (draft-bonica-lsr-crh-isis-extensions-05). */
import { isHostPrefix } from '../core/address.js';
import { andFlags, flags } from '../core/bits.js';
import { octets, shownAs, u16, u32, u8 } from '../core/codecs.js';
import { custom, field, readValue, reserved } from '../core/field.js';
import { nodeNameOf } from '../core/ids.js';
import { first, Registry, tlv } from '../core/registry.js';
import { rule } from '../core/rule.js';
import { subTlvs } from '../core/walker.js';
import { lanNeighbor, type NeighborParent, weight } from '../tlv/common.js';
import { forLink } from '../tlv/link-kind.js';
import {
  capabilitySubTlvs,
  IS_NEIGHBORS,
  neighborSubTlvs,
  NOT_IN_BUNDLES,
  prefixSubTlvs,
} from '../tlv/registries.js';
import { adjacencySidFlags } from '../tlv/srv6.js';
import { ipv6NeighborAddress } from '../tlv/te.js';

const document = 'draft-bonica-lsr-crh-isis-extensions-05';

export const prefixSidNotHost = rule({
  name: 'crh-prefix-sid-not-host',
  severity: 'error',
  summary: 'A CRH Prefix SID is on a prefix that is not a /128.',
  reference: `${document} §4`,
  advice: 'Bind the SID to a host address, such as the loopback.',
});

export const adjacencySidWithoutAddress = rule({
  name: 'crh-adjacency-sid-without-address',
  severity: 'error',
  summary: 'A CRH Adjacency SID has no IPv6 Neighbor Address beside it.',
  reference: `${document} §5`,
  advice: 'The SID maps to that address, so have the router advertise sub-TLV 13 for the link.',
});

export const lanSidMisplaced = rule({
  name: 'crh-lan-sid-misplaced',
  severity: 'error',
  summary: 'A CRH LAN Adjacency SID is on a neighbor that is not a pseudonode.',
  reference: `${document} §6`,
  advice: 'Use the plain Adjacency SID on point-to-point links.',
});

export const repeatedCapability = rule({
  name: 'crh-capability-repeated',
  severity: 'warning',
  summary: 'A Router Capability TLV has more than one CRH capability.',
  reference: `${document} §3`,
  advice: 'The draft does not say which one is used. Advertise one.',
});

export const sidWidth = rule({
  name: 'crh-sid-width',
  severity: 'warning',
  summary: 'A CRH SID is neither 16 nor 32 bits wide.',
  reference: 'RFC 9631 §3',
  advice: 'No routing header can carry it. Check the dialect and code points given.',
});

interface CrhSid {
  sid?: number;
  /** In bits. */
  sidLength: number;
  data?: string;
}

/** The draft says only "variable"; the header exists with 16- and 32-bit SIDs (RFC 9631). */
const sid = custom<CrhSid>(
  [
    { key: 'sid', label: 'SID', type: 'integer' },
    { key: 'sidLength', label: 'SID width in bits', type: 'integer' },
    { key: 'data', label: 'A SID of another width', type: 'bytes' },
  ],
  (reader, record) => {
    const { pos, left } = reader;
    reader.peek(1, 'SID');
    if (left === 2 || left === 4) record.sid = readValue(reader, 'SID', left === 2 ? u16 : u32);
    else record.data = readValue(reader, 'SID', octets());
    record.sidLength = 8 * left;
    if (record.sid === undefined) reader.report(sidWidth, `A CRH SID has ${record.sidLength} bits`, pos);
  },
);

const withSid = {
  dialect: 'crh',
  document,
  fits: (record: CrhSid): boolean => record.sid !== undefined,
} as const;

function sidText(record: CrhSid): string {
  return `${record.sid ?? record.data} (${record.sidLength} bits)`;
}

export const crhCapability = tlv({
  in: [capabilitySubTlvs],
  type: 30,
  name: 'crh-capability',
  label: 'CRH Capability',
  reference: `${document} §3`,
  draft: { dialect: 'crh', document },
  fields: [
    field(
      'maxCrhLength',
      'Max CRH length',
      shownAs(u8, (length) => `${length} (${8 * (length + 1)} bytes)`),
    ),
    reserved(1, true),
    subTlvs(new Registry('Sub-sub-TLVs of CRH Capability', true)),
  ],
  summary: (record) => `headers up to ${8 * (record.maxCrhLength + 1)} bytes`,
  once: { ignored: 'nothing', rule: repeatedCapability },
});

export const crhPrefixSid = tlv({
  in: [prefixSubTlvs],
  type: 33,
  name: 'crh-prefix-sid',
  label: 'CRH Prefix SID',
  reference: `${document} §4`,
  parents: [236, 237],
  draft: withSid,
  fields: [reserved(2, true), sid],
  summary: (record, _, parent: { prefix: string }) => `${sidText(record)} for ${parent.prefix}`,
  highlight: 1,
  check(record, reader, parent: { prefix: string }) {
    if (!isHostPrefix(parent.prefix))
      reader.reject(record, prefixSidNotHost, `CRH Prefix SID ${sidText(record)} is on ${parent.prefix}`);
  },
});

const adjacencyHead = [flags(1, adjacencySidFlags), weight] as const;

export const crhAdjacencySid = tlv({
  in: [neighborSubTlvs],
  type: 45,
  name: 'crh-adjacency-sid',
  label: 'CRH Adj SID',
  reference: `${document} §5`,
  parents: NOT_IN_BUNDLES,
  draft: withSid,
  fields: [...adjacencyHead, sid],
  summary: (record, hostnames, { neighborId }: NeighborParent) =>
    sidText(record) + (neighborId ? ` to ${nodeNameOf(neighborId, hostnames)}` : '') + andFlags(record.flags),
  highlight: 2,
  check: forLink('point-to-point'),
  checkSiblings(record, reader, siblings) {
    if (first(siblings, ipv6NeighborAddress)) return;
    reader.reject(
      record,
      adjacencySidWithoutAddress,
      `CRH Adjacency SID ${sidText(record)} has no IPv6 Neighbor Address beside it`,
    );
  },
});

export const crhLanAdjacencySid = tlv({
  in: [neighborSubTlvs],
  type: 46,
  name: 'crh-lan-adjacency-sid',
  label: 'CRH LAN Adj SID',
  reference: `${document} §6`,
  parents: IS_NEIGHBORS,
  draft: withSid,
  fields: [...adjacencyHead, lanNeighbor, sid],
  summary: (record, hostnames) =>
    `${sidText(record)} to ${nodeNameOf(record.neighborId, hostnames)}${andFlags(record.flags)}`,
  highlight: 2,
  check: forLink('LAN', lanSidMisplaced),
});
