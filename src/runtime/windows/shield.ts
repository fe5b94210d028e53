/** Stands between the program and the hooks, so that what goes wrong in one costs measurements and no more. */

const { apply } = Reflect;

type Hook = (...args: never[]) => unknown;

/**
 * A hook may run code that has probes itself, such as the program's own shim of a built-in. Those probes do nothing, or they would
 * call the shim without end. A hook may also throw, as when the stack is full.
 */
export function shielded<Hooks extends Record<string, Hook>>(hooks: Hooks): Hooks {
  let isBusy = false;
  const shield =
    (hook: Hook, givesFrame: boolean) =>
    (...args: unknown[]): unknown => {
      if (isBusy) return givesFrame ? false : args[0];
      isBusy = true;
      try {
        return apply(hook, undefined, args);
      } catch {
        return givesFrame ? false : args[0];
      } finally {
        isBusy = false;
      }
    };
  return Object.fromEntries(
    Object.entries(hooks).map(([name, hook]) => [name, shield(hook, name === 'enter')]),
  ) as unknown as Hooks;
}
