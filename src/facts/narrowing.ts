/** What flows into a narrowed variable: only the values that can pass the test. */
import { REFERENCE } from '../ir/kinds.ts';
import type { Fn, Narrowed } from '../ir/program.ts';
import type { Node } from './solver.ts';
import type { Value } from './value.ts';
import type { World } from './world.ts';

export function addNarrowing(w: World, fn: Fn, { from, kinds, classTest }: Narrowed, into: Node): void {
  const { solver } = w;
  const source = w.variable(fn, from);
  if (!classTest) return solver.flow(source, into, kinds);
  const classes = w.variable(fn, classTest.of);
  solver.flow(source, into, kinds & ~REFERENCE);
  return solver.watch(source, (value) => {
    if ((value.kinds & kinds) === 0) return;
    if (value.sort !== 'object') return solver.add(into, value);
    // An object is held back only for as long as the prototypes that are known rule it out.
    return w.whenAtRest(() => {
      const passes = classTest.holds ? mayBeInstance(w, value, classes) : !mustBeInstance(w, value, classes);
      if (passes) solver.add(into, value);
      return passes;
    });
  });
}

function prototypesOf(w: World, { fn, owner }: Value): readonly Value[] | undefined {
  if (fn) return w.heap.field(w.functionValue(fn), 'prototype').values;
  return owner === undefined ? undefined : [w.values.builtin(`${owner}.prototype`)];
}

function mayBeInstance(w: World, object: Value, classes: Node): boolean {
  const ancestors = w.escapes.ancestorsOf(object).slice(1);
  if (object.isEscaped && w.blurring.reparentsForeign) return true;
  return classes.values.some((candidate) => {
    const prototypes = prototypesOf(w, candidate);
    // The tables do not show how the platform's classes descend from each other.
    if (!prototypes || (!candidate.fn && ancestors.some(({ sort }) => sort !== 'object'))) return true;
    return (
      [...prototypes, ...ancestors].some(({ sort }) => sort === 'foreign') ||
      ancestors.some((ancestor) => prototypes.includes(ancestor))
    );
  });
}

function mustBeInstance(w: World, object: Value, classes: Node): boolean {
  const [only, other] = classes.values;
  if (!only) return true;
  const [prototype, second] = only.fn && only.isSingle && !other ? (prototypesOf(w, only) ?? []) : [];
  if (!prototype?.isSingle || second || (object.isEscaped && w.blurring.reparentsForeign)) return false;
  const chain = w.escapes.ancestorsOf(object);
  const hasOneParent = (link: Value): boolean =>
    w.heap.prototypesOf(link).values.length === 1 && w.heap.prototypesOf(link).nulls === 0;
  return chain.indexOf(prototype) > 0 && chain.slice(0, chain.indexOf(prototype)).every(hasOneParent);
}
