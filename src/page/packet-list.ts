/** The packet list. Only the rows in view exist, so its length does not matter. */
import { clockText, headlineOf } from '../../dissectors/pdu/headline.js';
import type { Capture } from './capture.js';
import { element, keepVisible, onClick, onKeys } from './dom.js';

/** As in the styles. */
const ROW_HEIGHT = 22;
const OVERSCAN = 10;

export function cellsOf(capture: Capture, index: number): { cells: string[]; severity: string } {
  const { record } = capture.dissect(index).packet;
  const { title, subject, details } = headlineOf(record, capture.hostnames);
  const problems = record.diagnostics.filter(({ severity }) => severity !== 'note');
  const info = [
    ...new Set(problems.map(({ severity, rule }) => `[${severity} ${rule}]`)),
    ...details,
    record.file ?? '',
  ];
  return {
    cells: [
      String(record.frame),
      clockText(record.time),
      record.link.interface ?? '',
      title,
      subject,
      info.join('  '),
    ],
    severity:
      problems.find(({ severity }) => severity === 'error')?.severity ?? problems.at(0)?.severity ?? '',
  };
}

export class PacketList {
  private shown: readonly number[] = [];
  private selected = -1;
  private readonly body = element('div', 'rows');

  constructor(
    private readonly pane: HTMLElement,
    private readonly capture: Capture,
    choose: (index: number) => void,
  ) {
    pane.append(this.body);
    pane.addEventListener('scroll', () => this.draw());
    new ResizeObserver(() => this.draw()).observe(pane);
    onClick(pane, choose);
    const move = (step: () => number) => (): void => {
      const position = Math.max(
        0,
        Math.min(this.shown.length - 1, this.shown.indexOf(this.selected) + step()),
      );
      if (this.shown.length > 0) choose(this.shown[position]);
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

  has(index: number): boolean {
    return this.shown.includes(index);
  }

  show(indexes: readonly number[]): void {
    this.shown = indexes;
    this.body.style.height = `${indexes.length * ROW_HEIGHT}px`;
    this.select(this.selected);
  }

  select(index: number): void {
    this.selected = index;
    keepVisible(this.pane, Math.max(0, this.shown.indexOf(index)) * ROW_HEIGHT, ROW_HEIGHT);
    this.pane.setAttribute('aria-activedescendant', `packet-${index}`);
    this.draw();
  }

  private draw(): void {
    const from = Math.max(0, Math.floor(this.pane.scrollTop / ROW_HEIGHT) - OVERSCAN);
    const indexes = this.shown.slice(
      from,
      from + Math.ceil(this.pane.clientHeight / ROW_HEIGHT) + 2 * OVERSCAN,
    );
    const rows = indexes.map((index, i) => {
      const { cells, severity } = cellsOf(this.capture, index);
      const row = element('div', `packet ${severity}`, ...cells.map((cell) => element('span', '', cell)));
      Object.assign(row, {
        id: `packet-${index}`,
        role: 'option',
        ariaSelected: String(index === this.selected),
      });
      row.dataset.index = String(index);
      row.style.top = `${(from + i) * ROW_HEIGHT}px`;
      return row;
    });
    this.body.replaceChildren(...rows);
  }
}
