/** A tree of TLVs as the octets of a PDU. The dissector then reads them as it reads captured ones. */
import type { Octets } from './values.js';

const LONGEST = 255;
/** Each part of a neighbor that takes several TLVs repeats these, which tell the link (RFC 9885). */
const LINK_IDENTIFIERS = [4, 6, 8, 12, 13];

export interface Item {
  type: number;
  line: number;
  /** For an entry, of which one TLV holds many: what the TLV has before them. */
  lead?: Octets;
  body: Octets;
  children: Item[];
  /** The children follow a length octet. */
  sized?: boolean;
  /** The children and their length are there only if this bit, after a prefix's metric, says so. */
  flag?: number;
  isLink?: boolean;
  /** For a value that takes several lines: the octets that it has when whole, or has at least. */
  size?: number;
  least?: number;
}

function hasLength({ sized, flag, children }: Item): boolean {
  return flag ? children.length > 0 : sized === true;
}

function sizeOf(item: Item): number {
  return item.children.reduce(
    (sum, child) => sum + 2 + sizeOf(child),
    item.body.length + Number(hasLength(item)),
  );
}

export class Encoder {
  readonly octets: number[] = [];
  /** Where a system ID has to be filled in, and whose. */
  readonly references: { at: number; name: string }[] = [];
  /** Pairs of an offset and its line. */
  readonly lines: number[] = [];
  /** The lines of what is not whole, or fits no TLV. */
  readonly dropped: number[] = [];

  put(octets: Octets): void {
    for (const octet of octets) {
      if (typeof octet === 'string') this.references.push({ at: this.octets.length, name: octet });
      this.octets.push(typeof octet === 'string' ? 0 : octet);
    }
  }

  putTlvs(items: readonly Item[]): void {
    const { octets } = this;
    let [lengthAt, shared] = [0, ''];
    for (const item of items.flatMap((each) => this.partsOf(this.pruned(each)))) {
      const key = item.lead ? `${item.type} ${item.lead.join()}` : '';
      this.lines.push(octets.length, item.line);
      if (!key || key !== shared || octets[lengthAt] + sizeOf(item) > LONGEST) {
        lengthAt = octets.push(item.type, 0) - 1;
        this.put(item.lead ?? []);
      }
      shared = key;
      this.putValue(item);
      octets[lengthAt] = octets.length - lengthAt - 1;
    }
  }

  private putValue(item: Item): void {
    const { octets } = this;
    const start = octets.length;
    this.put(item.body);
    if (hasLength(item)) {
      if (item.flag) octets[start + 4] |= item.flag;
      octets.push(sizeOf(item) - item.body.length - 1);
    }
    for (const child of item.children) {
      this.lines.push(octets.length, child.line);
      octets.push(child.type, sizeOf(child));
      this.putValue(child);
    }
  }

  private pruned(item: Item): Item {
    if (item.children.length === 0) return item;
    const isWhole = ({ body: { length }, size = length, least = 0, line }: Item): boolean =>
      (length === size && length >= least) || !this.dropped.push(line);
    item.children = item.children.filter(isWhole).map((child) => this.pruned(child));
    return item;
  }

  /** A router prints as one what it got in several TLVs. */
  private partsOf(item: Item): Item[] {
    const fits = (part: Item): boolean => (item.lead?.length ?? 0) + sizeOf(part) <= LONGEST;
    if (fits(item)) return [item];
    const keys = item.isLink ? item.children.filter(({ type }) => LINK_IDENTIFIERS.includes(type)) : [];
    const parts = [{ ...item, children: keys }];
    if (!fits(parts[0])) {
      this.dropped.push(item.line);
      return [];
    }
    for (const child of item.children.filter((each) => !keys.includes(each))) {
      const last = parts[parts.length - 1];
      const [longer, next] = [last.children, keys].map((before) => ({
        ...item,
        children: [...before, child],
      }));
      if (fits(longer)) last.children = longer.children;
      else if (fits(next)) parts.push(next);
      else this.dropped.push(child.line);
    }
    return parts;
  }
}
