/** Keeps the three panes, the filter box and the address bar in step. */
import { counted } from '../../dissectors/core/text.js';
import { FilterError } from '../filter/tokens.js';
import { ListedPackets } from '../panes/listing.js';
import { Outline } from '../panes/outline.js';
import { queryOf } from '../panes/search.js';
import { addressIn, fragmentOf } from '../render/html/payload.js';
import type { Capture } from './capture.js';
import { byId, onKeys } from './dom.js';
import { FieldTree } from './field-tree.js';
import { HexView } from './hex-view.js';
import { PacketList } from './packet-list.js';

const TYPING_PAUSE_MS = 150;

export class Panes {
  private readonly box = byId('filter') as HTMLInputElement;
  private readonly list: PacketList;
  private readonly tree: FieldTree;
  private readonly hex: HexView;
  private readonly listing: ListedPackets;
  private readonly outline = new Outline();
  private pause: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly capture: Capture) {
    this.listing = new ListedPackets(capture);
    this.list = new PacketList(byId('list'), capture, this.listing, (index) => {
      this.openPacket(index);
      this.record();
    });
    this.tree = new FieldTree(byId('tree'), this.outline, () => this.showSelection());
    this.hex = new HexView(byId('hex'), this.outline, () => this.showSelection());

    this.box.addEventListener('input', () => {
      clearTimeout(this.pause);
      this.pause = setTimeout(() => void this.applyFilter(), TYPING_PAUSE_MS);
    });
    onKeys(this.box, { Enter: () => byId('list').focus(), ArrowDown: () => byId('list').focus() });
    document.addEventListener('keydown', (event) => {
      if (event.key !== '/' || event.target === this.box) return;
      event.preventDefault();
      this.box.focus();
    });
    window.addEventListener('hashchange', () => void this.follow());
    // A link to what the address bar already holds changes no hash.
    document.addEventListener('click', ({ target }) => {
      const link = (target as Element).closest('a');
      if (link && (link.getAttribute('href') ?? link.getAttribute('xlink:href')) === location.hash)
        void this.follow();
    });
  }

  async start(): Promise<void> {
    await this.applyFilter();
    await this.follow();
  }

  private say(text: string, isProblem = false): void {
    byId('status').textContent = text;
    byId('status').className = isProblem ? 'error' : '';
  }

  private async applyFilter(): Promise<void> {
    const { capture, listing } = this;
    listing.stop();
    this.say('Searching');
    try {
      if (!(await listing.filter(queryOf(capture, this.box.value)))) return;
      const { length } = listing;
      this.say(`${length < capture.size ? `${length} of ` : ''}${counted(capture.size, 'PDU')}`);
      if (length > 0 && !listing.has(listing.selected)) this.openPacket(listing.at(0));
      else this.list.update();
    } catch (error) {
      if (!(error instanceof FilterError)) throw error;
      this.say(`At character ${error.start + 1}: ${error.message}`, true);
    }
  }

  private openPacket(index: number): void {
    const { packet } = this.capture.dissect(index, { rows: 'full' });
    this.listing.selected = index;
    this.outline.show(packet);
    this.tree.show();
    this.hex.show(packet.bytes, packet.secrets);
    for (const pane of [this.list, this.tree, this.hex]) pane.update();
  }

  private showSelection(): void {
    this.tree.update();
    this.hex.update();
    this.record(this.outline.cursor);
  }

  private record(offset?: number): void {
    try {
      history.replaceState(
        null,
        '',
        fragmentOf({ ...this.capture.addressOf(this.listing.selected), offset }),
      );
    } catch {
      // Sandboxed viewers and Safari's rate limit refuse this; the selection works all the same.
    }
  }

  /** Goes where the address bar points. */
  private async follow(): Promise<void> {
    const address = addressIn(location.hash);
    if (!address) return;
    const index = this.capture.indexOf(address);
    byId('packets').scrollIntoView();
    if (index < 0) {
      this.say(`Frame ${address.frame} is not in this report`, true);
      return;
    }
    if (!this.listing.has(index)) {
      this.box.value = '';
      await this.applyFilter();
    }
    this.openPacket(index);
    const { offset } = address;
    if (offset !== undefined) {
      this.outline.selectSubject(offset);
      this.showSelection();
    }
    byId(offset === undefined ? 'list' : 'tree').focus({ preventScroll: true });
  }
}
