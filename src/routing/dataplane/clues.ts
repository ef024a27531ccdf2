import type { Bits } from './bits.js';

/** What is known beyond the headers, for where they can be read in two ways. */
export interface Clues {
  /** Whether `owner` moves on to the CSID at the front of `next`, and does not take it for a function of its own. */
  shifts?: (next: Bits, owner: string | undefined) => boolean | undefined;
  /** The routers that the packet goes on to, for an anycast SID. */
  visits?: readonly string[];
}
