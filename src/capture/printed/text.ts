/** What one text gives, before its names are joined to system IDs. */
import type { UnknownPart } from '../../../dissectors/core/printed.js';
import type { Dialect } from './dialect.js';
import type { NamedSystem } from './hostname-table.js';
import type { Header } from './lsp-builder.js';

/** What one command printed. */
export interface Output {
  /** From the prompt. */
  host: string;
  command: string;
  shown: Set<UnknownPart>;
}

/** The LSPs of one level and process. */
export interface Section {
  /** Undefined where the PDUs are printed whole. */
  dialect: Dialect | undefined;
  format: string;
  output: Output;
  level: 1 | 2 | undefined;
  process: string | undefined;
  lsps: PrintedLsp[];
  /** It ends with the number of its LSPs, and has that many. Where that is never printed, a prompt ends it. */
  isWhole: boolean;
}

export interface PrintedLsp {
  line: number;
  level: 1 | 2;
  /** The LSP ID's name or system ID, and the rest of it: `00-00`. */
  name: string;
  suffix: string;
  header: Header;
  hostname: string | undefined;
  /** The algorithm of each of its locators. */
  locators: number[];
  /** The PDU, with zeros where `references` have system IDs. */
  bytes: Uint8Array;
  references: readonly { at: number; name: string }[];
  lines: Uint32Array;
  unknown: UnknownPart[];
}

export interface TextWarning {
  kind: 'unread' | 'cut' | 'unjoined';
  line: number;
  message: string;
}

export interface PrintedText {
  sections: Section[];
  table: NamedSystem[];
  warnings: TextWarning[];
  /** The last line, if no line break ends it. Its last value may be cut. */
  openLine: number | undefined;
}
