/** The packet list. Only the rows in view exist, so its length does not matter. */
import type { ListedPackets } from '../panes/listing.js';
import { type Packets, summaryOf } from '../panes/packets.js';
import { element, keepVisible, onClick, onKeys } from './dom.js';

/** As in the styles. */
const ROW_HEIGHT = 22;
const OVERSCAN = 10;

export class PacketList {
  private readonly body = element('div', 'rows');

  constructor(
    private readonly pane: HTMLElement,
    private readonly packets: Packets,
    private readonly listing: ListedPackets,
    choose: (index: number) => void,
  ) {
    pane.append(this.body);
    pane.addEventListener('scroll', () => this.draw());
    new ResizeObserver(() => this.draw()).observe(pane);
    onClick(pane, choose);
    const move = (step: () => number) => (): void => {
      const index = listing.moved(step());
      if (index !== undefined) choose(index);
    };
    const page = (): number => Math.floor(pane.clientHeight / ROW_HEIGHT);
    onKeys(pane, {
      ArrowDown: move(() => 1),
      ArrowUp: move(() => -1),
      PageDown: move(page),
      PageUp: move(() => -page()),
      End: move(() => Infinity),
      Home: move(() => -Infinity),
    });
  }

  update(): void {
    const { listing } = this;
    this.body.style.height = `${listing.length * ROW_HEIGHT}px`;
    keepVisible(this.pane, listing.positionOf(listing.selected) * ROW_HEIGHT, ROW_HEIGHT);
    this.pane.setAttribute('aria-activedescendant', `packet-${listing.selected}`);
    this.draw();
  }

  private draw(): void {
    const { listing, packets } = this;
    const from = Math.max(0, Math.floor(this.pane.scrollTop / ROW_HEIGHT) - OVERSCAN);
    const room = Math.ceil(this.pane.clientHeight / ROW_HEIGHT) + 2 * OVERSCAN;
    const rows = Array.from({ length: Math.min(room, listing.length - from) }, (_, i) => {
      const index = listing.at(from + i);
      const { cells, severity = '' } = summaryOf(packets.dissect(index).packet, packets.hostnames);
      const row = element('div', `packet ${severity}`, ...cells.map((cell) => element('span', '', cell)));
      Object.assign(row, {
        id: `packet-${index}`,
        role: 'option',
        ariaSelected: String(index === listing.selected),
      });
      row.dataset.index = String(index);
      row.style.top = `${(from + i) * ROW_HEIGHT}px`;
      return row;
    });
    this.body.replaceChildren(...rows);
  }
}
