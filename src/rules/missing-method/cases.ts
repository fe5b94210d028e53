/** A name that every path has found to equal one of a few strings, as below `a === 'x' || a === 'y'` or the cases of a `switch`. */
import type { Facts } from '../../facts/facts.ts';
import type { Value } from '../../facts/value.ts';
import { FALSE } from '../../ir/kinds.ts';
import type { Block } from '../../ir/program.ts';
import type { Goal } from './goal.ts';
import { outcomesAlong } from './guards.ts';
import { anchorOf, definitionOf, type Term, termOf, tracedTo } from './terms.ts';

const MOST_BLOCKS = 100;

export function withCases(facts: Facts, goal: Goal): Goal {
  const name = goal.name.map((part) => {
    const cases =
      part.anchor === undefined || part.key !== undefined ? undefined : casesOf(facts, goal.point.block, part);
    return cases ? tracedTo(facts, part, { ...part, choices: facts.ofValues(cases) }) : part;
  });
  return { ...goal, name };
}

/** Nothing if some path from the term's definition passes no such test. */
function casesOf(facts: Facts, start: Block, term: Term): Value[] | undefined {
  const home = definitionOf(start.fn, term)?.block;
  const cases = new Set<Value>();
  const untested = new Set([start]);
  for (const block of untested) {
    if (block === home || block.id === 0 || untested.size + block.preds.length > MOST_BLOCKS) return undefined;
    for (const pred of block.preds) {
      const text = textAlong(facts, pred, block, term);
      if (text) cases.add(text);
      else untested.add(pred);
    }
  }
  return [...cases];
}

function textAlong(facts: Facts, from: Block, to: Block, { anchor }: Term): Value | undefined {
  const { fn } = from;
  const [outcome] = outcomesAlong(from, to);
  const test = outcome && !(outcome.kinds & FALSE) ? fn.defs[outcome.variable] : undefined;
  if (test?.op !== 'operate' || test.operator !== '===') return undefined;
  const others = test.args.filter((arg) => anchorOf(facts, fn, arg) !== anchor).map((arg) => termOf(facts, fn, arg));
  const [other] = others.length === 1 ? others : [];
  return other?.constant && other.choices.values.find(({ text }) => text !== undefined);
}
