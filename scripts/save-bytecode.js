// Runs the commonest command lines, so that the functions they need are compiled, and saves the bytecode.
import { launch } from '../dist/launch.js';

const { main, saveCache } = launch();
for (const args of [[], ['--json'], ['check']]) await main([...args, 'samples/srv6-lan.pcap']);
saveCache();
