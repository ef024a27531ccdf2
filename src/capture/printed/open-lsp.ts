/** One LSP while its lines are read: applies a dialect's rules, and makes the PDU. */
import type { UnknownPart } from '../../../dissectors/core/printed.js';
import { LSP_HEADER_LENGTH } from '../../../dissectors/pdu/headers.js';
import type { Dialect, LineRule } from './dialect.js';
import { Encoder } from './encode.js';
import { type Header, LspBuilder } from './lsp-builder.js';
import type { Line } from './pasted.js';
import type { PrintedLsp } from './text.js';
import { ANY_CONTENT, hiddenBy, startsEntry } from './unread.js';
import { hexOctets, uint, UNREADABLE } from './values.js';

const LONGEST_PDU = 0xffff;
const PURGE_ORIGINATOR = 13;

function apply(rules: readonly LineRule[], lsp: LspBuilder, text: string): boolean {
  for (const [pattern, read] of rules) {
    const match = pattern.exec(text);
    if (!match) continue;
    try {
      read?.(lsp, ...match.slice(1).map((group: string | undefined) => group ?? ''));
      return true;
    } catch (error) {
      if (error !== UNREADABLE) throw error;
    }
  }
  return false;
}

export class OpenLsp {
  readonly builder: LspBuilder;
  /** Whether its lines stand further right than its header. */
  isIndented = false;
  hasBody = false;
  /** Lines that are indented by more belong to one that was not understood. */
  private unreadIndent = Infinity;

  constructor(
    private readonly dialect: Dialect,
    private readonly name: string,
    private readonly suffix: string,
    header: Header,
    readonly line: number,
    readonly indent: number,
    shown: Set<UnknownPart>,
  ) {
    this.builder = new LspBuilder(header, shown);
    this.builder.inTlvs = !dialect.preamble;
  }

  /** Returns whether the line was understood. */
  read({ text, indent, paged }: Line, number: number): boolean {
    const { builder, dialect } = this;
    builder.line = number;
    builder.indent = indent;
    if (!builder.inTlvs) {
      apply(dialect.preamble ?? [], builder, text);
      this.hasBody = builder.inTlvs;
      return true;
    }
    if (indent > this.unreadIndent && !paged) return false;
    this.unreadIndent = Infinity;
    if (!apply(dialect.lines, builder, text)) return false;
    this.hasBody = true;
    this.isIndented ||= indent > this.indent && !paged;
    return true;
  }

  passOver({ text, indent }: Line): void {
    const { builder } = this;
    for (const part of hiddenBy(text)) builder.unknown.add(part);
    if (this.isIndented && indent > this.indent) {
      builder.close(indent);
      this.unreadIndent = Math.min(this.unreadIndent, indent);
    } else if (startsEntry(text)) {
      builder.close();
    }
  }

  /** Lines of it are lost. */
  cut(): void {
    this.builder.close();
    for (const part of ANY_CONTENT) this.builder.unknown.add(part);
  }

  /** `onDropped` gets the lines that no PDU can hold. */
  finish(level: 1 | 2, onDropped: (line: number) => void): PrintedLsp {
    const { builder, name, suffix, line } = this;
    const { header, unknown } = builder;
    const isPurge = header.lifetime === 0;
    if (header.checksum > 0xffff) unknown.add('checksum');
    const encoder = new Encoder();
    encoder.put([0x83, LSP_HEADER_LENGTH, 1, 0, level === 1 ? 18 : 20, 1, 0, 0]);
    encoder.put([0, 0, ...uint(header.lifetime, 2)]);
    encoder.put([0, 0, 0, 0, 0, 0, ...hexOctets(suffix.replace('-', '')), ...uint(header.sequence, 4)]);
    encoder.put([...uint(unknown.has('checksum') ? 0 : header.checksum, 2), header.bits]);
    // A router may still print what an LSP said before it was purged.
    const tlvs = builder.tlvs.filter(
      ({ type, kind }) => kind !== 'srlg' && isPurge === (type === PURGE_ORIGINATOR),
    );
    encoder.putTlvs(tlvs);
    const { octets, dropped } = encoder;
    if (octets.length > LONGEST_PDU) {
      dropped.push(line);
      octets.length = LSP_HEADER_LENGTH;
    }
    if (dropped.length > 0) this.cut();
    dropped.forEach(onDropped);
    if (builder.tlvs.some(({ kind }) => kind === 'srlg')) unknown.add('srlgs');
    octets.splice(8, 2, ...uint(octets.length, 2));
    return {
      line,
      level,
      name,
      suffix,
      header,
      hostname: isPurge ? undefined : builder.hostname,
      locators: tlvs.flatMap(({ kind, body }) => (kind === 'locator' ? Number(body[5]) : [])),
      bytes: Uint8Array.from(octets),
      references: encoder.references.filter(({ at }) => at < octets.length),
      lines: Uint32Array.from(encoder.lines),
      unknown: [...unknown],
    };
  }
}
