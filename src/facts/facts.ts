/** What the whole-program analyses found, in the form in which the search and the rules ask for it. */
import { at, cached } from '../ir/collections.ts';
import { INDEX, type Instr, type InstrOf, type Var } from '../ir/instructions.ts';
import { type Constant, type Kinds, REFERENCE } from '../ir/kinds.ts';
import type { Cell, Fn } from '../ir/program.ts';
import type { FunctionModel } from '../models/model.ts';
import { Classes } from './classes.ts';
import { Effects } from './effects.ts';
import { Order } from './events/order.ts';
import { findExitKinds } from './exit-kinds.ts';
import { Extent } from './extent.ts';
import type { CallGraph } from './graph.ts';
import type { Imported, Program } from './link.ts';
import { Lookups } from './lookups.ts';
import { type Nulls, OUTSIDE_NULLS, OWN_NULL, OWN_UNDEFINED, UNSET } from './nulls.ts';
import { soleKey } from './properties.ts';
import { Digests } from './recall/digests.ts';
import type { Footprints } from './recall/footprints.ts';
import { Retention } from './retention.ts';
import { findDeadEnds } from './returning.ts';
import { settle } from './settle.ts';
import { Sharing } from './sharing.ts';
import type { Node } from './node.ts';
import { runsOnce, soleWrite } from './structure.ts';
import { isStoredByPlatform, mayBeBuiltIn } from './unlisted.ts';
import { ANY_KEY, type Value } from './value.ts';
import type { World } from './world.ts';

type Access = InstrOf<'load' | 'store' | 'delete'>;

export class Facts {
  readonly graph: CallGraph;
  readonly footprints: Footprints;
  readonly effects: Effects;
  readonly order: Order;
  readonly sharing: Sharing;
  readonly classes: Classes;
  readonly lookups: Lookups;
  readonly retention: Retention;
  readonly globalObject: Extent;
  /** Whatever outside code may hand in. */
  readonly outside: Extent;
  private readonly w: World;
  private readonly unsetCells: ReadonlySet<Cell>;
  private readonly earlyCells: ReadonlySet<Cell>;
  private readonly deadEnds: ReadonlySet<Instr>;
  private readonly meantToThrow: ReadonlySet<Instr>;
  private readonly extents = new Map<Node | Cell, Extent>();
  private readonly exits = new Map<Fn, Kinds[]>();
  private readonly plain = new Map<Instr, boolean>();
  private readonly declarations = new Map<Cell, boolean>();

  constructor(
    readonly program: Program,
    onRound: () => void,
  ) {
    const { w, unsetCells, earlyCells, loadOrder } = settle(program, onRound);
    this.w = w;
    this.unsetCells = unsetCells;
    this.earlyCells = earlyCells;
    this.graph = w.graph;
    this.footprints = w.footprints;
    this.effects = new Effects(w);
    this.order = new Order(w, this.effects);
    this.sharing = new Sharing(w);
    this.classes = new Classes(w);
    this.lookups = new Lookups(w, loadOrder, this);
    this.retention = new Retention(w);
    this.deadEnds = findDeadEnds(w, false);
    this.meantToThrow = findDeadEnds(w, true);
    this.globalObject = new Extent(w, [w.values.builtin('globalThis')], 0);
    this.outside = new Extent(w, [w.values.outside], OUTSIDE_NULLS);
  }

  newDigests(): Digests {
    return new Digests(this.w, this);
  }

  ofVariable(fn: Fn, variable: Var): Extent {
    this.footprints.seeBody(fn);
    return this.ofNode(this.w.variable(fn, variable));
  }

  ofOperand(instr: Instr, index: number): Extent {
    return this.ofVariable(instr.block.fn, at(instr.args, index));
  }

  /** Cheaper than an extent, where nothing else is asked. */
  nullsOf(fn: Fn, variable: Var): Nulls {
    this.footprints.seeBody(fn);
    return this.w.variable(fn, variable).nulls;
  }

  operandHas(instr: Instr, index: number, value: Value): boolean {
    return this.w.operand(instr, index).has(value);
  }

  ofConstant(value: Constant): Extent {
    const { w } = this;
    if (value === null || value === undefined) return new Extent(w, [], value === null ? OWN_NULL : OWN_UNDEFINED);
    if (typeof value === 'string') return new Extent(w, [w.values.literal(value)], 0);
    return new Extent(w, [typeof value === 'number' ? w.values.number : w.values.boolean], 0);
  }

  ofValues(values: readonly Value[], nulls: Nulls = 0): Extent {
    return new Extent(this.w, values, nulls);
  }

  /** What stands for a value of which nothing is known. */
  get ofUnknown(): Extent {
    return this.ofNode(this.w.only(this.w.values.unknown));
  }

  ofResult(fn: Fn): Extent {
    return this.ofNode(this.w.returned(fn));
  }

  /** What `new` may give. */
  ofConstructed(fn: Fn): Extent {
    const returned = this.w.returned(fn).values.filter(({ kinds }) => kinds & REFERENCE);
    return new Extent(this.w, [this.w.instanceValue(fn), ...returned], 0);
  }

  ofCell(cell: Cell): Extent {
    return cached(this.extents, cell, () => {
      const { values, nulls } = this.w.cell(cell);
      const unset = this.unsetCells.has(cell) ? (cell.temporal ? UNSET : OWN_UNDEFINED) : 0;
      return new Extent(this.w, values, nulls | unset);
    });
  }

  private ofNode(node: Node): Extent {
    return cached(this.extents, node, () => new Extent(this.w, node.values, node.nulls));
  }

  /** The nulls that lie in lists under an index, as opposed to those of an index that is out of range. */
  storedNulls({ values }: Extent, key: string): Nulls {
    const { heap } = this.w;
    const nullsOf = (list: Value): Nulls =>
      (heap.knownRead(list, key) ?? heap.knownRead(list, INDEX) ?? heap.knownRead(list, ANY_KEY))?.nulls ?? 0;
    return values.reduce((nulls, list) => nulls | (list.sort === 'primitive' ? 0 : nullsOf(list)), 0);
  }

  imported(instr: Instr): Imported | undefined {
    return this.program.imports.get(instr);
  }

  /** Whether every read of one instance of a cell gives the same value. */
  isFixed(cell: Cell): boolean {
    const write = this.w.patchedCells.has(cell) ? undefined : soleWrite(cell);
    return write !== undefined && !this.unsetCells.has(cell) && (cell.temporal || !write.block.inLoop);
  }

  /** Whether the whole program has only one instance of a cell. */
  isSingle(cell: Cell): boolean {
    return runsOnce(cell.owner) && !this.isRenewed(cell);
  }

  /** Whether one call of its function may make several instances of a cell. */
  isRenewed(cell: Cell): boolean {
    return cached(this.declarations, cell, () =>
      cell.owner.defs.some((def) => def?.op === 'declare' && def.cell === cell && def.block.inLoop),
    );
  }

  /** Whether some read may come before the first write. */
  mayBeUnset(cell: Cell): boolean {
    return this.unsetCells.has(cell);
  }

  /** Whether some read may come before its module has begun to run. */
  mayBeReadUnloaded(cell: Cell): boolean {
    return this.earlyCells.has(cell);
  }

  neverReturns(call: Instr): boolean {
    return this.deadEnds.has(call);
  }

  /** The kinds that a parameter can have when its function returns. */
  exitKinds(fn: Fn, param: Var): Kinds {
    this.footprints.see('exit', fn, param);
    const known = cached(this.exits, fn, (): Kinds[] => []);
    return (known[param] ??= this.footprints.during(undefined, () => findExitKinds(this, fn, param)));
  }

  /** Whether a call goes to built-ins alone, and all of them pass a test. */
  isOnly(call: Instr, test: (model: FunctionModel) => boolean): boolean {
    const builtins = this.graph.builtinsAt(call);
    const hasOthers = this.graph.edgesFrom(call).some(({ operands }) => operands) || this.graph.isRoundabout.has(call);
    return (
      builtins.length > 0 && !hasOthers && builtins.every(({ model, operands }) => operands?.args.length && test(model))
    );
  }

  /** It returns only if outside code has put another function in the place of the project's. */
  isMeantToThrow(call: Instr): boolean {
    return this.meantToThrow.has(call);
  }

  mayCallBlurred(call: Instr): boolean {
    return this.ofOperand(call, 0).has(this.w.values.blurred);
  }

  /** Whether the objects get properties under keys that are computed. */
  areDictionaries({ values }: Extent): boolean {
    return values.some((object) => object.unknownKeys !== undefined || this.w.heap.copiesOf(object).length > 0);
  }

  /** Whether an `instanceof` may run code of the project, and so means nothing in particular. */
  isCustomTest(instr: Instr): boolean {
    return this.w.customTests.has(instr);
  }

  keyOf(instr: Access): string | undefined {
    return soleKey(this.w, instr);
  }

  /** Whether a load or store does no more than that: no accessor runs, and the property does not change by itself. */
  isPlain(instr: Access): boolean {
    return cached(this.plain, instr, () => {
      if (this.effects.runsCode(instr) || this.w.earlyReads.has(instr)) return false;
      const computed = instr.key === undefined ? this.ofOperand(instr, instr.args.length - 1) : undefined;
      const keys = computed?.keys ?? [instr.key ?? ANY_KEY];
      return !keys.some((key) => this.ofOperand(instr, 0).isVolatile(key));
    });
  }

  /** Sloppy code ignores a store into a primitive or a frozen object; the platform converts what it is given. */
  takesEffect(store: InstrOf<'store'>): boolean {
    const objects = this.ofOperand(store, 0);
    if (store.mode === 'reset') return !store.block.fn.module.typed;
    if (objects.values.some((object) => object.sort === 'builtin' && object.name !== 'globalThis')) return false;
    if (store.block.fn.isStrict || store.mode !== 'assign') return true;
    return objects.values.every((object) => (object.kinds & ~REFERENCE) === 0 && !this.w.blurring.mayBeLocked(object));
  }

  /** What a new object may show under a key before anything is stored there. */
  inheritedBy(objects: Extent, key: string): 'nothing' | 'something' {
    const { escapes, heap } = this.w;
    const mayHave = (holder: Value): boolean => {
      if (holder.sort !== 'object' && mayBeBuiltIn(this.w, holder, key)) return true;
      const fields = [key, ANY_KEY].map((stored) => heap.fieldsOf(holder).get(stored));
      return heap.copiesOf(holder).length > 0 || fields.some((field) => field?.nulls || field?.valueKinds);
    };
    const mayInherit = (object: Value): boolean =>
      object.sort !== 'object' ||
      isStoredByPlatform(object, key) ||
      escapes.foreignAncestor(object) !== undefined ||
      escapes.ancestorsOf(object).slice(1).some(mayHave);
    return objects.values.some(mayInherit) ? 'something' : 'nothing';
  }
}
