import { createDialect, type DialectName } from '../../dissectors/core/dialect.js';
import type { DecodeOptions } from '../../dissectors/core/options.js';
import { verifierFor } from './keys.js';

/** How to decode, as plain data. */
export interface DecodeSettings {
  /** As `--dialect`. */
  dialect?: DialectName;
  /** As `--codepoint`: `{ 'crh-prefix-sid': 40 }`. */
  codepoints?: Record<string, number>;
  /** As `--key`. */
  keys?: string[];
  showSecrets?: boolean;
}

export function decodingOf({ dialect, codepoints, keys = [], showSecrets }: DecodeSettings): DecodeOptions {
  return {
    dialect: (dialect ?? codepoints) ? createDialect(dialect, codepoints) : undefined,
    verify: verifierFor(keys),
    showSecrets,
  };
}
