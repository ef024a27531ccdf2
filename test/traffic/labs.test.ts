// Linux forwarding with FRR's SIDs. flows.json has each flow as it was configured, and its true paths.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { findPdu } from '../../dissectors/packet.js';
import { readNetwork } from '../../src/index.js';
import { groupBy } from '../../src/util/collections.js';
import { fromBothEnds } from '../support/both-ends.js';
import { describeWith, shared, sharedFiles } from '../support/environment.js';
import { framesIn, pcapngOf } from '../support/traffic.js';
import * as wire from '../support/wire.js';

const LABS = {
  usid: [],
  classic: [],
  mpls: [],
  'usid-frr-ua': ['traffic-unknown-sid rt4'],
  'fault-unknown-locator': ['traffic-unknown-sid rt1'],
  'fault-stale-sid': ['traffic-stale-sid rt1'],
  'fault-msd': ['traffic-exceeds-msd rt3', 'traffic-exceeds-msd rt1'],
  'fault-detour': ['traffic-off-path rt4'],
  'fault-loop': ['traffic-loop rt4'],
};

const file = (lab, name = 'capture.pcapng') => shared('traffic', `traffic-${lab}`, name);
const problems = (network) => network.check().findings.filter(({ severity }) => severity !== 'note');
const blamed = (findings) => findings.map(({ rule, hostname }) => `${rule} ${hostname}`);
const names = (routers) => routers.map(({ hostname }) => hostname);

function expectTrueFlows(lab, network) {
  const truth = JSON.parse(readFileSync(file(lab, 'flows.json'), 'utf8'));
  expect(
    network
      .traffic()
      .flows.map(({ source, destination, headEnd, packets, segments, paths }) => [
        [source, destination, headEnd.hostname, packets],
        segments.map(({ sid, hostname }) => [sid, hostname]),
        paths.map(({ routers, packets }) => [names(routers), packets]).sort(),
      ]),
  ).toEqual(
    truth.map((flow) => [
      [flow.inner_source, flow.inner_destination, flow.head_end, flow.sent],
      flow.sids.map(({ sid, label, router }) => [sid ?? label, router]),
      flow.paths.map(({ routers, packets }) => [routers, packets]).sort(),
    ]),
  );
  return truth;
}

describeWith(['../shared'], 'the traffic labs', () => {
  test.each(Object.entries(LABS))('%s has its flows and findings', async (lab, expected) => {
    const network = await readNetwork(file(lab));
    const truth = expectTrueFlows(lab, network);
    expect(blamed(problems(network))).toEqual(expected);
    expect(problems(network).map(({ frame }) => frame)).toEqual(
      truth.flatMap((flow) => flow.fault_first_frame ?? []),
    );
  });

  test.each(Object.keys(LABS))(
    '%s is the same with its traffic apart, and with a file for each link',
    async (lab) => {
      const frames = await framesIn(file(lab));
      for (const keyOf of [(frame) => typeof findPdu(frame), (frame) => frame.port.id]) {
        const network = await readNetwork([...groupBy(frames, keyOf).values()].map(pcapngOf));
        expectTrueFlows(lab, network);
        expect(blamed(problems(network)).sort()).toEqual(LABS[lab].toSorted());
      }
    },
  );

  test.each(Object.entries(LABS))('%s is the same from both ends of each link', async (lab, expected) => {
    const network = await readNetwork(await fromBothEnds(file(lab)));
    expectTrueFlows(lab, network);
    expect(blamed(problems(network)).filter((each) => each.startsWith('traffic-'))).toEqual(expected);
  });

  test.each(Object.keys(LABS))(
    '%s delivers the pings that were answered, and drops the rest',
    async (lab) => {
      const truth = JSON.parse(readFileSync(file(lab, 'flows.json'), 'utf8'));
      const count = (paths, wanted) =>
        paths.reduce((sum, { outcome, packets }) => sum + (outcome === wanted ? packets : 0), 0);
      expect(
        (await readNetwork(file(lab)))
          .traffic()
          .flows.map(({ paths }) => [count(paths, 'delivered'), count(paths, 'dropped')]),
      ).toEqual(truth.map(({ sent, received }) => [received, sent - received]));
    },
  );

  test.each(Object.entries(LABS))('%s has its findings in a cooked capture', async (lab, expected) => {
    const cooked = (await framesIn(file(lab))).map((frame) => {
      const { bytes, port } = frame;
      const type = bytes.readUInt16BE(12);
      // LINKTYPE_LINUX_SLL2, in which protocol 4 is 802.2.
      const header = wire.bytes(
        wire.u16(type > 1500 ? type : 4),
        '0000',
        wire.u32(port.id + 1),
        '0001 00 06',
        bytes.toString('hex', 6, 12),
        '0000',
      );
      const all = Buffer.concat([header, bytes.subarray(14)]);
      return { ...frame, linkType: 276, port: undefined, bytes: all, wireLength: all.length };
    });
    expect(blamed(problems(await readNetwork(pcapngOf(cooked))))).toEqual(expected);
  });

  test('cooked captures whose interfaces have one name are still separate links', async () => {
    const frames = await framesIn(file('usid'));
    const pathsWith = async (nameOf) => {
      const ports = new Map(frames.map(({ port }) => [port, { id: port.id, name: nameOf(port) }]));
      const cooked = frames.map(({ bytes, port, ...frame }) => {
        const type = bytes.readUInt16BE(12);
        // LINKTYPE_LINUX_SLL, which has no interface index.
        const header = wire.bytes(
          '0000 0001 0006',
          bytes.toString('hex', 6, 12),
          '0000',
          wire.u16(type > 1500 ? type : 4),
        );
        const all = Buffer.concat([header, bytes.subarray(14)]);
        return { ...frame, linkType: 113, port: ports.get(port), bytes: all, wireLength: all.length };
      });
      const { flows } = (await readNetwork(pcapngOf(cooked))).traffic();
      return flows.map(({ paths }) => paths.map(({ routers }) => names(routers)));
    };
    const distinctly = await pathsWith(({ name }) => name);
    expect(distinctly.flat(2)).toContain('rt4');
    expect(await pathsWith(() => 'eth0')).toEqual(distinctly);
  });

  test.each(Object.entries(LABS))(
    'one link of %s shows that link, and no fault that is not there',
    async (lab, expected) => {
      const rules = new Set();
      for (const [link, frames] of groupBy(await framesIn(file(lab)), (frame) => frame.port.name)) {
        if (link.startsWith('h')) continue;
        const network = await readNetwork(pcapngOf(frames));
        for (const { rule } of problems(network)) if (rule.startsWith('traffic-')) rules.add(rule);
        const ends = link === 'lan1' ? ['rt1', 'rt2', 'rt3'] : link.split('-');
        for (const { paths } of network.traffic().flows)
          for (const { routers } of paths)
            expect([...new Set([...ends, ...names(routers)])], link).toEqual(ends);
      }
      // On its link alone, the detour looks just like rt4's adjacency SID.
      const shown = lab === 'fault-detour' ? [] : expected.map((each) => each.split(' ')[0]);
      expect(rules).toEqual(new Set(shown));
    },
  );
});

describeWith(['../shared'], "freeRouter's labs", () => {
  const flowsOf = async (lab) =>
    (await readNetwork(shared('peers/freertr', lab, 'capture.pcapng'))).traffic().flows;

  test('have no fault in their traffic, since all their pings passed', async () => {
    for (const path of sharedFiles('peers/freertr', /capture\.pcapng$/))
      expect(
        (await readNetwork(path)).traffic().flows.flatMap(({ rules }) => rules),
        path,
      ).toEqual([]);
  });

  test('a label belongs to the process that reads it', async () => {
    for (const { segments, paths } of await flowsOf('isis041'))
      expect(segments[0].systemId).toBe(paths[0].routers.at(-1).systemId);
  });

  test('the head-end is where the frames show it, whatever the outer source', async () => {
    expect((await flowsOf('own-srv6-mt')).map(({ headEnd }) => headEnd?.hostname)).toEqual([
      'r1',
      'r3',
      'r1',
      'r3',
    ]);
  });

  test('packets to a disregarded locator are shown as that', async () => {
    expect((await flowsOf('own-srv6-st'))[0].segments[0].meaning).toContain('which receivers ignore');
  });
});
