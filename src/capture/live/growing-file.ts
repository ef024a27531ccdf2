/** A capture file that is still being written, or is about to be. */
import { closeSync, existsSync, fstatSync, openSync, statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { FormatError } from '../../io/errors.js';
import { readStart } from '../../io/text-file.js';
import { compressionOf } from '../diagnose.js';
import { isPcap } from '../pcap-layout.js';
import { isPcapng } from '../pcapng.js';
import { chunksFrom, type Live } from '../source.js';

const POLL_MS = 50;
const MAGIC_SIZE = 4;

export async function* growingChunks(path: string, live: Live): AsyncGenerator<Uint8Array> {
  const { ending } = live;
  while (!ending.isOver && !(existsSync(path) && statSync(path).size >= MAGIC_SIZE)) await sleep(POLL_MS);
  const magic = Buffer.from(readStart(path, MAGIC_SIZE));
  // Text makes sense only once it is whole.
  const grows = isPcap(magic) || isPcapng(magic) || compressionOf(magic) !== undefined;
  const file = openSync(path, 'r');
  try {
    for (let size = 0; ; await sleep(POLL_MS)) {
      const isLast = ending.isOver || !grows || live.holdsText;
      for await (const chunk of chunksFrom(file)) {
        size += chunk.length;
        yield chunk;
      }
      if (isLast) return;
      const [held, named] = [fstatSync(file), statSync(path, { throwIfNoEntry: false })];
      if (held.size < size || (named && named.ino !== held.ino))
        throw new FormatError('was overwritten while it was read; remove the old capture first');
    }
  } finally {
    closeSync(file);
  }
}
