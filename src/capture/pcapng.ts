/** pcapng (draft-ietf-opsawg-pcapng): any number of sections and interfaces, in either byte order. */
import type { Frame, Port } from '../../dissectors/link/frame.js';
import { FormatError } from '../io/errors.js';
import { afterFrame, Backlog, MAX_RECORD, type Parser, tooLarge } from './parser.js';

export const BLOCK = {
  section: 0x0a0d0d0a,
  interface: 1,
  obsoletePacket: 2,
  simplePacket: 3,
  packet: 6,
} as const;
export const OPTION = {
  comment: 1,
  flags: 2,
  name: 2,
  description: 3,
  resolution: 9,
  timeOffset: 14,
} as const;
export const BYTE_ORDER_MAGIC = 0x1a2b3c4d;

/** Journal entries, system calls and custom blocks are no packets, yet Wireshark gives each a frame number. */
const NUMBERED_BLOCKS = new Set([9, 0x204, 0x216, 0x221, 0xbad, 0x40000bad]);
const SMALLEST_BLOCK = 12;
const MAX_INTERFACES = 65536;
const LONGEST_NAME = 255;

interface Interface {
  port: Port;
  linkType: number;
  snapLength: number;
  /** A number, which is faster, where a tick is a whole number of nanoseconds. */
  ticksPerSecond: number | bigint;
  digits: number;
  timeOffset: number;
}

function textAt(data: Buffer, at: number, length: number): string {
  while (length > 0 && data[at + length - 1] === 0) length--;
  return data.toString('utf8', at, at + length);
}

/** From the halves of a 64-bit count of ticks. */
function setTime(
  frame: Frame,
  { ticksPerSecond: rate, timeOffset }: Interface,
  high: number,
  low: number,
): void {
  if (typeof rate === 'bigint') {
    const ticks = (BigInt(high) << 32n) | BigInt(low);
    frame.seconds = Number(ticks / rate) + timeOffset;
    frame.nanoseconds = Number(((ticks % rate) * 1000000000n) / rate);
    return;
  }
  // Long division, so that each step is exact in a double.
  const upper = high * 2 ** 16 + (low >>> 16);
  const whole = Math.floor(upper / rate);
  const lower = (upper - whole * rate) * 2 ** 16 + (low & 0xffff);
  const rest = Math.floor(lower / rate);
  frame.seconds = whole * 2 ** 16 + rest + timeOffset;
  frame.nanoseconds = ((lower - rest * rate) * (1e9 / rate)) | 0;
}

export function isPcapng(head: Buffer): boolean {
  return head.length >= 4 && head.readUInt32BE(0) === BLOCK.section;
}

export class PcapngParser implements Parser {
  private readonly backlog = new Backlog();
  private little = true;
  private interfaces: Interface[] = [];
  private count = 0;
  private view: DataView = new DataView(new ArrayBuffer(0));

  /** `onComment` gets the comments of each section. */
  constructor(private readonly onComment?: (comment: string) => void) {}

  push(chunk: Buffer, frames: Frame[]): void {
    this.backlog.feed(chunk, (data) => {
      this.view = new DataView(data.buffer, data.byteOffset, data.length);
      let at = 0;
      let length = SMALLEST_BLOCK;
      while (data.length - at >= SMALLEST_BLOCK && data.length - at >= (length = this.blockLength(at))) {
        if (this.u32(at + length - 4) !== length) throw this.damaged('the two lengths of a block differ');
        this.readBlock(data, at, at + length - 4, frames);
        at += length;
        length = SMALLEST_BLOCK;
      }
      this.backlog.keep(data.subarray(at), length);
    });
  }

  end(): void {
    if (this.backlog.size > 0) throw new FormatError(`cut short inside a block ${afterFrame(this.count)}`);
  }

  private u16(at: number): number {
    return this.view.getUint16(at, this.little);
  }

  private u32(at: number): number {
    return this.view.getUint32(at, this.little);
  }

  private damaged(what: string): FormatError {
    return new FormatError(`damaged ${afterFrame(this.count)}: ${what}`);
  }

  private blockLength(at: number): number {
    if (this.u32(at) === BLOCK.section) {
      this.little = this.view.getUint32(at + 8, true) === BYTE_ORDER_MAGIC;
      if (this.u32(at + 8) !== BYTE_ORDER_MAGIC)
        throw this.damaged('a section header has no byte-order mark');
    }
    const length = this.u32(at + 4);
    if (length > MAX_RECORD) throw tooLarge('block', length, this.count);
    if (length < SMALLEST_BLOCK || length % 4 !== 0) throw this.damaged(`a block claims ${length} bytes`);
    return length;
  }

  private readBlock(data: Buffer, start: number, end: number, frames: Frame[]): void {
    const type = this.u32(start);
    const at = start + 8;
    if (type === BLOCK.packet || type === BLOCK.obsoletePacket) {
      this.need(at + 20, end);
      const from = this.interfaceAt(type === BLOCK.packet ? this.u32(at) : this.u16(at));
      const captured = this.u32(at + 12);
      this.need(at + 20 + captured, end);
      const frame = this.frame(from, data.subarray(at + 20, at + 20 + captured), this.u32(at + 16));
      setTime(frame, from, this.u32(at + 4), this.u32(at + 8));
      const options = at + 20 + ((captured + 3) & ~3);
      if (options < end) this.annotate(frame, data, options, end);
      frames.push(frame);
    } else if (type === BLOCK.simplePacket) {
      this.need(at + 4, end);
      const from = this.interfaceAt(0);
      const captured = Math.min(this.u32(at), from.snapLength || Infinity, end - at - 4);
      frames.push(this.frame(from, data.subarray(at + 4, at + 4 + captured), this.u32(at)));
    } else if (type === BLOCK.interface) {
      this.need(at + 8, end);
      this.addInterface(data, at, end);
    } else if (type === BLOCK.section) {
      this.need(at + 16, end);
      if (this.u16(at + 4) !== 1)
        throw new FormatError(
          `unsupported version ${this.u16(at + 4)}.${this.u16(at + 6)} of the pcapng format`,
        );
      this.interfaces = [];
      this.eachOption(at + 16, end, (code, value, length) => {
        if (code === OPTION.comment) this.onComment?.(textAt(data, value, length));
      });
    } else if (NUMBERED_BLOCKS.has(type)) {
      this.count++;
    }
  }

  private need(upTo: number, end: number): void {
    if (upTo > end) throw this.damaged('a block is shorter than its contents');
  }

  private interfaceAt(id: number): Interface {
    if (id >= this.interfaces.length)
      throw this.damaged(`a packet names interface ${id}, which is not described`);
    return this.interfaces[id];
  }

  private frame({ digits, linkType, port }: Interface, bytes: Buffer, wireLength: number): Frame {
    return {
      number: ++this.count,
      seconds: undefined,
      nanoseconds: 0,
      digits,
      linkType,
      bytes,
      wireLength,
      port,
    };
  }

  private eachOption(
    at: number,
    end: number,
    take: (code: number, value: number, length: number) => void,
  ): void {
    while (at + 4 <= end && this.u16(at) !== 0) {
      const length = this.u16(at + 2);
      if (at + 4 + length > end) return;
      take(this.u16(at), at + 4, length);
      at += 4 + ((length + 3) & ~3);
    }
  }

  private annotate(frame: Frame, data: Buffer, start: number, end: number): void {
    this.eachOption(start, end, (code, value, length) => {
      if (code === OPTION.comment) (frame.comments ??= []).push(textAt(data, value, length));
      else if (code === OPTION.flags && length === 4) frame.flags = this.u32(value);
    });
  }

  private addInterface(data: Buffer, start: number, end: number): void {
    if (this.interfaces.length >= MAX_INTERFACES)
      throw this.damaged(`a section has over ${MAX_INTERFACES} interfaces`);
    const added: Interface = {
      port: { id: this.interfaces.length, name: undefined },
      linkType: this.u16(start),
      snapLength: this.u32(start + 4),
      ticksPerSecond: 1e6,
      digits: 6,
      timeOffset: 0,
    };
    this.eachOption(start + 8, end, (code, value, length) => {
      if (code === OPTION.name || code === OPTION.description) {
        added.port[code === OPTION.name ? 'name' : 'description'] =
          textAt(data, value, Math.min(length, LONGEST_NAME)) || undefined;
      } else if (code === OPTION.comment) {
        (added.port.comments ??= []).push(textAt(data, value, length));
      } else if (code === OPTION.resolution && length === 1) {
        const [binary, exponent] = [data[value] >= 0x80, data[value] & 0x7f];
        const rate = (binary ? 2n : 10n) ** BigInt(exponent);
        added.ticksPerSecond = exponent <= 9 ? Number(rate) : rate;
        added.digits = Math.min(9, binary ? Math.ceil(exponent * Math.log10(2)) : exponent);
      } else if (code === OPTION.timeOffset && length === 8) {
        added.timeOffset = Number(this.view.getBigInt64(value, this.little));
      }
    });
    this.interfaces.push(added);
  }
}
