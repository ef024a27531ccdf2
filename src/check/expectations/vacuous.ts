/** Expectations that hold whatever the network does. Each function says why, or returns undefined. */
import { type Network, parseSystemId } from '../../network/model/network.js';
import { elementsOf, type FailureKind } from '../../routing/failures/elements.js';
import { KIND_NAMES } from '../../routing/failures/losses-text.js';
import { Routing } from '../../routing/routing.js';
import { someOf } from '../../util/collections.js';
import { nearest } from '../../util/suggest.js';
import type { Holdings, PathExpectation, SidItem, Valued } from './format.js';

const NOT_IN_HOSTNAMES = /[^\w.-]/gu;
const NO_VALUE = /^(?:null|none|nil|true|false|yes|no|all|any)$/i;
/** An address, a NET, an LSP ID, or a system ID with a digit too few or too many. */
const NUMERIC_ID = /^(?=\d|.*\.)[\da-fo]+(?:[.-][\da-fo]+){2,}$|^\d{8,}$/i;
const LARGEST_BEHAVIOR = 0xffff;

export function isKnown(network: Network, name: string): boolean {
  return [...network.hostnames.keys()].some((id) => network.isNamed(name, id));
}

/** The characters of `name` that are neither usual in a hostname nor in one of this network. */
function foreignTo(network: Network, name: string): string[] {
  const hostnames = [...network.hostnames.values()];
  return (name.match(NOT_IN_HOSTNAMES) ?? []).filter((odd) => !hostnames.some((each) => each.includes(odd)));
}

function routersAmongWords(network: Network, name: string): string[] {
  return name.split(/[\s,;/|&+()[\]"'“”‘’]+/).filter((word) => word && network.lookUp(word).length > 0);
}

/** The routers in what cannot be one name, such as `rt2 rt3` or `"rt2, rt3"`. */
export function routersListedIn(network: Network, name: string): string[] {
  return foreignTo(network, name).length > 0 ? routersAmongWords(network, name) : [];
}

/** Without punctuation, accents and leading zeros. */
function skeletonOf(name: string): string {
  return name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/(?<!\d)0+(?=\d)/g, '')
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** One character in place of another makes another router's name, as rt9 is beside rt1. Other slips do not. */
function isSlipFor(name: string, hostname: string): boolean {
  const [a, b] = [name, hostname].map(skeletonOf);
  const lookOf = (text: string): string => text.replaceAll('l', '1').replaceAll('o', '0');
  const hasSuffix = (long: string, short: string): boolean =>
    long.toLowerCase().startsWith(`${short.toLowerCase()}.`);
  if (lookOf(a) === lookOf(b) || hasSuffix(name, hostname) || hasSuffix(hostname, name)) return true;
  if (a.replace(/\D/g, '') !== b.replace(/\D/g, '') || nearest(a, [b]) === undefined) return false;
  return a.length !== b.length || [...a].sort().join() === [...b].sort().join();
}

/** `rt2-rt3`, as `without` takes it. */
function isLink(network: Network, name: string): boolean {
  return [...name.matchAll(/-/g)].some(({ index }) =>
    [name.slice(0, index), name.slice(index + 1)].every((end) => network.lookUp(end).length > 0),
  );
}

/** A router's number alone, or the name that containerlab gives its container. */
function standsFor(name: string, hostname: string): boolean {
  if (/^\d+$/.test(name)) return Number(name) === Number(/\d+$/.exec(hostname)?.[0]);
  return /^clab-/i.test(name) && name.toLowerCase().endsWith(`-${hostname.toLowerCase()}`);
}

/** For a router that must be absent. */
export function whyNameIsVacuous(network: Network, name: string): string | undefined {
  if (parseSystemId(name) ?? isKnown(network, name)) return undefined;
  if (isLink(network, name)) return `No router is called ${name}; a link goes under "adjacencies"`;
  const meant =
    [...network.hostnames.values()].find(
      (hostname) => isSlipFor(name, hostname) || standsFor(name, hostname),
    ) ?? routersAmongWords(network, name).at(0);
  if (meant !== undefined) return `No router is called ${name}; did you mean ${meant}?`;
  const odd = foreignTo(network, name).at(0) ?? /^[.-]/.exec(name)?.[0];
  if (odd) return `No router is called ${name}: it is read as one whole name, including "${odd}"`;
  if (NO_VALUE.test(name)) return `No router is called ${name}: it is read as a hostname`;
  if (NUMERIC_ID.test(name)) return `${name} is neither a hostname nor a system ID such as 0000.0000.0001`;
  const nameless = [...network.present.keys()].filter((id) => !network.hostnames.has(id));
  return nameless.length > 0
    ? `${name} could be ${someOf(nameless)}, with no hostname in the capture; give its system ID`
    : undefined;
}

function whySidIsVacuous(
  network: Network,
  { sid, index, behavior, to, prefix }: SidItem,
): string | undefined {
  const isNumber = sid !== undefined && !sid.includes(':');
  if (Number(behavior) > LARGEST_BEHAVIOR) return `No SID has behavior ${behavior}`;
  if (to !== undefined && prefix !== undefined) return 'No SID has both "to" and "prefix"';
  if (index !== undefined && sid?.includes(':')) return 'An SRv6 SID has no index';
  if (behavior !== undefined && (isNumber || index !== undefined)) return 'Only an SRv6 SID has a behavior';
  if (!isNumber) return undefined;
  const sids = [...network.present.values()].flat().flatMap(({ node }) => node.advertisedSids);
  return sids.some((each) => String(each.index) === sid) && !sids.some((each) => String(each.sid) === sid)
    ? `SID ${sid} is read as a label; did you mean { index: ${sid} }?`
    : undefined;
}

/** For what must be absent; `owner` is the router that they are written under. */
export function vacuousItems(network: Network, holdings: Holdings = {}, owner?: string): Valued<string>[] {
  const { adjacencies = [], locators = [], sids = [] } = holdings;
  const toItself = [...adjacencies, ...sids].filter(
    ({ to }) => to !== undefined && network.isNamed(to, owner),
  );
  return [
    ...toItself.map(({ line, to }) => ({ line, value: `${to} is never its own neighbor` })),
    ...locators
      .filter(({ prefix }) => !prefix.includes(':'))
      .map(({ line, prefix }) => ({ line, value: `A locator is IPv6; put ${prefix} under prefixes` })),
    ...sids.flatMap((item) => {
      const value = whySidIsVacuous(network, item);
      return value ? { line: item.line, value } : [];
    }),
  ];
}

/** For `survives`. */
export function whyKindsAreVacuous(network: Network, kinds: readonly FailureKind[] = []): string[] {
  const elements = kinds.length > 0 ? elementsOf(new Routing(network, {})) : [];
  const countOf = (kind: FailureKind): number => elements.filter((each) => each.kind === kind).length;
  return kinds.flatMap((kind) => {
    if (countOf(kind) === 0) return `The network has no ${KIND_NAMES[kind]} that could fail`;
    return kind === 'router' && countOf(kind) < 3
      ? 'With fewer than three routers, none can be between two others'
      : [];
  });
}

export function whyPathIsVacuous(network: Network, path: PathExpectation): string | undefined {
  const { from, to, algorithm, topology, without = [], through = [] } = path;
  const ends = [from, to].map((name) => network.lookUp(name).at(0));
  const isEnd = (name: string): boolean => ends.some((id) => network.isNamed(name, id));
  if (ends[0] !== undefined && ends[0] === ends[1]) return `The path leads from ${from} to itself`;
  if (to.split('/').length > 2) return `${to} is read as one list of SIDs; write a path for each prefix`;
  if (through.some(isEnd)) return `Every path goes through its own end, ${through.find(isEnd)}`;
  if (path.reachable !== false) return undefined;
  if (without.some(isEnd)) return `There is never a path without its own end, ${without.find(isEnd)}`;
  const nodes = [...network.present.values()].flat().map(({ node }) => node);
  if (algorithm && !nodes.some((node) => [...node.algorithms, ...node.ipAlgorithms].includes(algorithm)))
    return `No router takes part in algorithm ${algorithm}, so nothing is reachable in it`;
  return topology && !nodes.some((node) => node.topologies.includes(topology))
    ? `No router is in topology ${topology}, so nothing is reachable in it`
    : undefined;
}
