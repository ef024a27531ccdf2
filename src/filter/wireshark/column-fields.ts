/** The columns of Wireshark's packet list. */
import { truncated } from '../../../dissectors/core/generic-rules.js';
import { hexNumber, ipv4Text, ipv6Text, macText } from '../../../dissectors/core/text.js';
import type { PduRecord } from '../../../dissectors/pdu/record.js';
import type { FilterField, Subject } from '../field.js';
import { timeColumn } from '../time.js';
import { familyOf, field } from './alias.js';
import { headersIn, macName } from './carrier-fields.js';
import { PDU_TYPE_NAMES } from './value-names.js';

type Addresses = [source?: string, destination?: string];

/** Those of the innermost header that has any. */
function addressesOf(subject: Subject): Addresses {
  const { bytes, senderAt } = subject.packet.path;
  const mac = (at: number): string => macName(macText(bytes, at), subject);
  let found: Addresses = [];
  for (const { protocol, at } of headersIn(subject)) {
    if (protocol === 'eth') found = [mac(at + 6), mac(at)];
    else if (protocol === 'ip') found = [ipv4Text(bytes, at + 12), ipv4Text(bytes, at + 16)];
    else if (protocol === 'ipv6') found = [ipv6Text(bytes, at + 8), ipv6Text(bytes, at + 24)];
    else if (protocol === 'sll' && senderAt >= 0) found = [mac(senderAt)];
    else if (found.length === 0 && ['chdlc', 'ppp', 'null'].includes(protocol)) found = ['N/A', 'N/A'];
  }
  return found;
}

function detailsOf(record: PduRecord): string {
  if (record.partial) return '';
  switch (record.pdu) {
    case 'lan-hello':
    case 'p2p-hello':
      return `, System-ID: ${record.sourceId}`;
    case 'lsp': {
      const { lspId, sequence, lifetime, checksum } = record;
      const verdict = checksum.status === 'bad' ? ' [ISIS CHECKSUM INCORRECT]' : '';
      return `, LSP-ID: ${lspId}, Sequence: ${hexNumber(sequence, 4)}, Lifetime: ${String(lifetime).padStart(5)}s${verdict}`;
    }
    case 'csnp':
      return `, Source-ID: ${record.sourceId}, Start LSP-ID: ${record.startLspId}, End LSP-ID: ${record.endLspId}`;
    case 'psnp':
      return `, Source-ID: ${record.sourceId}`;
    default:
      return '';
  }
}

function infoOf({ packet: { record }, traffic }: Subject): string {
  if (traffic) return traffic.segments.map(({ meaning }) => meaning).join('; ');
  const type = record.pduType ?? 0;
  const isCut = record.diagnostics.some(({ rule }) => rule === truncated.name);
  return (
    (PDU_TYPE_NAMES[type] ?? `Unknown (0x${type.toString(16)})`) +
    detailsOf(record) +
    (isCut ? '[Packet size limited during capture]' : '')
  );
}

/** Wireshark 4.2 gave each column a second name. */
function column(title: string, newer: string, text: (subject: Subject) => string | undefined): FilterField[] {
  return [title, newer].map((name) =>
    field(`_ws.col.${name}`, 'string', `Column: ${title}`, (subject) => [text(subject) ?? '']),
  );
}

export function columnFields(): FilterField[] {
  return [
    ...column('No.', 'number', ({ packet }) => String(packet.frame.number)),
    ...column('Time', 'cls_time', timeColumn),
    ...column('Source', 'def_src', (subject) => addressesOf(subject)[0]),
    ...column('Destination', 'def_dst', (subject) => addressesOf(subject)[1]),
    ...column('Protocol', 'protocol', ({ packet, traffic }) =>
      traffic
        ? traffic.mpls
          ? 'MPLS'
          : 'IPv6'
        : `ISIS ${familyOf(packet.record.pdu) ?? ''}`.trim().toUpperCase(),
    ),
    ...column('Length', 'packet_length', ({ packet }) => String(packet.frame.wireLength)),
    ...column('Info', 'info', infoOf),
  ];
}
