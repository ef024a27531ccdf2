/** A link is the capture points that saw the same frames, whatever their names. */
import { distinct, groupBy } from '../../util/collections.js';
import { componentsOf } from '../../util/graph.js';
import { THRESHOLDS } from '../thresholds.js';
import { type HelloState, isAlive } from './hello.js';
import type { CapturePoint, Interface, Interfaces } from './interfaces.js';

export interface Link {
  points: CapturePoint[];
  /** Each once, as the point saw it that has its latest hello. */
  interfaces: Interface[];
  /** For people. Several links may have one name. */
  name: string | undefined;
  /** The time of its last PDU. Hold times count against it, as each capture may have its own clock and end. */
  end: number;
}

export function latestOf({ hellos }: Interface): HelloState {
  return [...hellos.values()].reduce((a, b) => (a.time >= b.time ? a : b));
}

/** Those that it still sends. A router may have stopped one level, or changed its network type. */
export function currentHellos(sender: Interface): HelloState[] {
  const { time, kind } = latestOf(sender);
  return [...sender.hellos.values()].filter(
    (hello) => isAlive(hello, time) && (hello.kind === 'p2p') === (kind === 'p2p'),
  );
}

/** Interfaces with one MAC address may begin with the same hello. Then they keep sending different ones. */
function haveDiverged(a: Interface, b: Interface): boolean {
  return [...a.hellos].some(([kind, ours]) => {
    const theirs = b.hellos.get(kind);
    return (
      theirs !== undefined &&
      Math.min(ours.time, theirs.time) > Math.max(ours.lanIdSince, theirs.lanIdSince) &&
      Math.min(ours.repeats, theirs.repeats) >= THRESHOLDS.stuckHellos &&
      Buffer.compare(ours.bytes, theirs.bytes) !== 0
    );
  });
}

function bestView(views: readonly Interface[]): Interface {
  const latest = views.reduce((time, view) => Math.max(time, latestOf(view).time), -Infinity);
  return views
    .filter((view) => latestOf(view).time >= latest - THRESHOLDS.sameFrame)
    .reduce((a, b) => (b.first < a.first ? b : a));
}

function linkOf(points: CapturePoint[]): Link {
  const all = points.flatMap(({ interfaces }) => [...interfaces.values()]);
  const views = groupBy(all, ({ systemId, mac }) => `${systemId} ${mac}`);
  const names = distinct(points.flatMap(({ name }) => name ?? [])).sort();
  const vlans = latestOf(all[0]).record.link.vlans.map((vlan) => `VLAN ${vlan}`);
  return {
    points,
    interfaces: [...views.values()].map(bestView),
    name: [names.join(' - '), ...vlans].filter(Boolean).join(' ') || undefined,
    end: points.reduce((latest, { end }) => Math.max(latest, end), -Infinity),
  };
}

export function linksOf({ points }: Interfaces): Link[] {
  const sameLink = ({ interfaces }: CapturePoint): CapturePoint[] =>
    [...interfaces.values()].flatMap((own) =>
      [...own.copies].flatMap((copy) => (haveDiverged(own, copy) ? [] : copy.point)),
    );
  const withHellos = [...points.values()].filter(({ interfaces }) => interfaces.size > 0);
  return distinct(componentsOf(withHellos, sameLink).values()).map(linkOf);
}

/** The points of a link that went on seeing other PDUs, but not the hellos of `sender`. */
export function pointsMissing({ points }: Link, sender: Interface): CapturePoint[] {
  return points.filter((point) => {
    const view = point.interfaces.get(`${sender.systemId} ${sender.mac}`);
    return point !== sender.point && !(view && isAlive(latestOf(view), point.end));
  });
}
