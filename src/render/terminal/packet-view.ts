/** PDUs for a person to read: the default view, `-V`, `-x` and `--brief`. */
import type { Repeat } from '../../../dissectors/cache.js';
import type { Hostnames } from '../../../dissectors/core/ids.js';
import { lacks } from '../../../dissectors/core/printed.js';
import type { Severity } from '../../../dissectors/core/record.js';
import type { Row } from '../../../dissectors/core/rows.js';
import { decimalText } from '../../../dissectors/core/text.js';
import type { Frame, LinkInfo } from '../../../dissectors/link/frame.js';
import type { Dissection } from '../../../dissectors/pdu/dissect.js';
import { clockText, entryCountOf, headlineOf } from '../../../dissectors/pdu/headline.js';
import type { PduRecord } from '../../../dissectors/pdu/record.js';
import type { Output } from '../../io/output.js';
import { putSnippet, type Snippet, snippet } from '../../io/snippet.js';
import { distinct } from '../../util/collections.js';
import { printable } from '../../util/escape.js';
import { FieldTable } from './field-table.js';
import { printHexDump } from './hex-dump.js';
import { printFields } from './printed-fields.js';
import { MOST_BYTES, putPrintable } from './put-text.js';
import { type Colour, hanging, PLAIN, type Style } from './style.js';

export interface ViewOptions {
  detail: 'brief' | 'default' | 'verbose';
  /** With `verbose`, the only kinds of PDU to open. */
  only?: readonly string[];
  hexDump: boolean;
  showSecrets: boolean;
}

/** More than a file's name and a time can take. */
const COLUMNS = 2 ** 16;
const HIGHLIGHT_LABEL = 17;
/** Leaves the narrowest view room for a full IPv6 prefix. */
const NARROW_HIGHLIGHT_LABEL = 15;

export function linkText(link: LinkInfo): string {
  const parts = [
    link.interface === undefined ? link.type : `${link.type} on ${link.interface}`,
    ...link.tunnels.map(({ type, id }) => (id === undefined ? type : `${type} ${id}`)),
    ...link.vlans.map((id) => `VLAN ${id}`),
  ];
  if (link.source)
    parts.push(link.destination ? `${link.source} > ${link.destination}` : `from ${link.source}`);
  return parts.join(', ');
}

/** A TLV's label without its type code. */
function nameOf({ kind, label }: Row): string {
  return kind === 'tlv' ? label.slice(0, label.lastIndexOf(' ')) : label;
}

function problemsOf({ diagnostics }: PduRecord): string[] {
  return distinct(
    diagnostics.filter((each) => each.severity !== 'note').map((each) => `${each.severity} ${each.rule}`),
  );
}

export class PacketView {
  private readonly table: FieldTable;
  /** The start of a highlight's line, by the label of its row. */
  private readonly leads = new Map<string, Snippet>();
  /** Whether a blank line, or nothing yet, was printed last. */
  separated = true;
  private readonly wraps: boolean;

  constructor(
    private readonly out: Output,
    private readonly style: Style,
    private readonly hostnames: Hostnames,
    private readonly options: ViewOptions,
  ) {
    this.table = new FieldTable(out, style);
    this.wraps = options.detail !== 'brief' && style.width < Infinity;
  }

  /** Whether the PDU gets a table, and so needs rows. Hellos and SNPs open when something is wrong in them. */
  opens(record: PduRecord): boolean {
    const { detail, only } = this.options;
    if (detail !== 'default') return detail === 'verbose' && (only?.includes(record.pdu) ?? true);
    return (
      record.pdu === 'lsp' ||
      record.pdu === 'fs-lsp' ||
      record.diagnostics.some((each) => each.severity === 'error')
    );
  }

  print(
    { record, rows, bytes, secrets, frame, repeat }: Dissection & { frame?: Frame; repeat?: Repeat },
    time = clockText(record.time),
  ): void {
    const { out, style, options } = this;
    const opens = this.opens(record);
    const spaced = opens || options.hexDump;
    if (spaced && !this.separated) out.newline();
    this.separated = spaced;
    const column = this.printPlace(record, opens, time);
    if (repeat?.varies === 'nothing' || (repeat?.varies === 'entries' && entryCountOf(record) !== 1)) {
      const stamp = (this.hostnames.version ?? NaN) * COLUMNS + (this.wraps ? column : 0);
      repeat.print(out, 'headline', stamp, () => this.printHeadline(record, opens, column));
    } else {
      this.printHeadline(record, opens, column, frame?.comments);
    }
    const hidden = options.showSecrets ? [] : secrets;
    const text = lacks(record, 'bytes') ? frame?.text : undefined;
    if (opens) {
      if (options.detail === 'verbose') out.write(this.aside('Link', linkText(record.link), String));
      if (frame?.fragments ?? frame?.comments) this.printNotes(frame);
      if (repeat) repeat.print(out, 'highlights', 0, () => this.printHighlights(rows));
      else this.printHighlights(rows);
      if (text) printFields(out, style, text, rows, record.diagnostics);
      else this.table.print(rows, bytes, hidden, record.diagnostics, repeat);
    }
    if (options.hexDump && !text) {
      if (opens) out.newline();
      printHexDump(out, style, bytes, rows, hidden);
    }
    if (spaced) out.newline();
  }

  /** Starts the headline with the frame and its time. Returns the column after them. */
  private printPlace({ frame, file, printed }: PduRecord, opens: boolean, time: string): number {
    const { out } = this;
    const { palette, width } = this.style;
    const number = decimalText(frame);
    const plain =
      this.options.detail === 'brief' ? number.padStart(4) : `${printed ? 'Line' : 'Frame'} ${number}`;
    const place = file === undefined ? plain : `${printable(file)}:${number}`;
    out.writeShort((opens ? palette.bold : palette.dim)(place));
    if (!time) return place.length;
    const breaks = this.wraps && place.length + 2 + time.length > width;
    out.writeShort(breaks ? '\n  ' : '  ');
    out.writeShort(palette.dim(time));
    return (breaks ? 0 : place.length) + 2 + time.length;
  }

  private printHeadline(
    record: PduRecord,
    opens: boolean,
    column: number,
    comments?: readonly string[],
  ): void {
    const { palette, width } = this.style;
    const brief = this.options.detail === 'brief';
    const roomy = !brief && width >= 100;
    const { title, subject, details } = headlineOf(record, this.hostnames);
    let line = '';
    const add = (text: string, paint: Colour): void => {
      if (!text) return;
      const breaks = this.wraps && column + 2 + text.length > width;
      column = (breaks ? 0 : column) + 2 + text.length;
      line += (breaks ? '\n  ' : '  ') + paint(text);
    };
    add(title, opens ? palette.bold : PLAIN.bold);
    add(printable(subject), opens ? palette.key : palette.bold);
    for (const text of details)
      if (roomy || text !== 'checksum good')
        add(printable(text), text === 'checksum bad' ? palette.error : PLAIN.bold);
    if (!opens && record.diagnostics.length > 0)
      for (const text of problemsOf(record)) add(`[${text}]`, palette[text.split(' ')[0] as Severity]);
    if (comments && !opens) {
      const text = printable(`# ${comments.join('; ').replace(/\s+/g, ' ').trim()}`);
      line +=
        brief || column + 2 + text.length <= width
          ? `  ${palette.note(text)}`
          : `\n${hanging('  ', 2, text, width, palette.note)}`;
    }
    this.out.line(line);
  }

  private printNotes({ fragments, comments = [] }: Frame): void {
    const { out, style } = this;
    if (fragments) out.write(this.aside('IP fragments', `frames ${fragments.join(', ')}`, String));
    for (const comment of comments) {
      for (const [i, line] of comment.trimEnd().split(/\r?\n/).filter(Boolean).entries())
        out.write(this.aside(i === 0 ? 'Comment' : '', line, style.palette.note));
    }
  }

  private printHighlights(rows: readonly Row[]): void {
    for (let rank = 1, last = 1; rank <= last; rank++) {
      for (let i = 0; i < rows.length; i++) {
        if (rows[i].highlight === rank) this.printHighlight(rows[i]);
        else last = Math.max(last, rows[i].highlight);
      }
    }
  }

  private printHighlight(row: Row): void {
    const { out, style } = this;
    const { label, value } = row;
    if (style.width < Infinity || style.palette !== PLAIN) {
      out.write(this.aside(nameOf(row), value, style.palette.good));
      return;
    }
    let lead = this.leads.get(label);
    if (!lead) this.leads.set(label, (lead = snippet(this.leadOf(nameOf(row)))));
    out.reserve(lead.size + 8 + MOST_BYTES * value.length);
    out.at = putPrintable(out.buffer, putSnippet(out.view, out.at, lead), value);
    out.newline();
  }

  private leadOf(label: string): string {
    return `  ${label} `.padEnd(2 + (this.style.width < 76 ? NARROW_HIGHLIGHT_LABEL : HIGHLIGHT_LABEL));
  }

  private aside(label: string, value: string, paint: (text: string) => string): string {
    const lead = this.leadOf(label);
    return `${hanging(lead, lead.length, printable(value), this.style.width, paint)}\n`;
  }
}
