/** Takes a packet's headers apart, by doing to them what the end of each segment does. */
import { activeCrhSegment, completeCrhSegment, crhSegment } from './crh.js';
import type { SidDirectory } from './directory.js';
import { completeSid } from './endpoint.js';
import { activeLabel, withLabels, withoutSpecialLabels } from './mpls.js';
import type { Clues } from './clues.js';
import type { Packet, Stage } from './packet.js';
import { endOf, IN_DESTINATION, leavesDomain } from './segment.js';
import { activeSid } from './srv6.js';

function plainStageOf(
  directory: SidDirectory,
  packet: Packet,
  at: string | undefined,
  clues: Clues,
  previous?: Stage,
): Stage | undefined {
  if (packet.dataPlane === 'srv6') {
    const segment = activeSid(directory, packet, at, clues);
    segment.entry = previous?.entry ?? previous?.segment.entry ?? IN_DESTINATION;
    return { segment, packet, ...completeSid(directory, segment, packet) };
  }
  if (packet.crh) {
    const { sids, left } = packet.crh;
    const segment = previous
      ? { ...crhSegment(directory, sids[left], at), entry: left }
      : activeCrhSegment(directory, packet, at);
    return { segment, packet, ...completeCrhSegment(directory, segment, packet) };
  }
  const { labels: all = [] } = packet;
  const labels = withoutSpecialLabels(all);
  if (labels.length === 0) return undefined;
  const segment = activeLabel(directory, labels[0], at, previous?.segment, clues);
  segment.entry = (previous ? previous.segment.entry + 1 : 0) + all.length - labels.length;
  // Only the last label can be a service. Any other that IS-IS does not list may be a binding.
  const isGuess = segment.standing === 'service' && labels.length > 1;
  return { segment, packet: withLabels(packet, labels), next: withLabels(packet, labels.slice(1)), isGuess };
}

/** `at` reads the active segment, and the end of each reads the next. */
export function stageOf(
  directory: SidDirectory,
  packet: Packet,
  at: string | undefined,
  clues: Clues,
  previous?: Stage,
): Stage | undefined {
  const stage = plainStageOf(directory, packet, at, clues, previous);
  if (!stage || packet.crh) return stage;
  const { segment } = stage;
  if (segment.owner && segment.advert?.neighborId)
    segment.neighbors = directory.neighborSetOf(segment.owner, segment.advert);
  stage.isGuess ||= leavesDomain(segment);
  return stage;
}

/** The active segment and all after it, in travel order. */
export function stagesOf(
  directory: SidDirectory,
  packet: Packet,
  at: string | undefined,
  clues: Clues = {},
): Stage[] {
  const stages: Stage[] = [];
  for (let stage = stageOf(directory, packet, at, clues); stage;) {
    stages.push(stage);
    const { segment, next }: Stage = stage;
    const reader = segment.standing === 'service' ? undefined : endOf(segment);
    stage = next && stageOf(directory, next, reader, clues, stage);
  }
  return stages;
}
