/** The rules about SR packets. src/traffic finds the faults. */
import { type Rule, rule } from '../../../dissectors/core/rule.js';
import { counted } from '../../../dissectors/core/text.js';
import { isoTime } from '../../network/database/domain.js';
import type { FaultKind } from '../../traffic/fault.js';
import type { TrafficSummary } from '../../traffic/summary.js';
import type { Findings } from '../findings.js';

export const TRAFFIC_RULES: Record<FaultKind, Rule> = {
  'unknown-sid': rule({
    name: 'traffic-unknown-sid',
    severity: 'error',
    summary:
      'A packet has a segment that no locator of its block covers, or a label or CRH SID that no router advertises, and is not seen beyond it. A warning for a CRH, whose table may be static, and if a single link only suggests a wrong shift.',
    reference: 'RFC 8986 §3.3',
    advice:
      'Correct the policy, or have the locator advertised. If a router wrote the address, check the lengths that its SID is installed with.',
  }),
  'stale-sid': rule({
    name: 'traffic-stale-sid',
    severity: 'error',
    summary: 'Packets still use a SID or locator 2 seconds or more after it was withdrawn.',
    reference: 'RFC 9256 §5.1',
    advice: 'Have the head-end validate its segment lists against IS-IS, or give the policy another path.',
  }),
  'exceeds-msd': rule({
    name: 'traffic-exceeds-msd',
    severity: 'error',
    summary:
      'A packet exceeds the Max SL, End Pop, H.Encaps, End D, label imposition or CRH length that a router advertises.',
    reference: 'RFC 9352 §4',
    advice: 'Shorten or compress the segment list, or raise the limit if the router can do more.',
  }),
  malformed: rule({
    name: 'traffic-malformed',
    severity: 'error',
    summary:
      'An SR packet has a damaged routing header, an outer Payload Length or Next Header that contradicts what follows, or a source that must not be forwarded. A warning for a length beyond the frame, and for a destination that is not the active entry of the SRH.',
    reference: 'RFC 8754 §4.3.1.1',
    advice: 'Look at how this router builds the header; --traffic shows the bytes of the frame.',
  }),
  'wrong-header': rule({
    name: 'traffic-wrong-header',
    severity: 'error',
    summary:
      'A router sends a packet on with another destination, SRH or label than its advertised SIDs give. A warning if an SRH, an outer header or a label is removed too early or too late, or if the hop limit does not decrease.',
    reference: 'RFC 8986 §4',
    advice:
      'Compare the forwarding entry on this router with the behavior, flavors, lengths and SRGB that IS-IS advertises.',
  }),
  dropped: rule({
    name: 'traffic-dropped',
    severity: 'warning',
    summary:
      'In a converged network, a router cannot forward a packet, answers it with an error, or does not send it over a captured link, and no other rule explains that. An error if a SID of the list has to refuse the packet, or if an ICMPv6 error other than Packet Too Big proves the drop of an encapsulated packet.',
    reference: 'RFC 8754 §4.3',
    advice:
      'Look on that router at the forwarding entry of the SID, at its next hop in the neighbor cache, and at filters and the MTU.',
  }),
  'off-path': rule({
    name: 'traffic-off-path',
    severity: 'warning',
    summary:
      'In a converged network, a packet takes a hop that is on no shortest path to its active segment, an adjacency SID leads to another neighbor, or a router forwards its own SID.',
    reference: 'RFC 8402 §3.1',
    advice:
      'Look on that router for a static route, a policy, or a forwarding entry that IS-IS has not replaced.',
  }),
  loop: rule({
    name: 'traffic-loop',
    severity: 'error',
    summary:
      'In a converged network, a packet crosses a link again with the same segments left and a lower hop limit.',
    reference: 'RFC 8402 §3.1',
    advice: 'Compare the forwarding entries of these routers with their IS-IS routes.',
  }),
};

export function checkTraffic({ faults }: TrafficSummary, findings: Findings): void {
  for (const fault of faults) {
    const { kind, cause, effect, flow, packets, endedAt } = fault;
    const isOver = endedAt !== undefined;
    const others = fault.hasOtherFlows ? ', among others' : '';
    findings.add(TRAFFIC_RULES[kind], isOver ? `${cause}; it ended at ${isoTime(endedAt)}` : cause, {
      ...fault.place,
      systemId: fault.router,
      count: packets,
      severity: isOver ? 'note' : fault.isDoubtful || kind === 'off-path' ? 'warning' : 'error',
      reference: fault.reference,
      lost: fault.lost > 0 ? counted(fault.lost, 'packet') : undefined,
      evidence: [
        `Flow ${flow.source ?? '?'} > ${flow.destination ?? '?'}${others}${effect ? `: ${effect}` : ''}`,
      ],
    });
  }
}
