// A lab has the same faults whether each link is captured once or, as with --netns, at all its ends.
import { relative } from 'node:path';
import { expect, test } from 'vitest';
import { fromBothEnds } from '../support/both-ends.js';
import { document, saved } from '../support/cli.js';
import { describeWith, SHARED, sharedFiles } from '../support/environment.js';

/** The first has cooked headers already, and a real one would not have the VLAN tags of the second. */
const LEFT_OUT = /healthy-any-interface|vlan-mismatch-on-trunk/;

const faultsIn = (file) =>
  document(['check', file])
    .findings.flatMap(({ severity, rule, systemId }) =>
      severity === 'note' ? [] : `${severity} ${rule} ${systemId}`,
    )
    .sort();

describeWith(['../shared'], 'seen from both ends of each link', () => {
  const labs = ['captures/lab', 'faults/labs', 'faults/more-labs']
    .flatMap((folder) => sharedFiles(folder, /^[^/]+\/capture\.pcapng$/))
    .filter((file) => !LEFT_OUT.test(file));

  test.each(labs.map((file) => [relative(SHARED, file), file]))('%s has the same faults', async (_, file) => {
    expect(faultsIn(saved('ends.pcapng', await fromBothEnds(file)))).toEqual(faultsIn(file));
  });
});
