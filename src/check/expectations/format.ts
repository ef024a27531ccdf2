/** What an expectation file says. Users keep these files, so every version of the format has to stay readable. */
import type { FailureKind } from '../../routing/failures/elements.js';

export const FORMAT_VERSION = 1;

/** Where it is written. */
export interface Lined {
  line: number;
}

export interface Valued<T> extends Lined {
  value: T;
}

interface Scoped extends Lined {
  level?: number;
  topology?: number;
}

export interface AdjacencyItem extends Scoped {
  to: string;
  metric?: number;
}

export interface PrefixItem extends Scoped {
  prefix: string;
  metric?: number;
  algorithm?: number;
}

export interface SidItem extends Scoped {
  /** An IPv6 address, an MPLS label or a CRH SID. */
  sid?: string;
  index?: number;
  behavior?: string;
  algorithm?: number;
  to?: string;
  prefix?: string;
}

/** What a router has, or under `absent` must not have. */
export interface Holdings {
  adjacencies?: AdjacencyItem[];
  locators?: PrefixItem[];
  prefixes?: PrefixItem[];
  sids?: SidItem[];
  algorithms?: Valued<number>[];
}

export const MSD_TYPES = {
  mplsLabels: 1,
  entropyLabelDepth: 2,
  readableLabelDepth: 3,
  maxSl: 41,
  maxEndPop: 42,
  maxHEncaps: 44,
  maxEndD: 45,
} as const;

export interface RouterExpectation extends Holdings, Lined {
  systemId?: Valued<string>;
  areas?: Valued<string>[];
  levels?: Valued<number>[];
  overload?: Valued<boolean>;
  minMsd?: Partial<Record<keyof typeof MSD_TYPES, Valued<number>>>;
  absent?: Holdings;
}

export interface PathExpectation extends Lined {
  from: string;
  to: string;
  algorithm?: number;
  topology?: number;
  without?: string[];
  reachable?: boolean;
  cost?: number;
  through?: string[];
  avoiding?: string[];
  nextHops?: string[];
  survives?: FailureKind[];
}

export interface Survival extends Lined {
  failures: FailureKind[];
  algorithm?: number;
  topology?: number;
}

export interface Ignore {
  rule: string;
  /** By default, for every router. */
  router?: string;
}

export interface Expectations extends Lined {
  file: string;
  /** What can be read, and may not check what was intended. */
  warnings: Valued<string>[];
  routers?: [name: string, expectation: RouterExpectation][];
  everyRouter?: RouterExpectation;
  noOtherRouters?: Valued<boolean>;
  absent?: Holdings & { routers?: Valued<string>[] };
  paths?: PathExpectation[];
  survives?: Survival[];
  ignore?: Ignore[];
}
