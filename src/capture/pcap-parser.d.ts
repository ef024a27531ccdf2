/** The part of pcap-parser 0.2.1 that `pcap.ts` uses. The package ships no types. */
declare module 'pcap-parser' {
  interface PacketHeader {
    timestampSeconds: number;
    timestampMicroseconds: number;
    capturedLength: number;
    originalLength: number;
  }

  interface Parser {
    /** What has been received and not yet parsed. */
    buffer: Buffer | null;
    on(event: 'globalHeader', listener: (header: { linkLayerType: number }) => void): this;
    on(event: 'packetHeader', listener: (header: PacketHeader) => void): this;
    on(event: 'packet', listener: (packet: { header: PacketHeader; data: Buffer }) => void): this;
    on(event: 'error', listener: (error: Error) => void): this;
  }

  export function parse(stream: {
    pause(): void;
    resume(): void;
    on(event: string, listener: (data: Buffer) => void): void;
  }): Parser;
}
