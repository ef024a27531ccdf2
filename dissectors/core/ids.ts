/** System, node and LSP IDs as text, with and without hostnames. */

export interface Hostnames {
  get(systemId: string): string | undefined;
  /** If they count their changes. */
  readonly version?: number;
}

export const NO_HOSTNAMES: Hostnames = new Map<string, string>();

/** Hostnames by system ID. One that several systems have, in any letter case, is shown with the ID after it. */
export class HostnameTable implements Hostnames {
  version = 0;
  readonly names = new Map<string, string>();
  private readonly bearers = new Map<string, string[]>();
  private readonly labels = new Map<string, string>();

  get(systemId: string): string | undefined {
    return this.labels.get(systemId);
  }

  set(systemId: string, name: string): void {
    const before = this.names.get(systemId);
    if (before === name) return;
    this.version++;
    this.names.set(systemId, name);
    if (before !== undefined) this.relabel(before, (ids) => ids.filter((id) => id !== systemId));
    this.relabel(name, (ids) => (ids.push(systemId), ids));
  }

  private relabel(name: string, alter: (ids: string[]) => string[]): void {
    const key = name.toLowerCase();
    const ids = alter(this.bearers.get(key) ?? []);
    this.bearers.set(key, ids);
    // Past two, only the newest can have changed.
    for (const id of ids.slice(-2))
      this.labels.set(id, `${this.names.get(id)}${ids.length > 1 ? `@${id}` : ''}`);
  }
}

export function systemIdOf(id: string): string {
  return id.slice(0, 14);
}

export function nodeIdOf(lspId: string): string {
  return lspId.slice(0, 17);
}

export function isPseudonode(id: string): boolean {
  return id.length >= 17 && (id[15] !== '0' || id[16] !== '0');
}

/** `rt1.00-00`, or the ID itself while no hostname is known. */
export function nameOf(id: string, hostnames: Hostnames): string {
  const hostname = hostnames.get(systemIdOf(id));
  return hostname === undefined ? id : hostname + id.slice(14);
}

/** `rt1` for a router, `rt2.03` for a pseudonode. */
export function nodeNameOf(id: string, hostnames: Hostnames): string {
  return nameOf(isPseudonode(id) ? nodeIdOf(id) : systemIdOf(id), hostnames);
}

/** `0000.0000.0001.00 (rt1)`. */
export function idWithName(id: string, hostnames: Hostnames): string {
  const hostname = hostnames.get(systemIdOf(id));
  return hostname === undefined ? id : `${id} (${hostname})`;
}
