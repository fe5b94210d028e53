/** Whether what an anchor stores into is long-lived, as a witness needs it: by a name that leads there. */
import type { Facts } from '../../facts/facts.ts';
import type { Named } from '../../facts/spans.ts';
import { runsOnce } from '../../facts/structure.ts';
import type { Value } from '../../facts/value.ts';
import { INDEX, isPrivateKey } from '../../ir/instructions.ts';
import type { Cell, Fn } from '../../ir/program.ts';
import { type Note, noteAt } from '../ruling.ts';
import type { Anchor } from './anchors.ts';
import type { Catalogue } from './catalogue.ts';
import { isBoundAsCallback, isHandedOut, isRunOnce } from './functions.ts';
import type { HeapPaths } from './heap-paths.ts';
import { type Approach, isParameter, isThis, type Reference, type References, valuesOf } from './references.ts';

export interface Root {
  readonly sort: 'module' | 'global' | 'handed-in' | 'timer';
  /** For a message. */
  readonly name: string;
  readonly note: Note | undefined;
  readonly reference: Reference | undefined;
}

/** A root; or else the functions whose callers may know of one. */
export type Rooting = Root | Fn[];

export class Roots {
  constructor(
    private readonly facts: Facts,
    private readonly catalogue: Catalogue,
    private readonly references: References,
    private readonly paths: HeapPaths,
  ) {}

  of({ sort, instr, base }: Anchor, approach: Approach): Rooting {
    if (instr.op === 'write') return rootOfCell(instr.cell, undefined);
    if (!base) return { sort: 'timer', name: 'This interval', note: undefined, reference: undefined };
    // What is handed in to be subscribed to mostly ends by itself.
    const isEmitting = sort === 'listener' && instr.op === 'call' && instr.text !== 'subscribe';
    const references = this.references.throughFields(base, approach);
    for (const reference of [...this.references.of(base, approach), ...references]) {
      const root = this.rootAt(reference) ?? (isEmitting ? this.handedIn(reference) : undefined);
      if (root) return root;
    }
    const open = [...this.references.of(base, approach).filter(isThis), ...references];
    return [...new Set(open.flatMap((head) => (head.def || this.isMortal(head) ? [] : head.fn)))];
  }

  private rootAt(reference: Reference): Root | undefined {
    const { def, keys, fn } = reference;
    if (def?.op === 'read' && runsOnce(def.cell.owner))
      return valuesOf(def.cell).length === 1 || this.isCollection(reference)
        ? rootOfCell(def.cell, reference)
        : undefined;
    if (def?.op === 'ambient' && def.name === 'globalThis')
      return { sort: 'global', name: nameOf(keys.length > 0 ? [] : ['globalThis'], keys), note: undefined, reference };
    if (def?.op === 'ambient' || def?.op === 'import') {
      const head =
        def.op === 'ambient' || /^(?!default$)\w/.test(def.name) ? def.name : def.specifier.replace('node:', '');
      return { sort: 'module', name: nameOf([head], keys), note: undefined, reference };
    }
    const isStatic = isThis(reference) && keys[0] === 'constructor';
    if (!isStatic && !(isThis(reference) && this.isPermanent(reference))) return undefined;
    const note = isStatic
      ? undefined
      : noteAt(fn, 'there is only one `this` here, and it lives as long as the program');
    return { sort: 'module', name: nameOf(['this'], keys), note, reference };
  }

  /** A list that is replaced by a filtered copy is as long-lived as its variable; a `current` object is not. */
  private isCollection({ fn, variable }: Named): boolean {
    return this.facts.ofVariable(fn, variable).values.every(({ collection }) => collection);
  }

  private isMortal({ fn, variable }: Named): boolean {
    const objects = this.facts.ofVariable(fn, variable).values.filter(({ sort }) => sort === 'object');
    return (
      objects.length > 0 && objects.every((object) => this.paths.ends.has(object) && !this.paths.rooted.has(object))
    );
  }

  private isPermanent({ fn, variable }: Named): boolean {
    const isOnlyOne = ({ isSingle, constructedBy }: Value): boolean =>
      isSingle || (constructedBy !== undefined && isRunOnce(this.facts, constructedBy));
    const { values } = this.facts.ofVariable(fn, variable);
    return values.length > 0 && values.every((object) => isOnlyOne(object) && this.paths.rooted.has(object));
  }

  private handedIn(reference: Reference): Root | undefined {
    const { fn, variable, keys, approach } = reference;
    const entry = this.facts.graph.entries.get(fn);
    const param = isParameter(reference) ? fn.params[variable - 1] : undefined;
    // What a framework passes to a callback, a hook among the options or a handler in a field, is as new as the call.
    const isDeclared =
      fn.kind === 'constructor' || (!!fn.parent && runsOnce(fn.parent) && !this.facts.order.registrationOf(fn));
    const isPublic = (entry?.isCalled || entry?.isConstructed) && isDeclared;
    // A method that the project calls itself is mostly public only in name.
    const isHelper =
      this.facts.graph.edgesInto(fn).length > 0 &&
      ((fn.usesThis && !entry?.isConstructed) || !isHandedOut(this.facts, fn));
    if (!param || !isPublic || isHelper || fn.isInternal || approach.some(({ callee }) => callee === fn))
      return undefined;
    if (isBoundAsCallback(this.facts, this.catalogue, fn)) return undefined;
    const name = nameOf(/^[\w$]+$/.test(param.name) ? [param.name] : [], keys);
    const note = { module: fn.module, pos: param.pos, note: `${name} is handed in, and may live much longer` };
    return { sort: 'handed-in', name, note, reference };
  }
}

function rootOfCell({ name, owner, pos }: Cell, reference: Reference | undefined): Root {
  const note = { module: owner.module, pos, note: `\`${name}\` lives as long as the program` };
  return { sort: 'module', name: nameOf([name], reference?.keys ?? []), note, reference };
}

export const spelt = (key: string): string =>
  isPrivateKey(key) ? (key.split('\0')[1] ?? key) : key.replace('\0@', '');

function nameOf(head: readonly string[], keys: readonly string[]): string {
  const steps = [...head, ...keys].map((key) => (key === INDEX ? '[…]' : `.${spelt(key)}`));
  return `\`${steps.join('').replace(/^\./, '')}\``;
}
