/** `proceed` calls the original, with the same arguments unless it is given others. */
export type Around<Self> = (proceed: (args?: readonly unknown[]) => unknown, args: unknown[], self: Self) => unknown;

/** Puts a function in the place of a method, if there is one. It keeps the original's name, length and properties. */
export function patch<Self = object>(owner: unknown, name: string, around: Around<Self>): void {
  const original: unknown = owner ? Reflect.get(owner, name) : undefined;
  if (typeof original !== 'function') return;
  const patched = function (this: Self, ...args: unknown[]): unknown {
    return around((others = args) => Reflect.apply(original, this, others), args, this);
  };
  const { prototype: _, arguments: __, caller: ___, ...properties } = Object.getOwnPropertyDescriptors(original);
  Reflect.set(owner as object, name, Object.defineProperties(patched, properties));
}
