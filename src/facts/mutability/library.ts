/** What the library tables do not say of built-ins: which of them change the platform's own objects, or share their memory. */
import { cached } from '../../ir/collections.ts';
import { ownerNamed } from '../../models/index.ts';
import type { FunctionModel } from '../../models/model.ts';
import { words } from '../../models/rows.ts';
import { listedMember } from '../tables.ts';
import type { Value } from '../value.ts';

export interface Builtin {
  readonly name: string;
  readonly model: FunctionModel;
}

const oneOf = (patterns: string): RegExp => new RegExp(`^(?:${words(patterns).join('|')})$`);
const TYPED = String.raw`(?:Big)?(?:Int|Uint|Float)\d+(?:Clamped)?Array`;

/** Those whose rows, with what follows here, tell all that they change. Any other is outside code. */
export const UNDERSTOOD = oneOf(String.raw`
  (?:Object|Function|Array|String|RegExp|Number|Boolean|BigInt|Symbol|Math|Date|JSON|Intl|Promise|Reflect)(?:\..+)?
  (?:(?:Weak)?(?:Map|Set)|WeakRef|\w*Error|(?:Shared)?ArrayBuffer|DataView|Buffer|${TYPED})(?:\..+)?
  Iterator\.prototype\.next console\.\w+ URL TextEncoder\.prototype\.encode
  globalThis\.(?:structuredClone|parse(?:Int|Float)|is(?:NaN|Finite)|(?:un)?escape|(?:en|de)codeURI\w*|atob|btoa)
  node:(?:path|util/types)[./].+ node:util\.(?:format|inspect|is[A-Z]\w+|inherits|_extend)
  node:assert(?:/strict)?(?:\.(?:ok|fail|\w*[eE]qual))?`);

export const CHANGES_FIRST = oneOf(String.raw`
  Object\.(?:assign|definePropert\w+|setPrototypeOf|freeze|seal|preventExtensions)
  Reflect\.(?:set|defineProperty|deleteProperty|setPrototypeOf|preventExtensions)
  Error\.captureStackTrace Buffer\.prototype\.copy node:util\.(?:inherits|_extend)
  Atomics\.(?:add|and|compareExchange|exchange|or|store|sub|xor)`);

export const CHANGES_RECEIVER = oneOf(String.raw`
  Iterator\.prototype\.next Object\.prototype\.__define[GS]etter__
  .*EventEmitter\.prototype\.(?:on|once|off|(?:add|prepend|prependOnce|remove|removeAll|setMax)Listeners?)`);

/** They move the `lastIndex` of a global or sticky pattern: their receiver, or their first argument. */
export const MATCHES_WITH_RECEIVER = oneOf(String.raw`RegExp\.prototype\.(?:exec|test)`);
export const MATCHES_WITH_FIRST = oneOf(String.raw`String\.prototype\.(?:match|replace|replaceAll)`);

/** Their result has the same bytes as their receiver; or as their first argument, if that is an `ArrayBuffer`. */
export const VIEWS_RECEIVER = oneOf(String.raw`.+\.prototype\.subarray Buffer\.prototype\.slice`);
export const VIEWS_FIRST = oneOf(String.raw`${TYPED} DataView Buffer(?:\.from)?`);

/** Their result may be their first argument or its prototype, or hold what that holds. */
export const REFLECTS = oneOf(String.raw`RegExp Object \w+\.(?:getOwnPropertyDescriptors?|getPrototypeOf)`);

export function builtinOf({ name, model, owner }: Value, isNew: boolean): Builtin | undefined {
  const own = owner === name ? ownerNamed(name) : undefined;
  const found = model ?? (isNew ? own?.construct : undefined) ?? own?.call;
  return found && { name, model: found };
}

const COMMON = words('Array String Map Set Date RegExp Number Promise Function Object Buffer DataView');
const named = new Map<string, Builtin[]>();

/** What a method of this name may be, on a value of unknown type. */
export function builtinsNamed(key: string): readonly Builtin[] {
  return cached(named, key, () => {
    // No program means `RegExp.prototype.compile`, and many have a `compile` of their own.
    const owners = key === 'next' ? ['Iterator'] : key === 'compile' || key === 'constructor' ? [] : COMMON;
    const found = owners.flatMap((owner) => listedMember(`${owner}.prototype`, key) ?? []);
    const methods = new Map(found.map(({ name, member }) => [name, member]));
    return [...methods].flatMap(([name, model]) => ('value' in model ? [] : { name, model }));
  });
}
