/**
 * The state of the points-to analysis, which every other file of it works on.
 *
 * The analysis is flow-insensitive apart from the narrowing that the IR records, field-sensitive and
 * context-insensitive, and builds the call graph as it goes. A *value* (`value.ts`) stands for the objects of one
 * allocation site, for a kind of primitive, or for anything foreign. A *node* (`solver.ts`) is a set of values together
 * with the ways in which it may be null (`nulls.ts`).
 */
import { cached } from '../ir/collections.ts';
import type { Instr, InstrOf, Var } from '../ir/instructions.ts';
import { ARRAY, FUNCTION, type Kinds, OBJECT, PLAIN } from '../ir/kinds.ts';
import { type Cell, type Fn, type Module, narrowingOf } from '../ir/program.ts';
import type { Collection } from '../models/model.ts';
import { Blurring } from './blurring.ts';
import { Cells } from './cells.ts';
import { Disinheriting } from './disinheriting.ts';
import { addNarrowing } from './narrowing.ts';
import { Escapes } from './escapes.ts';
import { CallGraph } from './graph.ts';
import { Heap } from './heap.ts';
import type { Program } from './link.ts';
import { nodesOfLoops } from './loops.ts';
import { HOLE, type Nulls, OWN_NULL, OWN_UNDEFINED } from './nulls.ts';
import { Footprints } from './recall/footprints.ts';
import { sparse } from './sparse.ts';
import { happensOnce, mayExtendArray } from './structure.ts';
import { Node } from './node.ts';
import { type Limits, Solver } from './solver.ts';
import type { Proviso } from './spans.ts';
import type { Value } from './value.ts';
import { Values } from './values.ts';

/** A property that an instruction reads, and where the result goes. */
export interface Read {
  readonly instr: Instr;
  readonly object: Value;
  readonly key: string;
  readonly result: Node;
}

/** A write to the objects in `base`. */
export interface Write {
  readonly instr: Instr;
  readonly base: Node;
  /** What it stores; absent where it may leave anything, or nothing. */
  readonly value?: Node;
}

export class World {
  readonly values = new Values();
  readonly footprints = new Footprints();
  readonly graph: CallGraph;
  readonly heap = new Heap(this);
  readonly disinheriting = new Disinheriting(this);
  readonly solver: Solver;
  readonly escapes: Escapes;
  readonly blurring: Blurring;
  readonly cells: Cells;

  readonly reads: Read[] = [];
  /** By key. */
  readonly writes = new Map<string, Write[]>();
  /** By key: what a bound built-in writes to when outside code, or an accessor, calls it. */
  readonly unplacedWrites = new Map<string, Node[]>();
  /** By key: the objects that get it as a class field without an initialiser. */
  readonly blanks = new Map<string, Node[]>();
  /** By literal or class: its members with computed keys. */
  readonly computedBirths = new Map<Value, InstrOf<'store'>[]>();
  /** The arrays that are stored into under a fixed index, which leaves a hole only if they have shrunk. */
  readonly tupleStores = new Set<Value>();
  /** The loads in a constructor that may find a value which no other code does: see `admission.ts`. */
  readonly earlyReads = new Set<Instr>();
  /** The calls of a weak map's `get`, which give undefined unless `presence.ts` finds the entry. */
  readonly slotReads: { get: Instr; result: Node }[] = [];
  /** By emitter and event. */
  readonly listeners = new Map<Value, Map<string, Node>>();
  provisos: Proviso[] = [];
  checks: (() => boolean)[] = [];
  /** What is best done only once no check has anything to add. */
  readonly lastOfAll: (() => void)[] = [];
  /** The modules whose first `exports` object is replaced, with the store that replaces it. */
  readonly replacedExports = new Map<Module, Instr>();

  /** The instructions that read the exports of a module as a whole. */
  readonly exportReads: { instr: Instr; module: Module; into: Node }[] = [];
  /** The cell that each field of a module namespace shows. */
  readonly namespaceCells = new Map<Node, Cell>();

  /** TypeScript may compile an export to a property. These are the cells that the project then assigns from elsewhere. */
  readonly patchedCells = new Set<Cell>();
  /** The instructions that read every property of a foreign object. */
  readonly foreignCopies = new Set<Instr>();
  /** The `instanceof` tests that run a `Symbol.hasInstance` of the project. */
  readonly customTests = new Set<Instr>();

  /** What is to be done once a custom element of the project has escaped. */
  readonly awaitingElements: (() => void)[] = [];
  /** For `rereads.ts`. */
  readonly testedKeys = new Map<Fn, ReadonlySet<string | undefined>>();

  private readonly variables: ((Node | undefined)[] | undefined)[];
  private readonly nodes = new Map<Cell | Fn | Nulls, Node>();
  private readonly innerNodes = new Map<Cell | Fn, Node>();
  private readonly made = new Map<unknown, Map<object, Value>>();

  constructor(
    readonly program: Program,
    limits: Limits,
  ) {
    this.graph = new CallGraph(program.counts, this.footprints);
    this.variables = sparse(program.functions.length);
    this.solver = new Solver(this.values.string, (object) => this.blurring.standInFor(object), limits);
    this.cells = new Cells(program);
    this.escapes = new Escapes(this);
    this.blurring = new Blurring(this);
  }

  /** Runs a rule each time propagation comes to rest, until it returns true. */
  whenAtRest(check: () => boolean): void {
    this.checks.push(check);
    this.solver.changes++;
  }

  whenAllElseRests(work: () => void): void {
    this.lastOfAll.push(work);
    this.solver.changes++;
  }

  variable(fn: Fn, variable: Var): Node {
    const nodes = (this.variables[fn.id] ??= nodesOfLoops(fn));
    return nodes[variable] ?? this.newVariable(fn, variable, nodes);
  }

  private newVariable(fn: Fn, variable: Var, nodes: (Node | undefined)[]): Node {
    const narrowed = narrowingOf(fn, variable);
    const node = (nodes[variable] = (narrowed ? undefined : this.constantOf(fn.defs[variable])) ?? new Node());
    if (narrowed) addNarrowing(this, fn, narrowed, node);
    return node;
  }

  /** All variables with one constant value share a set. */
  private constantOf(def: Fn['defs'][number]): Node | undefined {
    const { values } = this;
    if (def?.op === 'test') return this.only(values.boolean);
    if (def?.op !== 'const') return undefined;
    const { value } = def;
    if (value === null) return this.onlyNulls(OWN_NULL);
    if (value === undefined) return this.onlyNulls(def.implicit === 'hole' ? HOLE : OWN_UNDEFINED);
    if (typeof value === 'string') return this.only(values.literal(value));
    return this.only(typeof value === 'number' ? values.numberFor(value) : values.boolean);
  }

  variablesOf(fn: Fn): readonly (Node | undefined)[] {
    return this.variables[fn.id] ?? [];
  }

  operand(instr: Instr, index: number): Node {
    const variable = instr.args[index];
    if (variable === undefined) throw new Error(`internal error: ${instr.op} has no operand ${index}`);
    return this.variable(instr.block.fn, variable);
  }

  result(instr: Instr): Node {
    return this.variable(instr.block.fn, instr.dst);
  }

  cell(cell: Cell): Node {
    return cached(this.nodes, cell, () => new Node());
  }

  /** What the functions inside a cell's own may find in it. */
  cellInside(cell: Cell): Node {
    return cell.isExported ? this.cell(cell) : cached(this.innerNodes, cell, () => new Node());
  }

  /** What a function returns, apart from the arguments that it hands back. */
  produced(fn: Fn): Node {
    return cached(this.innerNodes, fn, () => new Node());
  }

  /** What a call of the function gives: for an async function or a generator, the promise or iterator. */
  returned(fn: Fn): Node {
    return cached(this.nodes, fn, () => new Node());
  }

  /** The set of just one value. Nothing may flow into it. */
  only(value: Value): Node {
    return (value.only ??= Node.final(value, 0));
  }

  onlyNulls(nulls: Nulls): Node {
    return cached(this.nodes, nulls, () => Node.final(undefined, nulls));
  }

  nodeOf(value: Value | undefined, nulls: Nulls = 0): Node {
    const node = new Node();
    if (value) this.solver.add(node, value);
    this.solver.addNulls(node, nulls);
    return node;
  }

  /** Adds a foreign value, which may as well be null. */
  addForeign(node: Node, foreign: Value): void {
    this.solver.add(node, foreign);
    this.solver.addNulls(node, this.values.nullsOf(foreign));
  }

  foreign(value: Value): Node {
    return this.nodeOf(value, this.values.nullsOf(value));
  }

  filtered(from: Node, kinds: Kinds): Node {
    const node = new Node();
    this.solver.flow(from, node, kinds);
    return node;
  }

  /** The one value that `maker` has for a `role`. */
  once(maker: object, role: unknown, make: () => Value): Value {
    return cached(
      cached(this.made, role, () => new Map<object, Value>()),
      maker,
      make,
    );
  }

  newObject(name: string, prototype: string | undefined, origin?: Instr, kinds = PLAIN): Value {
    const object = this.values.make('object', kinds, name, origin);
    object.isSingle = origin !== undefined && happensOnce(origin);
    if (prototype) this.solver.add(this.heap.prototypesOf(object), this.values.builtin(prototype));
    return object;
  }

  newCollection(collection: Collection, origin?: Instr): Value {
    const name = `${/^[AI]/.test(collection) ? 'an' : 'a'} ${collection}`;
    return Object.assign(
      this.newObject(name, `${collection}.prototype`, origin, collection === 'Array' ? ARRAY : PLAIN),
      { collection },
    );
  }

  functionValue(fn: Fn): Value {
    return this.once(fn, 'function', () => {
      const value = this.newObject('a function', 'Function.prototype', fn.creations[0], FUNCTION);
      value.fn = fn;
      value.isSingle &&= fn.creations.length === 1;
      if (isConstructible(fn)) this.heap.addAtBirth(value, 'prototype', this.only(this.prototypeValue(fn)));
      return value;
    });
  }

  prototypeValue(fn: Fn): Value {
    return this.once(fn, 'prototype', () => {
      const parent = fn.isDerived ? undefined : 'Object.prototype';
      const prototype = this.newObject(`the prototype of ${fn.name}`, parent, fn.creations[0]);
      prototype.isPrototype = true;
      prototype.isSingle &&= fn.creations.length === 1;
      // Put off, since the function's own value may be in the making.
      this.solver.watch(this.only(prototype), () =>
        this.solver.add(this.heap.field(prototype, 'constructor'), this.functionValue(fn)),
      );
      this.heap.markBorn(prototype, 'constructor');
      return prototype;
    });
  }

  /** All objects that one constructor makes. Telling `new` sites apart would gain little, as they share its code. */
  instanceValue(fn: Fn): Value {
    return this.once(fn, 'instance', () => {
      const instance = this.newObject(
        `an instance of ${fn.name}`,
        undefined,
        undefined,
        mayExtendArray(fn) ? OBJECT : PLAIN,
      );
      instance.constructedBy = fn;
      this.solver.flow(this.heap.read(this.functionValue(fn), 'prototype'), this.heap.prototypesOf(instance));
      return instance;
    });
  }
}

export function isConstructible(fn: Fn): boolean {
  return fn.kind === 'constructor' || (fn.kind === 'function' && !fn.isAsync && !fn.isGenerator);
}
