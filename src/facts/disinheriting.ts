/**
 * An assignment under a key that is not known may be one to `__proto__`. With an object or null as its value it
 * *disinherits* its target: what that inherited may be gone, and the members of the value show instead. Taking all such
 * values for prototypes would mix each table with its entries, so only the reads that may find no own property are told.
 */
import { append, cached, NONE } from '../ir/collections.ts';
import { type Instr, isIndexKey, isPrivateKey } from '../ir/instructions.ts';
import { NULL, NULLISH, REFERENCE } from '../ir/kinds.ts';
import { ledger, type Node } from './node.ts';
import { kindsOfNulls, MISSING, type Nulls, nullsWithin, OUTSIDE_NULLS, OUTSIDE_UNDEFINED } from './nulls.ts';
import type { Store } from './properties.ts';
import { blameForKey, blameForListing } from './proto-keys.ts';
import { ANY_KEY, EVERYTHING, MAP_KEY, type Value } from './value.ts';
import type { Read, World } from './world.ts';

/** An assignment under unknown keys. They are the values of `key`, or for a copy, the keys of the objects in `source`. */
export type Assignment = { readonly instr: Instr | undefined; readonly base: Node } & (
  | { readonly key: Node; readonly value: Node; readonly parts: Store['parts'] }
  | { readonly source: Node }
);

export class Disinheriting {
  private readonly assignments: Assignment[] = [];
  /** The undefined that stands for a member which is gone. It says who has chosen the key. */
  private readonly blames = new Map<Assignment, Nulls>();
  private readonly byInstr = new Map<Instr, Nulls>();
  private readonly byTarget = new Map<Value, Assignment[]>();
  private readonly targets = new Map<Assignment, Set<Value>>();
  /** By object and key: the assignments that some read has been told of. */
  private readonly told = new Map<Value, Map<string, Set<Assignment>>>();
  private readonly members = new Map<Node, Map<string, Node>>();
  /** By lookup: the sets of members that flow into it. */
  private readonly linked = new Map<Node, Set<Node>>();

  constructor(private readonly w: World) {}

  note(assignment: Assignment): void {
    this.assignments.push(assignment);
  }

  /** Finds the assignments that may disinherit, as the sets are now. */
  update(): void {
    const { escapes, solver } = this.w;
    for (const assignment of this.assignments) {
      const blame = this.blameFor(assignment) | (this.blames.get(assignment) ?? 0);
      if (blame === 0) continue;
      const { instr, base } = assignment;
      if (blame !== this.blames.get(assignment)) solver.changes++;
      this.blames.set(assignment, blame);
      if (instr) this.byInstr.set(instr, this.blameAt(instr) | blame);
      const targets = cached(this.targets, assignment, () => new Set<Value>());
      for (const object of base.values) {
        if (object.sort !== 'object' || object.namespaceOf || targets.has(object)) continue;
        // The setter of `__proto__` is itself inherited, from `Object.prototype`.
        if (escapes.ancestorsOf(object).every(({ sort }) => sort === 'object')) continue;
        targets.add(object);
        append(this.byTarget, object, assignment);
        solver.changes++;
      }
    }
  }

  /** For the assignments that may cut the chain of an object's prototypes. */
  blameOn(object: Value): Nulls {
    return this.assignmentsTo(object).reduce((all, assignment) => all | (this.blames.get(assignment) ?? 0), 0);
  }

  blameAt(instr: Instr): Nulls {
    return this.byInstr.get(instr) ?? 0;
  }

  /** Whether the object may no longer inherit a key from its known prototypes; without a key, any key. */
  mayCut(object: Value, key = ANY_KEY): boolean {
    return this.byTarget.has(object) && !isOwnByNature(object, key);
  }

  /** What the object may have come to inherit from, besides its known ancestors. */
  gainedBy(object: Value): Value[] {
    const { escapes } = this.w;
    const values = this.assignmentsTo(object)
      .flatMap((assignment) => this.valuesOf(assignment))
      .flatMap((node) => node.values);
    return [...new Set(values.filter(({ kinds }) => kinds & REFERENCE).flatMap((value) => escapes.ancestorsOf(value)))];
  }

  /** Those of them in which a read may find a key. */
  holdersGainedBy(object: Value, key: string): readonly Value[] {
    return key !== ANY_KEY && this.isAtRisk(object, key) ? this.gainedBy(object) : NONE;
  }

  /** Whether a read may go by way of a disinherited object. */
  concerns({ object, key }: Read): boolean {
    if (this.byTarget.size === 0 || object.sort !== 'object' || !isInheritable(key)) return false;
    const holders = this.w.escapes.ancestorsOf(object);
    // Under an unknown key, a plain table inherits nothing that a program means to find.
    if (key === ANY_KEY && !holders.some((holder) => holder !== object && holder.sort === 'object')) return false;
    return holders.some((holder) => this.mayCut(holder, key));
  }

  /** Gives a read that may find no own property what it may find instead. */
  tell({ object, key, result }: Read): void {
    const { escapes, heap, solver } = this.w;
    const byKey = cached(this.told, object, () => new Map<string, Set<Assignment>>());
    const told = cached(byKey, key, () => new Set<Assignment>());
    for (const holder of escapes.ancestorsOf(object)) {
      for (const assignment of this.byTarget.get(holder) ?? []) {
        solver.addNulls(result, this.blames.get(assignment) ?? 0);
        const isNew = told.size < told.add(assignment).size;
        if (isNew) solver.changes++;
        if (key !== ANY_KEY) this.addMembers(assignment, holder, key, heap.lookup(object, key));
      }
    }
  }

  /** Whether some read of a key has been told. */
  isAtRisk(object: Value, key: string): boolean {
    return this.told.get(object)?.has(key) ?? false;
  }

  /** The nulls that a property of the objects may turn to, if an assignment with this blame hits them. */
  lossOf(objects: readonly Value[], key: string, blame: Nulls): Nulls {
    if (blame === 0 || !isInheritable(key)) return 0;
    let nulls = 0;
    for (const object of objects) {
      // It is outside code that decides which of its members are inherited.
      if (object.sort === 'foreign') nulls |= OUTSIDE_UNDEFINED;
      else if (this.isAtRisk(object, key)) nulls |= blame | (this.w.heap.knownRead(object, key)?.nulls ?? 0);
    }
    return nulls;
  }

  private addMembers(assignment: Assignment, target: Value, key: string, lookup: Node): void {
    const { escapes, solver } = this.w;
    // What a visible object takes has escaped, so a foreign value that may be null stands for its members too.
    if (escapes.isVisible(target) && lookup.isForeign && kindsOfNulls(lookup.nulls) === NULLISH) return;
    const linked = cached(this.linked, lookup, () => new Set<Node>());
    const isOwnDoing = ((this.blames.get(assignment) ?? 0) & MISSING) !== 0;
    for (const prototypes of this.valuesOf(assignment)) {
      const members = this.membersOf(prototypes, key);
      // Where the key comes from outside, so does the blame. Each read has its own undefined already.
      const nulls = members.nulls & nullsWithin(NULL);
      solver.addNulls(lookup, isOwnDoing ? nulls : nullsWithin(kindsOfNulls(nulls)) & OUTSIDE_NULLS);
      if (linked.size < linked.add(members).size) solver.flow(members, lookup, EVERYTHING & ~NULLISH);
    }
  }

  /** All targets of an assignment share the set, which spares an edge for each pair of target and value. */
  private membersOf(prototypes: Node, key: string): Node {
    const byKey = cached(this.members, prototypes, () => new Map<string, Node>());
    return cached(byKey, key, () => {
      const members = ledger();
      this.w.heap.inheritFrom(prototypes, key, members);
      return members;
    });
  }

  private assignmentsTo(object: Value): Assignment[] {
    return this.w.escapes.ancestorsOf(object).flatMap((holder) => this.byTarget.get(holder) ?? []);
  }

  private blameFor(assignment: Assignment): Nulls {
    const { w } = this;
    if ('source' in assignment) return blameForListing(w, assignment.source);
    return assignment.value.kinds & (REFERENCE | NULL) ? blameForKey(w, assignment.key, assignment.instr) : 0;
  }

  private valuesOf(assignment: Assignment): Node[] {
    const { heap } = this.w;
    const ownIn = (source: Node): Node[] =>
      source.values.flatMap((object) => (object.sort === 'object' ? heap.protoFieldsOf(object) : []));
    if ('source' in assignment) return ownIn(assignment.source);
    // Where the source has no such property of its own, `source[key]` gives its prototype.
    const copied = (assignment.parts?.copies ?? []).flatMap(({ source, byKey }) => [
      ...ownIn(source),
      ...(byKey?.mayMiss ? source.values.map((object) => heap.prototypesOf(object)) : []),
    ]);
    return [assignment.parts?.others ?? assignment.value, ...copied];
  }
}

const isInheritable = (key: string): boolean =>
  key !== '__proto__' && key !== MAP_KEY && !isIndexKey(key) && !isPrivateKey(key);

/** The tables list these with the prototypes, but each object has its own. */
function isOwnByNature({ collection, fn, bound }: Value, key: string): boolean {
  if (fn || bound) return key === 'length' || key === 'name';
  return collection === 'Array' && key === 'length';
}
