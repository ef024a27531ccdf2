/** A field for every key of every record, named after the JSON. */
import type { Key } from '../../dissectors/core/field.js';
import { type Description, descriptions } from '../../dissectors/core/registry.js';
import { splitWords } from '../../dissectors/core/text.js';
import { RECORD_KEYS, TLV_KEYS } from '../../dissectors/pdu/keys.js';
import type { FilterField, Subject, Value } from './field.js';
import { allTlvs, follow } from './select.js';

interface Leaf {
  name: string;
  path: string[];
  key: Key;
}

/** With `throughEntries`, an array of entries adds nothing to the name: `locators[].prefix` is `prefix`. */
function leavesOf(keys: readonly Key[], throughEntries: boolean, name = '', path: string[] = []): Leaf[] {
  return keys.flatMap((key) => {
    const own = `${name}.${splitWords(key.key, '_')}`;
    if (key.type === 'tlv') return [];
    if (!key.children) return [{ name: own, path: [...path, key.key], key }];
    const isEntry = throughEntries && key.repeated;
    const children = key.children.filter((child) => !isEntry || child.key !== 'offset');
    return leavesOf(children, throughEntries, isEntry ? name : own, [...path, key.key]);
  });
}

function fieldOf(
  name: string,
  label: string,
  leaves: readonly Leaf[],
  holders: (subject: Subject) => object[],
): FilterField {
  return {
    name,
    label,
    type: leaves[0].key.type as FilterField['type'],
    values(subject) {
      const values: Value[] = [];
      for (const holder of holders(subject))
        for (const { path } of leaves) follow(holder, path, (value) => values.push(value as Value));
      return values;
    },
  };
}

/** Keys that share a name are one field: the same key in two branches of a layout, or in a TLV and its entries. */
function fieldsOf(
  stem: string,
  title: string,
  leaves: readonly Leaf[],
  holders: (subject: Subject) => object[],
): FilterField[] {
  return [...new Set(leaves.map((leaf) => leaf.name))].map((name) => {
    const alike = [
      ...new Map(
        leaves.filter((leaf) => leaf.name === name).map((leaf) => [leaf.path.join(), leaf]),
      ).values(),
    ];
    return fieldOf(stem + name, title + alike[0].key.label, alike, holders);
  });
}

function tlvFields({ name, label, keys, draft }: Description): FilterField[] {
  const stem = `isis.${name.replaceAll('-', '_')}`;
  const title = draft ? `${label} (draft)` : label;
  const holders = ({ packet }: Subject): object[] =>
    allTlvs(packet.record).flatMap(({ tlv }) => (tlv.name === name ? tlv : []));
  const leaves = leavesOf(keys, true);
  // A TLV that holds one thing stands for it, so that `isis.hostname == "rt1"` works.
  const whole: FilterField =
    leaves.length === 1 &&
    !leaves[0].key.repeated &&
    leaves[0].path.length === 1 &&
    leaves[0].key.type !== 'boolean'
      ? fieldOf(stem, title, leaves, holders)
      : { name: stem, label: title, type: 'protocol', values: (subject) => holders(subject).map(() => name) };
  return [whole, ...fieldsOf(stem, `${title}: `, leaves, holders)];
}

export function nativeFields(): FilterField[] {
  return [
    ...fieldsOf('isis', '', leavesOf(RECORD_KEYS, false), ({ packet }) => [packet.record]),
    ...fieldsOf('isis.tlv', 'Any TLV, at any depth: ', leavesOf(TLV_KEYS, false), ({ packet }) =>
      allTlvs(packet.record).map(({ tlv }) => tlv),
    ),
    ...[...descriptions.values()].flatMap(tlvFields),
  ];
}
