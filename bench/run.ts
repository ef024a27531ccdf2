/** `npm run bench [TABLE | TABLE/ROW]...`: prints the tables of docs/performance.md, or some of their rows. */
import { spawnSync } from 'node:child_process';
import { cpus } from 'node:os';
import { flooded, mixed, network, padded, recorded, refreshed, replayed } from './generate.js';
import { inTurn, type Measurement } from './measure.js';

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);
const LSPS = Number(process.env.BENCH_LSPS ?? 80_000);
const RECORDED_LSPS = 50_000;
const LAB_PDUS = 280_000;
const HELLOS = 150_000;
const FRAMES = 500_000;
const SAMPLE = 'samples/srv6-lan.pcap';
const FIELDS = [
  '-Y',
  'isis.lsp.srv6_locator.algorithm == 0',
  '-T',
  'fields',
  '-e',
  'isis.lsp.lsp_id',
  '-e',
  'isis.lsp.srv6_end_sid.sid',
];

const us = (...args: string[]): string[] => [process.execPath, 'bin/isis-dissect.js', ...args];
const cell = ({ seconds, megabytes }: Measurement): string =>
  `${seconds.toFixed(seconds < 1 ? 3 : 2)} s, ${megabytes.toFixed(0)} MB`;
const ratio = (slow: Measurement, fast: Measurement): string =>
  `${(slow.seconds / fast.seconds).toFixed(2)}x`;

function row(...cells: string[]): void {
  console.log(`| ${cells.join(' | ')} |`);
}

/** Each row is measured, and its input made, only when it is asked for. */
interface Table {
  heading: string[];
  rows: Record<string, () => string[]>;
}

/** Another program, and its options other than the file. */
type Rival = [program: string, ...options: string[]];

const TCPDUMP: Rival = ['tcpdump', '-nvv'];
const TSHARK: Rival = ['tshark', '-n'];

function comparison(input: string, make: () => string, ours: string[], ...rivals: Rival[]): () => string[] {
  const shown = (words: string[]): string =>
    `\`${words.join(' ').replace(/-Y .* -T fields.*/, '-Y ... -T fields')}\``;
  return () => {
    const file = make();
    const theirs = rivals.map(([program, ...options]) => [program, '-r', file, ...options]);
    const [we, ...they] = inTurn(file === SAMPLE ? 5 * ROUNDS : ROUNDS, us(...ours, file), ...theirs);
    return [
      input,
      ours.length > 0 ? shown(ours) : 'default view',
      cell(we),
      they.map((each, i) => `${shown(rivals[i])}: ${cell(each)}`).join('<br>'),
      they.map((each) => ratio(each, we)).join('<br>'),
    ];
  };
}

const lab = (): string => replayed(LAB_PDUS);
const hellos = (): string => padded(HELLOS);
const repeats = (): string => recorded(RECORDED_LSPS);
const unlike = (): string => refreshed(LSPS);

const dissect: Table = {
  heading: ['Input', 'Work', 'isis-dissect', 'Compared with', 'Our speed over that'],
  rows: {
    'lab-brief': comparison('Lab', lab, ['--brief'], TSHARK),
    'lab-view': comparison('Lab', lab, [], TCPDUMP),
    'lab-json': comparison('Lab', lab, ['--json'], TCPDUMP),
    'lab-check': comparison('Lab', lab, ['check'], TSHARK),
    padded: comparison('Padded hellos', hellos, ['--brief'], TSHARK),
    'recorded-view': comparison('Recorded LSPs', repeats, [], TCPDUMP),
    'recorded-json': comparison('Recorded LSPs', repeats, ['--json'], TCPDUMP),
    'unlike-view': comparison('No two alike', unlike, [], TCPDUMP, [...TSHARK, '-V']),
    'unlike-json': comparison('No two alike', unlike, ['--json'], TCPDUMP, [...TSHARK, '-T', 'ek']),
    fields: comparison('No two alike', unlike, FIELDS, [...TSHARK, ...FIELDS]),
    other: comparison(
      'Other traffic',
      () => mixed(FRAMES),
      ['--brief'],
      ['tcpdump', '-n', 'isis'],
      [...TSHARK, '-Y', 'isis'],
    ),
    small: comparison('Small sample', () => SAMPLE, [], TCPDUMP, ['tshark', '-V']),
  },
};

const MEMORY_SIZES = [LSPS, 4 * LSPS];

function peaks(input: (lsps: number) => string, ...args: string[]): string[] {
  const measured = inTurn(1, ...MEMORY_SIZES.map((size) => us(...args, input(size))));
  return measured.map(({ megabytes }) => `${megabytes.toFixed(0)} MB`);
}

const memory: Table = {
  heading: ['Peak memory', ...MEMORY_SIZES.map((size) => `${size.toLocaleString('en')} LSPs`)],
  rows: {
    json: () => ['`--json`', ...peaks(refreshed, '--json')],
    view: () => ['default view', ...peaks(refreshed)],
    flooded: () => ['default view, each LSP three times', ...peaks(flooded)],
    fields: () => ['`-Y` with `-T fields`', ...peaks(refreshed, ...FIELDS)],
    check: () => ['`check`', ...peaks(refreshed, 'check')],
  },
};

const ROUTERS = [1000, 3000, 10_000];

function onNetworks(line: string): () => string[] {
  return () => [
    `\`${line}\``,
    ...ROUTERS.map((routers) => cell(inTurn(ROUNDS, us(...line.split(' '), network(routers)))[0])),
  ];
}

const networks: Table = {
  heading: ['Command', ...ROUTERS.map((routers) => `${routers.toLocaleString('en')} routers`)],
  rows: {
    json: onNetworks('--json'),
    check: onNetworks('check'),
    lsdb: onNetworks('lsdb'),
    routes: onNetworks('routes --from r1'),
    'lsdb-json': onNetworks('lsdb --json'),
    'routes-json': onNetworks('routes --from r1 --json'),
    failures: onNetworks('failures'),
  },
};

const TABLES = Object.entries({ dissect, memory, network: networks });
const wanted = process.argv.slice(2);
const names = TABLES.flatMap(([table, { rows }]) => [
  table,
  ...Object.keys(rows).map((name) => `${table}/${name}`),
]);
const unknown = wanted.find((name) => !names.includes(name));
if (unknown) {
  console.error(`${unknown}: no such table or row; there are ${names.join(', ')}`);
  process.exit(2);
}

// Node would load these certificates at every start.
delete process.env.NODE_EXTRA_CA_CERTS;

const version = (tool: string): string =>
  /\d+(\.\d+)+/.exec(spawnSync(tool, ['--version'], { encoding: 'utf8' }).stdout ?? '')?.[0] ?? 'missing';
console.log(
  `${cpus().length} cores of ${cpus()[0].model}; Node ${process.versions.node}, tshark ${version('tshark')}, tcpdump ${version('tcpdump')}`,
);
for (const [table, { heading, rows }] of TABLES) {
  const chosen = Object.keys(rows).filter(
    (name) => wanted.length === 0 || wanted.includes(table) || wanted.includes(`${table}/${name}`),
  );
  if (chosen.length === 0) continue;
  console.log();
  row(...heading);
  row(...heading.map(() => '---'));
  for (const name of chosen) row(...rows[name]());
}
