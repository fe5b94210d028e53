/** A null that the project wrote itself, and that the search has followed all the way. */
import { OWN_NULL, OWN_UNDEFINED } from '../../../facts/nulls.ts';
import type { Var } from '../../../ir/instructions.ts';
import { TRUTHY, TYPEOF } from '../../../ir/kinds.ts';
import { baseOf, defOf, type Fn, parameterVar, THIS } from '../../../ir/program.ts';
import type { Source, Step } from '../../../refute/formula.ts';
import type { Term } from '../../../refute/terms.ts';
import { sourceReason } from '../reasons.ts';
import { guardsOf } from './guards.ts';
import { countsArguments, type Evidence, holderNamesOf, isGuarded, type Lead } from './lead.ts';
import { inputsOf, nameOf } from './names.ts';
import { mayReturnIt } from './results.ts';

export function weighOwnNull(lead: Lead): Evidence | undefined {
  const { cause } = lead;
  if (!('source' in cause) || !isMeant(lead, cause.source)) return undefined;
  if (!lead.isExact && (lead.bypasses || isGuarded(lead))) return undefined;
  return arrives(lead, cause.source) ? { reason: sourceReason(cause.source), kinds: cause.kinds } : undefined;
}

function arrives(lead: Lead, source: Source): boolean {
  const { steps, stations, isExact } = lead;
  const crossings = steps.flatMap((step) => (step.kind === 'returned' || step.kind === 'passed' ? [step] : []));
  const isReturned = source.kind !== 'omitted-argument' && crossings[0]?.kind === 'returned';
  const call = isReturned ? crossings.findLast(({ kind }) => kind === 'returned')?.edge.instr : undefined;
  if (call) return mayReturnIt(lead, call, isExact, source.kind === 'constant' ? source.instr : undefined);
  if ((isExact && stations.length === 1) || isEarlyInConstructor(lead, source)) return true;
  const isKept = source.kind.startsWith('unassigned') || steps.some(keepsIt);
  return (isExact || !isKept) && !hasStateGuard(lead);
}

/** In a field or a shared variable, an undecided condition may be what replaces the null. */
function keepsIt(step: Step): boolean {
  return (
    step.kind === 'stored' || (step.kind === 'made' && step.instr.op === 'read' && step.instr.cell.writes.length > 1)
  );
}

/** Some nulls only stand in for outside code's, or for what the analysis has mixed up. */
function isMeant(lead: Lead, source: Source): boolean {
  const { facts, census, site, instr } = lead;
  if (source.kind === 'optional-argument')
    return !isOverloaded(lead, source.fn, source.index) && !countsArguments(lead);
  if (source.kind === 'omitted-argument' && isErrorAlone(lead, source) && isAfterNoError(lead, source.fn)) return false;
  const isComputed = lead.makers[0]?.op === 'load' && lead.makers[0].key === undefined;
  if (source.kind === 'unassigned-field')
    return (
      !(isComputed && source.object.extent.values.every(({ constructedBy }) => !constructedBy)) &&
      !isFallback(lead, source.object) &&
      (site.access !== 'call' || census.storesOf(source.key).length > 0)
    );
  // Which function is called without a receiver is what a call graph gets wrong most.
  const { fn } = instr.block;
  return !holderNamesOf(lead).has('this') || (facts.graph.edgesInto(fn).length === 1 && !facts.graph.entries.has(fn));
}

const isErrorAlone = ({ facts, cause }: Lead, { fn }: { fn: Fn }): boolean =>
  facts.graph
    .edgesInto(fn)
    .some(
      ({ instr, operands }) =>
        instr.pos === cause.place.pos && operands?.args.length === 1 && facts.ofOperand(instr, 2).values.length > 0,
    );

/** A callback that gets an error gets no result. The path has it find no error in what it was given for one. */
function isAfterNoError({ steps }: Lead, callback: Fn): boolean {
  return steps.some(
    (step) =>
      step.kind === 'branch' &&
      step.fn === callback &&
      !step.isTaken &&
      step.branch.kinds === TRUTHY &&
      baseOf(callback, step.branch.value) === parameterVar(0) &&
      callback.params[0]?.name.startsWith('err'),
  );
}

/** The path picks a form of the call by the type of another parameter, and that form may need this one. */
function isOverloaded({ steps }: Lead, fn: Fn, index: number): boolean {
  return steps.some((step) => {
    if (step.kind !== 'branch' || step.fn !== fn || !step.isTaken || defOf(fn, step.branch.value)) return false;
    return baseOf(fn, step.branch.value) !== parameterVar(index) && [...TYPEOF.values()].includes(step.branch.kinds);
  });
}

/** The literal of `given || {}`, where only outside code can leave `given` out. */
function isFallback({ facts }: Lead, object: Term): boolean {
  const literal = object.tag === 'variable' ? defOf(object.fn, object.variable) : undefined;
  const [pred, other] = literal?.op === 'object' ? literal.block.preds : [];
  if (other || pred?.end.op !== 'branch' || pred.end.origin !== 'operand') return false;
  return (facts.ofVariable(pred.fn, pred.end.value).nulls & (OWN_NULL | OWN_UNDEFINED)) === 0;
}

/** A constructor calls what reads a field, and sets the field only further down. */
function isEarlyInConstructor({ stations, census }: Lead, source: Source): boolean {
  const call = stations[1];
  if (source.kind !== 'unassigned-field' || call?.block.fn.kind !== 'constructor') return false;
  return census.storesOf(source.key).some(({ block, pos }) => block.fn === call.block.fn && pos > call.pos);
}

/** Whether a guard between the source and the place asks about something that the caller may know more of. */
function hasStateGuard(lead: Lead): boolean {
  const names = holderNamesOf(lead);
  const mayBeKnown = (fn: Fn, input: Var): boolean => {
    const [def, extent] = [defOf(fn, input), lead.facts.ofVariable(fn, input)];
    if (names.has(nameOf(fn, input)) || def?.op === 'test' || def?.op === 'operate' || input === THIS) return false;
    if (extent.values.every((value) => value.fn)) return false;
    return /^this|\$/.test(nameOf(fn, input)) || (!lead.isExact && !extent.isOutsideData);
  };
  return lead.stations
    .flatMap(guardsOf)
    .filter(({ branch, rejects }) => lead.followed.has(branch) && !rejects)
    .some(({ fn, branch }) => inputsOf(fn, branch.value).some((input) => mayBeKnown(fn, input)));
}
