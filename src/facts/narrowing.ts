/** What flows into a narrowed variable: only the values that can pass the test. */
import { type Kinds, NULLISH, REFERENCE, STRING } from '../ir/kinds.ts';
import type { MemberTest, Refined } from '../ir/narrowings.ts';
import type { Fn } from '../ir/program.ts';
import { addPassing } from './predicates.ts';
import type { Node } from './node.ts';
import { isMemberKnown } from './unlisted.ts';
import type { Value } from './value.ts';
import type { World } from './world.ts';

export function addNarrowing(w: World, fn: Fn, narrowed: Refined, into: Node): void {
  const { from, kinds, classTest, memberTest, resultTest, text } = narrowed;
  const { solver } = w;
  const source = w.variable(fn, from);
  if (resultTest) return addPassing(w, source, w.variable(fn, resultTest.callee), resultTest.kinds, into);
  if (memberTest) return addHaving(w, source, memberTest, into);
  if (text !== undefined) return solver.watch(source, () => solver.add(into, w.values.literal(text)));
  if (!classTest) return addOfKinds(w, source, kinds, into);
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

/** A foreign value that is found to be a string has the built-in methods. */
export function addOfKinds({ solver, values }: World, source: Node, kinds: Kinds, into: Node): void {
  if (kinds & ~(STRING | NULLISH)) return solver.flow(source, into, kinds);
  solver.flow(source, into, kinds & NULLISH);
  return solver.watch(source, (value) => {
    if (value.kinds & kinds) solver.add(into, value.sort === 'foreign' ? values.foreignString : value);
  });
}

function addHaving(w: World, source: Node, { key, kinds, text }: MemberTest, into: Node): void {
  const { solver, heap } = w;
  const passes = (member: Value): boolean =>
    (member.kinds & kinds) !== 0 && (text === undefined || (member.text ?? text) === text);
  let held: Value[] | undefined;
  const holdBack = (value: Value, members: Node): void => {
    solver.watch(members, (member) => passes(member) && solver.add(into, value));
    // A value that comes late must be looked at too, even if nothing else changes.
    solver.changes++;
    if (held) return void held.push(value);
    held = [value];
    // A polyfill may give a property, so the test alone never makes code dead.
    w.whenAllElseRests(() => into.values.length === 0 && solver.flow(source, into));
    w.whenAtRest(() => {
      for (const other of held ?? []) if (!into.has(other) && !isMemberKnown(w, other, key)) solver.add(into, other);
      return false;
    });
  };
  solver.flow(source, into, NULLISH);
  solver.watch(source, (value) => {
    const members = value.sort === 'foreign' ? undefined : heap.read(value, key);
    if (!members || members.values.some(passes)) solver.add(into, value);
    else holdBack(value, members);
  });
}

function prototypesOf(w: World, { fn, owner }: Value): readonly Value[] | undefined {
  if (fn) return w.heap.field(w.functionValue(fn), 'prototype').values;
  return owner === undefined ? undefined : [w.values.builtin(`${owner}.prototype`)];
}

function mayBeInstance(w: World, object: Value, classes: Node): boolean {
  const ancestors = [...w.escapes.ancestorsOf(object).slice(1), ...w.disinheriting.gainedBy(object)];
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
    w.heap.prototypesOf(link).values.length === 1 &&
    w.heap.prototypesOf(link).nulls === 0 &&
    !w.disinheriting.mayCut(link);
  return chain.indexOf(prototype) > 0 && chain.slice(0, chain.indexOf(prototype)).every(hasOneParent);
}
