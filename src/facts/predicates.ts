/** What the result of a function says of its argument: `isNode(x)` is truthy only for an object. */
import { at, cached } from '../ir/collections.ts';
import { type Instr, successorsOf, type Var } from '../ir/instructions.ts';
import { ANY, FALSE, FALSY, kindOf, type Kinds, PRESENT, REFERENCE, TRUE, TRUTHY } from '../ir/kinds.ts';
import { baseOf, type Block, defOf, type Fn, parameterVar } from '../ir/program.ts';
import { addOfKinds } from './narrowing.ts';
import type { Node } from './node.ts';
import { sourceOf } from './spans.ts';
import type { Value } from './value.ts';
import type { World } from './world.ts';

const DEEPEST = 3;
/** A longer function is no mere test. */
const MOST_BLOCKS = 40;

/** Passes on the values for which one of the callees may give a result of the kinds given. */
export function addPassing(w: World, source: Node, callees: Node, result: Kinds, into: Node): void {
  let passed = 0;
  const pass = (kinds: Kinds): void => {
    if (kinds & ~passed) addOfKinds(w, source, kinds, into);
    passed |= kinds;
  };
  w.solver.watch(callees, (callee) => {
    const kinds = argumentsGiving(w, callee, result);
    pass(kinds);
    // An `instanceof` in the callee may yet turn out to be the project's own.
    if (kinds !== ANY)
      w.provisos.push({ holds: () => argumentsGiving(w, callee, result) === kinds, withdraw: () => pass(ANY) });
  });
}

/** The kinds of its first argument, or of a property of that, for which a function may give a result of some kinds. */
export function argumentsGiving(w: World, callee: Value, result: Kinds, key?: string): Kinds {
  if (callee.fn) return new Predicate(w, callee.fn, key, DEEPEST).kindsGiving(result);
  if (key !== undefined || callee.sort !== 'builtin' || result & FALSY) return ANY;
  return callee.name === 'Boolean' ? TRUTHY : callee.model?.rejectsNullish ? PRESENT : ANY;
}

class Predicate {
  /** The kinds with which the end of each block is reached. */
  private readonly reached = new Map<Block, Kinds>();
  private readonly known = new Map<number, Kinds>();

  constructor(
    private readonly w: World,
    private readonly fn: Fn,
    private readonly key: string | undefined,
    private readonly depth: number,
  ) {}

  kindsGiving(result: Kinds): Kinds {
    const { fn, reached } = this;
    if (fn.isAsync || fn.isGenerator || fn.params.length === 0 || fn.blocks.length > MOST_BLOCKS) return ANY;
    const entered = new Map<Block, Kinds>([[at(fn.blocks, 0), ANY]]);
    let giving = 0;
    // The subject never changes, so a loop adds nothing to what its first turn allows.
    for (const block of fn.blocks) {
      const isUsed = block.instrs.some(({ site, args }) => site && this.isSubject(at(args, 0)));
      reached.set(block, (entered.get(block) ?? 0) & (isUsed ? PRESENT : ANY));
      if (block.end.op === 'return') giving |= (reached.get(block) ?? ANY) & this.given(block.end.value, result);
      for (const next of successorsOf(block.end)) entered.set(next, (entered.get(next) ?? 0) | this.along(block, next));
    }
    return giving;
  }

  private along(from: Block, to: Block): Kinds {
    const { end } = from;
    const isTest = end.op === 'branch' && end.yes !== end.no;
    const passing = isTest ? this.given(end.value, to === end.yes ? end.kinds : ANY & ~end.kinds) : ANY;
    return (this.reached.get(from) ?? ANY) & passing;
  }

  private isSubject(variable: Var): boolean {
    const { fn, key } = this;
    if (key === undefined) return baseOf(fn, variable) === parameterVar(0);
    const def = defOf(fn, variable);
    return def?.op === 'load' && def.key === key && baseOf(fn, at(def.args, 0)) === parameterVar(0);
  }

  /** The kinds of the subject for which a variable can be of one of `kinds`. */
  private given(variable: Var, kinds: Kinds): Kinds {
    if (this.isSubject(variable)) return kinds;
    return cached(this.known, baseOf(this.fn, variable) * (ANY + 1) + kinds, () => this.find(variable, kinds));
  }

  private find(variable: Var, kinds: Kinds): Kinds {
    const def = defOf(this.fn, variable);
    if (!def) return ANY;
    if (def.op === 'const') return kindOf(def.value) & kinds ? ANY : 0;
    if (def.op === 'test') {
      const operand = (kinds & TRUE ? def.kinds : 0) | (kinds & FALSE ? ANY & ~def.kinds : 0);
      return this.given(at(def.args, 0), operand);
    }
    if (def.op !== 'phi') return this.givenBy(def, kinds);
    const { preds, id } = def.block;
    if (preds.some((pred) => pred.id >= id)) return ANY;
    return preds.reduce((all, pred, edge) => {
      const [arg, { end }] = [at(def.args, edge), pred];
      // `a && b` passes `a` on only where it is falsy.
      const isTested = end.op === 'branch' && baseOf(this.fn, end.value) === baseOf(this.fn, arg);
      const possible = kinds & (isTested ? (end.yes === def.block ? end.kinds : ANY & ~end.kinds) : ANY);
      return all | (possible && this.along(pred, def.block) & this.given(arg, possible));
    }, 0);
  }

  private givenBy(def: Instr, kinds: Kinds): Kinds {
    const { w, fn } = this;
    if (def.op === 'operate' && def.operator === 'instanceof')
      return kinds & FALSE || w.customTests.has(def) ? ANY : this.given(at(def.args, 0), REFERENCE);
    const argument = def.op === 'call' && def.kind === 'call' && !def.spread ? def.args[2] : undefined;
    if (argument === undefined || this.depth === 0 || !this.isSubject(argument)) return ANY;
    const source = sourceOf({ fn, variable: at(def.args, 0) });
    const callee = defOf(source.fn, source.variable);
    if (callee?.op === 'closure') return new Predicate(w, callee.fn, undefined, this.depth - 1).kindsGiving(kinds);
    const isGlobal = callee?.op === 'load' && defOf(source.fn, at(callee.args, 0))?.op === 'ambient';
    return isGlobal && callee.key === 'Boolean' ? (kinds & TRUE ? TRUTHY : 0) | (kinds & FALSE ? FALSY : 0) : ANY;
  }
}
