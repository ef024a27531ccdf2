/** `npm run bench [TABLE | TABLE/ROW]...`: prints the tables of docs/performance.md, or some of their rows. */
import { spawnSync } from 'node:child_process';
import { cpus } from 'node:os';
import { flooded, mixed, network, recorded, refreshed, replayed } from './generate.js';
import { inTurn, type Measurement } from './measure.js';

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);
const LSPS = Number(process.env.BENCH_LSPS ?? 80_000);
const RECORDED_LSPS = 50_000;
const LAB_PDUS = 280_000;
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

type Rival = [name: string, command: string[]];

const tcpdump = (file: string): Rival => ['tcpdump -nvv', ['tcpdump', '-nvv', '-r', file]];
const tshark = (file: string): Rival => ['tshark -n -r', ['tshark', '-n', '-r', file]];
const BARE_NODE: Rival = ['node -e 0', [process.execPath, '-e', '0']];
const SMALL_ROUNDS = 8 * ROUNDS + 1;

function onOneCore(ours: string[], [name, theirs]: Rival, rounds = 2 * ROUNDS - 1): string[] {
  const [we, they] = inTurn(rounds, ...[ours, theirs].map((command) => ['taskset', '-c', '0', ...command]));
  return [cell(we), `\`${name}\`: ${cell(they)}`, ratio(they, we)];
}

function oneCoreRow(
  input: string,
  make: () => string,
  rival: (file: string) => Rival,
  work?: string,
): () => string[] {
  return () => {
    const file = make();
    const command = work ? us(work, file) : us(file);
    return [input, work ? `\`${work}\`` : 'default view', ...onOneCore(command, rival(file))];
  };
}

const lab = (): string => replayed(LAB_PDUS);
const repeats = (): string => recorded(RECORDED_LSPS);
const lsps = (): string => refreshed(LSPS);

const oneCore: Table = {
  heading: ['Input', 'Work', 'isis-dissect', 'Compared with', 'Our speed over that'],
  rows: {
    'lab-brief': oneCoreRow('Lab', lab, tshark, '--brief'),
    'lab-view': oneCoreRow('Lab', lab, tcpdump),
    'lab-json': oneCoreRow('Lab', lab, tcpdump, '--json'),
    'lab-check': oneCoreRow('Lab', lab, tshark, 'check'),
    'recorded-view': oneCoreRow('Recorded LSPs', repeats, tcpdump),
    'recorded-json': oneCoreRow('Recorded LSPs', repeats, tcpdump, '--json'),
    'unlike-view': oneCoreRow('No two alike', lsps, tcpdump),
    'unlike-json': oneCoreRow('No two alike', lsps, tcpdump, '--json'),
    small: () => ['Small sample', 'default view', ...onOneCore(us(SAMPLE), BARE_NODE, SMALL_ROUNDS)],
  },
};

function besideTshark(
  file: string,
  ours: string[],
  theirs: string[],
  also?: Rival,
  rounds = ROUNDS,
): string[] {
  const commands = [us(file, ...ours), ['tshark', '-r', file, ...theirs], ...(also ? [also[1]] : [])];
  const [we, they, third] = inTurn(rounds, ...commands);
  const options = theirs.join(' ').replace(/ -Y .* -T fields.*/, ' -Y ... -T fields');
  return [
    cell(we),
    `\`${options}\`: ${cell(they)}`,
    ratio(they, we),
    also ? `\`${also[0]}\`: ${cell(third)}` : '',
  ];
}

const dissect: Table = {
  heading: ['Work', 'isis-dissect', 'tshark', 'Our speed over tshark', 'Also'],
  rows: {
    json: () => ['`--json`', ...besideTshark(lsps(), ['--json'], ['-n', '-T', 'ek'], tcpdump(lsps()))],
    view: () => ['default view', ...besideTshark(lsps(), [], ['-n', '-V'], tcpdump(lsps()))],
    fields: () => ['`-Y` with `-T fields`', ...besideTshark(lsps(), FIELDS, ['-n', ...FIELDS])],
    other() {
      const file = mixed(FRAMES);
      const skipping: Rival = ['tcpdump -n isis', ['tcpdump', '-n', '-r', file, 'isis']];
      return [
        '99% other traffic, `--brief`',
        ...besideTshark(file, ['--brief'], ['-n', '-Y', 'isis'], skipping),
      ];
    },
    small: () => ['one small sample', ...besideTshark(SAMPLE, [], ['-V'], BARE_NODE, SMALL_ROUNDS)],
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

/** The commands take turns on each network, and a second is compared with the first. */
function onNetworks(...lines: string[]): string[] {
  const cells = ROUTERS.map((routers) => {
    const measured = inTurn(ROUNDS, ...lines.map((line) => us(...line.split(' '), network(routers))));
    return (
      measured.map(cell).join('; ') + (measured.length > 1 ? ` (${ratio(measured[1], measured[0])})` : '')
    );
  });
  return [lines.map((line) => `\`${line}\``).join('; '), ...cells];
}

const networks: Table = {
  heading: ['Commands', ...ROUTERS.map((routers) => `${routers.toLocaleString('en')} routers`)],
  rows: {
    check: () => onNetworks('--json', 'check'),
    routes: () => onNetworks('lsdb', 'routes --from r1'),
    json: () => onNetworks('lsdb --json', 'routes --from r1 --json'),
    failures: () => onNetworks('failures'),
  },
};

const TABLES = Object.entries({ 'one-core': oneCore, dissect, memory, network: networks });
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
