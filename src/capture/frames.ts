/** Any supported input to frames. Formats are told apart by content. */
import type { Frame } from '../../dissectors/link/frame.js';
import { FormatError, naming } from '../io/errors.js';
import { compressionOf, textModeHint, whyNotCapture } from './diagnose.js';
import type { Parser } from './parser.js';
import { isPcap } from './pcap-layout.js';
import { PcapParser } from './pcap.js';
import { isPcapng, PcapngParser } from './pcapng.js';
import type { PrintedText } from './printed/text.js';
import { chunksOf, type Source } from './source.js';

/** The size of a pcap file header, which a live capture sends before its first frame. */
const ENOUGH_TO_TELL = 24;
const UNFINISHED =
  'its compressed data is unfinished, and the compressor may hold frames back; write it uncompressed';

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

type OnComment = (comment: string) => void;

function captureParser(head: Buffer, onComment?: OnComment): Parser | undefined {
  if (isPcap(head)) return new PcapParser();
  return isPcapng(head) ? new PcapngParser(onComment) : undefined;
}

async function parserFor(head: Buffer, onComment: OnComment | undefined): Promise<Parser> {
  if (head.length === 0) throw new FormatError('is empty');
  const parser = captureParser(head, onComment);
  if (parser) return parser;
  const reason = whyNotCapture(head);
  if (reason) throw new FormatError(reason);
  return new (await import('./text/parser.js')).TextParser(captureParser);
}

/**
 * Yields the frames of each chunk as it arrives. Throws InputError once all readable frames have been yielded.
 * `onComment` gets the comments on the file as a whole. A printed database is returned, not yielded.
 */
export async function* readFrames(
  source: Source,
  onBytes?: (count: number) => void,
  onComment?: OnComment,
): AsyncGenerator<Frame[], PrintedText | undefined> {
  let frames: Frame[] = [];
  let head: Buffer = Buffer.alloc(0);
  let isDrained = false;
  let compression;
  async function* input(): AsyncGenerator<Buffer> {
    yield* chunksOf(source.input, onBytes);
    isDrained = true;
  }
  try {
    let chunks;
    [head, chunks] = await peek(input());
    compression = compressionOf(head);
    if (compression) {
      const { decompress } = await (compression === 'gzip'
        ? import('./compressed/gzip.js')
        : import('./compressed/frames.js'));
      [head, chunks] = await peek(decompress(chunks));
      if (source.live) source.live.holdsText = !isPcap(head) && !isPcapng(head);
    }
    let parser: Parser | undefined;
    for await (const chunk of chunks) {
      (parser ??= await parserFor(head, onComment)).push(chunk, frames);
      yield frames;
      frames = [];
    }
    parser?.end(frames);
    yield frames;
    return parser?.printed;
  } catch (error) {
    yield frames;
    // Where we ended the input ourselves, its last frame may be cut, or its first not have come.
    if (error instanceof FormatError && isDrained && source.live?.ending.cause) {
      if (compression) source.live.losses.push(UNFINISHED);
      return undefined;
    }
    if (error instanceof FormatError && isPcap(head)) error.message += textModeHint(head);
    throw naming(source.name, error);
  }
}
