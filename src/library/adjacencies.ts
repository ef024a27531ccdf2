/** The document of `adjacencies`: who hears whom on each link. */
import { ATTRIBUTES } from '../network/adjacency/attributes.js';
import { reasonText } from '../network/adjacency/reasons.js';
import type { Adjacency, Unanswered } from '../network/adjacency/status.js';
import { isoTime } from '../network/database/domain.js';
import { hearsAnybody, type HelloState, saysUp } from '../network/links/hello.js';
import type { Network, RouterRef } from '../network/model/network.js';
import { compareText, distinct, groupBy } from '../util/collections.js';

export interface AdjacenciesOptions {
  /** Only those of these routers, by hostname or system ID. */
  router?: string | readonly string[];
}

export interface AdjacencyRow {
  /** Two, in the order of their system IDs; one if nobody answers it. */
  routers: RouterRef[];
  /** The interfaces or files that saw it, and its VLAN. Several links may have one name. */
  link: string | null;
  /** In which it is up, or could be. */
  levels: number[];
  state: Adjacency['state'] | 'unanswered';
  /** When it got into this state, or when the capture first showed it so. */
  since: string | null;
  /** Why it is not up, or carries no traffic. */
  reason: string | null;
  /** The last hello of each router that the capture has one of, in the same order. */
  hellos: { frame: number; file?: string; fields: Record<string, string> }[];
}

export interface AdjacenciesDocument {
  adjacencies: AdjacencyRow[];
}

function helloOf(network: Network, hello: HelloState): AdjacencyRow['hellos'][number] {
  const fields = ATTRIBUTES.flatMap(({ label, value }) => {
    const text = value(hello, network);
    return text === undefined ? [] : [[label, text] as const];
  });
  return { frame: hello.record.frame, file: hello.record.file, fields: Object.fromEntries(fields) };
}

/** On a LAN, the levels that are in one state for one reason. */
function pairRow(network: Network, alike: readonly Adjacency[]): AdjacencyRow {
  const [first] = alike;
  const hellos = first.hellos.toSorted((a, b) => compareText(a.sender.systemId, b.sender.systemId));
  const reason = reasonText(network, first);
  return {
    routers: hellos.map(({ sender }) => network.ref(sender.systemId)),
    link: first.link.name ?? null,
    levels: distinct(alike.flatMap(({ levels }) => levels)).sort(),
    state: first.state,
    since: isoTime(Math.max(...alike.map(({ since }) => since))),
    reason: reason
      ? reason + (first.reason === 'separate-groups' ? '; each has other neighbors on the LAN' : '')
      : null,
    hellos: hellos.map((hello) => helloOf(network, hello)),
  };
}

function loneRow(network: Network, { link, hello }: Unanswered): AdjacencyRow {
  const { sender, record, threeWay, kind, since } = hello;
  // A capture of one direction has only the hellos of one end.
  const isHalf = hearsAnybody(hello) || (kind === 'p2p' && !threeWay && sender.databases.size > 0);
  return {
    routers: [sender.systemId, ...(threeWay?.neighborId ? [threeWay.neighborId] : [])].map((id) =>
      network.ref(id),
    ),
    link: link.name ?? null,
    levels: [1, 2].filter((level) => record.circuitType & level),
    state: saysUp(hello) ? 'up' : isHalf ? 'initializing' : 'unanswered',
    since: isoTime(since),
    reason: isHalf
      ? 'The capture has no hellos of the neighbor that it hears'
      : 'No other router sends hellos on this link',
    hellos: [helloOf(network, hello)],
  };
}

export function adjacenciesDocument(
  network: Network,
  { router }: AdjacenciesOptions = {},
): AdjacenciesDocument {
  const idOf = (name: string): string =>
    network.systems.find((id) => network.isNamed(name, id)) ?? network.router(name);
  const wanted = router === undefined ? undefined : [router].flat().map(idOf);
  const pairs = [...groupBy(network.adjacencies, ({ link }) => link).values()].flatMap((onLink) => [
    ...groupBy(onLink, ({ hellos, state, reason, attribute }) =>
      [
        ...hellos.map(({ sender }) => `${sender.systemId} ${sender.mac}`).sort(),
        state,
        reason,
        attribute?.code,
      ].join(),
    ).values(),
  ]);
  const keyOf = ({ routers, link }: AdjacencyRow): string =>
    `${routers.map(({ systemId }) => systemId).join()} ${link}`;
  const rows = [
    ...pairs.map((alike) => pairRow(network, alike)),
    ...network.unanswered.map((each) => loneRow(network, each)),
  ];
  return {
    adjacencies: rows
      .filter(({ routers }) => wanted?.some((id) => routers.some(({ systemId }) => systemId === id)) ?? true)
      .sort((a, b) => compareText(keyOf(a), keyOf(b))),
  };
}
