import { getSystemErrorMap } from 'node:util';

/** A fault in what the user gave, as opposed to a bug: it is shown as one line, with status 2. */
export class UserError extends Error {
  constructor(
    message: string,
    /** Further lines, to show the place of a fault or to list more of them. */
    readonly details: readonly string[] = [],
  ) {
    super(message);
  }
}

/** A file that cannot be read, in whole or in part. The message names the file and the cause. */
export class InputError extends UserError {
  override readonly name = 'InputError';

  constructor(
    readonly file: string,
    readonly reason: string,
  ) {
    super(`${file}: ${reason}`);
  }
}

/** Thrown by a parser, which does not know its file's name. */
export class FormatError extends Error {}

/** Names the file in an error of a parser or of the system; any other error is a bug and is returned as it is. */
export function naming(file: string, error: unknown): unknown {
  if (error instanceof FormatError) return new InputError(file, error.message);
  const { code, errno } = error as NodeJS.ErrnoException;
  if (code === 'EISDIR') return new InputError(file, 'is a directory');
  const cause = errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1];
  return cause ? new InputError(file, cause) : error;
}
