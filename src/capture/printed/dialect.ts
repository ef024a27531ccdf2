/** What the reader has to know of one router's output. Lines are matched without their indentation. */
import type { UnknownPart } from '../../../dissectors/core/printed.js';
import type { Header, LspBuilder } from './lsp-builder.js';

/** The function gets the pattern's groups; one that took no part is empty. Without it, the line says nothing of use. */
export type LineRule = readonly [pattern: RegExp, read?: (lsp: LspBuilder, ...groups: string[]) => unknown];

export interface Dialect {
  name: string;
  /** The line above the LSPs of a level, with the groups `level` and, perhaps, `process`. */
  title: RegExp;
  /** A line that names the process in its first group, and perhaps the VRF in its second. */
  process?: RegExp;
  /** Reads what follows the LSP ID on an LSP's first line. */
  header(text: string): Header | undefined;
  /** For the lines between that and the TLVs, if there are any. Those that fit no rule are passed over. */
  preamble?: readonly LineRule[];
  lines: readonly LineRule[];
  /** The line after the LSPs of a level, with their number in its first group. */
  total?: RegExp;
  /** Neighbors are printed by system ID, though their names are known. */
  numericNeighbors?: true;
  /** The parts that this output may hide, given those that it was seen to print and the command, if that is there. */
  unknown(shown: ReadonlySet<UnknownPart>, command: string): UnknownPart[];
  /** What to run for the database, and for the table of hostnames. */
  command: string;
  hostnameCommand: string;
}

export function unlessShown(shown: ReadonlySet<UnknownPart>, ...parts: UnknownPart[]): UnknownPart[] {
  return parts.filter((part) => !shown.has(part));
}

/** From the three digits of `ATT/P/OL`. */
export function headerBits(attached: string, partition: string, overload: string): number {
  return (attached === '0' ? 0 : 0x08) | (partition === '0' ? 0 : 0x80) | (overload === '0' ? 0 : 0x04);
}
