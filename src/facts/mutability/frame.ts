/** The state of the analysis of one function: which places its variables hold, and what it has been found to do. */
import { at, cached, NONE } from '../../ir/collections.ts';
import type { Instr, Var } from '../../ir/instructions.ts';
import { REFERENCE } from '../../ir/kinds.ts';
import { baseOf, type Block, type Cell, type Fn, narrowingOf } from '../../ir/program.ts';
import type { Extent } from '../extent.ts';
import { below, type Doubt, itself, type Part, rootOf } from './graph.ts';
import { EVERY_KEY, keyOfCell, LocalHeap, type Places, union } from './heap.ts';
import { mayBeObject, type Roots } from './roots.ts';
import type { Setting } from './setting.ts';

/** Parts have their numbers in the whole program. The numbers beside them are offsets in the function's module. */
export class Findings {
  readonly doubts = new Map<Part, { doubt: Doubt; pos: number }>();
  readonly bindings = new Map<Part, Map<Part, number>>();
}

export class Frame {
  readonly roots: Roots;
  readonly heap: LocalHeap;
  readonly findings = new Findings();
  readonly isUnder: boolean;
  readonly isSound: boolean;
  /** The holder of all global variables. */
  readonly world: Places;
  /** The calls whose arguments are known, each as its variable and its callee. */
  readonly invoked = new Set<string>();
  results: Places = NONE;
  private readonly variables: Places[] = [];
  /** The holder of the function's own cells. */
  private readonly scope: Places;
  private readonly made = new Map<string, Places>();
  private inUse: ReadonlySet<Var> | undefined;
  private growth = 0;

  constructor(
    readonly setting: Setting,
    readonly fn: Fn,
  ) {
    this.roots = at(setting.roots, fn.id);
    this.heap = new LocalHeap(setting.estimate, 2 * this.roots.count, this.roots.world, fn.instrs.length);
    this.isUnder = setting.estimate === 'under';
    this.isSound = setting.estimate === 'sound';
    this.world = [itself(this.roots.world)];
    this.scope = this.fresh(undefined, 'scope');
    for (let root = 0; root < this.roots.rest; root++) {
      const isPrimitive = setting.estimate === 'over' && isDeclaredPrimitive(fn, root);
      if (!isPrimitive) this.variables[root] = [itself(root)];
    }
  }

  /** It rises whenever another pass could find more. */
  get version(): number {
    return this.growth + this.heap.version;
  }

  /** Any object that the call did not get by way of another root. */
  get anything(): Places {
    return this.heap.anything;
  }

  extentOf(variable: Var): Extent {
    return this.setting.facts.ofVariable(this.fn, variable);
  }

  placesOf(variable: Var): Places {
    const base = baseOf(this.fn, variable);
    const places = this.variables[base] ?? NONE;
    if (places.length === 0) return NONE;
    const allowed = narrowingOf(this.fn, variable)?.kinds ?? REFERENCE;
    const isObject = allowed & REFERENCE && [base, variable].every((one) => mayBeObject(this.extentOf(one).kinds));
    return isObject ? places : NONE;
  }

  operand(instr: Instr, index: number): Places {
    return this.placesOf(at(instr.args, index));
  }

  define(variable: Var, places: Places): void {
    const known = this.variables[variable] ?? NONE;
    this.heap.spend(1 + places.length);
    const all = (this.variables[variable] = union(known, places));
    if (all.length > known.length) this.growth++;
  }

  /** The objects that an instruction makes in some role. */
  fresh(instr: Instr | undefined, role = ''): Places {
    return cached(this.made, `${instr?.dst} ${role}`, () => [2 * this.roots.count + this.made.size]);
  }

  /** Short of soundness: a function that is only returned, or put on an object, does not run during this call. */
  isLeftForLater({ dst }: Instr): boolean {
    if (this.isSound) return false;
    this.inUse ??= variablesInUse(this.fn);
    return !this.inUse.has(dst);
  }

  sees(cell: Cell): boolean {
    return cell.owner === this.fn || this.roots.captured.has(cell);
  }

  readCell(cell: Cell, block?: Block): Places {
    if (cell.owner === this.fn) return this.heap.load(this.scope, keyOfCell(cell), block);
    const found = this.heap.load(this.world, keyOfCell(cell), block);
    const root = this.roots.captured.get(cell);
    if (root === undefined) return found;
    // The root takes the place of the world's unknown contents.
    const assigned = found.filter((place) => this.isSound || place !== below(this.roots.world));
    return union([itself(root)], assigned);
  }

  writeCell(cell: Cell, values: Places, block?: Block): void {
    if (cell.owner.kind === 'module') this.heap.keep(values);
    else this.heap.store(cell.owner === this.fn ? this.scope : this.world, keyOfCell(cell), values, block);
  }

  write(places: Places, pos: number, isSure = true): void {
    if (isSure || !this.isUnder) this.note(places, 'possible-write', pos);
  }

  /** Code that we have not read gets hold of some places. Gives all that it can reach. */
  leak(places: Places, pos: number, doubt: Doubt = 'outside-code'): Places {
    if (this.isUnder) return NONE;
    const reached = this.heap.within(places);
    this.note(this.isSound ? union(reached, this.anything) : reached, doubt, pos);
    return reached;
  }

  bind(places: Places, to: Part, pos: number): void {
    this.heap.spend(places.length);
    for (const place of places) {
      if (!this.heap.isPart(place) || place === this.world[0]) continue;
      const from = itself(this.roots.first) + place;
      const targets = this.findings.bindings.get(from) ?? new Map<Part, number>();
      this.findings.bindings.set(from, targets);
      if (!targets.has(to)) targets.set(to, pos);
    }
  }

  note(places: Places, doubt: Doubt, pos: number): void {
    for (const place of places) {
      const part = itself(this.roots.first) + place;
      if (this.heap.isPart(place) && !this.findings.doubts.has(part)) this.findings.doubts.set(part, { doubt, pos });
    }
  }

  /** Binds what is kept to all through which it may be found again. */
  settleKept(): void {
    const kept = this.heap.within(this.heap.kept);
    const roots = this.isSound ? Array.from({ length: this.roots.count }, (_, root) => root) : [this.roots.world];
    const parts = kept.filter((place) => this.heap.isPart(place) && rootOf(place) !== this.roots.world);
    for (const root of roots) this.bind(parts, below(this.roots.first + root), this.fn.pos);
    if (this.isSound)
      this.heap.store(
        kept.filter((place) => !this.heap.isPart(place)),
        EVERY_KEY,
        this.anything,
      );
  }
}

function variablesInUse(fn: Fn): Set<Var> {
  const users = [...fn.blocks.flatMap(({ phis }) => phis), ...fn.instrs];
  const operands = users.flatMap((user) => (user.op === 'store' && user.mode !== 'birth' ? [] : user.args));
  return new Set(operands.map((variable) => baseOf(fn, variable)));
}

export const isDeclaredPrimitive = (fn: Fn, variable: Var): boolean =>
  variable > 0 && ((fn.params[variable - 1]?.kinds ?? REFERENCE) & REFERENCE) === 0;
