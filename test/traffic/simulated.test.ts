// Packets are sent through random networks by a forwarder of the test's own, which knows only the route tables.
import { expect, test } from 'vitest';
import { readNetwork } from '../../src/index.js';
import { Routing } from '../../src/routing/routing.js';
import { encode, randomModels, srgbOf } from '../routing/random-networks.js';
import { FUZZ_RUNS } from '../support/environment.js';
import { analyze, p2pHello } from '../support/network.js';
import { fileOf, hop, ipv6, labelled, ping, srh } from '../support/traffic.js';
import { pcapHeader, system } from '../support/wire.js';

const idOf = ({ router }) => parseInt(router.node.systemId.slice(-4), 16);
const systemIdOf = (id) => system(id).replace(/(.{4})(?=.)/g, '$1.');

/** The frames of a packet from `from` by way of `stops`, as `[from, to, packet]`; undefined if a route is lacking. */
function send(routing, from, stops, isMpls, choice) {
  const frames = [];
  const list = stops.map((id, i) => (i < stops.length - 1 ? `fc00:0:${id}::` : `fc00:0:${id}:fe06::`));
  let at = from;
  for (const [i, stop] of stops.entries()) {
    while (at !== stop) {
      const hops = routing
        .routesOf(systemIdOf(at))
        .get(isMpls ? `192.0.2.${stop}/32` : `fc00:0:${stop}::/48`)?.firstHops;
      if (!hops) return undefined;
      const next = idOf(hops[(choice + frames.length) % hops.length]);
      const later = stops.slice(i + 1).map((id, j) => srgbOf(stops[i + j]) + id);
      const labels = [...(next === stop ? [] : [srgbOf(next) + stop]), ...later];
      const hopLimit = 63 - frames.length;
      const outer = () =>
        ipv6(`fc00:0:${from}::1`, list[i], 43, srh(list, list.length - 1 - i) + ping(), hopLimit);
      frames.push([at, next, !isMpls ? outer() : labels.length > 0 ? labelled(labels, hopLimit) : ping()]);
      at = next;
    }
  }
  return frames;
}

test('a sound packet is delivered, and a lost one is put on the router that lost it or on none', async () => {
  const seen = new Set();
  for (const [n, model] of randomModels(8, 8986, Math.ceil(FUZZ_RUNS / 50)).entries()) {
    const database = encode(model);
    const routing = new Routing((await analyze(database)).network, {});
    const hellos = (time) => [
      ...model.routers.map((_, i) => ({ ...p2pHello(i + 1, { neighbor: 99 }), time })),
      ...model.links.flatMap(({ ends: [a, b] }, k) =>
        [
          [a, b],
          [b, a],
        ].map(([from, to]) => ({
          ...p2pHello(from, { state: 0, neighbor: to, circuit: k + 2, hold: 90 }),
          time,
        })),
      ),
    ];
    const judge = async (frames) => {
      const rest = fileOf([
        ...hellos(10),
        ...frames.map((each, i) => hop(...each, 20 + i / 1000)),
        ...hellos(40),
      ]);
      const { flows } = (
        await readNetwork(Buffer.concat([database, rest.subarray(pcapHeader().length)]))
      ).traffic();
      return flows.flatMap(({ paths, rules }) =>
        paths.map(({ outcome, drop }) => [outcome, drop?.router.hostname, ...rules].join()),
      );
    };
    for (const isMpls of [false, true]) {
      const stops = [2 + (n % 3), 5 + (n % 2), 7 + ((n >> 1) % 2)];
      const frames = send(routing, 1, stops, isMpls, n);
      if (!frames) continue;
      expect(await judge(frames), `network ${n}`).toEqual(['delivered,']);
      const cut = frames.slice(0, 1 + (n % (frames.length - 1)));
      const [end] = await judge(cut);
      expect(['not-seen,', `dropped,r${cut.at(-1)[1]},traffic-dropped`], `network ${n}`).toContain(end);
      seen.add(`${isMpls} ${end.split(',')[0]}`);
    }
  }
  expect([...seen]).toEqual(expect.arrayContaining(['true dropped', 'false dropped']));
});
