/** FRR: `show isis database detail`. */
import { type Dialect, headerBits, type LineRule, unlessShown } from '../dialect.js';
import type { LspBuilder } from '../lsp-builder.js';
import type { Branch } from '../outline.js';
import { algorithmOf, flags, must, type Octets, system, topologyOf, uint, words } from '../values.js';
import { COMMON_LINES, loss, measured } from './common.js';

const PREFIX_SID_FLAGS = ['READVERTISED', 'NODE', 'NO-PHP', 'EXPLICIT-NULL', 'VALUE', 'LOCAL'];

/** An extended admin group is printed with its highest word first. */
function reversedWords(lsp: LspBuilder, { body }: Branch, text: string): void {
  const take = (octets: Octets): void => {
    for (let at = 0; at < octets.length; at += 4) body.unshift(...octets.slice(at, at + 4));
  };
  take(words(text));
  lsp.continues('words', take);
}

function numbers(text: string): number[] {
  return (text.match(/\d+/g) ?? []).flatMap((number) => uint(number, 4));
}

const lines: LineRule[] = [
  [
    /^(?:Extended|MT) Reachability: (\S+) \(Metric: (\d+)\)(.*)/,
    (lsp, id, metric, topology) => lsp.neighbor(id, metric, topologyOf(topology)),
  ],
  [
    /^(?:(?:Extended|MT) IP|(?:MT )?IPv6) Reachability: (\S+) \(Metric: (\d+)\)( Down)?( External)?(.*)/,
    (lsp, prefix, metric, down, external, topology) =>
      lsp.prefix(prefix, metric, { down: !!down, external: !!external, topology: topologyOf(topology) }),
  ],
  [/^IS Reachability: (\S+) \(Metric: (\d+)\)/, (lsp, id, metric) => lsp.narrowNeighbor(id, metric)],
  [/^IP Reachability: (\S+) \(Metric: (\d+)\)/, (lsp, prefix, metric) => lsp.narrowPrefix(prefix, metric)],
  [/^MT Router Info: None/],
  [
    /^MT Router Info: (\S+)( Overload)?( Attached)?/,
    (lsp, name, overload, attached) => lsp.listTopology(topologyOf(name), !!overload, !!attached),
  ],
  [/^Global IPv6 Interface Address:/],
  [
    /^SR Prefix-SID (?:Index|Label): (\d+), Algorithm: (\d+), Flags:(.*)/,
    (lsp, value, algorithm, text) => {
      const set = text.split(/\s+/);
      lsp.prefixSid(
        value,
        algorithmOf(algorithm),
        PREFIX_SID_FLAGS.reduce((all, name, i) => all | (set.includes(name) ? 0x80 >> i : 0), 0),
      );
    },
  ],
  // The neighbor of a LAN's SID is on the next line.
  [
    /^(Lan-)?Adjacency-SID: (\d+), Weight: (\d+), Flags: (.*)/,
    (lsp, lan, value, weight, text) => {
      const add = (neighbor?: string): void =>
        lsp.adjacencySid(value, flags(text, 'FBVLSP'), weight, neighbor);
      if (lan) lsp.continues('neighbor', ([name]) => add(String(name)));
      else add();
    },
  ],
  [/^Neighbor-ID: (\S+)/, (lsp, id) => lsp.carryOn('neighbor', system(id))],
  // The number of a Flex-Algorithm is not printed.
  [
    /^SRv6 (?:Lan )?End\.X SID: \S+, Algorithm: Flex-Algo,/,
    (lsp) => {
      lsp.unknown.add('end-x-sids');
      lsp.close(lsp.in('neighbor').indent + 1);
    },
  ],
  [
    /^SRv6 (Lan )?End\.X SID: (\S+), Algorithm: ([^,]+), Weight: (\d+), Endpoint Behavior: (.+?), Flags: (.*?)(?: Neighbor-ID: (\S+))?$/,
    (lsp, lan, sid, algorithm, weight, behavior, text, neighbor) =>
      lsp.endXSid(
        sid,
        behavior,
        flags(text, 'BSP'),
        algorithmOf(algorithm),
        weight,
        lan && must(neighbor || undefined),
      ),
  ],
  [
    /^SRv6 Locator: (\S+) \(Metric: (\d+)\)( D-flag)?(.*)/,
    (lsp, prefix, metric, down, topology) => {
      lsp.locator(prefix, metric, 0, { down: !!down, topology: topologyOf(topology) });
      lsp.shown.add('end-sids').add('end-x-sids');
    },
  ],
  [
    /^SRv6 End SID Endpoint Behavior: (.+), SID value: (\S+)/,
    (lsp, behavior, sid) => lsp.endSid(sid, behavior),
  ],
  [
    /^SRv6 SID Structure \D+(\d+)\D+(\d+)\D+(\d+)\D+(\d+)/,
    (lsp, ...lengths) => lsp.find('sid') && lsp.structure(...lengths),
  ],
  [
    /^(\d+): (?:SPF|Strict SPF|S-SPF|Flex-Algo|Reserved|Unknown|Unset)/i,
    (lsp, algorithm) => {
      lsp.algorithms(uint(algorithm, 1));
      if (Number(algorithm) >= 128) lsp.shown.add('locator-algorithms');
    },
  ],
  // The first versions with SR-MPLS garble the list.
  [/^Algorithm: \d+: /, (lsp) => lsp.unknown.add('capabilities')],
  [/^Node Maximum SID Depth: (\d+)/, (lsp, depth) => lsp.msd(1, depth)],
  [
    /^Flex-Algo Definition: (\d+)/,
    (lsp, algorithm) => {
      lsp.definition(algorithm);
      lsp.shown.add('aslas');
    },
  ],
  [
    /^(Metric-Type|Calc-Type|Priority): (\d+)$/,
    (lsp, name, value) => lsp.in('definition').body.splice(1 + 'MCP'.indexOf(name[0]), 1, ...uint(value, 1)),
  ],
  [/^(?:Exclude-Any|Include-Any|Include-All|Ext Admin Group): not-set/],
  [
    /^(Exclude-Any|Include-Any|Include-All): (.*)/,
    (lsp, name, text) => reversedWords(lsp, lsp.constraint(name, []), text),
  ],
  [/^M-Flag: ([01])/, (lsp, set) => set === '1' && lsp.sub(lsp.in('definition'), 4, [0x80])],
  [
    /^(?:Flags: 0x|Exclude SRLG: Enabled|Got an unsupported sub-TLV)/,
    (lsp) => lsp.in('definition') && lsp.unknown.add('definitions'),
  ],
  [/^Admin(?:istrative)? Group: (0x\w+)/, (lsp, mask) => lsp.attribute(3, uint(mask, 4))],
  [/^Ext Admin Group: (.*)/, (lsp, text) => reversedWords(lsp, lsp.attribute(14, []), text)],
  [/^((?:[0-9a-f]{8}\b\s*)+)$/, (lsp, text) => lsp.carryOn('words', words(text))],
  [
    /^(?:Bit positions:|\d+,[\d, ]*$|\d+$|Purge Originator Identification:|Unknown \(\d+\)|Inter-AS TE Remote|IPv6 Source Prefix:)/,
  ],
  [
    /^(\w+) Average Link Delay: (\d+)/,
    (lsp, state, delay) => lsp.attribute(33, measured(Number(delay) & 0xffffff, state)),
  ],
  [
    /^(\w+) Min\/Max Link Delay: (\d+) \/ (\d+)/,
    (lsp, state, least, most) => lsp.attribute(34, [...measured(least, state), ...measured(most, '')]),
  ],
  [/^Delay Variation: (\d+)/, (lsp, value) => lsp.attribute(35, measured(value, ''))],
  [/^(\w+) Link Packet Loss: (\S+)/, (lsp, state, percent) => loss(lsp, percent, state)],
  [/^(IPv6 )?Shared Risk Link Group: Neighbor (\S+)/, (lsp, ipv6, id) => lsp.srlgLink(ipv6 ? 139 : 138, id)],
  [/^SRLG Values:(.*)/, (lsp, text) => lsp.srlgs(numbers(must(text)))],
  ...COMMON_LINES,
];

export const frr: Dialect = {
  name: 'FRR',
  title: /^IS-IS Level-(?<level>[12]) link-state database:/,
  process: /^Area (\S+):$/,
  header(text) {
    const match = /^(\d+)\s+(0x\w+)\s+(0x\w+)\s+(\(?)(\d+)\)?\s+(\d)\/(\d)\/(\d)$/.exec(text);
    if (!match) return undefined;
    const [, length, sequence, checksum, purged, lifetime, attached, partition, overload] = match;
    return {
      length: Number(length),
      sequence: Number(sequence),
      checksum: Number(checksum),
      lifetime: purged ? 0 : Number(lifetime),
      bits: headerBits(attached, partition, overload),
    };
  },
  lines,
  total: /^(\d+) LSPs$/,
  numericNeighbors: true,
  unknown: (shown) => [
    'prefix-attributes',
    'bindings',
    'srv6-msds',
    'link-msds',
    // Old versions print no SRv6 and no Flex-Algorithms.
    ...unlessShown(shown, 'end-sids', 'end-x-sids', 'definitions', 'srlgs'),
    // No version prints the algorithm of a locator. It can only be other than 0 where routers list others.
    ...(shown.has('locator-algorithms') && shown.has('end-sids') ? (['locator-algorithms'] as const) : []),
  ],
  command: 'show isis database detail',
  hostnameCommand: 'show isis hostname',
};
