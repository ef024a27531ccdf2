/** A capture with one interface for each link, as `--netns` would have seen the same lab. */
import { portInNamespace, timeOf } from '../../dissectors/link/frame.js';
import { dissectPacket, findPdu } from '../../dissectors/packet.js';
import { getOrAdd } from '../../src/util/collections.js';
import { framesIn, pcapngOf } from './traffic.js';
import { bytes, u16, u32 } from './wire.js';

const [TO_HOST, MULTICAST, OUTGOING] = ['00', '02', '04'];
const macAt = (frame, at) => Buffer.from(frame.bytes).toString('hex', at, at + 6);

function cooked(frame, { index, port }, packetType) {
  const typeOrLength = Buffer.from(frame.bytes).readUInt16BE(12);
  const protocol = typeOrLength < 0x600 ? 4 : typeOrLength;
  const header = bytes(u16(protocol), '0000', u32(index), '0001', packetType, '06', macAt(frame, 6), '0000');
  const whole = Buffer.concat([header, frame.bytes.subarray(14)]);
  return { ...frame, linkType: 276, port, bytes: whole, wireLength: frame.wireLength + 6, flags: undefined };
}

/** Each MAC address on a link is an interface, in the namespace of the system whose hellos come from it. */
export async function fromBothEnds(input) {
  const frames = (await framesIn(input)).sort((a, b) => timeOf(a) - timeOf(b));
  const links = new Map();
  for (const frame of frames) {
    const end = getOrAdd(
      getOrAdd(links, frame.port?.id, () => new Map()),
      macAt(frame, 6),
      () => ({}),
    );
    const carrier = end.system ? -1 : findPdu(frame);
    const record = typeof carrier === 'number' ? undefined : dissectPacket(carrier, {}).record;
    if (record?.pdu.endsWith('hello')) end.system = record.sourceId;
  }
  const counts = new Map();
  for (const [id, [mac, end]] of [...links.values()].flatMap((link) => [...link]).entries()) {
    const namespace = end.system ? `ns${parseInt(end.system.slice(-4), 16)}` : `host-${mac}`;
    const count = (counts.get(namespace) ?? 0) + 1;
    counts.set(namespace, count);
    Object.assign(end, { index: count + 1, port: portInNamespace(id, namespace, `eth${count}`) });
  }
  return pcapngOf(
    frames.flatMap((frame) => {
      const link = links.get(frame.port?.id);
      const [sender, isGroup] = [link.get(macAt(frame, 6)), frame.bytes[0] & 1];
      const receivers = isGroup
        ? [...link.values()].filter((end) => end !== sender)
        : [link.get(macAt(frame, 0)) ?? []].flat();
      return [
        cooked(frame, sender, OUTGOING),
        ...receivers.map((end) => cooked(frame, end, isGroup ? MULTICAST : TO_HOST)),
      ];
    }),
  );
}
