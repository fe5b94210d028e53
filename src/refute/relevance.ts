/** Which tests bear on a disjunct. This stands in for the paper's rule that a test must alias the root (section 4.2). */
import { cached } from '../ir/collections.ts';
import type { Instr, Phi, Var } from '../ir/instructions.ts';
import { baseOf, type Cell, defOf, type Fn } from '../ir/program.ts';
import type { Context } from './context.ts';
import { type Disjunct, termsOf } from './formula.ts';
import type { Term } from './terms.ts';

/** A variable, a property's key or a cell: what two expressions must share to be about one value. */
type Subject = Var | string | Cell;

const COMPUTED = '[]';
const DEEPEST = 4;

const subjectsByVariable = new WeakMap<Fn, Map<Var, ReadonlySet<Subject>>>();

/** Whether a test of a variable may say something about the root or, in a wide search, about any term. */
export function bearsOn(cx: Context, d: Disjunct, fn: Fn, tested: Var): boolean {
  let byVariable = subjectsByVariable.get(fn);
  if (!byVariable) subjectsByVariable.set(fn, (byVariable = new Map()));
  const subjects = cached(byVariable, baseOf(fn, tested), () => collect(fn, tested, new Set(), DEEPEST));
  return concerns(cx, d).some((term) => subjectsOfTerm(term).some((subject) => subjects.has(subject)));
}

/** Whether a variable may hold the very value that one of the terms stands for. */
export function mayBeOneOf(cx: Context, d: Disjunct, fn: Fn, variable: Var): boolean {
  const own = [baseOf(fn, variable), subjectOfDef(defOf(fn, variable))];
  return concerns(cx, d).some((term) => subjectsOfTerm(term).some((subject) => own.includes(subject)));
}

function concerns({ mode }: Context, { root, predicates }: Disjunct): readonly Term[] {
  if (mode === 'narrow' && root) return [root.term];
  return [...(root ? [root.term] : []), ...predicates.flatMap(termsOf)];
}

function subjectsOfTerm(term: Term): Subject[] {
  if (term.tag === 'cell') return [term.cell];
  if (term.tag === 'path') return [typeof term.key === 'string' && !/^[\d\0]/.test(term.key) ? term.key : COMPUTED];
  if (term.tag !== 'variable') return [];
  const origin = subjectOfDef(term.fn.defs[term.variable]);
  return origin === undefined ? [term.variable] : [term.variable, origin];
}

function subjectOfDef(def: Instr | Phi | undefined): Subject | undefined {
  if (def?.op === 'read') return def.cell;
  if (def?.op !== 'load') return undefined;
  return def.key !== undefined && !/^[\d\0]/.test(def.key) ? def.key : COMPUTED;
}

function collect(fn: Fn, variable: Var, found: Set<Subject>, depth: number): Set<Subject> {
  const def = defOf(fn, variable);
  found.add(baseOf(fn, variable));
  const origin = subjectOfDef(def);
  if (origin !== undefined) found.add(origin);
  if (!def || depth === 0) return found;
  // What a value was read from is tested by the read itself, unless `?.` stands between.
  if (def.op === 'load' && def.site && depth === DEEPEST) return found;
  for (const arg of def.op === 'call' ? def.args.slice(1) : def.args) collect(fn, arg, found, depth - 1);
  return found;
}
