/** Gives the names in the LSPs of one process their system IDs, from whatever shows them. */
import { systemIdOf } from '../../../dissectors/core/ids.js';
import { isLsp, type LspRecord } from '../../../dissectors/pdu/record.js';
import { distinct, groupBy } from '../../util/collections.js';
import { type Evidence, instanceKey, nodesOf, skim } from './evidence.js';
import type { NamedSystem } from './hostname-table.js';
import { infer } from './infer.js';
import { CUT_LENGTH, isShortFor, type Router, Routers } from './routers.js';
import type { PrintedLsp, Section } from './text.js';
import { SYSTEM_ID } from './values.js';

const LSP_ID_OFFSET = 12;

function one<T>(values: Iterable<T>): T | undefined {
  const all = new Set(values);
  return all.size === 1 ? [...all][0] : undefined;
}

export class Join {
  readonly routers: Routers;
  /** The routers that are listed under a system ID, if at all, and that nothing joins to one. */
  readonly unjoined: Router[];
  /** The LSPs that list a name which several routers have. */
  readonly ambiguous = new Set<PrintedLsp>();
  private readonly targets = new Map<PrintedLsp, (Router | string)[]>();
  private alike = new Map<string, string>();

  constructor(
    private readonly sections: readonly Section[],
    table: readonly NamedSystem[],
    private readonly evidence: Evidence,
  ) {
    this.routers = new Routers(sections);
    for (const [lsp, owner] of this.routers.ownerOf)
      this.targets.set(
        lsp,
        lsp.references.map(({ name }) => (SYSTEM_ID.test(name) ? name : this.target(lsp, owner, name))),
      );
    this.joinByName([...table, ...evidence.table]);
    this.joinByInstance();
    this.unjoined = this.joinByLinks();
  }

  /** The routers of an LSP that it gives by name: its own, and its neighbors. */
  routersIn(lsp: PrintedLsp): Router[] {
    return [this.routers.ownerOf.get(lsp), ...(this.targets.get(lsp) ?? [])].filter(
      (each) => typeof each === 'object',
    );
  }

  /** Whether it lists a router of which no input has an LSP. */
  listsAbsent(lsp: PrintedLsp): boolean {
    return (this.targets.get(lsp) ?? []).some((target) => {
      const router = typeof target === 'string' ? this.routers.withId(target) : target;
      const systemId = typeof target === 'string' ? target : (target.systemId ?? '');
      return !router?.lsps.length && !this.alike.has(systemId) && !this.evidence.owners.has(systemId);
    });
  }

  /** Writes the IDs into the PDU. Returns whether any is a stand-in. */
  fillIn(lsp: PrintedLsp): boolean {
    let hasStandIn = false;
    const write = (target: Router | string | undefined, at: number): void => {
      if (!target) return;
      const seen =
        typeof target === 'string' ? (this.alike.has(target) ? undefined : target) : target.systemId;
      const id = seen ?? (typeof target === 'string' ? this.alike.get(target) : target.standIn) ?? '';
      hasStandIn ||= seen === undefined;
      lsp.bytes.set(Buffer.from(id.replaceAll('.', ''), 'hex'), at);
    };
    write(this.routers.ownerOf.get(lsp), LSP_ID_OFFSET);
    this.targets.get(lsp)?.forEach((target, i) => write(target, lsp.references[i].at));
    return hasStandIn;
  }

  /** Of several routers with the name, it is the one that lists this router too. */
  private target(lsp: PrintedLsp, owner: Router, name: string): Router {
    const found = this.routers.called(name);
    if (found.length === 1) return found[0];
    const lists = ({ lsps }: Router): boolean =>
      lsps.some(({ references }) =>
        references.some((each) => each.name === lsp.name || each.name === owner.name),
      );
    const fitting = found.length > 16 ? [] : found.filter((each) => each !== owner && lists(each));
    if (fitting.length !== 1) this.ambiguous.add(lsp);
    return fitting.at(0) ?? found[0];
  }

  private get unnumbered(): Router[] {
    return this.routers.all.filter(({ systemId }) => systemId === undefined);
  }

  private joinByName(table: readonly NamedSystem[]): void {
    const byName = groupBy(table, ({ hostname }) => hostname);
    const byStart = groupBy(table, ({ hostname }) => hostname.slice(0, CUT_LENGTH));
    for (const [name, namesakes] of groupBy(this.routers.all, (router) => router.name)) {
      const [{ lsps, process }] = namesakes;
      const mayBeCut = lsps.length > 0 && lsps.every(({ hostname }) => !hostname);
      const longer = mayBeCut ? byStart.get(name.slice(0, CUT_LENGTH)) : undefined;
      const rows = byName.get(name) ?? longer?.filter(({ hostname }) => isShortFor(name, hostname)) ?? [];
      const own = rows.filter((row) => row.process === process);
      const ids = distinct((own.length > 0 ? own : rows).map(({ systemId }) => systemId)).sort();
      // A database is in the order of its system IDs.
      if (ids.length === namesakes.length)
        namesakes.forEach((router, i) => this.routers.join(router, ids[i]));
    }
  }

  /** A CSNP lists the sequence number and the checksum that the text has. */
  private joinByInstance(): void {
    const named = new Set(this.evidence.table.map(({ systemId }) => systemId));
    for (const router of this.unnumbered) {
      const ids = router.lsps.flatMap(({ level, suffix, header }) => [
        ...(this.evidence.byInstance.get(instanceKey(level, suffix, header.sequence, header.checksum)) ?? []),
      ]);
      const systemId = one(ids.filter((id) => !this.routers.withId(id) && !named.has(id)));
      if (systemId) this.routers.join(router, systemId);
    }
  }

  /** One at a time, since all of them together are large. */
  private *records(): Generator<LspRecord> {
    for (const lsp of this.routers.ownerOf.keys()) {
      this.fillIn(lsp);
      const record = skim(lsp.bytes);
      if (isLsp(record)) yield record;
    }
    yield* this.evidence.lsps;
  }

  private joinByLinks(): Router[] {
    const { routers, evidence, sections } = this;
    const waiting = (): Router[] => this.unnumbered.filter(({ lsps }) => lsps.length > 0);
    // A router that prints the names that it knows lists by ID only those that have none.
    const numeric = sections.flatMap(({ dialect, lsps }) => (dialect?.numericNeighbors ? lsps : []));
    const named = new Set(evidence.table.map(({ systemId }) => systemId));
    const isLoose = (id: string): boolean => !routers.withId(id) && !named.has(id) && !this.alike.has(id);
    const printed = numeric.flatMap(({ references }) => references.map(({ name }) => name));
    if (waiting().length === 0 || (evidence.systems.size === 0 && !printed.some(isLoose))) return [];

    const nodes = nodesOf(this.records());
    const byStandIn = new Map(waiting().map((router) => [router.standIn, router]));
    for (const { id, addresses } of nodes) {
      const router = byStandIn.get(systemIdOf(id));
      const systemId = one(addresses.flatMap((address) => [...(evidence.byAddress.get(address) ?? [])]));
      if (router && systemId && isLoose(systemId)) routers.join(router, systemId);
    }
    const captured = nodesOf(evidence.lsps).flatMap(({ links }) => links.map(({ to }) => systemIdOf(to)));
    const listed = distinct([...printed, ...captured]);
    const renamed = (id: string): string => {
      const systemId = byStandIn.get(systemIdOf(id))?.systemId;
      return systemId ? systemId + id.slice(14) : id;
    };
    for (const node of nodes) {
      node.id = renamed(node.id);
      for (const link of node.links) link.to = renamed(link.to);
    }
    const isWhole = sections.every((section) => section.isWhole || !section.dialect?.total);
    const { ids, alike } = infer(
      nodes,
      waiting().map(({ standIn }) => standIn),
      listed.filter(isLoose),
      isWhole,
    );
    for (const [standIn, router] of byStandIn)
      if (ids.has(standIn)) routers.join(router, ids.get(standIn) ?? '');
    if (evidence.systems.size === 0) this.alike = alike;

    const loose = distinct([...listed, ...evidence.systems]).filter(isLoose);
    const placed = new Set(this.alike.values());
    const mayBe = (router: Router, id: string): boolean =>
      !router.lsps.some(
        ({ suffix, bytes, references }) =>
          suffix.startsWith('00') && references.some(({ name, at }) => name === id && bytes[at + 6] === 0),
      );
    return waiting().filter((router) => !placed.has(router.standIn) && loose.some((id) => mayBe(router, id)));
  }
}
