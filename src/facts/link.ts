/** Joins the modules of a project: resolves imports, and turns each imported binding into a read of its cell. */
import type { Instr, InstrOf } from '../ir/instructions.ts';
import { rewrite } from '../ir/layout.ts';
import { type Counts, numberProgram } from '../ir/numbering.ts';
import { type Cell, type Fn, instrsOf, type Module } from '../ir/program.ts';
import type { DeclaredLifecycle, ImportStyle, Project } from '../project/project.ts';

/** What an import gives. `name` is `*` for a module as a whole. */
export type Imported =
  | { readonly kind: 'cell'; readonly cell: Cell }
  | { readonly kind: 'module'; readonly module: Module; readonly name: string }
  | { readonly kind: 'builtin'; readonly owner: string; readonly name: string }
  | { readonly kind: 'dependency'; readonly name: string }
  | { readonly kind: 'unread'; readonly name: string };

export interface Program {
  readonly modules: readonly Module[];
  /** By `Fn.id`. */
  readonly functions: readonly Fn[];
  readonly counts: Counts;
  readonly imports: ReadonlyMap<Instr, Imported>;
  /** The modules whose exports code that we cannot read may use. */
  readonly publicModules: ReadonlySet<Module>;
  readonly lifecycles: readonly DeclaredLifecycle[];
  readonly shortLived: Project['shortLived'];
  /** Everything that an ES module exports, and whether it may export more that cannot be listed. */
  exportsOf(module: Module): { names: Map<string, Imported>; isOpen: boolean };
}

/** `alsoPublic` has the paths that unreadable files import. */
export function link(project: Project, modules: readonly Module[], alsoPublic: readonly string[]): Program {
  const linker = new Linker(project, modules);
  const functions = modules.flatMap((module) => module.functions);
  const counts = numberProgram(modules);
  for (const fn of functions) {
    for (const instr of instrsOf(fn)) if (instr.op === 'import') linker.linkImport(instr);
  }
  const entries = new Set([...project.entries, ...alsoPublic]);
  for (const module of modules) {
    if (entries.has(module.path) || !linker.imported.has(module)) linker.publicModules.add(module);
    linker.exportsOf(module);
  }
  const { imports, publicModules } = linker;
  return {
    modules,
    functions,
    counts,
    imports,
    publicModules,
    lifecycles: project.lifecycles,
    shortLived: project.shortLived,
    exportsOf: (module) => linker.exportsOf(module),
  };
}

class Linker {
  readonly imports = new Map<Instr, Imported>();
  readonly imported = new Set<Module>();
  readonly publicModules = new Set<Module>();
  private readonly byPath: ReadonlyMap<string, Module>;
  private readonly resolved = new Map<string, Imported>();
  private readonly listed = new Map<Module, ReturnType<Program['exportsOf']>>();

  constructor(
    private readonly project: Project,
    modules: readonly Module[],
  ) {
    this.byPath = new Map(modules.map((module) => [module.path, module]));
  }

  linkImport(instr: InstrOf<'import'>): void {
    const from = instr.block.fn.module;
    const whole = this.resolve(from, instr.specifier, instr.style === 'require' ? 'require' : 'import');
    const target = instr.style === 'binding' ? this.member(whole, instr.name, new Set()) : whole;
    if (target.kind === 'cell')
      rewrite(instr, { op: 'read', cell: target.cell, via: whole.kind === 'module' ? whole.module : undefined });
    else this.imports.set(instr, target);
  }

  exportsOf(module: Module): ReturnType<Program['exportsOf']> {
    const known = this.listed.get(module);
    if (known) return known;
    const { sources, foreign } = this.starClosure(module);
    const whole: Imported = { kind: 'module', module, name: '*' };
    const names = new Map<string, Imported>();
    for (const source of sources) {
      for (const name of source.exports.keys()) {
        if (source === module || name !== 'default') names.set(name, this.member(whole, name, new Set()));
      }
    }
    // Which names come through `export *` from CommonJS is known only at run time.
    for (const target of foreign) if (target.kind === 'module') this.publicModules.add(target.module);
    const listing = { names, isOpen: foreign.length > 0 };
    this.listed.set(module, listing);
    return listing;
  }

  private resolve(from: Module, specifier: string, style: ImportStyle): Imported {
    const id = `${from.path}\0${specifier}\0${style}`;
    let target = this.resolved.get(id);
    if (!target) {
      target = specifier === '' ? { kind: 'unread', name: '*' } : this.resolveAfresh(from, specifier, style);
      this.resolved.set(id, target);
    }
    return target;
  }

  private resolveAfresh(from: Module, specifier: string, style: ImportStyle): Imported {
    const resolution = this.project.resolve(specifier, from.path, style);
    if (resolution.kind === 'builtin') return { kind: 'builtin', owner: `node:${resolution.name}`, name: '*' };
    if (resolution.kind !== 'source') return { kind: resolution.kind, name: '*' };
    const module = this.byPath.get(resolution.path);
    if (!module) return { kind: 'unread', name: '*' };
    // With a query, it is a second instance of the module.
    if (specifier.includes('?')) {
      this.publicModules.add(module);
      return { kind: 'unread', name: '*' };
    }
    if (module !== from) this.imported.add(module);
    return { kind: 'module', module, name: '*' };
  }

  private member(whole: Imported, name: string, seen: Set<string>): Imported {
    if (whole.kind === 'cell' || name === '*') return whole;
    if (whole.kind !== 'module' || whole.module.format === 'commonjs') return { ...whole, name };
    const id = `${whole.module.path}\0${name}`;
    if (seen.has(id)) return { kind: 'unread', name };
    seen.add(id);
    const { sources, foreign } =
      name === 'default' ? { sources: [whole.module], foreign: [] } : this.starClosure(whole.module);
    // A name that two `export *` give is left out; unless both give the same, which is as rare.
    const givers = sources.filter(({ exports }) => exports.has(name));
    if (givers.length > 1 && givers[0] !== whole.module && !this.areNested(givers)) return { kind: 'unread', name };
    for (const source of givers) {
      const entry = source.exports.get(name);
      if (!entry) continue;
      if ('cell' in entry) return { kind: 'cell', cell: entry.cell };
      return this.member(this.resolve(source, entry.specifier, 'import'), entry.name, seen);
    }
    const [only, other] = foreign;
    return only && !other ? this.member(only, name, seen) : { kind: 'unread', name };
  }

  /** Whether the first module's own export hides those of the others. */
  private areNested([first, ...others]: readonly Module[]): boolean {
    const hidden = first ? this.starClosure(first).sources : [];
    return others.every((other) => hidden.includes(other));
  }

  /** The ES modules that `export *` leads to, the nearest first, and the other things that it leads to. */
  private starClosure(module: Module): { sources: Module[]; foreign: Imported[] } {
    const sources = new Set([module]);
    const foreign: Imported[] = [];
    for (const source of sources) {
      for (const specifier of source.starExports) {
        const target = this.resolve(source, specifier, 'import');
        if (target.kind === 'module' && target.module.format === 'module') sources.add(target.module);
        else foreign.push(target);
      }
    }
    return { sources: [...sources], foreign };
  }
}
