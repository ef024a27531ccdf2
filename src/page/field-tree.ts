/** The rows of `-V`, as a tree that folds. */
import type { Diagnostic } from '../../dissectors/core/record.js';
import { placeDiagnostics, type Row } from '../../dissectors/core/rows.js';
import { element, keepVisible, onClick, onKeys } from './dom.js';

export class FieldTree {
  private items: HTMLElement[] = [];
  private parents: number[] = [];
  private readonly open = new Set<number>();
  private selected = -1;

  constructor(
    private readonly pane: HTMLElement,
    choose: (index: number) => void,
  ) {
    onClick(pane, (index, target) => {
      choose(index);
      if (target.className === 'twist') this.toggle(index);
    });
    pane.addEventListener('dblclick', ({ target }) => {
      if ((target as HTMLElement).className !== 'twist') this.toggle(this.selected);
    });
    const move = (step: number) => (): void => {
      const visible = this.items.flatMap((item, i) => (item.hidden ? [] : i));
      if (visible.length > 0)
        choose(visible[Math.max(0, Math.min(visible.length - 1, visible.indexOf(this.selected) + step))]);
    };
    const toggle = (): void => this.toggle(this.selected);
    onKeys(pane, {
      ArrowDown: move(1),
      ArrowUp: move(-1),
      End: move(Infinity),
      Home: move(-Infinity),
      Enter: toggle,
      ' ': toggle,
      ArrowRight: () => (this.isGroup(this.selected) && !this.open.has(this.selected) ? toggle() : move(1)()),
      ArrowLeft: () => {
        if (this.open.has(this.selected)) toggle();
        else if (this.parents[this.selected] >= 0) choose(this.parents[this.selected]);
      },
    });
  }

  /** Starts with the way to each locator, SID and problem open. */
  show(rows: readonly Row[], diagnostics: readonly Diagnostic[]): void {
    const problems = placeDiagnostics(rows, diagnostics);
    const lastAtDepth: number[] = [];
    this.selected = -1;
    this.open.clear();
    this.parents = rows.map(({ depth }, i) => {
      lastAtDepth[depth] = i;
      return depth === 0 ? -1 : lastAtDepth[depth - 1];
    });
    this.items = rows.map(({ label, value, kind, depth, highlight }, i) => {
      const notes = (problems.get(i) ?? []).map(({ severity, rule, message, reference }) =>
        element('div', `problem ${severity}`, `${severity} ${rule}: ${message} (${reference})`),
      );
      const item = element(
        'div',
        `row ${kind}${highlight > 0 ? ' key' : ''}`,
        element('span', 'twist'),
        element('span', 'label', label),
        element('span', 'value', value),
        ...notes,
      );
      Object.assign(item, { id: `field-${i}`, role: 'treeitem', ariaLevel: String(depth + 1) });
      item.dataset.index = String(i);
      item.style.setProperty('--depth', String(depth));
      if (highlight > 0 || notes.length > 0) this.reveal(i);
      return item;
    });
    this.pane.replaceChildren(...this.items);
    this.pane.scrollTop = 0;
    this.draw();
  }

  select(index: number): void {
    this.selected = index;
    this.reveal(index);
    this.draw();
    this.pane.setAttribute('aria-activedescendant', `field-${index}`);
    keepVisible(this.pane, this.items[index].offsetTop, this.items[index].offsetHeight);
  }

  private isGroup(index: number): boolean {
    return index >= 0 && this.parents[index + 1] === index;
  }

  private reveal(index: number): void {
    for (let parent = this.parents[index]; parent >= 0; parent = this.parents[parent]) this.open.add(parent);
  }

  private toggle(index: number): void {
    if (this.isGroup(index) && !this.open.delete(index)) this.open.add(index);
    this.draw();
  }

  private draw(): void {
    this.items.forEach((item, i) => {
      const parent = this.parents[i];
      item.hidden = parent >= 0 && (!this.open.has(parent) || this.items[parent].hidden);
      item.ariaSelected = String(i === this.selected);
      if (this.isGroup(i)) item.ariaExpanded = String(this.open.has(i));
    });
  }
}
