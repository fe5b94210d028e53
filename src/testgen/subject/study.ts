/** Makes the subject of a generator out of an analysed project. */
import type { Facts } from '../../facts/facts.ts';
import { parse, type Syntax } from '../../frontend/parse.ts';
import { Compiler, CompilerUnavailable } from '../../frontend/types/compiler.ts';
import { rewriteFile } from '../../instrument/rewrite/rewrite-file.ts';
import type { Rewriter } from '../../instrument/rewrite/rewriter.ts';
import { Tree } from '../../instrument/rewrite/tree.ts';
import type { Module } from '../../ir/program.ts';
import { isComponent } from '../../project/file-kinds.ts';
import type { Codebase } from '../../project/load.ts';
import { slashed } from '../../project/paths.ts';
import type { SourceFile } from '../../project/project.ts';
import { importsIn } from '../../project/specifiers.ts';
import { UsageError } from '../../project/usage-error.ts';
import { RUNTIME_KEY } from '../executor/protocol.ts';
import { awaitsAtTop, compile, makeRoom, needsCompiler } from './compile.ts';
import { addDeclaredTypes, fieldsIn } from './declared-shapes.ts';
import { entriesOf } from './entries.ts';
import { Blocks, placeProbes } from './probes.ts';
import { type MutabilityOf, Routines } from './routines.ts';
import type { Shape } from './shape.ts';
import type { File, Routine, Subject } from './subject.ts';

/** Further probes, of the command that asks. */
export interface Extra {
  readonly place: (rewriter: Rewriter, module: Module, blocks: Blocks) => void;
  /** What a file passes to the runtime that is the executor's companion. */
  readonly argsOf?: (module: Module) => readonly number[];
}

export function study(codebase: Codebase, facts: Facts, mutabilityOf: MutabilityOf, extra?: Extra): Subject {
  const compiler = new Compiler({ cwd: codebase.survey.cwd });
  try {
    return new Study(codebase, facts, new Routines(facts, mutabilityOf), compiler, extra).subject();
  } catch (error) {
    if (error instanceof CompilerUnavailable) throw new UsageError(`the sources cannot be run, since ${error.message}`);
    throw error;
  } finally {
    compiler.close();
  }
}

class Study {
  private readonly blocks = new Blocks();
  private readonly declared = new Map<string, Shape>();
  /** Whether each is hidden wherever it is declared. */
  private readonly fields = new Map<string, boolean>();
  private readonly files: File[] = [];
  private readonly warnings: string[] = [];

  constructor(
    private readonly codebase: Codebase,
    private readonly facts: Facts,
    private readonly routines: Routines,
    private readonly compiler: Compiler,
    private readonly extra: Extra | undefined,
  ) {}

  subject(): Subject {
    const { modules } = this.facts.program;
    const sources = new Map(this.codebase.project.files.map((file) => [file.path, file]));
    const functions = modules.flatMap((module) => this.add(module, sources.get(module.path) as SourceFile));
    const { files, declared, warnings } = this;
    return {
      files,
      entries: entriesOf(this.codebase, modules, files),
      functions,
      blockOwners: this.blocks.owners,
      declared,
      hiddenFields: new Set([...this.fields].flatMap(([name, isHidden]) => (isHidden ? [name] : []))),
      warnings,
    };
  }

  private add(module: Module, source: SourceFile): Routine[] {
    const syntax = isComponent(module.path) ? undefined : parse(source);
    if (!syntax || !('program' in syntax)) return this.routines.of(module, false);
    addDeclaredTypes(syntax, this.declared);
    for (const [name, isHidden] of syntax.typed ? fieldsIn(syntax.program) : [])
      this.fields.set(name, isHidden && this.fields.get(name) !== false);
    this.files.push(this.fileOf(module, source, syntax));
    return this.routines.of(module, source.reported, { syntax, tree: new Tree(syntax.program) });
  }

  private fileOf(module: Module, { path, text, format }: SourceFile, { program }: Syntax): File {
    const numbers = new Map(module.functions.slice(1).map(({ pos, id }) => [pos, id]));
    const probed = this.rewritten(module, this.extra?.argsOf?.(module) ?? [], (rewriter) => {
      placeProbes(rewriter, numbers, this.blocks);
      this.extra?.place(rewriter, module, this.blocks);
    });
    const plain = module.format === 'module' ? this.rewritten(module, [], () => undefined) : text;
    const emit = this.codebase.survey.tsconfigs.governing(path)?.emit;
    const isCompiled = needsCompiler(module, program);
    const compiled = (code: string): string => (isCompiled ? compile(this.compiler, code, module, emit) : code);
    return {
      path,
      text,
      probed: compiled(probed),
      plain: compiled(plain),
      imports: this.importsOf(module),
      isModule: module.format === 'module' && (format === 'module' || !module.typed),
      awaits: module.format === 'module' && awaitsAtTop(program),
    };
  }

  private rewritten(module: Module, args: readonly number[], edit: (rewriter: Rewriter) => void): string {
    const source = { path: module.path, text: module.text, number: this.files.length };
    const result = rewriteFile(
      source,
      { runtimeFile: RUNTIME_KEY, isStarted: true, args, mayBeChecked: false },
      (rewriter) => {
        makeRoom(rewriter, module);
        edit(rewriter);
      },
    );
    if (typeof result === 'string') return result;
    this.warnings.push(`${slashed(this.codebase.survey.cwd, module.path)} runs without probes: ${result.problem}`);
    return module.text;
  }

  private importsOf({ path, text, format }: Module): File['imports'] {
    const style = format === 'module' ? 'import' : 'require';
    const found = importsIn(text).specifiers.map((specifier) => {
      const resolution = this.codebase.project.resolve(specifier, path, style);
      return [specifier, resolution.kind === 'source' ? resolution.path : undefined] as const;
    });
    return new Map(found);
  }
}
