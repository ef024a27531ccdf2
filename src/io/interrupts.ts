/** The signals that end a command, shared by all that must act on them. */

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;

const tidiers = new Set<() => void>();
const observers = new Set<(signal: NodeJS.Signals) => void>();
let catcher: (() => void) | undefined;

function interrupt(signal: NodeJS.Signals): void {
  for (const observe of observers) observe(signal);
  // A command with a listener of its own, such as one that holds the screen, decides what the signal means.
  if (catcher && (signal === 'SIGINT' || signal === 'SIGTERM') && process.listenerCount(signal) === 1)
    return catcher();
  for (const tidy of [...tidiers]) tidy();
  tidiers.clear();
  observers.clear();
  catchInterrupts(undefined);
  // The shell must still see that the signal ended the command.
  process.kill(process.pid, signal);
}

/** Only while there is a need, since a listener cannot run while the program is busy. */
function listen(): void {
  const isNeeded = tidiers.size + observers.size > 0 || catcher !== undefined;
  for (const signal of SIGNALS) {
    if (!isNeeded) process.off(signal, interrupt);
    else if (!process.listeners(signal).includes(interrupt)) process.prependListener(signal, interrupt);
  }
}

function enlist<T>(listeners: Set<T>, listener: T): () => void {
  listeners.add(listener);
  listen();
  return () => {
    listeners.delete(listener);
    listen();
  };
}

/** Has `tidy` run before a signal ends the process. Returns what takes that back. */
export function beforeInterrupt(tidy: () => void): () => void {
  return enlist(tidiers, tidy);
}

/** Tells of each signal, whether or not it ends the process. Returns what takes that back. */
export function observeInterrupts(observe: (signal: NodeJS.Signals) => void): () => void {
  return enlist(observers, observe);
}

/** While there is a handler, SIGINT and SIGTERM go to it, and do not end the process. */
export function catchInterrupts(handler: (() => void) | undefined): void {
  catcher = handler;
  listen();
}
