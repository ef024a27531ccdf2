import type { Hostnames } from './ids.js';

export type Verdict = 'good' | 'bad' | 'unverified';

/** The password or digest of an authentication TLV, and where it lies in its PDU. */
export interface Credential {
  scheme: 'cleartext' | 'hmac-md5' | 'hmac-sha';
  pdu: Uint8Array;
  offset: number;
  length: number;
  isLsp: boolean;
}

/** A draft's use of a type code. */
export interface Claim {
  /** The index among its registry's drafts. */
  draft: number;
  /** Taken without a trial, so that damage is reported against the draft's layout. */
  forced: boolean;
}

/** By registry index, then by type code. `createDialect` makes one. */
export type Dialect = readonly (readonly (Claim | undefined)[] | undefined)[];

export interface DecodeOptions {
  /** Which reading of colliding code points to take. Without it, IANA's unless only a draft's fits. */
  dialect?: Dialect;
  /** Build the field tree: `folded` puts simple TLVs on one row, `full` gives every field its own. */
  rows?: 'folded' | 'full';
  /** Names to show beside system IDs in rows. */
  hostnames?: Hostnames;
  showSecrets?: boolean;
  /** Leave `time` null, for a caller that shows it for few PDUs. */
  untimed?: true;
  /** From `withContainers`: skip all other TLVs. The record's diagnostics and `ignored` marks are then meaningless. */
  only?: ReadonlySet<object>;
  /** Checks a password or digest against the user's keys. */
  verify?: (credential: Credential) => Verdict;
  /** Stands in for computing the checksum, for a PDU whose password has been blanked since. */
  checksumStatus?: Verdict;
}
