/**
 * A path that is too weak for a report, but that a run can strengthen: the result of a function of the project is used
 * unchecked, and outside code has a say in what the function is asked. If that function returns null to anyone, it can here.
 */
import { at } from '../../../ir/collections.ts';
import type { Instr } from '../../../ir/instructions.ts';
import { defOf } from '../../../ir/program.ts';
import type { Facts } from '../../../facts/facts.ts';
import { operandsOf, ownCalleesOf } from './carriers.ts';
import { isGuarded, type Lead } from './lead.ts';
import { isUnchecked } from './lookups.ts';
import { nullTestsOf } from './null-tests.ts';

/** The call whose result, or awaited result, an instruction dereferences. */
export function usedCallOf(facts: Facts, { block: { fn }, args }: Instr): Instr | undefined {
  const def = defOf(fn, at(args, 0));
  const call = def?.op === 'suspend' && def.kind === 'await' ? defOf(fn, at(def.args, 0)) : def;
  return call?.op === 'call' && ownCalleesOf(facts, call).length === 1 ? call : undefined;
}

export function sourceCallOf(lead: Lead): Instr | undefined {
  const call = usedCallOf(lead.facts, lead.instr);
  if (!call || !lead.isExact || lead.bypasses || isGuarded(lead)) return undefined;
  if (nullTestsOf(call.block.fn, call.dst).length > 0 || lead.steps.some(({ kind }) => kind === 'passed'))
    return undefined;
  return isUnchecked(lead, call, operandsOf(call, 2), operandsOf(call).slice(0, 1)) ? call : undefined;
}
