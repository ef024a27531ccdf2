/** Feeds the reader from chunks of any encoding, without holding the text whole. */
import { TextDecoder } from 'node:util';
import { FormatError } from '../../io/errors.js';
import { encodingOf, MIB } from '../../io/text-file.js';
import { PrintedReader } from './reader.js';
import type { PrintedText } from './text.js';

export const MAX_PRINTED_TEXT = 128 * MIB;

export class PrintedParser {
  private readonly reader = new PrintedReader();
  private readonly decoder: TextDecoder;
  private rest = '';
  private size = 0;

  constructor(head: Buffer) {
    this.decoder = new TextDecoder(encodingOf(head));
  }

  get isRecognized(): boolean {
    return this.reader.isRecognized;
  }

  push(chunk: Buffer): void {
    if ((this.size += chunk.length) > MAX_PRINTED_TEXT)
      throw new FormatError(`as a printed database it is over the limit of ${MAX_PRINTED_TEXT / MIB} MiB`);
    const lines = this.decoder.decode(chunk, { stream: true }).split('\n');
    lines[0] = this.rest + lines[0];
    this.rest = lines.pop() ?? '';
    for (const line of lines) this.reader.read(line);
  }

  end(): PrintedText | string | undefined {
    // Carriage returns end the lines only in a text that has no line feeds.
    const lines = this.rest.length * 3 >= this.size ? this.rest.split('\r') : [this.rest];
    for (const line of lines) this.reader.read(line);
    return this.reader.end(lines.at(-1)?.trim() !== '');
  }
}
