/** What arbitrary data may be, beside the objects that an author has in mind: null, or an object without a prototype. */
import type { Facts } from '../../../facts/facts.ts';
import { OUTSIDE_NULLS, OWN_NULL } from '../../../facts/nulls.ts';
import { ANY_KEY } from '../../../facts/value.ts';
import { at, cached } from '../../../ir/collections.ts';
import type { Instr, Var } from '../../../ir/instructions.ts';
import { ANY, type Kinds, NULL, OBJECT, UNDEFINED } from '../../../ir/kinds.ts';
import { baseOf, defOf, type Fn, parameterVar } from '../../../ir/program.ts';
import { placeOf } from '../../../refute/formula.ts';
import { type Carrier, ownCalleesOf } from './carriers.ts';
import { type Guard, guardsOf } from './guards.ts';
import { type Evidence, holdersOf, isGuarded, type Lead } from './lead.ts';
import { nameOf } from './names.ts';

/** Null passes `typeof x === 'object'`. */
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

export function weighConstructor(lead: Lead): Evidence | undefined {
  const [load] = lead.makers;
  if (load?.op !== 'load' || (lead.cause.kinds & UNDEFINED) === 0 || !isOfArbitraryObject(lead.facts, load))
    return undefined;
  const name = nameOf(load.block.fn, at(load.args, 0));
  const isClassified = ({ fn, branch, isFailed }: Guard): boolean => {
    const def = defOf(fn, branch.value);
    return (
      !isFailed && (def?.op === 'call' || def?.op === 'operate') && def.args.some((arg) => nameOf(fn, arg) === name)
    );
  };
  if (lead.bypasses || isGuarded(lead) || lead.stations.flatMap(guardsOf).some(isClassified)) return undefined;
  const notes = [{ ...placeOf(load), note: 'an object from `Object.create(null)` has no `constructor`' }];
  return { reason: 'no-prototype', kinds: UNDEFINED, notes };
}

/** Whether it reads `constructor` from a parameter that is declared as anything, or is only tested to be an object. */
export function isOfArbitraryObject(facts: Facts, load: Instr): boolean {
  if (load.op !== 'load' || load.key !== 'constructor') return false;
  const [fn, variable] = [load.block.fn, baseOf(load.block.fn, at(load.args, 0))];
  const param = defOf(fn, variable) ? undefined : fn.params[variable - 1];
  if (!param || !facts.ofVariable(fn, variable).isForeign) return false;
  return param.declared === 'anything' || (param.kinds === ANY && objectTestOf({ fn, variable }) !== undefined);
}

/** The position of a test of a variable for `'object'`. */
export function objectTestOf({ fn, variable }: Carrier): number | undefined {
  let tests = objectTests.get(fn);
  if (!tests) objectTests.set(fn, (tests = objectTestsIn(fn)));
  return tests.size === 0 ? undefined : tests.get(nameOf(fn, variable));
}

const objectTests = new WeakMap<Fn, Map<string, number>>();

/** The first for each name. */
function objectTestsIn(fn: Fn): Map<string, number> {
  const tests = new Map<string, number>();
  const note = (value: Var, kinds: Kinds, pos: number): void => {
    if (kinds === (OBJECT | NULL) || kinds === (ANY & ~(OBJECT | NULL))) cached(tests, nameOf(fn, value), () => pos);
  };
  for (const { end, instrs } of fn.blocks) {
    for (const instr of instrs) if (instr.op === 'test') note(at(instr.args, 0), instr.kinds, instr.pos);
    if (end.op === 'branch') note(end.value, end.kinds, end.start);
  }
  return tests;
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
    !facts.ofOperand(load, 1).keys.includes(ANY_KEY) &&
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
