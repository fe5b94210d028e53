/**
 * The forward pass within one function. Below a test or a dereference of a variable, its uses are rewritten to a
 * *narrowed* variable that records what is known there. Repeated reads of a cell that cannot change become one variable,
 * so that they are narrowed too.
 */
import { at, extended } from './collections.ts';
import { walkDominators } from './dominators.ts';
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

/** Each costs a set in the points-to analysis, and the first few tell the most. */
const MOST_MEMBER_TESTS = 4;

export function narrow(fn: Fn): void {
  new Narrower(fn).run();
}

/** TypeScript may compile an export to a property, which other modules can assign. */
const mayBePatched = ({ isExported, owner }: Cell): boolean => isExported && owner.module.typed;

class Narrower {
  private readonly current = new Map<Var, Var>();
  private readonly cells = new Map<Cell, Var>();
  private readonly copies = new Map<Var, Var>();
  private readonly undo: (() => void)[][] = [];

  constructor(private readonly fn: Fn) {}

  run(): void {
    walkDominators(
      at(this.fn.blocks, 0),
      (block) => this.enter(block),
      () =>
        this.undo
          .pop()
          ?.toReversed()
          .forEach((step) => step()),
    );
  }

  private enter(block: Block): void {
    this.undo.push([]);
    const above = block.preds.length === 1 ? at(block.preds, 0).end : undefined;
    if (above?.op === 'branch') {
      this.assume(above.value, block === above.yes ? above.kinds : ANY & ~above.kinds, 'test', above.start);
    }
    block.instrs = block.instrs.filter((instr) => this.visit(instr));
    block.instrs.forEach((instr, index) => (instr.index = index));
    if (usesValue(block.end)) block.end.value = this.latest(block.end.value);
    for (const next of successorsOf(block.end)) this.feedPhis(block, next);
  }

  private feedPhis(from: Block, to: Block): void {
    if (to.phis.length === 0) return;
    this.undo.push([]);
    const { end } = from;
    if (end.op === 'branch') this.assume(end.value, to === end.yes ? end.kinds : ANY & ~end.kinds, 'test', end.start);
    const edge = to.preds.indexOf(from);
    for (const phi of to.phis) phi.args[edge] = this.latest(at(phi.args, edge));
    for (const step of this.undo.pop()?.toReversed() ?? []) step();
  }

  /** Returns whether the instruction stays. */
  private visit(instr: Instr): boolean {
    const { args } = instr;
    for (let index = 0; index < args.length; index++) args[index] = this.latest(at(args, index));
    if (instr.op === 'operate') this.recogniseTypeTest(instr);
    if (instr.site) this.assume(at(instr.args, 0), PRESENT, 'dereference', instr.pos);
    if (instr.op === 'call') this.assumeMember(at(instr.args, 0), FUNCTION);
    if (
      instr.op === 'write' &&
      instr.cell.writes.length === 1 &&
      instr.cell.owner === this.fn &&
      !mayBePatched(instr.cell)
    ) {
      this.remember(this.cells, instr.cell, at(instr.args, 0));
    }
    if (instr.op !== 'read') return true;
    const earlier = this.cells.get(instr.cell);
    if (earlier !== undefined) this.copies.set(instr.dst, baseOf(this.fn, earlier));
    else if (this.keepsItsValue(instr.cell)) this.remember(this.cells, instr.cell, instr.dst);
    return earlier === undefined;
  }

  /** `switch (typeof x)` and `const type = typeof x` put the comparison at a distance from the operator. */
  private recogniseTypeTest(instr: InstrOf<'operate'>): void {
    if (instr.operator !== '===' && instr.operator !== '==') return;
    const defs = instr.args.map((arg) => defOf(this.fn, arg));
    const query = defs.find((def) => def?.op === 'operate' && def.operator === 'unary typeof');
    const kinds = defs.map((def) => (def?.op === 'const' ? TYPEOF.get(String(def.value)) : undefined)).find(Boolean);
    const isText = defs.some((def) => def?.op === 'const' && typeof def.value === 'string');
    if (!query || !kinds || !isText) return;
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
    this.add({ base, from: this.latest(base), kinds: before & kinds, by, pos });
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
    const [base, from] = [baseOf(this.fn, argument), this.latest(argument)];
    const known = narrowingOf(this.fn, from) ?? { kinds: ANY, by: 'test', pos };
    this.add({ base, from, kinds: known.kinds, by: known.by, pos: known.pos, resultTest: { callee, kinds } });
  }

  /** What is found in a property rules out the objects that never have such a value there. */
  private assumeMember(variable: Var, kinds: Kinds, text?: string): void {
    const load = defOf(this.fn, variable);
    if (load?.op !== 'load' || load.key === undefined || kinds & NULLISH) return;
    const from = this.latest(at(load.args, 0));
    const known = narrowingOf(this.fn, from);
    const earlier = this.memberTestsOf(from);
    const isRepeated = earlier.some((test) => test.key === load.key && test.text === text);
    if (!known || isRepeated || (earlier.length >= MOST_MEMBER_TESTS && text === undefined)) return;
    const { base, by, pos } = known;
    this.add({ base, from, kinds: known.kinds, by, pos, memberTest: { key: load.key, kinds, text } });
  }

  private memberTestsOf(variable: Var): MemberTest[] {
    const tests: MemberTest[] = [];
    for (let link: Refined | undefined = narrowingOf(this.fn, variable); link; link = narrowingOf(this.fn, link.from)) {
      if (link.memberTest) tests.push(link.memberTest);
    }
    return tests;
  }

  /** Every narrowed variable gets every field, and so the same hidden class. */
  private add({ base, from, kinds, by, pos, classTest, memberTest, resultTest, text }: Refined): void {
    const narrowed: Refined = { base, from, kinds, by, pos, classTest, memberTest, resultTest, text };
    this.remember(this.current, base, this.fn.defs.length + this.fn.narrowed.length);
    this.fn.narrowed = extended(this.fn.narrowed, narrowed);
  }

  private assumeInstance(variable: Var, of: Var, holds: boolean, pos: number): void {
    const base = baseOf(this.fn, variable);
    const kinds = this.known(base) & (holds ? REFERENCE : ANY);
    this.add({ base, from: this.latest(base), kinds, classTest: { of, holds }, by: 'test', pos });
  }

  private assumeHolds(operator: string, args: Var[], pos: number): void {
    if (operator !== '===') return;
    const other = defOf(this.fn, at(args, 1));
    if (other?.op !== 'const') return;
    if (typeof other.value === 'string') this.assumeMember(at(args, 0), kindOf(other.value), other.value);
    this.assume(at(args, 0), kindOf(other.value), 'test', pos);
    if (typeof other.value !== 'string') return;
    const [base, from] = [baseOf(this.fn, at(args, 0)), this.latest(at(args, 0))];
    this.add({ base, from, kinds: this.known(base), by: 'test', pos, text: other.value });
  }

  private latest(variable: Var): Var {
    const base = this.copies.get(variable) ?? baseOf(this.fn, variable);
    return this.current.get(base) ?? base;
  }

  private known(variable: Var): Kinds {
    return narrowingOf(this.fn, this.latest(variable))?.kinds ?? ANY;
  }

  private remember<K>(map: Map<K, Var>, key: K, value: Var): void {
    const before = map.get(key);
    this.undo.at(-1)?.push(() => (before === undefined ? map.delete(key) : map.set(key, before)));
    map.set(key, value);
  }
}
