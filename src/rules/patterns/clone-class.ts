import type { Method } from '../../facts/classes.ts';
import type { Facts } from '../../facts/facts.ts';
import { originOf } from '../../facts/structure.ts';
import { at } from '../../ir/collections.ts';
import { defOf, type Fn } from '../../ir/program.ts';
import { runBy, withCallees } from './calls.ts';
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

/** It returns an instance that it, or a helper, makes by naming the class. */
function buildsFixedClass(facts: Facts, { owner, fn }: Method): boolean {
  const isOwnInstance = facts.ofResult(fn).values.some(({ constructedBy }) => constructedBy === owner.constructor);
  const namesClass = (maker: Fn): boolean =>
    maker.instrs.some((instr) => {
      const callee = instr.op === 'call' && instr.kind === 'new' ? originOf(maker, at(instr.args, 0)) : undefined;
      return callee?.op === 'closure' && callee.fn === owner.constructor;
    });
  const isNew = returnedBy(fn).some((variable) => defOf(fn, variable)?.op === 'call');
  return (
    isOwnInstance &&
    isNew &&
    withCallees([fn], MOST_HELPERS, (instr) => runBy(facts, instr)).some(namesClass) &&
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
