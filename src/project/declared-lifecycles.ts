/** The keys `lifecycles` and `shortLived` of the configuration. Proofs trust the first, so what looks like a slip is refused. */
import type { DeclaredLifecycle, ShortLived } from './project.ts';
import type { Setting } from './setting.ts';

type Order = DeclaredLifecycle['order'];

const START = 'constructor';
const CLASS = /^(?:\S+:)?[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;
const HOOK = /^\S+$/;
const HOOKS = 'a list of hook names';

export function lifecyclesIn(setting: Setting): DeclaredLifecycle[] {
  return setting.isAbsent ? [] : setting.items('a list of lifecycles').map(lifecycleIn);
}

export function shortLivedIn(setting: Setting): ShortLived[] {
  return (setting.isAbsent ? [] : setting.items('a list of classes')).map((item) => {
    const field = item.fields(['class', 'tearDown']);
    const tearDown = field('tearDown').isAbsent ? undefined : field('tearDown').text('the name of a method', HOOK);
    return { class: classIn(field('class')), tearDown };
  });
}

const classIn = (setting: Setting): string => setting.text('the name of a class, or package:Export', CLASS);

function lifecycleIn(setting: Setting): DeclaredLifecycle {
  const field = setting.fields(['class', 'order', 'afterFailure']);
  const name = classIn(field('class'));
  const order = orderIn(field('order'));
  return { class: name, order, afterFailure: afterFailureIn(field('afterFailure'), order) };
}

function orderIn(setting: Setting): Order {
  const entries = setting.entries('an object that gives, by hook, the hooks that may come next');
  if (!entries.has(START)) throw setting.mistake(`must have the key "${START}"`);
  const order: Record<string, string[]> = Object.create(null);
  for (const [hook, next] of entries) order[hook] = next.items(HOOKS).map(laterHookIn);
  const reachable = reachableIn(order);
  for (const [hook, next] of entries) {
    if (!reachable.has(hook)) throw next.mistake(`cannot be reached from "${START}"`);
  }
  return order;
}

function afterFailureIn(setting: Setting, order: Order): string[] {
  if (setting.isAbsent) return [];
  const hooks = reachableIn(order);
  return setting.items(HOOKS).map((item) => {
    const hook = laterHookIn(item);
    if (!hooks.has(hook)) throw item.mistake(`must be a hook of the order, and "${hook}" is none`);
    return hook;
  });
}

function laterHookIn(setting: Setting): string {
  const hook = setting.text('a hook name', HOOK);
  if (hook === START) throw setting.mistake(`cannot be "${START}", which follows no hook`);
  return hook;
}

function reachableIn(order: Order): Set<string> {
  const reached = new Set([START]);
  for (const hook of reached) for (const next of order[hook] ?? []) reached.add(next);
  return reached;
}
