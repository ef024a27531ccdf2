/** IOS XR, IOS and IOS XE: `show isis database verbose`, or `detail`, which leaves out the sub-TLVs. */
import type { UnknownPart } from '../../../../dissectors/core/printed.js';
import { type Dialect, headerBits, type LineRule, unlessShown } from '../dialect.js';
import type { LspBuilder } from '../lsp-builder.js';
import {
  address,
  algorithmOf,
  flags,
  metricTypeOf,
  must,
  rate,
  topologyOf,
  uint,
  valueAfter,
  words,
} from '../values.js';
import { applicationMask, COMMON_LINES, loss, measured } from './common.js';

const MSD_TYPES: [RegExp, number][] = [
  [/Max SL/i, 41],
  [/End Pop/i, 42],
  [/insert/i, 43],
  [/encaps/i, 44],
  [/End D/i, 45],
  [/ERLD|Entropy/i, 2],
  [/^(?:MSD|Label Imposition)$/i, 1],
];

/** IOS writes `IP` for both kinds of TLV, and a dotted mask for the narrow ones. IOS XR marks the wide ones. */
function reachability(isXr: boolean): LineRule {
  const read = (
    lsp: LspBuilder,
    metric: string,
    before: string,
    kind: string,
    after: string,
    target: string,
    mask: string,
  ): void => {
    const topology = topologyOf(before || after);
    const isWide = kind.includes('Extended') || Boolean(before || after);
    const options = { topology, down: /Interarea|InAr/i.test(kind), external: /-Ext(?!ended)/.test(kind) };
    if (kind.startsWith('ES')) lsp.close();
    else if (kind.startsWith('IS')) {
      if (isWide) lsp.neighbor(target, metric, topology);
      else lsp.narrowNeighbor(target, metric);
    } else if (mask) {
      const length = address(mask, 4).reduce((sum, octet) => sum + Math.clz32(~(octet << 24)), 0);
      lsp.narrowPrefix(`${target}/${length}`, metric, options);
    } else if (isXr && !isWide && !target.includes(':')) lsp.narrowPrefix(target, metric, options);
    else lsp.prefix(target, metric, options);
  };
  return [
    /^Metric: *(\d+)\s+(?:MT \(([^)]+)\) +)?((?:IS|ES|IP|IPv[46])(?:-[\w-]+)?)\s+(?:\(MT-([^)]+)\)\s+)?(\S+)(?:\s+([\d.]+))?$/,
    read,
  ];
}

function iosTopologies(lsp: LspBuilder, text: string): void {
  for (const [, number, marks] of text.matchAll(/\((0x[0-9a-f]+)([^)]*)\)/gi)) {
    const value = Number(number);
    lsp.listTopology(
      value & 0xfff,
      value >= 0x8000 || /OV?L/.test(marks),
      (value & 0x4000) > 0 || marks.includes('ATT'),
    );
  }
}

/** IOS XR may print it twice for one link. */
function maximumBandwidth(lsp: LspBuilder, text: string): void {
  const isKnown = !lsp.find('asla') && lsp.in('neighbor').children.some(({ type }) => type === 9);
  if (!isKnown) lsp.attribute(9, rate(text));
}

function lanNeighborIn(text: string): string | undefined {
  return valueAfter(/(?:System|Neighbou?r)[ -]?(?:ID)?(?=:)/i, text);
}

function weightIn(text: string): string {
  return valueAfter(/weight/i, text) ?? '0';
}

function algorithmIn(text: string): number {
  return algorithmOf(/Alg(?:orithm|o)?: ?((?:Flex-algo )?[\w-]+)/i.exec(text)?.[1] ?? '0');
}

const lines: LineRule[] = [
  [
    /^Prefix-SID (?:Index|Label|Value): *(\d+),(.*)/,
    (lsp, value, rest) => lsp.prefixSid(value, algorithmIn(rest), flags(rest, 'RNPEVL')),
  ],
  [
    /^(LAN[- ])?(?:ADJ-SID:|Adjacency SID\b)(.+)/i,
    (lsp, lan, rest) => {
      const value = must(valueAfter(/Adjacency-sid|Value/i, rest));
      lsp.adjacencySid(value, flags(rest, 'FBVLSP'), weightIn(rest), lan && must(lanNeighborIn(rest)));
    },
  ],
  // IOS lists the SIDs of a LAN below a heading.
  [/^LAN Adjacency SID:?$/i],
  [
    /^SID Value: ?(\d+), (?:[\w ]+: ?)?([^\s,:]+),(.*)/i,
    (lsp, value, neighbor, rest) => lsp.adjacencySid(value, flags(rest, 'FBVLSP'), weightIn(rest), neighbor),
  ],
  [
    /^(LAN[- ])?END\.X SID: ([0-9a-f:]+)(.*)/i,
    (lsp, lan, sid, rest) => {
      const behavior = /\b(?:u[A-Z]\w*|End[\w.]*)(?: \([^)]*\))?/.exec(rest)?.[0] ?? '';
      lsp.endXSid(
        sid,
        behavior,
        flags(rest, 'BSP'),
        algorithmIn(rest),
        weightIn(rest),
        lan && must(lanNeighborIn(rest)),
      );
    },
  ],
  [
    /^SRv6 Locator: *(?:MT \(([^)]+)\)|\(MT-([^)]+)\))? *(\S+) (.*)/,
    (lsp, xr, ios, prefix, rest) => {
      const options = { topology: topologyOf(xr || ios), down: /\bD: ?1/.test(rest) };
      lsp.locator(prefix, must(valueAfter(/Metric/, rest)), algorithmIn(rest), options);
    },
  ],
  [/^END SID: (\S+) (.*)/i, (lsp, sid, behavior) => lsp.endSid(sid, behavior)],
  [/^Block Length: (\d+)\D+(\d+)\D+(\d+)\D+(\d+)/, (lsp, ...lengths) => lsp.structure(...lengths)],
  [
    /^MT: +(.+?)(?:\s+(\d)\/\d\/(\d))?$/,
    (lsp, name, attached, overload) => lsp.listTopology(topologyOf(name), overload === '1', attached === '1'),
  ],
  [/^(?:Topology: *)?(\w[\w -]* \(0x[0-9a-f]+[A-Z ]*\).*)/i, iosTopologies],
  // IOS XR has it inside the capability, and IOS outside.
  [
    /^IPv6 Router ID: *(\S+)$/,
    (lsp, id) => {
      const capability = lsp.find('capability');
      const isInside = capability && (lsp.indent > capability.indent || capability.children.length === 0);
      if (isInside) lsp.sub(capability, 12, address(id, 6), 'capability-ipv6-ids');
      else lsp.routerId(id);
    },
  ],
  [/^Algorithm: (\d+)$/, (lsp, algorithm) => lsp.algorithms(uint(algorithm, 1))],
  [
    /^Segment Routing Algorithms: (.+)/,
    (lsp, text) => lsp.algorithms(text.split(',').filter(Boolean).map(algorithmOf)),
  ],
  [
    /^((?:MSD|SRH|Label Imposition|ERLD|Entropy)[^:]*): +(\d+)$/,
    (lsp, name, value) => lsp.msd(must(MSD_TYPES.find(([known]) => known.test(name)))[1], value),
  ],
  [/^Sub-?type: (\d+), Value: (\d+)$/i, (lsp, type, value) => lsp.msd(type, value)],
  [
    /^(?:Flex )?Algorithm?: (\d+),? Metric-Type: (.+?),? Alg-type: (.+?),? Priority: (\d+)/i,
    (lsp, algorithm, metric, calculation, priority) =>
      lsp.definition(algorithm, metricTypeOf(metric), algorithmOf(calculation), priority),
  ],
  [
    /^Flex-Algo ((?:Reverse )?(?:Exclude|Include)[\w -]*) Admin Group:(.*)/i,
    (lsp, name, text) => lsp.list('words', lsp.constraint(name, words(text))),
  ],
  [
    /^(?:Flex-Algo Definition Flags: *)?M: ?([01])\.?$/i,
    (lsp, set) => lsp.sub(lsp.in('definition'), 4, [Number(set) << 7]),
  ],
  [
    /^Flex-Algo Exclude SRLGs?:(.*)/i,
    (lsp, text) => lsp.list('srlgs', lsp.sub(lsp.in('definition'), 5, srlgsIn(text))),
  ],
  [
    /^Flex-Algo (?:Exclude )?Min(?:imum)?[- ]Bandwidth: *(.+)/i,
    (lsp, text) => lsp.sub(lsp.in('definition'), 6, rate(text)),
  ],
  [
    /^Flex-Algo (?:Exclude )?Max(?:imum)?[- ]Delay: *(\d+)/i,
    (lsp, delay) => lsp.sub(lsp.in('definition'), 7, uint(delay, 3)),
  ],
  [
    /^(?:Flex-Algo )?Prefix[- ]Metric\b(.*)/i,
    (lsp, rest) => {
      const metric = must(/^: *(\d+)/.exec(rest)?.[1] ?? valueAfter(/Metric/i, rest));
      lsp.sub(lsp.in('prefix'), 6, [algorithmIn(rest), ...uint(metric, 4)]);
    },
  ],
  [/^(?:Appl spec )?(?:Affinity|Admin Group): *(0x\w+)/, (lsp, mask) => lsp.attribute(3, uint(mask, 4))],
  [
    /^(?:Appl spec )?(?:Ext Admin Group|Extended Affinity):(.*)/,
    (lsp, text) => lsp.list('words', lsp.attribute(14, words(text))),
  ],
  [/^(?:Appl spec )?Admin\. Weight: *(\d+)/, (lsp, metric) => lsp.attribute(18, uint(metric, 3))],
  [/^(?:Appl spec )?Physical (?:LINK )?BW: *(.+)/, maximumBandwidth],
  [/^Reservable Global pool BW: *(.+)/i, (lsp, text) => lsp.attribute(10, rate(text))],
  [
    /^(?:Appl spec )?((?:Link Average Delay|Uni Link Delay\(Avg\.\).* Value): ?(\d+).*)/,
    (lsp, line, delay) => lsp.attribute(33, measured(delay, line)),
  ],
  [
    /^(?:Appl spec )?((?:Link Min\/Max Delay|Uni Link Delay\(Min\/Max\).* Min): ?(\d+)(?:\/| Max:)(\d+).*)/,
    (lsp, line, least, most) => lsp.attribute(34, [...measured(least, line), ...measured(most, '')]),
  ],
  [
    /^(?:Appl spec )?(?:Link Delay Variation|Uni Link Delay\(Var\.\) Value): ?(\d+)/,
    (lsp, value) => lsp.attribute(35, measured(value, '')),
  ],
  [/^(?:Appl spec )?(?:Uni )?Link Loss:? ([\d.]+) ?%(.*)/, (lsp, percent, rest) => loss(lsp, percent, rest)],
  [
    /^Bit mask: *(0x\w+)/,
    (lsp, mask) => lsp.find('asla')?.body[1] === 0 && lsp.applications({ standard: applicationMask(mask) }),
  ],
  [
    /^(MPLS|IPv6|Application Specific) SRLG: *(\S+)/,
    (lsp, kind, id) => lsp.srlgLink({ MPLS: 138, IPv6: 139 }[kind] ?? 238, id),
  ],
  [/^SRLGs:(.*)/, (lsp, text) => lsp.srlgs(srlgsIn(text))],
  [/^(\[\d+\]: *\d+(?:,?\s+\[\d+\]: *\d+)*,?)$/, (lsp, text) => lsp.carryOn('srlgs', srlgsIn(text))],
  [
    /^SID Binding: *(?:MT \(([^)]+)\) +)?(\S+) (.*)Range: ?(\d+)/,
    (lsp, topology, prefix, rest, range) =>
      lsp.binding(prefix, range, flags(rest, 'FMSDA'), topologyOf(topology)),
  ],
  [
    /^SID: Start: ?(\d+),(.*)/,
    (lsp, value, rest) => lsp.prefixSid(value, algorithmIn(rest), flags(rest, 'RNPEVL')),
  ],
  [
    /^(?:(?:Node|Link)-MSD|Flex-Algo Definition(?: Flags)?:|Flags: 0x\w+|Sub-TLV Length: \d+|(?:Sub)*TLV code:\d+ length:\d+)$/,
  ],
  ...COMMON_LINES,
];

function srlgsIn(text: string): number[] {
  return (text.replace(/\[\d+\]/g, '').match(/0x[0-9a-f]+|\d+/gi) ?? []).flatMap((value) => uint(value, 4));
}

const IN_VERBOSE: UnknownPart[] = [
  'prefix-attributes',
  'prefix-sids',
  'adjacency-sids',
  'end-sids',
  'end-x-sids',
  'link-attributes',
];

function unknown(shown: ReadonlySet<UnknownPart>, command: string): UnknownPart[] {
  if (/\bverb/i.test(command) || IN_VERBOSE.some((part) => shown.has(part))) return [];
  const inCapabilities: UnknownPart[] = shown.has('capabilities') ? [] : ['capabilities', 'definitions'];
  return [...IN_VERBOSE, ...inCapabilities, 'bindings', 'link-msds', 'srlgs'];
}

const cisco = {
  header(text) {
    const match =
      /^(0x\w+)\s+(0x\w+)\s+(\(?)(\d+)\)?(?: *\(\d+\))?(?: *\/ *[\d*]+)?\s+(\d)\/(\d)\/(\d)(?:\s|$)/.exec(
        text,
      );
    if (!match) return undefined;
    const [, sequence, checksum, purged, lifetime, attached, partition, overload] = match;
    return {
      sequence: Number(sequence),
      checksum: Number(checksum),
      lifetime: purged ? 0 : Number(lifetime),
      bits: headerBits(attached, partition, overload),
    };
  },
  command: 'show isis database verbose',
  hostnameCommand: 'show isis hostname',
} satisfies Partial<Dialect>;

export const ios: Dialect = {
  ...cisco,
  name: 'IOS',
  title: /^IS-IS Level-(?<level>[12]) (?:Link State Database|LSP )/,
  process: /^Tag (\S+):$/,
  lines: [reachability(false), ...lines],
  unknown: (shown, command) => [
    ...unknown(shown, command),
    'prefix-attributes',
    ...unlessShown(shown, 'link-msds', 'srlgs'),
  ],
};

export const iosXr: Dialect = {
  ...cisco,
  name: 'IOS XR',
  title: /^IS-IS (?<process>.+) \(Level-(?<level>[12])\) Link State Database/,
  lines: [reachability(true), ...lines],
  total: /^Total (?:Level-\d )?LSP count: (\d+)/,
  unknown,
};
