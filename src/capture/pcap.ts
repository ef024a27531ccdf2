/**
 * Classic pcap, through pcap-parser. This adapter makes up for what 0.2.1 lacks: it refuses nanosecond files,
 * trusts any record length, drops a cut last record silently, and joins chunks with the deprecated `new Buffer`.
 */
import pcapParser from 'pcap-parser';
import type { Frame } from '../../dissectors/link/frame.js';
import { FormatError } from '../io/errors.js';
import { afterFrame, Backlog, MAX_RECORD, type Parser, tooLarge } from './parser.js';

const MICROSECOND_MAGIC = 0xa1b2c3d4;
const NANOSECOND_MAGIC = 0xa1b23c4d;
const FILE_HEADER = 24;
const RECORD_HEADER = 16;

export function isPcap(head: Buffer): boolean {
  const magics = head.length < 4 ? [] : [head.readUInt32BE(0), head.readUInt32LE(0)];
  return magics.includes(MICROSECOND_MAGIC) || magics.includes(NANOSECOND_MAGIC);
}

export class PcapParser implements Parser {
  private readonly backlog = new Backlog();
  private readonly parser;
  private deliver: (data: Buffer) => void = () => undefined;
  private frames: Frame[] = [];
  private count = 0;
  private digits = 6;
  private linkType: number | undefined;
  /** The length of the frame whose record header has been read, or -1. */
  private bodyLength = -1;

  constructor() {
    // A stand-in for a stream, so that chunks are parsed when we push them and a slow reader holds them back.
    this.parser = pcapParser.parse({
      pause: () => undefined,
      resume: () => undefined,
      on: (event, listener) => {
        if (event === 'data') this.deliver = listener;
      },
    });
    this.parser.on('error', (error) => {
      throw new FormatError(error.message.replace(/\. pcap-parser.*/, ' of the pcap format'));
    });
    // The upper bits say whether frames end in a check sequence, which the PDU length excludes anyway.
    this.parser.on('globalHeader', (header) => (this.linkType = header.linkLayerType & 0xffff));
    this.parser.on('packetHeader', ({ capturedLength }) => {
      if (capturedLength > MAX_RECORD) throw tooLarge('record', capturedLength, this.count);
      this.bodyLength = capturedLength;
    });
    this.parser.on('packet', ({ header, data }) => {
      const nanoseconds = header.timestampMicroseconds * (this.digits === 9 ? 1 : 1000);
      const carry = Math.floor(nanoseconds / 1e9);
      this.bodyLength = -1;
      this.frames.push({
        number: ++this.count,
        seconds: header.timestampSeconds + carry,
        nanoseconds: nanoseconds - carry * 1e9,
        digits: this.digits,
        linkType: this.linkType ?? 0,
        bytes: data,
        wireLength: header.originalLength,
        port: undefined,
      });
    });
  }

  push(chunk: Buffer, frames: Frame[]): void {
    this.frames = frames;
    this.backlog.feed(chunk, (data) => {
      if (this.linkType === undefined) data = this.asMicrosecondFile(data);
      // With nothing left over from the last chunk, pcap-parser has nothing to join.
      this.parser.buffer = null;
      this.deliver(data);
      const header = this.linkType === undefined ? FILE_HEADER : RECORD_HEADER;
      this.backlog.keep(this.unparsed(), this.bodyLength < 0 ? header : this.bodyLength);
    });
  }

  end(): void {
    if (this.linkType === undefined) throw new FormatError('cut short inside the pcap file header');
    if (this.bodyLength >= 0) {
      throw new FormatError(
        `cut short in frame ${this.count + 1}: ${this.backlog.size} of its ${this.bodyLength} bytes are there`,
      );
    }
    if (this.backlog.size > 0)
      throw new FormatError(`cut short inside a record header ${afterFrame(this.count)}`);
  }

  private unparsed(): Buffer {
    return this.parser.buffer ?? Buffer.alloc(0);
  }

  private asMicrosecondFile(data: Buffer): Buffer {
    const order = data[0] === 0xa1 ? 'BE' : 'LE';
    if (data[`readUInt32${order}`](0) !== NANOSECOND_MAGIC) return data;
    this.digits = 9;
    const copy = Buffer.from(data);
    copy[`writeUInt32${order}`](MICROSECOND_MAGIC, 0);
    return copy;
  }
}
