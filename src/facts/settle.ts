/**
 * Drives the points-to analysis to its end. Some rules speak of what does *not* happen: no store gives this property,
 * no call reaches this function, no leak precedes this assignment. They run when propagation has come to rest, only ever
 * add, and run again for as long as anything changes.
 */
import { append } from '../ir/collections.ts';
import { hasKey } from '../ir/instructions.ts';
import type { Cell, Fn } from '../ir/program.ts';
import { addConstraints } from './constraints.ts';
import { addImplicitEdges, publishHooks } from './implicit.ts';
import type { Program } from './link.ts';
import type { LoadOrder } from './load-order.ts';
import { firstExports, moduleObject } from './modules.ts';
import { LIBRARY_UNDEFINED, OWN_UNDEFINED, UNSET } from './nulls.ts';
import { Presence } from './presence.ts';
import { publishDetachedMethods } from './receivers.ts';
import { Snapshot } from './snapshot.ts';
import { type Limits, TooCostly } from './solver.ts';
import type { View } from './spans.ts';
import { alwaysHappens } from './structure.ts';
import { World } from './world.ts';

/** A program so reflective that it takes more edges than this is analysed again, with fewer objects told apart. */
const EDGES_PER_VARIABLE = 4;
const FEWEST_EDGES = 300_000;
/** In a large program, crowded sets show sooner that the edges will not do. */
const GROWTH_PER_VARIABLE = 9;
/** The rooms that are tried before the last. A large program gets fewer tries, since each wastes more. */
const ROOMS = { small: [64, 8], large: [64] };

export interface Settled {
  readonly w: World;
  /** The cells that some instruction may read before their first write. */
  readonly unsetCells: ReadonlySet<Cell>;
  /** Those of them that an import cycle may read before their module has begun to run. */
  readonly earlyCells: ReadonlySet<Cell>;
  readonly loadOrder: LoadOrder;
}

/** `onRound` is called every so often, as a sign of life. */
export function settle(program: Program, onRound: () => void): Settled {
  const variables = program.functions.reduce((sum, { defs }) => sum + defs.length, 0);
  const edges = Math.max(FEWEST_EDGES, EDGES_PER_VARIABLE * variables);
  const isLarge = edges > FEWEST_EDGES;
  const growth = isLarge ? GROWTH_PER_VARIABLE * variables : Infinity;
  for (const room of isLarge ? ROOMS.large : ROOMS.small) {
    try {
      return settleWithin(program, { room, edges, growth }, onRound);
    } catch (error) {
      if (!(error instanceof TooCostly)) throw error;
    }
  }
  return settleWithin(program, { room: 2, edges: Infinity, growth: Infinity }, onRound);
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
  const implicitEdges = unlessOnlyNulls(w, addImplicitEdges);
  const detachedMethods = unlessOnlyNulls(w, publishDetachedMethods);
  const callers = (): void => repeat(rest, implicitEdges, detachedMethods, () => publishUncalled(w, judged));
  onRound();
  w.solver.solve();
  let view = new Snapshot(w);
  repeat(
    rest,
    unlessOnlyNulls(w, publishHooks),
    callers,
    () => w.blurring.traceOverwrites(),
    rest,
    () => addAbsences(w, unsetCells, (view = view.refreshed())),
    () => testProvisos(w, (view = view.refreshed())),
  );
  w.solver.retire();
  w.checks = [];
  w.provisos = [];
  const isEarly = ({ owner }: Cell): boolean => owner.kind === 'module' && view.order.mayRunUnloaded(owner.module);
  return { w, unsetCells, earlyCells: new Set([...unsetCells].filter(isEarly)), loadOrder: view.order };
}

/** For a rule that does not ask about nulls. Late rounds add little else. */
function unlessOnlyNulls(w: World, rule: (w: World) => void): () => void {
  let seen = -1;
  return () => {
    if (seen === w.solver.growth) return;
    seen = w.solver.growth;
    rule(w);
  };
}

function runChecks(w: World): void {
  const { checks } = w;
  w.checks = [];
  for (const check of checks) if (!check()) w.checks.push(check);
}

function testProvisos(w: World, view: View): void {
  const failed = new Set(w.provisos.filter((proviso) => !proviso.holds(view)));
  w.provisos = w.provisos.filter((proviso) => !failed.has(proviso));
  for (const proviso of failed) proviso.withdraw();
}

/** A function with no known caller is judged as if outside code called it. */
function publishUncalled(w: World, judged: Set<Fn>): void {
  const { graph, program } = w;
  const live = new Set(
    program.functions.filter((fn) => fn.kind === 'module' || graph.entries.has(fn) || judged.has(fn)),
  );
  const callees = new Map<Fn, Fn[]>();
  for (const callee of program.functions)
    if (!live.has(callee)) for (const { instr } of graph.edgesInto(callee)) append(callees, instr.block.fn, callee);
  for (const fn of live) for (const callee of callees.get(fn) ?? []) live.add(callee);
  const dead = program.functions.filter((fn) => !live.has(fn) && fn.parent && live.has(fn.parent));
  const uncalled = dead.filter((fn) => graph.edgesInto(fn).every(({ instr }) => instr.block.fn === fn));
  for (const fn of uncalled.length > 0 ? uncalled : dead) {
    judged.add(fn);
    w.solver.changes++;
    w.escapes.escape(w.only(w.functionValue(fn)));
  }
}

function addAbsences(w: World, unsetCells: Set<Cell>, view: Snapshot): void {
  const { solver, cells } = w;
  const { order } = view;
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
  const presence = new Presence(w, order, cells, view);
  presence.markUndefinedProperties();
  for (const { get, result } of w.slotReads) if (!presence.findsSlot(get)) solver.addNulls(result, LIBRARY_UNDEFINED);
  w.disinheriting.update();
  for (const read of w.reads) {
    if (w.disinheriting.concerns(read) && !presence.outlastsDisinheriting(read)) w.disinheriting.tell(read);
    const absence = presence.absence(read);
    if (absence === 0) continue;
    solver.addNulls(read.result, absence);
    // A blurred value may be this object too, whose property is set only some of the time.
    const isLate = absence === UNSET && read.object.isEscaped && w.heap.fieldsOf(read.object).get(read.key)?.valueKinds;
    if (isLate) solver.addNulls(w.blurring.named(read.key), UNSET);
  }
}

/** Code that runs before `module.exports = …` sees the object that was there at first. */
function addEarlyExports(w: World, order: LoadOrder): void {
  const modules = new Map([...w.replacedExports.keys()].map((module) => [moduleObject(w, module), module]));
  const reads = modules.size > 0 ? w.reads.filter(({ object }) => object.isLive) : [];
  const direct = reads.flatMap(({ instr, object, result }) => {
    const module = modules.get(object);
    return module && hasKey(instr) && (instr.key ?? 'exports') === 'exports' ? [{ instr, module, into: result }] : [];
  });
  for (const { instr, module, into } of [...w.exportReads, ...direct]) {
    const replacing = w.replacedExports.get(module);
    if (replacing && !order.isBefore(replacing, instr)) w.solver.add(into, firstExports(w, module));
  }
}
