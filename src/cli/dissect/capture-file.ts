/** `-w`: the selected frames as a capture. */
import { counted } from '../../../dissectors/core/text.js';
import { type Frame, portName } from '../../../dissectors/link/frame.js';
import { maskedFrame, type Packet } from '../../../dissectors/packet.js';
import { authentication, obsoleteAuthentication } from '../../../dissectors/tlvs.js';
import type { Arrival, CaptureSet } from '../../capture/capture-set.js';
import { pcapngWriter, pcapWriter } from '../../capture/writer.js';
import { UserError } from '../../io/errors.js';
import type { Watcher } from '../../network/observe.js';
import { complain } from '../console.js';
import type { Session } from '../session.js';
import type { FileFormat } from '../../engine/options.js';
import type { Printer } from '../../engine/printers.js';

interface CaptureFile extends Printer {
  flush(): void;
  end(): void;
  print(shown: { packet: Packet | Arrival }): void;
}

/** Several inputs are several links, which one file tells apart only by their interfaces. */
function onOwnLink(frame: Frame, packet: Packet | Arrival): Frame {
  const { file } = 'record' in packet ? packet.record : packet;
  if (file === undefined) return frame;
  const { port } = frame;
  return { ...frame, port: { id: 0, ...port, name: port ? `${file}:${portName(port) ?? port.id}` : file } };
}

export function captureFile(
  session: Session,
  captures: CaptureSet,
  path: string,
  format: FileFormat = 'pcapng',
  keepsLinks = false,
): CaptureFile {
  if (path === '-' && session.terminal)
    throw new UserError('-w -: a capture will not be written to a terminal');
  const out = session.outputAt(path);
  const write = out.bytes.bind(out);
  const writer = format === 'pcapng' ? pcapngWriter(write) : pcapWriter(write, format === 'nsecpcap');
  let [frames, passwords, comments] = [0, 0, 0];
  captures.onComment = (text) => {
    writer.comment?.(text);
    comments++;
  };
  return {
    needs: [authentication.name, obsoleteAuthentication.name],
    print({ packet }) {
      const { text } = packet.frame;
      if (text)
        throw new UserError(`${text.printed.file}: is a printed database, and has no frames to write`);
      const masked = 'secrets' in packet && packet.secrets.length > 0 && !session.options.showSecrets;
      // A password may lie across fragments, so it is masked in the whole packet, which is written in their place.
      for (const frame of masked ? [maskedFrame(packet)] : (packet.parts ?? [packet.frame]))
        writer.add(keepsLinks ? onOwnLink(frame, packet) : frame);
      comments += packet.frame.comments?.length ?? 0;
      frames++;
      if (masked) passwords++;
    },
    flush() {
      if (frames > 0) out.flush();
    },
    end() {
      // An input that could not be read must not cost the file that is already there.
      if (frames === 0 && session.failed) {
        out.at = 0;
        return;
      }
      writer.end();
      out.close();
      if (comments > 0 && !writer.comment)
        complain(`${path}: left out ${counted(comments, 'comment')}, which only -F pcapng can hold`);
      if (passwords > 0)
        complain(
          `${path}: masked the password in ${counted(passwords, 'frame')}; --show-secrets copies frames as they are`,
        );
    },
  };
}

/** `check -w`: all that the verdict rests on. */
export function evidenceFile(
  session: Session,
  captures: CaptureSet,
  path: string,
): Watcher & { end(): void } {
  const file = captureFile(session, captures, path, 'pcapng', true);
  const isLive = captures.sources.some(({ live }) => live);
  const keep = (packet: Packet | Arrival): void => {
    file.print({ packet });
    if (isLive) file.flush();
  };
  return { packet: keep, traffic: keep, end: () => file.end() };
}
