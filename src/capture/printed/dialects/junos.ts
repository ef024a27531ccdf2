/** Junos: `show isis database extensive`. Each LSP is printed twice: as a summary, and then as TLVs, which are read. */
import { type Dialect, type LineRule, unlessShown } from '../dialect.js';
import type { LspBuilder } from '../lsp-builder.js';
import { algorithmOf, flags, metricTypeOf, must, topologyOf, uint, valueAfter, words } from '../values.js';
import { applicationMask, COMMON_LINES, measured } from './common.js';

const END: LineRule = [/^(?:No queued|Queued) transmissions/, (lsp) => (lsp.isEnded = true)];

const preamble: LineRule[] = [
  [/^Packet: LSP ID: .*Length: (\d+) bytes/, (lsp, length) => (lsp.header.length = Number(length))],
  [/^Checksum: .*Attributes: (\w+)/, (lsp, bits) => ([lsp.header.bits] = uint(bits, 1))],
  [/^Packet type: (18|20)/, (lsp, type) => (lsp.header.level = type === '18' ? 1 : 2)],
  [/^TLVs:/, (lsp) => (lsp.inTlvs = true)],
  END,
];

const TOPOLOGY = /IPV[46][ -]?(?:Unicast|Multicast)|(?<=MT-?ID:? ?)\d+/i;

function topologyIn(text: string, otherwise = 0): number {
  const name = TOPOLOGY.exec(text)?.[0];
  return name ? topologyOf(name) : otherwise;
}

/** The same words stand for an address of the router and of a link. That of a link comes first below its neighbor. */
function ipAddress(lsp: LspBuilder, text: string): void {
  const link = lsp.find('neighbor');
  const type = text.includes(':') ? 12 : 6;
  const margin = Math.min(...lsp.tlvs.slice(0, 3).map(({ indent }) => indent));
  if (link && (margin < 2 ? link.children.every((each) => each.type !== type) : lsp.indent > margin))
    lsp.linkAddress(text, false);
  else lsp.interfaceAddress(text);
}

/** A SID's behavior is its kind with its flavors. */
function behaviorIn(line: string, plain: string, compressed: string): string {
  return `${/micro/i.test(line) ? compressed : plain} ${/Flavor:(.*)/.exec(line)?.[1] ?? ''}`;
}

const lines: LineRule[] = [
  END,
  [/^IP(?:v6)? address: (\S+)$/i, ipAddress],
  [
    /^(.*Reachability TLV, Type: (\d+).*)/,
    (lsp, line, type) => {
      lsp.close();
      lsp.topology = type === '222' ? topologyIn(line, 2) : 0;
    },
  ],
  [
    /^IS neighbor: (\S+), (?:Internal|External), Metric: default (\d+)/,
    (lsp, id, metric) => lsp.narrowNeighbor(id, metric),
  ],
  [
    /^(.{0,24}?IS (?:extended |MT )*)neighbor: (\S+), (.*?)Metric:? (?:default )?(\d+)(.*)/i,
    (lsp, before, id, between, metric, after) => {
      const topology = topologyIn(before + between + after, lsp.topology);
      must(topology > 0 || !/\bMT\b|multi/i.test(before + between));
      lsp.neighbor(id, metric, topology);
    },
  ],
  [
    /^IP (external )?prefix: (\S+), (Internal|External), Metric: default (\d+)(.*)/,
    (lsp, external, prefix, type, metric, rest) =>
      lsp.narrowPrefix(prefix, metric, {
        external: !!external,
        externalMetric: type === 'External',
        down: /down/i.test(rest),
      }),
  ],
  [
    /^((?:IP|V6|MT)[\w -]{0,32}?)prefix: ([0-9a-f.:]+\/\d+),? metric:? (\d+)(.*)/i,
    (lsp, before, prefix, metric, rest) =>
      lsp.prefix(prefix, metric, {
        topology: topologyIn(before + rest),
        down: /down/i.test(rest),
        external: /external/i.test(before + rest),
      }),
  ],
  [
    /^(?:Multi[- ]?)?Topolog(?:y|ies): *(.+)/i,
    (lsp, text) => {
      for (const each of text.split(/,(?![^(<]*[)>])/))
        lsp.listTopology(topologyOf(each), /overload/i.test(each), /attached/i.test(each));
    },
  ],
  [
    /^(?:Node|Prefix|Anycast) SID, Flags: (\w+).*Algo: (.+?), (?:Value|Label): (\d+)/,
    (lsp, octet, algorithm, value) => lsp.prefixSid(value, algorithmOf(algorithm), uint(octet, 1)[0]),
  ],
  [
    /^P2P IPV[46] Adj-SID - Flags: ?(\w+).*Weight: ?(\d+), (?:Label|Index): (\d+)/,
    (lsp, octet, weight, value) => lsp.adjacencySid(value, uint(octet, 1)[0], weight),
  ],
  // Each Adj-SID has two lines. For a LAN, the second is known to name the neighbor.
  [
    /^LAN IPv[46] Adj-SID: +(\d+), Weight: +(\d+), Neighbor: (\S+), Flags: (\S+)/,
    (lsp, value, weight, neighbor, letters) =>
      lsp.adjacencySid(value, flags(letters.replace(/./g, '$& '), 'FBVLSP'), weight, neighbor),
  ],
  [/^(?:P2P IPv[46] Adj-SID:|LAN IPV[46] Adj-SID -|Neighbor: ?\S+, Label:)/],
  [
    /^Router Capability: +Router ID (\S+), Flags: (\w+)/,
    (lsp, id, octet) => lsp.capability(id, uint(octet, 1)[0]),
  ],
  [
    /^SPRING Capability - Flags: (\w+).*?(Range.*)/,
    (lsp, octet, ranges) => {
      for (const [, size, first] of ranges.matchAll(/Range: (\d+), SID-Label: (\d+)/g))
        lsp.labelRange(2, first, size, uint(octet, 1)[0]);
    },
  ],
  [
    /^(?:SPRING |SR )(?:Local Block|SRLB).*Range: (\d+), SID-Label: (\d+)/i,
    (lsp, size, first) => lsp.labelRange(22, first, size),
  ],
  [/^SPRING Algorithm - Algo: (\d+)/, (lsp, algorithm) => lsp.algorithms(uint(algorithm, 1))],
  [/^(?:Node|Link) MSD Advertisement|^\d+ bytes of subtlvs|^Bier-Sub-Domain:|^Max-SI:/],
  [/^.{1,60}?:Type: +(\d+), Value: +(\d+)$/, (lsp, type, value) => lsp.msd(type, value)],
  [/^SRv6 Capability\b.*Flags: ?(\w+)/i, (lsp, value) => lsp.sub(lsp.in('capability'), 25, uint(value, 2))],
  [
    /^SRv6 Locator: (\S+), Metric: (\d+), MTID: (\d+), Flags: (\w+), Algorithm: (\d+)/,
    (lsp, prefix, metric, topology, octet, algorithm) =>
      lsp.locator(prefix, metric, algorithmOf(algorithm), {
        topology: topologyOf(topology),
        down: Number(octet) >= 0x80,
      }),
  ],
  [
    /^(SRv6 (?:micro-node-)?SID: ([0-9a-f:]+),.*)/i,
    (lsp, line, sid) => lsp.endSid(sid, behaviorIn(line, 'End', 'uN')),
  ],
  [
    /^((P2P|LAN) SRV6 [\w.-]*SID: ?(?:SID: )?([0-9a-f:]+) ?,(.*))/i,
    (lsp, line, kind, sid, rest) => {
      const letters = (valueAfter(/Flags/, rest) ?? '').replace(/[A-Z](?!:)/g, '$& ');
      const neighbor = kind === 'LAN' ? must(valueAfter(/Neighbor/, rest)) : undefined;
      const algorithm = algorithmOf(must(valueAfter(/Algo(?:rithm)?/, rest)));
      if (!line.includes('Flavor')) lsp.unknown.add('behaviors');
      lsp.endXSid(
        sid,
        behaviorIn(line, 'End.X', 'uA'),
        flags(letters, 'BSP'),
        algorithm,
        valueAfter(/Weight/, rest) ?? '0',
        neighbor,
      );
    },
  ],
  [
    /^(?:Locator block length|SID Structure: LB Length)\D+(\d+)\D+(\d+)\D+(\d+)\D+(\d+)/,
    (lsp, ...lengths) => lsp.structure(...lengths),
  ],
  [
    /^Flex[- ]?Algo(?:rithm)?\b\D{0,30}(\d+),.*?Metric(?:[- ]Type)?: ?([^,]+),.*?Calc\w*(?:[- ]Type)?: ?([^,]+),.*?Prio\w*: ?(\d+)/i,
    (lsp, algorithm, metric, calculation, priority) =>
      lsp.definition(algorithm, metricTypeOf(metric), algorithmOf(calculation), priority),
  ],
  [
    /^((?:Exclude|Include)[\w -]*): *(0x.*)/i,
    (lsp, name, text) => lsp.constraint(must(!/srlg/i.test(name) && name), words(text)),
  ],
  [/^Administrative groups: +(0x\w+|0)\b/, (lsp, mask) => lsp.attribute(3, uint(mask, 4))],
  [/^Ext(?:ended)? Admin(?:istrative)? groups?: *(0x.*)/i, (lsp, text) => lsp.attribute(14, words(text))],
  [
    /^(?:Unidirectional )?(?:Average )?link delay: *(\d+)(.*)/i,
    (lsp, delay, rest) => lsp.attribute(33, measured(delay, rest)),
  ],
  [
    /^Min unidirectional link delay: *(\d+)(.*)/i,
    (lsp, delay, rest) => lsp.list('delay', lsp.attribute(34, measured(delay, rest), 8)),
  ],
  [/^Max unidirectional link delay: *(\d+)/i, (lsp, delay) => lsp.carryOn('delay', measured(delay, ''))],
  [/^Unidirectional delay variation: *(\d+)/i, (lsp, value) => lsp.attribute(35, measured(value, ''))],
  [
    /^Standard app\w* (?:identifier )?(?:bit ?)?mask: *(0x.*)/i,
    (lsp, text) => lsp.applications({ standard: applicationMask(text) }),
  ],
  ...COMMON_LINES,
];

export const junos: Dialect = {
  name: 'Junos',
  title: /^IS-IS level (?<level>[12]) link-state database:/,
  process: /^ISIS instance: (\S+), Routing Instance: (\S+)/,
  header(text) {
    const match = /^Sequence: (\w+), Checksum: (\w+), Lifetime: (\d+) secs/.exec(text);
    if (!match) return undefined;
    const [sequence, checksum, lifetime] = match.slice(1).map(Number);
    return { sequence, checksum, lifetime, bits: 0 };
  },
  preamble,
  lines,
  unknown: (shown) => unlessShown(shown, 'prefix-attributes', 'bindings', 'srlgs'),
  command: 'show isis database extensive | no-more',
  hostnameCommand: 'show isis hostname',
};
