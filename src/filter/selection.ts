/** The simple ways to choose PDUs: by frame number, kind and level, and each LSP instance once. */
import { first } from '../../dissectors/core/registry.js';
import { HEADERS } from '../../dissectors/pdu/headers.js';
import { isLsp } from '../../dissectors/pdu/record.js';
import { instanceId } from '../../dissectors/tlvs.js';
import { getOrAdd } from '../util/collections.js';
import type { Criterion, Subject } from './field.js';

export type FrameRange = [first: number, last: number];

/** `3,10-20,50-`; undefined if the text is not such a list. */
export function parseFrameRanges(text: string): FrameRange[] | undefined {
  const ranges = text.split(',').map((part): FrameRange => {
    const match = /^\s*(\d+)\s*(?:(-)\s*(\d*)\s*)?$/.exec(part);
    return match ? [Number(match[1]), match[2] ? Number(match[3] || Infinity) : Number(match[1])] : [0, 0];
  });
  return ranges.every(([from, to]) => from >= 1 && from <= to) ? ranges : undefined;
}

export const PDU_GROUPS = new Map<string, string[]>([
  ...Object.keys(HEADERS).map((name): [string, string[]] => [name, [name]]),
  ['hello', ['lan-hello', 'p2p-hello']],
  ['iih', ['lan-hello', 'p2p-hello']],
  ['snp', ['csnp', 'psnp']],
]);

/** How many instances of one LSP are remembered, so that memory follows the network and not the capture. */
export const REMEMBERED_INSTANCES = 64;

/** Passes every other PDU, and an LSP only the first time that its instance is seen. */
export function firstSightings(): Criterion {
  const seen = new Map<string, number[]>();
  const passes = ({ packet: { record } }: Subject): boolean => {
    if (!isLsp(record)) return true;
    const instance = first(record.tlvs, instanceId);
    const versions = getOrAdd(
      seen,
      [record.level, record.lspId, instance?.instance, instance?.topologies].join(),
      () => [],
    );
    // A cut or corrupt copy must not stand in for a whole one.
    const state = record.lifetime === 0 ? 3 : ['good', 'bad', 'unverified'].indexOf(record.checksum.status);
    const version = (record.sequence * 0x10000 + record.checksum.value) * 4 + state;
    if (versions.includes(version)) return false;
    if (versions.push(version) > REMEMBERED_INSTANCES) versions.shift();
    return true;
  };
  return { passes, needs: [instanceId.name] };
}
