/** Mod-ref: whether an instruction may change a property or a cell, by itself or through the code that it runs. */
import { at, cached } from '../ir/collections.ts';
import { INDEX, type Instr, isIndexKey, isPrivateKey } from '../ir/instructions.ts';
import { baseOf, type Cell, type Fn, instrsOf, THIS } from '../ir/program.ts';
import type { Extent } from './extent.ts';
import { findInitialisers } from './initialisers.ts';
import { ALL_NULLS, type Nulls, OUTSIDE_NULLS } from './nulls.ts';
import { Reach } from './reach.ts';
import { flatMap } from './sparse.ts';
import { ANY_KEY, type Value } from './value.ts';
import type { World, Write } from './world.ts';
import { WriteIndex, Writing } from './writing.ts';

/** Who may write one property of a set of objects. */
interface Writers {
  /** They are shared: many objects have the same writes to foreign values among theirs. */
  readonly groups: readonly Writing[];
  all?: ReadonlySet<Instr>;
  readonly isOpenToOutside: boolean;
  /** Outside code may write it through a bound built-in. */
  readonly isUnplaced: boolean;
  /** The platform holds it, and may change it in any call. */
  readonly isPlatform: boolean;
}

export class Effects {
  private knownReach: Reach | undefined;
  private knownOwnReach: Reach | undefined;
  private knownInitialisers: ReadonlySet<Fn> | undefined;
  private readonly writers = new Map<string, Map<string, Writers>>();
  private readonly byExtent = new Map<Extent, Map<string, Writers>>();
  private readonly cellWriters = new Map<Cell, Fn[]>();
  private readonly readKeys = new Map<Fn, Set<string | Cell>>();
  private readonly indexes = new Map<string, WriteIndex>();
  private readonly indexKeys: string[];

  constructor(private readonly w: World) {
    this.indexKeys = [...w.writes.keys()].filter(isIndexKey);
  }

  private get reach(): Reach {
    return (this.knownReach ??= this.unrecorded(() => new Reach(this.w, true)));
  }

  private get ownReach(): Reach {
    return (this.knownOwnReach ??= this.unrecorded(() => new Reach(this.w, false)));
  }

  private get initialisers(): ReadonlySet<Fn> {
    return (this.knownInitialisers ??= this.unrecorded(() => findInitialisers(this.w)));
  }

  /** The digest of a body has what these tables say of it. */
  private unrecorded<T>(work: () => T): T {
    return this.w.footprints.during(undefined, work);
  }

  /** Whether any code but the instruction's own runs during it. */
  runsCode(instr: Instr): boolean {
    return instr.op === 'suspend' || this.w.graph.runsCode(instr);
  }

  mayChangeProperty(instr: Instr, objects: Extent, key: string): boolean {
    const writers = this.writersOf(objects, key);
    return (
      (writers.isPlatform && (instr.op === 'call' || this.storesIntoPlatform(instr))) ||
      this.letsOutsideWrite(instr, writers) ||
      writers.groups.some((group) => this.mayRun(instr, group))
    );
  }

  /** The nulls that an instruction may put into a property, by itself or through the code that it runs. */
  nullsWrittenTo(instr: Instr, objects: Extent, key: string): Nulls {
    const writers = this.writersOf(objects, key);
    if (writers.isPlatform || writers.isUnplaced || key === 'length' || key === 'size' || isIndexKey(key))
      return ALL_NULLS;
    let nulls = this.letsOutsideWrite(instr, writers) ? OUTSIDE_NULLS : 0;
    for (const { byNulls } of writers.groups)
      for (const [stored, group] of byNulls) if (stored & ~nulls && this.mayRun(instr, group)) nulls |= stored;
    const { disinheriting } = this.w;
    for (const writing of writers.groups) {
      for (const [blame, group] of writing.byBlame(disinheriting)) {
        const lost = disinheriting.lossOf(objects.values, key, blame);
        if (lost & ~nulls && this.mayRun(instr, group)) nulls |= lost;
      }
    }
    return nulls;
  }

  /** Whether a store that hits the objects may change a property by replacing their prototype. */
  mayDisinherit(store: Instr, objects: Extent, key: string): boolean {
    const { disinheriting } = this.w;
    return disinheriting.lossOf(objects.values, key, disinheriting.blameAt(store)) !== 0;
  }

  nullsWrittenToCell(instr: Instr, cell: Cell): Nulls {
    if (this.w.patchedCells.has(cell)) return ALL_NULLS;
    const mayHappen = ({ block: { fn } }: Instr): boolean =>
      instr.op === 'suspend' || (this.writersOfCell(cell).includes(fn) && this.reach.runsAny(instr, [fn]));
    return cell.writes.reduce((nulls, write) => nulls | (mayHappen(write) ? this.w.operand(write, 0).nulls : 0), 0);
  }

  /** A setter of the platform, such as `innerHTML`, changes other properties too. */
  private storesIntoPlatform(instr: Instr): boolean {
    return instr.op === 'store' && this.w.operand(instr, 0).values.some(({ sort }) => sort === 'builtin');
  }

  private letsOutsideWrite(instr: Instr, { isOpenToOutside }: Writers): boolean {
    return isOpenToOutside && this.runsCode(instr) && (instr.op === 'suspend' || this.reach.runsOutside(instr));
  }

  private mayRun(instr: Instr, writing: Writing): boolean {
    if (instr.op === 'suspend' || writing.instrs.has(instr)) return true;
    return this.w.graph.runsCode(instr) && this.reaches(this.reach, instr, writing);
  }

  private reaches(reach: Reach, instr: Instr, { functions, initialisers }: Writing): boolean {
    if (reach.runsAny(instr, functions)) return true;
    return initialisers.length > 0 && this.continuesConstruction(instr) && reach.runsAny(instr, initialisers);
  }

  private writingOf(writes: readonly Write[]): Writing {
    return new Writing(writes, (instr) => this.isInitialWrite(instr));
  }

  /** Whether the project's own calls lead from an instruction to a write of the property. */
  leadsToWrite(instr: Instr, objects: Extent, key: string): boolean {
    if (!this.w.graph.runsCode(instr)) return false;
    return this.writersOf(objects, key).groups.some((group) => this.reaches(this.ownReach, instr, group));
  }

  leadsToCellWrite(instr: Instr, cell: Cell): boolean {
    return this.ownReach.runsAny(instr, this.writersOfCell(cell));
  }

  /** Whether the instruction itself, apart from any code that it runs, may write the property. */
  writesItself(instr: Instr, objects: Extent, key: string): boolean {
    const writers = this.writersOf(objects, key);
    return (
      writers.groups.some(({ instrs }) => instrs.has(instr)) ||
      (writers.isPlatform && (this.w.graph.builtins.has(instr) || this.storesIntoPlatform(instr)))
    );
  }

  isOpenToOutside(objects: Extent, key: string): boolean {
    return this.writersOf(objects, key).isOpenToOutside;
  }

  /** Whether the property may change in ways that no write of the project shows, and for which outside code is not to blame. */
  isBeyondAnalysis(objects: Extent, key: string): boolean {
    const { isUnplaced, isPlatform } = this.writersOf(objects, key);
    return isUnplaced || isPlatform || objects.values.some(({ isExposed }) => isExposed);
  }

  /** Whether a function may run before an instruction ends. */
  mayRunFunction(instr: Instr, fn: Fn): boolean {
    return instr.op === 'suspend' || this.reach.runsAny(instr, [fn]);
  }

  isRunByOutside(fn: Fn): boolean {
    return this.reach.isRunByOutside(fn);
  }

  mayRunOutside(instr: Instr): boolean {
    return this.reach.runsOutside(instr);
  }

  /** Whether the project's own calls may lead from each of two functions to the other. */
  areRecursive(a: Fn, b: Fn): boolean {
    return this.ownReach.areInCycle(a, b);
  }

  /** Whether the project's own calls lead there. */
  leadsTo(instr: Instr, fn: Fn): boolean {
    return this.ownReach.runsAny(instr, [fn]);
  }

  /** The instructions that may write the property. */
  writesTo(objects: Extent, key: string): ReadonlySet<Instr> {
    const writers = this.writersOf(objects, key);
    return (writers.all ??= new Set(flatMap(writers.groups, ({ writes }) => writes.map(({ instr }) => instr))));
  }

  /** Whether one of the objects may inherit from one of `targets`. */
  mayInheritFrom(objects: Extent, key: string, targets: Extent): boolean {
    return objects.values.some((object) => {
      if (object.sort !== 'object' || this.w.heap.isBorn(object, key)) return false;
      return this.chainOf(object, key).some(
        (holder, index) => index > 0 && holder.sort === 'object' && targets.has(holder),
      );
    });
  }

  /** Whether the property keeps, for good, the value that its object's construction gave it. */
  isConstant(objects: Extent, key: string): boolean {
    const { groups, isOpenToOutside } = this.writersOf(objects, key);
    return groups.length === 0 && !isOpenToOutside;
  }

  mayChangeCell(instr: Instr, cell: Cell): boolean {
    if (this.w.patchedCells.has(cell)) return instr.op === 'store' || this.runsCode(instr);
    if (!this.runsCode(instr)) return false;
    const writers = this.writersOfCell(cell);
    if (instr.op !== 'suspend') return this.reach.runsAny(instr, writers);
    return writers.length > 0 || instr.block.fn !== cell.owner;
  }

  /** The "ref" half: whether a function itself reads a key or a cell. */
  reads(fn: Fn, what: string | Cell): boolean {
    const read = cached(this.readKeys, fn, () => {
      const found = new Set<string | Cell>();
      for (const instr of instrsOf(fn)) {
        if (instr.op === 'load') found.add(instr.key ?? ANY_KEY);
        if (instr.op === 'read') found.add(instr.cell);
      }
      return found;
    });
    return read.has(what);
  }

  /** A write by the cell's own function is to the instance of another activation, unless this one is resumed. */
  private writersOfCell(cell: Cell): Fn[] {
    return cached(this.cellWriters, cell, () => {
      const functions = new Set(cell.writes.map(({ block }) => block.fn));
      if (!cell.owner.isGenerator) functions.delete(cell.owner);
      return [...functions];
    });
  }

  private continuesConstruction(instr: Instr): boolean {
    if (instr.op !== 'call' || instr.kind === 'new') return false;
    return this.w.graph.edgesFrom(instr).some(({ callee }) => this.initialisers.has(callee));
  }

  private writersOf(objects: Extent, key: string): Writers {
    const known = this.byExtent.get(objects)?.get(key);
    if (known) return known;
    const byKey = cached(this.writers, objects.signature, () => new Map<string, Writers>());
    this.byExtent.set(objects, byKey);
    return cached(byKey, key, () => {
      const holders = this.holdersOf(objects, key);
      const hits = this.keysMatching(key).map((written) => this.writesThatHit(written, holders, key));
      const groups = flatMap(hits, (hit) => hit).filter(({ writes }) => writes.length > 0);
      const isUnplaced = [...this.w.unplacedWrites].some(
        ([written, bases]) =>
          (key === ANY_KEY || written === key || written === ANY_KEY || (isIndexKey(written) && isIndexKey(key))) &&
          bases.some((base) => holders.some((holder) => base.has(holder))),
      );
      return {
        isUnplaced,
        groups,
        isOpenToOutside: isUnplaced || objects.values.some((object) => this.isOpen(object, key)),
        isPlatform: objects.values.some(
          (object) => object.sort === 'builtin' && object.name !== 'globalThis' && object.owner !== undefined,
        ),
      };
    });
  }

  private keysMatching(key: string): string[] {
    if (isPrivateKey(key)) return [key];
    if (key === ANY_KEY) return [...this.w.writes.keys()];
    const isListWide = isIndexKey(key) || key === 'length';
    const indexes = key === INDEX || key === 'length' ? this.indexKeys : [INDEX];
    return [...new Set([key, ANY_KEY, '__proto__', ...(isListWide ? ['length', ...indexes] : [])])];
  }

  private writesThatHit(written: string, holders: readonly Value[], key: string): Writing[] {
    const writes = this.w.writes.get(written);
    if (!writes) return [];
    const index = cached(this.indexes, written, () => new WriteIndex(writes, (some) => this.writingOf(some)));
    const own = holders.map((holder) => index.to(holder));
    if (holders.some(({ sort }) => sort === 'foreign')) return [...own, index.toEscaped];
    // Where outside code chooses both an object of the project and the key, it is outside code that overwrites.
    const isChosenOutside = written === ANY_KEY && key !== ANY_KEY && key !== 'length' && !isIndexKey(key);
    const mayComeBack = (holder: Value): boolean =>
      isChosenOutside && holder.sort === 'object' ? holder.isOverwritten : holder.isEscaped;
    return holders.some(mayComeBack) ? [...own, index.toForeign] : own;
  }

  /** A write to a prototype shows through the objects that inherit from it. */
  private holdersOf(objects: Extent, key: string): readonly Value[] {
    const own = objects.values.filter(({ sort }) => sort !== 'primitive');
    const heirs = own.filter((object) => !this.w.heap.isBorn(object, key));
    const inherited = flatMap(heirs, (object) => this.chainOf(object, key)).filter(({ sort }) => sort === 'object');
    return [...new Set([...own, ...inherited])];
  }

  /** The object itself first. */
  private chainOf(object: Value, key: string): readonly Value[] {
    const known = this.w.escapes.ancestorsOf(object);
    const gained = this.w.disinheriting.holdersGainedBy(object, key);
    return gained.length === 0 ? known : [...known, ...gained];
  }

  private isOpen(object: Value, key: string): boolean {
    if (object.sort !== 'object')
      return object.sort === 'foreign' || (object.sort === 'builtin' && object.owner !== undefined);
    if (object.isExposed || (object.isRef && object.isEscaped)) return true;
    if (!object.isEscaped || isPrivateKey(key)) return false;
    return key === 'length' || key === 'size' || !this.w.escapes.defines(object, key);
  }

  /** Whether a function's `this` is always an object under construction. */
  initialises(fn: Fn): boolean {
    return this.initialisers.has(fn);
  }

  isInitialWrite(instr: Instr): boolean {
    const { fn } = instr.block;
    return instr.op === 'store' && this.initialisers.has(fn) && baseOf(fn, at(instr.args, 0)) === THIS;
  }
}
