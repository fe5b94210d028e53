/** Learns that a promise is rejected without handling it: a `catch` of ours would keep the process from ending. */
const { inspect, types } = process.getBuiltinModule('node:util');
const later = queueMicrotask;

export const { isPromise } = types;

const SHALLOW = { depth: 0, customInspect: false, colors: false, showProxy: true, maxStringLength: 0, getters: false };
const STATE = /^[^{]*\{\s*<(pending|rejected)>/;

const waiting = new WeakMap<object, (() => void)[]>();
let isHooked = false;

export function onRejection(promise: Promise<unknown>, listener: () => void): void {
  waiting.set(promise, [...(waiting.get(promise) ?? []), listener]);
  if (look(promise) !== 'pending' || isHooked) return;
  isHooked = true;
  // The hook runs just before the state changes.
  process.getBuiltinModule('node:v8').promiseHooks.onSettled((settled) => {
    if (waiting.has(settled)) later(() => look(settled));
  });
}

function look(promise: Promise<unknown>): string | undefined {
  const state = stateOf(promise);
  if (state === 'rejected') for (const listener of waiting.get(promise) ?? []) listener();
  if (state !== 'pending') waiting.delete(promise);
  return state;
}

function stateOf(promise: Promise<unknown>): string | undefined {
  try {
    return STATE.exec(inspect(promise, SHALLOW))?.[1];
  } catch {
    return undefined;
  }
}
