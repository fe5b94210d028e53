/**
 * The forward pass within one function. Below a test or a dereference of a variable, its uses are rewritten to a
 * *narrowed* variable that records what is known there. Repeated reads of a cell that cannot change become one variable,
 * so that they are narrowed too.
 */
import { at, extended, filled, retained } from './collections.ts';
import { edgeIndex, preorderOf } from './dominators.ts';
import { type Instr, type InstrOf, successorsOf, usesValue, type Var } from './instructions.ts';
import {
  ANY,
  FALSE,
  FALSY,
  FUNCTION,
  type Kinds,
  kindOf,
  NULLISH,
  PRESENT,
  REFERENCE,
  TRUE,
  TRUTHY,
  TYPEOF,
} from './kinds.ts';
import { rewrite } from './layout.ts';
import type { MemberTest, Refined } from './narrowings.ts';
import { baseOf, type Block, type Cell, defOf, type Fn, type Narrowed, narrowingOf } from './program.ts';
import { ScopedTable, UNSET } from './scoped-table.ts';

/** Each costs a set in the points-to analysis, and the first few tell the most. */
const MOST_MEMBER_TESTS = 4;

export function narrow(fn: Fn): void {
  const narrower = new Narrower(fn);
  for (const block of preorderOf(fn)) narrower.enter(block);
}

/** TypeScript may compile an export to a property, which other modules can assign. */
const mayBePatched = ({ isExported, owner }: Cell): boolean => isExported && owner.module.typed;

type Tests = Pick<Refined, 'classTest' | 'memberTest' | 'resultTest' | 'text'>;

const NO_TESTS: Tests = {};

/** The member tests that a narrowed variable has passed, the latest first. */
interface Passed {
  readonly test: MemberTest;
  readonly count: number;
  readonly earlier: Passed | undefined;
}

class Narrower {
  /** By variable: its latest narrowing. After the variables come slots for cells: the variable that has each one's value. */
  private readonly current: ScopedTable;
  private readonly cellSlots = new Map<Cell, number>();
  /** By the variable of a repeated read: the first one. */
  private readonly copies: (Var | undefined)[];
  /** In step with `Fn.narrowed`. */
  private readonly passed: (Passed | undefined)[] = [];

  constructor(private readonly fn: Fn) {
    this.current = new ScopedTable(fn.blocks.length);
    this.copies = filled(fn.defs.length, undefined);
  }

  enter(block: Block): void {
    this.current.resume(block.dominator);
    if (block.preds.length === 1) this.assumeEdge(at(block.preds, 0), block);
    block.instrs = retained(block.instrs, this.visit);
    this.current.mark(block);
    if (usesValue(block.end)) block.end.value = this.latest(block.end.value);
    for (const next of successorsOf(block.end)) if (next.phis.length > 0) this.feedPhis(block, next);
  }

  private assumeEdge({ end }: Block, to: Block): void {
    if (end.op === 'branch') this.assume(end.value, to === end.yes ? end.kinds : ANY & ~end.kinds, 'test', end.start);
  }

  private feedPhis(from: Block, to: Block): void {
    this.assumeEdge(from, to);
    const edge = edgeIndex(from, to);
    for (const phi of to.phis) phi.args[edge] = this.latest(at(phi.args, edge));
    this.current.resume(from);
  }

  /** Returns whether the instruction stays. */
  private readonly visit = (instr: Instr): boolean => {
    const { args } = instr;
    for (let index = 0; index < args.length; index++) args[index] = this.latest(args[index] ?? UNSET);
    if (instr.site) this.assume(at(args, 0), PRESENT, 'dereference', instr.pos);
    if (instr.op === 'operate') this.recogniseTypeTest(instr);
    else if (instr.op === 'call') this.assumeMember(at(args, 0), FUNCTION);
    else if (instr.op === 'write') this.noteWrite(instr);
    return instr.op !== 'read' || this.isFirstRead(instr);
  };

  private noteWrite({ cell, args }: InstrOf<'write'>): void {
    if (cell.writes.length === 1 && cell.owner === this.fn && !mayBePatched(cell)) this.remember(cell, at(args, 0));
  }

  private isFirstRead({ cell, dst }: InstrOf<'read'>): boolean {
    const slot = this.cellSlots.get(cell);
    const earlier = slot === undefined ? UNSET : this.current.get(slot);
    if (earlier !== UNSET) this.copies[dst] = baseOf(this.fn, earlier);
    else if (this.keepsItsValue(cell)) this.remember(cell, dst);
    return earlier === UNSET;
  }

  private remember(cell: Cell, value: Var): void {
    const slot = this.cellSlots.get(cell) ?? this.fn.defs.length + this.cellSlots.size;
    this.cellSlots.set(cell, slot);
    this.current.set(slot, value);
  }

  /** `switch (typeof x)` and `const type = typeof x` put the comparison at a distance from the operator. */
  private recogniseTypeTest(instr: InstrOf<'operate'>): void {
    if (instr.operator !== '===' && instr.operator !== '==') return;
    const left = defOf(this.fn, at(instr.args, 0));
    const right = defOf(this.fn, at(instr.args, 1));
    const query = left?.op === 'const' ? right : left;
    const text = left?.op === 'const' ? left : right;
    if (query?.op !== 'operate' || query.operator !== 'unary typeof' || text?.op !== 'const') return;
    const kinds = typeof text.value === 'string' ? TYPEOF.get(text.value) : undefined;
    if (!kinds) return;
    instr.args = [this.latest(at(query.args, 0))];
    rewrite(instr, { op: 'test', kinds });
  }

  private keepsItsValue(cell: Cell): boolean {
    const { writes, owner, temporal } = cell;
    if (mayBePatched(cell)) return false;
    if (writes.length !== 1 || at(writes, 0).block.fn !== owner) return false;
    // The one write of a `var` may be still to come, but not while an inner function runs without a pause.
    return temporal || (owner !== this.fn && !owner.isGenerator && !this.fn.isAsync && !this.fn.isGenerator);
  }

  private assume(variable: Var, kinds: Kinds, by: Narrowed['by'], pos: number): void {
    const base = baseOf(this.fn, variable);
    const before = this.known(base);
    if ((before & kinds) === before) return;
    this.add(this.latest(base), before & kinds, by, pos);
    this.assumeMember(base, before & kinds);
    const def = defOf(this.fn, base);
    const isTrue = (kinds & FALSE) === 0;
    if (def?.op === 'test' && isTrue !== ((kinds & TRUE) === 0)) {
      this.assume(at(def.args, 0), isTrue ? def.kinds : ANY & ~def.kinds, by, pos);
    } else if (def?.op === 'operate' && isTrue !== ((kinds & TRUE) === 0)) {
      if (def.operator === 'instanceof') this.assumeInstance(at(def.args, 0), at(def.args, 1), isTrue, pos);
      else if (isTrue) this.assumeHolds(def.operator, def.args, pos);
    } else if (def?.op === 'call' && (kinds === TRUTHY || kinds === FALSY)) this.assumeResult(def, kinds, pos);
  }

  private assumeResult({ kind, spread, args }: InstrOf<'call'>, kinds: Kinds, pos: number): void {
    const [callee, , argument] = args;
    if (kind !== 'call' || spread || callee === undefined || argument === undefined) return;
    if (defOf(this.fn, argument)?.op === 'const') return;
    const from = this.latest(argument);
    const known = narrowingOf(this.fn, from) ?? { kinds: ANY, by: 'test', pos };
    this.add(from, known.kinds, known.by, known.pos, { resultTest: { callee, kinds } });
  }

  /** What is found in a property rules out the objects that never have such a value there. */
  private assumeMember(variable: Var, kinds: Kinds, text?: string): void {
    const load = defOf(this.fn, variable);
    if (load?.op !== 'load' || load.key === undefined || kinds & NULLISH) return;
    const from = this.latest(at(load.args, 0));
    const known = narrowingOf(this.fn, from);
    const earlier = this.passedBy(from);
    if (!known || ((earlier?.count ?? 0) >= MOST_MEMBER_TESTS && text === undefined)) return;
    for (let link = earlier; link; link = link.earlier)
      if (link.test.key === load.key && link.test.text === text) return;
    this.add(from, known.kinds, known.by, known.pos, { memberTest: { key: load.key, kinds, text } });
  }

  private passedBy(variable: Var): Passed | undefined {
    return variable < this.fn.defs.length ? undefined : this.passed[variable - this.fn.defs.length];
  }

  /** Every narrowed variable gets every field, and so the same hidden class. */
  private add(from: Var, kinds: Kinds, by: Narrowed['by'], pos: number, tests?: Tests): void {
    const { fn } = this;
    const base = baseOf(fn, from);
    const { classTest, memberTest, resultTest, text } = tests ?? NO_TESTS;
    const narrowed: Refined = { base, from, kinds, by, pos, classTest, memberTest, resultTest, text };
    const earlier = this.passedBy(from);
    this.passed.push(memberTest ? { test: memberTest, count: (earlier?.count ?? 0) + 1, earlier } : earlier);
    this.current.set(base, fn.defs.length + fn.narrowed.length);
    fn.narrowed = extended(fn.narrowed, narrowed);
  }

  private assumeInstance(variable: Var, of: Var, holds: boolean, pos: number): void {
    const kinds = this.known(variable) & (holds ? REFERENCE : ANY);
    this.add(this.latest(variable), kinds, 'test', pos, { classTest: { of, holds } });
  }

  private assumeHolds(operator: string, args: Var[], pos: number): void {
    if (operator !== '===') return;
    const other = defOf(this.fn, at(args, 1));
    if (other?.op !== 'const') return;
    if (typeof other.value === 'string') this.assumeMember(at(args, 0), kindOf(other.value), other.value);
    this.assume(at(args, 0), kindOf(other.value), 'test', pos);
    if (typeof other.value !== 'string') return;
    const from = this.latest(at(args, 0));
    this.add(from, this.known(from), 'test', pos, { text: other.value });
  }

  private latest(variable: Var): Var {
    const { fn } = this;
    const base = variable < fn.defs.length ? (this.copies[variable] ?? variable) : baseOf(fn, variable);
    const narrowed = this.current.get(base);
    return narrowed === UNSET ? base : narrowed;
  }

  private known(variable: Var): Kinds {
    return narrowingOf(this.fn, this.latest(variable))?.kinds ?? ANY;
  }
}
