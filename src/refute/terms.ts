/** The operands of predicates: constants, variables and access paths. Equal terms are one object. */
import type { Extent } from '../facts/extent.ts';
import type { Facts } from '../facts/facts.ts';
import type { Edge } from '../facts/graph.ts';
import { sparse } from '../facts/sparse.ts';
import { cached } from '../ir/collections.ts';
import type { Var } from '../ir/instructions.ts';
import type { Constant } from '../ir/kinds.ts';
import { baseOf, type Cell, type Fn } from '../ir/program.ts';
import type { Predicate } from './predicates.ts';
import type { Region } from './regions.ts';

type Form =
  | { readonly tag: 'constant'; readonly value: Constant }
  | { readonly tag: 'variable'; readonly fn: Fn; readonly variable: Var }
  /** The instance of the cell that the current function sees. */
  | { readonly tag: 'cell'; readonly cell: Cell }
  /** What the current function returns; what `new` gives, which is `this` unless it returns an object. */
  | { readonly tag: 'result' | 'constructed' }
  /** Inside a callee: a value of the caller that the callee has no name for. */
  | { readonly tag: 'ghost'; readonly variable: number }
  | { readonly tag: 'global' }
  | { readonly tag: 'path'; readonly base: Term; readonly key: string | Term };

type AnyForm = Pick<Form, 'tag'> & Partial<Record<'value' | 'fn' | 'variable' | 'cell' | 'base' | 'key', unknown>>;

export type Term = Form & {
  readonly id: number;
  readonly extent: Extent;
  /** The term itself and all terms inside it, the outermost first. */
  readonly parts: readonly Term[];
  /** A bit for each part. A term that lacks a bit of another does not contain it. */
  readonly mask: number;
  /** The predicates that begin with it, by their other operand. */
  predicates: Map<Term | Edge | Region | undefined, Predicate[]> | undefined;
};

export type Path = Extract<Term, { tag: 'path' }>;

/** Paths without a repeated key are finite in number, but not short; and each step costs more than it is likely to prove. */
const MOST_PARTS = 8;
/** As many as a small integer has. */
const MASK_BITS = 30;

export class Terms {
  readonly global: Term;
  private count = 0;
  private readonly variables: ((Term | undefined)[] | undefined)[];
  private readonly named = new Map<Constant | Cell | Fn, Term>();
  private readonly instances = new Map<Fn, Term>();
  private readonly ghosts = new Map<Extent, Term[]>();
  private readonly paths = new Map<Term, Map<string | Term, Term>>();

  constructor(private readonly facts: Facts) {
    this.variables = sparse(facts.program.functions.length);
    this.global = this.make({ tag: 'global' }, facts.globalObject, []);
  }

  constant(value: Constant): Term {
    return cached(this.named, value, () => this.make({ tag: 'constant', value }, this.facts.ofConstant(value), []));
  }

  variable(fn: Fn, narrowed: Var): Term {
    this.facts.footprints.seeBody(fn);
    const variable = baseOf(fn, narrowed);
    const terms = (this.variables[fn.id] ??= sparse(fn.defs.length));
    return (terms[variable] ??= this.make({ tag: 'variable', fn, variable }, this.facts.ofVariable(fn, variable), []));
  }

  /** Undefined where no formula has spoken of the variable yet. */
  known(fn: Fn, variable: Var): Term | undefined {
    return this.variables[fn.id]?.[variable];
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
    return (cached(this.ghosts, extent, (): Term[] => [])[index] ??= this.make(
      { tag: 'ghost', variable: index },
      extent,
      [],
    ));
  }

  /** Undefined where the path would repeat a key, as in a walk along a list, or grow too long. */
  path(base: Term, given: string | Term): Term | undefined {
    const key = typeof given !== 'string' && given.tag === 'constant' ? String(given.value) : given;
    const path = this.paths.get(base)?.get(key) ?? this.newPath(base, key);
    const { footprints } = this.facts;
    if (path && footprints.isRecording) footprints.include(path.extent.footprint);
    return path;
  }

  private newPath(base: Term, key: string | Term): Term | undefined {
    const inner = typeof key === 'string' ? base.parts : [...base.parts, ...key.parts];
    if (inner.length >= MOST_PARTS || inner.some((part) => part.tag === 'path' && part.key === key)) return undefined;
    const extent = base.extent.property(typeof key === 'string' ? key : key.extent);
    const path = this.make({ tag: 'path', base, key }, extent, inner);
    cached(this.paths, base, () => new Map<string | Term, Term>()).set(key, path);
    return path;
  }

  /** Each term has the fields of every form, so that all share one hidden class. */
  private make({ tag, value, fn, variable, cell, base, key }: AnyForm, extent: Extent, inner: readonly Term[]): Term {
    const id = this.count++;
    const mask = inner.reduce((bits, part) => bits | part.mask, 1 << (id % MASK_BITS));
    const parts: Term[] = [];
    const term = { tag, value, fn, variable, cell, base, key, id, extent, parts, mask, predicates: undefined } as Term;
    parts.push(term, ...inner);
    return term;
  }
}

const TAGS: readonly Term['tag'][] = [
  'constant',
  'global',
  'path',
  'cell',
  'ghost',
  'result',
  'constructed',
  'variable',
];

/** An order of the terms of one formula which, unlike that of their ids, does not depend on earlier queries. */
export function comesBefore(a: Term, b: Term): boolean {
  if (a.tag === 'path' && b.tag === 'path') {
    if (a.base !== b.base) return comesBefore(a.base, b.base);
    if (typeof a.key === 'string') return typeof b.key !== 'string' || a.key < b.key;
    return typeof b.key !== 'string' && comesBefore(a.key, b.key);
  }
  if (a.tag === 'cell' && b.tag === 'cell') return (a.cell.owner.id - b.cell.owner.id || a.cell.pos - b.cell.pos) < 0;
  if (a.tag === 'constant' && b.tag === 'constant') return String(a.value) < String(b.value);
  if ((a.tag === 'variable' || a.tag === 'ghost') && a.tag === b.tag) return a.variable > b.variable;
  return TAGS.indexOf(a.tag) < TAGS.indexOf(b.tag);
}

/** The keys that a path's last step may have. */
export const keysOf = ({ key }: Path): readonly string[] => (typeof key === 'string' ? [key] : key.extent.keys);
