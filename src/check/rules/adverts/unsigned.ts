/** LSPs without authentication among those that have it. */
import { nameOf } from '../../../../dissectors/core/ids.js';
import type { Tlv } from '../../../../dissectors/core/record.js';
import { rule } from '../../../../dissectors/core/rule.js';
import { authentication } from '../../../../dissectors/tlvs.js';
import type { StoredLsp } from '../../../network/database/database.js';
import { at } from '../../findings.js';
import type { Context } from '../context.js';

const unauthenticated = rule({
  name: 'lsp-unauthenticated',
  severity: 'warning',
  summary:
    'An LSP has no authentication, though others of its level or area do, and no hellos show whether it was accepted.',
  reference: 'RFC 5304 §2',
  advice:
    'Routers that verify LSPs discard it. Configure the key on its router, or find out who forged it. It does no harm while authentication is being introduced.',
});

function isAuthentication({ type }: Tlv): boolean {
  return type === authentication.type;
}

function isSigned({ state, record }: StoredLsp): boolean {
  return state === 'live' && record.tlvs.some(isAuthentication);
}

export function checkUnsigned({ network, scope, routers, findings }: Context): void {
  // Where the links are seen, the rules about flooding tell what became of it.
  const signed = network.adjacencies.length === 0 && scope.lsps.find(isSigned);
  if (!signed) return;
  for (const { fragments } of routers) {
    const lsp = fragments.find((each) => !isSigned(each));
    if (!lsp) continue;
    const [own, other] = [lsp, signed].map(({ record }) => nameOf(record.lspId, network.shown));
    findings.add(unauthenticated, `${own} is not authenticated, though ${other} is`, at({ lsp, offset: 12 }));
  }
}
