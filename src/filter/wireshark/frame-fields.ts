/** Wireshark's names for the frame as a whole. */
import { type FilterField, SECRET_HOLDERS, type Subject, type Value } from '../field.js';
import { frameHex } from '../select.js';
import { EPOCH, sinceLastShown, spanText } from '../time.js';
import { familyOf, field } from './alias.js';
import { headersIn } from './carrier-fields.js';

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

/** Wireshark numbers link types in its own way. */
const ENCAPSULATIONS: Record<number, number | undefined> = {
  0: 15,
  1: 1,
  9: 4,
  12: 7,
  14: 7,
  50: 4,
  100: 10,
  101: 7,
  104: 28,
  106: 11,
  107: 26,
  108: 174,
  112: 28,
  113: 25,
  178: 83,
  179: 84,
  180: 85,
  181: 86,
  228: 129,
  229: 130,
  276: 210,
};

function since(start: (subject: Subject) => Subject['first']): (subject: Subject) => (string | undefined)[] {
  return (subject) => [spanText(start(subject), subject.packet.frame)];
}

const epoch = since(() => EPOCH);

function dateText(value: Value): string {
  const [seconds, fraction] = String(value).split('.');
  const date = new Date(1000 * Number(seconds));
  if (Number.isNaN(date.getTime())) return String(value);
  const day = `${MONTHS[date.getUTCMonth()]} ${String(date.getUTCDate()).padStart(2)}, ${date.getUTCFullYear()}`;
  return `${day} ${date.toISOString().slice(-13, -5)}.${fraction} UTC`;
}

function protocols(subject: Subject): string[] {
  const family = familyOf(subject.packet.record.pdu);
  const carriers = headersIn(subject).map(({ protocol }) => protocol);
  if (subject.traffic) return [carriers.join(':')];
  return [[...carriers, 'isis', ...(family ? [`isis.${family}`] : [])].join(':')];
}

export function frameFields(): FilterField[] {
  return [
    {
      ...field('frame', 'bytes', 'The frame, with passwords masked', ({ packet }) => [frameHex(packet)]),
      needs: SECRET_HOLDERS,
    },
    field('frame.number', 'integer', 'Frame number', ({ packet }) => [packet.frame.number]),
    field('frame.len', 'integer', 'Length on the wire', ({ packet }) => [packet.frame.wireLength]),
    field('frame.cap_len', 'integer', 'Length captured', ({ packet }) => [packet.frame.bytes.length]),
    field('frame.encap_type', 'integer', 'Link type, as Wireshark numbers it', ({ packet }) => [
      ENCAPSULATIONS[packet.frame.linkType],
    ]),
    field('frame.protocols', 'string', 'The protocols, outermost first', protocols),
    field('frame.interface_id', 'integer', 'pcapng interface', ({ packet }) => [packet.frame.port?.id]),
    field(
      'frame.interface_name',
      'string',
      'pcapng interface, by name',
      ({
        packet: {
          frame: { port },
        },
      }) => [port && (port.name ?? port.description ?? 'unknown')],
    ),
    field('frame.interface_description', 'string', 'pcapng interface, by description', ({ packet }) => [
      packet.frame.port?.description,
    ]),
    field('frame.comment', 'string', 'Comment on the packet', ({ packet }) => packet.frame.comments ?? []),
    field('pkt_comment', 'protocol', 'The packet has a comment', ({ packet }) => [
      packet.frame.comments && 'pkt_comment',
    ]),
    field('frame.packet_flags', 'hex32', 'pcapng flags', ({ packet }) => [packet.frame.flags]),
    field(
      'frame.packet_flags_direction',
      'hex32',
      'Inbound (1) or outbound (2)',
      ({
        packet: {
          frame: { flags },
        },
      }) => [flags === undefined ? undefined : flags & 3],
    ),
    { ...field('frame.time', 'time', 'Time, UTC', epoch), print: dateText },
    { ...field('frame.time_utc', 'time', 'Time, UTC', epoch), print: dateText },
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
    {
      ...field('frame.time_delta_displayed', 'time', 'Seconds since the last PDU shown', (subject) => [
        sinceLastShown(subject),
      ]),
    },
  ];
}
