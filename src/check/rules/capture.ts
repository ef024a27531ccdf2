/** Whether the capture can support a verdict at all. */
import { nameOf, systemIdOf } from '../../../dissectors/core/ids.js';
import { rule } from '../../../dissectors/core/rule.js';
import { counted, hexNumber } from '../../../dissectors/core/text.js';
import type { CaptureSet } from '../../capture/capture-set.js';
import { MISSING } from '../../network/flooding/status.js';
import { systemsOf } from '../../network/adjacency/status.js';
import { saysUp } from '../../network/links/hello.js';
import { latestOf } from '../../network/links/links.js';
import { distinct, groupBy, someOf } from '../../util/collections.js';
import type { NetworkContext } from './context.js';

export const noIsis = rule({
  name: 'no-isis',
  severity: 'error',
  summary: 'The captures hold no IS-IS. This rule cannot be ignored.',
  reference: 'docs/check.md',
  advice:
    'Check the interface and the capture filter: IS-IS does not run over IP, so "ip" or "ip6" excludes it.',
});

export const unreadable = rule({
  name: 'unreadable-capture',
  severity: 'error',
  summary: 'A capture could not be read to its end. This rule cannot be ignored.',
  reference: 'docs/check.md',
  advice: 'If a file is cut short, stop its capture with SIGINT or SIGTERM, and wait for it to exit.',
});

const framesSkipped = rule({
  name: 'frames-skipped',
  severity: 'warning',
  summary: 'Frames that may hold IS-IS could not be read.',
  reference: 'docs/inputs.md',
  advice: 'Capture on the link itself, or convert the file with editcap.',
});

const lspMissed = rule({
  name: 'lsp-missed',
  severity: 'warning',
  summary:
    'CSNPs list LSPs that the capture lacks, or has only in an older instance. A note if their sender has no adjacency.',
  reference: 'ISO 10589 §7.3.15.2',
  advice:
    'The verdict does not cover them. Start the capture before the routers, or add the printed database of a router as another input.',
});

const noLsps = rule({
  name: 'no-lsps',
  severity: 'warning',
  summary: 'The captures hold IS-IS, and no usable LSP.',
  reference: 'docs/check.md',
  advice:
    'Only hellos and SNPs were checked. Start the capture before the routers, or add the printed database of a router as another input.',
});

export function checkCaptures({ network, findings }: NetworkContext, captures: CaptureSet): void {
  for (const { message } of captures.failures) findings.add(unreadable, message);
  for (const { file, reason } of captures.skips()) findings.add(framesSkipped, `${file}: ${reason}`);
  if (captures.count('pdus') === 0) {
    if (captures.failures.length === 0)
      findings.add(noIsis, `No IS-IS in ${counted(captures.count('frames'), 'frame')}`);
  } else if (network.routers.size === 0) {
    findings.add(
      noLsps,
      network.refused > 0
        ? 'The database is empty, since receivers accept none of the LSPs'
        : 'The database is empty',
    );
  }
  // An LSP that was cut has its own finding, and so has one that the routers do not flood.
  const stuck = new Set(
    network.flooding.flatMap(({ lsps }) =>
      lsps.flatMap(({ state, entry }) => (MISSING.includes(state) ? entry.lspId : [])),
    ),
  );
  // Nothing is flooded on a link whose adjacency is down.
  const linked = new Set(network.adjacencies.filter(({ state }) => state === 'up').flatMap(systemsOf));
  const isAlone = (systemId = ''): boolean =>
    network.exchange.interfaces.all
      .get(systemId)
      ?.every((sender) => !linked.has(systemId) && !saysUp(latestOf(sender))) ?? false;
  const missed = network.missing.filter(({ lspId, listedBy }) => listedBy !== undefined && !stuck.has(lspId));
  for (const group of groupBy(missed, ({ listedBy, level }) => `${isAlone(listedBy)} ${level}`).values()) {
    const [{ level, source, listedBy = '' }] = group;
    const lsps = group.map(
      ({ lspId, sequence }) => `${nameOf(lspId, network.shown)} seq ${hexNumber(sequence, 4)}`,
    );
    const message = `${network.name(listedBy)} lists ${counted(group.length, `level-${level} LSP`)} that the capture lacks: ${someOf(lsps)}`;
    const owners = distinct(group.map(({ lspId }) => systemIdOf(lspId)));
    const subject = {
      systemId: owners.length === 1 ? owners[0] : null,
      lspId: group.length === 1 ? group[0].lspId : undefined,
    };
    findings.add(lspMissed, message, {
      ...source,
      offset: 0,
      ...subject,
      severity: isAlone(listedBy) ? 'note' : undefined,
    });
  }
}
