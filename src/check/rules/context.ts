import type { Network } from '../../network/model/network.js';
import type { Node } from '../../network/model/node.js';
import type { Scope } from '../../network/model/scopes.js';
import type { Routing } from '../../routing/routing.js';
import type { Findings } from '../findings.js';

/** What a rule about one network works on. It can report, and cannot see other findings. */
export interface NetworkContext {
  network: Network;
  /** Of algorithm 0. */
  routing: Routing;
  findings: Pick<Findings, 'add'>;
}

/** What a rule about one level or area works on. */
export interface Context extends NetworkContext {
  scope: Scope;
  /** Without those that have left, whose LSPs only wait to expire. */
  routers: readonly Node[];
}
