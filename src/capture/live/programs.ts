/** dumpcap and tcpdump: how to run them, and what they say. */
import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import { FormatError } from '../../io/errors.js';

export interface Program {
  name: 'dumpcap' | 'tcpdump';
  path: string;
}

/**
 * The longest that a frame takes to reach us. The kernel hands frames over in blocks, each second for tcpdump and four
 * times as often for dumpcap. tcpdump's --immediate-mode has no such delay, but gives each frame a slot of the whole
 * snap length, so that a burst of a few hundred fills the buffer.
 */
export const DELAY_MS = { tcpdump: 1200, dumpcap: 600 } as const;

function canRun(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

export function findOnPath(name: string): string | undefined {
  const file = process.platform === 'win32' ? `${name}.exe` : name;
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return folders.map((folder) => join(folder, file)).find(canRun);
}

/** The first that is installed. */
export function findProgram(names: readonly Program['name'][]): Program {
  for (const name of names) {
    const path = findOnPath(name);
    if (path) return { name, path };
  }
  throw new FormatError(
    'capturing needs dumpcap or tcpdump, and neither is on the PATH; install one of them',
  );
}

/** To write a capture to standard output. `where` names the interfaces, in options that both programs have. */
export function commandLine(
  { name, path }: Program,
  where: readonly string[],
  filter: string,
  bufferMib: number,
): string[] {
  return name === 'dumpcap'
    ? [path, '-q', '-w', '-', '-B', `${bufferMib}`, '-f', filter, ...where]
    : [path, '-U', '-w', '-', '-B', `${1024 * bufferMib}`, ...where, '--', filter];
}

/** From the statistics that it prints as it ends. */
export function droppedIn(log: string): number {
  const counts = log.matchAll(
    /^Packets received\/dropped .*: \d+\/(\d+)|^(\d+) packets? dropped by kernel/gm,
  );
  return [...counts].reduce((sum, [, ofDumpcap, ofTcpdump]) => sum + Number(ofDumpcap ?? ofTcpdump), 0);
}

const NO_FAULT = /listening on|data link type|verbose output|warning|cap_set_proc|promiscuous/i;

/** The program's complaint as one line, with what to do. */
export function faultIn(log: string, { name, path }: Program): string | undefined {
  // dumpcap breaks one sentence in two.
  const lines = log.replace(/ because\r?\n/, ' because ').split(/\r?\n/);
  const refusal = lines.find((each) => each.startsWith('nsenter: '));
  if (refusal) return `cannot enter it as a network namespace (${refusal})`;
  const line = lines.find((each) => each.startsWith(`${name}: `) && !NO_FAULT.test(each));
  if (!line) return undefined;
  const said = line.replace(/\.$/, '');
  if (/permission|not permitted/i.test(said))
    return `no permission to capture; run as root, or allow it: sudo setcap cap_net_raw,cap_net_admin=ep ${path}`;
  if (/no such device|no device named/i.test(log)) return `${said}; ${name} -D lists the interfaces`;
  if (/not up/.test(said)) return `${said}; bring it up first`;
  return /filter|syntax/.test(said) ? `${said}; -f takes a capture filter, as in man pcap-filter` : said;
}
