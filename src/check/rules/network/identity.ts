/** Two routers with one system ID. Each overwrites the other's LSP with a higher number, without end. */
import { systemIdOf } from '../../../../dissectors/core/ids.js';
import type { Packet } from '../../../../dissectors/packet.js';
import { isLsp, type LspRecord } from '../../../../dissectors/pdu/record.js';
import { first } from '../../../../dissectors/core/registry.js';
import { rule } from '../../../../dissectors/core/rule.js';
import {
  hostname,
  ipv4InterfaceAddresses,
  ipv6InterfaceAddresses,
  routerCapability,
  srv6Locator,
  teRouterId,
} from '../../../../dissectors/tlvs.js';
import { areasIn, isFragmentZero } from '../../../network/database/database.js';
import { domainKey, domainOf } from '../../../network/database/domain.js';
import { gatherAdverts } from '../../../network/model/adverts.js';
import type { Watcher } from '../../../network/observe.js';
import { THRESHOLDS } from '../../../network/thresholds.js';
import { inRecord } from '../../findings.js';
import type { NetworkContext } from '../context.js';
import { ending } from '../links/flapping.js';

export const duplicateSystemId = rule({
  name: 'duplicate-system-id',
  severity: 'error',
  summary:
    'Two routers use one system ID: its LSP keeps changing between them, or both send hellos on one link. A note once that is over.',
  reference: 'ISO 10589 §7.1.2, §7.3.16.1',
  advice: 'Give one of them another NET.',
});

interface Identity {
  record: LspRecord;
  bytes: Uint8Array;
  name: string | undefined;
  address: string | undefined;
}

/** What differs between any two routers and seldom changes in one. */
function identityOf(record: LspRecord, bytes: Uint8Array): Identity {
  const { tlvs } = record;
  const routerId = first(tlvs, teRouterId)?.routerId ?? first(tlvs, routerCapability)?.routerId;
  const address =
    first(tlvs, ipv4InterfaceAddresses)?.addresses.at(0) ??
    first(tlvs, ipv6InterfaceAddresses)?.addresses.at(0);
  return {
    record,
    bytes,
    name: first(tlvs, hostname)?.hostname,
    address: routerId ?? address ?? first(tlvs, srv6Locator)?.locators[0].prefix,
  };
}

/** A router that is starting leaves things out, which does not make it another. */
function differ(a: Identity, b: Identity): boolean {
  const differIn = (key: 'name' | 'address'): boolean =>
    a[key] !== undefined && b[key] !== undefined && a[key] !== b[key];
  // A router that picks its ID among its loopbacks changes it when one comes or goes.
  const owns = ({ record, bytes }: Identity, { address }: Identity): boolean =>
    gatherAdverts([{ record, bytes, state: 'live', deadline: Infinity, copies: 1 }]).prefixes.some(
      ({ prefix }) => prefix === `${address}/32`,
    );
  const areNamesakes = a.name !== undefined && a.name === b.name;
  return differIn('name') || (differIn('address') && !(areNamesakes && (owns(a, b) || owns(b, a))));
}

function identityText({ name, address }: Identity): string {
  return name && address ? `${name} (${address})` : (name ?? address ?? '');
}

interface History {
  now: Identity;
  before?: Identity;
  /** How often it went back and forth between these two, and when. */
  count: number;
  first: number;
  /** The two that took turns often enough, as they last did. A, B, A could be a rename that was undone. */
  rivals?: { record: LspRecord; names: string; count: number; first: number; last: number };
}

/** It follows every LSP, since a rival that is always one number behind never gets into the database. */
export class Identities implements Watcher {
  private readonly histories = new Map<string, History>();

  packet({ record, bytes }: Packet, time: number): void {
    if (
      !isLsp(record) ||
      !isFragmentZero(record.lspId) ||
      record.lifetime === 0 ||
      record.checksum.status !== 'good'
    )
      return;
    // Level-1 areas may each have a system of one ID.
    const key = `${domainKey(domainOf(record))} ${record.lspId} ${record.level === 1 ? areasIn(record)[0] : ''}`;
    const history = this.histories.get(key);
    if (history?.now.record.tlvs === record.tlvs) return void (history.now.record = record);
    const identity = identityOf(record, bytes);
    if (!history) return void this.histories.set(key, { now: identity, count: 0, first: time });
    const { now, before } = history;
    if (!differ(identity, now)) {
      history.now = {
        ...identity,
        name: identity.name ?? now.name,
        address: identity.address ?? now.address,
      };
      return;
    }
    const isReturn = before && !differ(identity, before);
    // An old instance may still be on its way on another link.
    if (record.sequence <= (isReturn ? before.record.sequence : 0)) return;
    const times = { count: isReturn ? history.count + 1 : 1, first: isReturn ? history.first : time };
    Object.assign(history, times, { before: now, now: identity });
    const names = [now, identity].map(identityText).sort().join(' and ');
    if (times.count >= THRESHOLDS.flaps) history.rivals = { record, names, ...times, last: time };
  }

  readonly check = ({ network, findings }: NetworkContext): void => {
    for (const { rivals } of this.histories.values()) {
      const systemId = systemIdOf(rivals?.record.lspId ?? '');
      if (!rivals || !network.has(systemId)) continue;
      const cause = `System ID ${systemId} is used by ${rivals.names}, whose LSPs keep replacing each other`;
      // Rivals answer each other at once, or as soon as they may generate an LSP again.
      const [message, over] = ending(network, rivals, cause, THRESHOLDS.convergence);
      findings.add(duplicateSystemId, message, {
        ...inRecord(rivals.record, 12),
        count: rivals.count,
        lost: 'The routes to both come and go',
        evidence: [`Its level-${rivals.record.level} LSP changed between them ${rivals.count} times`],
        about: [{ kind: 'router', systemId }],
        isLoss: true,
        ...over,
      });
    }
  };
}
