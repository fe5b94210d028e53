/**
 * Drives the points-to analysis to its end. Some rules speak of what does *not* happen: no store gives this property,
 * no call reaches this function, no leak precedes this assignment. They run when propagation has come to rest, only ever
 * add, and run again for as long as anything changes.
 */
import { append } from '../ir/collections.ts';
import { hasKey, type Var } from '../ir/instructions.ts';
import type { Cell, Fn } from '../ir/program.ts';
import { addConstraints } from './constraints.ts';
import { Effects } from './effects.ts';
import { Extent } from './extent.ts';
import { addImplicitEdges, publishHooks } from './implicit.ts';
import type { Program } from './link.ts';
import { LoadOrder } from './load-order.ts';
import { firstExports, moduleObject } from './modules.ts';
import { LIBRARY_UNDEFINED, OWN_UNDEFINED, UNSET } from './nulls.ts';
import { Presence } from './presence.ts';
import { publishDetachedMethods } from './receivers.ts';
import { type Limits, TooCostly } from './solver.ts';
import type { View } from './spans.ts';
import { alwaysHappens } from './structure.ts';
import { World } from './world.ts';

/** A program so reflective that it takes more edges than this is analysed again, with fewer objects told apart. */
const EDGES_PER_VARIABLE = 4;
const FEWEST_EDGES = 300_000;
const ROOMS = [64, 8];

export interface Settled {
  readonly w: World;
  /** The cells that some instruction may read before their first write. */
  readonly unsetCells: ReadonlySet<Cell>;
}

/** `onRound` is called every so often, as a sign of life. */
export function settle(program: Program, onRound: () => void): Settled {
  const variables = program.functions.reduce((sum, { defs }) => sum + defs.length, 0);
  const edges = Math.max(FEWEST_EDGES, EDGES_PER_VARIABLE * variables);
  for (const room of ROOMS) {
    try {
      return settleWithin(program, { room, edges }, onRound);
    } catch (error) {
      if (!(error instanceof TooCostly)) throw error;
    }
  }
  return settleWithin(program, { room: 2, edges: Infinity }, onRound);
}

function settleWithin(program: Program, limits: Limits, onRound: () => void): Settled {
  const w = new World(program, limits);
  const unsetCells = new Set<Cell>();
  const judged = new Set<Fn>();
  for (const fn of program.functions) addConstraints(w, fn);
  for (const module of program.publicModules) w.escapes.publishModule(module);

  const repeat = (...rules: (() => void)[]): void => {
    for (let before = -1; before < w.solver.changes;) {
      before = w.solver.changes;
      onRound();
      for (const rule of rules) {
        rule();
        w.solver.solve();
      }
    }
  };
  // The cheap rules run to their end after each costly one, and the costliest runs as seldom as possible.
  const rest = (): void =>
    repeat(
      () => repeat(() => runChecks(w)),
      () => w.lastOfAll.splice(0).forEach((work) => work()),
    );
  const callers = (): void =>
    repeat(
      rest,
      () => addImplicitEdges(w),
      () => publishDetachedMethods(w),
      () => publishUncalled(w, judged),
    );
  onRound();
  w.solver.solve();
  repeat(
    rest,
    () => publishHooks(w),
    callers,
    () => w.blurring.traceOverwrites(),
    rest,
    () => addAbsences(w, unsetCells),
    () => testProvisos(w),
  );
  return { w, unsetCells };
}

function runChecks(w: World): void {
  const { checks } = w;
  w.checks = [];
  for (const check of checks) if (!check()) w.checks.push(check);
}

function viewOf(w: World): View {
  let effects: Effects | undefined;
  return {
    graph: w.graph,
    get effects(): Effects {
      return (effects ??= new Effects(w));
    },
    ofVariable(fn: Fn, variable: Var): Extent {
      const { values, nulls } = w.variable(fn, variable);
      return new Extent(w, values, nulls);
    },
  };
}

function testProvisos(w: World): void {
  const view = viewOf(w);
  const failed = new Set(w.provisos.filter((proviso) => !proviso.holds(view)));
  w.provisos = w.provisos.filter((proviso) => !failed.has(proviso));
  for (const proviso of failed) proviso.withdraw();
}

/** A function with no known caller is judged as if outside code called it. */
function publishUncalled(w: World, judged: Set<Fn>): void {
  const { graph, program } = w;
  const callees = new Map<Fn, Fn[]>();
  for (const [callee, edges] of graph.into) for (const { instr } of edges) append(callees, instr.block.fn, callee);
  const live = new Set(
    program.functions.filter((fn) => fn.kind === 'module' || graph.entries.has(fn) || judged.has(fn)),
  );
  for (const fn of live) for (const callee of callees.get(fn) ?? []) live.add(callee);
  const dead = program.functions.filter((fn) => !live.has(fn) && fn.parent && live.has(fn.parent));
  const uncalled = dead.filter((fn) => graph.edgesInto(fn).every(({ instr }) => instr.block.fn === fn));
  for (const fn of uncalled.length > 0 ? uncalled : dead) {
    judged.add(fn);
    w.solver.changes++;
    w.escapes.escape(w.only(w.functionValue(fn)));
  }
}

function addAbsences(w: World, unsetCells: Set<Cell>): void {
  const { solver, cells } = w;
  const order = new LoadOrder(w);
  addEarlyExports(w, order);
  for (const [cell, reads] of cells.reads) {
    for (const read of reads) {
      if (!cells.mayBeUnset(cell, read, order, read.via)) continue;
      unsetCells.add(cell);
      solver.addNulls(w.result(read), cell.temporal ? UNSET : OWN_UNDEFINED);
    }
  }
  for (const [field, cell] of w.namespaceCells) {
    if (!cell.writes.some((write) => write.block.fn === cell.owner && alwaysHappens(write)))
      solver.addNulls(field, OWN_UNDEFINED);
  }
  const presence = new Presence(w, order, cells, viewOf(w));
  presence.markUndefinedProperties();
  for (const { get, result } of w.slotReads) if (!presence.findsSlot(get)) solver.addNulls(result, LIBRARY_UNDEFINED);
  for (const read of w.reads) {
    const absence = presence.absence(read);
    solver.addNulls(read.result, absence);
    // A blurred value may be this object too, whose property is set only some of the time.
    const isLate = absence === UNSET && read.object.isEscaped && w.heap.fieldsOf(read.object).get(read.key)?.valueKinds;
    if (isLate) solver.addNulls(w.blurring.named(read.key), UNSET);
  }
}

/** Code that runs before `module.exports = …` sees the object that was there at first. */
function addEarlyExports(w: World, order: LoadOrder): void {
  const modules = new Map([...w.replacedExports.keys()].map((module) => [moduleObject(w, module), module]));
  const direct = w.reads.flatMap(({ instr, object, result }) => {
    const module = modules.get(object);
    return module && hasKey(instr) && (instr.key ?? 'exports') === 'exports' ? [{ instr, module, into: result }] : [];
  });
  for (const { instr, module, into } of [...w.exportReads, ...direct]) {
    const replacing = w.replacedExports.get(module);
    if (replacing && !order.isBefore(replacing, instr)) w.solver.add(into, firstExports(w, module));
  }
}
