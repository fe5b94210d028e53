/**
 * A property that is read again just after a test of it, as in `if (options.log) this.log = options.log`. The second
 * read gives only what passed the test, unless something in between turns out to run code, as a getter does.
 */
import { at, cached } from '../ir/collections.ts';
import type { Instr, InstrOf, Var } from '../ir/instructions.ts';
import { ANY, FALSE, type Kinds, TRUE } from '../ir/kinds.ts';
import { defOf, type Fn } from '../ir/program.ts';
import { Node } from './node.ts';
import { areAlike } from './structure.ts';
import type { World } from './world.ts';

const QUIET = new Set<Instr['op']>(['load', 'read', 'const', 'test', 'operate', 'ambient']);
const LONGEST = 30;

interface Test {
  readonly value: Var;
  readonly kinds: Kinds;
  readonly pos: number;
}

/** The instructions that lead straight to a load and change nothing, and what their branches have found. */
interface Window {
  readonly instrs: Set<Instr>;
  readonly tests: Test[];
}

/** The tests of the property that a load reads again, the nearest first. */
export function testsBefore(load: Instr, window = windowBefore(load)): Test[] {
  return window.tests.filter(({ value }) =>
    areAlike(load.block.fn, value, load.dst, (read) => window.instrs.has(read)),
  );
}

/** The set that takes what a load finds. */
export function targetOf(w: World, load: InstrOf<'load'>): Node {
  if (load.block.id === 0 || !testedKeysOf(w, load.block.fn).has(load.key)) return w.result(load);
  const window = windowBefore(load);
  const kinds = testsBefore(load, window).reduce((all, test) => all & test.kinds, ANY);
  const result = w.result(load);
  if (kinds === ANY) return result;
  const found = new Node();
  const between = [...window.instrs];
  w.solver.flow(found, result, kinds);
  w.whenAtRest(() => {
    const runsCode = between.some((instr) => w.graph.runsCode(instr));
    if (runsCode) w.solver.flow(found, result);
    return runsCode;
  });
  return found;
}

/** The keys of the loads that a function's branches ask about. They are few, and a window is costly. */
function testedKeysOf({ testedKeys }: World, fn: Fn): ReadonlySet<string | undefined> {
  return cached(testedKeys, fn, () => {
    const keys = new Set<string | undefined>();
    for (const { end } of fn.blocks) {
      let def = end.op === 'branch' ? defOf(fn, end.value) : undefined;
      while (def?.op === 'test') def = defOf(fn, at(def.args, 0));
      if (def?.op === 'load') keys.add(def.key);
    }
    return keys;
  });
}

function windowBefore(load: Instr): Window {
  const window: Window = { instrs: new Set([load]), tests: [] };
  for (let { block, index } = load, steps = 0; steps < LONGEST; steps++) {
    if (index > 0) {
      const instr = at(block.instrs, --index);
      if (!QUIET.has(instr.op)) break;
      window.instrs.add(instr);
      continue;
    }
    const [pred, other] = block.preds;
    if (!pred || other || (pred.end.op === 'attempt' && pred.end.to !== block)) break;
    const { end } = pred;
    if (end.op === 'branch')
      window.tests.push({
        ...testOf(pred.fn, end.value, end.yes === block ? end.kinds : ANY & ~end.kinds),
        pos: end.start,
      });
    [block, index] = [pred, pred.instrs.length];
  }
  return window;
}

/** Looks through a `test`, to the value that it is about. */
function testOf(fn: Fn, value: Var, kinds: Kinds): Omit<Test, 'pos'> {
  const def = defOf(fn, value);
  const isTrue = (kinds & FALSE) === 0;
  if (def?.op !== 'test' || isTrue === ((kinds & TRUE) === 0)) return { value, kinds };
  return testOf(fn, at(def.args, 0), isTrue ? def.kinds : ANY & ~def.kinds);
}
