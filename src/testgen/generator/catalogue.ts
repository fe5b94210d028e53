/** The public API, as far as it has been seen: what the entries export, and what can be called on the objects that they give. */
import { append, at, cached } from '../../ir/collections.ts';
import type { Member } from '../../runtime/values/members.ts';
import type { Value } from '../../runtime/values/value.ts';
import type { Exported, Type } from '../executor/protocol.ts';
import { type Operation, SPREAD } from '../sequences/sequence.ts';
import { fits, isTelling, isTypeParameter, namesOf, resolved } from '../subject/resolve.ts';
import type { Shape } from '../subject/shape.ts';
import type { Routine, Subject } from '../subject/subject.ts';
import { Bindings } from '../writer/bindings.ts';

export class Catalogue {
  readonly bindings: Bindings;
  readonly operations: Operation[] = [];
  readonly types = new Map<string, Type>();
  /** The exported objects that have a type. */
  readonly singletons: { value: Value; type: string }[] = [];
  private readonly byKey = new Map<string, Operation>();
  private readonly receivers = new Map<Operation, string[]>();
  private readonly offered = new Map<string, Operation[]>();
  private readonly exports = new Map<number, Operation[]>();
  private readonly producers = new Map<string, Operation[]>();
  private readonly classes = new Map<string, Value>();

  constructor(readonly subject: Subject) {
    this.bindings = new Bindings(subject.entries);
  }

  addExports(entry: number, exports: readonly Exported[]): void {
    for (const { path, does, fn, arity, name, type } of exports) {
      const value = { is: 'export', entry, path } as const;
      const isWhole = path.length === 0 || path.join() === 'default';
      this.bindings.of(value, isWhole && does === 'new' ? name : undefined);
      if (type !== undefined) this.singletons.push({ value, type });
      const className = name || (path.at(-1) ?? '');
      if (does === 'new' && !this.classes.has(className)) this.classes.set(className, value);
      // Another entry may have offered it.
      const key = `${does} export ${fn} ${name} ${isWhole ? '' : path.at(-1)}`;
      if (does === 'value' || this.byKey.has(key) || !this.isPublic(fn)) continue;
      const op = { key, does, exported: value, fn, arity };
      this.byKey.set(key, op);
      this.addOperation(op, does === 'new' ? [className] : []);
      if (fn !== undefined) append(this.exports, fn, op);
    }
  }

  addType(type: Type): void {
    if (this.types.has(type.key)) return;
    const fields = type.fields.filter((name) => !this.subject.hiddenFields.has(name));
    this.types.set(type.key, { ...type, fields, names: type.names.map((name) => this.spelt(name)) });
    const members = type.members
      .filter(({ fn, name }) => this.isPublic(fn) && !this.subject.hiddenFields.has(name))
      .map((member) => this.operationFor(member));
    const itself = type.callable ? [this.operationFor({ ...type.callable, does: 'call' })] : [];
    const ops = [...members, ...itself, ...(type.isIterable ? [SPREAD] : [])];
    this.offered.set(type.key, ops);
    for (const op of ops) {
      if (!this.receivers.has(op)) this.addOperation(op, []);
      append(this.receivers, op, type.key);
    }
  }

  operationFor({ name, does, fn, arity }: Omit<Member, 'name'> & { readonly name?: string }): Operation {
    const key = `${does} ${name} ${fn}`;
    return cached(this.byKey, key, () => ({ key, does, member: name, fn, arity }));
  }

  /** The operations that are declared to give a value of a named type. */
  producersOf(name: string): readonly Operation[] {
    return this.producers.get(name) ?? [];
  }

  /** The types on which it can be applied. */
  receiversOf(op: Operation): readonly string[] {
    return this.receivers.get(op) ?? [];
  }

  operationsOn(type: string): readonly Operation[] {
    return this.offered.get(type) ?? [];
  }

  /** A subclass without a constructor shares the number of its parent's, so the name decides. */
  exportOf(fn: number): Operation | undefined {
    const ops = this.exports.get(fn) ?? [];
    const { name } = at(this.subject.functions, fn);
    return ops.find(({ exported }) => exported?.is === 'export' && exported.path.at(-1) === name) ?? ops[0];
  }

  /** The name under which a class without one is exported. */
  spelt(name: string): string {
    if (!name.startsWith('#')) return name;
    const exported = this.exportOf(Number(name.slice(1)))?.exported;
    return (exported?.is === 'export' && exported.path.at(-1)) || '';
  }

  classNamed(name: string): Value | undefined {
    return name === '' ? undefined : this.classes.get(name);
  }

  routineOf({ fn }: Operation): Routine | undefined {
    return fn === undefined ? undefined : this.subject.functions[fn];
  }

  /** No value of the type can be made: it is a dependency's, or takes the compiler to understand. */
  isUnread(declared: Shape): boolean {
    const shape = resolved(declared, this.subject.declared);
    if (shape.of !== 'named' || shape.name in globalThis || this.producers.has(shape.name)) return false;
    return ![...this.types.values()].some(({ names }) => names.includes(shape.name));
  }

  /** Whether a value keeps to the declared type of a parameter, if it has one. */
  accepts(op: Operation, position: number, value: Value): boolean {
    const { declared, isOptional } = this.routineOf(op)?.params[position] ?? {};
    const isLeftOut = isOptional && value.is === 'primitive' && value.value === undefined;
    return isLeftOut || !isTelling(declared, this.subject.declared) || fits(value, declared, this.subject.declared);
  }

  private addOperation(op: Operation, classes: readonly string[]): void {
    const { declared } = this.subject;
    const result = this.routineOf(op)?.result;
    const names = namesOf(result, declared).filter(
      (name) => name !== '' && !(name in globalThis) && !isTypeParameter(name),
    );
    this.operations.push(op);
    for (const name of new Set([...classes, ...names])) append(this.producers, name, op);
  }

  private isPublic(fn: number | undefined): boolean {
    return fn === undefined || at(this.subject.functions, fn).isPublic;
  }
}
