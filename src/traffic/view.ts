/** The database as a packet met it: what was advertised then, and what had been withdrawn. */
import type { Network } from '../network/model/network.js';
import { SidDirectory } from '../routing/dataplane/directory.js';
import { SrDomain } from '../routing/dataplane/domain.js';
import type { Withdrawal } from '../routing/dataplane/segment.js';
import { Routing } from '../routing/routing.js';

/** How long before and after a change of the database routers may disagree with it. */
export const CONVERGENCE_SECONDS = 2;

export class View {
  /** When the database next changed. */
  until = Infinity;
  /** No LSP is known to be lacking. */
  readonly isWhole: boolean;
  /** An area with a way out, seen without level 2, does not show what lies beyond it. */
  readonly showsAll: boolean;
  readonly directory: SidDirectory;
  readonly domain: SrDomain;

  constructor(
    readonly network: Network,
    /** When the database last changed. */
    readonly since: number,
    withdrawn: readonly Withdrawal[],
    lacksLsps: boolean,
  ) {
    const { scopes } = network;
    this.isWhole = !lacksLsps && network.routers.size > 0 && network.gaps().length === 0;
    this.showsAll =
      this.isWhole &&
      (scopes.some(({ level }) => level === 2) ||
        !scopes.some(({ routers }) =>
          routers.some((node) => node.topologies.some((mt) => node.has('attached', mt))),
        ));
    this.directory = new SidDirectory(network, withdrawn, this.showsAll);
    this.domain = new SrDomain(new Routing(network, {}), this.directory);
  }
}
