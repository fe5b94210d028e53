/** The code's own belief, within one function: it tests the very value for null, but not so that this path is spared. */
import { OWN_NULL, OWN_UNDEFINED } from '../../../facts/nulls.ts';
import { at } from '../../../ir/collections.ts';
import { precedes } from '../../../ir/dominators.ts';
import { baseOf } from '../../../ir/program.ts';
import { isArgument } from './carriers.ts';
import { guardsOf } from './guards.ts';
import { type Evidence, type Holder, holderNamesOf, holdersOf, isGuarded, type Lead } from './lead.ts';
import { nameOf } from './names.ts';
import { isAboutNull, noteOn, type NullTest, nullTestsOf } from './null-tests.ts';

export function weighBelief(lead: Lead): Evidence | undefined {
  if (!mayWellBeNull(lead) || holderNamesOf(lead).has('this') || isGuarded(lead)) return undefined;
  for (const holder of holdersOf(lead)) {
    for (const test of nullTestsOf(holder.fn, holder.variable)) {
      const evidence = test.branch.origin === 'default' ? undefined : weighTest(lead, holder, test);
      if (evidence) return evidence;
    }
  }
  return undefined;
}

/** A test of a part of outside data, or of a parameter that is declared to be there, is most often mere caution. */
function mayWellBeNull({ facts, cause: { term, kinds, nulls }, makers: [maker] }: Lead): boolean {
  if (!maker)
    return (
      term.tag === 'variable' &&
      isArgument(facts, term) &&
      ((term.fn.params[term.variable - 1]?.kinds ?? 0) & kinds) !== 0
    );
  if (maker.op === 'opaque' || (maker.op === 'call' && !facts.graph.builtins.has(maker))) return true;
  return (nulls & (OWN_NULL | OWN_UNDEFINED)) !== 0 && !facts.ofVariable(maker.block.fn, maker.dst).isForeign;
}

function weighTest(lead: Lead, holder: Holder, test: NullTest): Evidence | undefined {
  const kinds = test.kinds & lead.cause.kinds;
  if (kinds === 0 || !(isAboutNull(test, lead.site) || guardsUse(test, holder))) return undefined;
  const isLate = precedes(holder.station, { block: test.block, index: test.block.instrs.length });
  if (isLate) {
    const notes = [noteOn(test, (text) => `only later does ${text} allow for its being absent`)];
    const isMeant = isAboutNull(test, lead.site) && testsOperand(lead, test);
    return isMeant ? { reason: 'checked-after-use', kinds, notes } : undefined;
  }
  const notes = [noteOn(test, (text) => `${text} allows for its being absent`)];
  const holds = lead.followed.has(test.branch) ? goesOnRegardless(lead, holder, test) : isOnSiblingPath(lead, test);
  return holds ? { reason: 'checked-elsewhere', kinds, notes } : undefined;
}

function testsOperand({ instr }: Lead, { block: { fn }, branch }: NullTest): boolean {
  return fn === instr.block.fn && baseOf(fn, branch.value) === baseOf(fn, at(instr.args, 0));
}

/** The test finds the null, and nothing further down stands in its way. */
function goesOnRegardless({ isExact, bypasses }: Lead, { fn, variable, station }: Holder, test: NullTest): boolean {
  const isSame = baseOf(fn, test.branch.value) === baseOf(fn, variable);
  const isHeldUp = guardsOf(station).some(
    (guard) => guard.fn === fn && guard.block.id > test.block.id && !guard.rejects,
  );
  return (isSame || isExact) && !bypasses && !isHeldUp;
}

/** The more it takes to get to the place, the likelier it is that one of those conditions means that the value is there. */
function isOnSiblingPath(lead: Lead, test: NullTest): boolean {
  const isAbove = precedes({ block: test.block, index: test.block.instrs.length }, lead.instr);
  const guards = guardsOf(lead.instr).filter(({ rejects }) => !rejects);
  return !isAbove && lead.doubts === 0 && testsOperand(lead, test) && guards.length <= 1;
}

/** As `error && error.stack` does. */
function guardsUse({ branch, isForCall }: NullTest, { fn, variable }: Holder): boolean {
  if (isForCall || branch.origin === 'condition') return false;
  const uses = [branch.yes, branch.no].flatMap(({ preds, instrs }) => (preds.length === 1 ? instrs : []));
  return uses.some(({ site, args }) => site && nameOf(fn, at(args, 0)) === nameOf(fn, variable));
}
