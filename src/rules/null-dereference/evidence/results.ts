/** A function of the project that returns null on some condition, which a caller may know not to hold. */
import { at } from '../../../ir/collections.ts';
import type { Instr, InstrOf } from '../../../ir/instructions.ts';
import { describeKinds, kindOf } from '../../../ir/kinds.ts';
import { defOf, exitsOf } from '../../../ir/program.ts';
import { placeOf } from '../../../refute/formula.ts';
import { titleOf } from '../witness.ts';
import { closureOf, copiedFrom, isArgument, operandsOf, ownCalleesOf, nullsReturnedBy } from './carriers.ts';
import { FEWEST_TESTS } from './census.ts';
import { guardsOf } from './guards.ts';
import { type Evidence, isGuarded, type Lead } from './lead.ts';
import { looksAt } from './looks.ts';
import { isAboutNull, noteOn } from './null-tests.ts';

/** `isExact` says that the search has seen the callee's condition, and found that it can hold. */
export function mayReturnIt(lead: Lead, call: Instr, isExact: boolean, literal?: InstrOf<'const'>): boolean {
  const { facts, census } = lead;
  const operands = closureOf(operandsOf(call), (operand) =>
    defOf(operand.fn, operand.variable) ? [] : copiedFrom(facts, operand),
  );
  const looks = looksAt(lead, call, operands);
  if (looks.has('asks') || looks.has('reads')) return false;
  // With one caller, the null can be meant for no other.
  if (literal && census.peersOf(call).length === 1 && isChosen(literal)) return true;
  if (looks.has('calls') || (!isExact && (looks.size > 0 || call.block.fn !== lead.instr.block.fn))) return false;
  const tests = census.testsOf(call).length;
  if (isExact) return tests > 0 || isUpToCaller(lead, call) || census.bareUsersOf(call) <= 1;
  const most = Math.floor((tests + 1) / 2);
  return most > 0 && census.bareUsersOf(call, most) <= most;
}

/** A null after a loop only ends a search, which may well always succeed. */
function isChosen({ implicit, block: { fn }, pos }: InstrOf<'const'>): boolean {
  const isLast = exitsOf(fn).every(({ end }) => end.op === 'return' && end.pos <= pos);
  return !implicit && !(isLast && fn.blocks.some(({ inLoop }) => inLoop));
}

function isUpToCaller({ facts }: Lead, call: Instr): boolean {
  const isPassedOn = operandsOf(call, 2).some((operand) => isArgument(facts, operand));
  return isPassedOn && facts.graph.edgesInto(call.block.fn).length === 0;
}

/** The search does not follow a value through a promise, so the callee's returns are read as they stand. */
export function weighAwaited(lead: Lead): Evidence | undefined {
  const { facts, cause } = lead;
  const [wait] = lead.makers;
  const call = wait?.op === 'suspend' && wait.kind === 'await' ? defOf(wait.block.fn, at(wait.args, 0)) : undefined;
  if (call?.op !== 'call' || lead.bypasses || isGuarded(lead)) return undefined;
  const [callee, other] = ownCalleesOf(facts, call);
  if (!callee?.isAsync || other) return undefined;
  const isOpen = lead.isExact && isUpToCaller(lead, call);
  for (const literal of nullsReturnedBy(callee)) {
    const kinds = kindOf(literal.value) & cause.kinds;
    if (kinds === 0 || !mayReturnIt(lead, call, isOpen, literal)) continue;
    const notes = [
      { ...placeOf(literal), note: `the value is ${describeKinds(kinds)} here` },
      { ...placeOf(call), note: `the promise of ${titleOf(callee)} resolves to it` },
    ];
    return { reason: 'null-literal', kinds, notes };
  }
  return undefined;
}

/** All other callers test what the function returns, wherever its null may come from. */
export function weighCallers(lead: Lead): Evidence | undefined {
  const { facts, census, site, cause } = lead;
  const call = lead.makers.at(-1);
  if (call?.op !== 'call' || call.block.fn !== lead.instr.block.fn || lead.bypasses || facts.graph.builtins.has(call))
    return undefined;
  if (census.testsOf(call).length < FEWEST_TESTS || census.bareUsersOf(call) !== 1) return undefined;
  const tests = census.testsOf(call).filter((test) => isAboutNull(test, site));
  const [test] = tests;
  if (!test || tests.length < FEWEST_TESTS || isGuarded(lead)) return undefined;
  // As in `if (find()?.name) find().name`.
  const isRepeated = guardsOf(call).some(({ fn, branch }) =>
    tests.some((earlier) => earlier.block.fn === fn && earlier.branch.start === branch.start),
  );
  if (isRepeated) return undefined;
  const notes = [noteOn(test, (text) => `other callers test the result, as ${text} does`)];
  return { reason: 'checked-elsewhere', kinds: test.kinds & cause.kinds, notes };
}
