/** What is wrong with the path of a packet. Each fault names the router to go to. */
import type { Hop, PacketPath } from './packet-path.js';

export type FaultKind =
  | 'unknown-sid'
  | 'stale-sid'
  | 'exceeds-msd'
  | 'malformed'
  | 'wrong-header'
  | 'off-path'
  | 'loop'
  | 'dropped';

export interface Fault {
  kind: FaultKind;
  router: string | undefined;
  /** The same for all flows that the cause touches. */
  cause: string;
  /** What came of it for this flow. */
  effect?: string;
  /** The packets did not arrive. */
  isLoss?: boolean;
  hop: Hop;
  /** From the IPv6 header or the first label. By default, the destination or the top label. */
  offset?: number;
  /** The capture only suggests it. */
  isDoubtful?: boolean;
  reference?: string;
}

export function nameIn({ view }: PacketPath, router: string | undefined, otherwise = 'A router'): string {
  return router === undefined ? otherwise : view.network.name(router);
}

export function headEndName(path: PacketPath): string {
  return nameIn(path, path.headEnd, 'A head-end');
}
