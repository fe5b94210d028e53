/** The code's own belief, within one function: it tests the very value for null, but not on this path. */
import { kindsOfNulls, OUTSIDE_NULLS, OWN_NULL, OWN_UNDEFINED } from '../../../facts/nulls.ts';
import { at } from '../../../ir/collections.ts';
import { precedes } from '../../../ir/dominators.ts';
import type { Branch, Instr } from '../../../ir/instructions.ts';
import { ANY, NULL, OBJECT } from '../../../ir/kinds.ts';
import { baseOf, defOf, type Fn } from '../../../ir/program.ts';
import { BYPASSES, UNSURE_CALL } from '../../../refute/formula.ts';
import { excerpt } from '../../locations.ts';
import type { Note } from '../witness.ts';
import type { Carrier } from './carriers.ts';
import { isOffered, looksAt, operandsOf } from './decided.ts';
import { why } from './debug.ts';
import { guardsOf, inputsOf, nameOf } from './guards.ts';
import { type Evidence, type Lead, approachOf, makersOf, stationsOf } from './lead.ts';
import { isAboutNull, type NullTest, nullTestsOf } from './null-tests.ts';

/** The variables that hold the null on its way, each with the point of its function that the path reaches. */
function holdersOf(lead: Lead): (Carrier & { readonly station: Instr })[] {
  const stations = stationsOf(lead);
  const holders = lead.after.flatMap((step): Carrier[] => {
    if (step.kind === 'made') return [{ fn: step.instr.block.fn, variable: step.instr.dst }];
    return step.kind === 'received' && step.term.tag === 'variable' ? [step.term] : [];
  });
  return [{ fn: lead.instr.block.fn, variable: at(lead.instr.args, 0) }, ...holders].flatMap(({ fn, variable }) =>
    stations.filter(({ block }) => block.fn === fn).map((station) => ({ fn, variable, station })),
  );
}

export const holderNamesOf = (lead: Lead): Set<string> => new Set(holdersOf(lead).map(({ fn, variable }) => nameOf(fn, variable)));

export const noteOn = ({ module }: Fn, { start, end }: Branch, says: (text: string) => string): Note => ({
  module,
  pos: start,
  note: says(`\`${excerpt(module, start, end)}\``),
});

/** The path is guarded by a test of the very value, which the search could not carry to the place. */
export function isGuarded(lead: Lead): boolean {
  const names = holderNamesOf(lead);
  const followed = new Set(lead.after.flatMap((step) => (step.kind === 'branch' ? [step.branch] : [])));
  return [...stationsOf(lead), ...approachOf(lead)]
    .flatMap(guardsOf)
    .some(({ fn, branch }) => !followed.has(branch) && [...inputsOf(fn, branch.value)].some((input) => names.has(nameOf(fn, input))));
}

/** A test of a part of outside data, or of a parameter that is declared to be there, is most often mere caution. */
function mayWellBeNull(lead: Lead): boolean {
  const { term } = lead.cause;
  const [maker] = makersOf(lead);
  if (maker) return maker.op === 'call' || maker.op === 'opaque' || (lead.cause.nulls & (OWN_NULL | OWN_UNDEFINED)) !== 0 && !lead.facts.ofVariable(maker.block.fn, maker.dst).isForeign;
  if (term.tag !== 'variable') return false;
  const param = term.fn.params[term.variable - 1];
  return param !== undefined && (param.kinds & lead.cause.kinds) !== 0 && isOffered(lead.facts, term.fn);
}

export function weighBelief(lead: Lead): Evidence | undefined {
  if (lead.doubts & UNSURE_CALL || isGuarded(lead)) return undefined;
  for (const holder of mayWellBeNull(lead) ? holdersOf(lead) : []) {
    for (const test of nullTestsOf(holder.fn, holder.variable)) {
      const evidence = weighTest(lead, holder, test);
      if (evidence) return evidence;
    }
  }
  return weighObjectTest(lead) ?? weighResult(lead);
}

/** All other callers test what the function returns. */
function weighResult(lead: Lead): Evidence | undefined {
  const call = makersOf(lead).at(-1);
  if (call?.op !== 'call' || lead.doubts & BYPASSES || !lead.census.isTestedSomewhere(call)) return undefined;
  if (lead.facts.graph.builtins.has(call)) return undefined;
  const { tests, bare } = lead.census.of(call);
  const others = tests.filter((test) => isAboutNull(test, lead.site));
  const [test] = others;
  const looks = looksAt(lead, call, operandsOf(call));
  const ok = test && bare === 1 && others.length >= 3;
  return why(lead, `result tests=${others.length} bare=${bare} looks=${[...looks]}`, ok ? { reason: 'checked-elsewhere', kinds: test.kinds & lead.cause.kinds || lead.cause.kinds, notes: [noteOn(test.block.fn, test.branch, (text) => `other callers test the result, as ${text} does`)] } : undefined);
}

function weighTest(lead: Lead, { fn, variable, station }: Carrier & { station: Instr }, test: NullTest): Evidence | undefined {
  const kinds = test.kinds & lead.cause.kinds;
  if (kinds === 0 || test.branch.origin === 'default' || (!isAboutNull(test, lead.site) && (test.isForCall || !guardsUse(test, fn, variable)))) return undefined;
  const end = { block: test.block, index: test.block.instrs.length };
  const isSame = baseOf(fn, test.branch.value) === baseOf(fn, variable);
  const guards = guardsOf(station).filter(({ branch, rejects }) => branch !== test.branch && !rejects);
  const text = `d=${lead.doubts} same=${isSame} guards=${guards.length} direct=${station === lead.instr} ${'limit' in lead.cause && lead.cause.limit}`;
  if (precedes(station, end)) {
    if (!isSame || station !== lead.instr || !isAboutNull(test, lead.site)) return undefined;
    return why(lead, `late ${text}`, { reason: 'checked-after-use', kinds, notes: [noteOn(fn, test.branch, (text) => `only later does ${text} allow for its being absent`)] });
  }
  const notes = [noteOn(fn, test.branch, (text) => `${text} allows for its being absent`)];
  const evidence = { reason: 'checked-elsewhere', kinds, notes } as const;
  if (precedes(end, station) || lead.after.some((step) => step.kind === 'branch' && step.branch === test.branch)) {
    const isPassed = lead.after.some((step) => step.kind === 'branch' && step.branch === test.branch);
    const ok = isPassed && !(lead.doubts & BYPASSES) && !guards.some(({ block }) => block.fn === fn && block.id > test.block.id);
    return why(lead, `passed ${text}`, ok ? evidence : undefined);
  }
  const other = new Set(guardsOf(test).map(({ branch }) => branch));
  const own = guards.filter(({ branch }) => !other.has(branch)).length;
  return why(lead, `sibling ${text} own=${own}`, isSame && station === lead.instr && lead.doubts === 0 && guards.length <= 1 ? evidence : undefined);
}

/** As `error && error.stack` does. */
function guardsUse({ branch }: NullTest, fn: Fn, variable: number): boolean {
  return [branch.yes, branch.no].some(
    ({ preds, instrs }) => preds.length === 1 && instrs.some(({ site, args }) => site && nameOf(fn, at(args, 0)) === nameOf(fn, variable)) && branch.origin !== 'condition',
  );
}

/** Null passes `typeof x === 'object'`. */
export function testsForObject({ fn, variable }: Carrier): Branch | undefined {
  const name = nameOf(fn, variable);
  for (const { end } of fn.blocks) {
    if (end.op !== 'branch') continue;
    const def = defOf(fn, end.value);
    const [value, kinds] = def?.op === 'test' ? [at(def.args, 0), def.kinds] : [end.value, end.kinds];
    if ([kinds, ANY & ~kinds].includes(OBJECT | NULL) && nameOf(fn, value) === name) return end;
  }
  return undefined;
}

/** Among options and overloads, `typeof` tells documented forms apart. Null is to be expected only in arbitrary data. */
function isArbitrary(lead: Lead): boolean {
  const isAnything = (step: Lead['after'][number]): boolean =>
    step.kind === 'received' && step.term.tag === 'variable' && step.fn.params[step.term.variable - 1]?.declared === 'anything';
  const [maker] = makersOf(lead);
  if (maker?.op === 'call') return maker.text === 'parse' && lead.facts.graph.builtinsAt(maker).length > 0;
  const isPart = maker?.op === 'next' || (maker?.op === 'load' && maker.key === undefined);
  return isPart || (!maker && lead.after.some(isAnything)) || lead.cause.nulls === OWN_NULL;
}

function weighObjectTest(lead: Lead): Evidence | undefined {
  const { cause } = lead;
  if (cause.kinds !== NULL || (kindsOfNulls(cause.nulls & (OUTSIDE_NULLS | OWN_NULL)) & NULL) === 0) return undefined;
  if (!isArbitrary(lead)) return undefined;
  for (const holder of holdersOf(lead)) {
    const branch = testsForObject(holder);
    if (!branch) continue;
    const notes = [noteOn(holder.fn, branch, (text) => `${text} takes null for an object`)];
    return why(lead, `typeof d=${lead.doubts} ${'limit' in cause && cause.limit}`, { reason: 'typeof-null', kinds: NULL, notes });
  }
  return undefined;
}
