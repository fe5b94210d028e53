/**
 * The branches on the way of a pair that might keep it from the call. A proof may ignore a test that it does not
 * understand; a report may not.
 */
import type { Facts } from '../../facts/facts.ts';
import { dominates, type Point } from '../../ir/dominators.ts';
import { type Branch, hasKey, type Var } from '../../ir/instructions.ts';
import { ANY, FALSY, NULLISH } from '../../ir/kinds.ts';
import { type Block, type Fn, THIS } from '../../ir/program.ts';
import { isDirect } from '../../refute/frames.ts';
import { decidedBy } from './callers.ts';
import { type Goal, trailOf } from './goal.ts';
import { outcomesAlong } from './guards.ts';
import { type Anchor, anchorOf, definitionOf, type Term } from './terms.ts';

const LARGEST_SLICE = 100;

export interface Conditions {
  /** A test of the name, or two tests that may exclude each other, stand in the way. */
  readonly mayRuleOutName: boolean;
  /** A test asks what sort of thing the object is. */
  readonly maySortObject: boolean;
}

interface Test {
  readonly block: Block;
  readonly branch: Branch;
  /** All that its condition is computed from: anchors, and the keys and the changing cells that are read. */
  readonly slice: ReadonlySet<Anchor | string>;
}

export function conditionsOf(facts: Facts, last: Goal): Conditions {
  const trail = trailOf(last);
  const tests = new Map(trail.map((goal) => [goal, pointsOf(goal).flatMap((point) => testsBefore(facts, point))]));
  const testsIn = (fn: Fn): Test[] => [...tests.values()].flat().filter(({ block }) => block.fn === fn);
  const isAsked = (goal: Goal, term: Term, counts: (test: Test) => boolean): boolean => {
    const { fn } = goal.point.block;
    const marks = marksOf(fn, term);
    return testsIn(fn).some((test) => counts(test) && marks.some((mark) => test.slice.has(mark)));
  };
  const isNameAsked = (goal: Goal): boolean => goal.name.some((part) => isAsked(goal, part, () => true));
  const isObjectAsked = (goal: Goal): boolean =>
    goal.object.anchor !== THIS && isAsked(goal, goal.object, (test) => !isNullTest(facts, test, goal.object));
  return {
    mayRuleOutName: trail.some(
      (goal) =>
        isNameAsked(goal) ||
        isChoiceRepeated(goal, tests) ||
        dependsOnConstant(facts, goal, goal.parent ? testsIn(goal.parent.point.block.fn) : []),
    ),
    maySortObject: trail.some(isObjectAsked),
  };
}

const pointsOf = ({ point, step }: Goal): readonly Goal['point'][] =>
  step?.kind === 'stored' ? [point, ...step.sites] : [point];

/** What a test must look at to be about a term. */
function marksOf(fn: Fn, term: Term): (Anchor | string)[] {
  const def = definitionOf(fn, term);
  const read = def?.op === 'read' ? def.cell : def?.op === 'load' ? def.key : undefined;
  return [term.key ?? term.anchor, read].filter((mark) => mark !== undefined);
}

function isNullTest(facts: Facts, { block, branch }: Test, object: Term): boolean {
  const [outcome] = outcomesAlong(block, branch.yes);
  if (!outcome || ![outcome.kinds, ANY & ~outcome.kinds].some((kinds) => kinds === FALSY || !(kinds & ~NULLISH)))
    return false;
  const def = block.fn.defs[outcome.variable];
  const tested = [
    anchorOf(facts, block.fn, outcome.variable),
    def?.op === 'load' && def.key,
    def?.op === 'read' && def.cell,
  ];
  return marksOf(block.fn, object).some((mark) => tested.includes(mark));
}

/** The goal has chosen a way at a branch, and another branch on its trail asks about the same inputs. */
function isChoiceRepeated(goal: Goal, tests: ReadonlyMap<Goal, readonly Test[]>): boolean {
  const { point, step } = goal;
  const { fn } = point.block;
  const fork = point.toward?.dominator;
  const all = [...tests.values()].flat().filter(({ block }) => block.fn === fn);
  const choices = (tests.get(goal) ?? []).filter(({ block }) =>
    fork ? dominates(fork, block) : step?.kind === 'stored',
  );
  const others = fork ? all.filter(({ block }) => !dominates(fork, block) || block.id >= (point.toward?.id ?? 0)) : all;
  const isInput = (mark: Anchor | string): boolean => mark !== THIS && (typeof mark !== 'number' || !fn.defs[mark]);
  return choices.some(({ block, slice }) =>
    others.some((other) => other.block !== block && [...slice].some((mark) => isInput(mark) && other.slice.has(mark))),
  );
}

/** The call passes a constant, or nothing, to a parameter that a test inside depends on in a way that was not decided. */
function dependsOnConstant(facts: Facts, { step }: Goal, tests: readonly Test[]): boolean {
  if (step?.kind !== 'passed' || !isDirect(step.edge)) return false;
  const { edge } = step;
  const isConstant = (mark: Anchor | string): boolean => {
    if (typeof mark !== 'number' || mark === THIS || edge.callee.defs[mark]) return false;
    const arg = edge.operands.args[mark - 1];
    const op = arg === undefined ? 'const' : edge.instr.block.fn.defs[arg]?.op;
    return op === 'const' || op === 'object';
  };
  const isDecided = ({ block, branch }: Test): boolean =>
    outcomesAlong(block, branch.yes).every((outcome) => decidedBy(facts, edge, outcome) !== undefined);
  return tests.some((test) => !isDecided(test) && [...test.slice].some(isConstant));
}

/** The branches from which control may come to a point, and may also leave the function without doing so. */
function testsBefore(facts: Facts, { block: target, toward }: Point & { readonly toward?: Block }): Test[] {
  const exits = target.fn.blocks.filter(({ end }) => end.op === 'return' || end.op === 'throw');
  const avoiding = blocksLeadingTo(exits, target);
  const blocks = [...blocksLeadingTo(target.preds, target)].filter((block) => avoiding.has(block));
  return [...blocks, ...(toward ? [target] : [])].flatMap((block) => {
    const { end: branch, fn } = block;
    return branch.op === 'branch' ? [{ block, branch, slice: sliceOf(facts, fn, branch.value) }] : [];
  });
}

function blocksLeadingTo(ends: readonly Block[], without: Block): Set<Block> {
  const blocks = new Set(ends.filter((block) => block !== without));
  for (const { preds } of blocks) for (const pred of preds) if (pred !== without) blocks.add(pred);
  return blocks;
}

function sliceOf(facts: Facts, fn: Fn, condition: Var): Set<Anchor | string> {
  const slice = new Set<Anchor | string>([anchorOf(facts, fn, condition)]);
  for (const mark of slice) {
    const def = typeof mark === 'number' && slice.size < LARGEST_SLICE ? fn.defs[mark] : undefined;
    // Whether a loop has another turn says nothing of what that turn gets.
    if (!def || def.op === 'opaque') continue;
    if (def.op === 'read') slice.add(def.cell);
    if (def.op !== 'phi' && hasKey(def) && def.key !== undefined) slice.add(def.key);
    for (const arg of def.args) slice.add(anchorOf(facts, fn, arg));
  }
  return slice;
}
