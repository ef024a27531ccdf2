/** What changed in the database, in time order. */
import { nodeIdOf, systemIdOf } from '../../../dissectors/core/ids.js';
import { first } from '../../../dissectors/core/registry.js';
import { counted } from '../../../dissectors/core/text.js';
import type { PduRecord } from '../../../dissectors/pdu/record.js';
import { purgeOriginator } from '../../../dissectors/tlvs.js';
import { getOrAdd, someOf } from '../../util/collections.js';
import { type Change, compareFacts } from './changes.js';
import type { StoredLsp, System, Update } from '../database/database.js';
import { factsOf } from './facts.js';
import { Node } from '../model/node.js';
import type { Watcher } from '../observe.js';
import { liveFragments } from '../model/scopes.js';

/** A router that moves a prefix between fragments floods both within this many seconds. */
const SETTLE = 1;
const HEADER_BITS = 26;

export interface TimedChange {
  time: number;
  /** Undefined for what a timer causes. */
  record: Pick<PduRecord, 'frame' | 'file'> | undefined;
  /** For what hellos show: where, and of which adjacency. */
  heard?: { file: string | undefined; point: string; adjacency: string };
  /** A router, or a pseudonode. */
  nodeId: string;
  level: number | null;
  instance: number;
  seenIn: 'lsp' | 'hello';
  change: Change;
}

interface Tracked {
  system: System;
  nodeId: string;
  /** The fragments as of the last event. */
  told: StoredLsp[];
  /** Fragments of which an instance has been seen. */
  known: Set<string>;
}

function isRefresh({ lsp, previous }: Update): boolean {
  return (
    lsp.state === 'live' &&
    previous?.state === 'live' &&
    Buffer.compare(lsp.bytes.subarray(HEADER_BITS), previous.bytes.subarray(HEADER_BITS)) === 0
  );
}

function arrival(node: Node): Change {
  if (node.isPseudonode)
    return {
      kind: 'lan',
      action: 'added',
      message: `LAN appears, with ${someOf(node.adjacencies.map((link) => link.to).sort(), 8)}`,
    };
  const counts = [
    counted(node.adjacencies.length, 'adjacency', 'adjacencies'),
    counted(node.prefixes.length, 'prefix', 'prefixes'),
  ];
  const locators = node.locators.map(({ prefix }) => `locator ${prefix}`);
  return {
    kind: 'router',
    action: 'added',
    message: `router appears: ${[...counts, ...locators, ...(node.overloadedIn.length > 0 ? ['overloaded'] : [])].join(', ')}`,
  };
}

export class Timeline implements Watcher {
  private readonly tracked = new Map<System, Map<string, Tracked>>();
  /** With the first update since their last event, and in that order. */
  private readonly unsettled = new Map<Tracked, Update>();

  constructor(private readonly note: (timed: TimedChange) => void) {}

  /** The time of the earliest update whose changes have yet to be told. */
  get untoldSince(): number {
    for (const { time } of this.unsettled.values()) return time;
    return Infinity;
  }

  tick(time: number): void {
    for (const [node, since] of this.unsettled) {
      if (since.time + SETTLE > time) break;
      this.settle(node, since);
    }
  }

  update(update: Update): void {
    if (isRefresh(update)) return;
    const { system, lsp } = update;
    const { lspId, sequence } = lsp.record;
    const nodeId = nodeIdOf(lspId);
    const node = getOrAdd(
      getOrAdd(this.tracked, system, () => new Map()),
      nodeId,
      () => ({ system, nodeId, told: [], known: new Set<string>() }),
    );
    // A fragment that is new to the capture, and not to the network, is no change.
    const wasThereAlready =
      lsp.state === 'live' && sequence > 1 && !node.known.has(lspId) && node.told.length > 0;
    node.known.add(lspId);
    if (wasThereAlready) {
      node.told.push(lsp);
      return;
    }
    if (lsp.state !== 'live') this.tell(node, update, this.ending(lsp));
    const since = getOrAdd(this.unsettled, node, () => update);
    if (node.known.size === 1) this.settle(node, since);
  }

  end(): void {
    for (const [node, since] of this.unsettled) this.settle(node, since);
  }

  private ending({ state, record }: StoredLsp): Change {
    if (state === 'expired')
      return { kind: 'expiry', action: 'removed', message: `LSP ${record.lspId} expired` };
    const by = first(record.tlvs, purgeOriginator)?.originator;
    return {
      kind: 'purge',
      action: 'removed',
      message: `LSP ${record.lspId} purged${by && by !== systemIdOf(record.lspId) ? ` by ${by}` : ''}`,
    };
  }

  private settle(node: Tracked, since: Update): void {
    const { nodeId, told } = node;
    const live = liveFragments(node.system).get(nodeId) ?? [];
    const [before, after] = [new Node(nodeId, told), new Node(nodeId, live)];
    let changes: Change[] = [];
    if (told.length > 0 && live.length > 0) changes = compareFacts(factsOf(before), factsOf(after));
    else if (live.length > 0) changes = [arrival(after)];
    else if (told.length > 0)
      changes = [
        {
          kind: before.isPseudonode ? 'lan' : 'router',
          action: 'removed',
          message: `${before.isPseudonode ? 'LAN' : 'router'} is gone`,
        },
      ];
    for (const change of changes) this.tell(node, since, change);
    node.told = live;
    this.unsettled.delete(node);
  }

  private tell({ system, nodeId }: Tracked, { time, lsp }: Update, change: Change): void {
    const record = lsp.state === 'expired' ? undefined : { frame: lsp.record.frame, file: lsp.record.file };
    this.note({
      time,
      record,
      nodeId,
      level: system.level,
      instance: system.instance,
      seenIn: 'lsp',
      change,
    });
  }
}
