import type { Dialect } from '../dialect.js';
import { ios, iosXr } from './cisco.js';
import { eos } from './eos.js';
import { frr } from './frr.js';
import { junos } from './junos.js';

/** An LSP with no title above it is read by the first that knows its header. */
export const DIALECTS: readonly Dialect[] = [frr, ios, iosXr, junos, eos];
