/** Seeded networks with all that a failure has to mind. They go through the wire format. */
import fc from 'fast-check';
import { capture, router } from '../support/network.js';
import * as wire from '../support/wire.js';

const { capability, endSid, locator, lsp, neighborEntry, node, reach, tlv, u16, u24, u32, u8 } = wire;
export const MAXIMUM = 0xffffff;
export const [END_USD, END_X_USD] = [28, 32];
export const LAN = [2, 1];

const oneIn = (n) => fc.nat(n - 1).map((value) => value === n - 1);
const metric = fc.oneof(
  { arbitrary: fc.constantFrom(1, 1, 2, 3, 5, 20), weight: 14 },
  { arbitrary: fc.constant(MAXIMUM), weight: 1 },
);

export function randomModels(size, seed, numRuns) {
  const id = fc.integer({ min: 1, max: size });
  const link = fc.record({
    ends: fc.uniqueArray(id, { minLength: 2, maxLength: 2 }),
    metrics: fc.tuple(metric, metric),
    isRed: oneIn(6),
    inTopology2: oneIn(6).map((rare) => !rare),
    srlg: fc.constantFrom(0, 0, 0, 1, 2),
  });
  const member = fc.record({
    overloaded: oneIn(9),
    abstains: oneIn(12),
    definition: fc.constantFrom(...Array(6).fill(undefined), 'all', 'not red'),
  });
  const model = fc.record({
    links: fc.array(link, { minLength: size, maxLength: 2 * size - 2 }),
    lan: fc.uniqueArray(fc.tuple(id, metric), { selector: ([each]) => each, maxLength: 4 }),
    routers: fc.array(member, { minLength: size, maxLength: size }),
  });
  return fc.sample(model, { seed, numRuns, unbiased: true });
}

/** Each router has another one. */
export const srgbOf = (id) => 10_000 * (id + 1);
export const srgb = (id) => tlv(2, 'c0', u24(1000), tlv(1, u24(srgbOf(id))));
export const nodeSid = (index, algorithm = 0) => tlv(3, '40', u8(algorithm), u32(index));
export const adjacencySid = (label) => tlv(31, '3000', u24(label));

/**
 * Router N has 192.0.2.N/32 with index N, and the locators fc00:0:N::/48 and, in algorithm 128, fc00:80:N::/48.
 * Its SIDs for link K are 100+K and function 100+K, and for router M on the LAN 200+M. Routers 1 and 2 share a prefix.
 */
export function encode({ links, lan, routers }, { hasTopology2 = false } = {}) {
  const lsps = routers.map(({ overloaded, abstains, definition }, i) => {
    const id = i + 1;
    const algorithms = abstains ? [0] : [0, 128];
    const block = (algorithm) => `fc00:${algorithm.toString(16)}:${id}`;
    const entries = links.flatMap(({ ends, metrics, isRed, inTopology2, srlg }, k) => {
      const side = ends.indexOf(id);
      if (side < 0) return [];
      const entry = neighborEntry(
        ends[1 - side],
        metrics[side],
        tlv(4, u32(k + 1), u32(k + 1)),
        tlv(16, '0100 10', tlv(3, u32(Number(isRed)))),
        adjacencySid(100 + k),
        ...algorithms.map((algorithm) =>
          wire.endXSid(`${block(algorithm)}:${100 + k}::`, END_X_USD, algorithm),
        ),
      );
      return [
        tlv(22, entry),
        hasTopology2 && inTopology2 ? tlv(222, u16(2), entry) : '',
        srlg && side === 0 ? tlv(138, node(ends[1]), '00', u32(k + 1), u32(k + 1), u32(srlg)) : '',
      ];
    });
    const lanSids = lan
      .filter(([other]) => other !== id)
      .flatMap(([other]) => [
        tlv(32, '3000', wire.system(other), u24(200 + other)),
        ...algorithms.map((algorithm) =>
          tlv(
            44,
            wire.system(other),
            '00',
            u8(algorithm),
            '00',
            u16(END_X_USD),
            wire.ip(`${block(algorithm)}:${200 + other}::`),
            '00',
          ),
        ),
      ]);
    const onLan = lan.flatMap(([each, cost]) =>
      each === id ? tlv(22, neighborEntry(LAN, cost, ...lanSids)) : [],
    );
    return router(
      { id, bits: overloaded ? 7 : 3 },
      hasTopology2 ? tlv(229, u16(0), u16(2)) : '',
      capability(
        srgb(id),
        tlv(19, ...algorithms.map(u8)),
        tlv(25, u16(0)),
        tlv(23, '2909 2c09 2d09'),
        definition ? tlv(26, '80 00 00 01', definition === 'all' ? '' : tlv(1, u32(1))) : '',
      ),
      ...entries,
      ...onLan,
      reach(
        `192.0.2.${id}/32`,
        1,
        algorithms.map((algorithm) => nodeSid(id + algorithm, algorithm)),
      ),
      id <= 2 ? reach('198.51.100.0/24', 1) : '',
      ...algorithms.map((algorithm) =>
        locator(`${block(algorithm)}::/48`, { algorithm }, endSid(`${block(algorithm)}::`, END_USD)),
      ),
    );
  });
  return capture(lsps, lsp({ id: LAN }, ...lan.map(([id]) => wire.neighbor(id, 0))));
}

/** Routers joined by `[a, b, metric]`. `extra` and `ofLink` give more TLVs and sub-TLVs. */
export function joined(links, { extra = () => [], ofLink = () => [], header = () => ({}) } = {}) {
  const ids = [...new Set(links.flatMap(([a, b]) => [a, b]))];
  const own = new Map(ids.map((id) => [id, []]));
  links.forEach(([a, b, cost = 10], k) => {
    for (const [from, to] of [
      [a, b],
      [b, a],
    ])
      own.get(from).push(wire.neighbor(to, cost, tlv(4, u32(k + 1), u32(k + 1)), ...ofLink(from, to)));
  });
  return ids.map((id) => router({ id, ...header(id) }, ...own.get(id), ...extra(id)));
}
