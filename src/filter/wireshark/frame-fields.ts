/** Wireshark's names for the frame, Ethernet and VLAN tags. */
import { hexText, macText } from '../../../dissectors/core/text.js';
import { blankSecrets } from '../../../dissectors/pdu/secrets.js';
import type { Path } from '../../../dissectors/link/path.js';
import type { FilterField, Subject, Value } from '../field.js';
import { type Format, formatted, SECRET_HOLDERS } from './alias.js';

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

function field(
  name: string,
  format: Format,
  label: string,
  values: (subject: Subject) => (Value | undefined)[],
): FilterField {
  return {
    name,
    label,
    needs: [],
    ...formatted(format),
    values: (subject) => values(subject).filter((value) => value !== undefined),
  };
}

/** As text with nine decimals, which a number could not hold. */
function since(start: (subject: Subject) => Subject['first']): (subject: Subject) => string[] {
  return (subject) => {
    const [from, to] = [start(subject), subject.packet.frame];
    if (from.seconds === undefined || to.seconds === undefined) return [];
    const span = BigInt(to.seconds - from.seconds) * 1000000000n + BigInt(to.nanoseconds - from.nanoseconds);
    const digits = String(span < 0n ? -span : span).padStart(10, '0');
    return [`${span < 0n ? '-' : ''}${digits.slice(0, -9)}.${digits.slice(-9)}`];
  };
}

const epoch = since(() => ({ seconds: 0, nanoseconds: 0 }));

function dateText(value: Value): string {
  const [seconds, fraction] = String(value).split('.');
  const date = new Date(1000 * Number(seconds));
  if (Number.isNaN(date.getTime())) return String(value);
  const day = `${MONTHS[date.getUTCMonth()]} ${String(date.getUTCDate()).padStart(2)}, ${date.getUTCFullYear()}`;
  return `${day} ${date.toISOString().slice(-13, -5)}.${fraction} UTC`;
}

function eachHeader(
  headers: 'ethernets' | 'vlanTags',
  read: (path: Path, at: number) => Value | undefined | Value[],
): (subject: Subject) => (Value | undefined)[] {
  // To Wireshark, the outer tag of 802.1ad is another protocol. `isis.link.vlans` has all tags.
  const counts = (path: Path, at: number): boolean => headers === 'ethernets' || path.u16(at - 2) !== 0x88a8;
  return ({ packet: { path } }) => path[headers].flatMap((at) => (counts(path, at) ? read(path, at) : []));
}

const typeAt =
  (position: number) =>
  (path: Path, at: number): number | undefined =>
    path.u16(at + position) > 1500 ? path.u16(at + position) : undefined;
const lengthAt =
  (position: number) =>
  (path: Path, at: number): number | undefined =>
    path.u16(at + position) <= 1500 ? path.u16(at + position) : undefined;

export function frameFields(): FilterField[] {
  return [
    {
      ...field('frame', 'bytes', 'The frame, with passwords masked', ({ packet }) => [frameHex(packet)]),
      needs: SECRET_HOLDERS,
    },
    field('frame.number', 'integer', 'Frame number', ({ packet }) => [packet.frame.number]),
    field('frame.len', 'integer', 'Length on the wire', ({ packet }) => [packet.frame.wireLength]),
    field('frame.cap_len', 'integer', 'Length captured', ({ packet }) => [packet.frame.bytes.length]),
    field('frame.interface_id', 'integer', 'pcapng interface', ({ packet }) => [packet.frame.port?.id]),
    field('frame.interface_name', 'string', 'pcapng interface, by name', ({ packet }) => [
      packet.frame.port && (packet.frame.port.name ?? 'unknown'),
    ]),
    { ...field('frame.time', 'time', 'Time, UTC', epoch), print: dateText },
    field('frame.time_epoch', 'time', 'Seconds since 1970', epoch),
    field(
      'frame.time_relative',
      'time',
      'Seconds since the first frame',
      since((subject) => subject.first),
    ),
    field(
      'frame.time_delta',
      'time',
      'Seconds since the frame before',
      since((subject) => subject.previous),
    ),
    field(
      'eth',
      'protocol',
      'Ethernet',
      eachHeader('ethernets', () => 'eth'),
    ),
    field(
      'eth.dst',
      'mac',
      'Destination',
      eachHeader('ethernets', (path, at) => macText(path.bytes, at)),
    ),
    field(
      'eth.src',
      'mac',
      'Source',
      eachHeader('ethernets', (path, at) => macText(path.bytes, at + 6)),
    ),
    field(
      'eth.addr',
      'mac',
      'Either address',
      eachHeader('ethernets', (path, at) => [macText(path.bytes, at), macText(path.bytes, at + 6)]),
    ),
    field('eth.type', 'hex16', 'EtherType', eachHeader('ethernets', typeAt(12))),
    field('eth.len', 'integer', '802.3 length', eachHeader('ethernets', lengthAt(12))),
    field(
      'vlan',
      'protocol',
      'VLAN tag',
      eachHeader('vlanTags', () => 'vlan'),
    ),
    field(
      'vlan.id',
      'integer',
      'VLAN ID',
      eachHeader('vlanTags', (path, at) => path.u16(at) & 0xfff),
    ),
    field(
      'vlan.priority',
      'integer',
      'Priority',
      eachHeader('vlanTags', (path, at) => path.bytes[at] >> 5),
    ),
    field(
      'vlan.dei',
      'boolean',
      'Drop eligible',
      eachHeader('vlanTags', (path, at) => (path.bytes[at] & 0x10) !== 0),
    ),
    field('vlan.etype', 'hex16', 'EtherType after the tag', eachHeader('vlanTags', typeAt(2))),
    field('vlan.len', 'integer', '802.3 length after the tag', eachHeader('vlanTags', lengthAt(2))),
  ];
}

function frameHex({ frame, secrets, pduOffset }: Subject['packet']): string {
  return hexText(blankSecrets(frame.bytes, secrets, pduOffset), 0, frame.bytes.length);
}
