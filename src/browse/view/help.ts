import { hung, span } from '../terminal/line.js';
import { TextPane } from './pane.js';

const KEYS_WIDTH = 17;

export interface KeyHelp {
  shown: string;
  help: string;
}

export class HelpPane extends TextPane {
  constructor(private readonly groups: readonly KeyHelp[]) {
    super();
  }

  protected title(): [string, string] {
    return ['Keys', ''];
  }

  protected override prepare(): void {
    this.lines = this.groups.flatMap(({ shown, help }) =>
      hung([span(` ${shown.padEnd(KEYS_WIDTH)}`, 'key', 'bold')], help, this.box.width),
    );
  }
}
