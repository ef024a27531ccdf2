/** Child processes that must not outlive this one, however it ends. */
import { type ChildProcess, spawn } from 'node:child_process';

/** Each line lists whom to kill. Its standard input closes when we end, even by SIGKILL. */
const WATCHDOG = `let last = '';
require('readline').createInterface(process.stdin).on('line', (line) => (last = line)).on('close', () => {
  for (const pid of JSON.parse(last)) try { process.kill(pid, pid < 0 ? 'SIGTERM' : 'SIGKILL'); } catch {}
});`;

const guarded = new Set<number>();
let watchdog: ChildProcess | undefined;

function startWatchdog(): ChildProcess {
  const child = spawn(process.execPath, ['-e', WATCHDOG], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
    windowsHide: true,
  });
  for (const emitter of [child, child.stdin]) emitter.on('error', () => undefined);
  child.unref();
  return child;
}

function tellWatchdog(): void {
  if (guarded.size > 0) {
    (watchdog ??= startWatchdog()).stdin?.write(`${JSON.stringify([...guarded])}\n`);
  } else {
    watchdog?.kill('SIGKILL');
    watchdog = undefined;
  }
}

/** With `withGroup`, the process group that the child leads is asked to end instead, and may clean up. */
export function guard(child: ChildProcess, withGroup = false): void {
  if (child.pid === undefined) return;
  const target = withGroup ? -child.pid : child.pid;
  guarded.add(target);
  tellWatchdog();
  child.once('exit', () => {
    guarded.delete(target);
    tellWatchdog();
  });
}
