/** Keeps the frames that go into a report, without their passwords. */
import { gzipSync } from 'node:zlib';
import type { Diagnostic } from '../../../dissectors/core/record.js';
import { first } from '../../../dissectors/core/registry.js';
import type { Packet } from '../../../dissectors/packet.js';
import { blankSecrets } from '../../../dissectors/pdu/secrets.js';
import { authentication } from '../../../dissectors/tlvs.js';
import type { Arrival } from '../../capture/capture-set.js';
import type { DecodeSettings } from '../../capture/settings.js';
import type { Finding } from '../../check/findings.js';
import { MIB } from '../../io/text-file.js';
import type { Network } from '../../network/model/network.js';
import type { Watcher } from '../../network/observe.js';
import { fragmentOf, type Payload, type StoredPacket } from './payload.js';

export const MOST_PACKETS = 50_000;
export const MOST_BYTES = 64 * MIB;

interface Located {
  frame: number | null;
  file?: string;
  offset?: number | null;
}

export class PacketStore implements Watcher {
  leftOut = 0;
  private readonly kept = new Map<string, { stored: StoredPacket; bytes: Uint8Array }>();
  private size = 0;

  constructor(private readonly files: readonly string[]) {}

  get count(): number {
    return this.kept.size;
  }

  packet(
    { record, frame, pduOffset, secrets, bytes: pdu }: Packet,
    _: number,
    { first: start, previous }: Arrival,
  ): void {
    // The bytes of a printed LSP were never seen.
    if (frame.text) return;
    const { bytes: whole, ...rest } = frame;
    if (this.leftOut > 0 || this.kept.size >= MOST_PACKETS || this.size + pdu.length > MOST_BYTES) {
      this.leftOut++;
      return;
    }
    const bytes = blankSecrets(whole.subarray(0, pduOffset + pdu.length), secrets, pduOffset);
    const checksum = 'checksum' in record ? record.checksum.status : undefined;
    const stored = {
      frame: rest,
      size: bytes.length,
      file: this.indexOf(record.file),
      first: start,
      previous,
      checksum,
      authentication: first(record.tlvs, authentication)?.status,
    };
    this.kept.set(this.keyOf(record), { stored, bytes });
    this.size += bytes.length;
  }

  /** The link to a frame, if the report has it. */
  hrefOf(place: Located): string | undefined {
    const { frame, file, offset } = place;
    return frame !== null && this.kept.has(this.keyOf(place))
      ? fragmentOf({ file: this.indexOf(file), frame, offset: offset ?? undefined })
      : undefined;
  }

  encode(network: Network, { dialect, codepoints }: DecodeSettings, found: readonly Finding[]): string {
    const ordered = [...this.kept].sort(
      ([, a], [, b]) => a.stored.file - b.stored.file || a.stored.frame.number - b.stored.frame.number,
    );
    const positions = new Map(ordered.map(([key], i) => [key, i]));
    const findings = found.flatMap(
      ({ rule, severity, message, frame, offset, reference, file }): [number, Diagnostic][] => {
        const position = positions.get(this.keyOf({ frame, file }));
        return position === undefined || frame === null
          ? []
          : [[position, { rule, severity, message, frame, offset: offset ?? 0, reference }]];
      },
    );
    const hostnames = [...network.hostnames.keys()].flatMap((systemId): [string, string][] => {
      const name = network.shown.get(systemId);
      return name === undefined ? [] : [[systemId, name]];
    });
    const payload: Payload = {
      files: [...this.files],
      hostnames,
      dialect,
      codepoints,
      packets: ordered.map(([, { stored }]) => stored),
      findings,
    };
    return gzipSync(
      Buffer.concat([Buffer.from(`${JSON.stringify(payload)}\n`), ...ordered.map(([, { bytes }]) => bytes)]),
    ).toString('base64');
  }

  private indexOf(file: string | undefined): number {
    return file === undefined ? 0 : this.files.indexOf(file);
  }

  private keyOf({ file, frame }: Located): string {
    return `${this.indexOf(file)} ${frame}`;
  }
}
