import { rule } from '../../../dissectors/core/rule.js';

export const notConverged = rule({
  name: 'not-converged',
  severity: 'error',
  summary:
    'When --wait ended, the database was empty or incomplete, or the command of --run did not succeed. This rule cannot be ignored.',
  reference: 'docs/ci.md',
  advice:
    'Start the capture before the routers, restart IS-IS once it runs, or add the printed database of a router as another input. If the lab is only slow, wait longer.',
});
