/** Whether a write by code that runs once has certainly happened by the time another function reads. */
import { append, at, cached } from '../ir/collections.ts';
import { componentsOf } from '../ir/components.ts';
import { type Point, precedes } from '../ir/dominators.ts';
import type { Instr } from '../ir/instructions.ts';
import { type Fn, instrsOf, type Module } from '../ir/program.ts';
import type { Edge } from './graph.ts';
import { Reach } from './reach.ts';
import { flatMap } from './sparse.ts';
import { type Reached, Starts } from './starts.ts';
import { alwaysHappens, runsOnce, usesOf } from './structure.ts';
import { Timeline } from './timeline.ts';
import type { Value } from './value.ts';
import type { World } from './world.ts';

export class LoadOrder {
  readonly starts: Starts;
  private reach: Reach | undefined;
  private belowCycles: Set<Module> | undefined;
  private readonly timelines = new Map<Fn, Timeline>();
  /** For each module, the modules that it imports and is imported by, directly or not; itself included. */
  private readonly cycles = new Map<Module, readonly Module[]>();
  private readonly runOnLoad = new Map<Module, Reached>();
  private readonly loaded = new Map<Module, Set<Module>>();
  private readonly started = new Map<Module, Reached>();
  private readonly closures = new Map<Module, Set<Module>>();
  private readonly sharers = new Map<Module, Fn[]>();
  private readonly outrunning = new Map<Fn, Module[]>();

  constructor(private readonly w: World) {
    const { modules, imports } = w.program;
    this.starts = new Starts(w);
    const ids = new Map(modules.map((module, id) => [module, id]));
    const imported = new Map<Module, number[]>();
    for (const [{ block }, target] of imports) {
      if (target.kind === 'module') append(imported, block.fn.module, ids.get(target.module) ?? 0);
    }
    for (const { block } of w.graph.loadsAnything) imported.set(block.fn.module, [...ids.values()]);
    for (const component of componentsOf(modules.length, (id) => imported.get(at(modules, id)) ?? [])) {
      const members = component.map((id) => at(modules, id));
      for (const member of members) this.cycles.set(member, members);
    }
  }

  isBefore(write: Point, read: Point): boolean {
    const [writer, reader] = [write.block.fn, read.block.fn];
    if (writer === reader) return precedes(write, read);
    if (!runsOnce(writer)) return false;
    return cached(this.timelines, writer, () => new Timeline(this, writer)).startsAfter(reader, write);
  }

  /** Whether a write by the top level of any module comes first. Another module has to load that one before it reads. */
  isLoadedBefore(write: Instr, read: Point): boolean {
    const [writer, home] = [write.block.fn, read.block.fn.module];
    if (this.mayRunUnloaded(home)) return false;
    if (writer.module === home) return this.isBefore(write, read);
    if (writer.kind !== 'module' || !alwaysHappens(write) || this.areInCycle(writer.module, home)) return false;
    // The writer may be half way through, if it can load the reader's module by a callback.
    if (this.startedWith(writer.module).has(at(home.functions, 0))) return false;
    return this.certainImportsOf(home).some(
      ({ instr, module }) =>
        !this.areInCycle(module, home) && this.loadedWith(module).has(writer.module) && this.isBefore(instr, read),
    );
  }

  /** The functions of an ES module exist before it runs, and a cycle of its importers may call them through a re-export. */
  mayRunUnloaded(module: Module): boolean {
    if (this.belowCycles) return this.belowCycles.has(module);
    const isInCycle = (importer: Module): boolean =>
      this.staticImportsOf(importer).some((target) => this.areInCycle(importer, target));
    const below = (this.belowCycles = new Set(this.w.program.modules.filter(isInCycle)));
    for (const importer of below) for (const target of this.staticImportsOf(importer)) below.add(target);
    return below.has(module);
  }

  /** What a module's own statements may start, with the modules that those load. */
  private startedWith(module: Module): Reached {
    return cached(this.started, module, () => {
      const calls = [...instrsOf(at(module.functions, 0))].filter(({ op }) => op === 'call');
      const callees = calls.flatMap((call) => this.w.graph.edgesFrom(call).map(({ callee }) => callee.id));
      return this.starts.follow(callees, this.starts.nothing(), 0, () => true);
    });
  }

  private certainImportsOf(importer: Module): { instr: Instr; module: Module }[] {
    return flatMap(instrsOf(at(importer.functions, 0)), (instr) => {
      const isAtOnce =
        instr.op === 'import' && (instr.style === 'require' || (instr.style === 'run' && !importer.typed));
      const target = isAtOnce ? this.w.program.imports.get(instr) : undefined;
      return target?.kind === 'module' && alwaysHappens(instr) ? [{ instr, module: target.module }] : [];
    });
  }

  private loadedWith(first: Module): Set<Module> {
    return cached(this.closures, first, () => {
      const loaded = new Set([first]);
      for (const importer of loaded) for (const { module } of this.certainImportsOf(importer)) loaded.add(module);
      return loaded;
    });
  }

  /** The `new Promise(…)` whose executor makes a write before it does anything that could throw. */
  promiseThatMakes({ block, index }: Instr): Instr | undefined {
    const { fn } = block;
    const [creation, copy] = fn.creations;
    const isSafe = (instr: Instr): boolean =>
      instr.op === 'declare' || (instr.op === 'write' && this.w.cells.isInitialised(instr));
    const isFirst = block.id === 0 && block.instrs.slice(0, index + 1).every(isSafe);
    if (!creation || copy || !isFirst || fn.isGenerator || fn.kind === 'constructor') return undefined;
    const call = usesOf(creation.block.fn, creation.dst)[0]?.instr;
    if (call?.op !== 'call' || call.kind !== 'new' || call.args[2] !== creation.dst) return undefined;
    const callees = this.w.operand(call, 0).values;
    return callees.length === 1 && callees[0] === this.w.values.builtin('Promise') ? call : undefined;
  }

  areInCycle(a: Module, b: Module): boolean {
    return this.cycles.get(a) === this.cycles.get(b);
  }

  /**
   * Whether a function may run before a module that it imports from has. That takes a cycle: another member calls
   * it, or it imports through `via`, a member that is itself half way through its imports.
   */
  mayOutrun(reader: Fn, home: Module, via: Module | undefined): boolean {
    const members = this.cycles.get(reader.module) ?? [];
    if (members.length === 1) return false;
    const callers = cached(this.outrunning, reader, () =>
      members.filter((member) => this.runsOnLoad(member).has(reader)),
    );
    const isIndirect = via !== undefined && this.areInCycle(via, reader.module);
    return callers.some((member) => (isIndirect || member !== reader.module) && !this.loadedFirst(member).has(home));
  }

  /** Whether an instruction loads a module that does not import the importer. */
  importsStranger(instr: Instr): boolean {
    return this.w.program.imports.get(instr)?.kind === 'module' && !this.importsCycle(instr);
  }

  importsCycle(instr: Instr): boolean {
    const target = this.w.program.imports.get(instr);
    return target?.kind === 'module' && this.areInCycle(target.module, instr.block.fn.module);
  }

  /** Whether an instruction may put an object of its own module into another module's keeping. */
  shares(instr: Instr): boolean {
    if (instr.op !== 'call' && instr.op !== 'store') return false;
    const { fn } = instr.block;
    const homeOf = (value: Value): Module | undefined => (value.origin?.block.fn ?? value.constructedBy)?.module;
    const isOwn = (value: Value): boolean => homeOf(value) === fn.module;
    const isOthers = (value: Value): boolean => value.sort === 'object' && !isOwn(value);
    const operands = instr.args.map((arg) => this.w.variable(fn, arg).values);
    if (!operands.some((values) => values.some(isOwn))) return false;
    if (instr.op === 'store') return at(operands, 0).some((value) => isOthers(value) || value.sort === 'builtin');
    const { graph } = this.w;
    const [receivers = [], targets = []] = operands.slice(1);
    return (
      graph.edgesFrom(instr).some(({ callee }) => callee.module !== fn.module) ||
      graph
        .builtinsAt(instr)
        .some(({ model }) => (model.adds ? receivers : model.intrinsic ? targets : []).some(isOthers))
    );
  }

  sharersIn(module: Module): readonly Fn[] {
    return cached(this.sharers, module, () =>
      module.functions.slice(1).filter((fn) => [...instrsOf(fn)].some((instr) => this.shares(instr))),
    );
  }

  /** The edge of a call that does nothing but run one function of the project. */
  soleEdgeFrom(instr: Instr): Edge | undefined {
    const { graph } = this.w;
    const [edge, other] = graph.edgesFrom(instr);
    const isPlain =
      !other && !graph.isRoundabout.has(instr) && !graph.handsOut.has(instr) && !graph.builtins.has(instr);
    return isPlain ? edge : undefined;
  }

  runsOutside(instr: Instr): boolean {
    return (this.reach ??= new Reach(this.w, false)).runsOutside(instr);
  }

  /** Whether the project goes on after code that runs once has thrown. */
  isFailureCaught(fn: Fn): boolean {
    return this.w.graph.edgesInto(fn).some(({ instr: { block, index }, isLater }) => {
      return isLater || (index === 0 && block.preds.some(({ end }) => end.op === 'attempt' && end.to === block));
    });
  }

  /** The modules outside its cycle that are loaded before a member's body runs, whichever member is imported first. */
  private loadedFirst(member: Module): Set<Module> {
    return cached(this.loaded, member, () => {
      const [chain, loaded] = [new Set([member]), new Set<Module>()];
      for (const module of chain) {
        const imports = this.staticImportsOf(module);
        const first = imports.find((target) => this.areInCycle(target, member));
        for (const target of first ? imports.slice(0, imports.indexOf(first)) : imports) loaded.add(target);
        if (first) chain.add(first);
      }
      for (const module of loaded) for (const target of this.staticImportsOf(module)) loaded.add(target);
      return loaded;
    });
  }

  private staticImportsOf(module: Module): Module[] {
    return at(at(module.functions, 0).blocks, 0).instrs.flatMap((instr) => {
      const target = instr.op === 'import' && instr.style === 'run' ? this.w.program.imports.get(instr) : undefined;
      return target?.kind === 'module' ? [target.module] : [];
    });
  }

  /** What a module's own statements may start, leaving out the modules that they load. */
  private runsOnLoad(module: Module): Reached {
    return cached(this.runOnLoad, module, () => {
      const top = at(module.functions, 0);
      return this.starts.follow([top.id], this.starts.nothing(), 0, (loaded) => loaded === top);
    });
  }
}
