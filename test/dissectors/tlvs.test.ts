import { expect, test } from 'vitest';
import { descriptions, withContainers } from '../../dissectors/core/registry.js';
import { dissectPacket, findPdu } from '../../dissectors/packet.js';
import { allFields } from '../../src/filter/catalog.js';
import { coverageFault, dissected, everyTlv, rulesOf, schemaFault } from '../support/dissection.js';
import { ethernet } from '../support/wire.js';
import { pduOf, VECTORS } from './vectors.js';

test.each(VECTORS)('$name', (vector) => {
  const { record } = dissected(pduOf(vector));
  expect(everyTlv(record.tlvs).find(({ name }) => name === vector.name)).toMatchObject(vector.expected);
  expect(rulesOf(record)).toEqual(vector.rules ?? []);
  expect(schemaFault(record)).toBeUndefined();
  for (const rows of ['folded', 'full']) {
    const withRows = dissected(pduOf(vector), { rows });
    expect(withRows.record).toEqual(record);
    expect(coverageFault(withRows)).toBeUndefined();
    expect(withRows.rows.map(({ value }) => value).join()).not.toMatch(/undefined(?! bits)|NaN|\[object/);
  }
});

test('every decoder has a vector', () => {
  const untested = [...descriptions.values()].filter(
    ({ name, namedOnly }) => !namedOnly && !VECTORS.some((vector) => vector.name === name),
  );
  expect(untested.map(({ name }) => name)).toEqual([]);
});

test('every filter field has the same values whether all TLVs are decoded or only those it needs', () => {
  const fields = allFields().map((field) => ({ field, only: field.needs && withContainers(field.needs) }));
  expect(new Set(fields.map(({ field }) => field.name)).size).toBe(fields.length);
  const differing = [];
  for (const vector of VECTORS) {
    const bytes = ethernet(pduOf(vector));
    const carrier = findPdu({
      number: 1,
      seconds: 1,
      nanoseconds: 0,
      digits: 6,
      linkType: 1,
      bytes,
      wireLength: bytes.length,
    });
    const subject = (only) => ({
      packet: dissectPacket(carrier, { only }),
      first: carrier.frame,
      previous: carrier.frame,
    });
    const whole = subject(undefined);
    for (const { field, only } of fields) {
      const values = field.values(whole);
      if (values.length > 0 && String(field.values(subject(only))) !== String(values))
        differing.push(`${field.name} in ${vector.name}`);
    }
  }
  expect(differing).toEqual([]);
});
