/** Finding TLVs and their values in a record, by the descriptions alone. */
import { lacks } from '../../dissectors/core/printed.js';
import type { Key } from '../../dissectors/core/field.js';
import type { Tlv, Values } from '../../dissectors/core/record.js';
import { descriptions } from '../../dissectors/core/registry.js';
import type { PduRecord } from '../../dissectors/pdu/record.js';
import { hexText } from '../../dissectors/core/text.js';
import type { Packet } from '../../dissectors/packet.js';
import { blankSecrets } from '../../dissectors/pdu/secrets.js';
import { getOrAdd } from '../util/collections.js';

export interface Found {
  tlv: Tlv;
  /** The TLV above, and the one at the top; for a top-level TLV, undefined and itself. */
  parent: Tlv | undefined;
  top: Tlv;
}

/** The keys of a TLV that lead to sub-TLVs: `subTlvs` itself, or an array of entries that have them. */
const nestings = new Map<string, Key[]>();

function nestingOf(name: string): Key[] {
  const nests = (key: Key): boolean => key.type === 'tlv' || (key.children?.some(nests) ?? false);
  return getOrAdd(nestings, name, () => descriptions.get(name)?.keys.filter(nests) ?? []);
}

function collect(tlvs: readonly Tlv[], parent: Tlv | undefined, top: Tlv | undefined, all: Found[]): void {
  for (const tlv of tlvs) {
    all.push({ tlv, parent, top: top ?? tlv });
    for (const { key, type } of nestingOf(tlv.name)) {
      const below = (tlv as Tlv & Values)[key];
      if (type === 'tlv') collect(below as Tlv[], tlv, top ?? tlv, all);
      else for (const entry of below as { subTlvs: Tlv[] }[]) collect(entry.subTlvs, tlv, top ?? tlv, all);
    }
  }
}

let cached: { record: PduRecord; all: Found[] } | undefined;

/** Every TLV at every depth, in wire order. All fields of one packet share the walk. */
export function allTlvs(record: PduRecord): Found[] {
  if (cached?.record !== record) {
    cached = { record, all: [] };
    collect(record.tlvs, undefined, undefined, cached.all);
  }
  return cached.all;
}

/** In hex, with passwords masked. Empty for an LSP that was rebuilt from text. */
export function pduHex({ bytes, secrets, record }: Packet): string {
  if (lacks(record, 'bytes')) return '';
  return hexText(blankSecrets(bytes, secrets), 0, bytes.length);
}

export function frameHex({ frame, secrets, pduOffset, record }: Packet): string {
  if (lacks(record, 'bytes')) return '';
  return hexText(blankSecrets(frame.bytes, secrets, pduOffset), 0, frame.bytes.length);
}

/** Calls `take` with each value at `path` below `holder`, going through arrays, and with the object that has it. */
export function follow(
  holder: object,
  path: readonly string[],
  take: (value: unknown, holder: Values) => void,
  depth = 0,
): void {
  const value = (holder as Values)[path[depth]];
  if (value === undefined || value === null) return;
  for (const item of Array.isArray(value) ? (value as unknown[]) : [value]) {
    if (depth === path.length - 1) take(item, holder as Values);
    else follow(item as object, path, take, depth + 1);
  }
}
