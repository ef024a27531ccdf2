/** Which routers to ask for a SID. Like `PrefixIndex`, it only grows, and can serve a network at several moments. */
import type { Network } from '../../network/model/network.js';
import type { Node } from '../../network/model/node.js';
import type { Sid } from '../../network/model/sids.js';
import { getOrAdd } from '../../util/collections.js';
import { behaviorOf } from './behaviors.js';
import { type Bits, bitsOf } from './bits.js';

/** A Locator-Block, with the length of its CSIDs in each flavor; 0 if it has none. */
export interface Block {
  bits: Bits;
  next: number;
  replace: number;
}

/** `any` stands for the SIDs that have no one number or locator to be found by. */
export type SidKey =
  `${'index' | 'disregarded' | 'crh'} ${number | string}` | `any ${'range' | 'crh' | 'draft'}`;

export class SidIndex {
  private static readonly byNetwork = new WeakMap<Network, SidIndex>();
  private readonly blocks = new Map<number, Map<Bits, Block>>();
  private readonly routers = new Map<SidKey, Set<string>>();

  static of(network: Network): SidIndex {
    let index = SidIndex.byNetwork.get(network);
    if (!index) {
      index = new SidIndex();
      index.extendTo(network, network.routerNodes);
    }
    return index;
  }

  extendTo(network: Network, changed: readonly Node[]): void {
    SidIndex.byNetwork.set(network, this);
    for (const { systemId, sids, advertisedSids } of changed) {
      for (const { index, disregarded } of advertisedSids)
        if (disregarded && index !== undefined)
          getOrAdd(this.routers, `disregarded ${index}`, () => new Set()).add(systemId);
      for (const [i, sid] of sids.entries()) {
        // A router's many End.X SIDs say the same of their block.
        const before = i > 0 ? sids[i - 1] : undefined;
        if (!sid.locator || sid.locator !== before?.locator || sid.behavior !== before.behavior)
          this.add(systemId, sid);
      }
    }
  }

  add(owner: string, sid: Sid): void {
    const { dataPlane, index, range, structure } = sid;
    const list = (key: SidKey): unknown => getOrAdd(this.routers, key, () => new Set()).add(owner);
    if (index !== undefined) list(range ? 'any range' : `index ${index}`);
    if (dataPlane === 'crh')
      for (const key of [`crh ${sid.sid}`, `crh ${sid.address}`, 'any crh'] as const) list(key);
    if (dataPlane === 'draft-srv6') list('any draft');
    if (!structure?.blockLength) return;
    const { blockLength, nodeLength, functionLength } = structure;
    const bits = bitsOf(String(sid.sid)).slice(0, blockLength);
    const block = getOrAdd(
      getOrAdd(this.blocks, blockLength, () => new Map()),
      bits,
      () => ({ bits, next: 0, replace: 0 }),
    );
    const { compression } = behaviorOf(sid);
    if (compression === 'next' && nodeLength > 0) block.next = nodeLength;
    // With 16 bits, a local CSID is advertised behind its router's, and so looks twice as long (RFC 9800 §6.4).
    if (compression === 'replace')
      block.replace = Math.min(block.replace || Infinity, Math.max(8, nodeLength + functionLength));
  }

  routersWith(key: SidKey): ReadonlySet<string> {
    return this.routers.get(key) ?? new Set();
  }

  /** The longest. */
  blockOf(bits: Bits): Block | undefined {
    let found: Block | undefined;
    for (const [length, blocks] of this.blocks)
      if (length > (found?.bits.length ?? 0)) found = blocks.get(bits.slice(0, length)) ?? found;
    return found;
  }
}
