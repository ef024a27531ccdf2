/** What a definition makes of a link: its metric, or why it is pruned (RFC 9350 §13, RFC 9843, RFC 9917). */
import { rateText } from '../../dissectors/core/codecs.js';
import type { Tlv } from '../../dissectors/core/record.js';
import { type Description, every, first } from '../../dissectors/core/registry.js';
import { metricTypeCode } from '../../dissectors/tlv/common.js';
import * as tlvs from '../../dissectors/tlvs.js';
import type { Link } from '../network/model/adverts.js';
import type { Node } from '../network/model/node.js';
import type { Definition } from '../network/receiver/capabilities.js';
import { colorsOf, flexAttributes, srlgsOf } from './link-attributes.js';

const [IGP, MIN_DELAY, TE, BANDWIDTH] = [0, 1, 2, 3];
export const LARGEST_LINK_METRIC = 0xffffff;
/** RFC 9843 §4.1.3.2, for a link below the first threshold. */
const BELOW_THRESHOLDS = 4261412864;

type Colors = Description<Tlv & { colors: number[] }>;
const FORWARD: Colors[] = [tlvs.excludeColors, tlvs.includeAnyColors, tlvs.includeAllColors];
const REVERSE: Colors[] = [
  tlvs.excludeReverseColors,
  tlvs.includeAnyReverseColors,
  tlvs.includeAllReverseColors,
];

function colorText(colors: readonly number[]): string {
  return `${colors.length === 1 ? 'colour' : 'colours'} ${colors.join(', ')}`;
}

/** What the exclude, include-any and include-all tests each have against these colours. */
function colorFaults(
  constraints: readonly Tlv[],
  tests: readonly Colors[],
  colors: readonly number[],
): (string | undefined)[] {
  const [exclude, any, all] = tests.map((test) => first(constraints, test)?.colors ?? []);
  const [excluded, lacking] = [
    exclude.filter((color) => colors.includes(color)),
    all.filter((color) => !colors.includes(color)),
  ];
  return [
    excluded.length > 0 ? `exclude-any: has ${colorText(excluded)}` : undefined,
    any.length > 0 && !any.some((color) => colors.includes(color))
      ? `include-any: lacks ${colorText(any)}`
      : undefined,
    lacking.length > 0 ? `include-all: lacks ${colorText(lacking)}` : undefined,
  ];
}

function genericMetric(attributes: readonly Tlv[], metricType: number): number | undefined {
  return every(attributes, tlvs.genericMetric).find((tlv) => tlv.metricType === metricType)?.metric;
}

/** RFC 9843 §4.1.3. In interface-group mode, parallel links count as one. */
function bandwidthMetric({ constraints }: Definition, node: Node, link: Link): number | undefined {
  const reference = first(constraints, tlvs.referenceBandwidth);
  const thresholds = first(constraints, tlvs.bandwidthThresholds);
  const grouped = (reference ?? thresholds)?.flags.interfaceGroup;
  const group = (
    grouped ? node.adjacencies.filter((other) => other.to === link.to && other.mtId === link.mtId) : [link]
  ).map(flexAttributes);
  if (group.every((attributes) => genericMetric(attributes, BANDWIDTH) !== undefined))
    return genericMetric(flexAttributes(link), BANDWIDTH);

  if (!first(flexAttributes(link), tlvs.maxBandwidth)) return undefined;
  const bandwidth = group.reduce(
    (sum, attributes) => sum + (first(attributes, tlvs.maxBandwidth)?.bandwidth ?? 0),
    0,
  );
  if (reference) {
    const { granularity } = reference;
    const rounded =
      granularity > 0 && granularity <= bandwidth ? bandwidth - (bandwidth % granularity) : bandwidth;
    return Math.max(1, Math.min(LARGEST_LINK_METRIC, Math.floor(reference.bandwidth / rounded) || 1));
  }
  const reached = thresholds?.thresholds
    .filter((each) => each.bandwidth <= bandwidth)
    .sort((a, b) => b.bandwidth - a.bandwidth);
  return reached && (reached.at(0)?.metric ?? BELOW_THRESHOLDS);
}

export function flexMetric(definition: Definition, node: Node, link: Link): number | undefined {
  const { metricType } = definition;
  if (metricType === IGP) return link.metric;
  if (metricType === MIN_DELAY) return first(flexAttributes(link), tlvs.minMaxDelay)?.minDelay;
  if (metricType === TE) return first(flexAttributes(link), tlvs.teMetric)?.metric;
  return metricType === BANDWIDTH
    ? bandwidthMetric(definition, node, link)
    : genericMetric(flexAttributes(link), metricType);
}

/** The first of the rules, in IANA's order, that removes a router's link. */
export function whyPruned(
  definition: Definition,
  node: Node,
  link: Link,
): ['constraint' | 'no-metric', text: string] | undefined {
  const { constraints } = definition;
  const attributes = flexAttributes(link);
  const [excluded, ...notIncluded] = colorFaults(constraints, FORWARD, colorsOf(attributes));
  if (excluded) return ['constraint', excluded];
  const banned = every(constraints, tlvs.excludeSrlgs).flatMap((tlv) => tlv.srlgs);
  const shared = banned.length > 0 ? srlgsOf(node, link).find((srlg) => banned.includes(srlg)) : undefined;
  if (shared !== undefined) return ['constraint', `exclude-srlg: is in SRLG ${shared}`];
  const lacking = notIncluded.find(Boolean);
  if (lacking) return ['constraint', lacking];
  if (flexMetric(definition, node, link) === undefined)
    return ['no-metric', `has no ${metricTypeCode.nameOf(definition.metricType)} metric`];

  const [least, bandwidth] = [
    first(constraints, tlvs.minimumBandwidth)?.bandwidth,
    first(attributes, tlvs.maxBandwidth)?.bandwidth,
  ];
  if (least !== undefined && bandwidth !== undefined && bandwidth < least)
    return ['constraint', `min-bandwidth: has ${rateText(bandwidth)}, below ${rateText(least)}`];
  const [most, delay] = [
    first(constraints, tlvs.maximumDelay)?.delay,
    first(attributes, tlvs.minMaxDelay)?.minDelay,
  ];
  return most !== undefined && delay !== undefined && delay > most
    ? ['constraint', `max-delay: has ${delay} µs, above ${most} µs`]
    : undefined;
}

/** The tests on the colours of a link's other direction. */
export function whyPrunedInReverse({ constraints }: Definition, reverse: Link): string | undefined {
  const fault = colorFaults(constraints, REVERSE, colorsOf(flexAttributes(reverse))).find(Boolean);
  return fault && `reverse ${fault}`;
}

/** `IGP metric, exclude-any 0`. */
export function definitionText({ metricType, constraints }: Definition): string {
  const texts = constraints.map((tlv) => {
    const { colors, srlgs, bandwidth, granularity, thresholds, delay, flags } = tlv as Tlv & {
      granularity?: number;
      thresholds?: { bandwidth: number; metric: number }[];
      colors?: number[];
      srlgs?: number[];
      bandwidth?: number;
      delay?: number;
      flags?: { prefixMetric?: boolean; interfaceGroup?: boolean };
    };
    const name = tlv.name.replace('fad-', '');
    if (tlv.name === tlvs.definitionFlags.name) return flags?.prefixMetric ? 'prefix metrics' : '';
    const details = [
      (colors ?? srlgs)?.join(' '),
      bandwidth === undefined ? '' : rateText(bandwidth),
      granularity ? `in steps of ${rateText(granularity)}` : '',
      thresholds?.map((each) => `${each.metric} from ${rateText(each.bandwidth)}`).join(' and '),
      delay === undefined ? '' : `${delay} µs`,
      flags?.interfaceGroup ? 'per interface group' : '',
    ];
    return [name, ...details].filter(Boolean).join(' ');
  });
  return [`${metricTypeCode.nameOf(metricType)} metric`, ...texts.filter(Boolean).sort()].join(', ');
}
