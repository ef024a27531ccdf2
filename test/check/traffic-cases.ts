// The rules about SR packets. Each makes a capture with the fault, or with `false` the near miss.
import { along, capturedRing, hop, msd, ring, ringRouter, srh, steered } from '../support/traffic.js';

const ENDS = ['2001:db8:f:2::', '2001:db8:f:3::', '2001:db8:f:4:100::'];
const toR4 = (hopLimit) => steered('fc00:0:4:fe06::', { hopLimit });

export const TRAFFIC_CASES = {
  'traffic-unknown-sid': (bad) => ({ file: ring([hop(1, 2, steered(`fc00:0:2:${bad ? 9 : 3}:4:fe06::`))]) }),
  'traffic-stale-sid': (bad) => ({
    file: ring([
      { pdu: ringRouter(2, { sequence: 2, without: 3 }), time: bad ? 10 : 19.5 },
      hop(1, 2, steered('fc00:0:2:e003:4:fe06::')),
    ]),
  }),
  'traffic-exceeds-msd': (bad) => ({
    file: ring([hop(1, 2, steered(ENDS[0], { header: srh(ENDS, 2) }))], { 2: [msd(41, bad ? 1 : 2)] }),
  }),
  'traffic-malformed': (bad) => ({
    file: ring([hop(1, 2, steered(ENDS[0], { header: srh(ENDS, bad ? 4 : 2) }))]),
  }),
  'traffic-wrong-header': (bad) => ({
    file: ring(
      along([1, 2, 3], (hopLimit, i) =>
        steered(i ? `fc00:0:${bad ? 3 : 4}:fe06::` : 'fc00:0:2:4:fe06::', { hopLimit }),
      ),
    ),
  }),
  'traffic-dropped': (bad) => ({ file: capturedRing(along(bad ? [1, 2, 3] : [1, 2, 3, 4], toR4)) }),
  'traffic-off-path': (bad) => ({ file: ring(along(bad ? [1, 4] : [1, 2, 3, 4], toR4)) }),
  'traffic-loop': (bad) => ({ file: ring(along(bad ? [1, 2, 3, 2, 3] : [1, 2, 3], toR4)) }),
};
