/** The operands of predicates: constants, variables and access paths. Equal terms are one object. */
import type { Extent } from '../facts/extent.ts';
import type { Facts } from '../facts/facts.ts';
import { cached } from '../ir/collections.ts';
import type { Var } from '../ir/instructions.ts';
import type { Constant } from '../ir/kinds.ts';
import { baseOf, type Cell, type Fn } from '../ir/program.ts';

type Form =
  | { readonly tag: 'constant'; readonly value: Constant }
  | { readonly tag: 'variable'; readonly fn: Fn; readonly variable: Var }
  /** The instance of the cell that the current function sees. */
  | { readonly tag: 'cell'; readonly cell: Cell }
  /** What the current function returns; what `new` gives, which is `this` unless it returns an object. */
  | { readonly tag: 'result' | 'constructed' }
  /** Inside a callee: a value of the caller that the callee has no name for. */
  | { readonly tag: 'ghost' }
  | { readonly tag: 'global' }
  | { readonly tag: 'path'; readonly base: Term; readonly key: string | Term };

export type Term = Form & {
  readonly id: number;
  readonly extent: Extent;
  /** The term itself and all terms inside it, the outermost first. */
  readonly parts: readonly Term[];
};

export type Path = Extract<Term, { tag: 'path' }>;

/** Paths without a repeated key are finite in number, but not short; and each step costs more than it is likely to prove. */
const MOST_PARTS = 8;

export class Terms {
  readonly global: Term;
  private count = 0;
  private readonly variables: Term[][] = [];
  private readonly named = new Map<Constant | Cell | Fn, Term>();
  private readonly instances = new Map<Fn, Term>();
  private readonly ghosts = new Map<Extent, Term[]>();
  private readonly paths = new Map<Term, Map<string | Term, Term>>();

  constructor(private readonly facts: Facts) {
    this.global = this.make({ tag: 'global' }, facts.globalObject, []);
  }

  constant(value: Constant): Term {
    return cached(this.named, value, () => this.make({ tag: 'constant', value }, this.facts.ofConstant(value), []));
  }

  variable(fn: Fn, narrowed: Var): Term {
    const variable = baseOf(fn, narrowed);
    const terms = (this.variables[fn.id] ??= []);
    return (terms[variable] ??= this.make({ tag: 'variable', fn, variable }, this.facts.ofVariable(fn, variable), []));
  }

  cell(cell: Cell): Term {
    return cached(this.named, cell, () => this.make({ tag: 'cell', cell }, this.facts.ofCell(cell), []));
  }

  result(fn: Fn): Term {
    return cached(this.named, fn, () => this.make({ tag: 'result' }, this.facts.ofResult(fn), []));
  }

  constructed(fn: Fn): Term {
    return cached(this.instances, fn, () => this.make({ tag: 'constructed' }, this.facts.ofConstructed(fn), []));
  }

  ghost(index: number, extent: Extent): Term {
    return (cached(this.ghosts, extent, (): Term[] => [])[index] ??= this.make({ tag: 'ghost' }, extent, []));
  }

  /** Undefined where the path would repeat a key, as in a walk along a list, or grow too long. */
  path(base: Term, given: string | Term): Term | undefined {
    const key = typeof given !== 'string' && given.tag === 'constant' ? String(given.value) : given;
    const inner = typeof key === 'string' ? base.parts : [...base.parts, ...key.parts];
    if (inner.length >= MOST_PARTS || inner.some((part) => part.tag === 'path' && part.key === key)) return undefined;
    const byKey = cached(this.paths, base, () => new Map<string | Term, Term>());
    return cached(byKey, key, () => {
      const extent = base.extent.property(typeof key === 'string' ? key : key.extent);
      return this.make({ tag: 'path', base, key }, extent, inner);
    });
  }

  private make(form: Form, extent: Extent, inner: readonly Term[]): Term {
    const parts: Term[] = [];
    const term = Object.assign(form, { id: this.count++, extent, parts });
    parts.push(term, ...inner);
    return term;
  }
}

/** The keys that a path's last step may have. */
export const keysOf = ({ key }: Path): readonly string[] => (typeof key === 'string' ? [key] : key.extent.keys);
