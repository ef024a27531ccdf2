/** The outputs of `dissect`, behind one interface. */
import type { DecodeCache } from '../../dissectors/cache.js';
import type { HostnameTable } from '../../dissectors/core/ids.js';
import type { DecodeOptions } from '../../dissectors/core/options.js';
import { allNeeds, type Needs, type Subject } from '../filter/field.js';
import { UserError } from '../io/errors.js';
import type { Output } from '../io/output.js';
import { writeRecord } from '../render/data/json.js';
import { PacketView } from '../render/terminal/packet-view.js';
import type { Style } from '../render/terminal/style.js';
import type { DissectOptions } from './options.js';

export interface Printer {
  /** The TLVs that it prints, if not all. */
  needs?: Needs;
  /** How to decode a PDU of this type, if it wants rows. */
  decoding?(pduType: number): DecodeOptions;
  /** Set for the outputs that a person reads. They show hostnames, and end with a count. */
  view?: PacketView;
  begin?(): void;
  print(subject: Subject): void;
  flush?(): void;
  end?(): void;
}

export interface Canvas {
  out: Output;
  style: Style;
  decoding: DecodeOptions;
  hostnames: HostnameTable;
  cache: DecodeCache;
}

function jsonLines(out: Output): Printer {
  return {
    print({ packet }) {
      writeRecord(out, packet);
      out.newline();
    },
  };
}

function jsonArray(out: Output, writeItem: (subject: Subject) => void): Printer {
  let count = 0;
  return {
    print(subject) {
      out.write(count++ === 0 ? '[\n' : ',\n');
      writeItem(subject);
    },
    end() {
      out.line(count === 0 ? '[]' : '\n]');
    },
  };
}

async function chosenFields(
  out: Output,
  { field = [], fieldOption = [], outputFormat }: DissectOptions,
): Promise<Printer> {
  if (field.length === 0) throw new UserError('-T fields needs at least one -e FIELD');
  const { fieldFormatOf, fieldsOf } = await import('./filter-options.js');
  const { fieldPrinter, fieldsAsJson } = await import('../render/data/fields.js');
  const [fields, format] = [fieldsOf(field), fieldFormatOf(fieldOption)];
  const needs = allNeeds(fields.map((each) => each.needs));
  if (outputFormat === 'json')
    return { ...jsonArray(out, (subject) => out.write(fieldsAsJson(fields, subject))), needs };
  return {
    needs,
    begin() {
      if (format.bom) out.write('\ufeff');
      if (format.header) out.line(field.join(format.separator));
    },
    print: fieldPrinter(out, fields, format),
  };
}

const LSP_TYPES = [10, 18, 20];

async function text(
  { out, style, decoding, hostnames, cache }: Canvas,
  options: DissectOptions,
): Promise<Printer> {
  const { hexDump = false, showSecrets = false, open: only, timeFormat } = options;
  const timeOf = timeFormat ? (await import('../filter/time.js')).timeColumn : undefined;
  const detail = options.brief ? 'brief' : (options.verbose ?? only) ? 'verbose' : 'default';
  const view = new PacketView(out, style, hostnames, { detail, only, hexDump, showSecrets });
  const withRows: DecodeOptions = { ...decoding, hostnames, rows: detail === 'verbose' ? 'full' : 'folded' };
  return {
    view,
    decoding: (pduType) =>
      hexDump || detail === 'verbose' || (detail === 'default' && LSP_TYPES.includes(pduType))
        ? withRows
        : decoding,
    print(subject) {
      const { packet } = subject;
      const lacksRows = packet.rows.length === 0 && view.opens(packet.record);
      view.print(lacksRows ? cache.dissect(packet, withRows, packet.record.file) : packet, timeOf?.(subject));
    },
  };
}

export async function printerFor(canvas: Canvas, options: DissectOptions): Promise<Printer> {
  const { out } = canvas;
  if (options.q) return { needs: [], print: () => undefined };
  if (options.json) return jsonLines(out);
  if (options.field ?? options.outputFormat === 'fields') return chosenFields(out, options);
  if (options.outputFormat !== 'json') return text(canvas, options);
  return jsonArray(out, ({ packet }) => {
    writeRecord(out, packet);
  });
}
