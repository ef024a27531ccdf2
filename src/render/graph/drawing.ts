/** What a picture of the topology says, whichever language draws it. */
import type { Direction, Topology, TopologyLink, TopologyRouter } from '../../routing/topology.js';
import { distinct, groupBy } from '../../util/collections.js';
import { visible } from '../../util/escape.js';
import { routerOf } from '../terminal/findings.js';

export type Look = 'level1' | 'level2' | 'both' | 'lan' | 'faded' | 'error';

export interface Shape {
  /** Made up here, so that no text from the capture is ever an identifier. */
  key: string;
  id: string;
  title: string;
  lines: string[];
  look: Look;
  /** It is overloaded, or has an error. */
  isAlarm: boolean;
  onPath: boolean;
  singlePoint: boolean;
}

export interface Line {
  from: string;
  to: string;
  lines: string[];
  faded: boolean;
  /** It is a broken adjacency. */
  isAlarm: boolean;
  onPath: boolean;
  singlePoint: boolean;
}

export interface Drawing {
  shapes: Shape[];
  lines: Line[];
}

export const FILLS: Record<Look, string> = {
  level1: '#dcf3e1',
  level2: '#dbeafe',
  both: '#ede4fb',
  lan: '#fdf3d0',
  faded: '#f3f4f6',
  error: '#ffe3e3',
};
export const [INK, FADED_INK] = ['#374151', '#8b929e'];
const [PATH_INK, ALARM_INK, SINGLE_POINT_INK] = ['#d9480f', '#c92a2a', '#9c36b5'];
const MOST_LOCATORS = 3;

/** The colour that makes something stand out, if it should. */
export function accentOf({ onPath, isAlarm, singlePoint }: Line | Shape): string | undefined {
  return onPath ? PATH_INK : isAlarm ? ALARM_INK : singlePoint ? SINGLE_POINT_INK : undefined;
}

/** In words as well, since another colour may take the place of this one. */
function marked(lines: string[], { cutsOff }: { cutsOff?: number }): Pick<Shape, 'lines' | 'singlePoint'> {
  return cutsOff === undefined
    ? { lines, singlePoint: false }
    : { lines: [...lines, `failure cuts off ${cutsOff}`], singlePoint: true };
}

function routerShape(router: TopologyRouter, showsAreas: boolean): Omit<Shape, 'key'> {
  const {
    id,
    levels,
    areas,
    locators,
    overload,
    attached,
    missing,
    pruned,
    errors = [],
    onPath = false,
  } = router;
  const role = `${levels.map((level) => `L${level}`).join('/')}${showsAreas ? `, area ${areas.join(', ')}` : ''}`;
  const listed =
    locators.length > MOST_LOCATORS
      ? [...locators.slice(0, MOST_LOCATORS - 1), `${locators.length - MOST_LOCATORS + 1} more locators`]
      : locators;
  const states = [
    overload && 'overloaded',
    attached && 'attached',
    pruned?.replace(/ (?:in|of) algorithm.*/, ''),
  ];
  const lines = missing
    ? ['no LSP seen']
    : [role, ...listed, ...states.filter((state) => typeof state === 'string')];
  const usual =
    (missing ?? pruned) ? 'faded' : levels.length > 1 ? 'both' : levels[0] === 1 ? 'level1' : 'level2';
  const isAlarm = overload || errors.length > 0;
  lines.push(...errors.map((rule) => `error: ${rule}`));
  return {
    id,
    title: routerOf(router),
    ...marked(lines, router),
    look: errors.length > 0 ? 'error' : usual,
    isAlarm,
    onPath,
  };
}

/** The metric, or one for each direction if they differ; or why the link is not used. */
function metricLines(
  directions: readonly Direction[],
  isLan: boolean,
  nameOf: (id: string) => string,
): string[] {
  const text = ({ metric, pruned }: Direction): string =>
    pruned?.replace(/:.*|fails the | \(--without\)/g, '') ?? String(metric);
  if (distinct(directions.map(text)).length === 1 && (isLan || directions.length > 1))
    return [text(directions[0])];
  return directions.map((direction) => `from ${nameOf(direction.from)}: ${text(direction)}`);
}

function linkLines(
  { directions, target }: TopologyLink,
  all: readonly Direction[],
  nameOf: (id: string) => string,
): string[] {
  const planes = [...groupBy(directions, ({ level, mtId }) => `${level} ${mtId}`).values()];
  return [...groupBy(planes, (plane) => metricLines(plane, target.length > 14, nameOf).join('\n'))].flatMap(
    ([text, alike]) => {
      // A level or topology is named where the network has others.
      const [levels, topologies] = (['level', 'mtId'] as const).map((key) =>
        distinct(alike.map(([direction]) => direction[key])),
      );
      const level = all.some((direction) => direction.level !== all[0].level)
        ? levels.map((each) => `L${each}`).join('/')
        : '';
      const topology = all.some(({ mtId }) => !topologies.includes(mtId))
        ? `MT ${topologies.join(', ')}`
        : '';
      const where = [level, topology].filter(Boolean).join(', ');
      return text.split('\n').map((line) => (where ? `${line} (${where})` : line));
    },
  );
}

type Ends = Pick<TopologyLink, 'source' | 'target'>;

/** Hops from the first node of each connected part. Layouts rank nodes along edges, so edges point away from it. */
function depths(ids: readonly string[], links: readonly Ends[]): Map<string, number> {
  const neighbors = groupBy(
    links.flatMap(({ source, target }) => [
      [source, target],
      [target, source],
    ]),
    ([from]) => from,
  );
  const depth = new Map<string, number>();
  for (const start of ids) {
    const queue = depth.has(start) ? [] : [start];
    if (queue.length > 0) depth.set(start, 0);
    for (const id of queue) {
      for (const [, next] of neighbors.get(id) ?? []) {
        if (!depth.has(next)) queue.push(next);
        if (!depth.has(next)) depth.set(next, (depth.get(id) ?? 0) + 1);
      }
    }
  }
  return depth;
}

export function drawingOf({ routers, lans, links, brokenAdjacencies }: Topology): Drawing {
  const showsAreas = distinct(routers.flatMap((router) => router.areas)).length > 1;
  const ofLans = lans.map(
    ({ id, name, pruned, cutsOff, onPath = false }) =>
      ({
        id,
        title: 'LAN',
        ...marked([name], { cutsOff }),
        look: pruned ? 'faded' : 'lan',
        isAlarm: false,
        onPath,
      }) satisfies Omit<Shape, 'key'>,
  );
  const shapes = new Map(
    [...routers.map((router) => routerShape(router, showsAreas)), ...ofLans].map((shape, i) => [
      shape.id,
      { ...shape, key: `n${i}` },
    ]),
  );
  const depth = depths([...shapes.keys()], [...links, ...brokenAdjacencies]);
  const endsOf = ({ source, target }: Ends): Shape[] =>
    [source, target]
      .sort((a, b) => (depth.get(a) ?? 0) - (depth.get(b) ?? 0))
      .flatMap((id) => shapes.get(id) ?? []);
  const kinds = [
    ...new Map(
      links
        .flatMap((link) => link.directions)
        .map((direction) => [`${direction.level} ${direction.mtId}`, direction]),
    ).values(),
  ];
  const lines = links.map((link) => {
    const [from, to] = endsOf(link);
    const faded =
      from.look === 'faded' || to.look === 'faded' || link.directions.every((direction) => direction.pruned);
    return {
      from: from.key,
      to: to.key,
      ...marked(
        linkLines(link, kinds, (id) => visible(shapes.get(id)?.title ?? id)),
        link,
      ),
      faded,
      isAlarm: false,
      onPath: link.onPath ?? false,
    };
  });
  const broken = brokenAdjacencies.map(({ state, cause, ...ends }): Line => {
    const [from, to] = endsOf(ends).map(({ key }) => key);
    return {
      from,
      to,
      lines: [state === 'up' ? 'up, but no traffic' : state, cause],
      faded: true,
      isAlarm: true,
      onPath: false,
      singlePoint: false,
    };
  });
  return { shapes: [...shapes.values()], lines: [...lines, ...broken] };
}
