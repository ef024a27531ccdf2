/**
 * `--netns`: a capture in each matching network namespace, from when it appears until it is removed. It is on `any`,
 * which needs no new process for a new interface, and so has that interface's first frame.
 */
import { closeSync, fstatSync, openSync } from 'node:fs';
import { readUint } from '../../../dissectors/core/codecs.js';
import { type Frame, type Port, portInNamespace } from '../../../dissectors/link/frame.js';
import { FormatError } from '../../io/errors.js';
import { getOrAdd } from '../../util/collections.js';
import type { Live } from '../source.js';
import type { CaptureProcess } from './capture-process.js';
import { interfacesOf, mayCaptureInNamespaces, type Namespace, NamespacePattern } from './namespace-files.js';
import { commandLine, findOnPath, findProgram } from './programs.js';
import { Recording, type Request } from './recording.js';

/** For each namespace. The kernel takes all of it at once. */
const BUFFER_MIB = 8;
const MOST_NAMESPACES = 500;
/** An interface may be gone by the time its frames arrive, so names are also read this often in between. */
const NAMING_MS = 200;
/** Of the two cooked headers, only this one has the interface's index. */
const ON_ANY = ['-i', 'any', '-p', '-y', 'LINUX_SLL2'];
const [INDEX_AT, PAYLOAD_AT] = [4, 20];
const [PROTOCOL_LLC, LARGEST_LENGTH, OSI_SAPS] = [4, 1500, 0xfefe];

/** In a frame that was sent, the protocol field holds the 802.3 length, and Wireshark would not dissect it. */
function markLlc(header: Uint8Array): void {
  const protocol = readUint(header, 0, 2);
  if (protocol > PROTOCOL_LLC && protocol <= LARGEST_LENGTH && readUint(header, PAYLOAD_AT, 2) === OSI_SAPS)
    header.set([0, PROTOCOL_LLC]);
}

class NamespaceCapture {
  private readonly names = new Map<number, string>();

  constructor(
    private readonly namespace: string,
    readonly child: CaptureProcess,
    /** By name, for all namespaces. */
    private readonly ports: Map<string, Port>,
  ) {}

  learnNames(): void {
    const { pid, isCapturing } = this.child;
    // Before that, the process may still be in our own namespace.
    if (pid && isCapturing) for (const [index, name] of interfacesOf(pid)) this.names.set(index, name);
  }

  label(frames: readonly Frame[]): Frame[] {
    this.learnNames();
    for (const { bytes } of frames) markLlc(bytes);
    return frames.map((frame) => ({ ...frame, port: this.portOf(frame) }));
  }

  private portOf({ bytes }: Frame): Port {
    const { namespace, ports } = this;
    const index = readUint(bytes, INDEX_AT, 4);
    const name = this.names.get(index) ?? `if${index}`;
    return getOrAdd(ports, `${namespace}:${name}`, () => portInNamespace(ports.size, namespace, name));
  }
}

/** Undefined if it has gone since it was found. */
function open({ path, inode }: Namespace): number | undefined {
  try {
    const file = openSync(path, 'r');
    if (fstatSync(file).ino === inode) return file;
    closeSync(file);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EMFILE') throw error;
  }
  return undefined;
}

class NamespaceCaptures {
  /** The patterns that have never matched. */
  readonly unmatched: Set<NamespacePattern>;
  private readonly byInode = new Map<number, NamespaceCapture>();
  private readonly ports = new Map<string, Port>();
  private namedAt = 0;

  constructor(
    private readonly patterns: readonly NamespacePattern[],
    private readonly recording: Recording,
    /** Captures in the namespace of its descriptor 3. */
    private readonly command: readonly string[],
  ) {
    this.unmatched = new Set(patterns);
  }

  update(): void {
    const present = this.find();
    for (const [inode, { child }] of this.byInode) {
      if (present.has(inode)) continue;
      // The process would keep the namespace and its links alive.
      this.recording.retire(child);
      this.byInode.delete(inode);
    }
    for (const namespace of present.values()) if (!this.byInode.has(namespace.inode)) this.start(namespace);
    if (performance.now() < this.namedAt + NAMING_MS) return;
    this.namedAt = performance.now();
    for (const capture of this.byInode.values()) capture.learnNames();
  }

  private find(): Map<number, Namespace> {
    const present = new Map<number, Namespace>();
    for (const pattern of this.patterns) {
      for (const namespace of pattern.matches()) {
        getOrAdd(present, namespace.inode, () => namespace);
        this.unmatched.delete(pattern);
      }
    }
    if (present.size > MOST_NAMESPACES)
      throw new FormatError(`${present.size} network namespaces match, and the limit is ${MOST_NAMESPACES}`);
    return present;
  }

  private start(namespace: Namespace): void {
    const file = open(namespace);
    if (file === undefined) return;
    const capture = new NamespaceCapture(
      namespace.name,
      this.recording.start(this.command, file),
      this.ports,
    );
    closeSync(file);
    this.byInode.set(namespace.inode, capture);
    this.recording.merge(capture.child, (frames) => capture.label(frames));
  }
}

export async function* namespaceChunks(
  texts: readonly string[],
  { filter, onCapturing }: Request,
  live: Live,
): AsyncGenerator<Uint8Array> {
  if (process.platform !== 'linux') throw new FormatError('only Linux has network namespaces');
  // Asked now, and not once the first namespace appears, so that no lab is deployed in vain.
  if (!mayCaptureInNamespaces())
    throw new FormatError('no permission to capture in network namespaces; run as root');
  const nsenter = findOnPath('nsenter');
  if (!nsenter) throw new FormatError('--netns needs nsenter, which is not on the PATH; install util-linux');
  // tcpdump gives up root once it captures.
  const program = findProgram(['tcpdump', 'dumpcap']);
  const command = [nsenter, '--net=/proc/self/fd/3', ...commandLine(program, ON_ANY, filter, BUFFER_MIB)];
  const recording = new Recording(program, live);
  const captures = new NamespaceCaptures(
    texts.map((text) => new NamespacePattern(text)),
    recording,
    command,
  );
  const update = (): void => {
    captures.update();
    const unmatched = [...captures.unmatched].map(({ text }) => text);
    live.lacking =
      unmatched.length > 0 ? `no network namespace matches ${unmatched.join(' or ')}` : undefined;
  };
  yield* recording.run(recording.merged(update), onCapturing);
  // A lab that was never deployed explains itself.
  if (live.lacking && live.ending.cause !== 'failure')
    throw new FormatError(`${live.lacking}; ip netns lists them`);
}
