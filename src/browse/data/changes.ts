/** What an LSP says that its previous instance did not. */
import { nodeIdOf } from '../../../dissectors/core/ids.js';
import { isLsp, type LspRecord } from '../../../dissectors/pdu/record.js';
import type { StoredLsp } from '../../network/database/database.js';
import { type Change, compareFacts } from '../../network/history/changes.js';
import { factsOf } from '../../network/history/facts.js';
import { withNames } from '../../network/model/network.js';
import { Node } from '../../network/model/node.js';
import { refusalOf } from '../../network/receiver/lsps.js';
import type { Capture } from './capture.js';

export interface Comparison {
  previous?: LspRecord;
  changes: Pick<Change, 'action' | 'message'>[];
  /** Why there are no changes to list. */
  remark?: string;
}

function storedAt(capture: Capture, index: number): StoredLsp {
  const { record, bytes } = capture.dissect(index).packet;
  return { record: record as LspRecord, bytes, state: 'live', deadline: Infinity, copies: 1 };
}

export function compareWithPrevious(capture: Capture, index: number): Comparison {
  const lsp = storedAt(capture, index);
  const { record } = lsp;
  if (!isLsp(record)) return { changes: [], remark: 'Select an LSP to see what changed in it.' };
  const refusal = refusalOf(record, undefined);
  if (refusal) return { changes: [], remark: `Receivers drop this LSP: it ${refusal.reason}.` };
  if (record.lifetime > 0 && record.checksum.status !== 'good')
    return { changes: [], remark: 'This LSP was not captured whole.' };
  const at = capture.lsps.previous(index, record);
  if (at === undefined) return { changes: [], remark: 'This is the first instance in the capture.' };

  const previous = storedAt(capture, at);
  const companions = capture.lsps.companions(index, record).map((each) => storedAt(capture, each));
  const [before, after] = [previous, lsp].map((own) => {
    const live = [own, ...companions].filter((each) => each.record.lifetime > 0);
    return factsOf(new Node(nodeIdOf(record.lspId), live));
  });
  const changes =
    record.lifetime === 0
      ? [{ action: 'removed' as const, message: 'purged: all its contents are withdrawn' }]
      : compareFacts(before, after).map(({ action, message }) => ({
          action,
          message: withNames(message, capture.hostnames),
        }));
  const remark = changes.length > 0 ? undefined : 'A refresh: nothing that receivers use has changed.';
  return { previous: previous.record, changes, remark };
}
