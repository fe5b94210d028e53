/** Makes functions from the sources of today, in scopes with the variables of the crash. Only the sources are evaluated. */
import type { AnyNode } from 'acorn';
import { idOf, type Node, nodeAt, type Nodes, type Slot } from '../state/graph.ts';
import { isClass, type Place } from '../state/outline.ts';
import { namesBelow, withAdditions } from './additions.ts';
import { checkedName, CODE, EVALUATOR, type Evaluator, whileBlank } from './hooks.ts';
import type { Modules } from './modules.ts';
import type { Source } from './source.ts';
import { TopLevel } from './top-level.ts';

interface Values {
  valueOf(slot: Slot): unknown;
  scopeOf(slot: Slot): Evaluator | undefined;
}

export class Closures {
  /** By method: the object whose prototype its `super` is, until it is known what holds it. */
  private readonly homes = new Map<unknown, object>();
  private readonly changed = new Map<Evaluator, (name: string) => boolean>();

  constructor(
    private readonly nodes: Nodes,
    private readonly modules: Modules,
    private readonly values: Values,
  ) {}

  liveScope({ made: [file, path, rank = 0] = [] }: Node): Evaluator | undefined {
    const source = this.modules.sourceOf(file);
    return source?.openedAt(source.placeAt(String(path)))[Number(rank)]?.evaluate;
  }

  scope({ made: [file, path, parent = null] = [], props = [] }: Node): Evaluator | undefined {
    const source = this.modules.sourceOf(file);
    if (!source) return undefined;
    const declare = (outer: Evaluator, keeps: (name: string) => boolean): Evaluator => {
      const names = props.map(([name]) => checkedName(name)).filter(keeps);
      return outer(`(()=>{${names.map((name) => `var ${name};`).join('')}return ${EVALUATOR}})()`) as Evaluator;
    };
    if (parent !== null) {
      const outer = this.inside(source, source.placeAt(String(path)), parent, file);
      return outer && declare(outer, () => true);
    }
    const top = new TopLevel(source);
    const evaluate = top.evaluator((outer) => declare(outer, (name) => !top.hasChanged(name)));
    this.changed.set(evaluate, (name) => top.hasChanged(name));
    return evaluate;
  }

  assign(evaluate: Evaluator, name: Slot, value: unknown): void {
    const variable = checkedName(name);
    if (this.changed.get(evaluate)?.(variable)) return;
    try {
      (evaluate(`${CODE}=>{${variable};${variable}=${CODE}}`) as (value: unknown) => void)(value);
    } catch {
      // The sources no longer have the variable.
    }
  }

  /** Nothing, if the sources no longer have it. */
  function(node: Node): object | undefined {
    const [file, path, scope = null, self = null] = node.made ?? [];
    const source = this.modules.sourceOf(file);
    const place = source?.placeAt(String(path));
    const outer = source && place?.parent && this.inside(source, place, scope, file);
    if (!source || !place || !outer) return undefined;
    const evaluate = withAdditions(source, place, outer, (name) => this.hasVariable(source, scope, name));
    const fn = isClass(place.node)
      ? this.makeClass(source, place, evaluate, node)
      : this.makeFunction(source, place, evaluate, self);
    return Object.defineProperty(fn, 'name', { value: node.label ?? '', configurable: true });
  }

  /** A method has been put on an object. */
  settle(method: unknown, holder: object): void {
    const home = this.homes.get(method);
    if (home) Object.setPrototypeOf(home, Object.getPrototypeOf(holder) as object | null);
    this.homes.delete(method);
  }

  private makeFunction(
    source: Source,
    { node, isStrict, isMethod, isArrow }: Place,
    evaluate: Evaluator,
    self: Slot,
  ): object {
    const { async, generator, id } = node as AnyNode & { async: boolean; generator: boolean; id?: AnyNode | null };
    const [strict, star] = [isStrict ? '"use strict";' : '', generator ? '*' : ''];
    const run = (before: string, after: string, start = node.start): Record<'m', (this: unknown) => object> =>
      source.evaluate(evaluate, strict + before, start, node.end, after) as Record<'m', () => object>;
    if (isArrow) {
      const [home, receiver] = [run('({m(){return(', ')}})'), this.values.valueOf(self)];
      const type: unknown = receiver ? Object.getPrototypeOf(receiver) : null;
      if (type) Object.setPrototypeOf(home, Object.getPrototypeOf(type) as object | null);
      return home.m.call(receiver);
    }
    // With its name, a declaration would no longer see what its variable is set to.
    if (node.type === 'FunctionDeclaration' && id) return run(`(${async ? 'async ' : ''}function${star}`, ')', id.end);
    if (!isMethod) return run('(', ')');
    const home = run(`({${async ? 'async ' : ''}${star}m`, '})');
    this.homes.set(home.m, home);
    return home.m;
  }

  private makeClass(source: Source, place: Place, evaluate: Evaluator, { proto, made = [] }: Node): object {
    const parent = proto === undefined ? Object : this.values.valueOf(proto);
    for (const name of computedKeysOf(place.node)) this.prepare(made[2] ?? null, name);
    const { start, end } = place.node;
    return whileBlank(parent, () => source.evaluate(evaluate, '(', start, end, ')')) as object;
  }

  /** In a scope below the top level. One that is live has all that its text declares. */
  private hasVariable(source: Source, scope: Slot, name: string): boolean {
    const { is, props = [], made: [, path, parent = null] = [] } = nodeAt(this.nodes, scope) ?? {};
    if (is === 'live-scope') {
      const owners = source.placeAt(String(path))?.ancestors ?? [];
      return owners.some((owner) => owner.parent && owner.bodyNames.has(name));
    }
    return parent !== null && (props.some(([key]) => key === name) || this.hasVariable(source, parent, name));
  }

  /** Gives a variable its value ahead of its turn, and an object in it its symbols and texts. */
  private prepare(scope: Slot, name: string): void {
    const node = nodeAt(this.nodes, scope);
    const slot = node?.props?.find(([key]) => key === name)?.[1];
    if (node?.is !== 'scope') return;
    if (slot === undefined) return this.prepare(node.made?.[2] ?? null, name);
    const [value, evaluate] = [this.values.valueOf(slot), this.values.scopeOf(scope)];
    if (evaluate) this.assign(evaluate, name, value);
    const held = nodeAt(this.nodes, slot);
    if (held?.is !== 'object') return;
    for (const [key, part, flags] of held.props ?? [])
      if (!flags?.includes('a') && nodeAt(this.nodes, part)?.is !== 'function')
        Reflect.set(value as object, this.values.valueOf(key) as PropertyKey, this.values.valueOf(part));
  }

  /** The scope for code at a place. Within a class that has private names, it must lie inside that class. */
  private inside(source: Source, place: Place | undefined, scope: Slot, file: Slot | undefined): Evaluator | undefined {
    const evaluate = this.values.scopeOf(scope);
    const type = place?.parent?.ancestors.find(({ privates }) => privates.length > 0);
    const owner = source.placeAt(String(nodeAt(this.nodes, scope)?.made?.[1]));
    if (!type || !evaluate || owner?.parent?.ancestors.includes(type)) return evaluate;
    const isIt = (node: Node | undefined): boolean =>
      node?.is === 'function' && node.made?.[0] === file && source.placeAt(String(node.made?.[1])) === type;
    const [id] = Object.entries(this.nodes).find(([, node]) => isIt(node)) ?? [];
    const made = id === undefined ? undefined : this.values.valueOf([Number(id)]);
    if (source.openedAt(type).length === 0) this.makeClass(source, type, evaluate, { is: 'function' });
    return (source.openedAt(type).find((opened) => opened.type === made) ?? source.openedAt(type).at(-1))?.evaluate;
  }

  /** Whether a node is a method that its class has been made with. */
  isMemberOf(method: Slot, type: Node | undefined): boolean {
    const { is, made: [file, path] = [] } = nodeAt(this.nodes, method) ?? {};
    if (is !== 'function' || type?.is !== 'function' || type.made?.[0] !== file || idOf(method) === undefined)
      return false;
    const source = this.modules.sourceOf(file);
    const place = source?.placeAt(String(path));
    return place?.holder?.type === 'MethodDefinition' && place.parent === source?.placeAt(String(type.made?.[1]));
  }
}

function computedKeysOf(type: AnyNode): string[] {
  const members = isClass(type) ? type.body.body : [];
  return members.flatMap((member) => (member.type !== 'StaticBlock' && member.computed ? namesBelow(member.key) : []));
}
