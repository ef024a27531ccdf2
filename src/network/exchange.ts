/** What the routers sent each other, link by link. */
import type { DecodeOptions } from '../../dissectors/core/options.js';
import type { Packet } from '../../dissectors/packet.js';
import { isHello } from '../../dissectors/pdu/record.js';
import { Flaps } from './adjacency/flaps.js';
import type { Update } from './database/database.js';
import { type Domain, domainKey, NO_TIME } from './database/domain.js';
import { type NeighborDatabase, NeighborDatabases } from './flooding/databases.js';
import { Instances } from './flooding/instances.js';
import type { HelloState } from './links/hello.js';
import { type Interface, Interfaces } from './links/interfaces.js';

export class Exchange {
  readonly databases = new NeighborDatabases();
  readonly flaps = new Flaps();
  readonly interfaces = new Interfaces((before, after) => this.flaps.hear(before, after));
  readonly instances: Instances;
  /** Of the packet that was heard last: its state if it is a whole hello, and its sender if that is known. */
  hello: HelloState | undefined;
  sender: Interface | undefined;

  constructor(decoding: DecodeOptions) {
    this.instances = new Instances(decoding);
  }

  get hasHellos(): boolean {
    return this.interfaces.all.size > 0;
  }

  hear(packet: Packet, time: number): void {
    const { record } = packet;
    this.hello = this.sender = undefined;
    if (isHello(record)) {
      this.hello = this.interfaces.hear(packet, record, time);
    } else if (record.pdu === 'lsp' || record.pdu === 'csnp' || record.pdu === 'psnp') {
      if (record.partial || !this.hasHellos) return;
      const point = this.interfaces.pointOf(packet);
      point.end = time;
      this.sender = this.interfaces.senderOf(point, record);
      if (this.sender && time !== NO_TIME) this.databases.hear(this.sender, packet, record, time);
    }
  }

  update(update: Update): void {
    this.instances.update(update, this.sender?.systemId);
    this.flaps.update(update);
  }

  /** What a system has shown on any of its interfaces. */
  databasesOf(systemId: string, domain: Domain): NeighborDatabase[] {
    const key = domainKey(domain);
    return (this.interfaces.all.get(systemId) ?? []).flatMap(({ databases }) => databases.get(key) ?? []);
  }
}
