/** LSPs that die while their router lives. */
import { isPseudonode, nameOf, nodeIdOf } from '../../../../dissectors/core/ids.js';
import { first } from '../../../../dissectors/core/registry.js';
import { rule } from '../../../../dissectors/core/rule.js';
import { purgeOriginator } from '../../../../dissectors/tlvs.js';
import type { Ending, LspHistory } from '../../../network/flooding/instances.js';
import type { HelloState } from '../../../network/links/hello.js';
import { THRESHOLDS } from '../../../network/thresholds.js';
import { domainKey } from '../../../network/database/domain.js';
import { islandsOf } from '../../../network/model/islands.js';
import type { Network } from '../../../network/model/network.js';
import type { Node } from '../../../network/model/node.js';
import { getOrAdd, groupBy, largest, someOf } from '../../../util/collections.js';
import { type Evidence, inRecord } from '../../findings.js';
import type { NetworkContext } from '../context.js';
import { isOutdated } from '../network/two-way.js';
import { between } from '../../subjects.js';
import { ending as overOrNot } from '../links/flapping.js';

const lspExpired = rule({
  name: 'lsp-expired',
  severity: 'error',
  summary:
    'The LSP of a router that is still there expired or was purged. A warning if no purge shows it, or for a later fragment.',
  reference: 'ISO 10589 §7.3.5, §7.3.16.4',
  advice:
    'Make that router refresh its LSPs well within their lifetime, and check that they cross its links.',
});

/** By node ID, the nodes of other systems that list it, in the main part of their level or area. */
function listersIn(network: Network, domain: string): Map<string, { node: Node }[]> {
  const nodes = network.scopes
    .filter((scope) => domainKey(scope) === domain)
    .flatMap((scope) =>
      (largest(islandsOf(scope).values()) ?? []).filter((node) => !isOutdated(network, scope, node)),
    );
  const links = nodes.flatMap((node) => node.adjacencies.map(({ to }) => ({ node, to })));
  return groupBy(
    links.filter(({ node, to }) => !to.startsWith(node.systemId)),
    ({ to }) => to,
  );
}

function hellosUp({ adjacencies }: Network, { system }: LspHistory): HelloState[] {
  return adjacencies
    .flatMap(({ state, levels, hellos }) => (state === 'up' && levels.includes(system.level) ? hellos : []))
    .filter(({ sender }) => sender.systemId === system.systemId);
}

/** Who purged an LSP before its time: the router that the purge names, or else the first seen to send it. */
function purgerOf({ ofAge, lsp, sender }: Ending): string | undefined {
  return ofAge ? undefined : (first(lsp.record.tlvs, purgeOriginator)?.originator ?? sender);
}

/** How often an LSP that is live again has died; 0 if that is no fault. */
function relapsesOf(history: LspHistory, ending: Ending, wasUp: boolean, purger: string | undefined): number {
  const { lspId, system, expiries, purges, recent } = history;
  if (!ending.ofAge)
    return purges >= THRESHOLDS.flaps && !isPseudonode(lspId) && purger !== system.systemId ? purges : 0;
  // The very next instance came late, so the capture has missed no refresh.
  const next = recent.find(({ sequence }) => sequence === ending.lsp.record.sequence + 1);
  const isProven = ending.lsp.state === 'purged' || (next?.time ?? 0) >= ending.time + THRESHOLDS.flooding;
  return expiries > 1 || (wasUp && isProven) ? expiries : 0;
}

export function checkExpiries({ network, findings }: NetworkContext): void {
  const listers = new Map<string, ReturnType<typeof listersIn>>();
  const missed = new Set(network.missing.map(({ lspId }) => lspId));
  for (const history of network.exchange.instances.all()) {
    const { lspId, system, ending } = history;
    if (!ending || !network.has(system.systemId)) continue;
    const isPurged = ending.lsp.state === 'purged';
    const isFirst = lspId.endsWith('-00');
    // A router purges a later fragment that it no longer needs, or empties it and lets it expire.
    const isNeeded = ending.ofAge && isPurged && !ending.wasEmpty;
    if (!isFirst && !(isNeeded && system.lsps.get(`${nodeIdOf(lspId)}-00`)?.state === 'live')) continue;
    const purger = purgerOf(ending);
    const how = ending.ofAge
      ? `expired, as no refresh came within its lifetime of ${ending.lifetime} s`
      : `was purged${purger ? ` by ${network.name(purger)}` : ''}`;
    const subject = `Level-${system.level} LSP ${nameOf(lspId, network.shown)} ${how}`;
    const evidence: Evidence = {
      ...inRecord(ending.lsp.record, 10),
      ...(purger && purger !== system.systemId && { systemId: purger, neighborIds: [system.systemId] }),
      severity: isPurged && isFirst ? undefined : 'warning',
      about: [{ kind: 'lsp', lspId, level: system.level }],
    };
    const hellos = isPseudonode(lspId)
      ? []
      : hellosUp(network, history).filter(({ time }) => time >= ending.time + THRESHOLDS.flooding);
    if (system.lsps.get(lspId)?.state === 'live') {
      const wasUp = hellos.some(({ since }) => since < ending.time);
      const count = isFirst ? relapsesOf(history, ending, wasUp, purger) : 0;
      if (count === 0) continue;
      // The next expiry is a lifetime away.
      const since = ending.time - (ending.ofAge ? ending.lifetime : 0);
      const [message, over] = overOrNot(network, { first: since, last: ending.time, count: 2 }, subject);
      findings.add(lspExpired, message, {
        ...evidence,
        count,
        lost: 'Each time, all routes to it, until it is back',
        ...over,
      });
      continue;
    }
    const isLeaving = purger === system.systemId && hellos.length === 0 && !isPseudonode(lspId);
    if (
      network.time - ending.time < (isLeaving ? THRESHOLDS.convergence : THRESHOLDS.flooding) ||
      missed.has(lspId)
    )
      continue;
    const domain = domainKey(system);
    const listing = getOrAdd(listers, domain, () => listersIn(network, domain)).get(nodeIdOf(lspId)) ?? [];
    // A LAN that its DIS has left, and on which one router remains, carries no route.
    const isDeserted =
      isPseudonode(lspId) &&
      listing.length === 1 &&
      !network.nodesOf(system.systemId).some((dis) => dis.lists(nodeIdOf(lspId)));
    if (isDeserted || (listing.length === 0 && hellos.length === 0)) continue;
    const alive =
      listing.length > 0
        ? `it is still a neighbor of ${someOf(listing.map(({ node }) => network.name(node.id)))}`
        : 'its adjacency is up';
    findings.add(lspExpired, `${subject}, though ${alive}`, {
      ...evidence,
      lost: isFirst ? 'Every route to or through it' : 'What that fragment advertised',
      affects: isFirst ? listing.map(({ node }) => between(lspId, node.id)) : [],
    });
  }
}
