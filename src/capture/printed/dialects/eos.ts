/** Arista EOS: `show isis database detail`, or `traffic-engineering`, which adds the link attributes. */
import { type Dialect, type LineRule, unlessShown } from '../dialect.js';
import {
  algorithmOf,
  flags,
  groupBits,
  metricTypeOf,
  must,
  topologyOf,
  uint,
  valueAfter,
} from '../values.js';
import { area, COMMON_LINES, loss, measured } from './common.js';

const lines: LineRule[] = [
  [/^IS Neighbor *: None/, (lsp) => lsp.unknown.add('neighbors')],
  [
    /^IS Neighbor \(Narrow[^)]*\) *: (\S+)\s+Metric: (\d+)/,
    (lsp, id, metric) => lsp.narrowNeighbor(id, metric),
  ],
  [
    /^IS Neighbor *(?:\(MT-([^)]+)\))? *: (\S+)\s+Metric: (\d+)/,
    (lsp, topology, id, metric) => lsp.neighbor(id, metric, topologyOf(topology)),
  ],
  [
    /^Reachability \(Narrow[^)]*\) *: (\S+) Metric: (\d+)(.*)/,
    (lsp, prefix, metric, rest) => lsp.narrowPrefix(prefix, metric, { down: rest.includes('Down') }),
  ],
  [
    /^Reachability *(?:\(MT-([^)]+)\))? *: (\S+) Metric: (\d+)(.*)/,
    (lsp, topology, prefix, metric, rest) =>
      lsp.prefix(prefix, metric, { topology: topologyOf(topology), down: rest.includes('Down') }),
  ],
  [
    /^(?:Global )?IPv[46] (Neighbor|Interface) Address: (\S+)/,
    (lsp, end, text) => lsp.linkAddress(text, end === 'Neighbor'),
  ],
  [
    /^Topology: (\d+)(.*)/,
    (lsp, id, rest) => lsp.listTopology(topologyOf(id), /overload/i.test(rest), /att/i.test(rest)),
  ],
  [/^([0-9a-f]{2}(?:\.[0-9a-f]{2,4})*)$/i, area],
  [
    /^(LAN[- ])?Adj-sid: (\d+) flags: (\[.*?\])(.*)/i,
    (lsp, lan, value, text, rest) => {
      const neighbor = lan && must(valueAfter(/system[ -]?ID|neighbor/i, rest));
      lsp.adjacencySid(value, flags(text, 'FBVLSP'), valueAfter(/weight/i, rest) ?? '0', neighbor);
    },
  ],
  [
    /^SR Prefix-SID: (\d+) Flags: (\[.*?\]) Algorithm: (\d+)/,
    (lsp, value, text, algorithm) => lsp.prefixSid(value, algorithmOf(algorithm), flags(text, 'RNPEVL')),
  ],
  [
    /^Segment Binding: Flags: (\[.*?\]).* Range: (\d+) Pfx (\S+)/,
    (lsp, text, range, prefix) => lsp.binding(prefix, range, flags(text, 'FMSDA')),
  ],
  [
    /^Router Capabilities: (?:Router Id: )?([\d.]+) Flags: (.*)/,
    (lsp, id, text) => lsp.capability(id, flags(text, '......DS')),
  ],
  [
    /^SR Capability: Flags: (.*)/,
    (lsp, text) => lsp.sub(lsp.in('capability'), 2, [flags(text, 'IV')], undefined, { least: 9 }),
  ],
  [/^SRv6 Capability: Flags: (.*)/, (lsp, text) => lsp.sub(lsp.in('capability'), 25, [flags(text, '.O'), 0])],
  [/^Algorithms?: +([\d, ]+)$/, (lsp, text) => lsp.algorithms(text.split(',').map(algorithmOf))],
  [/^.{1,60}\(MSD type (\d+)\): +(\d+)$/, (lsp, type, value) => lsp.msd(type, value)],
  [
    /^Flex Algo: Algorithm: (\d+) Metric: (.+) Calc: (.+) Prio: (\d+)/,
    (lsp, algorithm, metric, calculation, priority) =>
      lsp.definition(algorithm, metricTypeOf(metric), algorithmOf(calculation), priority),
  ],
  [
    /^((?:Exclude|Include)[\w -]*) admin groups: (.+)/i,
    (lsp, name, text) => lsp.constraint(name, groupBits(text)),
  ],
  [/^Flags: \[.*\] (0x\w+)$/, (lsp, value) => lsp.sub(lsp.in('definition'), 4, uint(value, 1))],
  // A locator and an End SID each take two lines.
  [
    /^SRv6 Locator: (\S+) Topology: (\d+)/,
    (lsp, prefix, topology) => {
      lsp.close();
      lsp.continues('locator', ([metric, algorithm, text]) =>
        lsp.locator(prefix, String(metric), Number(algorithm), {
          topology: topologyOf(topology),
          down: flags(String(text), 'D') > 0,
        }),
      );
    },
  ],
  [
    /^Metric: (\d+) Algorithm: (\d+) Flags: (.*)/,
    (lsp, metric, algorithm, text) => lsp.carryOn('locator', [metric, algorithmOf(algorithm), text]),
  ],
  [
    /^SRv6 SID (.+)/,
    (lsp, behavior) =>
      lsp.in('locator') && lsp.continues('sid', ([sid]) => lsp.endSid(String(sid), behavior)),
  ],
  [/^SID *: (\S+)$/, (lsp, sid) => lsp.carryOn('sid', [sid])],
  [
    /^(?:SID structure: Block|Function) length: (\d+) \w+ length: (\d+)/,
    (lsp, ...lengths) => lsp.structure(...lengths),
  ],
  [/^Administrative group \(Color\): (0x\w+)/, (lsp, mask) => lsp.attribute(3, uint(mask, 4))],
  [/^(?:Extended )?Administrative group \(Color\): (.+)/i, (lsp, text) => lsp.attribute(14, groupBits(text))],
  [
    /^Average unidirectional link delay: (\d+) us(.*)/,
    (lsp, delay, rest) => lsp.attribute(33, measured(delay, rest)),
  ],
  [
    /^Min\/Max unidirectional link delay: (\d+)\/(\d+) us(.*)/,
    (lsp, least, most, rest) => lsp.attribute(34, [...measured(least, rest), ...measured(most, '')]),
  ],
  [/^Unidirectional link delay variation: (\d+) us/, (lsp, value) => lsp.attribute(35, measured(value, ''))],
  [/^Unidirectional link loss: ([\d.]+) ?%(.*)/, (lsp, percent, rest) => loss(lsp, percent, rest)],
  [
    /^Instance ID: (\d+) supported_instance_ids: ([\d, ]*)/,
    (lsp, id, topologies) =>
      lsp.tlv(
        7,
        [id, ...(topologies.match(/\d+/g) ?? [])].flatMap((each) => uint(each, 2)),
      ),
  ],
  [/^(?:Remaining lifetime received|LSP (?:generation|received)|Time remaining|Area leader priority)/],
  ...COMMON_LINES,
];

export const eos: Dialect = {
  name: 'EOS',
  title: /^IS-?IS Level (?<level>[12]) Link State Database/,
  process: /^IS-?IS Instance: (\S+)\s+VRF: (\S+)/,
  header(text) {
    const match = /^(\d+)\s+(\d+)\s+(\d+)\s+(?:(\d+)\s+)?(L[L12]+)\s+(?:([0-9a-f.]{14})\S+\s+)?<(.*)>/i.exec(
      text,
    );
    if (!match) return undefined;
    const [, sequence, checksum, lifetime, length, type, systemId, marks] = match;
    const bits = (/DefaultAtt/i.test(marks) ? 0x08 : 0) | (/overload/i.test(marks) ? 0x04 : 0);
    return {
      sequence: Number(sequence),
      checksum: Number(checksum),
      lifetime: Number(lifetime),
      bits: bits | (type === 'L1' ? 1 : 3),
      length: length ? Number(length) : undefined,
      systemId: systemId ? systemId.toLowerCase() : undefined,
    };
  },
  lines,
  unknown: (shown) =>
    unlessShown(
      shown,
      'prefix-attributes',
      'bindings',
      'end-x-sids',
      'srv6-msds',
      'link-msds',
      'link-attributes',
      'srlgs',
    ),
  command: 'show isis database detail',
  hostnameCommand: 'show isis hostname',
};
