// Runs the commonest command lines, so that the functions they need are compiled, and saves the bytecode.
import v8 from 'node:v8';
import { launch } from '../dist/launch.cjs';

// V8 refuses bytecode that was saved under other flags than those that it starts with.
v8.setFlagsFromString = () => {};

const SAMPLE = 'samples/srv6-lan.pcap';

for (const lines of [
  [[SAMPLE], [SAMPLE, '--json']],
  [
    ['check', SAMPLE],
    ['check', 'samples/churn.pcap.gz'],
    ['check', 'samples/one-way-hellos.pcapng.gz'],
  ],
]) {
  const { main, saveCache } = launch(lines[0][0]);
  for (const args of lines) await main(args);
  saveCache();
}
