/**
 * Most PDUs of a capture repeat an earlier one: a hello byte for byte, an LSP on another link or with another
 * sequence number, an SNP with other entries. This cache keeps what they decoded to, and the text that was printed for them.
 */
import type { DecodeOptions } from './core/options.js';
import type { Diagnostic } from './core/record.js';
import { type Frame, type LinkInfo, timeText } from './link/frame.js';
import { describeLink } from './link/link-types.js';
import { type Carrier, dissectPacket, type Packet } from './packet.js';
import { LSP_HEADER_LENGTH } from './pdu/headers.js';
import { isHello, type PduRecord } from './pdu/record.js';
import { fixedRangesOf, type Ranges, rangesOfLsp, renew, type Varying, varyingIn } from './pdu/renewal.js';
import { padding } from './tlvs.js';

/** In bytes, by the estimate of `sizeOf`. */
const CAPACITY = 12 * 2 ** 20;
const LARGEST_PDU = 16384;
/** How many hashes of PDUs are remembered, to tell a second sighting from a first. */
const SIGHTINGS = 2 ** 16;
/**
 * Keeping a PDU for long costs the garbage collector more than decoding it. So a full cache keeps only the latest few
 * newcomers, which serves an LSP that is being flooded. It is emptied after this many of them for each PDU that it holds.
 */
const NEWCOMERS_PER_ENTRY = 16;
const NEWCOMERS_KEPT = 4;
/** A hello or SNP may be captured at each end of its link. */
const LINKS_PER_ENTRY = 4;

/** Hellos are padded to the MTU, so only this many bytes at each end go into their hash. */
const HASHED_ENDS = 128;
/** The offset of the length indicator. */
const HEADER_LENGTH = 1;

export interface TextOutput {
  bytes(bytes: Uint8Array): void;
  /** Calls `write`, and returns a copy of what it wrote if that can be had. */
  recording(write: () => void): Uint8Array | undefined;
}

export type TextPart = 'headline' | 'highlights' | 'table' | 'json';

/** What a printer may know of a PDU that has been seen before. */
export class Repeat {
  private readonly texts: Record<TextPart, { stamp: number; bytes: Uint8Array } | undefined> = {
    headline: undefined,
    highlights: undefined,
    table: undefined,
    json: undefined,
  };

  constructor(
    readonly varies: Varying,
    /** The index of the first row that repeats. */
    readonly firstRow: number,
  ) {}

  /** Writes what `write` wrote last time. `stamp` stands for all that the text depends on besides the PDU. */
  print(out: TextOutput, part: TextPart, stamp: number, write: () => void): void {
    const text = this.texts[part];
    if (text?.stamp === stamp) return out.bytes(text.bytes);
    const bytes = out.recording(write);
    this.texts[part] = bytes && { stamp, bytes };
  }
}

export type CachedPacket = Packet & { repeat?: Repeat };

/** A link on which the PDU was seen, and all that it was read from. */
interface KnownLink extends Pick<Frame, 'linkType' | 'port' | 'flags'> {
  headers: Uint8Array;
  link: LinkInfo;
}

interface Entry extends Pick<Packet, 'record' | 'rows' | 'bytes' | 'secrets'> {
  /** All that the frame had from the PDU's start on. */
  captured: DataView;
  /** The parts of that which a repeat has too. */
  fixed: Ranges;
  wireLength: number;
  options: DecodeOptions;
  /** Of the hostnames in the rows. */
  version: number | undefined;
  repeat: Repeat;
  links: KnownLink[];
  size: number;
}

/** Measured on the samples: the objects of the record and the rows, and the text printed for them. */
function sizeOf({ record, rows, bytes }: Packet): number {
  const filler = record.tlvs.reduce((sum, { type, length }) => sum + (type === padding.type ? length : 0), 0);
  return 2000 + 30 * bytes.length - 29 * filler + 300 * (rows.length + record.diagnostics.length);
}

function inFrame(diagnostics: readonly Diagnostic[], frame: number): Diagnostic[] {
  return diagnostics.length === 0 ? [] : diagnostics.map((diagnostic) => ({ ...diagnostic, frame }));
}

/** V8 copies fast only at a place in the code that meets few shapes of record. */
function copyOf(record: PduRecord): PduRecord {
  if (record.pdu === 'lsp') return { ...record };
  return isHello(record) ? { ...record } : { ...record };
}

function isSameLink({ linkType, port, flags, headers }: KnownLink, { frame, pduOffset }: Carrier): boolean {
  if (port !== frame.port || linkType !== frame.linkType || flags !== frame.flags) return false;
  for (let i = 0; i < headers.length; i++) if (headers[i] !== frame.bytes[i]) return false;
  return headers.length === pduOffset;
}

function linkOf({ links }: Entry, carrier: Carrier): LinkInfo {
  for (const known of links) if (isSameLink(known, carrier)) return known.link;
  const { frame, path, pduOffset } = carrier;
  const link = describeLink(frame, path);
  if (links.length === LINKS_PER_ENTRY) return link;
  const { linkType, port, flags } = frame;
  const headers = new Uint8Array(frame.bytes.subarray(0, pduOffset));
  links.push({ linkType, port, flags, headers, link: Object.freeze(link) });
  return link;
}

/** Undefined for an LSP that has to be decoded again, such as one whose new header has a fault. */
function packetFrom(entry: Entry, carrier: Carrier, file: string | undefined): CachedPacket | undefined {
  const { frame, path, pduOffset, parts } = carrier;
  const { secrets, repeat, options } = entry;
  let { rows, bytes } = entry;
  const record = copyOf(entry.record);
  record.frame = frame.number;
  if (file !== undefined) record.file = file;
  if (!options.untimed) record.time = timeText(frame);
  record.link = linkOf(entry, carrier);
  record.diagnostics = inFrame(record.diagnostics, frame.number);
  if (repeat.varies !== 'nothing') {
    bytes = new Uint8Array(frame.bytes.buffer, frame.bytes.byteOffset + pduOffset, bytes.length);
    const header = renew(record, bytes, path.wireEnd - pduOffset, options);
    // Damage in the TLVs unfolds all rows, those of the header too.
    if (header?.length !== repeat.firstRow) return undefined;
    if (options.rows) rows = header.concat(rows.slice(repeat.firstRow));
  }
  return { frame, path, pduOffset, parts, record, rows, bytes, secrets, repeat };
}

function mixed(hash: number, value: number): number {
  return Math.imul(((hash << 5) | (hash >>> 27)) ^ value, 0x9e3779b1);
}

/** The bytes of the PDU at hand, read four at a time. */
class Window {
  size = 0;
  private start = 0;
  private memory: ArrayBufferLike = new ArrayBuffer(0);
  private view: DataView = new DataView(this.memory);

  moveTo({ frame: { bytes }, path, pduOffset }: Carrier): void {
    if (bytes.buffer !== this.memory) this.view = new DataView((this.memory = bytes.buffer));
    this.start = bytes.byteOffset + pduOffset;
    this.size = path.end - pduOffset;
  }

  hash(hash: number, ranges: Ranges): number {
    const { view, start } = this;
    for (let i = 0; i < ranges.length; i += 2) {
      let at = start + ranges[i];
      const end = start + ranges[i + 1];
      for (; at + 4 <= end; at += 4) hash = mixed(hash, view.getInt32(at, true));
      for (; at < end; at++) hash = mixed(hash, view.getUint8(at));
    }
    return hash;
  }

  matches({ captured, fixed }: Entry): boolean {
    const { view, start } = this;
    if (captured.byteLength !== this.size) return false;
    for (let i = 0; i < fixed.length; i += 2) {
      let at = fixed[i];
      const end = fixed[i + 1];
      for (; at + 4 <= end; at += 4)
        if (view.getInt32(start + at, true) !== captured.getInt32(at, true)) return false;
      for (; at < end; at++) if (view.getUint8(start + at) !== captured.getUint8(at)) return false;
    }
    return true;
  }

  copy(): DataView {
    return new DataView(this.memory.slice(this.start, this.start + this.size));
  }
}

function hashedRanges(
  { frame, pduOffset }: Carrier,
  varies: Varying,
  size: number,
  options: DecodeOptions,
): Ranges {
  if (varies === 'header') return rangesOfLsp(size, options);
  if (varies === 'entries') return [0, Math.min(size, frame.bytes[pduOffset + HEADER_LENGTH])];
  return [0, Math.min(size, HASHED_ENDS), Math.max(HASHED_ENDS, size - HASHED_ENDS), size];
}

export class DecodeCache {
  private readonly entries = new Map<number, Entry>();
  private readonly sightings = new Int32Array(SIGHTINGS);
  private readonly knownOptions: DecodeOptions[] = [];
  private readonly pdu = new Window();
  private size = 0;
  private newcomers = 0;
  /** The hashes of the latest newcomers. */
  private readonly latest: number[] = [];

  constructor(private readonly capacity = CAPACITY) {}

  /**
   * Gives what `dissectPacket` gives. From its second sighting on, a PDU has the very same `tlvs` array, so nobody may
   * change that, the link or the rows. `options` has to be one of a few objects that stay as they are.
   */
  dissect(carrier: Carrier, options: DecodeOptions, file?: string): CachedPacket {
    const { frame, path, pduOffset } = carrier;
    const size = path.end - pduOffset;
    const addsToRecord = path.invalidLength > 0 || frame.comments !== undefined || frame.text !== undefined;
    const varies = varyingIn(frame.bytes, pduOffset, size);
    // Nearly all rows of an SNP are new.
    if ((varies === 'entries' && options.rows) || addsToRecord || size > LARGEST_PDU || this.capacity === 0)
      return dissectPacket(carrier, options, file);
    this.pdu.moveTo(carrier);
    const hash = this.hash(options, hashedRanges(carrier, varies, size, options));
    const entry = this.entries.get(hash);
    if (!entry && this.isFirstSighting(hash)) return dissectPacket(carrier, options, file);

    const version = options.rows && options.hostnames ? (options.hostnames.version ?? NaN) : undefined;
    const wireLength = path.wireEnd - pduOffset;
    const isReadAlike =
      entry?.options === options &&
      entry.version === version &&
      entry.wireLength === wireLength &&
      entry.repeat.varies === varies &&
      (entry.record.file === undefined) === (file === undefined);
    if (isReadAlike && this.pdu.matches(entry))
      return packetFrom(entry, carrier, file) ?? dissectPacket(carrier, options, file);
    const packet: CachedPacket = dissectPacket(carrier, options, file);
    const fixed = varies === 'nothing' ? [0, size] : fixedRangesOf(packet, size, options);
    if (!fixed) return packet;
    packet.repeat = this.add(hash, packet, options, varies, fixed, version);
    // The entry keeps the original, and the caller may renumber this one.
    packet.record = copyOf(packet.record);
    packet.record.diagnostics = inFrame(packet.record.diagnostics, frame.number);
    return packet;
  }

  private hash(options: DecodeOptions, ranges: Ranges): number {
    const { pdu, knownOptions } = this;
    let index = knownOptions.indexOf(options);
    if (index < 0) index = knownOptions.push(options) - 1;
    const hash = pdu.hash(mixed(mixed(0, index), pdu.size), ranges);
    // The top bits are the best mixed, and 30 bits are a small integer to V8.
    return (hash ^ (hash >>> 16)) >> 2;
  }

  private isFirstSighting(hash: number): boolean {
    const slot = hash & (SIGHTINGS - 1);
    const isFirst = this.sightings[slot] !== hash;
    this.sightings[slot] = hash;
    return isFirst;
  }

  /** Returns how much of the capacity the new entry takes. */
  private makeRoom(hash: number, size: number): number {
    const { entries, latest } = this;
    if (this.newcomers === 0 && this.size + size <= this.capacity) return size;
    if (++this.newcomers > NEWCOMERS_PER_ENTRY * entries.size) {
      entries.clear();
      this.size = this.newcomers = latest.length = 0;
      return size;
    }
    if (latest.push(hash) > NEWCOMERS_KEPT) entries.delete(latest.shift() ?? hash);
    return 0;
  }

  private add(
    hash: number,
    packet: Packet,
    options: DecodeOptions,
    varies: Varying,
    fixed: Ranges,
    version: number | undefined,
  ): Repeat {
    const { entries } = this;
    this.size -= entries.get(hash)?.size ?? 0;
    entries.delete(hash);
    const size = this.makeRoom(hash, sizeOf(packet));
    const { record, rows, bytes, secrets, path, pduOffset } = packet;
    // A frame's bytes are a view of a large chunk.
    const captured = this.pdu.copy();
    const headerRows =
      varies === 'nothing' ? 0 : rows.filter(({ offset }) => offset < LSP_HEADER_LENGTH).length;
    const repeat = new Repeat(varies, headerRows);
    this.size += size;
    entries.set(hash, {
      captured,
      fixed,
      wireLength: path.wireEnd - pduOffset,
      options,
      record,
      rows,
      bytes: new Uint8Array(captured.buffer, 0, bytes.length),
      secrets,
      version,
      repeat,
      links: [],
      size,
    });
    return repeat;
  }
}
