/**
 * The symbolic execution of the functions whose updates break the relation (the paper's sections 3.3 to 3.5).
 *
 * It runs forward, path by path. An update materialises its holder. Wherever other code may read or write the storage, the
 * holders are *handed back*: each one's content becomes a goal, and the heap is empty again. Where an exception may leave,
 * the contents become goals too. A *setter* is a function that returns with a holder half updated. It is not judged by
 * itself but executed inside its callers, which takes the place of the paper's written summaries.
 */
import { at } from '../../ir/collections.ts';
import { dominates, type Point } from '../../ir/dominators.ts';
import { type Instr, successorsOf } from '../../ir/instructions.ts';
import { type Block, type Fn, THIS } from '../../ir/program.ts';
import { type Call, seesSameCell } from './callers.ts';
import { asCall, type Frame, siteOf, valueIn } from './frames.ts';
import type { Basis } from './goal.ts';
import type { Inquiry } from './inquiry.ts';
import {
  type Content,
  contentOf,
  findHolder,
  type Heap,
  type Holder,
  holderOf,
  isUpdated,
  keyOfHolder,
  type Materialised,
  storeInto,
  termsIn,
  valueOf,
} from './materialised.ts';
import type { Storage } from './storage.ts';
import { definitionOf, settledAs, undefinedTerm } from './terms.ts';
import { canAccessThrow, canCallFail, canThrow } from './throwing.ts';

const MOST_STEPS = 20_000;
const MOST_HOLDERS = 4;
const MOST_HEAPS = 32;
/** How many times the callers of a setter may turn out to be setters too. */
const MOST_LIFTS = 3;

/** The contents that must keep the relation for all alarms to be false; nothing where the budget ran out. */
export function executeSections(
  inquiry: Inquiry,
  storage: Storage,
  alarms: readonly Instr[],
  holds: (content: Content) => boolean,
): Content[] | undefined {
  const { facts } = inquiry;
  const roots = new Set(alarms.map(({ block }) => block.fn));
  const setters = new Set<Fn>();
  const budget = { steps: MOST_STEPS };
  for (let lifts = 0; ; lifts++) {
    const sections = [...roots].map((root) => new Section(inquiry, storage, setters, budget, root).run());
    if (budget.steps <= 0) return undefined;
    const isSetter = ({ root, left }: Section): boolean => !left.every(holds) && isEnteredInSight(inquiry, root);
    const found = lifts < MOST_LIFTS ? sections.filter(isSetter) : [];
    if (found.length === 0) return sections.flatMap(({ contents }) => [...contents.values()]);
    for (const { root } of found) setters.add(root);
    for (const { root } of found) for (const { instr } of facts.graph.edgesInto(root)) roots.add(instr.block.fn);
    for (const setter of setters) roots.delete(setter);
  }
}

function isEnteredInSight({ facts }: Inquiry, fn: Fn): boolean {
  const { graph, effects } = facts;
  const entry = graph.entries.get(fn);
  const edges = graph.edgesInto(fn);
  if (entry?.isCalled || entry?.isConstructed || entry?.isCalledIndirectly || edges.length === 0) return false;
  return edges.every((edge) => asCall(facts, edge) && !effects.areRecursive(fn, edge.instr.block.fn));
}

class Section {
  readonly contents = new Map<string, Content>();
  /** Those that the root returns with, and that a caller could still complete. */
  readonly left: Content[] = [];

  constructor(
    private readonly inquiry: Inquiry,
    private readonly storage: Storage,
    private readonly setters: ReadonlySet<Fn>,
    private readonly budget: { steps: number },
    readonly root: Fn,
  ) {}

  run(): this {
    this.runBody({ fn: this.root, entered: undefined, depth: 0, seesCells: true }, []);
    return this;
  }

  /** Gives the heaps with which a setter returns. */
  private runBody(frame: Frame, first: Heap): Heap[] {
    const pending: [Block, Heap][] = [[at(frame.fn.blocks, 0), this.withNewThis(frame, first)]];
    const seen = new Set<string>();
    const returned: Heap[] = [];
    for (let next = pending.pop(); next && this.budget.steps > 0; next = pending.pop()) {
      const [block, heap] = next;
      const key = `${block.id} ${heap.map(keyOfHolder).join(' ')}`;
      if (seen.has(key)) continue;
      seen.add(key);
      for (const after of block.instrs.reduce((heaps, instr) => this.stepAll(frame, instr, heaps), [heap])) {
        if (block.end.op === 'return' && frame.entered) returned.push(after);
        else pending.push(...this.leave(frame, block, after));
      }
    }
    return returned;
  }

  private leave(frame: Frame, block: Block, heap: Heap): [Block, Heap][] {
    const { end } = block;
    const point = frame.entered ? siteOf(frame, frame.entered.call.instr) : { block, index: block.instrs.length };
    if (end.op === 'throw') this.record(heap, point, 'exception');
    if (end.op === 'return') {
      this.record(heap, point, 'section');
      const open = heap.filter((object) => this.isOpenToCallers(object));
      this.left.push(...open.map((object) => contentOf(object, point, 'section')));
    }
    // What a handler finds was recorded where the exception arose.
    if (end.op === 'attempt')
      return [
        [end.to, heap],
        [end.handler, []],
      ];
    return successorsOf(end).map((to) => [
      to,
      this.isOutdated(frame, block, to, heap) ? this.handBack(heap, point) : heap,
    ]);
  }

  private isOpenToCallers(object: Materialised): boolean {
    const isSeen = (alias: Holder): boolean => typeof alias === 'string' || !definitionOf(this.root, alias);
    const isHalf = this.storage.slots.some((_, slot) => !object.slots[slot]?.by);
    return isUpdated(object) && isHalf && object.aliases.some(isSeen);
  }

  /** The next turn of a loop gives its variables new values. */
  private isOutdated({ entered }: Frame, from: Block, to: Block, heap: Heap): boolean {
    if (to.id > from.id || entered) return false;
    return heap.flatMap(termsIn).some((term) => {
      const def = definitionOf(this.root, term);
      return def !== undefined && (dominates(to, def.block) || def.block.inLoop);
    });
  }

  private stepAll(frame: Frame, instr: Instr, heaps: readonly Heap[]): Heap[] {
    const after = heaps.flatMap((heap) => this.step(frame, instr, heap));
    if (after.length <= MOST_HEAPS && after.every(({ length }) => length <= MOST_HOLDERS)) return after;
    for (const heap of after) this.handBack(heap, siteOf(frame, instr));
    return [[]];
  }

  private step(frame: Frame, instr: Instr, heap: Heap): Heap[] {
    const { facts } = this.inquiry;
    if (heap.length > 0) this.budget.steps--;
    const slot = this.storage.updates.get(instr);
    const calls = facts.graph.edgesFrom(instr).filter(({ callee }) => this.setters.has(callee));
    const inside = calls.flatMap((edge) => this.enter(frame, asCall(facts, edge), heap));
    if (calls.length > 0 && slot === undefined && this.runsOnlySetters(instr)) return inside;
    const before = slot === undefined || facts.effects.runsCode(instr) ? this.pass(frame, instr, heap) : heap;
    return [
      ...inside,
      ...(slot === undefined ? [this.withNewCell(frame, instr, before)] : this.update(frame, instr, slot, before)),
    ];
  }

  private runsOnlySetters(instr: Instr): boolean {
    const { facts } = this.inquiry;
    if (!facts.graph.edgesFrom(instr).every(({ callee }) => this.setters.has(callee))) return false;
    if (instr.op === 'call') return !canCallFail(facts, instr);
    const { values, nulls } = facts.ofOperand(instr, 0);
    const key = instr.op === 'store' ? instr.key : undefined;
    return (
      key !== undefined && nulls === 0 && values.every((object) => facts.lookups.alwaysRunsSetter(object, key, instr))
    );
  }

  private enter(from: Frame, call: Call | undefined, heap: Heap): Heap[] {
    if (!call || from.depth > MOST_LIFTS) {
      this.budget.steps = 0;
      return [];
    }
    const sees = (slot: Storage['slots'][number]): boolean =>
      typeof slot === 'string' || seesSameCell(this.inquiry, call, slot);
    const seesCells = from.seesCells && this.storage.slots.every(sees);
    this.budget.steps -= call.callee.instrs.length;
    return this.runBody({ fn: call.callee, entered: { call, from }, depth: from.depth + 1, seesCells }, heap);
  }

  /** An instruction that the section does not look into. */
  private pass(frame: Frame, instr: Instr, heap: Heap): Heap {
    if (heap.length === 0) return heap;
    if (this.mayTouchStorage(instr)) return this.handBack(heap, siteOf(frame, instr));
    if (canThrow(this.inquiry.facts, instr)) this.record(heap, siteOf(frame, instr), 'exception');
    return heap;
  }

  private mayTouchStorage(instr: Instr): boolean {
    const { effects } = this.inquiry.facts;
    const { moment, updates } = this.storage;
    if (instr === moment) return true;
    const functions = effects.runsCode(instr) ? [moment, ...updates.keys()].map(({ block }) => block.fn) : [];
    return functions.some((fn) => effects.mayRunFunction(instr, fn));
  }

  private update(frame: Frame, store: Instr, slot: number, heap: Heap): Heap[] {
    const { facts } = this.inquiry;
    const site = siteOf(frame, store);
    const holder = this.holderIn(frame, store);
    if (this.canUpdateThrow(store, heap, holder)) this.record(heap, site, 'exception');
    const written = { value: valueIn(facts, frame, valueOf(store)), by: { store, site } };
    const heaps = storeInto(facts, this.root, heap, holder, slot, written);
    // The store may be ignored, or be for the setter of some other object to deal with.
    const isCertain = store.op !== 'store' || (facts.takesEffect(store) && facts.isPlain(store));
    return isCertain ? heaps : [...heaps, heap];
  }

  /** A holder that has taken one store is an ordinary object, and takes the next unless it is locked. */
  private canUpdateThrow(store: Instr, heap: Heap, holder: Holder): boolean {
    const { facts } = this.inquiry;
    if (store.op !== 'store') return canThrow(facts, store);
    // A variable that can hold just one object may still be null.
    if (typeof holder === 'object' && holder.choices.nulls !== 0) return true;
    const isKnown = heap.length === 1 && findHolder(facts, this.root, heap, holder) !== undefined;
    const holders = this.storage.holders.values;
    const isLocked = holders.some((object) => facts.lookups.mayBeLocked(object));
    return isKnown ? isLocked : canAccessThrow(facts, store);
  }

  private holderIn(frame: Frame, update: Instr): Holder {
    const { facts } = this.inquiry;
    const variable = holderOf(update);
    if (variable === undefined) return frame.seesCells ? 'cells' : 'other-cells';
    const [only, second] = valueIn(facts, frame, variable);
    return only && !second ? only : settledAs(facts.ofVariable(frame.fn, variable));
  }

  /** A class without a parent makes its own `this`, whose slots are still undefined. */
  private withNewThis(frame: Frame, heap: Heap): Heap {
    const { facts } = this.inquiry;
    const { kind, isDerived } = frame.fn;
    const [self] = kind === 'constructor' && !isDerived ? valueIn(facts, frame, THIS) : [];
    if (self?.anchor === undefined || !self.choices.overlaps(this.storage.holders)) return heap;
    const nothing = { value: [undefinedTerm(facts)], by: undefined };
    return [...heap, { aliases: [self], slots: this.storage.slots.map(() => nothing) }];
  }

  private withNewCell(frame: Frame, instr: Instr, heap: Heap): Heap {
    const slot = instr.op === 'declare' && !frame.entered ? this.storage.slots.indexOf(instr.cell) : -1;
    if (slot < 0 || heap.some(({ aliases }) => !aliases.includes('cells'))) return heap;
    const nothing = { value: [undefinedTerm(this.inquiry.facts)], by: undefined };
    return at(storeInto(this.inquiry.facts, this.root, heap, 'cells', slot, nothing), 0);
  }

  private handBack(heap: Heap, point: Point): Heap {
    this.record(heap, point, 'section');
    return [];
  }

  private record(heap: Heap, point: Point, by: Basis): void {
    for (const object of heap.filter(isUpdated)) {
      const key = `${by} ${point.block.id} ${keyOfHolder(object)}`;
      if (!this.contents.has(key)) this.contents.set(key, contentOf(object, point, by));
    }
  }
}
