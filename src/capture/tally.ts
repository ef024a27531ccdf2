import { counted } from '../../dissectors/core/text.js';
import type { Frame } from '../../dissectors/link/frame.js';
import { unsupportedLinkName } from '../../dissectors/link/link-types.js';
import { FRAGMENTED, MAX_TUNNELS, OTHER, Path, TOO_DEEP, UNSUPPORTED } from '../../dissectors/link/path.js';
import { type Carrier, findPdu, findPduAlong } from '../../dissectors/packet.js';
import { Reassembly } from './reassembly.js';
import { TrafficSieve } from './traffic-sieve.js';

/** Sorts frames into IS-IS and the rest, and counts what could not be read. */
export class Tally {
  frames = 0;
  pdus = 0;
  other = 0;
  /** Whether frames that may be SR traffic are returned too. They still count as other. */
  findsTraffic = false;
  private readonly sieve = new TrafficSieve();
  private readonly skipped = new Map<string, number>();
  private unsupported = 0;
  private reassembly: Reassembly | undefined;

  /** A PDU in IP fragments is found with the last of them. The frames before count as other. */
  sort(frame: Frame): Carrier | undefined {
    this.frames++;
    const path = new Path(frame);
    const first = findPduAlong(frame, path);
    const found = first === FRAGMENTED ? this.reassemble(frame, undefined, 1) : first;
    if (typeof found !== 'number') {
      this.pdus++;
      return found;
    }
    if (found === OTHER) {
      this.other++;
      if (this.findsTraffic) return this.sieve.sift(frame, path);
    } else if (found === UNSUPPORTED) {
      this.unsupported++;
      this.skip(`of link type ${unsupportedLinkName(frame.linkType)}, which is not supported`, 1);
    } else {
      this.skip(`nested in more than ${MAX_TUNNELS} tunnels`, 1);
    }
    return undefined;
  }

  /** No more frames will come. */
  end(): void {
    this.reassembly?.end();
  }

  private reassemble(fragment: Frame, parts: Frame[] | undefined, depth: number): Carrier | number {
    if (depth > MAX_TUNNELS) return TOO_DEEP;
    this.reassembly ??= new Reassembly((frames) => {
      this.other -= frames;
      this.skip('with IS-IS in IP fragments that make no whole packet', frames);
    });
    const joined = this.reassembly.add(fragment, parts);
    if (!joined) return OTHER;
    const found = findPdu(joined.frame);
    if (found === FRAGMENTED) return this.reassemble(joined.frame, joined.parts, depth + 1);
    return typeof found === 'number' ? found : { ...found, parts: joined.parts };
  }

  private skip(why: string, frames: number): void {
    this.skipped.set(why, (this.skipped.get(why) ?? 0) + frames);
  }

  get nothingReadable(): boolean {
    return this.frames > 0 && this.unsupported === this.frames;
  }

  /** One sentence for each reason why frames were skipped. */
  skips(): string[] {
    return [...this.skipped].map(([why, count]) => `skipped ${counted(count, 'frame')} ${why}`);
  }
}
