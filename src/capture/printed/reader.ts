/** Finds the databases and hostname tables in a text, line by line, and passes over everything else. */
import { counted } from '../../../dissectors/core/text.js';
import type { Dialect } from './dialect.js';
import { DIALECTS } from './dialects/index.js';
import { type NamedSystem, TABLE_HEADING, tableRow } from './hostname-table.js';
import type { Header } from './lsp-builder.js';
import { OpenLsp } from './open-lsp.js';
import { cleanLine, ELISION, type Line, NOISE, promptIn } from './pasted.js';
import { refusalIn, summaryFault } from './refused.js';
import { StateReader } from './sros.js';
import type { Output, PrintedText, Section, TextWarning } from './text.js';
import { SYSTEM_ID } from './values.js';

/** EOS marks an LSP before its ID, and the others after it. IOS goes on in the next line after a long one. */
const LSP_ID = /^(?:[UH*] +){0,2}(\S+)\.([0-9a-f]{2}-[0-9a-f]{2})(?![\w-])[\s*\\]*(.*)/i;
const COLUMNS = /^LSP ?ID\s+(?:PduLen|LSP Seq|Seq)/;
/** No line of a database is longer, but for those of SR OS. */
const LONGEST_LINE = 1024;
const QUOTED = 60;

function isPossible({ sequence, checksum, lifetime }: Header): boolean {
  return sequence <= 0xffffffff && checksum >= 0 && lifetime <= 0xffff;
}

function ownersIn({ lsps }: Section): number {
  return new Set(lsps.map(({ name }) => name)).size;
}

export class PrintedReader {
  private readonly sections: Section[] = [];
  private readonly table: NamedSystem[] = [];
  private readonly warnings: TextWarning[] = [];
  private readonly state = new StateReader();
  private number = 0;
  private output: Output = { host: '', command: '', shown: new Set() };
  private outputStart = 0;
  private process: string | undefined;
  private section: (Section & { dialect: Dialect }) | undefined;
  private hasBodies = false;
  private lsp: OpenLsp | undefined;
  private inTable = false;
  /** An LSP ID whose line goes on in the next. */
  private wrapped: Line | undefined;
  /** Lines at the left margin that were not understood. They are another command's, unless the database goes on. */
  private strays: [Line, number][] = [];
  private unread: { count: number; line: number; text: string } | undefined;
  private refusal: string | undefined;
  private summary: string | undefined;
  private isPaged = false;

  /** Whether the text so far is a router's output about its database. */
  get isRecognized(): boolean {
    const found = this.sections.length + this.state.sections.length + this.table.length;
    return found > 0 || Boolean(this.section ?? this.refusal ?? this.summary ?? this.state.cutAt);
  }

  read(raw: string): void {
    this.number++;
    if (raw.length > LONGEST_LINE) {
      this.state.read(raw, this.number, this.output);
      raw = raw.slice(0, LONGEST_LINE);
      this.refusal ??= refusalIn(raw);
      if (!this.lsp) return;
    }
    const line = cleanLine(raw);
    if (line.paged || line.text) this.isPaged = !line.text;
    if (!line.text) return;
    const { wrapped } = this;
    this.wrapped = undefined;
    if (wrapped && this.startsLsp({ ...wrapped, text: `${wrapped.text} ${line.text}` }, this.number - 1))
      return;
    if (this.startsLsp(line, this.number)) return;
    if (this.strays.length === 0 && this.lsp?.read(line, this.number)) {
      if (this.lsp.builder.isEnded) this.endLsp();
      else if (!this.lsp.builder.inTlvs) this.readAround(line);
      return;
    }
    if (this.readAround(line) || NOISE.test(line.text)) return;
    if (this.lsp) return this.passOver(this.lsp, line);
    if (!this.refusal && !this.section?.lsps.length) this.refusal = refusalIn(line.text);
    this.state.read(line.text, this.number, this.output);
  }

  /**
   * `isOpenEnded`: the last line has no line break. Returns undefined for a text that is no router's output, and the
   * reason if it is of no use.
   */
  end(isOpenEnded: boolean): PrintedText | string | undefined {
    if (!this.isRecognized) return undefined;
    const { lsp, section, unread, number } = this;
    const endsBadly = unread?.count === 1 && unread.line === number;
    const endsEarly =
      Boolean(section?.dialect.total ?? section?.dialect.preamble) ||
      endsBadly ||
      this.strays.at(-1)?.[1] === number;
    this.endSection(
      this.isPaged ||
        Boolean(this.wrapped) ||
        (isOpenEnded && lsp !== undefined && endsEarly && !this.strays.slice(1).length),
    );

    const { table, warnings, state } = this;
    const sections = [...this.sections, ...state.sections];
    if (state.cutAt) this.warnOfCut(state.cutAt, 'a PDU is cut short, and left out');
    if (sections.length === 0) {
      const fault = this.refusal ?? this.summary;
      if (fault ?? table.length === 0) return fault ?? 'is a printed IS-IS database without a whole LSP';
    }
    if (this.unread) {
      const { count, line, text } = this.unread;
      const which =
        count === 1 ? 'one line was not understood' : `${count} lines were not understood, the first`;
      warnings.push({ kind: 'unread', line, message: `${which}: "${text}"` });
    }
    return { sections, table, warnings, openLine: isOpenEnded && lsp ? number : undefined };
  }

  private startsLsp(line: Line, number: number): boolean {
    const match = line.text.includes('-') && LSP_ID.exec(line.text);
    if (!match) return false;
    const [, name, suffix, rest] = match;
    if (!rest) this.wrapped = line;
    const current = this.section?.dialect;
    for (const dialect of rest ? [...(current ? [current] : []), ...DIALECTS] : []) {
      const header = dialect.header(rest);
      if (!header || !isPossible(header)) continue;
      this.countStrays();
      if (dialect !== current) this.startSection(dialect, undefined);
      this.endLsp();
      if (this.section) this.section.process ??= this.process;
      const id = SYSTEM_ID.test(name) ? name.toLowerCase() : name;
      this.lsp = new OpenLsp(
        dialect,
        id,
        suffix.toLowerCase(),
        header,
        number,
        line.indent,
        this.output.shown,
      );
      return true;
    }
    // The lines below a header that cannot be read must not go to the LSP above it.
    if (rest && this.lsp) {
      this.endLsp();
      this.count(line.text, number);
    }
    return !rest;
  }

  /** Prompts, titles, totals and hostname tables. */
  private readAround({ text }: Line): boolean {
    const prompt = promptIn(text);
    if (prompt) {
      this.endSection();
      for (const section of this.sections.slice(this.outputStart))
        section.isWhole ||= !section.dialect?.total && !this.warnings.length && ownersIn(section) > 1;
      this.outputStart = this.sections.length;
      this.output = { ...prompt, shown: new Set() };
      this.process = undefined;
      this.inTable = false;
      return true;
    }
    if (COLUMNS.test(text)) return refusalIn(text) === undefined;
    const total = this.section?.dialect.total?.exec(text);
    if (total) {
      this.countStrays();
      this.endSection(false, Number(total[1]));
      return true;
    }
    for (const dialect of DIALECTS) {
      const [title, process] = [dialect.title.exec(text)?.groups, dialect.process?.exec(text)];
      if (title) this.startSection(dialect, title.level === '1' ? 1 : 2, title.process);
      if (process) {
        if (this.lsp ?? this.section?.lsps.length) this.endSection();
        this.process = process
          .slice(1)
          .filter((name, i) => i === 0 || !/^(?:default|master)$/.test(name))
          .join(' in ');
      }
      if (title ?? process) return true;
    }
    return this.readTable(text);
  }

  private readTable(text: string): boolean {
    const process = /^IS-IS (\S+) hostnames/.exec(text)?.[1];
    if (process ?? TABLE_HEADING.test(text)) {
      this.endSection();
      this.process = process ?? /\((\S+)\)$/.exec(text)?.[1] ?? this.process;
      return (this.inTable = true);
    }
    const row = this.inTable && tableRow(text);
    if (row) this.table.push({ ...row, process: this.process });
    return Boolean(row);
  }

  private passOver(lsp: OpenLsp, line: Line): void {
    if (ELISION.test(line.text)) {
      lsp.cut();
      this.warnOfCut(this.number, 'lines are left out here');
    } else if (this.strays.length > 0 || (lsp.isIndented && line.indent <= lsp.indent)) {
      this.strays.push([line, this.number]);
      // A line that a terminal has wrapped, or a remark: the LSP goes on.
      if (this.strays.length <= 3 && line.indent > lsp.indent) this.resume(lsp, line);
    } else {
      lsp.passOver(line);
      this.count(line.text, this.number);
    }
  }

  private resume(lsp: OpenLsp, line: Line): void {
    const before = this.strays.slice(0, -1);
    for (const [stray] of before) lsp.passOver(stray);
    if (!lsp.read(line, this.number)) return;
    for (const [{ text }, number] of before) this.count(text, number);
    this.strays = [];
  }

  private countStrays(): void {
    for (const [line, number] of this.strays.splice(0)) {
      this.lsp?.passOver(line);
      this.count(line.text, number);
    }
  }

  private count(text: string, line: number): void {
    const quoted = /pass|key|secret|auth/i.test(text) ? `${text.split(/[\s:]/)[0]} ...` : text;
    this.unread ??= {
      count: 0,
      line,
      text: quoted.length > QUOTED ? `${quoted.slice(0, QUOTED)} ...` : quoted,
    };
    this.unread.count++;
  }

  private warnOfCut(line: number, message: string): void {
    if (!this.warnings.some((each) => each.message === message))
      this.warnings.push({ kind: 'cut', line, message });
  }

  private startSection(dialect: Dialect, level: 1 | 2 | undefined, process?: string): void {
    this.endSection();
    this.inTable = false;
    this.section = {
      dialect,
      format: dialect.name,
      output: this.output,
      level,
      process,
      lsps: [],
      isWhole: false,
    };
  }

  private endLsp(): void {
    const { lsp, section } = this;
    this.lsp = undefined;
    this.strays = [];
    if (!lsp || !section) return;
    const { header, inTlvs } = lsp.builder;
    this.hasBodies ||= lsp.hasBody;
    // Without its TLVs, the LSP would read as one that advertises nothing.
    if (!inTlvs && header.lifetime > 0 && !lsp.builder.isEnded) {
      if (this.hasBodies) this.warnOfCut(lsp.line, 'an LSP ends before its TLVs, and is left out');
      else this.summary ??= summaryFault(section.dialect);
      return;
    }
    const level = header.level ?? section.level;
    if (!level)
      this.warnOfCut(lsp.line, 'the title with the level is missing, so the LSPs are taken as level 2');
    section.lsps.push(
      lsp.finish(level ?? 2, (line) => this.count('(a value that is incomplete or too long)', line)),
    );
  }

  private endSection(isCut = false, total?: number): void {
    const { section, lsp, hasBodies: hadBodies } = this;
    if (!section) return;
    // A router prints no total after one LSP that was asked for.
    const lacksTotal = section.dialect.total !== undefined && total === undefined && ownersIn(section) > 1;
    const lacksEnd = lsp !== undefined && section.dialect.preamble !== undefined && lsp.hasBody;
    const endsEarly = (isCut || lacksTotal || lacksEnd) && (hadBodies || lsp?.hasBody === true);
    if (endsEarly) lsp?.cut();
    this.endLsp();
    const { length } = section.lsps;
    if (endsEarly)
      this.warnOfCut(
        lsp?.line ?? this.number,
        'the database is cut short, in or after the LSP that starts here',
      );
    else if (total !== undefined && total > length && this.hasBodies)
      this.warnOfCut(this.number, `the router counts ${counted(total, 'LSP')}, and the text has ${length}`);
    section.isWhole = total === length;
    if (this.hasBodies || (length > 0 && section.lsps.every(({ header }) => header.lifetime === 0)))
      this.sections.push(section);
    else if (length > 0) this.summary ??= summaryFault(section.dialect);
    this.section = undefined;
    this.hasBodies = false;
  }
}
