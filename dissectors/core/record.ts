/** The parts that every record shares. Their keys are the JSON output's keys. */

export type Severity = 'error' | 'warning' | 'note';

export interface Diagnostic {
  rule: string;
  severity: Severity;
  message: string;
  frame: number;
  /** From the PDU's first byte. */
  offset: number;
  reference: string;
}

export interface Tlv {
  type: number;
  name: string;
  /** Of the type octet, from the PDU's first byte. */
  offset: number;
  length: number;
  /** The draft whose meaning was used in place of IANA's. */
  draft?: string;
  /** Decoding stopped early; only the fields before the damage are present. */
  malformed?: true;
  /** The captured bytes end inside this TLV. */
  truncated?: true;
  /** Well formed, but its specification tells receivers to disregard it. */
  ignored?: true;
  /** In hex, the bytes after the point where decoding stopped. */
  undecoded?: string;
}

/** A record while it is being filled, or while generic code walks it. */
export type Values = Record<string, unknown>;

export function isUsable(tlv: Tlv): boolean {
  return !(tlv.malformed ?? tlv.truncated ?? tlv.ignored);
}
