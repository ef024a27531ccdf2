/** What Linux shows in files about network namespaces, and about their interfaces. */
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { FormatError } from '../../io/errors.js';

/** Where `ip netns`, containerlab and netlab name them. */
export const NAMED_NAMESPACES = '/run/netns';

export interface Namespace {
  name: string;
  path: string;
  /** The same under every name of one namespace. */
  inode: number;
}

const WILDCARD = /[*?[]/;

/** As in a shell: `*`, `?`, `[a-c]` and `[!a-c]`. */
function expressionOf(pattern: string): RegExp {
  const source = pattern.replace(/\*+|\?|\[([!^]?)([^\]]+)\]|\W/g, (token, not?: string, set?: string) => {
    if (set !== undefined) return `[${not ? '^' : ''}${set.replaceAll('\\', '\\\\')}]`;
    return token.startsWith('*') ? '.*' : token === '?' ? '.' : `\\${token}`;
  });
  try {
    return new RegExp(`^${source}$`, 's');
  } catch {
    throw new FormatError(`a range in ${pattern} runs backwards`);
  }
}

/** Files come and go while they are looked at. */
function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

function nameOf(path: string): string {
  const pid = /^\/proc\/(?:.*\/)?([^/]+)\/ns\/net$/.exec(path)?.[1];
  return pid === undefined ? basename(path) : `pid-${pid}`;
}

/** A name in /run/netns, or a path. Either may have wildcards. */
export class NamespacePattern {
  private readonly parts: (string | RegExp)[];
  /** That of all namespace files. `ip netns add` makes a plain file first, and then mounts the namespace on it. */
  private readonly device = statSync('/proc/self/ns/net').dev;

  constructor(readonly text: string) {
    const path = text.includes('/') ? resolve(text) : join(NAMED_NAMESPACES, text);
    this.parts = path.split('/').map((part) => (WILDCARD.test(part) ? expressionOf(part) : part));
    if (WILDCARD.test(path)) return;
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats && stats.dev !== this.device && (stats.size > 0 || !stats.isFile()))
      throw new FormatError(
        `${path} is not a network namespace; give a name, or a path such as /proc/PID/ns/net`,
      );
  }

  matches(): Namespace[] {
    const within = (folder: string, part: string | RegExp): string[] =>
      typeof part === 'string'
        ? [part]
        : (attempt(() => readdirSync(folder)) ?? []).filter((name) => part.test(name));
    let paths = ['/'];
    for (const part of this.parts)
      paths = paths.flatMap((folder) => within(folder, part).map((name) => join(folder, name)));
    return paths.flatMap((path) => {
      const stats = attempt(() => statSync(path, { throwIfNoEntry: false }));
      return stats?.dev === this.device ? { name: nameOf(path), path, inode: stats.ino } : [];
    });
  }
}

/**
 * The index and name of each interface in the namespace of a process. These tables of multicast groups have both, and
 * take no program to read. An interface that is up is in one of them, even with no address.
 */
export function interfacesOf(pid: number): [number, string][] {
  return ['igmp', 'igmp6', 'dev_mcast'].flatMap((table) => {
    const text = attempt(() => readFileSync(`/proc/${pid}/net/${table}`, 'utf8')) ?? '';
    return [...text.matchAll(/^(\d+)\s+([^\s:]+)/gm)].map(([, index, name]): [number, string] => [
      Number(index),
      name,
    ]);
  });
}

/** CAP_NET_RAW and CAP_SYS_ADMIN, as linux/capability.h numbers them. */
const NEEDED_CAPABILITIES = (1 << 13) | (1 << 21);

export function mayCaptureInNamespaces(): boolean {
  const effective = /^CapEff:\s*\w*(\w{8})$/m.exec(readFileSync('/proc/self/status', 'utf8'))?.[1] ?? '0';
  return (parseInt(effective, 16) & NEEDED_CAPABILITIES) === NEEDED_CAPABILITIES;
}
