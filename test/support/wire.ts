/** Builds PDUs and captures from hex, field by field as the RFCs draw them. It shares no code with the dissectors. */

/** Hex digits, with any spaces between them. */
export type Hex = string;

export const bytes = (...parts: Hex[]): Buffer => Buffer.from(parts.join('').replaceAll(' ', ''), 'hex');
export const size = (...parts: Hex[]): number => parts.join('').replaceAll(' ', '').length / 2;

const uint =
  (octets: number) =>
  (value: number): Hex =>
    value.toString(16).padStart(2 * octets, '0');
export const [u8, u16, u24, u32] = [uint(1), uint(2), uint(3), uint(4)];

export function f32(value: number): Hex {
  const buffer = Buffer.alloc(4);
  buffer.writeFloatBE(value);
  return buffer.toString('hex');
}

export const text = (value: string): Hex => Buffer.from(value).toString('hex');
export const sized = (...parts: Hex[]): Hex => u8(size(...parts)) + parts.join('');
export const tlv = (type: number, ...parts: Hex[]): Hex => u8(type) + sized(...parts);

export function ip(address: string): Hex {
  if (!address.includes(':')) return address.split('.').map(Number).map(u8).join('');
  const [head, tail = ''] = address.split('::').map((half) =>
    half
      .split(':')
      .map((group) => group && group.padStart(4, '0'))
      .join(''),
  );
  return head + tail.padStart(32 - head.length, '0');
}

/** The length octet and the significant octets. */
export function prefix(cidr: string): Hex {
  const [address, length] = cidr.split('/');
  return u8(Number(length)) + ip(address).slice(0, 2 * Math.ceil(Number(length) / 8));
}

/** Router 26 is `0000.0000.001a`. */
export const system = uint(6);

/** A router, or with `[router, circuit]` a pseudonode. */
export type NodeRef = number | [number, number];
export const node = (ref: NodeRef): Hex =>
  typeof ref === 'number' ? `${system(ref)}00` : system(ref[0]) + u8(ref[1]);

export function pdu(type: number, before: Hex, after: Hex, tlvs: Hex[], octet7 = 0): Buffer {
  const header = 10 + size(before, after);
  return bytes(
    '83',
    u8(header),
    '01 00',
    u8(type),
    '01 00',
    u8(octet7),
    before,
    u16(header + size(...tlvs)),
    after,
    ...tlvs,
  );
}

/** ISO 8473 annex C, over the bytes from `from`, stored at `at`. */
export function setChecksum(buffer: Buffer, from = 12, at = 24): Buffer {
  buffer.writeUInt16BE(0, at);
  let [c0, c1] = [0, 0];
  for (let i = from; i < buffer.length; i++) {
    c0 = (c0 + buffer[i]) % 255;
    c1 = (c1 + c0) % 255;
  }
  const after = buffer.length - at - 1;
  const positive = (value: number): number => ((value % 255) + 255) % 255 || 255;
  buffer[at] = positive(after * c0 - c1);
  buffer[at + 1] = positive(c1 - (after + 1) * c0);
  return buffer;
}

export interface LspHeader {
  id?: NodeRef;
  fragment?: number;
  sequence?: number;
  lifetime?: number;
  level?: 1 | 2;
  /** The P, ATT, overload and IS type bits. */
  bits?: number;
}

export function lsp(header: LspHeader, ...tlvs: Hex[]): Buffer {
  const {
    id = 1,
    fragment = 0,
    sequence = 1,
    lifetime = 1200,
    level = 2,
    bits = level === 1 ? 1 : 3,
  } = header;
  return setChecksum(
    pdu(
      level === 1 ? 18 : 20,
      '',
      u16(lifetime) + node(id) + u8(fragment) + u32(sequence) + '0000' + u8(bits),
      tlvs,
    ),
  );
}

export const area = (digits = '490001'): Hex => tlv(1, sized(digits));
export const hostname = (name: string): Hex => tlv(137, text(name));
export const capability = (...subTlvs: Hex[]): Hex => tlv(242, ip('192.0.2.1'), '00', ...subTlvs);
export const neighborEntry = (to: NodeRef, metric: number, ...subTlvs: Hex[]): Hex =>
  node(to) + u24(metric) + sized(...subTlvs);
export const neighbor = (to: NodeRef, metric: number, ...subTlvs: Hex[]): Hex =>
  tlv(22, neighborEntry(to, metric, ...subTlvs));

/** TLV 135 or 236. `flags` are the up/down and external bits. */
export function reach(cidr: string, metric: number, subTlvs: Hex[] = [], flags = 0): Hex {
  const [some, tail] = subTlvs.length > 0 ? [1, sized(...subTlvs)] : [0, ''];
  if (cidr.includes(':')) return tlv(236, u32(metric), u8(flags | (some << 5)), prefix(cidr), tail);
  return tlv(
    135,
    u32(metric),
    u8(flags | (some << 6) | Number(cidr.split('/')[1])),
    prefix(cidr).slice(2),
    tail,
  );
}

export function locator(
  cidr: string,
  fields: { algorithm?: number; metric?: number; flags?: number; mt?: number },
  ...subTlvs: Hex[]
): Hex {
  const { algorithm = 0, metric = 0, flags = 0, mt = 0 } = fields;
  return tlv(27, u16(mt), u32(metric), u8(flags), u8(algorithm), prefix(cidr), sized(...subTlvs));
}

export const structure = (...lengths: number[]): Hex => tlv(1, ...lengths.map(u8));
export const endSid = (sid: string, behavior = 1, ...subTlvs: Hex[]): Hex =>
  tlv(5, '00', u16(behavior), ip(sid), sized(...subTlvs));
export const endXSid = (sid: string, behavior = 5, algorithm = 0, ...subTlvs: Hex[]): Hex =>
  tlv(43, '00', u8(algorithm), '00', u16(behavior), ip(sid), sized(...subTlvs));

export function ethernet(payload: Buffer, source = 1): Buffer {
  const length = payload.length + 3;
  return Buffer.concat([
    bytes('0180c2000015', '0200', u32(source), length > 1500 ? '8870' : u16(length), 'fefe03'),
    payload,
  ]);
}

export const START = 1_800_000_000;

export function pcapHeader(linkType = 1): Buffer {
  const header = bytes('d4c3b2a1 02000400 00000000 00000000 00000400 00000000');
  header.writeUInt32LE(linkType, 20);
  return header;
}

/** `time` is in seconds after START. */
export function pcapRecord(frame: Buffer, time: number, wireLength = frame.length): Buffer {
  const header = Buffer.alloc(16);
  [START + Math.floor(time), Math.round((time % 1) * 1e6), frame.length, wireLength].forEach((value, i) =>
    header.writeUInt32LE(value, 4 * i),
  );
  return Buffer.concat([header, frame]);
}

export function pcap(frames: Buffer[], linkType = 1): Buffer {
  return Buffer.concat([pcapHeader(linkType), ...frames.map((frame, i) => pcapRecord(frame, i))]);
}
