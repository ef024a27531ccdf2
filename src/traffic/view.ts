/** The database as a packet met it: what was advertised then, and what had been withdrawn. */
import type { Network } from '../network/model/network.js';
import { SidDirectory } from '../routing/dataplane/directory.js';
import type { Withdrawal } from '../routing/dataplane/segment.js';

export class View {
  /** When the database next changed. */
  until = Infinity;
  /** An area with a way out, seen without level 2, does not show what lies beyond it. */
  readonly showsAll: boolean;
  readonly directory: SidDirectory;

  constructor(
    readonly network: Network,
    /** When the database last changed. */
    readonly since: number,
    withdrawn: readonly Withdrawal[],
    /** No LSP is known to be lacking. */
    readonly isWhole: boolean,
  ) {
    const { scopes } = network;
    this.showsAll =
      this.isWhole &&
      (scopes.some(({ level }) => level === 2) ||
        !scopes.some(({ routers }) =>
          routers.some((node) => node.topologies.some((mt) => node.has('attached', mt))),
        ));
    this.directory = new SidDirectory(network, withdrawn, this.showsAll);
  }
}
