/** What keeps LSPs apart: the instance and level that they belong to. */
import { first } from '../../../dissectors/core/registry.js';
import type { PduRecord } from '../../../dissectors/pdu/record.js';
import { instanceId } from '../../../dissectors/tlvs.js';

export interface Domain {
  level: 1 | 2;
  /** RFC 8202: the instance, and the topology within it. Both are 0 for ordinary IS-IS. */
  instance: number;
  instanceTopology: number;
}

export function domainOf(record: PduRecord): Domain {
  const tlv = first(record.tlvs, instanceId);
  return {
    level: record.level ?? 2,
    instance: tlv?.instance ?? record.printed?.instance ?? 0,
    instanceTopology: tlv?.topologies.at(0) ?? 0,
  };
}

export function domainKey({ level, instance, instanceTopology }: Domain): string {
  return instance === 0 ? (level === 1 ? '1' : '2') : `${level}/${instance}/${instanceTopology}`;
}

/** The capture's clock. It stands still where the input has no times. */
export const NO_TIME = -Infinity;

export function isoTime(seconds: number): string | null {
  const date = new Date(Math.floor(seconds * 1000 + 0.001));
  return Number.isNaN(date.getTime()) ? null : date.toISOString();
}

/** `05:42:30 UTC`. */
export function clockTime(seconds: number): string {
  const iso = isoTime(seconds);
  return iso ? `${iso.slice(11, 19)} UTC` : 'an unknown time';
}
