/** Whether a tear-down cuts an edge on every path, and if not, whether a run can be seen to take one that misses it. */
import type { Facts } from '../../facts/facts.ts';
import { operandOf } from '../../facts/spans.ts';
import { originOf } from '../../facts/structure.ts';
import { at } from '../../ir/collections.ts';
import { type Instr, successorsOf } from '../../ir/instructions.ts';
import { type Block, type Fn, instrsOf } from '../../ir/program.ts';
import { isDirect } from '../../refute/frames.ts';
import { excerpt } from '../locations.ts';
import { type Note, noteAt } from '../ruling.ts';
import type { Catalogue, Store } from './catalogue.ts';
import { blocksFrom, type Condition, conditionOf, conditionsAbove } from './conditions.ts';
import type { Cutters } from './cutters.ts';
import { type Approach, areAlike, isParameter, isThis, type Reference, type References } from './references.ts';
import type { Witness } from './witnesses.ts';

/** `perhaps` has a path without a cut, which may be one that is taken only when there is nothing to cut. */
export type Coverage = 'always' | 'perhaps' | { readonly missed: readonly Note[] };

const DEEPEST = 3;

export class TearDownPaths {
  constructor(
    private readonly facts: Facts,
    private readonly catalogue: Catalogue,
    private readonly references: References,
    private readonly witness: Witness,
    private readonly cutters: Cutters,
  ) {}

  /** Of a function that has a cutter. `approach` leads there from a tear-down. */
  coverageOf(fn: Fn, approach: Approach = []): Coverage {
    const cutting = new Set(this.cutters.in(fn).map(({ block }) => block));
    const mayCut = new Set(cutting);
    for (const { preds } of mayCut) for (const pred of preds) mayCut.add(pred);
    const uncut = blocksFrom(at(fn.blocks, 0), (block) => cutting.has(block) || !mayCut.has(block));
    const isPastCuts = (block: Block): boolean => !mayCut.has(block) && mayReturn(block);
    const outcomes = [...uncut].flatMap((block) => {
      if (cutting.has(block)) return [this.coverageBy(block, approach)];
      const exits = mayCut.has(block) ? successorsOf(block.end).filter(isPastCuts) : [];
      return exits.map((next) => this.leaving(block, next, approach));
    });
    return outcomes.find((it) => typeof it === 'object') ?? (outcomes.includes('perhaps') ? 'perhaps' : 'always');
  }

  private coverageBy(block: Block, approach: Approach): Coverage {
    const cutters = block.instrs.filter((instr) => this.cutters.has(instr));
    if (cutters.some((instr) => this.cutters.cuts.includes(instr))) return 'always';
    const [edge, other] = cutters.flatMap((instr) => this.facts.graph.edgesFrom(instr));
    if (!edge || other || !isDirect(edge) || approach.length >= DEEPEST) return 'perhaps';
    const inner = this.coverageOf(edge.callee, [...approach, edge]);
    if (typeof inner === 'string') return inner;
    const isOnly = this.cutters.in(block.fn).length === 1 && this.areOpen(conditionsAbove(block), approach);
    return isOnly ? { missed: [noteAt(edge.instr, `it calls \`${edge.callee.name}\``), ...inner.missed] } : 'perhaps';
  }

  /** An edge after which no cut can come. */
  private leaving(block: Block, next: Block, approach: Approach): Coverage {
    const { end, fn } = block;
    const condition = conditionOf(block, next);
    const thrower = end.op === 'attempt' && next === end.handler ? end.to.instrs[0] : undefined;
    if (!condition && !(thrower && this.isMeantToFail(thrower))) return 'always';
    if (!this.areOpen([...(condition ? [condition] : []), ...conditionsAbove(block)], approach)) return 'perhaps';
    if (!condition) return { missed: thrower ? [noteAt(thrower, 'this throws, and the rest is skipped')] : [] };
    const { start, end: stop } = condition.branch;
    const note = `the test of \`${excerpt(fn.module, start, stop)}\` can lead past the removal`;
    return { missed: [{ module: fn.module, pos: start, note }] };
  }

  private isMeantToFail(instr: Instr): boolean {
    const { graph } = this.facts;
    const throwsItself = ({ blocks, isAsync }: Fn): boolean => !isAsync && blocks.some(({ end }) => end.op === 'throw');
    if (this.cutters.has(instr)) return false;
    return (
      (instr.op === 'call' && graph.runsOutside.has(instr) && graph.builtinsAt(instr).length === 0) ||
      graph.builtinsAt(instr).some(({ model }) => model.throws) ||
      graph.edgesFrom(instr).some((edge) => isDirect(edge) && throwsItself(edge.callee))
    );
  }

  private areOpen(conditions: readonly Condition[], approach: Approach): boolean {
    return conditions.every((condition) => {
      const { fn } = condition.block;
      const [subject, other] = this.references.of({ fn, variable: condition.subject }, approach);
      return subject && !other && !this.isTestedAgain(condition, subject, approach) && this.isOpen(condition, subject);
    });
  }

  /** Two tests of one thing may well be there so that one of them always cuts. */
  private isTestedAgain({ block }: Condition, subject: Reference, approach: Approach): boolean {
    const { fn } = block;
    return (
      this.cutters.in(fn).length > 1 &&
      fn.blocks.some((other) => {
        const second = other !== block && other.end.op === 'branch' ? conditionOf(other, other.end.yes) : undefined;
        return (
          second && this.references.of({ fn, variable: second.subject }, approach).some((it) => areAlike(it, subject))
        );
      })
    );
  }

  private isOpen(condition: Condition, subject: Reference): boolean {
    const { def, fn, keys, approach } = subject;
    if (def?.op === 'const') return keys.length === 0 && condition.admits(def.value);
    if (isThis(subject)) return keys.length === 1 && this.mayHoldFor(condition, at(keys, 0));
    if (!isParameter(subject)) return false;
    if (approach.some(({ callee }) => callee === fn)) return keys.length === 0 && condition.admits(undefined);
    return this.witness.mortal.tearDowns.includes(fn) && this.facts.graph.entries.get(fn)?.isCalled === true;
  }

  /** Whether a field can lead that way while the edge is still there. One that the setting up looks at may stand for the edge. */
  private mayHoldFor(condition: Condition, key: string): boolean {
    const { object, fn: constructor } = this.witness.mortal;
    const isOnIt = (instr: Instr): boolean => object !== undefined && this.facts.operandHas(instr, 0, object);
    const stores = this.catalogue.storesOf(key).filter(isOnIt);
    // What its neighbours assign, as in a linked list, follows rules of its own.
    if (
      !stores.every((store) =>
        this.references.of(operandOf(store, 0), []).every((it) => isThis(it) && it.keys.length === 0),
      )
    )
      return false;
    const setUp = this.settingUp();
    const isInSetUp = (instr: Instr): boolean =>
      setUp.has(instr.block.fn) && (instr.op === 'load' || instr.block.fn !== constructor);
    if ([...stores, ...this.catalogue.loadsOf(key).filter(isOnIt)].some(isInSetUp)) return false;
    const fits = (store: Store): boolean => {
      const value = originOf(store.block.fn, at(store.args, 1));
      return value?.op === 'const'
        ? condition.admits(value.value)
        : this.facts.ofOperand(store, 1).isOutsideData && !condition.admits(null);
    };
    const initial = stores.filter(({ block }) => block.fn === constructor);
    const later = stores.filter(
      ({ block: { fn } }) => fn !== constructor && this.cutters.in(fn).length === 0 && !this.isUnderTearDown(fn),
    );
    return (initial.length > 0 && initial.every(fits)) || later.some(fits);
  }

  /** The functions that run together with the anchor. */
  private settingUp(): Set<Fn> {
    const { graph } = this.facts;
    const { anchor, approach } = this.witness;
    const inner = [anchor.instr, ...approach.map(({ instr }) => instr)].map(({ block }) => block.fn);
    const around = (fn: Fn): Fn[] => [
      fn,
      ...(fn.parent?.parent ? [fn.parent] : []),
      ...graph.edgesInto(fn).map(({ instr }) => instr.block.fn),
    ];
    const outer = inner
      .flatMap(around)
      .flatMap(around)
      .filter(({ kind }) => kind !== 'module');
    const called = outer.flatMap((fn) => instrsOf(fn).flatMap((instr) => graph.edgesFrom(instr).filter(isDirect)));
    return new Set([...outer, ...called.map(({ callee }) => callee).filter((fn) => this.cutters.in(fn).length === 0)]);
  }

  private isUnderTearDown(fn: Fn): boolean {
    return this.witness.mortal.tearDowns.some(
      (tearDown) =>
        tearDown === fn.parent || this.facts.graph.edgesInto(fn).some(({ instr }) => instr.block.fn === tearDown),
    );
  }
}

const mayReturn = (start: Block): boolean => [...blocksFrom(start)].some(({ end }) => end.op === 'return');
