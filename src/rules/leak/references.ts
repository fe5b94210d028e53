/**
 * What a variable stands for, in the terms of the source: `this.bus.handlers`, or `registry[…]`.
 *
 * An *approach* is the calls by which a place is reached, and gives parameters their arguments. A *reference* is a *head*
 * that can be followed no further, and the keys that are read from it. References serve witnesses, and so may be wrong
 * about a variable that is assigned twice; proofs do not use them.
 */
import type { Facts } from '../../facts/facts.ts';
import { type Named, operandOf } from '../../facts/spans.ts';
import { runsOnce } from '../../facts/structure.ts';
import { cached } from '../../ir/collections.ts';
import { INDEX, type Instr, type Phi, type Var } from '../../ir/instructions.ts';
import { baseOf, type Cell, defOf, type Fn, THIS } from '../../ir/program.ts';
import { LISTENING } from '../../models/scheduling.ts';
import { type DirectEdge, isDirect } from '../../refute/frames.ts';
import { returnedBy } from '../patterns/results.ts';
import { type Catalogue, isConstant, type Store } from './catalogue.ts';

export type Approach = readonly DirectEdge[];

export interface Reference extends Named {
  /** What defines the head; nothing for `this` and a parameter. */
  readonly def: Instr | Phi | undefined;
  readonly keys: readonly string[];
  /** With the calls whose results it has been followed into. */
  readonly approach: Approach;
}

const MOST_HOPS = 12;
const MOST_CHOICES = 3;
const LOOKING_UP = new Set(['get', 'at', 'getOrInsert']);

export class References {
  private readonly known = new Map<Fn, Map<Var, Reference[]>>();

  constructor(
    private readonly facts: Facts,
    private readonly catalogue: Catalogue,
  ) {}

  /** Several where the value depends on the path. */
  of(named: Named, approach: Approach, keys: readonly string[] = [], hops = MOST_HOPS): Reference[] {
    const { fn } = named;
    const variable = baseOf(fn, named.variable);
    const def = defOf(fn, variable);
    const onward = (next: Named, key?: string, further = approach, cost = 1): Reference[] =>
      this.of(next, further, key === undefined ? keys : [key, ...keys], hops - cost);
    const end = [{ fn, variable, def, keys, approach }];
    if (hops <= 0) return end;
    if (!def) {
      const given = argumentFor({ fn, variable }, approach);
      return given ? onward(given) : end;
    }
    if (def.op === 'phi')
      return def.args
        .slice(0, MOST_CHOICES)
        .flatMap((_, index) => onward(operandOf(def, index), undefined, approach, 3));
    if (def.op === 'read') {
      const values = runsOnce(def.cell.owner) ? [] : valuesOf(def.cell).slice(0, MOST_CHOICES);
      return values.length > 0 ? values.flatMap((value) => onward(value, undefined, approach, values.length)) : end;
    }
    if (def.op === 'load') return onward(operandOf(def, 0), this.facts.keyOf(def) ?? INDEX);
    if (def.op === 'next') return onward(operandOf(def, 0), INDEX);
    if (def.op === 'iterate') return onward(operandOf(def, 0));
    if (def.op !== 'call' || def.kind !== 'call') return end;
    const [edge, other] = this.facts.graph.edgesFrom(def).filter(isDirect);
    const isAlone = !other && !this.facts.graph.isRoundabout.has(def) && this.facts.graph.builtinsAt(def).length === 0;
    if (edge && isAlone && !edge.callee.isAsync && !approach.some(({ callee }) => callee === edge.callee))
      return returnedBy(edge.callee)
        .slice(0, MOST_CHOICES)
        .flatMap((result) => onward({ fn: edge.callee, variable: result }, undefined, [...approach, edge], 3));
    if (LISTENING.has(def.text)) return onward(operandOf(def, 1));
    return LOOKING_UP.has(def.text) ? onward(operandOf(def, 1), INDEX) : end;
  }

  /** Like `of`, but a field of `this` that has few assignments stands for what it is assigned. */
  throughFields(named: Named, approach: Approach): Reference[] {
    if (approach.length > 0) return this.findThroughFields(named, approach);
    const byVariable = cached(this.known, named.fn, () => new Map<Var, Reference[]>());
    return cached(byVariable, named.variable, () => this.findThroughFields(named, approach));
  }

  private findThroughFields(named: Named, approach: Approach): Reference[] {
    const through = (reference: Reference, hops: number): Reference[] => {
      const stores = hops > 0 ? this.storesOf(reference) : [];
      if (stores.length === 0 || stores.length > MOST_CHOICES) return [reference];
      const stored = stores.flatMap((store) =>
        this.of(operandOf(store, 1), reference.approach, reference.keys.slice(1)),
      );
      return stored.flatMap((next) => through(next, stores.length > 1 ? 0 : hops - 1));
    };
    return this.of(named, approach).flatMap((reference) => through(reference, 2));
  }

  private storesOf(reference: Reference): Store[] {
    const [key] = reference.keys;
    if (key === undefined || !isThis(reference)) return [];
    const objects = this.facts.ofVariable(reference.fn, THIS).values.filter(({ sort }) => sort === 'object');
    return this.catalogue
      .storesOf(key)
      .filter((it) => !isConstant(it, 1) && objects.some((object) => this.facts.operandHas(it, 0, object)));
  }
}

export const isThis = ({ def, variable }: Reference): boolean => !def && variable === THIS;

export const isParameter = ({ def, variable }: Reference): boolean => !def && variable !== THIS;

/** Whether two references are written alike. The `this` of all methods counts as one. */
export const areAlike = (a: Reference, b: Reference): boolean => haveOneHead(a, b) && a.keys.join() === b.keys.join();

function haveOneHead(a: Reference, b: Reference): boolean {
  const [first, second] = [a.def, b.def];
  if (first?.op === 'read' && second?.op === 'read') return first.cell === second.cell;
  if (first?.op === 'import' && second?.op === 'import')
    return first.specifier === second.specifier && first.name === second.name;
  if (first?.op === 'ambient' && second?.op === 'ambient') return first.name === second.name;
  return (isThis(a) && isThis(b)) || (a.fn === b.fn && a.variable === b.variable);
}

function argumentFor({ fn, variable }: Named, approach: Approach): Named | undefined {
  const edge = approach.find(({ callee }) => callee === fn);
  const given = variable === THIS ? edge?.operands.receiver : edge?.operands.args[variable - 1];
  return edge && given !== undefined ? { fn: edge.instr.block.fn, variable: given } : undefined;
}

/** What a variable is given, apart from constants. */
export function valuesOf(cell: Cell): Named[] {
  if (cell.name === 'this') return [{ fn: cell.owner, variable: THIS }];
  return cell.writes.filter((write) => !isConstant(write, 0)).map((write) => operandOf(write, 0));
}

/** The calls that an approach may go on with: those that have no other target. */
export function callersOf({ graph }: Facts, fn: Fn, approach: Approach): DirectEdge[] {
  const isSure = ({ instr }: DirectEdge): boolean => graph.edgesFrom(instr).every(({ callee }) => callee === fn);
  return approach.some(({ callee }) => callee === fn) ? [] : graph.edgesInto(fn).filter(isDirect).filter(isSure);
}
