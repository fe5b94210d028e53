import type { Method } from '../../facts/classes.ts';
import type { Facts } from '../../facts/facts.ts';
import { originOf } from '../../facts/structure.ts';
import type { Value } from '../../facts/value.ts';
import { at } from '../../ir/collections.ts';
import type { Var } from '../../ir/instructions.ts';
import { defOf, type Fn } from '../../ir/program.ts';
import { type Call, isCall, runBy, withCallees } from './calls.ts';
import { headOf, type Pattern, type Warning } from './pattern.ts';
import { returnedBy } from './results.ts';
import { arePure } from './side-effects.ts';

const MOST_HELPERS = 10;

export const cloneClass: Pattern = {
  rule: 'clone-class',
  clue: 'a subclass gets the wrong class',
  hint: 'Build the copy with `new this.constructor(…)`.',
  find(facts) {
    const clones = facts.classes.methodsNamed('clone');
    return clones
      .filter((clone) => buildsFixedClass(facts, clone) && mayBeInherited(facts, clone, clones))
      .map((clone) => warnOf(facts, clone));
  },
};

function mayBeInherited({ classes }: Facts, { owner }: Method, clones: readonly Method[]): boolean {
  return owner.isPublic || classes.heirsOf(owner).some((heir) => !clones.some((clone) => clone.owner === heir));
}

/** It returns an object that it, or a helper, makes by naming the class. */
function buildsFixedClass(facts: Facts, { owner, fn }: Method): boolean {
  const makers = withCallees([fn], MOST_HELPERS, (instr) => runBy(facts, instr));
  const isClass = (maker: Fn, variable: Var): boolean => {
    const origin = originOf(maker, variable);
    return origin?.op === 'closure' && origin.fn === owner.constructor;
  };
  const namesClass = ({ block, args, kind, text }: Call): boolean => {
    if (kind === 'new') return isClass(block.fn, at(args, 0));
    const prototype = text === 'create' && args.length > 2 ? defOf(block.fn, at(args, 2)) : undefined;
    return isClass(block.fn, prototype?.op === 'load' ? at(prototype.args, 0) : at(args, 1));
  };
  const isOwnInstance = ({ constructedBy, origin }: Value): boolean =>
    constructedBy === owner.constructor || (origin?.op === 'call' && origin.text === 'create');
  return (
    facts.ofResult(fn).values.some(isOwnInstance) &&
    returnedBy(fn).some((variable) => defOf(fn, variable)?.op === 'call') &&
    makers.some(({ instrs }) => instrs.filter(isCall).some(namesClass)) &&
    !asksForClass(fn)
  );
}

const asksForClass = ({ instrs }: Fn): boolean =>
  instrs.some((instr) => instr.op === 'load' && instr.key === 'constructor');

function warnOf(facts: Facts, { owner: { constructor }, fn }: Method): Warning {
  const name = constructor.name === '' ? 'this class' : `\`${constructor.name}\``;
  const investigate: Warning['investigate'] = (spots) => {
    const watch = { sees: 'fresh-clone', isPure: arePure(facts, [constructor, fn]) } as const;
    const trial = spots.direct(
      constructor,
      watch,
      `a fresh subclass of ${name} was cloned, and the copy was not of that subclass`,
    );
    const seen = spots.clue(fn, { sees: 'wrong-class' }, 'the copy was not of the class of the original');
    return { places: trial.places, clues: [...trial.clues, ...seen] };
  };
  const span = headOf(fn);
  return { fn, pos: span.start, span, message: `\`clone\` always builds ${name}, also for a subclass`, investigate };
}
