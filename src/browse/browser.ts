/** The state of the screen. It knows no terminal. */
import { UserError } from '../io/errors.js';
import type { Output } from '../io/output.js';
import { visible } from '../util/escape.js';
import type { Capture } from './data/capture.js';
import type { Intake, Listener } from './data/intake.js';
import { Prompt, type Question, type Remark } from './prompt.js';
import { Selection } from './selection.js';
import { BytesPane } from './view/bytes.js';
import { ChangesPane } from './view/changes.js';
import { FindingsPane } from './view/findings.js';
import { HelpPane, type KeyHelp } from './view/help.js';
import { ListPane } from './view/list.js';
import type { Pane } from './view/pane.js';
import { TreePane } from './view/tree.js';

/** A stream that brings more after this long is a live capture, and not a file on its way through a pipe. */
const LIVE_PAUSE_MS = 500;

export interface Host {
  /** Something has changed, other than by an input. */
  changed(): void;
  copy(text: string): void;
  outputAt: (path: string) => Output;
  /** With an error, for a fault in the program. */
  quit: (error?: unknown) => void;
}

interface Task {
  label: string;
  share: number;
  /** Unset for one that has to finish. */
  stopper?: AbortController;
}

export class Browser implements Listener {
  readonly selection: Selection;
  readonly panes: Record<'list' | 'tree' | 'bytes' | 'changes' | 'help', Pane> & { findings: FindingsPane };
  readonly histories = { filter: [] as string[], search: [] as string[] };
  /** The pane that covers the others. */
  overlay: Pane | undefined;
  /** The panes of the last drawing, which Tab and the mouse can reach. */
  reachable: Pane[] = [];
  isZoomed = false;
  showsChanges = false;
  prompt: Prompt | undefined;
  message: Remark | undefined;
  task: Task | undefined;
  private focused: Pane;
  private isUntouched = true;
  private isLeaving = false;
  private lastArrival = { size: 0, time: Infinity };

  constructor(
    capture: Capture,
    readonly intake: Intake,
    readonly host: Host,
    help: readonly KeyHelp[],
  ) {
    const selection = (this.selection = new Selection(capture, (work) => this.watch(work)));
    this.panes = {
      list: new ListPane(selection, intake),
      tree: new TreePane(selection),
      bytes: new BytesPane(selection),
      changes: new ChangesPane(selection),
      findings: new FindingsPane(intake),
      help: new HelpPane(help),
    };
    this.focused = this.panes.list;
  }

  get focus(): Pane {
    return this.overlay ?? this.focused;
  }

  /** Whether the screen changes by itself. */
  get isBusy(): boolean {
    return this.task !== undefined || this.selection.listing.progress < 1;
  }

  arrived(): void {
    const { selection, intake, lastArrival } = this;
    const { size } = selection.capture;
    if (size > lastArrival.size) {
      const time = performance.now();
      if (intake.isLive && this.isUntouched && time - lastArrival.time > LIVE_PAUSE_MS)
        selection.isFollowing = true;
      this.lastArrival = { size, time };
      if (selection.listing.query) this.watch(selection.listing.catchUp());
    }
    if (!intake.isReading) {
      selection.reopen();
      if (intake.failures.length > 0) this.say(intake.failures[0].message, true);
    }
    selection.settle();
    this.host.changed();
  }

  judged(): void {
    const { listing } = this.selection;
    this.selection.reopen();
    // A task goes by positions in the list.
    if (listing.query?.readsProblems && !this.task) this.watch(listing.filter(listing.query));
    this.host.changed();
  }

  failed(error: unknown): void {
    if (!(error instanceof UserError)) this.host.quit(error);
    else if (this.prompt) this.prompt.remark = { text: error.message, isProblem: true };
    else this.say(error.message, true);
  }

  /** Before any input. */
  touched(): void {
    this.selection.settle();
    this.message = undefined;
    this.isUntouched = false;
  }

  say(text: string, isProblem = false): void {
    this.message = { text, isProblem };
  }

  ask(question: Question): void {
    this.prompt = new Prompt(question);
  }

  /** Any input stops a task that `yields`; the others keep all keys out until they are done. */
  start(
    label: string,
    yields: boolean,
    work: (signal: AbortSignal, onProgress: (share: number) => void) => Promise<void>,
  ): void {
    const stopper = new AbortController();
    const task: Task = (this.task = { label, share: 0, stopper: yields ? stopper : undefined });
    this.watch(
      work(stopper.signal, (share) => (task.share = share)).finally(() => {
        if (this.task === task) this.task = undefined;
        if (this.isLeaving) this.quit();
      }),
    );
  }

  quit(): void {
    this.isLeaving = true;
    if (!this.task) this.host.quit();
  }

  /** What is pasted into a shell later must not act there either. */
  copy(text: string): void {
    this.host.copy(visible(text));
    this.say(`Copied ${text}`);
  }

  jump(index: number, offset?: number): void {
    const { selection } = this;
    const { filterText } = selection;
    selection.jump(index, offset);
    this.overlay = undefined;
    if (offset !== undefined) this.focused = this.panes.tree;
    this.say(
      `${filterText === selection.filterText ? '' : 'The filter hid this packet, so it is now off. '}b goes back`,
    );
  }

  escape(): void {
    if (this.overlay) this.overlay = undefined;
    else if (this.isZoomed) this.isZoomed = false;
    else this.selection.filter('');
  }

  cover(pane: Pane): void {
    this.overlay = this.overlay === pane ? undefined : pane;
  }

  turn(step: number): void {
    const { reachable } = this;
    this.focusOn(reachable.at((reachable.indexOf(this.focused) + step) % reachable.length) ?? this.focused);
  }

  toggleChanges(): void {
    this.showsChanges = !this.showsChanges;
    this.isZoomed = false;
  }

  focusOn(pane: Pane): void {
    const { outline } = this.selection;
    this.focused = pane;
    if ((pane === this.panes.tree || pane === this.panes.bytes) && outline.selected < 0) outline.select(0);
  }

  private watch(work: Promise<unknown>): void {
    void work.catch((error) => this.failed(error)).then(() => this.host.changed());
  }
}
