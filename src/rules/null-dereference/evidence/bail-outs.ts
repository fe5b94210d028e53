/** Frameworks end a request with functions that throw, as in `if (!user) redirect('/')`. Their code is not read. */
import type { Facts } from '../../../facts/facts.ts';
import { originOf, usesOf } from '../../../facts/structure.ts';
import { at } from '../../../ir/collections.ts';
import { dominates } from '../../../ir/dominators.ts';
import type { Block } from '../../../ir/program.ts';
import { holdersOf, type Lead } from './lead.ts';
import { nullTestsOf } from './null-tests.ts';

/** Whether the path fails a test of the value, and goes on only if the dependency's function that answers this returns. */
export function passesBailOut(lead: Lead): boolean {
  return holdersOf(lead).some(({ fn, variable, station }) =>
    lead.steps.some((step) => {
      if (step.kind !== 'branch' || !nullTestsOf(fn, variable).some(({ branch }) => branch === step.branch))
        return false;
      const arm = step.isTaken ? step.branch.yes : step.branch.no;
      const isLast = (block: Block): boolean =>
        dominates(arm, block) && block.end.op === 'jump' && !dominates(arm, block.end.to);
      return (
        !dominates(arm, station.block) &&
        fn.blocks.some((block) => isLast(block) && endsInDependency(lead.facts, block))
      );
    }),
  );
}

/** A method, as in `response.send(…)`, mostly returns. */
function endsInDependency(facts: Facts, { fn, instrs }: Block): boolean {
  const call = instrs.findLast(({ op }) => op === 'call');
  if (!call || usesOf(fn, call.dst).length > 0 || originOf(fn, at(call.args, 0))?.op !== 'import') return false;
  return facts.ofOperand(call, 0).values.every(({ sort }) => sort === 'foreign');
}
