/** `typeof x === 'object'`, which the author takes to mean an object, and which null passes. */
import { OUTSIDE_NULLS, OWN_NULL } from '../../../facts/nulls.ts';
import { at } from '../../../ir/collections.ts';
import { INDEX, type Instr, type Var } from '../../../ir/instructions.ts';
import { ANY, type Kinds, NULL, OBJECT } from '../../../ir/kinds.ts';
import { defOf, parameterVar } from '../../../ir/program.ts';
import { type Carrier, ownCalleesOf } from './carriers.ts';
import { type Evidence, holdersOf, isGuarded, type Lead } from './lead.ts';
import { nameOf } from './names.ts';

export function weighObjectTest(lead: Lead): Evidence | undefined {
  const { kinds, nulls } = lead.cause;
  const isNear = lead.stations.length <= 2;
  if (kinds !== NULL || (nulls & (OUTSIDE_NULLS | OWN_NULL)) === 0 || !isNear || !isArbitrary(lead) || isGuarded(lead))
    return undefined;
  const [note] = [...holdersOf(lead), ...askedOf(lead)].flatMap((holder) => {
    const pos = objectTestOf(holder);
    return pos === undefined ? [] : [{ module: holder.fn.module, pos, note: "null passes this test for 'object'" }];
  });
  return note && { reason: 'typeof-null', kinds, notes: [note] };
}

/** The position of such a test of a variable. */
export function objectTestOf({ fn, variable }: Carrier): number | undefined {
  const asks = (value: Var, kinds: Kinds): boolean =>
    (kinds === (OBJECT | NULL) || kinds === (ANY & ~(OBJECT | NULL))) && nameOf(fn, value) === nameOf(fn, variable);
  for (const { end, instrs } of fn.blocks) {
    const test = instrs.find((instr) => instr.op === 'test' && asks(at(instr.args, 0), instr.kinds));
    if (test) return test.pos;
    if (end.op === 'branch' && asks(end.value, end.kinds)) return end.start;
  }
  return undefined;
}

/** Among options and overloads, `typeof` tells documented forms apart. Null is to be expected only in arbitrary data. */
function isArbitrary(lead: Lead): boolean {
  const [maker] = lead.makers;
  if ('source' in lead.cause) return lead.doubts === 0;
  if (maker?.op === 'call')
    return lead.facts.graph.builtinsAt(maker).some(({ callee }) => callee.name === 'JSON.parse');
  if (maker) return maker.op === 'load' && maker.key === undefined && !isByPosition(lead, maker);
  return lead.steps.some(
    (step) =>
      step.kind === 'received' &&
      step.term.tag === 'variable' &&
      step.fn.params[step.term.variable - 1]?.declared === 'anything',
  );
}

/** The elements of a list that the project has made are mostly of one sort. */
function isByPosition({ facts }: Lead, load: Instr): boolean {
  const lists = facts.ofOperand(load, 0);
  const isOwn = !lists.isForeign || nameOf(load.block.fn, at(load.args, 0)).startsWith('this.');
  return (
    facts.ofOperand(load, 1).keys.includes(INDEX) &&
    (isOwn || lists.values.some(({ sort, collection }) => sort === 'object' && !collection))
  );
}

/** The parameters of the predicates, such as `isObject`, that the path has asked about a value. */
function askedOf({ facts, steps }: Lead): Carrier[] {
  return steps.flatMap((step) => {
    const call = step.kind === 'branch' ? defOf(step.fn, step.branch.value) : undefined;
    const predicates = call?.op === 'call' && call.args.length === 3 ? ownCalleesOf(facts, call) : [];
    return predicates.map((fn) => ({ fn, variable: parameterVar(0) }));
  });
}
