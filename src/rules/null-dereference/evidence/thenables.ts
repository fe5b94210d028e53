/** Code that asks whether a caller's function gave a promise expects functions that do not. Most of those give undefined. */
import type { Facts } from '../../../facts/facts.ts';
import { usesOf } from '../../../facts/structure.ts';
import type { Instr, Var } from '../../../ir/instructions.ts';
import { UNDEFINED } from '../../../ir/kinds.ts';
import { baseOf, defOf } from '../../../ir/program.ts';
import { placeOf } from '../../../refute/formula.ts';
import { type Carrier, closureOf, copiedFrom, operandsOf } from './carriers.ts';
import { type Evidence, isGuarded, type Lead } from './lead.ts';

export function weighThenable(lead: Lead): Evidence | undefined {
  const { facts, instr, cause } = lead;
  const call = lead.makers.at(-1);
  if (!call || !isCallback(facts, call) || !isQuestion(instr) || (cause.kinds & UNDEFINED) === 0 || isGuarded(lead))
    return undefined;
  const notes = [{ ...placeOf(call), note: "the caller's function may return nothing" }];
  return { reason: 'callback-result', kinds: UNDEFINED, notes };
}

export function isAskedIfThenable(facts: Facts, { fn, variable }: Carrier): boolean {
  const def = defOf(fn, variable);
  const isAsked = (value: Var): boolean => usesOf(fn, value).some(({ instr }) => instr && isQuestion(instr));
  const joins = (): Var[] =>
    fn.blocks.flatMap(({ phis }) => phis.flatMap(({ args, dst }) => (args.includes(variable) ? [dst] : [])));
  return def?.op === 'call' && isCallback(facts, def) && (isAsked(variable) || joins().some(isAsked));
}

/** A method of a foreign object has a contract of its own, and so has what a dependency exports. */
function isCallback(facts: Facts, call: Instr): boolean {
  if (call.op !== 'call' || call.kind !== 'call' || facts.ofOperand(call, 1).isForeign) return false;
  const callees = facts.ofOperand(call, 0);
  const sources = closureOf(operandsOf(call, 0).slice(0, 1), (carrier) => {
    const def = defOf(carrier.fn, carrier.variable);
    return def?.op === 'load' ? operandsOf(def, 0) : copiedFrom(facts, carrier);
  });
  const isImported = sources.some(({ fn, variable }) => defOf(fn, variable)?.op === 'import');
  return !isImported && facts.outside.values.some((outside) => callees.has(outside));
}

function isQuestion(load: Instr): boolean {
  if (load.op !== 'load' || load.key !== 'then') return false;
  const { fn } = load.block;
  return (
    fn.blocks.some(({ end }) => end.op === 'branch' && baseOf(fn, end.value) === load.dst) ||
    usesOf(fn, load.dst).some(({ instr }) => instr?.op === 'test')
  );
}
