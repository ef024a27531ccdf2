/** Frames back to a capture file. */
import { type Frame, LINKTYPE_BARE_PDU, LINKTYPE_ETHERNET } from '../../dissectors/link/frame.js';
import { UserError } from '../io/errors.js';
import { BLOCK, BYTE_ORDER_MAGIC, OPTION } from './pcapng.js';

const SNAP_LENGTH = 262144;

export interface CaptureWriter {
  add(frame: Frame): void;
  end(): void;
}

function words(...values: number[]): Buffer {
  const bytes = Buffer.allocUnsafe(4 * values.length);
  values.forEach((value, i) => bytes.writeUInt32LE(value >>> 0, 4 * i));
  return bytes;
}

function padded(bytes: Uint8Array): Buffer {
  return Buffer.concat([bytes], (bytes.length + 3) & ~3);
}

/** No link type carries a bare PDU, so one that was pasted as hex is put in an 802.3 frame to all ISs. */
function withLinkHeader(frame: Frame): Frame {
  if (frame.linkType !== LINKTYPE_BARE_PDU) return frame;
  const header = Buffer.from('09002b000005' + '020000000000' + '8870' + 'fefe03', 'hex');
  if (frame.wireLength + 3 <= 1500) header.writeUInt16BE(frame.wireLength + 3, 12);
  const bytes = Buffer.concat([header, frame.bytes]);
  return { ...frame, linkType: LINKTYPE_ETHERNET, bytes, wireLength: header.length + frame.wireLength };
}

export function pcapngWriter(write: (bytes: Uint8Array) => void): CaptureWriter {
  const block = (type: number, ...parts: Uint8Array[]): void => {
    const length = 12 + parts.reduce((sum, part) => sum + part.length, 0);
    write(Buffer.concat([words(type, length), ...parts, words(length)]));
  };
  const option = (code: number, value: Uint8Array): Buffer =>
    Buffer.concat([words(code | (value.length << 16)), padded(value)]);
  const interfaces = new Map<string, number>();
  const interfaceOf = ({ linkType, port, digits }: Pick<Frame, 'linkType' | 'port' | 'digits'>): number => {
    const key = `${linkType}/${digits}/${port?.id}/${port?.name}`;
    if (!interfaces.has(key)) {
      interfaces.set(key, interfaces.size);
      const name = port?.name === undefined ? [] : [option(OPTION.name, Buffer.from(port.name))];
      block(
        BLOCK.interface,
        words(linkType, SNAP_LENGTH),
        ...name,
        option(OPTION.resolution, Buffer.of(digits)),
        words(0),
      );
    }
    return interfaces.get(key) ?? 0;
  };

  block(BLOCK.section, words(BYTE_ORDER_MAGIC, 1, -1, -1));
  return {
    add(original) {
      const frame = withLinkHeader(original);
      const { seconds = 0, nanoseconds, digits, bytes } = frame;
      const ticks =
        BigInt(seconds) * 10n ** BigInt(digits) + BigInt(Math.floor(nanoseconds / 10 ** (9 - digits)));
      const [high, low] = [ticks >> 32n, ticks].map((part) => Number(BigInt.asUintN(32, part)));
      block(
        BLOCK.packet,
        words(interfaceOf(frame), high, low, bytes.length, frame.wireLength),
        padded(bytes),
      );
    },
    end() {
      if (interfaces.size === 0) interfaceOf({ linkType: LINKTYPE_ETHERNET, port: undefined, digits: 6 });
    },
  };
}

/** The first frame fixes the link type and the precision. */
export function pcapWriter(write: (bytes: Uint8Array) => void): CaptureWriter {
  let format: { linkType: number; nanosecond: boolean } | undefined;
  const begin = (linkType: number, nanosecond: boolean): NonNullable<typeof format> => {
    write(words(nanosecond ? 0xa1b23c4d : 0xa1b2c3d4, 0x00040002, 0, 0, SNAP_LENGTH, linkType));
    return { linkType, nanosecond };
  };
  return {
    add(original) {
      const { linkType, seconds = 0, nanoseconds, digits, bytes, wireLength } = withLinkHeader(original);
      format ??= begin(linkType, digits > 6);
      if (linkType !== format.linkType)
        throw new UserError('a pcap file holds one link type, and these frames have several; use -F pcapng');
      write(
        Buffer.concat([
          words(seconds, format.nanosecond ? nanoseconds : nanoseconds / 1000, bytes.length, wireLength),
          bytes,
        ]),
      );
    },
    end() {
      format ??= begin(LINKTYPE_ETHERNET, false);
    },
  };
}
