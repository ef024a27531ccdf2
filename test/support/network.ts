/** Small constructed networks, and the analysis of them without starting a process. */
import { CaptureSet } from '../../src/capture/capture-set.js';
import { decodingOf } from '../../src/capture/settings.js';
import { sourceOf } from '../../src/capture/source.js';
import { Check } from '../../src/check/check.js';
import { parseExpectations } from '../../src/check/expectations/parse.js';
import { EventLog } from '../../src/network/history/events.js';
import { observe } from '../../src/network/observe.js';
import { routeTable } from '../../src/routing/route-table.js';
import { Routing } from '../../src/routing/routing.js';
import * as wire from './wire.js';

const { ethernet, node, pcapHeader, pcapRecord, pdu, system, tlv, u16, u32, u8 } = wire;

/** Each item is a PDU, a second after the last, or `{ pdu, time, from, vlan }` with the sender's number for its MAC address. */
export function capture(...items) {
  const frames = items.flat().map((item, i) => {
    const { pdu: payload = item, time = i, from, vlan } = Buffer.isBuffer(item) ? {} : item;
    const frame = ethernet(payload, from);
    const tag = wire.bytes(vlan ? `8100${u16(vlan)}` : '');
    return pcapRecord(Buffer.concat([frame.subarray(0, 12), tag, frame.subarray(12)]), time);
  });
  return Buffer.concat([pcapHeader(), ...frames]);
}

/** The LSP of router `id`, named `r<id>`. */
export const router = (id, ...tlvs) => {
  const header = typeof id === 'number' ? { id } : id;
  return wire.lsp(header, wire.area(header.area), wire.hostname(`r${header.id}`), ...tlvs);
};

/** Lists these LSPs, and covers every LSP ID. */
export function csnp(...lsps) {
  const entries = lsps.map((lsp) => lsp.toString('hex', 10, 26));
  return pdu(lsps[0][4] === 18 ? 24 : 25, '', `${node(9)} ${'00'.repeat(8)} ${'ff'.repeat(8)}`, [
    tlv(9, ...entries),
  ]);
}

/** An SNP of router `from` that lists these LSPs: a PSNP, or with `complete` a CSNP. */
export function snp(from, lsps, complete = false) {
  const entries = tlv(9, ...lsps.map((lsp) => lsp.toString('hex', 10, 26)));
  const range = complete ? `${'00'.repeat(8)} ${'ff'.repeat(8)}` : '';
  return { from, pdu: pdu(complete ? 25 : 27, '', `${node(from)} ${range}`, [entries]) };
}

export function p2pHello(from, { state = 2, neighbor, levels = 3, area, hold = 30, circuit = 1 }, ...tlvs) {
  const threeWay = tlv(240, u8(state), u32(circuit), neighbor ? system(neighbor) + u32(1) : '');
  return {
    from,
    pdu: pdu(17, u8(levels) + system(from) + u16(hold), '01', [wire.area(area), threeWay, ...tlvs]),
  };
}

export function lanHello(from, { heard = [], level = 1, area, lanId = [from, 1] }, ...tlvs) {
  const neighbors = tlv(6, ...heard.map((other) => `0200${u32(other)}`));
  return {
    from,
    pdu: pdu(14 + level, u8(level) + system(from) + u16(30), `40${node(lanId)}`, [
      wire.area(area),
      neighbors,
      ...tlvs,
    ]),
  };
}

export async function analyze(inputs, { expect, settings = {}, at, ignore = [] } = {}) {
  const captures = new CaptureSet(
    [inputs].flat().map((input, i) => ({ ...sourceOf(input), name: `input${i}` })),
  );
  const check = new Check({
    failOn: 'error',
    ignore,
    expectations: expect && parseExpectations(expect, 'lab.yaml'),
  });
  const log = new EventLog();
  const network = await observe(captures, {
    decoding: decodingOf(settings),
    at,
    watchers: [...check.watchers, ...log.watchers],
  });
  const { findings, unseen } = check.verdict(captures, network);
  const errors = findings.filter(({ severity }) => severity === 'error');
  return {
    network,
    findings,
    unseen,
    errors: [...new Set(errors.map(({ rule }) => rule))].sort(),
    events: [...log.replay(network, captures)],
  };
}

/** `{ '10.0.0.0/24': '20 r2 r3' }`: each prefix with its metric and next hops. */
export function routesFrom(network, name, options = {}) {
  const { routes } = routeTable(new Routing(network, options), network.router(name));
  return Object.fromEntries(
    routes.map(({ prefix, metric, nextHops }) => [
      prefix,
      [metric, ...nextHops.map(({ hostname }) => hostname)].join(' '),
    ]),
  );
}
