/** Writes the packets of the list as a capture, as `-w` does. */
import { counted } from '../../../dissectors/core/text.js';
import { withContainers } from '../../../dissectors/core/registry.js';
import { maskedFrame } from '../../../dissectors/packet.js';
import { authentication, obsoleteAuthentication } from '../../../dissectors/tlvs.js';
import { pcapngWriter, pcapWriter } from '../../capture/writer.js';
import type { Output } from '../../io/output.js';
import type { ListedPackets } from '../../panes/listing.js';
import { inSlices } from '../../panes/slices.js';
import type { Capture } from './capture.js';

/** Returns what to tell the user. The list must keep its filter meanwhile. */
export async function savePackets(
  capture: Capture,
  listing: ListedPackets,
  path: string,
  out: Output,
  onProgress: (share: number) => void,
): Promise<string> {
  const writer = (/\.pcap$/i.test(path) ? pcapWriter : pcapngWriter)(out.bytes.bind(out));
  const only = withContainers([authentication.name, obsoleteAuthentication.name]);
  const { length } = listing;
  let [done, passwords] = [0, 0];
  await inSlices(() => {
    if (done === length) return false;
    const { packet } = capture.dissect(listing.at(done), { only });
    const isMasked = packet.secrets.length > 0 && !capture.decoding.showSecrets;
    writer.add(isMasked ? maskedFrame(packet) : packet.frame);
    if (isMasked) passwords++;
    onProgress(++done / length);
    return true;
  });
  writer.end();
  out.close();
  return `Saved ${counted(length, 'PDU')} to ${path}${passwords > 0 ? `, with ${counted(passwords, 'password')} masked` : ''}`;
}
