/** Which LSPs, and which names in them, are one router. Names can be cut short, and two routers can have the same. */
import { STAND_IN_COUNT, STAND_IN_START } from '../../../dissectors/core/printed.js';
import { getOrAdd } from '../../util/collections.js';
import type { PrintedLsp, Section } from './text.js';
import { SYSTEM_ID } from './values.js';

/** FRR and older IOS cut the hostname in an LSP ID, to this length or a little more. */
export const CUT_LENGTH = 14;

export interface Router {
  name: string;
  /** Undefined until something shows it. */
  systemId: string | undefined;
  /** Follows from the name, so that two texts agree on it. */
  standIn: string;
  lsps: PrintedLsp[];
  process: string | undefined;
}

export function isShortFor(printed: string, hostname: string): boolean {
  return printed === hostname || (printed.length >= CUT_LENGTH && hostname.startsWith(printed));
}

/** A router's LSPs follow each other, in the order of their IDs. */
function runsIn({ lsps }: Section): PrintedLsp[][] {
  const runs: PrintedLsp[][] = [];
  lsps.forEach((lsp, i) => {
    const before = i > 0 ? lsps[i - 1] : undefined;
    const isSame = before?.name === lsp.name && before.header.systemId === lsp.header.systemId;
    if (isSame && (before.suffix < lsp.suffix || before.header.checksum === lsp.header.checksum))
      runs[runs.length - 1].push(lsp);
    else runs.push([lsp]);
  });
  return runs;
}

export class Routers {
  readonly all: Router[] = [];
  readonly ownerOf = new Map<PrintedLsp, Router>();
  private readonly byName = new Map<string, Router[]>();
  private readonly byCutName = new Map<string, Set<Router>>();
  private readonly byId = new Map<string, Router>();
  private readonly standIns = new Set<string>();

  constructor(sections: readonly Section[]) {
    const runs = sections.flatMap((section) =>
      runsIn(section).map((lsps) => {
        const hostname = lsps.find(({ suffix, hostname }) => hostname && suffix.startsWith('00'))?.hostname;
        const [{ name }] = lsps;
        return {
          section,
          lsps,
          hostname: hostname && (SYSTEM_ID.test(name) || isShortFor(name, hostname)) ? hostname : undefined,
        };
      }),
    );
    // By section and name, how many routers have had their first fragment.
    const counts = new Map<Section, Map<string, number>>();
    // Those that have their whole name come first, so that the others can find them.
    for (const { section, lsps, hostname } of runs.sort(
      (a, b) => Number(!a.hostname) - Number(!b.hostname),
    )) {
      const [{ name, header }] = lsps;
      const systemId = SYSTEM_ID.test(name) ? name : header.systemId;
      const seen = getOrAdd(counts, section, () => new Map<string, number>());
      const place = lsps[0].suffix === '00-00' ? (seen.get(hostname ?? name) ?? 0) : 0;
      if (lsps[0].suffix === '00-00') seen.set(hostname ?? name, place + 1);
      const namesake = (hostname ? this.byName.get(hostname) : this.find(name))?.at(place);
      const router =
        this.byId.get(systemId ?? '') ??
        (systemId && namesake?.systemId ? undefined : namesake) ??
        this.add(hostname ?? name, section.process);
      if (systemId) this.join(router, systemId);
      if (hostname && hostname !== name) getOrAdd(this.byCutName, name, () => new Set()).add(router);
      router.lsps.push(...lsps);
      for (const lsp of lsps) this.ownerOf.set(lsp, router);
    }
  }

  withId(systemId: string): Router | undefined {
    return this.byId.get(systemId);
  }

  /** Does nothing if either is joined to another already. */
  join(router: Router, systemId: string): void {
    if (router.systemId !== undefined || this.byId.has(systemId)) return;
    router.systemId = systemId;
    this.byId.set(systemId, router);
  }

  /** The routers that a name in an LSP may stand for. One that has no LSP is added. */
  called(name: string): Router[] {
    const found = this.find(name);
    return found.length > 0 ? found : [this.add(name, undefined)];
  }

  private find(name: string): Router[] {
    return this.byName.get(name) ?? [...(this.byCutName.get(name) ?? [])];
  }

  private add(name: string, process: string | undefined): Router {
    // FNV-1a.
    let hash = 0x811c9dc5;
    for (const octet of Buffer.from(`${name} ${this.byName.get(name)?.length ?? 0}`))
      hash = Math.imul(hash ^ octet, 0x01000193) >>> 0;
    let standIn: string;
    do
      standIn = (hash++ % STAND_IN_COUNT)
        .toString(16)
        .padStart(8, '0')
        .replace(/(.{4})(.{4})/, `${STAND_IN_START}.$1.$2`);
    while (this.standIns.has(standIn));
    this.standIns.add(standIn);
    const router: Router = { name, systemId: undefined, standIn, lsps: [], process };
    this.all.push(router);
    getOrAdd(this.byName, name, () => []).push(router);
    return router;
  }
}
