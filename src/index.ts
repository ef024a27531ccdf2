/** The library: read a capture as a network or as records, or dissect one PDU. */

import { isUsable, type Tlv } from '../dissectors/core/record.js';
import type { TlvOf } from '../dissectors/core/registry.js';
import type { Frame } from '../dissectors/link/frame.js';
import { dissectPacket } from '../dissectors/packet.js';
import { dissect } from '../dissectors/pdu/dissect.js';
import { bareOrigin, type PduRecord } from '../dissectors/pdu/record.js';
import type * as described from '../dissectors/tlvs.js';
import { readFrames } from './capture/frames.js';
import { Texts } from './capture/printed/texts.js';
import { type DecodeSettings, decodingOf } from './capture/settings.js';
import { type CaptureInput, sourceOf } from './capture/source.js';
import { Tally } from './capture/tally.js';
import { InputError, UserError } from './io/errors.js';

export type { Diagnostic, Severity, Tlv } from '../dissectors/core/record.js';
export type { Printed, UnknownPart } from '../dissectors/core/printed.js';
export type { LinkInfo } from '../dissectors/link/frame.js';
export {
  type HelloRecord,
  isHello,
  isLsp,
  type LspRecord,
  type PduRecord,
} from '../dissectors/pdu/record.js';
export { type CaptureInput, InputError, UserError };
export type { Verdict } from './check/check.js';
export type { Finding } from './check/findings.js';
export type { DiffDocument } from './library/diff.js';
export type { AdjacenciesDocument, AdjacenciesOptions, AdjacencyRow } from './library/adjacencies.js';
export type { EventsDocument, EventsOptions } from './library/events.js';
export type { FlowFacts, PathFacts, TrafficDocument } from './library/traffic.js';
export type { LsdbDocument, LsdbOptions } from './library/lsdb.js';
export {
  type CapturedNetwork,
  type CheckOptions,
  type NetworkOptions,
  readNetwork,
} from './library/read-network.js';
export type { SidsDocument, SidsOptions } from './library/sids.js';
export type { FailuresDocument } from './routing/failures/document.js';
export type { RoutingQuery } from './routing/query.js';
export type { PathsDocument, RoutesDocument, RoutesQuery, TableDocument } from './library/routes.js';
export type { TopologyDocument, TopologyQuery } from './library/topology.js';

export type Options = DecodeSettings;

export interface ReadOptions extends Options {
  /** Called at the end with each reason why frames were skipped. By default, a process warning is emitted. */
  onSkipped?: (reason: string) => void;
}

/**
 * Yields a record for each IS-IS PDU of a pcap, pcapng, hex dump or printed database, compressed or not.
 * Throws InputError, after yielding all that could be read, if the input is missing, cut or damaged.
 */
export async function* readCapture(
  input: CaptureInput,
  options: ReadOptions = {},
): AsyncGenerator<PduRecord, void> {
  const source = sourceOf(input);
  const decoding = decodingOf(options);
  const tally = new Tally();
  const texts = new Texts<undefined>();
  async function* batches(): AsyncGenerator<Frame[]> {
    const printed = yield* readFrames(source);
    if (printed) await texts.add(undefined, source.name, printed);
    yield texts.release().map(([, frame]) => frame);
  }
  for await (const frames of batches()) {
    for (const frame of frames) {
      const carrier = tally.sort(frame);
      if (carrier) yield dissectPacket(carrier, decoding).record;
    }
  }
  tally.end();
  if (tally.nothingReadable) throw new InputError(source.name, tally.skips().join('; '));
  const failure = texts.lonelyTable();
  if (failure) throw failure;
  for (const reason of [
    ...tally.skips(),
    ...texts.warnings.map(({ line, message }) => `line ${line}: ${message}`),
  ]) {
    if (options.onSkipped) options.onSkipped(reason);
    else process.emitWarning(`${source.name}: ${reason}`);
  }
}

/** Dissects one PDU, from its 0x83 on. Damage never throws: it is listed in `diagnostics`. */
export function dissectPdu(bytes: Uint8Array, options: Options = {}): PduRecord {
  return dissect(bytes, bytes.length, bareOrigin(), decodingOf(options)).record;
}

type Exported = (typeof described)[keyof typeof described];

/** Every TLV that is described, with its fields. */
export type KnownTlv = TlvOf<Exported | Extract<Exported, unknown[]>[number]>;

/** The TLVs of one name, typed. Damaged ones, and those that receivers ignore, are left out. */
export function findTlvs<N extends KnownTlv['name']>(
  tlvs: readonly Tlv[],
  name: N,
): (KnownTlv & { name: N })[] {
  return tlvs.filter((tlv): tlv is KnownTlv & { name: N } => tlv.name === name && isUsable(tlv));
}
