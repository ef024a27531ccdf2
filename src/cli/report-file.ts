/** The HTML report of `report` and of `check --html`. */
import type { CaptureSet } from '../capture/capture-set.js';
import type { Check } from '../check/check.js';
import type { LiveVerdict } from '../check/wait.js';
import { UserError } from '../io/errors.js';
import { trafficDocument } from '../library/traffic.js';
import { EventLog } from '../network/history/events.js';
import type { Network } from '../network/model/network.js';
import type { Watcher } from '../network/observe.js';
import { reportHtml } from '../render/html/html.js';
import { PacketStore } from '../render/html/packet-store.js';
import { complain } from './console.js';
import type { Session } from './session.js';

export interface ReportFile {
  /** To follow the reading, after those of the check. */
  watchers: Watcher[];
  write(captures: CaptureSet, network: Network, verdict: LiveVerdict): Promise<void>;
}

export function reportFile(session: Session, check: Check, path: string): ReportFile {
  if (session.options.showSecrets)
    throw new UserError('a report is meant to be shared, so it never contains passwords');
  session.protect(path);
  const files = session.sources.map(({ name }) => name);
  const [log, store] = [new EventLog(), new PacketStore(files)];
  return {
    watchers: [...log.watchers, store],
    async write(captures, network, verdict) {
      const { html, shortfall } = await reportHtml({
        files,
        network,
        verdict,
        traffic: trafficDocument(check.traffic.summary(), network),
        events: log.replay(network, captures),
        store,
        settings: session.settings,
      });
      session.writeTo(path, (out) => out.line(html));
      if (shortfall) complain(shortfall);
    },
  };
}
