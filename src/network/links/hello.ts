/** What the latest hello of an interface says. */
import { every, type TlvOf } from '../../../dissectors/core/registry.js';
import type { HelloRecord } from '../../../dissectors/pdu/record.js';
import {
  ipv4InterfaceAddresses,
  ipv6InterfaceAddresses,
  multiTopology,
  type threeWay,
} from '../../../dissectors/tlvs.js';
import { areasIn } from '../database/database.js';
import type { Family } from '../model/families.js';
import type { Scope } from '../model/scopes.js';
import type { Authentication } from './authentication.js';
import type { Interface } from './interfaces.js';

/** Point-to-point, or the level of a LAN hello. */
export type HelloKind = 'p2p' | 1 | 2;

/** The hellos of one kind from one interface. A hello that differs from the last makes a new one. */
export interface HelloState {
  sender: Interface;
  kind: HelloKind;
  /** These two are of the latest hello. */
  record: HelloRecord;
  time: number;
  bytes: Uint8Array;
  threeWay: TlvOf<typeof threeWay> | undefined;
  authentication: Authentication;
  /** Of the latest padded hello: routers may pad only while the adjacency forms. */
  paddedSize: number | undefined;
  /** The MAC addresses that it has heard on a LAN. */
  heard: string[];
  /** How many hellos it has sent since whom it hears, or its handshake, last changed, and when that was. */
  repeats: number;
  since: number;
  /** How many hellos it has sent without three-way state Up, and since when. */
  tries: number;
  triesSince: number;
  /** When its neighbors or its LAN ID last changed. */
  lanIdSince: number;
  /** The capture saw it before it had its present neighbors. */
  seenForming: boolean;
  intervals: Intervals;
}

/** The gaps between hellos, against the holding time that they gave. */
export interface Intervals {
  inTime: number;
  late: number;
  /** In seconds, the sum of those in time. */
  total: number;
  shortestLate: number;
}

export type HelloPair = [HelloState, HelloState];

export const [UP, DOWN] = [0, 2];

export function lanIdOf({ record }: Pick<HelloState, 'record'>): string | undefined {
  return record.pdu === 'lan-hello' ? record.lanId : undefined;
}

/** Whether it regularly sends its next hello only after its holding time. */
export function isAlwaysLate({ intervals, record }: HelloState): boolean {
  const { late, inTime, shortestLate } = intervals;
  return late >= 2 && late > inTime && shortestLate >= record.holdingTime;
}

/** Whether its next hello was not yet overdue at a time. */
export function isAlive(hello: HelloState, at: number): boolean {
  return (
    hello.time + (isAlwaysLate(hello) ? 2 * hello.intervals.shortestLate : hello.record.holdingTime) >= at
  );
}

export function hearsAnybody({ kind, threeWay: state, heard }: HelloState): boolean {
  return kind === 'p2p' ? (state?.state ?? DOWN) !== DOWN : heard.length > 0;
}

export function saysUp(hello: HelloState): boolean {
  return hello.threeWay?.state === UP;
}

export function names(hello: HelloState, other: Interface): boolean {
  return hello.kind === 'p2p'
    ? hello.threeWay?.neighborId === other.systemId
    : hello.heard.includes(other.mac ?? '');
}

/** The one-octet form of the three-way TLV names nobody (RFC 5303 §3.1). */
export function hears(hello: HelloState, other: Interface): boolean {
  return (
    hearsAnybody(hello) && (names(hello, other) || (hello.kind === 'p2p' && !hello.threeWay?.neighborId))
  );
}

/** Whether the sender of `hello` has the adjacency up. On a LAN, it has once the other lists it too. */
export function isUpWith(hello: HelloState, other: HelloState): boolean {
  return hears(hello, other.sender) && (hello.kind === 'p2p' ? saysUp(hello) : hears(other, hello.sender));
}

/** RFC 5308 §3 allows only link-local IPv6 addresses here, but routers forward to a global one too. */
export function addressesOf({ record: { tlvs } }: HelloState, family: Family): string[] {
  const lists = family === 4 ? every(tlvs, ipv4InterfaceAddresses) : every(tlvs, ipv6InterfaceAddresses);
  return lists.flatMap(({ addresses }) => addresses.filter((each) => each !== '0.0.0.0' && each !== '::'));
}

export function topologiesOf({ record }: HelloState): number[] {
  const listed = every(record.tlvs, multiTopology).flatMap((tlv) => tlv.topologies.map(({ mtId }) => mtId));
  return listed.length > 0 ? listed : [0];
}

export function shareArea(a: HelloState, b: HelloState): boolean {
  const [ofA, ofB] = [areasIn(a.record), areasIn(b.record)];
  return ofA.length === 0 || ofB.length === 0 || ofA.some((area) => ofB.includes(area));
}

/** A router may be in several level-1 areas, with a process for each. */
export function isOfScope({ record }: HelloState, { level, areas }: Scope): boolean {
  return level === 2 || areasIn(record).some((area) => areas.includes(area));
}

/** The levels in which two hellos are, or could be, adjacent. */
export function levelsOf(a: HelloState, b: HelloState): (1 | 2)[] {
  if (a.kind !== b.kind) return [];
  const common = a.kind === 'p2p' ? a.record.circuitType & b.record.circuitType : a.kind;
  return ([1, 2] as const).filter((level) => common & level && (level === 2 || shareArea(a, b)));
}

export function shareNeighbor(a: HelloState, b: HelloState): boolean {
  return a.heard.some((mac) => b.heard.includes(mac));
}
