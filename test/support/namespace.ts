/** A network namespace of the test's own, with veth pairs. Nothing here touches an interface outside it. */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { afterAll, beforeAll } from 'vitest';
import { describeWith, which } from './environment.js';
import { capture, router } from './network.js';
import { tlv } from './wire.js';

const PROBE = ['--net', 'ip', 'link', 'add', 'name', 'va', 'type', 'veth', 'peer', 'name', 'vb'];

/** 2,000 LSPs of about 1,300 bytes. */
export const BURST = capture(
  Array.from({ length: 2000 }, (_, i) => router(i + 1, ...Array(5).fill(tlv(250, '00'.repeat(255))))),
);

/** `describeWith`, for tests that also need the right to make network namespaces. */
export function describeWithNamespaces(needs, title, body) {
  const isPermitted = !which('unshare') || spawnSync('unshare', PROBE).status === 0;
  const right = isPermitted ? [] : ['permission to make a network namespace'];
  describeWith(['unshare', 'nsenter', 'ip', ...needs, ...right], title, body);
}

/**
 * `body` gets what turns a command line into one that runs in the namespace. There, what is sent on `tx0` arrives on
 * `rx0`, and so on for each of the pairs.
 */
export function describeInNamespace(needs, pairs, title, body) {
  describeWithNamespaces(needs, title, () => {
    let holder;
    beforeAll(async () => {
      const links = Array.from({ length: pairs }, (_, i) => [
        `ip link add name tx${i} type veth peer name rx${i}`,
        ...[`tx${i}`, `rx${i}`].map((name) => `ip link set ${name} addrgenmode none mtu 9000 up`),
      ]);
      // The namespace lasts until this shell's input closes.
      holder = spawn('unshare', ['--net', 'sh', '-ec', [...links.flat(), 'echo', 'read end'].join('\n')]);
      await once(holder.stdout, 'data');
    });
    afterAll(() => void holder.stdin.end());
    body((...line) => [which('nsenter'), `--net=/proc/${holder.pid}/ns/net`, ...line]);
  });
}
