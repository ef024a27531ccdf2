/** `tsx bench/scale.ts`, after a build: prints the table of large networks with traffic in docs/performance.md. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { pcapngWriter } from '../src/capture/writer.js';
import * as wire from '../test/support/wire.js';
import { inTurn, type Measurement } from './measure.js';

const { bytes, ip, tlv, u16, u32, u8 } = wire;
const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);
const START = 1_800_000_000;
/** uN and uA with PSP and USD. */
const [NODE_BEHAVIOR, LINK_BEHAVIOR] = [48, 57];

interface Sent {
  time: number;
  frame: Buffer;
  link?: number;
}

const hex = (value: number): string => value.toString(16);

function lspOf(id: number, neighbors: readonly number[], sequence = 1, firstMetric = 10): Sent[] {
  const locator = `fc00:0:${hex(id)}::`;
  const links = neighbors.map((to, i) =>
    wire.neighbor(
      to,
      i === 0 ? firstMetric : 10,
      wire.endXSid(
        `fc00:0:${hex(id)}:${hex(0xe000 + i)}::`,
        LINK_BEHAVIOR,
        0,
        wire.structure(32, 16, 16, 64),
      ),
    ),
  );
  const own = [
    tlv(129, '8e'),
    wire.area(),
    wire.hostname(`r${id}`),
    tlv(242, u32(id), '00', tlv(25, u16(0)), tlv(19, u8(0)), tlv(23, '2908 2a08 2c08 2d08')),
    wire.reach(`2001:db8:ffff::${hex(id)}/128`, 0),
    wire.reach(`${locator}/48`, 0),
    wire.locator(
      `${locator}/48`,
      {},
      tlv(4, '00'),
      wire.endSid(locator, NODE_BEHAVIOR, wire.structure(32, 16, 0, 80)),
    ),
  ];
  return Array.from({ length: Math.ceil(links.length / 25) }, (_, fragment) => {
    const tlvs = [...(fragment === 0 ? own : []), ...links.slice(25 * fragment, 25 * (fragment + 1))];
    return {
      time: 0,
      frame: wire.ethernet(wire.lsp({ id, fragment, sequence, lifetime: 60000 }, ...tlvs), id),
    };
  });
}

function hellosOf(a: number, b: number, time: number, link = 0): Sent[] {
  return [
    [a, b],
    [b, a],
  ].map(([from, to]) => {
    const threeWay = tlv(240, '00', u32(to), wire.system(to), u32(from));
    const tlvs = [wire.area(), tlv(129, '8e'), tlv(232, ip(`fe80::${hex(from)}`)), threeWay];
    return {
      time,
      link,
      frame: wire.ethernet(wire.pdu(17, `02${wire.system(from)}${u16(60000)}`, '01', tlvs), from),
    };
  });
}

/** A ping from r1's host to a service of `goal`, on one link. */
function pingOn(from: number, to: number, goal: number, time: number, hopLimit = 63, link = 0): Sent {
  const inner = `6000000000083a40${ip('2001:db8:a::1')}${ip(`2001:db8:b::${hex(goal)}`)}800000000001${u16(Math.round(time * 10) & 0xffff)}`;
  const outer = `60000000003029${u8(hopLimit)}${ip(`2001:db8:ffff::${hex(hopLimit === 63 ? from : 1)}`)}${ip(`fc00:0:${hex(goal)}:fe06::`)}`;
  return { time, link, frame: bytes('0200', u32(to), '0200', u32(from), '86dd', outer, inner) };
}

class Torus {
  readonly ids: number[];

  constructor(private readonly side: number) {
    this.ids = Array.from({ length: side * side }, (_, i) => i + 1);
  }

  /** To the right, down, to the left and up. */
  neighborsOf(id: number): number[] {
    const { side } = this;
    const [x, y] = [(id - 1) % side, Math.floor((id - 1) / side)];
    return [
      [1, 0],
      [0, 1],
      [side - 1, 0],
      [0, side - 1],
    ].map(([dx, dy]) => ((y + dy) % side) * side + ((x + dx) % side) + 1);
  }

  get lsps(): Sent[] {
    return this.ids.flatMap((id) => lspOf(id, this.neighborsOf(id)));
  }

  /** On a shortest path from r1. */
  firstHopTo(goal: number): number {
    const { side } = this;
    const [x, y] = [(goal - 1) % side, Math.floor((goal - 1) / side)];
    return this.neighborsOf(1)[x > 0 ? (2 * x <= side ? 0 : 2) : 2 * y <= side ? 1 : 3];
  }
}

function packetToEach(): Sent[] {
  const torus = new Torus(55);
  const hellos = torus.neighborsOf(1).flatMap((to, link) => hellosOf(1, to, 0, link));
  const pings = torus.ids.slice(1).map((goal) => {
    const to = torus.firstHopTo(goal);
    return pingOn(1, to, goal, 10 + goal / 1000, 63, torus.neighborsOf(1).indexOf(to));
  });
  return [...hellos, ...torus.lsps, ...pings];
}

/** Five seconds apart, so that the network settles after each, and the pings between them are judged. */
function metricChanges(): Sent[] {
  const torus = new Torus(32);
  const changes = Array.from({ length: 300 }, (_, i) => {
    const id = 100 + 3 * i;
    return { ...lspOf(id, torus.neighborsOf(id), 2, 11 + (i % 7))[0], time: 10.5 + 5 * i };
  });
  const pings = Array.from({ length: 1500 }, (_, i) => pingOn(1, 2, 496, 10 + i));
  return [...hellosOf(1, 2, 0), ...torus.lsps, ...[...changes, ...pings].sort((a, b) => a.time - b.time)];
}

function clos(): Sent[] {
  const [leaves, spines] = [128, 64].map((length, tier) =>
    Array.from({ length }, (_, i) => 128 * tier + i + 1),
  );
  return [...leaves.flatMap((id) => lspOf(id, spines)), ...spines.flatMap((id) => lspOf(id, leaves))];
}

function packetOnEachLink(): Sent[] {
  const torus = new Torus(32);
  const links = torus.ids.flatMap((id) =>
    torus
      .neighborsOf(id)
      .slice(0, 2)
      .map((to) => [id, to]),
  );
  return [
    ...links.flatMap(([a, b], link) => hellosOf(a, b, 0, link)),
    ...torus.lsps,
    ...links.map(([a, b], link) => pingOn(a, b, b, 10 + link / 10, 63, link)),
  ];
}

function saved(name: string, frames: readonly Sent[]): string {
  const parts: Uint8Array[] = [];
  const writer = pcapngWriter((part) => parts.push(Buffer.from(part)));
  const ports = Array.from({ length: 2048 }, (_, id) => ({ id, name: `link${id}` }));
  for (const [i, { time, frame, link = 0 }] of frames.entries()) {
    const [seconds, nanoseconds] = [START + Math.floor(time), Math.round((time % 1) * 1e6) * 1000];
    writer.add({
      number: i + 1,
      linkType: 1,
      seconds,
      nanoseconds,
      digits: 6,
      port: ports[link],
      bytes: frame,
      wireLength: frame.length,
    });
  }
  writer.end();
  const path = `bench/data/${name}.pcapng`;
  writeFileSync(path, Buffer.concat(parts));
  return path;
}

const us = (...args: string[]): string[] => [process.execPath, 'bin/isis-dissect.js', ...args];
const cell = ({ seconds, megabytes }: Measurement): string =>
  `${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB`;

mkdirSync('bench/data', { recursive: true });
const fabric = saved('clos', clos());
const rows: [input: string, file: string, command: string][] = [
  ['3,025 routers, one packet to each', saved('packet-to-each', packetToEach()), 'check'],
  [
    '1,024 routers, 300 metric changes, a ping each second',
    saved('metric-changes', metricChanges()),
    'check',
  ],
  ['A Clos of 64 spines and 128 leaves, from a leaf', fabric, 'routes --backup --from r1'],
  ['The same, from a spine', fabric, 'routes --backup --from r129'],
  ['2,048 captured links, a packet on each', saved('packet-on-each-link', packetOnEachLink()), 'traffic'],
];
console.log('| Input | Command | Time and memory | `lsdb` | Ratio |\n| --- | --- | --- | --- | --- |');
for (const [input, file, command] of rows) {
  const [ours, lsdb] = inTurn(ROUNDS, us(...command.split(' '), file), us('lsdb', file));
  const name = command.replace(/ --from.*/, '');
  console.log(
    `| ${input} | \`${name}\` | ${cell(ours)} | ${cell(lsdb)} | ${(ours.seconds / lsdb.seconds).toFixed(1)} |`,
  );
}
