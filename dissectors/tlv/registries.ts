/** The code spaces that several families share. A space that one family owns is declared in its file. */
import type { PduClass } from '../core/reader.js';
import { Registry } from '../core/registry.js';

export const topLevel = new Registry('Top-level TLVs');
export const neighborSubTlvs = new Registry('Sub-TLVs of neighbors (22, 23, 25, 141, 222, 223)');
export const prefixSubTlvs = new Registry(
  'Sub-TLVs of prefixes and locators (27, 126, 127, 135, 235, 236, 237)',
);
export const capabilitySubTlvs = new Registry('Sub-TLVs of Router Capability (242)');
export const aslaSubTlvs = new Registry('Sub-sub-TLVs of Application-Specific Link Attributes');
export const srlgSubTlvs = new Registry('Sub-TLVs of Application-Specific SRLG (238)');
export const reverseMetricSubTlvs = new Registry('Sub-TLVs of Reverse Metric (16)');
export const portCapabilitySubTlvs = new Registry('Sub-TLVs of MT Port Capability (143)');
export const mtCapabilitySubTlvs = new Registry('Sub-TLVs of MT Capability (144)');
export const treeSubTlvs = new Registry('Sub-TLVs of an explicit tree (144/21)');
export const hopSubTlvs = new Registry('Sub-TLVs of a hop in an explicit tree (144/22)');

/** For `pdus`. */
export const LSP: readonly PduClass[] = ['lsp'];
export const HELLO: readonly PduClass[] = ['hello'];
export const HELLO_OR_LSP: readonly PduClass[] = ['hello', 'lsp'];
export const HELLO_OR_SNP: readonly PduClass[] = ['hello', 'snp'];
export const ANY_PDU: readonly PduClass[] = ['hello', 'lsp', 'snp', 'purge'];

/** For `parents`. */
export const NOT_IN_BUNDLES = [22, 23, 141, 222, 223];
export const IS_NEIGHBORS = [22, 23, 222, 223];
export const IP_PREFIXES = [135, 235, 236, 237];
