/** A function's place in the source, and the variables that it has captured. */
import { THIS_MARK } from '../capture/settings.ts';
import { textOf } from '../peek.ts';
import type { Place } from '../state/outline.ts';
import type { Inspector, Internals } from './inspector.ts';
import type { Script, Scripts } from './scripts.ts';

export interface Scope {
  readonly owner: Place;
  /** It has the parameters and the outermost variables of its owner, and is not that of a block. */
  readonly isBody: boolean;
  readonly variables: Map<string, unknown>;
}

export interface Closure {
  readonly script: Script;
  readonly place: Place;
  /** The innermost first. The last is always the top level. */
  readonly scopes: readonly Scope[];
  /** In a box, where the probes have kept the `this` of an arrow. */
  readonly self?: { readonly value: unknown };
  /** It is known from inside a call, and may be the same function as another closure. */
  readonly isWitnessed: boolean;
}

interface Location {
  readonly scriptId: string;
  readonly lineNumber: number;
  readonly columnNumber: number;
}

interface EngineScope {
  readonly description: string;
  readonly object: Record<string, unknown>;
}

export const scriptIdOf = ({ slots }: Internals): string | undefined =>
  (slots.get('[[FunctionLocation]]') as Location | undefined)?.scriptId;

/** A variable of the innermost scope of a function. */
export function capturedBy({ slots }: Internals, name: string): unknown {
  const scope = (slots.get('[[Scopes]]') as ArrayLike<EngineScope> | undefined)?.[0];
  return scope && variableOf(scope.object, name);
}

export class Closures {
  private readonly known = new Map<object, Closure | undefined>();
  private readonly holders = new Map<unknown, object>();
  /** By class or prototype: the closure of one of its methods. */
  private readonly samples = new Map<object | undefined, Closure>();

  constructor(
    private readonly inspector: Inspector,
    private readonly scripts: Scripts,
  ) {}

  /** Nothing for a function whose source is no file. */
  of(fn: object): Closure | undefined {
    if (!this.known.has(fn)) this.known.set(fn, this.likeSibling(fn) ?? this.inspect(fn));
    return this.known.get(fn);
  }

  noteHolder(holder: object, members: readonly unknown[]): void {
    for (const member of members) if (typeof member === 'function') this.holders.set(member, holder);
  }

  private inspect(fn: object): Closure | undefined {
    const [closure, holder] = [closureOf(this.inspector.internalsOf(fn), this.scripts), this.holders.get(fn)];
    if (holder && closure && isOfClass(closure.place)) this.samples.set(holder, closure);
    return closure;
  }

  /** The inspector is slow, and all methods of a class have the same scopes. */
  private likeSibling(fn: object): Closure | undefined {
    const sample = this.samples.get(this.holders.get(fn));
    const text = sample && textOf(fn);
    const isIt = (place: Place): boolean => isOfClass(place) && text === sample?.script.loadedTextOf(place);
    const [place, other] = sample?.place.parent?.children.filter(isIt) ?? [];
    return sample && place && !other ? { ...sample, place } : undefined;
  }
}

const isOfClass = ({ holder, isMethod }: Place): boolean => isMethod && holder?.type === 'MethodDefinition';

/** With `pos`, the function is only a witness from inside the one at that offset. */
export function closureOf(internals: Internals, scripts: Scripts, pos?: number): Closure | undefined {
  const location = internals.slots.get('[[FunctionLocation]]') as Location | undefined;
  const script = location && scripts.withId(location.scriptId);
  const found = script?.top?.at(
    pos ?? script.offsetOf((location?.lineNumber ?? 0) + 1, (location?.columnNumber ?? 0) + 1),
  );
  const place = found?.isConstructor ? found.parent : found;
  if (!script || !found || !place?.parent) return undefined;
  const chain = Array.from((internals.slots.get('[[Scopes]]') ?? []) as ArrayLike<EngineScope>).filter(
    ({ description }) => !/^(?:Global|Script|With)/.test(description),
  );
  const outer = place.parent.ancestors;
  const scopes = scopesOf(chain, pos === undefined && !found.isConstructor ? outer : found.ancestors);
  return {
    script,
    place,
    scopes: scopes.filter(({ owner }) => outer.includes(owner)),
    self: selfOf(place, chain),
    isWitnessed: pos !== undefined,
  };
}

/** The engine has a scope only where some variable is captured, and the probes add more. So each is known by its names. */
function scopesOf(chain: readonly EngineScope[], ancestors: readonly Place[]): Scope[] {
  const scopes: Scope[] = [];
  const top = ancestors.at(-1) as Place;
  let from = 0;
  for (const { description, object } of chain) {
    const names = Object.keys(object).filter(
      (name) => name !== 'arguments' && !/^__nullius|^\W*default\W$|^\./.test(name),
    );
    if (names.length === 0) continue;
    const fits = (place: Place, index: number): boolean =>
      place === top || (index >= from && description !== 'Module' && names.every((name) => place.names.has(name)));
    from = ancestors.findIndex(fits);
    const owner = ancestors[from] ?? top;
    const isWhole = /^(?:Closure|Module)/.test(description);
    const isBody = isWhole || (owner !== top && names.every((name) => owner.bodyNames.has(name)));
    const last = scopes.at(-1);
    const isSame = isBody && last?.isBody && last.owner === owner && names.every((name) => !last.variables.has(name));
    const scope = isSame ? last : { owner, isBody, variables: new Map<string, unknown>() };
    for (const name of names) scope.variables.set(name, variableOf(object, name));
    if (!isSame) scopes.push(scope);
    if (isWhole) from++;
  }
  const last = scopes.at(-1);
  return last?.owner === top && last.isBody ? scopes : [...scopes, { owner: top, isBody: true, variables: new Map() }];
}

/** Newer engines throw for one that is in its dead zone. */
function variableOf(object: Record<string, unknown>, name: string): unknown {
  try {
    return object[name];
  } catch {
    return undefined;
  }
}

function selfOf(place: Place, chain: readonly EngineScope[]): Closure['self'] {
  const owner = place.ancestors.find(({ isArrow }) => !isArrow);
  if (!place.isArrow || !place.mentions.has('this') || !owner || !('params' in owner.node)) return undefined;
  const marked = chain.find(({ object }) => THIS_MARK.plain in object || THIS_MARK.late in object)?.object;
  if (!marked) return undefined;
  if (THIS_MARK.plain in marked) return { value: marked[THIS_MARK.plain] };
  try {
    return { value: (marked[THIS_MARK.late] as () => unknown)() };
  } catch {
    // `super()` has not yet returned.
    return undefined;
  }
}
