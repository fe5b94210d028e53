/** The tests that establish the relation: `typeof object[name]`, its truth, `in` and the tests for an own property. */
import type { Facts } from '../../facts/facts.ts';
import { askedBy } from '../../facts/ownership.ts';
import { at } from '../../ir/collections.ts';
import type { Point } from '../../ir/dominators.ts';
import type { Instr, Phi, Var } from '../../ir/instructions.ts';
import { ANY, FALSE, FUNCTION, TRUE, UNDEFINED } from '../../ir/kinds.ts';
import { baseOf, type Block, defOf, type Fn } from '../../ir/program.ts';
import type { Goal, Known, Outcome } from './goal.ts';
import type { Inquiry } from './inquiry.ts';
import { convertsAlike, isSame } from './sameness.ts';
import { anchorOf, type Term, termOf } from './terms.ts';

/** In a generated `switch`, thousands of tests stand above a point. */
const FARTHEST = 60;
const MOST_GIVEN = 12;

/** What the branches that lead to a point have found, the nearest first. */
export function outcomesAbove({ block: start }: Point): Outcome[] {
  const outcomes: Outcome[] = [];
  let room = FARTHEST;
  for (let block: Block | undefined = start; block && room-- > 0; block = block.dominator)
    if (block.preds.length === 1) outcomes.push(...outcomesAlong(at(block.preds, 0), block));
  return outcomes;
}

export function outcomesAlong({ fn, end }: Block, to: Block): Outcome[] {
  if (end.op !== 'branch' || end.yes === end.no) return [];
  let [variable, kinds] = [baseOf(fn, end.value), end.yes === to ? end.kinds : ANY & ~end.kinds];
  for (let def = fn.defs[variable]; def?.op === 'test'; def = fn.defs[variable]) {
    const isTrue = (kinds & FALSE) === 0;
    if (isTrue === ((kinds & TRUE) === 0)) break;
    [variable, kinds] = [baseOf(fn, at(def.args, 0)), isTrue ? def.kinds : ANY & ~def.kinds];
  }
  return [{ variable, kinds, pos: end.start }];
}

/** `given` with more outcomes; nothing if they contradict each other. In a loop they may be of different turns. */
export function assuming(
  facts: Facts,
  fn: Fn,
  given: readonly Outcome[],
  more: readonly Outcome[],
): Outcome[] | undefined {
  const all = [...given];
  for (const outcome of more.slice(0, MOST_GIVEN)) {
    if (fn.defs[outcome.variable]?.block.inLoop) continue;
    const anchor = anchorOf(facts, fn, outcome.variable);
    const alike = all.filter(({ variable }) => isSame(facts, fn, anchorOf(facts, fn, variable), anchor));
    if (alike.some(({ kinds }) => (kinds & outcome.kinds) === 0)) return undefined;
    if (!alike.some(({ kinds }) => kinds === outcome.kinds)) all.push(outcome);
  }
  return all.slice(-MOST_GIVEN);
}

export interface Guard {
  readonly fn: Fn;
  readonly pos: number;
  readonly known: Partial<Known>;
}

export function guardsOf(
  facts: Facts,
  goal: Goal,
  outcomes: readonly Outcome[],
  keepsMember: Inquiry['keepsMember'],
): Guard[] {
  const { fn } = goal.point.block;
  return outcomes.flatMap(({ variable, kinds, pos }): Guard[] => {
    const def = defOf(fn, variable);
    const test = def?.op !== 'phi' ? def : kinds & UNDEFINED ? undefined : endOfChain(def);
    if (!def || !test) return [];
    if (test.op !== 'load') {
      const [object, key] = kinds & FALSE ? [] : askedOf(facts, test);
      const known = { wasThere: true, isListed: test.op === 'call' && !isReflectedIn(facts, test) };
      return object !== undefined && key !== undefined && isAbout(facts, goal, object, key) ? [{ fn, pos, known }] : [];
    }
    if (!isAbout(facts, goal, at(test.args, 0), test.key ?? at(test.args, 1))) return [];
    const isFresh = goal.isFresh && facts.isPlain(test) && keepsMember(def, goal.point);
    const known = { wasThere: (kinds & UNDEFINED) === 0, wasFunction: kinds === FUNCTION };
    return [{ fn, pos, known: isFresh ? { ...known, passing: kinds } : known }];
  });
}

/** The load of `object?.[name]`, whose value the phi has unless that is undefined. */
function endOfChain({ args, block }: Phi): Instr | undefined {
  const defs = args.map((arg) => defOf(block.fn, arg));
  const [load, other] = defs.filter((def) => def?.op !== 'const' || def.implicit !== 'short-circuit');
  const isLast = load?.op === 'load' && !other && block.preds.includes(load.block) && load === load.block.instrs.at(-1);
  return isLast && defs.length > 1 ? load : undefined;
}

function askedOf(facts: Facts, test: Instr): readonly (Var | undefined)[] {
  if (test.op === 'operate') return askedBy(facts, test);
  if (test.op !== 'call') return [];
  return isReflectedIn(facts, test) ? (facts.graph.builtinsAt(test)[0]?.operands?.args ?? []) : askedBy(facts, test);
}

function isReflectedIn({ graph }: Facts, call: Instr): boolean {
  const [builtin, other] = graph.builtinsAt(call);
  return builtin?.callee.name === 'Reflect.has' && !other && !graph.runsCode(call);
}

function isAbout(facts: Facts, { point, object, name }: Goal, holder: Var, key: Var | string): boolean {
  const { fn } = point.block;
  const isIt = (term: Term, variable: Var): boolean =>
    term.key === undefined && isSame(facts, fn, term.anchor, anchorOf(facts, fn, variable));
  const [whole] = name;
  if (!whole || name.length > 1 || !isIt(object, holder)) return false;
  if (typeof key === 'string') return whole.constant?.text === key;
  if (whole.constant) return termOf(facts, fn, key).constant?.text === whole.constant.text;
  return isIt(whole, key) && convertsAlike(facts, facts.ofVariable(fn, key));
}

export const knowing = (known: Known, more: Partial<Known>): Known => ({
  passing: known.passing & (more.passing ?? ANY),
  wasThere: known.wasThere || more.wasThere === true,
  wasFunction: known.wasFunction || more.wasFunction === true,
  isListed: known.isListed || more.isListed === true,
});
