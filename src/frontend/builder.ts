import type * as ast from 'oxc-parser';
import { at, extended, NONE } from '../ir/collections.ts';
import {
  type BranchOrigin,
  type Implicit,
  type InstrOf,
  mayThrow,
  type Opaque,
  type Operation,
  type Terminator,
  type Var,
} from '../ir/instructions.ts';
import { type Constant, type Kinds, NULLISH, TRUTHY } from '../ir/kinds.ts';
import { newAttempt, newBranch, newInstr, newJump, newReturn, THROW } from '../ir/layout.ts';
import { TooLarge } from '../ir/limits.ts';
import { type Block, type Fn, type Module, newBlock, type Site, type Span } from '../ir/program.ts';
import type { Binding, Scope, Scopes } from './scope.ts';

/** What the functions of one file share while they are lowered. */
export interface Unit {
  readonly module: Module;
  readonly scopes: Scopes;
  /** By syntax, since a `finally` block is lowered once for each way into it. */
  readonly functions: Map<ast.Node, Fn>;
  /** By the sum of a site's position and end, which few share. */
  readonly sites: Map<number, readonly Site[]>;
  /** Each property name, as a key of its own. */
  readonly names: Record<string, string>;
  readonly entries: Map<Fn, Block>;
  /** The ends of the expressions to probe, by their starts. */
  readonly probes: ReadonlyMap<number, readonly number[]>;
}

/** A statement that `break` or `continue` can name. */
export interface Target {
  readonly labels: readonly string[];
  /** False for a labelled block, which only a `break` with its label leaves. */
  readonly isBreakable: boolean;
  readonly breakTo: Block;
  readonly continueTo: Block | undefined;
}

/** Code to run on every way out of a region, in the scope and under the handler that surround the region. */
export interface Cleanup {
  readonly run: () => void;
  readonly scope: Scope;
  readonly handler: Block | undefined;
}

/** Each way out of a `try` gets its own copy of the `finally`, so nesting them multiplies the instructions. */
const MOST_PER_CHARACTER = 50;

const CHANGING = new Set<Operation['op']>(['call', 'write', 'delete', 'suspend', 'iterate', 'next']);

const mayChangeState = (operation: Operation): boolean =>
  operation.op === 'store' ? operation.mode !== 'birth' : CHANGING.has(operation.op);

/** Writes the blocks of one function. */
export class Builder {
  block: Block;
  handler: Block | undefined;
  /** The enclosing targets and clean-ups, the innermost last. */
  control: (Target | Cleanup)[] = [];
  /** In the constructor of a subclass: what follows `super(…)`. */
  afterSuper: (() => void) | undefined;
  /** By local: the value that it was last set to, and in which block. */
  private readonly values: Var[] = [];
  private readonly setters: (Block | undefined)[] = [];
  /** The local that holds each live variable, from one change of state to the next. */
  private readonly live: ReadonlyMap<Binding, number> | undefined;

  constructor(
    readonly unit: Unit,
    readonly fn: Fn,
    public scope: Scope,
  ) {
    this.block = newBlock(fn);
    unit.entries.set(fn, this.block);
    const live = unit.scopes.live.get(scope.owner);
    this.live = live && new Map([...live].map((binding) => [binding, this.newLocal()]));
    this.renewLive();
  }

  readLive(binding: Binding, pos: number): Var {
    const local = this.live?.get(binding);
    return local === undefined ? this.newValueOf(binding) : this.get(local, pos);
  }

  private renewLive(): void {
    if (this.live) for (const [binding, local] of this.live) this.set(local, this.newValueOf(binding));
  }

  private newValueOf({ live = 'outside', pos }: Binding): Var {
    return this.opaque(live, pos);
  }

  emit(operation: Operation, args: Var[], pos: number, site?: Site): Var {
    // Before the change, so that a handler of what it throws finds them renewed too.
    if (this.live && mayChangeState(operation)) this.renewLive();
    if (this.handler && mayThrow(operation)) {
      const to = this.newBlock();
      this.end(newAttempt(to, this.handler), to);
    }
    const dst = this.fn.defs.length;
    if (dst > (this.unit.module.text.length + 1) * MOST_PER_CHARACTER)
      throw new TooLarge('the code is nested too deeply (too many copies of `finally` blocks)', this.fn.pos);
    const instr = newInstr(operation, dst, args, pos, this.block, site);
    this.fn.defs.push(instr);
    this.block.instrs = extended(this.block.instrs, instr);
    return dst;
  }

  constant(value: Constant, pos: number): Var {
    return this.emit({ op: 'const', value }, [], pos);
  }

  implicitUndefined(implicit: Implicit, pos: number, name?: string): Var {
    return this.emit({ op: 'const', value: undefined, implicit, name }, [], pos);
  }

  opaque(value: Opaque, pos: number, args: Var[] = []): Var {
    return this.emit({ op: 'opaque', value }, args, pos);
  }

  leak(value: Var, pos: number, to: InstrOf<'leak'>['to'] = 'outside'): void {
    this.emit({ op: 'leak', to }, [value], pos);
  }

  /** A call of code that is not there to be read, which gets hold of the arguments. */
  callOutside(args: Var[], pos: number, text: string): Var {
    const operands = [this.opaque('object', pos), this.constant(undefined, pos), ...args];
    return this.emit({ op: 'call', kind: 'call', spread: false, text }, operands, pos);
  }

  newLocal(): number {
    this.setters.push(undefined);
    return this.values.push(-1) - 1;
  }

  get(local: number, pos: number): Var {
    return this.setters[local] === this.block ? this.getFixed(local, pos) : this.emit({ op: 'get', local }, [], pos);
  }

  /** For a local that cannot have changed since it was last set. It uses up a variable, as a `get` does. */
  getFixed(local: number, pos: number): Var {
    if (!this.setters[local]) return this.emit({ op: 'get', local }, [], pos);
    this.fn.defs.push(undefined);
    return at(this.values, local);
  }

  /** For a local that only `getFixed` reads. */
  setFixed(local: number, value: Var): void {
    this.values[local] = value;
    this.setters[local] = this.block;
    this.fn.defs.push(undefined);
  }

  set(local: number, value: Var): void {
    this.values[local] = value;
    this.setters[local] = this.block;
    this.emit({ op: 'set', local }, [value], 0);
  }

  newBlock(): Block {
    return newBlock(this.fn);
  }

  /** Ends the current block, and goes on in `next`: by default in a block that nothing reaches. */
  end(terminator: Terminator, next = this.newBlock()): void {
    this.block.end = terminator;
    this.block = next;
  }

  jump(to: Block, next?: Block): void {
    this.end(newJump(to), next);
  }

  /** Falls through into a block. */
  enter(block: Block): void {
    this.jump(block, block);
  }

  branch(value: Var, kinds: Kinds, yes: Block, no: Block, origin: BranchOrigin, { start, end }: Span): void {
    this.end(newBranch({ value, kinds, yes, no, origin, start, end }));
  }

  /** Goes to either block. `over` is the collection whose size decides. */
  choose(yes: Block, no: Block, span: Span, over: Var[] = []): void {
    this.branch(this.opaque('choice', span.start, over), TRUTHY, yes, no, 'internal', span);
  }

  /** The value itself, unless it is of one of the kinds: then what `other` gives. */
  replacing(value: Var, kinds: Kinds, origin: BranchOrigin, span: Span, other: () => Var): Var {
    const replace = this.newBlock();
    const done = this.newBlock();
    const result = this.newLocal();
    this.set(result, value);
    this.branch(value, kinds, replace, done, origin, span);
    this.block = replace;
    this.set(result, other());
    this.enter(done);
    return this.get(result, span.start);
  }

  inScope<T>(scope: Scope, work: () => T): T {
    const outer = this.scope;
    this.scope = scope;
    const result = work();
    this.scope = outer;
    return result;
  }

  within(entry: Target | Cleanup, work: () => void): void {
    this.control.push(entry);
    work();
    this.control.pop();
  }

  /** Runs the clean-ups of the regions above `depth`, the innermost first. */
  unwindTo(depth: number): void {
    const { control, handler } = this;
    for (let index = control.length - 1; index >= depth; index--) {
      const entry = control[index];
      if (!entry || !('run' in entry)) continue;
      this.control = control.slice(0, index);
      this.handler = entry.handler;
      this.inScope(entry.scope, entry.run);
    }
    this.control = control;
    this.handler = handler;
  }

  return(value: Var, pos: number): void {
    this.unwindTo(0);
    this.end(newReturn(value, pos));
  }

  throw(): void {
    this.end(this.handler ? newJump(this.handler) : THROW);
  }

  /** Runs `body`, and `run` on every way out of it. */
  withCleanup(run: () => void, body: () => void): void {
    const { handler, scope } = this;
    const [thrown, done] = [this.newBlock(), this.newBlock()];
    this.handler = thrown;
    this.within({ run, scope, handler }, body);
    this.handler = handler;
    run();
    this.jump(done, thrown);
    run();
    this.throw();
    this.block = done;
  }

  site(access: Site['access'], pos: number, { start, end }: Span, property?: string, isWrite = false): Site {
    const { module, sites } = this.unit;
    const alike = sites.get(pos + end) ?? NONE;
    for (const site of alike) if (site.access === access && site.pos === pos && site.start === start) return site;
    const site = { module, access, isWrite, pos, start, end, property, instrs: NONE };
    sites.set(pos + end, extended(alike, site));
    module.sites.push(site);
    return site;
  }

  /** Gives the value of an expression a site, if one was asked for. Code that is lowered without this gets none. */
  probed(value: Var, node: Span): Var {
    if (this.unit.probes.size > 0 && this.unit.probes.get(node.start)?.includes(node.end))
      this.emit({ op: 'test', kinds: NULLISH, probe: this.site('other', node.start, node) }, [value], node.start);
    return value;
  }

  /** V8 keeps one copy of each string that has served as a key, and compares those by address. */
  interned(name: string): string {
    return (this.unit.names[name] ??= name);
  }

  textOf({ start, end }: Span): string {
    return this.unit.module.text.slice(start, end);
  }
}
