// Each holo router's own table is the ground truth of its network.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { routeTable } from '../../src/routing/route-table.js';
import { Routing } from '../../src/routing/routing.js';
import { describeWith, sharedFiles } from '../support/environment.js';
import { analyze } from '../support/network.js';

describeWith(['../shared'], "holo's routes", () => {
  test.each(sharedFiles('peers/holo', /\.json$/))('%s', async (file) => {
    const tables = JSON.parse(readFileSync(file, 'utf8'));
    const { network, errors } = await analyze(file.replace(/json$/, 'pcapng.gz'));
    const routing = new Routing(network, {});
    const tableOf = (systemId) =>
      routeTable(routing, systemId).routes.map(({ prefix, metric, level, nextHops }) => [
        prefix,
        nextHops.length > 0 ? [metric, level, nextHops.map((hop) => hop.systemId)] : 'local',
      ]);
    const ours = [...network.routers.keys()].map((systemId) => [
      systemId,
      Object.fromEntries(tableOf(systemId)),
    ]);
    expect(Object.fromEntries(ours)).toEqual(tables);
    // In topo2-4, two routers have IPv6 in another topology than the rest, and their own tables lack those routes.
    expect(errors).toEqual(file.includes('topo2-4') ? ['topology-mismatch'] : []);
  });
});
