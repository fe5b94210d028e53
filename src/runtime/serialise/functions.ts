/** The nodes of functions and of their scopes. */
import { isObject } from '../peek.ts';
import { idOf, type Node, type Prop, type Slot, UNDEFINED } from '../state/graph.ts';
import { isClass } from '../state/outline.ts';
import type { Closure, Scope } from './closures.ts';
import { isFilledOnUse } from './lazy.ts';
import type { Script, Scripts } from './scripts.ts';
import type { Table } from './table.ts';

interface Known {
  readonly id: number;
  /** What can be seen of it. Twins have the same. */
  readonly likeness: string;
  readonly scope: Scope;
  readonly props: Prop[];
  /** The variables that `props` has. */
  readonly named: Set<string>;
}

const { isWeakMap, isWeakSet } = process.getBuiltinModule('node:util').types;

/** Each test has these of its own. */
const GIVEN = new Set(['require', '__filename', '__dirname']);

export class Functions {
  /** The objects in the top-level variables of the files that are not kept. */
  readonly ofDependencies = new Set<unknown>();
  private readonly known = new Map<string, Known>();
  private readonly chains = new Map<Closure, Known[]>();
  /** By place and likeness of scope: how many functions have turned up. */
  private readonly twins = new Map<string, number>();
  private readonly numbers = new Map<unknown, number>();
  /** The arrows whose `this` is not known. */
  private readonly orphans = new Set<Slot[]>();

  constructor(
    private readonly table: Table,
    private readonly scripts: Scripts,
    private readonly isGenerated: (fn: object) => boolean,
  ) {}

  /** The place and the scopes, without any variable. */
  madeOf(closure: Closure): Slot[] {
    return [this.scripts.numberOf(closure.script), closure.place.path, [this.chainOf(closure)[0]?.id ?? 0]];
  }

  /** With the variables that it mentions. The top level of a dependency is left to the test, which loads it anew. */
  nodeOf(closure: Closure): Node {
    const { place, script, self } = closure;
    const [made, chain] = [this.madeOf(closure), this.chainOf(closure)];
    if (self) made.push(this.table.slotOf(self.value));
    else if (place.isArrow && place.mentions.has('this')) this.orphans.add(made);
    for (const name of place.mentions) {
      const known = chain.find(({ scope }) => scope.variables.has(name));
      if (known && (known !== chain.at(-1) || script.isKept)) this.name(known, name);
    }
    return { is: 'function', made, items: [...place.mentions] };
  }

  /** Whether they are of one place, and nothing tells their scopes apart. */
  areAlike(one: Closure, other: Closure): boolean {
    return one.place === other.place && this.chainOf(one)[0]?.likeness === this.chainOf(other)[0]?.likeness;
  }

  /** The scope in which the function finds a variable, and the slot for a value that it had. */
  variableOf(closure: Closure, name: string, value: unknown): [id: number, slot: Slot] | undefined {
    const known = this.chainOf(closure).find(({ scope }) => scope.variables.has(name));
    return known && [known.id, this.slotIn(known.scope, name, value)];
  }

  finish(): void {
    // A variable that nobody uses may yet be the only way to find a value among those that a module makes anew.
    for (const known of this.known.values())
      for (const [name, value] of known.scope.isBody ? known.scope.variables : []) {
        const id = this.table.idOf(value);
        if (id !== undefined && !known.named.has(name) && !GIVEN.has(name)) known.props.push([name, [id]]);
      }
    this.adoptOrphans();
  }

  /** An arrow that an instance holds was most likely made by it, as a field or in its constructor. */
  private adoptOrphans(): void {
    const { nodes } = this.table;
    nodes.forEach(({ is, proto, props = [] }, id) => {
      if (proto === undefined && is !== 'function') return;
      for (const [, value] of props) {
        const made = nodes[idOf(value) ?? -1]?.made;
        if (made && this.orphans.delete(made)) made.push([id]);
      }
    });
    for (const made of this.orphans) made.push(UNDEFINED);
  }

  private name({ scope, named, props }: Known, name: string): void {
    if (named.has(name) || (!scope.owner.parent && GIVEN.has(name))) return;
    named.add(name);
    props.push([name, this.slotIn(scope, name, scope.variables.get(name))]);
  }

  /** A function that was generated cannot be saved. Where the code makes it on first use, it is left to do so again. */
  private slotIn({ owner }: Scope, name: string, value: unknown): Slot {
    const isRemade = typeof value === 'function' && isFilledOnUse(owner, name) && this.isGenerated(value);
    return isRemade ? UNDEFINED : this.table.slotOf(value);
  }

  /** The innermost first. The engine gives a scope no identity, so two count as one unless something tells them apart. */
  private chainOf(closure: Closure): Known[] {
    const chain = this.chains.get(closure) ?? [];
    if (chain.length > 0) return chain;
    this.chains.set(closure, chain);
    const { script, scopes } = closure;
    for (const scope of scopes.toReversed()) {
      const likeness = this.likenessOf(scope, script, chain[0]);
      const key = `${scope === scopes[0] ? this.rankAmongTwins(closure, likeness) : 0} ${likeness}`;
      const known = this.known.get(key) ?? this.addScope(scope, script, chain[0], likeness);
      this.known.set(key, known);
      chain.unshift(known);
    }
    return chain;
  }

  private likenessOf({ owner, variables }: Scope, script: Script, parent: Known | undefined): string {
    const values = parent ? Array.from(variables, ([name, value]) => `${name}:${this.numberOf(value)}`) : [];
    return `${this.scripts.numberOf(script)} ${owner.node.start} ${parent?.id} ${values.join()}`;
  }

  /**
   * One call makes one function of a place, so a second has a scope of its own, though the variables be the same. Functions of one
   * call mostly lie side by side, so those that turn up with the same rank are taken to share theirs.
   */
  private rankAmongTwins({ place, scopes, isWitnessed }: Closure, likeness: string): number {
    if (isWitnessed || place.isInLoop || scopes.length === 1 || scopes[0]?.owner !== place.parent) return 0;
    if (!place.parent || isClass(place.parent.node)) return 0;
    const key = `${place.node.start} ${likeness}`;
    const rank = this.twins.get(key) ?? 0;
    this.twins.set(key, rank + 1);
    return rank;
  }

  private addScope(scope: Scope, script: Script, parent: Known | undefined, likeness: string): Known {
    const props: Prop[] = [];
    const made = [
      this.scripts.numberOf(script),
      scope.owner.path,
      parent ? ([parent.id] as const) : null,
      scope.isBody,
    ];
    const known = {
      id: this.table.add({ is: 'scope', made, props }),
      likeness,
      scope,
      props,
      named: new Set<string>(),
    };
    if (parent || script.isKept) return known;
    for (const [name, value] of scope.variables) {
      if (isWeakMap(value) || isWeakSet(value)) this.name(known, name);
      else if (isObject(value)) this.ofDependencies.add(value);
    }
    return known;
  }

  private numberOf(value: unknown): number {
    if (!this.numbers.has(value)) this.numbers.set(value, this.numbers.size);
    return this.numbers.get(value) ?? 0;
  }
}
