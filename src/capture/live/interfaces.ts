/** `-i`: a capture on the named interfaces. */
import type { Live } from '../source.js';
import { commandLine, findProgram } from './programs.js';
import { Recording, type Request } from './recording.js';

/** For each interface. It holds a burst while we are busy. */
const BUFFER_MIB = 32;

export function interfaceChunks(
  interfaces: readonly string[],
  { filter, onCapturing }: Request,
  live: Live,
): AsyncGenerator<Uint8Array> {
  const program = findProgram(['dumpcap', 'tcpdump']);
  const recording = new Recording(program, live);
  const commandFor = (names: readonly string[]): string[] =>
    commandLine(
      program,
      names.flatMap((name) => ['-i', name]),
      filter,
      BUFFER_MIB,
    );
  // dumpcap takes all interfaces, and tcpdump only one.
  if (program.name === 'dumpcap')
    return recording.run(recording.start(commandFor(interfaces)).output, onCapturing);
  for (const [id, name] of interfaces.entries()) {
    const port = { id, name };
    recording.merge(recording.start(commandFor([name])), (frames) =>
      frames.map((frame) => ({ ...frame, port })),
    );
  }
  return recording.run(recording.merged(), onCapturing);
}
