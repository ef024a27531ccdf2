import { counted } from '../../dissectors/core/text.js';
import type { Frame } from '../../dissectors/link/frame.js';
import { unsupportedLinkName } from '../../dissectors/link/link-types.js';
import { FRAGMENTED, MAX_TUNNELS, OTHER, UNSUPPORTED } from '../../dissectors/link/path.js';
import { type Carrier, findPdu } from '../../dissectors/packet.js';

/** Sorts frames into IS-IS and the rest, and counts what could not be looked into. */
export class Tally {
  frames = 0;
  pdus = 0;
  other = 0;
  private readonly skipped = new Map<string, number>();
  private unsupported = 0;

  sort(frame: Frame): Carrier | undefined {
    this.frames++;
    const found = findPdu(frame);
    if (typeof found !== 'number') {
      this.pdus++;
      return found;
    }
    if (found === OTHER) this.other++;
    else this.skip(frame, found);
    return undefined;
  }

  private skip(frame: Frame, reason: number): void {
    let why = `nested in more than ${MAX_TUNNELS} tunnels`;
    if (reason === FRAGMENTED) why = 'with IS-IS in IP fragments, which are not reassembled';
    if (reason === UNSUPPORTED) {
      why = `of link type ${unsupportedLinkName(frame.linkType)}, which is not supported`;
      this.unsupported++;
    }
    this.skipped.set(why, (this.skipped.get(why) ?? 0) + 1);
  }

  get nothingReadable(): boolean {
    return this.frames > 0 && this.unsupported === this.frames;
  }

  /** One sentence for each reason why frames were skipped. */
  skips(): string[] {
    return [...this.skipped].map(([why, count]) => `skipped ${counted(count, 'frame')} ${why}`);
  }
}
