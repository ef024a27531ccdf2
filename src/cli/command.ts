import type { Command } from 'commander';

/** Adds a command's arguments, options and action. The action gives `exit` its status. */
export type Define = (command: Command, exit: (status: number) => void) => void;
