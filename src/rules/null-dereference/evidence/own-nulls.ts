/** A null that the project wrote itself. */
import type { Facts } from '../../../facts/facts.ts';
import { OWN_NULL, OWN_UNDEFINED } from '../../../facts/nulls.ts';
import type { Instr, Var } from '../../../ir/instructions.ts';
import { baseOf, defOf, type Fn, THIS } from '../../../ir/program.ts';
import { BYPASSES, type Source, UNDECIDED, UNSURE_CALL } from '../../../refute/formula.ts';
import { sourceReason } from '../reasons.ts';
import { holderNamesOf, isGuarded } from './belief.ts';
import { closureOf, copiedFrom } from './carriers.ts';
import { looksAt, operandsOf } from './decided.ts';
import { guardsOf, inputsOf, nameOf } from './guards.ts';
import { type Evidence, type Lead, stationsOf } from './lead.ts';
import { why } from './debug.ts';

const OWN_NULLS = OWN_NULL | OWN_UNDEFINED;

export function weighOwnNull(lead: Lead): Evidence | undefined {
  const { cause, doubts } = lead;
  if (!('source' in cause) || !isMeant(lead, cause.source)) return undefined;
  const isExact = (doubts & ~BYPASSES) === 0;
  if (!isExact && (doubts & (BYPASSES | UNSURE_CALL) || isGuarded(lead))) return why(lead, `own doubts ${doubts}`);
  const returns = lead.after.flatMap((step) => (step.kind === 'returned' ? [step.edge] : []));
  const isConditional = cause.source.kind !== 'omitted-argument' && lead.after.find(({ kind }) => kind === 'returned' || kind === 'passed')?.kind === 'returned';
  const call = isConditional ? returns.at(-1)?.instr : undefined;
  const evidence = { reason: sourceReason(cause.source), kinds: cause.kinds };
  if (call) return mayReturnIt(lead, call, isExact, evidence.reason === 'null-literal') ? evidence : undefined;
  const isLocal = stationsOf(lead).length === 1;
  return why(lead, `own exact=${isExact} local=${isLocal}`, (isExact && isLocal) || isEarlyInConstructor(lead) || (!hasStateGuard(lead) && (isExact || !isStored(lead))) ? evidence : undefined);
}

const isStored = ({ after, cause }: Lead): boolean => after.some((step) => step.kind === 'stored' || (step.kind === 'made' && step.instr.op === 'read' && step.instr.cell.writes.length > 1)) || ('source' in cause && cause.source.kind.startsWith('unassigned'));

/** Some nulls only stand in for outside code's, or for what the analysis has mixed up. */
function isMeant({ facts, census, site, cause }: Lead, source: Source): boolean {
  const { term } = cause;
  if (source.kind === 'unassigned-field') {
    const object = term.tag === 'path' && term.base.tag === 'variable' ? defOf(term.base.fn, term.base.variable) : undefined;
    if (object?.op === 'object' && isFallback(facts, object)) return false;
    return site.access !== 'call' || census.storesOf(source.key).length > 0;
  }
  const isReceiver = site.module.text.slice(site.start, site.end) === 'this';
  return !isReceiver || site.instrs.every(({ block }) => facts.graph.edgesInto(block.fn).length === 1 && !facts.graph.entries.has(block.fn));
}

/** As in `given || {}`, where only outside code can leave `given` out. */
function isFallback(facts: Facts, { block: { preds, fn } }: Instr): boolean {
  const [{ end } = { end: undefined }, other] = preds;
  return !other && end?.op === 'branch' && end.origin === 'operand' && (facts.ofVariable(fn, end.value).nulls & OWN_NULLS) === 0;
}

/** A constructor calls what reads a field, and sets the field only further down. */
function isEarlyInConstructor({ cause, after, census }: Lead): boolean {
  const source = 'source' in cause ? cause.source : undefined;
  const [call] = after.flatMap((step) => (step.kind === 'called' ? [step.edge.instr] : []));
  if (source?.kind !== 'unassigned-field' || call?.block.fn.kind !== 'constructor') return false;
  return census.storesOf(source.key).some((store) => store.block.fn === call.block.fn && store.pos > call.pos);
}

/** The callee returns null on a condition. The caller may know, by a test or by an invariant, that it does not hold. */
function mayReturnIt(lead: Lead, call: Instr, isExact: boolean, isSpelledOut: boolean): boolean {
  const { facts, census } = lead;
  const operands = closureOf(operandsOf(call), (carrier) => (defOf(carrier.fn, carrier.variable) ? [] : copiedFrom(facts, carrier)));
  const looks = looksAt(lead, call, operands);
  const { tests, bare, makers } = census.of(call);
  const isDeviant = Math.max(bare, 1) <= tests.length;
  // A null that no other caller can be meant for.
  const isForThisCaller = makers === 1 && isSpelledOut && !looks.has('reads');
  const ok = looks.has('asks')
    ? false
    : isExact
      ? (!looks.has('calls') && !looks.has('reads') && (bare <= 1 || isDeviant)) || isForThisCaller
      : (looks.size === 0 && isDeviant && bare > 0) || isForThisCaller;
  return !!why(lead, `returned exact=${isExact} looks=${[...looks]} tests=${tests.length} bare=${bare} makers=${makers}`, ok ? { reason: 'null-literal', kinds: 0 } : undefined);
}

/** Whether a test between the source and the place asks about something that the caller may know more of. */
function hasStateGuard(lead: Lead): boolean {
  const followed = new Set(lead.after.flatMap((step) => (step.kind === 'branch' ? [step.branch] : [])));
  const isExact = (lead.doubts & UNDECIDED) === 0;
  const mayBeKnown = (fn: Fn, input: Var): boolean => {
    const def = defOf(fn, input);
    if (def?.op === 'load' || def?.op === 'read') return /^this|\$/.test(nameOf(fn, input)) && !lead.facts.ofVariable(fn, input).values.every(({ fn }) => fn);
    return !isExact && def?.op !== 'test' && def?.op !== 'operate' && baseOf(fn, input) !== THIS && !lead.facts.ofVariable(fn, input).isOutsideData;
  };
  const names = holderNamesOf(lead);
  return stationsOf(lead)
    .flatMap(guardsOf)
    .filter(({ branch, rejects }) => followed.has(branch) && !rejects)
    .some(({ fn, branch }) => [...inputsOf(fn, branch.value)].some((input) => !names.has(nameOf(fn, input)) && mayBeKnown(fn, input)));
}
