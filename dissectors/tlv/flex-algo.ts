/** Flexible Algorithm (RFC 9350, RFC 9502, RFC 9843, RFC 9917). */
import { flagBitmap, strictFlags } from '../core/bits.js';
import { noUndefinedFlags, reportIf, withinLevel } from '../core/checks.js';
import { bandwidth, microseconds, u24, u32, u8 } from '../core/codecs.js';
import { entries } from '../core/entries.js';
import { coded, field, list } from '../core/field.js';
import type { Reader } from '../core/reader.js';
import type { Tlv } from '../core/record.js';
import { first, Registry, tlv } from '../core/registry.js';
import { rule } from '../core/rule.js';
import { subTlvs } from '../core/walker.js';
import { algorithm, algorithmCode, FIRST_FLEX_ALGORITHM, metricTypeCode } from './common.js';
import { srlgValues } from './gmpls.js';
import { capabilitySubTlvs, IP_PREFIXES, prefixSubTlvs } from './registries.js';
import { colorWords } from './te.js';

export const invalidDefinition = rule({
  name: 'flex-algo-invalid-definition',
  severity: 'error',
  summary:
    'A definition has an algorithm below 128, a calculation type above 127, or a zero reference bandwidth.',
  reference: 'RFC 9350 §5',
  advice: 'Receivers ignore that part. Correct the definition on this router.',
});

export const definitionScope = rule({
  name: 'flex-algo-scope',
  severity: 'error',
  summary: 'A definition is in a Router Capability TLV that is flooded through the whole domain.',
  reference: 'RFC 9350 §5.1',
  advice: 'Advertise definitions with the S flag clear, once in each area or level.',
});

export const repeatedConstraint = rule({
  name: 'flex-algo-repeated-constraint',
  severity: 'error',
  summary: 'A definition has one constraint twice, or both ways to compute a bandwidth metric.',
  reference: 'RFC 9350 §6, RFC 9843 §4.1.3',
  advice: 'Receivers ignore the definition, or the later part of a split one. State each constraint once.',
});

export const repeatedPrefixMetric = rule({
  name: 'flex-algo-repeated-prefix-metric',
  severity: 'warning',
  summary: 'A prefix has two Flex-Algorithm metrics for one algorithm.',
  reference: 'RFC 9350 §8',
  advice: 'Receivers use the first. Advertise one for each algorithm.',
});

const definitionSubTlvs = new Registry('Sub-sub-TLVs of Flex-Algorithm Definition (242/26)');
const constraint = [definitionSubTlvs];

export const excludeColors = tlv({
  in: constraint,
  type: 1,
  name: 'fad-exclude-any',
  label: 'Exclude Any',
  reference: 'RFC 9350 §6.1',
  ...colorWords,
});
export const includeAnyColors = tlv({
  in: constraint,
  type: 2,
  name: 'fad-include-any',
  label: 'Include Any',
  reference: 'RFC 9350 §6.2',
  ...colorWords,
});
export const includeAllColors = tlv({
  in: constraint,
  type: 3,
  name: 'fad-include-all',
  label: 'Include All',
  reference: 'RFC 9350 §6.3',
  ...colorWords,
});

export const definitionFlags = tlv({
  in: constraint,
  type: 4,
  name: 'fad-flags',
  label: 'Flags',
  reference: 'RFC 9350 §6.4',
  fields: [flagBitmap({ prefixMetric: 0x80 })],
  check: noUndefinedFlags,
});

export const excludeSrlgs = tlv({
  in: constraint,
  type: 5,
  name: 'fad-exclude-srlg',
  label: 'Exclude SRLG',
  reference: 'RFC 9350 §6.5',
  fields: [srlgValues],
  fold: true,
});

export const minimumBandwidth = tlv({
  in: constraint,
  type: 6,
  name: 'fad-min-bandwidth',
  label: 'Min Bandwidth',
  reference: 'RFC 9843 §3.1.1',
  fields: [field('bandwidth', 'Bandwidth', bandwidth)],
});

export const maximumDelay = tlv({
  in: constraint,
  type: 7,
  name: 'fad-max-delay',
  label: 'Max Delay',
  reference: 'RFC 9843 §3.1.2',
  fields: [field('delay', 'Delay', microseconds)],
});

const groupMode = strictFlags(1, { interfaceGroup: 0x80 });

export const referenceBandwidth = tlv({
  in: constraint,
  type: 8,
  name: 'fad-reference-bandwidth',
  label: 'Reference BW',
  reference: 'RFC 9843 §4.1.3.1',
  fields: [
    groupMode,
    field('bandwidth', 'Reference', bandwidth),
    field('granularity', 'Granularity', bandwidth),
  ],
  check(record, reader) {
    if (record.bandwidth === 0)
      reader.reject(record, invalidDefinition, 'The reference bandwidth is zero', reader.reference);
  },
});

export const bandwidthThresholds = tlv({
  in: constraint,
  type: 9,
  name: 'fad-bandwidth-thresholds',
  label: 'BW Thresholds',
  reference: 'RFC 9843 §4.1.3.2',
  fields: [
    groupMode,
    entries(
      'thresholds',
      'Threshold',
      [field('bandwidth', 'From', bandwidth), field('metric', 'Metric', u24)],
      { required: true, fold: true },
    ),
  ],
  check: reportIf(
    ({ thresholds }) =>
      thresholds.some(({ metric }) => metric === 0) && 'A bandwidth threshold has metric 0; the least is 1',
  ),
});

export const excludeReverseColors = tlv({
  in: constraint,
  type: 10,
  name: 'fad-exclude-any-reverse',
  label: 'Rev. Exclude Any',
  reference: 'RFC 9917 §5',
  ...colorWords,
});
export const includeAnyReverseColors = tlv({
  in: constraint,
  type: 11,
  name: 'fad-include-any-reverse',
  label: 'Rev. Include Any',
  reference: 'RFC 9917 §6',
  ...colorWords,
});
export const includeAllReverseColors = tlv({
  in: constraint,
  type: 12,
  name: 'fad-include-all-reverse',
  label: 'Rev. Include All',
  reference: 'RFC 9917 §7',
  ...colorWords,
});

function checkConstraints(record: Tlv & { algorithm: number; subTlvs: Tlv[] }, reader: Reader): void {
  const known = record.subTlvs.filter((each) => definitionSubTlvs.assigned[each.type]);
  const repeated = known.find((each, i) => known.findIndex((other) => other.type === each.type) < i);
  const subject = `The definition of algorithm ${record.algorithm}`;
  if (repeated) {
    reader.reject(record, repeatedConstraint, `${subject} has sub-TLV ${repeated.type} twice`);
  } else if (first(known, referenceBandwidth) && first(known, bandwidthThresholds)) {
    reader.reject(record, repeatedConstraint, `${subject} has both a reference bandwidth and thresholds`);
  }
}

export const flexAlgoDefinition = tlv({
  in: [capabilitySubTlvs],
  type: 26,
  name: 'flex-algo-definition',
  label: 'Flex-Algorithm',
  reference: 'RFC 9350 §5.1',
  fields: [
    algorithm,
    coded('metricType', 'Metric type', metricTypeCode),
    coded('calcType', 'Calculation', algorithmCode),
    field('priority', 'Priority', u8),
    subTlvs(definitionSubTlvs),
  ],
  summary: (record) => `${record.algorithm}, ${record.metricTypeName} metric, priority ${record.priority}`,
  highlight: 3,
  check(record, reader, capability: { flags: { domainWide: boolean } }) {
    if (record.algorithm < FIRST_FLEX_ALGORITHM) {
      reader.reject(record, invalidDefinition, `Algorithm ${record.algorithm} is not a Flex-Algorithm`);
    } else if (record.calcType >= FIRST_FLEX_ALGORITHM) {
      reader.report(
        invalidDefinition,
        `Algorithm ${record.algorithm} has calculation type ${record.calcType}`,
        record.offset,
      );
    }
    if (capability.flags.domainWide) {
      reader.report(
        definitionScope,
        `The definition of algorithm ${record.algorithm} is flooded domain-wide`,
        record.offset,
      );
    }
    checkConstraints(record, reader);
  },
});

export const flexAlgoPrefixMetric = tlv({
  in: [prefixSubTlvs],
  type: 6,
  name: 'flex-algo-prefix-metric',
  label: 'Flex-Algo Metric',
  reference: 'RFC 9350 §8',
  parents: IP_PREFIXES,
  fields: [algorithm, field('metric', 'Metric', u32)],
  summary: (record) => `${record.metric} in algorithm ${record.algorithm}`,
  fold: true,
  once: { ignored: 'later', per: (record) => `algorithm ${record.algorithm}`, rule: repeatedPrefixMetric },
});

export const ipAlgorithms = tlv({
  in: [capabilitySubTlvs],
  type: 29,
  name: 'ip-algorithms',
  label: 'IP Algorithms',
  reference: 'RFC 9502 §5.1',
  fields: [list('algorithms', 'Algorithm', algorithmCode)],
  summary: (record) => record.algorithms.join(', '),
  fold: true,
  check: [
    // Receivers ignore that number, and keep the rest of the list.
    reportIf(({ algorithms }) => {
      const wrong = algorithms.find((each) => each < FIRST_FLEX_ALGORITHM);
      return wrong !== undefined && `IP algorithm ${wrong} is not a Flex-Algorithm, so receivers ignore it`;
    }),
    withinLevel(),
  ],
});
