/** What is known of an LSP that was read from a router's text, and not from the wire. */

/** The parts of an LSP that a text may not show. What it does not show is unknown, not absent. */
export const UNKNOWN_PARTS = {
  bytes: 'the bytes of the LSPs',
  length: 'PDU lengths',
  checksum: 'checksums',
  authentication: 'authentication',
  'is-type': 'IS types',
  'system-ids': 'system IDs',
  lsps: 'the LSPs of all routers',
  fragments: 'all fragments',
  neighbors: 'all neighbors',
  prefixes: 'all prefixes',
  'prefix-attributes': 'prefix attribute flags',
  capabilities: 'router capabilities',
  'capability-ipv6-ids': 'the IPv6 router IDs in capabilities',
  'prefix-sids': 'Prefix-SIDs',
  'adjacency-sids': 'Adj-SIDs',
  bindings: 'SID bindings',
  'end-sids': 'End SIDs',
  'end-x-sids': 'End.X SIDs',
  behaviors: 'all SID behaviors',
  'locator-algorithms': 'the algorithms of locators',
  'locator-origins': 'which locators are leaked',
  'srv6-msds': 'SRv6 MSDs',
  'link-msds': 'Link MSDs',
  definitions: 'Flex-Algorithm definitions',
  'link-attributes': 'link attributes',
  aslas: 'application-specific link attributes',
  srlgs: 'SRLGs',
} as const;

export type UnknownPart = keyof typeof UNKNOWN_PARTS;

export interface Printed {
  /** Whose output it is: `FRR`, `IOS XR`. */
  format: string;
  file: string;
  /** Of the LSP's header. */
  line: number;
  /** The name of the IS-IS process or instance. */
  process?: string;
  /** Keeps the processes of one router apart: 0 for the first. */
  instance: number;
  unknown: readonly UnknownPart[];
  /** The names that the text has in place of system IDs, where no hostname TLV gives them. */
  names: { systemId: string; hostname: string }[];
}

export interface PrintedFrame {
  printed: Printed;
  /** Pairs of an offset in the PDU and the line that it was made from, by offset. */
  lines: Uint32Array;
  /** The PDU length, where the text gives it. */
  length: number | undefined;
}

export function lineAt({ lines, printed }: PrintedFrame, offset: number): number {
  let found = printed.line;
  for (let i = 0; i < lines.length && lines[i] <= offset; i += 2) found = lines[i + 1];
  return found;
}

export function lacks({ printed }: { printed?: Pick<Printed, 'unknown'> }, part: UnknownPart): boolean {
  return printed?.unknown.includes(part) ?? false;
}

/** A router that a text knows by name alone has a stand-in for its system ID. In a rebuilt PDU it starts so. */
export const STAND_IN_START = 'fffe';
export const STAND_IN_COUNT = 36 ** 6;
const STAND_IN_BYTES = new RegExp(`\\b${STAND_IN_START}\\.([0-9a-f]{4})\\.([0-9a-f]{4})`, 'g');
/** As long as a system ID, and not to be taken for one. */
export const STAND_IN = /unknown-[0-9a-z]{6}/;

export function isStandIn(id: string): boolean {
  return id.startsWith('unknown-');
}

export function withStandIns(text: string): string {
  if (!text.includes(STAND_IN_START)) return text;
  return text.replace(STAND_IN_BYTES, (_, high: string, low: string) => {
    const number = parseInt(high + low, 16);
    return `unknown-${number.toString(36).padStart(6, '0')}`;
  });
}
