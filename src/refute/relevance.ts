/** Which tests bear on a disjunct. This stands in for the paper's rule that a test must alias the root (section 4.2). */
import { cached } from '../ir/collections.ts';
import type { Instr, Phi, Var } from '../ir/instructions.ts';
import { baseOf, type Cell, defOf, type Fn } from '../ir/program.ts';
import type { Context } from './context.ts';
import type { Disjunct } from './formula.ts';
import type { Term } from './terms.ts';

/** A variable, a property's key or a cell: what two expressions must share to be about one value. */
type Subject = Var | string | Cell;

const COMPUTED = '[]';
const DEEPEST = 4;
/** Of the operands of a phi. */
const WIDEST = 500;

const subjectsByVariable = new WeakMap<Fn, Map<Var, ReadonlySet<Subject>>>();

/** Whether a test of a variable may say something about the root or, in a wide search, about any term. */
export function bearsOn(cx: Context, d: Disjunct, fn: Fn, tested: Var): boolean {
  let byVariable = subjectsByVariable.get(fn);
  if (!byVariable) subjectsByVariable.set(fn, (byVariable = new Map()));
  const subjects = cached(byVariable, baseOf(fn, tested), () => collect(fn, tested, new Set(), DEEPEST));
  return concerns(cx, d, (term) => {
    const subject = subjectOfTerm(term);
    return (term.tag === 'variable' && subjects.has(term.variable)) || (subject !== undefined && subjects.has(subject));
  });
}

/** Whether a variable may hold the very value that one of the terms stands for. */
export function mayBeOneOf(cx: Context, d: Disjunct, fn: Fn, variable: Var): boolean {
  const base = baseOf(fn, variable);
  const origin = subjectOfDef(fn.defs[base]);
  return concerns(
    cx,
    d,
    (term) =>
      (term.tag === 'variable' && term.variable === base) || (origin !== undefined && subjectOfTerm(term) === origin),
  );
}

function concerns({ mode }: Context, { root, predicates }: Disjunct, isAbout: (term: Term) => boolean): boolean {
  if (root && isAbout(root.term)) return true;
  if (mode === 'narrow' && root) return false;
  for (const { terms } of predicates) for (const term of terms) if (isAbout(term)) return true;
  return false;
}

function subjectOfTerm(term: Term): Subject | undefined {
  if (term.tag === 'cell') return term.cell;
  if (term.tag === 'path') return subjectOfKey(term.key);
  return term.tag === 'variable' ? subjectOfDef(term.fn.defs[term.variable]) : undefined;
}

function subjectOfDef(def: Instr | Phi | undefined): Subject | undefined {
  if (def?.op === 'read') return def.cell;
  return def?.op === 'load' ? subjectOfKey(def.key) : undefined;
}

function subjectOfKey(key: string | Term | undefined): string {
  if (typeof key !== 'string') return COMPUTED;
  const first = key.charAt(0);
  return first === '\0' || (first >= '0' && first <= '9') ? COMPUTED : key;
}

function collect(fn: Fn, variable: Var, found: Set<Subject>, depth: number): Set<Subject> {
  const def = defOf(fn, variable);
  found.add(baseOf(fn, variable));
  const origin = subjectOfDef(def);
  if (origin !== undefined) found.add(origin);
  if (!def || depth === 0) return found;
  // What a value was read from is tested by the read itself, unless `?.` stands between.
  if (def.op === 'load' && def.site && depth === DEEPEST) return found;
  for (const arg of def.op === 'call' ? def.args.slice(1) : def.args.slice(0, WIDEST))
    collect(fn, arg, found, depth - 1);
  return found;
}
