/** Whether the LSPs that a router has get to its neighbor, in each direction of an adjacency that is up. */
import type { Adjacency } from '../adjacency/status.js';
import { type HelloPair, lanIdOf, shareArea } from '../links/hello.js';
import { latestOf } from '../links/links.js';
import type { Network } from '../model/network.js';
import { THRESHOLDS } from '../thresholds.js';
import { databaseOf, type LspEntry, type NeighborDatabase, sequenceIn } from './databases.js';
import { neverRequested } from './joining.js';

export type LspState =
  // Nothing is wrong so far, and the next PDUs will tell.
  | 'unconfirmed'
  // It was not taken at the first try.
  | 'retrying'
  // The receiver's SNPs keep saying that it lacks it.
  | 'denied'
  // It is sent again and again.
  | 'unacknowledged'
  // The receiver is new on a LAN, and has neither asked for it nor been sent it.
  | 'unrequested'
  // It was sent again and again, and is no more.
  | 'abandoned'
  // Neither end has ever named it on this link.
  | 'unmentioned'
  // The receiver has it, and the sender keeps sending it.
  | 'acknowledged'
  // Both keep listing it under one sequence number, with different checksums.
  | 'conflicting'
  // Its purge is sent again and again, and the receiver keeps the LSP.
  | 'unpurged';

const PROVEN: readonly LspState[] = ['denied', 'unacknowledged', 'unrequested'];
/** The states in which the receiver lacks the LSP for good. */
export const MISSING: readonly LspState[] = [...PROVEN, 'abandoned', 'unmentioned'];

export interface LspStatus {
  state: LspState;
  /** The sender's. It is from another of its interfaces if it never mentioned the LSP on this one. */
  entry: LspEntry;
  /** The sequence number of the live instance that the receiver has; 0 for none. */
  held: number;
  isExpired: boolean;
  /** The receiver has shown on another link that it has it. */
  isHeldElsewhere: boolean;
}

export interface Flooding {
  adjacency: Adjacency;
  sender: NeighborDatabase;
  receiver: NeighborDatabase;
  /** In the same order. */
  hellos: HelloPair;
  /** Empty if the receiver has all that the sender has. */
  lsps: LspStatus[];
}

export function isProven({ state }: LspStatus): boolean {
  return PROVEN.includes(state);
}

/** In seconds, each with a margin: until an LSP is sent again, until a PSNP answers, and a PDU's way across. */
const [RETRANSMISSION, PSNP_INTERVAL, IN_FLIGHT] = [7, 2.5, 1];

class Comparison {
  private readonly end: number;
  private readonly upSince: number;
  private readonly isP2p: boolean;
  /** Those of all the receiver's interfaces. */
  private readonly everywhere: NeighborDatabase[];

  constructor(
    private readonly sender: NeighborDatabase,
    private readonly receiver: NeighborDatabase,
    private readonly hellos: HelloPair,
    private readonly network: Network,
  ) {
    this.end = Math.min(hellos[0].time, hellos[1].time);
    this.upSince = Math.max(hellos[0].since, hellos[1].since);
    this.isP2p = hellos[0].kind === 'p2p';
    this.everywhere = network.exchange.databasesOf(receiver.owner.systemId, receiver);
  }

  lsps(): LspStatus[] {
    const { sender, receiver, network } = this;
    const newest = new Map(sender.entries);
    // What a router has shown on one link, it owes to its neighbor on another. On a LAN, only the DIS shows a lack.
    const showsLack = this.isP2p || receiver.described.times.length > 0;
    const all = showsLack ? network.exchange.databasesOf(sender.owner.systemId, sender) : [];
    const isOwed = (entry: LspEntry): boolean =>
      entry.sequence > (newest.get(entry.lspId)?.sequence ?? 0) &&
      (this.isP2p || network.instanceOf(sender, entry) !== undefined);
    // A router may have a level-1 database for each of several areas.
    for (const { entries } of all.filter(
      ({ owner }) => sender.level === 2 || shareArea(latestOf(owner), this.hellos[0]),
    ))
      for (const entry of entries.values()) if (isOwed(entry)) newest.set(entry.lspId, entry);
    const unrequested = new Set(this.unrequested());
    return [...newest.values()].flatMap((entry) => {
      const theirs = receiver.entries.get(entry.lspId);
      const isUnlisted = receiver.described.allAfter(theirs?.last ?? -Infinity);
      const sequence = isUnlisted ? 0 : (theirs?.sequence ?? 0);
      const state = unrequested.has(entry)
        ? 'unrequested'
        : (this.faultOf(entry, theirs, sequence, isUnlisted) ?? this.progressOf(entry, theirs));
      const isExpired = theirs?.isPurged ?? false;
      return state
        ? {
            state,
            entry,
            held: isExpired ? 0 : sequence,
            isExpired,
            isHeldElsewhere: this.hasAnywhere(entry),
          }
        : [];
    });
  }

  private unrequested(): LspEntry[] {
    const { network, sender, receiver, hellos } = this;
    const isFromDis = lanIdOf(hellos[1])?.startsWith(sender.owner.systemId) ?? false;
    const hasHadTime = this.end - this.upSince >= THRESHOLDS.convergence;
    return isFromDis && hasHadTime ? neverRequested(network, sender, receiver, hellos[1]) : [];
  }

  private isRecent(time: number): boolean {
    return time >= this.end - THRESHOLDS.recent;
  }

  private isHere(entry: LspEntry): boolean {
    return this.sender.entries.get(entry.lspId) === entry;
  }

  private hasAnywhere({ lspId, sequence }: LspEntry): boolean {
    return this.everywhere.some((database) => sequenceIn(database, lspId) >= sequence);
  }

  private faultOf(
    entry: LspEntry,
    theirs: LspEntry | undefined,
    held: number,
    isUnlisted: boolean,
  ): LspState | undefined {
    const { sender, receiver, isP2p, upSince } = this;
    const isHere = this.isHere(entry);
    const lastAdvance = Math.max(upSince, theirs?.steps.at(-1)?.since ?? -Infinity);
    const sent = isP2p && isHere ? entry.sent?.occasions : undefined;
    // A neighbor that has died acknowledges nothing, and stays Up for its hold time.
    const keptSending = (since: number): boolean =>
      sent?.allAfter(since) === true && this.hellos[1].time > sent.times[1];
    const keepsSending = (since: number): boolean => keptSending(since) && this.isRecent(sent?.last ?? 0);

    if (entry.isPurged) {
      const isKept = held > 0 && held <= entry.sequence && !theirs?.isPurged;
      return isKept && entry.sent?.isPurge && keepsSending(upSince) ? 'unpurged' : undefined;
    }
    if (isHere && theirs && this.conflict(entry, theirs)) return 'conflicting';
    const ahead = entry.steps.find((step) => step.sequence > held);
    if (!ahead) return entry.sequence > 0 && keepsSending(lastAdvance + 1) ? 'acknowledged' : undefined;
    const since = Math.max(ahead.since, upSince);
    const denials = isUnlisted ? receiver.described : theirs?.listed;
    // On a LAN, a router that has stopped asking has what it asked for.
    const stillAsks = isP2p || isUnlisted || (denials?.last ?? 0) >= (sender.described.times.at(-2) ?? 0);
    if (
      denials?.allAfter(since) &&
      denials.last - since >= THRESHOLDS.lasting &&
      this.isRecent(denials.last) &&
      stillAsks
    ) {
      // A router that lists its LSPs only once is still asked for them.
      const isRequested = isP2p && !isUnlisted && !theirs?.isPurged && sender.described.last <= entry.last;
      return this.isRecent(entry.last) || !isHere || isRequested ? 'denied' : undefined;
    }
    const owedSince = (held > 0 ? Math.max(since, lastAdvance) : since) - IN_FLIGHT;
    if (keptSending(owedSince)) return keepsSending(owedSince) ? 'unacknowledged' : 'abandoned';
    // Every LSP crosses a point-to-point link one way or the other, so a capture that saw it come up has them all.
    const wouldHaveShown =
      isP2p &&
      !isHere &&
      this.end - since >= THRESHOLDS.recent &&
      this.hellos.every(({ seenForming }) => seenForming) &&
      receiver.entries.size > 0 &&
      !entry.lspId.startsWith(receiver.owner.systemId);
    return wouldHaveShown && !this.hasAnywhere(entry) ? 'unmentioned' : undefined;
  }

  /** One of them should purge it (ISO 10589 §7.3.16.2). It holds in one direction only, so that it is told once. */
  private conflict(ours: LspEntry, theirs: LspEntry): boolean {
    return (
      ours.sequence === theirs.sequence &&
      ours.sequence > 0 &&
      !theirs.isPurged &&
      ours.checksum > theirs.checksum &&
      theirs.checksum > 0 &&
      [ours, theirs].every(({ listed }) => listed.allAfter(this.upSince) && this.isRecent(listed.last))
    );
  }

  private progressOf(entry: LspEntry, theirs: LspEntry | undefined): LspState | undefined {
    const { sender, receiver } = this;
    const now = this.network.time;
    if (entry.sequence <= 0 || entry.isPurged || !this.isHere(entry) || this.hasAnywhere(entry))
      return undefined;
    const { since } = entry.steps[entry.steps.length - 1];
    const isUnlisted = receiver.described.last > since + IN_FLIGHT;
    const waiting = (seconds: number): LspState | undefined =>
      now - since < seconds ? 'unconfirmed' : undefined;
    if (this.isP2p) return (entry.sent?.count ?? 0) > 1 || isUnlisted ? 'retrying' : waiting(RETRANSMISSION);
    const lanId = lanIdOf(this.hellos[1]) ?? '';
    if (lanId.startsWith(receiver.owner.systemId))
      return isUnlisted ? 'retrying' : waiting(THRESHOLDS.flooding);
    if (!lanId.startsWith(sender.owner.systemId)) return undefined;
    // Nobody acknowledges on a LAN. A router has an LSP if it does not ask for it after a CSNP that lists it.
    const answerable = sender.described.times.findLast((each) => now - each >= PSNP_INTERVAL) ?? -Infinity;
    if ((theirs?.listed.last ?? -Infinity) > answerable) return 'retrying';
    return answerable < since ? waiting(THRESHOLDS.flooding + PSNP_INTERVAL) : undefined;
  }
}

export function floodingOf(adjacency: Adjacency, network: Network): Flooding[] {
  const [a, b] = adjacency.hellos;
  const domains = new Map(adjacency.state === 'up' ? [...a.sender.databases, ...b.sender.databases] : []);
  return [...domains.values()]
    .filter(({ level }) => adjacency.levels.includes(level))
    .flatMap((domain) =>
      (
        [
          [a, b],
          [b, a],
        ] as HelloPair[]
      ).map((hellos) => {
        const [sender, receiver] = hellos.map((hello) => databaseOf(hello.sender, domain));
        return {
          adjacency,
          sender,
          receiver,
          hellos,
          lsps: new Comparison(sender, receiver, hellos, network).lsps(),
        };
      }),
    );
}
