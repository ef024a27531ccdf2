/** Follows the database, and makes a view only when a packet asks for one. */
import { nodeIdOf } from '../../dissectors/core/ids.js';
import type { DecodeOptions } from '../../dissectors/core/options.js';
import { dissect } from '../../dissectors/pdu/dissect.js';
import { bareOrigin, isLsp } from '../../dissectors/pdu/record.js';
import { isSameContent, type System, type Update } from '../network/database/database.js';
import type { Network } from '../network/model/network.js';
import { Node } from '../network/model/node.js';
import type { Sid } from '../network/model/sids.js';
import { THRESHOLDS } from '../network/thresholds.js';
import type { Withdrawal } from '../routing/dataplane/segment.js';
import { getOrAdd } from '../util/collections.js';
import { withChanges } from './changed-network.js';
import { View } from './view.js';

/** How many SIDs and locators of a router's earlier LSPs are remembered. */
export const MOST_FORMER = 256;
/** How many replaced LSPs wait for traffic that makes them worth reading. */
export const MOST_REPLACED = 1024;
/** After a silence this long, the LSPs may be those of another file, and about to expire. */
const LONG_SILENCE = 300;
/** A snapshot takes time linear in the network. With more routers than this, a view is made from the one before. */
export const MANY_ROUTERS = 32;
/** And with more than this, one that is out of date may have to do. */
const LARGE = 200;
const OLDEST_VIEW_SECONDS = 10;

function keyOf({ dataPlane, index, sid }: Sid): string {
  return index === undefined ? `${dataPlane} ${sid}` : `index ${index}`;
}

function withdrawable(node: Node): [key: string, Pick<Withdrawal, 'sid' | 'locator'>][] {
  return [
    ...node.advertisedSids.map((sid): [string, { sid: Sid }] => [keyOf(sid), { sid }]),
    ...node.advertised.locators.map((locator): [string, Pick<Withdrawal, 'locator'>] => [
      locator.prefix,
      { locator },
    ]),
  ];
}

function isRefresh({ lsp, previous }: Update): boolean {
  return previous?.state === lsp.state && isSameContent(previous, lsp);
}

export class Views {
  private view: View | undefined;
  private last: { view: View; time: number } | undefined;
  private since = -Infinity;
  private clock = Infinity;
  /** Since the last view. */
  private readonly changed = new Set<System>();
  /** The LSPs that the last snapshot lacked, while none of them has come. */
  private missing: ReadonlySet<string> | undefined;
  /** As bytes, since most are never read again and a record is many times larger. */
  private replaced: { lspId: string; bytes: Uint8Array; frame: number; time: number }[] = [];
  private readonly former = new Map<string, Map<string, Withdrawal>>();

  constructor(
    private readonly decoding: DecodeOptions,
    private readonly snapshot: () => Network,
  ) {}

  /** Before the database's clock moves. */
  tick(time: number): void {
    if (time - this.clock > LONG_SILENCE && time - this.since > LONG_SILENCE) this.current();
    this.clock = time;
  }

  update(update: Update): void {
    const { system, lsp, previous, time } = update;
    // A capture may miss a refresh, so an expiry withdraws nothing.
    if (lsp.state === 'expired') return;
    if (this.missing?.has(lsp.record.lspId)) this.missing = undefined;
    if (isRefresh(update)) {
      if (!this.view?.isWhole && !this.canDerive) this.view = undefined;
      return;
    }
    if (this.view) this.view.until = time;
    this.view = undefined;
    // A printed LSP has not just changed: it was there before the capture began.
    if (previous ?? !lsp.record.printed) this.since = time;
    this.changed.add(system);
    if (!previous) return;
    if (
      this.replaced.push({ lspId: lsp.record.lspId, bytes: previous.bytes, frame: lsp.record.frame, time }) >
      MOST_REPLACED
    )
      this.replaced.shift();
  }

  /** For a packet that has segments, or may turn out to be plain. While the network converges, nothing is judged. */
  forPacket(isSteered: boolean): View {
    const { last, clock } = this;
    if (!last || last.view.network.routers.size <= LARGE) return this.current();
    const isBusy = clock - this.since < THRESHOLDS.forwarding && clock - last.time < OLDEST_VIEW_SECONDS;
    return isBusy || !isSteered ? last.view : this.current();
  }

  current(): View {
    if (this.view) return this.view;
    const before = this.canDerive ? this.last?.view.network : undefined;
    let network = before && withChanges(before, this.changed, this.decoding);
    const isWhole = network && this.last?.view.isWhole;
    if (!network) {
      network = this.snapshot();
      this.missing = new Set(network.missing.map(({ lspId }) => lspId));
    }
    this.noteWithdrawals(network);
    this.changed.clear();
    const withdrawn = [...this.former.values()].flatMap((each) => [...each.values()]);
    this.view = new View(
      network,
      this.since,
      withdrawn,
      isWhole ?? (network.routers.size > 0 && network.gaps().length === 0),
    );
    this.last = { view: this.view, time: this.clock };
    return this.view;
  }

  private get canDerive(): boolean {
    return this.missing !== undefined && (this.last?.view.network.routers.size ?? 0) > MANY_ROUTERS;
  }

  /** What a replaced LSP said. The last view may have read it already. */
  private nodeOf(lspId: string, bytes: Uint8Array, deadline: number): Node | undefined {
    const id = nodeIdOf(lspId);
    const known = this.last?.view.network.scopes
      .map(({ nodes }) => nodes.get(id))
      .find((node) => node?.fragments.length === 1 && node.fragments[0].bytes === bytes);
    if (known) return known;
    const { record } = dissect(bytes, bytes.length, bareOrigin(), this.decoding);
    return isLsp(record) ? new Node(id, [{ record, bytes, state: 'live', deadline, copies: 1 }]) : undefined;
  }

  private noteWithdrawals(network: Network): void {
    for (const { lspId, bytes, frame, time } of this.replaced.splice(0)) {
      const node = this.nodeOf(lspId, bytes, time);
      if (!node) continue;
      const owner = node.systemId;
      const earlier = getOrAdd(this.former, owner, () => new Map<string, Withdrawal>());
      for (const [key, what] of withdrawable(node)) {
        earlier.delete(key);
        earlier.set(key, { owner, ...what, frame, time });
      }
    }
    for (const { systemId } of this.changed) {
      const earlier = this.former.get(systemId);
      if (!earlier) continue;
      for (const { node } of network.routers.get(systemId) ?? [])
        for (const [key] of withdrawable(node)) earlier.delete(key);
      for (const key of [...earlier.keys()].slice(0, -MOST_FORMER)) earlier.delete(key);
      if (earlier.size === 0) this.former.delete(systemId);
    }
  }
}
