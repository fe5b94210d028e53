/**
 * A path that is too weak for a report, but that a run can strengthen: the result of a function of the project is used
 * unchecked, and outside code has a say in what the function is asked. If that function returns null to anyone, it can here.
 */
import { at } from '../../../ir/collections.ts';
import type { Instr, Phi, Var } from '../../../ir/instructions.ts';
import { baseOf, defOf, type Fn, parameterVar } from '../../../ir/program.ts';
import type { Facts } from '../../../facts/facts.ts';
import { usesOf } from '../../../facts/structure.ts';
import { operandsOf, ownCalleesOf } from './carriers.ts';
import { isGuarded, type Lead } from './lead.ts';
import { isUnchecked } from './lookups.ts';
import { nullTestsOf } from './null-tests.ts';

/** The call whose result an instruction dereferences: at once, after `await`, or in the callback of its `then`. */
export function usedCallOf(facts: Facts, { block: { fn }, args }: Instr): Instr | undefined {
  const call = baseOf(fn, at(args, 0)) === parameterVar(0) ? promiseGivenTo(fn) : awaitedOrMade(fn, at(args, 0));
  return call?.op === 'call' && ownCalleesOf(facts, call).length === 1 ? call : undefined;
}

export function awaitedOrMade(fn: Fn, variable: Var): Instr | Phi | undefined {
  const def = defOf(fn, variable);
  return def?.op === 'suspend' && def.kind === 'await' ? defOf(fn, at(def.args, 0)) : def;
}

function promiseGivenTo(callback: Fn): Instr | Phi | undefined {
  const [use, other] = callback.creations.flatMap(({ block, dst }) => usesOf(block.fn, dst));
  const then = use?.instr;
  if (other || then?.op !== 'call' || then.text !== 'then' || then.args.length < 3) return undefined;
  const first = defOf(then.block.fn, at(then.args, 2));
  return first?.op === 'closure' && first.fn === callback ? defOf(then.block.fn, at(then.args, 1)) : undefined;
}

export function sourceCallOf(lead: Lead): Instr | undefined {
  const call = usedCallOf(lead.facts, lead.instr);
  if (!call || !lead.isExact || lead.bypasses || isGuarded(lead)) return undefined;
  if (nullTestsOf(call.block.fn, call.dst).length > 0 || lead.steps.some(({ kind }) => kind === 'passed'))
    return undefined;
  return isUnchecked(lead, call, operandsOf(call, 2), operandsOf(call).slice(0, 1)) ? call : undefined;
}
