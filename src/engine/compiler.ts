import { setFlagsFromString } from 'node:v8';

/** Building a network runs much code, each part briefly. With V8's usual inlining, compiling it takes a third of the time. */
export function limitInlining(): void {
  setFlagsFromString('--max-inlined-bytecode-size=60');
  setFlagsFromString('--no-turbo-inline-array-builtins');
}
