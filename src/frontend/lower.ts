import { append } from '../ir/collections.ts';
import { finishModule } from '../ir/finish.ts';
import { TooLarge } from '../ir/limits.ts';
import type { Module, Span } from '../ir/program.ts';
import type { SourceFile } from '../project/project.ts';
import { withinScope } from './blocks.ts';
import type { Builder, Unit } from './builder.ts';
import { markDirectives } from './directives.ts';
import { findScopes } from './find-scopes.ts';
import { beginFunction } from './functions.ts';
import { runImports } from './modules.ts';
import { withFrameworkSyntax } from './components/modules.ts';
import { parse, type Syntax, type SyntaxProblem } from './parse.ts';
import { lowerStatement } from './statements.ts';
import { Unsupported } from './syntax.ts';
import { initialiseVariable, scopeOf } from './variables.ts';

/** Picks the expressions, without their casts and parentheses, that get a site although nothing dereferences them. */
export type ProbeChoice = (file: SourceFile, syntax: Syntax) => readonly Span[];

/** The IR of one file, which depends on no other file; or why there is none. */
export function lowerFile(file: SourceFile, chooseProbes?: ProbeChoice): Module | SyntaxProblem {
  try {
    const syntax = parse(file);
    if (!('program' in syntax)) return syntax;
    const probed = chooseProbes?.(file, syntax) ?? [];
    return lowerModule(file, withFrameworkSyntax(file, syntax), probed);
  } catch (error) {
    if (error instanceof Unsupported || error instanceof TooLarge) return { message: error.message, pos: error.pos };
    if (error instanceof RangeError) return { message: 'the code is nested too deeply', pos: 0 };
    throw error;
  }
}

function lowerModule(
  { path, text, typeImports = 'removed' }: SourceFile,
  syntax: Syntax,
  probed: readonly Span[],
): Module {
  const { program, format, typed } = syntax;
  const module: Module = {
    path,
    text,
    format,
    typed,
    functions: [],
    sites: [],
    marks: new Map(),
    cells: [],
    exports: new Map(),
    starExports: [],
  };
  const scopes = findScopes(syntax, text);
  const probes = new Map<number, number[]>();
  for (const { start, end } of probed) append(probes, start, end);
  const names: Unit['names'] = Object.create(null);
  const unit: Unit = { module, scopes, names, functions: new Map(), sites: new Map(), entries: new Map(), probes };
  const b = beginFunction(unit, undefined, program, { kind: 'module', name: 'the top level', params: [] });
  provideWrapper(b);
  withinScope(b, scopeOf(scopes.bodies, program), program.body, () => {
    runImports(b, program.body, typeImports);
    for (const statement of program.body) lowerStatement(b, statement);
  });
  b.return(b.constant(undefined, text.length), text.length);
  markDirectives(module, syntax.comments);
  finishModule(module, unit.entries);
  return module;
}

/** What Node passes to a CommonJS file. A bundler may give an ES module any `this`. */
function provideWrapper(b: Builder): void {
  if (b.unit.module.format === 'module') return initialiseVariable(b, 'this', b.opaque('outside', 0), 0);
  const exports = b.emit({ op: 'ambient', name: 'exports' }, [], 0);
  initialiseVariable(b, 'module', b.emit({ op: 'ambient', name: 'module' }, [], 0), 0);
  initialiseVariable(b, 'exports', exports, 0);
  return initialiseVariable(b, 'this', exports, 0);
}
