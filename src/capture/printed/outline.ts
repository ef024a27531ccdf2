/** The TLVs of one LSP while its lines are read, and which of them the next line may belong to. */
import type { UnknownPart } from '../../../dissectors/core/printed.js';
import type { Item } from './encode.js';
import { must, type Octets } from './values.js';

export type Kind =
  'neighbor' | 'asla' | 'prefix' | 'locator' | 'sid' | 'capability' | 'definition' | 'binding' | 'srlg';

export interface Branch extends Item {
  kind?: Kind;
  indent: number;
}

type Shape = Partial<Pick<Branch, 'kind' | 'lead' | 'sized' | 'flag' | 'isLink' | 'size' | 'least'>>;

export class Outline {
  readonly tlvs: Branch[] = [];
  /** What this LSP is seen to have, and its lines do not spell out. */
  readonly unknown = new Set<UnknownPart>();
  /** Of the line being read. */
  line = 0;
  indent = 0;
  /** Takes the lines that carry on a list. Each new TLV ends that. */
  continuation: { of: string; take(octets: Octets): void } | undefined;
  /** From a top-level TLV down to the latest sub-TLV. */
  private path: Branch[] = [];

  /** `shown` gets the parts that this output is seen to print. */
  constructor(readonly shown: Set<UnknownPart>) {}

  /** The innermost of these kinds that is still open. */
  find(...kinds: Kind[]): Branch | undefined {
    return this.path.findLast(({ kind }) => kind !== undefined && kinds.includes(kind));
  }

  in(...kinds: Kind[]): Branch {
    return must(this.find(...kinds));
  }

  tlv(type: number, body: Octets, shape?: Shape): Branch {
    this.path = [];
    return this.add(this.tlvs, type, body, shape);
  }

  /** One of the many values that a TLV of this type holds. */
  entry(type: number, body: Octets, shape?: Shape): Branch {
    return this.tlv(type, body, { lead: [], ...shape });
  }

  sub(parent: Branch, type: number, body: Octets, part?: UnknownPart, shape?: Shape): Branch {
    this.path.length = this.path.indexOf(parent) + 1;
    if (part) this.shown.add(part);
    if (parent.kind === 'capability') this.shown.add('capabilities');
    return this.add(parent.children, type, body, shape);
  }

  /** Lengthens the sub-TLV of the line before, or starts one with `lead`. */
  extend(parent: Branch, type: number, more: Octets, lead: Octets = []): Item {
    const last = parent.children.at(-1);
    const item = last?.type === type ? last : this.sub(parent, type, [...lead]);
    item.body.push(...more);
    return item;
  }

  /** The next lines may add to a value. */
  continues(of: string, take: (octets: Octets) => void): void {
    this.continuation = { of, take };
  }

  carryOn(of: string, octets: Octets): void {
    must(this.continuation?.of === of && this.continuation).take(octets);
  }

  /** Ends what is indented by `indent` or more. */
  close(indent = 0): void {
    this.path = this.path.filter((branch) => branch.indent < indent);
    this.continuation = undefined;
  }

  private add(siblings: Item[], type: number, body: Octets, shape: Shape | undefined): Branch {
    const branch: Branch = { type, line: this.line, indent: this.indent, body, children: [], ...shape };
    siblings.push(branch);
    this.path.push(branch);
    this.continuation = undefined;
    return branch;
  }
}
