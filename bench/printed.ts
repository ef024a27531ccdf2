/** `tsx bench/printed.ts`, after a build: prints the table of printed databases in docs/performance.md. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { frrDatabase, type PrintedLink } from '../test/support/printed.js';
import { inTurn } from './measure.js';

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);
const SIDE = 100;
const FILE = 'bench/data/printed.txt';
const STRUCTURE =
  'SRv6 SID Structure Locator Block length: 32, Locator Node length: 16, Function length: 16, Argument length: 0, ';

const hex = (value: number): string => value.toString(16);

/** Of the router at `at` in a torus, counted from 0. A link has the number of the router above it or to its left. */
function linksOf(at: number): PrintedLink[] {
  const [row, column] = [Math.floor(at / SIDE), at % SIDE];
  const step = (down: number, right: number): number =>
    ((row + down + SIDE) % SIDE) * SIDE + ((column + right + SIDE) % SIDE);
  return [step(0, 1), step(1, 0), step(0, -1), step(-1, 0)].map((to, i) => {
    const link = 2 * (i < 2 ? at : to) + (i % 2);
    const net = `10.${link >> 8}.${link & 255}`;
    const details = [
      `    Remote Interface IP Address(es): ${net}.${i < 2 ? 2 : 1}`,
      `    SRv6 End.X SID: fc00:0:${hex(at + 1)}:e00${i}::, Algorithm: SPF, Weight: 0, Endpoint Behavior: uA, Flags: B:0, S:0, P:0`,
      `        ${STRUCTURE}`,
    ];
    return { to: to + 1, metric: 10, subnet: `${net}.0/24`, details };
  });
}

function srv6Of(n: number): string[] {
  return [
    `  Router Capability: 172.16.${n >> 8}.${n & 255} , D:0, S:0`,
    '    SRv6: O:0',
    `  IPv6 Reachability: fc00:0:${hex(n)}::/48 (Metric: 0)`,
    `  SRv6 Locator: fc00:0:${hex(n)}::/48 (Metric: 0) standard`,
    `      SRv6 End SID Endpoint Behavior: uN, SID value: fc00:0:${hex(n)}::`,
    `          ${STRUCTURE}`,
  ];
}

const text = frrDatabase(
  Array.from({ length: SIDE * SIDE }, (_, at) => linksOf(at)),
  srv6Of,
);
mkdirSync('bench/data', { recursive: true });
writeFileSync(FILE, text);
const commands = ['lsdb', 'routes --from rt1', 'check'];
const results = inTurn(
  ROUNDS,
  ...commands.map((command) => ['node', 'bin/isis-dissect.js', ...command.split(' '), FILE]),
);
console.log(
  `| Command | ${(SIDE * SIDE).toLocaleString('en')} routers, ${(text.length / 1e6).toFixed(0)} MB of text |\n| --- | --- |`,
);
results.forEach(({ seconds, megabytes }, i) =>
  console.log(`| \`${commands[i]}\` | ${seconds.toFixed(2)} s, ${megabytes.toFixed(0)} MB |`),
);
