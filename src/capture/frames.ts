/** Any supported input to frames. Formats are told apart by content. */
import type { Frame } from '../../dissectors/link/frame.js';
import { FormatError, naming } from '../io/errors.js';
import { textModeHint, whyNotCapture } from './diagnose.js';
import { HexParser } from './hex.js';
import type { Parser } from './parser.js';
import { isPcap, PcapParser } from './pcap.js';
import { isPcapng, PcapngParser } from './pcapng.js';
import { chunksOf, type Source } from './source.js';

/** The size of a pcap file header, which a live capture sends before its first frame. */
const ENOUGH_TO_TELL = 24;

/** Returns the first bytes, and the whole stream again. */
async function peek(chunks: AsyncGenerator<Buffer>): Promise<[Buffer, AsyncGenerator<Buffer>]> {
  let head: Buffer = Buffer.alloc(0);
  let failure: Error | undefined;
  try {
    for (let next; head.length < ENOUGH_TO_TELL && !(next = await chunks.next()).done;) {
      head = head.length === 0 ? next.value : Buffer.concat([head, next.value]);
    }
  } catch (error) {
    if (head.length === 0) throw error;
    failure = error as Error;
  }
  async function* whole(): AsyncGenerator<Buffer> {
    try {
      yield head;
      if (failure) throw failure;
      yield* chunks;
    } finally {
      await chunks.return(undefined);
    }
  }
  return [head, whole()];
}

function captureParser(head: Buffer): Parser | undefined {
  if (isPcap(head)) return new PcapParser();
  return isPcapng(head) ? new PcapngParser() : undefined;
}

function parserFor(head: Buffer): Parser {
  if (head.length === 0) throw new FormatError('is empty');
  const parser = captureParser(head);
  if (parser) return parser;
  const reason = whyNotCapture(head);
  if (reason) throw new FormatError(reason);
  return new HexParser(captureParser);
}

/** Yields the frames of each chunk as it arrives. Throws InputError once all readable frames have been yielded. */
export async function* readFrames(
  source: Source,
  onBytes?: (count: number) => void,
): AsyncGenerator<Frame[]> {
  let frames: Frame[] = [];
  let head: Buffer = Buffer.alloc(0);
  try {
    let chunks;
    [head, chunks] = await peek(chunksOf(source.input, onBytes));
    if (head[0] === 0x1f && head[1] === 0x8b) {
      const { gunzip } = await import('./gzip.js');
      [head, chunks] = await peek(gunzip(chunks));
    }
    let parser: Parser | undefined;
    for await (const chunk of chunks) {
      (parser ??= parserFor(head)).push(chunk, frames);
      yield frames;
      frames = [];
    }
    parser?.end(frames);
    yield frames;
  } catch (error) {
    yield frames;
    if (error instanceof FormatError && isPcap(head)) error.message += textModeHint(head);
    throw naming(source.name, error);
  }
}
