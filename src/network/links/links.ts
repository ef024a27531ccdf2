/** A link is the capture points that saw the same frames, whatever their names. */
import { distinct, groupBy } from '../../util/collections.js';
import { componentsOf } from '../../util/graph.js';
import { THRESHOLDS } from '../thresholds.js';
import { type HelloState, isAlive } from './hello.js';
import type { CapturePoint, Interface, Interfaces } from './interfaces.js';

export interface Link {
  points: CapturePoint[];
  /** Those of them that are at a router, where the capture tells. */
  ends: CapturePoint[];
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

/** Those that it still sends. A router may have stopped one level. */
export function currentHellos(sender: Interface): HelloState[] {
  const { time } = latestOf(sender);
  return [...sender.hellos.values()].filter((hello) => isAlive(hello, time));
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

/** A capture without VLAN tags shows on a parent interface the hellos of all its subinterfaces, as if from one. */
function isTrunk(own: Interface): boolean {
  const [first, ...others] = [...own.copies].filter((copy) => !haveDiverged(own, copy));
  return latestOf(own).repeats < THRESHOLDS.stuckHellos && others.some((other) => haveDiverged(first, other));
}

function bestView(views: readonly Interface[]): Interface {
  const latest = views.reduce((time, view) => Math.max(time, latestOf(view).time), -Infinity);
  return views
    .filter((view) => latestOf(view).time >= latest - THRESHOLDS.sameFrame)
    .reduce((a, b) => (b.first < a.first ? b : a));
}

function linkOf(points: CapturePoint[], routerNamespaces: ReadonlySet<string | undefined>): Link {
  // The ports of a bridge between the routers are no ends of the link.
  const atRouters = points.filter(({ namespace }) => routerNamespaces.has(namespace));
  const ends = atRouters.length > 0 ? atRouters : points;
  const all = points.flatMap(({ interfaces }) => [...interfaces.values()]);
  const views = groupBy(all, ({ systemId, mac }) => `${systemId} ${mac}`);
  const names = distinct(ends.flatMap(({ name }) => name ?? [])).sort();
  const vlans = latestOf(all[0]).record.link.vlans.map((vlan) => `VLAN ${vlan}`);
  return {
    points,
    ends,
    interfaces: [...views.values()].map(bestView),
    name: [names.join(' - '), ...vlans].filter(Boolean).join(' ') || undefined,
    end: points.reduce((latest, { end }) => Math.max(latest, end), -Infinity),
  };
}

export function linksOf({ points, namespaces }: Interfaces): Link[] {
  // What a trunk shows is on its subinterfaces too.
  const withHellos = new Set(
    [...points.values()].filter(
      ({ interfaces }) => interfaces.size > 0 && ![...interfaces.values()].some(isTrunk),
    ),
  );
  const sameLink = ({ interfaces }: CapturePoint): CapturePoint[] =>
    [...interfaces.values()].flatMap((own) =>
      [...own.copies].flatMap((copy) =>
        withHellos.has(copy.point) && !haveDiverged(own, copy) ? copy.point : [],
      ),
    );
  const routerNamespaces = new Set(namespaces.values());
  return distinct(componentsOf(withHellos, sameLink).values()).map((each) => linkOf(each, routerNamespaces));
}

/** The points of a link that went on seeing other PDUs, but not the hellos of `sender`. */
export function pointsMissing({ ends }: Link, sender: Interface): CapturePoint[] {
  return ends.filter((point) => {
    const view = point.interfaces.get(`${sender.systemId} ${sender.mac}`);
    return point !== sender.point && !(view && isAlive(latestOf(view), point.end));
  });
}
