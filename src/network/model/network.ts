/** The network that a capture shows, at one moment. */
import {
  type Hostnames,
  HostnameTable,
  nameOf,
  NO_HOSTNAMES,
  nodeIdOf,
  nodeNameOf,
  systemIdOf,
} from '../../../dissectors/core/ids.js';
import { counted } from '../../../dissectors/core/text.js';
import type { LspRecord } from '../../../dissectors/pdu/record.js';
import { UserError } from '../../io/errors.js';
import { distinct, groupBy, pairKey, someOf } from '../../util/collections.js';
import { didYouMean } from '../../util/suggest.js';
import {
  type Adjacency,
  type Statuses,
  statusesIn,
  systemsOf,
  type Unanswered,
} from '../adjacency/status.js';
import { type Domain, domainKey } from '../database/domain.js';
import type { Exchange } from '../exchange.js';
import { type Flooding, floodingOf } from '../flooding/status.js';
import type { Link } from '../links/links.js';
import { Origins } from './origins.js';
import type { Node } from './node.js';
import { hasLeft, routersOf, type Scope } from './scopes.js';
import type { Sighting } from '../database/listings.js';

export interface RouterRef {
  systemId: string;
  hostname: string | null;
  /** Only where another router has the same hostname: the name that text shows. */
  label?: string;
}

export interface Presence {
  scope: Scope;
  node: Node;
}

/** Reads a system ID with or without its dots, a final `.00`, and the hostname of a label before it. */
export function parseSystemId(text: string): string | undefined {
  return /^(?:.+@)?([0-9a-f]{4})\.?([0-9a-f]{4})\.?([0-9a-f]{4})(?:\.00)?$/i
    .exec(text)
    ?.slice(1)
    .join('.')
    .toLowerCase();
}

export interface Observed {
  scopes: readonly Scope[];
  hostnames: ReadonlyMap<string, string>;
  exchange: Exchange;
  /** LSPs that exist, and that the database lacks or has only in an older instance. */
  absent: readonly Sighting[];
  /** How many frames held an LSP that receivers do not accept. */
  refused: number;
  /** The capture's clock, in seconds since 1970. */
  time: number;
  numeric?: boolean;
  /** For one of several networks: that of the whole capture, and the systems of this one. */
  within?: { whole: Network; systems: ReadonlySet<string> };
}

function labelsOf(hostnames: ReadonlyMap<string, string>): Hostnames {
  const table = new HostnameTable();
  for (const [systemId, name] of hostnames) table.set(systemId, name);
  return table;
}

export class Network {
  readonly scopes: readonly Scope[];
  readonly hostnames: ReadonlyMap<string, string>;
  readonly exchange: Exchange;
  /** The absent LSPs that the capture lacks or cut, unlike those that it shows to be refused. */
  readonly missing: readonly Sighting[];
  readonly refused: number;
  readonly time: number;
  /** The names to show, which tell all routers apart: none with `-n`. */
  readonly shown: Hostnames;
  readonly origins = new Origins(this);
  private readonly absent: readonly Sighting[];
  private presences: Map<string, Presence[]> | undefined;
  private byName: Map<string, [string, string][]> | undefined;

  private ownStatuses: Statuses | undefined;
  private byPair: Map<string, Adjacency[]> | undefined;
  private ownFlooding: Flooding[] | undefined;

  constructor(readonly observed: Observed) {
    ({
      scopes: this.scopes,
      hostnames: this.hostnames,
      exchange: this.exchange,
      absent: this.absent,
      refused: this.refused,
      time: this.time,
    } = observed);
    this.missing = this.absent.filter(({ refusal }) => !refusal);
    this.shown = observed.within?.whole.shown ?? (observed.numeric ? NO_HOSTNAMES : labelsOf(this.hostnames));
  }

  get links(): readonly Link[] {
    return this.statuses.links;
  }

  /** Every two routers that send hellos to each other, or did. */
  get adjacencies(): readonly Adjacency[] {
    return this.statuses.adjacencies;
  }

  get unanswered(): readonly Unanswered[] {
    return this.statuses.unanswered;
  }

  /** Undefined if the capture has none of its hellos. */
  isRunning(systemId: string): boolean | undefined {
    return this.exchange.interfaces.all.has(systemId) ? this.statuses.running.has(systemId) : undefined;
  }

  between(a: string, b: string): readonly Adjacency[] {
    this.byPair ??= groupBy(this.adjacencies, (adjacency) => pairKey(...systemsOf(adjacency)));
    return (this.byPair.size > 0 ? this.byPair.get(pairKey(a, b)) : undefined) ?? [];
  }

  /** Each direction and domain of each adjacency that is up. */
  get flooding(): readonly Flooding[] {
    return (this.ownFlooding ??= this.adjacencies.flatMap((each) => floodingOf(each, this)));
  }

  /** The LSP of this ID and sequence number, if it is alive in the database. */
  instanceOf(
    domain: Domain,
    { lspId, sequence }: Pick<LspRecord, 'lspId' | 'sequence'>,
  ): LspRecord | undefined {
    return this.scopes
      .flatMap((scope) =>
        domainKey(scope) === domainKey(domain) ? (scope.nodes.get(nodeIdOf(lspId))?.fragments ?? []) : [],
      )
      .find(({ record }) => record.lspId === lspId && record.sequence === sequence)?.record;
  }

  /** Those with an LSP, and those that are known only from their hellos. */
  get systems(): string[] {
    const own = this.observed.within?.systems;
    return own ? [...own] : distinct([...this.routers.keys(), ...this.exchange.interfaces.all.keys()]);
  }

  /** A router in each of its levels. */
  nodesOf(systemId: string): Node[] {
    return this.routers.get(systemId)?.map(({ node }) => node) ?? [];
  }

  presenceIn(domain: Domain, systemId: string): Presence | undefined {
    return this.routers.get(systemId)?.find(({ scope }) => domainKey(scope) === domainKey(domain));
  }

  get routerNodes(): Node[] {
    return [...this.routers.keys()].flatMap((systemId) => this.nodesOf(systemId));
  }

  has(systemId: string): boolean {
    return this.observed.within?.systems.has(systemId) ?? true;
  }

  private get statuses(): Statuses {
    const whole = this.observed.within?.whole;
    return (this.ownStatuses ??= whole
      ? {
          ...whole.statuses,
          adjacencies: whole.adjacencies.filter(({ hellos }) => this.has(hellos[0].sender.systemId)),
          unanswered: whole.unanswered.filter(({ hello }) => this.has(hello.sender.systemId)),
        }
      : statusesIn(this));
  }

  /** Each router with the scopes that it is in, by system ID and in that order. */
  get routers(): Map<string, Presence[]> {
    if (!this.presences) {
      const all = this.scopes.flatMap((scope) => routersOf(scope).map((node) => ({ scope, node })));
      if (this.scopes.length > 1)
        all.sort((a, b) => Number(a.node.id > b.node.id) - Number(a.node.id < b.node.id));
      this.presences = groupBy(all, ({ node }) => node.systemId);
    }
    return this.presences;
  }

  /** Without the routers that have left, though their LSPs are still there. */
  get present(): Map<string, Presence[]> {
    return new Map(
      [...this.routers].filter(
        ([, presences]) => !presences.every(({ scope, node }) => hasLeft(scope, node)),
      ),
    );
  }

  /** Whether `name` is this system's ID or hostname, in any letter case. */
  isNamed(name: string, systemId: string | null | undefined): boolean {
    return (
      Boolean(systemId) &&
      (parseSystemId(name) === systemId ||
        this.hostnames.get(systemId ?? '')?.toLowerCase() === name.toLowerCase())
    );
  }

  name(id: string): string {
    return nodeNameOf(id, this.shown);
  }

  ref(id: string): RouterRef {
    const systemId = systemIdOf(id);
    const label = this.shown.get(systemId);
    const hostname = label === undefined ? null : (this.hostnames.get(systemId) ?? null);
    return label === undefined || label === hostname ? { systemId, hostname } : { systemId, hostname, label };
  }

  /** The routers in the database that go by this hostname or system ID, in any letter case. */
  lookUp(name: string): string[] {
    const id = parseSystemId(name.trim());
    if (id && this.routers.has(id)) return [id];
    this.byName ??= groupBy(this.hostnames, ([, hostname]) => hostname.toLowerCase());
    return (this.byName.get(name.trim().toLowerCase()) ?? [])
      .map(([systemId]) => systemId)
      .filter((systemId) => this.routers.has(systemId));
  }

  /** Says why `lookUp` gave no router, or several. */
  whyNotOne(name: string): string {
    const found = this.lookUp(name);
    if (found.length > 1) return `${name} is the hostname of ${found.join(' and ')}; give the system ID`;
    const labels = labelsOf(this.hostnames);
    const names = [...this.routers.keys()].map((id) => nameOf(id, labels));
    if (names.length === 0) return `no router ${name}: the capture has no LSP`;
    return `no router ${name} in the database${didYouMean(name, names) || `, which has ${someOf(names, 7)}`}`;
  }

  router(name: string): string {
    const found = this.lookUp(name);
    if (found.length !== 1) throw new UserError(this.whyNotOne(name));
    return found[0];
  }

  /** FRR lists a level-2 neighbor of another area in level 1 too, where SPF passes over it. */
  isOfOtherArea(scope: Scope, systemId: string): boolean {
    const isOutside = ({ areas }: Node): boolean =>
      areas.length > 0 && !areas.some((area) => scope.areas.includes(area));
    return scope.level === 1 && (this.routers.get(systemId) ?? []).some(({ node }) => isOutside(node));
  }

  /** The reasons to think that the database is not whole. */
  gaps(): string[] {
    const gaps: string[] = [];
    const list = (ids: string[], name: (id: string) => string): string =>
      someOf(distinct(ids).sort().map(name));
    const unseen: string[] = [];
    for (const scope of this.scopes) {
      for (const node of scope.nodes.values()) {
        if (!node.fragmentZero) unseen.push(node.id);
        for (const { to } of node.adjacencies)
          if (!scope.nodes.has(to) && !this.isOfOtherArea(scope, systemIdOf(to))) unseen.push(to);
      }
    }
    const missed = this.missing.map(({ lspId }) => lspId);
    if (missed.length > 0)
      gaps.push(
        `the capture missed or cut ${counted(missed.length, 'LSP')}: ${list(missed, (id) => nameOf(id, this.shown))}`,
      );
    const refused = this.absent.filter(({ refusal }) => refusal).map(({ lspId }) => lspId);
    if (refused.length > 0)
      gaps.push(
        `a bad checksum or authentication excludes ${counted(refused.length, 'LSP')}: ${list(refused, (id) => nameOf(id, this.shown))}`,
      );
    if (unseen.length > 0)
      gaps.push(`there is no first LSP fragment for ${list(unseen, (id) => this.name(id))}`);
    return gaps;
  }
}

const ID_IN_TEXT =
  /(?<![0-9a-f.@])(?:[0-9a-f]{4}\.[0-9a-f]{4}\.[0-9a-f]{4}|unknown-[0-9a-z]{6})(?:\.00(?![-0-9a-f]))?(?![0-9a-f])/g;

/** Puts hostnames in place of the system IDs in a sentence. */
export function withNames(text: string, hostnames: Hostnames): string {
  return text.replace(ID_IN_TEXT, (id) => nameOf(systemIdOf(id), hostnames));
}
