/** What differs between two networks. */
import { isStandIn, STAND_IN } from '../../../dissectors/core/printed.js';
import { compareText, distinct } from '../../util/collections.js';
import { type Change, compareFacts } from './changes.js';
import { domainKey } from '../database/domain.js';
import { type Facts, factsOf } from './facts.js';
import { type Network, type Presence, type RouterRef, withNames } from '../model/network.js';
import { routersBeyond } from '../model/scopes.js';

export type Difference = RouterRef & { level: number; instance: number } & Change;

type Rename = (text: string) => string;

/** A router that one network knows by name alone is the router of that name in the other. */
function renaming(network: Network, other: Network): Rename {
  const ids = new Map(
    [...network.hostnames].flatMap(([id, name]) => {
      const found = isStandIn(id) ? other.lookUp(name) : [];
      return found.length === 1 && !isStandIn(found[0]) ? [[id, found[0]]] : [];
    }),
  );
  const standIns = new RegExp(STAND_IN, 'g');
  return (text) => (ids.size > 0 ? text.replace(standIns, (id) => ids.get(id) ?? id) : text);
}

function presencesByKey(network: Network, rename: Rename): Map<string, Presence> {
  const all = new Map<string, Presence>();
  for (const presence of [...network.routers.values()].flat()) {
    const key = `${rename(presence.node.systemId)} ${domainKey(presence.scope)}`;
    all.set(all.has(key) ? `${key} ${presence.scope.areas.join()}` : key, presence);
  }
  return all;
}

/** A LAN is told by who is on it, since another DIS or pseudonode number changes nothing. */
function factsAt({ scope, node }: Presence, rename: Rename): Facts {
  const facts = factsOf(node, (link) => routersBeyond(scope, node, link.to).map(rename));
  const renamed = [...facts.values()].map(
    (fact) => [rename(fact.subject), { ...fact, subject: rename(fact.subject) }] as const,
  );
  return Object.assign(new Map(renamed), { printed: facts.printed });
}

export function diffNetworks(before: Network, after: Network): Difference[] {
  const [renameOld, renameNew] = [renaming(before, after), renaming(after, before)];
  const [old, now] = [presencesByKey(before, renameOld), presencesByKey(after, renameNew)];
  const names = {
    get: (systemId: string): string | undefined => after.shown.get(systemId) ?? before.shown.get(systemId),
  };
  return distinct([...old.keys(), ...now.keys()])
    .sort(compareText)
    .flatMap((key) => {
      const [was, is] = [old.get(key), now.get(key)];
      const { scope, node } = (is ?? was) as Presence;
      const action = is ? 'added' : 'removed';
      const changes: Change[] =
        was && is
          ? compareFacts(factsAt(was, renameOld), factsAt(is, renameNew))
          : [{ kind: 'router', action, message: `router ${action}` }];
      const who = {
        ...(after.shown.get(node.systemId) === undefined ? before : after).ref(node.id),
        level: scope.level,
        instance: scope.instance,
      };
      return changes.map((change) => ({ ...who, ...change, message: withNames(change.message, names) }));
    });
}
