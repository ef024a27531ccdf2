import type { Finding } from '../../check/findings.js';
import { detailsOf, evidenceOf, routerOf, verdictLine } from '../../render/terminal/findings.js';
import type { Intake } from '../data/intake.js';
import { blank, hung, type Line, span } from '../terminal/line.js';
import { markOf } from './marks.js';
import { Pane } from './pane.js';

export class FindingsPane extends Pane {
  protected selected = 0;

  constructor(private readonly intake: Intake) {
    super();
  }

  get finding(): Finding | undefined {
    return this.findings.at(this.selected);
  }

  protected get count(): number {
    return this.findings.length;
  }

  private get findings(): Finding[] {
    return this.intake.judgement?.verdict.findings ?? [];
  }

  protected select(item: number): void {
    this.selected = item;
  }

  protected title(): [string, string] {
    return ['Findings', this.count > 0 ? `${this.selected + 1} of ${this.count}` : ''];
  }

  protected override prepare(): void {
    this.move(0);
  }

  protected override whenEmpty(): Line[] {
    const { judgement, isTooLarge } = this.intake;
    const pending = isTooLarge
      ? 'Checking this network needs more memory. Press Enter to check it without the limit.'
      : 'The check has not finished yet.';
    return hung([blank(1)], judgement ? verdictLine(judgement.verdict) : pending, this.box.width);
  }

  protected linesOf(item: number): Line[] {
    const finding = this.findings[item];
    const { severity, rule, message, advice } = finding;
    const { width } = this.box;
    const heading = [
      markOf(severity),
      span(` ${severity}  `, severity),
      span(rule, 'bold'),
      span(`  ${routerOf(finding)}`),
    ];
    return [
      this.marked(heading, item === this.selected),
      ...hung([blank(3)], message, width),
      ...(item === this.selected
        ? detailsOf(finding).flatMap(([label, text]) => hung([span(`   ${label || ' '} `)], text, width))
        : []),
      ...hung([blank(3)], evidenceOf(finding), width, 'dim'),
      ...(item === this.selected ? hung([span('   Fix: ', 'good')], advice, width) : []),
    ];
  }
}
