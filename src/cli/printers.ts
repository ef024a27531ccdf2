/** The outputs of `dissect`, behind one interface. */
import type { DecodeOptions } from '../../dissectors/core/options.js';
import type { Severity } from '../../dissectors/core/record.js';
import { counted } from '../../dissectors/core/text.js';
import { dissectPacket } from '../../dissectors/packet.js';
import { learnHostname } from '../../dissectors/pdu/headline.js';
import type { PduRecord } from '../../dissectors/pdu/record.js';
import type { CaptureSet } from '../capture/capture-set.js';
import { pcapngWriter, pcapWriter } from '../capture/writer.js';
import type { Subject } from '../filter/field.js';
import { UserError } from '../io/errors.js';
import { FileOutput } from '../io/output.js';
import { writeJson } from '../render/json.js';
import { PacketView, type ViewOptions } from '../render/packet-view.js';
import { hanging } from '../render/style.js';
import { complain, toStandardError } from './console.js';
import type { Session } from './session.js';

export interface Printer {
  /** How to decode a PDU of this type for printing. */
  decoding?(pduType: number): DecodeOptions;
  /** Sees every PDU, also those that are not selected. */
  observe?(record: PduRecord): void;
  print(subject: Subject): void;
  flush?(): void;
  end?(captures: CaptureSet): void;
}

export function jsonLines({ out }: Session): Printer {
  return {
    print({ packet }) {
      writeJson(out, packet.record);
      out.newline();
    },
  };
}

export function jsonArray({ out }: Session): Printer {
  let count = 0;
  return {
    print({ packet }) {
      out.write(count++ === 0 ? '[\n' : ',\n');
      writeJson(out, packet.record);
    },
    end() {
      out.line(count === 0 ? '[]' : '\n]');
    },
  };
}

export function captureFile(session: Session, path: string, format: 'pcap' | 'pcapng'): Printer {
  if (path === '-' && session.terminal)
    throw new UserError('-w -: a capture will not be written to a terminal');
  const out = path === '-' ? session.out : session.createFile(path);
  const writer = (format === 'pcap' ? pcapWriter : pcapngWriter)(out.bytes.bind(out));
  let [frames, passwords] = [0, 0];
  return {
    print({ packet }) {
      writer.add(packet.frame);
      frames++;
      if (packet.secrets.length > 0) passwords++;
    },
    flush() {
      if (frames > 0) out.flush();
    },
    end() {
      // An input that could not be read must not cost the file that is already there.
      if (frames === 0 && session.failed) {
        out.at = 0;
        return;
      }
      writer.end();
      if (out instanceof FileOutput) out.close();
      if (passwords > 0 && !session.options.showSecrets)
        complain(
          `${path}: frames are copied as they are, so a cleartext password is in ${counted(passwords, 'frame')}`,
        );
    },
  };
}

function closingLine(captures: CaptureSet, shown: number, problems: Record<Severity, number>): string {
  const [frames, pdus, other] = [captures.count('frames'), captures.count('pdus'), captures.count('other')];
  const skipped = frames - pdus - other;
  const parts = [counted(pdus, 'IS-IS PDU') + (shown < pdus ? ` (${shown} shown)` : ''), `${other} other`];
  if (skipped > 0) parts.push(`${skipped} skipped`);
  return `${counted(frames, 'frame')} read: ${parts.join(', ')}. ${counted(problems.error, 'error')}, ${counted(problems.warning, 'warning')}.`;
}

const LSP_TYPES = [10, 18, 20];

/** With `selective`, most PDUs may not be shown, so rows are built only for those that are. */
export function text(session: Session, options: ViewOptions, selective: boolean): Printer {
  const { out, style, decoding } = session;
  const hostnames = new Map<string, string>();
  const view = new PacketView(out, style, hostnames, options);
  const withRows: DecodeOptions = {
    ...decoding,
    hostnames,
    rows: options.detail === 'verbose' ? 'full' : 'folded',
  };
  const problems = { error: 0, warning: 0, note: 0 };
  let shown = 0;
  return {
    decoding(pduType) {
      const opens =
        options.detail === 'verbose' || (options.detail === 'default' && LSP_TYPES.includes(pduType));
      return opens && !selective ? withRows : decoding;
    },
    observe(record) {
      if (!session.options.numeric) learnHostname(hostnames, record);
    },
    print({ packet }) {
      const { record, rows } = packet;
      const lacksRows = rows.length === 0 && (options.hexDump || view.opens(record));
      view.print(lacksRows ? dissectPacket(packet, withRows, record.file) : packet);
      shown++;
      for (const { severity } of record.diagnostics) problems[severity]++;
    },
    end(captures) {
      if (session.failed && captures.count('pdus') === 0) return;
      const line = hanging('', 0, closingLine(captures, shown, problems), style.width);
      if (options.detail === 'brief') {
        // Standard output keeps to one line per PDU, for wc and awk.
        out.flush();
        if (!out.closed) toStandardError(line);
      } else {
        view.end();
        out.line(problems.error > 0 ? style.palette.error(line) : line);
      }
    },
  };
}
