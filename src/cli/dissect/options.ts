import type { FrameRange } from '../../filter/selection.js';
import type { CommonOptions } from '../options.js';

export interface DissectOptions extends CommonOptions {
  displayFilter?: string;
  frame?: FrameRange[];
  pdu?: string[];
  level?: number;
  unique?: true;
  count?: number;
  verbose?: true;
  hexDump?: true;
  brief?: true;
  outputFormat?: 'text' | 'json' | 'fields';
  field?: string[];
  fieldOption?: string[];
  write?: string;
  fileFormat?: 'pcap' | 'pcapng';
}
