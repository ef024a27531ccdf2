/** The rules that are applied once the captures have been read. Each is independent, so their order does not matter. */
import { checkPartitions } from '../losses/partitions.js';
import { checkSplits } from '../losses/splits.js';
import { checkFlexAlgorithms } from './adverts/flex-algo.js';
import { checkLeaking } from './adverts/leaking.js';
import { checkMarks } from './adverts/marks.js';
import { checkMsds } from './adverts/msd.js';
import { checkPrefixSids } from './adverts/prefix-sids.js';
import { checkSrv6Network } from './adverts/srv6-network.js';
import { checkSrv6Nodes } from './adverts/srv6-node.js';
import type { Context, NetworkContext } from './context.js';
import { checkAdjacencies } from './links/adjacency.js';
import { checkFlaps, checkHoldTimes } from './links/flapping.js';
import { checkLans, checkPseudonodes } from './links/lans.js';
import { checkAdvertised, checkUnanswered } from './links/unanswered.js';
import { checkChurn } from './lsps/churn.js';
import { checkExpiries } from './lsps/expiry.js';
import { checkFlooding, checkPurges } from './lsps/flooding.js';
import { checkNeighborLsps } from './lsps/neighbors.js';
import { checkAddresses, checkSubnets } from './network/addresses.js';
import { checkAreas } from './network/areas.js';
import { checkLinks } from './network/links.js';
import { checkPlanes } from './network/planes.js';
import { checkTransit } from './network/transit.js';
import { checkAgainstPeers } from './routers/peers.js';
import { checkAgainstItself } from './routers/self.js';

function inEachScope(check: (context: Context) => void): (context: NetworkContext) => void {
  return (context) => {
    for (const scope of context.network.scopes) check({ ...context, scope, routers: scope.routers });
  };
}

export const CHECKS = [
  checkAddresses,
  checkAdjacencies,
  checkAdvertised,
  checkChurn,
  checkExpiries,
  checkFlaps,
  checkFlooding,
  checkHoldTimes,
  checkLans,
  checkPartitions,
  checkPurges,
  checkSplits,
  checkUnanswered,
  ...[
    checkAgainstItself,
    checkAgainstPeers,
    checkAreas,
    checkFlexAlgorithms,
    checkLeaking,
    checkLinks,
    checkMarks,
    checkMsds,
    checkNeighborLsps,
    checkPlanes,
    checkPrefixSids,
    checkPseudonodes,
    checkSrv6Network,
    checkSrv6Nodes,
    checkSubnets,
    checkTransit,
  ].map(inEachScope),
];
