/** SR OS: `info json /state router "Base" isis`. Its `database` list has each PDU whole, in hex. */
import { idText } from '../../../dissectors/core/text.js';
import { LSP_HEADER_LENGTH, pduTypeOf } from '../../../dissectors/pdu/headers.js';
import type { Output, Section } from './text.js';

const LEAF = /"?(isis-instance|lifetime-remain|value)"?:? *"?(0x83[0-9a-f]+|\d+)/gi;

/** Reads the leaves as they come, so that prompts around the document, or its lost end, do no harm. */
export class StateReader {
  readonly sections: Section[] = [];
  /** The first line with a PDU that is not whole. */
  cutAt: number | undefined;
  private process: string | undefined;
  private lifetime: number | undefined;

  read(text: string, line: number, output: Output): void {
    for (const [, leaf, value] of text.matchAll(LEAF)) {
      if (leaf === 'isis-instance') this.process = value;
      else if (leaf === 'lifetime-remain') this.lifetime = Number(value);
      else if (value.startsWith('0x831b')) this.add(Buffer.from(value.slice(2), 'hex'), line, output);
    }
  }

  private add(bytes: Buffer, line: number, output: Output): void {
    const { process, lifetime } = this;
    this.lifetime = undefined;
    if (bytes.length < LSP_HEADER_LENGTH || bytes.length < bytes.readUInt16BE(8)) {
      this.cutAt ??= line;
      return;
    }
    // The PDU has the lifetime with which it arrived. The checksum does not cover that.
    if (lifetime !== undefined && lifetime <= 0xffff) bytes.writeUInt16BE(lifetime, 10);
    let section = this.sections.at(-1);
    if (section?.output !== output || section.process !== process) {
      section = {
        dialect: undefined,
        format: 'SR OS',
        output,
        level: undefined,
        process,
        lsps: [],
        isWhole: false,
      };
      this.sections.push(section);
    }
    section.lsps.push({
      line,
      level: pduTypeOf(bytes) === 18 ? 1 : 2,
      name: idText(bytes, 12, 6),
      suffix: idText(bytes, 12, 8).slice(15),
      header: {
        sequence: bytes.readUInt32BE(20),
        checksum: bytes.readUInt16BE(24),
        lifetime: bytes.readUInt16BE(10),
        bits: bytes[26],
      },
      hostname: undefined,
      locators: [],
      bytes: new Uint8Array(bytes),
      references: [],
      lines: new Uint32Array(),
      unknown: [],
    });
  }
}
