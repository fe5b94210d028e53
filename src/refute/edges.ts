/** The transfer functions of control flow: phis, tests (the paper's ASSUME) and exceptions. */
import { originOf } from '../facts/structure.ts';
import { at } from '../ir/collections.ts';
import { dominates } from '../ir/dominators.ts';
import type { Branch, Instr, Terminator, Var } from '../ir/instructions.ts';
import { ANY, kindOf, NULLISH, REFERENCE, TRUTHY } from '../ir/kinds.ts';
import { baseOf, type Block, defOf, type Fn, narrowingOf, THIS } from '../ir/program.ts';
import type { Context } from './context.ts';
import { BYPASSES, type Disjunct, doubted, inexact, lost, mentions, noted, rootOf } from './formula.ts';
import { changes, havocOrNot } from './havoc.ts';
import { bearsOn } from './relevance.ts';
import { assign, limitRoot, some, substituteAll } from './rewrite.ts';
import { assume } from './simplify.ts';
import type { Term } from './terms.ts';

/** From the top of a block to the end of one of its predecessors. */
export function crossEdge(cx: Context, below: Disjunct, block: Block, edge: number): Disjunct[] {
  const { end } = at(block.preds, edge);
  const d = block.phis.length > 0 ? passPhis(cx, below, block, edge) : below;
  if (!d) return [];
  if (cx.mode !== 'narrow' && isIdleLoopExit(cx, d, at(block.preds, edge), block)) return [d];
  if (end.op === 'branch') return some(passTest(cx, d, block.fn, end, end.yes === block));
  const thrower = end.op === 'attempt' && end.handler === block ? end.to.instrs[0] : undefined;
  if (!thrower) return [end.op === 'attempt' && end.handler === block ? lost(d) : d];
  const thrown = isKnownToThrow(cx, thrower) ? noted(d, { kind: 'throws', instr: thrower }) : lost(d);
  return havocOrNot(cx, thrown, thrower, 'exception');
}

export function passReturn(
  cx: Context,
  d: Disjunct,
  fn: Fn,
  { value, pos }: Extract<Terminator, { op: 'return' }>,
): Disjunct[] {
  const place = { module: fn.module, pos };
  const result = d.parts.find(({ tag }) => tag === 'result' || tag === 'constructed');
  if (!result) return [d];
  const kinds = cx.facts.ofVariable(fn, value).kinds & (narrowingOf(fn, value)?.kinds ?? ANY);
  const given =
    result.tag === 'result' ? [value] : [...(kinds & REFERENCE ? [value] : []), ...(kinds & ~REFERENCE ? [THIS] : [])];
  const above = given.flatMap((variable) => some(assign(cx, d, result, fn, variable, place)));
  if (above.length === 0) cx.onRefuted?.({ place, by: 'value' });
  return above;
}

function passPhis(cx: Context, below: Disjunct, block: Block, edge: number): Disjunct | undefined {
  const { fn } = block;
  const replacements = new Map<Term, Term>();
  let d: Disjunct | undefined = below;
  for (const phi of block.phis) {
    const result = cx.terms.variable(fn, phi.dst);
    if (!d || !mentions(d, result)) continue;
    const left = cx.mode === 'hunt' && d.root?.term === result ? replacedByNull(fn, at(phi.args, edge)) : undefined;
    const value = left ?? at(phi.args, edge);
    if (left !== undefined && d.root) d = d.saying(rootOf(result, NULLISH, d.root.nulls));
    if (d.root?.term === result && !cx.isInCallee && isOlderThan(block, value)) d = doubted(d, BYPASSES);
    d = limitRoot(d, result, cx.facts.ofVariable(fn, value));
    replacements.set(result, cx.terms.variable(fn, value));
    if (!d) cx.onRefuted?.({ place: { module: fn.module, pos: definedAt(fn, value) }, by: 'value' });
  }
  return d && replacements.size > 0 ? substituteAll(cx, d, replacements, { module: fn.module, pos: fn.pos }) : d;
}

/** The null of `given || null` only stands for that of `given`, whose source is the one to blame. */
function replacedByNull(fn: Fn, value: Var): Var | undefined {
  const def = defOf(fn, value);
  const [pred, other] = def?.op === 'const' && (kindOf(def.value) & NULLISH) !== 0 ? def.block.preds : [];
  const end = other ? undefined : pred?.end;
  return end?.op === 'branch' && end.origin === 'operand' && end.kinds !== TRUTHY ? end.value : undefined;
}

/** Whether a value was there before the paths that meet at a block parted, so that another of them may have replaced it. */
function isOlderThan({ fn, dominator }: Block, value: Var): boolean {
  const def = defOf(fn, value);
  return !def || !dominator || dominates(def.block, dominator);
}

const definedAt = (fn: Fn, variable: number): number =>
  fn.narrowed[variable - fn.defs.length]?.pos ?? fn.defs[variable]?.pos ?? fn.pos;

function passTest(cx: Context, d: Disjunct, fn: Fn, branch: Branch, isTaken: boolean): Disjunct | undefined {
  // Above its source, a hunt takes every statement to be reachable, and looks only for what contradicts the path below.
  const isSelective =
    cx.mode === 'narrow'
      ? (d.root ?? d.cause)
      : cx.mode === 'hunt' &&
        d.cause &&
        !cx.isInCallee &&
        !asksForDeclared(fn, branch.value) &&
        !isFlag(cx, fn, branch.value);
  if (isSelective && !bearsOn(cx, d, fn, branch.value)) return d;
  const term = cx.terms.variable(fn, branch.value);
  const next = assume(d, cx.mode, { tag: 'is', term, kinds: isTaken ? branch.kinds : ANY & ~branch.kinds });
  if (!next) cx.onRefuted?.({ place: { module: fn.module, pos: branch.start }, end: branch.end, by: 'test' });
  if (!next || cx.mode !== 'hunt') return next;
  // A `switch` without a default most often lists all that can come, and in TypeScript nearly always.
  const isExhausted = branch.origin === 'switch-end' && !isTaken;
  return noted(isExhausted ? (fn.module.typed ? lost : inexact)(next) : next, { kind: 'branch', fn, branch, isTaken });
}

/** As in `const DEBUG = false`. */
const isFlag = ({ facts }: Context, fn: Fn, tested: Var): boolean =>
  originOf(fn, tested, (cell) => facts.isFixed(cell))?.op === 'const';

/** A declared type may leave no value for a last `else`. */
function asksForDeclared(fn: Fn, tested: Var): boolean {
  const def = defOf(fn, tested);
  return (def?.op === 'operate' || def?.op === 'test' ? def.args : [tested]).some((operand) => {
    const param = defOf(fn, operand) ? undefined : fn.params[baseOf(fn, operand) - 1];
    return param !== undefined && (param.literals !== undefined || param.kinds !== ANY);
  });
}

/** A loop ends sooner or later. How many turns it took matters only if the disjunct speaks of something that it changes. */
function isIdleLoopExit(cx: Context, d: Disjunct, head: Block, exit: Block): boolean {
  const { end, fn } = head;
  const isCounted =
    end.op === 'branch' && end.no === exit && ['opaque', 'operate'].includes(defOf(fn, end.value)?.op ?? '');
  if (!isCounted || !head.preds.some(({ id }) => id >= head.id) || bearsOn(cx, d, fn, end.value)) return false;
  const body = fn.blocks.slice(head.id, Math.max(...head.preds.map(({ id }) => id)) + 1);
  const isChanged = (term: Term): boolean => {
    if (term.tag === 'variable') return fn.defs[term.variable]?.block === head;
    if (term.tag === 'path' && term.base.extent.isOutsideData) return false;
    return body.some(({ instrs }) =>
      instrs.some(
        (instr) =>
          changes(cx, instr, term) || (instr.op === 'write' && term.tag === 'cell' && instr.cell === term.cell),
      ),
    );
  };
  return !d.parts.some(isChanged);
}

/** Nearly anything can throw; a witness rests only on what is meant to. */
function isKnownToThrow({ facts: { graph } }: Context, instr: Instr): boolean {
  if (instr.op === 'suspend') return instr.kind === 'await';
  if (instr.op !== 'call') return false;
  const throwsItself = ({ blocks }: Fn): boolean => blocks.some(({ end }) => end.op === 'throw');
  return (
    graph.runsOutside.has(instr) ||
    graph.builtinsAt(instr).some(({ model }) => model.throws) ||
    graph.edgesFrom(instr).some(({ callee, isLater }) => !isLater && !callee.isAsync && throwsItself(callee))
  );
}
